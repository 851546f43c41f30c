"""The clique expansion, and the paper's two baselines that work on it."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from scipy import sparse

from .._support.checks import check_count, check_limit, check_number
from .._support.choices import MAX_PAIRS
from .._support.docstrings import documented
from .._support.labels import by_label, label_at
from .._support.printing import keyword
from ..adapters.convert import incidence_of
from ..adapters.kinds import HypergraphLike, Weight
from ..algorithms.scores import core_score
from ..edgesets import select_edges
from ..errors import ConvergenceError, InputError, LimitError
from ..incidence import Incidence, bare, edge_sizes, from_arrays, properties_by_node, without_cells
from ..tables.other_columns import Keep

if TYPE_CHECKING:
    import networkx as nx

_LEAST_REST = 1e-6  # the norm to which a hub may shrink all the other scores
_DOMINANT = 0.6  # of the squared norm: a hub with this much outweighs all the rest


@documented
def clique_expansion(
    H: HypergraphLike, *, weight: Weight = "weight", max_pairs: float | None = MAX_PAIRS
) -> nx.Graph:
    """Flatten a hypergraph to a graph that joins every two nodes that share an edge.

    Returns
    -------
    nx.Graph
        With all the nodes, their names and properties, and no self-loops. The ``weight`` of a pair
        is the total weight of the edges that hold both; pairs of weight 0 are left out.

    Raises
    ------
    LimitError
        Above `max_pairs`, before any memory is spent. It names the largest edge.

    See Also
    --------
    graph_nsm_score : Scores the flattened graph.
    plot_adjacency : Draws its adjacency matrix.

    Notes
    -----
    The paper [1]_ flattens in this way for its graph baselines. A large edge becomes a large
    clique, which graph methods then mistake for a core. See docs/method.md#the-baselines.

    References
    ----------
    .. [1] {paper}

    Examples
    --------
    >>> G = cp.clique_expansion([[1, 2, 3], [1, 2]])
    >>> G[1][2], G[2][3]
    ({'weight': 2.0}, {'weight': 1.0})
    """
    import networkx as nx

    incidence = without_cells(incidence_of(H, weight, keep=Keep.LIKELY), "the clique expansion")
    pairs = weighted_pairs(incidence, max_pairs)
    nodes = incidence.nodes
    G = nx.Graph()
    G.add_nodes_from(nodes)
    nx.set_node_attributes(G, properties_by_node(incidence))
    G.add_weighted_edges_from(
        zip(nodes[pairs.row], nodes[pairs.col], pairs.data.tolist(), strict=True)
    )
    return G


@documented
def graph_nsm_score(
    H: HypergraphLike,
    *,
    p: float = 11,
    q: float = 10,
    weight: Weight = "weight",
    tol: float = 1e-8,
    max_iter: int | None = None,
    max_pairs: float | None = MAX_PAIRS,
    n_threads: int | None = None,
) -> dict[Hashable, float]:
    """Compute the core score of the flattened graph (GraphNSM).

    Each edge is replaced by links between all its members, and `core_score` is run on those. An
    ``nx.Graph`` is used as it is, without its self-loops.

    Returns
    -------
    dict
        Node to score, at unit p-norm.

    See Also
    --------
    core_score : Scores the hypergraph itself.
    clique_expansion : Gives the flattened graph.

    Notes
    -----
    This is a baseline of the paper [1]_, which shows what is lost by flattening. See
    docs/method.md#the-baselines.

    References
    ----------
    .. [1] {paper}

    Examples
    --------
    Flattening makes the hyperplane's large edge look like a core:

    >>> scores = cp.graph_nsm_score(cp.hyperplane())
    >>> scores[2] > scores[13]
    True
    """
    incidence = without_cells(incidence_of(H, weight), "GraphNSM")
    pairs = flattened(incidence, max_pairs)
    return core_score(pairs, p=p, q=q, tol=tol, max_iter=max_iter, n_threads=n_threads)


@documented
def borgatti_everett_score(
    H: HypergraphLike,
    *,
    weight: Weight = "weight",
    tol: float = 1e-8,
    max_iter: int = 50_000,
    max_pairs: float | None = MAX_PAIRS,
) -> dict[Hashable, float]:
    """Score the nodes by the classic core-periphery model for graphs.

    The hypergraph is first flattened to its clique expansion. The scores c then make
    ``c[i] * c[j]`` a least-squares fit to the weight of the link between i and j.

    Parameters
    ----------
    tol : float, default 1e-8
        Stop when a step changes the scores by less than this, relative to their norm.
    max_iter : int, default 50,000
        The most steps.

    Returns
    -------
    dict
        Node to score, at unit 2-norm. The same on every run.

    Raises
    ------
    ConvergenceError
        If `max_iter` is reached.

    See Also
    --------
    graph_nsm_score : Another score of the flattened graph.
    compare_methods : Runs this and the other methods side by side.

    Notes
    -----
    This is the continuous model of Borgatti and Everett [1]_, which the paper [2]_ uses as a
    baseline. On a star the fit improves without end as the leaves' scores shrink, and they stop at
    about a millionth of the hub's. Of several components, all but the strongest score about 0. See
    docs/method.md#the-baselines.

    References
    ----------
    .. [1] S. P. Borgatti and M. G. Everett. "Models of core/periphery structures." Social Networks
       21(4), 375-395, 2000. https://doi.org/10.1016/S0378-8733(99)00019-2
    .. [2] {paper}

    Examples
    --------
    >>> import networkx as nx
    >>> scores = cp.borgatti_everett_score(nx.karate_club_graph(), weight=None)
    >>> sorted(scores, key=scores.get)[-2:]
    [0, 33]
    """
    tol = check_number("tol", tol, above=0)
    max_iter = check_count("max_iter", max_iter)
    incidence = without_cells(incidence_of(H, weight), "Borgatti-Everett")
    pairs = weighted_pairs(incidence, max_pairs)
    fit, change = fit_off_diagonal((pairs + pairs.T).tocsr(), tol, max_iter)
    scores = by_label(incidence.nodes, fit)
    if not change <= tol:
        raise ConvergenceError(
            f"Borgatti-Everett did not converge: after {keyword('max_iter')} = {max_iter} steps "
            f"the change is {change:.1e}, above tol = {tol:g}",
            scores,
        )
    return scores


def flattened(incidence: Incidence, max_pairs: float | None) -> Incidence:
    """The expansion as a hypergraph whose edges are pairs."""
    pairs = weighted_pairs(incidence, max_pairs)
    offsets = 2 * np.arange(pairs.nnz + 1)
    members = np.column_stack([pairs.row, pairs.col]).ravel()
    return from_arrays(incidence.nodes, pd.RangeIndex(pairs.nnz), pairs.data, offsets, members)


def count_pairs(incidence: Incidence) -> float:
    """The pairs that the expansion lists, before those that repeat are merged."""
    sizes = edge_sizes(incidence)[incidence.weights > 0]
    return float((sizes * (sizes - 1.0)).sum() / 2)


def weighted_pairs(incidence: Incidence, max_pairs: float | None) -> sparse.coo_array:
    """The expansion's adjacency matrix, above the diagonal."""
    limit = check_limit("max_pairs", max_pairs)
    sizes = edge_sizes(incidence) * (incidence.weights > 0)
    n_pairs = count_pairs(incidence)
    if n_pairs > limit:
        raise LimitError(
            f"the clique expansion has {n_pairs:,.0f} pairs, more than {keyword('max_pairs')} = "
            f"{limit:,.0f}; the largest edge is {label_at(incidence.edges, int(sizes.argmax()))}, "
            f"with {sizes.max():,} nodes"
        )
    incidence = select_edges(bare(incidence), sizes > 1)
    B = incidence.matrix
    pairs = sparse.coo_array(sparse.triu(B @ sparse.diags_array(incidence.weights) @ B.T, k=1))
    if pairs.data.max(initial=0) == np.inf:
        raise InputError("the weights of the clique expansion are too large for a float")
    return pairs


def fit_off_diagonal(A: sparse.csr_array, tol: float, max_iter: int) -> tuple[np.ndarray, float]:
    """Find the fixed point of c <- A c / (‖c‖² - c²) at unit norm. Gives the last change too.

    The bare map oscillates on a bipartite graph, so it is averaged with the identity. It crawls
    on long paths and grids, so it has Nesterov's momentum, restarted on turning back.
    """
    if A.nnz == 0:
        return np.zeros(A.shape[0]), 0.0
    A = A / A.data.max()
    scores = guess = _unit((np.diff(A.indptr) > 0).astype(float))
    streak = 0  # steps since the last restart
    for _ in range(max_iter):
        previous, scores = scores, _step(A, guess)
        step, moved = scores - guess, scores - previous
        # Relative to the scores other than the largest, which near a star are all tiny.
        change = _norm(step) / _norm(np.delete(scores, scores.argmax()))
        if change <= tol:
            break
        streak = streak + 1 if (step * moved).sum() > 0 else 0
        guess = _unit(np.maximum(scores + streak / (streak + 3) * moved, scores / 2))
    return scores, change


def _step(A: sparse.csr_array, c: np.ndarray) -> np.ndarray:
    hub, squares = int(c.argmax()), c * c
    others = squares.sum() - squares
    others[hub] = np.delete(squares, hub).sum()  # the subtraction would cancel
    c = _unit(c + _unit(A @ c / others))
    return _rebalance(A, c) if c.max() ** 2 > _DOMINANT else c


def _rebalance(A: sparse.csr_array, c: np.ndarray) -> np.ndarray:
    """Give a dominant hub its best size relative to the rest, which the map finds only slowly.

    One multiple of c cᵀ fits the hub's pairs best, and another fits the remaining pairs best.
    Scaling the rest by their ratio makes them agree.
    """
    hub, rest = int(c.argmax()), c.copy()
    rest[hub] = 0
    size = _norm(rest)
    rest /= size
    image, squares = A @ rest, rest * rest
    among_rest = (squares * (1 - squares)).sum()
    if among_rest < 1e-12 or image[hub] == 0:
        return c
    ratio = (rest * image).sum() / among_rest / image[hub]
    rest *= min(max(ratio, _LEAST_REST), 1)
    rest[hub] = 1
    return _unit(rest)


def _norm(values: np.ndarray) -> float:
    return float(np.sqrt((values * values).sum()))


def _unit(values: np.ndarray) -> np.ndarray:
    return values / _norm(values)

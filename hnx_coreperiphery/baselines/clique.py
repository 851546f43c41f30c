"""The clique expansion, and the paper's two baselines that work on it."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from scipy import sparse

from .._support.checks import check_count, check_limit, check_number
from .._support.choices import MAX_PAIRS
from .._support.labels import by_label, label_at
from ..adapters.convert import incidence_of
from ..adapters.kinds import HypergraphLike, Weight
from ..algorithms.scores import core_score
from ..edgesets import select_edges
from ..errors import ConvergenceError, InputError, LimitError
from ..incidence import Incidence, assemble, bare, edge_sizes, without_cells
from ..solver.rank_one import fit_off_diagonal

if TYPE_CHECKING:
    import networkx as nx


def clique_expansion(
    H: HypergraphLike, *, weight: Weight = "weight", max_pairs: float | None = MAX_PAIRS
) -> nx.Graph:
    """Flatten a hypergraph to a graph that joins every two nodes that share an edge.

    Parameters
    ----------
    H, weight
        As for `to_incidence`.
    max_pairs : int or None
        The most pairs to list, counted as the sum of ``size * (size - 1) / 2`` over the edges.

    Returns
    -------
    nx.Graph
        With all the nodes and no self-loops. The ``weight`` of a pair is the total weight of the
        edges that hold both; pairs of weight 0 are left out.

    Raises
    ------
    LimitError
        Above `max_pairs`, before any memory is spent. It names the largest edge.

    Examples
    --------
    >>> G = cp.clique_expansion([[1, 2, 3], [1, 2]])
    >>> G[1][2], G[2][3]
    ({'weight': 2.0}, {'weight': 1.0})
    """
    import networkx as nx

    incidence = without_cells(incidence_of(H, weight), "the clique expansion")
    pairs = weighted_pairs(incidence, max_pairs)
    nodes = incidence.nodes
    G = nx.Graph()
    G.add_nodes_from(nodes)
    G.add_weighted_edges_from(
        zip(nodes[pairs.row], nodes[pairs.col], pairs.data.tolist(), strict=True)
    )
    return G


def graph_nsm_score(
    H: HypergraphLike,
    *,
    p: float = 11,
    q: float = 10,
    weight: Weight = "weight",
    tol: float = 1e-8,
    max_iter: int | None = None,
    max_pairs: float | None = MAX_PAIRS,
) -> dict[Hashable, float]:
    """Compute the core score of the clique expansion (GraphNSM).

    Parameters
    ----------
    H, weight, max_pairs
        As for `clique_expansion`. An ``nx.Graph`` is its own expansion, less its self-loops.
    p, q, tol, max_iter
        As for `core_score`.

    Returns
    -------
    dict
        Node to score, at unit p-norm.

    Examples
    --------
    Flattening makes the hyperplane's large edge look like a core:

    >>> scores = cp.graph_nsm_score(cp.hyperplane())
    >>> scores[2] > scores[13]
    True
    """
    incidence = without_cells(incidence_of(H, weight), "GraphNSM")
    return core_score(flattened(incidence, max_pairs), p=p, q=q, tol=tol, max_iter=max_iter)


def borgatti_everett_score(
    H: HypergraphLike,
    *,
    weight: Weight = "weight",
    tol: float = 1e-8,
    max_iter: int = 50_000,
    max_pairs: float | None = MAX_PAIRS,
) -> dict[Hashable, float]:
    """Fit Borgatti and Everett's continuous model to the clique expansion.

    The scores c make ``c[i] * c[j]`` a least-squares fit to the adjacency matrix, off its
    diagonal. On a star that fit improves without end as the leaves shrink; they stop at about a
    millionth of the hub. Of several components, all but the strongest score about 0.

    Parameters
    ----------
    H, weight, max_pairs
        As for `clique_expansion`. An ``nx.Graph`` is its own expansion, less its self-loops.
    tol : float
        Stop when a step changes the scores by less than this, relative to their norm.
    max_iter : int

    Returns
    -------
    dict
        Node to score, at unit 2-norm. The same on every run.

    Raises
    ------
    ConvergenceError
        If `max_iter` is reached.

    Examples
    --------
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
            f"Borgatti-Everett did not converge: after max_iter = {max_iter} steps the change is "
            f"{change:.1e}, above tol = {tol:g}",
            scores,
        )
    return scores


def flattened(incidence: Incidence, max_pairs: float | None) -> Incidence:
    """The expansion as a hypergraph whose edges are pairs."""
    pairs = weighted_pairs(incidence, max_pairs)
    offsets = 2 * np.arange(pairs.nnz + 1)
    members = np.column_stack([pairs.row, pairs.col]).ravel()
    return assemble(incidence.nodes, pd.RangeIndex(pairs.nnz), pairs.data, offsets, members)


def weighted_pairs(incidence: Incidence, max_pairs: float | None) -> sparse.coo_array:
    """The expansion's adjacency matrix, above the diagonal."""
    limit = check_limit("max_pairs", max_pairs)
    sizes = edge_sizes(incidence) * (incidence.weights > 0)
    n_pairs = (sizes * (sizes - 1.0)).sum() / 2
    if n_pairs > limit:
        raise LimitError(
            f"the clique expansion has {n_pairs:,.0f} pairs, more than max_pairs = {limit:,.0f}; "
            f"the largest edge is {label_at(incidence.edges, int(sizes.argmax()))}, "
            f"with {sizes.max():,} nodes"
        )
    incidence = select_edges(bare(incidence), sizes > 1)
    B = incidence.matrix
    pairs = sparse.coo_array(sparse.triu(B @ sparse.diags_array(incidence.weights) @ B.T, k=1))
    if pairs.data.max(initial=0) == np.inf:
        raise InputError("the weights of the clique expansion are too large for a float")
    return pairs

"""The union of minimal hitting sets, a baseline of the paper."""

from collections.abc import Hashable

import numpy as np

from .._support.checks import Seed, check_count, make_rng
from .._support.choices import MAX_SAMPLES
from .._support.compiling import compiled_if_needed
from .._support.docstrings import documented
from .._support.labels import by_label
from ..adapters.convert import incidence_of
from ..adapters.kinds import HypergraphLike, Weight
from ..algorithms.cores.covers import hits
from ..edgesets import distinct_edges
from ..errors import LimitError
from ..incidence import Incidence, degrees, derive, edge_arrays, without_cells


@documented
def umhs_score(
    H: HypergraphLike, *, n_runs: int = 5, seed: Seed = None, weight: Weight = "weight"
) -> dict[Hashable, float]:
    """Rank the nodes by the union of minimal hitting sets (UMHS).

    A hitting set is a set of nodes that touches every edge. Each run goes through the edges in
    random order, and takes all the members of each edge that is not yet touched. It then drops the
    nodes that no edge needs.

    Parameters
    ----------
    n_runs : int, default 5
        The number of hitting sets to unite.
    weight : str, mapping or None, default "weight"
        The edge property or mapping that holds the weights. They only decide which edges count,
        namely those above 0.

    Returns
    -------
    dict
        Node to score: above 1 in the union and below 1 outside, and rising with degree in each.

    See Also
    --------
    compare_methods : Runs this and the other methods side by side.
    core_probability : Looks for the same kind of core.

    Notes
    -----
    The method is that of Amburg, Kleinberg and Benson [1]_, as the paper [2]_ describes it for a
    baseline. This implementation takes linear time. See docs/method.md#the-baselines.

    References
    ----------
    .. [1] I. Amburg, J. Kleinberg and A. R. Benson. Code and data for "Planted hitting set recovery
       in hypergraphs" (arXiv:1905.05839). 2019.
       https://github.com/ilyaamburg/Hypergraph-Planted-Hitting-Set-Recovery
    .. [2] {paper}

    Examples
    --------
    >>> scores = cp.umhs_score([[1, 2], [1, 3], [1, 4]], n_runs=1, seed=0)
    >>> [node for node in scores if scores[node] > 1]
    [1]
    """
    if check_count("n_runs", n_runs) > MAX_SAMPLES:
        raise LimitError(f"n_runs is {n_runs:,}, above the limit of {MAX_SAMPLES:,}")
    rng = make_rng(seed)
    incidence = distinct_edges(without_cells(incidence_of(H, weight), "UMHS"))
    by_node, n = derive(incidence, swap=True), len(incidence.nodes)
    union = np.zeros(n, dtype=np.bool_)
    for _ in range(n_runs):
        union |= random_hitting_set(incidence, by_node, rng)
    degree = degrees(incidence)
    tie_breaker = degree / (degree.max(initial=0) + 1)  # below 1
    return by_label(incidence.nodes, union + tie_breaker)


def random_hitting_set(
    incidence: Incidence, by_node: Incidence, rng: np.random.Generator
) -> np.ndarray:
    """A flag for each node. `by_node` is the dual."""
    chosen = np.zeros(len(incidence.nodes), dtype=np.bool_)
    _take_missed_edges(*edge_arrays(incidence), rng.permutation(len(incidence.edges)), chosen)
    order = rng.permutation(np.flatnonzero(chosen))
    _drop_spare_nodes(*edge_arrays(by_node), hits(incidence, chosen), order, chosen)
    return chosen


@compiled_if_needed
def _take_missed_edges(
    offsets: np.ndarray, members: np.ndarray, order: np.ndarray, chosen: np.ndarray
) -> None:
    for edge in order:
        hit = False
        for i in range(offsets[edge], offsets[edge + 1]):
            hit |= chosen[members[i]]
        if not hit:
            for i in range(offsets[edge], offsets[edge + 1]):
                chosen[members[i]] = True


@compiled_if_needed
def _drop_spare_nodes(
    starts: np.ndarray, edges: np.ndarray, counts: np.ndarray, order: np.ndarray, chosen: np.ndarray
) -> None:
    for node in order:
        chosen[node] = False
        for i in range(starts[node], starts[node + 1]):
            chosen[node] |= counts[edges[i]] == 1
        if not chosen[node]:
            for i in range(starts[node], starts[node + 1]):
                counts[edges[i]] -= 1

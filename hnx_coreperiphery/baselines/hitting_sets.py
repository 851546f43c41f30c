"""Random minimal hitting sets: sets of nodes that touch every edge, with none to spare."""

import numpy as np

from .._support.compiling import compiled_if_needed
from ..algorithms.cores.covers import hits
from ..incidence import Incidence, edge_arrays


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

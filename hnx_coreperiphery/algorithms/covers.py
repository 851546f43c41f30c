"""Covers (hitting sets): sets of nodes that touch every edge."""

from typing import NamedTuple

import numpy as np

from ..incidence import Incidence
from ..runtime import compiled


class Memberships(NamedTuple):
    """Node v is in the edges ``edges[starts[v]:starts[v + 1]]``."""

    starts: np.ndarray
    edges: np.ndarray


def memberships(incidence: Incidence) -> Memberships:
    by_node = incidence.matrix.tocsr()
    return Memberships(by_node.indptr, by_node.indices)


def hits(incidence: Incidence, chosen: np.ndarray) -> np.ndarray:
    """How many chosen nodes each edge holds."""
    running = np.append(0, np.cumsum(chosen[incidence._members]))
    return np.diff(running[incidence._offsets])


def prune(
    incidence: Incidence, by_node: Memberships, chosen: np.ndarray, order: np.ndarray
) -> np.ndarray:
    """Go through the nodes in this order, and drop each one that no edge needs."""
    kept = chosen.copy()
    _prune(*by_node, hits(incidence, chosen), np.ascontiguousarray(order), kept)
    return kept


def greedy_cover(incidence: Incidence, edge_order: np.ndarray) -> np.ndarray:
    """Go through the edges in this order, and take every member of each one not yet hit."""
    chosen = np.zeros(len(incidence.nodes), dtype=np.bool_)
    _take_missed_edges(incidence._offsets, incidence._members, edge_order, chosen)
    return chosen


@compiled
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


@compiled
def _prune(
    starts: np.ndarray, edges: np.ndarray, counts: np.ndarray, order: np.ndarray, chosen: np.ndarray
) -> None:
    for node in order:
        if chosen[node]:
            needed = False
            for i in range(starts[node], starts[node + 1]):
                needed |= counts[edges[i]] == 1
            if not needed:
                chosen[node] = False
                for i in range(starts[node], starts[node + 1]):
                    counts[edges[i]] -= 1

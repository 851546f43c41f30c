"""Covers (hitting sets): sets of nodes that touch every edge."""

from typing import NamedTuple

import numpy as np

from .._support.runtime import compiled
from ..incidence import Incidence, edge_arrays, offsets_of


class Memberships(NamedTuple):
    """Node v is in the edges ``edges[starts[v]:starts[v + 1]]``."""

    starts: np.ndarray
    edges: np.ndarray


def memberships(incidence: Incidence) -> Memberships:
    by_node = incidence.matrix.tocsr()
    return Memberships(by_node.indptr, by_node.indices)


def hits(incidence: Incidence, chosen: np.ndarray) -> np.ndarray:
    """How many chosen nodes each edge holds."""
    return np.diff(
        offsets_of(chosen[edge_arrays(incidence).members])[edge_arrays(incidence).offsets]
    )


def prune(
    incidence: Incidence, by_node: Memberships, cover: np.ndarray, ends: np.ndarray
) -> np.ndarray:
    """Go through the nodes of a cover, drop those that no edge needs, and flag the rest.

    The nodes go in groups, which end at `ends`. A node stays if an edge of its would be missed
    without the whole group.
    """
    kept = np.zeros(len(incidence.nodes), dtype=np.bool_)
    kept[cover] = True
    _prune(*by_node, hits(incidence, kept), cover, ends, kept)
    return kept


def greedy_cover(incidence: Incidence, edge_order: np.ndarray) -> np.ndarray:
    """Go through the edges in this order, and take every member of each one not yet hit."""
    chosen = np.zeros(len(incidence.nodes), dtype=np.bool_)
    _take_missed_edges(*edge_arrays(incidence), edge_order, chosen)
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
    starts: np.ndarray,
    edges: np.ndarray,
    counts: np.ndarray,
    cover: np.ndarray,
    ends: np.ndarray,
    kept: np.ndarray,
) -> None:
    begin = 0
    for end in ends:
        group, begin = cover[begin:end], end
        for node in group:
            for i in range(starts[node], starts[node + 1]):
                counts[edges[i]] -= 1
        for node in group:
            kept[node] = False
            for i in range(starts[node], starts[node + 1]):
                kept[node] |= counts[edges[i]] == 0
        for node in group:
            for i in range(starts[node], starts[node + 1]):
                counts[edges[i]] += kept[node]

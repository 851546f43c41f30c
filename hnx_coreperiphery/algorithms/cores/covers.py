"""Covers (hitting sets): sets of nodes that touch every edge."""

from typing import NamedTuple

import numpy as np
from numpy import uint32, uint64

from ..._support.compiling import compiled_if_needed
from ...incidence import Incidence, edge_arrays, offsets_of
from .tiers import Ranked

# If c nodes tie for the lead of an edge, each gets 1/c of a point. A node with at least this many
# points stays in the cover, so up to five rivals for one edge all stay.
_LEAST_SHARE = 1 / 5


class Cover(NamedTuple):
    """Together, the two sets of flags touch every edge."""

    core: np.ndarray
    undecided: np.ndarray
    size: float  # about how many nodes the edges need: of several rivals, only one


def hits(incidence: Incidence, chosen: np.ndarray) -> np.ndarray:
    """How many chosen nodes each edge holds."""
    return _count_chosen(*edge_arrays(incidence), chosen)


def sole_edges(incidence: Incidence, chosen: np.ndarray) -> np.ndarray:
    """For each node, in how many edges of positive weight it is the only chosen member."""
    return _count_sole(*edge_arrays(incidence), incidence.weights, chosen)


def edges_alone(incidence: Incidence, chosen: np.ndarray) -> np.ndarray:
    """For each node, chosen or not, how many of its edges hold no other chosen node."""
    return _count_alone(*edge_arrays(incidence), chosen)


def minimal_cover(ranked: Ranked, sure: np.ndarray | None = None) -> Cover:
    """Drop nodes by rising score while every edge stays hit. Those flagged `sure` stay.

    Where several tied nodes lead an edge, only their labels could choose among them. A few such
    rivals all stay, and so does a larger team that shares many edges. A crowd is called undecided.
    So are all rivals if keeping them would leave no periphery.
    """
    core = np.zeros(len(ranked.z), dtype=np.bool_) if sure is None else sure.copy()
    starts = offsets_of(np.bincount(ranked.leading, minlength=len(ranked.ends)))
    ranks = ranked.order, ranked.ends, ranked.tier, ranked.leading
    shares = _keep_leaders(*edge_arrays(ranked.edges), *ranks, starts, core)
    # A rival has at least one other, so it counts for half a node at the most.
    size = np.count_nonzero(core) + np.minimum(shares, 1 / 2).sum()
    with_rivals = core | (shares >= _LEAST_SHARE)
    core = core if with_rivals[ranked.order].all() else with_rivals
    return Cover(core, (shares > 0) & ~core, float(size))


@compiled_if_needed
def _count_chosen(offsets: np.ndarray, members: np.ndarray, chosen: np.ndarray) -> np.ndarray:
    counts = np.empty(len(offsets) - 1, dtype=np.int32)
    for edge in range(len(counts)):
        count = 0
        for i in range(offsets[edge], offsets[edge + 1]):
            count += chosen[members[i]]
        counts[edge] = count
    return counts


@compiled_if_needed
def _count_sole(
    offsets: np.ndarray, members: np.ndarray, weights: np.ndarray, chosen: np.ndarray
) -> np.ndarray:
    counts = np.zeros(len(chosen), dtype=np.int64)
    for edge in range(len(weights)):
        count = sum_of_chosen = 0
        for i in range(offsets[edge], offsets[edge + 1]):
            count += chosen[members[i]]
            sum_of_chosen += chosen[members[i]] * members[i]
        if count == 1 and weights[edge] > 0:
            counts[sum_of_chosen] += 1  # the sum of one node is that node
    return counts


@compiled_if_needed
def _count_alone(offsets: np.ndarray, members: np.ndarray, chosen: np.ndarray) -> np.ndarray:
    """Without a branch on the count, which the processor could not predict."""
    counts = np.zeros(len(chosen), dtype=np.int32)
    for edge in range(len(offsets) - 1):
        count = 0
        for i in range(uint64(offsets[edge]), uint64(offsets[edge + 1])):
            count += chosen[uint32(members[i])]
        for i in range(uint64(offsets[edge]), uint64(offsets[edge + 1])):
            counts[uint32(members[i])] += count == chosen[uint32(members[i])]
    return counts


@compiled_if_needed
def _keep_leaders(
    offsets: np.ndarray,
    members: np.ndarray,
    order: np.ndarray,
    ends: np.ndarray,
    tier: np.ndarray,
    leading: np.ndarray,
    starts: np.ndarray,
    core: np.ndarray,
) -> np.ndarray:
    """Flag in `core` the nodes that must stay. Returns each node's points from tied edges.

    Tiers are taken from the lowest up. When a node's turn comes, all better nodes are still in the
    cover. So it is needed only for an edge that it leads, and that no lower node has stayed for.
    """
    edges_by_tier = np.empty(len(leading), dtype=np.int32)
    next_free = starts.copy()
    for edge in range(len(leading)):
        edges_by_tier[next_free[leading[edge]]] = edge
        next_free[leading[edge]] += 1
    shares = np.zeros(len(core))
    for level in range(len(ends) - 1, -1, -1):
        first = ends[level - 1] if level else 0
        alone = ends[level] - first == 1
        # Sole leaders come first, because they may settle an edge that rivals share.
        for with_rivals in range(1 if alone else 2):
            for at in range(starts[level], starts[level + 1]):
                if alone and core[order[first]]:
                    break
                start, stop = offsets[edges_by_tier[at]], offsets[edges_by_tier[at] + 1]
                count, leader, missed = 0, 0, True
                for i in range(start, stop):
                    if core[members[i]]:
                        missed = False
                        break
                    if tier[members[i]] == level:
                        count, leader = count + 1, members[i]
                if missed and count == 1:
                    core[leader] = True
                elif missed and with_rivals:
                    for node in members[start:stop]:
                        if tier[node] == level:
                            shares[node] += 1 / count
    return shares

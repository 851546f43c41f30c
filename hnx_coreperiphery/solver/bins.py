"""Rearrange a hypergraph whose nodes do not fit in the cache, so that a pass reads it in order.

The nodes and the edges are cut into blocks that do fit. The incidences are sorted by their edge's
block and then by their node's, and those that share both form a tile.
"""

from typing import NamedTuple

import numpy as np
from numpy import uint64

from .._support.compiling import compiled
from .._support.runs import copied_runs, slots_of_runs
from .._support.runtime import ForEach
from .kernels import BLOCK
from .layout import raise_ratios

_INCIDENCES_A_BLOCK = 1 << 17  # on average, at most; so that large edges too keep the threads busy
_MOST_TASKS = 128  # in a sweep; each has a cost in Python


class Bins(NamedTuple):
    """The edges with a positive factor, and the nodes in them. Compare `Layout`."""

    nodes: np.ndarray  # the original position of each node
    members: np.ndarray  # for each incidence, its node's place in that node's block
    edges: np.ndarray  # and its edge's place in that edge's block
    factors: np.ndarray
    tiles: np.ndarray  # a row for each edge block: where its tiles start, and where the last ends
    node_starts: np.ndarray  # of the node blocks, with the end of the last
    edges_a_block: int
    cells: np.ndarray | None = None
    cells_in_logs: bool = False


def runs_of_blocks(n_blocks: int) -> list[tuple[int, int]]:
    """Share blocks among tasks. No sum crosses a block, so the result does not depend on these."""
    count = min(n_blocks, _MOST_TASKS)
    return [(n_blocks * at // count, n_blocks * (at + 1) // count) for at in range(count)]


def arrange_in_bins(
    offsets: np.ndarray,
    members: np.ndarray,
    factors: np.ndarray,
    cells: np.ndarray | None,
    q: float,
    n: int,
    for_each: ForEach,
) -> Bins:
    """`n` is the number of nodes. With incidence weights, `factors` is changed in place."""
    if not factors.all():
        kept = np.flatnonzero(factors)
        starts, factors = offsets[kept], factors[kept]
        offsets, members = copied_runs(offsets, members, kept)
        cells = None if cells is None else cells[slots_of_runs(starts, offsets)]
    n_incidences = len(members)
    edges_a_block = _INCIDENCES_A_BLOCK * len(factors) // max(n_incidences, 1)
    edges_a_block = min(max(edges_a_block, 1), BLOCK)
    n_node_blocks = -(-n // BLOCK)
    tiles = np.zeros((-(-len(factors) // edges_a_block), n_node_blocks + 1), dtype=np.int64)
    node_places, edge_places = (np.empty(n_incidences, dtype=np.uint16) for _ in range(2))
    ratios = np.empty(0 if cells is None else n_incidences)
    source = _fixed(offsets), _fixed(members), factors, _fixed(ratios if cells is None else cells)
    target = tiles, node_places, edge_places, ratios
    sizes = edges_a_block, BLOCK.bit_length() - 1
    edge_runs = runs_of_blocks(len(tiles))
    for_each(lambda at: _sort(*edge_runs[at], *sizes, *source, *target), len(edge_runs))

    is_present = np.zeros((n_node_blocks, BLOCK), dtype=np.bool_)
    node_runs = runs_of_blocks(n_node_blocks)
    for_each(lambda at: _close_gaps(*node_runs[at], tiles, node_places, is_present), len(node_runs))
    node_starts = np.append(0, np.cumsum(is_present.sum(axis=1)))
    nodes = np.flatnonzero(is_present)
    bins = Bins(nodes, node_places, edge_places, factors, tiles, node_starts, edges_a_block)
    if cells is None:
        return bins
    in_logs = raise_ratios(ratios, q, len(node_runs), for_each)
    return bins._replace(cells=ratios, cells_in_logs=in_logs)


def _fixed(array: np.ndarray) -> np.ndarray:
    """A read-only view, so that `_sort` has one signature."""
    return np.broadcast_to(array, array.shape)


@compiled
def _sort(
    first_block: int,
    stop_block: int,
    edges_a_block: int,
    bits: int,  # of a node's place in its block
    offsets: np.ndarray,
    members: np.ndarray,
    factors: np.ndarray,
    cells: np.ndarray,  # empty without incidence weights
    tiles: np.ndarray,
    node_places: np.ndarray,
    edge_places: np.ndarray,
    ratios: np.ndarray,
) -> None:
    """A counting sort of each edge block. An edge's largest incidence weight goes to its factor."""
    for block in range(first_block, stop_block):
        first = block * edges_a_block
        stop = min(first + edges_a_block, len(factors))
        starts = tiles[block]
        for i in range(offsets[first], offsets[stop]):
            starts[uint64((members[uint64(i)] >> bits) + 1)] += 1
        starts[0] = offsets[first]
        for tile in range(1, len(starts)):
            starts[tile] += starts[tile - 1]
        next_free = starts.copy()
        for edge in range(first, stop):
            largest = 0.0
            if len(cells):
                for i in range(offsets[edge], offsets[edge + 1]):
                    largest = max(largest, cells[i])
                factors[edge] *= largest
            for i in range(offsets[edge], offsets[edge + 1]):
                node = members[uint64(i)]
                at = uint64(next_free[uint64(node >> bits)])
                next_free[uint64(node >> bits)] += 1
                node_places[at] = node & ((1 << bits) - 1)
                edge_places[at] = edge - first
                if len(cells):
                    ratios[at] = cells[i] / largest


@compiled
def _close_gaps(
    first_block: int, stop_block: int, tiles: np.ndarray, places: np.ndarray, is_present: np.ndarray
) -> None:
    """Mark the nodes that are in some edge, and renumber each block's to leave out the others."""
    size = is_present.shape[1]
    new_place = np.empty(size, dtype=np.uint16)
    for block in range(first_block, stop_block):
        present = is_present[block]
        for row in range(len(tiles)):
            for i in range(tiles[row, block], tiles[row, block + 1]):
                present[places[uint64(i)]] = True
        count = 0
        for place in range(size):
            new_place[place] = count
            count += present[place]
        if count < size:
            for row in range(len(tiles)):
                for i in range(tiles[row, block], tiles[row, block + 1]):
                    places[uint64(i)] = new_place[places[uint64(i)]]

"""Choices of edges: by size, without repeats, and as the analyses need them."""

import numpy as np
import pandas as pd

from ._support.checks import check_count
from ._support.compiling import compiled_if_needed
from ._support.printing import counted, lone_edges_left_out
from ._support.runs import slots_of_runs
from .errors import warn
from .incidence import (
    Incidence,
    bare,
    cell_weights,
    derive,
    edge_arrays,
    edge_sizes,
    from_arrays,
    offsets_of,
    stores_of,
    with_cells,
    with_stores,
    with_weights,
)
from .stores import REPEATS


def select_edges(incidence: Incidence, keep: np.ndarray) -> Incidence:
    return incidence if keep.all() else derive(incidence, edges=np.flatnonzero(keep))


def part_of(incidence: Incidence, edges: np.ndarray, weights: np.ndarray) -> Incidence:
    """For an analysis: the edges at these positions, with new weights, on their own nodes."""
    return with_weights(derive(bare(incidence), edges=edges, only_members=True), weights)


def parts_among(incidence: Incidence, nodes: np.ndarray, least_size: int) -> Incidence:
    """For an analysis: each edge less its unflagged nodes, if so many members are left."""
    offsets, members = edge_arrays(incidence)
    is_kept, cells = nodes[members], cell_weights(incidence)
    sizes = np.diff(offsets_of(is_kept)[offsets])
    is_large = sizes >= least_size
    is_kept &= np.repeat(is_large, edge_sizes(incidence))
    return from_arrays(
        incidence.nodes,
        pd.RangeIndex(np.count_nonzero(is_large)),
        incidence.weights[is_large],
        offsets_of(sizes[is_large]),
        members[is_kept],
        cells=None if cells is None else cells[is_kept],
    )


def part_of_occurrences(incidence: Incidence, edge: np.ndarray, weight: np.ndarray) -> Incidence:
    """As `part_of`, but an edge may be listed several times, and its weights then add up."""
    edges, which = np.unique(edge, return_inverse=True)
    return part_of(incidence, edges, np.bincount(which, weight))


def edge_codes(incidence: Incidence) -> np.ndarray:
    """A hash of each edge's members. Random draws go by it, so that edge order plays no part."""
    offsets, members = edge_arrays(incidence)
    cells = cell_weights(incidence)
    codes = _hash_edges(offsets, members)
    if cells is not None:
        codes ^= _hash_edges(offsets * 2, cells.view(np.int32))
    return codes


def same_edges(incidence: Incidence) -> np.ndarray:
    """For each edge, the first with the same members and the same weights of those."""
    offsets, members = edge_arrays(incidence)
    cells = cell_weights(incidence)
    if cells is None:
        return first_copies(offsets, members)
    # Each member becomes three integers: the node, and the two halves of its weight.
    with_their_weights = np.column_stack([members, cells.view(np.int32).reshape(-1, 2)])
    return first_copies(3 * offsets, with_their_weights.ravel())


def merge_repeats(incidence: Incidence) -> Incidence:
    """Keep the first of equal edges, with the sum of their weights. No score changes."""
    merged = derive(incidence, merged_into=same_edges(incidence))
    are_counts = len(merged.edges) < len(incidence.edges) and (incidence.weights == 1).all()
    return with_stores(merged, weight_name=REPEATS) if are_counts else merged


def lone_edges_in_words(incidence: Incidence) -> str:
    """What an analysis that names a core says of the edges of one node. Empty if there are none."""
    return lone_edges_left_out(int(np.count_nonzero(edge_sizes(incidence) == 1)))


def are_all_edges(distinct: Incidence, incidence: Incidence) -> bool:
    """Whether none was left out or merged, by an analysis or by a reader before it."""
    is_merged = stores_of(incidence).weight_name == REPEATS
    return len(distinct.edges) == len(incidence.edges) and not is_merged


def sized_edges(incidence: Incidence, min_size: int | None, max_size: int | None) -> Incidence:
    if min_size is None and max_size is None:
        return incidence
    least = 0 if min_size is None else check_count("min_size", min_size, least=0)
    most = np.inf if max_size is None else check_count("max_size", max_size, least=max(least, 1))
    sizes = edge_sizes(incidence)
    keep = (least <= sizes) & (sizes <= most)
    if len(sizes) and not keep.any():
        warn(f"no edge is left: their sizes run from {sizes.min():,} to {sizes.max():,}")
    if keep.all():
        return incidence
    stores = stores_of(incidence)
    limits = dict(stores.size_limits)
    if (sizes < least).any():
        limits["min_size"] = least
    if (sizes > most).any():
        limits["max_size"] = int(most)
    dropped = f" {counted(int((~keep).sum()), 'edge was', 'edges were')} then dropped by size."
    reading = stores.reading + dropped if stores.reading else ""
    incidence = with_stores(incidence, reading=reading, size_limits=limits)
    return select_edges(incidence, keep)


def real_edges(incidence: Incidence, least_size: int = 1) -> Incidence:
    """For an analysis: the edges of positive weight that have at least this many nodes."""
    keep = (incidence.weights > 0) & (edge_sizes(incidence) >= least_size)
    return select_edges(bare(incidence), keep)


def distinct_edges(incidence: Incidence, least_size: int = 1) -> Incidence:
    """For the cuts: `real_edges`, with those of the same members merged.

    A merged membership gets the mean of its weights, so this is no hypergraph to score.
    """
    edges = bare(incidence) if incidence.weights.all() else real_edges(incidence)
    first = first_copies(*edge_arrays(edges))
    is_first = first == np.arange(len(first))
    if (cells := cell_weights(edges)) is not None and not is_first.all():
        offsets, weights = edge_arrays(edges).offsets, edges.weights
        shares = np.repeat(weights / np.bincount(first, weights)[first], edge_sizes(edges))
        slots_in_first = slots_of_runs(offsets[first], offsets)
        edges = with_cells(edges, np.bincount(slots_in_first, cells * shares, len(cells)))
    # Repeats are of one size, so small edges can go in the same step, which saves a copy.
    keep = is_first & (edge_sizes(edges) >= least_size)
    return edges if keep.all() else derive(edges, merged_into=first, edges=np.flatnonzero(keep))


def first_copies(offsets: np.ndarray, members: np.ndarray) -> np.ndarray:
    """For each edge, the first edge with the same members. Hashes only propose a match."""
    # Hashing ahead of the probes lets their cache misses overlap.
    return _first_copies(offsets, members, _hash_edges(offsets, members))


@compiled_if_needed
def _first_copies(offsets: np.ndarray, members: np.ndarray, codes: np.ndarray) -> np.ndarray:
    """Look each edge up in a hash table of the earlier ones, which is at most half full."""
    n_edges = len(offsets) - 1
    bits = 1
    while 1 << bits < 2 * n_edges:
        bits += 1
    table = np.full(1 << bits, -1, dtype=np.int32)
    first = np.empty(n_edges, dtype=np.int64)
    for edge in range(n_edges):
        start = offsets[edge]
        size = offsets[edge + 1] - offsets[edge]
        slot = np.int64(codes[edge] >> np.uint64(64 - bits))
        while table[slot] >= 0:
            other = table[slot]
            if codes[other] == codes[edge] and offsets[other + 1] - offsets[other] == size:
                same = 0
                while same < size and members[start + same] == members[offsets[other] + same]:
                    same += 1
                if same == size:
                    break
            slot = (slot + 1) & (len(table) - 1)
        if table[slot] < 0:
            table[slot] = edge
        first[edge] = table[slot]
    return first


@compiled_if_needed
def _hash_edges(offsets: np.ndarray, members: np.ndarray) -> np.ndarray:
    n_edges = len(offsets) - 1
    codes = np.empty(n_edges, dtype=np.uint64)
    for edge in range(n_edges):
        code = np.uint64(1)
        for i in range(offsets[edge], offsets[edge + 1]):
            code = (code + np.uint64(members[i])) * np.uint64(0x9E3779B97F4A7C15)
            code ^= code >> np.uint64(32)
        codes[edge] = code
    return codes

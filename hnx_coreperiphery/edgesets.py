"""New hypergraphs from the edges of an Incidence."""

import numpy as np

from ._support.checks import check_count
from ._support.compiling import compiled_if_needed
from ._support.labels import label_at, positions_of
from ._support.printing import counted
from ._support.runs import tally
from .errors import InputError, warn
from .incidence import (
    Incidence,
    assemble,
    cell_weights,
    details_of,
    edge_arrays,
    edge_sizes,
    with_cells,
    with_details,
    with_weights,
)


def select_edges(incidence: Incidence, keep: np.ndarray) -> Incidence:
    if keep.all():
        return incidence
    edges, weights = incidence.edges[keep], incidence.weights[keep]
    offsets, members, cells = _copied(incidence, np.flatnonzero(keep))
    return assemble(incidence.nodes, edges, weights, offsets, members, details_of(incidence), cells)


def part_of(incidence: Incidence, edges: np.ndarray, weights: np.ndarray) -> Incidence:
    """The edges at these positions, in this order, on only the nodes that they hold."""
    offsets, members, cells = _copied(incidence, edges)
    if len(members) < len(incidence.nodes) / 16:
        used, positions = np.unique(members, return_inverse=True)
    else:  # without a sort
        used = tally(members, len(incidence.nodes)) > 0
        positions = (np.cumsum(used, dtype=np.int32) - 1)[members]
    return assemble(
        incidence.nodes[used], incidence.edges[edges], weights, offsets, positions, cells=cells
    )


def _copied(
    incidence: Incidence, edges: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray | None]:
    (old, members) = edge_arrays(incidence)
    cells = cell_weights(incidence)
    offsets, members = _copy_edges(old, members, edges)
    return offsets, members, None if cells is None else cells[_slots(old[edges], offsets)]


def _slots(starts: np.ndarray, offsets: np.ndarray) -> np.ndarray:
    """The places of the members of edges that start at `starts`, with the sizes of `offsets`."""
    return np.repeat(starts - offsets[:-1], np.diff(offsets)) + np.arange(offsets[-1])


def edge_codes(incidence: Incidence) -> np.ndarray:
    """A hash of each edge's members. Random draws go by it, so that edge order plays no part."""
    (offsets, members) = edge_arrays(incidence)
    cells = cell_weights(incidence)
    codes = _hash_edges(offsets, members)
    if cells is not None:
        codes ^= _hash_edges(offsets * 2, cells.view(np.int32))
    return codes


def same_edges(incidence: Incidence) -> np.ndarray:
    """For each edge, the first with the same members and the same weights of those."""
    (offsets, members) = edge_arrays(incidence)
    cells = cell_weights(incidence)
    if cells is None:
        return first_copies(offsets, members)
    return first_copies(
        3 * offsets, np.column_stack([members, cells.view(np.int32).reshape(-1, 2)]).ravel()
    )


def merge_repeats(incidence: Incidence) -> Incidence:
    """Keep the first of equal edges, with the sum of their weights. No score changes."""
    return _merged(incidence, same_edges(incidence))


def _merged(incidence: Incidence, first: np.ndarray, keep: np.ndarray | bool = True) -> Incidence:
    totals = np.bincount(first, weights=incidence.weights, minlength=len(first))
    if totals.max(initial=0) == np.inf:
        edge = label_at(incidence.edges, int(totals.argmax()))
        raise InputError(f"the weights of edge {edge} and its repeats add up to infinity")
    return select_edges(with_weights(incidence, totals), keep & (first == np.arange(len(first))))


def merge_with_times(incidence: Incidence) -> Incidence:
    """As `merge_repeats`. The times of the repeats become times of the edge that is kept."""
    first = same_edges(incidence)
    times = details_of(incidence).times
    roles = details_of(incidence).roles
    if roles:  # they have just been read, and are by these very edges
        totals = np.bincount(first, incidence.weights, len(first))[first]
        shares = np.divide(incidence.weights, totals, out=np.ones(len(first)), where=totals > 0)
        merged = {"edges": incidence.edges[first], "shares": shares}
        if (first != np.arange(len(first))).any():
            incidence = with_details(
                incidence,
                roles={name: of_name._replace(**merged) for name, of_name in roles.items()},
            )
    if times is not None:
        kept = incidence.edges[first[positions_of(times.index, incidence.edges)]]
        incidence = with_details(incidence, times=times.set_axis(kept))
    return _merged(incidence, first)


def sized_edges(incidence: Incidence, min_size: int | None, max_size: int | None) -> Incidence:
    if min_size is None and max_size is None:
        return incidence
    least = 0 if min_size is None else check_count("min_size", min_size, least=0)
    most = np.inf if max_size is None else check_count("max_size", max_size, least=max(least, 1))
    sizes = edge_sizes(incidence)
    keep = (least <= sizes) & (sizes <= most)
    if len(sizes) and not keep.any():
        warn(f"no edge is left: their sizes run from {sizes.min():,} to {sizes.max():,}")
    if (reading := details_of(incidence).reading) and not keep.all():
        dropped = f" {counted(int((~keep).sum()), 'edge was', 'edges were')} then dropped by size."
        incidence = with_details(incidence, reading=reading + dropped)
    return select_edges(incidence, keep)


def real_edges(incidence: Incidence, least_size: int = 1) -> Incidence:
    """Keep the edges of positive weight that have at least this many nodes."""
    return select_edges(incidence, (incidence.weights > 0) & (edge_sizes(incidence) >= least_size))


def distinct_edges(incidence: Incidence, least_size: int = 1) -> Incidence:
    """For the cuts. Merged memberships get their mean weight, so this is no hypergraph to score."""
    if not incidence.weights.all():
        incidence = real_edges(incidence)
    # Repeats are of one size, so small edges can go in the same step, which saves a copy.
    first = first_copies(*edge_arrays(incidence))
    if (cells := cell_weights(incidence)) is not None and (first != np.arange(len(first))).any():
        offsets, weights = edge_arrays(incidence).offsets, incidence.weights
        shares = np.repeat(weights / np.bincount(first, weights)[first], edge_sizes(incidence))
        incidence = with_cells(
            incidence, np.bincount(_slots(offsets[first], offsets), cells * shares, len(cells))
        )
    return _merged(incidence, first, edge_sizes(incidence) >= least_size)


def first_copies(offsets: np.ndarray, members: np.ndarray) -> np.ndarray:
    """For each edge, the first edge with the same members. Hashes only propose a match."""
    # Hashing ahead of the probes lets their cache misses overlap.
    return _first_copies(offsets, members, _hash_edges(offsets, members))


@compiled_if_needed
def _first_copies(offsets: np.ndarray, members: np.ndarray, codes: np.ndarray) -> np.ndarray:
    n_edges = len(offsets) - 1
    bits = 1
    while 1 << bits < 2 * n_edges:
        bits += 1
    table = np.full(1 << bits, -1, dtype=np.int64)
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


@compiled_if_needed
def _copy_edges(
    offsets: np.ndarray, members: np.ndarray, edges: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    new_offsets = np.zeros(len(edges) + 1, dtype=np.int64)
    for at, edge in enumerate(edges):
        new_offsets[at + 1] = new_offsets[at] + offsets[edge + 1] - offsets[edge]
    copied = np.empty(new_offsets[-1], dtype=np.int32)
    for at, edge in enumerate(edges):
        for j in range(new_offsets[at + 1] - new_offsets[at]):
            copied[np.uint64(new_offsets[at] + j)] = members[np.uint64(offsets[edge] + j)]
    return new_offsets, copied

"""Rearrange a hypergraph for the kernels: busy nodes together, edges in blocks of one size."""

from typing import NamedTuple

import numpy as np

from .._support.compiling import compiled, compiled_if_needed
from .._support.runtime import ForEach, in_turn

# A small block stays in the first-level cache. When the nodes do not fit in the cache anyway, a
# large one is better: the gather and the scatter then compete for it less.
_SMALL_BLOCK, _LARGE_BLOCK = 1024, 16384
_PART_INCIDENCES = 50_000  # less work than this does not repay waking a thread
_MOST_PARTS = 64  # each has a node vector of its own, and they are added up in every pass
_CACHED_NODES = 1 << 16  # two vectors of this length fit in the second-level cache
_BINS = 256  # so that an edge's bin fits in a byte
_LEAST_LOG = -400  # smaller values of γ^q would leave too little of a float's range for x^q


class Layout(NamedTuple):
    """The edges with a positive factor, and the nodes in them."""

    nodes: np.ndarray  # the original position of each node
    members: np.ndarray  # positions in `nodes`, edge after edge
    factors: np.ndarray
    # Equal shares of the work. A share has a row for each block:
    # edge size, number of edges, first edge, first member.
    parts: list[np.ndarray]
    # With incidence weights γ, for each of `members`: (γ / the largest γ in its edge)^q, or the
    # log of that if some are too small for a float.
    cells: np.ndarray | None = None
    cells_in_logs: bool = False


def arrange(
    offsets: np.ndarray,
    members: np.ndarray,
    factors: np.ndarray,
    n: int,
    for_each: ForEach = in_turn,
) -> Layout:
    """Lay out the edges with a positive factor. `n` is the number of nodes."""
    members = members.view(np.uint32)
    degrees, edges_of_size = _count(offsets, members, factors, n)
    # The degree's binary exponent is order enough for the cache, and sorts in linear time.
    order = np.argsort(-np.frexp(degrees)[1].astype(np.int8), kind="stable")
    nodes = order[: np.count_nonzero(degrees)]
    position = np.empty(n, dtype=np.uint32)
    position[nodes] = np.arange(len(nodes), dtype=np.uint32)

    sizes = np.arange(len(edges_of_size))
    first_edge = np.cumsum(edges_of_size) - edges_of_size
    first_member = np.cumsum(edges_of_size * sizes) - edges_of_size * sizes
    many_nodes = len(nodes) > _CACHED_NODES
    blocks = _blocks(
        edges_of_size, first_edge, first_member, _LARGE_BLOCK if many_nodes else _SMALL_BLOCK
    )
    new_members = np.empty(edges_of_size @ sizes, dtype=np.uint32)
    new_factors = np.empty(edges_of_size.sum())
    next_free = first_edge.copy(), first_member.copy()
    _regroup(offsets, members, factors, *next_free, new_members, new_factors)

    def finish(size: int) -> None:
        count = edges_of_size[size]
        members_of_size = new_members[first_member[size] :][: count * size]
        _renumber(members_of_size, position)
        _sort_by_last_node(
            members_of_size.reshape(-1, size), new_factors[first_edge[size] :][:count], n
        )

    if many_nodes:
        present = np.flatnonzero(edges_of_size)
        for_each(lambda index: finish(present[index]), len(present))
    else:
        _renumber(new_members, position)
    return Layout(nodes, new_members, new_factors, _split(blocks, len(new_members), len(nodes)))


def arrange_weighted(
    offsets: np.ndarray,
    members: np.ndarray,
    factors: np.ndarray,
    cells: np.ndarray,
    q: float,
    n: int,
    for_each: ForEach = in_turn,
) -> Layout:
    """Each edge's largest incidence weight goes into its factor, which keeps γ^q within range."""
    # `arrange` moves each factor along with its edge. So it is given the edges' numbers as their
    # factors, from which `_gather_cells` learns where each edge has gone.
    numbers = np.cumsum(np.ones(len(factors)))
    numbers *= factors > 0
    layout = arrange(offsets, members, numbers, n, for_each)
    del numbers
    ratios = np.empty(len(layout.members))
    _gather_cells(offsets, cells, factors, layout.factors, ratios)
    in_logs = raise_ratios(ratios, q, len(layout.parts), for_each)
    return layout._replace(cells=ratios, cells_in_logs=in_logs)


def raise_ratios(ratios: np.ndarray, q: float, n_tasks: int, for_each: ForEach) -> bool:
    """Raise them to the power q, in place. True if they had to be left as the logs of that."""
    in_logs = q * np.log(ratios.min(initial=1)) < _LEAST_LOG
    pieces = np.array_split(ratios, n_tasks)

    def raise_to_q(index: int) -> None:
        piece = pieces[index]
        np.multiply(np.log(piece, out=piece), q, out=piece)
        if not in_logs:
            np.exp(piece, out=piece)

    for_each(raise_to_q, len(pieces))
    return bool(in_logs)


def _blocks(
    counts: np.ndarray, first_edge: np.ndarray, first_member: np.ndarray, incidences: int
) -> np.ndarray:
    """Cut the `counts[size]` edges of each size into blocks of about this many incidences."""
    present = np.flatnonzero(counts)
    edges_a_block = np.maximum(incidences // present // 32 * 32, 8)  # whole SIMD vectors
    n_blocks = (counts[present] + edges_a_block - 1) // edges_a_block
    # From here on, each array has an entry for each block.
    size = np.repeat(present, n_blocks)
    edges_a_block = np.repeat(edges_a_block, n_blocks)
    number_in_size = np.arange(len(size)) - np.repeat(np.cumsum(n_blocks) - n_blocks, n_blocks)
    n_before = edges_a_block * number_in_size
    count = np.minimum(edges_a_block, counts[size] - n_before)
    return np.column_stack(
        [size, count, first_edge[size] + n_before, first_member[size] + n_before * size]
    )


def _split(blocks: np.ndarray, n_incidences: int, n: int) -> list[np.ndarray]:
    """Cut the blocks into parts, each of which sums into a node vector of its own.

    The cuts depend on the hypergraph alone, so rounding does not depend on the thread count.
    """
    # Adding up the parts' node vectors should take at most a quarter of the steps of a pass.
    affordable = max(n_incidences // max(4 * n, 1), 2)
    n_parts = min(n_incidences // _PART_INCIDENCES, affordable, _MOST_PARTS)
    if n_parts < 2:
        return [blocks]
    n_parts = 1 << (n_parts.bit_length() - 1)  # divides evenly among 2, 4, 8... threads
    # Dealt out in turn, the parts get equal shares of every kind of block.
    return [blocks[part::n_parts].copy() for part in range(min(n_parts, len(blocks)))]


@compiled_if_needed
def _count(
    offsets: np.ndarray, members: np.ndarray, factors: np.ndarray, n: int
) -> tuple[np.ndarray, np.ndarray]:
    """Each node's degree and the number of edges of each size, among edges with a factor."""
    degrees = np.zeros(n, dtype=np.uint32)
    for i in range(len(members)):
        degrees[members[i]] += 1
    edges_of_size = np.zeros(n + 1, dtype=np.int64)
    largest = 0
    for edge in range(len(factors)):
        start, stop = offsets[edge], offsets[edge + 1]
        if factors[edge] > 0:
            edges_of_size[stop - start] += 1
            largest = max(largest, stop - start)
        else:
            for i in range(start, stop):
                degrees[members[i]] -= 1
    return degrees, edges_of_size[: largest + 1]


@compiled_if_needed
def _regroup(
    offsets: np.ndarray,
    members: np.ndarray,
    factors: np.ndarray,
    next_edge: np.ndarray,
    next_member: np.ndarray,
    new_members: np.ndarray,
    new_factors: np.ndarray,
) -> None:
    """Copy the edges so that those of one size lie together: a counting sort."""
    for edge in range(len(factors)):
        if factors[edge] > 0:
            start = offsets[edge]
            size = offsets[edge + 1] - offsets[edge]
            target = next_member[size]
            for j in range(size):
                new_members[np.uint64(target + j)] = members[np.uint64(start + j)]
            new_factors[next_edge[size]] = factors[edge]
            next_edge[size] += 1
            next_member[size] += size


@compiled_if_needed
def _gather_cells(
    offsets: np.ndarray,
    cells: np.ndarray,
    factors: np.ndarray,
    numbers: np.ndarray,
    ratios: np.ndarray,
) -> None:
    """Fill `ratios`, and turn the edges' numbers (from 1) into their factors."""
    done = 0
    for at in range(len(numbers)):
        edge, largest = np.int64(numbers[at]) - 1, 0.0
        for i in range(offsets[edge], offsets[edge + 1]):
            largest = max(largest, cells[i])
        for i in range(offsets[edge], offsets[edge + 1]):
            ratios[done] = cells[i] / largest
            done += 1
        numbers[at] = factors[edge] * largest


@compiled_if_needed
def _renumber(members: np.ndarray, position: np.ndarray) -> None:
    for i in range(len(members)):
        members[i] = position[members[i]]


@compiled
def _sort_by_last_node(edges: np.ndarray, factors: np.ndarray, n: int) -> None:
    """Order edges of one size roughly by their least busy node, which then stays in the cache."""
    count, size = edges.shape
    width = n // _BINS + 1
    bins = np.empty(count, dtype=np.uint8)
    next_free = np.zeros(_BINS + 1, dtype=np.int64)
    for edge in range(count):
        last = edges[edge, 0]
        for j in range(1, size):
            last = max(last, edges[edge, j])
        bins[edge] = last // width
        next_free[bins[edge] + 1] += 1
    for index in range(_BINS):
        next_free[index + 1] += next_free[index]
    old_edges, old_factors = edges.copy(), factors.copy()
    for edge in range(count):
        target = next_free[bins[edge]]
        next_free[bins[edge]] += 1
        factors[target] = old_factors[edge]
        for j in range(size):
            edges[target, j] = old_edges[edge, j]

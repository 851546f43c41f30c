"""Rearrange a hypergraph for the kernels: busy nodes together, edges in blocks of one size."""

from typing import NamedTuple

import numpy as np

from ..runtime import compiled

_BLOCK_INCIDENCES = 1024  # a block and its terms stay in the first-level cache
_PART_INCIDENCES = 50_000  # less work than this does not repay waking a thread
_MOST_PARTS = 64


class Layout(NamedTuple):
    """The edges with a positive factor, and the nodes in them."""

    nodes: np.ndarray  # the original position of each node
    members: np.ndarray  # positions in `nodes`, edge after edge
    factors: np.ndarray
    # Equal shares of the work. A share has a row for each block:
    # edge size, number of edges, first edge, first member.
    parts: list[np.ndarray]


def arrange(offsets: np.ndarray, members: np.ndarray, factors: np.ndarray, n: int) -> Layout:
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
    blocks = _blocks(edges_of_size, first_edge, first_member)
    new_members = np.empty(edges_of_size @ sizes, dtype=np.uint32)
    new_factors = np.empty(edges_of_size.sum())
    _regroup(
        offsets, members, factors, position, first_edge, first_member, new_members, new_factors
    )
    return Layout(nodes, new_members, new_factors, _split(blocks, len(new_members), len(nodes)))


def _blocks(counts: np.ndarray, first_edge: np.ndarray, first_member: np.ndarray) -> np.ndarray:
    present = np.flatnonzero(counts)
    step = np.maximum(_BLOCK_INCIDENCES // present // 32 * 32, 8)  # whole SIMD vectors
    n_blocks = -(-counts[present] // step)
    size, step = np.repeat(present, n_blocks), np.repeat(step, n_blocks)
    done = step * (np.arange(len(size)) - np.repeat(np.cumsum(n_blocks) - n_blocks, n_blocks))
    count = np.minimum(step, counts[size] - done)
    return np.column_stack([size, count, first_edge[size] + done, first_member[size] + done * size])


def _split(blocks: np.ndarray, n_incidences: int, n: int) -> list[np.ndarray]:
    """Cut the blocks into parts, each of which sums into a node vector of its own.

    The cuts depend on the hypergraph alone, so rounding does not depend on the thread count.
    """
    affordable = max(n_incidences // max(4 * n, 1), 2)
    n_parts = min(n_incidences // _PART_INCIDENCES, affordable, _MOST_PARTS)
    if n_parts < 2:
        return [blocks]
    n_parts = 1 << (n_parts.bit_length() - 1)  # divides evenly among 2, 4, 8... threads
    work = np.cumsum((blocks[:, 0] + 2) * blocks[:, 1])  # a power costs about two incidences
    cuts = np.searchsorted(work, work[-1] * np.arange(1, n_parts) / n_parts)
    return [part for part in np.split(blocks, cuts) if len(part)]


@compiled
def _count(
    offsets: np.ndarray, members: np.ndarray, factors: np.ndarray, n: int
) -> tuple[np.ndarray, np.ndarray]:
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


@compiled
def _regroup(
    offsets: np.ndarray,
    members: np.ndarray,
    factors: np.ndarray,
    position: np.ndarray,
    next_edge: np.ndarray,
    next_member: np.ndarray,
    new_members: np.ndarray,
    new_factors: np.ndarray,
) -> None:
    for edge in range(len(factors)):
        if factors[edge] > 0:
            start, size = offsets[edge], offsets[edge + 1] - offsets[edge]
            target = next_member[size]
            for j in range(size):
                new_members[np.uint64(target + j)] = members[np.uint64(start + j)]
            new_factors[next_edge[size]] = factors[edge]
            next_edge[size] += 1
            next_member[size] += size
    # In a loop without branches the cache misses overlap.
    for i in range(len(new_members)):
        new_members[i] = position[new_members[i]]

"""Compiled loops over runs of integers that lie end to end, as the members of edges do."""

import numpy as np
from numba.extending import register_jitable
from numpy import uint32, uint64

from .compiling import compiled_if_needed

_SHORT_RUN = 24  # insertion sort takes quadratic time, but is the quickest on runs this short


@compiled_if_needed
def tally(members: np.ndarray, n: int) -> np.ndarray:
    """As ``np.bincount``, which would first copy the members at twice their width."""
    counts = np.zeros(n, dtype=np.uint32)
    for node in members:
        counts[uint32(node)] += 1
    return counts.astype(np.int64)


@compiled_if_needed
def grouped(keys: np.ndarray, values: np.ndarray, offsets: np.ndarray) -> np.ndarray:
    """The values in runs by key: a counting sort.

    `offsets` says where each run starts. It serves as scratch space, and is of no use afterwards.
    """
    result = np.empty_like(values)
    for i in range(len(keys)):
        result[offsets[uint32(keys[i])]] = values[i]
        offsets[uint32(keys[i])] += 1
    return result


@compiled_if_needed
def sorted_runs(offsets: np.ndarray, values: np.ndarray, renumbering: np.ndarray) -> np.ndarray:
    """Renumber the values, sort each run and drop its repeats. `offsets` is updated to match."""
    result = np.empty(len(values), dtype=np.int32)
    # In a loop of its own, the processor can wait for many of these look-ups at once.
    for i in range(len(values)):
        result[i] = renumbering[uint32(values[i])]
    start = kept = 0
    for run in range(len(offsets) - 1):
        stop = offsets[run + 1]
        if stop - start > _SHORT_RUN:
            _heap_sort(result[start:stop])
        # Insertion sort. After the heap sort it finds nothing to move.
        for i in range(start + 1, stop):
            value, at = result[uint64(i)], i
            while at > start and result[uint64(at - 1)] > value:
                result[uint64(at)] = result[uint64(at - 1)]
                at -= 1
            result[uint64(at)] = value
        previous = -1
        for i in range(start, stop):
            value = result[uint64(i)]
            result[uint64(kept)] = value
            kept += value != previous  # a repeat is overwritten; a branch here would be slower
            previous = value
        start, offsets[run + 1] = stop, kept
    return result[:kept]


@compiled_if_needed
def copied_runs(
    offsets: np.ndarray, values: np.ndarray, chosen: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The offsets and the values of the runs at these positions, in this order."""
    new_offsets = np.zeros(len(chosen) + 1, dtype=np.int64)
    for at, run in enumerate(chosen):
        new_offsets[at + 1] = new_offsets[at] + offsets[run + 1] - offsets[run]
    copied = np.empty(new_offsets[-1], dtype=np.int32)
    for at, run in enumerate(chosen):
        for j in range(new_offsets[at + 1] - new_offsets[at]):
            copied[uint64(new_offsets[at] + j)] = values[uint64(offsets[run] + j)]
    return new_offsets, copied


def slots_of_runs(starts: np.ndarray, offsets: np.ndarray) -> np.ndarray:
    """Every position in the runs that begin at `starts`, and are as long as those of `offsets`."""
    return np.repeat(starts - offsets[:-1], np.diff(offsets)) + np.arange(offsets[-1])


@register_jitable
def _heap_sort(values: np.ndarray) -> None:
    """Sort in place. numba's own sort takes seconds to compile, which new users would wait for."""
    n_to_heapify, end = len(values) // 2, len(values)
    while end > 1:
        if n_to_heapify > 0:  # first build the heap, from the last parent up
            n_to_heapify -= 1
        else:  # then move the largest value behind the heap
            end -= 1
            values[0], values[end] = values[end], values[0]
        parent = n_to_heapify
        while 2 * parent + 1 < end:  # sift it down
            child = 2 * parent + 1
            if child + 1 < end and values[child + 1] > values[child]:
                child += 1
            if values[parent] >= values[child]:
                break
            values[parent], values[child] = values[child], values[parent]
            parent = child

"""Compiled loops over runs of integers that lie end to end, as the members of edges do."""

import numpy as np
from numba.extending import register_jitable
from numpy import uint32, uint64

from .compiling import compiled_if_needed

_SHORT_RUN = 24  # up to this length, insertion sort is the quickest


@compiled_if_needed
def tally(members: np.ndarray, n: int) -> np.ndarray:
    """As ``np.bincount``, which would first copy the members at twice their width."""
    counts = np.zeros(n, dtype=np.uint32)
    for node in members:
        counts[uint32(node)] += 1
    return counts.astype(np.int64)


@compiled_if_needed
def grouped(keys: np.ndarray, values: np.ndarray, offsets: np.ndarray) -> np.ndarray:
    """The values in runs by key. `offsets` says where each run starts, and is used up."""
    result = np.empty_like(values)
    for i in range(len(keys)):
        result[offsets[uint32(keys[i])]] = values[i]
        offsets[uint32(keys[i])] += 1
    return result


@compiled_if_needed
def sorted_runs(offsets: np.ndarray, values: np.ndarray, renumbering: np.ndarray) -> np.ndarray:
    """Renumber the values, sort each run and drop its repeats. `offsets` is updated to match."""
    result = np.empty(len(values), dtype=np.int32)
    for i in range(len(values)):  # on its own, so that the cache misses overlap
        result[i] = renumbering[uint32(values[i])]
    start = kept = 0
    for run in range(len(offsets) - 1):
        stop = offsets[run + 1]
        if stop - start > _SHORT_RUN:
            _heap_sort(result[start:stop])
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
            kept += value != previous
            previous = value
        start, offsets[run + 1] = stop, kept
    return result[:kept]


@register_jitable
def _heap_sort(values: np.ndarray) -> None:
    """numba's own sort takes seconds to compile, which every new user would wait for."""
    top, end = len(values) // 2, len(values)
    while end > 1:
        if top > 0:
            top -= 1
        else:
            end -= 1
            values[0], values[end] = values[end], values[0]
        parent = top
        while 2 * parent + 1 < end:
            child = 2 * parent + 1
            child += child + 1 < end and values[child + 1] > values[child]
            if values[parent] >= values[child]:
                break
            values[parent], values[child] = values[child], values[parent]
            parent = child

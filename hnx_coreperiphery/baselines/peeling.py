"""Peel a hypergraph down to its (k, m)-cores, for one least size m or for one least degree k.

Shrunken edges can become equal, and then count once. To find those, the live edges are chained in
a hash table, by the XOR of their members' keys.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numba.extending import register_jitable

from .._support.compiling import compiled_if_needed
from ..algorithms.ranking import ranks
from ..incidence import Incidence, derive, edge_arrays, edge_sizes

Array = np.ndarray
# Part of a loop, which makes no array and so needs no counting of references.
_step = register_jitable(_nrt=False, forceinline=True)


class _Table(NamedTuple):
    offsets: np.ndarray
    members: np.ndarray
    keys: np.ndarray  # by node
    size: np.ndarray  # by edge, what is left of it; 0 once it has been dropped
    gone: np.ndarray  # by node
    code: np.ndarray  # by edge
    heads: np.ndarray  # the first edge in each slot
    following: np.ndarray  # by edge, the next in its slot


def core_numbers(edges: Incidence, least: int) -> np.ndarray:
    """For each node, the largest k. The edges are distinct, and have `least` nodes or more."""
    arrays, degree = _arrays(edges)
    order = np.argsort(degree)  # numba's own sort takes seconds to compile
    first_with = np.searchsorted(degree[order], np.arange(len(edges.edges) + 2))
    least = min(least, len(degree) + 1)  # a larger number might not fit in 64 bits
    return _peel_by_degree(*arrays, least, degree, order, ranks(order), first_with)


def largest_sizes(edges: Incidence, least: int, k: int) -> np.ndarray:
    """For each node the largest m, or `least` - 1 if it is in no such core."""
    arrays, degree = _arrays(edges)
    return _peel_by_size(*arrays, least, degree, k)


def _arrays(edges: Incidence) -> tuple[tuple[Array, Array, Array, Array, Array, Array], Array]:
    keys = pd.util.hash_array(np.arange(1, len(edges.nodes) + 1))
    by_node = edge_arrays(derive(edges, swap=True))
    return (*edge_arrays(edges), keys, edge_sizes(edges), *by_node), np.diff(by_node.offsets)


@compiled_if_needed
def _peel_by_degree(
    offsets: np.ndarray,
    members: np.ndarray,
    keys: np.ndarray,
    size: np.ndarray,
    starts: np.ndarray,
    edges_of: np.ndarray,
    least: int,
    degree: np.ndarray,
    order: np.ndarray,
    place: np.ndarray,
    first_with: np.ndarray,
) -> np.ndarray:
    """Remove nodes by rising degree, as Batagelj and Zaversnik do for graphs.

    `order` keeps the nodes sorted by their present degree, `place` is its inverse, and
    `first_with[d]` is where those of degree d start.
    """
    table = _table_of(offsets, members, keys, size)
    for at in range(len(keys)):
        node = order[at]
        table.gone[node] = True
        for edge in edges_of[starts[node] : starts[node + 1]]:
            if size[edge] == 0 or _survives(table, edge, node, least):
                continue
            # Its members lose a degree, and each swaps places with the first of its old degree.
            for other in members[offsets[edge] : offsets[edge + 1]]:
                if not table.gone[other] and degree[other] > degree[node]:
                    front = first_with[degree[other]]
                    order[place[other]], place[order[front]] = order[front], place[other]
                    order[front], place[other] = other, front
                    first_with[degree[other]] += 1
                    degree[other] -= 1
    return degree


@compiled_if_needed
def _peel_by_size(
    offsets: np.ndarray,
    members: np.ndarray,
    keys: np.ndarray,
    size: np.ndarray,
    starts: np.ndarray,
    edges_of: np.ndarray,
    least: int,
    degree: np.ndarray,
    k: int,
) -> np.ndarray:
    """Raise the least size step by step, and remove the nodes whose degree falls below `k`."""
    table = _table_of(offsets, members, keys, size)
    reached = np.zeros(len(keys), dtype=np.int64)
    doomed, n_doomed = np.empty(len(keys), dtype=np.int64), 0  # a stack of nodes
    for node in range(len(keys)):
        if degree[node] < k:
            doomed[n_doomed] = node
            n_doomed += 1
    live, n_live = np.arange(len(size)), len(size)
    while n_doomed or n_live:
        while n_doomed:
            n_doomed -= 1
            node = doomed[n_doomed]
            table.gone[node], reached[node] = True, least - 1
            for edge in edges_of[starts[node] : starts[node + 1]]:
                if size[edge] > 0 and not _survives(table, edge, node, least):
                    n_doomed = _weaken(table, edge, degree, k, doomed, n_doomed)
        least += 1
        before, n_live = live[:n_live], 0
        for edge in before:
            if size[edge] >= least:
                live[n_live] = edge
                n_live += 1
            elif size[edge] > 0:
                _unlink(table, edge)
                size[edge] = 0
                n_doomed = _weaken(table, edge, degree, k, doomed, n_doomed)
    return reached


@_step
def _weaken(
    table: _Table, edge: int, degree: np.ndarray, k: int, doomed: np.ndarray, n_doomed: int
) -> int:
    """A dropped edge's members lose a degree, and may join the stack. Gives its new height."""
    for node in table.members[table.offsets[edge] : table.offsets[edge + 1]]:
        degree[node] -= 1
        if degree[node] == k - 1:
            doomed[n_doomed] = node
            n_doomed += 1
    return n_doomed


@register_jitable
def _table_of(
    offsets: np.ndarray, members: np.ndarray, keys: np.ndarray, size: np.ndarray
) -> _Table:
    m, gone = len(size), np.zeros(len(keys), dtype=np.bool_)
    code, heads, following = np.zeros(m, dtype=np.uint64), np.full(2 * m + 1, -1), np.full(m, -1)
    table = _Table(offsets, members, keys, size, gone, code, heads, following)
    for edge in range(m):
        for node in members[offsets[edge] : offsets[edge + 1]]:
            code[edge] ^= keys[node]
        slot = code[edge] % np.uint64(len(heads))
        following[edge], heads[slot] = heads[slot], edge
    return table


@_step
def _unlink(table: _Table, edge: int) -> None:
    slot = table.code[edge] % np.uint64(len(table.heads))
    before = table.heads[slot]
    if before == edge:
        table.heads[slot] = table.following[edge]
    else:
        while table.following[before] != edge:
            before = table.following[before]
        table.following[before] = table.following[edge]


@_step
def _survives(table: _Table, edge: int, node: int, least: int) -> bool:
    """Take a node that is gone out of the edge. Drop that if it is too small, or has a twin."""
    offsets, members, keys, size, gone, code, heads, following = table
    _unlink(table, edge)
    code[edge] ^= keys[node]
    size[edge] -= 1
    slot = code[edge] % np.uint64(len(heads))
    twin = heads[slot]
    while twin >= 0 and not (code[twin] == code[edge] and _same_rest(table, edge, twin)):
        twin = following[twin]
    if size[edge] < least or twin >= 0:
        size[edge] = 0
    else:
        following[edge], heads[slot] = heads[slot], edge
    return bool(size[edge] > 0)


@_step
def _same_rest(table: _Table, edge: int, twin: int) -> bool:
    """Whether two sorted edges have the same members, apart from those that are gone."""
    first = table.members[table.offsets[edge] : table.offsets[edge + 1]]
    second = table.members[table.offsets[twin] : table.offsets[twin + 1]]
    gone, i, j = table.gone, 0, 0
    while True:
        while i < len(first) and gone[first[i]]:
            i += 1
        while j < len(second) and gone[second[j]]:
            j += 1
        if i == len(first) or j == len(second) or first[i] != second[j]:
            return i == len(first) and j == len(second)
        i, j = i + 1, j + 1

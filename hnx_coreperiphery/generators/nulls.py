"""Null models: Markov chains that are uniform over the hypergraphs with some features fixed.

Both chains move members between the slots of fixed edges, so sizes stay. Every move is proposed
as often as its reverse, and a refused move counts as a step, which makes their limits uniform. A
move is refused if it would put a node twice in an edge, or make two edges equal: the data are
tested without their repeats, so the shuffles may have none either.

With strata, a slot's class is that of its node and its edge, and a move stays within one class. So
each slot keeps its class, and the proposals stay symmetric.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy import uint32, uint64

from .._support.compiling import compiled, inlined, prefetch
from ..incidence import Incidence, degrees, edge_arrays, edge_sizes, from_arrays, offsets_of
from ..stores import narrowed

# A sweep proposes a swap for each slot, and so moves each member about twice. The p-value is valid
# for any number of sweeps, and more of them only add power.
SWEEPS = 3
_LEAST_STEPS = 2_000  # tiny hypergraphs refuse most moves
_STEPS_A_CALL = 1 << 18  # Ctrl-C is noticed between calls
_AHEAD = 6  # steps; in the time that these take, a prefetched entry arrives from memory
_ROW = 32  # entries in a row of the hash set, which fill two cache lines
_SEARCHED = 1024  # members; those of a larger edge are quicker to look up in the table


class Pools(NamedTuple):
    """For each slot, the run of `items` that are of its own class."""

    items: np.ndarray
    start: np.ndarray
    size: np.ndarray

    def draw(self, slots: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """For each of these slots, which wrap round, a uniform draw from its pool."""
        start, size = self.start.take(slots, mode="wrap"), self.size.take(slots, mode="wrap")
        return self.items.take(start + (rng.random(len(slots)) * size).astype(np.int32))


class Strata(NamedTuple):
    slots: Pools  # to swap with
    nodes: Pools  # to be replaced by


def strata_of(edges: Incidence, of_nodes: np.ndarray, of_edges: np.ndarray) -> Strata:
    """From a number for each node and each edge. Every node must be in an edge."""
    of_members = of_nodes[edge_arrays(edges).members]
    of_slots = of_members + (of_nodes.max() + 1) * np.repeat(of_edges, edge_sizes(edges))
    of_slots = pd.factorize(of_slots)[0]
    return Strata(_pools(of_slots, of_slots), _pools(of_nodes, of_members))


def _pools(of_items: np.ndarray, of_slots: np.ndarray) -> Pools:
    sizes = np.bincount(of_items)
    of_items = narrowed(of_items, len(sizes))  # few classes then sort in linear time
    arrays = np.argsort(of_items, kind="stable"), offsets_of(sizes)[of_slots], sizes[of_slots]
    return Pools(*(array.astype(np.int32) for array in arrays))


def shuffled(
    edges: Incidence,
    null: str,
    rng: np.random.Generator,
    checkpoint: Callable[[], None] = lambda: None,
    backwards: bool = False,
    sweeps: int = SWEEPS,
    strata: Strata | None = None,
) -> Incidence:
    """Run a chain from these distinct edges. `checkpoint` is called often, and may raise.

    ``"degree"`` swaps members, which keeps every degree. ``"size"`` also replaces members, and
    keeps only that each node that is in an edge stays in one. A sweep takes the slots in order, so
    the chain reversed in time is the one that takes them `backwards`. The members of an edge are
    left in no order.
    """
    offsets = edge_arrays(edges).offsets
    sizes = edge_sizes(edges)
    degree = degrees(edges)
    members = edge_arrays(edges).members.copy()
    edge_of = np.repeat(np.arange(len(sizes), dtype=np.int32), sizes)
    n_keys = len(sizes) + int(sizes[sizes > _SEARCHED].sum())
    keys = np.zeros(len(sizes), np.uint64)
    table = _empty_set(n_keys)
    _fill(offsets, members, keys, table)
    present = np.flatnonzero(degree).astype(np.int32)
    n_slots, stride = len(members), -1 if backwards else 1
    steps = max(sweeps * n_slots, _LEAST_STEPS)
    if null == "size":
        steps *= 2  # half of its steps are replacements
    for done in range(0, steps, _STEPS_A_CALL):
        checkpoint()
        count = min(_STEPS_A_CALL, steps - done)
        first = (steps - 1 - done if backwards else done) % n_slots
        if strata is None:
            partners = rng.integers(n_slots, size=count)
        else:
            slots = np.arange(first, first + stride * count, stride)
            partners = strata.slots.draw(slots, rng).astype(np.int64)
        if null == "size":
            replace = rng.random(count) < 0.5
            if strata is None:
                partners[replace] = ~rng.choice(present, np.count_nonzero(replace))
            else:
                partners[replace] = ~strata.nodes.draw(slots[replace], rng)
        _walk(offsets, members, edge_of, keys, table, degree, first, stride, partners)
    return from_arrays(edges.nodes, edges.edges, edges.weights, offsets, members)


@inlined
def _scrambled(number: Any) -> np.uint64:
    """A code that looks random: the SplitMix64 generator's output for this step."""
    code = (uint64(number) + uint64(1)) * uint64(0x9E3779B97F4A7C15)
    code = (code ^ (code >> uint64(30))) * uint64(0xBF58476D1CE4E5B9)
    code = (code ^ (code >> uint64(27))) * uint64(0x94D049BB133111EB)
    return code ^ (code >> uint64(31))


@inlined
def _membership(edge: Any, node: Any) -> np.uint64:
    """The key of "this node is in this edge"."""
    return _scrambled(((edge + 1) << 32) + node)


# A hash set of keys, in rows. A key's low bits choose its row, and its high bits are the mark that
# is stored. A row holds its count and then its marks. The whole row is compared at once, which
# spares the branches of linear probing and takes half its memory.


def _empty_set(n_keys: int) -> np.ndarray:
    """With ten keys to a row on average, one row in ten million fills up."""
    n_rows = n_keys // 10 + 1
    room = np.zeros((n_rows + 1) * _ROW, np.uint32)
    start = -room.ctypes.data // room.itemsize % _ROW  # so that each row begins a cache line
    return room[start : start + n_rows * _ROW].reshape(n_rows, _ROW)


@inlined
def _row(table: np.ndarray, key: np.uint64) -> np.uint64:
    return (key & uint64(0xFFFFFFFF)) * uint64(len(table)) >> uint64(32)


@inlined
def _mark(key: np.uint64) -> np.uint32:
    return uint32(key >> uint64(32) | uint64(_ROW))  # above any count


@inlined
def _place(table: np.ndarray, key: np.uint64) -> np.uint32:
    """Where the key is in its row, or 0."""
    row, mark, place = _row(table, key), _mark(key), uint32(0)
    for at in range(table.shape[1]):  # with no early exit, so that the compiler can vectorise it
        place = uint32(place | (uint32(at) if table[row, uint64(at)] == mark else uint32(0)))
    return place


@inlined
def _is_refused(table: np.ndarray, key: np.uint64) -> Any:
    """Whether the key is there already, or its row is full."""
    return (_place(table, key) > 0) | (table[_row(table, key), 0] == _ROW - 1)


@inlined
def _add(table: np.ndarray, key: np.uint64) -> None:
    row = _row(table, key)
    if table[row, 0] < _ROW - 1:
        table[row, 0] += 1
        table[row, table[row, 0]] = _mark(key)


@inlined
def _exchange(table: np.ndarray, old: np.uint64, new: np.uint64) -> None:
    """Take one key out and put another in. The last of its row closes the gap."""
    row, place = _row(table, old), _place(table, old)
    if place > 0:
        last = table[row, 0]
        table[row, place] = table[row, last]
        table[row, last] = 0
        table[row, 0] -= 1
    _add(table, new)


@inlined
def _fetch(table: np.ndarray, key: np.uint64) -> None:
    for half in (0, _ROW // 2):
        prefetch(table, _row(table, key) * uint64(_ROW) + uint64(half))


@inlined
def _is_large(offsets: np.ndarray, edge: Any) -> Any:
    return offsets[edge + 1] - offsets[edge] > _SEARCHED


@compiled
def _fill(offsets: np.ndarray, members: np.ndarray, keys: np.ndarray, table: np.ndarray) -> None:
    """Give each edge its key, which is the XOR of its members' codes, so that a move changes it in
    constant time. `table` gets those keys, and one for each membership of a large edge.
    """
    for edge in range(len(keys)):
        for at in range(offsets[edge], offsets[edge + 1]):
            keys[edge] ^= _scrambled(np.int64(members[at]))
            if _is_large(offsets, edge):
                _add(table, _membership(edge, np.int64(members[at])))
    for edge in range(len(keys)):
        _add(table, keys[edge])


@compiled
def _walk(
    offsets: np.ndarray,
    members: np.ndarray,
    edge_of: np.ndarray,
    keys: np.ndarray,
    table: np.ndarray,
    degree: np.ndarray,
    slot: int,
    stride: int,
    partners: np.ndarray,
) -> None:
    """Each step swaps the members of the next slot and of its partner.

    A negative partner is ~node: that node then replaces the slot's member.
    """
    edge: Any
    n_slots = len(members)
    slot -= stride
    for step in range(len(partners)):
        slot += stride
        if not 0 <= slot < n_slots:  # wrap round
            slot -= stride * n_slots
        # A step reads a slot, then that slot's edge, and then that edge's place in the table. Each
        # of these is prefetched some steps before the next needs it.
        soon = slot + _AHEAD * stride
        if step + 3 * _AHEAD < len(partners) and 0 <= soon < n_slots:
            far = max(partners[step + 3 * _AHEAD], 0)
            near = max(partners[step + 2 * _AHEAD], 0)
            next_up = max(partners[step + _AHEAD], 0)
            prefetch(members, far)
            prefetch(edge_of, far)
            prefetch(offsets, np.int64(edge_of[near]))
            prefetch(keys, np.int64(edge_of[near]))
            change = _scrambled(np.int64(members[soon])) ^ _scrambled(np.int64(members[next_up]))
            for at in (soon, next_up):
                key, edge = keys[edge_of[at]], np.int64(edge_of[at])
                _fetch(table, key)
                _fetch(table, key ^ change)
                if _is_large(offsets, edge):
                    _fetch(table, _membership(edge, np.int64(members[soon])))
                    _fetch(table, _membership(edge, np.int64(members[next_up])))

        partner = partners[step]
        is_swap = partner >= 0
        node = np.int64(members[slot])
        other = np.int64(members[partner] if is_swap else ~partner)
        change = _scrambled(node) ^ _scrambled(other)
        # Side 0 is the slot's edge, which gains `other`. In a swap, side 1 is the partner's edge.
        n_sides = 2 if is_swap else 1
        refused = not is_swap and degree[node] == 1  # the node would be left in no edge
        for side in range(n_sides):
            edge = np.int64(edge_of[partner if side else slot])
            new = node if side else other
            if _is_large(offsets, edge):
                refused |= _is_refused(table, _membership(edge, new))
            else:
                for at in range(offsets[edge], offsets[edge + 1]):
                    refused |= members[uint64(at)] == new
            refused |= _is_refused(table, keys[edge] ^ change)
        if refused:
            continue
        for side in range(n_sides):
            at, new = (partner, node) if side else (slot, other)
            edge = np.int64(edge_of[at])
            if _is_large(offsets, edge):
                _exchange(table, _membership(edge, np.int64(members[at])), _membership(edge, new))
            _exchange(table, keys[edge], keys[edge] ^ change)
            keys[edge] ^= change
            members[at] = new
        if not is_swap:
            degree[node] -= 1
            degree[other] += 1

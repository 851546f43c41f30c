"""Null models: Markov chains that are uniform over the hypergraphs with some features fixed.

Both chains move members between the slots of fixed edges, so sizes stay. Every move is proposed
as often as its reverse, and a refused move counts as a step, which makes their limits uniform. A
move is refused if it would put a node twice in an edge, or make two edges equal: the data are
tested without their repeats, so the shuffles may have none either.
"""

from collections.abc import Callable

import numpy as np
from numpy import uint64

from .._support.runtime import compiled, inlined
from ..incidence import Incidence, assemble, degrees, edge_arrays, edge_sizes

# A sweep proposes a swap for each slot, and so moves each member about twice. Tiny hypergraphs
# refuse most moves, so they get a fixed number of steps.
_SWEEPS, _LEAST_STEPS, _STEPS_A_CALL = 3, 2_000, 1 << 18
_SEARCHED = 32  # the members of a larger edge are looked up in the table, and not one by one


def shuffled(
    edges: Incidence,
    null: str,
    rng: np.random.Generator,
    checkpoint: Callable[[], None] = lambda: None,
    backwards: bool = False,
) -> Incidence:
    """Run a chain from these distinct edges. `checkpoint` is called often, and may raise.

    ``"degree"`` swaps members, which keeps every degree. ``"size"`` also replaces members, and
    keeps only that each node that is in an edge stays in one. A sweep takes the slots in order, so
    the chain reversed in time is the one that takes them `backwards`. The members of an edge are
    left in no order.
    """
    offsets, sizes, degree = edge_arrays(edges).offsets, edge_sizes(edges), degrees(edges)
    members = edge_arrays(edges).members.copy()
    edge_of = np.repeat(np.arange(len(sizes), dtype=np.int32), sizes)
    n_keys = len(sizes) + int(sizes[sizes > _SEARCHED].sum())
    keys, table = np.zeros(len(sizes), np.uint64), np.zeros(2 << n_keys.bit_length(), np.uint64)
    _fill(offsets, members, keys, table)
    present, n = np.flatnonzero(degree).astype(np.int32), len(members)
    steps = max(_SWEEPS * n, _LEAST_STEPS) * (2 if null == "size" else 1)
    for done in range(0, steps, _STEPS_A_CALL):
        checkpoint()
        count = min(_STEPS_A_CALL, steps - done)
        slots = np.arange(done, done + count)
        slots = (steps - 1 - slots if backwards else slots) % n
        partners = rng.integers(n, size=count)
        if null == "size":
            replace = rng.random(count) < 0.5
            partners[replace] = ~rng.choice(present, np.count_nonzero(replace))
        _walk(offsets, members, edge_of, keys, table, degree, slots, partners)
    return assemble(edges.nodes, edges.edges, edges.weights, offsets, members)


@inlined
def _scrambled(number: int) -> np.uint64:
    code = (uint64(number) + uint64(1)) * uint64(0x9E3779B97F4A7C15)
    code = (code ^ (code >> uint64(30))) * uint64(0xBF58476D1CE4E5B9)
    code = (code ^ (code >> uint64(27))) * uint64(0x94D049BB133111EB)
    return code ^ (code >> uint64(31))


@inlined
def _membership(edge: int, node: int) -> np.uint64:
    return _scrambled(((edge + 1) << 32) + node)


@compiled
def _find(table: np.ndarray, key: np.uint64) -> np.uint64:
    """Where a key is in a hash set, or else the empty place where it would go."""
    mask = uint64(len(table) - 1)
    at = key & mask
    while table[at] != 0 and table[at] != key:
        at = (at + uint64(1)) & mask
    return at


@compiled
def _exchange(table: np.ndarray, old: np.uint64, new: np.uint64) -> None:
    """Take one key out and put another in. Later keys close the gap, so no search stops short."""
    mask = uint64(len(table) - 1)
    gap = _find(table, old)
    at = (gap + uint64(1)) & mask
    while table[at] != 0:
        if (at - table[at]) & mask >= (at - gap) & mask:
            table[gap], gap = table[at], at
        at = (at + uint64(1)) & mask
    table[gap] = 0
    table[_find(table, new)] = new


@compiled
def _fill(offsets: np.ndarray, members: np.ndarray, keys: np.ndarray, table: np.ndarray) -> None:
    """An edge's key is the XOR of its members' codes, so a move changes it in constant time."""
    for edge in range(len(keys)):
        for slot in range(offsets[edge], offsets[edge + 1]):
            keys[edge] ^= _scrambled(members[slot])
            if offsets[edge + 1] - offsets[edge] > _SEARCHED:
                key = _membership(edge, members[slot])
                table[_find(table, key)] = key
    for key in keys:
        table[_find(table, key)] = key


@compiled
def _walk(
    offsets: np.ndarray,
    members: np.ndarray,
    edge_of: np.ndarray,
    keys: np.ndarray,
    table: np.ndarray,
    degree: np.ndarray,
    slots: np.ndarray,
    partners: np.ndarray,
) -> None:
    """Each step swaps a slot with its partner. A negative partner is ~node, a newcomer."""

    def refuses(edge: int, node: int, change: np.uint64) -> bool:
        start, stop, found = offsets[edge], offsets[edge + 1], False
        if stop - start > _SEARCHED:
            found = table[_find(table, _membership(edge, node))] != 0
        else:
            for slot in range(start, stop):
                found |= members[uint64(slot)] == node
        return found or table[_find(table, keys[edge] ^ change)] != 0

    def put(slot: int, edge: int, node: int, change: np.uint64) -> None:
        if offsets[edge + 1] - offsets[edge] > _SEARCHED:
            _exchange(table, _membership(edge, members[slot]), _membership(edge, node))
        _exchange(table, keys[edge], keys[edge] ^ change)
        keys[edge] ^= change
        members[slot] = node

    for step in range(len(slots)):
        slot, partner = slots[step], partners[step]
        edge, node = edge_of[slot], members[slot]
        other = members[partner] if partner >= 0 else ~partner
        change = _scrambled(node) ^ _scrambled(other)
        if refuses(edge, other, change):
            continue
        if partner >= 0:
            if not refuses(edge_of[partner], node, change):
                put(slot, edge, other, change)
                put(partner, edge_of[partner], node, change)
        elif degree[node] > 1:
            put(slot, edge, other, change)
            degree[node] -= 1
            degree[other] += 1

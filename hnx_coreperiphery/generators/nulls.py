"""Null models: Markov chains that are uniform over the hypergraphs with some features fixed.

Both chains move members between the slots of fixed edges, so sizes and weights stay. Every move
is proposed as often as its reverse, and a refused move counts as a step, which makes the chains
reversible and their limits uniform. A move that would put a node twice in an edge is refused.
"""

from collections.abc import Callable

import numpy as np
from numpy import uint64

from .._support.runtime import compiled, inlined
from ..incidence import Incidence, degrees, edge_arrays, edge_sizes, from_runs

# A sweep proposes as many swaps as there are slots. On real data the profile area settles within
# five sweeps. Tiny hypergraphs refuse most moves, so they get a fixed number of steps.
_SWEEPS, _LEAST_STEPS, _STEPS_A_CALL = 6, 2_000, 1 << 20
_BUCKETS = uint64(16)  # for each slot of an edge


def shuffled(
    incidence: Incidence,
    null: str,
    rng: np.random.Generator,
    checkpoint: Callable[[], None] = lambda: None,
) -> Incidence:
    """Run a chain from this hypergraph. `checkpoint` is called often, and may raise to stop it.

    ``"degree"`` swaps members, which keeps every degree. ``"size"`` also replaces members, and
    keeps only that each node that is in an edge stays in one.
    """
    sizes, members, degree = (
        edge_sizes(incidence),
        edge_arrays(incidence).members.copy(),
        degrees(incidence),
    )
    # The first slot and the size of each slot's edge, side by side to share a cache line.
    spans = np.repeat(np.column_stack([edge_arrays(incidence).offsets[:-1], sizes]), sizes, axis=0)
    spans = spans.astype(np.uint32 if len(members) < 2**32 else np.uint64)
    tallies = _tally(members, spans)
    present = np.flatnonzero(degree).astype(np.int32)
    steps = max(_SWEEPS * len(members), _LEAST_STEPS) * (2 if null == "size" else 1)
    for done in range(0, steps if len(members) else 0, _STEPS_A_CALL):
        checkpoint()
        count = min(_STEPS_A_CALL, steps - done)
        slots = rng.integers(len(members), size=count, dtype=spans.dtype)
        partners = rng.integers(len(members), size=count, dtype=spans.dtype)
        newcomers = np.full(count, -1, dtype=np.int32)
        if null == "size":
            replace = rng.random(count) < 0.5
            newcomers[replace] = rng.choice(present, np.count_nonzero(replace))
        _walk(members, spans, tallies, degree, slots, partners, newcomers)
    return from_runs(incidence.nodes, incidence.edges, incidence.weights, sizes, members)


@inlined
def _bucket(start: int, size: int, node: int) -> np.uint64:
    """Where an edge tallies a node. A tally of 0 shows, without a search, that it is absent."""
    scrambled = (uint64(node) * uint64(0x9E3779B97F4A7C15)) >> uint64(40)
    return uint64(start) * _BUCKETS + (scrambled * uint64(size) * _BUCKETS >> uint64(24))


@compiled
def _tally(members: np.ndarray, spans: np.ndarray) -> np.ndarray:
    tallies = np.zeros(int(_BUCKETS) * len(members), dtype=np.uint8)
    for slot in range(len(members)):
        tallies[_bucket(spans[slot, 0], spans[slot, 1], members[slot])] += 1
    return tallies


@compiled
def _walk(
    members: np.ndarray,
    spans: np.ndarray,
    tallies: np.ndarray,
    degree: np.ndarray,
    slots: np.ndarray,
    partners: np.ndarray,
    newcomers: np.ndarray,
) -> None:
    """Each step replaces a slot's node by a newcomer or, given none (-1), swaps two slots."""

    def holds(slot: int, node: int) -> bool:
        start, size = spans[slot, 0], spans[slot, 1]
        found = False
        if tallies[_bucket(start, size, node)]:
            for i in range(start, start + size):
                found |= members[uint64(i)] == node
        return found

    def put(slot: int, node: int) -> None:
        start, size = spans[slot, 0], spans[slot, 1]
        tallies[_bucket(start, size, members[slot])] -= 1
        tallies[_bucket(start, size, node)] += 1
        members[slot] = node

    for step in range(len(slots)):
        slot, partner, newcomer = slots[step], partners[step], newcomers[step]
        node = members[slot]
        if newcomer < 0:
            other = members[partner]
            if not holds(slot, other) and not holds(partner, node):
                put(slot, other)
                put(partner, node)
        elif degree[node] > 1 and not holds(slot, newcomer):
            put(slot, newcomer)
            degree[node] -= 1
            degree[newcomer] += 1

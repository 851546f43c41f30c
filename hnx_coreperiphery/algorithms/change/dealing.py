"""What chance alone would change between two windows: deal their edges between them at random.

If one process made both windows, every deal is as likely as the true one. Edges that two sliding
windows share stay in both.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...edgesets import edge_codes, part_of, same_edges
from ...incidence import Incidence, edge_arrays, edge_sizes
from ..cores.tiers import least_in_edges
from ..ranking import ranking, ranks

# From a hypergraph to its log scores, and a flag for each of its core nodes.
Cutter = Callable[[Incidence], tuple[np.ndarray, np.ndarray]]

_DEALS = 5  # that are scored and cut afresh, for the turnover
_LEAST_LED, _MOST_LEADERS = 4, 200
_ENOUGH_HITS, _FIRST_DRAWS, _MOST_AT_ONCE = 20, 64, 4096


class Events(NamedTuple):
    """In time order. Repeats of an edge at one time may be copies of one row, so they are one."""

    incidence: Incidence
    edge: np.ndarray
    weight: np.ndarray
    time: pd.Index

    def part(self, chosen: np.ndarray) -> Incidence:
        edges, which = np.unique(self.edge[chosen], return_inverse=True)
        return part_of(self.incidence, edges, np.bincount(which, self.weight[chosen]))


def events_of(
    incidence: Incidence, edge: np.ndarray, weight: np.ndarray, times: pd.Index
) -> Events:
    """`edge`, `weight` and `times` have an entry for each occurrence, in time order."""
    keep = (weight > 0) & (edge_sizes(incidence)[edge] > 0)
    edge, weight, times = (
        same_edges(incidence)[edge[keep]],
        weight[keep],
        times[keep],
    )
    # By the members' hash, so that the order of the input plays no part.
    place = ranks(np.argsort(edge_codes(incidence)))[edge]
    key = pd.factorize(times)[0] * len(incidence.edges) + place
    _, first, which = np.unique(key, return_index=True, return_inverse=True)
    return Events(incidence, edge[first], np.bincount(which, weight), times[first])


def against_chance(
    events: Events, before: range, now: range, cut: Cutter, n_draws: int, rng: np.random.Generator
) -> tuple[float, float]:
    """The mean turnover of deals, and the p-value. The windows are given as runs of events."""
    early = np.arange(before.start, min(now.start, before.stop))
    late = np.arange(max(before.stop, now.start), now.stop)
    shared, dealt = np.arange(now.start, before.stop), np.append(early, late)

    def core_of(hand: np.ndarray) -> set[object]:
        part = events.part(np.append(hand, shared))
        return set(part.nodes[cut(part)[1]].tolist())

    turnovers = []
    for _ in range(_DEALS):
        first, second = map(core_of, np.split(rng.permutation(dealt), [len(early)]))
        turnovers.append(len(first ^ second) / max(len(first | second), 1))
    if not len(early) or not len(late):
        return float(np.mean(turnovers)), 1.0
    leader = _leaders(events, dealt, shared, cut)
    return float(np.mean(turnovers)), _p_value(
        leader, events.weight[dealt], len(early), n_draws, rng
    )


def _leaders(events: Events, dealt: np.ndarray, shared: np.ndarray, cut: Cutter) -> np.ndarray:
    """For each dealt event, a number from 1 for the core node that leads it, or else 0.

    The core is that of both windows together, so no deal changes it.
    """
    both = events.part(pooled := np.append(dealt, shared))
    z, core = cut(both)
    rank = np.where(core | ~core.any(), ranks(ranking(z)), len(z))
    which = np.unique(events.edge[pooled], return_inverse=True)[1][: len(dealt)]
    best = least_in_edges(*edge_arrays(both), rank)[which]
    led = np.bincount(best, minlength=len(z) + 1)[:-1]
    chosen = ranking(led)[: min(np.count_nonzero(led >= _LEAST_LED), _MOST_LEADERS)]
    number = np.zeros(len(z) + 1, dtype=np.int64)
    number[chosen] = np.arange(1, len(chosen) + 1)
    return number[best]


def _p_value(
    leader: np.ndarray, weight: np.ndarray, n_early: int, n_draws: int, rng: np.random.Generator
) -> float:
    """How often a deal shifts the leaders' shares of the weight as much as time did.

    Only the number of events of each leader and weight matters, so a deal is one hypergeometric
    draw. Weights are rounded to half an octave, to keep those kinds few.
    """
    weight_class = np.minimum(np.round(2 * (np.log2(weight.max()) - np.log2(weight))), 127).astype(
        np.int64
    )
    kinds, kind, counts = np.unique(
        leader * 128 + weight_class, return_inverse=True, return_counts=True
    )
    weight_of_kind, starts = 2 ** (kinds % 128 / -2), np.unique(kinds // 128, return_index=True)[1]
    totals, squares = (np.add.reduceat(counts * weight_of_kind**power, starts) for power in (1, 2))

    def chi_square(early: np.ndarray) -> np.ndarray:
        early_totals = np.add.reduceat(early * weight_of_kind, starts, axis=-1)
        expected = early_totals.sum(axis=-1, keepdims=True) / totals.sum() * totals
        return ((early_totals - expected) ** 2 / squares).sum(axis=-1)

    observed = chi_square(np.bincount(kind[:n_early], minlength=len(kinds))) * (1 - 1e-9) - 1e-12
    # Besag and Clifford's sequential test: it stops once chance has done as much often enough.
    done = n_hits = 0
    while done < n_draws:
        size = min(max(done, _FIRST_DRAWS), _MOST_AT_ONCE, n_draws - done)
        hits = np.flatnonzero(
            chi_square(rng.multivariate_hypergeometric(counts, n_early, size)) >= observed
        )
        if n_hits + len(hits) >= _ENOUGH_HITS:
            return _ENOUGH_HITS / (done + int(hits[_ENOUGH_HITS - n_hits - 1]) + 1)
        done, n_hits = done + size, n_hits + len(hits)
    return (1 + n_hits) / (1 + n_draws)

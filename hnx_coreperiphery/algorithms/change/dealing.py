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
from ..cores.cuts import Cut
from ..cores.tiers import least_in_edges
from ..ranking import ranking, ranks
from ..scores import Solution

Cutter = Callable[[Incidence], tuple[Solution, Cut]]

_DEALS = 5  # for the turnover; each is scored and cut afresh, which is most of the test's time
_LEAST_LED = 4  # events; a node that leads fewer adds only noise to the chi-square
_MOST_LEADERS = 200  # bounds the cost of a draw
_WEIGHT_CLASSES = 128  # of half an octave each; anything lighter counts for nothing anyway
_ENOUGH_HITS = 20  # draws as extreme as the data; the p-value is then known to about a quarter
_FIRST_DRAWS, _MOST_AT_ONCE = 64, 4096  # batches double, so that a settled test wastes few draws


class Events(NamedTuple):
    """The occurrences of edges, in time order.

    Repeats of an edge at one time may be copies of one row, so they are one event.
    """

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
    edge = same_edges(incidence)[edge[keep]]
    weight = weight[keep]
    times = times[keep]
    # Events of one time go by a hash of their members, so that the input's order plays no part.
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
    shared = np.arange(now.start, before.stop)
    dealt = np.append(early, late)

    def core_of(hand: np.ndarray) -> set[object]:
        part = events.part(np.append(hand, shared))
        _, found = cut(part)
        return set(part.nodes[found.core].tolist())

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
    pooled = np.append(dealt, shared)
    both = events.part(pooled)
    solution, found = cut(both)
    z = solution.log_scores
    may_lead = found.core if found.size else np.ones(len(z), dtype=np.bool_)
    rank = np.where(may_lead, ranks(ranking(z)), len(z))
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
    half_octaves = np.round(2 * (np.log2(weight.max()) - np.log2(weight)))
    weight_class = np.minimum(half_octaves, _WEIGHT_CLASSES - 1).astype(np.int64)
    kinds, kind, counts = np.unique(
        leader * _WEIGHT_CLASSES + weight_class, return_inverse=True, return_counts=True
    )
    weight_of_kind = 2 ** (kinds % _WEIGHT_CLASSES / -2)
    starts = np.unique(kinds // _WEIGHT_CLASSES, return_index=True)[1]  # of each leader's kinds
    totals = np.add.reduceat(counts * weight_of_kind, starts)
    squares = np.add.reduceat(counts * weight_of_kind**2, starts)

    def chi_square(early: np.ndarray) -> np.ndarray:
        early_totals = np.add.reduceat(early * weight_of_kind, starts, axis=-1)
        expected = early_totals.sum(axis=-1, keepdims=True) / totals.sum() * totals
        return ((early_totals - expected) ** 2 / squares).sum(axis=-1)

    observed = chi_square(np.bincount(kind[:n_early], minlength=len(kinds)))
    observed = observed * (1 - 1e-9) - 1e-12  # a deal that differs only by rounding is as extreme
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

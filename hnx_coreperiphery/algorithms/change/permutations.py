"""A stratified permutation test of two sets of edges, which reassigns the edges to the two sides.

If one process made both, every permutation is as likely as the true one. Two rules keep what is no
change of the core from counting as one. The repeats of an edge on one side are one unit, because a
thread of replies is one event and not many. And the strata are the sizes of the edges, because
larger edges hold a top node more often. For sides of unequal effort, they also go by how busy an
edge's members are.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ..._support.runtime import sequential_p_value
from ...edgesets import distinct_edges, edge_codes, part_of_occurrences
from ...incidence import Incidence, bare, degrees, derive, edge_arrays, edge_sizes, with_cells
from ..cores.candidates import NO_PRECEDENT, Precedent
from ..cores.cuts import Cut
from ..cores.rules import cut_core
from ..cores.tiers import least_in_edges
from ..ranking import ranking, ranks
from ..scores import Scoring, Solution

# Scores and cuts a hypergraph.
Cutter = Callable[[Incidence, Precedent], tuple[Solution, Cut]]

LEAST_DRAWS = 999  # so that a p-value can reach 0.001
ABOUT_EQUAL = 0.8  # the smaller side's distinct edges, over the larger's
_BUSYNESS_STEP = 0.2  # in the mean log degree of an edge's members
_PERMUTATIONS = 5  # for the turnover; scoring and cutting them is most of the test's time
_LEAST_LED = 4  # units; a node that leads fewer adds only noise to the chi-square
_MOST_LEADERS = 200  # bounds the cost of a draw
_WEIGHT_CLASSES = 128  # of half an octave each; anything lighter counts for nothing anyway
_STRATA_IN_OCTAVE = 6  # sizes up to 10 have a stratum each, and larger ones share it within 12%
_ENOUGH_HITS = 20  # draws as extreme as the data; the p-value is then known to about a quarter
_UNITS_A_KIND = 16  # at which NumPy's two ways to draw take equally long
_FIRST_DRAWS, _MOST_AT_ONCE = 64, 4096  # batches double, so that a settled test wastes few draws


class Events(NamedTuple):
    """The occurrences of edges."""

    incidence: Incidence
    edge: np.ndarray
    weight: np.ndarray
    code: np.ndarray  # a hash of the members, so that the input's order plays no part
    stratum: np.ndarray  # the same for edges of about one size

    def part(self, chosen: np.ndarray) -> Incidence:
        return part_of_occurrences(self.incidence, self.edge[chosen], self.weight[chosen])


class Units(NamedTuple):
    """What is permuted. A unit is all the events of one side that have the same members."""

    permuted: np.ndarray  # the events
    shared: np.ndarray  # events that sliding windows have in common, which stay on both sides
    of_event: np.ndarray  # for each permuted event, its unit
    stratum: np.ndarray  # this and the rest have an entry for each unit
    weight: np.ndarray
    is_first: np.ndarray

    def one_event_each(self) -> np.ndarray:
        """For each unit, one of its events. All of those have the same members."""
        event = np.empty(len(self.weight), dtype=np.int64)
        event[self.of_event] = self.permuted
        return event


class Shift(NamedTuple):
    """How far the core nodes' shares of the edges that they lead differ between the sides."""

    times_chance: float  # the chi-square, divided by its mean in permutations
    p_value: float
    has_power: bool = True  # if not, a large p-value says nothing


NO_SHIFT = Shift(0.0, 1.0)
UNTESTED = Shift(0.0, 1.0, has_power=False)


def cutter(rule: str, scoring: Scoring, n_threads: int) -> Cutter:
    def solve_and_cut(part: Incidence, precedent: Precedent) -> tuple[Solution, Cut]:
        solution = scoring.solve(part, n_threads)
        edges = distinct_edges(part, 2)
        return solution, cut_core(edges, solution.log_scores, scoring.p, rule, None, precedent)

    return solve_and_cut


def events_of(incidence: Incidence, edge: np.ndarray, weight: np.ndarray) -> Events:
    """`edge` and `weight` have an entry for each occurrence."""
    sizes = np.maximum(edge_sizes(incidence)[edge], 1)
    stratum = np.round(_STRATA_IN_OCTAVE * np.log2(sizes)).astype(np.int64)
    return Events(incidence, edge, weight, edge_codes(with_cells(incidence, None))[edge], stratum)


def units_of(events: Events, first: range, second: range) -> Units:
    """The two sides are given as runs of events, which may overlap."""
    sizes = edge_sizes(events.incidence)

    def real(start: int, stop: int) -> np.ndarray:
        run = np.arange(start, stop)
        return run[(events.weight[run] > 0) & (sizes[events.edge[run]] > 0)]

    early = real(first.start, min(second.start, first.stop))
    late = real(max(first.stop, second.start), second.stop)
    early_codes, early_units = np.unique(events.code[early], return_inverse=True)
    late_codes, late_units = np.unique(events.code[late], return_inverse=True)
    permuted, of_event = (
        np.append(early, late),
        np.append(early_units, len(early_codes) + late_units),
    )
    stratum = np.zeros(len(early_codes) + len(late_codes), dtype=np.int64)
    stratum[of_event] = events.stratum[permuted]
    n_fewer, n_more = sorted([len(early_codes), len(late_codes)])
    if n_fewer < ABOUT_EQUAL * n_more and np.intersect1d(early_codes, late_codes).size:
        edge_of_unit = np.empty(len(stratum), dtype=np.int64)
        edge_of_unit[of_event] = events.edge[permuted]
        stratum = _also_by_busyness(stratum, derive(bare(events.incidence), edges=edge_of_unit))
    return Units(
        permuted,
        real(second.start, first.stop),
        of_event,
        stratum,
        weight=np.bincount(of_event, events.weight[permuted]),
        is_first=np.arange(len(stratum)) < len(early_codes),
    )


def _also_by_busyness(stratum: np.ndarray, units: Incidence) -> np.ndarray:
    """Split each stratum by the product of the members' degrees on both sides together.

    An edge counts once on a side, however often it recurs there. So the side that was watched for
    longer adds fewer edges among hubs than among other nodes, which would pass for a change.
    """
    offsets, members = edge_arrays(units)
    log_products = np.add.reduceat(np.log(degrees(units)[members]), offsets[:-1])
    busyness = np.floor(log_products / (_BUSYNESS_STEP * edge_sizes(units))).astype(np.int64)
    return stratum * (busyness.max() + 1) + busyness


def can_be_permuted(units: Units) -> bool:
    """Whether both sides have units of some one stratum."""
    return bool(np.isin(units.stratum[units.is_first], units.stratum[~units.is_first]).any())


def chance_turnover(
    events: Events, units: Units, cut: Cutter, precedent: Precedent, rng: np.random.Generator
) -> float:
    """The mean turnover between the cores of the two sides in a few permutations."""

    def core_of(is_chosen: np.ndarray) -> set[object]:
        part = events.part(np.append(units.permuted[is_chosen[units.of_event]], units.shared))
        return set(part.nodes[cut(part, precedent)[1].core].tolist())

    by_stratum = np.argsort(units.stratum, kind="stable")
    turnovers = []
    for _ in range(_PERMUTATIONS):
        is_first = np.empty_like(units.is_first)
        is_first[np.lexsort((rng.random(len(by_stratum)), units.stratum))] = units.is_first[
            by_stratum
        ]
        first, second = core_of(is_first), core_of(~is_first)
        turnovers.append(len(first ^ second) / max(len(first | second), 1))
    return float(np.mean(turnovers))


def leaders_of(events: Events, units: Units, cut: Cutter) -> np.ndarray:
    """For each unit, a number from 1 for the core node that leads it, or else 0.

    The core is that of both sides together, so no permutation changes it.
    """
    pooled = np.append(units.permuted, units.shared)
    both = events.part(pooled)
    solution, found = cut(both, NO_PRECEDENT)
    z = solution.log_scores
    may_lead = found.core if found.size else np.ones(len(z), dtype=np.bool_)
    rank = np.where(may_lead, ranks(ranking(z)), len(z))
    which = np.unique(events.edge[pooled], return_inverse=True)[1][: len(units.permuted)]
    best = np.zeros(len(units.stratum), dtype=np.int64)
    best[units.of_event] = least_in_edges(*edge_arrays(both), rank)[which]
    led = np.bincount(best, minlength=len(z) + 1)[:-1]
    chosen = ranking(led)[: min(np.count_nonzero(led >= _LEAST_LED), _MOST_LEADERS)]
    number = np.zeros(len(z) + 1, dtype=np.int64)
    number[chosen] = np.arange(1, len(chosen) + 1)
    return number[best]


class _Stratum(NamedTuple):
    """The units of one stratum, by kind: those of a kind have one leader and about one weight."""

    counts: np.ndarray
    in_first: np.ndarray  # how many of each kind the first side truly has
    weight: np.ndarray
    starts: np.ndarray  # of each leader's kinds
    leaders: np.ndarray

    def drawn(self, n_draws: int, rng: np.random.Generator) -> np.ndarray:
        """`in_first` in permutations. One method's time goes by units, the other's by kinds."""
        method: Any = "count" if self.counts.mean() < _UNITS_A_KIND else "marginals"
        return rng.multivariate_hypergeometric(self.counts, self.in_first.sum(), n_draws, method)

    def excess(self, in_first: np.ndarray) -> np.ndarray:
        """By leader, the first side's weight beyond its share. `in_first` has a row for a draw."""
        totals = np.add.reduceat(self.counts * self.weight, self.starts)
        held = np.add.reduceat(in_first * self.weight, self.starts, axis=-1)
        return np.asarray(held - held.sum(axis=-1, keepdims=True) / totals.sum() * totals)

    def variance(self) -> np.ndarray:
        """By leader, roughly that of the excess."""
        share = self.in_first.sum() / self.counts.sum()
        squares = np.add.reduceat(self.counts * self.weight**2, self.starts)
        return np.asarray(share * (1 - share) * squares)


def _strata(units: Units, leader: np.ndarray) -> list[_Stratum]:
    """Those that both sides have. Weights are rounded to half an octave, to keep the kinds few."""
    half_octaves = np.round(2 * (np.log2(units.weight.max()) - np.log2(units.weight)))
    weight_class = np.minimum(half_octaves, _WEIGHT_CLASSES - 1).astype(np.int64)
    key = leader * _WEIGHT_CLASSES + weight_class
    strata = []
    for stratum in np.intersect1d(units.stratum[units.is_first], units.stratum[~units.is_first]):
        in_stratum = units.stratum == stratum
        kinds, kind, counts = np.unique(key[in_stratum], return_inverse=True, return_counts=True)
        in_first = np.bincount(kind[units.is_first[in_stratum]], minlength=len(kinds))
        leaders, starts = np.unique(kinds // _WEIGHT_CLASSES, return_index=True)
        strata.append(
            _Stratum(counts, in_first, 2 ** (kinds % _WEIGHT_CLASSES / -2), starts, leaders)
        )
    return strata


def shift_of(units: Units, leader: np.ndarray, n_draws: int, rng: np.random.Generator) -> Shift:
    """Compare the shift of the leaders' shares of the weight with up to `n_draws` permutations.

    Only the number of units of each kind matters, so each stratum takes one hypergeometric draw.
    """
    strata = _strata(units, leader)
    variance = np.zeros(leader.max() + 1)
    for stratum in strata:
        variance[stratum.leaders] += stratum.variance()

    def chi_square(draws: list[np.ndarray]) -> np.ndarray:
        excess = np.zeros((len(draws[0]), len(variance)))
        for stratum, in_first in zip(strata, draws, strict=True):
            excess[:, stratum.leaders] += stratum.excess(in_first)
        return np.asarray((excess[:, variance > 0] ** 2 / variance[variance > 0]).sum(axis=1))

    observed = float(chi_square([stratum.in_first[np.newaxis] for stratum in strata])[0])
    if observed < 1e-12:
        return NO_SHIFT
    as_extreme = observed * (1 - 1e-9)  # a permutation that differs only by rounding counts
    # Besag and Clifford's sequential test: it stops once chance has done as much often enough.
    by_chance = np.empty(0)
    while len(by_chance) < n_draws and np.count_nonzero(by_chance >= as_extreme) < _ENOUGH_HITS:
        size = min(max(len(by_chance), _FIRST_DRAWS), _MOST_AT_ONCE, n_draws - len(by_chance))
        by_chance = np.append(by_chance, chi_square([own.drawn(size, rng) for own in strata]))
    hits = np.flatnonzero(by_chance >= as_extreme).tolist()
    p_value, _ = sequential_p_value(hits, len(by_chance), _ENOUGH_HITS)
    # The data are one of the possible permutations, and with them the mean is never 0.
    return Shift(observed / float(np.append(by_chance, observed).mean()), p_value)

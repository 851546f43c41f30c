"""What chance alone would change between two sets of edges: deal the edges between them at random.

If one process made both, every deal is as likely as the true one. Two rules keep what is no change
of the core from counting as one. The repeats of an edge on one side are dealt together, because a
thread of replies is one event and not many. And edges are dealt only among those of their own size,
because larger edges hold a top node more often.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..._support.sampling import sequential_p_value
from ...edgesets import distinct_edges, edge_codes, part_of_occurrences
from ...incidence import Incidence, edge_arrays, edge_sizes, with_cells
from ..cores.cuts import Cut
from ..cores.rules import cut_core
from ..cores.tiers import least_in_edges
from ..ranking import ranking, ranks
from ..scores import Solution, hypernsm

# Scores and cuts a hypergraph. The second argument is `cover_is_small`, as in `cut_core`.
Cutter = Callable[[Incidence, bool | None], tuple[Solution, Cut]]

LEAST_DRAWS = 999  # so that a p-value can reach 0.001
_DEALS = 5  # for the turnover; each is scored and cut afresh, which is most of the test's time
_LEAST_LED = 4  # cards; a node that leads fewer adds only noise to the chi-square
_MOST_LEADERS = 200  # bounds the cost of a draw
_WEIGHT_CLASSES = 128  # of half an octave each; anything lighter counts for nothing anyway
_SUITS_IN_OCTAVE = 6  # sizes up to 10 have a suit each, and larger ones share it within 12%
_ENOUGH_HITS = 20  # draws as extreme as the data; the p-value is then known to about a quarter
_FIRST_DRAWS, _MOST_AT_ONCE = 64, 4096  # batches double, so that a settled test wastes few draws


class Events(NamedTuple):
    """The occurrences of edges."""

    incidence: Incidence
    edge: np.ndarray
    weight: np.ndarray
    code: np.ndarray  # a hash of the members, so that the input's order plays no part in a deal
    suit: np.ndarray  # the same for edges of about one size

    def part(self, chosen: np.ndarray) -> Incidence:
        return part_of_occurrences(self.incidence, self.edge[chosen], self.weight[chosen])


class Cards(NamedTuple):
    """What is dealt. A card stands for all the events of one side that have the same members."""

    dealt: np.ndarray  # the events
    shared: np.ndarray  # events that sliding windows have in common, which stay on both sides
    of_event: np.ndarray  # for each dealt event, its card
    suit: np.ndarray  # this and the rest have an entry for each card
    weight: np.ndarray
    is_first: np.ndarray


class Shift(NamedTuple):
    """How far the core nodes' shares of the edges that they lead differ between the sides."""

    times_chance: float  # the chi-square, divided by its mean in deals
    p_value: float


NO_SHIFT = Shift(0.0, 1.0)


def cutter(rule: str, p: float, q: float, n_threads: int) -> Cutter:
    def solve_and_cut(part: Incidence, cover_is_small: bool | None) -> tuple[Solution, Cut]:
        solution = hypernsm(part, p=p, q=q, n_threads=n_threads)
        edges = distinct_edges(part, 2)
        return solution, cut_core(edges, solution.log_scores, rule, None, cover_is_small)

    return solve_and_cut


def events_of(incidence: Incidence, edge: np.ndarray, weight: np.ndarray) -> Events:
    """`edge` and `weight` have an entry for each occurrence."""
    sizes = np.maximum(edge_sizes(incidence)[edge], 1)
    suit = np.round(_SUITS_IN_OCTAVE * np.log2(sizes)).astype(np.int64)
    return Events(incidence, edge, weight, edge_codes(with_cells(incidence, None))[edge], suit)


def cards_of(events: Events, first: range, second: range) -> Cards:
    """The two sides are given as runs of events, which may overlap."""
    sizes = edge_sizes(events.incidence)

    def real(start: int, stop: int) -> np.ndarray:
        run = np.arange(start, stop)
        return run[(events.weight[run] > 0) & (sizes[events.edge[run]] > 0)]

    early = real(first.start, min(second.start, first.stop))
    late = real(max(first.stop, second.start), second.stop)
    early_codes, early_cards = np.unique(events.code[early], return_inverse=True)
    late_codes, late_cards = np.unique(events.code[late], return_inverse=True)
    dealt, of_event = np.append(early, late), np.append(early_cards, len(early_codes) + late_cards)
    suit = np.zeros(len(early_codes) + len(late_codes), dtype=np.int64)
    suit[of_event] = events.suit[dealt]
    return Cards(
        dealt,
        real(second.start, first.stop),
        of_event,
        suit,
        weight=np.bincount(of_event, events.weight[dealt]),
        is_first=np.arange(len(suit)) < len(early_codes),
    )


def can_be_dealt(cards: Cards) -> bool:
    """Whether both sides have cards of some one suit."""
    return bool(np.isin(cards.suit[cards.is_first], cards.suit[~cards.is_first]).any())


def chance_turnover(
    events: Events, cards: Cards, cut: Cutter, cover_is_small: bool, rng: np.random.Generator
) -> float:
    """The mean turnover between the cores of the two sides in a few deals."""

    def core_of(hand: np.ndarray) -> set[object]:
        part = events.part(np.append(cards.dealt[hand[cards.of_event]], cards.shared))
        return set(part.nodes[cut(part, cover_is_small)[1].core].tolist())

    by_suit = np.argsort(cards.suit, kind="stable")
    turnovers = []
    for _ in range(_DEALS):
        is_first = np.empty_like(cards.is_first)
        is_first[np.lexsort((rng.random(len(by_suit)), cards.suit))] = cards.is_first[by_suit]
        first, second = core_of(is_first), core_of(~is_first)
        turnovers.append(len(first ^ second) / max(len(first | second), 1))
    return float(np.mean(turnovers))


def leaders_of(events: Events, cards: Cards, cut: Cutter) -> np.ndarray:
    """For each card, a number from 1 for the core node that leads it, or else 0.

    The core is that of both sides together, so no deal changes it.
    """
    pooled = np.append(cards.dealt, cards.shared)
    both = events.part(pooled)
    solution, found = cut(both, None)
    z = solution.log_scores
    may_lead = found.core if found.size else np.ones(len(z), dtype=np.bool_)
    rank = np.where(may_lead, ranks(ranking(z)), len(z))
    which = np.unique(events.edge[pooled], return_inverse=True)[1][: len(cards.dealt)]
    best = np.zeros(len(cards.suit), dtype=np.int64)
    best[cards.of_event] = least_in_edges(*edge_arrays(both), rank)[which]
    led = np.bincount(best, minlength=len(z) + 1)[:-1]
    chosen = ranking(led)[: min(np.count_nonzero(led >= _LEAST_LED), _MOST_LEADERS)]
    number = np.zeros(len(z) + 1, dtype=np.int64)
    number[chosen] = np.arange(1, len(chosen) + 1)
    return number[best]


class _Suit(NamedTuple):
    """The cards of one suit, by kind: those of a kind have one leader and about one weight."""

    counts: np.ndarray
    in_first: np.ndarray  # how many of each kind the first side truly has
    weight: np.ndarray
    starts: np.ndarray  # of each leader's kinds
    leaders: np.ndarray

    def excess(self, in_first: np.ndarray) -> np.ndarray:
        """By leader, the first side's weight beyond its share. `in_first` has a row for a deal."""
        totals = np.add.reduceat(self.counts * self.weight, self.starts)
        held = np.add.reduceat(in_first * self.weight, self.starts, axis=-1)
        return np.asarray(held - held.sum(axis=-1, keepdims=True) / totals.sum() * totals)

    def variance(self) -> np.ndarray:
        """By leader, roughly that of the excess."""
        share = self.in_first.sum() / self.counts.sum()
        squares = np.add.reduceat(self.counts * self.weight**2, self.starts)
        return np.asarray(share * (1 - share) * squares)


def _suits(cards: Cards, leader: np.ndarray) -> list[_Suit]:
    """Those that both sides have. Weights are rounded to half an octave, to keep the kinds few."""
    half_octaves = np.round(2 * (np.log2(cards.weight.max()) - np.log2(cards.weight)))
    weight_class = np.minimum(half_octaves, _WEIGHT_CLASSES - 1).astype(np.int64)
    key = leader * _WEIGHT_CLASSES + weight_class
    suits = []
    for suit in np.intersect1d(cards.suit[cards.is_first], cards.suit[~cards.is_first]):
        in_suit = cards.suit == suit
        kinds, kind, counts = np.unique(key[in_suit], return_inverse=True, return_counts=True)
        in_first = np.bincount(kind[cards.is_first[in_suit]], minlength=len(kinds))
        leaders, starts = np.unique(kinds // _WEIGHT_CLASSES, return_index=True)
        suits.append(_Suit(counts, in_first, 2 ** (kinds % _WEIGHT_CLASSES / -2), starts, leaders))
    return suits


def shift_of(cards: Cards, leader: np.ndarray, n_draws: int, rng: np.random.Generator) -> Shift:
    """Compare the shift of the leaders' shares of the weight with that in up to `n_draws` deals.

    Only the number of cards of each kind matters, so a deal is a hypergeometric draw in each suit.
    """
    suits = _suits(cards, leader)
    variance = np.zeros(leader.max() + 1)
    for suit in suits:
        variance[suit.leaders] += suit.variance()

    def chi_square(hands: list[np.ndarray]) -> np.ndarray:
        excess = np.zeros((len(hands[0]), len(variance)))
        for suit, in_first in zip(suits, hands, strict=True):
            excess[:, suit.leaders] += suit.excess(in_first)
        return np.asarray((excess[:, variance > 0] ** 2 / variance[variance > 0]).sum(axis=1))

    observed = float(chi_square([suit.in_first[np.newaxis] for suit in suits])[0])
    if observed < 1e-12:
        return NO_SHIFT
    as_extreme = observed * (1 - 1e-9)  # a deal that differs only by rounding counts
    # Besag and Clifford's sequential test: it stops once chance has done as much often enough.
    dealt = np.empty(0)
    while len(dealt) < n_draws and np.count_nonzero(dealt >= as_extreme) < _ENOUGH_HITS:
        size = min(max(len(dealt), _FIRST_DRAWS), _MOST_AT_ONCE, n_draws - len(dealt))
        hands = [
            rng.multivariate_hypergeometric(suit.counts, suit.in_first.sum(), size)
            for suit in suits
        ]
        dealt = np.append(dealt, chi_square(hands))
    hits = np.flatnonzero(dealt >= as_extreme).tolist()
    p_value, _ = sequential_p_value(hits, len(dealt), _ENOUGH_HITS)
    # The true deal is one of the possible deals, and with it their mean is never 0.
    return Shift(observed / float(np.append(dealt, observed).mean()), p_value)

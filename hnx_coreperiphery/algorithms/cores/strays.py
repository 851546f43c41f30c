"""The cover of all the edges but a few stray ones.

Each stray edge forces one more node into a strict cover. Such a node is the only member of the
cover in an edge or two, and a true core node often in hundreds. So the nodes that the fewest edges
need are dropped first, and each shorter cover is compared with equally busy nodes.
"""

from typing import NamedTuple

import numpy as np
from scipy import special

from .boundary import stabilised, valley_margin
from .covers import edges_alone, hits
from .cuts import Cut, misses_if_as_busy, with_top_node
from .tiers import LEAST_MISSES, WIDE_MARGIN, Ranked, log_binomial, rank_again

_MOST_STRAYS = 0.3  # of the edges; more are no exceptions to a cover, but a periphery of their own
_MOST_OF_CHANCE = 0.5  # it may miss this share of the edges that equally busy nodes would miss
_CLEARER = 1.25  # times the longer cover's log likelihood ratio, which dropping any node may raise
_GRID = 200  # sizes of the top, on a log scale
# A gap: five or more nodes that at most five edges need, and then one that four times as many need,
# and at least eight. In large data a node is in more strays, so the five grow with the edges.
_FEWEST_STRAYS, _FEW_NEEDS, _GAP, _LEAST_NEED = 5, 5, 4, 8
_EDGES_A_NEED = 1000
_SPIKE = 5  # real covers without strays reach about four


class _Tops(NamedTuple):
    """The top k of a ranking against equally busy nodes, with an entry for each k."""

    k: np.ndarray
    missed: np.ndarray  # edges
    misses_few: np.ndarray  # whether those are few enough to be strays
    by_chance: np.ndarray  # the edges that equally busy nodes would miss
    log_ratio: np.ndarray
    evidence: np.ndarray


def without_strays(cover: Cut, ranked: Ranked) -> Cut:
    """The strict `cover` less the nodes that only stray edges need, if the data show such edges."""
    # A first look along the scores spares data with mere hubs a new ranking.
    grid = np.unique(np.geomspace(1, len(ranked.ends), _GRID).astype(np.int64)) - 1
    first = _against_degrees(ranked, grid)
    if not (first.by_chance - first.missed >= LEAST_MISSES * first.k)[first.misses_few].any():
        return cover
    by_need, tiers = _by_need(cover, ranked)
    if len(tiers) < 2:
        return cover
    tops, n_edges = _against_degrees(by_need, tiers), len(ranked.leading)
    needs = by_need.z[cover.core].astype(np.int64)
    at = _where_strays_begin(tops, needs)
    if tops.k[at] == cover.size:
        return cover

    core = with_top_node(by_need.top(tops.k[at]), ranked)
    n_strays = int(np.count_nonzero(hits(ranked.edges, core) == 0))
    # Busy outsiders can fill the valley in the pulls, and still leave one in the needs.
    valley = valley_margin(stabilised(needs), tops.k[at])
    share = n_strays / n_edges
    return Cut(core, "cover", evidence=tops.evidence[at], stray_share=share, valley=valley)


def with_stray_share(cover: Cut, ranked: Ranked, share: float) -> Cut:
    """The strict `cover`, cut back until the share of edges that it misses is nearest to this."""
    by_need, tiers = _by_need(cover, ranked)
    if len(tiers) < 2:
        return cover
    missed = 1 - by_need.touched[tiers] / len(ranked.leading)
    k = by_need.ends[np.abs(missed - share).argmin()]
    return Cut(with_top_node(by_need.top(k), ranked), "cover", stray_share=share)


def _by_need(cover: Cut, ranked: Ranked) -> tuple[Ranked, np.ndarray]:
    """The cover's nodes ranked by the edges that need them, and the tiers that they fill."""
    needs = edges_alone(ranked.edges, cover.core)
    by_need = rank_again(ranked, np.where(cover.core, needs, -1))
    return by_need, np.flatnonzero(by_need.ends <= cover.size)


def _against_degrees(ranked: Ranked, tiers: np.ndarray) -> _Tops:
    """For the top down to each of these tiers. The number of missed edges is taken as binomial."""
    k, n_edges = ranked.ends[tiers], len(ranked.leading)
    missed = n_edges - ranked.touched[tiers]
    by_chance = misses_if_as_busy(ranked, ranked.order, k)
    log_ratio = special.rel_entr(missed, by_chance)
    log_ratio += special.rel_entr(n_edges - missed, n_edges - by_chance)
    log_ratio[missed >= by_chance] = 0
    evidence = log_ratio - log_binomial(len(ranked.order), k)
    return _Tops(k, missed, missed <= _MOST_STRAYS * n_edges, by_chance, log_ratio, evidence)


def _where_strays_begin(tops: _Tops, needs: np.ndarray) -> int:
    """The position in `tops` of the cover to take, which is the last if nothing shows strays.

    A true core node may be needed by only one edge too, so better evidence alone is not enough.
    Strays show as a valley or a spike in the needs, or by blurring the cover's contrast.
    """
    strict = len(tops.k) - 1
    for at in (_at_a_valley(tops, needs), _at_a_gap(tops, needs)):
        if at < strict:
            return at
    is_plausible = tops.misses_few & (tops.missed <= _MOST_OF_CHANCE * tops.by_chance)
    is_plausible[strict] = True
    longest = int(np.flatnonzero(is_plausible & (tops.k >= _without_a_spike(needs)))[0])
    # Strays can draw in busy outsiders, without which the cover stands out more from its degrees.
    clearest = int(np.where(is_plausible, tops.log_ratio, -np.inf)[: longest + 1].argmax())
    is_clearer = tops.log_ratio[clearest] > _CLEARER * tops.log_ratio[longest]
    return clearest if is_clearer and tops.evidence[clearest] > WIDE_MARGIN else longest


def _at_a_valley(tops: _Tops, needs: np.ndarray) -> int:
    """The first valley from the cover with the best evidence on, or else the strict cover."""
    strict, spread = len(tops.k) - 1, stabilised(needs)
    best = int(np.where(tops.misses_few, tops.evidence, -np.inf).argmax())
    # If a yet shorter cover is better, the edges that miss the core are too many to be strays.
    if not tops.misses_few[best] or (best > 0 and tops.evidence[best - 1] > tops.evidence[best]):
        return strict
    valleys = (at for at in range(best, strict) if valley_margin(spread, tops.k[at]) > 0)
    return next(valleys, strict)


def _at_a_gap(tops: _Tops, needs: np.ndarray) -> int:
    """Where several nodes that few edges need end, if far more need the next. Or else the last.

    A small core of unequal nodes shows no valley, but covers without strays have no such gap.
    """
    rising = np.sort(needs)
    below, above = rising[:-1], rising[1:]
    are_few = below <= max(_FEW_NEEDS, needs.sum() / _EDGES_A_NEED)
    is_gap = are_few & (above >= np.maximum(_GAP * below, _LEAST_NEED))
    is_gap[: _FEWEST_STRAYS - 1] = False
    is_at_gap = np.isin(tops.k, len(above) - np.flatnonzero(is_gap)) & tops.misses_few
    return int(is_at_gap.argmax()) if is_at_gap.any() else len(tops.k) - 1


def _without_a_spike(needs: np.ndarray) -> int:
    """The size of the cover, less the nodes that at most one edge needs if those are far too many.

    Such are the members of sparse strays. In an edge among new nodes they all tie, and so no one of
    them is needed. They are set against the nodes that one or two more edges need. A few that one
    edge needs may well be core, so it takes more of those.
    """
    tally = np.bincount(needs, minlength=4)
    for most in (0, 1):
        n_spike = int(tally[: most + 1].sum())
        if n_spike > _SPIKE * (most + tally[most + 1 : most + 3].sum()):
            return len(needs) - n_spike
    return len(needs)

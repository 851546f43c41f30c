"""The cover of all the edges but a few stray ones.

Each stray edge forces one more node into a strict cover. Such a node is the only member of the
cover in an edge or two, and a true core node often in hundreds. So the nodes that the fewest edges
need are dropped first, and each shorter cover is compared with equally busy nodes.
"""

from typing import NamedTuple

import numpy as np
from scipy import special

from ..._support.printing import counted, percent
from .boundary import ends_in_a_valley, stabilised
from .covers import edges_alone, hits
from .cuts import Cut, misses_if_as_busy, with_top_node
from .evidence import WIDE_MARGIN, log_binomial
from .tiers import Ranked, rank_again

_MOST_STRAYS = 0.3  # of the edges
_MOST_OF_CHANCE = 0.5  # it may miss this share of the edges that equally busy nodes would miss
_CLEARER = 1.25  # times the log likelihood ratio of the longer cover
_MOST_OF_THE_GAIN = 0.85  # without a valley, the last of the gain costs true core nodes
_GRID = 200  # sizes of the top, on a log scale
_FEW_EDGES = 3
_MANY_TIES = 2  # times the nodes that a few edges need; real covers have under one


class _Tops(NamedTuple):
    """The top k of a ranking against equally busy nodes, with an entry for each k."""

    k: np.ndarray
    missed: np.ndarray  # edges
    by_chance: np.ndarray  # the edges that equally busy nodes would miss
    log_ratio: np.ndarray
    evidence: np.ndarray


def without_strays(cover: Cut, ranked: Ranked) -> Cut | None:
    """The strict `cover` less the nodes that only stray edges need, if the data show such edges."""
    # A first look along the scores spares data with mere hubs a new ranking.
    grid = np.unique(np.geomspace(1, len(ranked.ends), _GRID).astype(np.int64)) - 1
    if _against_degrees(ranked, grid).evidence.max() <= 0:
        return None
    needs = edges_alone(ranked.edges, cover.core)
    by_need = rank_again(ranked, np.where(cover.core, needs, -1))
    tiers = np.flatnonzero(by_need.ends <= cover.size)  # the last completes the strict cover
    if len(tiers) < 2:
        return None
    tops, n_edges = _against_degrees(by_need, tiers), len(ranked.leading)
    at = _where_strays_begin(tops, needs[cover.core], n_edges)
    if tops.k[at] == cover.size:
        return None

    core = with_top_node(by_need.top(tops.k[at]), ranked)
    n_strays = int(np.count_nonzero(hits(ranked.edges, core) == 0))
    reason = (
        "these are the nodes that the edges need most, and other nodes as busy would miss "
        f"{percent(tops.by_chance[at] / n_edges)} of those edges. It takes "
        f"{counted(n_strays, 'edge')} as stray; a strict cover would take {cover.size:,} nodes"
    )
    return Cut(core, "cover", reason, evidence=tops.evidence[at], n_strays=n_strays)


def _against_degrees(ranked: Ranked, tiers: np.ndarray) -> _Tops:
    """For the top down to each of these tiers. The number of missed edges is taken as binomial."""
    k, n_edges = ranked.ends[tiers], len(ranked.leading)
    missed = n_edges - ranked.touched[tiers]
    by_chance = misses_if_as_busy(ranked, ranked.order, k)
    log_ratio = special.rel_entr(missed, by_chance)
    log_ratio += special.rel_entr(n_edges - missed, n_edges - by_chance)
    log_ratio[missed >= by_chance] = 0
    return _Tops(k, missed, by_chance, log_ratio, log_ratio - log_binomial(len(ranked.order), k))


def _where_strays_begin(tops: _Tops, needs: np.ndarray, n_edges: int) -> int:
    """The position in `tops` of the cover to take, which is the last if nothing shows strays.

    A true core node may be needed by only one edge too, so better evidence alone is not enough.
    """
    longest = len(tops.k) - 1
    is_plausible = (
        (tops.missed <= _MOST_STRAYS * n_edges)
        & (tops.missed <= _MOST_OF_CHANCE * tops.by_chance)
        & (tops.evidence > max(WIDE_MARGIN, tops.evidence[longest]))
    )
    if not is_plausible.any():
        return longest
    best = int(np.where(is_plausible, tops.evidence, -np.inf).argmax())
    if ends_in_a_valley(stabilised(needs), tops.k[best]):
        return best
    # The members of an edge among new nodes all tie, so that no one of them is needed.
    n_tied = np.count_nonzero(needs == 0)
    n_barely_needed = np.count_nonzero(needs <= _FEW_EDGES) - n_tied
    if n_tied > _MANY_TIES * n_barely_needed and is_plausible[longest - 1]:
        longest -= 1
    # Other strays draw in busy outsiders, without which the cover stands out more from its degrees.
    if tops.log_ratio[best] <= _CLEARER * tops.log_ratio[longest]:
        return longest
    gain = tops.evidence - tops.evidence[longest]
    return int(np.flatnonzero(is_plausible & (gain >= _MOST_OF_THE_GAIN * gain[best]))[-1])

"""Each rule's cut of one hypergraph, and the choice among them that the rule "auto" makes."""

from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

import numpy as np
from scipy import special

from ..._support.runtime import at_once
from ..verdicts import ENOUGH_EDGES
from .boundary import NO_VALLEY, is_community, stabilised, valley_margin
from .cuts import Cut, Support, cover_cut, differ_much, layers_cut, likelihood_cut
from .heavy import most_evidence, weights_cut
from .shuffles import smallness
from .strays import with_stray_share, without_strays
from .tiers import ENOUGH_NODES, Ranked, among
from .two_blocks import NO_GAIN, blocks_cut, fit_blocks, valley_round

_SATURATED = 0.2  # of the edges; if random nodes miss fewer, to touch an edge says less and less
_FEW_ONE_OFFS = 0.15  # of the memberships; more of them are a periphery
# Powers of ten. The top of any core can show a valley by luck, so one that is to displace another
# cut must pass its test by this much more.
_CLEARLY = 3
_FEWEST = 3  # nodes of a cut that displaces others, or one bot would be the core


def hubs_cut(ranked: Ranked, blocks: Cut, p: float) -> Cut:
    """`blocks` is that rule's cut, once judged. A small example gets a best guess in any case."""
    if len(ranked.leading) < ENOUGH_EDGES:
        guess = fit_blocks(ranked, guess=True)
        size = float(guess.size if guess.fit.log_ratio >= NO_GAIN else 0)
        beats_chance = blocks.is_core
    else:
        top = likelihood_cut(ranked, few=True)
        # Each of the two may lack the evidence that the other has.
        blocks_agree = top.size > 0 and blocks.is_core and not blocks.is_community
        beats_chance = top.is_core or blocks_agree or blocks.stands()
        size = _conventional_size(ranked, top, blocks, p) if beats_chance else 0
    ends = ranked.ends[:-1]  # the sizes that split no tie, and leave a periphery
    if len(ranked.leading) >= ENOUGH_EDGES:  # without a boundary, most of the nodes are no core
        ends = ends[2 * ends < len(ranked.order)]
    if not size or len(ends) == 0:
        reason = "however many top nodes are taken, they stand out no more than chance explains"
        return Cut(ranked.top(0), "hubs", reason)
    k = ends[np.abs(ends - size).argmin()]
    return Cut(ranked.top(k), "hubs", beats_chance=beats_chance)


def _conventional_size(ranked: Ranked, top: Cut, blocks: Cut, p: float) -> float:
    """The median of three sizes. Each collapses or swells on some data, but seldom two at once."""
    if blocks.support > 0 and 2 * blocks.size <= len(ranked.order):
        return blocks.size  # each block has even degrees, so no other size has as good a claim
    by_blocks = blocks.size if blocks.beats_chance else 0
    # Any few nodes touch nearly all of some large edges, so there the blocks take over by degrees.
    missed = ranked.missed_at_random(min(by_blocks, len(ranked.order) - by_blocks))
    by_touching = np.interp(missed, [0, _SATURATED], [by_blocks, top.size])
    # The nodes' shares of the objective are their x^p.
    shares = special.softmax(p * ranked.z[ranked.order])
    effective_leaders = 1 / np.square(shares).sum()
    return float(np.median([by_blocks, by_touching, effective_leaders]))


class Precedent(NamedTuple):
    """What other data of the same process have shown of their cover, which is not asked again."""

    smallness: Support | None = None
    stray_share: float = 0


NO_PRECEDENT = Precedent()


class Cuts:
    """An attribute for each rule, under its name. Each is made when it is first asked for."""

    def __init__(self, ranked: Ranked, p: float, precedent: Precedent = NO_PRECEDENT) -> None:
        self.ranked, self.p, self.precedent = ranked, p, precedent
        self._verdicts: dict[tuple[bool, bytes], tuple[float, bool]] = {}

    @property
    def are_few_edges(self) -> bool:
        return len(self.ranked.leading) < ENOUGH_EDGES

    @cached_property
    def blocks(self) -> Cut:
        return self._judged(blocks_cut(self._regulars, self.likelihood))

    @cached_property
    def likelihood(self) -> Cut:
        return self._judged(likelihood_cut(self._regulars))

    @cached_property
    def hubs(self) -> Cut:
        return self._judged(hubs_cut(self._regulars, self.blocks, self.p))

    @cached_property
    def weights(self) -> Cut:
        return weights_cut(self.ranked)  # its valley is in the weights, whoever meets whom

    @cached_property
    def weights_say_more(self) -> bool:
        """Whether the weights give more evidence for a core than the memberships do."""
        to_beat = self.likelihood.evidence
        may_win = most_evidence(self.ranked.edges) > to_beat  # a bound, which spares the cut
        return may_win and self.weights.is_core and self.weights.evidence > to_beat

    @cached_property
    def layers(self) -> Cut:
        return self._judged(layers_cut(self.ranked))

    @cached_property
    def cover(self) -> Cut:
        cover = cover_cut(self.ranked)
        if self.precedent.stray_share:
            cover = with_stray_share(cover, self.ranked, self.precedent.stray_share)
        return self._of_cover(cover)

    @cached_property
    def cover_without_strays(self) -> Cut:
        return self._of_cover(without_strays(cover_cut(self.ranked), self.ranked))

    def _of_cover(self, cover: Cut) -> Cut:
        support = smallness(cover, self.ranked, self.precedent.smallness)
        return self._judged(cover._replace(support=support))

    def _judged(self, cut: Cut) -> Cut:
        """The one test of a boundary: a valley parts off the core, and the rest do not avoid it."""
        if not cut.is_core:
            return cut._replace(valley=NO_VALLEY, support=Support.NO)
        is_fit = cut.rule == "blocks"  # which has looked for that very valley
        key = is_fit, cut.core.tobytes()
        if key not in self._verdicts:  # rules often agree
            valley = cut.valley if is_fit else valley_round(cut.core, self._regulars)
            self._verdicts[key] = valley, is_community(cut.core, self._regulars)
        valley, keeps_to_itself = self._verdicts[key]
        if keeps_to_itself:
            return cut._replace(valley=NO_VALLEY, support=Support.NO, is_community=True)
        return cut._replace(valley=max(valley, cut.valley))  # a rule may have values of its own

    @cached_property
    def _regulars(self) -> Ranked:
        """The edges without one-off names, for the rules that compare with uniform members.

        Beside a few guests or misspellings, all the other nodes would look busier than chance.
        """
        ranked, recurs = self.ranked, self.ranked.degree > 1
        n_regulars = int(np.count_nonzero(recurs))
        n_one_offs = len(ranked.order) - n_regulars
        if (
            n_regulars >= ENOUGH_NODES
            and n_one_offs <= _FEW_ONE_OFFS * ranked.degree.sum()
            and valley_margin(stabilised(ranked.degree[ranked.order]), n_regulars) > 0
        ):
            return among(ranked, recurs, least_size=1)
        return ranked


def auto_cut(cuts: Cuts, n_threads: int = 1) -> Cut:
    """The chosen cut, which carries the other candidates, with any close rival first."""
    cover, hubs = at_once(n_threads, lambda: cuts.cover_without_strays, lambda: cuts.hubs)
    chosen = _choose(cuts, least_margin=0)
    # The choice is a close call if a stricter or a laxer reading of the tests would upset it.
    others = (_choose(cuts, least_margin) for least_margin in (1, -1))
    close = [other for other in others if differ_much(chosen.core, other.core)]
    if close and not _needs_no_boundary(chosen, cuts):
        chosen, close = hubs, [chosen, *close]
    rest = {cut.rule: cut for cut in (*close, hubs, cuts.likelihood, cuts.blocks, cover)}
    rest.pop(chosen.rule, None)
    return chosen._replace(is_close_call=bool(close), candidates=tuple(rest.values()))


def _needs_no_boundary(cut: Cut, cuts: Cuts) -> bool:
    """Whether it is a small cover, the weights' core, or a minority at the top of the ranking."""
    is_top = cut.rule == "likelihood" and 2 * cut.size < len(cuts.ranked.order)
    return is_top or cut.is_small_cover or cut.rule in ("weights", "hubs") or cuts.are_few_edges


def _choose(cuts: Cuts, least_margin: int) -> Cut:
    """The choice, if a test must be passed by this margin."""
    cover, blocks = cuts.cover_without_strays, cuts.blocks
    if cuts.weights_say_more:
        return cuts.weights
    bounded = [cut for cut in (cover, blocks, cuts.likelihood) if cut.size >= _FEWEST]
    if clear := [cut for cut in bounded if cut.valley > least_margin + _CLEARLY]:
        return _innermost(clear)
    if cover.support > least_margin >= blocks.support:  # it is small, and explains every edge
        return cover
    if faint := [cut for cut in bounded if cut.valley > least_margin]:
        return _innermost(faint)
    return blocks if cuts.are_few_edges and blocks.stands(least_margin) else cuts.hubs


def _innermost(cuts: list[Cut]) -> Cut:
    """Of those within a factor of two of the smallest, the one with the clearest valley."""
    smallest = min(cut.size for cut in cuts)
    return max((cut for cut in cuts if cut.size <= 2 * smallest), key=attrgetter("valley"))

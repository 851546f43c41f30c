"""Each rule's cut of one hypergraph, judged by the one test of a boundary."""

from functools import cached_property

import numpy as np

from ..._support.printing import counted
from .boundary import stabilised, valley_margin
from .communities import is_community
from .cuts import Cut, cover_cut, layers_cut, likelihood_cut
from .dense import dense_cut
from .evidence import ENOUGH_NODES
from .heavy import weights_cut
from .hubs import hubs_cut
from .inner_block import blocks_cut
from .shuffles import smallness
from .strays import with_stray_share, without_strays
from .tiers import Ranked, among
from .two_blocks import valley_round

_FEW_ONE_OFFS = 0.15  # of the memberships; more of them are a periphery


class Cuts:
    """An attribute for each rule, under its name. Each is made when it is first asked for.

    `cover_is_small` spares the shuffles, for data like those on which that has been settled.
    """

    def __init__(self, ranked: Ranked, p: float, cover_is_small: bool | None = None) -> None:
        self.ranked, self.p, self.cover_is_small = ranked, p, cover_is_small

    @cached_property
    def blocks(self) -> Cut:
        return self._of_regulars(blocks_cut(self._regulars, self.likelihood))

    @cached_property
    def likelihood(self) -> Cut:
        return self._of_regulars(likelihood_cut(self._regulars))

    @cached_property
    def hubs(self) -> Cut:
        cut = hubs_cut(self._regulars, self.blocks, self.p)
        if cut.size == self.likelihood.size and self.likelihood.is_core:  # the same top, judged
            cut = cut._replace(valley=self.likelihood.valley)
        return self._of_regulars(cut)

    @cached_property
    def weights(self) -> Cut:
        cut = weights_cut(self.ranked)  # its valley is in the weights, whoever meets whom
        return cut if cut.is_core else cut._replace(valley=-np.inf)

    @cached_property
    def dense(self) -> Cut:
        return _judged(dense_cut(self.ranked), self.ranked)

    @cached_property
    def layers(self) -> Cut:
        return _judged(layers_cut(self.ranked), self.ranked)

    @cached_property
    def cover(self) -> Cut:
        return self._of_cover(self.strict_cover)

    @cached_property
    def cover_without_strays(self) -> Cut:
        """That is the strict cover, unless a shorter one leaves only strays and may be small."""
        if shorter := without_strays(self.strict_cover, self.ranked):
            shorter = self._of_cover(shorter)
        return shorter if shorter and shorter.support > -1 else self.cover

    @cached_property
    def strict_cover(self) -> Cut:
        """Not yet judged, since that may take shuffles."""
        return cover_cut(self.ranked)

    def like(self, cut: Cut) -> Cut:
        """The cut of a resample, by the choices that were made for the data's own `cut`."""
        if not cut.stray_share:
            return self.strict_cover if cut.rule == "cover" else getattr(self, cut.rule)
        return with_stray_share(self.strict_cover, self.ranked, cut.stray_share)

    def _of_cover(self, cover: Cut) -> Cut:
        support = smallness(cover, self.ranked, self.cover_is_small)
        return _judged(cover._replace(support=support), self._regulars)

    def _of_regulars(self, cut: Cut) -> Cut:
        cut = _judged(cut, self._regulars)
        if n_left_out := len(self.ranked.order) - len(self._regulars.order):
            nodes = counted(n_left_out, "node")
            return cut.leaving_out(f"{nodes} that occur only once, far less often than the rest")
        return cut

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


def _judged(cut: Cut, ranked: Ranked) -> Cut:
    """The one test of a boundary: a valley parts the core from the rest, who do not avoid it."""
    if not cut.is_core:
        return cut._replace(valley=-np.inf, support=-np.inf)
    valley = valley_round(cut.core, ranked) if cut.valley is None else cut.valley
    may_pass = max(valley, cut.support) > -1 or cut.rule == "blocks"  # the hubs ask after those
    if may_pass and is_community(cut.core, ranked):
        return cut._replace(valley=-np.inf, support=-np.inf, is_community=True)
    return cut._replace(valley=valley)

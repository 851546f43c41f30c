"""Each rule's cut of one hypergraph, judged by the one test of a boundary."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..._support.printing import counted
from .boundary import stabilised, valley_margin
from .communities import is_community
from .cuts import Cut, cover_cut, layers_cut, likelihood_cut
from .dense import dense_cut
from .evidence import ENOUGH_EDGES, ENOUGH_NODES
from .heavy import most_evidence, weights_cut
from .hubs import hubs_cut
from .inner_block import blocks_cut
from .shuffles import smallness
from .strays import with_stray_share, without_strays
from .tiers import Ranked, among
from .two_blocks import valley_round

_FEW_ONE_OFFS = 0.15  # of the memberships; more of them are a periphery


class Settled(NamedTuple):
    """What other data of the same process have shown of their cover, which is not asked again."""

    smallness: float | None = None
    stray_share: float = 0


UNSETTLED = Settled()


class Cuts:
    """An attribute for each rule, under its name. Each is made when it is first asked for."""

    def __init__(self, ranked: Ranked, p: float, settled: Settled = UNSETTLED) -> None:
        self.ranked, self.p, self.settled = ranked, p, settled
        self._verdicts: dict[tuple[bool, bytes], tuple[float, bool]] = {}

    @property
    def are_few_edges(self) -> bool:
        return len(self.ranked.leading) < ENOUGH_EDGES

    @cached_property
    def blocks(self) -> Cut:
        return self._of_regulars(blocks_cut(self._regulars, self.likelihood))

    @cached_property
    def likelihood(self) -> Cut:
        return self._of_regulars(likelihood_cut(self._regulars))

    @cached_property
    def hubs(self) -> Cut:
        return self._of_regulars(hubs_cut(self._regulars, self.blocks, self.p))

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
    def dense(self) -> Cut:
        return self._judged(dense_cut(self.ranked))

    @cached_property
    def layers(self) -> Cut:
        return self._judged(layers_cut(self.ranked))

    @cached_property
    def cover(self) -> Cut:
        cover = cover_cut(self.ranked)
        if self.settled.stray_share:
            cover = with_stray_share(cover, self.ranked, self.settled.stray_share)
        return self._of_cover(cover)

    @cached_property
    def cover_without_strays(self) -> Cut:
        return self._of_cover(without_strays(cover_cut(self.ranked), self.ranked))

    def _of_cover(self, cover: Cut) -> Cut:
        support = smallness(cover, self.ranked, self.settled.smallness)
        return self._judged(cover._replace(support=support))

    def _of_regulars(self, cut: Cut) -> Cut:
        if n_left_out := len(self.ranked.order) - len(self._regulars.order):
            nodes = counted(n_left_out, "node")
            cut = cut.leaving_out(f"{nodes} that occur only once, far less often than the rest")
        return self._judged(cut)

    def _judged(self, cut: Cut) -> Cut:
        """The one test of a boundary: a valley parts off the core, and the rest do not avoid it."""
        if not cut.is_core:
            return cut._replace(valley=-np.inf, support=-np.inf)
        is_fit = cut.rule == "blocks"  # which has looked for that very valley
        key = is_fit, cut.core.tobytes()
        if key not in self._verdicts:  # rules often agree
            valley = cut.valley if is_fit else valley_round(cut.core, self._regulars)
            self._verdicts[key] = valley, is_community(cut.core, self._regulars)
        valley, keeps_to_itself = self._verdicts[key]
        if keeps_to_itself:
            return cut._replace(valley=-np.inf, support=-np.inf, is_community=True)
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

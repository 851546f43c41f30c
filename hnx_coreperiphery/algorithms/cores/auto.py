"""The rule "auto": a table of candidate cuts. The first whose evidence holds is taken."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from .cuts import FEW, Cut, cover_cut, likelihood_cut
from .dense import dense_cut, is_a_clique
from .evidence import ENOUGH_DEGREE, ENOUGH_NODES, look_uniform
from .heavy import weights_cut
from .tiers import Ranked

# A few hubs often stand above the largest gap, so there it is no evidence for a cut.
_ENOUGH_CORE = 10


class _Cuts:
    """Each is made when a candidate first asks for it."""

    def __init__(self, ranked: Ranked) -> None:
        self.ranked, self.n = ranked, len(ranked.order)

    @cached_property
    def top(self) -> Cut:
        return likelihood_cut(self.ranked)

    @cached_property
    def cover(self) -> Cut:
        return cover_cut(self.ranked)

    @cached_property
    def heavy(self) -> Cut:
        return weights_cut(self.ranked)


def _heavy_edges(cuts: _Cuts) -> Cut | None:
    """The weights say more for their cut than the memberships say for theirs."""
    return cuts.heavy if cuts.heavy.size and cuts.heavy.evidence > cuts.top.evidence else None


def _dense_core(cuts: _Cuts) -> Cut | None:
    """Nodes that meet each other beyond chance: in a uniform periphery, or as a clique in any."""
    cut = dense_cut(cuts.ranked)
    if not cut.size:
        return None
    return in_uniform_noise(cut, cuts.ranked) or (cut if is_a_clique(cut, cuts.ranked) else None)


def _core_in_noise(cuts: _Cuts) -> Cut | None:
    """A top that stands out from a uniform periphery. Or no core, if all of it is uniform."""
    return with_support(cuts.top, cuts.ranked) if 2 * cuts.top.size <= cuts.n else None


def _cover(cuts: _Cuts) -> Cut | None:
    """A cover that chance would be far from matching."""
    return cuts.cover if cuts.cover.is_core else None


def _small_example(cuts: _Cuts) -> Cut | None:
    """No evidence, as there can hardly be any among so few nodes. The cut says so."""
    if cuts.top.size or cuts.n >= ENOUGH_NODES:
        return None
    top = likelihood_cut(cuts.ranked, test_luck=False)
    return cuts.cover if 3 * cuts.cover.size <= cuts.n or not top.size else top


def _hubs(cuts: _Cuts) -> Cut:
    """A few top nodes that touch more edges than luck explains, or else no core."""
    return likelihood_cut(cuts.ranked, few=True) if cuts.top.size > FEW * cuts.n else cuts.top


_CANDIDATES: tuple[Callable[[_Cuts], Cut | None], ...] = (
    _heavy_edges,
    _dense_core,
    _core_in_noise,
    _cover,
    _small_example,
    _hubs,
)


def auto_cut(ranked: Ranked) -> Cut:
    cuts = _Cuts(ranked)
    return next(cut for candidate in _CANDIDATES if (cut := candidate(cuts)))


def with_support(cut: Cut, ranked: Ranked) -> Cut | None:
    """The likelihood cut, if the data support its model of a core in uniform noise."""
    gaps = -np.diff(ranked.z[ranked.order])
    if cut.size >= _ENOUGH_CORE and cut.size == gaps.argmax() + 1:
        return cut._replace(reason=f"{cut.reason}, and it ends at the largest gap in the scores")
    return in_uniform_noise(cut, ranked)


def in_uniform_noise(cut: Cut, ranked: Ranked) -> Cut | None:
    rest = ranked.degree[(ranked.degree > 0) & ~cut.core]
    telling = len(rest) >= ENOUGH_NODES and rest.mean() >= ENOUGH_DEGREE
    if not ((cut.size or telling) and look_uniform(rest)):
        return None
    others = "the other nodes" if cut.size else "all nodes"
    return cut._replace(reason=f"{cut.reason}, and {others} are about equally busy")

"""Rules that cut a core from a ranking.

Each takes the distinct edges of two or more nodes. An edge of one node is left out because it
would force its node into any cover.
"""

from typing import NamedTuple

import numpy as np
from scipy import special

from .._support.printing import percent
from .covers import Cover, minimal_cover
from .layering import best_layerings
from .ranked import Ranked

# A few hubs often stand above the largest gap, so there it is no evidence for a cut.
_ENOUGH_CORE = 10
# In a smaller or sparser hypergraph, even a true core may not beat chance.
_ENOUGH_NODES, _ENOUGH_DEGREE = 50, 3
_FEW = 0.1  # so small a share of the nodes is few, even if edges are so large that any would do


class Cut(NamedTuple):
    core: np.ndarray  # a flag for each node
    rule: str
    reason: str
    undecided: np.ndarray | None = None


def auto_cut(ranked: Ranked) -> Cut:
    """A top that stands out from noise; else a cover, if it is more than chance; else the top."""
    top = likelihood_cut(ranked)
    if 2 * top.core.sum() <= len(ranked.order) and (supported := with_support(top, ranked)):
        return supported
    cover = minimal_cover(ranked)
    if evidence := _evidence_for(cover, ranked):
        return _as_cut(cover, evidence)
    n = len(ranked.order)
    if not top.core.any() and n < _ENOUGH_NODES:
        top = likelihood_cut(ranked, test_luck=False)
        if 3 * cover.core.sum() <= n or not top.core.any():
            return _as_cut(cover)
        return top
    if top.core.sum() > _FEW * n:
        top = likelihood_cut(ranked, few=True)
    no_cover = f"a cover would take {cover.size:,.0f} nodes, too many to mean anything"
    return top._replace(reason=f"{top.reason}, and {no_cover}")


def cover_cut(ranked: Ranked) -> Cut:
    return _as_cut(minimal_cover(ranked))


def likelihood_cut(ranked: Ranked, few: bool = False, test_luck: bool = True) -> Cut:
    """The top k that the edges touch most often, against edges with uniform members.

    With `few`, k stops where as many random nodes would touch most edges anyway.
    """
    k, n, m = ranked.ends, len(ranked.order), len(ranked.leading)
    # The curve is smooth, so beyond a few thousand nodes it is interpolated.
    grid = np.unique(np.geomspace(1, n, 20_000).round())
    seen, chance = ranked.touched / m, 1 - np.interp(k, grid, ranked.expected_misses(grid)) / m
    divergence = special.rel_entr(seen, chance) + special.rel_entr(1 - seen, 1 - chance)
    log_ratio = np.where(seen > chance, m * divergence, 0)
    if few:
        log_ratio[(chance > 1 / 2) & (k > _FEW * n)] = 0
    best = int(log_ratio.argmax())
    # The top k were picked from all the k-sets, so they must beat the number of those.
    beats_luck = log_ratio[best] > _log_choose(n, k[best])
    degree = ranked.degree[ranked.degree > 0]
    has_hubs = degree.mean() >= _ENOUGH_DEGREE and not _look_uniform(degree)
    if log_ratio[best] <= 0 or (test_luck and not (beats_luck or has_hubs)):
        reason = "no top nodes touch more edges than the luckiest would"
        return Cut(ranked.top(0), "likelihood", reason)
    reason = f"as many nodes picked at random would touch {percent(chance[best])} of the edges"
    return Cut(ranked.top(k[best]), "likelihood", reason)


def layers_cut(ranked: Ranked) -> Cut:
    """The inner of the best two layers."""
    one, *two = best_layerings(ranked, 2)
    if not two:
        return Cut(ranked.top(0), "layers", "no top nodes lead more edges than chance gives")
    inner, outer = two[0].rates
    reason = (
        f"it leads {inner:.3g} times the edges that chance gives, and the rest {outer:.2g} times"
    )
    if two[0].length >= one.length:
        reason += ", but one layer describes the data as well"
    return Cut(ranked.top(two[0].ends[0]), "layers", reason)


def with_support(cut: Cut, ranked: Ranked) -> Cut | None:
    """The likelihood cut, if the data support its model of a core in uniform noise."""
    size, rest = np.count_nonzero(cut.core), ranked.degree[(ranked.degree > 0) & ~cut.core]
    gaps = -np.diff(ranked.z[ranked.order])
    if size >= _ENOUGH_CORE and size == gaps.argmax() + 1:
        return cut._replace(reason=f"{cut.reason}, and it ends at the largest gap in the scores")
    telling = len(rest) >= _ENOUGH_NODES and rest.mean() >= _ENOUGH_DEGREE
    if (size or telling) and _look_uniform(rest):
        return cut._replace(reason=f"{cut.reason}, and the periphery looks uniformly drawn")
    return None


def _as_cut(cover: Cover, evidence: str = "") -> Cut:
    reason = "these are the best nodes that the edges cannot do without"
    if not cover.core.any():
        reason = "tied nodes rival for every edge"
    return Cut(cover.core, "cover", f"{reason}{evidence}", cover.undecided)


def _evidence_for(cover: Cover, ranked: Ranked) -> str:
    """Enough nodes cover any edges. A cover says something only if chance would do far worse."""
    n, m = len(ranked.order), len(ranked.leading)
    missed = ranked.expected_misses(np.array([cover.size]))[0] / m
    if missed > 1 / 2:
        return f", and as many picked at random would miss {percent(missed)} of the edges"
    # With the degrees kept, the chance of missing no edge is about exp(-misses).
    share = ranked.degree[cover.core | cover.undecided].sum() / ranked.degree.sum()
    misses = (ranked.counts * (1 - share) ** ranked.sizes).sum()
    if misses > _log_choose(n, cover.size):
        return f", and others as busy would miss {percent(misses / m)} of the edges"
    return ""


def _log_choose(n: int, k: float) -> float:
    return float(-np.log(n + 1) - special.betaln(n - k + 1, k + 1))


def _look_uniform(degree: np.ndarray) -> bool:
    """Whether positive degrees vary no more than Poisson counts that are seen only above 0."""
    mean = degree.mean()
    if mean == 1:
        return True
    rate = mean + special.lambertw(-mean * np.exp(-mean)).real
    allowance = max(4 * np.sqrt(2 / len(degree)), 0.25)  # four standard errors, or a quarter
    return bool(degree.var() <= (1 + allowance) * mean * (1 + rate - mean))

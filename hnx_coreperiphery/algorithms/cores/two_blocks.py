"""The fit of two blocks: the core under which the model of `block_model` is the most probable."""

from operator import attrgetter
from typing import NamedTuple

import numpy as np

from ..verdicts import ENOUGH_EDGES
from .block_model import Fit, Sample, fit_rates, sample_of
from .boundary import NO_VALLEY, is_avoided, stabilised, valley_margin
from .covers import edges_alone, hits
from .cuts import Cut, Support, with_top_node
from .tiers import WIDE_MARGIN, Ranked, among, log_binomial, look_uniform, rank_again

_GRID = 12  # sizes of the core that are tried first, on a log scale
_GAPS = 3  # so many of the largest gaps in the ranking are tried too
_REGROUPINGS = 8  # at the most; each costs a ranking
_MOSTLY = 0.8  # of a core's nodes must lie above a valley, or else that bounds another set
NO_GAIN = 0.01  # in a log likelihood; the fit is no more exact
_LEAST_GAIN = 1e-4  # of the log likelihood ratio, for a regrouping to be worth its time
_FEWEST_INNER = 3  # nodes, or one merged name such as "unknown" would become the core
_LEAST_DISPERSION = 0.05  # for nodes that are in nearly every edge
_SPARSE = 2  # a mean degree; below it most nodes have one edge, and any law looks like Poisson's
_NEARLY_ALL = 0.85  # of the nodes; what so large a core leaves is the tail of any law


class Blocks(NamedTuple):
    core: np.ndarray  # a flag for each node
    size: int
    fit: Fit
    sample: Sample
    valley: float  # as `valley_margin` gives it

    @property
    def evidence(self) -> float:
        """The log likelihood ratio, less the penalty for selecting the core."""
        return self.fit.log_ratio - log_binomial(self.sample.n_nodes, self.size)

    @property
    def beats_chance(self) -> bool:
        return bool(self.evidence > WIDE_MARGIN)


class _Top(NamedTuple):
    core: np.ndarray
    fit: Fit
    merit: float  # what the search maximises


def fit_blocks(ranked: Ranked, guess: bool = False) -> Blocks:
    """Cut the ranking by score or by degree, and then regroup the nodes while that gains.

    A `guess` is the most likely core of at most half the nodes, with no penalty for selecting it.
    """
    sample = sample_of(ranked)
    starts = [ranked, rank_again(ranked, ranked.degree)]
    best = max((_best_top(start, sample, guess) for start in starts), key=attrgetter("merit"))
    pulls = _pulls(ranked, best.core, best.fit)
    for _ in range(_REGROUPINGS):
        again = _best_top(rank_again(ranked, pulls), sample, guess)
        if again.merit <= best.merit + max(NO_GAIN, _LEAST_GAIN * best.fit.log_ratio):
            break
        best, pulls = again, _pulls(ranked, again.core, again.fit)
    size = int(np.count_nonzero(best.core))
    valley = valley_margin(stabilised(pulls[ranked.order]), size)
    return Blocks(best.core, size, best.fit, sample, valley)


def valley_round(core: np.ndarray, ranked: Ranked) -> float:
    """How clearly a valley parts any given core from the other nodes, in what the model counts."""
    k = int(np.count_nonzero(core[ranked.order]))
    if not 0 < k < len(ranked.order):
        return NO_VALLEY
    touched = int(np.count_nonzero(hits(ranked.edges, core)))
    fit = fit_rates(sample_of(ranked), k, touched, ranked.degree[core].sum())
    pulls = _pulls(ranked, core, fit)[ranked.order]
    n_above = np.count_nonzero(pulls[core[ranked.order]] >= np.partition(pulls, -k)[-k])
    if n_above < _MOSTLY * k:  # any valley at k is then that of other nodes
        return NO_VALLEY
    return valley_margin(stabilised(pulls), k)


def _pulls(ranked: Ranked, core: np.ndarray, fit: Fit) -> np.ndarray:
    """What each node's edges add to the log likelihood if it is in the core, in units of an edge.

    An edge adds α if it has no other core member, and otherwise β.
    """
    alone = edges_alone(ranked.edges, core)
    unit = max(fit.alpha, fit.beta) or 1
    return (fit.alpha * alone + fit.beta * (ranked.degree - alone)) / unit


def _best_top(ranked: Ranked, sample: Sample, guess: bool) -> _Top:
    """The best top k. A grid of k is tried, and then bisected on both sides of the best."""
    n = sample.n_nodes
    ks = ranked.ends[ranked.ends <= (n / 2 if guess else n - 1)]
    if len(ks) == 0:
        return _Top(ranked.top(0), Fit(0, 0, 0), -np.inf)
    touched, memberships = ranked.touched, np.cumsum(ranked.degree[ranked.order])
    falling = ranked.z[ranked.order]
    gaps = (falling[ks - 1] - falling[ks]) * np.sqrt(np.minimum(ks, n - ks))
    largest_gaps = np.argpartition(-gaps, min(_GAPS, len(ks) - 1))[:_GAPS]
    grid = np.searchsorted(ks, np.geomspace(ks[0], ks[-1], _GRID).round())
    new = {*grid.tolist(), *largest_gaps.tolist()}  # positions in `ks`
    fits: dict[int, Fit] = {}
    merit: dict[int, float] = {}
    while new:
        for at in new:
            k = int(ks[at])
            fits[at] = fit_rates(sample, k, touched[at], memberships[k - 1])
            merit[at] = fits[at].log_ratio - (0 if guess else log_binomial(n, k))
        tried = sorted(fits)
        best = max(tried, key=merit.__getitem__)
        place = tried.index(best)
        new = {(best + other) // 2 for other in tried[max(place - 1, 0) : place + 2]} - set(tried)
    return _Top(ranked.top(ks[best]), fits[best], merit[best])


def blocks_cut(ranked: Ranked, likelihood: Cut) -> Cut:
    """The core of the best fit of two blocks, if that is more probable than one block.

    `likelihood` is that rule's cut, once judged.
    """
    first = fit_blocks(ranked)
    if first.evidence <= 0:
        return Cut(ranked.top(0), "blocks", "two blocks fit the edges no better than one")
    # If the likelihood cut has a boundary well inside, a further fit might only split that core.
    is_found = likelihood.distinct and 2 * likelihood.size < first.size
    blocks = first if is_found else _innermost(first, ranked)
    # The fit ignores weights, so the node that they put first is added. But not if they turn the
    # ranking round, as they do where each node's incidence weights add up to 1.
    core = with_top_node(blocks.core, ranked) if _ranks_high(blocks, ranked) else blocks.core
    return Cut(
        core,
        "blocks",
        beats_chance=first.beats_chance,
        evidence=first.evidence,
        valley=blocks.valley,
        support=Support.YES if _are_two_classes(blocks, ranked) else Support.NO,
    )


def _innermost(blocks: Blocks, ranked: Ranked) -> Blocks:
    """Fit again among the busier block's nodes, for as long as a clear valley parts those too.

    With three classes of nodes, a fit finds the boundary that has the most nodes on either side.
    That may be the one between regulars and guests, or between small communities and large ones.
    """
    while blocks.valley > 0:
        inside, _ = ranked.degrees_split_by(blocks.core)
        if _is_one_class(inside, blocks, ranked):  # a valley in it would be luck
            break
        ranked = among(ranked, blocks.core, least_size=2)
        if len(ranked.ends) < 2:
            break
        inner = fit_blocks(ranked)
        is_clear = inner.valley > 1 and inner.size >= _FEWEST_INNER
        if not is_clear or not _ranks_high(inner, ranked) or is_avoided(inner.core, ranked):
            break
        blocks = inner
    return blocks


def _ranks_high(blocks: Blocks, ranked: Ranked) -> bool:
    """Whether the core's nodes rank above the others, on average."""
    places = np.flatnonzero(blocks.core[ranked.order])
    return bool(2 * places.mean() < len(ranked.order))


def _are_two_classes(blocks: Blocks, ranked: Ranked) -> bool:
    """Whether the degrees within each block vary no more than the model lets them.

    Two blocks beat one on any uneven degrees, so this tells more than their evidence does. A small
    example cannot show more than that evidence.
    """
    if len(ranked.leading) < ENOUGH_EDGES:
        return True
    inside, outside = ranked.degrees_split_by(blocks.core)
    if outside.mean() < _SPARSE or blocks.size > _NEARLY_ALL * len(ranked.order):
        return False
    return _is_one_class(inside, blocks, ranked) and _is_one_class(outside, blocks, ranked)


def _is_one_class(degree: np.ndarray, blocks: Blocks, ranked: Ranked) -> bool:
    # A degree is binomial over the edges, and in dense data over the possible sets as well.
    dispersion = min(blocks.sample.dispersion, 1 - degree.mean() / len(ranked.leading))
    return look_uniform(degree, max(dispersion, _LEAST_DISPERSION))

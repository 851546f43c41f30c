"""The cut by two blocks: the busier one, or the busier part of that."""

import numpy as np

from .communities import is_avoided
from .cuts import Cut, with_top_node
from .evidence import ENOUGH_EDGES, look_uniform
from .tiers import Ranked, among
from .two_blocks import Blocks, fit_blocks

_FEWEST_INNER = 3  # nodes, or one merged name such as "unknown" would become the core
_LEAST_DISPERSION = 0.05  # for nodes that are in nearly every edge
_SPARSE = 2  # a mean degree; below it most nodes have one edge, and any law looks like Poisson's
_NEARLY_ALL = 0.85  # of the nodes; what so large a core leaves is the tail of any law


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
    inside, outside = ranked.degrees_split_by(core)
    reason = (
        f"of two classes of nodes it is the busier, in which a typical node is in "
        f"{np.median(inside):,g} of those edges, against {np.median(outside):,g} in the other"
    )
    if blocks is not first:
        reason += f". These are the busiest of {first.size:,} nodes that stand out from the rest"
    return Cut(
        core,
        "blocks",
        reason,
        beats_chance=first.beats_chance,
        evidence=first.evidence,
        valley=blocks.valley,
        support=np.inf if _are_two_classes(blocks, ranked) else -np.inf,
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

"""The cut for data without a boundary: the top of the ranking, at a conventional size."""

import numpy as np
from scipy import special

from ..._support.printing import percent
from .cuts import Cut, likelihood_cut
from .evidence import ENOUGH_EDGES
from .tiers import Ranked
from .two_blocks import NO_GAIN, fit_blocks

_SATURATED = 0.2  # of the edges; if random nodes miss fewer, to touch an edge says less and less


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
        beats_chance = top.is_core or blocks_agree or blocks.margin > 0
        size = _conventional_size(ranked, top, blocks, p) if beats_chance else 0
    ends = ranked.ends[:-1]  # the sizes that split no tie, and leave a periphery
    if len(ranked.leading) >= ENOUGH_EDGES:  # without a boundary, most of the nodes are no core
        ends = ends[2 * ends < len(ranked.order)]
    if not size or len(ends) == 0:
        reason = "however many top nodes are taken, they stand out no more than chance explains"
        return Cut(ranked.top(0), "hubs", reason)
    k = ends[np.abs(ends - size).argmin()]
    reason = (
        "these are the top of the ranking, and as many nodes picked at random would touch "
        f"{percent(1 - ranked.missed_at_random(k))} of those edges"
    )
    return Cut(ranked.top(k), "hubs", reason, beats_chance=beats_chance)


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

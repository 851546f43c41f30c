"""The cut for a core that only the weights show.

It goes by the ranks of the weights, so a few huge ones count for no more than any others.
"""

import numpy as np
from scipy import special

from ..._support.printing import percent
from ...incidence import edge_arrays, edge_sizes
from .covers import hits
from .cuts import Cut
from .evidence import WIDE_MARGIN, luck
from .tiers import Ranked, rank_edges

_REGROUPINGS = 4


def weights_cut(ranked: Ranked) -> Cut:
    """The top k whose edges are the heaviest: those that they touch, or those among them."""
    weights = ranked.edges.weights
    none = Cut(ranked.top(0), "weights", "the top nodes' edges are no heavier than chance gives")
    if np.ptp(weights) == 0:
        return none
    _, level, counts = np.unique(weights, return_inverse=True, return_counts=True)
    places = (np.cumsum(counts) - counts / 2 - len(weights) / 2)[level]  # ranks, about their mean
    cut, needed = max(
        ((_best_top(ranked, level, places, needed), needed) for needed in (1, 2)),
        key=lambda found: found[0].evidence,
    )
    if cut.evidence <= WIDE_MARGIN:
        return none
    # One huge edge lifts a node's score. So rank again, by the edges that each would make heavy.
    members, sizes = edge_arrays(ranked.edges).members, edge_sizes(ranked.edges)
    for _ in range(_REGROUPINGS):
        held = hits(ranked.edges, cut.core)
        between = (places[held >= needed].mean() + places[held < needed].mean()) / 2
        decides = np.repeat(held, sizes) - cut.core[members] == needed - 1
        gain = np.bincount(members, np.repeat(places - between, sizes) * decides, len(cut.core))
        again = _best_top(rank_edges(ranked.edges, gain), level, places, needed)
        if again.evidence <= cut.evidence:
            break
        cut = again
    return cut


def _best_top(ranked: Ranked, level: np.ndarray, places: np.ndarray, needed: int) -> Cut:
    """The best rank-sum z, between the edges with `needed` of the top k and the rest."""
    k, n, m = ranked.ends, len(ranked.order), len(level)
    tiers = ranked.leading if needed == 1 else ranked.seconds()
    count, total = ranked.up_to_ends(tiers), ranked.up_to_ends(tiers, places)
    z = total / np.sqrt(np.maximum(count * (m - count), 1) / (m - 1) * places.var())
    allowed = (z > 0) & (2 * k <= n)
    best = int(np.where(allowed, z**2 / 2 - ranked.luck_at_ends(), -np.inf).argmax())
    own, weights = tiers <= best, ranked.edges.weights / ranked.edges.weights.max()
    reason = (
        f"the {count[best]:,} edges that {'it touches' if needed == 1 else 'join its nodes'} "
        f"carry {percent(weights[own].sum() / weights.sum())} of the weight, and more of them are "
        "heavy than chance gives"
    )
    evidence = heaviness(level, own) - luck(n, k[best]) if allowed[best] else -np.inf
    return Cut(ranked.top(k[best]), "weights", reason, evidence=evidence)


def heaviness(level: np.ndarray, own: np.ndarray) -> float:
    """The log likelihood ratio for "more of these are above some level", at the best level.

    Unlike a z, it does not overrate a few repeats among edges that nearly all weigh 1.
    """
    m, count = len(level), np.count_nonzero(own)
    heavy = np.cumsum(np.bincount(level)[::-1])
    both = np.cumsum(np.bincount(level[own], minlength=len(heavy))[::-1])
    seen = np.array([both, count - both, heavy - both, m - count - heavy + both])
    chance = np.outer([count, m - count], [heavy / m, 1 - heavy / m]).reshape(2, 2, -1)
    ratios = special.rel_entr(seen, chance.reshape(4, -1)).sum(axis=0)
    return float(ratios[both > chance[0, 0]].max(initial=0) - np.log(len(heavy)))

"""The cut for a core that only the weights show.

It goes by the ranks of the weights, so a few huge ones count for no more than any others.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import special

from ..._support.printing import percent
from ...incidence import Incidence, cell_weights, edge_arrays, edge_sizes
from .covers import hits
from .cuts import Cut
from .evidence import WIDE_MARGIN, luck
from .tiers import Ranked, rank_edges

_REGROUPINGS = 4


class _Items(NamedTuple):
    """What has the weights: the edges with `needed` core members, or (0) the core's memberships."""

    needed: int
    weights: np.ndarray
    level: np.ndarray  # of each weight, among the distinct ones
    places: np.ndarray  # its rank, about the mean


def weights_cut(ranked: Ranked) -> Cut:
    """The top k whose edges are the heaviest: those that they touch, or those among them.

    With incidence weights, it may also be those who are the heaviest members of their edges.
    """
    found = [(_best_top(ranked, items), items) for items in _weighted(ranked.edges)]
    cut, items = max(
        found, key=lambda cut_and_items: cut_and_items[0].evidence, default=(None, None)
    )
    if cut is None or items is None or cut.evidence <= WIDE_MARGIN:
        return Cut(ranked.top(0), "weights", "the top nodes weigh no more than chance gives")
    # One huge weight lifts a node's score. So rank again, by the weights that each would bring.
    members, sizes = edge_arrays(ranked.edges).members, edge_sizes(ranked.edges)
    for _ in range(_REGROUPINGS):
        held = hits(ranked.edges, cut.core)
        of_core = held >= items.needed if items.needed else cut.core[members]
        gains = items.places - (items.places[of_core].mean() + items.places[~of_core].mean()) / 2
        if items.needed:
            gains = np.repeat(gains, sizes) * (
                np.repeat(held, sizes) - cut.core[members] == items.needed - 1
            )
        again = _best_top(
            rank_edges(ranked.edges, np.bincount(members, gains, len(cut.core))), items
        )
        if again.evidence <= cut.evidence:
            break
        cut = again
    return cut


def _weighted(edges: Incidence) -> Iterator[_Items]:
    views: list[tuple[np.ndarray, tuple[int, ...]]] = [(edges.weights, (1, 2))]
    if (cells := cell_weights(edges)) is not None:
        starts, sizes = edge_arrays(edges).offsets[:-1], edge_sizes(edges)
        # Against the others in its edge, or one heavy edge would count once for each member.
        logs = np.log(cells)
        means = np.add.reduceat(logs, starts) / sizes
        whole = np.round(np.log(edges.weights) + means, 9)
        views = [
            (np.exp(whole - whole.max()), (1, 2)),
            (np.round(logs - np.repeat(means, sizes), 9), (0,)),
        ]
    for weights, kinds in views:
        if np.ptp(weights) > 0:
            _, level, counts = np.unique(weights, return_inverse=True, return_counts=True)
            places = (np.cumsum(counts) - counts / 2 - len(weights) / 2)[level]
            yield from (_Items(needed, weights, level, places) for needed in kinds)


def _best_top(ranked: Ranked, items: _Items) -> Cut:
    """The best rank-sum z, between the items of the top k and the rest."""
    (needed, weights, level, places), k, n, m = (
        items,
        ranked.ends,
        len(ranked.order),
        len(items.level),
    )
    members = edge_arrays(ranked.edges).members
    tiers = (
        ranked.tier[members] if not needed else ranked.leading if needed == 1 else ranked.seconds()
    )
    count, total = ranked.up_to_ends(tiers), ranked.up_to_ends(tiers, places)
    z = total / np.sqrt(np.maximum(count * (m - count), 1) / (m - 1) * places.var())
    allowed = (z > 0) & (2 * k <= n)
    best = int(np.where(allowed, z**2 / 2 - ranked.luck_at_ends(), -np.inf).argmax())
    of_core, reason = (
        tiers <= best,
        "its nodes outweigh the others in their edges more than chance gives",
    )
    if needed:
        scaled = weights / weights.max()
        reason = (
            f"the {count[best]:,} edges that {'it touches' if needed == 1 else 'join its nodes'} "
            f"carry {percent(scaled[of_core].sum() / scaled.sum())} of the weight, and more of them "
            "are heavy than chance gives"
        )
    evidence = heaviness(level, of_core) - luck(n, k[best]) if allowed[best] else -np.inf
    return Cut(ranked.top(k[best]), "weights", reason, evidence=evidence)


def heaviness(level: np.ndarray, of_core: np.ndarray) -> float:
    """The log likelihood ratio for "more of these are above some level", at the best level.

    Unlike a z, it does not overrate a few repeats among edges that nearly all weigh 1.
    """
    n_items, n_of_core = len(level), np.count_nonzero(of_core)
    heavy = np.cumsum(np.bincount(level)[::-1])
    heavy_of_core = np.cumsum(np.bincount(level[of_core], minlength=len(heavy))[::-1])
    observed = np.array(
        [
            heavy_of_core,
            n_of_core - heavy_of_core,
            heavy - heavy_of_core,
            n_items - n_of_core - heavy + heavy_of_core,
        ]
    )
    chance = np.outer(
        [n_of_core, n_items - n_of_core], [heavy / n_items, 1 - heavy / n_items]
    ).reshape(2, 2, -1)
    ratios = special.rel_entr(observed, chance.reshape(4, -1)).sum(axis=0)
    return float(ratios[heavy_of_core > chance[0, 0]].max(initial=0) - np.log(len(heavy)))

"""The cut for a core that only the weights show.

It goes by the ranks of the weights, so a few huge ones count for no more than any others.
"""

from collections.abc import Iterator
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from scipy import special

from ...edgesets import edge_codes
from ...incidence import Incidence, cell_weights, edge_arrays, edge_sizes
from .boundary import valley_margin
from .covers import hits
from .cuts import Cut
from .tiers import WIDE_MARGIN, Ranked, log_binomial, rank_again

_REGROUPINGS = 4  # at the most; each costs a ranking, and the loop ends once one gains nothing
_DIGITS = 9  # of the log of a weight; beyond them lies rounding, which must not break ties
# Standard errors by which the edges that miss a core may be heavier than those at its rim. If only
# the core's inner edges are heavy, the two kinds are alike, and luck exceeds this once in 30.
_SLACK = 1.8


class _Holding(IntEnum):
    """The three ways in which a core can hold the weight. For edges, the core members it takes."""

    MEMBERSHIPS = 0  # its nodes are the heaviest members of their edges
    TOUCHED_EDGES = 1
    INNER_EDGES = 2


class _Items(NamedTuple):
    """What has the weights: the edges, or the memberships."""

    holding: _Holding
    weights: np.ndarray
    level: np.ndarray  # each weight's position among the distinct ones
    places: np.ndarray  # each weight's rank, less the mean rank


def weights_cut(ranked: Ranked) -> Cut:
    """The top k whose edges are the heaviest: those that they touch, or those among them.

    With incidence weights, it may also be those who are the heaviest members of their edges.
    """
    no_core = Cut(
        ranked.top(0), "weights", "the weights of the top nodes are within what luck can explain"
    )
    found = [(_best_top(ranked, items), items) for items in _weighted(ranked.edges)]
    if not found:
        return no_core
    cut, items = max(found, key=lambda cut_and_items: cut_and_items[0].evidence)
    if cut.evidence <= WIDE_MARGIN:
        return no_core
    # One huge weight lifts a node's score. So rank again, by the weights that each would bring.
    for _ in range(_REGROUPINGS):
        again = _best_top(rank_again(ranked, _gains(ranked.edges, cut.core, items)), items)
        if again.evidence <= cut.evidence:
            break
        cut = again
    cut = cut._replace(valley=_valley(ranked, cut, items))
    if items.holding == _Holding.MEMBERSHIPS:
        return cut
    n_in_core = hits(ranked.edges, cut.core)
    if not _holds_within_sizes(ranked, cut, items, n_in_core >= items.holding):
        return no_core._replace(why_none="the sizes of the top nodes' edges explain their weights")
    if _outside_is_heavier(items, n_in_core):
        reason = "the heavy edges lie in groups, and the top nodes are only one of those"
        return no_core._replace(why_none=reason)
    return cut


def most_evidence(edges: Incidence) -> float:
    """A quick bound on the evidence of `weights_cut`. It is low if only a few edges are repeated.

    At best a core tells the heavy edges from the light ones, which is worth their entropy.
    """
    if cell_weights(edges) is not None:
        return np.inf
    share = min(float(np.mean(edges.weights > edges.weights.min())), 1 / 2)
    return float(len(edges.weights) * (special.entr(share) + special.entr(1 - share)))


def _holds_within_sizes(ranked: Ranked, cut: Cut, items: _Items, of_core: np.ndarray) -> bool:
    """Large edges touch any set more often. If they are also heavier, any set looks heavy.

    So each weight is replaced by its quantile among the edges of its size. Ties are broken by a
    hash, or a tie's quantile would itself depend on the size.
    """
    if len(ranked.sizes) == 1:
        return True
    order = np.lexsort((edge_codes(ranked.edges), items.level, edge_sizes(ranked.edges)))
    counts = np.repeat(ranked.counts, ranked.counts)
    before = np.repeat(np.cumsum(ranked.counts) - ranked.counts, ranked.counts)
    quantiles = np.empty(len(order))
    quantiles[order] = (np.arange(len(order)) - before + 0.5) / counts
    level, _ = _levels_and_places(quantiles)
    return bool(heaviness(level, of_core) - log_binomial(len(ranked.order), cut.size) > 0)


def _outside_is_heavier(items: _Items, n_in_core: np.ndarray) -> bool:
    """Whether edges without a core node outweigh those with one.

    That is the mark of similarities, which are high inside any group of alike nodes.
    """
    outside, rim = items.places[n_in_core == 0], items.places[n_in_core == 1]
    if len(outside) == 0 or len(rim) == 0:
        return False
    variance = np.append(outside, rim).var() * (1 / len(outside) + 1 / len(rim))
    return bool(outside.mean() - rim.mean() > _SLACK * np.sqrt(variance))


def _valley(ranked: Ranked, cut: Cut, items: _Items) -> float:
    """How clearly a valley parts off the core, in the mean log weight that a node brings."""
    logs = items.weights
    if items.holding != _Holding.MEMBERSHIPS:
        logs = np.log(np.maximum(logs, np.finfo(np.float64).tiny))
    totals = _sums_by_node(ranked.edges, cut.core, items, logs - logs.mean())
    counts = _sums_by_node(ranked.edges, cut.core, items, np.ones(len(logs)))
    # One more item of the mean weight keeps a node with a single heavy edge from standing out.
    return valley_margin((totals / (counts + 1))[ranked.order], cut.size)


def _gains(edges: Incidence, core: np.ndarray, items: _Items) -> np.ndarray:
    """For each node, how heavy the items are that it would bring to the core.

    An item counts by its rank, from halfway between the mean of the core's and that of the rest.
    """
    if items.holding == _Holding.MEMBERSHIPS:
        of_core = core[edge_arrays(edges).members]
    else:
        of_core = hits(edges, core) >= items.holding
    middle = (items.places[of_core].mean() + items.places[~of_core].mean()) / 2
    return _sums_by_node(edges, core, items, items.places - middle)


def _sums_by_node(
    edges: Incidence, core: np.ndarray, items: _Items, values: np.ndarray
) -> np.ndarray:
    """For each node, the sum over the items that the core holds only if the node is in it."""
    members, sizes = edge_arrays(edges).members, edge_sizes(edges)
    if items.holding != _Holding.MEMBERSHIPS:
        n_others_in_core = np.repeat(hits(edges, core), sizes) - core[members]
        values = np.where(n_others_in_core == items.holding - 1, np.repeat(values, sizes), 0)
    return np.bincount(members, values, len(core))


def _weighted(edges: Incidence) -> Iterator[_Items]:
    of_edges, of_memberships = edges.weights, None
    if (cells := cell_weights(edges)) is not None:
        # An edge's geometric mean goes into its weight, and each member is judged against that.
        # Otherwise one heavy edge would count once for each of its members.
        starts = edge_arrays(edges).offsets[:-1]
        sizes = edge_sizes(edges)
        logs = np.log(cells)
        means = np.add.reduceat(logs, starts) / sizes
        log_weights = np.round(np.log(edges.weights) + means, _DIGITS)
        of_edges = np.exp(log_weights - log_weights.max())
        of_memberships = np.round(logs - np.repeat(means, sizes), _DIGITS)
    if np.ptp(of_edges) > 0:
        level, places = _levels_and_places(of_edges)
        yield _Items(_Holding.TOUCHED_EDGES, of_edges, level, places)
        yield _Items(_Holding.INNER_EDGES, of_edges, level, places)
    if of_memberships is not None and np.ptp(of_memberships) > 0:
        yield _Items(_Holding.MEMBERSHIPS, of_memberships, *_levels_and_places(of_memberships))


def _levels_and_places(weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    _, level, counts = np.unique(weights, return_inverse=True, return_counts=True)
    return level, (np.cumsum(counts) - counts / 2 - len(weights) / 2)[level]


def _best_top(ranked: Ranked, items: _Items) -> Cut:
    """The top k whose items differ the most from the rest, by the z of a rank-sum test."""
    k = ranked.ends
    n_nodes = len(ranked.order)
    n_items = len(items.level)
    # For each item, the tier from which on the top nodes hold it.
    if items.holding == _Holding.MEMBERSHIPS:
        tiers = ranked.tier[edge_arrays(ranked.edges).members]
    elif items.holding == _Holding.TOUCHED_EDGES:
        tiers = ranked.leading
    else:
        tiers = ranked.seconds()
    count = ranked.up_to_ends(tiers)
    total = ranked.up_to_ends(tiers, items.places)
    variance = np.maximum(count * (n_items - count), 1) / (n_items - 1) * items.places.var()
    z = total / np.sqrt(variance)
    allowed = (z > 0) & (2 * k <= n_nodes)
    best = int(np.where(allowed, z**2 / 2 - ranked.penalty_at_ends(), -np.inf).argmax())
    of_core, evidence = tiers <= best, -np.inf
    if allowed[best]:
        evidence = heaviness(items.level, of_core) - log_binomial(n_nodes, k[best])
    return Cut(ranked.top(k[best]), "weights", evidence=evidence)


def heaviness(level: np.ndarray, of_core: np.ndarray) -> float:
    """The log likelihood ratio for "more of these are above some level", at the best level.

    Unlike a z, it does not overrate a few repeats among edges that nearly all weigh 1.
    """
    n_items, n_of_core = len(level), np.count_nonzero(of_core)
    heavy = np.cumsum(np.bincount(level)[::-1])
    heavy_of_core = np.cumsum(np.bincount(level[of_core], minlength=len(heavy))[::-1])
    # For each level a table of two by two: of the core or not, and that heavy or not.
    n_light_of_rest = n_items - n_of_core - heavy + heavy_of_core
    observed = np.array(
        [heavy_of_core, n_of_core - heavy_of_core, heavy - heavy_of_core, n_light_of_rest]
    )
    chance = np.outer(
        [n_of_core, n_items - n_of_core], [heavy / n_items, 1 - heavy / n_items]
    ).reshape(2, 2, -1)
    ratios = special.rel_entr(observed, chance.reshape(4, -1)).sum(axis=0)
    penalty = np.log(len(heavy))
    return float(ratios[heavy_of_core > chance[0, 0]].max(initial=0) - penalty)

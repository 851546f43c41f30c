"""Rules that cut a core from a ranking.

Each takes the distinct edges of two or more nodes, and the log scores. An edge of one node is
left out because it would force its node into any cover.
"""

from typing import NamedTuple

import numpy as np
from scipy import special

from ..incidence import Incidence, degrees, edge_arrays, edge_sizes
from ..solver.profile import rank_histograms
from .covers import memberships, prune
from .ranking import TIE, ranking, ranks, tie_ends

# A few hubs often stand above the largest gap, so there it is no evidence for a cut.
_ENOUGH_CORE = 10
# In a smaller or sparser hypergraph, even a true core may not beat chance.
_ENOUGH_NODES, _ENOUGH_DEGREE = 50, 3


class Cut(NamedTuple):
    core: np.ndarray  # a flag for each node
    rule: str
    reason: str


def cover_cut(edges: Incidence, z: np.ndarray) -> Cut:
    """Drop nodes by rising score while every edge stays hit.

    Among tied rivals for an edge only the labels would choose, so those all stay, unless that
    leaves no periphery.
    """
    by_node, order = memberships(edges), ranking(-z)
    order = order[degrees(edges)[order] > 0]
    minimal = prune(edges, by_node, order, np.arange(1, len(order) + 1))
    core = minimal | prune(edges, by_node, order, tie_ends(-z[order], TIE))
    if core[order].all():
        core = minimal
    return Cut(core, "cover", "every edge of two or more nodes has a core member")


def likelihood_cut(edges: Incidence, z: np.ndarray) -> Cut:
    """The top k that the edges touch most often, against edges with uniform members."""
    degree = degrees(edges)
    active = degree > 0
    order, n, m = ranking(np.where(active, z, -np.inf)), int(active.sum()), len(edges.edges)
    first_touched = rank_histograms(*edge_arrays(edges), np.ones(m), ranks(order), len(z))
    k = tie_ends(z[order[:n]], TIE)
    seen = np.cumsum(first_touched[0])[k - 1] / m
    chance = _chance_of_touch(edge_sizes(edges), k, n)
    divergence = special.rel_entr(seen, chance) + special.rel_entr(1 - seen, 1 - chance)
    log_ratio = np.where(seen > chance, m * divergence, 0)
    best = int(log_ratio.argmax())
    core = np.zeros(len(z), dtype=np.bool_)
    # The top k were picked from all the k-sets, so they must beat the number of those.
    beats_luck = log_ratio[best] > -np.log(n + 1) - special.betaln(n - k[best] + 1, k[best] + 1)
    has_hubs = degree[active].mean() >= _ENOUGH_DEGREE and not _look_uniform(degree[active])
    if log_ratio[best] <= 0 or not (beats_luck or has_hubs):
        return Cut(core, "likelihood", "no top nodes touch more edges than the luckiest would")
    core[order[: k[best]]] = True
    reason = (
        f"the core touches {seen[best]:.0%} of the edges, where chance gives {chance[best]:.0%}"
    )
    return Cut(core, "likelihood", reason)


def auto_cut(edges: Incidence, z: np.ndarray) -> Cut:
    return supported_likelihood_cut(edges, z) or cover_cut(edges, z)


def supported_likelihood_cut(edges: Incidence, z: np.ndarray) -> Cut | None:
    """The likelihood cut, if the data support its model."""
    cut, degree = likelihood_cut(edges, z), degrees(edges)
    size, rest = np.count_nonzero(cut.core), degree[(degree > 0) & ~cut.core]
    gaps = -np.diff(np.sort(z[degree > 0])[::-1])
    if size >= _ENOUGH_CORE and size == gaps.argmax() + 1:
        return cut._replace(reason=f"{cut.reason}, and it ends at the largest gap in the scores")
    telling = len(rest) >= _ENOUGH_NODES and rest.mean() >= _ENOUGH_DEGREE
    if (size or telling) and _look_uniform(rest):
        return cut._replace(reason=f"{cut.reason}, and the periphery looks uniformly drawn")
    return None


def _look_uniform(degree: np.ndarray) -> bool:
    """Whether positive degrees vary no more than Poisson counts that are seen only above 0."""
    mean = degree.mean()
    if mean == 1:
        return True
    rate = mean + special.lambertw(-mean * np.exp(-mean)).real
    allowance = max(4 * np.sqrt(2 / len(degree)), 0.25)  # four standard errors, or a quarter
    return bool(degree.var() <= (1 + allowance) * mean * (1 + rate - mean))


def _chance_of_touch(sizes: np.ndarray, k: np.ndarray, n: int) -> np.ndarray:
    """The share of edges with uniform members that would touch k given nodes out of n."""
    # The curve is smooth, so beyond a few thousand nodes it is interpolated.
    grid = np.unique(np.geomspace(1, n, 20_000).round())
    missed = np.zeros(len(grid))
    for size, count in zip(*np.unique(sizes, return_counts=True), strict=True):
        rest = n - grid[grid <= n - size]
        log_ways = special.gammaln(rest + 1) - special.gammaln(rest - size + 1)
        log_all_ways = special.gammaln(n + 1) - special.gammaln(n - size + 1)
        missed[: len(rest)] += count * np.exp(log_ways - log_all_ways)
    return 1 - np.interp(k, grid, missed) / len(sizes)

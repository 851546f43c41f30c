"""Edges seen through a ranking of their nodes, and what a cut must hold against chance."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from ..._support.compiling import compiled_if_needed
from ...edgesets import parts_among
from ...incidence import Incidence, degrees, edge_arrays, edge_sizes
from ..ranking import TIE, ranking, tie_ends

_EXACT_NODES = 2_000
_GRID_POINTS = 20_000  # on a log scale, so that every small k is among them
# In a smaller or sparser hypergraph, even a true core may not beat chance.
ENOUGH_NODES = 50
ENOUGH_DEGREE = 3  # on average
# Evidence is a log likelihood ratio, and 3 and 20 are the customary ratios for positive and for
# strong evidence. benchmarks/claims.py measures the false alarms that they give.
MARGIN = np.log(3)
WIDE_MARGIN = np.log(20)  # for cuts that rank the nodes again, and so try more sets
# If equally busy nodes would miss fewer edges than this for each node of a cover, shuffles would
# need hardly any more nodes. The cover is then not worth a closer look.
LEAST_MISSES = 0.6


class Ranked(NamedTuple):
    """A tier is a run of nodes with tied scores. Tier 0 has the highest."""

    edges: Incidence  # none is empty
    z: np.ndarray  # log scores
    degree: np.ndarray
    order: np.ndarray  # the nodes that are in an edge, from the highest score down
    ends: np.ndarray  # every k at which the top k split no tie
    tier: np.ndarray  # for each node, the index in `ends` of its tie; len(ends) if in no edge
    leading: np.ndarray  # for each edge, the best tier among its members
    sizes: np.ndarray  # the distinct edge sizes
    counts: np.ndarray  # and how many edges have each

    @property
    def touched(self) -> np.ndarray:
        """For each k in `ends`, how many edges the top k touch."""
        return self.up_to_ends(self.leading)

    @property
    def has_hubs(self) -> bool:
        return not look_uniform(self.degree[self.degree > 0])

    def up_to_ends(self, tiers: np.ndarray, amounts: np.ndarray | None = None) -> np.ndarray:
        """For each k in `ends`, the number or the total of the edges with a tier that good."""
        return np.cumsum(np.bincount(tiers, amounts, len(self.ends) + 1)[:-1])

    def seconds(self) -> np.ndarray:
        """For each edge, the tier of its second-best member; len(ends) if it has only one."""
        return _second_least(*edge_arrays(self.edges), self.tier, len(self.ends))

    def top(self, k: int) -> np.ndarray:
        flags = np.zeros(len(self.z), dtype=np.bool_)
        flags[self.order[:k]] = True
        return flags

    def degrees_split_by(self, core: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Those of the core, and those of the periphery. Nodes in no edge are left out."""
        in_an_edge = self.degree > 0
        return self.degree[in_an_edge & core], self.degree[in_an_edge & ~core]

    def chance_of_missing(self, k: np.ndarray) -> np.ndarray:
        """A row for each size: the chance that uniform members miss k given nodes."""
        n, k = len(self.order), k.astype(np.float64)
        return np.array([_misses(n, k, np.array([size]), np.ones(1)) for size in self.sizes])

    def expected_misses(self, k: np.ndarray) -> np.ndarray:
        """How many edges with uniform members would miss k given nodes."""
        return expected_misses(len(self.order), k, self.sizes, self.counts)

    def missed_at_random(self, k: float) -> float:
        """The share of the edges that k nodes picked at random would miss."""
        return float(self.expected_misses(np.array([k]))[0] / len(self.leading))

    def misses_at_ends(self) -> np.ndarray:
        return self._at_ends(self.expected_misses)

    def expected_singles(self, k: np.ndarray) -> np.ndarray:
        """How many edges with uniform members would hold exactly one of k given nodes."""
        # One slot holds one of the k, and the other slots miss the rest of them.
        n = len(self.order)
        return k / n * expected_misses(n - 1, k - 1, self.sizes - 1, self.counts * self.sizes)

    def penalty_at_ends(self) -> np.ndarray:
        return self._at_ends(lambda k: log_binomial(len(self.order), k))

    def _at_ends(self, curve: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
        """The curves are smooth, so beyond a few thousand nodes they are interpolated."""
        n = len(self.order)
        if n <= _EXACT_NODES:
            grid = np.arange(1.0, n + 1)
        else:
            grid = np.unique(np.geomspace(1, n, _GRID_POINTS).round())
        return np.interp(self.ends, grid, curve(grid))


def expected_misses(n: int, k: np.ndarray, sizes: np.ndarray, counts: np.ndarray) -> np.ndarray:
    """Of `counts` edges of these sizes with uniform members, how many would miss k of n nodes."""
    return _misses(n, k.astype(np.float64), sizes, counts.astype(np.float64))


def rank_edges(edges: Incidence, z: np.ndarray, order: np.ndarray | None = None) -> Ranked:
    """`order` is ``ranking(z)``, if the caller has it."""
    degree = degrees(edges)
    of_size = np.bincount(edge_sizes(edges))
    sizes = np.flatnonzero(of_size)
    tiers = _tiers(edges, degree, z, ranking(z) if order is None else order)
    return Ranked(edges, z, degree, *tiers, sizes, of_size[sizes])


def rank_again(ranked: Ranked, values: np.ndarray) -> Ranked:
    """The same edges, with the nodes ranked by these values in place of the scores."""
    z = values.astype(np.float64)
    # No cut splits a tie, so the order within one does not matter.
    order, ends, tier, leading = _tiers(ranked.edges, ranked.degree, z, np.argsort(-z))
    return ranked._replace(z=z, order=order, ends=ends, tier=tier, leading=leading)


def among(ranked: Ranked, nodes: np.ndarray, least_size: int) -> Ranked:
    """The parts of the edges that the flagged nodes make up, if they have so many members."""
    parts = parts_among(ranked.edges, nodes, least_size)
    return rank_edges(parts, ranked.z, ranked.order)


def _tiers(
    edges: Incidence, degree: np.ndarray, z: np.ndarray, order: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """`order`, `ends`, `tier` and `leading`, as in `Ranked`."""
    order = order[degree[order] > 0]
    ends = tie_ends(z[order], TIE)
    tier = np.full(len(z), len(ends), dtype=np.int32)
    tier[order] = np.repeat(np.arange(len(ends)), np.diff(ends, prepend=0))
    return order, ends, tier, least_in_edges(*edge_arrays(edges), tier)


@compiled_if_needed
def least_in_edges(offsets: np.ndarray, members: np.ndarray, values: np.ndarray) -> np.ndarray:
    """For each edge, the least of its members' values. No edge may be empty."""
    least = np.empty(len(offsets) - 1, dtype=values.dtype)
    for edge in range(len(least)):
        best = values[members[offsets[edge]]]
        for i in range(offsets[edge] + 1, offsets[edge + 1]):
            best = min(best, values[members[i]])
        least[edge] = best
    return least


@compiled_if_needed
def _second_least(
    offsets: np.ndarray, members: np.ndarray, tier: np.ndarray, none: int
) -> np.ndarray:
    seconds = np.empty(len(offsets) - 1, dtype=np.int32)
    for edge in range(len(seconds)):
        best = second = none
        for i in range(offsets[edge], offsets[edge + 1]):
            second = min(second, max(best, tier[members[i]]))
            best = min(best, tier[members[i]])
        seconds[edge] = second
    return seconds


@compiled_if_needed
def all_tied(offsets: np.ndarray, members: np.ndarray, tier: np.ndarray) -> bool:
    """Whether in every edge all the members are of one tier."""
    for edge in range(len(offsets) - 1):
        for i in range(offsets[edge] + 1, offsets[edge + 1]):
            if tier[members[i]] != tier[members[i - 1]]:
                return False
    return True


@compiled_if_needed
def _misses(n: int, k: np.ndarray, sizes: np.ndarray, counts: np.ndarray) -> np.ndarray:
    """Draw members one by one, for as long as missing all k nodes is at all likely."""
    totals, chance = np.zeros(len(k)), np.ones(len(k))
    drawn, n_likely = 0, len(k)  # the k usually rise, so the last are the first to drop out
    for which in range(len(sizes)):
        while drawn < sizes[which] and n_likely > 0:
            for at in range(n_likely):  # the innermost loop, which the compiler can vectorise
                product = chance[at] * ((n - k[at] - drawn) / (n - drawn))
                chance[at] = product if product > 1e-60 else 0.0
            while n_likely > 0 and chance[n_likely - 1] == 0:
                n_likely -= 1
            drawn += 1
        for at in range(n_likely):
            totals[at] += counts[which] * chance[at]
    return totals


def log_binomial(n: int, k: Any) -> Any:
    """The log of n choose k, which is the penalty for selecting k of n nodes."""
    return -np.log(n + 1) - special.betaln(n - k + 1, k + 1)


def look_uniform(degree: np.ndarray, dispersion: float = 1) -> bool:
    """Whether positive degrees vary no more than Poisson counts that are seen only above 0.

    `dispersion` is below 1 for counts that are binomial, and so vary less.
    """
    mean = degree.mean()
    if mean == 1:
        return True
    # The Poisson rate that has this mean once zeros are left out, and the variance that follows.
    rate = mean + special.lambertw(-mean * np.exp(-mean)).real
    variance = mean * (1 + rate - mean) * dispersion
    allowance = max(4 * np.sqrt(2 / len(degree)), 0.25)  # four standard errors, or a quarter
    return bool(degree.var() <= (1 + allowance) * variance)

"""A paired test, for two sides that have many of their edges in common.

Permuting whole edges between the sides takes an edge that is on both for two independent events.
That null varies far more than such data do, and so hides real change. Here each distinct edge gives
one number: how its weight is divided between the sides. A node has moved if those of its edges lean
one way more than two nulls allow:

- The numbers are exchangeable among the edges of one size. That holds if one side is a random part
  of the other, but not if light edges are noisier than heavy ones.
- Their signs are random. That holds for any noise, but only for sides of equal size.

A node that loses heavy edges and gains as many light ones leans neither way. So it has also moved
if its share of the weight is much changed, and its edges are more one-sided than others as heavy.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ...incidence import derive, edge_arrays, edge_sizes
from .chernoff import ROUNDING, against_coins, against_exchange
from .movers import LEAST_UNITS
from .permutations import ABOUT_EQUAL, Events, Units

_MANY_SHARED = 0.2  # of the smaller side's distinct edges
_FAR = 2  # the factor by which the weight of a node with other edges must change, to count
_HEAVIER = 1.5  # times, in the geometric mean


class Pairs(NamedTuple):
    """An entry for each distinct edge of either side."""

    edge: np.ndarray
    stratum: np.ndarray
    first: np.ndarray  # its weight on that side, which is 0 if it is absent
    second: np.ndarray

    @property
    def are_many(self) -> bool:
        """Whether so many edges are on both sides that the unpaired test loses its power."""
        n_shared = np.count_nonzero((self.first > 0) & (self.second > 0))
        n_fewer = min(np.count_nonzero(self.first), np.count_nonzero(self.second))
        return bool(n_shared >= max(_MANY_SHARED * n_fewer, 1))

    @property
    def hide_repeats(self) -> bool:
        """Whether one side has far more edges, and its weights do not say how often each recurred.

        If they did, the edges that the other side has seen too would be its heavy ones.
        """
        fewer, more = sorted([self.first, self.second], key=np.count_nonzero)
        if np.count_nonzero(fewer) >= ABOUT_EQUAL * np.count_nonzero(more):
            return False
        shared, own = (np.log(more[(more > 0) & kind]) for kind in (fewer > 0, fewer == 0))
        return bool(shared.mean() - own.mean() < np.log(_HEAVIER))


class PairedTest(NamedTuple):
    """An entry for each node."""

    p_values: np.ndarray  # NaN for a node with too few edges
    z_scores: np.ndarray


def pairs_of(events: Events, units: Units) -> Pairs:
    event_of_unit = units.one_event_each()
    _, example, pair = np.unique(events.code[event_of_unit], return_index=True, return_inverse=True)
    first, second = (
        np.bincount(pair, units.weight * side, len(example))
        for side in (units.is_first, ~units.is_first)
    )
    return Pairs(events.edge[event_of_unit[example]], units.stratum[example], first, second)


def paired_test(events: Events, pairs: Pairs) -> PairedTest | None:
    """None if the test would not be valid, or if the edges' weights do not differ at all."""
    if (found := _residuals(pairs)) is None:
        return None
    residuals, least_variance = found
    if np.abs(residuals).max() < ROUNDING:
        return None
    edges, n_nodes = derive(events.incidence, edges=pairs.edge), len(events.incidence.nodes)
    node, pair = edge_arrays(edges).members, np.repeat(np.arange(len(residuals)), edge_sizes(edges))
    totals = np.bincount(node, residuals[pair], n_nodes)

    by_exchange, z_scores = against_exchange(node, pair, residuals, pairs.stratum, n_nodes)
    sizes = np.maximum(np.abs(residuals[pair]), ROUNDING)
    by_signs = against_coins(node, sizes, residuals[pair] > 0, np.full(len(pair), 0.5), n_nodes)
    surprise = np.minimum(by_exchange, np.abs(by_signs))
    if least_variance is not None:
        variance = np.bincount(node, least_variance[pair], n_nodes)
        surprise = np.minimum(surprise, totals**2 / np.maximum(2 * variance, ROUNDING))
    p_values = 2 * np.exp(-surprise)  # a node may move either way
    if np.ptp(pairs.first[pairs.first > 0]) or np.ptp(pairs.second[pairs.second > 0]):
        by_turnover = _against_turnover(node, pair, residuals, pairs, n_nodes)
        p_values = 2 * np.minimum(p_values, np.exp(-by_turnover))  # the better of two tests
    p_values = np.minimum(p_values, 1)
    is_tested = np.bincount(node, minlength=n_nodes) >= LEAST_UNITS
    return PairedTest(np.where(is_tested, p_values, np.nan), z_scores)


def _against_turnover(
    node: np.ndarray, pair: np.ndarray, residuals: np.ndarray, pairs: Pairs, n_nodes: int
) -> np.ndarray:
    """By node, a bound on -log p for edges so one-sided, or 0 if its weight has hardly changed."""
    first, second = (side / side.max() for side in (pairs.first, pairs.second))
    first, second = first / first.sum(), second / second.sum()
    # Light edges are one-sided by luck, so each is set against those of its own octave.
    octave = pd.factorize(np.frexp(first + second)[1])[0]
    stratum = pd.factorize(pairs.stratum * (octave.max() + 1) + octave)[0]
    lean = np.abs(residuals)
    lean -= (np.bincount(stratum, lean) / np.bincount(stratum))[stratum]
    if np.abs(lean).max() < ROUNDING:
        return np.zeros(n_nodes)
    surprise, z_scores = against_exchange(node, pair, lean, stratum, n_nodes)
    before, after = (np.bincount(node, side[pair], n_nodes) for side in (first, second))
    has_changed = np.maximum(before, after) > _FAR * np.minimum(before, after)
    return np.where(has_changed & (z_scores > 0), surprise, 0)


def _residuals(pairs: Pairs) -> tuple[np.ndarray, np.ndarray | None] | None:
    """How far each edge leans to the first side, beyond the mean of the edges of its size.

    For counts, the second array is the variance that a random split of them would give. Only counts
    are known to have the same unit on sides of unequal size, so other weights then give None.
    """
    with np.errstate(over="ignore", invalid="ignore"):  # weights so far apart are no counts
        first, second = (side / side[side > 0].min() for side in (pairs.first, pairs.second))
        are_counts = all(np.abs(side - side.round()).max() < 1e-6 for side in (first, second))
    if not are_counts:
        n_edges = sorted(np.count_nonzero(side) for side in (pairs.first, pairs.second))
        if n_edges[0] < ABOUT_EQUAL * n_edges[1]:
            return None
        shared = (pairs.first > 0) & (pairs.second > 0)
        unit = np.exp(np.median(np.log(pairs.first[shared]) - np.log(pairs.second[shared])))
        first, second = pairs.first, pairs.second * unit
    total = first + second
    has_weights = not are_counts or max(first.max(), second.max()) > 1.5
    if has_weights:  # as shares, so that a few heavy edges cannot decide
        first, both = first / total, np.ones(len(total))
    else:
        both = total
    stratum = np.unique(pairs.stratum, return_inverse=True)[1]
    share = (np.bincount(stratum, first) / np.bincount(stratum, both))[stratum]
    of_split = share * (1 - share) / total if are_counts and has_weights else None
    return first - share * both, of_split

"""Which nodes have a larger share of the edges on one side than the permutations explain?

Far too many permutations would be needed for the small p-values that thousands of nodes call for.
So each node gets Chernoff's bound on its p-value, which errs on the side of caution.
"""

from itertools import product

import numpy as np

from ...incidence import bare, derive, edge_arrays, edge_sizes
from ..chance.verdicts import LEVEL
from .permutations import Events, Units

LEAST_UNITS = 6  # with fewer, not even all on one side would be rare at the 5% level
_LEAST_Z = 2  # nodes that are closer to chance than this are not worth the bound's time
# Any tilt gives a true bound. These multiples of the best one for a normal variable come close.
_TILTS = (0.125, 0.25, 0.5, 0.75, 1, 1.5, 2, 4, 16)


def moved_nodes(events: Events, units: Units) -> np.ndarray:
    """A flag for each node whose share of the edges differs between the sides."""
    n_nodes = len(events.incidence.nodes)
    weight = np.maximum(units.weight / units.weight.max(), 1e-100)  # so that squares stay above 0
    # The first side's share of each stratum: by units, and by weight. One huge weight can upset the
    # second, and repeats on sides of unequal size the first, so a node must differ from both.
    stratum = np.unique(units.stratum, return_inverse=True)[1]
    by_units = (np.bincount(stratum, units.is_first) / np.bincount(stratum))[stratum]
    by_weight = (np.bincount(stratum, weight * units.is_first) / np.bincount(stratum, weight))[
        stratum
    ]
    permuted = np.flatnonzero((by_weight > 0) & (by_weight < 1))

    edge_of_unit = np.empty(len(stratum), dtype=np.int64)
    edge_of_unit[units.of_event] = events.edge[units.permuted]
    edges = derive(events.incidence, edges=edge_of_unit[permuted])
    node, unit = edge_arrays(edges).members, np.repeat(permuted, edge_sizes(edges))
    tested = np.flatnonzero(np.bincount(node, minlength=n_nodes) >= LEAST_UNITS)

    one, other = (
        signed_surprise(node, weight[unit], units.is_first[unit], share[unit], n_nodes)[tested]
        for share in (by_units, by_weight)
    )
    surprise = np.where(one * other > 0, np.minimum(np.abs(one), np.abs(other)), 0)
    p_values = np.full(n_nodes, np.nan)
    p_values[tested] = 2 * np.exp(-surprise)  # a node may move either way
    return discoveries(p_values)


def beyond_effort(events: Events, units: Units) -> np.ndarray:
    """For each node, a p-value that holds however often the edges recur unseen. NaN is no test.

    Let one side be watched for a share s of the time, and let an edge count once on a side.
    Whatever the edges' rates, that side's share of the units errs from s towards a half, and its
    share of the edges that only one side has errs the other way. So s lies between those two, and
    a node has moved only if it differs from both, counted in both ways.
    """
    n_nodes, event = len(events.incidence.nodes), np.empty(len(units.weight), dtype=np.int64)
    event[units.of_event] = units.permuted
    _, same, n_sides = np.unique(events.code[event], return_inverse=True, return_counts=True)
    countings = np.ones(len(event)), (n_sides[same] == 1).astype(np.float64)
    size_class = np.unique(events.stratum[event], return_inverse=True)[1]
    edges = derive(bare(events.incidence), edges=events.edge[event])
    node, unit = edge_arrays(edges).members, np.repeat(np.arange(len(event)), edge_sizes(edges))
    surprises = []
    for of_share, of_node in product(countings, repeat=2):
        # Half a unit on each side keeps a share from being 0 or 1.
        n_first = np.bincount(size_class, of_share * units.is_first) + 1 / 2
        share = (n_first / (np.bincount(size_class, of_share) + 1))[size_class]
        memberships = of_node[unit], units.is_first[unit], share[unit]
        surprises.append(signed_surprise(node, *memberships, n_nodes))
    surprise = np.maximum(np.min(surprises, axis=0), -np.max(surprises, axis=0)).clip(0)
    is_tested = np.bincount(node, minlength=n_nodes) >= LEAST_UNITS
    return np.where(is_tested, np.minimum(2 * np.exp(-surprise), 1), np.nan)


def discoveries(p_values: np.ndarray) -> np.ndarray:
    """Flags by Benjamini and Hochberg's rule, for a false discovery rate of 5%. NaN is no test."""
    rising = np.sort(p_values[~np.isnan(p_values)])
    passing = rising[rising <= LEVEL * np.arange(1, len(rising) + 1) / max(len(rising), 1)]
    return p_values <= passing.max(initial=-1)


def signed_surprise(
    node: np.ndarray, weight: np.ndarray, is_first: np.ndarray, share: np.ndarray, n_nodes: int
) -> np.ndarray:
    """For each node, at least -log of the chance of so large an excess, with the excess's sign.

    The arrays have an entry for each membership, which chance puts on the first side with `share`.
    """
    excess = np.bincount(node, weight * (is_first - share), n_nodes)
    variance = np.bincount(node, weight**2 * share * (1 - share), n_nodes)
    is_far = (variance > 0) & (excess**2 > _LEAST_Z**2 * variance)
    normal_tilt = np.divide(excess, variance, out=np.zeros(n_nodes), where=is_far)
    rows = is_far[node]
    node, weight, share = node[rows], weight[rows], share[rows]
    surprise = np.zeros(n_nodes)
    for factor in _TILTS:
        tilt = factor * normal_tilt
        push = tilt[node] * weight
        log_moments = np.logaddexp(np.log1p(-share), np.log(share) + push) - share * push
        surprise = np.maximum(surprise, tilt * excess - np.bincount(node, log_moments, n_nodes))
    return np.asarray(np.sign(excess) * surprise)

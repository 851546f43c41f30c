"""Which nodes have a larger share of the edges on one side than the permutations explain?"""

from itertools import product

import numpy as np

from ...incidence import bare, derive, edge_arrays, edge_sizes
from ..verdicts import LEVEL
from .chernoff import against_coins
from .permutations import Events, Units

LEAST_UNITS = 6  # with fewer, not even all on one side would be rare at the 5% level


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

    edge_of_unit = events.edge[units.one_event_each()]
    edges = derive(events.incidence, edges=edge_of_unit[permuted])
    node, unit = edge_arrays(edges).members, np.repeat(permuted, edge_sizes(edges))
    tested = np.flatnonzero(np.bincount(node, minlength=n_nodes) >= LEAST_UNITS)

    one, other = (
        against_coins(node, weight[unit], units.is_first[unit], share[unit], n_nodes)[tested]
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
    n_nodes, event = len(events.incidence.nodes), units.one_event_each()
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
        surprises.append(against_coins(node, *memberships, n_nodes))
    surprise = np.maximum(np.min(surprises, axis=0), -np.max(surprises, axis=0)).clip(0)
    is_tested = np.bincount(node, minlength=n_nodes) >= LEAST_UNITS
    return np.where(is_tested, np.minimum(2 * np.exp(-surprise), 1), np.nan)


def discoveries(p_values: np.ndarray) -> np.ndarray:
    """A flag for each node, at a false discovery rate of 5%."""
    return adjusted(p_values) <= LEVEL


def adjusted(p_values: np.ndarray) -> np.ndarray:
    """Benjamini and Hochberg's p-values, with 1 for a NaN, which is no test."""
    from scipy.stats import false_discovery_control  # slow to import

    result, is_tested = np.ones(len(p_values)), ~np.isnan(p_values)
    result[is_tested] = false_discovery_control(np.minimum(p_values[is_tested], 1))
    return result

"""The (k, m)-core decomposition of Mancastroppa, Iacopini, Petri and Barrat."""

from collections.abc import Hashable

import numpy as np

from .._support.checks import check_count
from .._support.labels import by_label
from ..adapters.convert import incidence_of
from ..adapters.kinds import HypergraphLike, Weight
from ..edgesets import distinct_edges, real_edges
from ..incidence import Incidence, degrees, derive, without_cells
from .peeling import core_numbers, largest_sizes

_COST_OF_A_PASS = 2_000  # in incidences, for the work in Python


def core_number(
    H: HypergraphLike, *, min_size: int = 2, weight: Weight = "weight"
) -> dict[Hashable, int]:
    """Give each node's core number in the hypergraph's k-core decomposition.

    This is another notion of a core. It marks densely connected groups, whereas `core_score` marks
    the nodes that the edges depend on. On a graph it equals ``nx.core_number``.

    Parameters
    ----------
    H : hypergraph
        A HyperNetX or XGI hypergraph, a NetworkX graph, an `Incidence`, a table, a sparse matrix,
        or a dict or list of edges.
    min_size : int, default 2
        The fewest nodes that an edge must keep in order to count.
    weight : str, mapping or None, default "weight"
        The edge property or mapping that holds the weights. They only decide which edges count,
        namely those above 0.

    Returns
    -------
    dict
        Node to k.

    See Also
    --------
    hypercoreness : Sums these numbers over every `min_size`.

    Notes
    -----
    This is the (k, m)-core decomposition of Mancastroppa and others [1]_, with `min_size` for m. To
    find the (k, m)-core, remove the nodes that are in fewer than k edges, drop the edges that have
    shrunk below m nodes, merge equal edges, and repeat. A node's core number is the largest k for
    which it is left. See docs/method.md#the-baselines.

    References
    ----------
    .. [1] M. Mancastroppa, I. Iacopini, G. Petri and A. Barrat. "Hyper-cores promote localization
       and efficient seeding in higher-order processes." Nature Communications 14, 6223, 2023.
       https://doi.org/10.1038/s41467-023-41887-2

    Examples
    --------
    >>> cp.core_number([[1, 2], [2, 3], [1, 3], [3, 4]])
    {1: 2, 2: 2, 3: 2, 4: 1}
    """
    least = check_count("min_size", min_size)
    edges = distinct_edges(without_cells(incidence_of(H, weight), "core_number"), least)
    return by_label(edges.nodes, core_numbers(edges, least))


def hypercoreness(H: HypergraphLike, *, weight: Weight = "weight") -> dict[Hashable, float]:
    """Score each node by how deep it lies in densely connected groups.

    Parameters
    ----------
    H : hypergraph
        A HyperNetX or XGI hypergraph, a NetworkX graph, an `Incidence`, a table, a sparse matrix,
        or a dict or list of edges.
    weight : str, mapping or None, default "weight"
        The edge property or mapping that holds the weights. They only decide which edges count,
        namely those above 0.

    Returns
    -------
    dict
        Node to a number from 0 to the largest edge size less 1.

    See Also
    --------
    core_number : Gives the numbers that are added up here.
    core_score : Marks the nodes that the edges depend on, which is another notion of a core.

    Notes
    -----
    This is the hyper-coreness of Mancastroppa and others [1]_. For each `min_size` from 2, a node's
    `core_number` is divided by the largest of any node, and those shares are added up. See
    docs/method.md#the-baselines.

    References
    ----------
    .. [1] M. Mancastroppa, I. Iacopini, G. Petri and A. Barrat. "Hyper-cores promote localization
       and efficient seeding in higher-order processes." Nature Communications 14, 6223, 2023.
       https://doi.org/10.1038/s41467-023-41887-2

    Examples
    --------
    >>> cp.hypercoreness([[1, 2, 3], [1, 2], [3, 4]])
    {1: 2.0, 2: 2.0, 3: 2.0, 4: 1.0}
    """
    edges = distinct_edges(without_cells(incidence_of(H, weight), "hypercoreness"), 2)
    total = np.zeros(len(edges.nodes))
    # A pass gives the cores of one size, or those of one degree. Core numbers fall as the size
    # rises, so the sizes come first, until the degrees that are left cost less than those did.
    least, spent = 2, 0.0
    while len(edges.edges):
        numbers, degree = core_numbers(edges, least), degrees(edges)
        total += numbers / numbers.max()
        spent += degree.sum() + _COST_OF_A_PASS
        least += 1
        edges = real_edges(edges, least)
        if len(edges.edges) and degrees(edges) @ numbers + _COST_OF_A_PASS * numbers.max() < spent:
            total += _shares_by_degree(edges, numbers, least)
            break
    return by_label(edges.nodes, total)


def _shares_by_degree(edges: Incidence, bounds: np.ndarray, least: int) -> np.ndarray:
    """The sum of the shares for every size from `least` on. No core number is above its bound."""
    nodes, passes = np.arange(len(bounds)), []
    for degree in range(1, bounds.max() + 1):
        kept = np.flatnonzero(bounds[nodes] >= degree)
        nodes, by_node = nodes[kept], derive(derive(edges, swap=True), edges=kept)
        edges = distinct_edges(derive(by_node, swap=True), least)
        passes.append((nodes, largest_sizes(edges, least, degree)))
    # For each size, the largest core number is that of the degrees whose cores reach it.
    tops = np.array([reached.max() for _, reached in passes])
    largest_number = np.cumsum(np.bincount(tops)[::-1])[::-1]
    shares = np.cumsum(np.where(np.arange(len(largest_number)) < least, 0, 1 / largest_number))
    total = np.zeros(len(bounds))
    for nodes, reached in passes:
        total[nodes] += shares[reached]
    return total

"""The (k, m)-core decomposition of Mancastroppa, Iacopini, Petri and Barrat."""

from collections.abc import Hashable

import numpy as np
import pandas as pd
from numba.extending import register_jitable

from .._support.checks import check_count
from .._support.compiling import compiled_if_needed
from .._support.docstrings import documented
from .._support.labels import by_label
from ..adapters.convert import incidence_of
from ..adapters.kinds import HypergraphLike, Weight
from ..edgesets import distinct_edges, real_edges
from ..incidence import Incidence, degrees, derive, edge_arrays, edge_sizes, without_cells

_COST_OF_A_PASS = 2_000  # in incidences, for the work in Python


@documented
def core_number(
    H: HypergraphLike, *, min_size: int = 2, weight: Weight = "weight"
) -> dict[Hashable, int]:
    """Give each node's core number in the hypergraph's k-core decomposition.

    This is another notion of a core. It marks densely connected groups, whereas `core_score` marks
    the nodes that the edges depend on. On a graph it equals ``nx.core_number``.

    Parameters
    ----------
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
    return by_label(edges.nodes, _peeled(edges, least))


@documented
def hypercoreness(H: HypergraphLike, *, weight: Weight = "weight") -> dict[Hashable, float]:
    """Score each node by how deep it lies in densely connected groups.

    Parameters
    ----------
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
        numbers, sizes = _peeled(edges, least), edge_sizes(edges)
        total += numbers / numbers.max()
        spent += sizes.sum() + _COST_OF_A_PASS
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
        passes.append((nodes, _peeled(edges, least, degree)))
    # For each size, the largest core number is that of the degrees whose cores reach it.
    tops = np.array([reached.max() for _, reached in passes])
    largest_number = np.cumsum(np.bincount(tops)[::-1])[::-1]
    shares = np.cumsum(np.where(np.arange(len(largest_number)) < least, 0, 1 / largest_number))
    total = np.zeros(len(bounds))
    for nodes, reached in passes:
        total[nodes] += shares[reached]
    return total


def _peeled(edges: Incidence, least: int, k: int = 0) -> np.ndarray:
    """Each node's core number. Given `k`, it is the largest size m whose (k, m)-core holds it.

    The edges are distinct, and have `least` nodes or more.
    """
    keys = pd.util.hash_array(np.arange(1, len(edges.nodes) + 1))
    by_node = edge_arrays(derive(edges, swap=True))
    least = min(least, len(keys) + 1)  # a larger number might not fit in 64 bits
    counts = edge_sizes(edges), np.diff(by_node.offsets)
    return _peel(*edge_arrays(edges), *by_node, keys, *counts, least, int(k), k > 0)


@compiled_if_needed
def _peel(
    offsets: np.ndarray,
    members: np.ndarray,
    starts: np.ndarray,
    edges_of: np.ndarray,
    keys: np.ndarray,
    size: np.ndarray,  # what is left of each edge; 0 once it has been dropped
    degree: np.ndarray,
    least: int,
    k: int,
    raises_size: bool,
) -> np.ndarray:
    """Take out nodes in under `k` edges, and edges of under `least` nodes. Raise one, and repeat.

    Shrunken edges can become equal, and then count once. To find those, the edges are chained in
    a hash table, by the XOR of their members' keys.
    """
    n, m = len(keys), len(size)
    code, heads, following = np.zeros(m, np.uint64), np.full(2 * m + 1, -1), np.full(m, -1)
    for edge in range(m):
        for at in range(offsets[edge], offsets[edge + 1]):
            code[edge] ^= keys[members[at]]
        slot = code[edge] % np.uint64(len(heads))
        following[edge], heads[slot] = heads[slot], edge
    gone, reached = np.zeros(n, np.bool_), np.zeros(n, np.int64)
    doomed, n_doomed = np.empty(n + m + 1, np.int64), 0  # a stack of nodes, and of edges as ~edge
    for node in range(n):
        doomed[n_doomed] = node
        n_doomed += degree[node] < k
    live = np.arange(m if raises_size else n)
    n_live = len(live)
    while n_doomed or n_live:
        while n_doomed:
            n_doomed -= 1
            node = doomed[n_doomed]
            if node < 0:
                for at in range(offsets[~node], offsets[~node + 1]):
                    degree[members[at]] -= 1
                    if degree[members[at]] == k - 1:
                        doomed[n_doomed] = members[at]
                        n_doomed += 1
                continue
            gone[node], reached[node] = True, (least if raises_size else k) - 1
            for edge in edges_of[starts[node] : starts[node + 1]]:
                if size[edge] == 0:
                    continue
                slot = code[edge] % np.uint64(len(heads))
                before = heads[slot]
                if before == edge:
                    heads[slot] = following[edge]
                else:
                    while following[before] != edge:
                        before = following[before]
                    following[before] = following[edge]
                code[edge] ^= keys[node]
                size[edge] -= 1
                slot = code[edge] % np.uint64(len(heads))
                twin = heads[slot]
                while twin >= 0 and not (
                    code[twin] == code[edge]
                    and size[twin] == size[edge]
                    and _same_rest(offsets, members, gone, edge, twin)
                ):
                    twin = following[twin]
                if size[edge] >= least and twin < 0:
                    following[edge], heads[slot] = heads[slot], edge
                else:
                    size[edge], doomed[n_doomed] = 0, ~edge
                    n_doomed += 1
        least, k = (least + 1, k) if raises_size else (least, k + 1)
        n_before, n_live = n_live, 0
        for item in live[:n_before]:
            if size[item] >= least if raises_size else degree[item] >= k:
                live[n_live] = item
                n_live += 1
            elif raises_size and size[item] > 0:
                size[item], doomed[n_doomed] = 0, ~item
                n_doomed += 1
            elif not raises_size and not gone[item]:
                doomed[n_doomed] = item
                n_doomed += 1
    return reached


@register_jitable
def _same_rest(
    offsets: np.ndarray, members: np.ndarray, gone: np.ndarray, edge: int, twin: int
) -> bool:
    """Whether two sorted edges with equally many members left have the same ones."""
    other = offsets[twin]
    for at in range(offsets[edge], offsets[edge + 1]):
        if not gone[members[at]]:
            while other < offsets[twin + 1] - 1 and gone[members[other]]:
                other += 1
            if other == offsets[twin + 1] or members[other] != members[at]:
                return False
            other += 1
    return True

"""The paper's two small examples, on which flattening to a graph finds the wrong core."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from .._support.checks import check_count
from .._support.docstrings import documented
from ..adapters.shaping import to_hypernetx
from ..errors import InputError, LimitError

if TYPE_CHECKING:
    import hypernetx as hnx

_MOST_NODES = 10_000_000  # HyperNetX would take many minutes, and most of the memory


@documented
def hyperplane() -> hnx.Hypergraph:
    """Build the "hyperplane", a small hypergraph whose core is the nodes 1 and 13.

    It has one edge of 11 nodes and four edges of two. Methods that flatten it to a graph mistake
    the large edge for the core.

    Returns
    -------
    hnx.Hypergraph
        On the nodes 1 to 15.

    See Also
    --------
    hypercycle : The paper's other example.

    Notes
    -----
    This is an example from the paper [1]_.

    References
    ----------
    .. [1] {paper}

    Examples
    --------
    >>> cp.hyperplane().shape
    (15, 5)
    """
    edges = [range(1, 12), (1, 12), (1, 13), (13, 14), (13, 15)]
    return to_hypernetx({f"e{number}": edge for number, edge in enumerate(edges, 1)})


@documented
def hypercycle(sizes: Iterable[int] = (3, 4, 5, 6, 15)) -> hnx.Hypergraph:
    """Build a ring of edges, in which each shares one node with the next.

    The shared nodes are the core.

    Parameters
    ----------
    sizes : iterable of int, default (3, 4, 5, 6, 15)
        The sizes of the edges. There must be two or more, each at least 2.

    Returns
    -------
    hnx.Hypergraph
        On nodes numbered from 1, round the ring.

    See Also
    --------
    hyperplane : The paper's other example.

    Notes
    -----
    With the default sizes, this is an example from the paper [1]_.

    References
    ----------
    .. [1] {paper}

    Examples
    --------
    >>> cp.hypercycle((3, 3, 2)).incidence_dict
    {'e1': [1, 2, 3], 'e2': [3, 4, 5], 'e3': [1, 5]}
    """
    listed = list(sizes) if isinstance(sizes, Iterable) else []
    if len(listed) < 2:
        raise InputError(f"sizes must list at least two edge sizes, not {sizes!r}")
    n = sum(check_count("each of sizes", size, least=2) - 1 for size in listed)
    if n > _MOST_NODES:
        raise LimitError(f"sizes add up to {n:,} nodes, above the limit of {_MOST_NODES:,}")
    edges, first = {}, 0
    for number, size in enumerate(listed, 1):
        edges[f"e{number}"] = [(first + step) % n + 1 for step in range(size)]
        first += size - 1
    return to_hypernetx(edges)

"""The paper's two small examples, on which flattening to a graph finds the wrong core."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from .._support.checks import check_count
from ..adapters.shaping import to_hypernetx
from ..errors import InputError

if TYPE_CHECKING:
    import hypernetx as hnx


def hyperplane() -> hnx.Hypergraph:
    """Build the paper's "hyperplane": a wing of 11 nodes and four pairs, with core {1, 13}.

    Returns
    -------
    hnx.Hypergraph
        On the nodes 1 to 15.

    Examples
    --------
    >>> cp.hyperplane().shape
    (15, 5)
    """
    edges = [range(1, 12), (1, 12), (1, 13), (13, 14), (13, 15)]
    return to_hypernetx({f"e{number}": edge for number, edge in enumerate(edges, 1)})


def hypercycle(sizes: Iterable[int] = (3, 4, 5, 6, 15)) -> hnx.Hypergraph:
    """Build a ring of edges, each sharing one node with the next. Those nodes are the core.

    Parameters
    ----------
    sizes : iterable of int
        Two or more edge sizes, each at least 2. The default is the paper's.

    Returns
    -------
    hnx.Hypergraph
        On nodes numbered from 1, round the ring.

    Examples
    --------
    >>> cp.hypercycle((3, 3, 2)).incidence_dict
    {'e1': [1, 2, 3], 'e2': [3, 4, 5], 'e3': [1, 5]}
    """
    listed = list(sizes) if isinstance(sizes, Iterable) else []
    if len(listed) < 2:
        raise InputError(f"sizes must list at least two edge sizes, not {sizes!r}")
    n = sum(check_count("each of sizes", size, least=2) - 1 for size in listed)
    edges, first = {}, 0
    for number, size in enumerate(listed, 1):
        edges[f"e{number}"] = [(first + step) % n + 1 for step in range(size)]
        first += size - 1
    return to_hypernetx(edges)

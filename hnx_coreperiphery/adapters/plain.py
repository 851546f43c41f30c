"""Edges given as Python collections."""

from collections.abc import Collection, Hashable, Iterable, Mapping
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from .._support.checks import is_flag
from .._support.labels import (
    as_labels,
    factorize,
    label_at,
    label_order,
    positions_of,
)
from ..errors import InputError
from ..incidence import (
    Incidence,
    checked_cells,
    edge_weights,
    from_pairs,
    from_runs,
    stores_of,
    with_stores,
)
from ..stores import Attributes


def from_edges(
    labels: Iterable[Hashable],
    members: list[Any],
    weights: Any = None,
    more_nodes: Iterable[Hashable] = (),
) -> Incidence:
    """`members` has a collection of nodes for each edge; `more_nodes` may be in no edge."""
    edges = as_labels(labels)
    _check_edge_labels(edges)
    kinds = set(map(type, members))
    if any(issubclass(kind, str | bytes) or not issubclass(kind, Collection) for kind in kinds):
        members = [_as_list(edge, edges, position) for position, edge in enumerate(members)]
    sizes = np.fromiter(map(len, members), dtype=np.int64, count=len(members))
    mentions = list(chain.from_iterable([*members, more_nodes]))
    try:
        codes, nodes = factorize(mentions)
    except TypeError as error:
        raise InputError(f"node labels must be hashable: {error}") from None
    if codes.min(initial=0) < 0:
        edge = int(np.searchsorted(np.cumsum(sizes), codes.argmin(), side="right"))
        place = f" of edge {label_at(edges, edge)}" if edge < len(edges) else ""
        raise InputError(f"a node{place} has a missing label: {mentions[codes.argmin()]!r}")
    return from_runs(nodes, edges, edge_weights(weights, edges), sizes, codes[: sizes.sum()])


def with_listed_rows(
    incidence: Incidence,
    edges: Iterable[Hashable],
    nodes: Iterable[Hashable],
    weights: Any,
    attributes: Attributes,
) -> Incidence:
    """Give the memberships weights and attributes, from a source that lists them by label."""
    if weights is None and not attributes:
        return incidence
    edge_of = positions_of(as_labels(edges), incidence.edges)
    node_of = positions_of(as_labels(nodes), incidence.nodes)
    labels = incidence.nodes, incidence.edges
    cells = None if weights is None else checked_cells(weights, *labels, edge_of, node_of)
    listed = from_pairs(*labels, incidence.weights, edge_of, node_of, cells, attributes)
    old = stores_of(incidence)
    return with_stores(listed, nodes=old.nodes, edges={**stores_of(listed).edges, **old.edges})


def _check_edge_labels(edges: pd.Index) -> None:
    if edges.hasnans:
        raise InputError(f"edge number {edges.isna().argmax()} has a missing label")
    if not edges.is_unique:
        raise InputError(f"two edges have the label {label_at(edges, edges.duplicated().argmax())}")


def refuse_matrix_rows(members: list[Any]) -> None:
    """Rows of 0 and 1 would be read as edges on the two nodes 0 and 1."""
    if _are_matrix_rows(members):
        raise InputError(
            "these are rows of 0 and 1, not lists of nodes. Pass a matrix as "
            "scipy.sparse.csr_array(rows), with a row for each node and a column for each edge"
        )


def _are_matrix_rows(rows: list[Any]) -> bool:
    if all(isinstance(row, Mapping) for row in rows):
        cells = [cell for row in rows for cell in row.values()]
        return all(map(is_flag, cells)) and not all(cells)
    if not all(isinstance(row, Collection) and all(map(is_flag, row)) for row in rows):
        return False
    width = len(rows[0])
    # An edge has no reason to list a node twice, but [[0, 1], [1, 1]] could still be a tiny graph.
    return (
        all(len(row) == width for row in rows)
        and any(len(set(row)) < width for row in rows)
        and max(width, len(rows)) > 2
    )


def in_label_order(edges: Collection[Hashable]) -> list[Any]:
    """The edges of a set, sorted, because a set's own order differs between runs."""
    labels = as_labels(edges)
    return list(labels[label_order(labels)])


def _as_list(edge: Any, edges: pd.Index, position: int) -> list[Hashable]:
    if isinstance(edge, str | bytes) or not isinstance(edge, Iterable):
        raise InputError(
            f"edge {label_at(edges, position)} must be a collection of nodes, not {edge!r}"
        )
    return list(edge)

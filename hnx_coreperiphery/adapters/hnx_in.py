"""From HyperNetX, without a Python loop over the edges.

``H.edges.to_dataframe`` is slow and need not be in the order of the matrix. So weights come
from the property store, by label. That store lists only edges with a property set, and can list
nodes and removed edges too.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from .._support.checks import plain
from .._support.labels import as_labels
from ..errors import InputError, warn
from ..incidence import Incidence, edge_weights, from_runs
from .plain import from_edges

if TYPE_CHECKING:
    import hypernetx as hnx


def convert(H: hnx.Hypergraph, weight: str | None) -> Incidence:
    if len(H.incidences) == 0:
        return from_edges([], [])
    try:
        matrix, nodes, edges = H.incidence_matrix(index=True)
    except ValueError:
        _refuse_missing_label(H)
        raise
    matrix, edges = matrix.tocsc(), as_labels(edges)
    weights = edge_weights(None if weight is None else _property(H.edges, edges, weight), edges)
    if weight == "weight" and (weights == H.edges.default_weight).all():
        _warn_of_incidence_weights(H)
    return from_runs(as_labels(nodes), edges, weights, np.diff(matrix.indptr), matrix.indices)


def stored_properties(view: Any, labels: pd.Index) -> tuple[pd.DataFrame, np.ndarray]:
    """A view's property table, and each label's row in it: -1 if it has no property set."""
    table = view.property_store.properties
    table = table[~table.index.duplicated()]
    return table, as_labels(table.index).get_indexer(labels)


def _property(view: Any, edges: pd.Index, name: str) -> np.ndarray:
    table, rows = stored_properties(view, edges)
    if 1 in table.columns and isinstance(edges[0], tuple):
        raise InputError(
            "HyperNetX split the tuple keys of edge_properties into columns, and lost the "
            "properties: give edge_properties as a DataFrame, or pass weight={edge: weight, ...}"
        )
    listed = np.flatnonzero(rows >= 0)
    own = _column(table, rows[listed], name)
    default = view.property_store.default_properties.get(name)
    if own.dtype == object:
        # None is HyperNetX's "not set". NaN is a value, and is refused later.
        is_set = ~_is_none(own)
        listed, own = listed[is_set], own[is_set]
    if len(listed) == len(edges):
        return own
    if len(listed) == 0 and default is None:
        raise InputError(f"unknown weight property {name!r}: no edge has it")
    values = np.full(len(edges), view.default_weight if default is None else default, dtype=object)
    values[listed] = own
    return values


def _column(table: pd.DataFrame, rows: np.ndarray, name: str) -> np.ndarray:
    """A property is a column, or a key in a column of dicts such as ``misc_properties``."""
    if name in table.columns:
        return table[name].to_numpy()[rows]
    values = np.full(len(rows), None)
    for _, column in table.select_dtypes(object).items():
        cells = column.to_numpy()[rows]
        unset = _is_none(values) & _where(dict.__instancecheck__, cells)
        values[unset] = np.frompyfunc(operator.methodcaller("get", name), 1, 1)(cells[unset])
    return values


def _is_none(values: np.ndarray) -> np.ndarray:
    return _where(partial(operator.is_, None), values)


def _where(test: Callable[[Any], bool], values: np.ndarray) -> np.ndarray:
    return np.fromiter(map(test, values), dtype=np.bool_, count=len(values))


def _warn_of_incidence_weights(H: hnx.Hypergraph) -> None:
    cells = H.incidences.property_store.properties["weight"].to_numpy()
    if (cells != cells[:1]).any() and len(pd.unique(cells[pd.notna(cells)])) > 1:
        warn(
            "the incidence (cell) weights of this hypergraph differ, but only edge weights are "
            "used, and those all have the default value. To weight edges, pass "
            "weight={edge: weight, ...} or build with edge_properties={edge: {'weight': ...}}; "
            "weight=None silences this warning"
        )


def _refuse_missing_label(H: hnx.Hypergraph) -> None:
    pairs = H.incidences.incidence_store.data
    for edge, node in pairs[pairs.isna().any(axis=1)].head(1).itertuples(index=False):
        raise InputError(
            f"the incidence (edge {plain(edge)!r}, node {plain(node)!r}) has a missing label"
        ) from None

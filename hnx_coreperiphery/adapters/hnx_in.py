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
from ..incidence import Incidence, edge_weights, from_runs, with_details
from .plain import from_edges

if TYPE_CHECKING:
    import hypernetx as hnx


def convert(H: hnx.Hypergraph, weight: str | None, uses_cells: bool = False) -> Incidence:
    if len(H.incidences) == 0:
        return from_edges([], [])
    try:
        matrix, nodes, edges = H.incidence_matrix(index=True)
    except ValueError:
        _refuse_missing_label(H)
        raise
    matrix = matrix.tocsc()
    nodes = as_labels(nodes)
    edges = as_labels(edges)
    weights = edge_weights(None if weight is None else _property(H.edges, edges, weight), edges)
    if weight == "weight" and not uses_cells and (weights == H.edges.default_weight).all():
        _warn_of_other_weights(H, nodes)
    incidence = from_runs(nodes, edges, weights, np.diff(matrix.indptr), matrix.indices)
    names = zip(nodes.tolist(), stored_values(H.nodes, nodes, "name"), strict=True)
    return with_details(incidence, names={v: n for v, n in names if isinstance(n, str)} or None)


def stored_properties(view: Any, labels: pd.Index) -> tuple[pd.DataFrame, np.ndarray]:
    """A view's property table, and each label's row in it: -1 if it has no property set."""
    table = view.property_store.properties
    table = table[~table.index.duplicated()]
    return table, as_labels(table.index).get_indexer(labels)


def stored_values(view: Any, labels: pd.Index, name: str) -> np.ndarray:
    """Each label's value of a property, or None where it is not set."""
    table, rows = stored_properties(view, labels)
    if view.level == 0 and 1 in table.columns and isinstance(labels[0], tuple):
        raise InputError(
            "HyperNetX split the tuple keys of edge_properties into columns, and lost the "
            "properties: give edge_properties as a DataFrame, or pass weight={edge: weight, ...}"
        )
    listed = rows >= 0
    stated = _column(table, rows[listed], name)
    if listed.all():
        return stated
    values = np.full(len(labels), None)
    values[listed] = stated
    return values


def has_property(view: Any, labels: pd.Index, name: str) -> bool:
    return len(labels) > 0 and not _is_none(stored_values(view, labels, name)).all()


def cell_values(H: hnx.Hypergraph, name: str) -> pd.DataFrame:
    """A row for each membership: its edge, its node, and its value of a property or else None."""
    table = H.incidences.property_store.properties
    pairs = H.incidences.incidence_store.data
    table = table[~table.index.duplicated()]
    pairs = pairs.drop_duplicates()
    rows = table.index.get_indexer(pd.MultiIndex.from_frame(pairs))
    stated = _column(table, rows[rows >= 0], name)
    values: Any = stated if (rows >= 0).all() else np.full(len(rows), None)
    values[rows >= 0] = stated
    return pairs.set_axis(["edge", "node"], axis=1).assign(value=values)


def first_values(view: Any) -> dict[Any, Any]:
    """The name of each property that is set, with one of its values."""
    found: dict[Any, Any] = {}

    def add(properties: dict[Any, Any]) -> None:
        for name, value in properties.items():
            if isinstance(value, dict):
                add(value)
            elif value is not None:
                found.setdefault(name, value)

    for name, column in view.property_store.properties.items():
        stated = column.dropna().to_numpy(object)
        if len(stated) and isinstance(stated[0], dict):
            for nested in filter(None, stated):
                add({name: nested})
        elif len(stated):
            found[name] = stated[0]
    return found


def _property(view: Any, edges: pd.Index, name: str) -> np.ndarray:
    values = stored_values(view, edges, name)
    if values.dtype != object:
        return values
    unset = _is_none(values)
    default = view.property_store.default_properties.get(name)
    if unset.all() and default is None:
        raise InputError(f"unknown weight property {name!r}: no edge has it")
    values[unset] = view.default_weight if default is None else default
    return values


def _column(table: pd.DataFrame, rows: np.ndarray, name: str) -> np.ndarray:
    """A property is a column, or a key at any depth in a column of dicts."""
    values: Any = np.full(len(rows), None)
    if name in table.columns:
        # HyperNetX pads its columns with NaN, as soon as an item without the property is read.
        column = table[name].iloc[rows]
        unset = column.isna().to_numpy() & (name != "weight")
        if column.dtype.kind in "biuf" and not unset.any():
            return column.to_numpy()
        values = np.where(unset, None, column.astype(object).to_numpy())
    for _, column in table.select_dtypes(object).items():
        cells = column.to_numpy()[rows]
        unset = _is_none(values) & _where(dict.__instancecheck__, cells)
        unset[unset] = _where(bool, cells[unset])  # most of the dicts are empty, and need no search
        values[unset] = np.frompyfunc(partial(_find, name), 1, 1)(cells[unset])
    return values


def _find(name: str, properties: dict[str, Any]) -> Any:
    if name in properties:
        return properties[name]
    nested = (_find(name, inner) for inner in properties.values() if isinstance(inner, dict))
    return next((value for value in nested if value is not None), None)


def _is_none(values: np.ndarray) -> np.ndarray:
    return _where(partial(operator.is_, None), values)


def _where(test: Callable[[Any], bool], values: np.ndarray) -> np.ndarray:
    return np.fromiter(map(test, values), dtype=np.bool_, count=len(values))


def _warn_of_other_weights(H: hnx.Hypergraph, nodes: pd.Index) -> None:
    cells = H.incidences.property_store.properties["weight"].to_numpy()
    for kind, weights, use in (
        ("incidence (cell)", cells, "To use them, call to_incidence(H, cell_weight=True) first. "),
        ("node", _property(H.nodes, nodes, "weight"), ""),
    ):
        stated = weights[pd.notna(weights)]
        if (stated != stated[:1]).any():
            warn(
                f"the {kind} weights of this hypergraph differ, but only edge weights are "
                f"used, and those all have the default value. {use}To weight edges, pass "
                "weight={edge: weight, ...} or build with edge_properties={edge: {'weight': ...}}; "
                "weight=None silences this warning"
            )


def _refuse_missing_label(H: hnx.Hypergraph) -> None:
    pairs = H.incidences.incidence_store.data
    for edge, node in pairs[pairs.isna().any(axis=1)].head(1).itertuples(index=False):
        raise InputError(
            f"the incidence (edge {plain(edge)!r}, node {plain(node)!r}) has a missing label"
        ) from None

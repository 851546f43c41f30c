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
from .._support.labels import as_labels, positions_of
from ..errors import InputError, warn
from ..incidence import (
    Incidence,
    checked_cells,
    edge_weights,
    from_pairs,
    from_runs,
    with_memberships,
    with_node_names,
    with_stores,
)
from ..stores import DIRECTION, attributes_of_columns, with_usual_meanings
from ..tables.other_columns import Keep
from .plain import from_edges
from .properties import BOOKKEEPING, LISTED_AS, occurrences_in, rows_in

if TYPE_CHECKING:
    import hypernetx as hnx

_NOT_OF_NODES = ("weight", "name", *BOOKKEEPING)  # names are checked, and stored apart


def convert(
    H: hnx.Hypergraph, weight: str | None, cell_weight: bool | str | None, keep: Keep
) -> Incidence:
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
    if weight == "weight" and not cell_weight and (weights == H.edges.default_weight).all():
        _warn_of_other_weights(H, nodes)
    incidence = from_runs(nodes, edges, weights, np.diff(matrix.indptr), matrix.indices)
    if cell_weight or keep is not Keep.NONE:
        incidence = _with_properties(incidence, H, cell_weight, keep)
    if keep is not Keep.NONE:
        others = [name for name in property_names(H.nodes) if name not in _NOT_OF_NODES]
        of_nodes = {name: _values(H.nodes, nodes, name) for name in others}
        incidence = with_stores(incidence, nodes=attributes_of_columns(of_nodes))
    names = zip(nodes.tolist(), stored_values(H.nodes, nodes, "name"), strict=True)
    incidence = with_stores(incidence, weight_name=weight or "weight")
    return with_node_names(incidence, {node: name for node, name in names if isinstance(name, str)})


def _with_properties(
    incidence: Incidence, H: hnx.Hypergraph, cell_weight: bool | str | None, keep: Keep
) -> Incidence:
    """Add the weights of the cells if they are asked for, and the properties that are kept."""
    nodes, edges = incidence.nodes, incidence.edges
    cell_names = property_names(H.incidences)
    kept = [name for name in cell_names if name != "weight" and keep is not Keep.NONE]
    weight_name = "weight" if isinstance(cell_weight, bool | None) else cell_weight
    if cell_weight and weight_name not in cell_names:
        raise InputError(
            f"cell_weight is {weight_name!r}, but the cell properties are {cell_names}"
        )
    of_edges = {}
    if keep is not Keep.NONE:
        edge_names = [name for name in property_names(H.edges) if name != "weight"]
        of_edges = {name: _values(H.edges, edges, name) for name in edge_names}
    occurrences = occurrences_in(of_edges)
    stores = {"edges": attributes_of_columns(of_edges), "occurrences": occurrences}
    if not kept and not cell_weight:
        return with_stores(incidence, **stores)

    pairs, of_cells = _cells(H, [*kept, weight_name] if cell_weight else kept)
    edge_of = positions_of(as_labels(pairs.iloc[:, 0]), edges)
    node_of = positions_of(as_labels(pairs.iloc[:, 1]), nodes)
    cells = None
    if cell_weight:
        cells = checked_cells(of_cells.pop(weight_name), nodes, edges, edge_of, node_of)
        incidence = from_pairs(nodes, edges, incidence.weights, edge_of, node_of, cells)
    rows = rows_in(of_cells, edge_of, node_of, cells, occurrences)
    attributes = with_usual_meanings(rows.attributes)
    if LISTED_AS in attributes and DIRECTION not in attributes:
        attributes[DIRECTION] = attributes.pop(LISTED_AS)
    incidence = with_stores(incidence, **stores, cell_weight_name=weight_name)
    return with_memberships(incidence, rows._replace(attributes=attributes))


def stored_properties(view: Any, labels: pd.Index) -> tuple[pd.DataFrame, np.ndarray]:
    """A view's property table, and each label's row in it: -1 if it has no property set."""
    table = view.property_store.properties
    table = table[~table.index.duplicated()]
    return table, as_labels(table.index).get_indexer(labels)


def stored_values(view: Any, labels: pd.Index, name: str) -> np.ndarray:
    """Each label's value of a property, or None where it is not set."""
    if view.level == 0 and 1 in view.property_store.properties and isinstance(labels[0], tuple):
        raise InputError(
            "HyperNetX split the tuple keys of edge_properties into columns, and lost the "
            "properties: give edge_properties as a DataFrame, or pass weight={edge: weight, ...}"
        )
    return _values(view, labels, name)


def has_property(view: Any, labels: pd.Index, name: str) -> bool:
    return len(labels) > 0 and not _is_none(stored_values(view, labels, name)).all()


def _values(view: Any, labels: pd.Index, name: str) -> np.ndarray:
    return _in_rows(*stored_properties(view, labels), name)


def _in_rows(table: pd.DataFrame, rows: np.ndarray, name: str) -> np.ndarray:
    """A property's value in each of these rows of a store, and None for row -1."""
    listed = rows >= 0
    stated = _column(table, rows[listed], name)
    if listed.all():
        return stated
    values = np.full(len(rows), None)
    values[listed] = stated
    return values


def _cells(H: hnx.Hypergraph, names: list[str]) -> tuple[pd.DataFrame, dict[str, np.ndarray]]:
    """The edge and the node of each cell, and its values of these properties."""
    table = H.incidences.property_store.properties
    table = table[~table.index.duplicated()]
    pairs = H.incidences.incidence_store.data.drop_duplicates()
    rows = table.index.get_indexer(pd.MultiIndex.from_frame(pairs))
    return pairs, {name: _in_rows(table, rows, name) for name in names}


def property_names(view: Any) -> list[str]:
    """Those of the properties that are set: columns, and keys at any depth in columns of dicts."""
    names: dict[Any, None] = {}

    def add(properties: dict[Any, Any]) -> None:
        for name, value in properties.items():
            if isinstance(value, dict):
                add(value)
            elif value is not None:
                names[name] = None

    for name, column in view.property_store.properties.items():
        stated = column.dropna().to_numpy()
        if len(stated) and isinstance(stated[0], dict):
            for nested in filter(None, stated):
                add({name: nested})
        elif len(stated):
            names[name] = None
    return [name for name in names if isinstance(name, str)]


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
    for _, column in table.items():
        if column.dtype != object:
            continue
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

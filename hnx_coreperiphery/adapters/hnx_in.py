"""From HyperNetX, without a Python loop over the edges.

``H.edges.to_dataframe`` is slow and need not be in the order of the matrix. So weights come
from the property store, by label. That store lists only edges with a property set, and can list
nodes and removed edges too.
"""

from __future__ import annotations

import operator
import threading
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from .._support.checks import plain
from .._support.labels import as_labels, by_label, factorize, positions_of
from ..cell_weights import joint_weights, warn_of_cell_weights, weights_by_edge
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
from ..stores import DIRECTION, REPEATS, attributes_of_columns, with_usual_meanings
from ..tables.other_columns import Keep
from .plain import from_edges
from .properties import ANNOTATED, BOOKKEEPING, LISTED_AS, occurrences_in, rows_in

if TYPE_CHECKING:
    import hypernetx as hnx

_PRIVATE = ("_level", ANNOTATED)  # HyperNetX stores the first as soon as an item is looked at
_N_COLLAPSED = "equivalence_class_size"
_NOT_OF_NODES = ("weight", "name", *BOOKKEEPING)  # names are checked, and stored apart
# The store's own Index is used, since HyperNetX has built its hash table. But one that is not built
# yet, as after unpickling, is not safe among threads.
_LOOKING_UP = threading.Lock()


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
    if weight == "weight" and not cell_weight:
        weights = _with_other_weights(weights, H, nodes, edges)
    incidence = from_runs(nodes, edges, weights, np.diff(matrix.indptr), matrix.indices)
    if cell_weight or keep is not Keep.NONE:
        incidence = _with_properties(incidence, H, cell_weight, keep)
    if keep is not Keep.NONE:
        others = [name for name in property_names(H.nodes) if name not in _NOT_OF_NODES]
        of_nodes = {name: _values(H.nodes, nodes, name) for name in others}
        incidence = with_stores(incidence, nodes=attributes_of_columns(of_nodes))
    are_repeats = weight == "weight" and _count_repeats(weights, H, edges)
    incidence = with_stores(incidence, weight_name=REPEATS if are_repeats else weight or "weight")
    names = stored_values(H.nodes, nodes, "name")
    is_named = _where(str.__instancecheck__, names)
    return with_node_names(incidence, by_label(nodes[is_named], names[is_named]))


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
        edge_names = [name for name in property_names(H.edges) if name not in ("weight", REPEATS)]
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
    index = table.index.to_flat_index()
    with _LOOKING_UP:
        if not index.is_unique:
            table, index = table[~index.duplicated()], index.unique()
        return table, index.get_indexer(labels)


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


def own_properties(view: Any, names: list[str]) -> list[str]:
    """Those of the names under which some node or edge has a value that `annotate` did not set."""
    labels = as_labels(view)
    annotated = _values(view, labels, ANNOTATED)

    def is_own(name: str) -> bool:
        has_it = ~_is_none(_values(view, labels, name))
        return any(name not in (ours or ()) for ours in annotated[has_it])

    return list(filter(is_own, names))


def _values(view: Any, labels: pd.Index, name: str) -> np.ndarray:
    return _in_rows(view, *stored_properties(view, labels), name)


def _in_rows(view: Any, table: pd.DataFrame, rows: np.ndarray, name: str) -> np.ndarray:
    """A property's value in each of these rows of a store. Row -1 has the view's default."""
    listed = rows >= 0
    stated = _column(table, rows[listed], name)
    if listed.all():
        return stated
    values = np.empty(len(rows), dtype=object)
    values.fill(view.property_store.default_properties.get(name))
    values[listed] = stated
    return values


def _cells(H: hnx.Hypergraph, names: list[str]) -> tuple[pd.DataFrame, dict[str, np.ndarray]]:
    """The edge and the node of each cell, and its values of these properties."""
    table = H.incidences.property_store.properties
    table = table[~table.index.duplicated()]
    pairs = H.incidences.incidence_store.data.drop_duplicates()
    rows = table.index.get_indexer(pd.MultiIndex.from_frame(pairs))
    return pairs, {name: _in_rows(H.incidences, table, rows, name) for name in names}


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
    add(view.property_store.default_properties)
    return [name for name in names if isinstance(name, str) and name not in _PRIVATE]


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
        column = table[name].reset_index(drop=True).iloc[rows]  # labels are slow to take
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


def _count_repeats(weights: np.ndarray, H: hnx.Hypergraph, edges: pd.Index) -> bool:
    """Whether the weights are still the numbers of merged repeats that a reader gave."""
    is_stated = REPEATS in H.edges.property_store.properties
    return is_stated and np.array_equal(_values(H.edges, edges, REPEATS), weights)


def weights_in_cells(H: hnx.Hypergraph) -> pd.Series | None:
    """By edge, the weight that all its cells have. None unless edges differ and no cells do."""
    if not _differ(H.incidences.property_store.properties["weight"].to_numpy()):
        return None
    pairs, of_cells = _cells(H, ["weight"])
    edge_of, edges = factorize(pairs.iloc[:, 0])
    agreed = weights_by_edge(of_cells["weight"], edge_of, len(edges))
    return None if agreed is None else pd.Series(agreed, edges)


def _with_other_weights(
    weights: np.ndarray, H: hnx.Hypergraph, nodes: pd.Index, edges: pd.Index
) -> np.ndarray:
    """The edges' own weights with those in their cells. A warning names any that are left out."""
    if (in_cells := weights_in_cells(H)) is not None:
        # `collapse_edges` adds up both kinds of weight, so their product counts each copy twice.
        n_merged = pd.to_numeric(_values(H.edges, edges, _N_COLLAPSED), errors="coerce")
        of_copy = in_cells.to_numpy()[positions_of(edges, in_cells.index)] / np.fmax(n_merged, 1)
        return joint_weights(weights, of_copy) if _differ(of_copy) else weights
    if _differ(H.incidences.property_store.properties["weight"].to_numpy()):
        warn_of_cell_weights("call to_incidence(H, cell_weight=True) first")
    if (weights == H.edges.default_weight).all() and _differ(_property(H.nodes, nodes, "weight")):
        warn("the node weights of this hypergraph are left out; weight=None silences this warning")
    return weights


def _differ(weights: np.ndarray) -> bool:
    stated = weights[pd.notna(weights)]
    return bool((stated != stated[:1]).any())


def _refuse_missing_label(H: hnx.Hypergraph) -> None:
    pairs = H.incidences.incidence_store.data
    for edge, node in pairs[pairs.isna().any(axis=1)].head(1).itertuples(index=False):
        raise InputError(
            f"the incidence (edge {plain(edge)!r}, node {plain(node)!r}) has a missing label"
        ) from None

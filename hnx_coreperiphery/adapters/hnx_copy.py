"""A copy of a HyperNetX hypergraph that shares nothing with it, and loses nothing.

``H.clone()`` would let many rows share one dict, and forgets the defaults.
"""

from __future__ import annotations

from copy import deepcopy
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from .._support.labels import as_labels, positions_of
from .hnx_in import stored_properties
from .hnx_out import LABEL, MISC

if TYPE_CHECKING:
    import hypernetx as hnx

# The key under which a copy's table of nodes or edges lists the properties that results have set.
_ANNOTATED = "hnx-coreperiphery results"


def copy_with(
    H: hnx.Hypergraph,
    node_columns: pd.DataFrame | None = None,
    weights: pd.Series | None = None,
    edge_columns: pd.DataFrame | None = None,
) -> hnx.Hypergraph:
    """A copy with these properties or these edge weights, each indexed by label."""
    import hypernetx as hnx

    nodes, edges = _item_table(H.nodes), _item_table(H.edges)
    if weights is not None:
        rows = positions_of(as_labels(edges[LABEL]), weights.index)
        new = np.append(weights.to_numpy(), np.nan)[rows]
        edges["weight"] = np.where(rows >= 0, new, edges["weight"])
    for table, columns in ((nodes, node_columns), (edges, edge_columns)):
        if columns is not None:
            _set_columns(table, columns)
    copy = hnx.Hypergraph(
        _cell_table(H.incidences) if len(H.incidences) else None,
        misc_cell_properties_col=MISC,
        default_cell_weight=H.incidences.default_weight,
        edge_properties=edges,
        default_edge_weight=H.edges.default_weight,
        node_properties=nodes,
        default_node_weight=H.nodes.default_weight,
        misc_properties_col=MISC,
        name=H.name,
    )
    for old, new in ((H.nodes, copy.nodes), (H.edges, copy.edges), (H.incidences, copy.incidences)):
        # The public `set_defaults` refuses some defaults for a column that exists already.
        new.property_store._defaults.update(old.property_store.default_properties)
    for old, new, columns in (
        (H.nodes, copy.nodes, node_columns),
        (H.edges, copy.edges, edge_columns),
    ):
        if annotated := annotated_properties(old).union(() if columns is None else columns):
            new.property_store.properties.attrs[_ANNOTATED] = sorted(annotated)
    return copy


def annotated_properties(view: Any) -> set[str]:
    """The properties of these nodes or edges that results have set, and not the user."""
    return set(view.property_store.properties.attrs.get(_ANNOTATED, ()))


def _set_columns(items: pd.DataFrame, columns: pd.DataFrame) -> None:
    rows = positions_of(as_labels(items[LABEL]), columns.index)
    for name, values in columns.items():
        if (rows < 0).any() and values.dtype.kind in "bi":
            values = values.convert_dtypes()  # which leaves room for "no value"
        items[name] = values.array.take(rows, allow_fill=True)
        for others in items[MISC]:
            others.pop(name, None)


def _item_table(view: Any) -> pd.DataFrame:
    """The nodes or the edges, with those that have properties but are in no membership yet."""
    labels = as_labels(dict.fromkeys([*view, *view.property_store.properties.index]))
    stored, rows = stored_properties(view, labels)
    defaults = view.property_store.default_properties
    table = pd.DataFrame({LABEL: labels})
    for name, column in stored.items():
        values = [*column.tolist(), defaults.get(name)]  # row -1 has no property set
        table[name] = [values[row] for row in rows]
    return _with_separate_dicts(table)


def _cell_table(view: Any) -> pd.DataFrame:
    # The store can list pairs that are no longer, or never were, in the hypergraph.
    table, pairs = view.property_store.properties, view.items
    table = table[[pair in pairs for pair in table.index]]
    table = table.rename_axis([LABEL + " of edge", LABEL + " of node"]).reset_index()
    return _with_separate_dicts(table)


def _with_separate_dicts(table: pd.DataFrame) -> pd.DataFrame:
    table[MISC] = pd.Series([deepcopy(others) for others in table[MISC]], dtype=object)
    return table

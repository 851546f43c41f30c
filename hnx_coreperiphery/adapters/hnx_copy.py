"""A copy of a HyperNetX hypergraph that shares nothing with it, and loses nothing.

``H.clone()`` would let many rows share one dict, and forgets the defaults.
"""

from __future__ import annotations

from copy import deepcopy
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from .._support.labels import as_labels, positions_of
from .hnx_in import stored_properties, weights_in_cells
from .hnx_out import LABEL, MISC
from .properties import ANNOTATED

if TYPE_CHECKING:
    import hypernetx as hnx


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
    cells = _cell_table(H.incidences) if len(H.incidences) else None
    if cells is not None and weights is not None and weights_in_cells(H) is not None:
        cells["weight"] = 1  # they were the edges' weights, which are replaced
    copy = hnx.Hypergraph(
        cells,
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
    return copy


def _set_columns(items: pd.DataFrame, columns: pd.DataFrame) -> None:
    rows = positions_of(as_labels(items[LABEL]), columns.index)
    for name, values in columns.items():
        if (rows < 0).any() and values.dtype.kind in "bi":
            values = values.convert_dtypes()  # which leaves room for "no value"
        items[name] = values.array.take(rows, allow_fill=True)
    for others in items[MISC][rows >= 0]:
        for name in columns:
            others.pop(name, None)
        others[ANNOTATED] = sorted({*others.get(ANNOTATED, ()), *columns})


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

"""Tables in memory: pandas, anything with Arrow's stream interface, and lists of dicts."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from .._support.checks import as_weights
from .._support.labels import as_labels, label_at
from ..edgesets import merge_with_times
from ..errors import InputError, warn
from ..incidence import Incidence, details_of, with_details
from ..member_roles import DIRECTION, Roles
from ..tables import frames
from ..tables.column_options import TableOptions
from ..tables.columns import Columns, is_graph
from ..tables.conversion import columns_of, link_columns
from ..tables.memberships import from_columns
from ..tables.rows import Rows
from . import documents

_SAMPLED_RECORDS = 100  # enough to tell records from edges


def is_table(H: Any, asked: bool = False) -> bool:
    """`asked` if the user has named columns."""
    if isinstance(H, pd.DataFrame) or (hasattr(H, "__arrow_c_stream__") and hasattr(H, "schema")):
        return True
    if isinstance(H, Mapping):
        return documents.is_columns(H, asked)
    if (
        not isinstance(H, list | tuple)
        or not H
        or not all(isinstance(record, Mapping) for record in H)
    ):
        return False
    if asked or documents.is_hypergraphx_document(H):
        return asked
    # Otherwise a dict is an edge, which maps its nodes to their weights or their properties.
    first = H[:_SAMPLED_RECORDS]
    values = [value for record in first for value in record.values()]
    if not all(isinstance(key, str) for record in first for key in record):
        return False
    if {"edge", "node"} <= {key.casefold().removesuffix("s") for key in first[0]}:
        return True
    if any(isinstance(value, str | list | tuple | set) for value in values):
        return True
    # Numbers under the same keys in every dict are columns, unless they are a matrix's 0 and 1.
    same_keys = len(H) > 1 and all(record.keys() == first[0].keys() for record in first)
    only_flags = all(isinstance(value, int) and value in (0, 1) for value in values)
    only_properties = all(isinstance(value, Mapping) for value in values)
    return same_keys and not only_flags and not only_properties


def rows_of(table: Any) -> Rows:
    if isinstance(table, list | tuple):
        return frames.of_records(table)
    if isinstance(table, Mapping):
        table = pd.DataFrame(table)
    if not isinstance(table, pd.DataFrame):
        import pyarrow as pa

        arrow = pa.table(table)
        numbers = pd.RangeIndex(arrow.num_rows)
        return frames.of_series(
            arrow.column_names, lambda at: frames.from_arrow(arrow[at]), numbers
        )
    index = table.index
    # HyperNetX keeps edges and nodes in the index.
    levels = [at for at, name in enumerate(index.names) if name is not None and name not in table]
    width = table.shape[1]
    names = [*map(str, table.columns), *(str(index.names[at]) for at in levels)]

    def series(at: int) -> pd.Series:
        if at < width:
            return table.iloc[:, at]
        return pd.Series(index.get_level_values(levels[at - width]))

    usable = not levels and index.nlevels == 1 and not index.hasnans and index.is_unique
    return frames.of_series(
        names, series, as_labels(index) if usable else pd.RangeIndex(len(table))
    )


def convert(table: Any, weight: str | None, options: TableOptions) -> Incidence:
    rows = rows_of(table)
    if weight not in (None, "weight"):
        if weight not in rows.names:
            raise InputError(f"unknown weight property {weight!r}: the columns are {rows.names}")
        options = replace(options, weight_col=weight)
    elif weight is None or _has_cell_weights(rows, options):
        rows = rows._replace(
            names=["" if _is_weight(name, options) else name for name in rows.names]
        )
    graph = is_graph(rows, options)
    columns = (link_columns if graph else columns_of)(rows, options)
    if weight is None:
        columns = columns._replace(weight=None)
    elif weight != "weight":
        _check_named_weights(rows, columns)
    rows = rows.with_nodes(columns.nodes, 2) if graph else rows
    incidence = from_columns(rows, columns, options).incidence
    if graph:
        incidence = with_details(incidence, roles=_as_direction(details_of(incidence).roles or {}))
    return merge_with_times(incidence) if graph and columns.time is None else incidence


def _as_direction(roles: Mapping[str, Roles]) -> dict[str, Roles]:
    """The ends of a graph's links are tail and head, whatever their columns are called."""
    if (ends := roles.get(DIRECTION)) is None or len(ends.members) != 2:
        return dict(roles)
    return {
        DIRECTION: ends._replace(
            members=dict(zip(("tail", "head"), ends.members.values(), strict=True))
        )
    }


def _is_weight(name: str, options: TableOptions) -> bool:
    """Whether a column could be taken for the edges' weights, being asked for as nothing else."""
    cells = "weight" if options.cell_weight is True else options.cell_weight
    asked = (options.edge_col, options.time_col, cells, *options.node_cols)
    return "weight" in name.casefold() and name not in asked


def _has_cell_weights(rows: Rows, options: TableOptions) -> bool:
    """The column "weight" of HyperNetX's own table is of memberships, as in its hypergraph."""
    if not {"weight", "misc_properties"} <= set(rows.names) or options.weight_col is not None:
        return False
    if not options.cell_weight and len(rows.column(rows.names.index("weight")).values) > 1:
        warn(
            "the column 'weight' holds HyperNetX's cell weights, which are not used. To use "
            "them, call to_incidence(H, cell_weight=True)"
        )
    return True


def _check_named_weights(rows: Rows, columns: Columns) -> None:
    """A property that `weight` names must be a number in every row."""
    assert columns.weight is not None
    codes, values = rows.column(columns.weight)
    edge_of, edges = (
        (np.arange(len(codes)), rows.numbers)
        if columns.edge is None
        else rows.filled(columns.edge, "edge")
    )
    as_weights(
        pd.Series(np.append(values.to_numpy(), np.nan)[codes]),
        lambda row: f"the weight of edge {label_at(edges, edge_of[row])}",
    )

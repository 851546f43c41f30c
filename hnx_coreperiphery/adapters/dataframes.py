"""Tables and matrices in memory."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from .._support.checks import as_weights
from .._support.labels import as_labels, label_at, positions_of
from .._support.printing import advised_arguments, passing
from ..errors import InputError, held_warnings, warn
from ..incidence import Incidence, with_weights
from ..tables import frames
from ..tables.column_options import TableOptions
from ..tables.columns import Columns
from ..tables.matrices import Matrix, could_be_adjacency, from_matrix, matrix_in, refuse_sums
from ..tables.meaning import columns_of, from_rows, states_columns
from ..tables.other_columns import Keep
from ..tables.reading import Reading, finished
from ..tables.rows import Rows
from . import documents
from .kinds import is_instance

_SAMPLED_RECORDS = 100  # enough to tell records from edges
_FEW_ZEROS = 0.08  # of the entries; with fewer, it could be any table of measurements


def is_table(H: Any, asked: bool = False) -> bool:
    """`asked` if the user has named columns."""
    if isinstance(H, pd.DataFrame | Rows) or _is_arrow(H):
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
    sample = H[:: 1 + len(H) // _SAMPLED_RECORDS]
    values = [value for record in sample for value in record.values()]
    if not all(isinstance(key, str) for record in sample for key in record):
        return False
    if {"edge", "node"} <= {key.casefold().removesuffix("s") for key in sample[0]}:
        return True
    if any(isinstance(value, str | list | tuple | set) for value in values):
        return True
    # Numbers under the same keys in every dict are columns, unless they are a matrix's 0 and 1.
    same_keys = len(H) > 1 and all(record.keys() == sample[0].keys() for record in sample)
    only_flags = all(isinstance(value, int) and value in (0, 1) for value in values)
    only_properties = all(isinstance(value, Mapping) for value in values)
    return same_keys and not only_flags and not only_properties


def _is_arrow(H: Any) -> bool:
    """Whether it is a table with Arrow's stream interface, as those of Arrow and Polars are."""
    is_pandas = isinstance(H, pd.DataFrame)
    return hasattr(H, "__arrow_c_stream__") and hasattr(H, "schema") and not is_pandas


def reusable(H: Any) -> Any:
    """A stream or an iterator can be read only once. This gives what it held."""
    if is_instance(H, "polars", "LazyFrame"):
        raise InputError("a Polars LazyFrame holds no rows yet: pass H.collect()")
    if _is_arrow(H) and not is_instance(H, "polars", "DataFrame"):
        return pa.table(H)
    return list(H) if isinstance(H, Iterator) else H


def rows_of(table: Any) -> Rows:
    if isinstance(table, Rows):
        return table
    if isinstance(table, list | tuple):
        return frames.of_records(table)
    if isinstance(table, Mapping):
        return frames.of_columns(table)
    if is_instance(table, "polars", "DataFrame"):
        return frames.of_polars(table)
    if not isinstance(table, pd.DataFrame):
        return frames.of_arrow_table(reusable(table))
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


@contextmanager
def _naming_the_call() -> Iterator[None]:
    """Advice names arguments that only `to_incidence` takes, whichever function was called."""

    def completed(message: str) -> str:
        if not advised:
            return message
        where = "Give such arguments to to_incidence, whose result every function takes"
        return f"{message.rstrip('.')}. {where}"

    try:
        with held_warnings() as messages, advised_arguments() as advised:
            yield
    except InputError as error:
        raise type(error)(completed(str(error))) from error.__cause__
    for message in messages:
        warn(completed(message))


@_naming_the_call()
def convert(table: Any, weight: str | None, options: TableOptions, keep: Keep) -> Incidence:
    rows = rows_of(table)
    is_stated = options.asks_for_table or states_columns(rows.names, options)
    if weight not in (None, "weight"):
        if weight not in rows.names:
            raise InputError(f"unknown weight property {weight!r}: the columns are {rows.names}")
        options = replace(options, weight_col=weight)
    elif not is_stated and (reading := from_frame(table, rows, options)):
        incidence = finished(reading)
        return incidence if weight else with_weights(incidence, np.ones(len(incidence.edges)))
    columns = columns_of(rows, options)
    if weight is None:
        columns = columns._replace(weight=None)
    elif weight != "weight":
        _check_named_weights(rows, columns)
    elif "misc_properties" in rows.names and options.weight_col is None:
        columns = columns._replace(weighs_rows=True)  # HyperNetX's own table has cell weights
    return finished(from_rows(rows, options, keep, columns))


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


def refuse_adjacency(matrix: Any) -> None:
    if could_be_adjacency(matrix):
        raise InputError(
            "this square matrix could be a graph's adjacency matrix, and has no labels to say so. "
            "If it is, pass networkx.from_scipy_sparse_array(A). If its rows are nodes and its "
            "columns edges, pass Incidence(A)"
        )


def from_frame(table: Any, rows: Rows, options: TableOptions) -> Reading | None:
    """The table as a matrix with a row for each node. None if it is no matrix."""
    if len(rows.names) < 2 or rows.numbers.empty or isinstance(options.cell_weight, str):
        return None
    if (matrix := _labelled(table, rows, options)) is None:
        return None
    is_sparse = matrix.is_binary or matrix.share_of_zeros >= _FEW_ZEROS
    has_own_index = isinstance(table, pd.DataFrame) and not _only_numbers_rows(table.index)
    if not (is_sparse or options.cell_weight or has_own_index):
        return None
    if matrix.rows is None:
        if not matrix.is_binary and not options.cell_weight:
            return None
        raise InputError(
            "only the columns of this matrix have names. If they are the nodes, pass H.T. If the "
            "rows are, pass H.rename_axis('node')"
        )
    if not (is_sparse or options.cell_weight or matrix.is_graph):
        raise InputError(
            "this table has labelled rows of numbers, few of which are 0. If it is a matrix of "
            f"nodes by edges, pass {passing(cell_weight=True)}, or pass H > 0 as the hypergraph"
        )
    return from_matrix(matrix, "a matrix", options)


def _only_numbers_rows(index: pd.Index) -> bool:
    return index.name is None and index.equals(pd.RangeIndex(len(index)))


def _labelled(table: Any, rows: Rows, options: TableOptions) -> Matrix | None:
    """A pandas index labels the rows, unless it only numbers them, or a column of text does."""
    if not isinstance(table, pd.DataFrame):
        return matrix_in(rows.without_blanks(), len(rows.names), options)
    names, index = as_labels(table.columns), table.index
    rows = rows._replace(names=rows.names[: len(names)])  # less the levels of the index
    matrix = None
    if index.dtype.kind in "iu" and index.name is None:
        matrix = matrix_in(rows.without_blanks(), len(names), options)
    is_numbered = _only_numbers_rows(index) and not all(map(str.isdecimal, rows.names))
    if not is_numbered and (matrix is None or matrix.rows is None):
        labels = frames.column_of(pd.Series(as_labels(index).to_numpy(object), dtype=object), "")
        with_index = rows._replace(
            names=["", *rows.names], column=lambda at: rows.column(at - 1) if at else labels
        )
        matrix = matrix_in(with_index.without_blanks(), 1 + len(names), options, label=0)
    if matrix is None or matrix.columns is None or not pd.Index(rows.names).is_unique:
        return matrix
    # Back from the headings as text to the frame's own labels.
    columns = as_labels(names[positions_of(matrix.columns, as_labels(rows.names))])
    refuse_sums("column", columns, matrix.entries.T)
    return matrix._replace(columns=columns)

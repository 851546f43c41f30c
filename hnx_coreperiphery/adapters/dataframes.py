"""Tables in memory: pandas, anything with Arrow's stream interface, and lists of dicts."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from .._support.checks import as_weights
from .._support.keywords import advised_arguments
from .._support.labels import as_labels, label_at
from ..errors import InputError, held_warnings, warn
from ..incidence import Incidence, with_weights
from ..tables import frames
from ..tables.column_options import TableOptions
from ..tables.columns import Columns
from ..tables.meaning import columns_of, from_rows, states_columns
from ..tables.other_columns import Keep
from ..tables.reading import finished
from ..tables.rows import Rows
from . import documents, matrix_objects
from .kinds import is_instance

_SAMPLED_RECORDS = 100  # enough to tell records from edges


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
        import pyarrow as pa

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
    elif not is_stated and (reading := matrix_objects.from_frame(table, rows, options)):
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

"""Parquet tables. Their columns have types, which the labels keep."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import pandas as pd

from ..._support.labels import factorize
from ...errors import InputError, import_extra
from ...tables.rows import Column, Rows
from ..bulk.blocks import encode
from ..limits import check_size
from ..options import Contents, Options
from ..source import Source
from ..tables import memberships
from ..text.headers import graph_ends, is_table_header
from . import graph


def read(source: Source) -> Contents:
    return from_rows(*find_rows(source))


def find_rows(source: Source) -> tuple[Rows, Options]:
    with _readable():
        # A plain file is read where it lies, and only its columns that are used.
        whole = "data" in vars(source)
        file = import_extra("pyarrow.parquet", "parquet").ParquetFile(
            io.BytesIO(source.data) if whole else source.path
        )
        return _rows(file, source.options), source.options


def from_rows(rows: Rows, options: Options) -> Contents:
    return (graph.from_rows if is_graph(rows.names, options) else memberships.from_rows)(
        rows, options
    )


def is_graph(names: list[str], options: Options) -> bool:
    as_table = options.format or options.names_members or is_table_header(names, options)
    return options.format == "graph" or bool(graph_ends(names) and not as_table)


@contextmanager
def _readable() -> Iterator[None]:
    arrow = import_extra("pyarrow", "parquet")
    try:
        yield
    except (arrow.ArrowException, OSError) as error:
        raise InputError(f"this is no readable Parquet file: {error}") from None


def _rows(file: Any, options: Options) -> Rows:
    about, names = file.metadata, file.schema_arrow.names
    stored = sum(about.row_group(group).total_byte_size for group in range(about.num_row_groups))
    # Runs of one value take almost no room in the file, and eight bytes a cell in memory.
    check_size(max(stored, 16 * about.num_rows), options)

    def values(at: int) -> Any:
        # A name can stand for several columns.
        with _readable():
            return file.read([names[at]]).column(names[:at].count(names[at]))

    def column(at: int) -> Column:
        stored = values(at)
        if str(stored.type) in ("int32", "int64") and len(stored) and not stored.null_count:
            return Column(*encode([own.to_numpy() for own in stored.chunks if len(own)]))
        cells = stored.to_pandas(integer_object_nulls=True)
        if hasattr(file.schema_arrow.types[at], "value_field"):  # a list in each cell
            if options.node_sep is None:
                raise InputError(f"the column {names[at]!r} holds lists: pass node_sep=','")
            cells = cells.map(lambda own: tuple(own[pd.notna(own)].tolist()), na_action="ignore")
        try:
            codes, distinct = factorize(cells)
        except TypeError as error:
            raise InputError(f"the column {names[at]!r} cannot hold labels: {error}") from None
        return Column(codes.astype(np.int32), distinct)

    def cells(row: int) -> list[Any]:
        return [values(at)[row].as_py() for at in range(min(len(names), 6))]

    return Rows(names, column, pd.RangeIndex(1, about.num_rows + 1), cells, None)

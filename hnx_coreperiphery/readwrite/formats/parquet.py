"""Parquet tables. Their columns have types, which the labels keep."""

import io
from typing import Any

import numpy as np
import pandas as pd

from ..._support.labels import factorize
from ...errors import InputError, import_extra
from ..limits import check_size
from ..options import Contents, Options
from ..source import Source
from ..tables.memberships import from_rows
from ..tables.rows import Column, Rows
from ..text.headers import graph_ends, is_table_header
from . import graph


def read(source: Source) -> Contents:
    arrow, options = import_extra("pyarrow", "parquet"), source.options
    try:
        file = import_extra("pyarrow.parquet", "parquet").ParquetFile(io.BytesIO(source.data))
        rows = _rows(file, options)
        if options.format == "graph" or (
            graph_ends(rows.names)
            and not (
                options.format or options.names_members or is_table_header(rows.names, options)
            )
        ):
            return graph.from_rows(rows, options)
        return from_rows(rows, options)
    except (arrow.ArrowException, OSError) as error:
        raise InputError(f"this is no readable Parquet file: {error}") from None


def _rows(file: Any, options: Options) -> Rows:
    about, names = file.metadata, file.schema_arrow.names
    stored = sum(about.row_group(group).total_byte_size for group in range(about.num_row_groups))
    # Runs of one value take almost no room in the file, and eight bytes a cell in memory.
    check_size(max(stored, 16 * about.num_rows), options)

    def values(at: int) -> Any:
        # A name can stand for several columns.
        return file.read([names[at]]).column(names[:at].count(names[at]))

    def column(at: int) -> Column:
        cells = values(at).to_pandas(integer_object_nulls=True)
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

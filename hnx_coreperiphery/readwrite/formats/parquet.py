"""Parquet tables. Their columns have types, which the labels keep."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import pandas as pd

from ...errors import InputError, import_extra
from ...tables.frames import from_arrow, of_series
from ...tables.rows import SAMPLE, Column, Rows
from ..bulk.blocks import encode
from ..limits import check_size
from ..options import Options
from ..source import Source


def find_rows(source: Source) -> tuple[Rows, Options]:
    with _readable():
        # A plain file is read where it lies, and only its columns that are used.
        whole = "data" in vars(source)
        file = import_extra("pyarrow.parquet", "parquet").ParquetFile(
            io.BytesIO(source.data) if whole else source.path
        )
        return _rows(file, source.options), source.options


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
    # Runs of one value take almost no room in the file. In memory, two columns take 16 bytes a row.
    check_size(max(stored, 16 * about.num_rows), options)

    def values(at: int) -> Any:
        # A name can stand for several columns.
        with _readable():
            return file.read([names[at]]).column(names[:at].count(names[at]))

    def start(at: int) -> pd.Series:
        with _readable():
            batch = next(file.iter_batches(SAMPLE, columns=[names[at]]), None)
        return from_arrow(
            values(at) if batch is None else batch.column(names[:at].count(names[at]))
        )

    numbers = pd.RangeIndex(1, about.num_rows + 1)
    rows = of_series(names, lambda at: from_arrow(values(at)), numbers, start)

    def column(at: int) -> Column:
        # Integers with no gaps take the quick way of large text files.
        is_integer = str(file.schema_arrow.types[at]) in ("int32", "int64") and about.num_rows
        if is_integer and not (stored := values(at)).null_count:
            return Column(*encode([chunk.to_numpy() for chunk in stored.chunks if len(chunk)]))
        return rows.column(at)

    return rows._replace(column=cache(column))

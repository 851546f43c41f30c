"""Parquet tables. Their columns have types, which the labels keep."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import pandas as pd

from ...errors import InputError, import_extra
from ...tables.frames import of_arrow
from ...tables.rows import Column, Rows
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

    def read(at: int, n_rows: int | None) -> Any:
        nth = names[:at].count(names[at])  # a name can stand for several columns
        with _readable():
            if n_rows is not None and about.num_rows:
                return next(file.iter_batches(n_rows, columns=[names[at]])).column(nth)
            return file.read([names[at]]).column(nth)

    rows = of_arrow(file.schema_arrow, read, pd.RangeIndex(1, about.num_rows + 1))
    integers = {
        rows.names.index(name): at
        for at, (name, kind) in enumerate(zip(names, file.schema_arrow.types, strict=True))
        if str(kind) in ("int32", "int64") and rows.names.count(name) == 1 and about.num_rows
    }

    def column(at: int) -> Column:
        # Integers with no gaps take the quick way of large text files.
        if at in integers and not (stored := read(integers[at], None)).null_count:
            return Column(*encode([chunk.to_numpy() for chunk in stored.chunks if len(chunk)]))
        return rows.column(at)

    return rows._replace(column=cache(column))

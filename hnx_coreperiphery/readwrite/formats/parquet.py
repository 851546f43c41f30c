"""Parquet tables. Their columns have types, which the labels keep."""

import io

from ...adapters import tables
from ...errors import InputError, import_extra
from ...incidence import Incidence
from ..options import Options
from ..source import check_size
from .table import find_columns


def read(data: bytes, options: Options) -> Incidence:
    arrow = import_extra("pyarrow", "parquet")
    try:
        file = import_extra("pyarrow.parquet", "parquet").ParquetFile(io.BytesIO(data))
        about, names = file.metadata, file.schema_arrow.names
        columns = {kind: names[at] for kind, at in find_columns(names, options).items()}
        stored = sum(
            about.row_group(group).total_byte_size for group in range(about.num_row_groups)
        )
        # Runs of one value take almost no room in the file, and eight bytes a cell in memory.
        check_size(max(stored, 8 * len(columns) * about.num_rows), options)
        table = file.read(list(columns.values())).select(list(columns.values()))
        frame = table.rename_columns(list(columns)).to_pandas(ignore_metadata=True)
    except (arrow.ArrowException, OSError) as error:
        raise InputError(f"this is no readable Parquet file: {error}") from None
    frame.index += 1  # messages count rows from 1
    return tables.convert(frame, "weight")

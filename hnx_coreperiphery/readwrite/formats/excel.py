"""Excel workbooks (.xlsx)."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from ...errors import InputError, import_extra, warn
from ..options import Options
from ..source import check_size
from ..text.grid import Grid, from_rows
from ..text.headers import table_header


def to_grid(data: bytes, options: Options) -> Grid:
    """The sheet that was named, or else the only one that holds a table, or any cells at all."""
    openpyxl = import_extra("openpyxl", "excel")
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_size(sum(entry.file_size for entry in archive.infolist()), options)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # about styles that it drops
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            if options.sheet is not None and options.sheet not in book.sheetnames:
                raise InputError(
                    f"sheet is {options.sheet!r}, but the sheets are {book.sheetnames}"
                )
            chosen = book.worksheets if options.sheet is None else [book[options.sheet]]
            grids = {sheet.title: from_rows(_rows(sheet, options)) for sheet in chosen}
    except (InputError, MemoryError):
        raise
    except Exception as error:  # a damaged workbook fails in the zip, XML or cell layer alike
        raise InputError(f"this is no readable Excel workbook: {error}") from error
    filled = [name for name, grid in grids.items() if len(grid.lines)]
    if len(filled) < 2:
        return grids[filled[0]] if filled else from_rows([])
    tables = [name for name in filled if table_header(grids[name], options) is not None]
    if len(tables) != 1:
        raise InputError(f"the sheets {tables or filled} all hold data: pass sheet=")
    warn(f"of the sheets {filled}, only {tables[0]!r} is read; sheet= settles this")
    return grids[tables[0]]


def _rows(sheet: Any, options: Options) -> Iterator[tuple[int, list[str]]]:
    sheet.reset_dimensions()  # some writers state too few rows, which would cut the table short
    for line, cells in enumerate(sheet.iter_rows(), 1):
        for cell in cells:
            if cell.data_type == "e":
                raise InputError(f"line {line} holds the spreadsheet error {cell.value}")
        texts = [_text(cell) for cell in cells]
        mark = "#" if options.comments else "# "
        if options.comments is False or not (texts and texts[0].startswith(mark)):
            yield line, texts


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        value = int(value)
    # A code such as 007 is often stored as the number 7 with the format 000.
    if type(value) is int and set(cell.number_format) == {"0"}:
        return str(value).zfill(len(cell.number_format))
    return "" if value is None else str(value)

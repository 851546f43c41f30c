"""The cells of a workbook's sheet, through calamine."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np
import pyarrow as pa

from .._support.printing import keyword, passing
from ..errors import InputError, import_extra
from ..tables.numbers import Text
from ..tables.rows import NO_VALUE, Column
from .grid import Grid, grid_of, grid_of_values
from .options import Options, check_size, unreadable_as
from .source import Source
from .text import column_of_text

_BYTES_A_CELL = 32  # calamine holds every cell of the rectangle that the values span
_CELL = rb'<c r="([A-Z]{1,3})(\d{1,7})"'
# calamine gives these as blanks: an error, and a formula that its writer has not computed.
_ERROR = re.compile(_CELL + rb'[^>]* t="e"[^>]*>.*?<v>([^<]*)')
_UNCOMPUTED = re.compile(_CELL + rb'(?![^>]*"str")[^>]*><f[^<]*</f>(?:<v ?/>|<v></v>)?</c>()')


def is_workbook(source: Source) -> bool:
    is_zip = source.raw.startswith(b"PK\x03\x04")
    marks = (b"xl/workbook.", b"opendocument.spreadsheet")
    return source.raw.startswith(b"\xd0\xcf\x11\xe0") or (
        is_zip and any(mark in source.raw for mark in marks)
    )


def read_sheet(source: Source) -> Grid:
    calamine = import_extra("python_calamine", "excel")
    with unreadable_as("workbook"):
        faults = list(_checked_sheets(source))
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(source.raw))
        sheet = _chosen_sheet(book, source.options)
        rows = sheet.to_python(skip_empty_area=False)
        merged = sheet.merged_cell_ranges or ()
    for row, column, fault in faults:
        with suppress(IndexError):  # it is of another sheet
            rows[row][column] = fault if rows[row][column] == "" else rows[row][column]
    for (top, left), (bottom, _) in merged:  # a merged value counts in each of its rows
        for cells in rows[top + 1 : bottom + 1]:
            cells[left : left + 1] = rows[top][left : left + 1]
    first_column = sheet.start[1] if sheet.start else 0
    values = grid_of_values([cells[first_column:] for cells in rows] if first_column else rows)
    # Each distinct value is written as text once, and then tidied as any text is.
    objects = values.cells.values.tolist()
    texts = list(map(_as_text, objects))
    tidy = column_of_text(pa.chunked_array([texts], pa.large_string()))
    cells = Column(np.append(tidy.codes, np.int32(-1))[values.cells.codes], tidy.values)
    numbers = frozenset(
        text for text, own in zip(texts, objects, strict=True) if type(own) is float
    )
    return grid_of(cells, values.sizes, values.numbers, Text(None, numbers, has_marks=True))


def _as_text(value: Any) -> str:
    return str(int(value) if type(value) is float and value.is_integer() else value)


def _chosen_sheet(book: Any, options: Options) -> Any:
    names, name = book.sheet_names, options.sheet
    if name is not None:
        alike = [own for own in names if own.casefold() == str(name).casefold()]
        if not alike:
            raise InputError(f"{keyword('sheet')} is {name!r}, but the sheets are {names}")
        return book.get_sheet_by_name(alike[0])
    shown = [about for about in book.sheets_metadata if str(about.visible).endswith(".Visible")]
    sheets = [book.get_sheet_by_name(own.name) for own in shown if "WorkSheet" in str(own.typ)]
    least = 1 if options.node_sep else 2  # columns; a sheet of notes has one, and holds no edges
    filled = [sheet for sheet in sheets if sheet.height and sheet.width >= least] or sheets[:1]
    if len(filled) > 1:
        listed = ", ".join(f"{sheet.name!r} ({sheet.height:,} rows)" for sheet in filled)
        raise InputError(
            f"which sheet holds the data? Pass {passing(sheet=...)} with one of {listed}"
        )
    return filled[0]


def _checked_sheets(source: Source) -> Iterator[tuple[int, int, str]]:
    """Refuse a workbook that is too large once unpacked, and find the cells that have no value."""
    if not source.raw.startswith(b"PK"):
        return
    with zipfile.ZipFile(io.BytesIO(source.raw)) as archive:
        check_size(sum(entry.file_size for entry in archive.infolist()), source.options)
        for name in filter(re.compile(r"xl/worksheets/[^/]*\.xml").fullmatch, archive.namelist()):
            xml = archive.read(name)
            if re.search(rb'r="[A-Z][A-Z]', xml):  # otherwise even a million rows are harmless
                filled = re.findall(_CELL + rb"[^>/]*>", xml)
                n_rows = max((int(row) for _, row in filled), default=0)
                n_columns = max(map(_column_number, {letters for letters, _ in filled}), default=0)
                check_size(_BYTES_A_CELL * n_rows * n_columns, source.options)
            for pattern, sign in ((_ERROR, b't="e"'), (_UNCOMPUTED, b"</f>")):
                for letters, row, error in pattern.findall(xml) if sign in xml else ():
                    yield int(row) - 1, _column_number(letters) - 1, error.decode() or NO_VALUE


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))

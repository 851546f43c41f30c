"""From an Excel workbook (.xlsx) to rows of cells."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from ..._support.keywords import passing
from ...errors import InputError, import_extra, warn
from ..limits import check_size, scan_xml
from ..options import Options
from .grid import FAULT, Sheet, from_rows
from .headers import table_header


def to_sheet(data: bytes, options: Options) -> Sheet:
    """The sheet that was named, or else the only one that holds a table, or any cells at all."""
    openpyxl = import_extra("openpyxl", "excel")
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_size(sum(entry.file_size for entry in archive.infolist()), options)
            parts = {name: archive.read(name) for name in archive.namelist()}
            marks = {
                name: _Marks(xml, options) for name, xml in parts.items() if _is_xml(name, xml)
            }
            del parts
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # about styles that it drops
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            if options.sheet is not None and options.sheet not in book.sheetnames:
                raise InputError(
                    f"sheet is {options.sheet!r}, but the sheets are {book.sheetnames}"
                )
            chosen = book.worksheets if options.sheet is None else [book[options.sheet]]
            sheets = {
                worksheet.title: _read(worksheet, marks[worksheet._worksheet_path], options)
                for worksheet in chosen
            }
    except (InputError, MemoryError):
        raise
    except Exception as error:  # a damaged workbook fails in the zip, XML or cell layer alike
        raise InputError(f"this is no readable Excel workbook: {error}") from error
    filled = [name for name, sheet in sheets.items() if _has_readable_cells(sheet)]
    if not filled:  # a sheet of faults at least gives an error that names one
        return max(sheets.values(), key=lambda sheet: len(sheet.grid.lines))
    if len(filled) == 1:
        return sheets[filled[0]]
    tables = [name for name in filled if table_header(sheets[name].grid, options) is not None]
    if len(tables) != 1:
        raise InputError(f"the sheets {tables or filled} all hold data: pass {passing(sheet=...)}")
    warn(f"of the sheets {filled}, only {tables[0]!r} is read; {passing(sheet=...)} settles this")
    return sheets[tables[0]]


def _has_readable_cells(sheet: Sheet) -> bool:
    return any(not text.startswith(FAULT) for text in sheet.grid.texts[1:])


def _is_xml(name: str, data: bytes) -> bool:
    other = name.lower().endswith((".vml", ".svg", ".htm", ".html"))  # never parsed
    return not other and data.lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"<")


class _Marks:
    """What openpyxl's streaming reader does not report: merged cells, and bare formulas."""

    def __init__(self, xml: bytes, options: Options) -> None:
        self.merged: list[str] = []
        self.uncomputed: set[str] = set()
        self._cell: dict[str, str] = {}
        self._tag = ""
        scan_xml(xml, options, self._start, self._text)

    def _start(self, tag: str, attributes: dict[str, str], depth: int) -> None:
        """In a sheet's XML, "c" is a cell, "f" its formula, and "v" its stored value."""
        self._tag = tag
        if tag == "c":
            self._cell = attributes
        elif tag == "f" and "r" in self._cell and self._cell.get("t") != "str":  # "" is a value
            self.uncomputed.add(self._cell["r"])
        elif tag == "mergeCell":
            self.merged.append(attributes["ref"])

    def _text(self, text: str) -> None:
        if self._tag == "v" and text.strip():
            self.uncomputed.discard(self._cell.get("r", ""))


def _read(sheet: Any, marks: _Marks, options: Options) -> Sheet:
    numbers: set[str] = set()
    rows = dict(_rows(sheet, marks, numbers))
    _fill_merged(rows, marks.merged, options)
    mark = "#" if options.comments else "# "
    kept = (
        (line, cells)
        for line, cells in rows.items()
        if options.comments is False or not cells[0].startswith(mark)
    )
    return Sheet(from_rows(kept), delimiter=None, padded=True, numbers=frozenset(numbers))


def _rows(sheet: Any, marks: _Marks, numbers: set[str]) -> Iterator[tuple[int, list[str]]]:
    sheet.reset_dimensions()  # some writers state too few rows, which would cut the table short
    for line, cells in enumerate(sheet.iter_rows(), 1):
        texts = [_text(cell, marks) for cell in cells]
        numbers.update(t for t, cell in zip(texts, cells, strict=True) if type(cell.value) is float)
        if any(texts):
            yield line, texts


def _text(cell: Any, marks: _Marks) -> str:
    value = cell.value
    if cell.data_type == "e":
        return f"{FAULT}line {cell.row} holds the spreadsheet error {value}, in {cell.coordinate}"
    if value is None and getattr(cell, "coordinate", None) in marks.uncomputed:
        return (
            f"{FAULT}cell {cell.coordinate} holds a formula with no stored value: open the "
            "workbook in a spreadsheet program and save it"
        )
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:  # Excel's 15 digits
        value = int(value)
    # A code such as 007 is often stored as the number 7 with the format 000.
    if type(value) is int and set(cell.number_format) == {"0"}:
        return str(value).zfill(len(cell.number_format))
    return "" if value is None else str(value)


def _fill_merged(rows: dict[int, list[str]], ranges: list[str], options: Options) -> None:
    """A merged value counts in each of its cells. One that has its row to itself is a title."""
    bounds = import_extra("openpyxl.utils", "excel").range_boundaries
    last, filled = max(rows, default=0), 0
    for left, top, right, bottom in map(bounds, ranges):
        first = rows.get(top, [])
        lines = range(top, min(bottom, last) + 1)
        filled += len(lines) * right
        check_size(8 * filled, options)
        if len(first) >= left and first[left - 1] and sum(map(bool, first)) > 1:
            for cells in filter(None, map(rows.get, lines)):
                cells.extend([""] * (right - len(cells)))
                cells[left - 1 : right] = [first[left - 1]] * (right - left + 1)

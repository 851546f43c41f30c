"""The rows of a sheet, as those of a table."""

import numpy as np
import pandas as pd

from ..._support.keywords import passing
from ...errors import InputError, warn
from ...tables.rows import Column, Rows, numbered
from .grid import Grid, Sheet, refuse_faults

_USUAL_TITLE_ROWS = 3  # more lines above a header may well be data


def rows_below(sheet: Sheet, header: int | None) -> Rows:
    """The rows under a header, which are checked against it."""
    names = [] if header is None else sheet.grid.row(header)
    grid = sheet.grid if header is None else _below_header(sheet, header).grid

    def column(at: int) -> Column:
        cells = grid.column(at)
        codes = np.full(len(cells), -1, dtype=np.int32)
        filled = cells > 0
        codes[filled], used = pd.factorize(cells[filled])
        refuse_faults(texts := grid.texts[used])
        return Column(codes, pd.Index(texts, dtype=object))

    return numbered(names, column, pd.Index(grid.lines), sheet.text)


def refuse_extra_cells(sheet: Sheet, width: int) -> None:
    grid = sheet.grid
    if (too_wide := grid.sizes > width).any():
        row = int(too_wide.argmax())
        raise InputError(
            f"line {grid.lines[row]} has {len(grid.row(row))} cells where {width} are expected: "
            f"{grid.row(row)[:6]}. A cell that holds the delimiter must be in quotes"
        )


def _below_header(sheet: Sheet, header: int) -> Sheet:
    grid, names = sheet.grid, sheet.grid.row(header)
    if header > _USUAL_TITLE_ROWS or (grid.rows_to(header).sizes == len(names)).any():
        warn(
            f"all that is above the header in line {grid.lines[header]} is skipped as a title; if "
            f"the file has one edge a line, pass {passing(format='edges')}"
        )
    sheet = sheet._replace(grid=without_header(grid, header))
    refuse_extra_cells(sheet, len(names))
    return sheet


def without_header(grid: Grid, header: int) -> Grid:
    """The rows below a header. Files that were joined have it again, and that is left out too."""
    names, last = grid.row(header), grid.codes[grid.offsets[header + 1] - 1]
    grid = grid.rows_from(header + 1)
    again = grid.column(len(names) - 1) == last
    again[again] = [grid.row(row) == names for row in np.flatnonzero(again).tolist()]
    return grid.keep_rows(~again) if again.any() else grid

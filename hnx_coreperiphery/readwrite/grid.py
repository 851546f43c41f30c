"""Rows of cells that may differ in length, from text, a workbook or JSON."""

from collections.abc import Sequence
from functools import cache
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._support.labels import factorize
from .._support.printing import passing
from .._support.runs import slots_of_runs
from ..errors import InputError
from ..incidence import offsets_of
from ..tables.numbers import Text
from ..tables.rows import Column, Rows


class Grid(NamedTuple):
    cells: Column  # row after row
    offsets: np.ndarray  # where each row starts
    numbers: np.ndarray  # of the rows' lines
    style: Text | None  # None where the cells have types of their own

    @property
    def sizes(self) -> np.ndarray:
        """Of each row, with any empty cells."""
        return np.diff(self.offsets)

    @property
    def n_filled(self) -> np.ndarray:
        return np.diff(offsets_of(self.cells.codes >= 0)[self.offsets])

    @property
    def widths(self) -> np.ndarray:
        """Of each row, up to its last cell that is not empty."""
        ends = np.append(0, np.flatnonzero(self.cells.codes >= 0) + 1)
        return ends[ends.searchsorted(self.offsets[1:], side="right") - 1] - self.offsets[:-1]

    @property
    def row_below_title(self) -> int:
        """The first row with over half the usual number of filled cells. A title has fewer."""
        n_filled = self.n_filled
        return int((2 * n_filled > np.median(n_filled)).argmax())

    def row(self, at: int) -> list[str]:
        codes = self.cells.codes[self.offsets[at] : self.offsets[at + 1]]
        return ["" if code < 0 else str(self.cells.values[code]) for code in codes]

    def take(self, rows: np.ndarray) -> "Grid":
        """The rows with these flags, and only the values that they use."""
        if rows.all():
            return self
        offsets = offsets_of(self.sizes[rows])
        cells = self.cells.take(slots_of_runs(self.offsets[:-1][rows], offsets))
        return Grid(cells, offsets, self.numbers[rows], self.style)

    def from_row(self, start: int) -> "Grid":
        return self.take(np.arange(len(self.numbers)) >= start)

    def codes_at(self, at: int) -> np.ndarray:
        """Those of one column. A row that is too short has an empty cell there."""
        codes = self.cells.codes.take(self.offsets[:-1] + at, mode="clip")
        return np.where(at < self.sizes, codes, -1).astype(np.int32)

    def as_rows(self, names: list[str]) -> Rows:
        unit = "line" if self.style and self.style.delimiter else "row"
        if names and (is_long := self.widths > len(names)).any():
            at = int(is_long.argmax())
            raise InputError(
                f"{unit} {self.numbers[at]} has {self.widths[at]} cells, but the header has "
                f"{len(names)}. Put quotes round a cell that holds the delimiter"
            )
        column = cache(lambda at: Column(self.codes_at(at), self.cells.values).take(slice(None)))
        numbers = pd.Index(self.numbers)
        return Rows(names, column, numbers, lambda row: f"{unit} {numbers[row]}", self.style)


def grid_of(cells: Column, sizes: Any, numbers: Any, style: Text | None) -> Grid:
    """Without the rows that are empty."""
    grid = Grid(
        cells, offsets_of(np.asarray(sizes, np.int64)), np.asarray(numbers, np.int64), style
    )
    is_filled = grid.n_filled > 0
    n_kept = int(is_filled.sum())
    if is_filled[:n_kept].all():  # as after the last line end, which needs no copy
        cells = Column(cells.codes[: grid.offsets[n_kept]], cells.values)
        return Grid(cells, grid.offsets[: n_kept + 1], grid.numbers[:n_kept], style)
    return grid.take(is_filled)


def grid_of_values(rows: Sequence[Sequence[Any]]) -> Grid:
    """From Python's objects, in rows that are numbered from 1."""
    try:
        codes, values = factorize(np.fromiter(chain.from_iterable(rows), dtype=object))
    except TypeError:
        raise InputError("a list of nodes holds a list or an object") from None
    cells = Column(codes.astype(np.int32), values).without_empty_text()
    return grid_of(cells, list(map(len, rows)), np.arange(1, len(rows) + 1), None)


def without_comments(grid: Grid, comments: bool | None, width: int | None = None) -> Grid:
    """A line is a comment for sure if a space follows its mark, or if it opens the file.

    A table of this `width` may have labels such as "# 12", so there it must also be too short.
    """
    values, style = grid.cells.values, grid.style
    if comments is False or not style or not style.has_marks or values.dtype != object:
        return grid
    if not (comments or style.delimiter):  # a workbook has no comments
        return grid
    first = grid.codes_at(0)

    def starts(pattern: str) -> np.ndarray:
        return np.append(values.str.match(pattern), False)

    is_marked, is_sure = starts("#")[first], starts(r"[#%]+(\s|$)|```")[first]
    if comments:
        return grid.take(~(is_marked | is_sure))
    if width is not None:
        is_sure &= (grid.widths < width) | starts("[#%]$|```")[first]
    elif np.count_nonzero(starts(r"#\w")[grid.cells.codes]) > np.count_nonzero(is_marked):
        return grid.take(~is_sure)  # the nodes are hashtags
    elif not is_marked.all():
        is_sure |= np.logical_and.accumulate(starts("[#%]")[first])
    if (is_doubtful := is_marked & ~is_sure).any() and not (is_marked | is_sure).all():
        at = int(is_doubtful.argmax())
        raise InputError(
            f"line {grid.numbers[at]} starts with {grid.row(at)[0][:40]!r}. If such lines are "
            f"comments, pass {passing(comments=True)}, and otherwise {passing(comments=False)}"
        )
    return grid.take(~is_sure)

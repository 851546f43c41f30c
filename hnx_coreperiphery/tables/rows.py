"""A table's rows, column by column, with each distinct value held once."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._support.checks import as_weights
from .._support.labels import as_labels, factorize, typed_labels
from .._support.times import as_times
from ..errors import InputError, warn
from ..readwrite.options import Options
from ..readwrite.text.grid import Sheet, refuse_faults
from .numbers import parse_weights


class Column(NamedTuple):
    codes: np.ndarray  # for each row, a position in `values`, or -1 for an empty cell
    values: pd.Index  # in order of first appearance


class Rows(NamedTuple):
    names: list[str]  # empty without a header
    column: Callable[[int], Column]
    numbers: pd.Index  # by which a message finds a row
    cells: Callable[[int], list[Any]]
    sheet: Sheet | None  # how text was written; None where the values have types of their own
    parts: Sequence[tuple[int, str, "Rows"]] = ()  # of joined rows: each one's first row and name

    def place(self, row: int | np.integer) -> str:
        for start, name, part in reversed(self.parts):
            if row >= start:
                return f"{part.place(row - start)} of {name}"
        return f"{'line' if self.sheet else 'row'} {self.numbers[row]}"

    def labels(self, values: pd.Index) -> pd.Index:
        return typed_labels(values.to_numpy()) if self.sheet and values.dtype == object else values

    def filled(self, at: int, kind: str) -> Column:
        column = self.column(at)
        if column.codes.min(initial=0) < 0:
            row = int(column.codes.argmin())
            raise InputError(f"{self.place(row)} has no {kind}: {self.cells(row)[:6]}")
        return column

    def weights(self, at: int, options: Options) -> np.ndarray:
        """For each row, or NaN where the cell is empty."""
        codes, values = self.column(at)

        def first_row(value: int) -> int:
            return int((codes == value).argmax())

        if self.sheet and values.dtype == object:
            _, delimiter, _, numbers = self.sheet
            weights = parse_weights(
                values.tolist(),
                lambda i: self.place(first_row(i)).removeprefix("line "),
                options.decimal,
                delimiter,
                numbers,
            )
        else:
            weights = as_weights(values, lambda i: f"the weight in {self.place(first_row(i))}")
        return np.append(weights, np.nan)[codes]

    def times(self, at: int, options: Options) -> pd.Index:
        codes, values = self.filled(at, "time")

        def describe(value: int) -> str:
            return f"the time in {self.place((codes == value).argmax())}"

        return as_times(values, describe, options.dayfirst)[codes]


def rows_below(sheet: Sheet, header: int | None) -> Rows:
    """The rows under a header, which are checked against it."""
    names = [] if header is None else sheet.grid.row(header)
    if header is not None:
        sheet = _below_header(sheet, header)
    grid = sheet.grid

    def column(at: int) -> Column:
        cells = grid.column(at)
        codes, filled = np.full(len(cells), -1, dtype=np.int32), cells > 0
        codes[filled], used = pd.factorize(cells[filled])
        texts = grid.texts[used]
        if sheet.delimiter is None:
            refuse_faults(texts)
        return Column(codes, pd.Index(texts, dtype=object))

    return Rows(names, column, pd.Index(grid.lines), grid.row, sheet)


def united(columns: list[Column], is_text: bool) -> tuple[list[np.ndarray], pd.Index]:
    """The codes of several columns, as positions among the values of all."""
    values = [column.values for column in columns]
    values = [own if len(own) else max(values, key=len)[:0] for own in values]
    if len({own.dtype for own in values}) > 1:
        values = [as_labels(map(str, own)) if is_text else own.astype(object) for own in values]
    positions, distinct = factorize(np.concatenate([own.to_numpy() for own in values]))
    shares = np.split(positions, np.cumsum([len(own) for own in values])[:-1])
    return [
        np.append(s, -1).astype(np.int32)[c.codes] for s, c in zip(shares, columns, strict=True)
    ], distinct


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
    if header > 3 or (grid.rows_to(header).sizes == len(names)).any():
        warn(
            f"all that is above the header in line {grid.lines[header]} is skipped as a title; "
            "if the file has one edge a line, pass format='edges'"
        )
    last, grid = grid.codes[grid.offsets[header + 1] - 1], grid.rows_from(header + 1)
    refuse_extra_cells(sheet._replace(grid=grid), len(names))
    # Files that were joined have the header again.
    again = grid.column(len(names) - 1) == last
    again[again] = [grid.row(row) == names for row in np.flatnonzero(again).tolist()]
    return sheet._replace(grid=grid.keep_rows(~again) if again.any() else grid)

"""A table's rows, column by column, with each distinct value held once."""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._support.checks import as_weights
from .._support.labels import as_labels, factorize, typed_labels
from .._support.printing import counted
from .._support.times import as_times
from ..errors import InputError, warn
from .column_options import TableOptions
from .numbers import Text, parse_weights

SAMPLE = 2_000  # rows or labels; enough to see what a column is like
NO_VALUE = "#NO STORED VALUE"  # in place of a formula that was never computed
_NO_LABEL = rf'#(N/A|REF!|NAME\?|VALUE!|DIV/0!|NUM!|NULL!)|{NO_VALUE}|"[^"]*'


class Column(NamedTuple):
    codes: np.ndarray  # for each row, a position in `values`, or -1 for an empty cell
    values: pd.Index  # in order of first appearance

    def take(self, rows: Any) -> "Column":
        """The column of these rows, with only the values that they use."""
        codes = self.codes[rows].copy()
        codes[codes >= 0], used = pd.factorize(codes[codes >= 0])
        return Column(codes, self.values[used])

    def without_empty_text(self) -> "Column":
        """With empty cells in its place."""
        if self.values.dtype != object:
            return self
        blank = np.flatnonzero(self.values.to_numpy() == "")
        if not blank.size:
            return self
        codes = np.where(self.codes == blank[0], -1, self.codes)
        return Column(codes, self.values).take(slice(None))  # which drops the unused text


class Rows(NamedTuple):
    names: list[str]  # empty without a header
    column: Callable[[int], Column]
    numbers: pd.Index  # the labels of rows that are edges
    place: Callable[[Any], str]  # how a message finds a row
    text: Text | None = None  # None where the values have types of their own
    # The first `SAMPLE` rows of a column, where those cost far less than all of it.
    first_rows: Callable[[int], Column] | None = None

    def take(self, rows: np.ndarray) -> "Rows":
        return self._replace(
            column=cache(lambda at: self.column(at).take(rows)),
            numbers=self.numbers[rows],
            place=lambda row: self.place(rows[row]),
            first_rows=None,
        )

    def without_blanks(self, width: int = 0) -> "Rows":
        """Less the rows in which every cell is empty. `width` is for a table with no header."""
        is_blank = np.ones(len(self.numbers), dtype=np.bool_)
        for at in range(len(self.names) or width):
            is_blank &= self.column(at).codes < 0
            if not is_blank.any():
                return self
        return self.take(np.flatnonzero(~is_blank)) if self.names or width else self

    def labels(self, values: pd.Index) -> pd.Index:
        """A column's values as labels. Text becomes integers if all of it is plain integers."""
        if self.text and values.dtype == object:
            if self.text.has_marks and len(odd := values[values.str.fullmatch(_NO_LABEL)]):
                cause = "has a stray quote" if odd[0][0] == '"' else "marks a spreadsheet's error"
                raise InputError(f"the label {odd[0][:60]!r} {cause}")
            return typed_labels(values.to_numpy())
        return as_labels(values) if values.dtype.kind in "fM" else values

    def filled(self, at: int, kind: str) -> Column:
        """A column that may have no empty cell. `kind` says what it holds, for the message."""
        column = self.column(at)
        if column.codes.min(initial=0) < 0:
            raise InputError(f"{self.place(column.codes.argmin())} has no {kind}")
        return column

    def with_nodes(self, positions: list[int], needed: int = 1) -> "Rows":
        """Skip the rows in which fewer than `needed` of these cells are filled."""
        codes = [self.column(at).codes for at in positions]
        if sum(column.min(initial=0) >= 0 for column in codes) >= needed:
            return self
        if len((filled := self.without_blanks(max(positions) + 2)).numbers) < len(self.numbers):
            return filled.with_nodes(positions, needed)
        if (blank := np.sum([column >= 0 for column in codes], axis=0) < needed).any():
            warn(
                f"{counted(int(blank.sum()), 'row is', 'rows are')} left out for want of a "
                f"node. The first is in {self.place(blank.argmax())}"
            )
        return self.take(np.flatnonzero(~blank))

    def weights(self, at: int, options: TableOptions) -> np.ndarray:
        """For each row, or NaN where the cell is empty."""
        codes, values = self.column(at)

        def describe(value: int) -> str:
            return f"the weight in {self.place((codes == value).argmax())}"

        if self.text and values.dtype == object:
            weights = parse_weights(values.tolist(), describe, options.decimal, self.text)
        else:
            weights = as_weights(values, describe)
        return np.append(weights, np.nan)[codes]  # the code -1 of an empty cell picks the NaN

    def times(self, at: int, options: TableOptions) -> pd.Index:
        codes, values = self.filled(at, "time")

        def describe(value: int) -> str:
            return f"the time in {self.place((codes == value).argmax())}"

        return as_times(values, describe, options.dayfirst)[codes]


def numbered(
    names: list[str], column: Callable[[int], Column], numbers: pd.Index, text: Text | None = None
) -> Rows:
    """Rows that a message finds by their numbers. Each column is made once, when asked for."""
    unit = "line" if text else "row"
    return Rows(names, cache(column), numbers, lambda row: f"{unit} {numbers[row]}", text)


def united(columns: list[Column], is_text: bool) -> tuple[list[np.ndarray], pd.Index]:
    """The codes of several columns, as positions among the values of all."""
    values = [column.values for column in columns]
    longest = max(values, key=len)
    # An empty column has no say in the type of the labels.
    values = [index if len(index) else longest[:0] for index in values]
    if len({index.dtype for index in values}) > 1:
        values = [
            as_labels(map(str, index)) if is_text else index.astype(object) for index in values
        ]
    if values[0].dtype.kind in "fM":
        positions, distinct = pd.factorize(values[0].append(values[1:]))
    else:
        positions, distinct = factorize(np.concatenate([index.to_numpy() for index in values]))
    by_column = np.split(positions, np.cumsum([len(index) for index in values])[:-1])
    codes = [
        np.append(new_codes, -1).astype(np.int32)[column.codes]
        for new_codes, column in zip(by_column, columns, strict=True)
    ]
    return codes, distinct


def sampled_texts(values: pd.Index) -> list[str]:
    """Evenly spread, since real files are sorted."""
    return [value for value in values[:: 1 + len(values) // SAMPLE] if isinstance(value, str)]

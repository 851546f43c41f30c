"""From the labels and the entries of a table, in a file or in memory, to a hypergraph."""

import re
from collections.abc import Callable
from typing import NoReturn

import numpy as np
import pandas as pd
from scipy import sparse

from .._support.checks import as_weights
from .._support.keywords import passing
from .._support.labels import as_labels, factorize, label_at
from ..errors import InputError, warn
from ..incidence import offsets_of
from . import counts
from .arrays import from_matrix
from .column_options import TableOptions
from .matrix_columns import SUMS, Layout
from .memberships import Reading
from .numbers import Text, parse_weights


def read_matrix(layout: Layout, options: TableOptions, names: pd.Index | None = None) -> Reading:
    """`names` has a label for each column, where those have types of their own."""
    matrix, labels = _checked(layout, options)
    counts.warn_of_left_out(layout.other_names)
    if names is not None:
        names = as_labels(names[layout.entries])
    elif layout.header:
        names = layout.rows.labels(as_labels(layout.names(layout.entries)))
    return from_matrix(matrix, options, labels, names)


def refuse_dense(layout: Layout, options: TableOptions) -> NoReturn:
    _checked(layout, options)  # a flaw in it is the first thing to mend
    raise InputError(
        "this table has labelled rows of numbers, few of which are 0. If it is a matrix of nodes "
        f"by edges, pass {passing(cell_weight=True)} to weight the memberships by those numbers, "
        f"or {options.remedy('write them as 0 and 1', format='matrix')} to make a member of each "
        "number above 0"
        + (f". Either way, {counts.left_out(layout.other_names)}" if layout.others else "")
    )


def _checked(layout: Layout, options: TableOptions) -> tuple[sparse.coo_array, pd.Index | None]:
    """The entries, and any labels of the rows."""
    if layout.others and not layout.entries:
        raise InputError("no column holds numbers. Write a matrix's entries as 0 and 1, or counts")
    labels, names = None, layout.names(layout.entries)
    if layout.label is not None:
        codes, values = layout.rows.column(layout.label)
        if (codes < 0).any():
            raise InputError(f"row {codes.argmin() + 1} of the matrix has no label")
        labels = layout.rows.labels(values)[codes]
    if layout.header and "" in names:
        raise InputError(f"column {names.index('') + 1} of the matrix has no label")
    matrix = _entries(layout, labels, options)
    _refuse_sums("row", [] if labels is None else list(map(str, labels)), matrix)
    _refuse_sums("column", names, matrix.T)
    return matrix, labels


def _entries(layout: Layout, labels: pd.Index | None, options: TableOptions) -> sparse.coo_array:
    """Each distinct value of a column is read once. A blank is no membership."""
    rows = layout.rows
    columns = [rows.column(at) for at in layout.entries]
    starts = offsets_of(np.array([len(column.values) for column in columns], np.int64))
    values = np.concatenate([np.zeros(0), *(column.values.to_numpy() for column in columns)])

    def describe(value: int) -> str:
        entry = starts.searchsorted(value, side="right") - 1
        row, at = (columns[entry].codes == value - starts[entry]).argmax(), layout.entries[entry]
        of_row = "" if labels is None else f"row {label_at(labels, row)} and "
        column = repr(layout.header[at]) if layout.header else at
        place = f" in {rows.place(row)}" if rows.text or labels is None else ""
        return f"the entry of {of_row}column {column}{place}"

    if values.dtype == object:
        text_of, texts = factorize(values)
        numbers = _parsed(
            list(map(str, texts)),
            lambda text: describe(int((text_of == text).argmax())),
            options.decimal,
            rows.text or Text(None),
        )[text_of]
    else:
        numbers = as_weights(values, describe)
    members, amounts = [np.zeros(0, np.int64)], [np.zeros(0)]
    for column, start, end in zip(columns, starts, starts[1:], strict=False):
        by_row = np.append(numbers[start:end], 0)[column.codes]
        members.append(np.flatnonzero(by_row))
        amounts.append(by_row[members[-1]])
    offsets = np.cumsum(list(map(len, members)))
    shape = len(rows.numbers), len(columns)
    by_column = sparse.csc_array((np.hstack(amounts), np.hstack(members), offsets), shape)
    return by_column.tocsr().tocoo()  # a graph's links are numbered row by row


def _parsed(
    texts: list[str], describe: Callable[[int], str], decimal: str | None, style: Text
) -> np.ndarray:
    for at, text in enumerate(texts):
        if counts.is_missing(text):
            raise InputError(
                f"{describe(at)} is not a number: {text!r}. Write 0 if the node is not in that "
                "edge, or take the row or the column out"
            )
    # Where semicolons stand between cells, a point often stands between thousands.
    marked = [text for text in texts if "." in text or "," in text]
    may_be_grouped = marked and decimal is None and style.delimiter == ";"
    if may_be_grouped and all(re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", text) for text in marked):
        warn(
            f"the point in {marked[0]!r} is read as a decimal mark. If it stands between "
            f"thousands, pass {passing(decimal=',')}"
        )
    marks = {mark: f"{value:g}" for mark, value in counts.MARKS.items()}
    numbers = [marks.get(text.casefold(), text) for text in texts]
    return parse_weights(numbers, describe, decimal, style)


def _refuse_sums(kind: str, labels: list[str], matrix: sparse.coo_array) -> None:
    """A row that is named as a sum, and is nowhere below another. It may stand anywhere."""
    for at, label in enumerate(labels):
        if label.casefold() in SUMS and matrix.shape[0] > 2:
            is_own = matrix.row == at
            own = np.bincount(matrix.col[is_own], matrix.data[is_own], matrix.shape[1])
            if own.any() and (matrix.data <= own[matrix.col]).all():
                raise InputError(
                    f"a {kind}, {label!r}, looks like a sum: take it out, or rename it"
                )

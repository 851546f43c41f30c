"""A matrix as text or in a workbook, with or without labels for its rows and columns."""

import re
from collections import Counter
from itertools import chain
from typing import NoReturn

import numpy as np
from scipy import sparse

from ..._support.keywords import passing
from ...errors import InputError, warn
from ...tables import counts
from ...tables.counts import MARKS, as_numbers, is_corner, is_word, value_of
from ...tables.numbers import parse_weights
from ..options import Contents, Options
from ..source import Source
from ..text.grid import Grid, Sheet, refuse_faults
from ..text.matrix_layout import Layout, is_distinct
from .arrays import from_matrix

_SUMS = ("total", "totals", "sum", "all", "grand total")
_CHECKED_SIDE = 60  # the rows and columns of a bare square that must be symmetric
_MISTYPED = 0.1  # the share of entries that may be no number; they get an error of their own


def looks_right(source: Source) -> bool:
    sheet, layout = source.sheet, source.matrix_layout
    body, lines = sheet.grid.rows_from(layout.start), _sampled_entries(layout)
    if not _has_the_shape(sheet, layout, entries := _filled(lines)):
        return False
    if source.options.cell_weight is True and not any(map(is_word, entries)):
        return True
    n_flags = sum(count for entry, count in entries.items() if value_of(entry) in (0, 1))
    if layout.header and n_flags >= (1 - _MISTYPED) * entries.total():
        return True
    if n_flags == entries.total():  # unless it is a list of edges on the nodes 0 and 1
        gaps = sheet.padded or any("" in line for line in lines)
        repeats = any(len(set(line)) < len(line) for line in lines)
        return (gaps or repeats) and max(len(layout.entries), len(lines)) > 2
    if layout.header and _is_table_of_numbers(layout.header, entries):
        names = layout.names(layout.entries)
        if layout.label is not None and len(names) == len(body.lines):
            labels = body.distinct(body.column(layout.label))[1]
            if set(labels) == set(names):
                return True
        numbers = as_numbers(layout.sample, layout.entries)
        is_plausible = layout.label is not None or counts.are_counts(numbers, names)
        return is_plausible and counts.show_absence(numbers, names)
    return None not in map(value_of, entries) and _is_adjacency_matrix(body, layout)


def looks_dense(source: Source) -> bool:
    """Whether it has labelled rows of counts or measurements, with too few zeros to be sure."""
    sheet, layout = source.sheet, source.matrix_layout
    if layout.header is None or layout.label is None:
        return False
    if not _has_the_shape(sheet, layout, entries := _filled(_sampled_entries(layout))):
        return False
    names = layout.names(layout.entries)
    has_labels = is_corner(layout.header[layout.label]) or any(
        is_word(line[layout.label]) for line in layout.sample if len(line) > layout.label
    )
    is_headed = any(map(is_word, names)) or layout.header[0] != ""
    numbers = as_numbers(layout.sample, layout.entries)
    return (
        has_labels
        and is_headed
        and _is_table_of_numbers(layout.header, entries)
        and is_distinct(sheet.grid.rows_from(layout.start), layout.label)
        and counts.are_counts(numbers, names)
    )


def refuse_dense(source: Source) -> NoReturn:
    layout = source.matrix_layout
    _checked_matrix(source)  # a flaw in it is the first thing to mend
    beside = counts.left_out(layout.other_names)
    raise InputError(
        "this table has labelled rows of numbers, few of which are 0. If it is a matrix of nodes "
        f"by edges, pass {passing(cell_weight=True)} to weight the memberships by those numbers, "
        f"or pass {passing(format='matrix')} to make a member of each number above 0"
        + (f". Either way, {beside}" if layout.others else "")
    )


def _has_the_shape(sheet: Sheet, layout: Layout, entries: Counter[str]) -> bool:
    """Whether it is large enough, and a rectangle unless its last cells are blank."""
    grid, header, width = sheet.grid, layout.header, len(layout.entries)
    has_empty_corner = header is not None and grid.row(layout.start - 1)[0] == ""
    if width < 2:
        return False
    has_worded_names = any(map(is_word, layout.names(layout.entries)))
    may_be_ragged = has_empty_corner or (sheet.padded and (has_worded_names or not header))
    if not may_be_ragged and any(len(line) != layout.width for line in layout.sample):
        return False
    n_filled = entries.total()
    if n_filled == 0 or not (has_empty_corner or (len(layout.sample) > 1 and n_filled > 2)):
        return False
    titles = grid.first_rows(layout.start - bool(header))
    if sheet.in_columns and any(len(title) > max(width / 2, 1) for title in titles):
        return False
    if not layout.others:
        return True
    if header is None or layout.label is None:
        return False
    return is_distinct(grid.rows_from(layout.start), layout.label) and counts.may_stand_beside(
        layout.names(layout.others), layout.names(layout.entries), is_corner(header[layout.label])
    )


def _sampled_entries(layout: Layout) -> list[list[str]]:
    """Less a row of sums, which is refused later, and must not hide that the rest is a matrix."""
    label = layout.label if layout.header else None
    return [
        [line[at] for at in layout.entries if at < len(line)]
        for line in layout.sample
        if label is None or "".join(line[label : label + 1]).casefold() not in _SUMS
    ]


def _filled(lines: list[list[str]]) -> Counter[str]:
    return Counter(filter(None, chain.from_iterable(lines)))


def _is_table_of_numbers(header: list[str], entries: Counter[str]) -> bool:
    """Whether the header is a sure one, and hardly any entry is a word."""
    is_sure = is_corner(header[0]) or any(map(is_word, header))
    n_words = sum(count for entry, count in entries.items() if is_word(entry))
    return is_sure and n_words <= _MISTYPED * entries.total()


def _is_adjacency_matrix(body: Grid, layout: Layout) -> bool:
    """Square and symmetric, with zeros on the diagonal, as far as its first rows go."""
    if not len(body.lines) == len(layout.entries) > 2 or (body.sizes != layout.width).any():
        return False
    cells = [[line[at] for at in layout.entries] for line in body.first_rows(_CHECKED_SIDE)]
    side = range(len(cells))
    symmetric = all(cells[i][j] == cells[j][i] for i in side for j in range(i))
    return symmetric and not any(value_of(cells[i][i]) for i in side)


def read(source: Source) -> Contents:
    layout = source.matrix_layout
    matrix, labels, names = _checked_matrix(source)
    counts.warn_of_left_out(layout.other_names)
    return from_matrix(matrix, source.options, labels, names)


def _checked_matrix(source: Source) -> tuple[sparse.coo_array, list[str] | None, list[str] | None]:
    """The entries, and any labels of the rows and of the columns."""
    sheet, options, layout = source.sheet, source.options, source.matrix_layout
    grid = sheet.grid.rows_from(layout.start)
    # Only in columns can a row be short because its last cells are empty.
    wrong = grid.sizes > layout.width if sheet.padded else grid.sizes != layout.width
    if wrong.any():
        row = int(wrong.argmax())
        n_beside = layout.width - len(layout.entries)
        raise InputError(
            f"line {grid.lines[row]} has {grid.sizes[row] - n_beside} entries, where "
            f"{len(layout.entries)} are expected"
        )
    if layout.others and not layout.entries:
        raise InputError("no column holds numbers. Write a matrix's entries as 0 and 1, or counts")
    labels = None if layout.label is None else grid.texts[grid.column(layout.label)].tolist()
    names = layout.names(layout.entries) if layout.header else None
    for kind, given in (("row", labels), ("column", names)):
        refuse_faults(given or [])
        if given and "" in given:
            raise InputError(f"{kind} {given.index('') + 1} of the matrix has no label")
    matrix = _entries(sheet._replace(grid=grid), layout, labels, options)
    _refuse_sums("row", labels, matrix)
    _refuse_sums("column", names, matrix.T)
    return matrix, labels, names


def _entries(
    sheet: Sheet, layout: Layout, labels: list[str] | None, options: Options
) -> sparse.coo_array:
    grid = sheet.grid
    column_at = np.full(layout.width, -1)
    column_at[layout.entries] = np.arange(len(layout.entries))
    row_of = np.repeat(np.arange(len(grid.lines)), grid.sizes)
    column_of = column_at[np.arange(len(row_of)) - grid.offsets[row_of]]
    is_entry = column_of >= 0
    row_of, column_of = row_of[is_entry], column_of[is_entry]
    text_of, texts = grid.distinct(grid.codes[is_entry])
    refuse_faults(texts)

    def describe(text: int) -> str:
        first = (text_of == text).argmax()
        row, at = row_of[first], layout.entries[column_of[first]]
        of_row = "" if labels is None else f"row {labels[row]!r} and "
        column = repr(layout.header[at]) if layout.header else at
        return f"the entry of {of_row}column {column} in line {grid.lines[row]}"

    for at, text in enumerate(texts):
        if counts.is_missing(text):
            raise InputError(
                f"{describe(at)} is not a number: {text!r}. Write 0 if the node is not in that "
                "edge, or take the row or the column out"
            )
    if options.decimal is None and sheet.delimiter == ";":
        _doubt_points(texts)
    numbers = [
        f"{MARKS[text.casefold()]:g}" if text.casefold() in MARKS else text for text in texts
    ]
    values = parse_weights(numbers, describe, options.decimal, sheet.text)
    present = (values != 0)[text_of]
    shape = len(grid.lines), len(layout.entries)
    return sparse.coo_array(
        (values[text_of[present]], (row_of[present], column_of[present])), shape=shape
    )


def _doubt_points(texts: list[str]) -> None:
    """Where semicolons stand between cells, a point often stands between thousands."""
    marked = [text for text in texts if "." in text or "," in text]
    if marked and all(re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", text) for text in marked):
        warn(
            f"the point in {marked[0]!r} is read as a decimal mark. If it stands between "
            f"thousands, pass {passing(decimal=',')}"
        )


def _refuse_sums(kind: str, labels: list[str] | None, matrix: sparse.coo_array) -> None:
    """A row that is named as a sum, and is nowhere below another. It may stand anywhere."""
    for at, label in enumerate(labels or []):
        if label.casefold() in _SUMS and matrix.shape[0] > 2:
            is_own = matrix.row == at
            own = np.bincount(matrix.col[is_own], matrix.data[is_own], matrix.shape[1])
            if own.any() and (matrix.data <= own[matrix.col]).all():
                raise InputError(
                    f"a {kind}, {label!r}, looks like a sum: take it out, or rename it"
                )

"""Find the titles and the header above a matrix in a file."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...tables.counts import is_corner, is_word, text_columns, value_of
from ...tables.matrix_columns import Layout, sample_size
from ..options import Options
from .grid import Grid, Sheet
from .sheet_rows import rows_below

FEW_ROWS = 5  # a header may stand under a few lines of title


class Parts(NamedTuple):
    titles: Grid
    header: list[str]  # as it is written
    metadata: Grid  # lines between the header and the body
    body: Grid
    layout: Layout


def parts_of_matrix(sheet: Sheet, options: Options) -> Parts:
    grid = sheet.grid
    row, start = _header(grid, options) if len(grid.lines) else (None, 0)
    body, written = grid.rows_from(start), [] if row is None else grid.row(row)
    sample = _sample(body)
    header = written and _with_blank_corner(written, body, sample)
    rows = rows_below(sheet._replace(grid=body), None)._replace(names=header)
    layout = Layout(rows, sample, len(header) or int(body.sizes.max(initial=0)))
    n_titles = start if row is None else row
    metadata = grid.rows_to(start).rows_from(n_titles + bool(written))
    return Parts(grid.rows_to(n_titles), written, metadata, body, layout)


def _with_blank_corner(header: list[str], body: Grid, sample: list[list[str]]) -> list[str]:
    """R writes no cell above the labels of the rows. A blank one at the end is not seen either."""
    width = max(map(len, sample), default=0)
    if header[0] == "" or len(header) != width - 1:
        return header
    are_last = width - 1 in text_columns(sample, width) and _is_distinct(body, width - 1)
    return [*header, ""] if are_last and not _is_distinct(body, 0) else ["", *header]


def _is_distinct(body: Grid, column: int) -> bool:
    """Whether each row has a label of its own there."""
    return bool(np.count_nonzero(body.label_counts(column)) == len(body.lines))


def _sample(grid: Grid) -> list[list[str]]:
    return grid.sample(sample_size(grid.sizes.max(initial=1)))


def _header(grid: Grid, options: Options) -> tuple[int | None, int]:
    """The row of the header if there is one, and the first row of the body."""
    n_top, sample = min(FEW_ROWS, len(grid.lines) - 1), _sample(grid)
    texts = text_columns(sample, max(map(len, sample)), spare_words=1)

    def is_wordy(line: list[str]) -> bool:
        cells = [cell for at, cell in enumerate(line) if cell and at > 0 and at not in texts]
        return 2 * sum(map(is_word, cells)) > len(cells)

    wordy = [row for row in range(n_top) if is_wordy(grid.row(row))]
    start = wordy[-1] + 1 if wordy else 0
    below = grid.rows_from(start)
    width = max(map(len, _sample(below)))
    wide = [row for row in wordy if len(grid.row(row)) >= width - 1]
    # Above the names stand headings that repeat, and below them facts about each column.
    named = [row for row in wide if _are_names(grid.row(row), width)]
    if start - 1 in wide:
        has_numbers = _numbers_columns(below)
        if named or not has_numbers:
            if options.header is False:
                return None, start - 1
            header = named[0] if named else start - 1
            return header, (start + 1 if has_numbers else start)
    while start < n_top and _is_title(grid.rows_from(start)):
        start += 1
    if options.header or (options.header is None and _numbers_columns(grid.rows_from(start))):
        return start, start + 1
    return None, start


def _are_names(line: list[str], width: int) -> bool:
    return "" not in line[1:] and len(set(line[1:])) == len(line[1:]) >= max(width - 1, 2)


def _is_title(grid: Grid) -> bool:
    """Whether it starts with a lone word. Above labelled rows, that is a row with no entries."""
    first, second = grid.first_rows(2)
    is_lone_word = len(first) == 1 and value_of(first[0]) is None
    return is_lone_word and (value_of(second[0]) is not None or _numbers_columns(grid.rows_from(1)))


def _numbers_columns(grid: Grid) -> bool:
    """Whether the first line, though it holds numbers, names the columns."""
    (corner, *names), below = grid.row(0), grid.rows_from(1)
    if len(below.lines) == 0 or "" in names or len(set(names)) < len(names) or not names:
        return False
    values = [value_of(name) for name in names]
    are_flags = all(value in (0, 1) for value in values)
    if corner == "":
        return not are_flags or _is_distinct(below, 0)
    rest = _sample(below)
    if all(len(line) == len(names) + 2 for line in rest):  # as R writes it
        return True
    if is_word(corner) and len(names) > 2:
        numbers = [value for value in values if value is not None]
        are_years = len(numbers) > 3 and {b - a for a, b in pairwise(numbers)} == {1}
        same_as_rows = len(names) == len(below.lines) and {line[0] for line in rest} <= set(names)
        if (numbers and is_corner(corner)) or same_as_rows or (are_years and _has_zeros(rest)):
            return True
    return not are_flags and all(value_of(cell) in (0, 1) for line in rest for cell in line[1:])


def _has_zeros(lines: list[list[str]]) -> bool:
    """Whether some line has several, which no list of nodes has."""
    return any(list(map(value_of, line)).count(0) > 1 for line in lines)

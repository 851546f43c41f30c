"""Find the titles, the header, the labels and the columns of text round a matrix's entries."""

from itertools import pairwise
from string import digits
from typing import NamedTuple

import numpy as np

from ...tables.counts import (
    as_numbers,
    is_corner,
    is_word,
    text_columns,
    value_of,
    without_annotations,
)
from ..options import Options
from .grid import Grid

FEW_ROWS = 5  # a header may stand under a few lines of title
# A row can be thousands of cells wide, so the sample is bounded by its cells.
_SAMPLED_CELLS, _FEWEST_ROWS, _MOST_ROWS = 50_000, 60, 500


class Layout(NamedTuple):
    """Columns go by their positions in a row of the body."""

    start: int  # the first row of the body
    header: list[str] | None  # a name for each column
    width: int
    label: int | None
    entries: list[int]
    others: list[int]  # such as a lineage or a title
    sample: list[list[str]]  # of the body

    @property
    def other_names(self) -> list[str | int]:
        return [name or at for at, name in zip(self.others, self.names(self.others), strict=True)]

    def names(self, columns: list[int]) -> list[str]:
        return [self.header[at] if self.header else "" for at in columns]


def layout_of(grid: Grid, options: Options) -> Layout:
    if len(grid.lines) == 0:
        return Layout(0, None, 0, None, [], [], [])
    header, start = _header(grid, options)
    body = grid.rows_from(start)
    sample = _sample(body)
    width = int(body.sizes.max(initial=0))
    if header is not None:
        header = _with_blank_corner(header, body, sample)
        width = len(header)
    texts = text_columns(sample, width)
    label = _label_column(body, sample, header, texts)
    entries = [at for at in range(width) if at != label and at not in texts]
    if header is not None and len(entries) > 2:
        names = [header[at] for at in entries]
        entries = without_annotations(as_numbers(sample, entries), entries, names)
    others = sorted(set(range(width)) - {label, *entries})
    return Layout(start, header, width, label, entries, others, sample)


def _with_blank_corner(header: list[str], body: Grid, sample: list[list[str]]) -> list[str]:
    """R writes no cell above the labels of the rows. A blank one at the end is not seen either."""
    width = max(map(len, sample), default=0)
    if header[0] == "" or len(header) != width - 1:
        return header
    are_last = width - 1 in text_columns(sample, width) and is_distinct(body, width - 1)
    return [*header, ""] if are_last and not is_distinct(body, 0) else ["", *header]


def is_distinct(body: Grid, column: int) -> bool:
    """Whether each row has a label of its own there."""
    return bool(np.count_nonzero(body.label_counts(column)) == len(body.lines))


def _sample(grid: Grid) -> list[list[str]]:
    n_rows = _SAMPLED_CELLS // grid.sizes.max(initial=1)
    return grid.sample(int(np.clip(n_rows, _FEWEST_ROWS, _MOST_ROWS)))


def _header(grid: Grid, options: Options) -> tuple[list[str] | None, int]:
    """The header if there is one, and the first row of the body."""
    n_top, sample = min(FEW_ROWS, len(grid.lines) - 1), _sample(grid)
    texts = text_columns(sample, max(map(len, sample)), spare_words=1)

    def is_wordy(line: list[str]) -> bool:
        cells = [cell for at, cell in enumerate(line) if cell and at > 0 and at not in texts]
        return 2 * sum(map(is_word, cells)) > len(cells)

    wordy = [row for row in range(n_top) if is_wordy(grid.row(row))]
    start = wordy[-1] + 1 if wordy else 0
    below = grid.rows_from(start)
    is_as_wide = bool(wordy) and len(grid.row(start - 1)) >= max(map(len, _sample(below))) - 1
    if is_as_wide and not _numbers_columns(below):
        header: list[str] | None = grid.row(start - 1)
    else:
        while start < n_top and _is_title(grid.rows_from(start)):
            start += 1
        named = options.header or (
            options.header is None and _numbers_columns(grid.rows_from(start))
        )
        header, start = (grid.row(start), start + 1) if named else (None, start)
    if options.header is False and header is not None:
        return None, start - 1
    return header, start


def _label_column(
    body: Grid, sample: list[list[str]], header: list[str] | None, texts: list[int]
) -> int | None:
    """The first column of text that tells the rows apart, unless the first column numbers them."""
    if header is not None and header[0] == "":
        return 0
    distinct = next((at for at in texts if is_distinct(body, at)), None)
    firsts = [line[0] for line in sample]
    if header is not None and 0 not in texts:
        has_fractions = (as_numbers(sample, [0]) % 1 > 0).any()
        is_meant = is_corner(header[0]) or (distinct is None and _may_be_labels(firsts, header))
        if is_meant and not has_fractions and is_distinct(body, 0):
            return 0
    if distinct is not None:
        return distinct
    for at, name in enumerate(header or []):
        if is_corner(name) and is_distinct(body, at):
            return at
    if texts:
        return texts[0]
    return 0 if any(map(is_word, firsts)) else None


def _may_be_labels(numbers: list[str], header: list[str]) -> bool:
    """In a few rows, the counts of a sample that is named like the next may differ by chance."""
    is_like_next = len({name.rstrip(digits) for name in header[:2]}) == 1
    count_the_rows = set(numbers) <= set(map(str, range(len(numbers) + 1)))
    return len(numbers) > 2 and (not is_like_next or count_the_rows or len(numbers) > 20)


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
        return not are_flags or is_distinct(below, 0)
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

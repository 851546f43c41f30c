"""Tell a table's header, and a header of unknown meaning, from the first edge of a list."""

import re
from collections import Counter
from functools import cached_property
from itertools import zip_longest
from string import digits

import numpy as np

from ..._support.keywords import passing
from ..._support.labels import all_integers
from ...errors import warn
from ...tables.columns import is_table_header
from ...tables.rows import Rows
from ...tables.words import COLUMN_WORD, DATE, NUMBER, VALUE, is_known
from ..options import Options
from .grid import FAULT, Grid, Sheet
from .sheet_rows import rows_below, without_header

TITLE_ROWS = 30  # how far down a table's header is looked for
_CANDIDATE_ROWS = 5  # the same for a header of unknown words, which needs to be near the top


def table_header(grid: Grid, options: Options) -> int | None:
    """The row that names the edge and node columns."""
    rows = range(min(len(grid.lines), TITLE_ROWS))
    return next((row for row in rows if is_table_header(grid.row(row), options)), None)


def unknown_header(sheet: Sheet) -> int | None:
    """A row near the top that looks like column names or a title."""
    for row in range(min(len(sheet.grid.lines) - 1, _CANDIDATE_ROWS)):
        candidate = Candidate(sheet, row)
        if candidate.words and any(sign(candidate) for sign in _SIGNS):
            return row
    return None


def warn_of_guessed_header(grid: Grid, row: int) -> None:
    warn(
        f"line {grid.lines[row]}, {grid.row(row)[:6]}, is taken as the header; "
        f"{passing(header=True)} or {passing(header=False)} settles this"
    )


def could_be_header(sheet: Sheet, row: int) -> bool:
    """The weaker test, for when the user has said that the rows are a table."""
    candidate = Candidate(sheet, row)
    return not candidate.recurring and not re.search(r"\d", "".join(candidate.cells))


class Candidate:
    """A row that may be a header, and what the rows below say of it."""

    def __init__(self, sheet: Sheet, row: int) -> None:
        self.sheet, self.row = sheet, row
        self.names = sheet.grid.row(row)
        self.cells = [cell for cell in self.names if cell]
        self.words = [cell for cell in self.cells if not VALUE.fullmatch(cell)]
        self.below = sheet.grid.rows_from(row + 1)

    @cached_property
    def rows(self) -> Rows:
        """Those below, however wide, less any with a cell that cannot be read."""
        grid = without_header(self.sheet.grid, self.row)
        if FAULT in "".join(grid.texts):
            is_fault = np.array([text.startswith(FAULT) for text in grid.texts])
            grid = grid.keep_rows(~np.logical_or.reduceat(is_fault[grid.codes], grid.offsets[:-1]))
        return rows_below(self.sheet._replace(grid=grid), None)._replace(names=self.names)

    @cached_property
    def recurring(self) -> set[str]:
        grid = self.sheet.grid
        row_codes = grid.codes[grid.offsets[self.row] : grid.offsets[self.row + 1]]
        return set(grid.texts[row_codes[(row_codes > 0) & np.isin(row_codes, self.below.codes)]])

    @property
    def is_fresh(self) -> bool:
        """All words, and none stands again below."""
        return self.words == self.cells and not self.recurring

    @cached_property
    def columns(self) -> list[list[str]]:
        """The filled cells of a sample below, less repeats of this row as in joined files."""
        rows = [row for row in self.below.sample() if row != self.names]
        return [[cell for cell in column if cell] for column in zip_longest(*rows, fillvalue="")]

    @cached_property
    def heads_columns(self) -> bool:
        """Only narrower rows are above and no wider ones below, and its words are rare there."""
        width = len(self.names)
        counts = Counter(cell for column in self.columns for cell in column)
        stems = {cell.rstrip(digits) for cell in counts}
        # Above user2 and user3, user1 is one more node.
        is_numbered_node = any(
            word[-1] in digits and word.rstrip(digits) in stems for word in self.words
        )
        if len(set(self.cells)) < 2 or is_numbered_node:
            return False
        has_wide_row_above = (self.sheet.grid.rows_to(self.row).sizes >= width).any()
        if has_wide_row_above or not 1 < len(self.columns) <= width:
            return False
        seen_below = [counts[cell] for cell in self.cells if counts[cell]]
        few_recur = 2 * len(seen_below) <= len(self.cells)
        return few_recur and 2 * max(seen_below, default=0) <= max(map(len, self.columns))

    @cached_property
    def columns_differ(self) -> bool:
        """In a table each column has labels of its own. In a list of edges they mix."""
        sets = [{cell for cell in column if not VALUE.fullmatch(cell)} for column in self.columns]
        return len(set().union(*sets)) >= 0.9 * sum(map(len, sets))

    @cached_property
    def value_columns(self) -> list[int]:
        """Those with a word above and only numbers or dates below."""
        return [
            at
            for at, (name, column) in enumerate(zip(self.names, self.columns, strict=False))
            if name in self.words and column and all(map(_is_value, column))
        ]


def _is_value(cell: str) -> bool:
    return bool(NUMBER.fullmatch(cell) or DATE.fullmatch(cell))


def _usual_names(row: Candidate) -> bool:
    if len(row.cells) > 1 and all(map(COLUMN_WORD.fullmatch, row.cells)) and row.is_fresh:
        return True
    known = sum(map(is_known, row.cells))
    return known >= max(2, len(row.cells) / 2) and row.heads_columns


def _only_integers_follow(row: Candidate) -> bool:
    sizes = row.sheet.grid.sizes
    if not (_is_rectangular(row) or len(sizes) > 2 * (row.row + 1)) or not row.is_fresh:
        return False
    return all_integers(row.below.distinct(row.below.codes[row.below.codes > 0])[1])


def _a_rectangle_follows(row: Candidate) -> bool:
    """Rows of one width are evidence only in columns, or where two columns share no label."""
    grid = row.sheet.grid
    if not (_is_rectangular(row) and (grid.rows_to(row.row).sizes == 1).all() and row.is_fresh):
        return False
    cells = row.below.codes
    columns = cells.reshape(-1, len(row.names)).T
    like_table = len(columns) == 2 and not np.isin(*columns).any()
    if len(grid.distinct(cells[cells > 0])[1]) < len(cells) and (
        row.sheet.in_columns or like_table
    ):
        return True
    return any(all_integers(grid.distinct(column)[1]) for column in columns)


def _typed_columns_follow(row: Candidate) -> bool:
    """Numbers, dates or codes such as "e17" stand under a plain word."""
    if len(row.words) * 2 <= len(row.cells) or not (row.heads_columns and row.columns_differ):
        return False
    for at, (name, column) in enumerate(zip(row.names, row.columns, strict=False)):
        others = [cell for cell in column if cell != name]
        coded = len(others) > 2 and all(re.search(r"\d", cell) for cell in others)
        if name and not re.search(r"\d", name) and (at in row.value_columns or coded):
            return row.sheet.padded or _is_rectangular(row)
    return False


def _a_table_with_gaps_follows(row: Candidate) -> bool:
    """Words stand above columns that each repeat labels of their own, with some cells blank."""
    if not (row.sheet.in_columns and row.words == row.cells and row.heads_columns):
        return False
    return (
        (row.sheet.padded or _is_rectangular(row))
        and (len(row.below.lines) > 2 or any(";" in "".join(column) for column in row.columns))
        and 4 * len(row.recurring) <= len(row.cells)
        and row.columns_differ
        and any(row.below.label_counts(at).max() > 1 for at in range(len(row.columns)))
    )


def _is_rectangular(row: Candidate) -> bool:
    return len(row.names) > 1 and bool((row.below.sizes == len(row.names)).all())


_SIGNS = (
    _usual_names,
    _only_integers_follow,
    _a_rectangle_follows,
    _typed_columns_follow,
    _a_table_with_gaps_follows,
)

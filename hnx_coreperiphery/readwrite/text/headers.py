"""Tell a table's header, and a header of unknown meaning, from the first edge of a list."""

import re

import numpy as np

from ..options import Options
from .grid import Grid, all_integers

TITLE_ROWS = 30  # how far down a table's header is looked for
_FEW_ROWS = 5
_VALUE = re.compile(r"(?i)[-+]?[\d.,]+(e[-+]?\d+)?|n/?a|nan|null|none|true|false")
_COLUMN_WORD = re.compile(
    r"(?i)((hyper)?edge|node|vertex|member|group|weight|source|target|from|to|src|dst|id)s?"
    r"[ _]?(id|name|\d+)?"
)


def is_table_header(cells: list[str], options: Options) -> bool:
    names = {cell.strip().casefold() for cell in cells}
    wanted = [options.edge_col, options.node_col]
    if any(isinstance(column, int) for column in wanted):
        return False
    return all(
        str(column or default).strip().casefold() in names
        for column, default in zip(wanted, ("edge", "node"), strict=True)
    )


def table_header(grid: Grid, options: Options) -> int | None:
    """The row that names the edge and node columns."""
    rows = range(min(len(grid.lines), TITLE_ROWS))
    return next((row for row in rows if is_table_header(grid.row(row), options)), None)


def unknown_header(grid: Grid, in_columns: bool) -> int | None:
    """A row near the top that looks like column names or a title.

    Its cells must be words that occur nowhere below, and something else must set it apart: they
    are usual column names, or only numbers follow, or rows of the same width do. The last is
    evidence only `in_columns`, that is, in a spreadsheet or with a delimiter other than blanks.
    """
    sizes = np.diff(grid.offsets)
    for row in range(min(len(sizes) - 1, _FEW_ROWS)):
        cells = [cell for cell in grid.row(row) if cell]
        if any(map(_VALUE.fullmatch, cells)) or _recurs(grid, row):
            continue
        if len(cells) > 1 and all(map(_COLUMN_WORD.fullmatch, cells)):
            return row
        rectangular = sizes[row] > 1 and (sizes[row:] == sizes[row]).all()
        below = grid.codes[grid.offsets[row + 1] :]
        texts = grid.distinct(below[below > 0])[1]
        if all_integers(texts) and (rectangular or len(sizes) > 2 * (row + 1)):
            return row
        if rectangular and (sizes[:row] == 1).all():
            columns = below.reshape(-1, sizes[row]).T
            # In a table of edge and node, the two columns share no label.
            like_table = len(columns) == 2 and not np.isin(*columns).any()
            if len(texts) < len(below) and (in_columns or like_table):
                return row
            if any(all_integers(grid.distinct(column)[1]) for column in columns):
                return row
    return None


def could_be_header(grid: Grid, row: int) -> bool:
    """The weaker test, for when the user has said that the rows are a table."""
    return not _recurs(grid, row) and not any(re.search(r"\d", cell) for cell in grid.row(row))


def _recurs(grid: Grid, row: int) -> bool:
    """Whether any of this row's texts stands again below it."""
    own = grid.codes[grid.offsets[row] : grid.offsets[row + 1]]
    return bool(np.isin(grid.codes[grid.offsets[row + 1] :], own[own > 0]).any())

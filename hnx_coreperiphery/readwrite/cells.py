"""What the cells of a text or a workbook mean: a table, links, a matrix, or one edge a line."""

import re
from functools import partial

import numpy as np

from .._support.printing import left_out, passing
from .._support.runtime import at_once, thread_count
from ..errors import InputError, LimitError
from ..incidence import with_node_names
from ..tables.matrices import LABEL_WORD, Matrix, from_matrix, is_entry, matrix_in
from ..tables.meaning import columns_of, from_rows
from ..tables.other_columns import Keep
from ..tables.reading import Reading
from ..tables.rows import Rows
from . import lines
from .edge_files import names_beside
from .grid import Grid, without_comments
from .options import Options
from .sheets import Header, Sheet, without_repeated_header

_TITLE_ROWS = 30
_MANY_ZEROS = 0.2  # of the entries; more than a list of links with a node 0 has


def table_header(sheet: Sheet) -> Header | None:
    """None unless the file or the user says that the rows are memberships, edges or links."""
    options = sheet.options
    if options.format in ("edges", "matrix"):
        return None
    return sheet.named_header() or (sheet.header_by_position() if options.states_columns else None)


def read(sheet: Sheet) -> Reading:
    options = sheet.options
    if header := table_header(sheet):
        return _read_rows(sheet, header)
    if options.format != "edges" and (matrix := _stated_matrix(sheet)):
        return from_matrix(matrix, "a matrix", options)
    if options.format is None and options.two_mode is not None:
        return _read_rows(sheet, sheet.header_by_position())
    return _read_lines(sheet)


def from_file_rows(rows: Rows, options: Options) -> Reading:
    """We cannot know yet what the user will ask, so times and roles are kept."""
    columns = columns_of(rows, options)
    if rows.text:
        at_once(
            thread_count(options.n_threads), *(partial(rows.column, at) for at in set(columns.used))
        )
    return from_rows(without_repeated_header(rows, columns.nodes[0]), options, Keep.LIKELY, columns)


def _read_rows(sheet: Sheet, header: Header) -> Reading:
    rows = sheet.rows(header)
    sheet.source.release()
    n_above = header.n_skipped - bool(header.names)
    return from_file_rows(rows, sheet.options).noting(
        left_out(n_above, "line above the table", "lines above the table")
    )


def _read_lines(sheet: Sheet) -> Reading:
    options, grid = sheet.options, without_comments(sheet.grid, sheet.options.comments)
    n_comments = len(sheet.grid.numbers) - len(grid.numbers)
    grid = grid.from_row(int(bool(options.header)))
    if len(grid.numbers):
        grid = lines.without_padding(grid)
        if options.format is None or options.asks_for_table:
            sign = lines.sign_of_other_meaning(grid, options.header)
            if sign or options.asks_for_table:
                raise lines.refusal(grid, sign or "no columns are named", options)
        elif options.header is None and lines.has_header(grid, surely=True):
            first = " ".join(grid.row(0)).strip()
            raise InputError(
                f"is the first line, {first[:80]!r}, a header or a title? Pass "
                f"{passing(header=True)} to leave it out, or {passing(header=False)}"
            )
    reading = lines.from_lines(grid).noting(left_out(n_comments, "comment line"))
    names = names_beside(sheet.source.path, reading.incidence.nodes, options)
    return reading._replace(incidence=with_node_names(reading.incidence, names))


def _stated_matrix(sheet: Sheet) -> Matrix | None:
    """The matrix, if the user says that it is one, or if its labels say that it is a graph's."""
    options, grid = sheet.options, sheet.grid
    if options.format == "matrix":
        if (matrix := _matrix(grid, options)) is None:
            raise InputError(
                "a matrix holds 0 and 1, x and blank, or counts, and at most one label a row"
            )
        return matrix
    is_asked = options.two_mode is not None or options.transpose or options.cell_weight is True
    n_rows, width = len(grid.numbers), int(grid.widths.max(initial=0))
    if width < 2 or not (is_asked or -1 <= n_rows - width <= _TITLE_ROWS):
        return None
    try:
        matrix = _matrix(grid, options)
    except LimitError:
        raise
    except InputError:
        return None  # the refusal names the format, with which the cause is shown
    if matrix is None or matrix.is_graph:
        return matrix
    # Those options also apply to links and to lines, which have few zeros or vary in length.
    is_full = np.bincount(grid.sizes).max() > n_rows / 2 and matrix.entries.shape[1] > 1
    has_labels = matrix.rows is not None and matrix.columns is not None and matrix.rows.is_unique
    is_sparse = matrix.entries.shape[1] > 3 and matrix.share_of_zeros > _MANY_ZEROS
    is_even = np.ptp(grid.sizes) == 0
    return (
        matrix
        if is_asked and is_full and (has_labels or (is_even and (matrix.is_binary or is_sparse)))
        else None
    )


def _matrix(whole: Grid, options: Options) -> Matrix | None:
    grid = without_comments(whole, options.comments)
    if len(grid.numbers) == 0:
        return None
    width, n_titles = int(grid.widths.max()), int((grid.sizes > 1).argmax())
    # BIOM's header, "#OTU ID", is the last of the comments.
    n_above = int(whole.numbers.searchsorted(grid.numbers[n_titles]))
    names = whole.row(n_above - 1) if n_above and whole.widths[n_above - 1] == width else []
    if names and re.match("[#%].", names[0]) and options.header is not False:
        names, start = [names[0].lstrip("#% "), *names[1:]], n_titles
    else:
        names, start = _header_of_matrix(grid, width, n_titles, options)
    grid = grid.from_row(start)
    # Rows of words below the header say which class each column is of.
    n_classes = 0
    while names and n_classes < len(grid.numbers) - 1 and _has_words(grid.row(n_classes)):
        n_classes += 1
    matrix = matrix_in(grid.from_row(n_classes).as_rows(names), width, options)
    note = left_out(n_classes, "row of words below the header", "rows of words below the header")
    return matrix and matrix._replace(left_out=f"{note} {matrix.left_out}".strip())


def _has_words(cells: list[str]) -> bool:
    """Whether it is a row of words, and not a row of entries with a label or a lineage."""
    filled = [cell for cell in cells[1:] if cell]
    return len(filled) > len(cells) / 2 - 1 and bool(filled) and not any(map(is_entry, filled))


def _header_of_matrix(
    grid: Grid, width: int, n_titles: int, options: Options
) -> tuple[list[str], int]:
    """Its names, and the first row of entries. It is the first row with a name for every column."""
    if options.header is False:
        return [], n_titles
    for at in np.flatnonzero(grid.n_filled[:_TITLE_ROWS] >= width - 1).tolist():
        cells = grid.row(at)[:width]
        names = ["", *cells] if len(cells) < width else cells  # R has no heading for the labels
        are_distinct = len(set(names[1:])) == width - 1
        if options.header or (are_distinct and _is_header(names, grid.from_row(at + 1))):
            return names, at + 1
        if not _has_words(cells):  # which may name groups of columns
            break
    return [], n_titles


def _is_header(names: list[str], below: Grid) -> bool:
    if (
        sum(not is_entry(name) for name in names[1:]) > (len(names) - 1) / 2
        or len(below.numbers) == 0
    ):
        return True
    if LABEL_WORD.fullmatch(names[0]) and (len(names) > 2 or names[0]):
        return bool((below.codes_at(0) >= 0).all())
    if len(names) < 4 or not all(map(str.isdecimal, names[1:])):
        return False
    # Numbers such as years may be names too.
    is_binary = set(map(str, np.delete(below.cells.values, below.codes_at(0)))) <= set("01xX")
    if not is_entry(names[0]) and (is_binary or is_entry(below.row(0)[0])):
        return True
    if (np.diff(list(map(int, names[1:]))) > 0).all():
        raise InputError(
            f"is the first row, {', '.join(names)[:80]!r}, a header? Pass {passing(header=True)} "
            f"or {passing(header=False)}"
        )
    return False

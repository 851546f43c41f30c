"""A table as text or in a workbook: a row for each (edge, node) pair, or for each edge."""

from dataclasses import replace

from ...tables.conversion import columns_of, from_rows
from ...tables.rows import Rows
from ..options import Contents, Options
from ..source import Source
from ..text.grid import Sheet
from ..text.headers import could_be_header, table_header, unknown_header, warn_of_guessed_header
from ..text.sheet_rows import refuse_extra_cells, rows_below


def looks_right(source: Source) -> bool:
    options = source.options
    return options.asks_for_table or _named_header(source.sheet, options) is not None


def build(rows: Rows, options: Options) -> Contents:
    return Contents(*from_rows(rows, options))


def find_rows(source: Source) -> tuple[Rows, Options]:
    sheet, options = source.sheet, source.options
    if options.node_sep and options.node_col is None and sheet.grid.sizes.max(initial=0) == 1:
        options = replace(options, node_col=0)
    header = _named_header(sheet, options)
    rows = rows_below(sheet, _unnamed_header(sheet, options) if header is None else header)
    if not rows.names and options.edge_col is None and not options.several_nodes_a_row:
        refuse_extra_cells(sheet, max(columns_of(rows, options).used) + 1)
    return rows, options


def _named_header(sheet: Sheet, options: Options) -> int | None:
    return None if options.header is False else table_header(sheet.grid, options)


def _unnamed_header(sheet: Sheet, options: Options) -> int | None:
    """The header of a table whose columns go by position."""
    grid = sheet.grid
    if len(grid.lines) == 0 or options.header is False:
        return None
    row = unknown_header(sheet._replace(delimiter=None))  # as a table, it is in columns
    if row is not None:
        return row
    first_wide = int((grid.sizes > 1).argmax())
    named = (options.edge_col, *options.node_cols, options.weight_col, options.time_col)
    if options.header or any(isinstance(name, str) for name in named):
        return first_wide
    has_list = options.node_sep and options.node_sep in "".join(grid.row(first_wide))
    if has_list or not could_be_header(sheet, first_wide):
        return None
    warn_of_guessed_header(grid, first_wide)
    return first_wide

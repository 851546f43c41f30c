"""A graph's edge list: two ends and perhaps a weight in each row."""

from dataclasses import replace

import numpy as np

from ..._support.keywords import keyword
from ...errors import InputError
from ...tables.column_options import advice
from ...tables.columns import describe, graph_ends, is_graph, typable
from ...tables.conversion import from_rows, link_columns
from ...tables.lists import warn_of_lists
from ...tables.memberships import edge_weights, without_empty_weights
from ...tables.outcome import SHARED_BY_ACCIDENT
from ...tables.rows import Rows, united
from ...tables.words import COLUMN_WORD, NUMBER
from ..options import Contents, Options
from ..source import Source
from ..text.grid import Grid, Sheet
from ..text.headers import Candidate, table_header, unknown_header, warn_of_guessed_header
from ..text.matrix_layout import FEW_ROWS
from ..text.sheet_rows import rows_below
from . import table
from .links import Links, from_links


def looks_right(source: Source) -> bool:
    sheet, options = source.sheet, source.options
    if options.names_members or table_header(sheet.grid, options) is not None:
        return False
    if options.header is not False and (row := _named_header(sheet)) is not None:
        return is_graph(Candidate(sheet, row).rows, options)
    if options.two_mode is not None and sheet.grid.sizes.max(initial=0) == 2:
        return True
    return not options.asks_for_table and _names_and_a_number(sheet.grid)


def find_rows(source: Source) -> tuple[Rows, Options]:
    sheet, options = source.sheet, source.options
    header = None if options.header is False else _named_header(sheet)
    if header is None and options.header is not False and len(sheet.grid.lines):
        header = unknown_header(sheet)
        if options.header:
            header = header or 0
        elif header is not None and not Candidate(sheet, header).value_columns:
            warn_of_guessed_header(sheet.grid, header)
    if header is not None and sheet.grid.sizes[header] == 1:  # only a title
        sheet = sheet._replace(grid=sheet.grid.rows_from(header + 1))
        header = None
    if header is None and not options.asks_for_table:
        if sheet.grid.sizes.max(initial=0) > 3:
            how = advice(format="graph", weight_col=2)
            raise InputError(f"rows have more than three cells. If the third is the weight, {how}")
        options = replace(options, weight_col=2)
    return rows_below(sheet, header), options


def is_wanted(rows: Rows, options: Options) -> bool:
    """For rows with types of their own, which may be a graph's or any table's."""
    return options.format == "graph" or (not options.format and is_graph(rows, options))


def build_either(rows: Rows, options: Options) -> Contents:
    return (build if is_wanted(rows, options) else table.build)(rows, options)


def build(rows: Rows, options: Options) -> Contents:
    if options.two_mode:
        return _two_mode(rows, options)
    return Contents(*from_rows(rows, options, are_links=True))


def _two_mode(rows: Rows, options: Options) -> Contents:
    """Each link is a membership, and one of its ends is the edge."""
    names, columns = rows.names, link_columns(rows, options)
    if columns.time is not None:
        how = advice(
            edge_col=typable(names, columns.nodes[1]), node_col=typable(names, columns.nodes[0])
        )
        raise InputError(f"{keyword('two_mode')} takes no times: in its place, {how}")
    rows = rows.with_nodes(columns.nodes, 2)
    (sources, targets), vertices = united(
        [rows.column(at) for at in columns.nodes], rows.text is not None
    )
    warn_of_lists(vertices)
    columns = without_empty_weights(rows, columns)
    at = columns.weight if columns.cell is None else columns.cell
    weights = edge_weights(rows, at, np.arange(len(sources)), rows.numbers, options)
    links = Links(vertices if rows.text else rows.labels(vertices), sources, targets, weights)
    contents = from_links(links, replace(options, cell_weight=bool(options.cell_weight)))
    first = describe(names, columns.nodes[:1])
    return contents._replace(nodes_are=f"the side that starts {first}", edges_are="the other")


def _named_header(sheet: Sheet) -> int | None:
    """The row that names the two ends, such as ``source,target``."""
    grid = sheet.grid
    for row in range(min(len(grid.lines), FEW_ROWS)):
        if graph_ends(names := grid.row(row)):
            sample = grid.rows_from(row + 1).sample()
            below = [cell for cells in sample if cells != names for cell in cells[:2]]
            # In a list whose nodes are called node1, node2 and so on, those are no header.
            usual = sum(bool(COLUMN_WORD.fullmatch(cell)) for cell in below)
            is_title = sheet.delimiter == " " or (grid.rows_to(row).sizes < len(names)).all()
            return row if is_title and 2 * usual <= len(below) else None
    return None


def _names_and_a_number(grid: Grid) -> bool:
    """Such as "ann bob 5", where the same names stand in both of the first columns."""
    rows = grid.first_rows(FEW_ROWS) + grid.sample()  # there may be no title and no header
    if not rows or any(len(row) != 3 or not NUMBER.fullmatch(row[2]) for row in rows):
        return False
    if any(NUMBER.fullmatch(cell) for row in rows for cell in row[:2]):
        return False
    first, second = (grid.label_counts(at) > 0 for at in (0, 1))
    return bool((first & second).sum() > SHARED_BY_ACCIDENT * min(first.sum(), second.sum()))

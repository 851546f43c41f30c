"""A graph's edge list: two ends and perhaps a weight in each row."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from ...errors import InputError, warn
from ...incidence import with_details
from ...tables.columns import Columns, describe, find_columns, typable
from ...tables.memberships import edge_weights
from ...tables.rows import Rows, rows_below, united
from ...tables.words import COLUMN_WORD, NUMBER, WEIGHT_WORD, list_mark
from ..options import Contents, Options, advice
from ..source import Source
from ..text.grid import Sheet
from ..text.headers import (
    Candidate,
    graph_ends,
    table_header,
    unknown_header,
    warn_of_guessed_header,
)
from .links import Links, from_links

_FEW_ROWS = 5


def looks_right(source: Source) -> bool:
    sheet, options = source.sheet, source.options
    if options.names_members or table_header(sheet.grid, options) is not None:
        return False
    if options.header is not False and (row := _named_header(sheet)) is not None:
        return not _lists_several(Candidate(sheet, row))
    if options.two_mode is not None and sheet.grid.sizes.max(initial=0) == 2:
        return True
    return not options.asks_for_table and _names_and_a_number(sheet.grid.sample())


def read(source: Source) -> Contents:
    return from_rows(*find_rows(source))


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
        sheet, header = sheet._replace(grid=sheet.grid.rows_from(header + 1)), None
    if header is None and not options.asks_for_table:
        if sheet.grid.sizes.max(initial=0) > 3:
            how = advice(format="graph", weight_col=2)
            raise InputError(f"rows have more than three cells. If the third is the weight, {how}")
        options = replace(options, weight_col=2)
    return rows_below(sheet, header), options


def from_rows(rows: Rows, options: Options) -> Contents:
    names, columns = rows.names, columns_of(rows, options)
    both = [rows.filled(at, "node") for at in columns.nodes]
    (sources, targets), vertices = united(both, rows.sheet is not None)
    weights = edge_weights(rows, columns.weight, np.arange(len(sources)), rows.numbers, options)
    contents = from_links(Links(vertices, sources, targets, weights, rows.numbers), options)
    first, second = (describe(names, [at]) for at in columns.nodes)
    if options.two_mode:
        if columns.time is not None:
            how = advice(
                edge_col=typable(names, columns.nodes[1]), node_col=typable(names, columns.nodes[0])
            )
            raise InputError(f"two_mode takes no times: in its place, {how}")
        return contents._replace(nodes_are=f"the side that starts {first}", edges_are="the other")
    edges_are = "the rows"
    if columns.weight is not None and (weights != 1).any():
        edges_are += f", weighted by {describe(names, [columns.weight])}"
    if columns.time is not None:
        times = pd.DataFrame({"time": rows.times(columns.time, options)}, index=rows.numbers)
        contents = contents._replace(incidence=with_details(contents.incidence, times=times))
    return contents._replace(
        nodes_are=describe(names, columns.nodes), edges_are=edges_are, merge=columns.time is None
    )


def columns_of(rows: Rows, options: Options) -> Columns:
    names = rows.names
    ends = options.node_cols or graph_ends(names) or _first_named(names)
    if len(ends) != 2 or options.edge_col is not None or options.node_sep is not None:
        raise InputError("a graph has two columns in node_col, and neither edge_col nor node_sep")
    if options.weight_col is None:
        found = [at for at, name in enumerate(names) if WEIGHT_WORD.fullmatch(name)]
        plain = [at for at in found if names[at].casefold() == "weight"]
        options = replace(options, weight_col=next(iter(plain or found), None))
    columns = find_columns(names, replace(options, node_col=ends))
    if columns.weight is None:
        _warn_of_unused_numbers(rows, columns.used)
    return columns


def _named_header(sheet: Sheet) -> int | None:
    grid = sheet.grid
    for row in range(min(len(grid.lines), _FEW_ROWS)):
        if graph_ends(names := grid.row(row)):
            below = [cell for cells in grid.sample(row + 1) if cells != names for cell in cells[:2]]
            # In a list whose nodes are called node1, node2 and so on, those are no header.
            usual = sum(bool(COLUMN_WORD.fullmatch(cell)) for cell in below)
            is_title = sheet.delimiter == " " or (grid.rows_to(row).sizes < len(names)).all()
            return row if is_title and 2 * usual <= len(below) else None
    return None


def _lists_several(header: Candidate) -> bool:
    """Whether a cell can name several nodes, as the recipients of a mail do."""
    ends = graph_ends(header.names) or []
    if max(ends) >= len(header.columns):
        return False
    first, second = (header.columns[at] for at in ends)
    only_second = "," in "".join(second) and "," not in "".join(first)
    is_mail = header.names[ends[1]].casefold() == "to"
    return bool(list_mark(first + second)) or (is_mail and only_second)


def _names_and_a_number(rows: list[list[str]]) -> bool:
    """Such as "ann bob 5", where names stand in both of the first columns."""
    if not rows or any(len(row) != 3 or not NUMBER.fullmatch(row[2]) for row in rows):
        return False
    first, second = ({row[at] for row in rows} for at in (0, 1))
    return bool(first & second) and not any(map(NUMBER.fullmatch, first | second))


def _first_named(names: list[str]) -> list[int]:
    """pandas writes its index in a first column with no name."""
    return [1, 2] if len(names) > 2 and not names[0] else [0, 1]


def _warn_of_unused_numbers(rows: Rows, used: list[int]) -> None:
    unused = [at for at, name in enumerate(rows.names) if name and at not in used]
    if len(unused) == 1 and len(rows.numbers) and "weight" not in rows.names[unused[0]].casefold():
        (at,), first = unused, rows.cells(0)
        known = re.search(r"(?i)time|date|year|id$|key", rows.names[at])
        if not known and at < len(first) and NUMBER.fullmatch(str(first[at])):
            how = advice(weight_col=typable(rows.names, at))
            warn(f"the column {rows.names[at]!r} is not used; if it holds edge weights, {how}")

"""A table in delimited text or in a workbook: where its header is, and the rows below it."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from .._support.labels import as_labels
from .._support.printing import passing
from ..errors import InputError, held_warnings
from ..tables.column_options import TableOptions
from ..tables.columns import graph_ends, names_table
from ..tables.meaning import columns_of
from ..tables.memberships import members_of
from ..tables.numbers import NUMBER
from ..tables.rows import SAMPLE, Rows
from . import text, workbooks
from .grid import Grid, without_comments
from .source import Source

_TITLE_LINES = 100  # the header is among so many


class Header(NamedTuple):
    names: list[str]  # empty if the table has none
    n_skipped: int  # the lines above the data
    delimiter: str


class Sheet:
    """`cells` are given where the source is no delimited text."""

    def __init__(self, source: Source, cells: Grid | None = None) -> None:
        self.source, self.options = source, source.options
        if cells is None and workbooks.is_workbook(source):
            cells = workbooks.read_sheet(source)
        self.cells = cells

    @cached_property
    def delimiter(self) -> str:
        return text.delimiter_of(self.source) if self.cells is None else ""

    @cached_property
    def grid(self) -> Grid:
        """All the lines, with any comments."""
        return self._split(self.source) if self.cells is None else self.cells

    def named_header(self) -> Header | None:
        """The line that holds the names of the wanted columns. That settles the delimiter too."""
        options, found = self.options, []
        by_position = not options.names and (options.edge_col, options.node_col) != (None, None)
        if options.header is False or by_position:
            return None
        for delimiter, lines in self._first_lines():
            for (number, names), (_, below) in zip(lines, [*lines[1:], (0, [])], strict=False):
                fits = not below or len(below) - len(names) in (0, 1)
                is_named = names_table(names, options) or (not options.names and graph_ends(names))
                # A title may hold the same words, with spaces between them.
                if is_named and (fits or delimiter != " " or options.delimiter):
                    merit = len(names) > 1, delimiter != " ", fits, -number
                    is_ruled = re.fullmatch("[-:]{3,}", "".join(below)) is not None  # in Markdown
                    found.append((merit, Header(names, number + is_ruled, delimiter)))
        if not found:
            return None
        header = max(found, key=lambda pair: pair[0])[1]
        return header._replace(delimiter=text.NO_DELIMITER) if len(header.names) == 1 else header

    def header_by_position(self, by_default: bool = False) -> Header:
        """For columns that the user has given by position."""
        options = replace(self.options, encoding="utf-8")
        start = self.cells or self._split(
            Source(self.source.path, options, self.source.head.encode())
        )
        head = without_comments(start, options.comments)
        if len(head.numbers) == 0:
            return Header([], 0, self.delimiter)
        headless = Header([], int(head.numbers[0]) - 1, self.delimiter)
        top = head.row_below_title
        names = head.row(top)[: head.widths[top]]
        below = head.numbers[top + 1 :]  # a name may hold a line break
        headed = Header(
            names, int(below[0] - 1 if len(below) else head.numbers[top]), self.delimiter
        )
        has_header = self.options.header
        if has_header is None:
            given = options.edge_col, *options.node_cols, options.weight_col, options.time_col
            is_named = by_default or any(isinstance(own, str) for own in given)
            has_header = is_named or self._starts_with_names(head, top, headless)
        return headed if has_header else headless

    def rows(self, header: Header, first_line: int = 1) -> Rows:
        names, n_skipped, delimiter = header
        rows = None
        if self.cells is None:
            rows = text.regular_rows(self.source, delimiter, names, n_skipped, first_line)
        if rows is None:
            if self.cells is None:
                grid = text.split(self.source, delimiter, n_skipped, first_line)
            else:
                grid = self.cells.take(self.cells.numbers > n_skipped)
            grid = without_comments(grid, self.options.comments, len(names) or None)
            rows = grid.as_rows(with_row_names(names, grid))
        return rows

    def _split(self, source: Source) -> Grid:
        return text.split(source, self.delimiter, int(source.head[:4].lower() == "sep="))

    def _first_lines(self) -> Iterator[tuple[str, list[tuple[int, list[str]]]]]:
        """For each delimiter that is possible, the number and the cells of those lines."""
        if self.cells is not None:
            numbers = self.cells.numbers[:_TITLE_LINES].tolist()
            yield "", [(number, self.cells.row(at)) for at, number in enumerate(numbers)]
            return
        lines = self.source.head.split("\n", _TITLE_LINES)[:_TITLE_LINES]
        for delimiter in text.stated_delimiter(self.source) or text.DELIMITERS:
            yield delimiter, text.first_rows(list(map(self._uncommented, lines)), delimiter)

    def _uncommented(self, line: str) -> str:
        """A header may be written as a comment, but the mark may also be part of a name."""
        return line if line.startswith(tuple(self.options.names)) else re.sub("^[#%]+ *", "", line)

    def _starts_with_names(self, head: Grid, top: int, headless: Header) -> bool:
        """A header has a word above numbers, and data have labels that recur. Or else we ask."""
        first, below = head.row(top), head.from_row(top + 1).as_rows([])
        is_number = [NUMBER.fullmatch(cell) is not None for cell in first]
        words = [at for at, cell in enumerate(first) if cell and not is_number[at]]
        if any(_are_numbers(below.column(at).values) for at in words) or not first[0]:
            return True
        if names_table(first, TableOptions()) or graph_ends(first):
            return True
        if any(is_number) or len(head.numbers) == 1 or self._first_row_recurs(headless):
            return False
        raise InputError(
            f"is the first line, {', '.join(first)[:80]!r}, a header? Pass {passing(header=True)} "
            f"or {passing(header=False)}"
        )

    def _first_row_recurs(self, headless: Header) -> bool:
        """Whether its edge or one of its nodes is in another row too."""
        rows = self.rows(headless)
        columns = columns_of(rows, self.options)
        with held_warnings():
            members = members_of(rows, columns, self.options)
        is_first = np.arange(len(rows.numbers))[members.row_of] == 0
        edges = np.arange(2) if columns.edge is None else rows.column(columns.edge).codes
        has_node = np.isin(members.node_of[is_first], members.node_of[~is_first]).any()
        return bool(has_node or edges[0] in edges[1:])


def _are_numbers(values: pd.Index) -> bool:
    return len(values) > 0 and all(NUMBER.fullmatch(str(value)) for value in values[:SAMPLE])


def with_row_names(names: list[str], grid: Grid) -> list[str]:
    """R writes each row's name first, and no heading above those."""
    first, style = grid.codes_at(0), grid.style
    are_longer = names and len(first) and (grid.widths == len(names) + 1).all()
    is_of_r = are_longer and style and style.delimiter in (" ", "\t") and as_labels(first).is_unique
    return ["", *names] if is_of_r else names


def without_repeated_header(rows: Rows, at: int) -> Rows:
    """Files that were joined have one. `at` is a column that is needed anyway."""
    if not rows.names or not rows.text or rows.column(at).values.dtype != object:
        return rows
    is_header = np.ones(len(rows.numbers), dtype=np.bool_)
    for own in (at, *range(len(rows.names))):
        codes, values = rows.column(own)
        is_header &= np.append(values.to_numpy() == rows.names[own], not rows.names[own])[codes]
        if not is_header.any():
            return rows
    return rows.take(np.flatnonzero(~is_header))

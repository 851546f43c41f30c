"""One edge a line."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..._support.keywords import passing
from ..._support.labels import typed_labels
from ...errors import InputError, warn
from ...incidence import Incidence, from_runs, offsets_of, with_node_names
from ...tables.advice import matrix_offer, ways_to_read
from ...tables.column_options import advice
from ...tables.counts import is_word
from ...tables.outcome import Doubt, doubt_about_lines
from ...tables.words import OTHER_WORD, WEIGHT_WORD, is_known, kind_of, mentions
from ..options import Contents
from ..source import Source
from ..text.grid import Grid, Sheet, refuse_faults
from ..text.headers import Candidate, unknown_header
from ..text.sheet_rows import rows_below
from . import matrix, table
from .doubts import doubt_about
from .node_names import names_beside

_FLAGS = {"0", "1", "y", "n", "yes", "no", "true", "false", "?"}
_TRAILING_COMMENT = re.compile(r"#(?<!\S#)(?!\S)")


def read(source: Source) -> Contents:
    """An edge's label is the number of its line."""
    sheet, options = source.sheet, source.options
    header = _header(source)
    if header is not None:
        names = [name.casefold() for name in sheet.grid.row(header)]
        if "weight" in names and len(names) > 2:  # weights are never nodes
            others = [at for at, name in enumerate(names) if name and name != "weight"]
            as_table = replace(options, node_col=others, edge_col=None)
            unnamed = ["" if name == "edge" else name for name in names]
            rows = rows_below(sheet, header)._replace(names=unnamed)
            return table.build(rows, as_table)._replace(merge=True)
        sheet = sheet._replace(grid=sheet.grid.rows_from(header + 1))
    grid = sheet.grid
    filled = grid.codes > 0
    members, texts = grid.distinct(grid.codes[filled])
    refuse_faults(texts)
    nodes = typed_labels(texts)
    if options.comments is None and nodes.dtype == object:
        _refuse_trailing_comment(grid)
    sizes = np.diff(offsets_of(filled)[grid.offsets])
    incidence = from_runs(nodes, pd.Index(grid.lines), np.ones(len(sizes)), sizes, members)
    if options.format is None and len(grid.lines):
        doubt = doubt_about_lines(incidence, nodes, sizes, members)
        _ask_for_evidence(source, sheet, doubt)
    incidence = with_node_names(incidence, names_beside(source.path, nodes, options))
    return Contents(incidence, "the cells", "the lines", merge=True)


def _header(source: Source) -> int | None:
    sheet, options = source.sheet, source.options
    grid = sheet.grid
    if options.header is False or len(grid.lines) == 0:
        return None
    row = unknown_header(sheet)
    if row is None:
        return 0 if options.header else None
    what = f"line {grid.lines[row]}, {grid.row(row)[:6]}, looks like a header"
    header = Candidate(sheet, row)
    if options.format is None and (not options.header or _is_more_than_nodes(header)):
        raise InputError(
            f"{what}, but does not name the columns 'edge' and 'node'. {_ways(source, header)}"
        )
    if not options.header:
        warn(
            f"{what}, so the edges start below it; {passing(header=True)} or "
            f"{passing(header=False)} settles this"
        )
    return row


def _is_more_than_nodes(header: Candidate) -> bool:
    """Whether some column under this header holds something other than nodes."""
    doubt = doubt_about(header.below)
    values = [header.names[at] for at in header.value_columns]
    named = any(mentions(OTHER_WORD, name) or WEIGHT_WORD.fullmatch(name) for name in values)
    return named or "" in header.names or bool(doubt and doubt.of_column)


def _ways(source: Source, header: Candidate) -> str:
    """Advice for a file with a header that names neither edges nor nodes."""
    flags = [
        column for column in header.columns if column and set(map(str.lower, column)) <= _FLAGS
    ]
    are_letters = any(is_word(cell) for column in flags for cell in column)
    if are_letters and len(flags) > 1 and 2 * len(flags) >= len(header.columns):
        return "If this is a matrix, write its entries as 0 and 1, with one column of labels"
    ways = ways_to_read(header.rows, len(header.names), source.options, _as_matrix(source))
    if _is_more_than_nodes(header):
        return ways or f"Name them with {passing(edge_col=..., node_col=...)}"
    if not ways:
        return (
            "If each row lists the nodes of an edge, pass "
            f"{passing(format='edges', header=True)}. If that line is an edge too, pass "
            f"{passing(format='edges', header=False)}"
        )
    ways += (
        f". Otherwise {passing(format='edges')} takes every cell as a node, with "
        f"{passing(header=False)} that line too"
    )
    if len(header.names) == 2:
        ways += f"; {passing(format='table')} takes the first column for the edges"
    return ways


def _as_matrix(source: Source, **more: Any) -> Callable[[], Incidence]:
    """What `format="matrix"` would give, with `more` options."""
    other = Source(source.path, replace(source.options, format="matrix", **more))
    other.sheet = source.sheet
    return lambda: matrix.read(other).incidence


def _ask_for_evidence(source: Source, sheet: Sheet, about_outcome: Doubt | None) -> None:
    """Refuse the file, or warn, if it may be something other than one edge a line."""
    if sheet.two_lists:
        return _doubt_two_lists(sheet)
    doubts = filter(None, [about_outcome, doubt_about(sheet.grid)])
    if not (doubt := max(doubts, key=lambda doubt: doubt.refuse, default=None)):
        return
    first, ways, options = Candidate(sheet, 0), doubt.remedy, source.options
    if doubt.of_matrix:
        ways = matrix_offer(_as_matrix(source), advice(format="matrix"))
    # Under a line of column names, any doubt is enough.
    named = any(is_known(name) for name in first.cells) and doubt.of_column
    titled = (
        options.header is None and first.is_fresh and set(map(kind_of, first.cells)) == {"names"}
    )
    if titled and (named or doubt.refuse) and not ways:
        ways = ways_to_read(first.rows, len(first.names), options, _as_matrix(source))
    width = max(map(len, sheet.grid.sample()))
    as_matrix = _as_matrix(source, header=False)
    ways = ways or ways_to_read(rows_below(sheet, None), width, options, as_matrix, header=False)
    if ways:
        ways += ". "
    ways += f"If each line is an edge after all, {passing(format='edges')} says so"
    if doubt.refuse or (titled and named):
        raise InputError(f"this is hardly one edge a line: {doubt.cause}. {ways}")
    warn(f"the file is read as one edge a line, but {doubt.cause}. {ways}")


def _doubt_two_lists(sheet: Sheet) -> None:
    as_sides = advice(node_col=[0, 1], node_sep=",", header=False)
    as_named = advice(edge_col=0, node_col=1, node_sep=",", header=False)
    cause = (
        "each line has a tab between two lists. If those are the two sides of a directed edge, "
        f"{as_sides}. If the first names the edge, {as_named}"
    )
    if sheet.delimiter != " ":  # only among whole numbers do both marks split the line
        raise InputError(f"this is hardly one edge a line: {cause}")
    warn(
        f"the file is read as one edge a line, but {cause}. {passing(format='edges')} silences "
        "this warning"
    )


def _refuse_trailing_comment(grid: Grid) -> None:
    if not _TRAILING_COMMENT.search("\n".join(grid.texts)):
        return
    marked = np.array([bool(_TRAILING_COMMENT.search(text)) for text in grid.texts])[grid.codes]
    if marked.any():
        line = grid.lines[np.searchsorted(grid.offsets, marked.argmax(), side="right") - 1]
        raise InputError(
            f"line {line} has a '#' that could start a comment: put comments on lines of their "
            f"own, or pass {passing(comments=False)} if it is part of a label"
        )

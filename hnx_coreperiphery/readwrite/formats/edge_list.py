"""One edge a line."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from ..._support.labels import typed_labels
from ...errors import InputError, warn
from ...incidence import from_runs, offsets_of, with_details
from ...tables.advice import is_more_than_nodes, ways_to_read
from ...tables.memberships import from_rows
from ...tables.rows import rows_below
from ..options import Contents, Options
from ..source import Source
from ..text.grid import Grid, Sheet, refuse_faults
from ..text.headers import Candidate, unknown_header
from .doubts import check_edge_list
from .node_names import names_beside

_TRAILING_COMMENT = re.compile(r"#(?<!\S#)(?!\S)")


def read(source: Source) -> Contents:
    """An edge's label is the number of its line."""
    sheet, options = source.sheet, source.options
    header = _header(sheet, options)
    if header is not None:
        names = [name.casefold() for name in sheet.grid.row(header)]
        if "weight" in names and len(names) > 2:  # weights are never nodes
            others = [at for at, name in enumerate(names) if name and name != "weight"]
            as_table = replace(options, node_col=others, edge_col=None)
            unnamed = ["" if name == "edge" else name for name in names]
            rows = rows_below(sheet, header)._replace(names=unnamed)
            return from_rows(rows, as_table)._replace(merge=True)
        sheet = sheet._replace(grid=sheet.grid.rows_from(header + 1))
    grid = sheet.grid
    filled = grid.codes > 0
    members, texts = grid.distinct(grid.codes[filled])
    if sheet.delimiter is None:
        refuse_faults(texts)
    nodes = typed_labels(texts)
    if options.comments is None and nodes.dtype == object:
        _refuse_trailing_comment(grid)
    if options.format is None:
        check_edge_list(sheet)
    sizes = np.diff(offsets_of(filled)[grid.offsets])
    incidence = from_runs(nodes, pd.Index(grid.lines), np.ones(len(sizes)), sizes, members)
    incidence = with_details(incidence, names=names_beside(source.path, nodes, options))
    return Contents(incidence, "the cells", "the lines", merge=True)


def _header(sheet: Sheet, options: Options) -> int | None:
    grid = sheet.grid
    if options.header is False or len(grid.lines) == 0:
        return None
    row = unknown_header(sheet)
    if row is None:
        return 0 if options.header else None
    what = f"line {grid.lines[row]}, {grid.row(row)[:6]}, looks like a header"
    header = Candidate(sheet, row)
    if options.format is None and (not options.header or is_more_than_nodes(header)):
        raise InputError(
            f"{what}, but does not name the columns 'edge' and 'node'. {ways_to_read(header)}"
        )
    if not options.header:
        warn(f"{what}, so the edges start below it; header=True or header=False settles this")
    return row


def _refuse_trailing_comment(grid: Grid) -> None:
    if not _TRAILING_COMMENT.search("\n".join(grid.texts)):
        return
    marked = np.array([bool(_TRAILING_COMMENT.search(text)) for text in grid.texts])[grid.codes]
    if marked.any():
        line = grid.lines[np.searchsorted(grid.offsets, marked.argmax(), side="right") - 1]
        raise InputError(
            f"line {line} has a '#' that could start a comment: put comments on lines of their "
            "own, or pass comments=False if it is part of a label"
        )

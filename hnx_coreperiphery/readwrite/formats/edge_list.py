"""One edge a line."""

import re

import numpy as np
import pandas as pd

from ...edgesets import merge_repeats
from ...errors import InputError, warn
from ...incidence import Incidence, from_runs, offsets_of
from ..options import Options
from ..text.grid import Grid, all_integers
from ..text.headers import unknown_header

_TRAILING_COMMENT = re.compile(r"#(?<!\S#)(?!\S)")


def read(grid: Grid, options: Options, delimiter: str | None) -> Incidence:
    """Repeated lines merge into weight. An edge's label is the number of its first line."""
    grid = _without_header(grid, options, delimiter)
    if options.format is None and len(grid.lines):
        _refuse_weight_column(grid)
    filled = grid.codes > 0
    members, nodes = grid.labels(grid.codes[filled])
    if options.comments is None and nodes.dtype == object:
        _refuse_trailing_comment(grid)
    sizes = np.diff(offsets_of(filled)[grid.offsets])
    return merge_repeats(
        from_runs(nodes, pd.Index(grid.lines), np.ones(len(sizes)), sizes, members)
    )


def _without_header(grid: Grid, options: Options, delimiter: str | None) -> Grid:
    row = None if options.header is False else unknown_header(grid, delimiter != " ")
    if options.header:
        return grid.rows_from(min((row or 0) + 1, len(grid.lines)))
    if row is None:
        return grid
    what = f"line {grid.lines[row]}, {grid.row(row)[:6]}, looks like a header"
    if options.format is None:
        raise InputError(
            f"{what}, but does not name the columns 'edge' and 'node'. If each row is an edge and "
            "one of its nodes, pass format='table', or edge_col= and node_col=. If each row lists "
            "the nodes of an edge, pass format='edges', with header=False if that line is one too"
        )
    warn(f"{what}, so the edges start below it; header=True or header=False settles this")
    return grid.rows_from(row + 1)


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


def _refuse_weight_column(grid: Grid) -> None:
    """Rows such as "1 2 0.5" are a graph with weights, far more often than a node called 0.5."""
    if (np.diff(grid.offsets) == 3).all():
        last = grid.distinct(grid.column(2))[1]
        number = re.compile(r"\d+([.,]\d+)?")
        others = (grid.distinct(grid.column(index))[1] for index in (0, 1))
        if (
            all(map(number.fullmatch, last))
            and not all(map(str.isdecimal, last))
            and all(
                all_integers(texts) or not any(map(number.fullmatch, texts)) for texts in others
            )
        ):
            raise InputError(
                f"the third column looks like weights, as in line {grid.lines[0]}, {grid.row(0)}. "
                "For rows of edge, node and weight, pass format='table' and weight_col=2; if it "
                "holds nodes, pass format='edges'"
            )

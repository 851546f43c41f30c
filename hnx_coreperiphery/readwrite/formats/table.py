"""A table with a row for each (edge, node) pair, as text or in a spreadsheet."""

import numpy as np
import pandas as pd

from ..._support.labels import label_at
from ...adapters.tables import weights_by_edge
from ...errors import InputError, warn
from ...incidence import Incidence, from_pairs, offsets_of
from ..options import Options
from ..text.grid import Grid
from ..text.headers import could_be_header, unknown_header
from ..text.numbers import parse_weights


def read(grid: Grid, header: int | None, options: Options, delimiter: str | None) -> Incidence:
    """`header` is the row that names the edge and node columns, if one does."""
    if header is None:
        header = _unnamed_header(grid, options)
    names = [] if header is None else grid.row(header)
    columns = find_columns(names, options)
    if header is not None:
        grid = _below_header(grid, header)
    edge_codes, node_codes = grid.column(columns["edge"]), grid.column(columns["node"])
    for kind, codes in (("edge", edge_codes), ("node", node_codes)):
        if not codes.all():
            row = int(codes.argmin())
            raise InputError(f"line {grid.lines[row]} has no {kind}: {grid.row(row)[:6]}")
    if header is None and options.edge_col is None and len(grid.lines):
        _refuse_extra_cells(grid, max(columns.values()) + 1)
    edge_of, edges = grid.labels(edge_codes)
    node_of, nodes = grid.labels(node_codes)
    weights = np.ones(len(edges))
    if "weight" in columns:
        weights = _weights(grid, grid.column(columns["weight"]), edge_of, edges, options, delimiter)
    return from_pairs(nodes, edges, weights, edge_of, node_of)


def find_columns(names: list[str], options: Options) -> dict[str, int]:
    """The positions of the edge and node columns, and of the weight column if there is one."""
    folded, found = [name.strip().casefold() for name in names], {}
    for kind, given in options.columns.items():
        wanted = str(kind if given is None else given).strip().casefold()
        if isinstance(given, int) and (given < len(names) or not names):
            found[kind] = given
        elif names.count(str(given)) == 1 and given is not None:
            found[kind] = names.index(str(given))
        elif folded.count(wanted) > 1:
            raise InputError(f"two columns are named {wanted!r}: pass {kind}_col= with a position")
        elif wanted in folded:
            found[kind] = folded.index(wanted)
        elif given is not None:
            raise InputError(f"{kind}_col is {given!r}, but the columns are {names or 'unnamed'}")
    unused = [at for at in range(len(names) or 2) if at not in found.values()]
    missing = [kind for kind in ("edge", "node") if kind not in found]
    if missing:
        if len(unused) != len(missing) or not options.asks_for_table:
            flags = " and ".join(f"{kind}_col=" for kind in missing)
            raise InputError(f"the columns are {names or 'unnamed'}: pass {flags}")
        found.update(zip(missing, unused, strict=True))
    if len(set(found.values())) < len(found):
        raise InputError("edge_col, node_col and weight_col must be different columns")
    lookalikes = [names[at] for at in unused if names and "weight" in folded[at]]
    if "weight" not in found and lookalikes:
        warn(
            f"the column {lookalikes[0]!r} is not used; if it holds edge weights, pass weight_col="
        )
    return found


def _unnamed_header(grid: Grid, options: Options) -> int | None:
    """The header of a table whose columns go by position."""
    if len(grid.lines) == 0 or options.header is False:
        return None
    row = unknown_header(grid, in_columns=True)
    if row is not None:
        return row
    first_wide = int((np.diff(grid.offsets) > 1).argmax())
    if options.header or any(isinstance(name, str) for name in options.columns.values()):
        return first_wide
    if not could_be_header(grid, first_wide):
        return None
    warn(
        f"line {grid.lines[first_wide]}, {grid.row(first_wide)[:6]}, is taken as the header; "
        "header=True or header=False settles this"
    )
    return first_wide


def _below_header(grid: Grid, header: int) -> Grid:
    sizes, names = np.diff(grid.offsets[: header + 2]), grid.row(header)
    if header > 3 or (sizes[:-1] == sizes[-1]).any():
        warn(
            f"all that is above the header in line {grid.lines[header]} is skipped as a title; "
            "if the file has one edge a line, pass format='edges'"
        )
    first, grid = grid.codes[grid.offsets[header] :][: len(names)], grid.rows_from(header + 1)
    _refuse_extra_cells(grid, len(names))
    # Files that were joined have the header again.
    suspects = np.flatnonzero(grid.column(len(names) - 1) == first[-1]).tolist()
    again = [row for row in suspects if grid.row(row) == names]
    if not again:
        return grid
    keep, sizes = np.ones(len(grid.lines), dtype=np.bool_), np.diff(grid.offsets)
    keep[again] = False
    offsets = offsets_of(sizes[keep])
    return Grid(grid.texts, grid.codes[np.repeat(keep, sizes)], offsets, grid.lines[keep])


def _refuse_extra_cells(grid: Grid, width: int) -> None:
    too_wide = np.diff(grid.offsets) > width
    if too_wide.any():
        row = int(too_wide.argmax())
        raise InputError(
            f"line {grid.lines[row]} has {len(grid.row(row))} cells where {width} are expected: "
            f"{grid.row(row)[:6]}. A cell that holds the delimiter must be in quotes"
        )


def _weights(
    grid: Grid,
    codes: np.ndarray,
    edge_of: np.ndarray,
    edges: pd.Index,
    options: Options,
    delimiter: str | None,
) -> np.ndarray:
    """An edge's weight may stand in any of its rows, as long as they agree."""
    rows = np.flatnonzero(codes)
    positions, texts = grid.distinct(codes[rows])

    def line_of(text: int) -> int:
        return int(grid.lines[rows[(positions == text).argmax()]])

    by_row = parse_weights(texts, line_of, options.decimal, delimiter)[positions]
    weights, clash = weights_by_edge(by_row, edge_of[rows], len(edges))
    if clash is not None:
        edge = edge_of[rows[clash]]
        first = rows[(edge_of[rows] == edge).argmax()]
        raise InputError(
            f"edge {label_at(edges, edge)} has two weights: {weights[edge]:.15g} in line "
            f"{grid.lines[first]} and {by_row[clash]:.15g} in line {grid.lines[rows[clash]]}"
        )
    absent = np.isnan(weights)
    if absent.any() and len(rows):
        line = grid.lines[absent[edge_of].argmax()]
        warn(f"{absent.sum():,} edge(s) have no weight and get 1, the first in line {line}")
    return np.where(absent, 1.0, weights)

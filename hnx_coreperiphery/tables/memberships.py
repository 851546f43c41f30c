"""From a table's columns to a hypergraph."""

from itertools import chain
from typing import NamedTuple

import numpy as np
import pandas as pd

from .._support.labels import as_labels, factorize, label_at
from ..errors import InputError, warn
from ..incidence import Incidence, checked_cells, edge_arrays, from_pairs, offsets_of, with_details
from ..member_roles import Members, Roles
from .column_options import TableOptions, advice
from .columns import Columns, describe, holds_lists, typable
from .lists import splitter, warn_of_lists
from .role_columns import roles_in
from .rows import SAMPLE, Column, Rows, united

_SHOWN = 6  # members of the edge that serves as an example


class Reading(NamedTuple):
    incidence: Incidence
    nodes_are: str  # what in the table became nodes, in words
    edges_are: str


def from_columns(rows: Rows, columns: Columns, options: TableOptions) -> Reading:
    rows = rows.with_nodes(columns.nodes)
    if columns.edge is None:
        edge_of = np.arange(len(rows.numbers))
        edges = rows.numbers
    else:
        edge_of, edges = rows.filled(columns.edge, "edge")
        edges = rows.labels(edges)
    row_of, node_of, nodes, counts = members_of(rows, columns, options)
    times = None
    if columns.time is not None:
        edge_of, edges, times = _apart_by_time(edge_of, edges, rows.times(columns.time, options))
    columns = without_empty_weights(rows, columns)
    weights = edge_weights(rows, columns.weight, edge_of, edges, options)
    nodes = rows.labels(nodes)
    edge_of = edge_of[row_of]
    cells = None
    if columns.cell is not None:
        cells = checked_cells(
            _cell_values(rows, columns.cell, options)[row_of], nodes, edges, edge_of, node_of
        )
    incidence = from_pairs(nodes, edges, weights, edge_of, node_of, cells)
    roles = roles_in(
        rows, columns, counts, row_of, Roles({}, nodes, edges), Members(edge_of, node_of, cells)
    )
    return Reading(
        with_details(incidence, times=times, roles=roles), *in_words(rows.names, columns, options)
    )


def _cell_values(rows: Rows, at: int, options: TableOptions) -> np.ndarray:
    """Unchecked, so that an error can name the membership."""
    codes, values = rows.column(at)
    if rows.text and values.dtype == object:  # the signs are set apart, as returned goods have them
        signs = np.append(np.where(values.str.startswith("-"), -1, 1), 1)[codes]
        unsigned = rows._replace(column=lambda _: Column(codes, values.str.removeprefix("-")))
        return signs * unsigned.weights(at, options)
    return np.append(values.to_numpy(), np.nan)[codes]


def without_empty_weights(rows: Rows, columns: Columns) -> Columns:
    if columns.weight is None or len(rows.column(columns.weight).values):
        return columns
    if rows.names and len(rows.numbers):
        warn(f"{describe(rows.names, [columns.weight])} has no values, so every edge has weight 1")
    return columns._replace(weight=None)


def edge_weights(
    rows: Rows, at: int | None, edge_of: np.ndarray, edges: pd.Index, options: TableOptions
) -> np.ndarray:
    """An edge's weight may stand in any of its rows, as long as they agree."""
    if at is None:
        return np.ones(len(edges))
    by_row = rows.weights(at, options)
    weights = np.full(len(edges), np.nan)
    np.fmax.at(weights, edge_of, by_row)
    if (clash := weights[edge_of] > by_row).any():
        rows_of_edge = np.flatnonzero((edge_of == edge_of[clash.argmax()]) & ~np.isnan(by_row))
        first = rows_of_edge[0]
        second = rows_of_edge[by_row[rows_of_edge] != by_row[rows_of_edge[0]]][0]
        raise InputError(
            f"edge {label_at(edges, edge_of[first])} has two weights: {by_row[first]:.15g} in "
            f"{rows.place(first)} and {by_row[second]:.15g} in {rows.place(second)}. If they are "
            f"of single memberships, {advice(cell_weight=str(typable(rows.names, at)))}"
        )
    if (absent := np.isnan(weights)).any():
        place = rows.place(absent[edge_of].argmax())
        warn(f"{absent.sum():,} edge(s) have no weight and get 1, the first in {place}")
    return np.where(absent, 1.0, weights)


def _apart_by_time(
    edge_of: np.ndarray, edges: pd.Index, times: pd.Index
) -> tuple[np.ndarray, pd.Index, pd.DataFrame]:
    """Each row's edge, the edges, and their times.

    If any label occurs at several times, each occurrence is an edge, labelled (label, time).
    """
    moment_of, moments = pd.factorize(times)
    event_of, events = pd.factorize(edge_of.astype(np.int64) * len(moments) + moment_of)
    labels = edges[events // max(len(moments), 1)]
    when = moments[events % max(len(moments), 1)]
    if len(events) > len(edges):
        labels = as_labels(zip(labels.tolist(), when.tolist(), strict=True))
    return event_of, labels, pd.DataFrame({"time": when}, index=labels)


def members_of(
    rows: Rows, columns: Columns, options: TableOptions
) -> tuple[np.ndarray | slice, np.ndarray, pd.Index, list[int]]:
    """The row and the node of each membership, the nodes as written, and each column's count."""
    row_of: np.ndarray | slice = slice(None)
    shares: list[np.ndarray] = []
    if (
        columns.edge is not None
        and not options.several_nodes_a_row
        and not holds_lists(rows.column(columns.nodes[0]))
    ):
        codes, values = rows.column(columns.nodes[0])
    else:
        split = [_split(rows, at, options, len(columns.nodes) == 1) for at in columns.nodes]
        shares, values = united([column for _, column in split], rows.text is not None)
        row_of = np.concatenate([in_rows for in_rows, _ in split])
        codes = np.concatenate(shares)
        if not (counts := np.bincount(row_of, minlength=len(rows.numbers))).all():
            place = rows.place(counts.argmin())
            warn(f"{np.count_nonzero(counts == 0):,} row(s) name no node, the first in {place}")
    warn_of_lists(values[:SAMPLE], options.node_sep)
    return row_of, codes, values, list(map(len, shares))


def _split(rows: Rows, at: int, options: TableOptions, alone: bool) -> tuple[np.ndarray, Column]:
    """An entry for each label in each cell, and the row that it stands in."""
    codes, values = column = rows.column(at)
    filled = np.flatnonzero(codes >= 0)
    codes = codes[filled]
    is_list = options.node_sep or holds_lists(column, tuples=alone)
    if values.dtype != object or not is_list:
        return filled, Column(codes, values)
    lists = list(map(splitter(rows.witnesses.get(at, values[:SAMPLE]), options.node_sep), values))
    lengths = np.fromiter(map(len, lists), dtype=np.int64, count=len(lists))
    items, labels = factorize(np.fromiter(chain.from_iterable(lists), dtype=object))
    if items.min(initial=0) < 0:
        raise InputError(f"a list in {describe(rows.names, [at])} has a missing label")
    counts = lengths[codes]
    # Each distinct cell was split once. Now every row takes the items of its cell.
    starts = np.repeat(offsets_of(lengths)[codes] - offsets_of(counts)[:-1], counts)
    return np.repeat(filled, counts), Column(items[starts + np.arange(len(starts))], labels)


def in_words(names: list[str], columns: Columns, options: TableOptions) -> tuple[str, str]:
    """What became nodes, and what became edges."""
    nodes_are = describe(names, columns.nodes)
    if options.node_sep is not None:
        nodes_are += f", split at {options.node_sep!r}"
    if columns.cell is not None:
        nodes_are += f", weighted in each edge by {describe(names, [columns.cell])}"
    edges_are = "the rows" if columns.edge is None else describe(names, [columns.edge])
    if columns.weight is not None:
        edges_are += f", weighted by {describe(names, [columns.weight])}"
    return nodes_are, edges_are


def first_members(incidence: Incidence) -> str:
    offsets, members = edge_arrays(incidence)
    size = int(offsets[1])
    shown = ", ".join(label_at(incidence.nodes, at)[:40] for at in members[: min(size, _SHOWN)])
    more = f" and {size - _SHOWN:,} more" if size > _SHOWN else ""
    if size == 0:
        return "no node"
    return f"the {'node' if size == 1 else 'nodes'} {shown}{more}"

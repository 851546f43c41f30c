"""From a table's columns to a hypergraph."""

import re
from itertools import chain
from typing import NamedTuple

import numpy as np
import pandas as pd

from .._support.labels import as_labels, factorize, label_at
from ..errors import InputError, warn
from ..incidence import (
    Incidence,
    checked_cells,
    edge_arrays,
    from_pairs,
    offsets_of,
    with_edge_attributes,
    with_stores,
)
from ..stores import DIRECTION, ROLE, TIME, Attribute, attribute_of_index, direction, narrowed
from .column_options import TableOptions, advice
from .columns import Columns, describe, graph_ends, holds_lists, typable
from .lists import splitter, warn_of_lists
from .other_columns import Keep, other_columns
from .rows import SAMPLE, Column, Rows, united

_SHOWN = 6  # members of the edge that serves as an example


class Reading(NamedTuple):
    incidence: Incidence
    nodes_are: str  # what in the table became nodes, in words
    edges_are: str
    merge: bool = False  # the edges have no names of their own, so repeats should become weight


class Members(NamedTuple):
    """An entry for each node that a table names."""

    row_of: np.ndarray | slice  # a slice if each row names exactly one
    node_of: np.ndarray  # positions in `nodes`
    nodes: pd.Index  # as they were written
    column_of: np.ndarray | None = None  # which of the node columns names it, if there are several


def from_columns(
    rows: Rows, columns: Columns, options: TableOptions, keep: Keep = Keep.NONE
) -> Reading:
    rows = rows.with_nodes(columns.nodes, 2 if columns.are_links else 1)
    if columns.edge is None:
        edge_of_row, edges = np.arange(len(rows.numbers), dtype=np.int32), rows.numbers
    else:
        edge_of_row, edges = rows.filled(columns.edge, "edge")
        edges = rows.labels(edges)
    members = members_of(rows, columns, options)
    of_edges = {}
    if columns.time is not None:
        edge_of_row, edges, times = _apart_by_time(
            edge_of_row, edges, rows.times(columns.time, options)
        )
        of_edges[_name(rows, columns.time, TIME)] = attribute_of_index(times, TIME)
    columns = without_empty_weights(rows, columns)
    weights = edge_weights(rows, columns.weight, edge_of_row, edges, options)
    nodes, edge_of = rows.labels(members.nodes), edge_of_row[members.row_of]
    cells = None
    if columns.cell is not None:
        values = _cell_values(rows, columns.cell, options)[members.row_of]
        cells = checked_cells(values, nodes, edges, edge_of, members.node_of)

    attributes = {
        name: attribute.take(members.row_of)
        for name, attribute in other_columns(rows, columns, keep).items()
    }
    if members.column_of is not None and columns.role is None and keep is not Keep.NONE:
        attributes |= _node_columns_as_roles(rows.names, columns, members.column_of)
    incidence = from_pairs(nodes, edges, weights, edge_of, members.node_of, cells, attributes)
    incidence = with_stores(
        with_edge_attributes(incidence, of_edges),
        weight_name=_name(rows, columns.weight, "weight"),
        cell_weight_name=_name(rows, columns.cell, "weight"),
    )
    merge = columns.are_links and columns.time is None
    return Reading(incidence, *in_words(rows.names, columns, options), merge)


def _name(rows: Rows, at: int | None, usual: str) -> str:
    return usual if at is None or at >= len(rows.names) else rows.names[at] or usual


def _node_columns_as_roles(
    header: list[str], columns: Columns, column_of: np.ndarray
) -> dict[str, Attribute]:
    """Each of several node columns is a role. The two ends of links are tail and head."""
    names = [header[at] if header else at for at in columns.nodes]
    # Columns such as member1 and member2 could be roles, but are hardly meant as such.
    meaning = ROLE if len({re.sub(r"\d+", "", str(name)) for name in names}) > 1 else ""
    if columns.are_links:
        return {DIRECTION: direction(column_of, meaning if graph_ends(header) else "")}
    if len(set(names)) < len(names):
        return {}
    return {DIRECTION: Attribute(column_of, as_labels(names), meaning, ordered=True)}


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
) -> tuple[np.ndarray, pd.Index, pd.Index]:
    """Each row's edge, the edges, and their times.

    If any label occurs at several times, each occurrence is an edge, labelled (label, time).
    """
    event_of, edge_of_event, when = events_in(edge_of, times)
    labels = edges[edge_of_event]
    if len(labels) > len(edges):
        labels = as_labels(zip(labels.tolist(), when.tolist(), strict=True))
    return event_of, labels, when


def events_in(edge_of: np.ndarray, times: pd.Index) -> tuple[np.ndarray, np.ndarray, pd.Index]:
    """An event is an edge at one time. Gives each row's event, and each event's edge and time."""
    moment_of, moments = pd.factorize(times)
    n_moments = max(len(moments), 1)
    event_of, keys = pd.factorize(edge_of.astype(np.int64) * n_moments + moment_of)
    return event_of, keys // n_moments, moments[keys % n_moments]


def members_of(rows: Rows, columns: Columns, options: TableOptions) -> Members:
    cells = [rows.column(at) for at in columns.nodes]
    # Where one cell must be a whole edge, a tuple is a list too.
    tuples = len(cells) == 1 and (columns.edge is None or options.several_nodes_a_row)
    has_lists = options.node_sep or any(holds_lists(column, tuples) for column in cells)
    if has_lists or any(column.codes.min(initial=0) < 0 for column in cells):
        members = _listed_members(rows, columns, options)
    elif len(cells) == 1:
        members = Members(slice(None), *cells[0])
    else:  # the same as `_listed_members`, in far less time and memory
        codes, nodes = united(cells, rows.text is not None)
        row_of = np.arange(len(rows.numbers), dtype=np.int32).repeat(len(cells))
        column_of = np.tile(narrowed(np.arange(len(cells)), len(cells)), len(rows.numbers))
        members = Members(row_of, np.column_stack(codes).ravel(), nodes, column_of)
    warn_of_lists(members.nodes[:SAMPLE], options.node_sep)
    return members


def _listed_members(rows: Rows, columns: Columns, options: TableOptions) -> Members:
    """For cells that may hold any number of nodes."""
    n_columns = len(columns.nodes)
    split = [_split(rows, at, options, alone=n_columns == 1) for at in columns.nodes]
    codes, nodes = united([column for _, column in split], rows.text is not None)
    row_of = np.concatenate([in_rows for in_rows, _ in split])
    if not (counts := np.bincount(row_of, minlength=len(rows.numbers))).all():
        place = rows.place(counts.argmin())
        warn(f"{np.count_nonzero(counts == 0):,} row(s) name no node, the first in {place}")
    column_of = narrowed(np.arange(n_columns), n_columns).repeat(list(map(len, codes)))
    return Members(row_of, np.concatenate(codes), nodes, column_of if n_columns > 1 else None)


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

"""From a table's columns to a hypergraph."""

import re
from collections.abc import Iterator
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._support.labels import as_labels, factorize, label_at
from .._support.printing import counted, keyword, passing
from .._support.runs import slots_of_runs
from ..cell_weights import with_those_in_cells
from ..errors import InputError, warn
from ..incidence import (
    checked_cells,
    edge_arrays,
    from_pairs,
    offsets_of,
    with_edge_attributes,
    with_stores,
)
from ..stores import DIRECTION, ROLE, TIME, Attribute, attribute_of_index, direction, narrowed
from .column_options import TableOptions, events_in, times_are_of_memberships
from .columns import Columns, describe, graph_ends, typable
from .lists import NO_FIT, Listed, by_member, holds_lists, splitter, unsplit_list
from .other_columns import Keep, attribute_from, other_columns, with_roles_marked
from .reading import Reading
from .rows import Column, Rows, sampled_texts, united

PADDING = "NA"


class Members(NamedTuple):
    """An entry for each node that a table names."""

    row_of: np.ndarray | slice  # a slice if each row names exactly one
    node_of: np.ndarray  # positions in `nodes`
    nodes: pd.Index  # as they were written
    column_of: np.ndarray | None = None  # which of the node columns names it, if there are several
    # If the one node column holds lists: its place in its list, and the length of that list.
    places: tuple[np.ndarray, np.ndarray] | None = None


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
    of_edges, attributes, about_times = {}, {}, ""
    if columns.time is not None:
        name, times = _name(rows, columns.time, TIME), rows.times(columns.time, options)
        event_of, edge_of_event, when = events_in(edge_of_row, times)
        is_split = len(edge_of_event) > len(edges)
        if is_split and _are_of_memberships(event_of, edge_of_event, members, options):
            attributes[name] = attribute_of_index(times, TIME).take(members.row_of)
            about_times = ", with a time for each membership"
        else:
            edge_of_row, edges = event_of, edges[edge_of_event]
            of_edges[name] = attribute_of_index(when, TIME)
            if is_split:
                edges = as_labels(zip(edges.tolist(), when.tolist(), strict=True))
                about_times = ", with an edge for each of its times"
    columns = without_empty_weights(rows, columns)
    weights = _edge_weights(rows, columns, edge_of_row, edges, options)
    if options.node_sep is None and not columns.are_links:
        _refuse_unsplit_lists(members.nodes, len(edges) == len(members.node_of))
    nodes, edge_of = rows.labels(members.nodes), edge_of_row[members.row_of]
    cells = None
    if columns.cell is not None:
        cells = _cell_weights(rows, columns.cell, members, options, nodes, edges, edge_of)

    for name, at in other_columns(rows, columns, keep, options.other_cols).items():
        is_role = at == columns.role or name.casefold() in (ROLE, DIRECTION)
        column = _of_members(rows, at, members, options, is_role, is_named=at == columns.role)
        attributes[name] = attribute_from(column, rows)
    attributes = with_roles_marked(attributes, rows, columns)
    if members.column_of is not None and columns.role is None and keep is not Keep.NONE:
        attributes |= _node_columns_as_roles(rows.names, columns, members.column_of)
    incidence = from_pairs(nodes, edges, weights, edge_of, members.node_of, cells, attributes)
    incidence = with_stores(
        with_edge_attributes(incidence, of_edges),
        weight_name=_name(rows, columns.weight, "weight"),
        cell_weight_name=_name(rows, columns.cell, "weight"),
    )
    nodes_are, edges_are = in_words(rows.names, columns, options)
    merge = columns.are_links and columns.time is None
    title = "a graph's edge list" if columns.are_links else "a table"
    n_repeats = len(members.node_of) - len(edge_arrays(incidence).members)
    unused = [at for at, name in enumerate(rows.names) if name and at not in columns.used]
    return Reading(incidence, title, nodes_are, edges_are + about_times, merge).noting(
        _of_repeats(n_repeats, cells is not None),
        f"The score does not use {describe(rows.names, unused)}." if unused else "",
    )


def _of_repeats(count: int, are_weighted: bool) -> str:
    listed = counted(count, "listed membership is", "listed memberships are")
    zeros = ", or left out for a weight of 0" if are_weighted else ""
    return f"{listed} merged with the same node in the same edge{zeros}." if count else ""


def _refuse_unsplit_lists(nodes: pd.Index, are_whole_edges: bool) -> None:
    if found := unsplit_list(nodes, are_whole_edges):
        text, mark = found
        raise InputError(
            f"is {text[:60]!r} one node or several? If cells list several, pass "
            f"{passing(node_sep=mark)}. If each is one node, pass {passing(node_sep='')}"
        )


def _are_of_memberships(
    event_of: np.ndarray, edge_of_event: np.ndarray, members: Members, options: TableOptions
) -> bool:
    if options.times_of is not None:
        return options.times_of == "memberships"
    return times_are_of_memberships(event_of[members.row_of], edge_of_event, members.node_of)


def _of_members(
    rows: Rows,
    at: int,
    members: Members,
    options: TableOptions,
    is_of_members: bool,
    is_named: bool,
) -> Column:
    """A column's value for each membership. A list beside the list of nodes is dealt out to them.

    A column that `is_of_members` must fit in every row. If it does not, that is an error for one
    that the user has named, and else leaves those members without a value. Any other column
    whose lists do not fit is of the row as a whole, as a film's list of genres is.
    """
    column = rows.column(at)
    whole = Column(column.codes[members.row_of], column.values)
    if members.places is None or isinstance(members.row_of, slice):
        if is_named and members.column_of is not None and holds_lists(column):
            raise InputError(
                f"{describe(rows.names, [at])} holds lists, but there are several node columns, so "
                "it is not clear which node each entry belongs to: use one node column"
            )
        return whole
    dealt = by_member(column, members.row_of, *members.places, options.node_sep)
    if dealt is None:
        return whole
    if (misfits := dealt.codes == NO_FIT).any():
        if is_named:
            raise InputError(
                f"{rows.place(members.row_of[misfits.argmax()])} lists "
                f"{counted(members.places[1][misfits.argmax()], 'node')}, but "
                f"{describe(rows.names, [at])} has another number of entries there"
            )
        return Column(np.maximum(dealt.codes, -1), dealt.values) if is_of_members else whole
    return dealt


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


def _cell_weights(
    rows: Rows,
    at: int,
    members: Members,
    options: TableOptions,
    nodes: pd.Index,
    edges: pd.Index,
    edge_of: np.ndarray,
) -> np.ndarray:
    codes, values = _of_members(rows, at, members, options, is_of_members=True, is_named=True)

    def place(member: int | np.integer) -> str:
        return rows.place(member if isinstance(members.row_of, slice) else members.row_of[member])

    if (blank := codes < 0).any():
        first = blank.argmax()
        raise InputError(
            f"the weight of node {label_at(nodes, members.node_of[first])} in edge "
            f"{label_at(edges, edge_of[first])} is missing, in {place(first)} "
            f"({counted(int(blank.sum()), 'blank')} in all). Fill in a weight, or 0 for no "
            f"membership. Without {keyword('cell_weight')}, every member counts the same"
        )
    if not rows.text:
        return checked_cells(values.to_numpy()[codes], nodes, edges, edge_of, members.node_of)
    return rows._replace(column=lambda _: Column(codes, values), place=place).weights(at, options)


def without_empty_weights(rows: Rows, columns: Columns) -> Columns:
    if columns.weight is None or len(rows.column(columns.weight).values):
        return columns
    if rows.names and len(rows.numbers):
        warn(f"{describe(rows.names, [columns.weight])} has no values, so every edge has weight 1")
    return columns._replace(weight=None)


def _edge_weights(
    rows: Rows, columns: Columns, edge_of: np.ndarray, edges: pd.Index, options: TableOptions
) -> np.ndarray:
    """An edge's weight may stand in any of its rows, as long as they agree."""
    if (at := columns.weight) is None:
        return np.ones(len(edges))
    as_cells = f"pass {passing(cell_weight=str(typable(rows.names, at)))}"
    by_row = rows.weights(at, options)
    if columns.weighs_rows and not np.isnan(by_row).any():
        return with_those_in_cells(np.ones(len(edges)), by_row, edge_of, as_cells)
    weights = np.full(len(edges), np.nan)
    np.fmax.at(weights, edge_of, by_row)
    if (clash := weights[edge_of] > by_row).any():
        rows_of_edge = np.flatnonzero((edge_of == edge_of[clash.argmax()]) & ~np.isnan(by_row))
        first = rows_of_edge[0]
        second = rows_of_edge[by_row[rows_of_edge] != by_row[rows_of_edge[0]]][0]
        raise InputError(
            f"edge {label_at(edges, edge_of[first])} has two weights: {by_row[first]:.15g} in "
            f"{rows.place(first)} and {by_row[second]:.15g} in {rows.place(second)}. If they are "
            f"of single memberships, {as_cells}"
        )
    if (absent := np.isnan(weights)).any():
        raise InputError(
            f"{counted(int(absent.sum()), 'edge has', 'edges have')} no weight, the first in "
            f"{rows.place(absent[edge_of].argmax())}. Fill one in, or take out the column"
        )
    return weights


def members_of(rows: Rows, columns: Columns, options: TableOptions) -> Members:
    if len(columns.nodes) > 1 and not columns.are_links:
        rows = _without_padding(rows, columns.nodes)
    cells = [rows.column(at) for at in columns.nodes]
    # Where one cell must be a whole edge, a tuple is a list too.
    tuples = len(cells) == 1 and (columns.edge is None or options.several_nodes_a_row)
    has_lists = options.node_sep or any(holds_lists(column, tuples) for column in cells)
    if has_lists or any(column.codes.min(initial=0) < 0 for column in cells):
        return _listed_members(rows, columns, options)
    if len(cells) == 1:
        return Members(slice(None), *cells[0])
    codes, nodes = united(cells, rows.text is not None)  # the same, in far less time and memory
    row_of = np.arange(len(rows.numbers), dtype=np.int32).repeat(len(cells))
    column_of = np.tile(narrowed(np.arange(len(cells)), len(cells)), len(rows.numbers))
    return Members(row_of, np.column_stack(codes).ravel(), nodes, column_of)


def _without_padding(rows: Rows, positions: list[int]) -> Rows:
    """R writes NA in the cells after a row's last member. Anywhere else it is a name."""
    columns = {at: rows.column(at) for at in positions}
    if not any(
        column.values.dtype == object and PADDING in column.values for column in columns.values()
    ):
        return rows
    is_na = np.array(
        [np.append(values == PADDING, False)[codes] for codes, values in columns.values()]
    )
    is_name = np.array([column.codes >= 0 for column in columns.values()]) & ~is_na
    if is_na[0].any() or (is_na[:-1] & is_name[1:]).any():
        return rows
    warn(f"{PADDING} stands only after the last member of rows, so it is left out")
    for at, is_blank in zip(positions, is_na, strict=True):
        columns[at] = Column(np.where(is_blank, -1, columns[at].codes), columns[at].values).take(
            slice(None)
        )
    return rows._replace(column=lambda at: columns.get(at) or rows.column(at))


def _listed_members(rows: Rows, columns: Columns, options: TableOptions) -> Members:
    """For cells that may hold any number of nodes."""
    n_columns = len(columns.nodes)
    split = [_split(rows, at, options, alone=n_columns == 1) for at in columns.nodes]
    codes, nodes = united([entries.column for entries in split], rows.text is not None)
    row_of = np.concatenate([entries.row_of for entries in split])
    if not (counts := np.bincount(row_of, minlength=len(rows.numbers))).all():
        place = rows.place(counts.argmin())
        warn(f"{np.count_nonzero(counts == 0):,} row(s) name no node, the first in {place}")
    if n_columns == 1:
        return Members(row_of, codes[0], nodes, places=split[0].places)
    column_of = narrowed(np.arange(n_columns), n_columns).repeat(list(map(len, codes)))
    return Members(row_of, np.concatenate(codes), nodes, column_of)


class _Entries(NamedTuple):
    """An entry for each label in each cell of a column."""

    row_of: np.ndarray
    column: Column
    places: tuple[np.ndarray, np.ndarray] | None = None  # as in `Members`


def _split(rows: Rows, at: int, options: TableOptions, alone: bool) -> _Entries:
    codes, values = column = rows.column(at)
    filled = np.flatnonzero(codes >= 0)
    codes = codes[filled]
    is_list = options.node_sep or holds_lists(column, tuples=alone)
    if values.dtype != object or not is_list:
        return _Entries(filled, Column(codes, values))
    # Each distinct cell is split once. Then every row takes the items of its cell.
    sample = options.some_lists or (sampled_texts(values) if options.node_sep else [])
    lists = list(map(splitter(sample, options.node_sep or None), values))
    lengths = np.fromiter(map(len, lists), dtype=np.int64, count=len(lists))
    items = np.fromiter(chain.from_iterable(lists), dtype=object, count=lengths.sum())
    place = slots_of_runs(np.zeros(len(lists), np.int64), offsets_of(lengths))
    cell_of_item = np.arange(len(lists)).repeat(lengths)
    node_of_item, labels = factorize(items)
    if Listed in set(map(type, labels)):  # a list in a list, such as each author's affiliations
        inner = [list(_flattened(item)) for item in items]
        counts = list(map(len, inner))
        items = np.fromiter(chain.from_iterable(inner), dtype=object)
        place, cell_of_item = place.repeat(counts), cell_of_item.repeat(counts)
        node_of_item, labels = factorize(items)
    # A gap in a list names nobody, but it still counts among the places.
    is_node = node_of_item >= 0
    counts_of_cells = np.bincount(cell_of_item[is_node], minlength=len(lists))
    starts = offsets_of(counts_of_cells)[codes]
    item = np.flatnonzero(is_node)[slots_of_runs(starts, offsets_of(counts_of_cells[codes]))]
    was_list = np.array([isinstance(cell, (tuple, frozenset)) for cell in values]) | (lengths > 1)
    places = place[item], np.where(was_list, lengths, 0)[cell_of_item[item]]
    return _Entries(
        filled.repeat(counts_of_cells[codes]), Column(node_of_item[item], labels), places
    )


def _flattened(item: Any) -> Iterator[Any]:
    if isinstance(item, Listed):
        for part in item:
            yield from _flattened(part)
    else:
        yield item


def in_words(names: list[str], columns: Columns, options: TableOptions) -> tuple[str, str]:
    """What became nodes, and what became edges."""
    nodes_are = describe(names, columns.nodes)
    if options.node_sep:
        nodes_are += f", split at {options.node_sep!r}"
    if columns.cell is not None:
        nodes_are += f", weighted in each edge by {describe(names, [columns.cell])}"
    edges_are = "the rows" if columns.edge is None else describe(names, [columns.edge])
    if columns.weight is not None:
        edges_are += f", weighted by {describe(names, [columns.weight])}"
    return nodes_are, edges_are

"""From a table's rows to a hypergraph."""

from itertools import chain

import numpy as np
import pandas as pd

from .._support.labels import factorize, label_at
from ..adapters.tables import apart_by_time, weights_by_edge
from ..errors import InputError, warn
from ..incidence import from_pairs, offsets_of, with_details
from ..readwrite.options import Contents, Options, advice
from .columns import Columns, describe, find_columns
from .rows import Column, Rows, united
from .words import list_mark, split_cell

# What Scopus and Web of Science write for no author. As a node it would be a hub.
_NOBODY = ("[No author name available]", "[No author id available]", "[Anonymous]")


def from_rows(rows: Rows, options: Options) -> Contents:
    columns = find_columns(rows.names, options)
    edge_of, edges = np.arange(0), rows.numbers
    if columns.edge is not None:
        edge_of, edges = rows.filled(columns.edge, "edge")
        edges = rows.labels(edges)
    row_of, node_of, nodes = members_of(rows, columns.nodes, options)
    if columns.edge is None:
        edge_of = np.arange(len(edges))
    times = None
    if columns.time is not None:
        edge_of, edges, times = apart_by_time(edge_of, edges, rows.times(columns.time, options))
    weights = edge_weights(rows, columns.weight, edge_of, edges, options)
    incidence = from_pairs(nodes, edges, weights, edge_of[row_of], node_of)
    return Contents(with_details(incidence, times=times), *roles(rows.names, columns, options))


def edge_weights(
    rows: Rows, at: int | None, edge_of: np.ndarray, edges: pd.Index, options: Options
) -> np.ndarray:
    """An edge's weight may stand in any of its rows, as long as they agree."""
    if at is None:
        return np.ones(len(edges))
    by_row = rows.weights(at, options)
    weights, second = weights_by_edge(by_row, edge_of, len(edges))
    if second is not None:
        edge = edge_of[second]
        first = ((edge_of == edge) & ~np.isnan(by_row)).argmax()
        raise InputError(
            f"edge {label_at(edges, edge)} has two weights: {weights[edge]:.15g} in "
            f"{rows.place(first)} and {by_row[second]:.15g} in {rows.place(second)}"
        )
    absent = np.isnan(weights)
    if absent.any() and not absent.all():
        place = rows.place(absent[edge_of].argmax())
        warn(f"{absent.sum():,} edge(s) have no weight and get 1, the first in {place}")
    return np.where(absent, 1.0, weights)


def warn_of_lists(labels: pd.Index) -> None:
    texts = [label for label in labels[:2000] if isinstance(label, str)]
    if mark := list_mark(texts):
        example = next(text for text in texts if mark in text)
        warn(f"{example[:60]!r} is read as one node; if it lists several, {advice(node_sep=mark)}")


def members_of(
    rows: Rows, positions: list[int], options: Options
) -> tuple[np.ndarray | slice, np.ndarray, pd.Index]:
    """The row and the node of each membership, and the nodes."""
    if not options.several_nodes_a_row:
        codes, values = rows.filled(positions[0], "node")
        warn_of_lists(values)
        return slice(None), codes, rows.labels(values)
    split = [_split(rows.column(at), options.node_sep) for at in positions]
    shares, values = united([column for _, column in split], rows.sheet is not None)
    row_of = np.concatenate([own for own, _ in split])
    if options.node_sep is None:
        warn_of_lists(values)
    if not (counts := np.bincount(row_of, minlength=len(rows.numbers))).all():
        place = rows.place(counts.argmin())
        warn(f"{np.count_nonzero(counts == 0):,} row(s) name no node, the first in {place}")
    return row_of, np.concatenate(shares), rows.labels(values)


def _split(column: Column, separator: str | None) -> tuple[np.ndarray, Column]:
    """An entry for each label in each cell, and the row that it stands in."""
    filled = np.flatnonzero(column.codes >= 0)
    codes = column.codes[filled]
    if separator is None or column.values.dtype != object:
        return filled, Column(codes, column.values)
    lists = [
        [label for label in split_cell(cell, separator) if label not in _NOBODY]
        if isinstance(cell, str)
        else list(cell) if isinstance(cell, tuple) else [cell]
        for cell in column.values
    ]  # fmt: skip
    lengths = np.fromiter(map(len, lists), dtype=np.int64, count=len(lists))
    items, labels = factorize(np.fromiter(chain.from_iterable(lists), dtype=object))
    counts = lengths[codes]
    at = np.repeat(offsets_of(lengths)[codes] - offsets_of(counts)[:-1], counts)
    return np.repeat(filled, counts), Column(items[at + np.arange(len(at))], labels)


def roles(names: list[str], columns: Columns, options: Options) -> tuple[str, str]:
    """What became nodes, and what became edges."""
    nodes_are = describe(names, columns.nodes)
    if options.node_sep is not None:
        nodes_are += f", split at {options.node_sep!r}"
    edges_are = "the rows" if columns.edge is None else describe(names, [columns.edge])
    if columns.weight is not None:
        edges_are += f", weighted by {describe(names, [columns.weight])}"
    return nodes_are, edges_are

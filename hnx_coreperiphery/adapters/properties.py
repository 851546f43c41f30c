"""How the stores of an Incidence are written as HyperNetX's properties, and read back.

HyperNetX has one row for each edge, and one for each node in it. The stores can have more: a merged
edge has several occurrences, and a member may have several roles. Such an edge or cell gets a tuple
as the value of a property, with an entry for each. Where the tuples alone do not say everything,
up to three more properties stand beside them, and these are named here.
"""

from collections import defaultdict
from collections.abc import Mapping
from itertools import pairwise
from typing import Any

import numpy as np

from .._support.checks import as_weights
from ..errors import InputError
from ..incidence import Incidence, edge_arrays, edge_sizes, offsets_of, stores_of
from ..stores import TIME, Memberships, Occurrences, attributes_of_columns

OCCURRENCE_WEIGHTS = "occurrence_weights"  # of an edge: its occurrences share its weight so
ROW_OCCURRENCES = "in_occurrences"  # of a cell: the occurrence of each entry, counted from 0
ROW_WEIGHTS = "entry_weights"  # of a cell: its entries share its weight so
# Of a node or an edge: the names of the properties that `annotate` has set on it. As a property
# itself, it goes wherever they go: into a sum of hypergraphs, a part of one, or a file.
ANNOTATED = "_annotated"
BOOKKEEPING = (OCCURRENCE_WEIGHTS, ROW_OCCURRENCES, ROW_WEIGHTS)
# Of a cell: its column in a list whose columns could be a direction, but are not named as one.
LISTED_AS = "listed_as"

Properties = dict[str, np.ndarray]  # by name, a value or None for each edge or each cell


def edge_properties(incidence: Incidence) -> Properties:
    stores = stores_of(incidence)
    found = {name: attribute.objects() for name, attribute in stores.edges.items()}
    if (occurrences := stores.occurrences) is None:
        return found
    order, offsets = _runs(occurrences.edge, len(incidence.edges))
    columns = {name: attribute.objects() for name, attribute in occurrences.attributes.items()}
    if len(order) == len(incidence.edges):  # the edges that had repeats have been dropped
        return found | {name: values[order] for name, values in columns.items()}
    # A tuple of times is understood as it stands: the edge occurs at each, with an even share.
    only_times = all(attribute.meaning == TIME for attribute in occurrences.attributes.values())
    if stores.memberships or not only_times or np.ptp(occurrences.weight) > 0:
        columns[OCCURRENCE_WEIGHTS] = occurrences.weight
    for name, values in columns.items():
        in_order = values[order].tolist()
        tuples = (tuple(in_order[start:stop]) for start, stop in pairwise(offsets.tolist()))
        found[name] = np.fromiter(tuples, dtype=object)
    return found


def cell_properties(incidence: Incidence) -> Properties:
    """In the order of the members in `edge_arrays`."""
    stores = stores_of(incidence)
    if (rows := stores.memberships) is None:
        return {}
    members, n_nodes = edge_arrays(incidence).members, len(incidence.nodes)
    edge_of_cell = np.repeat(np.arange(len(incidence.edges)), edge_sizes(incidence))
    keys = stores.edge_of_rows().astype(np.int64) * n_nodes + rows.node
    cell_of_row = np.searchsorted(edge_of_cell * n_nodes + members, keys)
    order, offsets = _runs(cell_of_row, len(members))

    # Most cells have one row, and need no more than this.
    by_row = {name: attribute.objects() for name, attribute in rows.attributes.items()}
    found: Properties = defaultdict(lambda: np.full(len(members), None))
    for name, values in by_row.items():
        found[name][cell_of_row] = values
    number = _numbers_in_edge(stores.occurrences, rows, len(incidence.edges))
    for cell in np.flatnonzero(np.diff(offsets) > 1):
        cell_rows = order[offsets[cell] : offsets[cell + 1]]
        weights = None if rows.weight is None else rows.weight[cell_rows].tolist()
        values_of_rows = {name: values[cell_rows] for name, values in by_row.items()}
        for name, value in _as_one_cell(
            values_of_rows, number[cell_rows].tolist(), weights
        ).items():
            found[name][cell] = value
    return dict(found)


def _numbers_in_edge(
    occurrences: Occurrences | None, rows: Memberships, n_edges: int
) -> np.ndarray:
    """For each row, which of its edge's occurrences it is in."""
    if occurrences is None:
        return np.zeros(len(rows.node), dtype=np.int64)
    order, offsets = _runs(occurrences.edge, n_edges)
    number = np.empty(len(order), dtype=np.int64)
    number[order] = np.arange(len(order)) - offsets[occurrences.edge[order]]
    return number[rows.occurrence]


def _as_one_cell(
    columns: Properties, numbers: list[int], weights: list[float] | None
) -> dict[str, Any]:
    """The properties of a cell that has these rows. Rows that say the same become one entry."""
    by_occurrence: dict[int, dict[tuple[Any, ...], float]] = defaultdict(dict)
    for row, values in enumerate(zip(*columns.values(), strict=True)):
        entries = by_occurrence[numbers[row]]
        entries[values] = entries.get(values, 0) + (weights[row] if weights else 0)
    first = by_occurrence[numbers[0]]
    are_alike = all(entries == first for entries in by_occurrence.values())
    if are_alike:
        by_occurrence = {0: first}
    listed = [
        (number, values, weight)
        for number, entries in by_occurrence.items()
        for values, weight in entries.items()
    ]
    entry_numbers, entry_values, entry_weights = zip(*listed, strict=True)
    cell: dict[str, Any] = {}
    for name, values in zip(columns, zip(*entry_values, strict=True), strict=True):
        # A lone tuple beside several entries would be taken for one value for each.
        is_plain = len(values) == 1 or (len(set(values)) == 1 and not isinstance(values[0], tuple))
        cell[name] = values[0] if is_plain else values
    if not are_alike:
        cell[ROW_OCCURRENCES] = entry_numbers
    if weights and len(listed) > 1:
        cell[ROW_WEIGHTS] = entry_weights
    return cell


def occurrences_in(of_edges: Properties) -> Occurrences | None:
    """Undo `edge_properties`. The properties that are of occurrences are taken out of the dict."""
    if OCCURRENCE_WEIGHTS not in of_edges:
        return None
    # An edge that was added in HyperNetX has one occurrence.
    weights = [_entries(value) or [1.0] for value in of_edges.pop(OCCURRENCE_WEIGHTS)]
    counts, columns = list(map(len, weights)), {}
    for name, values in list(of_edges.items()):
        if any(map(_entries, values)):
            pairs = zip(of_edges.pop(name), counts, strict=True)
            columns[name] = [entry for value, count in pairs for entry in _spread(value, count)]
    edge = np.repeat(np.arange(len(counts)), counts)
    return Occurrences(edge, _numbers(weights, OCCURRENCE_WEIGHTS), attributes_of_columns(columns))


def rows_in(
    of_cells: Mapping[str, np.ndarray],
    edge_of: np.ndarray,
    node_of: np.ndarray,
    weights: np.ndarray | None,
    occurrences: Occurrences | None,
) -> Memberships:
    """Undo `cell_properties`. The arguments but the last have an entry for each cell."""
    columns = {name: values for name, values in of_cells.items() if name not in BOOKKEEPING}
    if occurrences is None and len(columns) == len(of_cells):
        return Memberships(edge_of, node_of, weights, attributes_of_columns(columns))

    # The occurrences of an edge are one run, since `occurrences_in` made them.
    if occurrences is None:
        starts = np.arange(edge_of.max() + 2)
    else:
        starts = offsets_of(np.bincount(occurrences.edge))
    cell_of_row, occurrence, shares = [], [], []
    values_of_rows: dict[str, list[Any]] = {name: [] for name in columns}
    for cell, edge in enumerate(edge_of.tolist()):
        numbers = _entries(of_cells[ROW_OCCURRENCES][cell]) if ROW_OCCURRENCES in of_cells else []
        parts = _entries(of_cells[ROW_WEIGHTS][cell]) if ROW_WEIGHTS in of_cells else []
        n_entries, n_occurrences = len(numbers or parts or [1]), starts[edge + 1] - starts[edge]
        if not set(numbers) <= set(range(n_occurrences)):
            raise InputError(f"the cell property {ROW_OCCURRENCES!r} does not fit its edge")
        n_copies = 1 if numbers else n_occurrences  # without numbers, each occurrence has them all
        numbers = numbers or np.repeat(range(n_occurrences), n_entries).tolist()
        cell_of_row += [cell] * len(numbers)
        occurrence += [starts[edge] + number for number in numbers]
        shares += (parts or [1.0] * n_entries) * n_copies
        for name, values in columns.items():
            entries = _spread(values[cell], n_entries) if n_entries > 1 else [values[cell]]
            values_of_rows[name] += entries * n_copies
    if weights is not None:
        # The entries of a cell in one occurrence share the weight that the cell has now.
        parts_of_rows = _numbers([shares], ROW_WEIGHTS)
        group = np.unique([cell_of_row, occurrence], axis=1, return_inverse=True)[1].ravel()
        totals = np.bincount(group, parts_of_rows)[group]
        weights = parts_of_rows * (weights[cell_of_row] / np.where(totals > 0, totals, 1))
    attributes = attributes_of_columns(values_of_rows)
    return Memberships(np.array(occurrence), node_of[cell_of_row], weights, attributes)


def _runs(keys: np.ndarray, n_keys: int) -> tuple[np.ndarray, np.ndarray]:
    """The positions that sort the keys, and where the run of each key starts among them."""
    return np.argsort(keys, kind="stable"), offsets_of(np.bincount(keys, minlength=n_keys))


def _entries(value: Any) -> list[Any]:
    """Those of a tuple, which a trip through JSON makes a list. Anything else has none."""
    return list(value) if isinstance(value, tuple | list) else []


def _spread(value: Any, count: int) -> list[Any]:
    """A value for each of `count` entries: its own, or else the one that they share."""
    entries = _entries(value)
    return entries if len(entries) == count else [value] * count


def _numbers(lists: list[list[Any]], name: str) -> np.ndarray:
    return as_weights(
        [part for parts in lists for part in parts], lambda _: f"an entry of {name!r}"
    )

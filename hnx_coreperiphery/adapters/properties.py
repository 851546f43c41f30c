"""How the stores of an Incidence are written as HyperNetX's properties, and read back.

HyperNetX has one row for each edge, and one for each node in it. The stores can have more: a merged
edge has several occurrences, and a member may have several roles. Such an edge or cell gets a tuple
as the value of a property, with an entry for each. Where the tuples alone do not say everything,
up to three more properties stand beside them, and these are named here.
"""

from collections import defaultdict
from collections.abc import Mapping
from itertools import pairwise
from typing import Any, NamedTuple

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


class _Entry(NamedTuple):
    """One of the rows that a cell stands for."""

    occurrence: int  # counted from 0 within the edge
    values: tuple[Any, ...]  # one for each property
    weight: float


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
    weights = [0.0] * len(number) if rows.weight is None else rows.weight.tolist()
    for cell in np.flatnonzero(np.diff(offsets) > 1):
        entries = [
            _Entry(int(number[row]), tuple(column[row] for column in by_row.values()), weights[row])
            for row in order[offsets[cell] : offsets[cell + 1]]
        ]
        for name, value in _packed(entries, list(by_row), rows.weight is not None).items():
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


def _packed(entries: list[_Entry], names: list[str], has_weights: bool) -> dict[str, Any]:
    """The properties of a cell. Entries that say the same become one."""
    by_occurrence: dict[int, dict[tuple[Any, ...], float]] = defaultdict(lambda: defaultdict(float))
    for entry in entries:
        by_occurrence[entry.occurrence][entry.values] += entry.weight
    first = by_occurrence[entries[0].occurrence]
    are_alike = all(each == first for each in by_occurrence.values())
    kept = {0: first} if are_alike else by_occurrence
    merged = [_Entry(number, *item) for number, each in kept.items() for item in each.items()]
    numbers, rows, weights = zip(*merged, strict=True)
    cell: dict[str, Any] = {}
    for name, values in zip(names, zip(*rows, strict=True), strict=True):
        # A lone tuple beside several entries would be taken for one value for each.
        is_plain = len(values) == 1 or (len(set(values)) == 1 and not isinstance(values[0], tuple))
        cell[name] = values[0] if is_plain else values
    if not are_alike:
        cell[ROW_OCCURRENCES] = numbers
    if has_weights and len(merged) > 1:
        cell[ROW_WEIGHTS] = weights
    return cell


def _unpacked(cell: dict[str, Any], names: list[str], n_occurrences: int) -> list[_Entry]:
    """Undo `_packed`. Entries without a number are in every occurrence."""
    numbers, weights = _entries(cell.get(ROW_OCCURRENCES)), _entries(cell.get(ROW_WEIGHTS))
    if not set(numbers) <= set(range(n_occurrences)):
        raise InputError(f"the cell property {ROW_OCCURRENCES!r} does not fit its edge")
    count = len(numbers or weights) or 1
    columns = [_spread(cell[name], count) if count > 1 else [cell[name]] for name in names]
    places = (
        enumerate(numbers)
        if numbers
        else ((at, n) for n in range(n_occurrences) for at in range(count))
    )
    weights = weights if len(weights) == count else [1.0] * count
    return [_Entry(n, tuple(column[at] for column in columns), weights[at]) for at, n in places]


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
    names, cell_of_row, entries = list(columns), [], []
    for at, count in enumerate(np.diff(starts)[edge_of].tolist()):
        own = _unpacked({name: values[at] for name, values in of_cells.items()}, names, count)
        cell_of_row += [at] * len(own)
        entries += own
    occurrence = starts[edge_of[cell_of_row]] + [entry.occurrence for entry in entries]
    if weights is not None:
        # The entries of a cell in one occurrence share the weight that the cell has now.
        parts_of_rows = _numbers([[entry.weight for entry in entries]], ROW_WEIGHTS)
        group = np.unique([cell_of_row, occurrence], axis=1, return_inverse=True)[1].ravel()
        totals = np.bincount(group, parts_of_rows)[group]
        weights = parts_of_rows * (weights[cell_of_row] / np.where(totals > 0, totals, 1))
    by_name = {name: [entry.values[at] for entry in entries] for at, name in enumerate(names)}
    return Memberships(occurrence, node_of[cell_of_row], weights, attributes_of_columns(by_name))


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

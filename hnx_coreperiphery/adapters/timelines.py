"""When each edge of a hypergraph occurs."""

from collections.abc import Mapping
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._support.labels import as_labels, as_mapping, label_at, look_up
from .._support.printing import passing, python_or_command
from .._support.runs import slots_of_runs
from .._support.times import as_times
from ..errors import InputError
from ..incidence import (
    Incidence,
    edge_sizes,
    edge_weights,
    from_pairs,
    membership_rows,
    names_of,
    occurrences_of,
    offsets_of,
    stores_of,
    with_node_names,
    with_weights,
)
from ..stores import (
    DIRECTION,
    ROLE,
    TIME,
    Attribute,
    Memberships,
    Stores,
    attribute_of,
    by_edge_if_agreed,
    chosen_rows,
    leaves,
    weights_of,
)
from ..tables.column_options import (
    TableOptions,
    check_times_of,
    events_in,
    times_are_of_memberships,
)
from ..tables.other_columns import Keep
from ..tables.rows import Rows
from . import dataframes
from .convert import by_edge, incidence_of
from .kinds import HypergraphLike, Weight, is_hypernetx, is_networkx, is_xgi

Time = str | Mapping[Any, Any]


class Timeline(NamedTuple):
    """An entry for each time at which an edge occurs."""

    incidence: Incidence
    edge: np.ndarray  # its position
    weight: np.ndarray  # the part of the edge's weight that falls on this time
    time: pd.Index
    # If the times belong to memberships, each entry is only one member, and these are their rows.
    rows: Memberships | None = None
    note: str = ""  # how the times were read, if the rows of an edge have different ones


_AS_EDGES = "Where an edge's rows have different times, each time counts as an edge of its own."
_AS_MEMBERSHIPS = (
    "The times belong to the memberships, so in each window an edge holds the members of that "
    "time, and is left out if that is only one."
)


def timeline_of(
    H: HypergraphLike, time: Time, weight: Weight, dayfirst: bool | None, times_of: str | None
) -> Timeline:
    check_times_of(times_of)
    H = dataframes.reusable(H)
    if not isinstance(time, str):
        incidence = incidence_of(H, weight)
        times = attribute_of(by_edge(H, time, incidence.edges, "time"))
        if times is None:
            raise InputError("each time must be a number or a date")
        return _of_edges(incidence, times, dayfirst)
    if dataframes.is_table(H):
        options = TableOptions(time_col=time, dayfirst=dayfirst, times_of=times_of)
        incidence = _with_time_column(dataframes.rows_of(H), options, weight)
    else:
        incidence = incidence_of(H, weight, keep=Keep.LIKELY)
    if len(incidence.edges) == 0:
        return Timeline(incidence, np.empty(0, np.int64), np.empty(0), pd.Index([]))

    stores = stores_of(incidence)
    name = _name_of_times(H, stores, time)
    if name in stores.edges:
        timeline = _of_edges(incidence, stores.edges[name], dayfirst)
        # A table's edges that were split by time are labelled (label, time).
        label = incidence.edges[0]
        is_split = (
            isinstance(label, tuple)
            and label[1:] == (timeline.time[0],)
            and stores.edges[name].meaning == TIME
        )
        return timeline._replace(note=_AS_EDGES) if is_split else timeline
    if stores.occurrences is not None and name in stores.of_occurrences:
        weights = weights_of(stores.occurrences, incidence.weights)
        times = stores.of_occurrences[name]
        return _timeline(incidence, stores.occurrences.edge, weights, times, dayfirst)
    return _of_memberships(incidence, stores.of_memberships[name], dayfirst, times_of)


def edges_by_window(timeline: Timeline, runs: np.ndarray) -> Timeline:
    """For times of memberships, in time order: an edge for each edge in each window.

    `runs` has the entries of each window. The new times are the numbers of the windows.
    """
    incidence, rows = timeline.incidence, timeline.rows
    assert rows is not None
    sizes = runs[:, 1] - runs[:, 0]
    entry = slots_of_runs(runs[:, 0], offsets_of(sizes))
    windows = pd.Index(np.arange(len(runs)).repeat(sizes))
    return _as_events(incidence, chosen_rows(rows, entry), windows)._replace(note=timeline.note)


def _with_time_column(rows: Rows, options: TableOptions, weight: Weight) -> Incidence:
    if options.time_col not in rows.names:
        raise InputError(f"time is {options.time_col!r}, but the columns are {rows.names}")
    is_mapping = not isinstance(weight, str | None)
    incidence = incidence_of(rows, None if is_mapping else weight, options=options)
    if not is_mapping:
        return incidence
    # An edge that is labelled (label, time) may also have its weight under the label alone.
    given, edges = as_mapping(weight, "weight", "edge"), incidence.edges
    keys = as_labels(
        edge[0] if edge not in given and isinstance(edge, tuple) else edge for edge in edges
    )
    return with_weights(incidence, edge_weights(look_up(given, keys, "weight", "edge"), edges))


def _name_of_times(H: Any, stores: Stores, asked: str) -> str:
    meant = list(stores.meant_as(TIME))
    if asked == TIME and len(meant) == 1:
        return meant[0]
    names = list({**stores.edges, **stores.of_occurrences, **stores.of_memberships})
    if asked in names:
        return asked
    if is_hypernetx(H) or is_networkx(H) or is_xgi(H):
        raise InputError(f"unknown time property {asked!r}: no edge has it, and no membership")
    if names := [name for name in names if name not in stores.meant_as(ROLE) and name != DIRECTION]:
        raise InputError(
            f"time is {asked!r}, but the edges have {names}. In a table, the column of times can "
            f"be named with {passing(time_col=...)}, when it is read"
            + python_or_command(" or in to_incidence", "")
        )
    raise InputError(
        f"the edges have no times. Name a file's column with {passing(time_col=...)}"
        + python_or_command(", or pass a mapping of edge to time", "")
    )


def _of_edges(incidence: Incidence, times: Attribute, dayfirst: bool | None) -> Timeline:
    return _timeline(incidence, np.arange(len(incidence.edges)), incidence.weights, times, dayfirst)


def _timeline(
    incidence: Incidence,
    edge: np.ndarray,
    weight: np.ndarray,
    times: Attribute,
    dayfirst: bool | None,
) -> Timeline:
    """From an entry for each occurrence. One with several times shares its weight evenly."""
    item, moments = _checked(times, incidence.edges, edge, dayfirst)
    return Timeline(incidence, edge[item], (weight / np.bincount(item))[item], moments)


def _of_memberships(
    incidence: Incidence, times: Attribute, dayfirst: bool | None, times_of: str | None
) -> Timeline:
    """As the table that they came from; `tables.events` tells its two meanings apart."""
    stores, rows = stores_of(incidence), membership_rows(incidence)
    occurrence_edge, occurrence_weight = occurrences_of(incidence)
    # It is enough that some members of an edge give its time, if those agree.
    stated = times.codes >= 0
    agreed = by_edge_if_agreed(times.take(stated), rows.occurrence[stated], len(occurrence_edge))
    if agreed is not None and not any(isinstance(value, tuple) for value in times.values):
        return _timeline(incidence, occurrence_edge, occurrence_weight, agreed, dayfirst)

    row, moments = _checked(times, incidence.edges, stores.edge_of_rows(), dayfirst)
    rows = chosen_rows(rows._replace(attributes={}), row)
    if times_of is None:
        event_of, occurrence, _ = events_in(rows.occurrence, moments)
        was_settled = times.meaning == TIME  # when the table was read
        are_of_memberships = was_settled or times_are_of_memberships(
            event_of, occurrence, rows.node
        )
        times_of = "memberships" if are_of_memberships else "edges"
    if times_of == "edges":
        return _as_events(incidence, rows, moments)._replace(note=_AS_EDGES)
    edge, weight = occurrence_edge[rows.occurrence], occurrence_weight[rows.occurrence]
    return Timeline(incidence, edge, weight, moments, rows, _AS_MEMBERSHIPS)


def _as_events(incidence: Incidence, rows: Memberships, times: pd.Index) -> Timeline:
    """The members of an edge at one time become an edge, with all of the first edge's weight."""
    event_of, occurrence, when = events_in(rows.occurrence, times)
    labels, weights = pd.RangeIndex(len(occurrence)), occurrences_of(incidence)[1][occurrence]
    events = from_pairs(incidence.nodes, labels, weights, event_of, rows.node, rows.weight)
    events = with_node_names(events, names_of(incidence))
    return Timeline(events, np.arange(len(occurrence)), events.weights, when)


def in_time_order(timeline: Timeline) -> Timeline:
    return _entries(timeline, timeline.time.argsort(kind="stable"))


def without_lone_edges(timeline: Timeline) -> Timeline:
    return _entries(timeline, np.flatnonzero(edge_sizes(timeline.incidence)[timeline.edge] > 1))


def _entries(timeline: Timeline, chosen: np.ndarray) -> Timeline:
    return timeline._replace(
        edge=timeline.edge[chosen],
        weight=timeline.weight[chosen],
        time=timeline.time[chosen],
        rows=None if timeline.rows is None else chosen_rows(timeline.rows, chosen),
    )


def _checked(
    times: Attribute, edges: pd.Index, edge_of: np.ndarray, dayfirst: bool | None
) -> tuple[np.ndarray, pd.Index]:
    """Every single time, as a number or a date, and the item that it is of."""
    codes, used = pd.factorize(times.codes)
    item, values = np.arange(len(codes)), times.values[used[used >= 0]]
    if (used < 0).any():
        raise InputError(
            f"the time of edge {label_at(edges, edge_of[times.codes.argmin()])} is missing"
        )
    if values.dtype == object:
        lists = [list(leaves(value)) for value in values]
        offsets = offsets_of(np.array(list(map(len, lists))))
        counts = np.diff(offsets)[codes]
        item, codes = item.repeat(counts), slots_of_runs(offsets[codes], offsets_of(counts))
        values = pd.Series(np.fromiter(chain.from_iterable(lists), object), dtype=object)

    def describe(value: int) -> str:
        return f"the time of edge {label_at(edges, edge_of[item[(codes == value).argmax()]])}"

    return item, as_times(values, describe, dayfirst)[codes]

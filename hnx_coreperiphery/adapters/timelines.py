"""When each edge of a hypergraph occurs."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._support.labels import as_labels, as_mapping, label_at, look_up, positions_of
from .._support.times import as_times
from ..errors import InputError
from ..incidence import Incidence, details_of, edge_weights, with_details, with_weights
from ..tables.column_options import TableOptions
from . import dataframes
from .convert import by_edge, incidence_of
from .kinds import HypergraphLike, Weight
from .properties import has_properties, property_of

Time = str | Mapping[Any, Any]


class Timeline(NamedTuple):
    """An entry for each occurrence of an edge."""

    incidence: Incidence
    edge: np.ndarray  # its position
    time: pd.Index


def timeline_of(H: HypergraphLike, time: Time, weight: Weight, dayfirst: bool | None) -> Timeline:
    if dataframes.is_table(H) and isinstance(time, str):
        return _of_rows(H, time, weight, dayfirst)
    incidence = incidence_of(H, weight)
    edges, details = incidence.edges, details_of(incidence)
    if not isinstance(time, str):
        values = by_edge(H, time, edges, "time")
    elif has_properties(H) or time in (details.properties or ()):
        found = (
            property_of(H, edges, time) if has_properties(H) else (details.properties or {})[time]
        )
        if found is None and len(edges):
            raise InputError(f"unknown time property {time!r}: no edge has it, and no membership")
        if isinstance(found, pd.DataFrame):
            return _of_cells(incidence, found, dayfirst)
        values = (
            np.empty(0) if found is None else found.to_numpy()[positions_of(edges, found.index)]
        )
    else:
        return _stored(incidence, time)
    lists = [
        list(value) if isinstance(value, tuple | list | set | np.ndarray) else [value]
        for value in values
    ]
    edge = np.repeat(np.arange(len(lists)), [len(moments) or 1 for moments in lists])
    flat = [moment for moments in lists for moment in moments or [None]]
    times = as_times(
        pd.Series(flat, dtype=object),
        lambda i: f"the time of edge {label_at(incidence.edges, edge[i])}",
        dayfirst,
    )
    return Timeline(incidence, edge, times)


def _of_rows(table: Any, name: str, weight: Weight, dayfirst: bool | None) -> Timeline:
    """Rows with one edge label and different times are different edges."""
    if name not in (names := dataframes.rows_of(table).names):
        raise InputError(f"time is {name!r}, but the columns are {names}")
    mapped = not isinstance(weight, str | None)
    options = TableOptions(time_col=name, dayfirst=dayfirst)
    incidence = incidence_of(table, None if mapped else weight, options=options)
    if mapped:
        given = as_mapping(weight, "weight", "edge")
        edges = incidence.edges
        labels = as_labels(e[0] if e not in given and isinstance(e, tuple) else e for e in edges)
        incidence = with_weights(
            incidence, edge_weights(look_up(given, labels, "weight", "edge"), edges)
        )
    return _stored(incidence, "time")


def _of_cells(incidence: Incidence, cells: pd.DataFrame, dayfirst: bool | None) -> Timeline:
    """As the rows of the table that they came from."""
    edge = positions_of(as_labels(cells["edge"]), incidence.edges)
    rows = cells.assign(weight=incidence.weights[edge])[edge >= 0]
    if (matrix := incidence.cell_weights) is None:
        timeline = _of_rows(rows, "value", "weight", dayfirst)
    else:
        rows = rows.assign(
            cell=matrix[positions_of(as_labels(rows["node"]), incidence.nodes), edge[edge >= 0]]
        )
        options = TableOptions(time_col="value", dayfirst=dayfirst, cell_weight="cell")
        timeline = _stored(incidence_of(rows, "weight", options=options), "time")
    return timeline._replace(
        incidence=with_details(timeline.incidence, names=details_of(incidence).names)
    )


def _stored(incidence: Incidence, name: str) -> Timeline:
    _, times, _, properties, *_ = details_of(incidence)
    names = [*(() if times is None else times), *(properties or ())]
    if not names:
        raise InputError(
            "the edges have no times. Name a file's column with time_col=, or pass a mapping of "
            "edge to time"
        )
    if times is None or name not in times:
        raise InputError(f"time is {name!r}, but the edges have {names}")
    edge = positions_of(times.index, incidence.edges)  # -1 if it was dropped since
    return Timeline(incidence, edge[edge >= 0], pd.Index(times[name])[edge >= 0].rename(None))

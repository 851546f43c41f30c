"""DataFrames with a row for each (edge, node) pair."""

from typing import Any

import numpy as np
import pandas as pd

from .._support.checks import as_weights
from .._support.labels import as_labels, factorize, label_at
from .._support.runtime import compiled
from ..errors import InputError
from ..incidence import Incidence, from_pairs


def columns_to_use(columns: pd.Index, weight: str | None) -> list[str]:
    """``edge``, ``node``, and the column of edge weights if there is one."""
    names = list(columns)
    if "edge" not in names or "node" not in names:
        raise InputError(f"the DataFrame needs columns 'edge' and 'node', but has {names}")
    if weight not in (None, "weight", *names):
        raise InputError(f"unknown weight property {weight!r}: the columns are {names}")
    used = ["edge", "node"] + ([weight] if weight is not None and weight in names else [])
    for name in used:
        if names.count(name) > 1:
            raise InputError(f"the DataFrame has two columns named {name!r}")
    return used


def convert(frame: pd.DataFrame, weight: str | None) -> Incidence:
    used = columns_to_use(frame.columns, weight)
    edge_of, edges = factorize_column(frame, "edge")
    node_of, nodes = factorize_column(frame, "node")
    weights = np.ones(len(edges))
    if len(used) == 3:
        by_row = as_weights(
            frame[weight], lambda row: f"the weight of edge {label_at(edges, edge_of[row])}"
        )
        weights, row = weights_by_edge(by_row, edge_of, len(edges))
        if row is not None:
            raise InputError(
                f"edge {label_at(edges, edge_of[row])} has two weights, {weights[edge_of[row]]:g} "
                f"and {by_row[row]:g}; to ignore the column {weight!r}, pass weight=None"
            )
    return from_pairs(nodes, edges, weights, edge_of, node_of)


def weights_by_edge(
    by_row: np.ndarray, edge_of: np.ndarray, n_edges: int
) -> tuple[np.ndarray, int | None]:
    """Each edge's first stated weight, and the first row that disagrees with it, if any.

    NaN means that a row states none, or that no row of an edge does.
    """
    weights = np.full(n_edges, np.nan)
    row = _first_clash(by_row, np.ascontiguousarray(edge_of, dtype=np.int32), weights)
    return weights, None if row < 0 else row


@compiled
def _first_clash(by_row: np.ndarray, edge_of: np.ndarray, weights: np.ndarray) -> int:
    for row in range(len(by_row)):
        if np.isnan(weights[edge_of[row]]):
            weights[edge_of[row]] = by_row[row]
        elif weights[edge_of[row]] != by_row[row] and not np.isnan(by_row[row]):
            return row
    return -1


def apart_by_time(
    edge_of: np.ndarray, edges: pd.Index, times: pd.Index
) -> tuple[np.ndarray, pd.Index, pd.DataFrame]:
    """Each row's edge, the edges, and their times.

    If any label occurs at several times, each occurrence is an edge, labelled (label, time).
    """
    moment_of, moments = pd.factorize(times)
    event_of, events = pd.factorize(edge_of.astype(np.int64) * len(moments) + moment_of)
    labels, when = edges[events // max(len(moments), 1)], moments[events % max(len(moments), 1)]
    if len(events) > len(edges):
        labels = as_labels(zip(labels.tolist(), when.tolist(), strict=True))
    return event_of, labels, pd.DataFrame({"time": when}, index=labels)


def factorize_column(frame: pd.DataFrame, column: str) -> tuple[np.ndarray, Any]:
    try:
        codes, labels = factorize(frame[column])
    except TypeError as error:
        raise InputError(f"{column} labels must be hashable: {error}") from None
    if codes.min(initial=0) < 0:
        raise InputError(
            f"row {label_at(frame.index, codes.argmin())} has a missing {column} label"
        )
    return codes, labels

"""DataFrames with a row for each (edge, node) pair."""

from typing import Any

import numpy as np
import pandas as pd

from .._support.checks import as_weights
from .._support.labels import factorize, label_at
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
    edge_of, edges = _factorize(frame, "edge")
    node_of, nodes = _factorize(frame, "node")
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
    """The weight in each edge's first row, and the first row that disagrees with it, if any."""
    first = np.full(n_edges, len(by_row))
    np.minimum.at(first, edge_of, np.arange(len(by_row)))
    weights = np.append(by_row, np.nan)[first]
    differs = weights[edge_of] != by_row
    return weights, int(differs.argmax()) if differs.any() else None


def _factorize(frame: pd.DataFrame, column: str) -> tuple[np.ndarray, Any]:
    try:
        codes, labels = factorize(frame[column])
    except TypeError as error:
        raise InputError(f"{column} labels must be hashable: {error}") from None
    if codes.min(initial=0) < 0:
        raise InputError(
            f"row {label_at(frame.index, codes.argmin())} has a missing {column} label"
        )
    return codes, labels

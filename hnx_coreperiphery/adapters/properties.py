"""The properties of edges and memberships that could be times, so that shaping keeps them."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from datetime import date
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from .._support.labels import factorize, positions_of
from ..errors import InputError, held_warnings
from ..incidence import Property, details_of
from ..tables.column_options import TableOptions
from . import dataframes, graphs, hnx_in
from .kinds import is_hypernetx, is_networkx, is_xgi

_LISTS = tuple | list | set | np.ndarray


def has_properties(H: Any) -> bool:
    return is_hypernetx(H) or is_networkx(H) or is_xgi(H)


def property_of(H: Any, edges: pd.Index, name: str) -> Property | None:
    """A property of the edges, or else of HyperNetX's cells. None if nothing has it."""
    if len(edges) == 0:
        return None
    if is_hypernetx(H):
        values: Any = hnx_in.stored_values(H.edges, edges, name)
    else:
        of_edges = graphs.attributes_of(H)[1]
        values = [of_edges[edge].get(name) for edge in edges]
    if any(value is not None for value in values):
        hashable = (tuple(value) if isinstance(value, _LISTS) else value for value in values)
        return pd.Series(np.fromiter(hashable, object, len(edges)), edges, dtype=object)
    if not is_hypernetx(H):
        return None
    cells = hnx_in.cell_values(H, name)
    return by_edge_if_agreed(cells, edges) if cells["value"].notna().any() else None


def by_edge_if_agreed(cells: pd.DataFrame, edges: pd.Index) -> Property:
    """A value for each edge, unless the memberships of some edge have different ones."""
    stated = cells[cells["value"].notna()]
    edge = positions_of(pd.Index(stated["edge"], tupleize_cols=False), edges)
    stated, edge = stated[edge >= 0], edge[edge >= 0]
    try:
        codes, distinct = factorize(stated["value"])
    except TypeError:
        return cells
    of_edge = np.full(len(edges), -1)
    of_edge[edge] = codes
    if (of_edge[edge] != codes).any():
        return cells
    return pd.Series(
        np.append(distinct.to_numpy(object), np.array([None]))[of_edge], edges, dtype=object
    )


def possible_times(H: Any, edges: pd.Index, options: TableOptions) -> dict[str, Property] | None:
    if dataframes.is_table(H, options.asks_for_table):
        return None if options.time_col is not None else _dated_columns(H, edges, options)
    if not has_properties(H) or len(edges) == 0:
        return None
    if is_hypernetx(H):
        firsts = hnx_in.first_values(H.incidences) | hnx_in.first_values(H.edges)
    else:
        firsts = {
            k: v
            for attributes in graphs.attributes_of(H)[1].values()
            for k, v in attributes.items()
        }
    names = [
        name for name, value in firsts.items() if name != "weight" and _could_be_times([value])
    ]
    found = {name: property_of(H, edges, name) for name in names if isinstance(name, str)}
    return {name: values for name, values in found.items() if values is not None} or None


def _dated_columns(
    table: Any, edges: pd.Index, options: TableOptions
) -> dict[str, Property] | None:
    """Those that their name marks as times, and in which each edge has one value."""
    rows, found = dataframes.rows_of(table), {}
    for at, name in enumerate(rows.names):
        if re.search(r"(?i)time|date|year|month|day", name):
            with suppress(InputError), held_warnings():
                named = replace(options, weight_col=None, time_col=at, cell_weight=None)
                times = details_of(dataframes.convert(table, None, named)).times
                if times is not None and (positions_of(edges, times.index) >= 0).all():
                    found[name] = pd.Series(
                        times["time"].to_numpy(object), times.index, dtype=object
                    )
    return found or None


def _could_be_times(values: Iterable[Any]) -> bool:
    return all(
        _could_be_times(value)
        if isinstance(value, _LISTS)
        else re.search(r"\d", value)
        if isinstance(value, str)
        else isinstance(value, Real | Decimal | date | np.datetime64 | pd.Period)
        for value in values
    )

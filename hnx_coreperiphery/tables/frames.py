"""Rows from tables whose values have types: pandas, Arrow, and records."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from .._support.labels import factorize
from ..errors import InputError
from .lists import Listed
from .rows import SAMPLE, Column, Rows, numbered

_LISTS = (list, set, np.ndarray)  # a tuple can be a label


def of_series(
    names: list[str],
    series: Callable[[int], pd.Series],
    numbers: pd.Index,
    start: Callable[[int], pd.Series] | None = None,
) -> Rows:
    """`series` gives a column's cells, and `start` its first `SAMPLE`, if that is cheaper."""

    def column(at: int) -> Column:
        return _column_of(series(at), names[at])

    def first_rows(at: int) -> Column:
        return _column_of(series(at).iloc[:SAMPLE] if start is None else start(at), names[at])

    return numbered(names, column, numbers)._replace(first_rows=first_rows)


def _column_of(cells: pd.Series, name: str) -> Column:
    """Empty text counts as an empty cell."""
    try:
        # Times keep their unit, and many weights stay in an array.
        native = cells.dtype.kind in "fM" and isinstance(cells.dtype, np.dtype | pd.DatetimeTZDtype)
        codes, values = pd.factorize(cells) if native else factorize(cells)
    except (TypeError, NotImplementedError):
        try:
            codes, values = factorize(np.fromiter(map(_hashable, cells), object, len(cells)))
        except TypeError as error:
            raise InputError(f"the column {name!r} must be hashable: {error}") from None
    codes = codes.astype(np.int32)
    if values.dtype == object and (blank := np.flatnonzero(values.to_numpy() == "")).size:
        return Column(np.where(codes == blank[0], -1, codes), values).take(slice(None))
    return Column(codes, values)


def _hashable(cell: Any) -> Any:
    if not isinstance(cell, _LISTS):
        return cell
    items = cell.tolist() if isinstance(cell, np.ndarray) else cell
    # Only NaN differs from itself.
    return (
        Listed(item for item in items if item is not None and item == item and item != "") or None
    )


def of_arrow(table: Any) -> Rows:
    return of_series(
        table.column_names,
        lambda at: from_arrow(table[at]),
        pd.RangeIndex(table.num_rows),
        lambda at: from_arrow(table[at][:SAMPLE]),
    )


def from_arrow(column: Any) -> pd.Series:
    if hasattr(column.type, "value_field"):  # with gaps, lists of integers would become floats
        return pd.Series(column.to_pylist(), dtype=object)
    return column.to_pandas(integer_object_nulls=True)


def of_records(records: Sequence[Mapping[Any, Any]], first: int = 0) -> Rows:
    """A nested field is a column with a dotted name, such as ``authors.name``."""
    flat = [dict(_fields(record, "")) for record in records]
    names = list(dict.fromkeys(name for record in flat for name in record))

    def series(at: int) -> pd.Series:
        return pd.Series(
            np.fromiter((record.get(names[at]) for record in flat), object, len(flat)), dtype=object
        )

    return of_series(names, series, pd.RangeIndex(first, first + len(flat)))


def _fields(record: Mapping[Any, Any], prefix: str) -> Iterator[tuple[str, Any]]:
    for key, value in record.items():
        if isinstance(value, dict):
            yield from _fields(value, f"{prefix}{key}.")
        elif isinstance(value, list) and value and isinstance(value[0], dict):
            lists: dict[str, list[Any]] = {}
            for item in value:
                if isinstance(item, dict):
                    for name, inner in _fields(item, f"{prefix}{key}."):
                        lists.setdefault(name, []).extend(
                            inner if isinstance(inner, list) else [inner]
                        )
            yield from lists.items()
        else:
            yield f"{prefix}{key}", value

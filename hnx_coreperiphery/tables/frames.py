"""Rows from tables whose values have types: pandas, Arrow, Polars, and records."""

import gc
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import compute

from .._support.labels import as_labels, factorize
from ..errors import InputError
from ..incidence import offsets_of
from .lists import Listed
from .rows import SAMPLE, Column, Rows, numbered

# A tuple can be a label, and so can a frozenset, except in a column of nodes.
_LISTS = (list, set, np.ndarray, pd.Series, pd.Index, pd.api.extensions.ExtensionArray)
FieldPath = tuple[Any, ...]  # the keys that lead to a nested field


def of_series(
    names: list[str],
    series: Callable[[int], pd.Series],
    numbers: pd.Index,
    start: Callable[[int], pd.Series] | None = None,
) -> Rows:
    """`series` gives a column's cells, and `start` its first `SAMPLE`, if that is cheaper."""

    def column(at: int) -> Column:
        return column_of(series(at), names[at])

    def first_rows(at: int) -> Column:
        return column_of(series(at).iloc[:SAMPLE] if start is None else start(at), names[at])

    return numbered(names, column, numbers)._replace(first_rows=first_rows)


def column_of(cells: pd.Series, name: str) -> Column:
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
    return Column(codes.astype(np.int32), values).without_empty_text()


def _hashable(cell: Any) -> Any:
    if not isinstance(cell, _LISTS):
        return cell
    if isinstance(cell, set):
        cell = sorted(cell, key=repr)  # a set's own order differs between runs
    items = Listed(map(_as_item, cell if isinstance(cell, list) else cell.tolist()))
    return items if any(item is not None for item in items) else None


def _as_item(item: Any) -> Any:
    if isinstance(item, str):
        return item or None
    item = _hashable(item)
    is_missing = item is pd.NA or (isinstance(item, float | np.floating) and item != item)
    return None if is_missing or item is pd.NaT else item


def of_columns(columns: Mapping[Any, Any]) -> Rows:
    """From a dict of lists, arrays, Series or dicts. In a DataFrame, gaps would make floats."""
    cells = [_as_series(column) for column in columns.values()]
    index = cells[0].index
    if all(isinstance(column, pd.Series | Mapping) for column in columns.values()):
        # These have labels for their rows, and need not list them in one order.
        cells = [column if column.index.equals(index) else column[index] for column in cells]
    return of_series(list(map(str, columns)), cells.__getitem__, pd.RangeIndex(len(index)))


def _as_series(column: Any) -> pd.Series:
    if isinstance(column, Mapping):
        return _of_objects(column.values()).set_axis(as_labels(column))
    if isinstance(column, list | tuple) or np.ndim(column) > 1:
        return _of_objects(column)
    return pd.Series(column)


def _of_objects(values: Iterable[Any]) -> pd.Series:
    return pd.Series(np.fromiter(values, dtype=object), dtype=object)


def of_arrow(schema: Any, read: Callable[[int, int | None], Any], numbers: pd.Index) -> Rows:
    """`read` gives the Arrow array of a column, or only that many of its first rows."""
    fields = [(at, path) for at, kind in enumerate(schema.types) for path in _paths_in_type(kind)]

    names = [_dotted((schema.names[at], *path)) for at, path in fields]

    def column(at: int, n_rows: int | None = None) -> Column:
        position, path = fields[at]
        cells = read(position, n_rows)
        if (plain := plain_column(cells, path)) is not None:
            return plain
        # With gaps, pandas would make floats of the integers in a list.
        if path or hasattr(cells.type, "value_field"):
            series = _of_objects(_field_at(cell, path) for cell in cells.to_pylist())
        else:
            series = cells.to_pandas(integer_object_nulls=True)
        return column_of(series, names[at])

    return numbered(names, column, numbers)._replace(first_rows=partial(column, n_rows=SAMPLE))


def of_arrow_table(table: Any) -> Rows:
    return of_arrow(
        table.schema, lambda at, n_rows: table[at][:n_rows], pd.RangeIndex(table.num_rows)
    )


def of_polars(frame: Any) -> Rows:
    """Through Arrow, or through Python's objects if a column has a type that Arrow lacks."""
    try:
        return of_arrow_table(pa.table(frame))
    except pa.ArrowException:
        return of_records(frame.to_dicts())


def _paths_in_type(kind: Any) -> Iterator[FieldPath]:
    if pa.types.is_struct(kind):
        for field in kind:
            yield from ((field.name, *path) for path in _paths_in_type(field.type))
    elif hasattr(kind, "value_field"):  # a list
        yield from _paths_in_type(kind.value_type)
    else:
        yield ()


def of_records(records: Sequence[Mapping[Any, Any]], first: int = 0) -> Rows:
    """A nested field is a column with a dotted name, such as ``authors.name``."""
    paths: dict[FieldPath, None] = {}
    for record in records:
        _note_paths(record, (), paths)
    # A field that is empty in one record and has fields of its own in another is no column.
    parents = {path[:length] for path in paths for length in range(1, len(path))}
    columns = [path for path in paths if path not in parents or _has_plain_values(records, path)]

    def series(at: int, n_rows: int | None = None) -> pd.Series:
        key, *rest = columns[at]
        cells = (record.get(key) for record in islice(records, n_rows))
        return _of_objects(
            (_field_at(cell, tuple(rest)) for cell in cells) if rest or (key,) in parents else cells
        )

    numbers = pd.RangeIndex(first, first + len(records))
    return of_series(list(map(_dotted, columns)), series, numbers, partial(series, n_rows=SAMPLE))


def _note_paths(record: Mapping[Any, Any], start: FieldPath, paths: dict[FieldPath, None]) -> None:
    for key, value in record.items():
        if isinstance(value, dict):
            _note_paths(value, (*start, key), paths)
        elif isinstance(value, list) and any(isinstance(item, dict) for item in value[:2]):
            for item in value:
                if isinstance(item, dict):
                    _note_paths(item, (*start, key), paths)
        else:
            paths[(*start, key)] = None


def _has_plain_values(records: Sequence[Mapping[Any, Any]], path: FieldPath) -> bool:
    return any(_hashable(_field_at(dict(record), path)) is not None for record in records)


def _field_at(value: Any, path: FieldPath) -> Any:
    """A list gives a list, with an entry for each of its items, even for one without the field."""
    if isinstance(value, list):
        return [_field_at(item, path) for item in value]
    if isinstance(value, dict):
        return _field_at(value.get(path[0]), path[1:]) if path else None
    return None if path else value


def _dotted(path: FieldPath) -> str:
    return ".".join(map(str, path))


# The quick way from Arrow to a column, for text and integers, and for lists of them.
#
# Arrow finds the distinct values, so Python makes one object for each of those, and not one for
# each cell.


def plain_column(cells: Any, path: tuple[str, ...]) -> Column | None:
    """The field at `path` in these cells. None if it holds anything else, such as dates."""
    cells, path = _inner_field(cells, path)
    if not (pa.types.is_list(cells.type) or pa.types.is_large_list(cells.type)):
        return _encoded(cells)
    items, _ = _inner_field(compute.list_flatten(cells), path)
    if (encoded := _encoded(items)) is None:
        return None
    return _as_lists(encoded, compute.list_value_length(cells).fill_null(0).to_numpy())


def _inner_field(cells: Any, path: tuple[str, ...]) -> tuple[Any, tuple[str, ...]]:
    """Follow the path until it ends or meets a list. Also gives what is left of it."""
    while path and pa.types.is_struct(cells.type):
        cells, path = compute.struct_field(cells, [path[0]]), path[1:]
    return cells, path


def _encoded(cells: Any) -> Column | None:
    """Empty text counts as an empty cell."""
    is_text = pa.types.is_string(cells.type) or pa.types.is_large_string(cells.type)
    if not (is_text or pa.types.is_integer(cells.type)):
        return None
    encoded = compute.dictionary_encode(cells)
    if isinstance(encoded, pa.ChunkedArray):
        encoded = encoded.combine_chunks()
    codes = encoded.indices.fill_null(-1).to_numpy().copy()
    column = Column(codes, as_labels(encoded.dictionary.to_numpy(zero_copy_only=False)))
    # Not by Arrow's if_else, which before version 24 garbles the text of a slice.
    return column.without_empty_text() if is_text else column


def _as_lists(items: Column, lengths: np.ndarray) -> Column:
    """Cut the items into a list for each row. One with nothing but gaps is an empty cell."""
    ends = offsets_of(lengths)
    codes = _codes_of_lists(items.codes, ends)
    first_rows = np.flatnonzero(~pd.Index(codes).duplicated() & (codes >= 0))
    spans = zip(ends[first_rows].tolist(), ends[first_rows + 1].tolist(), strict=True)
    # The code -1 of a gap picks the None at the end.
    objects = np.array([*items.values, None], dtype=object)[items.codes].tolist()
    with _collector_paused():
        return Column(codes, as_labels(Listed(objects[start:stop]) for start, stop in spans))


def _codes_of_lists(item_codes: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """Equal lists have equal codes of items, so Arrow can compare them as strings of bytes."""
    buffers = [None, pa.py_buffer(ends * item_codes.itemsize), pa.py_buffer(item_codes)]
    as_bytes = pa.Array.from_buffers(pa.large_binary(), len(ends) - 1, buffers)
    has_items = np.diff(offsets_of(item_codes >= 0)[ends]) > 0
    encoded = compute.dictionary_encode(compute.if_else(has_items, as_bytes, None))
    return encoded.indices.fill_null(-1).to_numpy().copy()


@contextmanager
def _collector_paused() -> Iterator[None]:
    """While millions of tuples are made, Python's search for cycles takes most of the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()

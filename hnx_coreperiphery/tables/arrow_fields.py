"""The quick way from Arrow to a column, for text and integers, and for lists of them.

Arrow finds the distinct values, so Python makes one object for each of those, and not one for
each cell.
"""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import pandas as pd

from .._support.labels import as_labels
from ..incidence import offsets_of
from .lists import Listed
from .rows import Column


def plain_column(cells: Any, path: tuple[str, ...]) -> Column | None:
    """The field at `path` in these cells. None if it holds anything else, such as dates."""
    import pyarrow as pa
    from pyarrow import compute

    cells, path = _inner_field(cells, path)
    if not (pa.types.is_list(cells.type) or pa.types.is_large_list(cells.type)):
        return _encoded(cells)
    items, _ = _inner_field(compute.list_flatten(cells), path)
    if (encoded := _encoded(items)) is None:
        return None
    return _as_lists(encoded, compute.list_value_length(cells).fill_null(0).to_numpy())


def _inner_field(cells: Any, path: tuple[str, ...]) -> tuple[Any, tuple[str, ...]]:
    """Follow the path until it ends or meets a list. Also gives what is left of it."""
    import pyarrow as pa
    from pyarrow import compute

    while path and pa.types.is_struct(cells.type):
        cells, path = compute.struct_field(cells, [path[0]]), path[1:]
    return cells, path


def _encoded(cells: Any) -> Column | None:
    """Empty text counts as an empty cell."""
    import pyarrow as pa
    from pyarrow import compute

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
    import pyarrow as pa
    from pyarrow import compute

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

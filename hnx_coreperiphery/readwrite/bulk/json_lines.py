"""Large files of JSON Lines, parsed by Arrow.

Python's parser decides what a file means, from its first records. Arrow is then told their fields
and types, so it guesses nothing: a date stays text, and a number never becomes text. If a later
record has another field or type, `Irregular` sends the whole file to Python's parser.
"""

import codecs
import re
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from ...stores import leaves
from ...tables.frames import of_arrow
from ...tables.rows import Column, Rows
from .blocks import Irregular

_LARGEST_EXACT = 2**53  # a float holds every integer up to this


def schema_of(records: list[dict[str, Any]]) -> Any:
    """The fields of these records, if each holds one type."""
    import pyarrow as pa

    try:
        return pa.schema(pa.array(records).type)
    except (pa.ArrowException, OverflowError, UnicodeError):
        raise Irregular from None


def parse_records(block: bytes, schema: Any) -> Any:
    """An Arrow table of these whole lines, each of which must be one record."""
    import pyarrow as pa
    from pyarrow import json

    # This comes first, because a block that starts with null crashes Arrow's parser.
    n_lines = block.count(b"\n") + (not block.endswith(b"\n"))
    if block.count(b"\n{") + block.startswith(b"{") != n_lines:
        raise Irregular
    try:
        table = json.read_json(
            pa.BufferReader(block),
            json.ReadOptions(use_threads=False, block_size=len(block) + 1),
            json.ParseOptions(explicit_schema=schema, unexpected_field_behavior="error"),
        )
        table.validate(full=True)  # the parser lets bytes pass that are not UTF-8
    except pa.ArrowException:
        raise Irregular from None
    # Arrow also takes several records on a line, and one record over several lines.
    if table.num_rows != n_lines:
        raise Irregular
    if not block.isascii() and codecs.BOM_UTF8 in block:
        raise Irregular
    if any(_may_be_rounded(column.combine_chunks()) for column in table.columns):
        raise Irregular
    return table


def _may_be_rounded(values: Any) -> bool:
    """Whether a field that holds floats has a number that may have been a long integer."""
    import pyarrow as pa
    from pyarrow import compute

    if pa.types.is_struct(values.type):
        return any(map(_may_be_rounded, values.flatten()))
    if pa.types.is_list(values.type):
        return _may_be_rounded(values.flatten())
    if pa.types.is_floating(values.type):
        return bool(compute.any(compute.greater_equal(compute.abs(values), _LARGEST_EXACT)).as_py())
    return False


def as_rows(tables: Iterable[Any], names: list[str]) -> Rows:
    """The records of all these tables. `names` are the columns that Python's parser found."""
    import pyarrow as pa

    table = pa.concat_tables(tables)
    numbers = pd.RangeIndex(1, table.num_rows + 1)
    rows = of_arrow(table.schema, lambda at, n_rows: table[at][:n_rows], numbers)
    if rows.names != names:
        raise Irregular
    return rows


def with_integers_kept(
    rows: Rows,
    schema: Any,
    weights: list[int],
    blocks: Callable[[], Iterable[bytes]],
    exact_rows: Callable[[], Rows],
) -> Rows:
    """In a field with a fraction or a NaN, Arrow makes 7.0 of 7, which is another label.

    If such a column is asked for, it is taken from `exact_rows`, which Python's parser gives. The
    columns at the positions `weights` become floats anyway.
    """
    exact_rows = cache(exact_rows)
    with_floats = tuple(f"{field.name}." for field in schema if "double" in str(field.type))

    def column(at: int) -> Column:
        found = rows.column(at)
        is_suspect = at not in weights and f"{rows.names[at]}.".startswith(with_floats)
        if is_suspect and _has_whole_floats(found.values):
            pattern = _integer_in(rows.names[at])
            if any(map(pattern.search, blocks())):
                return exact_rows().column(at)
        return found

    return rows._replace(column=cache(column))


def _has_whole_floats(values: pd.Index) -> bool:
    if values.dtype.kind == "f":
        return bool((values == np.floor(values)).any())
    if values.dtype != object or values.inferred_type == "string":
        return False
    return any(
        type(leaf) is float and leaf.is_integer() for cell in values for leaf in leaves(cell)
    )


def _integer_in(column: str) -> re.Pattern[bytes]:
    """A pattern for where this field may hold an integer: as its value, or in a list."""
    ending = re.search(r"\w*$", column, re.ASCII)  # other letters may be written as escapes
    key = ending[0].encode() if ending else b""
    return re.compile(key + rb'"\s*:\s*(\[|-?\d+\s*[,}])')

"""The columns of a table beside its edges, nodes and weights, as attributes of the hypergraph."""

import re
from enum import Enum

import pandas as pd

from .._support.labels import typed_labels
from ..errors import InputError, warn
from ..stores import (
    DIRECTION,
    MOST_ROLES,
    ROLE,
    Attribute,
    attribute_of,
    leaves,
    narrowed,
    with_usual_meanings,
)
from .columns import Columns, describe
from .rows import Column, Rows

_TIME_WORD = re.compile(r"(?i)time|date|year|month|day")


class Keep(Enum):
    """Which attributes to keep, beside those that the user has named."""

    NONE = "none"  # for an analysis that uses no others
    LIKELY = "likely"  # those that could be times or roles
    ALL = "all"  # for a copy in HyperNetX


def other_columns(
    rows: Rows, columns: Columns, keep: Keep, named: tuple[str, ...]
) -> dict[str, int]:
    """The positions of those to keep, by name. They do not depend on the table's length."""
    found: dict[str, int] = {}
    for at, name in enumerate(rows.names):
        # In HyperNetX, "weight" is the weight, and "misc_properties" holds dicts of the rest.
        is_free = at not in columns.used and name not in ("", "weight", "misc_properties", *found)
        if keep is Keep.NONE or not is_free:
            continue
        is_named = name.casefold() in map(str.casefold, named)
        try:
            is_wanted = keep is Keep.ALL or is_named or _could_be_times_or_roles(rows, at)
            if is_wanted and len(rows.column(at).values):
                found[name] = at
        except InputError as error:  # a column that nobody has asked for may be unreadable
            if keep is Keep.ALL or is_named:
                warn(f"{describe(rows.names, [at])} is left out: {error}")
    if columns.role is not None:
        found[_name_of_roles(rows, columns.role)] = columns.role
    return found


def with_roles_marked(
    attributes: dict[str, Attribute], rows: Rows, columns: Columns
) -> dict[str, Attribute]:
    """The roles are the column that the user has named, or else those with the usual names."""
    if columns.role is None:
        return with_usual_meanings(attributes)
    name = _name_of_roles(rows, columns.role)
    return attributes | {name: attributes[name]._replace(meaning=ROLE)}


def _name_of_roles(rows: Rows, at: int) -> str:
    return rows.names[at] if rows.names else str(at)


def _could_be_times_or_roles(rows: Rows, at: int) -> bool:
    name = rows.names[at]
    if _TIME_WORD.search(name) or name.casefold() in (ROLE, DIRECTION):
        return True
    # The first rows rule out most columns, which then need not be read.
    if rows.first_rows is not None and not _has_few_values(rows.first_rows(at)):
        return False
    return _has_few_values(rows.column(at))


def _has_few_values(column: Column) -> bool:
    seen: set[object] = set()
    for value in column.values:
        seen.update(leaf for leaf in leaves(value) if leaf is not None)
        if len(seen) > MOST_ROLES:
            return False
    return True


def attribute_from(column: Column, rows: Rows) -> Attribute:
    codes, values = narrowed(column.codes, len(column.values)), column.values
    if rows.text and values.dtype == object:
        return Attribute(codes, typed_labels(values.to_numpy()))
    if values.dtype == object and values.inferred_type != "string":  # lists become plain tuples
        distinct = attribute_of([*values, None])
        assert distinct is not None  # the cells have been hashed once already
        return distinct.take(codes)
    return Attribute(codes, pd.Index(values).rename(None))

"""The columns of a table beside its edges, nodes and weights, as attributes of the hypergraph."""

import re
from enum import Enum

import pandas as pd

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


def other_columns(rows: Rows, columns: Columns, keep: Keep) -> dict[str, Attribute]:
    """By name, with a value for each row. What is kept does not depend on the table's length."""
    found: dict[str, Attribute] = {}
    for at, name in enumerate(rows.names):
        # In HyperNetX, "weight" is the weight, and "misc_properties" holds dicts of the rest.
        is_free = at not in columns.used and name not in ("", "weight", "misc_properties", *found)
        if keep is Keep.NONE or not is_free:
            continue
        try:
            if keep is Keep.ALL or _could_be_times_or_roles(rows, at):
                found[name] = _attribute(rows, rows.column(at))
        except InputError as error:  # a column that nobody has asked for may be unreadable
            if keep is Keep.ALL:
                warn(f"{describe(rows.names, [at])} is left out: {error}")
    found = {name: attribute for name, attribute in found.items() if len(attribute.values)}
    if columns.role is None:
        return with_usual_meanings(found)
    name = rows.names[columns.role] if rows.names else str(columns.role)
    return found | {name: _attribute(rows, rows.column(columns.role))._replace(meaning=ROLE)}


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
        seen.update(leaves(value))
        if len(seen) > MOST_ROLES:
            return False
    return True


def _attribute(rows: Rows, column: Column) -> Attribute:
    codes, values = narrowed(column.codes, len(column.values)), column.values
    if rows.text:
        return Attribute(codes, rows.labels(values))
    if values.dtype == object and values.inferred_type != "string":  # lists become plain tuples
        distinct = attribute_of([*values, None])
        assert distinct is not None  # the cells have been hashed once already
        return distinct.take(codes)
    return Attribute(codes, pd.Index(values).rename(None))

"""The one way from a table's rows to a hypergraph."""

import re

from ..errors import InputError, warn
from .advice import ways_to_read
from .column_options import TableOptions, advice
from .columns import Columns, UnknownColumns, as_graph, find_columns, typable
from .memberships import Reading, from_columns
from .other_columns import Keep
from .rows import Rows
from .words import NUMBER


def columns_of(rows: Rows, options: TableOptions) -> Columns:
    """As `find_columns`, with advice where they are not known."""
    try:
        return find_columns(rows, options)
    except UnknownColumns as error:
        ways = ways_to_read(rows, len(rows.names), options)
        raise InputError(f"{error}. {ways or f'Name them with {error.arguments}'}") from None


def from_rows(rows: Rows, options: TableOptions, are_links: bool = False) -> Reading:
    """For a file, of which we cannot know yet what the user will ask."""
    columns = link_columns(rows, options) if are_links else columns_of(rows, options)
    return from_columns(rows, columns, options, Keep.LIKELY)


def link_columns(rows: Rows, options: TableOptions) -> Columns:
    """The columns of a graph's edge list."""
    columns = find_columns(rows, as_graph(rows.names, options))
    unused = [at for at, name in enumerate(rows.names) if name and at not in columns.used]
    if columns.weight is None and len(unused) == 1:
        name = rows.names[unused[0]]
        known = re.search(r"(?i)weight|time|date|year|id$|key", name)
        if not known and any(NUMBER.fullmatch(str(v)) for v in rows.column(unused[0]).values[:1]):
            how = advice(weight_col=typable(rows.names, unused[0]))
            warn(f"the column {name!r} is not used; if it holds edge weights, {how}")
    return columns._replace(are_links=True)

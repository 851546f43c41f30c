"""The one way from a table's rows to a hypergraph."""

import pandas as pd

from ..errors import InputError, warn
from .advice import ways_to_read
from .column_options import TableOptions, advice
from .columns import Columns, UnknownColumns, as_graph, find_columns, typable
from .counts import is_missing
from .matrix_columns import Layout, layout_of
from .matrix_entries import read_matrix
from .memberships import Reading, from_columns
from .other_columns import Keep
from .rows import Rows
from .samples import sampled_texts
from .words import NUMBER, is_time_or_id


def columns_of(rows: Rows, options: TableOptions) -> Columns:
    """As `find_columns`, with advice where they are not known."""
    try:
        return find_columns(rows, options)
    except UnknownColumns as error:
        as_matrix = None if rows.text else lambda: read_matrix(layout_of(rows), options).incidence
        ways = ways_to_read(rows, len(rows.names), options, as_matrix)
        raise InputError(f"{error}. {ways or f'Name them with {error.arguments}'}") from None


def from_rows(rows: Rows, options: TableOptions, are_links: bool = False) -> Reading:
    """For a file, of which we cannot know yet what the user will ask."""
    columns = link_columns(rows, options) if are_links else columns_of(rows, options)
    return from_columns(rows, columns, options, Keep.LIKELY)


def guessed_matrix(layout: Layout, options: TableOptions, names: pd.Index | None = None) -> Reading:
    """A table that only looks like a matrix. If that reading fails, another may be meant."""
    try:
        return read_matrix(layout, options, names)
    except InputError as error:
        if not layout.others or not (ways := ways_to_read(layout.rows, layout.width, options)):
            raise
        raise InputError(f"{error}. The table may also be no matrix. {ways}") from None


def link_columns(rows: Rows, options: TableOptions) -> Columns:
    """The columns of a graph's edge list."""
    columns = find_columns(rows, as_graph(rows.names, options))
    if columns.weight is None and columns.cell is None:
        _warn_of_lone_amount(rows, columns)
    return columns._replace(are_links=True)


def _warn_of_lone_amount(rows: Rows, columns: Columns) -> None:
    """The only column of numbers beside the ends may be the weights, whatever it is called."""
    # `find_columns` has spoken of any that has "weight" in its name.
    if any("weight" in name.casefold() for name in rows.names):
        return
    unused = [at for at, name in enumerate(rows.names) if name and at not in columns.used]
    amounts = [
        at for at in unused if not is_time_or_id(rows.names[at]) and _holds_numbers(rows, at)
    ]
    if len(amounts) == 1:
        how = advice(weight_col=typable(rows.names, amounts[0]))
        warn(f"the column {rows.names[amounts[0]]!r} is not used; if it holds edge weights, {how}")


def _holds_numbers(rows: Rows, at: int) -> bool:
    try:
        # The first rows rule out most columns, which then need not be read.
        if rows.first_rows is not None and not _are_numbers(rows.first_rows(at).values):
            return False
        values = rows.column(at).values
    except InputError:  # a column that nobody has asked for may be unreadable
        return False
    return len(values) > 0 and _are_numbers(values)


def _are_numbers(values: pd.Index) -> bool:
    if values.inferred_type in ("integer", "floating", "mixed-integer-float", "decimal", "empty"):
        return True
    texts = sampled_texts(values)
    return bool(texts) and all(NUMBER.fullmatch(text) or is_missing(text) for text in texts)

"""From the rows of any table, in a file or in memory, to the hypergraph that they state."""

from dataclasses import replace

import numpy as np

from .._support.printing import passing
from ..errors import InputError
from .column_options import TableOptions
from .columns import Columns, find_columns, graph_ends, link_columns, names_table, typable
from .links import Links, from_links, sources_apart
from .lists import holds_lists
from .memberships import from_columns
from .other_columns import Keep
from .reading import Reading, two_sides, unknown_columns
from .rows import Rows, sampled_texts, united


def states_columns(names: list[str], options: TableOptions) -> bool:
    """Whether the header or the options say that these are memberships or links."""
    return options.states_columns or names_table(names, options) or graph_ends(names) is not None


def columns_of(rows: Rows, options: TableOptions) -> Columns:
    """It reads only the header, and any column of lists."""
    is_table = (
        options.names_members or options.format == "table" or names_table(rows.names, options)
    )
    are_links = options.two_mode is not None or graph_ends(rows.names) is not None
    if options.format == "graph" or (are_links and not is_table):
        return link_columns(rows, options)
    if (columns := find_columns(rows, options)) is None:
        raise unknown_columns(rows, options)
    return columns


def from_rows(
    rows: Rows, options: TableOptions, keep: Keep, columns: Columns | None = None
) -> Reading:
    columns = columns or columns_of(rows, options)
    if not columns.are_links:
        return from_columns(rows, columns, options, keep)
    rows = rows.with_nodes(columns.nodes, needed=2)
    if options.two_mode is None and options.format != "graph":
        options = replace(options, two_mode=has_two_sides(rows, columns, options))
    if not options.two_mode:
        return from_columns(rows, columns, options, keep)
    cells = [rows.column(at) for at in columns.nodes]
    (sources, targets), vertices = united(cells, rows.text is not None)
    if not np.isin(sources, targets).any():
        return _of_two_sides(rows, columns, options, keep)
    weight = columns.weight if columns.cell is None else columns.cell
    weights = None
    if weight is not None and len(rows.column(weight).values):
        rows.filled(weight, "weight")
        weights = rows.weights(weight, options)
    return from_links(Links(vertices, sources, targets, weights), "a two-mode graph", options)


def has_two_sides(rows: Rows, columns: Columns, options: TableOptions) -> bool:
    """The header of links does not say whether they are mails, or which side holds the nodes."""
    _refuse_lists(rows, columns, options)
    cells = [rows.column(at) for at in columns.nodes]
    ends, vertices = united(cells, rows.text is not None)
    is_apart = sources_apart(len(vertices), *ends) is not None
    if is_apart and not options.transpose:
        recipes = None if options.is_of_file else _recipes_in_memory(rows, columns)
        raise two_sides(cells[0].values, cells[1].values, recipes)
    return is_apart


def _of_two_sides(rows: Rows, columns: Columns, options: TableOptions, keep: Keep) -> Reading:
    """Each link is then a membership, and its weight is that membership's."""
    node, edge = columns.nodes[:: -1 if options.transpose else 1]
    columns = columns._replace(edge=edge, nodes=[node], are_links=False, weighs_rows=True)
    reading = from_columns(rows, columns, options, keep)
    return reading._replace(title="a two-mode graph", is_transposed=options.transpose)


def _refuse_lists(rows: Rows, columns: Columns, options: TableOptions) -> None:
    """Mail has the header of links too, but may have several recipients."""
    cells = [rows.column(at) for at in columns.nodes]
    first, second = ("\n".join(sampled_texts(column.values)) for column in cells)
    # Commas in both columns are part of the names.
    marks = [mark for mark in ";|," if mark in second and mark not in first]
    if not marks and not any(map(holds_lists, cells)):
        return
    ends = [typable(rows.names, at) for at in columns.nodes]
    as_lists = passing(node_col=ends, node_sep=marks[0]) if marks else passing(node_col=ends)
    as_links = (
        passing(format="graph") if options.is_of_file else passing(node_col=ends, node_sep="")
    )
    raise InputError(
        f"the columns {ends[0]!r} and {ends[1]!r} may list several nodes in a cell. If they do, "
        f"pass {as_lists}. If each cell is one node, pass {as_links}"
    )


def _recipes_in_memory(rows: Rows, columns: Columns) -> list[str]:
    source, target = (typable(rows.names, at) for at in columns.nodes)
    return [
        passing(edge_col=target, node_col=source),
        passing(edge_col=source, node_col=target),
        passing(node_col=[source, target]),
    ]

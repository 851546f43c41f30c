"""Which of a table's columns hold what."""

import re
from dataclasses import replace
from typing import Any, NamedTuple, TypeVar

from .._support.keywords import keyword, passing
from ..errors import InputError, warn
from .column_options import TableOptions, advice
from .lists import Listed, list_mark
from .rows import Column, Rows
from .samples import sampled_texts
from .words import WEIGHT_WORD

AnyOptions = TypeVar("AnyOptions", bound=TableOptions)
_ENDS = [("source", "target"), ("from", "to"), ("src", "dst"), ("node1", "node2")]


class UnknownColumns(InputError):
    """It is not known which columns hold the edges or the nodes."""

    arguments = ""  # the arguments with which the user could name them


class Columns(NamedTuple):
    """Positions. Without an edge column, each row is an edge."""

    edge: int | None
    nodes: list[int]
    weight: int | None
    time: int | None
    cell: int | None = None  # the weight of a row's memberships
    role: int | None = None
    are_links: bool = False  # each row is a link of a graph, with its two ends in `nodes`

    @property
    def used(self) -> list[int]:
        positions = (self.edge, *self.nodes, self.weight, self.time, self.cell, self.role)
        return [at for at in positions if at is not None]


def find_columns(rows: Rows, options: TableOptions) -> Columns:
    names = rows.names
    edge = _position(names, "edge", options.edge_col)
    found = (_position(names, "node", given) for given in options.node_cols or [None])
    nodes = [at for at in found if at is not None]
    weight = _position(names, "weight", options.weight_col)
    time = None if options.time_col is None else _position(names, "time", options.time_col)
    cell = role = None
    if options.cell_weight:
        given = "weight" if options.cell_weight is True else options.cell_weight
        cell = _position(names, "cell", given, "cell_weight")
    if options.role_col is not None:
        role = _position(names, "role", options.role_col)
    if options.weight_col is None and weight in (edge, *nodes, time, cell, role):
        weight = None  # the column "weight" has been asked for as something else
    columns = Columns(edge, nodes, weight, time, cell, role)

    width = len(names) or 2  # without a header, the columns are taken to be edge and node
    unused = [at for at in range(width) if at not in columns.used]
    several_a_row = options.several_nodes_a_row or (
        edge is None and any(holds_lists(rows.column(at), tuples=True) for at in nodes)
    )
    missing = []
    if edge is None and not several_a_row:
        missing.append("edge")
    if not nodes:
        missing.append("node")
    if missing:
        # If just as many columns are left over, they are the missing ones, in this order.
        if len(unused) != len(missing) or not options.asks_for_table:
            kinds = "s and ".join(missing)
            has = names[:30] or "no header"
            error = UnknownColumns(f"the table needs columns for its {kinds}s, but has {has}")
            error.arguments = " and ".join(f"{kind}_col=" for kind in missing)
            raise error
        left = dict(zip(missing, unused, strict=True))
        columns = columns._replace(edge=left.get("edge", edge), nodes=nodes or [left["node"]])
    # Contacts at one moment can form an edge, so the time may double as the edge's label.
    distinct = columns._replace(time=None if time == columns.edge else time).used
    if len(set(distinct)) < len(distinct):
        raise InputError(
            f"{keyword('edge_col')}, {keyword('node_col')} and the other options must name "
            "different columns"
        )
    lookalikes = [at for at in unused if names and "weight" in names[at].casefold()]
    if weight is None and cell is None and lookalikes:
        warn(
            f"the column {names[lookalikes[0]]!r} is not used; if it holds edge weights, "
            + advice(weight_col=typable(names, lookalikes[0]))
        )
    return columns


def holds_lists(column: Column, tuples: bool = False) -> bool:
    """Whether some cell lists several nodes.

    A tuple can be one label, so it counts only with `tuples`: where a row must be a whole edge.
    """
    if column.values.dtype != object or column.values.inferred_type == "string":
        return False
    lists = (tuple if tuples else Listed, frozenset)
    return any(isinstance(cell, lists) for cell in column.values)


def is_table_header(cells: list[str], options: TableOptions) -> bool:
    names = {cell.strip().casefold() for cell in cells}

    def has(kind: str, given: Any) -> bool:
        return bool(
            names & ({kind, f"{kind}s"} if given is None else {str(given).strip().casefold()})
        )

    if any(isinstance(name, int) for name in (options.edge_col, *options.node_cols)):
        return False
    needs_edge = options.edge_col is not None or not options.several_nodes_a_row
    has_nodes = all(has("node", name) for name in options.node_cols or [None])
    return has_nodes and (not needs_edge or has("edge", options.edge_col))


def graph_ends(cells: list[str]) -> list[int] | None:
    """The two columns that a header names as the ends of a graph's edges."""
    names = [re.sub(r"[\s_.-]|(node_?)?id$", "", cell.strip().casefold()) for cell in cells]
    if {"node3", "cc", "bcc"} & set(names):  # then a row has more than two nodes
        return None
    for pair in _ENDS:
        if all(names.count(name) == 1 for name in pair):
            return [names.index(name) for name in pair]
    return None


def is_graph(rows: Rows, options: TableOptions) -> bool:
    """Whether each row is a link between two nodes, and no mail to several."""
    ends = graph_ends(rows.names)
    if not ends or options.names_members or is_table_header(rows.names, options):
        return False
    columns = [rows.column(at) for at in ends]
    first, second = (sampled_texts(column.values) for column in columns)
    if any(map(holds_lists, columns)) or list_mark(first + second, least=0.25):
        return False
    # Commas in only the column "to" are lists of recipients. In both, they are part of the names.
    is_mail = rows.names[ends[1]].casefold() == "to"
    return not (is_mail and "," in "".join(second) and "," not in "".join(first))


def as_graph(names: list[str], options: AnyOptions) -> AnyOptions:
    """The options that read each row as a link."""
    # pandas writes its index in a first column with no name.
    first_two = [1, 2] if len(names) > 2 and not names[0] else [0, 1]
    ends = options.node_cols or graph_ends(names) or first_two
    if len(ends) != 2 or options.edge_col is not None or options.node_sep is not None:
        raise InputError(
            f"a graph has two columns in {keyword('node_col')}, and neither {keyword('edge_col')} "
            f"nor {keyword('node_sep')}"
        )
    found = [at for at, name in enumerate(names) if WEIGHT_WORD.fullmatch(name)]
    found = [at for at in found if names[at].casefold() == "weight"] or found
    weight = next(iter(found), None) if options.weight_col is None else options.weight_col
    return replace(options, node_col=ends, weight_col=weight)


def typable(names: list[str], at: int) -> Any:
    """A column's name, or its position where the name would not find it."""
    name = names[at] if at < len(names) else ""
    plain = name.isprintable() and not name.isdecimal() and not set(name) & set("'\\")
    return name if name and plain and names.count(name) == 1 else at


def describe(names: list[str], positions: list[int]) -> str:
    shown = [repr(names[at]) if at < len(names) and names[at] else str(at) for at in positions]
    return f"column {shown[0]}" if len(shown) == 1 else f"columns {', '.join(shown)}"


def _position(names: list[str], kind: str, given: Any, argument: str = "") -> int | None:
    """Find the column that the user has `given`, or else the one that is named `kind`.

    An exact name wins over one that differs in letter case. `argument` is for the message.
    """
    folded = [name.strip().casefold() for name in names]
    wanted = str(kind if given is None else given).strip().casefold()
    if given is None and kind != "weight" and kind not in folded:
        wanted += "s"  # as HyperNetX names them
    if isinstance(given, int) and (given < len(names) or not names):
        return given
    if given is not None and names.count(str(given)) == 1:
        return names.index(str(given))
    if folded.count(wanted) > 1:
        how = passing(**{argument or f"{kind}_col": ...})
        raise InputError(f"two columns are named {wanted!r}: pass {how} with a position")
    if wanted in folded:
        return folded.index(wanted)
    # cell_weight takes no integers, as 1 would be True. So there a position comes as text.
    if isinstance(given, str) and given.isdecimal() and argument:
        return _position(names, kind, int(given))
    if given is not None:
        name = keyword(argument or f"{kind}_col")
        raise InputError(f"{name} is {given!r}, but the columns are {names or 'unnamed'}")
    return None

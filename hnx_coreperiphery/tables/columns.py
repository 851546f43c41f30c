"""Which of a table's columns hold what. The header or the user says so, and nothing else does."""

import re
from dataclasses import replace
from typing import Any, NamedTuple

from .._support.printing import keyword, passing
from ..errors import InputError
from .column_options import TableOptions
from .lists import holds_lists
from .rows import Rows

_MOST_NAMED = 8  # columns in a sentence
_ENDS = [("source", "target"), ("from", "to"), ("src", "dst"), ("node1", "node2")]
_WEIGHT_OF_LINKS = re.compile("(?i)weights?|values?|counts?|strength|frequency|freq|w|n")


class Columns(NamedTuple):
    """Positions. Without an edge column, each row is an edge."""

    edge: int | None
    nodes: list[int]
    weight: int | None
    time: int | None
    cell: int | None = None  # the weight of a row's memberships
    role: int | None = None
    are_links: bool = False  # each row is a link of a graph, with its two ends in `nodes`
    weighs_rows: bool = False  # the source meant `weight` for memberships, whose rows may differ

    @property
    def used(self) -> list[int]:
        positions = (self.edge, *self.nodes, self.weight, self.time, self.cell, self.role)
        return [at for at in positions if at is not None]


def folded(name: str) -> str:
    return name.strip().casefold()


def names_table(names: list[str], options: TableOptions) -> bool:
    """Whether these are the header of the table that the options ask for."""
    present = set(map(folded, names))
    if options.names:
        return present.issuperset(map(folded, options.names))
    usual = ["node"] if options.node_sep else ["edge", "node"]
    return all({name, f"{name}s"} & present for name in usual)


def graph_ends(names: list[str]) -> list[int] | None:
    """The two columns that a header names as the ends of links."""
    bare = [re.sub(r"[\s_.-]|(node_?)?id$", "", folded(name)) for name in names]
    if {"node3", "cc", "bcc"} & set(bare):  # then a row has more than two nodes
        return None
    for pair in _ENDS:
        if all(bare.count(name) == 1 for name in pair):
            return [bare.index(name) for name in pair]
    return None


def find_columns(rows: Rows, options: TableOptions) -> Columns | None:
    """Those of a table of memberships or of edges. None if its edges or nodes are not named."""
    names = rows.names
    edge = _position(names, "edge", options.edge_col)
    found = (_position(names, "node", given) for given in options.node_cols or [None])
    nodes = [at for at in found if at is not None]
    columns = _with_the_rest(Columns(edge, nodes, None, None), names, options)
    is_whole_edge = edge is None and (
        options.several_nodes_a_row or any(holds_lists(rows.column(at), True) for at in nodes)
    )
    n_missing = (edge is None and not is_whole_edge) + (not nodes)
    if not n_missing:
        return columns
    width = len(names) or 1 + bool(len(rows.column(1).values))
    left = [at for at in range(width) if at not in columns.used]
    # The user has said that it is a table, and only one column is left for each role.
    is_stated = options.names_members or (options.format == "table" and not names)
    if len(left) != n_missing or not is_stated or (n_missing == 2 and names):
        return None
    return columns._replace(
        edge=left[0] if edge is None and not is_whole_edge else edge, nodes=nodes or left[-1:]
    )


def link_columns(rows: Rows, options: TableOptions) -> Columns:
    """Those of a list of links. Without a header, a third column holds the weights."""
    names = rows.names
    first_two = [1, 2] if len(names) > 2 and not names[0] else [0, 1]  # after pandas' index
    given = options.node_cols or graph_ends(names) or first_two
    if len(given) != 2 or options.edge_col is not None or options.node_sep:
        raise InputError(
            f"a graph has two columns in {keyword('node_col')}, and neither {keyword('edge_col')} "
            f"nor {keyword('node_sep')}"
        )
    ends = [at for name in given if (at := _position(names, "node", name)) is not None]
    is_own = options.cell_weight is True  # the links' own weights are asked for, by any name
    plain = replace(options, cell_weight=None) if is_own else options
    columns = _with_the_rest(Columns(None, ends, None, None, are_links=True), names, plain)
    worded = [at for at, name in enumerate(names) if _WEIGHT_OF_LINKS.fullmatch(name)]
    free = [at for at in (worded if names else [2]) if at not in columns.used]
    weight = next(iter(free), None) if columns.weight is None else columns.weight
    return columns._replace(weight=None, cell=weight) if is_own else columns._replace(weight=weight)


def _with_the_rest(columns: Columns, names: list[str], options: TableOptions) -> Columns:
    """Add the columns of weights, times and roles."""
    cell = "weight" if options.cell_weight is True else options.cell_weight
    columns = columns._replace(
        time=None if options.time_col is None else _position(names, "time", options.time_col),
        role=None if options.role_col is None else _position(names, "role", options.role_col),
        cell=_position(names, "cell", cell, "cell_weight") if cell else None,
    )
    weight = _position(names, "weight", options.weight_col)
    if options.weight_col is not None or weight not in columns.used:
        columns = columns._replace(weight=weight)
    # Contacts at one moment can form an edge, so the time may double as the edge's label.
    used = columns._replace(time=None if columns.time == columns.edge else columns.time).used
    if len(set(used)) < len(used):
        raise InputError(
            f"{keyword('edge_col')}, {keyword('node_col')} and the other options must name "
            "different columns"
        )
    return columns


def typable(names: list[str], at: int) -> Any:
    """A column's name, or its position where the name would not find it."""
    name = names[at] if at < len(names) else ""
    plain = name.isprintable() and not name.isdecimal() and not set(name) & set("'\\")
    return name if name and plain and names.count(name) == 1 else at


def describe(names: list[str], positions: list[int]) -> str:
    shown = [repr(names[at]) if at < len(names) and names[at] else str(at) for at in positions]
    if len(shown) > _MOST_NAMED:
        shown[_MOST_NAMED:] = [f"and {len(shown) - _MOST_NAMED:,} more"]
    return f"column {shown[0]}" if len(shown) == 1 else f"columns {', '.join(shown)}"


def _position(names: list[str], kind: str, given: Any, argument: str = "") -> int | None:
    """Find the column that the user has `given`, or else the one that is named `kind`.

    An exact name wins over one that differs in letter case. `argument` is for the message.
    """
    lower = list(map(folded, names))
    wanted = folded(str(kind if given is None else given))
    if given is None and kind != "weight" and kind not in lower:
        wanted += "s"  # as HyperNetX names them
    if isinstance(given, int) and (given < len(names) or not names):
        return given
    if given is not None and names.count(str(given)) == 1:
        return names.index(str(given))
    if lower.count(wanted) > 1:
        how = passing(**{argument or f"{kind}_col": ...})
        raise InputError(f"two columns are named {wanted!r}: pass {how} with a position")
    if wanted in lower:
        return lower.index(wanted)
    # cell_weight takes no integers, as 1 would be True. So there a position comes as text.
    if isinstance(given, str) and given.isdecimal() and argument:
        return _position(names, kind, int(given))
    if given is not None:
        name = keyword(argument or f"{kind}_col")
        raise InputError(f"{name} is {given!r}, but the columns are {names or 'unnamed'}")
    return None

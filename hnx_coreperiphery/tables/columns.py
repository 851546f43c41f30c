"""Which of a table's columns hold what."""

from typing import Any, NamedTuple

from ..errors import InputError, warn
from ..readwrite.options import Options, advice


class Columns(NamedTuple):
    """Positions. Without an edge column, each row is an edge."""

    edge: int | None
    nodes: list[int]
    weight: int | None
    time: int | None

    @property
    def used(self) -> list[int]:
        return [at for at in (self.edge, *self.nodes, self.weight, self.time) if at is not None]


def find_columns(names: list[str], options: Options) -> Columns:
    edge = _position(names, "edge", options.edge_col)
    found = (_position(names, "node", given) for given in options.node_cols or [None])
    nodes = [at for at in found if at is not None]
    weight = _position(names, "weight", options.weight_col)
    time = None if options.time_col is None else _position(names, "time", options.time_col)
    columns = Columns(edge, nodes, weight, time)

    unused = [at for at in range(len(names) or 2) if at not in columns.used]
    missing = ["edge"] * (edge is None and not options.several_nodes_a_row) + ["node"] * (not nodes)
    if missing:
        if len(unused) != len(missing) or not options.asks_for_table:
            flags = " and ".join(f"{kind}_col=" for kind in missing)
            raise InputError(f"the columns are {names or 'unnamed'}: pass {flags}")
        left = dict(zip(missing, unused, strict=True))
        columns = columns._replace(edge=left.get("edge", edge), nodes=nodes or [left["node"]])
    # Contacts at one moment can form an edge, so the time may double as the edge's label.
    distinct = columns._replace(time=None if time == columns.edge else time).used
    if len(set(distinct)) < len(distinct):
        raise InputError("edge_col, node_col, weight_col and time_col must be different columns")
    lookalikes = [at for at in unused if names and "weight" in names[at].casefold()]
    if weight is None and lookalikes:
        warn(
            f"the column {names[lookalikes[0]]!r} is not used; if it holds edge weights, "
            + advice(weight_col=typable(names, lookalikes[0]))
        )
    return columns


def typable(names: list[str], at: int) -> Any:
    """A column's name, or its position where the name would not find it."""
    name = names[at] if at < len(names) else ""
    plain = name.isprintable() and not name.isdecimal() and not set(name) & set("'\\")
    return name if name and plain and names.count(name) == 1 else at


def describe(names: list[str], positions: list[int]) -> str:
    shown = [repr(names[at]) if at < len(names) and names[at] else str(at) for at in positions]
    return f"column {shown[0]}" if len(shown) == 1 else f"columns {', '.join(shown)}"


def _position(names: list[str], kind: str, given: Any) -> int | None:
    folded = [name.strip().casefold() for name in names]
    wanted = str(kind if given is None else given).strip().casefold()
    if isinstance(given, int) and (given < len(names) or not names):
        return given
    if given is not None and names.count(str(given)) == 1:
        return names.index(str(given))
    if folded.count(wanted) > 1:
        raise InputError(f"two columns are named {wanted!r}: pass {kind}_col= with a position")
    if wanted in folded:
        return folded.index(wanted)
    if given is not None:
        raise InputError(f"{kind}_col is {given!r}, but the columns are {names or 'unnamed'}")
    return None

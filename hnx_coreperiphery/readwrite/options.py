"""What every reader takes and gives."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from .._support.choices import MAX_BYTES, MAX_DEPTH
from ..adapters.hnx_out import Properties
from ..incidence import Incidence

Column = str | int


@dataclass(frozen=True)
class Options:
    """The keyword arguments of `read_incidence`, which describes them."""

    format: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    header: bool | None = None
    comments: bool | None = None
    edge_col: Column | None = None
    node_col: Column | Sequence[Column] | None = None
    weight_col: Column | None = None
    time_col: Column | None = None
    node_sep: str | None = None
    dayfirst: bool | None = None
    two_mode: bool | None = None
    transpose: bool = False
    sheet: str | None = None
    max_bytes: float | None = MAX_BYTES
    max_depth: int | None = MAX_DEPTH

    @property
    def node_cols(self) -> list[Any]:
        if isinstance(self.node_col, list | tuple):
            return list(self.node_col)
        return [] if self.node_col is None else [self.node_col]

    @property
    def several_nodes_a_row(self) -> bool:
        """A row can then be a whole edge, and needs no edge column."""
        return self.node_sep is not None or len(self.node_cols) > 1

    @property
    def names_members(self) -> bool:
        return not (self.edge_col is None and self.node_col is None and self.node_sep is None)

    @property
    def asks_for_table(self) -> bool:
        names_more = self.weight_col is not None or self.time_col is not None
        return self.format == "table" or self.names_members or names_more


class Contents(NamedTuple):
    """A file's hypergraph, and what only an ``hnx.Hypergraph`` has room for."""

    incidence: Incidence
    nodes_are: str  # what in the file became nodes, in words
    edges_are: str
    merge: bool = False  # edges have no names of their own, so repeats become weight
    name: str | None = None
    of_nodes: Properties | None = None
    of_edges: Properties | None = None
    of_pairs: Properties | None = None


def advice(**arguments: Any) -> str:
    """Arguments as a message names them. The command rewrites this form as flags."""
    given = (f"{name}={value!r}" for name, value in arguments.items() if value is not None)
    return "pass " + " and ".join(given)

"""What every reader takes and gives."""

from dataclasses import dataclass
from typing import NamedTuple

from .._support.choices import MAX_BYTES, MAX_DEPTH
from ..adapters.hnx_out import Properties
from ..incidence import Incidence

Column = str | int | None


@dataclass(frozen=True)
class Options:
    """The keyword arguments of `read_incidence`, which describes them."""

    format: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    header: bool | None = None
    comments: bool | None = None
    edge_col: Column = None
    node_col: Column = None
    weight_col: Column = None
    sheet: str | None = None
    max_bytes: float | None = MAX_BYTES
    max_depth: int | None = MAX_DEPTH

    @property
    def columns(self) -> dict[str, Column]:
        return {"edge": self.edge_col, "node": self.node_col, "weight": self.weight_col}

    @property
    def asks_for_table(self) -> bool:
        return self.format == "table" or any(name is not None for name in self.columns.values())


class Contents(NamedTuple):
    """A file's hypergraph, and what only an ``hnx.Hypergraph`` has room for."""

    incidence: Incidence
    name: str | None = None
    of_nodes: Properties | None = None
    of_edges: Properties | None = None
    of_pairs: Properties | None = None

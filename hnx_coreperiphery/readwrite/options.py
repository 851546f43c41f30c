"""What every reader takes and gives."""

from dataclasses import dataclass
from typing import NamedTuple

from .._support.choices import MAX_BYTES, MAX_DEPTH
from ..adapters.hnx_out import Dicts
from ..incidence import Incidence
from ..tables.column_options import TableOptions


@dataclass(frozen=True, kw_only=True)
class Options(TableOptions):
    """The keyword arguments of `read_incidence`, which describes them."""

    format: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    header: bool | None = None
    comments: bool | None = None
    two_mode: bool | None = None
    transpose: bool = False
    sheet: str | None = None
    max_bytes: float | None = MAX_BYTES
    max_depth: int | None = MAX_DEPTH
    n_threads: int | None = None

    @property
    def asks_for_table(self) -> bool:
        return self.format == "table" or super().asks_for_table


class Contents(NamedTuple):
    """A file's hypergraph, and what only an ``hnx.Hypergraph`` has room for."""

    incidence: Incidence
    nodes_are: str  # what in the file became nodes, in words
    edges_are: str
    merge: bool = False  # edges have no names of their own, so repeats become weight
    name: str | None = None
    of_nodes: Dicts | None = None
    of_edges: Dicts | None = None
    of_pairs: Dicts | None = None

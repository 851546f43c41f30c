"""What every reader takes and gives."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from .._support.choices import MAX_BYTES, MAX_DEPTH
from ..adapters.hnx_out import Dicts
from ..incidence import Incidence
from ..tables.column_options import TableOptions, advice


@dataclass(frozen=True, kw_only=True)
class Options(TableOptions):
    """The keyword arguments of `read_incidence`, which describes them."""

    encoding: str | None = None
    delimiter: str | None = None
    header: bool | None = None
    comments: bool | None = None
    sheet: str | None = None
    max_bytes: float | None = MAX_BYTES
    max_depth: int | None = MAX_DEPTH
    n_threads: int | None = None

    def remedy(self, in_memory: str, **for_files: Any) -> str:
        return advice(**for_files)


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

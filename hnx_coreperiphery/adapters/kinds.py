"""The kinds of hypergraph that functions take, told apart without importing their libraries."""

import sys
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, Protocol, TypeAlias

from ..incidence import Incidence


class Network(Protocol):
    """A HyperNetX or XGI hypergraph, or a NetworkX graph."""

    @property
    def nodes(self) -> Any: ...
    @property
    def edges(self) -> Any: ...


class Table(Protocol):
    """A table of pandas, Polars, Arrow or Dask."""

    @property
    def columns(self) -> Any: ...


class SparseMatrix(Protocol):
    """A SciPy sparse array with a row for each node and a column for each edge."""

    def tocsc(self) -> Any: ...


Edge: TypeAlias = Iterable[Hashable]
HypergraphLike: TypeAlias = (
    Incidence | Network | Table | SparseMatrix | Mapping[Any, Edge] | Iterable[Edge]
)
Weight: TypeAlias = str | Mapping[Any, float] | None


def is_hypernetx(H: object) -> bool:
    return is_instance(H, "hypernetx", "Hypergraph")


def is_networkx(H: object) -> bool:
    return is_instance(H, "networkx", "Graph")


def is_networkx_view(H: object) -> bool:
    return type(H).__module__ == "networkx.classes.reportviews"


def is_xgi(H: object) -> bool:
    return _comes_from(H, "xgi")


def is_directed(H: Any) -> bool:
    if is_networkx(H):
        return H.is_directed()
    return is_xgi(H) and hasattr(getattr(H, "edges", None), "dimembers")


def is_dask(H: object) -> bool:
    """A Dask collection, or what `to_incidence` makes of one that is too large to collect."""
    return _comes_from(H, "dask", "dask_expr") or type(H).__name__ == "Partitioned"


def is_instance(value: object, module: str, name: str) -> bool:
    """A class whose module was never imported has no instances."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def _comes_from(value: object, *packages: str) -> bool:
    return any(cls.__module__.split(".")[0] in packages for cls in type(value).__mro__)

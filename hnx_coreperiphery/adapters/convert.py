"""From any kind of hypergraph to an Incidence, by the adapter for its kind."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from scipy import sparse

from .._support.labels import a_type, look_up
from ..edgesets import sized_edges
from ..errors import InputError
from ..incidence import (
    Incidence,
    cell_weights,
    details_of,
    edge_weights,
    from_weighted_matrix,
    with_weights,
)
from ..tables.column_options import TableOptions
from . import cells, dataframes, documents, graphs, hnx_in, plain
from .kinds import (
    Weight,
    is_dask,
    is_directed,
    is_hypernetx,
    is_networkx,
    is_networkx_view,
    is_xgi,
)

if TYPE_CHECKING:
    pass

_NO_OPTIONS = TableOptions()


def incidence_of(
    H: Any,
    weight: Weight,
    min_size: int | None = None,
    max_size: int | None = None,
    options: TableOptions = _NO_OPTIONS,
) -> Incidence:
    """As `to_incidence`, for an analysis, which has no use for the other properties."""
    if weight is None or isinstance(weight, str):
        return sized_edges(_convert(H, weight, options), min_size, max_size)
    if not isinstance(weight, Mapping | pd.Series):
        raise InputError(
            "weight must be the name of an edge property, a mapping of edge to weight or None, "
            f"not {a_type(weight)}"
        )
    incidence = sized_edges(_convert(H, None, options), min_size, max_size)
    values = by_edge(H, weight, incidence.edges, "weight")
    return with_weights(incidence, edge_weights(values, incidence.edges))


def incidence_with_roles(H: Any, weight: Weight, role: str) -> Incidence:
    """As `incidence_of`, with the roles under this name if H has any. It takes directed objects."""
    if is_directed(H):
        convert = graphs.from_networkx if is_networkx(H) else graphs.from_xgi
        incidence = convert(H, weight if isinstance(weight, str) else None)
        ends = (
            (([e[0]], [e[1]]) for e in incidence.edges) if is_networkx(H) else H.edges.dimembers()
        )
        return incidence_of(
            cells.with_directions(incidence, ends),
            "weight" if isinstance(weight, str) else weight,
        )
    if dataframes.is_table(H) and role.casefold() in map(str.casefold, dataframes.rows_of(H).names):
        return incidence_of(H, weight, options=TableOptions(role_col=role))
    incidence = incidence_of(H, weight)
    if not is_hypernetx(H):
        return incidence
    named = cells.from_cells(H, incidence, None, role)
    return named if details_of(named).roles else cells.from_cells(H, incidence, None, None)


def by_edge(H: Any, mapping: Any, edges: pd.Index, name: str) -> np.ndarray:
    """A user's value for each edge of H."""
    if is_networkx(H):
        return graphs.by_link(mapping, edges, name)
    return look_up(mapping, edges, name, "edge")


def _convert(H: Any, weight: str | None, options: TableOptions = _NO_OPTIONS) -> Incidence:
    if dataframes.is_table(
        H, options.asks_for_table or (isinstance(options.cell_weight, str) and isinstance(H, list))
    ):
        return dataframes.convert(H, weight, options)
    if options.asks_for_table:
        raise InputError(f"columns can be named only in a table, and this is {a_type(H)}")
    if is_hypernetx(H):
        incidence = hnx_in.convert(H, weight, bool(options.cell_weight))
        return (
            cells.from_cells(H, incidence, options.cell_weight, None)
            if options.cell_weight
            else incidence
        )
    if is_directed(H):
        undirected = "H.to_undirected()" if is_networkx(H) else "xgi.Hypergraph(H)"
        raise InputError(
            f"H is directed: core_by_role(H) finds a core of tails and one of heads. To ignore "
            f"direction, pass {undirected}"
        )
    if options.cell_weight:
        return _convert(_with_own_cells(H, options.cell_weight), weight)
    if is_networkx(H):
        return graphs.from_networkx(H, weight)
    if is_xgi(H):
        return graphs.from_xgi(H, weight)
    if is_dask(H):
        raise InputError(
            "only core_score, hypernsm and core_periphery_profile take a Dask DataFrame; "
            "if it fits in memory, pass H.compute()"
        )
    if weight not in (None, "weight"):
        raise InputError(f"unknown weight property {weight!r}: {a_type(H)} has no properties")
    if isinstance(H, Incidence):
        return H if weight else with_weights(H, edge_weights(None, H.edges))
    if sparse.issparse(H):
        return Incidence(H)
    if is_networkx_view(H):
        return graphs.from_view(H)
    if documents.is_xgi_document(H):
        return _convert(documents.from_xgi_document(H).incidence, weight)
    if documents.is_hypergraphx_document(H):
        return _convert(documents.from_hypergraphx_document(H).incidence, weight)
    if documents.is_cobra_document(H):
        return _convert(documents.from_cobra_document(H).incidence, weight)
    return _from_collection(H)


def _with_own_cells(H: Any, cell_weight: bool | str) -> Incidence:
    if documents.is_cobra_document(H):
        return documents.from_cobra_document(H, cell_weight).incidence
    if cell_weight is True and sparse.issparse(H):
        return from_weighted_matrix(H)
    if cell_weight is True and isinstance(H, Incidence) and cell_weights(H) is not None:
        return H
    raise InputError(
        f"cell_weight is {cell_weight!r}, but {a_type(H)} has no such weights. They come from "
        "HyperNetX's cells, a sparse matrix, a table or a file"
    )


def _from_collection(H: Any) -> Incidence:
    if isinstance(H, Mapping | pd.Series):
        members = [members for _, members in H.items()]
        plain.refuse_matrix_rows(members)
        return plain.from_edges(H.keys(), members)
    # An array could be a matrix or a list of edges, so it is refused.
    if isinstance(H, Iterable) and not isinstance(H, str | bytes) and not hasattr(H, "ndim"):
        members = plain.in_label_order(H) if isinstance(H, set | frozenset) else list(H)
        if dataframes.is_table(members):  # as a csv.DictReader gives
            return dataframes.convert(members, "weight", _NO_OPTIONS)
        plain.refuse_matrix_rows(members)
        return plain.from_edges(range(len(members)), members)
    hint = ""
    if isinstance(H, str) or hasattr(H, "__fspath__"):
        hint = "; to read a file, use read_incidence"
    elif hasattr(H, "ndim"):
        hint = "; pass scipy.sparse.csr_array(H) if it is a matrix, or H.tolist() if it lists edges"
    raise InputError(f"cannot take {a_type(H)} as a hypergraph{hint}")

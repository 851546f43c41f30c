"""From any kind of hypergraph to an Incidence, and on to HyperNetX."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from scipy import sparse

from .._support.labels import a_type, look_up
from ..edgesets import sized_edges
from ..errors import InputError, held_warnings
from ..incidence import (
    Incidence,
    cell_weights,
    details_of,
    edge_weights,
    from_weighted_matrix,
    with_details,
    with_weights,
)
from ..tables.column_options import Name, TableOptions
from . import cells, dataframes, documents, graphs, hnx_in, hnx_out, plain, properties
from .kinds import (
    HypergraphLike,
    Weight,
    is_dask,
    is_directed,
    is_hypernetx,
    is_networkx,
    is_networkx_view,
    is_xgi,
)

if TYPE_CHECKING:
    import hypernetx as hnx

_NO_OPTIONS = TableOptions()


def to_incidence(
    H: HypergraphLike,
    *,
    weight: Weight = "weight",
    min_size: int | None = None,
    max_size: int | None = None,
    edge_col: Name | None = None,
    node_col: Name | Sequence[Name] | None = None,
    node_sep: str | None = None,
    weight_col: Name | None = None,
    time_col: Name | None = None,
    dayfirst: bool | None = None,
    cell_weight: bool | str | None = None,
    role_col: Name | None = None,
) -> Incidence:
    """Convert a hypergraph to the prepared form that every function works on.

    Parameters
    ----------
    H : hypergraph
        An ``hnx.Hypergraph``, an `Incidence`, an undirected ``nx.Graph`` or ``nx.MultiGraph``,
        an XGI hypergraph, a SciPy sparse node-by-edge matrix, a dict or list of edges, or a
        table: of pandas, Polars or Arrow, or a list of dicts. A table's cells may be lists.
    weight : str, mapping or None
        The name of an edge property; an edge without it has the default weight. Or a mapping
        with a weight for every edge. Or None, to give every edge weight 1.
    min_size, max_size : int, optional
        Keep only the edges with this many nodes. All nodes stay; one left in no edge scores 0.
    edge_col, node_col, node_sep, weight_col, time_col, dayfirst
        For a table, as for `read_incidence`. A Dask DataFrame takes `edge_col`, `node_col` and
        `weight_col`. With over ten million rows it stays on the workers, where `core_score`,
        `hypernsm` and `core_periphery_profile` take it.
    cell_weight : True or str, optional
        Give each membership a weight. True takes the input's own: HyperNetX's cell weights, a
        matrix's values, a COBRA model's coefficients, or a table's column ``weight``. A name takes
        that cell property or column. Repeated rows add up, and 0 is no membership.
    role_col : str or int, optional
        A table's column of roles, for `core_by_role`.

    Returns
    -------
    Incidence
        With the nodes in label order, unless `H` is an `Incidence` or a matrix. It keeps the
        names of the nodes, the times of the edges and the roles of their members.

    Raises
    ------
    InputError
        For a missing label, a directed graph, a property that no edge has, or a weight that is
        negative, NaN, infinite or no number.

    Examples
    --------
    >>> incidence = cp.to_incidence({"a": [1, 2, 3], "b": [1, 4]}, weight={"a": 2, "b": 5})
    >>> incidence.nodes.tolist(), incidence.weights.tolist()
    ([1, 2, 3, 4], [2.0, 5.0])
    """
    options = TableOptions(
        edge_col=edge_col,
        node_col=node_col,
        node_sep=node_sep,
        weight_col=weight_col,
        time_col=time_col,
        dayfirst=dayfirst,
        cell_weight=cell_weight,
        role_col=role_col,
    )
    if weight_col is not None and (not isinstance(weight, str) or weight != "weight"):
        raise InputError("pass only one of weight and weight_col")
    H = list(H) if isinstance(H, Iterator) else H
    if is_dask(H) and (options.asks_for_table or cell_weight):
        from .partitioned import shaped

        return shaped(H, weight, options, min_size, max_size)
    incidence = incidence_of(H, weight, min_size, max_size, options)
    if is_hypernetx(H) and not cell_weight:
        # Roles go by the edges as they were, some of which may have been dropped for their size.
        whole = incidence if min_size is max_size is None else incidence_of(H, None)
        roles = details_of(cells.from_cells(H, whole, None, None)).roles
        incidence = with_details(incidence, roles=roles)
    if times := properties.possible_times(H, incidence.edges, options):
        return with_details(incidence, properties=times)
    return incidence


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


def to_hypernetx(H: HypergraphLike, *, weight: Weight = "weight") -> hnx.Hypergraph:
    """Build a new ``hnx.Hypergraph`` with the memberships and edge weights of `H`.

    HyperNetX holds neither isolated nodes nor empty edges; a warning counts those left out.
    Names, times, and the attributes of any other library's object become properties. HyperNetX
    cannot look those up by a label that is a tuple, as a graph's edges are; ``to_dataframe`` still
    shows them.

    Parameters
    ----------
    H, weight
        As for `to_incidence`.

    Returns
    -------
    hnx.Hypergraph

    Examples
    --------
    >>> H = cp.to_hypernetx(nx.path_graph(3))
    >>> H.shape
    (3, 2)
    """
    if is_hypernetx(H):
        with held_warnings():  # about weights that the copy keeps
            incidence = incidence_of(H, weight)
        return hnx_out.copy_with(H, weights=pd.Series(incidence.weights, incidence.edges))
    incidence = (
        incidence_of(H, weight) if properties.has_properties(H) else to_incidence(H, weight=weight)
    )
    hnx_out.warn_of_losses(incidence)
    of_nodes, of_edges = graphs.attributes_of(H) if is_networkx(H) or is_xgi(H) else (None, None)
    return hnx_out.build(incidence, of_nodes=of_nodes, of_edges=of_edges)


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

"""From any kind of hypergraph to an Incidence, by the adapter for its kind."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, MappingView, Sequence, Set
from numbers import Number
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from .._support.labels import a_type, look_up
from ..edgesets import sized_edges
from ..errors import InputError
from ..incidence import (
    Incidence,
    cell_weights,
    edge_weights,
    from_weighted_matrix,
    stores_of,
    with_weights,
)
from ..stores import DIRECTION
from ..tables.column_options import TableOptions
from ..tables.columns import graph_ends, names_table
from ..tables.other_columns import Keep
from . import dataframes, documents, graphs, hnx_in, plain
from .kinds import (
    Weight,
    is_dask,
    is_directed,
    is_hypernetx,
    is_instance,
    is_networkx,
    is_networkx_view,
    is_xgi,
)

_NO_OPTIONS = TableOptions()
_PARTS_OF_NETWORKS = ("nodes", "get_nodes", "vertices", "simplices", "cells", "get_edges")
_EDGES_OF = {
    (
        "hypergraphx",
        "Hypergraph",
    ): "H.get_edges(), and any weights as a mapping of position to weight",
    ("hypergraphx", "DirectedHypergraph"): "[tail + head for tail, head in H.get_edges()]",
    ("hypergraphx", "TemporalHypergraph"): "[edge for time, edge in H.get_edges()]",
    ("toponetx", "SimplicialComplex"): "H.get_all_maximal_simplices()",
    ("toponetx", "CellComplex"): "list(map(list, H.cells))",
    ("toponetx", "CombinatorialComplex"): "[cell for cell in H.cells if len(cell) > 1]",
    ("toponetx", "ColoredHyperGraph"): "[cell for cell, key in H.cells]",
}
_AS_LINKS = "If each pair is an edge of two nodes, pass [list(pair) for pair in H]"


def incidence_of(
    H: Any,
    weight: Weight,
    min_size: int | None = None,
    max_size: int | None = None,
    options: TableOptions = _NO_OPTIONS,
    keep: Keep = Keep.NONE,
    directed: bool = False,
) -> Incidence:
    """As `to_incidence`. An analysis seldom needs other attributes, so by default none is kept.

    Only with `directed` may H be a directed object. Its direction then becomes an attribute.
    """
    if not isinstance(weight, str | Mapping | pd.Series | None):
        raise InputError(
            "weight must be the name of an edge property, a mapping of edge to weight or None, "
            f"not {a_type(weight)}"
        )
    if is_directed(H) and not directed:
        undirected = "H.to_undirected()" if is_networkx(H) else "xgi.Hypergraph(H)"
        raise InputError(
            f"H is directed: core_by_role(H) finds a core of tails and one of heads. To ignore "
            f"direction, pass {undirected}"
        )
    name = weight if isinstance(weight, str) else None
    incidence = sized_edges(
        _convert(dataframes.reusable(H), name, options, keep), min_size, max_size
    )
    if isinstance(weight, str | None):
        return incidence
    values = by_edge(H, weight, incidence.edges, "weight")
    return with_weights(incidence, edge_weights(values, incidence.edges))


def incidence_with_properties(H: Any, weight: Weight, names: tuple[str, ...]) -> Incidence:
    """With the properties or columns of these names, if H has them."""
    keep = Keep.LIKELY if names else Keep.NONE
    return incidence_of(H, weight, options=TableOptions(other_cols=names), keep=keep)


def incidence_with_roles(
    H: Any, weight: Weight, role: str, names: tuple[str, ...] = ()
) -> Incidence:
    """As `incidence_with_properties`, and with the roles under this name."""
    H, options = dataframes.reusable(H), TableOptions(other_cols=names)
    if dataframes.is_table(H):
        rows = dataframes.rows_of(H)
        # The ends of links are their direction, even if another column has that name.
        is_of_links = role == DIRECTION and bool(graph_ends(rows.names))
        is_of_links &= not names_table(rows.names, options)
        if role.casefold() in map(str.casefold, rows.names) and not is_of_links:
            options = TableOptions(role_col=role, other_cols=names)
        if not isinstance(H, pd.DataFrame):  # whose index may yet label a matrix
            H = rows
    return incidence_of(H, weight, options=options, keep=Keep.LIKELY, directed=True)


def by_edge(H: Any, mapping: Any, edges: pd.Index, name: str) -> np.ndarray:
    """A user's value for each edge of H."""
    if is_networkx(H) and not H.is_directed():
        return graphs.by_link(mapping, edges, name)
    return look_up(mapping, edges, name, "edge")


def _convert(H: Any, weight: str | None, options: TableOptions, keep: Keep) -> Incidence:
    cell_weight = options.cell_weight
    names_columns = options.asks_for_table or (isinstance(cell_weight, str) and isinstance(H, list))
    if dataframes.is_table(H, names_columns):
        return dataframes.convert(H, weight, options, keep)
    if options.asks_for_table:
        raise InputError(f"columns can be named only in a table, and this is {a_type(H)}")
    if is_hypernetx(H):
        return hnx_in.convert(H, weight, cell_weight, keep)
    if cell_weight and not _has_cell_weights(H, cell_weight):
        raise InputError(
            f"cell_weight is {cell_weight!r}, but {a_type(H)} has no such weights. They come from "
            "HyperNetX's cells, a sparse matrix, a table or a file"
        )
    if is_networkx(H):
        return graphs.from_networkx(H, weight, keep)
    if is_xgi(H):
        return graphs.from_xgi(H, weight, keep)
    if is_dask(H):
        raise InputError(
            "only core_score, hypernsm, core_periphery_profile and core_coverage take a Dask "
            "DataFrame; if it fits in memory, pass H.compute()"
        )
    if isinstance(H, Incidence):
        return _weighted_by(H, weight)
    if not is_networkx_view(H) and (document := documents.document_in(H, cell_weight)):
        return _weighted_by(document.incidence, weight)
    if weight not in (None, "weight"):
        raise InputError(f"unknown weight property {weight!r}: {a_type(H)} has no properties")
    if sparse.issparse(H):
        if not cell_weight:
            dataframes.refuse_adjacency(H)
        return from_weighted_matrix(H) if cell_weight else Incidence(H)
    if is_networkx_view(H):
        return graphs.from_view(H, weight)
    return _from_collection(H, weight, keep)


def _has_cell_weights(H: Any, cell_weight: bool | str) -> bool:
    if isinstance(H, Incidence):
        is_ours = cell_weight is True or cell_weight == stores_of(H).cell_weight_name
        return is_ours and cell_weights(H) is not None
    return documents.is_cobra_document(H) or (cell_weight is True and sparse.issparse(H))


def _weighted_by(incidence: Incidence, weight: str | None) -> Incidence:
    stores, edges = stores_of(incidence), incidence.edges
    if weight is None:
        return with_weights(incidence, edge_weights(None, edges))
    if weight in ("weight", stores.weight_name):
        return incidence
    if weight not in stores.edges:
        has = list(stores.edges) or "no properties"
        raise InputError(f"unknown weight property {weight!r}: the edges have {has}")
    values = [1 if value is None else value for value in stores.edges[weight].objects()]
    return with_weights(incidence, edge_weights(values, edges), weight)


def _from_collection(H: Any, weight: str | None, keep: Keep) -> Incidence:
    if isinstance(H, Mapping | pd.Series):
        members = [members for _, members in H.items()]
        refuse_edges_as_keys(H)
        plain.refuse_matrix_rows(members)
        return plain.from_edges(H.keys(), members)
    # An array could be a matrix or a list of edges, so it is refused.
    if isinstance(H, Iterable) and not isinstance(H, str | bytes) and not hasattr(H, "ndim"):
        members = plain.in_label_order(H) if isinstance(H, set | frozenset) else list(H)
        refuse_other_networks(H, members)
        refuse_pairs_with_edges(members)
        refuse_weighted_links(members)
        if dataframes.is_table(members):  # as a csv.DictReader gives
            return dataframes.convert(members, weight, _NO_OPTIONS, keep)
        plain.refuse_matrix_rows(members)
        return plain.from_edges(range(len(members)), members)
    hint = ""
    if isinstance(H, str) or hasattr(H, "__fspath__"):
        hint = "; to read a file, use read_incidence"
    elif is_instance(H, "igraph", "Graph"):
        hint = "; pass H.to_networkx(), or H.get_edgelist() for its links alone"
    elif hasattr(H, "ndim"):
        hint = (
            "; pass scipy.sparse.csr_array(H) if it is a matrix of nodes by edges, "
            "networkx.from_numpy_array(H) if it is a graph's adjacency matrix, or H.tolist() if it "
            "lists edges"
        )
    raise InputError(f"cannot take {a_type(H)} as a hypergraph{hint}")


def refuse_other_networks(H: Any, items: list[Any]) -> None:
    """Another library's object may iterate over its nodes, or over all of its faces."""
    if isinstance(H, Sequence | Set | MappingView | Iterator) or not items:
        return
    has_parts = any(hasattr(H, name) for name in _PARTS_OF_NETWORKS)
    are_nodes = len(items) > 1 and all(_is_lone_node(item) for item in items)
    if not (are_nodes or (has_parts and not _are_its_edges(H, items))):
        return
    kinds = ((kind.__module__.partition(".")[0], kind.__name__) for kind in type(H).__mro__)
    call = next(
        filter(None, map(_EDGES_OF.get, kinds)), "a list of its edges, each a list of nodes"
    )
    raise InputError(
        f"cannot take {a_type(H)} as a hypergraph: it gives items such as {repr(items[0])[:60]}, "
        f"which need not be its edges. Pass {call}. If those items are its edges, pass list(H)"
    )


def _is_lone_node(item: Any) -> bool:
    return isinstance(item, Collection) and not isinstance(item, str) and len(item) == 1


def _are_its_edges(H: Any, items: list[Any]) -> bool:
    edges = getattr(H, "edges", None)
    edges = list(edges.values()) if isinstance(edges, Mapping) else edges
    return isinstance(edges, Sequence | Set) and list(edges) == items


def refuse_pairs_with_edges(items: list[Any]) -> None:
    """Pairs of an edge and a value would be read as edges of two nodes, one of them a tuple."""
    if not items or not any(map(_is_edge, items[0] if _is_pair(items[0]) else ())):
        return
    if not all(map(_is_pair, items)):
        return
    firsts, seconds = zip(*items, strict=True)
    example = f"each pair, such as {repr(items[0])[:60]},"
    if all(map(_is_edge, firsts + seconds)):
        if len(set(map(len, firsts + seconds))) > 1:
            raise InputError(
                f"{example} could be two nodes. If it is the tail and the head of an edge, pass "
                f"[[*tail, *head] for tail, head in H]. {_AS_LINKS}"
            )
        return
    if all(map(_is_edge, firsts)) and not any(map(_is_edge, seconds)):
        how = (
            "If it is an edge and a value, pass [edge for edge, _ in H]. If that value is a "
            "weight, call to_incidence([edge for edge, _ in H], "
            "weight=dict(enumerate(w for _, w in H)))"
        )
    elif all(map(_is_edge, seconds)) and not any(map(_is_edge, firsts)):
        call = "[edge for _, edge in H]" if _has_repeats(firsts) else "dict(H)"
        how = f"If it is a label and an edge, pass {call}"
    else:
        return
    raise InputError(f"{example} seems to hold an edge. {how}. {_AS_LINKS}")


def refuse_weighted_links(items: list[Any]) -> None:
    """NetworkX's (u, v, weight) would be read as an edge of three nodes, one of them a number."""
    if not items or not all(isinstance(item, tuple | list) and len(item) == 3 for item in items):
        return
    firsts, seconds, thirds = (set(map(type, column)) for column in zip(*items, strict=True))
    if all(issubclass(kind, Number | dict) for kind in thirds) and thirds - firsts - seconds:
        raise InputError(
            f"each triple, such as {repr(items[0])[:60]}, seems to be a link and its weight. If it "
            "is, pass pandas.DataFrame(H, columns=['source', 'target', 'weight']), or a NetworkX "
            "graph. If it is three nodes, pass list(map(set, H))"
        )


def _is_pair(item: Any) -> bool:
    return isinstance(item, tuple) and len(item) == 2


def _is_edge(value: Any) -> bool:
    return isinstance(value, tuple | frozenset | list | set)


def _has_repeats(labels: Sequence[Any]) -> bool:
    try:
        return len(set(labels)) < len(labels)
    except TypeError:  # they are lists
        return False


def refuse_edges_as_keys(H: Any) -> None:
    """Such as a ``Counter`` of edges."""
    if len(H) and all(_is_edge(key) and isinstance(value, Number) for key, value in H.items()):
        raise InputError(
            "H maps edges to numbers, and not labels to edges. If those are their weights, call "
            "to_incidence({edge: edge for edge in H.keys()}, weight=H)"
        )

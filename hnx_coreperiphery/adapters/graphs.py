"""NetworkX graphs and XGI hypergraphs, which both keep a dict of attributes for each edge."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from typing import TYPE_CHECKING, Any

from ..errors import InputError
from ..incidence import Incidence
from .plain import from_edges

if TYPE_CHECKING:
    import networkx as nx


def from_networkx(G: nx.Graph, weight: str | None) -> Incidence:
    """Edges are labelled (u, v), or (u, v, key) in a multigraph. A self-loop has one node."""
    if G.is_directed():
        raise InputError("the graph is directed: pass G.to_undirected() to ignore direction")
    edges = dict(G.edges.items())
    weights = _weights(list(edges.values()), weight)
    return from_edges(edges, [edge[:2] for edge in edges], weights, G.nodes)


def from_xgi(H: Any, weight: str | None) -> Incidence:
    if not hasattr(H, "edges") or not hasattr(H, "nodes"):
        raise InputError(f"cannot take XGI's {type(H).__name__} as a hypergraph")
    if hasattr(H.edges, "dimembers"):
        raise InputError("the hypergraph is directed: pass xgi.Hypergraph(H) to ignore direction")
    members = H.edges.members(dtype=dict)
    weights = _weights([H.edges[edge] for edge in members], weight)
    return from_edges(members, list(members.values()), weights, H.nodes)


def in_both_directions(weight: Any) -> dict[Hashable, float]:
    """Let (v, u) stand for the undirected edge (u, v)."""
    given = dict(weight.items())
    turned = {(e[1], e[0], *e[2:]): w for e, w in given.items() if type(e) is tuple and len(e) > 1}
    return {**turned, **given}


def _weights(attributes: list[Mapping[str, Any]], weight: str | None) -> list[Any] | None:
    if weight is None:
        return None
    if weight != "weight" and attributes and not any(weight in own for own in attributes):
        raise InputError(f"unknown weight property {weight!r}: no edge has it")
    return [own.get(weight, 1) for own in attributes]

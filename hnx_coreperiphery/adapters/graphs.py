"""NetworkX graphs and XGI hypergraphs, which both keep a dict of attributes for each edge."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from .._support.labels import a_type, as_labels, as_mapping, look_up, positions_of
from ..cell_weights import with_those_in_cells
from ..errors import InputError, warn
from ..incidence import (
    Incidence,
    edge_weights,
    with_edge_attributes,
    with_memberships,
    with_node_names,
    with_stores,
)
from ..stores import DIRECTION, NAME, Memberships, attributes_of_dicts, direction
from ..tables.other_columns import Keep
from .kinds import Weight, is_directed, is_networkx
from .plain import from_edges

if TYPE_CHECKING:
    import networkx as nx

Attributes = Mapping[Hashable, Mapping[str, Any]]
_BOTH_MARKS = ({0, 1}, {"0", "1"})


def from_bipartite(
    G: nx.Graph, nodes: Iterable[Hashable] | None = None, *, weight: Weight = "weight"
) -> Incidence:
    """Read a bipartite graph as a hypergraph.

    One side of the graph becomes the nodes, and the other the edges. For example, in a graph that
    links people to events, each event becomes an edge that holds the people who attended.

    Parameters
    ----------
    G : nx.Graph
        Any NetworkX graph in which every link joins the two sides. Direction is ignored.
    nodes : iterable, optional
        The vertices that become nodes. By default they are those with ``bipartite=0``. HyperNetX
        gives that mark to its edges, so for ``H.bipartite()`` pass ``nodes=H.nodes``. A warning
        says so if the graph could be HyperNetX's.
    weight : str, mapping or None, default "weight"
        An attribute of the vertices that become edges, or a mapping of those to weights. The
        weights of the links themselves are not used.

    Returns
    -------
    Incidence
        The hypergraph, ready for any function of this library.

    See Also
    --------
    to_incidence : Takes each link of a graph as an edge of two nodes.

    Examples
    --------
    >>> cp.from_bipartite(nx.davis_southern_women_graph())
    <Incidence: 18 nodes, 14 edges, 89 incidences>
    """
    if not is_networkx(G):
        raise InputError(f"G must be a NetworkX graph, not {a_type(G)}")
    side = _marked_side(G) if nodes is None else _given_side(G, nodes)
    members: dict[Hashable, list[Hashable]] = {v: [] for v in G if v not in side}
    for u, v in G.edges():
        if (u in side) == (v in side):
            raise InputError(f"the graph is not bipartite: {u!r} and {v!r} are on the same side")
        node, edge = (u, v) if u in side else (v, u)
        members[edge].append(node)
    if weight is None or isinstance(weight, str):
        weights: Any = _weights([G.nodes[edge] for edge in members], weight)
        if weight == "weight" and not _all_equal(of_links := _link_weights(G)):
            edges = as_labels(members)
            edge_of = positions_of(as_labels(v if u in side else u for u, v in G.edges()), edges)
            remedy = "pass a table of the links to to_incidence, with cell_weight=True"
            weights = with_those_in_cells(edge_weights(weights, edges), of_links, edge_of, remedy)
    else:
        weights = look_up(weight, pd.Series(list(members), dtype=object), "weight", "edge")
    incidence = from_edges(members, list(members.values()), weights, (v for v in G if v in side))
    incidence = with_edge_attributes(
        incidence, attributes_of_dicts([G.nodes[edge] for edge in members])
    )
    return with_node_properties(incidence, {node: G.nodes[node] for node in side})


def from_networkx(G: nx.Graph, weight: str | None, keep: Keep) -> Incidence:
    """Edges are labelled (u, v), or (u, v, key) in a multigraph. A self-loop has one node."""
    marks = dict(G.nodes(data="bipartite"))  # a projection keeps them, but only of one side
    if G.number_of_edges() and all({marks[u], marks[v]} in _BOTH_MARKS for u, v in G.edges()):
        warn(
            "the graph's nodes have the attribute 'bipartite', but each link is read as an edge "
            f"of two nodes. If one side holds the edges, call {_with_side(G, 0)}, or with 1 for 0 "
            "if the nodes are the other side, as in a graph from HyperNetX"
        )
    edges = dict(G.edges.items())
    weights = _weights(list(edges.values()), weight)
    incidence = from_edges(edges, [edge[:2] for edge in edges], weights, G.nodes)
    if G.is_directed():
        incidence = with_direction(incidence, [([edge[0]], [edge[1]]) for edge in edges])
    return _with_attributes(incidence, G.nodes, list(edges.values()), weight, keep)


def from_view(view: Any, weight: str | None) -> Incidence:
    """Any view of a graph's edges lists their ends. Its data may be their weights."""
    if not any("Edge" in cls.__name__ for cls in type(view).__mro__):
        raise InputError(f"cannot take NetworkX's {type(view).__name__}: pass G or G.edges")
    links = list(view)
    wanted = getattr(view, "_data", False)  # True for all attributes, or else the name of one
    weights = None
    if wanted is True:
        weights = [link[-1].get("weight", 1) for link in links]
    elif wanted == "weight":
        weights = [1 if link[-1] is None else link[-1] for link in links]
    return from_edges(range(len(links)), [link[:2] for link in links], weights if weight else None)


def from_xgi(H: Any, weight: str | None, keep: Keep) -> Incidence:
    if not hasattr(H, "edges") or not hasattr(H, "nodes"):
        raise InputError(f"cannot take XGI's {type(H).__name__} as a hypergraph")
    members = H.edges.members(dtype=dict)
    of_nodes, of_edges = attributes_of(H)
    weights = _weights([of_edges[edge] for edge in members], weight)
    incidence = from_edges(members, list(members.values()), weights, H.nodes)
    if is_directed(H):
        incidence = with_direction(incidence, H.edges.dimembers())
    return _with_attributes(incidence, of_nodes, [of_edges[edge] for edge in members], weight, keep)


def _with_attributes(
    incidence: Incidence,
    of_nodes: Attributes,
    of_edges: list[Mapping[str, Any]],
    weight: str | None,
    keep: Keep,
) -> Incidence:
    incidence = with_stores(incidence, weight_name=weight or "weight")
    if keep is Keep.NONE:
        return with_node_names(incidence, names_in(of_nodes))
    incidence = with_edge_attributes(incidence, attributes_of_dicts(of_edges))
    return with_node_properties(incidence, of_nodes)


def with_node_properties(incidence: Incidence, of_nodes: Attributes) -> Incidence:
    """Store the nodes' names, and their other properties, which may say what group each is in."""
    if any(of_nodes.values()):
        stored = attributes_of_dicts(
            [of_nodes.get(node) or {} for node in incidence.nodes.tolist()]
        )
        stored.pop(NAME, None)  # only text is a name
        incidence = with_stores(incidence, nodes=stored)
    return with_node_names(incidence, names_in(of_nodes))


def with_direction(incidence: Incidence, ends: Iterable[Sequence[Any]]) -> Incidence:
    """`ends` has two collections of nodes for each edge: its tail and its head."""
    sides = [side for tail, head in ends for side in (tail, head)]
    side_of = np.repeat(np.arange(len(sides)), list(map(len, sides)))
    node_of = positions_of(as_labels(node for side in sides for node in side), incidence.nodes)
    rows = Memberships(side_of // 2, node_of, None, {DIRECTION: direction(side_of % 2)})
    return with_memberships(incidence, rows)


def name_of(H: Any) -> str | None:
    """The name of a whole graph or hypergraph."""
    about = H.graph if is_networkx(H) else getattr(H, "_net_attr", {})
    name = about.get("name")
    return name if isinstance(name, str) and name else None


def attributes_of(H: Any) -> tuple[Attributes, Attributes]:
    """Those of the nodes, and those of the edges."""
    return {v: H.nodes[v] for v in H.nodes}, {e: H.edges[e] for e in H.edges}


def names_in(of_nodes: Attributes) -> dict[Hashable, str] | None:
    named = ((node, attributes.get("name")) for node, attributes in of_nodes.items() if attributes)
    return {node: name for node, name in named if isinstance(name, str) and name} or None


def by_link(mapping: Any, edges: pd.Index, name: str) -> np.ndarray:
    """As `look_up`, where (v, u) stands for the undirected edge (u, v)."""
    mapping, keys = as_mapping(mapping, name, "edge"), []
    for edge in edges:
        turned = (edge[1], edge[0], *edge[2:])
        if turned != edge and edge in mapping and turned in mapping:
            both = [mapping[edge], mapping[turned]]
            if not _all_equal(both):
                raise InputError(f"{name} has two values for edge {edge}: {both[0]} and {both[1]}")
        keys.append(turned if turned in mapping else edge)
    return look_up(mapping, pd.Series(keys, dtype=object), name, "edge")


def _marked_side(G: nx.Graph) -> set[Hashable]:
    marks = dict(G.nodes(data="bipartite"))
    for vertex, mark in marks.items():
        if mark not in (0, 1, "0", "1"):
            raise InputError(
                f"vertex {vertex!r} has bipartite={mark!r}, not 0 or 1: pass nodes= to name a side"
            )
    warn_if_from_hypernetx(G, f"call {_with_side(G, 1)}. Either side as nodes= settles it")
    return {vertex for vertex, mark in marks.items() if mark in (0, "0")}


def _with_side(G: nx.Graph, mark: int) -> str:
    is_text = any(isinstance(given, str) for _, given in G.nodes(data="bipartite"))
    test = f"mark == {str(mark) if is_text else mark!r}"
    return f"from_bipartite(G, nodes=[v for v, mark in G.nodes(data='bipartite') if {test}])"


def warn_if_from_hypernetx(G: nx.Graph, remedy: str) -> None:
    """HyperNetX marks its edges 0, where NetworkX's examples mark the people 0.

    Its graph has no name, and lists one side and then the other. The edges come first, unless the
    vertices have been given their properties, a weight among them.
    """
    marks = [str(mark) for _, mark in G.nodes(data="bipartite")]
    is_named = any(G.graph.get(key) for key in ("name", "top", "bottom"))
    if is_named or set(marks) != {"0", "1"}:
        return
    keys = [set(attributes) - {"label"} for attributes in G.nodes.values()]  # files add labels
    is_plain = all(own == {"bipartite"} for own in keys) and marks == sorted(marks)
    has_data = all("weight" in own for own in keys) and marks == sorted(marks, reverse=True)
    if is_plain or has_data:
        node, edge = (list(G)[marks.index(mark)] for mark in "01")
        warn(
            f"the vertices with bipartite=0, such as {node!r}, become the nodes, and those such as "
            f"{edge!r} the edges. HyperNetX marks them the other way round. For that side, {remedy}"
        )


def _given_side(G: nx.Graph, nodes: Iterable[Hashable]) -> set[Hashable]:
    if isinstance(nodes, str) or not isinstance(nodes, Iterable):
        raise InputError(f"nodes must be a collection of vertices, not {nodes!r}")
    side = list(nodes)
    for node in side:
        if node not in G:
            raise InputError(f"{node!r} in nodes is no vertex of the graph")
    return set(side)


def _link_weights(G: nx.Graph) -> list[Any]:
    return [weight for *_, weight in G.edges(data="weight", default=1)]


def _all_equal(values: list[Any]) -> bool:
    return all(np.array_equal(value, values[0]) for value in values if value is not values[0])


def _weights(attributes: list[Mapping[str, Any]], weight: str | None) -> list[Any] | None:
    if weight is None:
        return None
    if weight != "weight" and attributes and not any(weight in of_edge for of_edge in attributes):
        raise InputError(f"unknown weight property {weight!r}: no edge has it")
    return [of_edge.get(weight, 1) for of_edge in attributes]

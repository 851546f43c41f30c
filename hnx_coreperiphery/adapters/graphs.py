"""NetworkX graphs and XGI hypergraphs, which both keep a dict of attributes for each edge."""

from __future__ import annotations

from collections.abc import Container, Hashable, Iterable, Iterator, Mapping, Sequence
from itertools import chain, compress
from operator import itemgetter
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from .._support.docstrings import documented
from .._support.labels import a_type, as_labels, as_mapping, factorize, look_up, positions_of
from ..cell_weights import with_those_in_cells
from ..errors import InputError
from ..incidence import (
    Incidence,
    edge_sizes,
    edge_weights,
    from_runs,
    names_in,
    with_edge_attributes,
    with_memberships,
    with_node_names,
    with_node_properties,
    with_stores,
    with_weights,
)
from ..stores import DIRECTION, Memberships, attributes_of_dicts, direction
from ..tables.other_columns import Keep
from .kinds import Weight, is_directed, is_networkx
from .plain import from_edges

if TYPE_CHECKING:
    import networkx as nx

Attributes = Mapping[Hashable, Mapping[str, Any]]
_NOT_KEPT = ("bipartite",)  # it is the same for all the nodes, and for all the edges
_BOTH_MARKS = ({0, 1}, {"0", "1"})


@documented
def from_bipartite(
    G: nx.Graph, nodes: Iterable[Hashable] | int | None = None, *, weight: Weight = "weight"
) -> Incidence:
    """Read a bipartite graph as a hypergraph.

    One side of the graph becomes the nodes, and the other the edges. For example, in a graph that
    links people to events, each event becomes an edge that holds the people who attended.

    Parameters
    ----------
    G : nx.Graph
        Any NetworkX graph in which every link joins the two sides. Direction is ignored.
    nodes : iterable, 0 or 1
        The vertices that become nodes, or their value of the attribute ``bipartite``. NetworkX's
        examples mark the people 0, and ``H.bipartite()`` marks HyperNetX's nodes 1. Without this
        argument, the error shows a vertex of each side.
    weight : str, mapping or None, default "weight"
        An attribute of the vertices that become edges, or a mapping of those to weights. Weights
        of the links are used only if they agree within each edge.

    Returns
    -------
    Incidence
        The hypergraph, ready for any function of this library.

    See Also
    --------
    to_incidence : Takes each link of a graph as an edge of two nodes.

    Examples
    --------
    >>> import networkx as nx
    >>> cp.from_bipartite(nx.davis_southern_women_graph(), nodes=0)
    <Incidence: 18 nodes, 14 edges, 89 incidences>
    """
    if not is_networkx(G):
        raise InputError(f"G must be a NetworkX graph, not {a_type(G)}")
    vertices, neighbours, of_vertices = _vertices(
        G.to_undirected(as_view=True) if G.is_directed() else G
    )
    is_node = _given(G, nodes) if isinstance(nodes, Iterable) else _marked(G, of_vertices, nodes)
    members, of_edges = neighbours[~is_node].tolist(), of_vertices[~is_node].tolist()
    edges = as_labels(vertices[~is_node])
    if weight is None or isinstance(weight, str):
        weights: Any = _weights(of_edges, weight)
    else:
        weights = look_up(weight, edges, "weight", "edge")
    incidence = from_edges(edges, members, weights, vertices[is_node])

    # A link within a side gives an edge a member that is no node, or leaves a node a link too many.
    of_nodes = dict(zip(vertices[is_node], of_vertices[is_node], strict=True))
    n_links = sum(map(len, neighbours[is_node]))
    if len(incidence.nodes) > len(of_nodes) or n_links != edge_sizes(incidence).sum():
        u, v = next((u, v) for u, v in G.edges() if (u in of_nodes) == (v in of_nodes))
        raise InputError(f"the graph is not bipartite: {u!r} and {v!r} are on the same side")
    if isinstance(weight, str) and weight == "weight" and any(_values_in(members)):
        incidence = _with_link_weights(incidence, G, of_nodes)
    incidence = with_edge_attributes(incidence, attributes_of_dicts(of_edges, without=_NOT_KEPT))
    return with_node_properties(incidence, of_nodes, without=_NOT_KEPT)


def _vertices(G: nx.Graph) -> tuple[np.ndarray, ...]:
    """The vertices, and the neighbours and the attributes of each."""
    columns = G, map(itemgetter(1), G.adjacency()), map(itemgetter(1), G.nodes(data=True))
    return tuple(np.fromiter(column, object, len(G)) for column in columns)


def _with_link_weights(incidence: Incidence, G: nx.Graph, side: Container[Hashable]) -> Incidence:
    links = list(G.edges(data="weight", default=1))
    if _all_equal(of_links := [weight for *_, weight in links]):
        return incidence
    edge_of = positions_of(as_labels(v if u in side else u for u, v, _ in links), incidence.edges)
    remedy = "pass a table of the links to to_incidence, with cell_weight=True"
    weights = with_those_in_cells(incidence.weights, of_links, edge_of, remedy)
    return with_weights(incidence, weights)


def from_networkx(G: nx.Graph, weight: str | None, keep: Keep) -> Incidence:
    """Edges are labelled (u, v), or (u, v, key) in a multigraph. A self-loop has one node."""
    of_nodes = dict(G.nodes(data=True))
    marks = ({of_nodes[u].get("bipartite"), of_nodes[v].get("bipartite")} for u, v in G.edges())
    # A projection keeps the marks, but only those of one side.
    if next(marks, None) in _BOTH_MARKS and all(both in _BOTH_MARKS for both in marks):
        raise _which_side(G, "If each link is an edge of two nodes, pass G.edges(data=True)")
    nodes, ends, labels, of_edges = _links(G)
    weights = edge_weights(_weights(of_edges, weight), labels)
    incidence = from_runs(nodes, labels, weights, np.full(len(labels), 2), ends.ravel())
    if G.is_directed():
        node_of = positions_of(nodes, incidence.nodes)[ends.ravel()]
        incidence = _with_sides(incidence, np.arange(ends.size), node_of)
    return _with_attributes(incidence, of_nodes, of_edges, weight, keep)


def _links(G: nx.Graph) -> tuple[pd.Index, np.ndarray, pd.Index, list[Any]]:
    """The nodes, and each link's two positions, label and attributes, in the order of ``G.edges``.

    One sweep of the adjacency takes a fraction of the time of that view.
    """
    neighbours = dict(G.adjacency())
    codes, nodes = factorize(list(chain.from_iterable([neighbours, *neighbours.values()])))
    own, heads = np.split(codes, [len(neighbours)])
    if own.min(initial=0) < 0:
        raise InputError(f"a node has a missing label: {list(neighbours)[own.argmin()]!r}")
    ends = np.column_stack([own.repeat(list(map(len, neighbours.values()))), heads])
    is_first = G.is_directed() | (ends[:, 0] <= ends[:, 1])  # a link is listed at both its ends
    ends = ends[is_first]
    of_links = list(compress(_values_in(neighbours.values()), is_first.tolist()))
    keys = []
    if G.is_multigraph():
        ends = ends.repeat(list(map(len, of_links)), axis=0)
        keys, of_links = [chain.from_iterable(of_links)], list(_values_in(of_links))
    labels = zip(*nodes.to_numpy(object)[ends.T].tolist(), *keys, strict=True)
    return nodes, ends, as_labels(labels), of_links


def _values_in(mappings: Iterable[Mapping[Any, Any]]) -> Iterator[Any]:
    return chain.from_iterable(mapping.values() for mapping in mappings)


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
    # XGI's view would copy each edge.
    is_at_hand = hasattr(H, "_edge") and not is_directed(H)
    members = H._edge if is_at_hand else H.edges.members(dtype=dict)
    of_nodes, by_edge = attributes_of(H)
    of_edges = list(map(by_edge.__getitem__, members))
    incidence = from_edges(members, list(members.values()), _weights(of_edges, weight), H.nodes)
    if is_directed(H):
        incidence = with_direction(incidence, H.edges.dimembers())
    return _with_attributes(incidence, of_nodes, of_edges, weight, keep)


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


def with_direction(incidence: Incidence, ends: Iterable[Sequence[Any]]) -> Incidence:
    """`ends` has two collections of nodes for each edge: its tail and its head."""
    sides = [side for tail, head in ends for side in (tail, head)]
    side_of = np.repeat(np.arange(len(sides)), list(map(len, sides)))
    node_of = positions_of(as_labels(node for side in sides for node in side), incidence.nodes)
    return _with_sides(incidence, side_of, node_of)


def _with_sides(incidence: Incidence, side_of: np.ndarray, node_of: np.ndarray) -> Incidence:
    """Both are by membership. Side 2e is the tail of edge e, and side 2e + 1 is its head."""
    rows = Memberships(side_of // 2, node_of, None, {DIRECTION: direction(side_of % 2)})
    return with_memberships(incidence, rows)


def name_of(H: Any) -> str | None:
    """The name of a whole graph or hypergraph."""
    about = H.graph if is_networkx(H) else getattr(H, "_net_attr", {})
    name = about.get("name")
    return name if isinstance(name, str) and name else None


def attributes_of(H: Any) -> tuple[Attributes, Attributes]:
    """Those of the nodes, and those of the edges."""
    if hasattr(H, "_node_attr") and hasattr(H, "_edge_attr"):  # XGI's views take far longer
        return dict(H._node_attr), dict(H._edge_attr)
    return {v: H.nodes[v] for v in H.nodes}, {e: H.edges[e] for e in H.edges}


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


def _marked(G: nx.Graph, of_vertices: np.ndarray, wanted: Any) -> np.ndarray:
    """Whether each vertex has the wanted mark."""
    marks = np.fromiter([own.get("bipartite") for own in of_vertices], object, len(G))
    sides = marks == 0, marks == 1
    if not (sides[0] | sides[1]).all():  # a file may have made text of them
        sides = sides[0] | (marks == "0"), sides[1] | (marks == "1")
    if not (is_marked := sides[0] | sides[1]).all():
        at = is_marked.argmin()
        raise InputError(
            f"vertex {list(G)[at]!r} has bipartite={marks[at]!r}, not 0 or 1: pass nodes= with the "
            "vertices of one side"
        )
    if wanted not in (0, 1):
        raise _which_side(G, "nodes= may also list the vertices")
    return sides[int(wanted)]


def _which_side(G: nx.Graph, otherwise: str) -> InputError:
    """NetworkX's examples mark the people 0, and HyperNetX marks its edges so."""
    examples = {str(mark): vertex for vertex, mark in reversed(list(G.nodes(data="bipartite")))}
    calls = (
        f"from_bipartite(G, nodes={mark}) for those such as {examples.get(mark)!r}" for mark in "01"
    )
    return InputError(
        f"which side of this bipartite graph holds the nodes? Call {', or '.join(calls)}. "
        f"{otherwise}"
    )


def _given(G: nx.Graph, nodes: Iterable[Hashable]) -> np.ndarray:
    """Whether each vertex is among the nodes."""
    if isinstance(nodes, str):
        raise InputError(f"nodes must be a collection of vertices, not {nodes!r}")
    side = list(nodes)
    for node in side:
        if node not in G:
            raise InputError(f"{node!r} in nodes is no vertex of the graph")
    return np.fromiter(map(set(side).__contains__, G), np.bool_, len(G))


def _all_equal(values: list[Any]) -> bool:
    return all(np.array_equal(value, values[0]) for value in values if value is not values[0])


def _weights(attributes: list[Mapping[str, Any]], weight: str | None) -> list[Any] | None:
    if weight is None:
        return None
    if weight != "weight" and attributes and not any(weight in of_edge for of_edge in attributes):
        raise InputError(f"unknown weight property {weight!r}: no edge has it")
    return [of_edge.get(weight, 1) for of_edge in attributes]

"""A graph as a hypergraph. Each link is an edge, or else one side of it holds the edges."""

from collections.abc import Mapping, Sequence
from itertools import compress
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from .._support.labels import label_at, label_order, typed_labels
from .._support.printing import passing, python_or_command
from ..cell_weights import with_those_in_cells
from ..errors import InputError, warn
from ..incidence import edge_weights, from_pairs, with_edge_attributes, with_node_properties
from ..stores import DIRECTION, Attributes, attributes_of_dicts, direction, with_usual_meanings
from .column_options import TableOptions
from .reading import Reading, two_sides


class Links(NamedTuple):
    vertices: pd.Index
    sources: np.ndarray  # positions in `vertices`
    targets: np.ndarray
    weights: np.ndarray | None = None  # already checked
    directed: bool = False
    first_side: np.ndarray | None = None  # a flag for each vertex, if the file marks two sides
    of_vertices: Sequence[Mapping[str, Any]] = ()
    of_links: Attributes = {}


def from_links(links: Links, title: str, options: TableOptions) -> Reading:
    """Vertices that are text become integers, side by side, if all can."""
    first_side = links.first_side
    if options.two_mode is None and first_side is None:
        first_side = sources_apart(len(links.vertices), links.sources, links.targets)
    if options.two_mode or (options.two_mode is None and first_side is not None):
        first_side = _colouring(links) if first_side is None else first_side
        if not (options.two_mode or options.transpose):
            raise two_sides(links.vertices[first_side], links.vertices[~first_side])
        return _two_mode(links, first_side, title, options)
    return one_mode(links._replace(vertices=_typed(links.vertices)), title)


def one_mode(links: Links, title: str) -> Reading:
    count, attributes = len(links.sources), {}
    if links.directed:
        warn_of_direction(is_graph=True)
        attributes[DIRECTION] = direction(np.tile([False, True], count))
    incidence = from_pairs(
        links.vertices,
        pd.RangeIndex(1, count + 1),
        np.ones(count) if links.weights is None else links.weights,
        np.arange(count).repeat(2),
        np.column_stack([links.sources, links.targets]).ravel(),
        attributes=attributes,
    )
    of_nodes = dict(zip(links.vertices, links.of_vertices, strict=False))
    incidence = with_node_properties(with_edge_attributes(incidence, links.of_links), of_nodes)
    edges_are = "its links" if (incidence.weights == 1).all() else "its links, with their weights"
    return Reading(incidence, title, "the graph's vertices", edges_are, of_nodes=of_nodes)


def sources_apart(n_vertices: int, sources: np.ndarray, targets: np.ndarray) -> np.ndarray | None:
    """A flag for each vertex that is no target, if no vertex is at both ends of links.

    A star does not count, since one side of it would be a single node or a single edge.
    """
    is_source, is_target = np.zeros((2, n_vertices), dtype=np.bool_)
    is_source[sources], is_target[targets] = True, True
    is_star = min(is_source.sum(), is_target.sum()) < 2
    return None if is_star or (is_source & is_target).any() else ~is_target


def weighted_memberships(
    own: np.ndarray, values: np.ndarray, edge_of: np.ndarray, options: TableOptions
) -> tuple[np.ndarray, np.ndarray | None]:
    """The edges' weights and the incidence weights, where each membership has a value."""
    if options.cell_weight is True:
        return own, values
    if options.cell_weight or (values == values[:1]).all():
        return own, None
    return with_those_in_cells(own, values, edge_of, f"pass {passing(cell_weight=True)}"), None


def warn_of_direction(is_graph: bool = False) -> None:
    by_role = python_or_command("core_by_role", "the command 'roles'")
    subject = "the graph is" if is_graph else "the data are"
    effect = "links both ways add up" if is_graph else "an edge holds its head and its tail"
    warn(
        f"{subject} directed: {by_role} keeps the direction, and all else reads it as undirected, "
        f"where {effect}",
        topic=DIRECTION,
    )


def _two_mode(links: Links, first_side: np.ndarray, title: str, options: TableOptions) -> Reading:
    """The first side holds the nodes, unless `transpose` is set. A link of weight 0 is none."""
    is_node = ~first_side if options.transpose else first_side
    values = np.ones(len(links.sources)) if links.weights is None else links.weights
    present = values > 0
    ends, values = np.array([links.sources, links.targets])[:, present], values[present]
    forward = is_node[ends[0]]
    if (within := forward == is_node[ends[1]]).any():
        u, v = (label_at(links.vertices, end) for end in ends[:, within.argmax()])
        raise InputError(
            f"{u} and {v} are linked, but are on one side. To read each link as an edge, pass "
            f"{passing(two_mode=False)}. If a table's two columns each have labels of their own, "
            f"pass {passing(edge_col=..., node_col=...)}"
        )
    position = np.where(is_node, np.cumsum(is_node), np.cumsum(~is_node)) - 1
    node_of, edge_of = position[np.where(forward, ends, ends[::-1])]
    nodes, edges = _typed(links.vertices[is_node]), _typed(links.vertices[~is_node])
    of_nodes = dict(zip(nodes, compress(links.of_vertices, is_node), strict=False))
    of_edges = dict(zip(edges, compress(links.of_vertices, ~is_node), strict=False))
    own = edge_weights([about.get("weight", 1) for about in of_edges.values()] or None, edges)
    weights, cells = weighted_memberships(own, values, edge_of, options)
    of_rows = with_usual_meanings({name: of.take(present) for name, of in links.of_links.items()})
    # Arrows run from a tail to its edge, and on to its heads.
    if links.directed and forward.any() and not forward.all():
        of_rows[DIRECTION] = direction(is_head=~forward)
    incidence = from_pairs(nodes, edges, weights, edge_of, node_of, cells, of_rows)
    incidence = with_edge_attributes(incidence, attributes_of_dicts(list(of_edges.values())))
    sides = ["the first side", "the second side"][:: -1 if options.transpose else 1]
    return Reading(
        with_node_properties(incidence, of_nodes),
        title,
        sides[0],
        sides[1],
        of_nodes=of_nodes,
        of_edges=of_edges,
        is_transposed=options.transpose,
    )


def _colouring(links: Links) -> np.ndarray:
    """The first side of a graph that does not mark it: the one from which most links start."""
    from scipy.sparse import csgraph

    n, sources, targets = len(links.vertices), links.sources, links.targets
    first_side = np.ones(n, dtype=np.bool_)
    first_side[targets] = False
    if first_side[sources].all():
        return first_side
    graph = sparse.csr_matrix((np.ones(len(sources)), (sources, targets)), shape=(n, n))
    least = next(at for at in label_order(links.vertices) if not first_side[at])  # it settles a tie
    steps = csgraph.dijkstra(graph, directed=False, indices=least, unweighted=True)
    if np.isinf(steps[sources]).any():
        raise InputError(
            "the sides cannot be told apart: links run both ways, and the graph is in pieces. If a "
            f"table's two columns are the sides, pass {passing(edge_col=..., node_col=...)}"
        )
    is_linked = np.isfinite(steps)
    first_side = np.where(is_linked, steps, 0) % 2 == 0
    return first_side if first_side[sources].mean() >= 1 / 2 else first_side ^ is_linked


def _typed(labels: pd.Index) -> pd.Index:
    labels = typed_labels(labels.tolist()) if labels.inferred_type == "string" else labels
    if not labels.is_unique:
        twice = label_at(labels, labels.duplicated().argmax())
        raise InputError(f"two vertices are called {twice}")
    return labels

"""A graph from a file, as a hypergraph. In a two-mode graph, the second mode holds the edges."""

from collections.abc import Mapping, Sequence
from itertools import compress
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from ..._support.keywords import passing
from ..._support.labels import label_at, label_order, typed_labels
from ...adapters.graphs import with_node_properties
from ...errors import InputError, warn
from ...incidence import (
    edge_weights,
    from_pairs,
    with_edge_attributes,
)
from ...stores import DIRECTION, attributes_of_dicts, direction, with_usual_meanings
from ...tables.arrays import cells_if_asked, from_ends, warn_of_direction
from ...tables.outcome import warn_if_two_sided
from ..options import Contents, Options


class Links(NamedTuple):
    vertices: pd.Index  # those that are text become integers, mode by mode, if all can
    sources: np.ndarray  # positions in `vertices`
    targets: np.ndarray
    weights: np.ndarray | None = None  # already checked
    labels: pd.Index | None = None  # by default numbers from 1
    directed: bool = False
    first_mode: np.ndarray | None = None  # a flag for each vertex, if the file states modes
    attributes: Sequence[Mapping[str, Any]] = ()  # of each vertex
    link_attributes: Sequence[Mapping[str, Any]] = ()


def from_links(links: Links, options: Options) -> Contents:
    first_mode = None if options.two_mode is False else links.first_mode
    if first_mode is None and options.two_mode:
        first_mode = _find_modes(links, options)
    if first_mode is not None:
        return _two_mode(links, first_mode, options)
    if options.two_mode is None:
        warn_if_two_sided(links.sources, links.targets, options)
    if links.directed:
        warn_of_direction(is_graph=True)
    count, nodes = len(links.sources), _typed(links.vertices)
    edges = pd.RangeIndex(1, count + 1) if links.labels is None else links.labels
    weights = np.ones(count) if links.weights is None else links.weights
    incidence = from_ends(nodes, edges, weights, links.sources, links.targets, links.directed)
    incidence = with_edge_attributes(incidence, attributes_of_dicts(list(links.link_attributes)))
    of_nodes = dict(zip(nodes, links.attributes, strict=False))
    return Contents(
        with_node_properties(incidence, of_nodes),
        "the graph's vertices",
        "its links" if (weights == 1).all() else "its links, with their weights",
        of_nodes=of_nodes,
        of_edges=dict(zip(edges, links.link_attributes, strict=False)),
    )


def _two_mode(links: Links, first_mode: np.ndarray, options: Options) -> Contents:
    vertices, sources, targets = links.vertices, links.sources, links.targets
    forward = first_mode[sources]
    if (within := forward == first_mode[targets]).any():
        u, v = (label_at(vertices, side[within.argmax()]) for side in (sources, targets))
        raise InputError(
            f"{u} and {v} are linked, but are in the same mode. To read each link as an edge, "
            f"pass {passing(two_mode=False)}"
        )
    cells, link_attributes = None, links.link_attributes
    if links.weights is not None:
        present = links.weights > 0
        sources, targets, forward = sources[present], targets[present], forward[present]
        cells = cells_if_asked(links.weights[present], options.cell_weight)
        link_attributes = list(compress(link_attributes, present))
    position = np.where(first_mode, np.cumsum(first_mode), np.cumsum(~first_mode)) - 1
    nodes, edges = _typed(vertices[first_mode]), _typed(vertices[~first_mode])
    of_nodes = dict(zip(nodes, compress(links.attributes, first_mode), strict=False))
    of_edges = dict(zip(edges, compress(links.attributes, ~first_mode), strict=False))
    stated = [attributes.get("weight", 1) for attributes in of_edges.values()] or None
    node_of, edge_of = position[np.where(forward, [sources, targets], [targets, sources])]
    attributes = with_usual_meanings(attributes_of_dicts(list(link_attributes)))
    # Arrows run from a tail to its edge, and on to its heads.
    if links.directed and forward.any() and not forward.all():
        attributes[DIRECTION] = direction(is_head=~forward)
    weights = edge_weights(stated, edges)
    incidence = from_pairs(nodes, edges, weights, edge_of, node_of, cells, attributes)
    incidence = with_edge_attributes(incidence, attributes_of_dicts(list(of_edges.values())))
    return Contents(
        with_node_properties(incidence, of_nodes),
        "the first mode",
        "the second mode",
        of_nodes=of_nodes,
        of_edges=of_edges,
    )


def _find_modes(links: Links, options: Options) -> np.ndarray:
    """The sources if none is a target, and else the side from which most links start."""
    from scipy.sparse import csgraph

    n = len(links.vertices)
    sources = links.sources
    targets = links.targets
    first_mode = np.ones(n, dtype=np.bool_)
    first_mode[targets] = False
    if first_mode[sources].all():
        return first_mode
    graph = sparse.csr_matrix((np.ones(len(sources)), (sources, targets)), shape=(n, n))
    steps = csgraph.dijkstra(graph, directed=False, indices=sources[0], unweighted=True)
    if np.isinf(steps[sources]).any():
        raise InputError(
            "the modes cannot be told apart: links run both ways, and the graph is in pieces. "
            "List each link's node first"
        )
    is_linked = np.isfinite(steps)
    first_mode = np.where(is_linked, steps, 0) % 2 == 0
    share = first_mode[sources].mean()
    least = next(at for at in label_order(links.vertices) if is_linked[at])  # it settles a tie
    if share < 0.5 or (share == 0.5 and not first_mode[least]):
        first_mode ^= is_linked
    is_bipartite = (first_mode[sources] != first_mode[targets]).all()
    if 1 / 3 < share < 2 / 3 and is_bipartite and not options.transpose:
        side = "a node" if first_mode[least] else "an edge"
        warn(
            f"links run both ways about as often, and {label_at(links.vertices, least)} is taken "
            f"for {side}. To swap the sides, pass {passing(transpose=True)}"
        )
    return first_mode


def _typed(labels: pd.Index) -> pd.Index:
    labels = typed_labels(labels.tolist()) if labels.inferred_type == "string" else labels
    if not labels.is_unique:
        raise InputError(
            f"two vertices are called {label_at(labels, labels.duplicated().argmax())}"
        )
    return labels

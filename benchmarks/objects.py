"""A hypergraph as each kind of object that users hold, and their own lines to score it.

Those lines are the baseline: pandas and SciPy run the paper's iteration, and give a dict by node.
"""

from collections.abc import Callable
from itertools import chain
from typing import Any, NamedTuple

import hypernetx as hnx
import networkx as nx
import numpy as np
import pandas as pd
import xgi
from common import heavy_tailed, plain_scores
from scipy import sparse

import hnx_coreperiphery as cp

REAL = {10**4: "NDC-classes", 10**6: "tags-ask-ubuntu"}  # the nearest in size


def table(edge: np.ndarray, node: np.ndarray) -> pd.DataFrame:
    """A row for each membership, with text labels and the edge's weight."""
    pairs = pd.DataFrame({"edge": edge, "node": node}).drop_duplicates(ignore_index=True)
    weights = np.random.default_rng(0).integers(1, 9, edge.max() + 1).astype(float)
    return pairs.astype(str).radd(["e", "user_"]).assign(weight=weights[pairs["edge"]])


def of_incidence(H: cp.Incidence) -> pd.DataFrame:
    B = H.matrix.tocoo()
    return table(B.col, B.row)


def in_communities(size: int, sizes: np.ndarray) -> pd.DataFrame:
    """Edges of these sizes. Each takes most members from one of 20 groups with uneven degrees."""
    rng, n_nodes = np.random.default_rng(1), size // 8
    edge = np.arange(len(sizes)).repeat(sizes)[:size]
    group = np.where(rng.random(size) < 0.9, edge, rng.integers(20, size=size)) % 20
    activity = rng.lognormal(0, 1.5, n_nodes // 20)
    return table(edge, group + 20 * rng.choice(len(activity), size, p=activity / activity.sum()))


def large_edges(size: int) -> pd.DataFrame:
    """Edges have 30 nodes on average, and one has a third of all the nodes."""
    sizes = 2 + np.random.default_rng(2).lognormal(2.6, 1.2, size // 10).astype(int)
    crowd = table(np.zeros(size // 24, int), 3 * np.arange(size // 24)).assign(edge="crowd")
    return pd.concat([in_communities(size - len(crowd), sizes), crowd], ignore_index=True)


DATA: dict[str, Callable[[int], pd.DataFrame]] = {
    "communities": lambda size: in_communities(size, 2 + np.random.default_rng(2).poisson(2, size)),
    "large edges": large_edges,
    "real": lambda size: of_incidence(cp.datasets.load(REAL[size], as_incidence=True)),
    "power laws": lambda size: of_incidence(heavy_tailed(size)),
}


def from_matrix(B: Any, weights: Any = 1.0, labels: Any = None) -> dict[Any, float]:
    x = plain_scores(B.tocsr(), B.T.tocsr(), np.asarray(weights) / B.sum(axis=0))[0]
    return dict(enumerate(x) if labels is None else zip(labels, x, strict=True))


def by_hand(edges: Any, nodes: Any, weights: Any = 1.0) -> dict[Any, float]:
    """From a label of each kind for each membership, and a weight for each edge as they come."""
    (edge, _), (node, labels) = (pd.factorize(pd.Series(own)) for own in (edges, nodes))
    return from_matrix(sparse.csr_array((np.ones(len(node)), (node, edge))), weights, labels)


def from_lists(lists: Any, weights: Any = 1.0) -> dict[Any, float]:
    edges = np.repeat(np.arange(len(lists)), [len(members) for members in lists])
    return by_hand(edges, list(chain.from_iterable(lists)), weights)


def from_hypernetx(H: hnx.Hypergraph) -> dict[Any, float]:
    rows = H.incidences.incidence_store.data  # H.dataframe would take several times as long
    weights = H.edges.property_store.properties["weight"][rows["edges"].unique()]
    return by_hand(rows["edges"], rows["nodes"], weights)


def from_frame(rows: pd.DataFrame) -> dict[Any, float]:
    return by_hand(rows["edge"], rows["node"], rows.drop_duplicates("edge")["weight"])


def from_two_sides(G: nx.Graph) -> dict[Any, float]:
    edges = {v: own["weight"] for v, own in G.nodes(data=True) if own["bipartite"] == 1}
    return from_lists([G[edge] for edge in edges], list(edges.values()))


def from_xgi(H: xgi.Hypergraph) -> dict[Any, float]:
    return from_lists(H.edges.members(), H.edges.attrs("weight").aslist())


def from_graph(G: nx.Graph) -> dict[Any, float]:
    links = list(G.edges(data="weight"))
    return from_lists([link[:2] for link in links], [link[2] for link in links])


def weights_of(rows: pd.DataFrame) -> pd.Series:
    return rows.drop_duplicates("edge").set_index("edge")["weight"]


def as_lists(rows: pd.DataFrame) -> dict[str, list[str]]:
    lists: dict[str, list[str]] = {}
    for edge, node in zip(rows["edge"], rows["node"], strict=True):
        lists.setdefault(edge, []).append(node)
    return lists


def as_hypernetx(rows: pd.DataFrame) -> hnx.Hypergraph:
    return hnx.Hypergraph(rows[["edge", "node"]], edge_properties=weights_of(rows).reset_index())


def as_two_sides(rows: pd.DataFrame) -> nx.Graph:
    G = nx.Graph()
    G.add_nodes_from(rows["node"], bipartite=0)
    G.add_nodes_from((e, {"bipartite": 1, "weight": w}) for e, w in weights_of(rows).items())
    G.add_edges_from(zip(rows["edge"], rows["node"], strict=True))
    return G


def as_xgi(rows: pd.DataFrame) -> xgi.Hypergraph:
    H, lists = xgi.Hypergraph(), as_lists(rows)
    H.add_edges_from((lists[edge], edge, {"weight": w}) for edge, w in weights_of(rows).items())
    return H


def as_graph(rows: pd.DataFrame) -> nx.Graph:
    """Links at random, with the same degrees."""
    G, nodes = nx.Graph(), np.random.default_rng(0).permutation(rows["node"].to_numpy())
    ends = nodes[: len(rows) // 2 * 2].reshape(-1, 2)
    G.add_weighted_edges_from((u, v, 1 + at % 8) for at, (u, v) in enumerate(ends) if u != v)
    return G


class Kind(NamedTuple):
    make: Callable[[pd.DataFrame], Any]
    baseline: Callable[[Any], dict[Any, float]]
    first_step: Callable[[Any], Any] = lambda H: H  # what the user must call, which is timed too


KINDS = {
    "hnx.Hypergraph": Kind(as_hypernetx, from_hypernetx),
    "dict": Kind(as_lists, lambda lists: from_lists(lists.values())),
    "DataFrame": Kind(lambda rows: rows, from_frame),
    "bipartite graph": Kind(as_two_sides, from_two_sides, lambda G: cp.from_bipartite(G, nodes=0)),
    "XGI": Kind(as_xgi, from_xgi),
    "graph": Kind(as_graph, from_graph),
    "sparse matrix": Kind(lambda rows: cp.to_incidence(rows).matrix, from_matrix),
    "Incidence": Kind(cp.to_incidence, lambda H: from_matrix(H.matrix, H.weights, H.nodes)),
}

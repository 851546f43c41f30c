"""`core_score` from each kind of object, against a user's own lines of pandas and SciPy.

Both sides start from the same object, with text labels and a weight for each edge, and end with a
dict by node. The worst ratios come first.
"""

import sys
from collections.abc import Callable
from functools import partial
from itertools import chain
from typing import Any

import hypernetx as hnx
import networkx as nx
import numpy as np
import pandas as pd
import xgi
from common import best_time, heavy_tailed, plain_scores
from scipy import sparse

import hnx_coreperiphery as cp


def by_hand(edges: Any, nodes: Any, weights: Any = 1.0) -> dict[Any, float]:
    """From a label of each kind for each membership, and a weight for each edge as they come."""
    (edge, _), (node, labels) = (pd.factorize(pd.Series(own)) for own in (edges, nodes))
    B = sparse.csr_array((np.ones(len(node)), (node, edge)))
    x = plain_scores(B, B.T.tocsr(), np.asarray(weights) / B.sum(axis=0))[0]
    return dict(zip(labels, x, strict=True))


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


def objects(size: int) -> dict[str, tuple[Any, Callable[[Any], dict[Any, float]]]]:
    B, rng = heavy_tailed(size).matrix.tocoo(), np.random.default_rng(0)
    rows = pd.DataFrame({"edge": B.col, "node": B.row}).astype(str).radd(["e", "user_"])
    rows["weight"] = rng.integers(1, 9, B.shape[1]).astype(float)[B.col]
    weights = rows.drop_duplicates("edge").set_index("edge")["weight"]
    lists = rows.groupby("edge", sort=False)["node"].agg(list).to_dict()
    sides, graph, of_xgi = nx.Graph(), nx.Graph(), xgi.Hypergraph()
    sides.add_nodes_from(rows["node"], bipartite=0)
    sides.add_nodes_from((edge, {"bipartite": 1, "weight": w}) for edge, w in weights.items())
    sides.add_edges_from(zip(rows["edge"], rows["node"], strict=True))
    ends = rng.permutation(rows["node"].to_numpy())[: len(rows) // 2 * 2].reshape(-1, 2)
    graph.add_weighted_edges_from((u, v, 1 + at % 8) for at, (u, v) in enumerate(ends) if u != v)
    of_xgi.add_edges_from((lists[edge], edge, {"weight": w}) for edge, w in weights.items())
    H = hnx.Hypergraph(rows[["edge", "node"]], edge_properties=weights.reset_index())
    return {
        "an `hnx.Hypergraph`": (H, from_hypernetx),
        "a dict of lists": (lists, lambda own: from_lists(own.values())),
        "a DataFrame": (rows, from_frame),
        "a bipartite NetworkX graph": (sides, from_two_sides),
        "an XGI hypergraph": (of_xgi, from_xgi),
        "a NetworkX graph": (graph, from_graph),
    }


def ours(name: str, H: Any) -> dict[Any, float]:
    return cp.core_score(cp.from_bipartite(H, nodes=0) if "bipartite" in name else H)


def main(size: int) -> None:
    made, found = objects(size), []
    for name, (H, theirs) in made.items():
        one, other = pd.Series(ours(name, H)), pd.Series(theirs(H))
        assert np.allclose(one, other[one.index], atol=1e-4), name
        turns = [
            [best_time(partial(run, H), 1) for run in (partial(ours, name), theirs)]
            for _ in range(5)
        ]
        seconds, plain = np.min(turns, axis=0)
        found.append((plain / seconds, name, seconds))
    print(f"| {size:,} incidences, from | seconds | times as fast |\n|---|---|---|")
    for ratio, name, seconds in sorted(found):
        print(f"| {name} | {seconds:.3f} | {ratio:.1f} |")
    H, rows = made["an `hnx.Hypergraph`"][0], made["a DataFrame"][0][["edge", "node"]]
    annotate = best_time(partial(cp.detect_core(H).annotate, H), 2)
    ratio = annotate / best_time(partial(hnx.Hypergraph, rows), 2)
    print(f"\n`annotate` takes {ratio:.2f} times as long as HyperNetX's constructor.")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 400_000)

"""Objects that look like one kind of hypergraph and are another."""

import json
import os
from collections import defaultdict

import hypernetx as hnx
import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
import xgi

import hnx_coreperiphery as cp
from hnx_coreperiphery.adapters.convert import incidence_of

from ..reference import members, random_edges, weighted_edges

EDGES = {"z": [1, 2, 3], "a": [1, 4], "m": [1, 5]}


def test_a_bipartite_graph_by_its_marks_or_by_a_side():
    G = nx.davis_southern_women_graph()
    H = cp.from_bipartite(G, 0)
    assert dict(zip(H.edges, members(H), strict=True)) == {e: set(G[e]) for e in G.graph["bottom"]}
    turned = cp.from_bipartite(G, iter(G.graph["bottom"]))
    assert weighted_edges(turned) == weighted_edges(H.dual())
    G.nodes["E1"]["weight"] = 3
    assert cp.from_bipartite(G, 0).weights.sum() == 16
    assert set(cp.from_bipartite(G, 0, weight=defaultdict(lambda: 2)).weights) == {2}
    G.edges["E1", "Evelyn Jefferson"]["weight"], G.nodes["E1"]["weight"] = 5, 1
    with pytest.warns(cp.InputWarning, match="differ within edges"):
        cp.from_bipartite(G, 0)


@pytest.mark.parametrize(
    ("nodes", "message"),
    [(None, "pass nodes="), ([0], "1 and 2 .* same side"), ([7], "7 in nodes")],
)
def test_bad_sides(nodes, message):
    with pytest.raises(cp.InputError, match=message):
        cp.from_bipartite(nx.path_graph(3), nodes)


@pytest.mark.parametrize("seed", range(3))
def test_the_dual_and_the_size_filter(seed):
    edges = random_edges(seed)
    H = cp.to_incidence(edges)
    assert (H.dual().matrix != H.matrix.T).nnz == 0 and H.dual().edges.equals(H.nodes)
    kept = cp.to_incidence(edges, weight=dict(enumerate(range(15))), min_size=2, max_size=4)
    assert kept.weights.tolist() == [e for e, edge in enumerate(edges) if 2 <= len(edge) <= 4]
    assert kept.nodes.equals(H.nodes)
    with pytest.raises(cp.InputError, match="max_size"):
        cp.to_incidence(edges, min_size=3, max_size=2)
    with pytest.warns(cp.InputWarning, match="no edge is left"):
        cp.to_incidence(edges, min_size=9)


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiGraph, nx.DiGraph, nx.MultiDiGraph])
def test_every_view_of_edges_gives_their_ends(kind):
    G = kind([("a", "b", {"weight": 1}), ("b", "c", {"weight": 1})])
    for view in (G.edges, G.edges(), G.edges(data=True), G.edges.data("weight"), G.edges("ab")):
        assert set(members(cp.to_incidence(view))) <= {frozenset("ab"), frozenset("bc")}
    assert cp.core_score(G.edges) == cp.core_score([["a", "b"], ["b", "c"]])
    G.add_edge("c", "d", weight=5)
    for view in (G.edges(data=True), G.edges.data("weight")):
        assert cp.to_incidence(view).weights.tolist() == [1, 1, 5]
    for view in (G.nodes, G.degree):
        with pytest.raises(cp.InputError, match="pass G"):
            cp.to_incidence(view)


def test_weights_of_a_graph_by_mapping():
    G = nx.path_graph(3)
    assert cp.to_incidence(G, weight=defaultdict(lambda: 1, {(1, 0): 3})).weights.tolist() == [3, 1]
    twice = pd.Series([3, 9, 1], index=pd.MultiIndex.from_tuples([(0, 1), (0, 1), (1, 2)]))
    for weight in ({(0, 1): 3, (1, 0): 5, (1, 2): 1}, twice):
        with pytest.raises(cp.InputError, match=r"two values for edge \(0, 1\)"):
            cp.to_incidence(G, weight=weight)


def test_a_known_core_as_flags():
    scores, flags = {0: 3, 1: 2, 2: 1}, {0: False, 1: False, 2: True}
    for core in ({2}, flags, pd.Series(flags), {0: 0, 2: 1}, pd.Series([2]), {2: "a name"}):
        assert cp.core_intersection_profile(scores, core).tolist() == [0, 0, 1 / 3]
        marker = cp.plot_intersection_profile(scores, core).collections[0]
        assert marker.get_segments()[0][0, 0] == 1
    for core in (pd.Series(flags).astype(int), [False, False, True], scores):
        with pytest.raises(cp.InputError, match="flag|True or False"):
            cp.core_intersection_profile(scores, core)


def test_nested_and_unset_properties_of_hypernetx():
    nested = {"z": {"info": {"cost": 5}}, "a": {"cost": 2}, "m": {"info": {"x": {"cost": 7}}}}
    H = hnx.Hypergraph(EDGES, edge_properties=nested)
    assert cp.to_incidence(H, weight="cost").weights.tolist() == [2, 7, 5]
    H = hnx.Hypergraph(EDGES, edge_properties=pd.DataFrame({"id": ["z", "a"], "cost": [7.0, 8.0]}))
    H.edges["m"]
    assert cp.to_incidence(H, weight="cost").weights.tolist() == [8, 1, 7]
    with pytest.warns(cp.InputWarning, match="node weights"):
        cp.to_incidence(hnx.Hypergraph(EDGES, node_properties={4: {"weight": 6}}))


def test_annotate_loses_and_invents_nothing():
    H = hnx.Hypergraph(
        EDGES,
        node_properties=pd.DataFrame({"id": [1, 2, 3, 4, 5], "uid": list("abcde")}),
        edge_properties=pd.DataFrame({"id": list(EDGES), "uid": [7, 8, 9], "weight": [2, 3, 4]}),
    )
    H.add_incidence("new", 77, inplace=False)
    copy = cp.detect_core(H).annotate(H)
    table = copy.nodes.to_dataframe
    assert copy.shape == (5, 3) and weighted_edges(copy) == weighted_edges(H)
    assert sorted(table[~table["core"]]["uid"]) == list("bcde") and copy.edges["m"].uid == 9
    G = nx.karate_club_graph()
    copy = cp.detect_core(G).annotate(G)
    assert copy.nodes[33].club == "Officer" and weighted_edges(copy) == weighted_edges(G)


def test_filtered_categories_stay_out():
    frame = pd.DataFrame({"edge": list("aabbcc"), "node": list("xyxzuv"), "weight": 2})
    frame = frame.astype({"edge": "category", "node": "category"})
    H = cp.to_incidence(pa.Table.from_pandas(frame).to_pandas(types_mapper=pd.ArrowDtype)[:4])
    assert (H.nodes.tolist(), H.weights.tolist()) == (list("xyz"), [2, 2])


@pytest.mark.parametrize("pair", [(os.fsdecode(b"\xe9"), os.fsdecode(b"\xfc")), ("a\0x", "a\0y")])
def test_distinct_strings_stay_distinct(pair):
    assert set(cp.core_score([[pair[0], "b"], [pair[1], "c"]])) == {*pair, "b", "c"}
    assert cp.to_incidence(pd.DataFrame({"edge": pair, "node": pair}, dtype=object)).matrix.nnz == 2
    found = cp.detect_core([[pair[0], "b"], [pair[1], "b"], pair])
    assert repr(found).encode() and found._repr_html_().encode()


def test_parsed_json_is_read_as_its_hypergraph():
    X = xgi.Hypergraph(EDGES)
    X.set_edge_attributes({"a": 4}, name="weight")
    records = [{"hypergraph_type": "Hypergraph"}] + [
        {"type": "edge", "interaction": own, "metadata": {"weight": 4} if edge == "a" else {}}
        for edge, own in EDGES.items()
    ]
    for document in (xgi.to_hypergraph_dict(X), records):
        assert weighted_edges(json.loads(json.dumps(document))) == weighted_edges(X)


@pytest.mark.parametrize(
    "rows", [[[1, 1, 1], [1, 0, 0]], {"ann": [True, False, True]}, {"e": {"ann": 1, "bob": 0}}]
)
def test_rows_of_a_matrix_are_refused(rows):
    with pytest.raises(cp.InputError, match="csr_array"):
        cp.to_incidence(rows)
    assert len(cp.to_incidence([[0, 1], [1, 0], [0, 1]]).edges) == 3


class Person:
    """Equal only to itself, so a copy of one is another node."""

    def __lt__(self, other):
        return id(self) < id(other)


def test_an_annotated_copy_has_the_same_labels_and_shares_no_properties():
    ann, bob, cy = people = [Person() for _ in range(3)]
    H = hnx.Hypergraph(pd.DataFrame({"e": list("aabb"), "n": [ann, bob, ann, cy]}), name="ours")
    marked = cp.detect_core(H, size=1).annotate(H, edges=True)
    assert set(marked.nodes) == set(people) and marked.nodes[ann].core and marked.name == "ours"
    marked.incidences.property_store.set_property(("a", ann), "note", 1)
    marked.nodes[ann].rank = 7
    marked.remove_edges(["b"])
    assert H.shape == (3, 2) and H.incidences.property_store[("a", ann)].get("note") is None
    assert marked.shape == (2, 1) and marked.nodes.to_dataframe["rank"][ann] == 7


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiGraph, nx.DiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize("seed", range(3))
def test_the_links_of_a_graph_are_those_of_its_view(kind, seed):
    rng, G = np.random.default_rng(seed), kind()
    labels = [0, 1, "a", (0, 1), 2.5, "b", 7, 8]
    G.add_node("alone")
    for u, v, weight in rng.integers(len(labels), size=(25, 3)).tolist():
        G.add_edge(labels[u], labels[v], **({"weight": weight} if weight else {}))
    for view in (G, G.subgraph(labels[1:])):
        H = incidence_of(view, "weight", directed=True)
        assert H.edges.tolist() == list(view.edges) and set(H.nodes) == set(view)
        assert H.weights.tolist() == [w for *_, w in view.edges(data="weight", default=1)]
        assert list(members(H)) == [frozenset(link[:2]) for link in view.edges]


AWKWARD = ["a", "a\0", "a\0b", "é", "李", "\ud800", "\ud801", b"a", 1, "1", 2.5, ("a",), 2**70]


@pytest.mark.parametrize("seed", range(20))
def test_labels_stay_apart_exactly_when_python_tells_them_apart(seed):
    rng = np.random.default_rng(seed)
    labels = AWKWARD[: 5 + seed % 9]  # text that Arrow holds, and then ever more that it does not
    edges = [[labels[at] for at in rng.choice(len(labels), 2, replace=False)] for _ in range(30)]
    rows = pd.DataFrame(
        [(at, node) for at, edge in enumerate(edges) for node in edge], columns=["edge", "node"]
    )
    for H in (edges, rows):
        assert members(cp.to_incidence(H)) == list(map(set, edges))
    assert members(cp.to_incidence(nx.Graph(edges))) == list(map(set, nx.Graph(edges).edges))


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph])
@pytest.mark.parametrize("n_kept", [9, 30])
def test_a_view_of_a_bipartite_graph_gives_what_its_copy_does(kind, n_kept):
    G = kind(nx.davis_southern_women_graph())
    nx.set_node_attributes(G, {v: 1 + at for at, v in enumerate(G)}, "weight")
    view = G.subgraph(np.random.default_rng(0).permutation(list(G))[:n_kept].tolist())
    H = cp.from_bipartite(view, 0)
    events = [v for v in view if G.nodes[v]["bipartite"] == 1]
    assert dict(zip(H.edges, members(H), strict=True)) == {e: set(view[e]) for e in events}
    assert H.weights.tolist() == [G.nodes[e]["weight"] for e in H.edges]


def test_an_annotated_copy_shares_no_lists_of_members():
    H = hnx.Hypergraph(EDGES)
    cp.detect_core(H).annotate(H).incidence_dict["z"].clear()
    assert H.incidence_dict == EDGES

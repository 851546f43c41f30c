"""Bipartite graphs from HyperNetX and NetworkX, and objects that need a conversion first."""

import re

import hypernetx as hnx
import igraph
import networkx as nx
import pytest
from scipy import sparse

import hnx_coreperiphery as cp

MEETINGS = {f"m{at}": ["chair", f"guest {at}", f"guest {at + 1}"] for at in range(4)}


@pytest.mark.parametrize("keep_data", [False, True])
def test_the_side_of_a_graph_from_hypernetx_is_named(keep_data):
    H = hnx.Hypergraph(MEETINGS)
    G = H.bipartite(keep_data=keep_data)
    with pytest.raises(cp.InputError, match=r"nodes=0\) for those such as 'm0'"):
        cp.from_bipartite(G)
    assert set(cp.from_bipartite(G, nodes=0).nodes) == set(MEETINGS)
    for nodes in (1, H.nodes):
        assert set(cp.from_bipartite(G, nodes=nodes).nodes) == set(H.nodes)


@pytest.mark.parametrize("write", [nx.write_graphml, nx.write_gml, nx.write_gexf])
def test_the_same_holds_for_its_file(tmp_path, write):
    H, path = hnx.Hypergraph(MEETINGS), tmp_path / "graph"
    write(H.bipartite(), path)
    with pytest.raises(cp.InputError, match="'m0'.*transpose=True"):
        cp.read_incidence(path)
    assert set(cp.read_incidence(path, transpose=True).nodes) == set(H.nodes)
    assert set(cp.read_incidence(path, two_mode=True).nodes) == set(MEETINGS)


def test_the_advice_for_a_marked_graph_works():
    G = nx.davis_southern_women_graph()
    with pytest.raises(cp.InputError) as caught:
        cp.to_incidence(G)
    calls = re.findall(r"from_bipartite\(.*?\)", str(caught.value))
    for call, side in zip(calls, ("top", "bottom"), strict=True):
        advised = eval(call, {"from_bipartite": cp.from_bipartite, "G": G})
        assert set(advised.nodes) == set(G.graph[side])


@pytest.mark.parametrize("side", [range(5), range(5, 8)])
def test_a_projection_is_a_plain_graph(tmp_path, side):
    G = nx.bipartite.projected_graph(nx.complete_bipartite_graph(5, 3), side)
    nx.write_graphml(G, tmp_path / "graph")
    for H in (cp.to_incidence(G), cp.read_incidence(tmp_path / "graph")):
        assert set(H.nodes) == set(side) and len(H.edges) == len(G.edges)


def test_the_clique_expansion_keeps_names_and_properties():
    properties = {1: {"name": "Ann", "party": "left"}, 2: {"party": "right"}}
    H = hnx.Hypergraph({"e": [1, 2, 3]}, node_properties=properties)
    assert dict(cp.clique_expansion(H).nodes(data=True)) == {**properties, 3: {}}
    G = nx.karate_club_graph()
    assert dict(cp.clique_expansion(G).nodes(data=True)) == dict(G.nodes(data=True))


def test_refusals_give_a_remedy_that_works():
    G = igraph.Graph.Famous("Zachary")
    with pytest.raises(cp.InputError, match=r"H\.to_networkx\(\)"):
        cp.to_incidence(G)
    assert len(cp.to_incidence(G.to_networkx()).edges) == 78
    A = sparse.csr_array([[1, -1], [-1, 0], [0, 1]])
    for options in ({}, {"cell_weight": True}):
        with pytest.raises(cp.InputError, match=r"abs\(A\) or A > 0"):
            cp.to_incidence(A, **options)
        assert [cp.to_incidence(B, **options).matrix.nnz for B in (abs(A), A > 0)] == [4, 2]

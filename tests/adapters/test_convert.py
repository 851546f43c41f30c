import pickle
from collections import defaultdict

import hypernetx as hnx
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import xgi
from scipy import sparse

import hnx_coreperiphery as cp

from ..reference import members, weighted_edges

EDGES = {"z": [1, 2, 3], "a": [1, 4], "m": [4, 5], "b": [1, 4]}
WEIGHTS = {"z": 2.0, "a": 3.0, "m": 5.0, "b": 7.0}
PAIRS = pd.DataFrame(
    [(e, v, WEIGHTS[e]) for e in EDGES for v in EDGES[e]], columns=["edge", "node", "weight"]
)


def weights_of(H, **options):
    incidence = cp.to_incidence(H, **options)
    return dict(zip(incidence.edges, incidence.weights, strict=True))


def properties(name="weight"):
    return {edge: {name: weight} for edge, weight in WEIGHTS.items()}


@pytest.mark.slow
def test_every_container_gives_the_same_hypergraph():
    X = xgi.Hypergraph(EDGES)
    X.set_edge_attributes(WEIGHTS, name="weight")
    expected = {frozenset({1, 2, 3}): 2, frozenset({1, 4}): 10, frozenset({4, 5}): 5}
    prepared = cp.to_incidence(EDGES, weight=WEIGHTS)
    for H in [
        hnx.Hypergraph(EDGES, edge_properties=properties()),
        X,
        PAIRS,
        PAIRS.sample(frac=1, random_state=0).astype({"edge": "category", "node": "Int64"}),
        prepared,
        pickle.loads(pickle.dumps(prepared)),
        cp.to_hypernetx(prepared),
        cp.to_incidence(map(iter, EDGES.values()), weight=dict(enumerate(WEIGHTS.values()))),
        cp.to_incidence(pd.Series(EDGES), weight=pd.Series(WEIGHTS)),
        cp.Incidence(prepared.matrix.tocoo(), prepared.nodes, weights=prepared.weights),
    ]:
        assert weighted_edges(H) == expected
        assert [type(node) for node in cp.core_score(H)] == [int] * 5
        assert set(cp.to_incidence(H, weight=None).weights) == {1}


def test_graphs_keep_isolated_nodes_loops_and_parallel_edges():
    G = nx.MultiGraph([(1, 2, {"w": 3}), (1, 2), (2, 2)])
    G.add_node(9)
    assert weights_of(G, weight="w") == {(1, 2, 0): 3, (1, 2, 1): 1, (2, 2, 0): 1}
    assert members(cp.to_incidence(G))[2] == {2}
    assert cp.core_score(G)[9] == 0
    assert weights_of(nx.path_graph(3), weight={(1, 0): 2, (1, 2): 4}) == {(0, 1): 2, (1, 2): 4}
    with pytest.warns(cp.InputWarning, match="isolated node.*9"):
        assert set(cp.to_hypernetx(G).nodes) == {1, 2}


def _set_later(name, edges):
    H = hnx.Hypergraph(EDGES, default_edge_weight=4)
    for edge in edges:
        setattr(H.edges[edge], name, WEIGHTS[edge])
    return H


def _table(name):
    return pd.DataFrame({"id": list(WEIGHTS), name: list(WEIGHTS.values())})


BUILDS = {
    "dict": (lambda: hnx.Hypergraph(EDGES, edge_properties=properties()), "weight"),
    "table": (lambda: hnx.Hypergraph(EDGES, edge_properties=_table("weight")), "weight"),
    "later": (lambda: _set_later("weight", "mz"), "weight"),
    "default": (lambda: _set_later("weight", ""), "weight"),
    "shared": (
        lambda: hnx.Hypergraph(EDGES, properties={1: {"weight": 9}, **properties()}),
        "weight",
    ),
    "custom column": (lambda: hnx.Hypergraph(EDGES, edge_properties=_table("cost")), "cost"),
    "custom misc": (lambda: hnx.Hypergraph(EDGES, edge_properties=properties("cost")), "cost"),
    "custom later": (lambda: _set_later("cost", "mzab"), "cost"),
}
CHANGES = {
    "none": lambda H: H,
    "add": lambda H: H.add_incidence("c", 7).add_edge("unused", weight=8),
    "remove": lambda H: H.remove_edges("a").remove_nodes(5),
    "restrict": lambda H: H.restrict_to_nodes([1, 2, 4]).restrict_to_edges(["z", "m"]),
    "collapse": lambda H: H.collapse_edges(),
    "dual twice": lambda H: H.dual().dual(),
}


@pytest.mark.parametrize("change", CHANGES)
@pytest.mark.parametrize("build", BUILDS)
def test_hypernetx_weights_are_those_that_hypernetx_reports(build, change):
    make, name = BUILDS[build]
    H = CHANGES[change](make())
    expected = {e: H.get_properties(e, prop_name=name) or H.edges.default_weight for e in H.edges}
    assert weights_of(H, weight=name) == expected
    incidence = cp.to_incidence(H, weight=None)
    assert members(incidence) == [set(H.edges[edge]) for edge in incidence.edges]


def test_the_dual_uses_node_weights_and_a_custom_property_its_default():
    H = hnx.Hypergraph(EDGES, node_properties={4: {"weight": 6}})
    assert weights_of(H.dual()) == {1: 1, 2: 1, 3: 1, 4: 6, 5: 1}
    H.edges["m"].cost = 5
    H.edges.set_defaults({"cost": 2})
    assert weights_of(H, weight="cost") == {"z": 2, "a": 2, "m": 5, "b": 2}


def test_incidence_weights_that_differ_within_an_edge_draw_a_warning():
    H = hnx.Hypergraph(PAIRS.assign(weight=range(1, 1 + len(PAIRS))), cell_weight_col="weight")
    with pytest.warns(cp.InputWarning, match="cell_weight=True") as caught:
        assert cp.core_score(H) == cp.core_score(H, weight=None)
    assert [warning.filename for warning in caught] == [__file__]
    H.edges["a"].weight = 2
    with pytest.warns(cp.InputWarning, match="cell_weight=True"):
        assert weights_of(H)["a"] == 2


def test_labels_that_hypernetx_cannot_sort_are_still_scored():
    edges = [[(1, 2), 1, "1"]]
    assert list(cp.core_score(edges)) == [1, "1", (1, 2)]
    with pytest.raises(cp.InputError, match="HyperNetX cannot hold"):
        cp.to_hypernetx(edges)


def test_matrix_entries_are_memberships():
    matrix = sparse.csc_matrix(([2.0, 0.0, 1.0], [0, 1, 1], [0, 2, 3]))
    assert members(cp.to_incidence(matrix)) == [{0}, {1}]
    assert cp.to_incidence(matrix).weights.tolist() == [2, 1]
    with pytest.warns(cp.InputWarning, match="cell_weight=True"):
        assert cp.to_incidence(sparse.csc_array([[2], [3]])).weights.tolist() == [1]
    assert matrix.data.tolist() == [2, 0, 1]


def test_an_incidence_cannot_change_and_leaves_its_sources_alone():
    weights, labels = np.array([1.0, 2.0]), np.array([5, 6])
    incidence = cp.Incidence(sparse.eye(2), nodes=labels, weights=weights)
    weights[0] = labels[0] = incidence.matrix.data[0] = 9
    assert weighted_edges(incidence) == {frozenset({5}): 1, frozenset({6}): 2}
    with pytest.raises(ValueError, match="read-only"):
        incidence.weights[0] = 3
    with pytest.raises(AttributeError):
        incidence.nodes = []
    lazy = defaultdict(lambda: 2)
    assert weights_of([[1]], weight=lazy) == {0: 2} and not lazy


@pytest.mark.parametrize(
    ("bad", "cause"),
    [(-1, "negative"), (np.nan, "NaN"), (np.inf, "infinite"), ("2", "not a number"), (1j, "not a")],
)
def test_a_bad_weight_names_its_edge(bad, cause):
    H = hnx.Hypergraph(EDGES)
    H.edges["m"].cost = bad
    frame = PAIRS.assign(cost=pd.Series([bad if e == "m" else 1 for e in PAIRS.edge], dtype=object))
    for source, weight in [(H, "cost"), (frame, "cost"), (EDGES, {**WEIGHTS, "m": bad})]:
        with pytest.raises(cp.InputError, match=f"edge 'm' is {cause}"):
            cp.to_incidence(source, weight=weight)


@pytest.mark.parametrize(
    ("H", "options", "message"),
    [
        (hnx.Hypergraph(EDGES), {"weight": "cost"}, "unknown weight property 'cost'"),
        (hnx.Hypergraph({(0, 1): [1]}, edge_properties={(0, 1): {"weight": 5}}), {}, "tuple keys"),
        (nx.path_graph(2), {"weight": "cost"}, "unknown weight property"),
        (PAIRS, {"weight": "cost"}, "unknown weight property"),
        (EDGES, {"weight": "cost"}, "unknown weight property"),
        (EDGES, {"weight": {"a": 1}}, "no value for edge 'z'"),
        (EDGES, {"weight": [1, 2, 3, 4]}, "weight must be"),
        (hnx.Hypergraph({"a": [1, None], "b": [2]}), {}, "edge 'a'.*missing label"),
        ({"a": [1], "b": [2, np.nan]}, {}, "edge 'b' has a missing label"),
        ({None: [1]}, {}, "missing label"),
        (PAIRS.replace({"edge": {"z": None}}), {}, "row 0 has no edge"),
        (EDGES, {"node_col": "cast"}, "only in a table"),
        (PAIRS.assign(weight=range(9)), {}, "edge 'z' has two weights: 0 in row 0 and 1 in row 1"),
        (PAIRS[["edge"]], {}, "which columns"),
        (nx.DiGraph([(1, 2)]), {}, "directed"),
        (xgi.DiHypergraph([([1], [2])]), {}, "directed"),
        (["ab"], {}, "edge 0 must be a collection"),
        ([[[1]]], {}, "hashable"),
        (np.eye(2), {}, "csr_array"),
        ("edges.txt", {}, "read_incidence"),
        (sparse.csr_array([[1, np.nan]]), {}, "node 0 in edge 1 is NaN"),
    ],
)
def test_bad_hypergraphs(H, options, message):
    with pytest.raises(cp.InputError, match=message):
        cp.to_incidence(H, **options)


@pytest.mark.parametrize("options", [{"nodes": "aa"}, {"edges": [1]}, {"weights": [1]}])
def test_bad_parts_of_an_incidence(options):
    with pytest.raises(cp.InputError, match=next(iter(options))):
        cp.Incidence(sparse.eye(2), **options)


def test_long_edges_are_sorted_and_lose_their_repeats():
    edges = [np.random.default_rng(size).integers(90, size=size).tolist() for size in range(120)]
    B = cp.to_incidence(edges).matrix
    assert B.indices.tolist() == [node for edge in edges for node in sorted(set(edge))]

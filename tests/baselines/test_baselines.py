from itertools import combinations

import joblib
import networkx as nx
import numpy as np
import pytest
from scipy import optimize
from sklearn.metrics import average_precision_score

import hnx_coreperiphery as cp
from hnx_coreperiphery.baselines import comparison

from ..reference import dataset, plain_profile, random_edges, top

# precision, average precision, profile area
TABLE = {
    "email-Enron": {
        "HyperNSM": (0.644, 0.670, 0.0023),
        "UMHS": (0.659, 0.581, 0.0031),
        "GraphNSM": (0.356, 0.278, 0.0117),
        "Borgatti-Everett": (0.159, 0.113, 0.1260),
        "degree": (0.39, 0.354, 0.0060),
    },
    "email-W3C": {
        "HyperNSM": (0.624, 0.632, 0.0044),
        "UMHS": (0.615, 0.504, 0.0049),
        "GraphNSM": (0.414, 0.434, 0.0094),
        "Borgatti-Everett": (0.125, 0.114, 0.3410),
        "degree": (0.28, 0.256, 0.0314),
    },
}


@pytest.mark.parametrize("name", TABLE)
def test_the_reference_table(paper_data, name):
    table = cp.compare_methods(dataset(name), core=cp.datasets.planted_core(name), seed=1)
    for method, (precision, average, area) in TABLE[name].items():
        row = table.loc[method]
        slack = {"UMHS": 0.04, "degree": 0.01}.get(method, 0.001)
        assert [row.precision, row.average_precision] == pytest.approx(
            [precision, average], abs=slack
        )
        assert row.profile_area == pytest.approx(area, rel=0.15 if method == "UMHS" else 0.02)


def test_flattening_misses_the_core_of_the_papers_examples():
    for H, core in [(cp.hyperplane(), {1, 13}), (cp.hypercycle(), {1, 3, 6, 10, 15})]:
        assert top(cp.core_score(H), len(core)) == core
        assert top(cp.graph_nsm_score(H), len(core)) != core


@pytest.mark.parametrize("seed", range(5))
def test_clique_expansion_by_brute_force(seed):
    edges, expected = [*random_edges(seed), [99]], {}
    weights = {e: e % 3 for e in range(len(edges))}
    for e, edge in enumerate(edges):
        for pair in combinations(sorted(edge), 2) if weights[e] else ():
            expected[pair] = expected.get(pair, 0) + weights[e]
    G = cp.clique_expansion(edges, weight=weights)
    assert set(G) == set().union(*edges)
    assert {(u, v): w for u, v, w in G.edges(data="weight")} == expected
    assert cp.graph_nsm_score(edges, weight=weights) == pytest.approx(cp.core_score(G))
    for method in (cp.graph_nsm_score, cp.borgatti_everett_score):
        assert method(G) == pytest.approx(method(edges, weight=weights))


@pytest.mark.parametrize(
    "method",
    [cp.clique_expansion, cp.graph_nsm_score, cp.borgatti_everett_score, cp.plot_adjacency],
)
def test_a_huge_expansion_is_refused(method):
    with pytest.raises(cp.LimitError, match="4,999,950,001 pairs.*max_pairs.*'giant'"):
        method({"small": [0, 1], "giant": range(100_000)})
    with pytest.raises(cp.LimitError):
        method([[1, 2, 3]], max_pairs=2)


@pytest.mark.parametrize("seed", range(5))
def test_borgatti_everett_is_the_least_squares_fit(seed):
    G = cp.clique_expansion(random_edges(seed))
    A, above = nx.to_numpy_array(G), np.triu_indices(len(G), 1)
    fit = optimize.least_squares(lambda c: (A - np.outer(c, c))[above], np.ones(len(G)), ftol=1e-14)
    found = list(cp.borgatti_everett_score(G).values())
    assert found == pytest.approx(fit.x / np.linalg.norm(fit.x), abs=1e-5)


@pytest.mark.parametrize(
    ("G", "core"),
    [
        (nx.star_graph(50), {0}),
        (nx.compose(nx.star_graph(200), nx.Graph([(1, 2)])), {0, 1, 2}),
        (nx.path_graph(2), {0, 1}),
        (nx.path_graph(300), {149, 150}),
        (nx.complete_multipartite_graph(2, 7), {0, 1}),
        (nx.disjoint_union(nx.complete_graph(3), nx.complete_graph(4)), {3, 4, 5, 6}),
    ],
)
def test_borgatti_everett_on_awkward_graphs(G, core):
    scores = cp.borgatti_everett_score(G)
    assert top(scores, len(core)) == core and min(scores.values()) >= 0
    assert np.linalg.norm(list(scores.values())) == pytest.approx(1)
    assert scores == cp.borgatti_everett_score(G)


def test_borgatti_everett_does_not_pass_off_an_unconverged_fit():
    with pytest.raises(cp.ConvergenceError):
        cp.borgatti_everett_score(nx.path_graph(50), max_iter=3)


@pytest.mark.parametrize("method", [cp.graph_nsm_score, cp.borgatti_everett_score, cp.umhs_score])
def test_baselines_without_edges(method):
    assert method([]) == {}
    assert method(nx.empty_graph(2)) == {0: 0, 1: 0}


@pytest.mark.parametrize("seed", range(10))
def test_one_umhs_run_is_a_minimal_hitting_set(seed):
    edges = random_edges(seed, n=30, m=30)
    scores = cp.umhs_score(edges, n_runs=1, seed=seed)
    chosen = {node for node in scores if scores[node] > 1}
    assert all(chosen & set(edge) for edge in edges)
    assert all(any(chosen & set(edge) == {node} for edge in edges) for node in chosen)
    more = cp.umhs_score(edges, seed=np.random.default_rng(seed))
    assert chosen <= {node for node in more if more[node] > 1}


def test_intersection_profile():
    scores = {"d": 1, "c": 2, "b": 2, "a": 4}
    assert cp.core_intersection_profile(scores, ["a", "c"]) == pytest.approx(
        [1, 1 / 2, 2 / 3, 1 / 2]
    )
    with pytest.warns(cp.InputWarning, match="'x'"):
        cp.core_intersection_profile(scores, {"a", "x"})
    with pytest.raises(cp.InputError, match="not nodes"):
        cp.core_intersection_profile(scores, {"x"})


def test_own_rows_and_refused_baselines():
    edges = [list(edge) for edge in {frozenset(edge) for edge in random_edges(0)}]
    nodes, core = sorted(set().union(*edges)), {0, 3, 4, 7}
    own = {"label": {v: v for v in nodes}, "tied": lambda H: {v: v % 3 for v in nodes}}
    own["flat"] = dict.fromkeys(nodes, 1)
    table = cp.compare_methods(edges, core=core, scores=own, max_pairs=5)
    refused = table.status.str.startswith("refused")
    assert list(table.index[refused]) == ["GraphNSM", "Borgatti-Everett", "probability"]
    assert table.profile_area[~refused].notna().all() and table.seconds["tied"] >= 0
    assert table.profile_area["label"] == pytest.approx(np.mean(plain_profile(edges, own["label"])))
    expected = average_precision_score([v in core for v in nodes], [v % 3 for v in nodes])
    assert table.average_precision["tied"] == pytest.approx(expected)
    assert table.precision["flat"] == pytest.approx(len(core) / len(nodes))


def test_graph_methods_share_one_expansion_and_skipping_it_changes_nothing(monkeypatch):
    H, seen = cp.datasets.load("lesmis", as_incidence=True), []

    def degree(G):
        seen.append(G)
        return dict(G.degree)

    mine = {"PageRank": nx.pagerank, "one": degree, "other": degree}
    table, scores = cp.compare_methods(H, graph_methods=mine, seed=0, return_scores=True)
    assert list(table.index[-3:]) == list(mine) and seen[0] is seen[1]
    assert scores["PageRank"] == nx.pagerank(cp.clique_expansion(H))
    assert nx.utils.graphs_equal(seen[0], cp.clique_expansion(H))

    monkeypatch.setattr(comparison, "_LARGE_EXPANSION", 0)
    monkeypatch.setattr(comparison, "clique_expansion", None)
    _, without = cp.compare_methods(H, seed=0, return_scores=True)
    for name in ("GraphNSM", "Borgatti-Everett"):
        assert without[name] == pytest.approx(scores[name], rel=1e-9)


def test_graph_methods_are_checked_and_limited():
    table = cp.compare_methods(cp.hyperplane(), graph_methods={"mine": nx.pagerank}, max_pairs=5)
    assert table["status"]["mine"].startswith("refused")
    for wrong in (nx.pagerank, {"mine": 3}, {"degree": nx.pagerank}):
        with pytest.raises(cp.InputError, match="graph_methods must|another name"):
            cp.compare_methods(cp.hyperplane(), graph_methods=wrong)


def test_an_iterator_of_edges_reaches_the_users_function():
    table = cp.compare_methods(iter([[1, 2, 3], [1, 4], [4, 5]]), scores={"mine": cp.core_score})
    assert table["profile_area"]["mine"] == table["profile_area"]["HyperNSM"]


@pytest.mark.parametrize(
    "name",
    [
        "compare_methods", "refined_core_score", "graph_nsm_score", "core_periphery_profile",
        "core_periphery_layout", "draw_core_map", "draw_core_periphery", "plot_adjacency",
        "plot_profile",
    ],
)  # fmt: skip
def test_n_threads_reaches_every_step(name, monkeypatch):
    monkeypatch.setattr(joblib, "cpu_count", None)  # so that the default cannot be asked for
    assert getattr(cp, name)(cp.hyperplane(), n_threads=1) is not None

"""Under default settings nothing leaks, nothing is lost, and what the user stated is used."""

import json
from pathlib import Path

import hypernetx as hnx
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import structureless as data
import two_sides

import hnx_coreperiphery as cp
from hnx_coreperiphery.cli import main
from hnx_coreperiphery.incidence import names_of

from .reference import random_edges

QUICK = {"test": False, "compare": False, "layers": False}
QUICK_FLAGS = ["--no-test", "--no-compare", "--no-layers"]


def rng(seed=0):
    return np.random.default_rng(seed)


@pytest.fixture
def secret(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (folder := tmp_path / "client-x").mkdir()
    (folder / "m.csv").write_text("edge,node\n1,a\n1,b\n2,a\n2,c\n")
    (folder / "core.txt").write_text("a\n")
    return folder


@pytest.mark.parametrize("flags", [["-o", "{}/r.html"], ["-o{}/r.html"], ["--output={}/r.html"]])
def test_the_report_names_files_without_their_folders(secret, flags):
    words = ["report", "{}/m.csv", "--core={}/core.txt", *flags, *QUICK_FLAGS]
    assert main([word.format(secret) for word in words]) == 0
    page = (secret / "r.html").read_text("utf-8")
    assert "client-x" not in page and "report m.csv --core=core.txt" in page


@pytest.mark.parametrize("argument", ["groups", "node_strata"])
@pytest.mark.parametrize("container", [dict, pd.Series, set])
def test_the_report_shows_no_container_of_the_users(tmp_path, argument, container):
    edges = [[f"person {node}" for node in edge] for edge in data.zipf(rng(), 30, 90)]
    classes = {node: len(node) for edge in edges for node in edge}
    given = container(list(classes)[:9] if container is set else classes)
    path = tmp_path / "r.html"
    cp.write_report(edges, path, n_samples=1, compare=False, layers=False, **{argument: given})
    assert "person" not in path.read_text("utf-8").partition("<pre>")[2].partition("</pre>")[0]


def test_a_report_replaces_neither_data_nor_a_page_that_nobody_named(secret):
    source, page = secret / "m.csv", Path("report.html")
    Path("link.html").symlink_to(source)
    for target in (source, "link.html"):
        with pytest.raises(cp.InputError, match=r"\.html"):
            cp.write_report([[1, 2]], target, **QUICK)
    assert source.read_text().startswith("edge,node")
    command = ["report", str(source), *QUICK_FLAGS]
    page.write_text("mine")
    assert main(command) == 1 and page.read_text() == "mine"
    assert main([*command, "-o", "report.html"]) == 0 and main(command) == 0


def test_annotate_keeps_the_users_core_and_renews_its_own_after_a_sum():
    edges = dict(enumerate(data.zipf(rng(), 20, 60)))
    own = hnx.Hypergraph(edges, node_properties={0: {"core": "staff"}})
    with pytest.warns(cp.InputWarning, match="'core'"):
        assert cp.detect_core(own).annotate(own).nodes[0].properties["core"] == "staff"
    H = hnx.Hypergraph(edges)
    grown = cp.detect_core(H).annotate(H) + hnx.Hypergraph({100 + v: [99, v] for v in range(60)})
    found = cp.detect_core(grown)
    marked = found.annotate(grown).nodes.to_dataframe
    assert marked["rank"].to_dict() == found.node_table()["rank"].to_dict()


ANALYSES = {
    "core": cp.detect_core,
    "layers": cp.core_layers,
    "pairs": lambda H: cp.core_periphery_pairs(H, seed=0),
    "roles": lambda H: cp.core_by_role(H, role="role"),
    "history": lambda H: cp.track_core(H, time="year", window=1, seed=0),
    "comparison": lambda H: cp.compare_cores(H, H, seed=0),
}


@pytest.fixture(params=range(3))
def with_lone_edges(request):
    edges = random_edges(request.param, n=25, m=120) + [[24]] * 30 + [[99]]
    rows = [(e, v, "ab"[at > 0], e % 3) for e, own in enumerate(edges) for at, v in enumerate(own)]
    table = pd.DataFrame(rows, columns=["edge", "node", "role", "year"])
    return cp.to_incidence(table, role_col="role", time_col="year")


@pytest.mark.parametrize("name", ANALYSES)
def test_a_core_leaves_out_the_edges_of_one_node_and_says_so(with_lone_edges, name):
    found = ANALYSES[name](with_lone_edges)
    without = ANALYSES[name](cp.to_incidence(with_lone_edges, min_size=2))
    pd.testing.assert_frame_equal(found.node_table(), without.node_table())
    n_lone = (with_lone_edges.matrix.sum(axis=0) == 1).sum()
    assert f"{n_lone} edges of one node" in found.summary
    assert "of one node" not in without.summary


def test_intervals_and_reasons_leave_them_out_and_the_papers_rankings_do_not(with_lone_edges):
    H, without = with_lone_edges, cp.to_incidence(with_lone_edges, min_size=2)
    one, other = (cp.core_stability(own, n_samples=10, seed=0) for own in (H, without))
    assert one.equals(other)
    assert cp.explain_node(H, 24).edges.equals(cp.explain_node(without, 24).edges)
    scores = cp.compare_methods(H, return_scores=True, seed=0)[1]
    assert scores["HyperNSM"] == cp.core_score(H) and scores["HyperNSM"][99] > 0


@pytest.mark.parametrize("name", [*data.SMOOTH, *data.TWO_LEVELS, *data.GEOMETRIC])
def test_a_core_without_a_boundary_is_a_minority_at_the_top(name):
    for seed in range(3):
        found = cp.detect_core((data.SMOOTH | data.TWO_LEVELS | data.GEOMETRIC)[name](rng(seed)))
        if not found.distinct and found.rule != "cover":
            assert found.node_table()["core"].iloc[: len(found.core)].all()
            assert len(found.core) < len(found.periphery)


@pytest.mark.parametrize("n_huge", [1, 2])
def test_huge_edges_make_no_groups(n_huge):
    edges = data.zipf(rng(), 1000, 2000) + [list(range(5000 + extra)) for extra in range(n_huge)]
    assert len(cp.core_periphery_pairs(edges, seed=0).pairs) <= n_huge


def test_unequal_effort_is_no_change_but_a_replaced_hub_is():
    for seed in range(5):
        found = cp.compare_cores(*two_sides.unequal_effort(rng(seed), 450, 10, 6, n=12), seed=0)
        assert found.p_value > 0.05 and not found.node_table()["moved"].any()
    sides = two_sides.a_hub_replaced_under_unequal_effort(rng())
    assert cp.compare_cores(*sides, seed=0).p_value <= 0.05


def test_integers_on_one_side_match_their_text_on_the_other():
    edges = data.zipf(rng(), 50, 200)
    as_text = [*(list(map(str, edge)) for edge in edges), ["49", "guest"]]
    found = cp.compare_cores(edges, as_text, seed=0)
    assert found.kept == set(map(str, cp.detect_core(edges).core))
    assert found.annotate(edges).nodes[0].core_a
    with pytest.raises(cp.InputError, match="only in type"):
        cp.compare_cores(edges, [*as_text, [(1, 2), "49"]])


def test_only_repeats_are_counts_unless_the_user_says_so(tmp_path):
    edges = [*map(sorted, data.zipf(rng(), 12, 400))]
    (path := tmp_path / "edges.txt").write_text("\n".join(" ".join(map(str, e)) for e in edges))
    merged = cp.read_incidence(path)
    weighted = cp.Incidence(merged.matrix, merged.nodes, weights=merged.weights)

    def intervals(H, **options):
        return cp.core_stability(H, n_samples=30, seed=0, **options)

    expected = intervals(edges)
    assert intervals(merged).equals(expected) and intervals(weighted, counts=True).equals(expected)
    assert intervals(cp.read_hypergraph(path)).equals(expected)
    assert intervals(weighted).equals(intervals(merged, counts=False))
    assert not intervals(weighted).equals(expected)
    with pytest.raises(cp.InputError, match="whole numbers"):
        intervals([[1, 2]], weight={0: 0.5}, counts=True)


def test_weights_that_agree_within_each_edge_are_edge_weights(tmp_path):
    weights = {"a": 20.0, "b": 1.0, "c": 3.0}
    rows = [
        (e, v, weights[e]) for e, own in zip("abc", ["xy", "yz", "xzw"], strict=True) for v in own
    ]
    table = pd.DataFrame(rows, columns=["edge", "node", "weight"])
    H = hnx.Hypergraph(table, cell_weight_col="weight")
    (G := nx.Graph()).add_weighted_edges_from(rows)
    (tmp_path / "h.json").write_text(json.dumps({"incidences": table.to_dict("records")}))
    table.set_axis(["target", "source", "weight"], axis=1).to_csv(tmp_path / "g.csv", index=False)
    for source in (
        H,
        cp.to_hypernetx(H),
        cp.to_hypernetx(H, weight=weights),
        H.incidences.to_dataframe.reset_index(),
        cp.from_bipartite(G, nodes=list("wxyz")),
        cp.read_incidence(tmp_path / "h.json"),
        cp.read_hypergraph(tmp_path / "h.json"),
        cp.read_incidence(tmp_path / "g.csv", two_mode=True),
    ):
        incidence = cp.to_incidence(source)
        assert dict(zip(incidence.edges, incidence.weights, strict=True)) == weights
    H.edges["b"].weight = 2
    assert cp.core_score(H) == pytest.approx(cp.core_score(cp.to_incidence(H, cell_weight=True)))


def sizes_of(H, groups):
    return cp.significance_test(H, groups=groups, n_samples=1).group_table()["size"].tolist()


def test_hypernetx_defaults_count_whether_or_not_a_node_was_looked_at():
    H = hnx.Hypergraph(data.uniform(rng(), 20, 60), node_properties={0: {"team": "staff"}})
    H.nodes.set_defaults({"team": "guest"})
    assert sizes_of(H, "team") == [19, 1]
    assert H.nodes[5].team == "guest" and sizes_of(H, "team") == [19, 1]
    with pytest.raises(cp.InputError, match=r"\(they have 'team'\)"):
        sizes_of(H, "party")


def test_groups_and_strata_in_any_container():
    G, halves = nx.karate_club_graph(), [set(range(10)), set(range(10, 34))]
    of_node = {node: int(node > 9) for node in G}
    named = {"a": tuple(halves[0]), "b": np.arange(10, 34)}
    for groups in (halves, list(map(list, halves)), of_node, pd.Series(of_node), named):
        assert sizes_of(G, groups) == [10, 24]
    for groups in ({0, 1, "2"}, [{0, 1, "2"}], {0: "a", 1: "a", "2": "a"}, {"a": [0, 1, "2"]}):
        with pytest.warns(cp.InputWarning, match="'2'"):
            assert sizes_of(G, groups) == [2]
    for groups in (np.array(list(of_node.values())), {0: (1, 2), 1: (3, 4)}, [{"0"}], {"0": "a"}):
        with pytest.raises(cp.InputError, match="groups"):
            sizes_of(G, groups)
    links = [link[::-1] for link in G.edges]
    for strata, mapping in (
        ({"node_strata": halves}, {"node_strata": of_node}),
        (
            {"edge_strata": [set(links[:30]), set(links[30:])]},
            {"edge_strata": {link: at >= 30 for at, link in enumerate(G.edges)}},
        ),
    ):
        one, other = (
            cp.significance_test(G, n_samples=5, seed=0, **own) for own in (strata, mapping)
        )
        assert one.strength == other.strength


def test_groups_leave_the_strength_and_its_p_value_as_they_are():
    G = nx.karate_club_graph()
    plain, grouped = (cp.significance_test(G, groups=own, seed=0) for own in (None, "club"))
    assert (plain.strength, plain.p_value) == (grouped.strength, grouped.p_value)


def test_a_shuffle_of_a_table_keeps_the_columns_of_its_nodes():
    rows = [(e, v, "ab"[v % 2]) for e, own in enumerate(data.uniform(rng(), 20, 60)) for v in own]
    shuffle = cp.shuffle_hypergraph(pd.DataFrame(rows, columns=["edge", "node", "party"]), seed=0)
    assert [shuffle.nodes[node].party for node in range(4)] == list("abab")


def test_the_answer_goes_by_the_weights_of_its_core():
    G = nx.barabasi_albert_graph(100, 2, seed=0)
    found, test = cp.detect_core(G), cp.significance_test(G, n_samples=19, seed=0)
    expected = found.answer(G, test)
    nx.set_edge_attributes(G, -1, "weight")
    assert found.answer(G, test) == expected
    nx.set_edge_attributes(G, {edge: int(at < 20) for at, edge in enumerate(G.edges)}, "weight")
    few = cp.detect_core(G, size=0)
    assert few.answer(G, cp.significance_test(G, n_samples=19)) == "Too few edges to tell"


def test_a_default_name_counts_whether_or_not_a_node_was_looked_at():
    H = hnx.Hypergraph([[0, 1], [0, 2]], node_properties={0: {"name": "Ann"}})
    H.nodes.set_defaults({"name": "guest"})
    assert names_of(cp.to_incidence(H)) == {0: "Ann", 1: "guest", 2: "guest"}

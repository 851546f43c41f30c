"""Nodes and groups net of degree, strata, single shuffles, and one setting of the score."""

import inspect
import pickle
import re
from collections import Counter
from itertools import combinations, product

import hypernetx as hnx
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import structureless as data
from scipy import stats

import hnx_coreperiphery as cp
from hnx_coreperiphery.algorithms.chance import significance
from hnx_coreperiphery.cli import main

from ..reference import joining, members


def rng(seed=0):
    return np.random.default_rng(seed)


def distinct(edges):
    return list(dict.fromkeys(frozenset(edge) for edge in edges if len(set(edge)) > 1))


EDGES = [*data.zipf(rng(), 40, 120), [50], [0, 1], [0, 1]]
NODES = sorted({node for edge in EDGES for node in edge})
PARTY = {node: f"party {node % 14}" for node in NODES}
SIDE = {node: "ab"[node % 2] for node in NODES}
TERM = {at: 1990 + at % 13 for at in range(len(EDGES))}


@pytest.fixture
def drawn(monkeypatch):
    """The hypergraphs that the test scores: the data, and then each shuffle."""
    seen, ranking = [], significance.tested_ranking
    monkeypatch.setattr(
        significance,
        "tested_ranking",
        lambda edges, scoring: seen.append(members(edges)) or ranking(edges, scoring),
    )
    return seen


@pytest.mark.parametrize("setting", [{}, {"p": 3, "q": 2, "xi": np.sqrt}])
def test_the_tables_follow_their_definitions(drawn, setting):
    test = cp.significance_test(EDGES, groups=PARTY, n_samples=19, seed=0, n_threads=1, **setting)
    logs = np.log(pd.DataFrame([cp.core_score(edges, **setting) for edges in drawn]))
    logs = logs.reindex(columns=NODES, fill_value=-1000).to_numpy()
    above = logs[:, np.newaxis, :] - logs[:, :, np.newaxis]
    ranks = (above > 1e-6).sum(axis=2) + (1 + (abs(above) <= 1e-6).sum(axis=2)) / 2
    ranks = pd.DataFrame(ranks, columns=NODES)
    ranks, for_groups = ranks[:20], ranks.iloc[[0, *range(20, 39)]]
    nodes = test.node_table().loc[NODES]
    degree = Counter(node for edge in distinct(EDGES) for node in edge)
    assert nodes["degree"].tolist() == [degree[node] for node in NODES]
    assert nodes["rank"].tolist() == ranks.iloc[0].tolist()
    assert nodes["expected_rank"].tolist() == pytest.approx(ranks[1:].mean().tolist())
    z = ((ranks.mean() - ranks.iloc[0]) / ranks.std(ddof=0)).fillna(0)
    assert nodes["z_score"].tolist() == pytest.approx(z.tolist(), abs=1e-9)
    tail = np.minimum((ranks <= ranks.iloc[0]).mean(), (ranks >= ranks.iloc[0]).mean())
    assert nodes["p_value"].tolist() == pytest.approx(np.minimum(2 * tail, 1).tolist())

    ranks = for_groups.reset_index(drop=True)
    means, groups = ranks.T.groupby(PARTY).mean().T, test.group_table()
    z = (means.mean() - means) / means.std(ddof=0)
    rise = (ranks.mean() - ranks.iloc[0])[list(degree)]
    own = rise - rise.groupby(PARTY).transform("mean")
    z.iloc[0] /= np.sqrt(max((own**2).sum() / ranks.var(ddof=0).sum(), 1))
    to_reach = z.iloc[0].abs() - 1e-9
    expected = {
        "size": pd.Series(Counter(PARTY.values())),
        "mean_rank": means.iloc[0],
        "expected_rank": means[1:].mean(),
        "z_score": z.iloc[0],
        "p_value": (z.abs() >= to_reach).mean(),
        "adjusted_p": to_reach.map(lambda least: (z.abs().max(axis=1) >= least).mean()),
    }
    pd.testing.assert_frame_equal(groups, pd.DataFrame(expected), check_names=False)


def kept_by(null, of_nodes, of_edges):
    def kept(edges):
        in_edges = [sorted(of_nodes[node] for node in edge) for edge in edges]
        slots = Counter((node, of_edges[at]) for at, edge in enumerate(edges) for node in edge)
        return in_edges, slots if null == "degree" else set(slots)

    return kept


@pytest.mark.slow
@pytest.mark.parametrize(
    ("null", "of_nodes", "of_edges"),
    [
        ("degree", "aaabb", "xxxx"),
        ("degree", "aaaaa", "xyxy"),
        ("degree", "aaaab", "xxxy"),
        ("size", "aaabb", "xxxx"),
    ],
)
def test_shuffles_are_uniform_within_strata(null, of_nodes, of_edges):
    edges, kept = [{0, 1, 4}, {0, 2}, {2, 3}, {1, 3}], kept_by(null, of_nodes, of_edges)
    everything = product(*(map(frozenset, combinations(range(5), len(edge))) for edge in edges))
    space = {other for other in everything if kept(other) == kept(edges) and len(set(other)) == 4}
    strata = {"node_strata": dict(enumerate(of_nodes))}
    if null == "degree":
        strata["edge_strata"] = dict(enumerate(of_edges))
    H, draws = cp.to_incidence(edges), rng()
    seen = Counter(
        tuple(members(cp.shuffle_hypergraph(H, null=null, seed=draws, as_incidence=True, **strata)))
        for _ in range(max(10 * len(space), 400))
    )
    assert set(seen) == space and len(space) > 3
    assert stats.chisquare(list(seen.values())).pvalue > 0.001


def test_the_test_keeps_its_strata_and_repeats_keep_all_of_theirs(drawn):
    cp.significance_test(
        EDGES, node_strata=SIDE, edge_strata=TERM, n_samples=3, seed=0, n_threads=1
    )
    terms = {
        edge: frozenset(TERM[at] for at, own in enumerate(EDGES) if edge == set(own))
        for edge in distinct(EDGES)
    }
    kept = kept_by("degree", SIDE, [terms[edge] for edge in drawn[0]])
    for shuffle in drawn[1:]:
        assert kept(shuffle) == kept(drawn[0]) and len(set(shuffle) - set(drawn[0])) > 30


def test_threads_and_the_order_of_edges_change_nothing():
    options = {"groups": PARTY, "node_strata": {v: v < 15 for v in NODES}, "seed": 1}
    one = cp.significance_test(EDGES, edge_strata=TERM, n_samples=19, n_threads=1, **options)
    turned = dict(reversed(list(enumerate(EDGES))))
    other = cp.significance_test(turned, edge_strata=TERM, n_samples=19, n_threads=4, **options)
    for result in (other, pickle.loads(pickle.dumps(one))):
        assert one.node_table().equals(result.node_table()) and str(one) == str(result)
        assert one.group_table().equals(result.group_table())


def as_table():
    rows = [(at, v, PARTY[v], TERM[at]) for at, edge in enumerate(EDGES) for v in edge]
    return pd.DataFrame(rows, columns=["edge", "node", "party", "term"])


def as_hypernetx():
    return hnx.Hypergraph(
        dict(enumerate(EDGES)),
        node_properties={node: {"party": party} for node, party in PARTY.items()},
        edge_properties={edge: {"term": term} for edge, term in TERM.items()},
    )


def as_xgi():
    H = pytest.importorskip("xgi").Hypergraph(dict(enumerate(EDGES)))
    H.set_node_attributes(PARTY, "party")
    H.set_edge_attributes(TERM, "term")
    return H


@pytest.mark.parametrize(
    "make",
    [as_table, as_hypernetx, as_xgi, lambda: cp.to_incidence(as_hypernetx(), min_size=2)],
)
def test_properties_and_columns_say_the_same_as_mappings(make):
    options = {"n_samples": 5, "seed": 0}
    expected = cp.significance_test(EDGES, groups=PARTY, edge_strata=TERM, **options)
    found = cp.significance_test(make(), groups="party", edge_strata="term", **options)
    assert found.group_table().equals(expected.group_table())


def test_the_ways_to_give_one_group():
    G = nx.karate_club_graph()
    club = {node for node in G if G.nodes[node]["club"] == "Officer"}
    rows = pd.Series("Officer", index=[*club, *club])
    tables = [
        cp.significance_test(G, groups=groups, n_samples=19, seed=0).group_table().tail(1)
        for groups in ("club", club, list(club), {"Officer": club}, rows)
    ]
    assert len({tuple(table.iloc[0, :5]) for table in tables}) == 1
    assert cp.significance_test(G, n_samples=1).group_table().empty


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"groups": "state"}, "no such property"),
        ({"groups": "term"}, "needs one value of 'term' for each node"),
        ({"groups": [0, 1] * 20}, "lists classes"),
        ({"groups": set()}, "none of the nodes"),
        ({"groups": {"0": "a"}}, "none of the nodes"),
        ({"groups": {"a": {0, 1}, "b": {1}}}, "two values for node 1"),
        ({"groups": 3}, "not an int"),
        ({"groups": "party", "node_strata": "party"}, "made of whole strata"),
        ({"node_strata": {0: "a"}}, "no value for node 1"),
        ({"edge_strata": {**TERM, 3: None}}, "no value for edge 3"),
        ({"edge_strata": "term", "null": "size"}, "null='degree'"),
        ({"p": 2, "q": 3}, "greater than q"),
    ],
)
def test_bad_controls_are_named(options, words):
    with pytest.raises(cp.InputError, match=words):
        cp.significance_test(as_table(), n_samples=1, **options)


def test_strata_that_leave_nothing_to_shuffle_draw_a_warning():
    with pytest.warns(cp.InputWarning, match="alone in its stratum"):
        cp.significance_test(EDGES, node_strata={node: node for node in NODES}, n_samples=1)


def test_the_sentences_say_which_way_a_group_differs():
    edges = data.by_activity(rng(), rng().lognormal(0, 0.7, 100), 3000)
    edges = [edge for edge in edges if min(edge) < 20 or rng(sum(edge)).random() < 0.1]
    needed = {node: "needed" if node < 20 else "rest" for node in range(100)}
    text = str(cp.significance_test(edges, groups=needed, n_samples=39, seed=0))
    assert "'needed' are more central" in text
    assert "'rest' are less central" in text
    assert "cannot be judged" in str(cp.significance_test(edges, groups=needed, n_samples=5))
    assert "not shown" in str(cp.significance_test(EDGES, groups=NODES, n_samples=19))


def test_communities_draw_the_advice_to_use_strata():
    edges = data.uniform(rng(), 50, 600) + [
        [50 + v for v in e] for e in data.uniform(rng(), 50, 80)
    ]
    assert "node_strata=" in cp.significance_test(edges, n_samples=19, seed=0).verdict
    within = cp.significance_test(edges, node_strata=range(50), n_samples=19, seed=0)
    assert abs(within.strength) < 0.05 and "node_strata=" not in within.verdict


def test_a_shuffle_has_the_users_labels_and_goes_back_through_hypernetx():
    H = as_hypernetx()
    shuffle = cp.shuffle_hypergraph(H, node_strata=SIDE, seed=0)
    edges = {label: frozenset(own) for label, own in shuffle.incidence_dict.items()}
    assert len(set(edges.values())) == len(edges) == len(distinct(EDGES))
    for label, edge in edges.items():
        assert Counter(map(SIDE.get, edge)) == Counter(map(SIDE.get, EDGES[label]))
    assert {node: shuffle.nodes[node].party for node in shuffle}.items() <= PARTY.items()
    quick = cp.shuffle_hypergraph(H, node_strata=SIDE, seed=0, as_incidence=True)
    assert dict(zip(quick.edges, members(quick), strict=True)) == edges
    assert cp.core_score(quick) == pytest.approx({50: 0, **cp.core_score(shuffle)})

    test = cp.significance_test(H, n_samples=5, seed=0)
    marked = test.annotate(H)
    assert marked.nodes[3].z_score == test.node_table().loc[3, "z_score"]
    assert marked.nodes[3].party == PARTY[3]


def test_the_answer_in_python_is_that_of_the_report(tmp_path):
    (edges, _), _ = data.hitting_set(rng())
    found, test = cp.detect_core(edges), cp.significance_test(edges, n_samples=19, seed=0)
    cp.write_report(edges, tmp_path / "r.html", n_samples=19, seed=0, compare=False)
    assert found.answer(edges, test) == "A core beyond hubs"
    assert "A core beyond hubs" in (tmp_path / "r.html").read_text("utf-8")
    for H, other, words in (
        (edges, cp.significance_test(edges, null="size", n_samples=1), "null='degree'"),
        (edges, cp.significance_test(EDGES, n_samples=1), "test has other nodes"),
        (EDGES, test, "H has other nodes"),
        (edges, found, "must come from"),
    ):
        with pytest.raises(cp.InputError, match=words):
            found.answer(H, other)
    with pytest.raises(cp.InputError, match="other p and q"):
        cp.detect_core(edges, p=3, q=2).answer(edges, test)


def test_edges_are_scored_as_the_nodes_of_the_dual():
    H = hnx.Hypergraph(dict(enumerate(EDGES)))
    assert cp.core_score(H, edges=True, p=4, q=3) == pytest.approx(
        cp.core_score(H.dual(), p=4, q=3)
    )
    with pytest.warns(cp.InputWarning, match="weights are not used"):
        cp.core_score(H, edges=True, weight={at: 1 + at for at in TERM})


def test_whatever_takes_the_norms_takes_xi():
    for name in cp.__all__:
        if inspect.isfunction(function := getattr(cp, name)) and name != "graph_nsm_score":
            parameters = inspect.signature(function).parameters
            assert "p" not in parameters or {"q", "xi"} <= set(parameters), name


SETTING = {"p": 3, "q": 2, "xi": lambda sizes: np.where(sizes < 4, sizes, 0)}
ANALYSES = {
    "layers": lambda H, **own: cp.core_layers(H, **own).node_table(),
    "pairs": lambda H, **own: cp.core_periphery_pairs(H, seed=0, **own).node_table(),
    "stability": lambda H, **own: cp.core_stability(H, n_samples=5, seed=0, **own),
    "test": lambda H, **own: cp.significance_test(H, n_samples=5, seed=0, **own).node_table(),
    "explain": lambda H, **own: cp.explain_node(H, 3, **own).edges,
    "refined": lambda H, **own: pd.DataFrame([cp.refined_core_score(H, **own)]),
    "diff": lambda H, **own: cp.compare_cores(H, EDGES[:50], seed=0, **own).node_table(),
    "track": lambda H, **own: cp.track_core(H, time=TERM, window=7, seed=0, **own).to_dataframe(),
}


@pytest.mark.parametrize("name", ANALYSES)
def test_one_setting_reaches_every_step(name):
    """An edge that `xi` makes worthless is as one of weight 0, and p and q make a difference."""
    run = ANALYSES[name]
    if name == "diff":
        found = cp.detect_core(EDGES, **SETTING).node_table()
        assert run(EDGES, **SETTING)["rank_a"].to_dict() == found["rank"].to_dict()
    else:
        weight = {at: float(len(edge) < 4) for at, edge in enumerate(EDGES)}
        expected = run(EDGES, weight=weight, p=3, q=2, xi=lambda sizes: sizes)
        pd.testing.assert_frame_equal(run(EDGES, **SETTING), expected)
    assert not run(EDGES, **SETTING).equals(run(EDGES, xi=SETTING["xi"]))


def test_the_methods_the_profile_and_the_roles_use_the_setting():
    scores = cp.core_score(EDGES, **SETTING)
    _, methods = cp.compare_methods(EDGES, return_scores=True, seed=0, **SETTING)
    assert methods["HyperNSM"] == scores
    assert methods["GraphNSM"] == pytest.approx(cp.graph_nsm_score(EDGES, p=3, q=2))
    assert methods["refined"] == cp.refined_core_score(EDGES, **SETTING)
    profile = cp.core_periphery_profile(EDGES, **SETTING)
    assert (profile == cp.core_periphery_profile(EDGES, scores)).all()
    roles = cp.core_by_role(as_table().assign(role="guest"), role="role", **SETTING)
    assert roles.scores["guest"] == pytest.approx(cp.core_score(joining(EDGES), **SETTING))


@pytest.mark.slow
def test_the_report_and_the_command_take_groups_strata_and_the_setting(tmp_path, capsys):
    options = {"groups": "party", "edge_strata": "term", "n_samples": 19, "seed": 0}
    test = cp.significance_test(as_table(), p=3, q=2, **options)
    as_table().to_csv(tmp_path / "t.csv", index=False)
    flags = [
        str(tmp_path / "t.csv"),
        *["--groups", "party", "--edge-strata", "term", "--samples", "19"],
    ]
    assert main(["detect", *flags, "-p", "3", "-q", "2"]) == 0
    assert str(test).splitlines()[0] in capsys.readouterr().out

    assert main(["report", *flags, "-p", "3", "-q", "2", "-o", str(tmp_path / "a.html")]) == 0
    cp.write_report(as_table(), tmp_path / "b.html", p=3, q=2, **options)
    for name in ("a.html", "b.html"):
        page = (tmp_path / name).read_text("utf-8")
        section = re.search(r'<section id="groups">.*?</section>', page, re.S)[0]
        assert "<img" in section and f"ranking is {test.strength:.2f}" in page
        for party, row in test.group_table().iterrows():
            assert f">{party}</td><td>{row['size']:.0f}</td><td>{row.mean_rank:.1f}" in section
    with pytest.raises(cp.InputError, match="cannot be left out"):
        cp.write_report(EDGES, tmp_path / "c.html", groups=PARTY, test=False)

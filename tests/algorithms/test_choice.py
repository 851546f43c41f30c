"""How "auto" chooses: its candidates, what it says of them, and cores that must hold still."""

import pickle
import zlib

import block_models as models
import imperfect
import networkx as nx
import numpy as np
import pytest
import strays
import structureless as data

import hnx_coreperiphery as cp

from ..reference import dataset, f1, members, real_cores, top


def rng(seed=0):
    return np.random.default_rng(seed)


def chamber(draws):
    """Long letters favour the first members, and short ones others."""
    joins, drafts = np.linspace(4, 0.7, 100), draws.lognormal(0, 0.5, 100)
    long = [draws.choice(100, n, False, joins / joins.sum()) for n in draws.integers(5, 40, 300)]
    return [edge.tolist() for edge in long] + data.by_activity(draws, drafts, 1000)


MODELS = {
    **{name: lambda r, draw=draw: draw(r, 1)[0] for name, draw in imperfect.IMPERFECT.items()},
    **data.SMOOTH,
    **data.TWO_LEVELS,
    **data.GEOMETRIC,
    "the random model": lambda r: data.sparse_random_model(r, 1000),
    "a hitting set": lambda r: data.hitting_set(r)[0][0],
    "a clique": lambda r: data.clique(r)[0][0],
    "mailboxes": lambda r: strays.mailboxes(r)[0],
    "many one-off names": lambda r: imperfect.one_off_names(r, 1, 0.25)[0],
    "a chamber": chamber,
    "a tiny example": lambda r: data.uniform(r, 12, 10, 3),
}
del MODELS["strays in sparse real data"]  # it needs the public data


def fingerprint(found):
    return found.rule, len(found.core), zlib.crc32(repr(sorted(found.core)).encode())


# A change of any of these changes what users have published. It belongs in the changelog.
CORES_OF_DATA_SETS = {
    "lesmis": ("hubs", 5, 3953027400),
    "disease-genes": ("hubs", 134, 1354954556),
    "email-Enron": ("cover", 89, 1408811142),
    "email-W3C": ("cover", 1213, 3262757370),
    "cora": ("hubs", 88, 4017504806),
    "citeseer": ("hubs", 96, 3861372072),
    "pubmed": ("hubs", 1084, 1249340538),
    "NDC-classes": ("hubs", 66, 942690763),
    "NDC-substances": ("hubs", 155, 1772570780),
    "tags-ask-ubuntu": ("hubs", 56, 2697314366),
    "email-Eu": ("hubs", 123, 2544221049),
}
CORES_OF_MODELS = {
    "a core inside unequal communities": ("blocks", 12, 3324039546),
    "several unequal cores": ("cover", 35, 754708287),
    "one-off names": ("blocks", 25, 2040135186),
    "regulars and guests": ("likelihood", 53, 2499726799),
    "a tiered market": ("cover", 34, 3134524630),
    "a few unequal tags, 2% of strays": ("cover", 12, 3273176243),
    "the same, 10% of strays": ("cover", 7, 1939730811),
    "edges of one node": ("cover", 10, 3891417228),
    "Zipf": ("hubs", 6, 2974762175),
    "Zipf, large and sparse": ("hubs", 9, 2851803463),
    "milder hubs": ("hubs", 23, 827629965),
    "mild hubs, sparse": ("hubs", 22, 3643519943),
    "steep hubs": ("hubs", 3, 707817678),
    "hubs in large edges": ("hubs", 6, 2974762175),
    "hubs in a graph": ("hubs", 16, 3003954690),
    "preferential attachment": ("hubs", 50, 3058606141),
    "preferential attachment, 40 nodes": ("hubs", 10, 2179021857),
    "lognormal, mild": ("hubs", 84, 3186105283),
    "lognormal, wide": ("hubs", 20, 3589483847),
    "Pareto": ("hubs", 3, 3758842580),
    "exponential": ("hubs", 49, 3058423441),
    "flat from 1 to 3": ("hubs", 99, 200601289),
    "flat, in a dense graph": ("hubs", 29, 940946062),
    "attendance, flat": ("hubs", 24, 1462266101),
    "attendance, skewed": ("hubs", 33, 902746492),
    "two levels of activity": ("likelihood", 29, 1913881951),
    "two levels, close together": ("hubs", 43, 3483277504),
    "two levels, in a graph": ("hubs", 16, 249068861),
    "a torus, 600 edges": ("hubs", 0, 223132457),
    "a torus, 6,000 edges": ("hubs", 86, 4262022047),
    "nearest neighbours in a square": ("hubs", 38, 162971273),
    "a geometric graph": ("hubs", 0, 223132457),
    "the random model": ("hubs", 26, 1714331088),
    "a hitting set": ("cover", 20, 537892252),
    "a clique": ("blocks", 20, 537892252),
    "mailboxes": ("cover", 30, 3616081132),
    "many one-off names": ("blocks", 25, 2040135186),
    "a chamber": ("hubs", 40, 143055610),
    "a tiny example": ("hubs", 5, 3285300902),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", cp.datasets.names())
def test_the_core_of_each_data_set_is_pinned(paper_data, name):
    assert fingerprint(cp.detect_core(dataset(name))) == CORES_OF_DATA_SETS[name]


@pytest.mark.parametrize("name", MODELS)
def test_the_core_of_each_model_is_pinned(name):
    assert fingerprint(cp.detect_core(MODELS[name](rng()))) == CORES_OF_MODELS[name]


@pytest.mark.parametrize("name", MODELS)
def test_each_candidate_is_its_rules_own_cut_and_rivals_are_named(name):
    H = cp.to_incidence(MODELS[name](rng(1)))
    found = cp.detect_core(H)
    table, edges = found.candidates(), {edge for edge in members(H) if len(edge) > 1}
    assert list(table) == ["rule", "size", "touched", "beats_chance", "distinct", "chosen", "nodes"]
    assert {"hubs", "likelihood", "blocks", "cover"} <= set(table["rule"])
    (own,) = table[table["chosen"]].itertuples()
    assert (own.rule, own.nodes, own.distinct) == (found.rule, found.core, found.distinct)
    named = [row.nodes for row in table.itertuples() if row.size in found._facts.rival_sizes]
    for row in table.itertuples():
        assert row.touched == np.mean([not row.nodes.isdisjoint(edge) for edge in edges])
        if row.rule != "cover" or row.touched == 1:
            again = cp.detect_core(H, rule=row.rule)
            assert (again.core, again.beats_chance) == (row.nodes, row.beats_chance)
        if row.beats_chance:
            assert max(f1(row.nodes, nodes) for nodes in (found.core, *named)) >= 2 / 3
    k = len(found.core)
    is_the_top = not k or min(map(found.scores.get, found.core)) * (1 + 1e-6) >= max(
        map(found.scores.get, found.periphery)
    )
    assert (found._facts.n_in_top < k) != is_the_top
    assert is_the_top or found.rule != "hubs"


@pytest.mark.parametrize("name", MODELS)
def test_labels_do_not_change_the_core(name):
    edges = MODELS[name](rng(2))
    new = rng().permutation(max(max(edge, default=0) for edge in edges) + 1).tolist()
    renamed = cp.detect_core([[new[node] for node in edge] for edge in edges[::-1]])
    assert renamed.core == {new[node] for node in cp.detect_core(edges).core}


# In small data the least core node is needed by hardly more edges than a member of strays is.
HARD = {
    ("a tiered market", 1): 0.9,
    ("a few unequal tags, 2% of strays", 1): 0.75,
    ("the same, 10% of strays", 1): 0.3,
}


@pytest.mark.slow
@pytest.mark.parametrize("scale", [1, 10])
@pytest.mark.parametrize("name", imperfect.IMPERFECT)
def test_cores_in_imperfect_data(name, scale, request):
    if is_real := "real" in name:
        request.getfixturevalue("paper_data")
    cases = [imperfect.IMPERFECT[name](rng(seed), scale) for seed in range(5)]
    scores = [f1(cp.detect_core(edges).core, core) for edges, core in cases]
    assert np.mean(scores) >= (0.75 if is_real else HARD.get((name, scale), 0.95))


@pytest.mark.parametrize("share", [0.02, 0.1])
def test_one_off_names_make_no_core_and_no_boundary(share):
    assert not cp.detect_core(imperfect.misspelt(rng(), data.uniform(rng(), 300, 3000), share)).core
    clean = data.by_activity(rng(), rng().lognormal(0, 0.5, 300), 3000)
    found = cp.detect_core(imperfect.misspelt(rng(), clean, share))
    assert not found.distinct and len(found.core) < 150


@pytest.mark.parametrize("seed", [16, 27, 35])  # the busiest regulars show a valley, by luck
def test_equally_busy_regulars_are_not_split(seed):
    edges = models.attendance(rng(seed), np.repeat([0.4, 0.05], [30, 170]), 150)
    assert cp.detect_core(edges).core == set(range(30))


def test_a_rival_of_the_same_size_is_named(paper_data):
    H = dataset("citeseer")
    found, rival = cp.detect_core(H), cp.detect_core(H, rule="blocks")
    assert len(found.core) == len(rival.core) in found._facts.rival_sizes


def test_a_small_dense_group_with_leaves_is_a_core():
    edges = models.block_graph(rng(), 20, 1, (0.7,) * 3) + [[v % 20, v] for v in range(20, 50)]
    assert cp.detect_core(edges).core == set(range(20))


def test_a_busy_community_is_no_distinct_core():
    for seed in range(3):
        found = cp.detect_core(imperfect.core_in_communities(rng(seed), 3, share=0)[0])
        assert not found.candidates()["distinct"].any()


def test_the_hubs_do_not_collapse_where_two_nodes_touch_most_edges():
    chances = np.r_[0.8, 0.75, np.geomspace(0.65, 0.18, 10), np.geomspace(0.12, 0.001, 500)]
    edges = models.attendance(rng(), chances, 800)
    found = cp.detect_core(edges, rule="hubs")
    assert len(cp.detect_core(edges, rule="likelihood").core) <= 3
    assert len(found.core) >= 6 and found.core == top(found.scores, len(found.core))


def test_the_hubs_hold_still_as_the_largest_edges_are_dropped():
    H = cp.to_incidence(chamber(rng()))
    sizes = [
        len(cp.detect_core(cp.to_incidence(H, max_size=cap)).core) for cap in range(39, 19, -1)
    ]
    assert np.abs(np.diff(np.log(sizes))).max() < np.log(1.5)


def test_a_close_call_is_called_one_and_names_the_other_core():
    """As fewer and fewer edges miss some busy nodes, their cover at last becomes the core."""
    edges, planted = data.chung_lu(rng(), 600, 3000, 0.9), set(range(0, 150, 4))
    touching = [edge for edge in edges if not planted.isdisjoint(edge)][:400]
    others = [edge for edge in edges if planted.isdisjoint(edge)]
    results = [cp.detect_core(touching + others[:count]) for count in range(0, 60, 2)]
    assert results[0].rule == "cover" and results[-1].rule == "hubs"
    close = [found for found in results if "close call" in found.summary]
    assert 0 < len(close) < len(results) / 2
    for found in close:
        rival = found.candidates().iloc[1]
        assert not found.distinct and rival["size"] in found._facts.rival_sizes


@pytest.mark.slow
def test_a_small_cover_is_beyond_hubs_without_a_boundary(known_cores):
    for H, _ in real_cores(known_cores, "walmart"):
        found = cp.detect_core(H)
        answer = found.answer(H, cp.significance_test(H, n_samples=19, seed=0))
        assert (found.rule, found.distinct, answer) == ("cover", False, "A core beyond hubs")


@pytest.mark.parametrize("kind", strays.STRAYS)
def test_resamples_agree_with_a_cover_that_has_strays(kind):
    H = strays.with_strays(rng(), strays.mailboxes(rng(), 20, 1000, 2500), kind, 0.05)
    found, share = cp.detect_core(H), cp.core_stability(H, n_samples=20, seed=0)["core_share"]
    assert found._facts.n_strays
    assert f1(set(share.index[share > 0.5]), found.core) >= 0.9


def test_any_other_result_has_only_its_own_row():
    G = nx.karate_club_graph()
    found = cp.detect_core(G)
    assert pickle.loads(pickle.dumps(found)).candidates().equals(found.candidates())
    for options in ({"rule": "cover"}, {"size": 3}):
        other = cp.detect_core(G, **options)
        (row,) = other.candidates().itertuples()
        assert (row.nodes, row.chosen, row.beats_chance) == (other.core, True, other.beats_chance)


@pytest.mark.parametrize("seed", range(60))
def test_tiny_weighted_examples_leave_a_periphery(seed):
    edges = data.uniform(rng(seed), 8, 3 + seed % 4, 2)
    weight = dict(enumerate(rng(seed).lognormal(0, 3, len(edges))))
    assert cp.detect_core(edges, weight=weight, rule="cover").periphery
    found = cp.detect_core(edges, weight=weight)
    assert found.core == cp.detect_core(edges, weight=weight, rule=found.rule).core
    assert found.periphery

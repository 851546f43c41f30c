import hypernetx as hnx
import networkx as nx
import numpy as np
import pytest

import hnx_coreperiphery as cp
from hnx_coreperiphery._support.runtime import in_turn
from hnx_coreperiphery.algorithms.planted.refined import layout_of
from hnx_coreperiphery.solver.beliefs import propagate

from ..reference import (
    dataset,
    f1,
    members,
    noisy_case,
    random_edges,
    real_cores,
    top,
    weighted_edges,
)


@pytest.mark.slow
@pytest.mark.parametrize("relabel", [False, True])
@pytest.mark.parametrize(
    ("name", "least_f1", "least_average", "least_precision"),
    [("email-Enron", 0.70, 0.69, 0.66), ("email-W3C", 0.57, 0.66, 0.63)],
)
def test_real_planted_cores(paper_data, name, least_f1, least_average, least_precision, relabel):
    H, core = dataset(name), cp.datasets.planted_core(name)
    if relabel:  # the files' numbering says something about the core, and must not be used
        new = np.random.default_rng(0).permutation(20_000).tolist()
        edges = [[new[v] for v in edge] for edge in members(H)]
        H, core = cp.to_incidence(edges, weight=dict(enumerate(H.weights))), {new[v] for v in core}
    found = cp.detect_core(H)
    assert found.rule == "cover" and f1(found.core, core) >= least_f1
    table = cp.compare_methods(H, core=core, seed=0)
    assert table.average_precision["refined"] >= least_average
    assert table.precision["refined"] >= least_precision
    assert table.average_precision.drop("probability").idxmax() == "refined"
    assert list(table.index[-3:]) == ["refined", "hypercoreness", "probability"]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("noise", [0, 0.1, 0.3])
def test_noisy_planted_cores(seed, noise):
    edges, core = noisy_case(seed, noise)
    found = cp.detect_core(edges)
    assert found.distinct and f1(found.core, core) >= 0.95
    assert f1(top(cp.refined_core_score(edges), len(core)), core) >= 0.95


def test_the_hyperplane_and_its_table():
    found = cp.detect_core(cp.hyperplane())
    assert found.core == {1, 13} and found.periphery == set(range(1, 16)) - {1, 13}
    assert found.scores == cp.core_score(cp.hyperplane())
    assert (found.profile == cp.core_periphery_profile(cp.hyperplane())).all()
    rows = found.to_dataframe().drop(columns="score").head(3).reset_index().to_numpy().tolist()
    assert rows == [[13, 1, True, 3, 2], [1, 2, True, 3, 2], [12, 3, False, 1, 0]]


@pytest.mark.parametrize("seed", range(10))
def test_the_cover_is_the_one_found_by_hand(seed):
    edges = random_edges(seed, n=15, m=40)
    weights = dict(enumerate(np.random.default_rng(seed).uniform(1, 2, 40)))
    found = cp.detect_core(edges, rule="cover", weight=weights)
    kept = set(found.scores)
    for node in sorted(kept, key=found.scores.get):
        if all(set(edge) & (kept - {node}) for edge in edges if len(edge) > 1):
            kept.remove(node)
    assert found.core == kept | {max(found.scores, key=found.scores.get)}


def test_tied_rivals_stay_together():
    assert cp.detect_core([[1, 2], [1, 3], [1, 4], [8, 9]], rule="cover").core == {1, 8, 9}
    wheel = cp.detect_core(nx.wheel_graph(8), rule="cover")
    assert (wheel.core, wheel.undecided) == ({0}, set(range(1, 8)))
    crowd = cp.detect_core([[1, 2], [1, 3], [1, 4], range(10, 18)], rule="cover")
    assert (crowd.core, crowd.undecided) == ({1}, set(range(10, 18)))
    assert "75% of the edges" in crowd.summary and "8 tied nodes are undecided" in crowd.summary


@pytest.mark.parametrize("seed", range(20))
def test_a_cover_and_its_undecided_hit_every_edge_whatever_the_labels(seed):
    edges = random_edges(seed, n=60, m=14, largest=9)
    found = cp.detect_core(edges, rule="cover")
    assert all(set(edge) & (found.core | found.undecided) for edge in edges if len(edge) > 1)
    mirrored = cp.detect_core([[-v for v in edge] for edge in edges[::-1]], rule="cover")
    assert {-v for v in mirrored.core} == found.core and found.undecided <= found.periphery


@pytest.mark.slow
@pytest.mark.parametrize("name", cp.datasets.names())
def test_the_default_core_is_small_and_ignores_a_separate_large_edge(paper_data, name):
    H = dataset(name)
    found, edges = cp.detect_core(H), members(H)
    assert 0 < len(found.core) <= len(H.nodes) / 4 and top(found.scores, 1) <= found.core
    joining = {edge for edge in edges if len(edge) > 1}
    assert found.touched == np.mean([not found.core.isdisjoint(edge) for edge in joining])
    crowd = [f"new {number}" for number in range(200)]
    more = cp.detect_core([*edges, crowd], weight=dict(enumerate([*H.weights, 1])))
    assert more.core == found.core


def test_the_cores_of_conferences(known_cores):
    scores = [f1(cp.detect_core(H).core, core) for H, core in real_cores(known_cores, "dblp")]
    assert len(scores) == 12 and np.mean(scores) >= 0.71


def test_a_cover_needs_evidence_and_size_alone_is_none():
    assert cp.detect_core(nx.karate_club_graph()).core == {0, 1, 2, 32, 33}
    assert cp.detect_core(nx.grid_2d_graph(12, 12)).core == set()
    # A third of the nodes is a true cover, and the rest have uneven degrees.
    rng = np.random.default_rng(0)
    edges = [[rng.integers(100), 100 + int(200 * rng.random() ** 1.5)] for _ in range(6000)]
    assert f1(cp.detect_core(edges).core, set(range(100))) > 0.9


@pytest.mark.parametrize(
    "H",
    [
        [], [[1]], [[1], [1], [2]], [[1, 2, 3]], [[1, 2], [3, 4, 5]], nx.cycle_graph(9),
        nx.complete_graph(5), noisy_case(0, noise=1)[0],
    ],
)  # fmt: skip
def test_no_core(H):
    found = cp.detect_core(H)
    assert found.core == set() and found.periphery == set(found.scores)
    assert "No core" in str(found) and "No core" in found._repr_html_()
    assert np.isfinite(list(cp.refined_core_score(H).values())).all()


def test_a_given_size_and_bad_arguments():
    found = cp.detect_core(cp.hypercycle(), size=5)
    assert (found.core, found.rule) == ({1, 3, 6, 10, 15}, "size")
    for options in [{"size": 29}, {"size": -1}, {"rule": "knee"}, {"rule": "cover", "size": 2}]:
        with pytest.raises(cp.InputError, match=next(iter(options))):
            cp.detect_core(cp.hypercycle(), **options)


def test_labels_are_escaped():
    found = cp.detect_core([["<b>\x1b[2J", leaf] for leaf in "xyz"])
    assert "\x1b" not in str(found) and r"<b>\x1b[2J" in str(found)
    assert "<b>" not in found._repr_html_() and "&lt;b&gt;" in found._repr_html_()


def test_annotate_keeps_the_properties_and_shares_none():
    H = hnx.Hypergraph({"a": {1: {"role": "to"}, 2: {}}, "b": {1: {}, 3: {}}}, name="mail")
    H.edges["a"].weight, H.nodes[1].job = 3, "boss"
    found = cp.detect_core(H)
    copy = found.annotate(H)
    assert weighted_edges(copy) == weighted_edges(H) and copy.name == "mail"
    assert {v: copy.nodes[v].core_score for v in H} == found.scores
    assert [copy.nodes[v].core for v in (1, 2, 3)] == [True, False, False]
    assert (copy.nodes[1].job, copy.get_cell_properties("a", 1, "role")) == ("boss", "to")
    copy.nodes[1].job = copy.nodes[2].job = "other"
    assert (H.nodes[1].job, H.nodes[1].core, copy.nodes[3].job) == ("boss", None, None)
    assert cp.detect_core(copy, size=3).annotate(copy).nodes[2].core
    pairs = [[(0, 1), (0, 2)], [(0, 1), (0, 3)]]
    assert cp.detect_core(pairs).annotate(pairs).nodes.to_dataframe["core"].sum() == 1


def test_belief_propagation_is_exact_on_a_tree():
    edges, noise = [[0, 1, 2], [2, 3], [3, 4, 5], [1]], 0.1
    prior, incidence = np.linspace(-2, 0.5, 6), cp.to_incidence(edges)
    states = (np.arange(64)[:, None] >> np.arange(6) & 1).astype(bool)
    chance = np.exp(states @ prior)
    for edge in edges:
        chance *= np.where(states[:, edge].any(axis=1), 1, noise)
    found = propagate(layout_of(incidence, in_turn), prior, noise, 100)
    assert found == pytest.approx(np.log((chance @ states) / (chance @ ~states)))


def test_refined_scores_ignore_labels_and_give_idle_nodes_zero():
    edges = [*random_edges(0, n=30, m=40), [77, 78]]
    weights = {e: int(e < 40) for e in range(41)}
    scores = cp.refined_core_score(edges, weight=weights)
    assert {node for node in scores if scores[node] == 0} == {77, 78}
    mirrored = cp.refined_core_score([[-v for v in edge] for edge in edges], weight=weights)
    assert {-v: score for v, score in mirrored.items()} == pytest.approx(scores)


def test_a_share_says_what_it_counts():
    edges = [[0, leaf] for leaf in range(1, 10)] + [[1, 2]]
    assert "touches 90% of the edges" in cp.detect_core(edges).summary
    summary = cp.detect_core([*edges, [0, 1], [5]]).summary
    assert "90% of the 10 distinct edges" in summary and "1 edge of one node" in summary


@pytest.mark.parametrize("among_themselves", [False, True])
def test_a_core_that_only_the_weights_show(among_themselves):
    G, rng = nx.complete_graph(50), np.random.default_rng(0)
    for u, v, own in G.edges(data=True):
        heavy = (max if among_themselves else min)(u, v) < 10
        own["weight"] = rng.lognormal(0, 0.5) * (10 if heavy else 1)
    found = cp.detect_core(G)
    assert (found.core, found.rule, found.beats_chance) == (set(range(10)), "weights", True)
    assert cp.detect_core(G, rule=found.rule).core == found.core

"""The short answer, the strength, and cuts that must not be fooled."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import structureless as data
from block_models import block_graph

import hnx_coreperiphery as cp
from hnx_coreperiphery.algorithms.chance import strength
from hnx_coreperiphery.algorithms.chance.answer import tested as answer_and_test


def rng(seed=0):
    return np.random.default_rng(seed)


@pytest.mark.parametrize(
    ("draw", "words"),
    [
        (lambda: data.hitting_set(rng())[0], "A core beyond hubs"),
        (lambda: (data.zipf(rng(), 300, 600), None), "Hubs"),
        (lambda: data.clique(rng())[0], "A close-knit group"),
        (lambda: data.heavy(rng())[0], "A core by weight"),
        (lambda: (data.uniform(rng(), 200, 500), None), "No core"),
        (lambda: (block_graph(rng(), 50, 10, (1, 1, 0)), None), "A distinct core"),
        (lambda: (data.two_levels(rng(), 300, 30, 4, 1000), None), "A distinct core"),
        (lambda: (block_graph(rng(), 10, 4, (1, 0.3, 0)), None), "Too few edges to tell"),
    ],
)
def test_the_short_answer(draw, words):
    H = data.incidence(draw())
    found = cp.detect_core(H)
    answer, test = answer_and_test(H, found._facts, found._flags(H.nodes), "degree", 19, 0)
    assert answer.words == words == found.answer(H, test)
    assert f"{test.strength:.2f}".lstrip("-") in answer.grounds


def test_strength_does_not_grow_with_the_data():
    tests = [
        cp.significance_test(
            data.hitting_set(rng(), 500, m)[0][0], null="size", n_samples=5, seed=0
        )
        for m in (1000, 8000)
    ]
    assert tests[0].strength == 1 - tests[0].statistic / tests[0].null_statistics.mean()
    assert tests[0].strength == pytest.approx(tests[1].strength, abs=0.05)
    assert str(tests[0]).startswith("Strength 0.")


def test_hubs_are_named_with_the_size_of_a_cover():
    edges = data.zipf(rng(), 300, 600)
    found, cover = cp.detect_core(edges), cp.detect_core(edges, rule="cover")
    assert found.core <= set(range(12)) and len(cover.core) in found._facts.rival_sizes
    assert cp.detect_core(edges[::-1]).core == found.core


def test_sparse_data_with_hubs_have_a_core():
    for seed in range(5):
        found = cp.detect_core(data.chung_lu(rng(seed), 3000, 1000, 0.6))
        assert found.beats_chance and 0 in found.core


def test_a_cover_keeps_the_top_node():
    """The nodes 1 to 4 are needed for their own edges, and happen to touch all of node 0's."""
    edges = [[0, v] for v in range(1, 5)] + [[v, (v, k)] for v in range(1, 5) for k in range(2)]
    found = cp.detect_core(edges, weight=dict(enumerate([50] * 4 + [1] * 8)), rule="cover")
    assert found.to_dataframe().index[0] == 0 and found.core == set(range(5))


def test_a_role_that_few_nodes_have_is_pointed_out():
    rows = []
    for at, edge in enumerate(data.uniform(rng(), 200, 800)):
        rows += [(at, at % 10, "from"), *((at, node, "to") for node in edge)]
    table = pd.DataFrame(rows, columns=["edge", "node", "role"])
    assert "Only 10 of the 200 nodes" in cp.core_by_role(table, role="role").summary


def test_stability_is_not_sure_of_noise():
    for seed in range(4):
        H = data.incidence((data.uniform(rng(seed), 30, 100, 3), rng(seed).geometric(0.1, 100)))
        assert cp.core_stability(H, n_samples=20, seed=0)["core_share"].max() < 0.9


def test_probability_warns_of_mere_hubs():
    with pytest.warns(cp.InputWarning, match="have hubs"):
        cp.core_probability(data.zipf(rng(), 300, 600))


@pytest.mark.slow
def test_a_slow_drift_shows_between_the_ends():
    draws, edges = rng(), []
    for share in np.linspace(0, 1, 12):
        for edge in data.zipf(draws, 200, 60):
            edges.append([199 - v for v in edge] if draws.random() < share else edge)
    history = cp.track_core(edges, time={e: e // 60 for e in range(720)}, window=1, seed=0)
    assert "No change from one window to the next" in history.summary
    assert "From the first window to the last the core changes" in history.summary
    assert history.to_dataframe()["shift"].median() == pytest.approx(1, abs=0.4)
    assert "shift" in str(history) and "chance_turnover" not in str(history)


@pytest.mark.slow
def test_the_report_gives_the_answer_and_names_its_methods(tmp_path):
    (edges, _), _ = data.clique(rng())
    cp.write_report(nx.Graph(edges), tmp_path / "a.html", n_samples=19, seed=0)
    page = (tmp_path / "a.html").read_text()
    assert page.index("meet each other more often") < page.index("A close-knit group.")
    assert (
        "counts each node" in page and "tail" not in page.partition("<main>")[2].split("<script")[0]
    )


@pytest.mark.parametrize("n_nodes", [2000, 30_000])
def test_the_quick_strength_of_large_data_is_that_of_the_test(n_nodes, monkeypatch):
    monkeypatch.setattr(strength, "_SHUFFLES_BY_SIZE", ())
    H = cp.to_incidence(data.chung_lu(rng(), n_nodes, 8000, 0.7))
    nulls = ["size", "degree"]
    exact = [cp.significance_test(H, null=null, n_samples=4, seed=0).strength for null in nulls]
    assert strength.strengths_of(H, nulls, rng()) == pytest.approx(exact, abs=0.04)

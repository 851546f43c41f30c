"""Each number and correction that the tests and the intervals rest on."""

from types import SimpleNamespace as Stub

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import hnx_coreperiphery as cp
from hnx_coreperiphery.algorithms import facts, verdicts
from hnx_coreperiphery.algorithms.chance import answer, significance, stability, strength
from hnx_coreperiphery.algorithms.change import (
    contrast,
    difference,
    movers,
    paired,
    permutations,
    steps,
)
from hnx_coreperiphery.algorithms.groups import pairs, split
from hnx_coreperiphery.algorithms.planted import probability, refined
from hnx_coreperiphery.cli import main

from ..reference import random_edges

EDGES = random_edges(0, n=30, m=120)


@pytest.mark.parametrize(("options", "n_beyond"), [({}, 2), ({"level": 0.5}, 10)])
def test_an_interval_holds_its_level_of_the_ranks(monkeypatch, options, n_beyond):
    drawn, ranking = [], stability.ranking
    monkeypatch.setattr(stability, "ranking", lambda z: drawn.append(z) or ranking(z))
    table = cp.core_stability(EDGES, n_samples=41, seed=0, n_threads=1, **options)
    ranks = np.sort([(-z).argsort().argsort() + 1 for z in drawn[1:]], axis=0)
    table = table.sort_index()
    assert table["rank_low"].tolist() == np.minimum(ranks[n_beyond], table["rank"]).tolist()
    assert table["rank_high"].tolist() == np.maximum(ranks[-1 - n_beyond], table["rank"]).tolist()


@pytest.mark.parametrize(("flags", "level"), [([], 0.9), (["--level", "0.5"], 0.5)])
def test_the_command_passes_on_the_level(tmp_path, flags, level):
    path, output = tmp_path / "edges.txt", tmp_path / "table.csv"
    path.write_text("\n".join(" ".join(map(str, edge)) for edge in EDGES))
    options = ["--samples", "41", "--seed", "0", "-o", str(output), *flags]
    assert main(["stability", str(path), *options]) == 0
    expected = cp.core_stability(cp.read_incidence(path), n_samples=41, seed=0, level=level)
    assert pd.read_csv(output)["rank_high"].tolist() == expected["rank_high"].tolist()


@pytest.mark.parametrize(("n_edges", "unit"), [(30, 4), (29, 1)])
def test_a_factor_of_thirty_counts_is_taken_out(n_edges, unit):
    repeats = np.resize([8, 12], n_edges)
    H = cp.to_incidence([[0, leaf] for leaf, n in enumerate(repeats, 1) for _ in range(n)])
    assert stability._observations(H, None, False)[1].tolist() == (repeats / unit).tolist()


@pytest.mark.parametrize(
    ("edges", "core_size", "n_tests"),
    [([9, 9], [1, 1], 1), ([9] * 5, [1] * 5, 5), ([9, 9, 0, 9], [1, 1, 0, 1], 2)],
)
def test_the_level_is_shared_among_the_steps_and_the_ends(edges, core_size, n_tests):
    table = pd.DataFrame({"edges": edges, "core_size": core_size})
    for p_value, stands in ((0.0499 / n_tests, True), (0.0501 / n_tests, False)):
        assert steps.beyond_chance(table.assign(p_value=p_value)).iloc[1] == stands


@pytest.mark.parametrize(
    ("unpaired", "of_nodes", "expected"),
    [
        (0.01, None, 0.01),
        (0.01, [0.5, 0.5, 0.5], 0.02),
        (0.9, [0.01, 0.5, 0.5], 0.06),  # Simes: 3 × 0.01
        (0.9, [0.01, 0.012, np.nan], 0.024),  # 2 × 0.012 / 2
        (0.9, [0.8, 0.8, 0.8], 1),
    ],
)
def test_the_better_of_two_tests_is_doubled(monkeypatch, unpaired, of_nodes, expected):
    monkeypatch.setattr(contrast, "leaders_of", lambda *_: np.ones(1))
    monkeypatch.setattr(contrast, "shift_of", lambda *_: permutations.Shift(1, unpaired))
    test = of_nodes and paired.PairedTest(np.array(of_nodes), np.ones(3))
    pairing = contrast.Pairing(bool(test), test)
    found = contrast.shift_of_cores(None, None, pairing, np.arange(3), None, 0, None)
    assert found.p_value == pytest.approx(expected)


def test_benjamini_and_hochberg_at_five_percent():
    p_values = np.array([0.02, 0.0249, 0.0376, 0.9, np.nan])
    assert movers.discoveries(p_values).tolist() == [True, True, False, False, False]


def two_sides(first, second):
    """The events and the units of two lists of edges."""
    H = cp.to_incidence(first + second)
    events = permutations.events_of(H, np.arange(len(H.edges)), H.weights)
    return events, permutations.units_of(events, range(len(first)), range(len(first), len(H.edges)))


PATH = [[at, at + 1] for at in range(200)]


@pytest.mark.parametrize(("n_shared", "is_paired"), [(10, True), (9, False)])
def test_a_fifth_of_the_edges_in_common_brings_the_paired_test(n_shared, is_paired):
    sides = two_sides(PATH[:50], PATH[50 - n_shared : 105 - n_shared])
    assert contrast.pairing_of(*sides).shares_many_edges == is_paired


@pytest.mark.parametrize(("n_fewer", "are_equal"), [(80, True), (79, False)])
def test_sides_are_unequal_below_four_fifths(n_fewer, are_equal):
    assert (len(set(two_sides(PATH[:n_fewer], PATH[:100])[1].stratum)) == 1) == are_equal
    weights = np.linspace(1, 2, 100)
    sides = paired.Pairs(None, np.zeros(100), weights, weights * (np.arange(100) < n_fewer))
    assert (paired._residuals(sides) is not None) == are_equal


def test_a_node_is_tested_from_six_edges():
    stars = [[0, leaf] for leaf in range(10, 16)] + [[1, leaf] for leaf in range(20, 25)]
    test = contrast.pairing_of(*two_sides(stars, stars[1:-1])).test
    assert np.isnan(test.p_values[:2]).tolist() == [False, True]


@pytest.mark.parametrize(("factor", "gets_a_bound"), [(2.01, True), (1.99, False)])
def test_a_share_of_the_weight_must_change_twofold(monkeypatch, factor, gets_a_bound):
    monkeypatch.setattr(paired, "against_exchange", lambda *_: (np.ones(1), np.ones(1)))
    shares = np.array([0.1, 0.4, 0.5]), np.array([0.1 * factor, 0.45, 0.55 - 0.1 * factor])
    sides = paired.Pairs(None, np.zeros(3, int), *shares)
    found = paired._against_turnover(np.array([0]), np.array([0]), np.arange(3.0), sides, 1)
    assert found[0] == gets_a_bound


@pytest.mark.parametrize(("n_common", "is_tested"), [(10, True), (9, False)])
def test_two_hypergraphs_need_a_tenth_of_their_nodes_in_common(n_common, is_tested):
    first, second, both = (Stub(nodes=range(n)) for n in (100, 300, 400 - n_common))
    assert (difference._obstacle(first, second, both, True) == "") == is_tested


def short_answer(p_value=0.5, strength=0.0, n_edges=100):
    core = facts.CoreFacts("hubs", 1, 50, 0.5, True, False, n_edges)
    known = facts.TestFacts(core, True, p_value, strength, 0, True, False, 0, 0, False, (9, 1))
    return verdicts.answer_of(known).words


def test_the_thresholds_of_the_short_answer():
    assert short_answer(0.05, 0.15) == "A core beyond hubs"
    assert short_answer(0.05, 0.149) == "Weak"
    assert short_answer(0.051, 0.9) == short_answer(n_edges=30) == "Hubs"
    assert short_answer(n_edges=29) == "Too few edges to tell"
    tests = [cp.significance_test(EDGES, n_samples=n, seed=0) for n in (18, 19)]
    assert [test._can_reject for test in tests] == [False, True]


@pytest.mark.parametrize(
    ("count", "ratio", "is_close_knit"),
    [
        (10**6, 1.501, True),
        (10**6, 1.499, False),
        (24, np.exp(2.51 * np.sqrt(6 / 24)), True),
        (24, np.exp(2.49 * np.sqrt(6 / 24)), False),
    ],
)
def test_close_knit_takes_a_ratio_and_two_and_a_half_errors(count, ratio, is_close_knit):
    by_degrees = np.array([count, count, count / ratio])
    assert answer.meet_often(np.full(3, count - 0.5), by_degrees) == is_close_knit


def one_edge(size):
    return cp.to_incidence([range(size)])


@pytest.mark.parametrize(
    ("size", "n_shuffles"), [(200_000, 99), (200_001, 39), (600_000, 39), (600_001, 19)]
)
def test_large_data_get_fewer_shuffles(monkeypatch, size, n_shuffles):
    def stop(sample, n_samples, *_):
        raise StopIteration(n_samples)

    monkeypatch.setattr(significance, "shuffled", lambda edges, *_, **__: edges)
    monkeypatch.setattr(significance, "tested_ranking", lambda *_: (np.zeros(9), None))
    monkeypatch.setattr(significance, "for_each_sample", stop)
    with pytest.raises(StopIteration, match=f"^{n_shuffles}$"):
        significance.shuffle_test(one_edge(size), "degree", None, 0, 1, False)


def test_the_test_stops_at_the_eighth_shuffle_that_is_as_sharp():
    star = cp.to_incidence(nx.star_graph(9))  # which no shuffle can change
    test = significance.shuffle_test(star, "degree", None, 0, 1, False)
    assert (len(test.null_statistics), test.p_value) == (8, 1)
    assert len(cp.significance_test(star, seed=0).null_statistics) == 99


@pytest.mark.parametrize(("size", "n_shuffles"), [(20_000, 9), (20_001, 3), (200_000, 3)])
def test_a_quick_strength_takes_few_shuffles(monkeypatch, size, n_shuffles):
    monkeypatch.setattr(strength, "shuffle_test", lambda _, __, n, *___, **____: Stub(strength=n))
    assert strength.strengths_of(one_edge(size), ["degree"], None) == [n_shuffles]


def test_the_prior_of_the_refined_score():
    x, degree = np.array([4.0, 2, 1]), np.array([9, 5, 1])
    expected = -2 + 0.1 * np.log((x / 4) ** 2 / degree)
    assert refined.prior_log_odds(np.log(x), degree) == pytest.approx(expected)


def test_beliefs_run_twenty_rounds_with_a_hundredth_of_noise(monkeypatch):
    calls = []
    monkeypatch.setattr(refined, "propagate", lambda _, prior, *rest: calls.append(rest) or prior)
    cp.refined_core_score(nx.star_graph(5))
    assert calls[0][:2] == (0.01, 20)


def test_the_answer_without_strays_counts_for_four_fifths(monkeypatch):
    chances, original = iter([0.0, 1.0]), probability._chances
    monkeypatch.setattr(
        probability, "_chances", lambda *given: (np.full(6, next(chances)), original(*given)[1])
    )
    monkeypatch.setattr(probability, "without_strays", lambda cut, _: cut._replace(stray_share=0.1))
    assert cp.core_probability(nx.star_graph(5), known={0: True})[1] == pytest.approx(0.8)


@pytest.mark.parametrize(
    ("n_edges", "n_inside", "is_confirmed"),
    [(100_000, 52_010, True), (100_000, 51_990, False), (400, 233, True), (400, 232, False)],
)
def test_held_out_edges_confirm_a_split(monkeypatch, n_edges, n_inside, is_confirmed):
    """It takes a modularity of 0.02, and 2.33 deviations with a doubled variance: 32.95 of 400."""
    monkeypatch.setattr(split, "_chance", lambda *_: 0.5)
    other_end = np.where(np.arange(n_edges) < n_inside, 1, 2)
    links = split._Links(np.zeros(n_edges, int), other_end, np.ones(n_edges), np.arange(n_edges))
    trial = split._Trial(np.ones(n_edges, bool), np.array([0, 0, 1]))
    assert split._is_confirmed(links, [trial], 3) == is_confirmed


@pytest.mark.parametrize(("n_edges", "folds"), [(500, 10), (501, 3)])
def test_edges_are_dealt_into_three_parts_or_ten(monkeypatch, n_edges, folds):
    seen = []
    monkeypatch.setattr(split, "_is_confirmed", lambda _, trials, __: seen.append(len(trials)))
    split.find_groups(cp.to_incidence(nx.path_graph(n_edges + 1)), np.random.default_rng(0), 1)
    assert seen[0] == folds


@pytest.mark.parametrize(("size", "n_searches"), [(20_000, 5), (20_001, 1)])
def test_the_search_is_repeated(monkeypatch, size, n_searches):
    group, searches = np.arange(size) % 2, []
    monkeypatch.setattr(split, "find_groups", lambda *_: searches.append(1) or (group, ""))
    assert split.unsteady_share(one_edge(size), group, None, 1) == 0 and len(searches) == n_searches
    assert "unsteady" in pairs._doubt_of(0.1) and pairs._doubt_of(0.099) == ""


@pytest.mark.parametrize(("n_nodes", "is_said"), [(20, True), (19, False)])
def test_a_role_is_rare_at_a_quarter_of_the_nodes(n_nodes, is_said):
    G = nx.DiGraph((head % 5, head) for head in range(5, n_nodes))
    assert (f"Only 5 of the {n_nodes} nodes" in cp.core_by_role(G).summary) == is_said


@pytest.mark.parametrize(
    ("has_weights", "by_turnover", "expected"),
    [(False, 9, 2 * np.exp(-5)), (True, 0, 4 * np.exp(-5)), (True, 9, 2 * np.exp(-9))],
)
def test_a_nodes_bound_is_doubled_for_its_two_tails_and_for_two_tests(
    monkeypatch, has_weights, by_turnover, expected
):
    monkeypatch.setattr(paired, "_residuals", lambda _: (np.linspace(-1, 1, 8), None))
    monkeypatch.setattr(paired, "against_exchange", lambda *_: (np.full(9, 5.0), np.ones(9)))
    monkeypatch.setattr(paired, "against_coins", lambda *_: np.full(9, 7.0))
    monkeypatch.setattr(paired, "_against_turnover", lambda *_: np.full(9, by_turnover))
    weights = 1 + has_weights * np.arange(8)
    sides = paired.Pairs(np.arange(8), np.zeros(8, int), weights, weights)
    test = paired.paired_test(Stub(incidence=cp.to_incidence(nx.star_graph(8))), sides)
    assert test.p_values[0] == pytest.approx(expected)


@pytest.mark.parametrize(("bound", "has_moved"), [(0.0249, True), (0.0251, False)])
def test_a_node_may_move_either_way(monkeypatch, bound, has_moved):
    monkeypatch.setattr(movers, "against_coins", lambda *_: np.full(9, -np.log(bound)))
    star = [[0, leaf] for leaf in range(1, 9)]
    assert movers.moved_nodes(*two_sides(star[:4], star[4:]))[0] == has_moved


def test_the_default_is_at_most_five_layers():
    rng, activity = np.random.default_rng(0), 1 / np.arange(1, 3001)
    edges = rng.choice(3000, (60_000, 2), p=activity / activity.sum())
    H = cp.to_incidence({"edge": np.arange(120_000) // 2, "node": edges.ravel()})
    assert cp.core_layers(H).n_layers == 5


def test_the_turnover_by_chance_is_the_mean_of_five():
    sizes = iter([1, 1, 1, 2, 1, 3, 1, 4, 1, 5, 1, 6])

    def cut(part, settled):
        return None, Stub(core=np.arange(next(sizes)))

    stars = [[0, 1, 2, 3, 4, 5, leaf] for leaf in range(10, 20)]
    sides = two_sides(stars[:5], stars[5:])
    found = permutations.chance_turnover(*sides, cut, None, np.random.default_rng(0))
    assert found == pytest.approx(np.mean([0, 1 / 2, 2 / 3, 3 / 4, 4 / 5]))

"""Each number that the cuts rest on, tried just on either side of it."""

from math import comb, exp, log
from types import SimpleNamespace as Stub

import networkx as nx
import numpy as np
import pytest
from scipy import stats

import hnx_coreperiphery as cp
from hnx_coreperiphery.algorithms.cores import (
    boundary,
    candidates,
    covers,
    cuts,
    rules,
    shuffles,
    strays,
    tiers,
    two_blocks,
)
from hnx_coreperiphery.algorithms.cores.cuts import Support
from hnx_coreperiphery.algorithms.cores.tiers import rank_edges


def ranked(edges, z=None):
    """By default the lower a node's number, the higher its score."""
    H = cp.to_incidence(edges)
    return rank_edges(H, -H.nodes.to_numpy(float) if z is None else np.array(z, float))


def first(k, n=100):
    return np.arange(n) < k


def cut(rule, k, **fields):
    return cuts.Cut(first(k), rule, "", **fields)


def plain_valley(values, k):
    """The section "A natural boundary", written out."""
    x, n = sorted(values, reverse=True), len(values)
    n_below = min(max(2 * k, 20), 3 * (n - k) // 4)
    gaps = [x[i - 1] - x[i] for i in range(1, k + n_below + 1)]
    spacings = [gap * i * (n - i) for i, gap in enumerate(gaps, 1)]

    def f_test(wide, narrow):
        return stats.f.sf(np.mean(wide) / np.mean(narrow), 2 * len(wide), 2 * len(narrow))

    p_values = [1]
    for width in (1, 3, 5, 9, 17, 33, 65):
        if width <= min(k, n_below):
            start, stop = k - 1 - width // 2, k + width // 2
            run, below = spacings[start:stop], spacings[stop:]
            is_deep = np.mean(run) > 1.5 * np.mean(below)
            if is_deep and f_test(gaps[start:stop], gaps[start // 3 : start]) < 0.1:
                sides = spacings[:start][-len(below) :] + below
                p_values.append(f_test(run, sides) * min(k, n - k) / width)
    return np.log10(0.002 / min(p_values))


def test_the_valley_is_as_described():
    rng = np.random.default_rng(0)
    for _ in range(300):
        k, n = 2 * rng.integers(2, 30), rng.integers(70, 200)
        values = rng.normal(size=n) + rng.uniform(0, 5) * first(k, n)
        assert boundary.valley_margin(values, k) == pytest.approx(plain_valley(values, k))


def test_pulls_are_rounded_spread_and_evened_out():
    expected = np.arcsinh(np.sqrt(np.array([2.25, 2.75, 7.5]) / 10))
    assert boundary.stabilised(np.array([7.2, 1.9, 2.3])) == pytest.approx(expected)


@pytest.mark.parametrize(("n_high", "is_tested"), [(16, True), (15, False)])
def test_four_fifths_of_a_core_must_have_the_highest_pulls(monkeypatch, n_high, is_tested):
    pulls = np.ones(100)
    pulls[20 - n_high : 40 - n_high] = 50
    monkeypatch.setattr(two_blocks, "_pulls", lambda *_: pulls)
    star = ranked([[0, node] for node in range(1, 100)])
    assert (two_blocks.valley_round(first(20), star) > 0) == is_tested


@pytest.mark.parametrize(("n_across", "is_avoided"), [(33, True), (34, False)])
def test_a_core_is_avoided_below_two_thirds_of_the_edges_across(n_across, is_avoided):
    """With 10 of 31 nodes, 210 pairs run across and 210 lie outside. So half of 100 should."""
    across = [[at % 10, 10 + at % 21] for at in range(n_across)]
    outside = [[u, v] for u in range(10, 31) for v in range(10, u)][: 100 - n_across]
    edges = ranked(across + outside)
    assert boundary.is_community(first(10, 31), edges) == is_avoided
    judged = candidates.Cuts(edges, 11)._judged(cuts.Cut(first(10, 31), "blocks", "", valley=5))
    assert judged.distinct != is_avoided


@pytest.mark.parametrize(
    ("n_inner", "reach", "is_core"), [(23, 1, True), (22, 1, False), (41, 2, True), (40, 2, False)]
)
def test_an_avoided_clique_needs_half_its_pairs_and_twice_the_degree(n_inner, reach, is_core):
    inner = list(nx.complete_graph(10).edges)
    inner = sorted(inner, key=lambda pair: pair[1] - pair[0])[:n_inner]
    ring = [(10 + u, 10 + v) for u, v in nx.circulant_graph(30, range(1, reach + 1)).edges]
    assert boundary.is_community(first(10, 40), ranked(inner + ring)) != is_core


@pytest.mark.parametrize(("n", "allowed"), [(2000, 1.25), (32, 2.0)])
def test_degrees_are_even_within_a_quarter_or_four_standard_errors(n, allowed):
    def degrees(variance):
        return 100 + np.sqrt(variance) * np.resize([-1, 1], n)

    assert tiers.look_uniform(degrees(99.9 * allowed))
    assert not tiers.look_uniform(degrees(100.1 * allowed))


def are_two_classes(inside, outside, n_edges=10**6, dispersion=1):
    nodes = range(len(inside) + len(outside))
    edges = Stub(leading=range(n_edges), order=nodes, degrees_split_by=lambda _: (inside, outside))
    blocks = Stub(core=None, size=len(inside), sample=Stub(dispersion=dispersion))
    return two_blocks._are_two_classes(blocks, edges)


def test_what_else_even_blocks_need():
    busy, uneven = np.full(85, 40.0), np.resize([1.0, 30], 100)
    assert are_two_classes(busy, np.full(15, 2.0))
    assert not are_two_classes(busy, np.full(15, 1.99))
    assert not are_two_classes(busy, np.full(14, 2.0))
    assert are_two_classes(busy, uneven, n_edges=29)
    assert not are_two_classes(busy, uneven, n_edges=30)
    # The model's variance is at least 5% of the mean, and may be exceeded by a quarter.
    for variance, is_even in ((6.2, True), (6.3, False)):
        inside = 100 + np.sqrt(variance) * np.resize([-1, 1], 2000)
        assert are_two_classes(inside, np.full(2000, 5.0), dispersion=0) == is_even


@pytest.mark.parametrize(
    ("valley", "size", "is_taken"), [(1.01, 3, True), (0.99, 3, False), (9, 2, False)]
)
def test_an_inner_block_needs_a_clear_valley_and_three_nodes(monkeypatch, valley, size, is_taken):
    outer, inner = Stub(core=first(20), valley=5), Stub(core=first(size), valley=valley, size=size)
    monkeypatch.setattr(two_blocks, "fit_blocks", lambda _: inner)
    monkeypatch.setattr(two_blocks, "_is_one_class", lambda _, blocks, __: blocks is inner)
    edges = ranked([[0, node] for node in range(1, 100)])
    assert (two_blocks._innermost(outer, edges) is inner) == is_taken


@pytest.mark.parametrize(("ratio", "beats_chance"), [(20.1, True), (19.9, False)])
def test_two_blocks_beat_chance_at_twenty_to_one(ratio, beats_chance):
    fit = Stub(log_ratio=log(ratio * comb(50, 4)))
    assert two_blocks.Blocks(None, 4, fit, Stub(n_nodes=50), 0).beats_chance == beats_chance


def likelihood_cut(ratio, n=50, mean_degree=1, has_hubs=False):
    """One node touches all of 100 edges, with this likelihood ratio beyond its selection."""
    edges = Stub(
        ends=np.array([1]),
        order=range(n),
        leading=range(100),
        touched=np.array([100]),
        misses_at_ends=lambda: 100 * (1 - np.array([ratio * n]) ** -0.01),
        penalty_at_ends=lambda: np.log([n]),
        degree=np.full(n, mean_degree),
        has_hubs=has_hubs,
        top=first,
    )
    return cuts.likelihood_cut(edges)


def test_the_likelihood_cut_beats_chance_at_three_to_one_or_with_hubs():
    assert likelihood_cut(3.01).is_core and not likelihood_cut(2.99).is_core
    assert likelihood_cut(0.5, mean_degree=3, has_hubs=True).is_core
    assert not likelihood_cut(0.5, mean_degree=2.99, has_hubs=True).is_core


@pytest.mark.parametrize(("n", "size"), [(100, 10), (99, 1)])
def test_hubs_may_always_be_a_tenth_of_the_nodes(n, size):
    edges = Stub(
        ends=np.array([1, 10]),
        order=range(n),
        leading=range(1000),
        touched=np.array([300, 1000]),
        misses_at_ends=lambda: np.array([900, 400]),
        degree=np.ones(n),
        top=first,
    )
    assert cuts.likelihood_cut(edges, few=True).size == size


def chosen(blocks, likelihood, cover=None):
    made = Stub(blocks=blocks, likelihood=likelihood, hubs=cut("hubs", 5), weights_say_more=False)
    made.are_few_edges, made.ranked = False, Stub(order=range(100))
    made.cover_without_strays = cover or cut("cover", 90)
    return candidates.auto_cut(made)


@pytest.mark.parametrize(
    ("size", "of_blocks", "of_likelihood", "rule"),
    [
        (40, 5.1, 5, "blocks"),  # the clearer, within a factor of two
        (40, 5, 5.1, "likelihood"),
        (41, 5, 5, "likelihood"),
        (41, 5, 3.01, "likelihood"),
        (41, 5, 1.99, "blocks"),  # a faint valley yields
        (41, 5, 2.99, "hubs"),  # a close call, so the blocks have no boundary
        (41, -0.01, 0.01, "likelihood"),
        (41, -0.01, -0.01, "hubs"),
    ],
)
def test_the_choice_among_cuts_that_pass(size, of_blocks, of_likelihood, rule):
    blocks = cut("blocks", size, valley=of_blocks)
    assert chosen(blocks, cut("likelihood", 20, valley=of_likelihood)).rule == rule


@pytest.mark.parametrize(
    ("size", "valley", "rule"), [(3, 3.01, "likelihood"), (3, 2.99, "cover"), (2, 9, "cover")]
)
def test_a_clear_valley_round_three_nodes_goes_before_a_small_cover(size, valley, rule):
    likelihood, cover = cut("likelihood", size, valley=valley), cut("cover", 30, support=np.inf)
    assert chosen(cut("blocks", 40), likelihood, cover).rule == rule


@pytest.mark.parametrize(
    ("needs", "size"),
    [
        ([2] * 5 + [8, 50], 2),
        ([2] * 4 + [8, 50], 6),
        ([1] * 5 + [7, 20], 7),
        ([5] * 5 + [20, 50], 2),
        ([5] * 5 + [19, 50], 7),
        ([6] * 5 + [90, 90], 7),
        ([6] * 5 + [90, 6000], 2),
    ],
)
def test_strays_end_at_a_gap_in_the_needs(needs, size):
    tops = Stub(k=np.arange(1, len(needs) + 1), misses_few=np.ones(len(needs), dtype=bool))
    assert tops.k[strays._at_a_gap(tops, np.array(needs))] == size


@pytest.mark.parametrize("margin", [-1.01, -0.99, 0.99, 1.01])
def test_a_close_call_is_within_a_power_of_ten(margin):
    found = chosen(cut("blocks", 40, valley=margin), cut("likelihood", 20))
    assert found.is_close_call == (abs(margin) < 1) and found.distinct == (margin > 1)


def test_cores_differ_much_below_two_thirds():
    assert not cuts.differ_much(first(20), first(39)) and cuts.differ_much(first(20), first(41))


@pytest.mark.parametrize(("missed", "size"), [(0.2, 10), (0.15, 17.5), (0, 40)])
def test_the_size_of_the_hubs_moves_to_the_blocks_below_a_fifth(missed, size):
    z = np.where(first(2), 0, -np.inf)  # two effective leaders
    edges = Stub(missed_at_random=lambda _: missed, order=np.arange(100), z=z)
    found = candidates._conventional_size(edges, cut("likelihood", 10), cut("blocks", 40), 11)
    assert found == pytest.approx(size)


@pytest.mark.parametrize(
    ("theirs", "bound"),
    [([1000, 1000, 1000], 950), ([980, 1000, 1020], 1000 - 3.2 * 20)],
)
def test_a_small_cover_is_five_percent_and_3_2_deviations_smaller(monkeypatch, theirs, bound):
    monkeypatch.setattr(shuffles, "minimal_cover", lambda size: Stub(size=size))
    monkeypatch.setattr(shuffles, "data_and_shuffles", lambda _: iter([900, *theirs]))
    margin = shuffles._margin_in_shuffles(cp.to_incidence([[0, 1]]))
    assert margin == pytest.approx((bound - 900) / max(np.std(theirs, ddof=1), 0.5))


@pytest.mark.parametrize(("n_incidences", "n_shuffles"), [(10, 39), (10_000, 10), (60_000, 3)])
def test_the_number_of_shuffles_for_a_cover(monkeypatch, n_incidences, n_shuffles):
    drawn = iter(range(100))
    monkeypatch.setattr(shuffles, "minimal_cover", lambda size: Stub(size=size))
    monkeypatch.setattr(shuffles, "data_and_shuffles", lambda _: drawn)
    shuffles._margin_in_shuffles(cp.to_incidence([range(n_incidences)]))
    assert next(drawn) == 1 + n_shuffles


@pytest.mark.parametrize(
    ("at_random", "ratio", "misses", "smallness"),
    [
        (0.51, 3.01, 0, Support.YES),
        (0.49, 3.01, 0, Support.NO),
        (0.51, 2.99, 6.01, Support.JUST),
        (0.51, 2.99, 5.99, Support.NO),
    ],
)
def test_when_shuffles_judge_a_cover(monkeypatch, at_random, ratio, misses, smallness):
    monkeypatch.setattr(shuffles, "misses_of_cover", lambda *_: misses)
    monkeypatch.setattr(shuffles, "_margin_in_shuffles", lambda _: 0.5)
    edges = Stub(missed_at_random=lambda _: at_random, edges=None)
    assert shuffles.smallness(cut("cover", 10, evidence=log(ratio)), edges) == smallness


@pytest.mark.parametrize(("n", "beats_chance"), [(50, True), (49, False)])
def test_uneven_degrees_speak_for_a_cover_from_fifty_nodes(monkeypatch, n, beats_chance):
    monkeypatch.setattr(cuts, "minimal_cover", lambda _: covers.Cover(first(9), first(0), 9))
    monkeypatch.setattr(cuts, "misses_of_cover", lambda *_: 0)
    edges = Stub(order=np.arange(n), leading=range(9), ends=[1], top=first, has_hubs=True)
    edges.missed_at_random = lambda _: 1 - exp(-1)
    assert cuts.cover_cut(edges).beats_chance == beats_chance


@pytest.mark.parametrize(
    ("tally", "n_dropped"),
    [([11, 1, 1, 0], 11), ([10, 1, 1, 9], 0), ([0, 16, 1, 1], 16), ([0, 15, 1, 1], 0)],
)
def test_a_spike_is_over_five_times_its_neighbours(tally, n_dropped):
    needs = np.repeat([0, 1, 2, 3, 50], [*tally, 7])
    assert strays._without_a_spike(needs) == len(needs) - n_dropped


@pytest.mark.parametrize(("n_strays", "are_few"), [(30, True), (31, False)])
def test_strays_are_at_most_three_in_ten(n_strays, are_few):
    edges = [[0, node] for node in range(1, 101 - n_strays)]
    edges += [[node, node + 1] for node in range(100, 100 + n_strays)]
    assert strays._against_degrees(ranked(edges), np.array([0])).misses_few == are_few


@pytest.mark.parametrize(
    ("log_ratio", "ratio", "missed", "is_shorter"),
    [(126, 21, 50, True), (124, 21, 50, False), (126, 19, 50, False), (126, 21, 51, False)],
)
def test_a_shorter_cover_must_be_clearer(monkeypatch, log_ratio, ratio, missed, is_shorter):
    monkeypatch.setattr(strays, "_at_a_valley", lambda *_: 1)
    columns = [5, 9], [missed, 0], [True, True], [100, 80], [log_ratio, 100], [log(ratio), 0]
    tops = strays._Tops(*map(np.array, columns))
    assert (strays._where_strays_begin(tops, np.full(9, 50)) == 0) == is_shorter


@pytest.mark.parametrize(("size", "is_left_out"), [(11, True), (10, False)])
def test_a_separate_edge_is_left_out_above_ten_nodes(size, is_left_out):
    edges = ranked([range(size), [20, 21]])
    assert rules._separate_large_edges(edges.edges, edges.degree)[0] == is_left_out


@pytest.mark.parametrize(
    ("n_regulars", "n_guests", "are_left_out"), [(50, 214, True), (50, 215, False), (49, 9, False)]
)
def test_one_off_names_beside_fifty_regulars(monkeypatch, n_regulars, n_guests, are_left_out):
    """There are 1,000 memberships among 50 regulars, and each guest brings two more."""
    monkeypatch.setattr(candidates, "valley_margin", lambda *_: 1)
    edges = list(nx.circulant_graph(n_regulars, range(1, 11)).edges)
    edges = ranked(edges + [(at % n_regulars, 100 + at) for at in range(n_guests)])
    assert (candidates.Cuts(edges, 11)._regulars is not edges) == are_left_out


@pytest.mark.parametrize(("n_tied", "stay"), [(5, True), (6, False)])
def test_five_tied_nodes_stay_in_a_cover_and_are_added_to_one(n_tied, stay):
    edges = ranked([range(8)], z=first(n_tied, 8))
    assert covers.minimal_cover(edges).core.sum() == n_tied * stay
    assert cuts.with_top_node(first(0, 8), edges).sum() == n_tied * stay

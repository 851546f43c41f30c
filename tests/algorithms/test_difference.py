import numpy as np
import pandas as pd
import pytest
import structureless as data
from scipy import stats

import hnx_coreperiphery as cp
from hnx_coreperiphery.algorithms.change.chernoff import against_coins


@pytest.fixture(scope="module")
def sides():
    rng = np.random.default_rng(0)
    label = np.r_[490:500, 10:490, 0:10]
    return data.zipf(rng, 500, 300), [label[edge].tolist() for edge in data.zipf(rng, 500, 400)]


def test_the_sets_and_the_table_are_those_of_detect_core(sides):
    found = cp.compare_cores(*sides, seed=0)
    first, second = map(cp.detect_core, sides)
    assert (found.kept | found.left, found.kept | found.entered) == (first.core, second.core)
    table = found.node_table()
    assert list(table) == ["rank_a", "rank_b", "core_a", "core_b", "moved"]
    assert table.rank_b.dropna().to_dict() == second.to_dataframe()["rank"].to_dict()
    assert found.p_value <= 0.01 and table.moved[[0, 1, 490, 491]].all()
    marked = found.annotate(sides[0])
    only_in_a = table.index[table.rank_b.isna()][0]
    assert marked.nodes[0].moved and marked.nodes[only_in_a].rank_a == table.rank_a[only_in_a]


def test_order_threads_and_the_unit_of_weight_play_no_part(sides):
    plain = cp.compare_cores(*sides, seed=0, n_threads=1)
    in_cents = data.incidence((sides[1][::-1], np.full(400, 100.0)))
    other = cp.compare_cores(sides[0][::-1], in_cents, seed=0, n_threads=2)
    assert other.summary == plain.summary
    pd.testing.assert_frame_equal(other.node_table(), plain.node_table())


def test_a_hypergraph_does_not_differ_from_itself(sides):
    found = cp.compare_cores(sides[0], sides[0], seed=0)
    assert found.p_value == 1 and not found.node_table().moved.any() and "same core" in str(found)


def test_incidence_weights_on_one_side(sides):
    rows = [(e, v, 1 + v % 3) for e, edge in enumerate(sides[0]) for v in edge]
    H = cp.to_incidence(pd.DataFrame(rows, columns=["edge", "node", "g"]), cell_weight="g")
    found = cp.compare_cores(H, sides[1], seed=0)
    assert found.kept | found.left == cp.detect_core(H).core and found.p_value <= 0.01


def test_with_nothing_in_common_there_are_only_strengths(sides):
    others = [[f"other {node}" for node in edge] for edge in sides[0]]
    found = cp.compare_cores(sides[0], others, seed=0)
    assert found.p_value is None and "no node in common" in found.summary
    assert "strength" in found.summary and "entered" not in found.summary
    larger = [[*edge, -1, -2, -3, -4] for edge in sides[0]]
    assert "no size of edge in common" in cp.compare_cores(sides[0], larger, seed=0).summary
    with pytest.raises(cp.InputError, match="no edge of B"):
        cp.compare_cores(sides[0], [[1]])


@pytest.mark.parametrize(("n", "k", "share"), [(20, 18, 0.5), (200, 30, 0.05), (50, 20, 0.9)])
def test_the_bound_is_above_the_binomial_tail_and_not_far_above(n, k, share):
    node = np.zeros(n, dtype=int)
    (surprise,) = against_coins(node, np.ones(n), np.arange(n) < k, np.full(n, share), 1)
    tail = min(stats.binom.sf(k - 1, n, share), stats.binom.cdf(k, n, share))
    assert tail <= np.exp(-abs(surprise)) <= 100 * tail and (surprise > 0) == (k > n * share)


def test_the_picture_joins_the_two_ranks(sides):
    found = cp.compare_cores(*sides, seed=0)
    ax = cp.plot_core_comparison(found, top=1000)
    both = found.node_table()[["rank_a", "rank_b"]].dropna()
    drawn = {tuple(line.get_ydata()) for line in ax.lines}
    assert {tuple(ranks) for ranks in both[both.max(axis=1) <= 200].to_numpy()} <= drawn


def test_two_profiles_fit_on_one_axis(sides):
    ax = cp.plot_profile(sides[0], label="before")
    cp.plot_profile(cp.hyperplane(), label="after", ax=ax)
    assert [line.get_xdata()[-1] for line in ax.lines] == pytest.approx([1, 1])
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["before", "after"]
    assert cp.plot_profile(cp.hyperplane(), label="a", shares=False).lines[0].get_xdata()[-1] == 15

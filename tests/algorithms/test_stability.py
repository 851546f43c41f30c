import numpy as np
import pytest

import hnx_coreperiphery as cp

from ..reference import dataset, random_edges


@pytest.mark.slow
@pytest.mark.parametrize("name", ["email-Enron", "NDC-classes"])
def test_intervals_hold_the_true_rank(paper_data, name):
    H, held = cp.to_incidence(dataset(name), min_size=2), []
    rates = 3 * H.weights
    truth = cp.hypernsm(cp.Incidence(H.matrix, H.nodes, weights=rates)).to_dataframe()["rank"][:100]
    for seed in range(3):
        counts = np.random.default_rng(seed).poisson(rates)
        table = cp.core_stability(
            cp.Incidence(H.matrix, H.nodes, weights=counts), counts=True, n_samples=100, seed=seed
        )
        held.append(truth.between(table.rank_low[truth.index], table.rank_high[truth.index]).mean())
        assert (table.rank_high - table.rank_low)[:100].median() < 30
    assert np.mean(held) >= 0.85


@pytest.mark.slow
@pytest.mark.parametrize(("weight", "counts", "mean"), [(1, None, 1), (2, True, 2), (2, None, 1)])
def test_an_edge_vanishes_as_often_as_a_poisson_count_is_zero(weight, counts, mean):
    table = cp.core_stability(
        [["hub", "x"], ["hub", "y"], *(["star", leaf] for leaf in range(25))],
        weight=dict.fromkeys(range(27), weight),
        counts=counts,
        rule="cover",
        n_samples=1500,
        seed=0,
    )
    # The hub is in the cover while it has an edge. The star makes every cut beat chance.
    assert table.core_share["hub"] == pytest.approx(1 - np.exp(-2 * mean), abs=0.04)


def test_listing_every_row_twice_makes_nothing_surer():
    edges = random_edges(0, n=30, m=60)
    once, twice = (cp.core_stability(edges * k, n_samples=20, seed=0) for k in (1, 2))
    assert once.equals(twice)


def test_threads_and_edge_order_change_nothing(capsys):
    edges = random_edges(0, n=30, m=60)
    table = cp.core_stability(edges, n_samples=30, seed=1, n_threads=1, progress=True)
    assert "resamples" in capsys.readouterr().err
    assert table.equals(cp.core_stability(edges[::-1], n_samples=30, seed=1, n_threads=4))
    assert list(table) == ["rank", "rank_low", "rank_high", "core_share"]


def test_an_interval_spans_a_tie():
    table = cp.core_stability([[0, 1, 2, 3]] * 100 + [[0, 4]] * 900, n_samples=20, seed=0)
    assert table.loc[[1, 2, 3], ["rank_low", "rank_high"]].to_numpy().tolist() == [[3, 5]] * 3
    assert not table.core_share.any()  # two edges are no evidence, however often they recur
    assert len(cp.core_stability([])) == 0


@pytest.mark.parametrize(
    "options", [{"level": 1}, {"level": 0}, {"n_samples": 0}, {"n_samples": 10**9}]
)
def test_bad_arguments(options):
    with pytest.raises(cp.InputError, match=next(iter(options))):
        cp.core_stability([[1, 2]], **options)

import numpy as np
import pytest

import hnx_coreperiphery as cp

from ..reference import dataset, random_edges


@pytest.mark.parametrize("name", ["email-Enron", "NDC-classes"])
def test_intervals_hold_the_true_rank(paper_data, name):
    H, held = dataset(name), []
    rates = 3 * H.weights
    truth = cp.hypernsm(cp.Incidence(H.matrix, H.nodes, weights=rates)).to_dataframe()["rank"][:100]
    for seed in range(3):
        counts = np.random.default_rng(seed).poisson(rates)
        table = cp.core_stability(
            cp.Incidence(H.matrix, H.nodes, weights=counts), n_samples=100, seed=seed
        )
        held.append(truth.between(table.rank_low[truth.index], table.rank_high[truth.index]).mean())
        assert (table.rank_high - table.rank_low)[:100].median() < 30
    assert np.mean(held) >= 0.85


def test_two_rivals_against_the_beta_distribution():
    # Gamma(1) exceeds Gamma(3) once in eight: inside a tail of 15%, but not of 10%.
    table = cp.core_stability(
        [["a"], ["b"]], weight={0: 3, 1: 1}, n_samples=2000, level=0.7, seed=0
    )
    assert table.loc["a"].tolist() == [1, 1, 1, 0]
    wider = cp.core_stability(
        [["a"], ["b"]], weight={0: 3, 1: 1}, n_samples=2000, level=0.8, seed=0
    )
    assert wider.rank_high["a"] == 2


def test_threads_and_edge_order_change_nothing(capsys):
    edges = random_edges(0, n=30, m=60)
    table = cp.core_stability(edges, n_samples=30, seed=1, n_threads=1, progress=True)
    assert "resamples" in capsys.readouterr().err
    assert table.equals(cp.core_stability(edges[::-1], n_samples=30, seed=1, n_threads=4))
    assert list(table) == ["rank", "rank_low", "rank_high", "core_share"]


def test_an_interval_spans_a_tie():
    table = cp.core_stability([[0, 1, 2, 3], [0, 4]], weight={0: 100, 1: 900}, n_samples=20, seed=0)
    assert table.loc[[1, 2, 3], ["rank_low", "rank_high"]].to_numpy().tolist() == [[3, 5]] * 3
    assert table.core_share.tolist() == [1, 0, 0, 0, 0] and len(cp.core_stability([])) == 0


@pytest.mark.parametrize(
    "options", [{"level": 1}, {"level": 0}, {"n_samples": 0}, {"n_samples": 10**9}]
)
def test_bad_arguments(options):
    with pytest.raises(cp.InputError, match=next(iter(options))):
        cp.core_stability([[1, 2]], **options)

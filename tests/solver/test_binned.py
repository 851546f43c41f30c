"""The pass for many nodes, against the plain iteration and against the pass for few."""

import numpy as np
import pytest
from scipy import sparse

import hnx_coreperiphery as cp
from hnx_coreperiphery.incidence import from_pairs
from hnx_coreperiphery.solver import operators


def drawn(seed, spread_of_weights=1, spread_of_cells=None):
    """Three blocks of nodes, of which some are in no edge, and edges of weight 0 among the rest."""
    rng = np.random.default_rng(seed)
    n, m = 80_000, 40_000
    edge_of = np.repeat(np.arange(m), rng.integers(0, 7, m))
    node_of = rng.permutation(n)[(n * rng.random(len(edge_of)) ** 3).astype(int)]
    weights = rng.lognormal(0, spread_of_weights, m) * (rng.random(m) < 0.95)
    cells = None if spread_of_cells is None else rng.lognormal(0, spread_of_cells, len(edge_of))
    labels = cp.Incidence(sparse.csc_array((n, m)))
    return from_pairs(labels.nodes, labels.edges, weights, edge_of, node_of, cells)


@pytest.fixture
def binned(monkeypatch):
    def solve(H, **options):
        with monkeypatch.context() as patch:
            patch.setattr(operators, "_BINNED_FROM", 0)
            return cp.hypernsm(H, **options)

    return solve


@pytest.mark.slow
def test_the_scores_are_a_fixed_point_of_the_papers_step(binned):
    H = drawn(0)
    x, B = binned(H).scores, sparse.csr_array(H.matrix)
    real = (B.sum(axis=0) > 0) & (H.weights > 0)
    B, xi = B[:, real], H.weights[real] / B.sum(axis=0)[real]
    y = x**9 * (B @ (xi * (B.T @ x**10) ** -0.9))
    assert (y / np.linalg.norm(y, 1.1)) ** 0.1 == pytest.approx(x, rel=1e-8, abs=0)


@pytest.mark.parametrize(
    ("spreads", "options"),
    [((1, None), {}), ((1, 0.5), {}), ((1, 3), {}), ((30, None), {}), ((1, 15), {"p": 14})],
    ids=["plain", "incidence weights", "under the floor", "in logs", "incidence weights in logs"],
)
def test_both_passes_agree_and_threads_change_no_bit(binned, spreads, options):
    H = drawn(1, *spreads)
    one, three = (binned(H, n_threads=count, **options).log_scores for count in (1, 3))
    assert np.array_equal(one, three)
    np.testing.assert_allclose(one, cp.hypernsm(H, **options).log_scores, rtol=0, atol=1e-8)


@pytest.mark.parametrize("edges", [[[0]], [range(70_000), [0, 1]]])
def test_extreme_shapes(binned, edges):
    np.testing.assert_allclose(binned(edges).scores, cp.hypernsm(edges).scores, rtol=1e-8)
    assert not binned(edges, weight=dict.fromkeys(range(2), 0)).scores.any()


def test_dask_workers_use_it_too(binned):
    dd = pytest.importorskip("dask.dataframe")
    rows = cp.hyperplane().dataframe[["edges", "nodes"]].set_axis(["edge", "node"], axis=1)
    scores = binned(dd.from_pandas(rows, npartitions=2)).to_dataframe()["score"].to_dict()
    assert scores == pytest.approx(cp.core_score(cp.hyperplane()), rel=1e-8)

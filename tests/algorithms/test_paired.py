"""Two sides that share their edges."""

import numpy as np
import pandas as pd
import pytest
import structureless as data
import two_sides

import hnx_coreperiphery as cp
from hnx_coreperiphery.algorithms.change.chernoff import against_exchange

from ..reference import members


def rng(seed=0):
    return np.random.default_rng(seed)


def moved(comparison):
    table = comparison.node_table()
    return set(table.index[table["moved"]])


def as_windows(sides):
    edges = [list(edge) for side in sides for edge in members(side)]
    time = np.repeat([0, 1], [len(side.edges) for side in sides])
    weights = np.concatenate([side.weights for side in sides])
    return cp.track_core(
        edges, time=dict(enumerate(time)), weight=dict(enumerate(weights)), window=1, seed=0
    )


@pytest.mark.parametrize(
    ("draw", "changed"),
    [
        (two_sides.three_of_ten_replaced, {0, 1, 2, 10, 11, 12}),
        (two_sides.a_core_node_is_lost, {0}),
    ],
)
def test_the_change_and_its_nodes_are_found(draw, changed):
    first, second = sides = draw(rng())
    found = cp.compare_cores(first, second, seed=0)
    assert found.p_value <= 0.01 and moved(found) == changed and "within" not in found.summary
    assert "changes beyond chance" in as_windows(sides).summary

    in_cents = cp.Incidence(
        second.matrix[:, ::-1], second.nodes, weights=100 * second.weights[::-1]
    )
    assert moved(cp.compare_cores(in_cents, first, seed=0)) == changed


def test_without_a_valid_test_the_summary_says_so():
    edges, flows = data.gravity(rng())
    sides = [data.incidence((edges, flows)), data.incidence((edges[::2], flows[::2]))]
    for summary in (cp.compare_cores(*sides, seed=0).summary, as_windows(sides).summary):
        assert "no valid test has the power" in summary and "within" not in summary
    tiny = cp.compare_cores([[1, 2], [1, 3]], [[2, 4], [2, 3]], seed=0)
    assert "no valid test has the power" in tiny.summary


def test_sides_that_differ_only_in_incidence_weights_are_not_called_alike():
    rows = [(e, v) for e, edge in enumerate(data.uniform(rng(), 60, 400)) for v in edge]
    table = pd.DataFrame(rows, columns=["edge", "node"])
    sides = [
        cp.to_incidence(table.assign(w=np.where(table["node"] // 6 == top, 9, 1)), cell_weight="w")
        for top in (0, 1)
    ]
    found = cp.compare_cores(*sides, seed=0)
    assert found.entered and "no valid test has the power" in found.summary


@pytest.mark.parametrize("n_edges", [8, 30])
def test_the_bound_is_above_the_tail_of_real_permutations(n_edges):
    residuals = rng().exponential(size=200)
    residuals -= residuals.mean()
    own = np.argsort(residuals)[-100:][:: 100 // n_edges][:n_edges]
    node, strata = np.zeros(n_edges, dtype=int), np.zeros(200, dtype=int)
    (surprise,), _ = against_exchange(node, own, residuals, strata, 1)
    totals = rng().permuted(np.tile(residuals, (20_000, 1)), axis=1)[:, :n_edges].sum(axis=1)
    tail = np.mean(totals >= residuals[own].sum())
    assert 0 < tail <= np.exp(-surprise) <= 50 * tail

import os
import signal
from concurrent.futures import ThreadPoolExecutor
from copy import deepcopy

import dask
import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
from distributed import Client, LocalCluster

import hnx_coreperiphery as cp
from hnx_coreperiphery.solver.cluster import DaskOperator

from ..reference import random_edges


def table(n=300, m=800):
    """Shuffled rows, so that edges start out spread over the partitions."""
    rows = [(e, v, e % 4) for e, edge in enumerate(random_edges(0, n, m)) for v in edge]
    frame = pd.DataFrame(rows + rows[:9], columns=["edge", "node", "weight"])
    return frame.sample(frac=1, random_state=0, ignore_index=True)


def assert_same(found, expected):
    assert list(found.nodes) == list(expected.nodes)
    np.testing.assert_allclose(found.log_scores, expected.log_scores, atol=1e-7, rtol=0)
    assert found.objective == pytest.approx(expected.objective)


@pytest.mark.parametrize(
    ("frame", "npartitions", "options"),
    [
        (table(), 1, {}),
        (table(), 11, {"weight": None, "xi": np.sqrt}),
        (table().astype({"edge": str, "node": str}), 3, {"p": 3, "q": 2}),
        (table().astype({"edge": "category"}), 3, {"weight": {e: 1 + e for e in range(800)}}),
        (table(9, 3), 12, {}),
        (table(30, 20).assign(weight=lambda t: 10.0 ** (60 * t.weight)), 2, {}),
        (table().head(0), 1, {}),
    ],
)
def test_the_default_scheduler_matches_memory(frame, npartitions, options):
    spread = dd.from_pandas(frame, npartitions=npartitions)
    assert_same(cp.hypernsm(spread, **options), cp.hypernsm(frame, **options))


@pytest.mark.slow
def test_profiles_match_memory():
    frame = table()
    spread, scores = dd.from_pandas(frame, npartitions=10), {v: v * 7 % 301 for v in range(300)}
    for weighted in (False, True):
        expected = cp.core_periphery_profile(frame, scores, weighted=weighted)
        assert cp.core_periphery_profile(spread, scores, weighted=weighted) == pytest.approx(
            expected
        )
    own = cp.core_periphery_profile(frame, cp.core_score(spread))
    assert cp.core_periphery_profile(spread) == pytest.approx(own)


@pytest.mark.parametrize(
    "function", [cp.to_incidence, cp.detect_core, cp.umhs_score, cp.plot_profile]
)
def test_other_functions_refuse_dask(function):
    with pytest.raises(cp.InputError, match="Dask DataFrame.*compute"):
        function(dd.from_pandas(table(), npartitions=2))


def test_bad_rows_are_named():
    frame = pd.DataFrame({"edge": [1, 2, 2, 1], "node": [1, 2, 3, 4], "weight": [1, 1, 1, 5]})
    with pytest.raises(cp.InputError, match="edge 1 has two weights"):
        cp.core_score(dd.from_pandas(frame, npartitions=2))
    with pytest.raises(cp.InputError, match="which columns"):
        cp.core_score(dd.from_pandas(frame[["edge"]], npartitions=2))


@pytest.mark.slow
def test_two_workers_and_the_loss_of_one(tmp_path, monkeypatch):
    frame = table()
    dd.from_pandas(frame, npartitions=6).to_parquet(tmp_path / "pairs")
    expected = cp.hypernsm(frame)
    options = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(host="127.0.0.1", **options) as cluster, Client(cluster) as client:
        assert_same(cp.hypernsm(dd.read_parquet(tmp_path / "pairs")), expected)

        one_pass, passes = DaskOperator.__call__, []

        def kill_a_worker_at_pass_ten(operator, z):
            passes.append(len(z))
            if len(passes) == 10:
                holders = client.who_has(list(client.futures_of(operator._layouts)))
                victim = next(iter(holders.values()))[0]
                os.kill(client.run(os.getpid)[victim], getattr(signal, "SIGKILL", signal.SIGTERM))
            return one_pass(operator, z)

        monkeypatch.setattr(DaskOperator, "__call__", kill_a_worker_at_pass_ten)
        assert_same(cp.hypernsm(dd.read_parquet(tmp_path / "pairs")), expected)
        assert len(passes) > 10


@pytest.mark.parametrize("dtypes", [("M8[ns]", "M8[us]"), ("int32", "int64"), ("int64", "float64")])
def test_an_edge_stays_whole_across_dtypes(dtypes):
    frame = table(15, 20).drop(columns="weight")
    frame["edge"] = (frame["edge"] * 10**9).astype(dtypes[0]) if "M" in dtypes[0] else frame["edge"]
    halves = [frame[half::2].astype({"edge": dtype}) for half, dtype in enumerate(dtypes)]
    spread = dd.from_delayed(list(map(dask.delayed, halves)), verify_meta=False)
    assert_same(cp.hypernsm(spread), cp.hypernsm(frame))


def test_an_index_named_edge_and_several_threads():
    frame, before = table(9, 9), deepcopy(dask.config.config)
    spread = dd.from_pandas(frame, npartitions=2).set_index("edge", drop=False)
    with ThreadPoolExecutor(2) as pool:
        for found in pool.map(cp.hypernsm, [spread] * 3):
            assert_same(found, cp.hypernsm(frame))
    assert dask.config.config["distributed"] == before["distributed"]

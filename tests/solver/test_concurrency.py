import _thread
import io
import multiprocessing
import os
import subprocess
import sys
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import joblib
import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import hnx_coreperiphery as cp
from hnx_coreperiphery._support import compiling, runtime
from hnx_coreperiphery.solver.operators import LocalOperator

from ..reference import plain_scores


@pytest.fixture(scope="module")
def large():
    """Large enough that both the edges and the nodes are split among threads."""
    rng, n, m = np.random.default_rng(0), 140_000, 120_000
    edges = np.repeat(np.arange(m), rng.integers(1, 9, m))
    nodes = (n * rng.random(len(edges)) ** 2).astype(int)
    nodes[:n] = rng.permutation(n)
    return cp.Incidence(sparse.coo_array((np.ones(len(edges), bool), (nodes, edges))))


@pytest.mark.slow
def test_the_thread_count_changes_no_bit(large):
    one, *others = (cp.hypernsm(large, n_threads=count).scores for count in (1, 2, 7))
    assert all((scores == one).all() for scores in others)
    np.testing.assert_allclose(one, plain_scores(large, tol=1e-11), rtol=1e-8)


@pytest.mark.slow
def test_both_kernels_agree_across_parts(large):
    start = np.where(np.arange(len(large.nodes)) % 2, 1e-100, 1)  # too wide for powers
    found = cp.hypernsm(large, x0=start, n_threads=2).scores
    np.testing.assert_allclose(found, cp.hypernsm(large).scores, rtol=1e-8)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize(
    "kind", ["threads", *sorted({"fork", "spawn"} & set(multiprocessing.get_all_start_methods()))]
)
def test_calls_from_threads_and_processes(large, kind):
    expected = cp.hypernsm(large).scores
    if kind == "threads":
        pool = ThreadPoolExecutor(3)
    else:
        pool = ProcessPoolExecutor(2, mp_context=multiprocessing.get_context(kind))
    with pool:
        assert all((found.scores == expected).all() for found in pool.map(cp.hypernsm, [large] * 3))


def test_a_small_input_starts_no_thread(monkeypatch):
    monkeypatch.setattr(threading.Thread, "start", lambda thread: pytest.fail("a thread started"))
    assert len(cp.core_score([[i, i + 1] for i in range(500)], n_threads=8)) == 501


def test_progress_and_ctrl_c(large, monkeypatch, capsys, ctrl_c):
    one_pass, passes, before = LocalOperator.__call__, [], set(threading.enumerate())

    def interrupt_pass_five(operator, z):
        passes.append(1)
        if len(passes) == 5:
            _thread.interrupt_main()
        return one_pass(operator, z)

    monkeypatch.setattr(LocalOperator, "__call__", interrupt_pass_five)
    with pytest.raises(KeyboardInterrupt):
        cp.core_score(large, n_threads=2, progress=True)
    assert len(passes) == 5 and set(threading.enumerate()) <= before
    assert "HyperNSM" in capsys.readouterr().err


class Terminal(io.StringIO):
    def isatty(self):
        return True


class NotebookOutput(io.StringIO):
    __module__ = "ipykernel.iostream"


@pytest.mark.parametrize("progress", [None, True, False])
@pytest.mark.parametrize("stream", [io.StringIO, Terminal, NotebookOutput])
def test_by_default_a_bar_shows_only_where_someone_watches(monkeypatch, stream, progress):
    monkeypatch.setattr(runtime, "_SECONDS_BEFORE_A_BAR", 0)
    monkeypatch.setattr(sys, "stderr", stream())
    cp.significance_test(cp.hyperplane(), n_samples=2, seed=0, progress=progress)
    expected = stream is not io.StringIO if progress is None else progress
    assert ("null samples" in sys.stderr.getvalue()) == expected


@pytest.mark.parametrize("analysis", ["track", "pairs", "report"])
def test_one_thread_means_one_in_every_step(monkeypatch, tmp_path, analysis):
    G = nx.connected_caveman_graph(3, 12)
    nx.set_edge_attributes(G, {edge: sum(edge) % 2 for edge in G.edges}, "time")
    calls = {
        "track": lambda **options: cp.track_core(G, window=1, **options),
        "pairs": lambda **options: cp.core_periphery_pairs(G, **options),
        "report": lambda **options: cp.write_report(
            G, tmp_path / "r.html", pairs=True, window=1, **options
        ),
    }
    with pytest.raises(cp.InputError, match="n_threads"):
        calls[analysis](n_threads=0)
    monkeypatch.setattr(joblib, "cpu_count", lambda: pytest.fail("n_threads was not passed on"))
    calls[analysis](n_threads=1, seed=0)


@pytest.mark.slow
def test_a_second_process_does_not_compile():
    cp.core_score([[1, 2]])
    code = "import hnx_coreperiphery as cp; cp.core_score([[1, 2]])"
    log = subprocess.check_output(
        [sys.executable, "-c", code], env={**os.environ, "NUMBA_DEBUG_CACHE": "1"}, text=True
    )
    assert "data loaded" in log and "data saved" not in log


def test_code_with_nowhere_to_cache_still_compiles():
    # A function with no file fails numba's search for a cache just as a read-only install does.
    assert compiling.compiled(eval("lambda x: x + 1"))(1) == 2

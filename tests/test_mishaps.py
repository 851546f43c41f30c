"""Interruptions, full disks, vast inputs and extreme weights end in a result or a clear error."""

import asyncio
import gzip
import os
import signal
import warnings
from itertools import count

import hypernetx as hnx
import matplotlib.figure
import networkx as nx
import numpy as np
import pytest

import hnx_coreperiphery as cp
from hnx_coreperiphery.adapters import hnx_out
from hnx_coreperiphery.algorithms.groups import modularity
from hnx_coreperiphery.cli import main
from hnx_coreperiphery.readwrite import text as splitting

from .processes import run_python
from .reference import random_edges


@pytest.mark.skipif(not hasattr(signal, "SIGUSR1"), reason="Windows has no such signals")
@pytest.mark.parametrize("n_threads", [1, 2])
def test_a_signal_during_the_search_for_groups_reaches_an_event_loop_once(monkeypatch, n_threads):
    move, calls, received = modularity._move, count(), []

    def signalled(*arguments):
        if next(calls) == 0:
            os.kill(os.getpid(), signal.SIGUSR1)
        move(*arguments)

    async def serve():
        asyncio.get_running_loop().add_signal_handler(signal.SIGUSR1, received.append, "signal")
        cp.core_periphery_pairs(nx.karate_club_graph(), seed=0, n_threads=n_threads)
        await asyncio.sleep(0.05)

    monkeypatch.setattr(modularity, "_move", signalled)
    asyncio.run(serve())
    assert received == ["signal"]


@pytest.mark.slow
def test_one_error_class_after_an_interrupted_import():
    code = """
import sys, hypernetx
for name in [name for name in sys.modules if name.startswith("hypernetx")]:
    if name != "hypernetx.exception":
        del sys.modules[name]
from hnx_coreperiphery import InputError
import hypernetx
print(issubclass(InputError, hypernetx.HyperNetXError))
"""
    assert run_python(code).stdout.strip() == "True"


def test_a_packed_table_past_the_limit_is_refused_before_it_is_parsed(tmp_path, monkeypatch):
    rows = np.random.default_rng(0).integers(10**6, size=(200_000, 2))
    text = "edge,node\n" + "".join(f"e{edge},n{node}\n" for edge, node in rows)
    (tmp_path / "t.gz").write_bytes(gzip.compress(text.encode(), 1))
    parse, parsed = splitting.regular_rows, []
    monkeypatch.setattr(splitting, "regular_rows", lambda *given: parsed.append(1) or parse(*given))
    with pytest.raises(cp.LimitError, match="max_bytes"):
        cp.read_incidence(tmp_path / "t.gz", max_bytes=len(text) - 1, n_threads=1)
    assert not parsed
    H = cp.read_incidence(tmp_path / "t.gz", max_bytes=len(text))
    assert parsed and H.matrix.nnz == len(rows)


def test_a_picture_is_finished_before_the_disk_is_touched(tmp_path, monkeypatch):
    save, during = matplotlib.figure.Figure.savefig, []

    def watched(*arguments, **options):
        save(*arguments, **options)
        during.extend(tmp_path.iterdir())

    monkeypatch.setattr(matplotlib.figure.Figure, "savefig", watched)
    assert main(["detect", "--dataset", "lesmis", "--plot", str(tmp_path / "map.pdf")]) == 0
    assert during == [] and (tmp_path / "map.pdf").read_bytes().startswith(b"%PDF")


ANALYSES = {
    "pairs": lambda H: cp.core_periphery_pairs(H, seed=0),
    "compare": lambda H: cp.compare_cores(H, H, seed=0),
    "track": lambda H: cp.track_core(H, time={e: e % 2 for e in H.edges}, window=1, seed=0),
    "detect": cp.detect_core,
    "layers": cp.core_layers,
    "stability": lambda H: cp.core_stability(H, n_samples=5, seed=0),
    "methods": lambda H: cp.compare_methods(H, seed=0),
}


@pytest.mark.parametrize("weights", [(1e50, 1, 1, 1, 1, 1), (1e-200, 1, 1e200), (1e-300, 1e-290)])
@pytest.mark.parametrize("name", ANALYSES)
def test_very_wide_weights_leak_no_warning(name, weights):
    for edges in ([[at, at + 1] for at in range(6)], 2 * random_edges(0, m=16)):
        H = cp.to_incidence(edges, weight=dict(enumerate(np.resize(weights, len(edges)))))
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            ANALYSES[name](H)
        assert [str(said.message) for said in caught if said.category is RuntimeWarning] == []


EDGES = [[1, 2, 3], [1, 4], [1, 5]]


@pytest.mark.parametrize(
    ("call", "remedy"),
    [
        (lambda _: cp.random_cp_hypergraph(8, 3, seed=0), "n_edges"),
        (lambda _: cp.to_hypernetx(EDGES), "to_incidence"),
        (lambda _: cp.datasets.load("lesmis"), "as_incidence=True"),
        (lambda _: cp.shuffle_hypergraph(EDGES), "as_incidence=True"),
        (lambda _: cp.detect_core(EDGES).annotate(EDGES), "node_table"),
        (lambda _: cp.detect_core(EDGES).annotate(hnx.Hypergraph(EDGES)), "node_table"),
        (cp.read_hypergraph, "read_incidence"),
    ],
)
def test_a_warning_comes_before_a_large_hypergraph_is_built(tmp_path, monkeypatch, call, remedy):
    (tmp_path / "edges.txt").write_text("1 2 3\n1 4\n1 5\n")
    monkeypatch.setattr(hnx_out, "_LARGE", 6)
    with pytest.raises(cp.InputWarning, match=f"can take minutes.*{remedy}"):  # warnings are errors
        call(tmp_path / "edges.txt")


def test_a_rival_that_crawls_is_given_up():
    status = cp.compare_methods(nx.path_graph(3000), seed=0)["status"]
    assert "borgatti_everett_score goes on" in status.pop("Borgatti-Everett")
    assert (status != "ok").sum() == 1 and "chance" in "".join(status)  # a path has no planted core

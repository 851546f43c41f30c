"""The answers are right on machines unlike this one, as far as those can be imitated."""

import errno
import io
import json
import os
import sys

import numpy as np
import pyarrow as pa
import pytest

import hnx_coreperiphery as cp
from hnx_coreperiphery.cli import commands, main

from .processes import run_python
from .reference import weighted_edges


@pytest.mark.parametrize(
    ("asked", "expected"), {"": 64, "1": 1, "4,2": 4, "500": 64, "0": 64, "many": 64}.items()
)
def test_the_default_number_of_threads(asked, expected):
    code = """
import os, joblib, hnx_coreperiphery
from hnx_coreperiphery._support.runtime import thread_count
joblib.cpu_count = lambda: 64
os.environ["OMP_NUM_THREADS"] = "2"  # as a local Dask cluster does
print(thread_count(None), thread_count(100))
"""
    printed = run_python(code, env=os.environ | {"OMP_NUM_THREADS": asked}).stdout
    assert printed == f"{expected} 100\n"


@pytest.mark.parametrize(("filename", "status"), [(None, 0), ("out?.csv", 1)])
def test_windows_calls_a_closed_pipe_an_invalid_argument(monkeypatch, filename, status):
    def fail(args):
        raise OSError(errno.EINVAL, "Invalid argument", filename)

    monkeypatch.setattr(commands, "score", fail)
    reader, writer = os.pipe()
    os.close(reader)
    with io.TextIOWrapper(io.FileIO(writer, "w"), "utf-8") as pipe, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", pipe)
        assert main(["score", "edges.txt"]) == status


@pytest.mark.filterwarnings("ignore:.*(name no node|want of a node)")
@pytest.mark.parametrize("kind", [pa.string(), pa.large_string()])
@pytest.mark.parametrize("are_lists", [False, True])
def test_text_in_slices_and_chunks_of_arrow(kind, are_lists):
    rng = np.random.default_rng(0)
    names = rng.choice(["ann", "bob", "a longer name", "é", "cy", ""], (60, 2)).tolist()
    nodes = pa.array(names, pa.list_(kind)) if are_lists else pa.array([n for n, _ in names], kind)
    table = pa.table({"edge": pa.array([f"e{at // 3}" for at in range(60)], kind), "node": nodes})
    for part in (table.slice(7), table.slice(9, 30), pa.Table.from_batches(table.to_batches(7))):
        found, expected = cp.to_incidence(part), cp.to_incidence(part.to_pylist())
        assert found.edges.tolist() == expected.edges.tolist()
        assert weighted_edges(found) == weighted_edges(expected)


ANSWERS = """
import json, warnings
import networkx as nx
import hnx_coreperiphery as cp
warnings.simplefilter("error", RuntimeWarning)
H = cp.to_incidence(nx.les_miserables_graph())
table = cp.detect_core(H).to_dataframe()
answers = {"ranking": table.index.tolist(), "core": table["core"].tolist()}
answers["layers"] = cp.core_layers(H).node_table()["layer"].tolist()
answers["p"] = cp.significance_test(H, n_samples=3, seed=0).p_value
print(json.dumps([answers, table["score"].tolist()]))
"""


@pytest.mark.slow
@pytest.mark.parametrize("setting", ["NUMBA_DISABLE_JIT=1", "NUMBA_CPU_NAME=generic"])
def test_other_arithmetic_gives_the_same_ranks_and_the_same_core(tmp_path, setting):
    """Neither has fused multiply-adds, so both round otherwise than most processors."""
    env = os.environ | dict([setting.split("=")]) | {"NUMBA_CACHE_DIR": str(tmp_path)}
    answers, scores = json.loads(run_python(ANSWERS).stdout)
    other_answers, other_scores = json.loads(run_python(ANSWERS, env=env).stdout)
    assert other_answers == answers and other_scores == pytest.approx(scores, rel=1e-9)


@pytest.mark.parametrize("seed", range(5))
def test_nodes_that_are_alike_have_one_score_and_rank_by_label(seed):
    """Two copies of a hypergraph are summed in other orders, which rounds otherwise."""
    rng = np.random.default_rng(seed)
    edges = [rng.choice(30, rng.integers(2, 6), replace=False) for _ in range(80)]
    twin = 30 + rng.permutation(30)
    copies = [twin[edges[at]].tolist() for at in rng.permutation(80)]
    table = cp.hypernsm([edge.tolist() for edge in edges] + copies).to_dataframe()
    for node in table.index[table.index < 30]:
        assert table["score"][node] == table["score"][twin[node]]
        assert table["rank"][node] < table["rank"][twin[node]]

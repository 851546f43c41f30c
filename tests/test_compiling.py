"""The two rules under which numba's cache gives neither stale nor foreign code."""

import ast
import importlib
import os
import pkgutil

import networkx as nx
import pytest

import hnx_coreperiphery as cp

from .processes import run_python

pytestmark = pytest.mark.skipif(
    os.environ.get("NUMBA_DISABLE_JIT") == "1", reason="nothing is compiled"
)


def loops():
    found = set()
    for module in pkgutil.walk_packages(cp.__path__, "hnx_coreperiphery."):
        if not module.name.endswith("__main__"):
            values = vars(importlib.import_module(module.name)).values()
            found |= {value for value in values if hasattr(value, "py_func")}
    assert len(found) > 20
    return found


def test_a_loop_uses_no_loop_or_constant_of_another_file():
    for loop in loops():
        module = importlib.import_module(loop.py_func.__module__)
        with open(module.__file__, encoding="utf-8") as file:
            imports = [n for n in ast.parse(file.read()).body if isinstance(n, ast.ImportFrom)]
        ours = {alias.name for node in imports if node.level for alias in node.names}
        assert ours & set(loop.py_func.__code__.co_names) <= {"prefetch"}, loop


@pytest.mark.slow
def test_a_cached_loop_has_one_signature():
    G = nx.gnm_random_graph(3000, 9000, seed=0)
    for H in (G, cp.hyperplane(), cp.datasets.load("lesmis", as_incidence=True)):
        cp.detect_core(H), cp.core_layers(H), cp.compare_methods(H, seed=0)
        cp.significance_test(H, null="size", n_samples=3, seed=0)
    cached = [loop for loop in loops() if loop.stats.cache_path]
    assert {len(loop.signatures) for loop in cached} - {0} == {1}


@pytest.mark.slow
def test_small_loops_give_the_same_as_plain_python_and_compiled(tmp_path):
    code = """
import sys
import hnx_coreperiphery as cp
from hnx_coreperiphery._support import compiling
compiling._COMPILE_SECONDS = float(sys.argv[1])
H = cp.datasets.load("lesmis", as_incidence=True)
print(cp.compare_methods(H, seed=0, return_scores=True)[1], cp.core_layers(H).description_length)
for rule in ("auto", "cover", "blocks"):
    print(cp.detect_core(H, rule=rule).to_dataframe().to_dict())
"""
    fresh = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    assert run_python(code, "1e9", env=fresh).stdout == run_python(code, "0").stdout

"""Imports run one way, and leave the interpreter as they found it."""

import ast
import inspect
import os
import re
import shutil
import subprocess
import sys
from collections import Counter
from graphlib import TopologicalSorter
from pathlib import Path
from typing import Any

import pytest

import hnx_coreperiphery as cp

PACKAGE = Path(cp.__file__).parent
LAYERS = [
    {"errors", "_support"},
    {"incidence", "edgesets", "stores", "old_pickles"},
    {"tables"},
    {"adapters"},
    {"solver"},
    {"generators"},
    {"readwrite"},
    {"algorithms"},
    {"baselines"},
    {"datasets"},
    {"drawing"},
    {"report"},
    {"__init__"},
    {"cli", "__main__"},
]


def module_name(path):
    parts = path.relative_to(PACKAGE).with_suffix("").parts
    return ".".join(parts[:-1] if parts[-1] == "__init__" else parts)


MODULES = {module_name(path): path for path in PACKAGE.rglob("*.py")}


def imported_modules(path):
    """The modules of the package that a file imports, wherever and however it does."""
    folder = ["hnx_coreperiphery", *path.relative_to(PACKAGE).parts[:-1]]
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            start = []
            if isinstance(node, ast.ImportFrom):
                start = folder[: len(folder) + 1 - node.level] if node.level else []
                start += node.module.split(".") if node.module else []
            for alias in node.names:
                package, *rest = start + alias.name.split(".")
                if package == "hnx_coreperiphery":
                    yield ".".join(rest if ".".join(rest) in MODULES else rest[:-1])


def test_each_layer_imports_only_from_itself_and_those_before():
    level = {name: index for index, names in enumerate(LAYERS) for name in names}
    for name, path in MODULES.items():
        part = name.partition(".")[0] or "__init__"
        for imported in imported_modules(path):
            target = imported.partition(".")[0] or "__init__"
            assert level[target] <= level[part], (path, target)
            assert part != "solver" or target in ("solver", "errors", "_support"), (path, target)


def test_imports_form_no_cycle():
    graph = {name: set(imported_modules(path)) for name, path in MODULES.items()}
    assert len(list(TopologicalSorter(graph).static_order())) == len(MODULES)


def test_no_two_modules_share_a_name():
    counts = Counter(name.rpartition(".")[2] for name in MODULES)
    assert [name for name, count in counts.items() if count > 1] == []


def test_the_import_changes_no_global_state_and_loads_no_extra():
    code = """
import logging, multiprocessing, os, sys, threading, warnings
import hypernetx, matplotlib, numba, numpy, pandas, scipy.stats, tqdm  # these are not ours

def state():
    return (
        list(warnings.filters), sys.getrecursionlimit(), dict(os.environ), numpy.geterr(),
        dict(dict.items(matplotlib.rcParams)), list(logging.root.handlers),
        threading.active_count(), multiprocessing.get_start_method(allow_none=True),
    )

before = state()
from hnx_coreperiphery import *
assert state() == before
assert not {"dask", "openpyxl", "xgi"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", code], check=True)


def run_python(code, *args, **options):
    return subprocess.run(
        [sys.executable, "-c", code, *args], check=True, capture_output=True, text=True, **options
    )


def test_only_the_incidence_module_touches_its_private_fields():
    for path in set(PACKAGE.rglob("*.py")) - {PACKAGE / "incidence.py"}:
        assert not re.search(r"\._(members|offsets|stores|cells)\b", path.read_text("utf-8")), path


def test_lazy_names_are_those_of_the_stub_and_have_types():
    stub = ast.parse((PACKAGE / "__init__.pyi").read_text())
    assert sorted(ast.literal_eval(stub.body[-1].value)) == sorted(cp.__all__)
    assert set(cp.__all__) <= set(dir(cp))
    for function in filter(inspect.isfunction, (getattr(cp, name) for name in cp.__all__)):
        assert function.__annotations__.get("H") not in (Any, "Any"), function


@pytest.mark.parametrize(
    ("line", "unused"),
    [
        ("--help", "numpy pandas numba"),
        ("score edges.txt", "hypernetx matplotlib networkx sklearn scipy.stats"),
        ("detect edges.txt -o core.csv", "hypernetx matplotlib networkx sklearn scipy.stats"),
        ("score absent.txt", "hypernetx matplotlib"),
    ],
)
def test_the_command_imports_only_what_it_uses(tmp_path, line, unused):
    (tmp_path / "edges.txt").write_text("1 2\n1 3 4\n")
    code = """
import atexit, sys
from hnx_coreperiphery.cli import main
atexit.register(lambda: print("\\n", *sys.modules))
main(sys.argv[1:])
"""
    loaded = run_python(code, *line.split(), cwd=tmp_path).stdout.splitlines()[-1].split()
    assert "argparse" in loaded and not set(unused.split()) & set(loaded)


def test_errors_are_hypernetx_errors_when_hypernetx_comes_later():
    run_python("""
import pickle, sys
import hnx_coreperiphery as cp
error = cp.LimitError("too much")
assert "hypernetx" not in sys.modules
import hypernetx as hnx
assert isinstance(pickle.loads(pickle.dumps(error)), hnx.HyperNetXError)
assert isinstance(error, hnx.exception.HyperNetXException)
""")


@pytest.mark.parametrize("module", ["argparse", "pandas", "numba.core.types", "numba.np.linalg"])
def test_ctrl_c_during_start_up(tmp_path, module):
    (tmp_path / "edges.txt").write_text("1 2\n")
    code = f"""
import signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)
class CtrlC:
    def find_spec(name, path, target=None):
        if name == {module!r}:
            signal.raise_signal(signal.SIGINT)
sys.meta_path.insert(0, CtrlC)
from hnx_coreperiphery.cli import main
sys.exit(main(["score", "edges.txt"]))
"""
    with pytest.raises(subprocess.CalledProcessError) as caught:
        run_python(code, cwd=tmp_path)
    assert (caught.value.returncode, caught.value.stderr) == (130, "interrupted\n")


def test_a_damaged_cache_is_rebuilt(tmp_path):
    (tmp_path / "kernel.py").write_text(
        "from hnx_coreperiphery._support.compiling import compiled\n"
        "@compiled\ndef twice(x):\n    return 2 * x\n"
    )
    code = "from kernel import twice; print(twice(4), len(twice.stats.cache_hits))"
    options = {"cwd": tmp_path, "env": {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path / "cache")}}
    assert run_python(code, **options).stdout == "8 0\n"
    for pattern, damage in [
        ("*.nbi", lambda data: data[:20]),
        ("*.nbc", lambda data: data[:400] + bytes(b ^ 1 for b in data[400:500]) + data[500:]),
    ]:
        (file,) = tmp_path.rglob(pattern)
        file.write_bytes(damage(file.read_bytes()))
        assert [run_python(code, **options).stdout for _ in range(2)] == ["8 0\n", "8 1\n"]


def test_an_upgrade_of_another_file_leaves_no_old_code_in_the_cache(tmp_path):
    copy = tmp_path / "hnx_coreperiphery"
    shutil.copytree(PACKAGE, copy, ignore=shutil.ignore_patterns("__pycache__"))
    (copy / "outer.py").write_text(
        "from ._support.compiling import compiled\nfrom .inner import FACTOR\n"
        "@compiled\ndef scaled(x):\n    return FACTOR * x\n"
    )
    code = "from hnx_coreperiphery.outer import scaled as f; print(f(1), len(f.stats.cache_hits))"
    env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), "PYTHONPATH": str(tmp_path)}
    for factor in (2, 30):
        (copy / "inner.py").write_text(f"FACTOR = {factor}\n")
        runs = [run_python(code, cwd=tmp_path, env=env).stdout for _ in range(2)]
        assert runs == [f"{factor} 0\n", f"{factor} 1\n"]


@pytest.mark.parametrize(
    "change",
    [
        "del caching.CompileResultCacheImpl",
        "caching.FunctionCache.__init__ = lambda self, function, more: None",
        "caching.FunctionCache.__init__ = lambda self, function: None",
        "del caching.Cache.load_overload, caching.Cache.flush",
    ],
)
def test_the_package_runs_if_the_private_classes_of_numba_change(change):
    code = f"""
import numba
from numba.core import caching
{change}
from hnx_coreperiphery._support.runs import tally
import numpy as np
print(tally(np.array([1, 1], np.int32), 2), tally(np.ones(5000, np.int32), 2))
"""
    assert run_python(code).stdout == "[0 2] [   0 5000]\n"


def test_small_loops_give_the_same_as_plain_python_and_compiled(tmp_path):
    code = """
import sys
import hnx_coreperiphery as cp
from hnx_coreperiphery._support import compiling
compiling._COMPILE_SECONDS = float(sys.argv[1])
compiling._is_cached = lambda dispatcher: False
H = cp.datasets.load("lesmis", as_incidence=True)
print(cp.compare_methods(H, seed=0, return_scores=True)[1], cp.core_layers(H).description_length)
for rule in ("auto", "cover", "dense"):
    print(cp.detect_core(H, rule=rule).to_dataframe().to_dict())
"""
    assert run_python(code, "0").stdout == run_python(code, "1e9").stdout

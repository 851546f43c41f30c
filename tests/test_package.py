"""Imports run one way, and leave the interpreter as they found it."""

import ast
import inspect
import re
import subprocess
import sys
from collections import Counter
from graphlib import TopologicalSorter
from pathlib import Path
from typing import Any

import pytest

import hnx_coreperiphery as cp

from .processes import run_python

PACKAGE = Path(cp.__file__).parent
LAYERS = [
    {"_base_error", "errors"},
    {"_support"},
    {"incidence", "cell_weights", "edgesets", "stores"},
    {"tables"},
    {"adapters"},
    {"solver"},
    {"generators"},
    {"readwrite"},
    {"algorithms"},
    {"baselines", "migrations"},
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


@pytest.mark.slow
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


@pytest.mark.slow
def test_the_import_changes_no_global_state_and_loads_no_extra():
    code = """
import logging, multiprocessing, os, sys, threading, warnings
import hypernetx, matplotlib, numba, numpy, pandas, scipy.stats, tqdm  # these are not ours

def state():
    return (
        list(warnings.filters), sys.getrecursionlimit(), dict(os.environ), numpy.geterr(),
        dict(dict.items(matplotlib.rcParams)), list(logging.root.handlers),
        threading.active_count(), multiprocessing.get_start_method(allow_none=True),
        list(sys.meta_path),
    )

before = state()
from hnx_coreperiphery import *
assert state() == before
assert not {"dask", "openpyxl", "xgi"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", code], check=True)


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


@pytest.mark.slow
def test_errors_are_hypernetx_errors_when_hypernetx_comes_later_and_no_hook_stays():
    run_python("""
import pickle, sys
import hnx_coreperiphery as cp
error = cp.LimitError("too much")
hooks = lambda: [hook for hook in sys.meta_path if "coreperiphery" in type(hook).__module__]
assert "hypernetx" not in sys.modules and len(hooks()) == 1
import hypernetx as hnx
assert hooks() == []
assert isinstance(pickle.loads(pickle.dumps(error)), hnx.HyperNetXError)
assert isinstance(error, hnx.exception.HyperNetXException)
""")


@pytest.mark.parametrize("module", ["argparse", "pandas", "numba.core.types", "numba.np.linalg"])
def test_ctrl_c_during_start_up(tmp_path, module):
    (tmp_path / "edges.txt").write_text("1 2\n2 3 4\n")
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

"""Imports run one way, and leave the interpreter as they found it."""

import ast
import subprocess
import sys
from pathlib import Path

import hnx_coreperiphery as cp

PACKAGE = Path(cp.__file__).parent
LAYERS = [
    {"errors", "_support"},
    {"incidence", "edgesets"},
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


def imported_parts(path):
    """The top-level parts of the package that a module imports, wherever and however it does."""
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
                    yield rest[0] if rest else "__init__"


def test_each_layer_imports_only_from_itself_and_those_before():
    level = {name: index for index, names in enumerate(LAYERS) for name in names}
    for path in PACKAGE.rglob("*.py"):
        own = path.relative_to(PACKAGE).with_suffix("").parts[0]
        for target in imported_parts(path):
            assert level.get(target, level["__init__"]) <= level[own], (path, target)
            assert own != "solver" or target in ("solver", "errors", "_support"), (path, target)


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
import hnx_coreperiphery
assert state() == before
assert not {"dask", "openpyxl", "xgi"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", code], check=True)

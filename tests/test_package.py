"""Imports run one way, and leave the interpreter as they found it."""

import ast
import subprocess
import sys
from pathlib import Path

import hnx_coreperiphery as cp

PACKAGE = Path(cp.__file__).parent
LAYERS = [
    {"errors", "checks", "runtime", "labels", "incidence", "edgesets"},
    {"adapters"},
    {"solver"},
    {"generators", "readwrite"},
    {"algorithms", "datasets"},
    {"drawing"},
    {"__init__"},
    {"cli", "__main__"},
]


def test_each_layer_imports_only_from_itself_and_those_before():
    level = {name: index for index, names in enumerate(LAYERS) for name in names}
    for path in PACKAGE.rglob("*.py"):
        own = path.relative_to(PACKAGE).with_suffix("").parts
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level == len(own):
                names = [node.module] if node.module else [alias.name for alias in node.names]
                for name in names:
                    target = name.split(".")[0]
                    assert level.get(target, level["__init__"]) <= level[own[0]], (path, name)
                    assert own[0] != "solver" or target in ("errors", "runtime"), (path, name)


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

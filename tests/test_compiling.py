"""The cache never gives stale or foreign code, and an edit recompiles only what it can affect."""

import importlib
import os
import pkgutil
import shutil

import pytest

import hnx_coreperiphery as cp
from hnx_coreperiphery._support.fingerprints import fingerprint

from .processes import run_python

pytestmark = pytest.mark.skipif(
    os.environ.get("NUMBA_DISABLE_JIT") == "1", reason="nothing is compiled"
)

FILES = {
    "outer.py": """
import numpy as np
import inner
from inner import FACTOR, helper
from hnx_coreperiphery._support.compiling import compiled

@compiled
def scaled(x):
    return FACTOR * helper(x) + inner.TABLE[1] + later(x)

@compiled
def later(x, step=0):
    return step
""",
    "inner.py": """
import numpy as np
from hnx_coreperiphery._support.compiling import inlined
FACTOR, UNUSED, OFFSETS = 2, 1, (0, 0)
TABLE = np.array([0, 0])

@inlined
def helper(x):
    return x + OFFSETS[1]
""",
}
CALL = "from outer import scaled as f; print(f({}), len(f.stats.cache_hits))"


@pytest.fixture
def run(tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), "PYTHONDONTWRITEBYTECODE": "1"}

    def run(value=1, code=CALL, **settings):
        return run_python(code.format(value), cwd=tmp_path, env=env | settings).stdout.split()

    return run


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


@pytest.mark.slow
def test_only_an_edit_that_reaches_a_loop_recompiles_it(run, tmp_path):
    assert run() == ["2", "0"]
    edit(tmp_path / "outer.py", "\n@compiled", "\n# a remark\n@compiled")
    edit(tmp_path / "inner.py", "2, 1,", "2, 99,")
    assert run() == ["2", "1"]
    for name, old, new, result in [
        ("inner.py", "= 2,", "= 3,", 3),
        ("inner.py", "(0, 0)", "(0, 1)", 6),
        ("inner.py", "x + OFFSETS", "x + 2 * OFFSETS", 9),
        ("inner.py", "[0, 0]", "[0, 10]", 19),
        ("outer.py", "step=0", "step=100", 119),
    ]:
        edit(tmp_path / name, old, new)
        assert run() == [str(result), "0"], new
    assert run() == ["119", "1"]


@pytest.mark.slow
def test_code_that_is_compiled_after_a_reload_is_not_kept(run, tmp_path):
    code = """
import importlib, pathlib, inner, outer
outer.scaled(1)
path = pathlib.Path("inner.py")
path.write_text(path.read_text().replace("(0, 0)", "(0, 100)"))
importlib.reload(inner)
outer.again(1)
"""
    with open(tmp_path / "outer.py", "a") as file:
        file.write("\n@compiled\ndef again(x):\n    return helper(x)\n")
    run(code=code)
    assert run(code="from outer import again; print(again(1))") == ["101"]


@pytest.mark.slow
@pytest.mark.parametrize("setting", [{"NUMBA_OPT": "0"}, {"NUMBA_BOUNDSCHECK": "1"}])
def test_code_for_other_settings_is_never_loaded(run, setting):
    assert (run(), run(**setting), run()) == (["2", "0"], ["2", "0"], ["2", "1"])


@pytest.mark.slow
def test_code_for_other_types_is_never_loaded(run, tmp_path):
    """As when two processes compile at once, and both write the file of the same number."""
    assert (run(1), run(1.5)) == (["2", "0"], ["3.0", "0"])
    for_integers, for_floats = sorted(tmp_path.rglob("*scaled*.nbc"))
    shutil.copy(for_floats, for_integers)
    assert (run(1), run(1)) == (["2", "0"], ["2", "1"])


@pytest.mark.slow
def test_a_damaged_cache_is_rebuilt(run, tmp_path):
    assert run() == ["2", "0"]
    for pattern, damage in [
        ("*scaled*.nbi", lambda data: data[:20]),
        (
            "*scaled*.nbc",
            lambda data: data[:900] + bytes(b ^ 1 for b in data[900:999]) + data[999:],
        ),
    ]:
        (file,) = tmp_path.rglob(pattern)
        file.write_bytes(damage(file.read_bytes()))
        assert (run(), run()) == (["2", "0"], ["2", "1"])


def test_every_loop_of_the_package_has_a_fingerprint_of_its_own():
    """One that had none would be compiled in every process."""
    loops = set()
    for module in pkgutil.walk_packages(cp.__path__, "hnx_coreperiphery."):
        if not module.name.endswith("__main__"):
            for value in vars(importlib.import_module(module.name)).values():
                if (loop := getattr(value, "__wrapped__", None)) and is_compiled(value):
                    loops.add(loop)
    assert len({fingerprint(loop, {}) for loop in loops}) == len(loops) > 40


def is_compiled(value):
    code = getattr(value, "__code__", None)
    return hasattr(value, "py_func") or (code is not None and "dispatcher" in code.co_freevars)


def test_a_loop_that_uses_an_unknown_object_has_no_fingerprint():
    class Settings:
        factor = 2

    with pytest.raises(TypeError, match="cannot tell"):
        fingerprint(lambda x: Settings.factor * x, {})


@pytest.mark.slow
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


@pytest.mark.slow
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

"""Set-up shared by the tests and the docstring examples."""

import os
import signal
from pathlib import Path

import matplotlib
import matplotlib.pyplot as plt
import pytest

import hnx_coreperiphery as cp

matplotlib.use("Agg")

DATA = Path(__file__).resolve().parent.parent / "shared" / "data"


def pytest_addoption(parser):
    parser.addoption(
        "--quick", action="store_true", help="no slow test, and one case of each other"
    )


def pytest_collection_modifyitems(config, items):
    if config.getoption("--quick"):
        firsts = {}
        for item in items:
            if item.get_closest_marker("slow") is None:
                firsts.setdefault(item.nodeid.partition("[")[0], item)
        kept = set(firsts.values())
        config.hook.pytest_deselected(items=[item for item in items if item not in kept])
        items[:] = firsts.values()


def lacking(need):
    """Skip the test, unless this is a run in which every test must have what it needs."""
    (pytest.fail if os.environ.get("HNX_COREPERIPHERY_NO_SKIPS") else pytest.skip)(f"needs {need}")


def _require(folder):
    if not folder.is_dir():
        lacking(f"the public data in {folder}; see CONTRIBUTING.md")
    return folder


@pytest.fixture
def paper_data(monkeypatch):
    """The folder with the paper's data sets, which `datasets` then reads in place."""
    folder = _require(Path(os.environ.get("HNX_COREPERIPHERY_DATA") or DATA / "paper"))
    monkeypatch.setenv("HNX_COREPERIPHERY_DATA", str(folder))
    return folder


@pytest.fixture
def hif_data():
    return _require(DATA / "hif")


@pytest.fixture
def known_cores():
    return _require(DATA / "known-cores")


@pytest.fixture(autouse=True)
def _examples(request, doctest_namespace):
    if isinstance(request.node, pytest.DoctestItem):
        doctest_namespace.update(cp=cp)
        request.getfixturevalue("monkeypatch").chdir(request.getfixturevalue("tmp_path"))
        if any("email-" in example.source for example in request.node.dtest.examples):
            request.getfixturevalue("paper_data")
    yield
    plt.close("all")


@pytest.fixture
def ctrl_c():
    """A shell's background job ignores Ctrl-C, so a test that waits for it would never end."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)

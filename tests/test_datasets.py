import hashlib
import threading
from contextlib import nullcontext
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pytest

import hnx_coreperiphery as cp
from hnx_coreperiphery.readwrite import download

from .reference import dataset, weighted_edges

CORA = "data_citations/cora-cit/hyperedges-cora-cit.txt"
CONTENT = b"1,2,3\n2,3\n3,2\n"


@pytest.fixture
def server(tmp_path, monkeypatch):
    """A loopback server with a small stand-in for cora, and an empty cache."""
    served = tmp_path / "served" / CORA
    served.parent.mkdir(parents=True)
    served.write_bytes(CONTENT)
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path / "served")
    with HTTPServer(("127.0.0.1", 0), handler) as httpd:
        threading.Thread(target=httpd.serve_forever, args=(0.01,), daemon=True).start()
        monkeypatch.setattr(download, "BASE_URL", f"http://127.0.0.1:{httpd.server_port}/")
        monkeypatch.setitem(download.SHA256, CORA, hashlib.sha256(CONTENT).hexdigest())
        monkeypatch.setattr("pooch.os_cache", lambda name: tmp_path / "cache")
        monkeypatch.delenv(download.DATA_VARIABLE, raising=False)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield httpd
        httpd.shutdown()


def test_a_download_is_cached_and_a_damaged_cache_is_mended(server, tmp_path):
    expected = {frozenset({1, 2, 3}): 1, frozenset({2, 3}): 2}
    assert weighted_edges(cp.datasets.load("cora")) == expected
    (tmp_path / "cache" / CORA).write_text("7,8")
    assert weighted_edges(cp.datasets.load("cora")) == expected
    (tmp_path / "served" / CORA).unlink()
    assert weighted_edges(cp.datasets.load("cora")) == expected


def test_a_wrong_download_is_refused_and_not_kept(server, tmp_path):
    (tmp_path / "served" / CORA).write_text("7,8")
    with pytest.raises(cp.DatasetError, match="checksum"):
        cp.datasets.load("cora")
    assert not list((tmp_path / "cache" / CORA).parent.iterdir())


def test_offline_the_error_says_which_file_to_put_where(server, tmp_path):
    server.shutdown()
    server.server_close()
    with pytest.raises(cp.DatasetError) as caught:
        cp.datasets.load("cora")
    assert download.BASE_URL + CORA in str(caught.value)
    assert str(tmp_path / "cache" / CORA) in str(caught.value)


def test_a_file_in_the_users_folder_is_never_replaced(server, tmp_path, monkeypatch):
    own = tmp_path / "own" / CORA
    own.parent.mkdir(parents=True)
    own.write_text("7,8")
    monkeypatch.setenv(download.DATA_VARIABLE, str(tmp_path / "own"))
    with pytest.raises(cp.DatasetError, match="checksum"):
        cp.datasets.load("cora")
    assert own.read_text() == "7,8"


def test_disease_genes():
    incidence = dataset("disease-genes")
    assert incidence.matrix.shape == (12368, 2261) and incidence.matrix.nnz == 113_581
    assert "C0017636" in incidence.edges


@pytest.mark.slow
def test_names_weights_and_planted_cores(paper_data):
    H = cp.datasets.load("NDC-classes")
    assert H.nodes[3].name == "antiarrhythmic [epc]"
    assert weighted_edges(H) == weighted_edges(dataset("NDC-classes"))
    assert sum(weighted_edges(H).values()) == 49726
    assert len(cp.datasets.planted_core("email-W3C")) == 1509
    assert cp.datasets.node_names("email-Eu") == cp.datasets.node_names("cora") == {}


def test_unknown_names():
    with pytest.raises(cp.InputError, match="'lesmis'.*not 'enron'"):
        cp.datasets.load("enron")
    with pytest.raises(cp.InputError, match="no planted core"):
        cp.datasets.planted_core("cora")


@pytest.mark.parametrize(
    ("statuses", "message"), [([429, 503], None), ([503] * 4, "HTTP 503"), ([404], "HTTP 404")]
)
def test_a_busy_server_is_tried_again_and_a_status_is_named(server, monkeypatch, statuses, message):
    serve, waiting = SimpleHTTPRequestHandler.do_GET, list(statuses)
    monkeypatch.setattr(download, "_PAUSES", (0, 0, 0))
    monkeypatch.setattr(
        SimpleHTTPRequestHandler,
        "do_GET",
        lambda self: self.send_error(waiting.pop(0)) if waiting else serve(self),
    )
    with pytest.raises(cp.DatasetError, match=message) if message else nullcontext():
        assert len(cp.datasets.load("cora").nodes) == 3
    assert waiting == []

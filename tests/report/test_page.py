import html
import re
import shlex

import networkx as nx
import pytest

import hnx_coreperiphery as cp
from hnx_coreperiphery.cli import main

from ..reference import dataset


def call_in(page):
    return html.unescape(re.search(r"<pre>(.*)</pre>", page)[1])


def test_the_stated_call_gives_the_same_page(tmp_path):
    H, path = nx.karate_club_graph(), tmp_path / "r.html"
    cp.write_report(H, path, n_samples=19)
    page = path.read_text("utf-8")
    assert cp.detect_core(H).summary.partition(".")[0] in page and cp.__version__ in page
    assert re.findall("<h2>(.+)</h2>\n", page) == [
        "The input", "The map", "Is the core real?", "Layers", "The methods compared", "The nodes",
        "To reproduce this",
    ]  # fmt: skip
    eval(call_in(page), {"cp": cp, "H": H, "path": path})
    assert path.read_text("utf-8") == page


def test_the_command_says_how_it_read_and_what_it_left_out(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "my data.txt").write_text("a b c\na d\na e\n")
    assert main(["report", "my data.txt", "--no-test", "--no-compare", "--max-nodes", "2"]) == 0
    page = (tmp_path / "report.html").read_text("utf-8")
    assert str(tmp_path / "report.html") in capsys.readouterr().out
    for words in ("Read as one edge a line", "was not tested", "Only the top 2 of 5 nodes"):
        assert words in page
    assert main(shlex.split(call_in(page))[1:]) == 0
    assert (tmp_path / "report.html").read_text("utf-8") == page and "methods compared" not in page


@pytest.mark.parametrize("H", [[], [[1]], [[1, 2]], [[(0, 1), "\udce9\x1b"], [(0, 1), 10**30]]])
def test_any_hypergraph_gets_a_page(tmp_path, H):
    cp.write_report(H, tmp_path / "r.html", n_samples=3)
    assert not re.search(
        r"\bnan\b|\x1b", re.sub('base64,[^"]*', "", (tmp_path / "r.html").read_text("utf-8")), re.I
    )


def test_a_large_report_stays_small(paper_data, tmp_path):
    cp.write_report(dataset("email-W3C"), tmp_path / "r.html", n_samples=19, seed=0)
    assert (tmp_path / "r.html").stat().st_size < 5e6


def test_a_bad_path_is_refused_before_the_work(tmp_path):
    with pytest.raises(cp.InputError, match="no folder"):
        cp.write_report("not even a hypergraph", tmp_path / "absent" / "r.html")


def test_sections_on_request(tmp_path):
    options = {"pairs": True, "stability": True, "time": "volume", "window": 1, "test": False}
    cp.write_report(dataset("lesmis"), tmp_path / "r.html", seed=0, **options)
    page = (tmp_path / "r.html").read_text("utf-8")
    for words in ("Groups and their cores", "The core over time", "How sure are", "Rank low"):
        assert words in page

import html
import json
import re
import shlex
from datetime import timedelta

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import structureless as data

import hnx_coreperiphery as cp
from hnx_coreperiphery.cli import main
from hnx_coreperiphery.report import sections

from ..reference import dataset


def rng():
    return np.random.default_rng(0)


def call_in(page):
    return html.unescape(re.search(r"<pre>(.*)</pre>", page, re.S)[1])


@pytest.mark.slow
def test_the_stated_call_gives_the_same_page(tmp_path):
    H, path = nx.karate_club_graph(), tmp_path / "r.html"
    cp.write_report(H, path, n_samples=19)
    page = path.read_text("utf-8")
    assert cp.detect_core(H).summary.partition(";")[0] in page and cp.__version__ in page
    assert re.findall("<h2>(.+)</h2>\n", page) == [
        "The map", "What the top nodes do", "Is the core real?", "Layers", "The methods compared",
        "How the core was cut", "The nodes", "The top edges", "To reproduce this",
    ]  # fmt: skip
    eval(call_in(page), {"cp": cp, "H": H, "path": path})
    assert path.read_text("utf-8") == page


@pytest.mark.slow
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


@pytest.mark.slow
def test_a_large_report_stays_small(paper_data, tmp_path):
    cp.write_report(dataset("email-W3C"), tmp_path / "r.html", n_samples=19, seed=0)
    assert (tmp_path / "r.html").stat().st_size < 4e6


def test_a_bad_path_is_refused_before_the_work(tmp_path):
    with pytest.raises(cp.InputError, match="no folder"):
        cp.write_report("not even a hypergraph", tmp_path / "absent" / "r.html")


@pytest.mark.slow
def test_sections_on_request(tmp_path):
    options = {"pairs": True, "stability": True, "time": "volume", "window": 1, "test": False}
    cp.write_report(dataset("lesmis"), tmp_path / "r.html", seed=0, **options)
    page = (tmp_path / "r.html").read_text("utf-8")
    for words in ("Groups and their cores", "The core over time", "How sure are", "Rank low"):
        assert words in page


QUICK = {"test": False, "compare": False, "layers": False, "seed": 0}


@pytest.mark.slow
@pytest.mark.parametrize(
    "options",
    [
        {"window": timedelta(days=30), "step": pd.Timedelta(days=10)},
        {"window": pd.DateOffset(months=1)},
        {"window": pd.offsets.MonthBegin(2), "p": np.float64(12), "size": np.int64(1)},
        {"core": {"a"}, "title": "It's <b>", "weight": {edge: edge + 1 for edge in range(6)}},
    ],
)
def test_the_stated_call_runs_with_any_kind_of_argument(tmp_path, options):
    days = pd.date_range("2020-01-01", periods=6, freq="20D").repeat(2)
    H = pd.DataFrame({"edge": np.arange(12) // 2, "node": list("abacadaebcaf"), "time": days})
    cp.write_report(H, path := tmp_path / "r.html", **QUICK, **options)
    page = path.read_text("utf-8")
    data = {name: options[name] for name in ("core", "weight") if name in options}
    exec(call_in(page), {"cp": cp, "H": H, "path": tmp_path / "again.html", **data})
    assert (tmp_path / "again.html").read_text("utf-8") == page


@pytest.mark.slow
def test_the_stated_call_drops_the_same_edges_by_size(tmp_path):
    novel, path = dataset("lesmis"), tmp_path / "r.html"
    shaped = cp.to_incidence(novel, min_size=2, max_size=6)
    cp.write_report(shaped, path, **QUICK)
    call = call_in(path.read_text("utf-8"))
    for H in (novel, shaped):
        exec(call, {"cp": cp, "H": H, "path": path})
        assert cp.detect_core(shaped).summary.partition(";")[0] in path.read_text("utf-8")


def test_a_known_core_is_counted_and_marked(tmp_path):
    cp.write_report(
        nx.karate_club_graph(), path := tmp_path / "r.html", core=iter([0, 33, 5]), **QUICK
    )
    page = path.read_text("utf-8")
    assert "holds 2 of the 3 nodes that you gave (67%), and 3 other nodes" in page
    held = json.loads(re.search(r'type="application/json">(.*)</script>', page)[1])
    table = pd.DataFrame(held["rows"], columns=held["columns"])
    assert set(table["node"][table["known"]]) == {0, 33, 5}


def opening_of(H, path, **options):
    cp.write_report(H, path, seed=0, n_samples=19, compare=False, layers=False, **options)
    section = re.search(r'<section class="answer".*?</section>', path.read_text("utf-8"), re.S)[0]
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", section)).split())


@pytest.mark.slow
@pytest.mark.parametrize(
    ("make", "words"),
    [
        (
            lambda: cp.to_incidence(dataset("lesmis"), min_size=2),
            ["5 of the 80 nodes are the core: Jean Valjean, Marius", "68%", "set of 13"],
        ),
        (lambda: data.incidence(data.hitting_set(rng())[0]), ["reach more edges", "natural bound"]),
        (lambda: data.incidence(data.clique(rng())[0]), ["meet each other more often"]),
        (lambda: data.incidence(data.heavy(rng())[0]), ["more weight"]),
        (lambda: data.uniform(rng(), 200, 500), ["There is no core among the 200 nodes"]),
        (cp.hypercycle, ["no better than chance", "even a true core"]),
    ],
)
def test_the_opening_names_the_core_first_and_has_no_jargon(tmp_path, make, words):
    text = opening_of(make(), tmp_path / "r.html")
    assert re.match(r"\d+ of the \d+ nodes are the core: |There is no core", text)
    assert [text.count(part) for part in words] == [1] * len(words), text
    assert text.count(". ") <= 4 and not re.search("strength|shuffle|rule|cover|p =|[Hh]ubs", text)


def test_a_core_that_misses_more_edges_than_random_nodes_is_not_said_to_beat_them(tmp_path):
    draws = rng()
    long = [draws.choice(30, 15, replace=False).tolist() for _ in range(400)]
    short = [(30 + draws.choice(70, 2, replace=False)).tolist() for _ in range(600)]
    text = opening_of(long + short, path := tmp_path / "r.html", rule="blocks")
    assert "30 of the 100" in text and "picked at random" not in text
    assert "does beat nodes picked at random" not in path.read_text("utf-8")


@pytest.mark.parametrize("rule", ["auto", "cover", "blocks"])
def test_every_node_has_the_reason_that_explain_node_gives(tmp_path, rule):
    H = dataset("lesmis")
    cp.write_report(H, path := tmp_path / "r.html", rule=rule, **QUICK)
    page = json.loads(
        re.search(r'type="application/json">(.*)</script>', path.read_text("utf-8"))[1]
    )
    table, found = pd.DataFrame(page["rows"], columns=page["columns"]), cp.detect_core(H, rule=rule)
    for at, row in table.iterrows():
        explained = cp.explain_node(H, row["node"], result=found)
        of_score, of_cut = (
            page["sentences"][number] for number in page["why"][2 * at : 2 * at + 2]
        )
        assert f"{of_score} {of_cut.partition('. ')[0].rstrip('.')}" in explained.summary
        assert explained.summary.endswith(of_cut.partition(". ")[2])
        assert row["leads"] >= (explained.edges["leader"] == row["node"]).sum()
        assert row["leads"] < 2 or re.search(f"leads (all its )?{row['leads']} ", of_score)


@pytest.mark.slow
def test_large_data_get_rival_methods_only_with_a_known_core(tmp_path, monkeypatch):
    monkeypatch.setattr(sections, "_LARGE", 100)
    for core in (None, [0]):
        cp.write_report(nx.karate_club_graph(), path := tmp_path / "r.html", test=False, core=core)
        page = path.read_text("utf-8")
        assert "slow" in page and (">UMHS<" in page) == bool(core)

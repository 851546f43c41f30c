"""No two statements of one page disagree, whatever the rule, the null, the strata and the size."""

import html
import io
import json
import re
import subprocess
from concurrent.futures import ThreadPoolExecutor

import matplotlib
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import structureless as data

import hnx_coreperiphery as cp
from hnx_coreperiphery._support.choices import RULES
from hnx_coreperiphery.report.settings import command_for

from ..reference import members

DATA = [
    lambda rng: data.hitting_set(rng)[0],
    lambda rng: data.clique(rng)[0],
    lambda rng: data.heavy(rng)[0],
    lambda rng: (data.zipf(rng, 100, 300) + [[0]] * 3, None),
    lambda rng: (data.uniform(rng, 60, 150), None),
    lambda rng: (data.uniform(rng, 12, 9), None),
    lambda rng: (data.two_levels(rng, 150, 15, 4, 500), None),
]
CUTS = [*({"rule": rule} for rule in RULES), {"size": 1}, {"size": 12}, {"touch": 0.8}, {}]
QUICK = {"test": False, "compare": False, "layers": False, "seed": 0}


def page_of(H, folder, **options):
    cp.write_report(H, folder / "r.html", **options)
    return (folder / "r.html").read_text("utf-8")


def part_of(page, start, end="</section>"):
    return page.partition(start)[2].partition(end)[0].partition(">")[2]


def prose(markup):
    return " ".join(html.unescape(re.sub(r"(?s)<table.*?</table>|<[^>]*>", " ", markup)).split())


def table_in(markup):
    rows = [
        list(map(prose, re.findall(r"(?s)<t[hd].*?</t[hd]>", row)))
        for row in re.findall(r"(?s)<tr>.*?</tr>", markup)
    ]
    return pd.DataFrame(rows[1:], columns=rows[0])


def held_in(page):
    held = json.loads(re.search(r'type="application/json">(.*)</script>', page)[1])
    why = [held["sentences"][at] for at in held["why"]]
    table = pd.DataFrame(held["rows"], columns=held["columns"])
    return table.assign(why=list(map(" ".join, zip(why[::2], why[1::2], strict=True))))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(44))
def test_the_statements_of_a_page_agree(seed, tmp_path):
    rng = np.random.default_rng(seed)
    H, cut = data.incidence(DATA[seed % len(DATA)](rng)), CUTS[seed % len(CUTS)]
    null = str(rng.choice(["degree", "size"]))
    strata = {node: node % 2 for node in H.nodes} if rng.random() < 0.4 else None
    controls = {"null": null, "node_strata": strata, "groups": set(H.nodes[:5])}
    page = page_of(H, tmp_path, **QUICK | {"test": True, "n_samples": 19}, **cut, **controls)
    opening, of_test = prose(part_of(page, 'class="answer"')), prose(part_of(page, 'id="test"'))
    nodes, whole = held_in(page), prose(part_of(page, "<main", "<pre>"))

    # Who, and how much they touch: against the table of nodes, and against a plain count.
    core = set(nodes["node"][nodes["core"]])
    assert core == cp.detect_core(H, **cut).core
    assert opening.startswith(f"{len(core)} of the" if core else "There is no core")
    edges = {edge for edge in members(H) if len(edge) > 1}
    touched = 100 * np.mean([not core.isdisjoint(edge) for edge in edges])
    for stated in re.findall(r"touches ([\d.]+)%", page):
        assert float(stated) == pytest.approx(touched, abs=0.51)
    if core and not cut:
        own = table_in(part_of(page, 'id="cut"')).iloc[0]
        assert (own["Natural boundary"] == "yes") == ("a natural boundary" in opening)
        assert (own["Beats chance"] == "no") == ("no better than chance" in opening)
    is_top = not nodes["score"][nodes["core"]].min() < nodes["score"][~nodes["core"]].max() * 0.9999
    assert not core or is_top == (re.search(r"It has \d+ of the top", whole) is None)
    assert is_top or not core or "The core is the top of the ranking" not in whole

    # How far to trust that: the opening against the test's own figures.
    words, meaning = re.search(r"short answer is: (.*?)\. (.*?\.) ", of_test).groups()
    p_value = float(re.search(r"\(p = ([\d.]+)\)", of_test)[1])
    assert meaning in opening
    assert words not in ("A core beyond hubs", "Weak") or p_value <= 0.05
    assert words not in ("Hubs", "No core", "Unconfirmed") or p_value > 0.05
    assert not words.startswith(("A ", "Hubs")) or (core and "no better than" not in opening)
    assert words != "No core" or "random nodes would" not in opening
    assert "core's nodes reach" not in opening or "size" not in cut
    assert ("strata" in opening) == bool(strata) == ("strata" in of_test)
    assert ("drawn at random" in opening) == (null == "size")
    assert ("differently from equally busy" in opening) == (null == "degree")
    assert not re.search(r"\bpass [\w-]+=|--[a-z]|\w\(\)|sharp edge|\bnan\b", whole)


def test_the_first_screen_names_the_columns_and_shows_an_edge(tmp_path):
    table = pd.DataFrame({"paper": ["p1", "p1", "p2", "p2"], "author": ["Al", "Bo", "Al", "Cy"]})
    for H in (cp.to_incidence(table, edge_col="paper", node_col="author"), [["Al", "Bo"]]):
        first = prose(part_of(page_of(H, tmp_path, **QUICK), 'id="input"', "</p>"))
        assert "Al, Bo" in first and (isinstance(H, list) or re.search("author.*paper", first))


def test_time_names_every_mover_and_passes_over_a_gap(tmp_path):
    hubs = {1: "ab", 2: "ac", 4: "ad"}
    rows = [
        {"date": f"2023-0{month}-05", "who": [hub, f"{hub}{leaf}"]}
        for month, own in hubs.items()
        for hub in own
        for leaf in range(20)
    ]
    H = cp.to_incidence(rows, node_col="who", time_col="date")
    section = part_of(page_of(H, tmp_path, window="month", **QUICK), 'id="history"')
    assert table_in(section)[["Turnover", "Joined", "Left"]].to_numpy().tolist() == [
        ["-", "a, b", "-"], ["67%", "c", "b"], ["-", "-", "-"], ["67%", "d", "c"],
    ]  # fmt: skip
    assert "28 to 31 days" in section


def test_the_panel_gives_a_weight_a_tie_or_edges_left_out_as_the_cause(tmp_path):
    edges = [["hub", f"p{n}"] for n in range(9)] + [["x", "y"], ["hub"], ["hub", "z"]]
    weight = dict.fromkeys(range(12), 1) | {9: 100, 11: 0}
    why = held_in(page_of(edges, tmp_path, weight=weight, size=1, **QUICK)).set_index("node")["why"]
    assert "9.2 times" in why["x"] and "ties with nodes across the cut" in why["y"]
    assert "1 edge of one node" in why["hub"] and "1 edge of no weight" in why["hub"]
    assert "across the cut" not in why["hub"]


@pytest.mark.slow
def test_namesakes_are_told_apart_wherever_one_is_shown(tmp_path):
    G = nx.star_graph(30)
    nx.set_node_attributes(G, {0: "Kim", 30: "Kim"}, "name")
    nx.set_edge_attributes(G, {edge: edge[1] % 2 for edge in G.edges}, "time")
    page = page_of(G, tmp_path, seed=0, n_samples=1, pairs=True, window=1)
    assert set(re.findall(r"Kim(?: \(\d+\))?", re.sub('base64,[^"]*', "", page))) == {
        "Kim (0)",
        "Kim (30)",
    }


@pytest.mark.slow
def test_the_users_settings_and_the_page_leave_each_other_alone(tmp_path):
    def write(name):
        (tmp_path / name).mkdir()
        return page_of(cp.hyperplane(), tmp_path / name, **QUICK)

    plain = write("plain")
    with matplotlib.rc_context({"savefig.bbox": "tight", "font.size": 20, "text.color": "red"}):
        before = matplotlib.rcParams.copy()
        with ThreadPoolExecutor(2) as pool:
            assert set(pool.map(write, "abcd")) == {plain}
        assert matplotlib.rcParams == before


@pytest.mark.parametrize("word", ["Party\n(2020)", "it's\ta \\n é", "plain é"])
def test_a_shell_reads_the_stated_command_back(word):
    line = command_for([word], [], 0).replace("hnx-coreperiphery", "printf %s", 1)
    assert line.isprintable()
    assert subprocess.check_output(["bash", "-c", line]).decode() == f"{word}--seed0"


def test_long_names_of_roles_do_not_overprint():
    roles = [f"the corresponding author number {n}" for n in range(5)]
    rows = [(e, (e * at) % 17, role) for e in range(40) for at, role in enumerate(roles)]
    table = pd.DataFrame(rows, columns=["edge", "node", "role"])
    for count in (2, 3, 5):
        ax = matplotlib.figure.Figure((4.2, 6), layout="constrained").subplots()
        own = cp.core_by_role(table[table["role"].isin(roles[:count])], role="role")
        cp.plot_core_roles(own, ax=ax).figure.savefig(io.BytesIO())
        boxes = [label.get_window_extent() for label in ax.get_xticklabels()]
        assert [box.count_overlaps(boxes) for box in boxes] == [1] * count


@pytest.mark.slow
def test_the_page_does_not_depend_on_the_threads(tmp_path):
    book, pages = cp.datasets.load("lesmis", as_incidence=True), set()
    options = {"pairs": True, "time": "volume", "window": 1, "seed": 0}
    for n_threads in (1, 3):
        pages.add(page_of(book, tmp_path, n_threads=n_threads, **options))
    assert len(pages) == 1

"""One table gives one hypergraph, however it is held, and never a wrong one in silence."""

import json
import mailbox
import re
import warnings
from pathlib import Path

import dask.dataframe as dd
import hypernetx as hnx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import hnx_coreperiphery as cp
from hnx_coreperiphery.adapters import partitioned

from ..reference import random_edges, spelled, weighted_edges

PEOPLE = ["Ann", "Bo Li", "Cy", "Zoë", "O'Neil", "Di", "Ed", "Flo", "Gus", "Hal", "Ivy", "Jo"]
OTHER_KINDS = {
    "day": lambda rng: f"2021-0{rng.integers(1, 9)}-1{rng.integers(9)}",
    "cost": lambda rng: round(rng.uniform(1, 50), 2),
    "stock": lambda rng: rng.integers(1, 5),
    "link": lambda rng: f"https://example.org/{rng.integers(99)}",
    "remark": lambda rng: f"this was seen by some {rng.integers(99)} of us last week",
    "paid": lambda rng: rng.choice(["yes", "no"]),
    "language": lambda rng: rng.choice(["English", "French"]),
}


def named_edges(seed, m=15):
    return [[PEOPLE[v] for v in edge] for edge in random_edges(seed, m=m)]


def every_way(frame, folder, options):
    """The outcome for each way to hold the table: the hypergraph or the error, and the warnings."""
    frame.to_parquet(folder / "t.parquet", index=False)
    frame.to_json(folder / "t.json", orient="records")
    frame.to_json(folder / "t.jsonl", orient="records", lines=True)
    frame.to_csv(folder / "t.csv", index=False)
    records = json.loads((folder / "t.json").read_text())
    arrow = pa.Table.from_pandas(frame)
    for source in [frame, arrow, pl.from_arrow(arrow), records, *folder.iterdir()]:
        if isinstance(source, Path) and source.suffix == ".csv" and "[" in source.read_text():
            options = options | {"node_sep": ","}  # text has no lists
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", cp.InputWarning)
            try:
                read = cp.read_incidence if isinstance(source, Path) else cp.to_incidence
                outcome = weighted_edges(read(source, **options))
            except cp.InputError as error:
                outcome = str(error).split("\n")[1:5]
        told = [str(own.message) for own in caught if own.category is cp.InputWarning]
        yield outcome, [re.sub(r"(line|row) \d+", "", text) for text in told]


@pytest.mark.parametrize("seed", range(12))
def test_every_container_gives_one_hypergraph(tmp_path, seed):
    rng, edges = np.random.default_rng(seed), named_edges(seed) if seed % 2 else random_edges(seed)
    weights = (rng.integers(1, 9, len(edges)) / 2).tolist()
    frame = pd.DataFrame({"team": range(len(edges)), "who": edges, "w": weights})
    options = {"node_col": "who", "weight_col": "w"}
    if seed % 3 == 1:
        frame, options = frame.explode("who").reset_index(drop=True), options | {"edge_col": "team"}
    elif seed % 3 == 2:
        frame["who"], options = (
            ["; ".join(map(str, e)) for e in named_edges(seed)],
            options | {"node_sep": ";"},
        )
        edges = named_edges(seed)
    frame["remark"] = [OTHER_KINDS["remark"](rng) for _ in frame.index]
    expected = weighted_edges(cp.to_incidence(edges, weight=dict(enumerate(weights))))
    assert list(every_way(frame, tmp_path, options)) == [(expected, [])] * 8


@pytest.mark.parametrize("options", [{}, {"edge_col": "order", "node_col": "item"}])
def test_every_container_gives_the_same_refusal_and_warnings(tmp_path, options):
    frame = pd.DataFrame({"order": list("aabbbcc"), "item": [*"xyxz", None, *"xz"], "qty": 2})
    first, *others = every_way(frame, tmp_path, options)
    assert others == [first] * 7
    assert "left out" in first[1][0] if options else first[0][2].split() == ["item", "3", "x"]


@pytest.mark.parametrize("seed", range(150))
def test_a_table_is_never_misread_in_silence(save, seed):
    rng, edges = np.random.default_rng(seed), named_edges(seed, m=5 + seed % 30)
    if seed % 2:
        label = [str, "e{}".format, lambda e: chr(65 + e % 26) + "x" * (e // 26)][seed % 3]
        frame = pd.DataFrame(
            [(label(e), v) for e, own in enumerate(edges) for v in own], columns=["band", "fan"]
        )
    else:
        frame = pd.DataFrame({"fans": ["; ".join(own) for own in edges]})
    for name in rng.choice(list(OTHER_KINDS), rng.integers(1 - seed % 2, 4), replace=False):
        column = [OTHER_KINDS[name](rng) for _ in frame.index]
        frame.insert(int(rng.integers(frame.shape[1] + 1)), str(name), column)
    path = save(frame.to_csv(index=False, header=seed % 4 < 2, sep=",\t"[seed % 5 == 0]))
    with pytest.raises(cp.InputError):
        cp.read_incidence(path)


@pytest.mark.parametrize("seed", range(30))
def test_ordinary_names_raise_no_doubt(read, seed):
    names = [
        *PEOPLE,
        "Lee, Al",
        "R2-D2",
        "50 Cent",
        "J. R. R. Tolkien",
        "Martin Luther King Jr.",
    ]
    edges = [
        [names[v] for v in own]
        for own in random_edges(seed, len(names), 8 + 3 * seed)
        if len(own) > 1
    ]
    assert read("\n".join("\t".join(own) for own in edges)) == weighted_edges(edges)


def test_json_that_is_no_hif(read):
    two = spelled("a b c, a d")
    assert read('[["a", "b", "c"], ["a", "d"]]') == read('["a", "b", "c"]\n["a", "d"]\n') == two
    assert read('{"x": ["a", "b", "c"], "y": ["a", "d"]}') == two
    works = [{"by": [{"who": {"name": v}} for v in own]} for own in ("abc", "ad")]
    assert read(json.dumps({"meta": {}, "results": works}), node_col="by.who.name") == two
    reactions = [
        {"id": "R", "metabolites": {"a": -1, "b": 2, "c": 1}},
        {"id": "S", "metabolites": {"a": 1, "d": -1}},
    ]
    assert read(json.dumps({"reactions": reactions})) == two
    with pytest.raises(cp.InputError, match="line 4.* is not valid JSON"):
        read('{"edge": 1, "node": 2}\n\n{"edge": 1\n')


def test_names_keep_their_initials_and_lose_the_final_stop(read):
    options = {"node_col": "Authors", "node_sep": ","}
    found = read('Authors,N\n"Oak, J.-P., Yew, A.B.",1\n"Yew, A.B.",2', **options)
    assert set(found) == {frozenset({"Oak, J.-P.", "Yew, A.B."}), frozenset({"Yew, A.B."})}
    assert read('Authors,N\n"jo, mo.",1\n"mo, jo.",2', **options) == spelled("jo mo = 2")
    assert set(read("Authors,N\nA.; B.,1", node_col="Authors", node_sep=";")) == {
        frozenset({"A.", "B."})
    }


def test_a_stray_quote_matters_only_where_it_is_used(read):
    text = 'edge,node,note\nx,jo,"a "b", c"d"\nx,mo,"5 inch\ny,jo,"on "it""\n'
    with pytest.raises(cp.InputError, match="line 2 has 4 cells"):
        read(text)  # its cells are in doubt
    text = text.replace('", c"d', "")
    assert read(text) == spelled("jo mo, jo")
    with pytest.raises(cp.InputError, match="stray quote"):
        read(text, edge_col="edge", node_col="note")


def test_tables_that_need_no_options():
    H = hnx.Hypergraph({"a": [1, 2, 3], "b": [1, 4]})
    renamed = H.dataframe.rename(columns={"edges": "Edge", "nodes": "Node"})
    for table in (H.dataframe, H.incidences.to_dataframe, renamed, renamed.to_dict("records")):
        assert weighted_edges(table) == weighted_edges(H)
    assert weighted_edges(pd.DataFrame({"source": [1, 2], "target": [2, 1]})) == spelled("1 2 = 2")
    assert weighted_edges([{"a": 1, "b": 2}, {"a": 3}]) == spelled("a b, a")  # edges, as before


@pytest.mark.parametrize("collected", [0, 100])
def test_dask_takes_the_columns(monkeypatch, collected):
    monkeypatch.setattr(partitioned, "_COLLECTED", collected)
    frame = pd.DataFrame({"node": list("aabbb"), "who": list("xyxzu"), "n": [2, 2, 1, 1, 1]})
    options = {"edge_col": "node", "node_col": "who", "weight_col": "n"}
    scores = cp.core_score(cp.to_incidence(dd.from_pandas(frame, npartitions=2), **options))
    assert scores == pytest.approx(cp.core_score(cp.to_incidence(frame, **options)))


def test_the_dates_of_a_table_survive_shaping():
    frame = pd.DataFrame({"edge": list("aabbc"), "node": list("xyxzx"), "year": [1, 1, 2, 2, 3]})
    assert list(cp.track_core(cp.to_incidence(frame, min_size=2), time="year", window=1).cores) == [
        1,
        2,
    ]


def test_the_recipe_in_the_docs(tmp_path, monkeypatch):
    page = (Path(__file__).parents[2] / "docs" / "formats.md").read_text("utf-8")
    (for_mail,) = re.findall(r"```python\n(.*?)```", page, re.S)
    monkeypatch.chdir(tmp_path)
    box = mailbox.mbox("mail.mbox")
    box.add('From: "Li, Jo" <Jo@x>\nTo: mo@x, lu@x\n\nHi'), box.add("From: mo@x\nCc: jo@x\n\nHo")
    box.close()
    exec(for_mail, scope := {"cp": cp})
    assert weighted_edges(scope["H"]) == spelled("jo@x mo@x lu@x, jo@x mo@x")


@pytest.mark.parametrize("columns", [("paper", "the\nauthor"), (0, 1)])
def test_a_heading_may_hold_a_line_break(tmp_path, columns):
    (tmp_path / "t.csv").write_text('paper,"the\nauthor","in\n2020"\n1,a,x\n1,b,y\n2,a,x\n')
    options = dict(zip(("edge_col", "node_col"), columns, strict=True))
    H = cp.read_incidence(tmp_path / "t.csv", header=True, **options)
    assert (H.nodes.tolist(), H.edges.tolist()) == (["a", "b"], [1, 2])

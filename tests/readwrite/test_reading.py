"""Text, spreadsheets, Parquet, and the pair of simplex files."""

import csv
import gzip
import json
import sys

import numpy as np
import openpyxl
import pandas as pd
import pytest

import hnx_coreperiphery as cp
from hnx_coreperiphery.readwrite import source
from hnx_coreperiphery.readwrite.text import grid, splitter

from ..reference import random_edges, weighted_edges

TABLE = 'edge,node,weight\na,Zoë,2.5\na,"Lee, Al",2.5\nb,Zoë,1\nb,C#,1\n'
LINES = 'Zoë,"Lee, Al"\nZoë,C#\n"Lee, Al",Zoë\n'


def graph(**weights):
    return {frozenset(edge): weight for edge, weight in weights.items()}


def meaning(first):
    return {frozenset({"Zoë", "Lee, Al"}): first, frozenset({"Zoë", "C#"}): 1}


@pytest.fixture(params=["csv module", "compiled splitter"])
def read(request, tmp_path, monkeypatch):
    """Write text or bytes to a file, and read it back by each of the two routes."""
    if request.param == "compiled splitter":
        monkeypatch.setattr(grid, "_LARGE", 0)

    def read(content, name="data.txt", **options):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return weighted_edges(cp.read_incidence(tmp_path / name, **options))

    return read


def delimited_by(mark):
    return lambda text: text.replace(",", mark).replace(f"Lee{mark} ", "Lee, ")


FORMS = {
    "clean": str,
    "gzip": lambda text: gzip.compress(text.encode()),
    **{
        code: lambda text, code=code: text.encode(code)
        for code in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
    },
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "no last line end": str.rstrip,
    "blank lines": lambda text: "\n" + text.replace("\n", "\n \n,,\n"),
    "comments": lambda text: "# it's \"mine\n" + text.replace("\n", "\n  # a, b; c\n"),
    "empty trailing cells": lambda text: text.replace("\n", ",,\n"),
    "spaces around cells": delimited_by(" \t, "),
    "no-break spaces": lambda text: text.replace("C#", "C#\u00a0"),
    "tabs": delimited_by("\t"),
    "spaces": delimited_by("  "),
    "semicolons": lambda text: delimited_by(";")(text).replace(".", ",").replace('"', ""),
    "named delimiter": lambda text: "sep=:\n" + delimited_by(":")(text),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_reads_as_the_clean_file(read, form):
    assert read(FORMS[form](TABLE)) == meaning(2.5)
    assert read(FORMS[form](LINES)) == meaning(2)


def test_code_pages(read):
    with pytest.warns(cp.InputWarning, match="line 2.*encoding="):
        assert read(TABLE.encode("cp1252")) == meaning(2.5)
    assert read("Ж Я".encode("cp1251"), encoding="cp1251") == {frozenset("ЖЯ"): 1}


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("My edge and node data\n\nEDGE,Node,Weight\ne,a,2\ne,b,2", {}),
        ("Report;;\nnode;weight;edge\na;2,0;e\nb;;e\na;2;e", {}),
        (',edge,node,weight,note\n0,e,a,2,\n1,e,b,2,"two\n# lines"', {}),
        ("edge,node,weight\ne,a,2\nedge,node,weight\ne,b,2", {}),
        ("# edge node weight\ne a 2\ne b 2", {}),
        ("Paper|Who|N\ne|a|2\ne|b|2", {"edge_col": "paper", "node_col": "Who", "weight_col": "N"}),
        ("a,e,2\nb,e,2", {"edge_col": 1, "node_col": 0, "weight_col": 2}),
        ("paper,who,weight\ne,a,2\ne,b,2", {"format": "table"}),
        ("x,y\na,b\nb,a", {"format": "edges", "header": True}),
    ],
)
def test_ways_to_write_one_edge(read, text, options):
    assert read(text, **options) == graph(ab=2)


def test_labels_stay_what_was_typed(read):
    names = ["007", "1e3", "NA", "null", "7", "+7", "1.0"]
    assert read(" ".join(names)) == {frozenset(names): 1}
    assert read("edge,node\n" + "".join(f"NA,{name}\n" for name in names)) == {frozenset(names): 1}
    assert read(f"-1,0\t2 {10**30}\n") == {frozenset({-1, 0, 2, 10**30}): 1}
    assert read("1 2\n2 03") == {frozenset({"1", "2"}): 1, frozenset({"2", "03"}): 1}
    assert read("New York,Rome\nRome") == {
        frozenset({"New York", "Rome"}): 1,
        frozenset({"Rome"}): 1,
    }


@pytest.mark.parametrize(
    ("cell", "weight"),
    [("1,234", 1.234), ("1.234,5", 1234.5), ("1,234.5", 1234.5), ("1 234", 1234)],
)
def test_weights_in_local_spellings(read, cell, weight):
    assert read(f"edge;node;weight\ne;a;{cell}") == graph(a=weight)


@pytest.mark.parametrize(
    ("text", "argument", "options", "expected"),
    [
        ("paper,who\ne,a\ne,b", "format='table'", {"format": "table"}, graph(ab=1)),
        ("paper who\ne a\ne b", "edge_col=", {"edge_col": 0, "node_col": 1}, graph(ab=1)),
        ("x,y\ne,a\ne,b", "header=False", {"header": False}, graph(xy=1, ea=1, eb=1)),
        ("Title\nid1,id2\na,b", "format=", {"format": "edges", "header": True}, graph(ab=1)),
        ("a,b\nb;c", "delimiter=", {"delimiter": ","}, {**graph(ab=1), frozenset({"b;c"}): 1}),
        ("a # b", "line 1.*comments=False", {"comments": False}, {frozenset("a#b"): 1}),
        ("#a #b", "comments=False", {"comments": False}, {frozenset({"#a", "#b"}): 1}),
        ('edge,node,weight\ne,a,"1,234"', "decimal=", {"decimal": "."}, graph(a=1234)),
        ("e a 0.5", "weight_col=2", {"format": "table", "weight_col": 2}, graph(a=0.5)),
    ],
)
def test_an_ambiguous_file_names_the_argument_that_settles_it(
    read, text, argument, options, expected
):
    with pytest.raises(cp.InputError, match=argument):
        read(text)
    assert read(text, **options) == expected


@pytest.mark.parametrize(
    ("text", "options", "message", "expected"),
    [
        ("#note\na b", {}, "line 1.*comments=False", graph(ab=1)),
        ("source,target\na,b", {"format": "edges"}, "line 1.*header", graph(ab=1)),
        ("x,y\nedge,node\ne,a", {}, "title", graph(a=1)),
        ("edge,node,weight\ne,a,2\nf,b,", {}, "line 3", graph(a=2, b=1)),
        ("edge,node,Weights\ne,a,2", {}, "weight_col=", graph(a=1)),
        ("edge,node\ne,a\ne", {}, "1 row.* skipped, the first in line 3", graph(a=1)),
        ("edge,node,weight\ne,a,", {}, "'weight' has no values", graph(a=1)),
        ("\n", {}, "no edges", {}),
        ("edge,node,weight\n", {}, "no edges", {}),
    ],
)
def test_nothing_is_dropped_in_silence(read, text, options, message, expected):
    with pytest.warns(cp.InputWarning, match=message):
        assert read(text, **options) == expected


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (
            "edge,node,weight\n\ne,a,1\n# c\ne,b,2",
            {},
            "'e' has two weights: 1 in line 3 and 2 in line 5",
        ),
        ("edge,node\ne,a\n,b", {}, "line 3 has no edge"),
        ("edge,node\ne,Lee, Al", {}, "line 2 has 3 cells"),
        ('a,b\nb,"c\nd,e', {}, "line 2 has a stray or unclosed quote"),
        ("edge,node,weight\ne,a,-1", {}, "line 2 is negative"),
        ("edge,node,weight\ne,a,nan", {}, "line 2 is NaN"),
        ("edge,node,weight\ne,a,1_0", {}, "line 2 is not a number"),
        ("edge,node,Node\ne,a,b", {}, "two columns"),
        ("edge,node\ne,a", {"weight_col": "w"}, "weight_col is 'w'"),
        ("a,b,c\nx,y,z", {"edge_col": "a", "node_col": "n"}, "node_col is 'n'"),
        ("é\n".encode() + b"\xff", {}, "line 2 is not valid UTF-8"),
        (b"a b\nc d e f g h \0", {}, "line 2 holds a zero byte"),
        (gzip.compress(b"a b\n" * 99, mtime=0)[:-9], {}, "gzip"),
        (b"PK\x03\x04 broken", {}, "Excel"),
        (b"PAR1\0 broken", {}, "Parquet"),
        ("a b", {"encoding": "klingon"}, "unknown encoding"),
        ("a b", {"format": "xml"}, "format must"),
        ("a b", {"delimiter": "::"}, "delimiter must"),
        ("a b\n" * 99, {"max_bytes": 100}, "max_bytes"),
        (gzip.compress(b"a b\n" * 99, mtime=0), {"max_bytes": 100}, "max_bytes"),
    ],
)
def test_a_broken_file_is_refused_with_its_cause(read, content, options, message):
    with pytest.raises(cp.InputError, match=message):
        read(content, **options)


def test_large_gzip_data_are_measured_first(read, monkeypatch):
    monkeypatch.setattr(source, "_TRUSTED", 50)
    assert read(gzip.compress(b"a b\n" * 99)) == graph(ab=99)
    with pytest.raises(cp.LimitError):
        read(gzip.compress(b"a b\n" * 99), max_bytes=100)


@pytest.mark.parametrize("delimiter", ", \t")
def test_the_splitter_agrees_with_the_csv_module_or_declines(delimiter):
    rng, agreed = np.random.default_rng(0), 0
    pieces = ["a", "bé", "7", "a long cell", " ", ",", ",", "\t", "\n", '"', '"x,y"', '""']
    for _ in range(3000):
        text = "".join(rng.choice(pieces, rng.integers(9)))
        if (quick := splitter.split_plain(text, delimiter)) is not None:
            both = grid.grid_of(*quick), grid.from_rows(grid.csv_rows(text, delimiter))
            first, second = ([(n, g.row(r)) for r, n in enumerate(g.lines)] for g in both)
            assert first == second, repr(text)
            agreed += 1
    assert agreed > 500


def write(path, edges, weights):
    """Write with other libraries' writers, in the format that the file's name says."""
    rows = [(f"e{e}", node, weights[e]) for e, edge in enumerate(edges) for node in edge]
    frame = pd.DataFrame(rows, columns=["edge", "node", "weight"])
    repeated = [edge for edge, weight in zip(edges, weights, strict=True) for _ in range(weight)]
    if path.name.startswith("lines"):
        with open(path, "w", newline="", encoding="utf-8") as file:
            csv.writer(file, delimiter=" \t,;"[int(path.suffix[1])]).writerows(repeated)
    elif path.name.endswith("-nverts.txt"):
        path.write_text("".join(f"{len(edge)}\n" for edge in repeated))
        members = pd.Series(sum(repeated, []))
        members.to_csv(path.with_name("h-simplices.txt.gz"), header=False, index=False, quoting=1)
    elif path.suffix == ".json":
        records = [{"edge": f"e{e}", "weight": weight} for e, weight in enumerate(weights)]
        pairs = frame[["edge", "node"]].to_dict("records")
        path.write_text(json.dumps({"edges": records, "incidences": pairs}))
    elif path.suffix in (".xlsx", ".parquet"):
        (frame.to_excel if path.suffix == ".xlsx" else frame.to_parquet)(path)
    else:
        frame.sample(frac=1, random_state=0).to_csv(path, sep="\t" if ".tsv" in path.name else ",")


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize(
    "name",
    [
        "lines.0",
        "lines.1",
        "lines.2",
        "lines.3",
        "t.csv",
        "t.tsv.gz",
        "t.xlsx",
        "t.parquet",
        "h.json",
        "h-nverts.txt",
    ],
)
def test_random_hypergraphs_come_back_from_every_format(tmp_path, name, seed):
    words = ["007", "NA", "null", "1e3", "Zoë", "東京", 'O"Neil', "a b", "-", "7", "x.y", "it's"]
    edges = [[words[v] if seed % 2 else v for v in edge] for edge in random_edges(seed)]
    weights = np.random.default_rng(seed).integers(1, 4, len(edges)).tolist()
    write(tmp_path / name, edges, weights)
    expected = weighted_edges(cp.to_incidence(edges, weight=dict(enumerate(weights))))
    assert weighted_edges(cp.read_incidence(tmp_path / name)) == expected
    assert weighted_edges(cp.read_hypergraph(tmp_path / name)) == expected


def test_workbooks(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "book.xlsx"
    book.active.append(["Read me"])
    sheet = book.create_sheet("data")
    for row in [["Title"], [], [None, "Edge", "Node"], [None, 1.0, 7], [None, 1, "NA"]]:
        sheet.append(row)
    sheet["C4"].number_format = "000"
    book.save(path)
    with pytest.warns(cp.InputWarning, match="only 'data'"):
        assert weighted_edges(cp.read_incidence(path)) == {frozenset({"007", "NA"}): 1}
    with pytest.raises(cp.LimitError):
        cp.read_incidence(path, max_bytes=path.stat().st_size + 1)
    book.copy_worksheet(sheet)["C5"] = "#REF!"
    book.save(path)
    assert cp.read_incidence(path, sheet="data").edges.tolist() == [1]
    for name, message in [("other", "the sheets are"), ("data Copy", "line 5.*#REF!")]:
        with pytest.raises(cp.InputError, match=message):
            cp.read_incidence(path, sheet=name)


@pytest.mark.parametrize(
    ("module", "start", "extra"),
    [("openpyxl", b"PK\3\4", "excel"), ("pyarrow", b"PAR1\0", "parquet")],
)
def test_a_missing_extra_is_named(read, monkeypatch, module, start, extra):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(cp.MissingExtraError, match=rf"\[{extra}\]"):
        read(start)


def test_the_pair_of_files_by_either_name_or_the_folder(tmp_path):
    for part, text in [
        ("nverts", "2\n1\n2\n"),
        ("simplices", "1\n2\n2\n2\n1\n"),
        ("node-labels", "1 a b"),
    ]:
        (tmp_path / f"h-{part}.txt").write_text(text)
    for path in (tmp_path, tmp_path / "h-nverts.txt", tmp_path / "h-simplices.txt"):
        H = cp.read_hypergraph(path)
        assert weighted_edges(H) == {frozenset({1, 2}): 2, frozenset({2}): 1}
        assert H.nodes[1].name == "a b"
    for text, message in [("2\n2\n", "add up to 4.* 5 nodes"), ("2\nx\n", "line 2 of h-nverts")]:
        (tmp_path / "h-nverts.txt").write_text(text)
        with pytest.raises(cp.InputError, match=message):
            cp.read_incidence(tmp_path)
    (tmp_path / "h-nverts.txt").rename(tmp_path / "h-nverts.TXT").write_text("5")
    assert len(cp.read_incidence(tmp_path / "h-simplices.txt").edges) == 1
    (tmp_path / "h-nverts.TXT").unlink()
    with pytest.raises(cp.InputError, match="h-nverts.txt: cannot read"):
        cp.read_incidence(tmp_path)

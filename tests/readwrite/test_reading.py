"""Text, spreadsheets, Parquet, and the pair of simplex files."""

import gzip
import sys

import openpyxl
import pytest

import hnx_coreperiphery as cp
from hnx_coreperiphery.incidence import stores_of
from hnx_coreperiphery.readwrite import source

from ..reference import weighted_edges

TABLE = 'edge,node,weight\na,Zoë,2.5\na,"Lee, Al",2.5\nb,Zoë,1\nb,C#,1\n'
LINES = 'Zoë,"Lee, Al"\nZoë,C#\n"Lee, Al",Zoë\n'


def graph(**weights):
    return {frozenset(edge): weight for edge, weight in weights.items()}


def meaning(first):
    return {frozenset({"Zoë", "Lee, Al"}): first, frozenset({"Zoë", "C#"}): 1}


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
    "spaces around cells": delimited_by("  , "),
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
    with pytest.raises(cp.InputError, match="line 2.*encoding=.*cp1250"):
        read(TABLE.encode("cp1252"))
    assert read(TABLE.encode("cp1252"), encoding="cp1252") == meaning(2.5)
    assert read("Ж Я".encode("cp1251"), encoding="cp1251", format="edges") == {frozenset("ЖЯ"): 1}


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("My edge and node data\n\nEDGE,Node,Weight\ne,a,2\ne,b,2", {}),
        ("Report;;\nnode;weight;edge\na;2,0;e\nb;;e\na;2;e", {}),
        (',edge,node,weight,note\n0,e,a,2,\n1,e,b,2,"two\n# lines"', {}),
        ("edge,node,weight\ne,a,2\nedge,node,weight\ne,b,2", {}),
        ("| edge | node | weight |\n|---|---|--:|\n| e | a | 2 |\n| e | b | 2 |", {}),
        ('x,who,weight\n1,"a,b,\\N",2', {"node_col": "who", "node_sep": ","}),
        ("# edge node weight\ne a 2\ne b 2", {}),
        ("Paper|Who|N\ne|a|2\ne|b|2", {"edge_col": "paper", "node_col": "Who", "weight_col": "N"}),
        ("a,e,2\nb,e,2", {"edge_col": 1, "node_col": 0, "weight_col": 2}),
        ("paper,who,weight\ne,a,2\ne,b,2", {"edge_col": "paper"}),
        ("paper,who,weight\ne,a,2\ne,b,2", {"edge_col": 0, "node_col": 1}),
        ("x,y\na,b\nb,a", {"format": "edges", "header": True}),
    ],
)
def test_ways_to_write_one_edge(read, text, options):
    assert read(text, **options) == graph(ab=2)


def test_labels_stay_what_was_typed(read):
    names = ["007", "1e3", "NA", "null", "7", "+7", "1.0"]
    assert read(" ".join(names), format="edges") == {frozenset(names): 1}
    assert read("edge,node\n" + "".join(f"NA,{name}\n" for name in names)) == {frozenset(names): 1}
    assert read(f"1 0\t2 {10**30}\n", format="edges") == {frozenset({1, 0, 2, 10**30}): 1}
    assert read("1 2\n2 03", format="edges") == {
        frozenset({"1", "2"}): 1,
        frozenset({"2", "03"}): 1,
    }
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
        ("paper,who\ne,a\ne,b", "edge_col=", {"edge_col": "paper", "node_col": "who"}, graph(ab=1)),
        ("x,y\ne,a\ne,b", "header=", {"header": False, "format": "edges"}, graph(xy=1, ea=1, eb=1)),
        ("a b\n#a c\nb c d", "comments=True", {"comments": True}, graph(ab=1, bcd=1)),
        ("edge,node\ne,a;b", "node_sep=';'", {"node_sep": ";"}, graph(ab=1)),
        ("edge,node\ne,a;b", "node_sep=''", {"node_sep": ""}, {frozenset({"a;b"}): 1}),
        ('edge,node,weight\ne,a,"1,234"', "decimal=", {"decimal": "."}, graph(a=1234)),
        ("e a 0.5", "edge_col=0", {"format": "table", "weight_col": 2}, graph(a=0.5)),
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
        ("edge,node\ne,a\ne", {}, "1 row is left out.* line 3", graph(a=1)),
        ("a,b,c\nb,c,NA\nc,NA,NA", {}, "NA", graph(abc=1, bc=1, c=1)),
        ("edge,node,weight\ne,a,", {}, "'weight' has no values", graph(a=1)),
        ("\n", {}, "no edges", {}),
        ("edge,node,weight\n", {}, "no edges", {}),
    ],
)
def test_nothing_is_dropped_in_silence(read, text, options, message, expected):
    with pytest.warns(cp.InputWarning, match=message):
        assert read(text, **options) == expected


@pytest.mark.parametrize(
    ("text", "facts"),
    [
        ("a b\nb c d\n" * 600, ["1,200", "2 edges"]),
        ("# one\n# two\na b\nb c d", ["2 comment lines"]),
        ("Title\nedge,node\ne,a\ne,a\ne,b", ["1 line above", "1 listed membership"]),
        ("edge,node,Weights\ne,a,2", ["'Weights'"]),
    ],
)
def test_the_sentence_says_what_was_merged_or_left_out(save, text, facts):
    said = stores_of(cp.read_incidence(save(text))).reading
    assert [fact for fact in facts if fact not in said] == []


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
        ('a,b\nb,"c\nd,e', {"format": "edges", "header": False}, "stray quote"),
        ('edge,node\ne,"a\ne,b', {}, "stray quote"),
        ("edge,node,weight\ne,a,2\nf,b,", {}, "no weight.* line 3"),
        ("source,target\na,b", {"format": "edges"}, "header"),
        ("edge,node,weight\ne,a,-1", {}, "line 2 is negative"),
        ("edge,node,weight\ne,a,nan", {}, "line 2 is NaN"),
        ("edge,node,weight\ne,a,1_0", {}, "line 2 is not a number"),
        ("edge,node,Node\ne,a,b", {}, "two columns"),
        ("edge,node\ne,a", {"weight_col": "w"}, "weight_col is 'w'"),
        ("a,b,c\nx,y,z", {"edge_col": "a", "node_col": "n"}, "node_col is 'n'"),
        ("é\n".encode() + b"\xff", {}, "line 2 is not UTF-8"),
        (gzip.compress(b"a b\n" * 99, mtime=0)[:-9], {}, "compressed"),
        (b"PK\x03\x04 xl/workbook.xml", {}, "workbook"),
        (b"PAR1\0 broken", {}, "Parquet"),
        ("a b", {"encoding": "klingon"}, "klingon"),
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
    assert read(gzip.compress(b"a b\n" * 99), format="edges") == graph(ab=99)
    with pytest.raises(cp.LimitError):
        read(gzip.compress(b"a b\n" * 99), max_bytes=100)


def test_workbooks(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "book.xlsx"
    book.active.append(["Read", "me"])
    sheet = book.create_sheet("data")
    for row in [["Title"], [], [None, "Edge", "Node"], [None, 1.0, 7], [None, 1, "NA"]]:
        sheet.append(row)
    book.save(path)
    with pytest.raises(cp.InputError, match="sheet=.*'Sheet'.*'data'"):
        cp.read_incidence(path)
    assert weighted_edges(cp.read_incidence(path, sheet="Data")) == {frozenset({"7", "NA"}): 1}
    book.active["B1"] = None  # a sheet of one column holds notes
    book.save(path)
    assert cp.read_incidence(path).edges.tolist() == [1]
    with pytest.raises(cp.LimitError):
        cp.read_incidence(path, max_bytes=path.stat().st_size + 1)
    book.copy_worksheet(sheet)["C5"] = "#REF!"
    book.save(path)
    assert cp.read_incidence(path, sheet="data").edges.tolist() == [1]
    for name, message in [("other", "the sheets are"), ("data Copy", "#REF!")]:
        with pytest.raises(cp.InputError, match=message):
            cp.read_incidence(path, sheet=name)


def test_a_missing_extra_is_named(read, monkeypatch):
    monkeypatch.setitem(sys.modules, "python_calamine", None)
    with pytest.raises(cp.MissingExtraError, match=r"\[excel\]"):
        read(b"PK\3\4 xl/workbook.xml")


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
    for text, message in [("2\n2\n", "add up to 4.* 5 nodes"), ("2\nx\n", "line 2 has 'x'")]:
        (tmp_path / "h-nverts.txt").write_text(text)
        with pytest.raises(cp.InputError, match=message):
            cp.read_incidence(tmp_path)
    (tmp_path / "h-nverts.txt").rename(tmp_path / "h-nverts.TXT").write_text("5")
    assert len(cp.read_incidence(tmp_path / "h-simplices.txt").edges) == 1
    (tmp_path / "h-nverts.TXT").unlink()
    with pytest.raises(cp.InputError, match="h-nverts.txt: cannot read"):
        cp.read_incidence(tmp_path)

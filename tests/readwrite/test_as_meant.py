"""Tables and matrices are read as their owners mean them."""

import json
import re
import unicodedata
from functools import partial

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from scipy import sparse

import hnx_coreperiphery as cp
from hnx_coreperiphery.cli import main


def holders(result):
    return {role: set(scores) for role, scores in result.scores.items()}


def ratings(seconds_a_tick=1):
    rng = np.random.default_rng(0)
    rows = [(f"v{v}", f"f{film}") for v in range(60) for film in rng.choice(40, 6, replace=False)]
    table = pd.DataFrame(rows, columns=["edge", "node"])
    return table.assign(time=rng.integers(200, size=len(rows)) // seconds_a_tick * seconds_a_tick)


def meetings():
    rng = np.random.default_rng(0)
    rows = [
        (f"c{committee}", f"p{4 * committee + seat}", day)
        for committee in range(8)
        for day in range(0, 200, 25)
        for seat in rng.choice(8, rng.integers(2, 7), replace=False)
    ]
    return pd.DataFrame(rows, columns=["edge", "node", "time"])


def check_windows(history, table, keys, length):
    for start, scores in history.scores.items():
        inside = table[table["time"].between(start, start + length, inclusive="left")]
        edges = [set(rows["node"]) for _, rows in inside.groupby(keys)]
        edges = [edge for edge in edges if len(edge) > 1]
        assert scores == pytest.approx(cp.core_score(edges), rel=1e-6)
        assert history.to_dataframe()["edges"][start] == len(edges)


@pytest.mark.parametrize("step", [None, 50])
@pytest.mark.parametrize("seconds_a_tick", [1, 50])
def test_a_viewer_is_one_edge_in_each_window(seconds_a_tick, step):
    table = ratings(seconds_a_tick)
    named = cp.to_incidence(table, time_col="time")
    assert "a time for each membership" in named._repr_html_()
    assert cp.core_score(named) == cp.core_score(table[["edge", "node"]])
    for H in (table, named, cp.to_incidence(table), cp.to_hypernetx(named)):
        history = cp.track_core(H, window=100, step=step, start=0, seed=0)
        check_windows(history, table, "edge", 100)
        assert "belong to the memberships" in history.summary


def test_a_committee_is_an_edge_at_each_meeting():
    table = meetings()
    for H in (table, cp.to_incidence(table, time_col="time"), cp.to_hypernetx(table)):
        history = cp.track_core(H, window=100, test=False)
        check_windows(history, table, ["edge", "time"], 100)
        assert "an edge of its own" in history.summary


@pytest.mark.parametrize(
    ("table", "times_of", "keys"),
    [(meetings(), "memberships", "edge"), (ratings(50), "edges", ["edge", "time"])],
)
def test_the_user_can_choose_what_times_belong_to(tmp_path, capsys, table, times_of, keys):
    table.to_csv(tmp_path / "t.csv", index=False)
    read = cp.read_incidence(tmp_path / "t.csv", time_col="time", times_of=times_of)
    check_windows(cp.track_core(read, window=100, test=False), table, keys, 100)
    for H in (table, cp.to_incidence(table)):
        check_windows(cp.track_core(H, window=100, test=False, times_of=times_of), table, keys, 100)
    flags = ["--time-col", "time", "--times-of", times_of]
    assert main(["detect", str(tmp_path / "t.csv"), *flags]) == 0
    said = "a time for each membership" if keys == "edge" else "an edge for each of its times"
    assert said in capsys.readouterr().out
    with pytest.raises(cp.InputError, match="needs time_col"):
        cp.to_incidence(table, times_of=times_of)


def test_an_adjacency_matrix_gets_the_call_that_gives_its_graph():
    A = nx.to_scipy_sparse_array(nx.karate_club_graph(), weight=None)
    for matrix in (A, sparse.triu(A)):
        with pytest.raises(cp.InputError, match=r"from_scipy_sparse_array\("):
            cp.to_incidence(matrix)
    for quiet in (cp.Incidence(A), A[:, :20], sparse.eye_array(5), sparse.csr_array(np.tri(5))):
        cp.to_incidence(quiet)


WEB = pd.DataFrame(
    [[9, 0, 7, 0], [3, 0, 0, 0], [0, 2, np.nan, 1]], list("abc"), ["fir", "oak", "elm", "yew"]
)
LINKS = pd.DataFrame([[0, 2, 1], [2, 0, 0], [1, 0, 0]], list("abc"), list("abc"))


@pytest.mark.filterwarnings("ignore:the (incidence .cell. weights|graph is directed)")
@pytest.mark.parametrize(
    ("frame", "options"),
    [(WEB, {}), (WEB, {"cell_weight": True}), (WEB > 0, {}), (LINKS, {}), (LINKS.cumsum(), {})],
)
def test_a_labelled_frame_is_read_as_its_csv_is(tmp_path, frame, options):
    frame.to_csv(tmp_path / "m.csv")
    expected = cp.read_incidence(tmp_path / "m.csv", format="matrix", **options)
    for given in (frame, pd.read_csv(tmp_path / "m.csv")):
        found = cp.to_incidence(given, **options)
        assert repr(found) == repr(expected)
        assert cp.core_score(found) == pytest.approx(cp.core_score(expected))


FILMS = [
    {"cast": [{"name": "x", "role": "lead", "lines": 9}, {"name": "y", "role": "bit", "lines": 1}]},
    {"cast": [{"role": "voice", "lines": 5}, {"name": "z", "role": "bit", "lines": 2}]},
    {"cast": [{"name": "y", "role": "lead", "lines": 4}]},
]


@pytest.mark.parametrize("container", ["records", "arrow", "polars", "parquet", "lines", "text"])
def test_the_nth_role_and_weight_belong_to_the_nth_node(tmp_path, container):
    named = {"node_col": "cast.name", "role_col": "cast.role", "cell_weight": "cast.lines"}
    path = tmp_path / "films"
    if container in ("records", "arrow", "polars"):
        make = {"records": list, "arrow": pa.Table.from_pylist, "polars": pl.DataFrame}[container]
        H = cp.to_incidence(make(FILMS), **named)
    elif container == "text":
        path.write_text("cast.name,cast.role,cast.lines\nx;y,lead;bit,9;1\nz,bit,2\ny,lead,4\n")
        H = cp.read_incidence(path, node_sep=";", **named)
    else:
        if container == "parquet":
            pq.write_table(pa.Table.from_pylist(FILMS), path)
        else:
            path.write_text("\n".join(map(json.dumps, FILMS)))
        H = cp.read_incidence(path, **named)
    assert H.cell_weights.toarray().tolist() == [[9, 0, 0], [1, 0, 4], [0, 2, 0]]
    assert holders(cp.core_by_role(H)) == {"lead": set("x"), "bit": set("y")}  # of the one pair


def test_lists_that_do_not_fit_are_never_dealt_out():
    table = pd.DataFrame({"node": [["x", "y"], ["x", "y", "z"]], "role": [["a", "b"], ["a", "b"]]})
    with pytest.raises(cp.InputError, match="row 1 lists 3 nodes, but column 'role' has another"):
        cp.to_incidence(table, role_col="role")
    with pytest.raises(cp.InputError, match="3 of 5 memberships have no role"):
        cp.core_by_role(cp.to_incidence(table))
    genres = table.rename(columns={"role": "genres"})
    assert cp.to_hypernetx(genres).edges[1].genres == ("a", "b")


def test_a_member_of_a_list_may_have_several_roles():
    films = [{"cast": [{"name": "x", "jobs": ["act", "write"]}, {"name": "y", "jobs": ["act"]}]}]
    H = cp.to_incidence(films, node_col="cast.name")
    assert holders(cp.core_by_role(H, role="cast.jobs")) == {"act": set("xy"), "write": {"x"}}


@pytest.mark.parametrize(
    "make", [list, tuple, np.array, partial(pd.Series, dtype=object), lambda v: dict(enumerate(v))]
)
def test_a_dict_of_columns_is_a_table_with_exact_ids(make):
    big = [2**60 + 1, 2**60 + 2, 2**60 + 1]
    assert cp.to_incidence({"edge": make([1, 1, 2]), "node": make(big)}).nodes.tolist() == big[:2]
    links = cp.to_incidence({"source": make([1, 1, 2]), "target": make([2, 3, 3])})
    assert len(links.edges) == 3
    with pytest.warns(cp.InputWarning, match="want of a node"):
        gappy = cp.to_incidence({"edge": make([1, 1, 2]), "node": make([*big[:2], None])})
    assert gappy.nodes.tolist() == big[:2]


@pytest.mark.parametrize("dtype", [object, "string", "category", "string[pyarrow]"])
@pytest.mark.parametrize("collect", [list, set, frozenset, pd.Series.unique, tuple])
def test_what_groupby_gives_are_list_cells(dtype, collect):
    table = pd.DataFrame({"edge": list("aabb"), "node": pd.array(list("xyyz"), dtype=dtype)})
    cells = {edge: collect(rows["node"]) for edge, rows in table.groupby("edge")}
    grouped = pd.DataFrame({"node": pd.Series(cells, dtype=object)})
    assert cp.core_score(grouped) == cp.core_score(table)


@pytest.mark.parametrize("prefix", ["", "n"])
def test_two_lists_a_line_keep_their_sides(tmp_path, capsys, prefix):
    lines = re.sub(r"\d", rf"{prefix}\g<0>", "1,2\t3\n3\t1,2\n4\t2,5,6\n2,6\t1,4\n")
    (tmp_path / "t.tsv").write_text(lines)
    assert main(["detect", str(tmp_path / "t.tsv")]) == 1
    flags = "--node-col 0 --node-col 1 --node-sep , --no-header"
    assert main(["roles", str(tmp_path / "t.tsv"), *flags.split()]) == 0
    assert "6 nodes, 4 edges" in capsys.readouterr().out


@pytest.mark.parametrize("other", ["Invité", unicodedata.normalize("NFD", "invité"), "invité "])
def test_roles_that_look_alike_are_refused(other):
    table = pd.DataFrame(
        {"edge": list("aaa"), "node": list("xyz"), "role": ["invité", "host", other]}
    )
    with pytest.raises(cp.InputError, match="letter case"):
        cp.core_by_role(table)


@pytest.mark.parametrize("header", ["# u\tv\trank\tgender", "trained\thired\trank\tgender"])
@pytest.mark.parametrize("prefix", ["", "school "])
def test_two_columns_of_the_same_labels_may_be_the_ends_of_links(tmp_path, capsys, header, prefix):
    rng = np.random.default_rng(0)
    ends = zip(np.sort(rng.zipf(1.6, 300) % 50), rng.integers(50, size=300), strict=True)
    rows = [
        f"{prefix}{u}\t{prefix}{v}\t{rng.choice(['Asst', 'Full'])}\t{rng.choice(['F', 'M'])}"
        for u, v in ends
    ]
    (tmp_path / "hires.txt").write_text("\n".join([header, *rows]))
    assert main(["detect", str(tmp_path / "hires.txt")]) == 1
    first, second = header.removeprefix("# ").split("\t")[:2]
    flags = ["--node-col", first, "--node-col", second]
    assert main(["score", str(tmp_path / "hires.txt"), *flags]) == 0
    assert "300 edges" in capsys.readouterr().out


@pytest.mark.parametrize("remark", ["# my edge list", "# i j k", "# member1 member2 member3"])
def test_a_remark_of_as_many_words_is_no_header(tmp_path, remark):
    (tmp_path / "t.txt").write_text(f"{remark}\n1 2 3\n2 3 4\n4 1 2\n")
    assert len(cp.read_incidence(tmp_path / "t.txt", format="edges").edges) == 3


@pytest.mark.parametrize("call", [cp.detect_core, cp.core_by_role, cp.to_hypernetx])
def test_advice_names_the_call_that_takes_it(call):
    with pytest.raises(cp.InputError, match="edge_col='paper'.*to_incidence"):
        call(pd.DataFrame({"paper": list("aabbcc"), "author": list("xyxzxw")}))


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("edge,node\n1,a\n2,b,c\n", {}, "line 3 has 3 cells"),
        ("edge,node,n\n1,a,5\n1,b,\n", {"cell_weight": "n"}, "'b' .* in line 3 .* 0 for no"),
    ],
)
def test_an_error_names_its_cause_and_its_line(tmp_path, text, options, message):
    (tmp_path / "t.csv").write_text(text)
    with pytest.raises(cp.InputError, match=message):
        cp.read_incidence(tmp_path / "t.csv", **options)


def test_day_numbers_and_lazy_frames_get_a_remedy_that_works():
    table = pd.DataFrame(
        {"edge": list("aabb"), "node": list("xyxz"), "day": [45294] * 2 + [45330] * 2}
    )
    with pytest.raises(cp.InputError, match="unit='D', origin='1899-12-30'"):
        cp.track_core(table, time="day", window="month")
    table["day"] = pd.to_datetime(table["day"], unit="D", origin="1899-12-30")
    for days in (table["day"], table["day"].dt.to_period("M")):
        history = cp.track_core(table.assign(day=days), time="day", window="month", test=False)
        assert [start.month for start in history.cores] == [1, 2]
    with pytest.raises(cp.InputError, match=r"collect\(\)"):
        cp.detect_core(pl.LazyFrame({"edge": [1], "node": [2]}))


def test_what_other_programs_write_is_not_refused(tmp_path):
    reaction = {"id": "R", "metabolites": {"a": -1, "b": 1}, "lower_bound": "-inf"}
    model = {"reactions": [reaction | {"upper_bound": "inf"}]}
    assert holders(cp.core_by_role(model)) == {"tail": set("ab"), "head": set("ab")}

    pairs = [{"edge": "e", "node": "a", "weight": 2}, {"edge": "e", "node": "b"}]
    (tmp_path / "h.json").write_text(json.dumps({"incidences": pairs}))
    H = cp.read_incidence(tmp_path / "h.json", cell_weight=True)
    assert H.cell_weights.toarray().tolist() == [[2], [1]]

    for text in ('{"cast": ["a", "b"]}', ' {"cast": ["a"]}\n {"cast": ["a", "b"]}\n'):
        (tmp_path / "t.jsonl").write_text(text)
        H = cp.read_incidence(tmp_path / "t.jsonl", node_col="cast")
        assert H.matrix.toarray()[:, -1].tolist() == [1, 1]


@pytest.mark.skipif(not hasattr(pl, "Int128"), reason="this Polars has no such type")
def test_an_unused_column_of_a_type_that_arrow_lacks():
    table = pl.DataFrame({"edge": [1, 1], "node": [2, 3], "id": pl.Series([4, 5], dtype=pl.Int128)})
    assert cp.to_incidence(table).nodes.tolist() == [2, 3]


def test_the_names_of_roles_stay_text_wherever_they_are_written(tmp_path, capsys):
    odd = ["=1+1", 'author, "senior"', "\x1b[2J"]
    rows = [(edge, f"n{edge * at}", role) for edge in range(5) for at, role in enumerate(odd)]
    table = pd.DataFrame(rows, columns=["edge", "node", "role"])
    table.to_csv(tmp_path / "t.csv", index=False)
    assert main(["roles", str(tmp_path / "t.csv"), "-o", str(tmp_path / "out.csv")]) == 0
    assert "\x1b" not in capsys.readouterr().out + cp.core_by_role(table)._repr_html_()
    assert {"'=1+1_core", 'author, "senior"_core'} < set(pd.read_csv(tmp_path / "out.csv"))


@pytest.mark.parametrize("column", ["time", "when"])
@pytest.mark.parametrize(("flag", "starts"), [("--dayfirst", "02-01"), ("--no-dayfirst", "01-02")])
def test_the_command_takes_dayfirst_for_any_column(tmp_path, capsys, column, flag, starts):
    rows = [f"{edge},{node},0{edge}/02/2020" for edge in (1, 3) for node in "abc"]
    (tmp_path / "t.csv").write_text("\n".join([f"edge,node,{column}", *rows]))
    flags = [str(tmp_path / "t.csv"), "--time", column, "--window", "1D", flag, "--no-test"]
    assert main(["track", *flags, "--times-of", "edges"]) == 0
    assert main(["track", *flags]) == 0
    assert capsys.readouterr().out.count(f"2020-{starts}") >= 2
    assert main(["report", *flags, "--no-compare", "-o", str(tmp_path / "r.html")]) == 0

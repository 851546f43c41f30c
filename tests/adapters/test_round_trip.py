"""Names, times, roles and both kinds of weight, from every container and through every step."""

import json
import pickle
import warnings
from itertools import product

import hypernetx as hnx
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xgi

import hnx_coreperiphery as cp

pytestmark = pytest.mark.filterwarnings("ignore:the (data are|graph is) directed")

# The reference works on rows with the columns edge, node, role, cell, year and weight.


def plain_scores(rows, key="node"):
    """The paper's iteration, on a dense matrix."""
    cells = rows.pivot_table(
        "cell", key, "edge", aggfunc="sum" if rows["weighted"].any() else "max"
    )
    gamma = cells.fillna(0).to_numpy()
    xi = rows.groupby("edge")["weight"].first()[cells.columns].to_numpy() / (gamma > 0).sum(axis=0)
    B, x = gamma**10, np.ones(len(gamma))
    for _ in range(400):
        y = x**9 * (B @ (xi * (B.T @ x**10) ** (1 / 10 - 1)))
        x = y ** (1 / 10)
        x /= (x**11).sum() ** (1 / 11)
    return dict(zip(cells.index, x, strict=True))


def joining(rows):
    return rows[rows.groupby("edge")["node"].transform("nunique") > 1]


def reference(rows):
    found = {("all", node): score for node, score in plain_scores(rows).items()}
    rows = joining(rows)
    copies = plain_scores(
        rows.assign(copy=list(zip(rows["role"], rows["node"], strict=True))), "copy"
    )
    found |= {(f"role {role!r}", node): score for (role, node), score in copies.items()}
    for year, inside in rows.groupby("year"):
        if (inside := joining(inside)).empty:
            continue
        found |= {(f"in {year}", node): score for node, score in plain_scores(inside).items()}
        found[f"edges in {year}"] = inside["edge"].nunique()
    return found


def measured(H, role, with_times=True):
    found = {("all", node): score for node, score in cp.core_score(H).items() if score}
    for name, scores in cp.core_by_role(H, role=role).scores.items():
        found |= {(f"role {name!r}", node): score for node, score in scores.items()}
    if with_times:
        history = cp.track_core(H, time="year", window=1, test=False)
        for year, scores in history.scores.items():
            found |= {(f"in {year}", node): score for node, score in scores.items()}
            if scores:
                found[f"edges in {year}"] = history.to_dataframe()["edges"][year]
    return found


def random_memberships(rng, times_by_row, weighted):
    """With repeated rows, repeated edges, numbered roles, and nodes with two roles in an edge."""
    parts = []
    for edge in range(14):
        size = rng.integers(1, 7)
        part = {
            "edge": f"e{edge}",
            "node": rng.choice(list("abcdefg"), size),
            "role": rng.integers(3, size=size),
            "cell": rng.integers(2, 5, size=size) / 2 if weighted else 1.0,
            "year": 2020 + rng.integers(3, size=size if times_by_row else None),
            "weight": rng.integers(1, 6) / 2,
        }
        parts.append(pd.DataFrame(part))
    rows = pd.concat([*parts, parts[0].assign(edge="again"), parts[1]], ignore_index=True)
    table = rows.rename(columns={"role": "part", "cell": "words"})
    return rows.assign(weighted=weighted), table if weighted else table.drop(columns="words")


def random_links(rng):
    """With repeats, links both ways, and loops."""
    table = pd.DataFrame(rng.choice(list("abcde"), (30, 2)), columns=["source", "target"])
    table = table.assign(year=2020 + rng.integers(3, size=30), weight=rng.integers(1, 6, 30) / 2)
    sides = [
        table.assign(edge=table.index, node=table[end], role=role, cell=1.0, weighted=False)
        for end, role in (("source", "tail"), ("target", "head"))
    ]
    return pd.concat(sides, ignore_index=True), table


def in_memory(make):
    return lambda table, folder, **options: cp.to_incidence(make(table), **options)


def in_file(write, name):
    def read(table, folder, **options):
        write(table, folder / name)
        return cp.read_incidence(folder / name, **options)

    return read


def write_csv(table, path):
    table.to_csv(path, index=False)


def write_parts(table, path):
    path.mkdir()
    write_csv(table[:9], path / "part-1.csv")
    write_csv(table[9:], path / "part-2.csv")


def write_hif(table, path):
    others = table.drop(columns=["edge", "node", "weight"]).to_dict("records")
    pairs = zip(table["edge"], table["node"], others, strict=True)
    edges = table.groupby("edge")["weight"].first().items()
    document = {
        "incidences": [{"edge": edge, "node": node, "attrs": rest} for edge, node, rest in pairs],
        "edges": [{"edge": edge, "weight": weight} for edge, weight in edges],
    }
    path.write_text(json.dumps(document))


def digraph(table):
    return nx.from_pandas_edgelist(table, edge_attr=True, create_using=nx.MultiDiGraph)


def dihypergraph(table):
    H = xgi.DiHypergraph()
    for source, target, year, weight in table.itertuples(index=False):
        H.add_edge(([source], [target]), year=year, weight=weight)
    return H


TABLES = {
    "pandas": in_memory(lambda table: table),
    "polars": in_memory(lambda table: pl.DataFrame(table.to_dict("list"))),
    "arrow": in_memory(pa.Table.from_pandas),
    "stream": in_memory(lambda table: pa.Table.from_pandas(table).to_reader()),
    "records": in_memory(lambda table: table.to_dict("records")),
    "iterator": in_memory(lambda table: iter(table.to_dict("records"))),
    "csv": in_file(write_csv, "t.csv"),
    "parts": in_file(write_parts, "parts"),
    "parquet": in_file(pd.DataFrame.to_parquet, "t.parquet"),
    "json": in_file(lambda table, path: table.to_json(path, orient="records"), "t.json"),
}
OF_MEMBERSHIPS = TABLES | {"hif": in_file(write_hif, "t.json")}
OF_LINKS = TABLES | {
    "networkx": in_memory(lambda table: cp.to_hypernetx(digraph(table))),
    "xgi": in_memory(lambda table: cp.to_hypernetx(dihypergraph(table))),
    "graphml": in_file(lambda table, path: nx.write_graphml(digraph(table), path), "t.graphml"),
}


def back_from(H, old):
    return cp.to_incidence(H, cell_weight=old.cell_weights is not None)


def in_hypernetx(H):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "HyperNetX cannot hold . isolated")
        return cp.to_hypernetx(H)


def of_sizes(rows, least, most):
    return rows[rows.groupby("edge")["node"].transform("nunique").between(least, most)]


STEPS = {  # what each does to an Incidence, and to the rows
    "pickle": (lambda H: pickle.loads(pickle.dumps(H)), None),
    "to_incidence": (cp.to_incidence, None),
    "to_hypernetx": (lambda H: back_from(in_hypernetx(H), H), None),
    "a copy there": (lambda H: back_from(cp.to_hypernetx(in_hypernetx(H)), H), None),
    "annotate": (lambda H: back_from(cp.hypernsm(H).annotate(in_hypernetx(H)), H), None),
    "sizes": (lambda H: cp.to_incidence(H, min_size=2, max_size=4), lambda r: of_sizes(r, 2, 4)),
}


def check_every_step(H, rows, role, rng):
    """Each step alone, and then all of them one after another."""
    expected = reference(rows)
    assert measured(H, role) == pytest.approx(expected, rel=1e-6)
    for name, (step, on_rows) in STEPS.items():
        after = reference(on_rows(rows)) if on_rows else expected
        assert measured(step(H), role) == pytest.approx(after, rel=1e-6), name
    for name in rng.permutation(list(STEPS)):
        step, on_rows = STEPS[name]
        H, rows = step(H), on_rows(rows) if on_rows else rows
    assert measured(H, role) == pytest.approx(reference(rows), rel=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("container", "times_by_row", "weighted"),
    list(product(OF_MEMBERSHIPS, [False, True], [False, True])),
)
def test_memberships(tmp_path, container, times_by_row, weighted):
    rng = np.random.default_rng([list(OF_MEMBERSHIPS).index(container), times_by_row, weighted])
    rows, table = random_memberships(rng, times_by_row, weighted)
    H = OF_MEMBERSHIPS[container](table, tmp_path, cell_weight="words" if weighted else None)
    check_every_step(H, rows, "part", rng)

    with pytest.warns(cp.InputWarning, match="their weights are not used") as said:
        dual = H.dual()
    assert len(said) == 1
    swapped = rows.assign(edge=rows["node"], node=rows["edge"], weight=1)
    expected = {key: value for key, value in reference(swapped).items() if "in 20" not in str(key)}
    assert measured(dual, "part", with_times=False) == pytest.approx(expected, rel=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("container", OF_LINKS)
def test_links(tmp_path, container):
    rng = np.random.default_rng(list(OF_LINKS).index(container))
    rows, table = random_links(rng)
    check_every_step(OF_LINKS[container](table, tmp_path), rows, "direction", rng)


@pytest.mark.parametrize("container", ["pandas", "csv", "parquet"])
def test_named_columns_keep_their_names_and_are_the_defaults(tmp_path, container):
    rows, table = random_memberships(np.random.default_rng(0), False, True)
    table = table.rename(columns={"weight": "count", "year": "season"})
    named = {"time_col": "season", "role_col": "part", "weight_col": "count"}
    H = TABLES[container](table, tmp_path, cell_weight="words", **named)
    copy = cp.to_hypernetx(H)
    for again in (H, copy):
        again = cp.to_incidence(again, weight="count", cell_weight="words")
        assert cp.core_score(again) == pytest.approx(plain_scores(rows))
        assert cp.core_by_role(again).scores == cp.core_by_role(again, role="part").scores
        by_name = cp.track_core(again, time="season", window=1, test=False)
        assert by_name.scores == cp.track_core(again, window=1, test=False).scores
    assert copy.edges["e0"].time == copy.edges["e0"].season and copy.name is None
    with pytest.warns(cp.InputWarning, match=r"weights and times \('season'\) are not used"):
        H.dual()


def test_a_transposed_file_keeps_roles_weights_and_names(tmp_path):
    rows, table = random_memberships(np.random.default_rng(1), False, True)
    write_csv(table.drop(columns="weight").assign(name="the " + table["edge"]), tmp_path / "t.csv")
    options = {"role_col": "part", "cell_weight": "words", "transpose": True}
    H = cp.read_incidence(tmp_path / "t.csv", **options)
    swapped = rows.assign(edge=rows["node"], node=rows["edge"], weight=1)
    expected = {key: value for key, value in reference(swapped).items() if "in 20" not in str(key)}
    assert measured(H, "direction", with_times=False) == pytest.approx(expected, rel=1e-6)
    assert H.nodes.tolist() == sorted(set(table["edge"]))


def test_names_outlast_every_step():
    G = nx.MultiGraph([("a", "b"), ("a", "b"), ("a", "c"), ("c", "c")])
    nx.set_node_attributes(G, {"a": "Ann", "c": "Cy"}, "name")
    H = cp.to_incidence(G)
    for step, _ in [*STEPS.values(), (lambda H: H.dual().dual(), None)]:
        H = step(H)
        names = cp.hypernsm(H).node_table()["name"].to_dict()
        assert names == {"a": "Ann", "b": None, "c": "Cy"}


def test_roles_do_not_depend_on_the_length_of_a_table():
    n_rows = 210_000
    table = pd.DataFrame({"edge": np.arange(n_rows) // 3, "node": np.arange(n_rows) % 50})
    table["place"] = np.arange(n_rows) // 150_000  # the first rows show only one of its values
    assert list(cp.core_by_role(cp.to_incidence(table), role="place").cores) == [0, 1]


def test_a_column_called_direction_does_not_replace_the_ends_of_links():
    calls = pd.DataFrame({"from": list("aab"), "to": list("xbx"), "direction": ["in", "out", "in"]})
    for H in (calls, cp.to_incidence(calls), cp.to_hypernetx(calls)):
        found = {role: set(scores) for role, scores in cp.core_by_role(H).scores.items()}
        assert found == {"tail": set("ab"), "head": set("xb")}


def test_columns_that_are_not_named_as_a_direction_do_not_become_one(tmp_path):
    pairs = pd.DataFrame({"node1": list("aab"), "node2": list("bcc")})
    H = cp.to_hypernetx(pairs)
    assert H.incidences[(0, "a")].direction is None
    assert cp.core_by_role(H).scores == cp.core_by_role(pairs).scores
    cp.write_report(H, tmp_path / "r.html", test=False, compare=False)
    assert "The core in each role" not in (tmp_path / "r.html").read_text("utf-8")


@pytest.mark.slow
def test_a_stream_is_read_once_by_every_function(tmp_path):
    _, table = random_memberships(np.random.default_rng(2), False, False)
    arrow = pa.Table.from_pandas(table)
    assert cp.core_by_role(arrow.to_reader(), role="part").scores
    assert len(cp.track_core(arrow.to_reader(), time="year", window=1, test=False).cores) == 3
    assert cp.detect_core(table).annotate(arrow.to_reader()).shape == (7, 15)
    cp.write_report(arrow.to_reader(), tmp_path / "r.html", test=False, time="year", window=1)
    assert "The core over time" in (tmp_path / "r.html").read_text("utf-8")


def test_weight_none_hides_no_column_that_was_asked_for():
    table = pd.DataFrame({"edge": [1, 1, 2], "node": list("aba"), "weight_class": list("xyx")})
    H = cp.to_incidence(table.assign(Weight=[1, 2, 4]), cell_weight=True, weight=None)
    assert H.cell_weights.sum() == 7
    for given in (table, H):
        assert set(cp.core_by_role(given, role="weight_class", weight=None).cores) == {"x", "y"}


def test_weights_that_are_changed_in_hypernetx_are_shared_as_before():
    links = pd.DataFrame({"source": list("aba"), "target": list("bac"), "weight": [1, 3, 1]})
    H = cp.to_hypernetx(links)
    H.edges[0].weight = 8
    H.add_incidence("new", "c", direction="tail")
    H.add_incidence("new", "b", direction="head")
    same = {"source": list("abac"), "target": list("bacb"), "weight": [2, 6, 1, 1]}
    expected = cp.core_by_role(pd.DataFrame(same)).scores
    assert cp.core_by_role(H).scores == {role: pytest.approx(expected[role]) for role in expected}


def test_annotate_keeps_a_tables_other_columns_and_names_one_that_it_cannot():
    notes = [f"note {number}" for number in range(20)]
    table = pd.DataFrame({"edge": np.arange(20) // 2, "node": np.arange(20) % 3, "note": notes})
    table["title"], table["extra"] = "on " + table["edge"].astype(str), [{"a": 1}] * 20
    with pytest.warns(cp.InputWarning, match="column 'extra' is left out") as said:
        H = cp.detect_core(table).annotate(table)
    assert len(said) == 1 and H.edges[3].title == "on 3" and H.incidences[(3, 1)].note == "note 7"


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiDiGraph])
def test_annotate_keeps_the_attributes_of_any_graph(kind):
    G = kind([("boss", leaf, {"kind": "order"}) for leaf in "xyz"], name="firm")
    nx.set_node_attributes(G, "sales", "dept")
    H = cp.core_by_role(nx.DiGraph(G)).annotate(G)
    assert (H.name, H.nodes["boss"].dept) == ("firm", "sales")
    assert H.edges.to_dataframe["misc_properties"].tolist() == [{"kind": "order"}] * 3


def test_annotate_keeps_defaults_and_items_that_are_in_no_membership_yet():
    H = hnx.Hypergraph({"a": [1, 2], "b": [2, 3]})
    H.nodes.set_defaults({"team": "A"})
    H.add_edge("c", weight=5)
    H.add_node(8, team="B")
    H.incidences.set_defaults({"paid": False})
    for copy in (cp.detect_core(H).annotate(H), cp.to_hypernetx(H), H):
        assert copy.incidences.property_store.default_properties["paid"] is False
        copy.add_incidence("c", 9)
        copy.add_incidence("c", 8)
        assert (copy.nodes[9].team, copy.nodes[8].team, copy.edges["c"].weight) == ("A", "B", 5)


@pytest.mark.parametrize("analysis", [cp.detect_core, cp.core_layers, cp.hypernsm])
def test_annotate_replaces_earlier_results_but_never_the_users_own(analysis):
    ranks = {node: {"rank": "major"} for node in (1, 2, 3)}
    H = hnx.Hypergraph({"a": [1, 2], "b": [1, 3]}, node_properties=ranks)
    for p in (11, 20):
        with pytest.warns(cp.InputWarning, match="their own 'rank', so") as said:
            H = analysis(H, p=p).annotate(H)
        assert len(said) == 1 and H.nodes[1].rank == "major"
        assert H.nodes[2].score == pytest.approx(cp.core_score(H, p=p)[2])

"""A table in memory gives the hypergraph and the warnings that its CSV file gives."""

import re
import warnings

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import hnx_coreperiphery as cp
from hnx_coreperiphery.incidence import stores_of


def labelled(entries, rows="p{}", columns="event {}"):
    n, m = entries.shape
    index = pd.Index([rows.format(at) for at in range(1, n + 1)], name="who")
    return pd.DataFrame(
        entries, index, [columns.format(at) for at in range(1, m + 1)]
    ).reset_index()


def flags(rng, n=None, m=None):
    shape = n or rng.integers(12, 60), m or rng.integers(4, 11)
    return (rng.random(shape) < 0.3).astype(int)


def counts(rng):
    present = flags(rng)
    return labelled(present * rng.integers(1, 90, present.shape))


def adjacency(rng):
    half = np.triu(flags(rng, 20, 20) * rng.integers(1, 5, (20, 20)), 1)
    return half + half.T


def drawn(rng, pattern, n, size=80):
    return [pattern.format(at) for at in rng.integers(n, size=size)]


def lists(rng, pattern="w{}", n=20):
    return ["; ".join(sorted(set(drawn(rng, pattern, n, 3)))) for _ in range(80)]


def with_sums(table):
    entries = table.set_index("who")
    return pd.concat([entries, entries.sum().to_frame("Total").T]).rename_axis("who").reset_index()


def pairs(rng, **patterns):
    return pd.DataFrame({name: drawn(rng, pattern, 12) for name, pattern in patterns.items()})


TABLES = {
    "memberships": lambda rng: pairs(rng, edge="e{}", node="p{}"),
    "memberships, unnamed": lambda rng: pairs(rng, paper="e{}", author="p{}"),
    "look-alike labels": lambda rng: pairs(rng, edge="e{}", node="p {}").replace("p 1", "p  2"),
    "links": lambda rng: pairs(rng, source="p{}", target="p{}").assign(weight=range(1, 81)),
    "links between two sides": lambda rng: pairs(rng, source="p{}", target="film {}"),
    "lists": lambda rng: pd.DataFrame({"Keywords": lists(rng, "k{}"), "Writers": lists(rng)}),
    "flags": lambda rng: labelled(flags(rng)),
    "truth values": lambda rng: labelled(flags(rng) > 0),
    "crosses": lambda rng: labelled(np.where(flags(rng), "x", None)),
    "counts": counts,
    "counts with blanks": lambda rng: counts(rng).replace(0, np.nan),
    "counts and a lineage": lambda rng: counts(rng).assign(lineage="a; b"),
    "counts and a length": lambda rng: counts(rng).assign(Length=900),
    "counts and a depth": lambda rng: counts(rng).assign(depth=900),
    "a row of sums": lambda rng: with_sums(counts(rng)),
    "a label twice": lambda rng: counts(rng).replace("p2", "p1"),
    "a negative count": lambda rng: counts(rng).assign(**{"event 2": -1}),
    "a graph": lambda rng: labelled(adjacency(rng), columns="p{}"),
    "a directed graph": lambda rng: labelled(np.triu(adjacency(rng)), columns="p{}"),
    "a graph with a misspelt heading": lambda rng: labelled(adjacency(rng), columns="p{}").rename(
        columns={"p7": "P7"}
    ),
}
IN_MEMORY = {
    "pandas": lambda table: table,
    "Arrow": lambda table: pa.Table.from_pandas(table, preserve_index=False),
    "Polars": pl.from_pandas,
}


def seen(read):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            H = read()
        except cp.InputError:
            return "refused"
    entries = H.matrix if H.cell_weights is None else H.cell_weights
    found = H.nodes.tolist(), entries.toarray().tolist(), H.weights.tolist()
    how = stores_of(H).reading.partition(" The first edge")[0]
    return (
        found,
        how,
        [re.sub(r"(line|row) \d+|. Give such.*", "", str(warning.message)) for warning in caught],
    )


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kind", TABLES)
def test_a_table_is_read_as_its_csv_is(save, kind, seed):
    table = TABLES[kind](np.random.default_rng(seed))
    path = save(table.to_csv(index=False), "table.csv")
    forms = [make(table) for make in IN_MEMORY.values()]
    is_matrix = "who" in table
    for options in [{}, {"cell_weight": True}][: 1 + is_matrix]:
        stated = options | ({"format": "matrix"} if is_matrix else {})
        expected = seen(lambda stated=stated: cp.read_incidence(path, **stated))
        for form in forms + ([table.set_index("who")] if is_matrix else []):
            assert seen(lambda H=form, options=options: cp.to_incidence(H, **options)) == expected


@pytest.mark.parametrize("first", [0, 1, 100])
@pytest.mark.parametrize("name", [None, "id"])
@pytest.mark.parametrize("is_graph", [False, True])
def test_numbered_rows_survive_read_csv(save, first, name, is_graph):
    rng, index = np.random.default_rng(0), pd.Index(list(range(first, first + 20)), name=name)
    entries, columns = (adjacency(rng), index) if is_graph else (flags(rng, 20, 4), list("ABCD"))
    path = save(pd.DataFrame(entries, index, columns).to_csv(), "table.csv")
    frame = pd.read_csv(path, index_col=0)
    if first == 0 and name is None and not is_graph:  # then only its columns have names
        with pytest.raises(cp.InputError, match="rename_axis"):
            cp.to_incidence(frame)
        frame = frame.rename_axis("node")
    H = cp.to_incidence(frame)
    assert seen(lambda: H) == seen(lambda: cp.read_incidence(path, format="matrix"))
    assert len(H.edges) == (np.count_nonzero(entries) // 2 if is_graph else 4)


def test_labels_keep_their_types():
    days = pd.date_range("2024-01-01", periods=3)
    index = pd.MultiIndex.from_product([["a", "b"], [1, 2]])
    H = cp.to_incidence(pd.DataFrame(np.eye(4, 3), index, days))
    assert H.nodes.tolist() == index.tolist() and H.edges.tolist() == days.tolist()


def test_the_advice_for_two_sides_works_in_memory():
    table = TABLES["links between two sides"](np.random.default_rng(0))
    advice = r"edge_col='target' and node_col='source'.*node_col=\['source', 'target'\]"
    with pytest.raises(cp.InputError, match=advice):
        cp.to_incidence(table)
    assert len(cp.to_incidence(table, node_col=["source", "target"]).nodes) == 24


def test_named_columns_of_numbers_are_no_matrix_of_weights(save):
    table = pd.DataFrame({"user": [1, 2, 2], "item": [5, 5, 6], "weight": [3, 1, 2]})
    with pytest.raises(cp.InputError, match="edge_col"):
        cp.read_incidence(save(table.to_csv(index=False)), cell_weight=True)
    with pytest.raises(cp.InputError):
        cp.to_incidence(table, cell_weight=True)


def test_a_notebook_shows_how_a_table_was_read(save):
    table = labelled(np.eye(3, 4, dtype=int), rows="<b>{}")
    path = save(table.to_csv(index=False))
    for H in (cp.to_incidence(table), cp.read_incidence(path, format="matrix")):
        shown = H._repr_html_()
        assert "Read as a matrix. Nodes: the rows." in shown and "&lt;b&gt;1" in shown
    assert "Read as" not in cp.to_incidence([[1, 2]])._repr_html_()

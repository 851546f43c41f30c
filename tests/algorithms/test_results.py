"""Every result about nodes has one shape, and shaping a hypergraph loses nothing."""

import pickle

import hypernetx as hnx
import networkx as nx
import pandas as pd
import pytest

import hnx_coreperiphery as cp
from hnx_coreperiphery.algorithms import scores


@pytest.fixture(scope="module")
def book():
    return cp.datasets.load("lesmis")


@pytest.mark.parametrize(
    "analysis", [cp.hypernsm, cp.detect_core, cp.core_layers, cp.core_periphery_pairs]
)
def test_tables_end_in_names_and_annotate_sets_their_columns(book, analysis):
    found = analysis(book)
    table, copy = found.node_table(), found.annotate(book)
    assert table.columns[-1] == "name" and table.name["JV"] == "Jean Valjean"
    assert "name" not in found.to_dataframe() and book.nodes["JV"].score is None
    for column, values in table.items():
        assert [getattr(copy.nodes[v], column) for v in table.index] == values.tolist()
    assert "name" not in analysis(cp.hyperplane()).node_table()
    with pytest.raises(cp.InputError, match="no value for node 1"):
        found.annotate(cp.hyperplane())


def test_a_history_and_the_stability_table(book):
    history = cp.track_core(book, time="volume", window=1, test=False)
    marius = history.annotate(book).nodes["MA"]
    assert (marius.window, marius.rank[:2]) == ((3, 4, 5), (1, 1))
    assert history.node_table().columns[-1] == "name"
    assert cp.core_stability(book, n_samples=3).name.iloc[0] == "Jean Valjean"


def test_annotate_spares_a_property_that_it_used_to_spare():
    H = hnx.Hypergraph({"a": [1, 2], "b": [1, 3]}, node_properties={1: {"degree": "PhD"}})
    with pytest.warns(cp.InputWarning, match="their own 'degree'"):
        assert cp.detect_core(H).annotate(H).nodes[1].degree == "PhD"


def dated_rows(days):
    return pd.DataFrame({"edge": list("aabbbb"), "node": list("xyxzuw"), "day": days})


@pytest.mark.parametrize("days", [[1, 1, 2, 2, 2, 2], [1, 1, 1, 1, 2, 2]])
def test_times_survive_shaping(days):
    rows = dated_rows(days)
    H = hnx.Hypergraph(rows, edge_col="edge", node_col="node", cell_properties=["day"])
    shaped = cp.to_incidence(H, min_size=2)
    expected = cp.track_core(rows, time="day", window=1).scores
    for own in (H, shaped, pickle.loads(pickle.dumps(shaped)), *map(cp.to_hypernetx, (H, shaped))):
        assert cp.track_core(own, time="day", window=1).scores == expected


def test_the_times_of_a_graph_and_of_the_book_survive_shaping(book):
    G = nx.Graph([(0, 1, {"t": 1}), (0, 2, {"t": (1, 2)}), (2, 2, {"t": 9})])
    for own in (shaped := cp.to_incidence(G, min_size=2), cp.to_hypernetx(shaped)):
        assert cp.track_core(own, time="t", window=1).to_dataframe().edges.tolist() == [2, 1]
    for own in (cp.to_incidence(book, min_size=2), cp.to_hypernetx(book)):
        assert len(cp.track_core(own, time="volume", window=1, test=False).cores) == 5


@pytest.mark.parametrize(
    ("word", "frequency"),
    [("year", "YS"), ("quarter", "QS"), ("month", "MS"), ("week", "W"), ("day", "D")],
)
def test_windows_in_words(word, frequency):
    rows = dated_rows(pd.to_datetime(["2020-12-16"] * 2 + ["2021-01-07"] * 4))
    one, other = (cp.track_core(rows, time="day", window=own) for own in (word, frequency))
    assert one.cores == other.cores


def test_one_dict_of_scores_is_a_row():
    G = nx.karate_club_graph()
    table = cp.compare_methods(G, scores=dict(G.degree), seed=0)
    assert table.profile_area["yours"] == table.profile_area["degree"]


def test_a_report_solves_once(monkeypatch, tmp_path):
    sizes, solve = [], scores.solve
    monkeypatch.setattr(scores, "solve", lambda *a: sizes.append(len(a[1])) or solve(*a))
    cp.write_report(cp.hyperplane(), tmp_path / "r.html", test=False, pairs=True)
    assert sizes == [15, 15]  # the second is GraphNSM's


def test_long_labels_are_shortened():
    text = str(cp.detect_core([["x" * 5000 + "end", leaf] for leaf in range(9)]))
    assert len(text) < 400 and text.splitlines()[0].endswith("end")

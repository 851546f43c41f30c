"""Coverage and removal, against brute force and HyperNetX; and cores that the user sets."""

import pickle
from fractions import Fraction

import hypernetx as hnx
import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import hnx_coreperiphery as cp
from hnx_coreperiphery.cli import main


def random_case(seed, least_weight=0):
    """With repeats, lone and empty edges, isolated nodes, and scores that tie."""
    rng = np.random.default_rng(seed)
    n = int(rng.integers(5, 16))
    edges = [set(rng.choice(n - 2, rng.integers(5)).tolist()) for _ in range(rng.integers(3, 14))]
    edges += [edges[0], {0, 1}]
    weights = [*rng.integers(least_weight, 4, len(edges) - 1).tolist(), 1]
    matrix = sparse.csc_array([[node in edge for edge in edges] for node in range(n)], dtype=float)
    scores = dict(enumerate(rng.integers(4, size=n).tolist()))
    return cp.Incidence(matrix, weights=weights), list(zip(edges, weights, strict=True)), scores


def rows_of(weighted):
    rows = [(at, node, weight) for at, (edge, weight) in enumerate(weighted) for node in edge]
    return pd.DataFrame(rows, columns=["edge", "node", "weight"])


@pytest.mark.parametrize("seed", range(30))
def test_every_column_follows_its_definition(seed):
    H, weighted, scores = random_case(seed)
    weighted = [(edge, weight) for edge, weight in weighted if edge and weight]
    order, total = sorted(scores, key=lambda v: -scores[v]), sum(w for _, w in weighted)
    table = cp.core_coverage(H, scores)
    assert table["node"].tolist() == order and table.index.tolist() == [*range(1, len(order) + 1)]
    for row in table.itertuples():
        top, rest = set(order[: row.Index]), nx.empty_graph(order[row.Index :])
        for edge, _ in weighted:
            nx.add_path(rest, edge - top)
        largest = max(map(len, nx.connected_components(rest)), default=0)
        assert row.touched == pytest.approx(sum(w for e, w in weighted if e & top) / total)
        assert row.contained == pytest.approx(sum(w for e, w in weighted if e <= top) / total)
        assert row.largest_component == pytest.approx(largest / len(order))


@pytest.mark.parametrize("seed", range(5))
def test_removal_is_that_of_hypernetx(seed):
    H = hnx.Hypergraph(rows_of(random_case(seed)[1])[["edge", "node"]])
    table = cp.core_coverage(H)
    assert table["node"].tolist() == cp.hypernsm(H).to_dataframe().index.tolist()
    for k in table.index[:-1]:
        rest = H.remove_nodes(table["node"].head(k).tolist(), inplace=False)
        largest = max(map(len, rest.connected_components()))
        assert table["largest_component"][k] == pytest.approx(largest / len(H.nodes))


def test_merged_lines_agree_with_their_list(tmp_path):
    edges = [[1, 2, 3], [3, 4], [5, 6]] + [[1, 4]] * 7
    (tmp_path / "e.txt").write_text("".join(" ".join(map(str, e)) + "\n" for e in edges))
    merged = cp.read_incidence(tmp_path / "e.txt", format="edges")
    assert len(merged.edges) == 4
    pd.testing.assert_frame_equal(cp.core_coverage(merged), cp.core_coverage(edges))
    assert cp.detect_core(merged, touch=0.8).core == cp.detect_core(edges, touch=0.8).core


@pytest.mark.parametrize("H", [[], [[]], [[1]], cp.Incidence(sparse.csc_array((3, 0)))])
def test_nothing_to_cover(H):
    assert len(cp.core_coverage(H)) == len(cp.to_incidence(H).nodes)
    assert not cp.detect_core(H, touch=0.5).core
    cp.plot_coverage(H).figure.canvas.draw()


@pytest.mark.parametrize("seed", range(3))
def test_dask_agrees_with_memory(seed):
    dd = pytest.importorskip("dask.dataframe")
    rows = rows_of(random_case(seed)[1]).sample(frac=1, random_state=0)
    expected = cp.core_coverage(rows).drop(columns="largest_component")
    pd.testing.assert_frame_equal(cp.core_coverage(dd.from_pandas(rows, npartitions=3)), expected)


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize("touch", ["0.1", "0.5", "0.9", "1"])
def test_touch_takes_the_fewest_top_nodes(seed, touch):
    H, weighted, _ = random_case(seed)
    joining = [(edge, weight) for edge, weight in weighted if len(edge) > 1]
    found = cp.detect_core(H, touch=float(touch))
    order, needed = found.to_dataframe().index, Fraction(touch) * sum(w for _, w in joining)
    fewest = next(
        k for k in range(99) if sum(w for e, w in joining if e & set(order[:k])) >= needed
    )
    assert found.core == set(order[:fewest])
    assert (found.rule, found.beats_chance, found.distinct) == ("touch", None, None)


def test_a_share_of_one_needs_even_the_lightest_edge():
    assert len(cp.detect_core([[1, 2], [3, 4]], weight={0: 1, 1: 1e-30}, touch=1).core) == 3


@pytest.mark.parametrize(
    "options",
    [{"touch": 90}, {"touch": 0}, {"touch": np.nan}, {"touch": 0.5, "size": 1}, {"nodes": []},
     {"nodes": "ab"}, {"nodes": [99]}, {"nodes": [1], "rule": "cover"}],
)  # fmt: skip
def test_bad_requests(options):
    with pytest.raises(cp.InputError, match=next(iter(options))):
        cp.detect_core([[1, 2], [1, 3]], **options)


def test_the_users_own_set_is_a_result_like_any_other():
    G = nx.karate_club_graph()
    G.add_node(40)
    with pytest.warns(cp.InputWarning, match="1 of 5"):
        own = cp.detect_core(G, nodes=[0, 11, 16, 40, "nobody"])
    own, default = pickle.loads(pickle.dumps(own)), cp.detect_core(G)
    assert (own.core, own.rule, own.beats_chance) == ({0, 11, 16, 40}, "given", None)
    assert own.touched == len(G.edges(own.core)) / 78 and "chance" not in own.summary
    assert own.candidates()["nodes"].tolist() == [own.core, default.core]
    assert (own.edge_table(G)["core_members"] > 0).mean() == own.touched
    assert "given" in cp.explain_node(G, 11, result=own).summary
    assert len(cp.draw_core_map(G, own).texts) == 4
    G.remove_node(40)
    assert cp.detect_core(G, nodes={16}).annotate(G).nodes[16].core
    with pytest.raises(cp.InputError, match="groups"):
        own.answer(G, cp.significance_test(G, n_samples=19, seed=0))


@pytest.mark.parametrize(
    "more", [[], pytest.param(["--workers", "1"], marks=pytest.mark.slow)], ids=["memory", "dask"]
)
def test_the_command_names_the_same_core(tmp_path, more):
    rows = rows_of([*random_case(3, least_weight=1)[1], ({4}, 50)])
    rows.to_csv(source := tmp_path / "rows.csv", index=False)
    for words in (["score", *more], ["detect"]):
        assert main([*words, str(source), "--touch", "0.8", "-o", str(tmp_path / "o.csv")]) == 0
        table = pd.read_csv(tmp_path / "o.csv")
        assert set(table["node"][table["core"]]) == cp.detect_core(rows, touch=0.8).core
        assert words[0] == "detect" or table.columns[-1] == "core"


def test_the_picture_shows_both_rankings_and_says_which_leads():
    G = nx.barabasi_albert_graph(60, 2, seed=0)
    degree = dict(G.degree)
    for scores, words in (
        (degree, "as well"),
        ({v: -d for v, d in degree.items()}, "degree ahead"),
    ):
        ax = cp.plot_coverage(G, scores, ax=plt.subplots(figsize=(3.3, 3), layout="constrained")[1])
        assert words in ax.get_legend().get_texts()[0].get_text()
        tables = cp.core_coverage(G, scores), cp.core_coverage(G, degree)
        curves = [table[column].tolist() for column in tables[0].columns[1:] for table in tables]
        assert [line.get_ydata().tolist() for line in ax.lines] == curves

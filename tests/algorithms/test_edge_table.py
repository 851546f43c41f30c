"""Which edges are at the core, against the definition written out plainly."""

import pickle

import hypernetx as hnx
import numpy as np
import pandas as pd
import pytest

import hnx_coreperiphery as cp

from ..reference import joining, random_edges


@pytest.mark.parametrize("seed", range(12))
def test_the_table_is_the_plain_definition(seed):
    edges, q = [*random_edges(seed, n=30, m=25), [40, 41], [42, 43]], (10, 3)[seed % 2]
    rng, has_weights = np.random.default_rng(seed), seed % 3 == 0
    weight = {
        (e, v): rng.uniform(0.3, 3) if has_weights else 1
        for e, own in enumerate(edges)
        for v in own
    }
    rows = pd.DataFrame(
        [(f"e{e}", v, w) for (e, v), w in weight.items()], columns=["edge", "node", "w"]
    )
    H = cp.to_incidence(rows, cell_weight="w" if has_weights else None)
    found = cp.detect_core(H, p=q + 1, q=q, size=5)
    table = found.edge_table(H)
    assert list(table) == ["size", "core_members", "leader", "score"] and len(table) == len(edges)
    assert table["score"].is_monotonic_decreasing
    for e, edge in enumerate(edges):
        values = {v: weight[e, v] * found.scores[v] for v in edge}
        best = [v for v in edge if values[v] >= max(values.values()) * (1 - 1e-6)]
        norm = sum(value**q for value in values.values()) ** (1 / q)
        leader = best[0] if len(best) == 1 and norm else None
        expected = [len(edge), len(found.core & set(edge)), leader, pytest.approx(norm)]
        assert table.loc[f"e{e}"].tolist() == expected
    pd.testing.assert_frame_equal(found.edge_table(rows), table)


def test_empty_edges_idle_nodes_and_other_hypergraphs():
    H = {"a": [(0, 1), "x"], "b": [(0, 1), "y"], "idle": ["u", "v"], "empty": []}
    found = cp.detect_core(H, weight={"a": 1, "b": 1, "idle": 0, "empty": 1})
    table = found.edge_table(H)
    assert table["leader"].tolist() == [(0, 1), (0, 1), None, None]
    assert table["score"][["idle", "empty"]].tolist() == [0, 0]
    with pytest.raises(cp.InputError, match="no value for node 'z'"):
        found.edge_table([["x", "z"]])


def test_a_result_with_incidence_weights_needs_them():
    H = hnx.Hypergraph({"a": {1: {"w": 1}, 2: {"w": 9}}, "b": {1: {"w": 1}, 3: {"w": 1}}})
    found = cp.detect_core(cp.to_incidence(H, cell_weight="w"))
    assert found.annotate(H, edges=True).edges["a"].leader == 2
    with pytest.raises(cp.InputError, match="rests on incidence weights"):
        found.edge_table([[1, 2], [1, 3]])


def test_annotate_keeps_the_users_properties_and_replaces_its_own():
    H = hnx.Hypergraph({"a": [1, 2, 3], "b": [1, 4], "c": [1, 5]})
    H.edges["a"].score, H.edges["b"].weight = "good", 2
    for node in H:
        H.nodes[node].core_score, H.nodes[node].rank = 0.5, "captain"
    with pytest.warns(cp.InputWarning) as caught:
        once = cp.detect_core(H).annotate(H, edges=True)
        twice = cp.detect_core(H, size=5).annotate(once, edges=True)
    assert {str(warning.message)[:32] for warning in caught} == {
        "the nodes have their own 'rank',",
        "the edges have their own 'score'",
    }
    assert (twice.edges["a"].score, twice.edges["b"].weight, twice.nodes[1].rank) == (
        "good",
        2,
        "captain",
    )
    assert [copy.edges["a"].core_members for copy in (H, once, twice)] == [None, 1, 3]
    assert cp.detect_core(H).annotate(cp.to_incidence(H)).edges["a"].leader is None


@pytest.mark.parametrize("xi", [np.ones_like, lambda size: size**2, lambda size: 1.0 * (size < 5)])
def test_detect_core_takes_xi(xi):
    edges = [*joining(random_edges(0, n=20, m=60)), [0, 30, 31, 32, 33]]
    found = pickle.loads(pickle.dumps(cp.detect_core(edges, xi=xi, rule="cover")))
    assert found.scores == cp.core_score(edges, xi=xi) != cp.core_score(edges)
    assert all(found.scores[node] > 0 for node in found.core)
    norms = found.edge_table(edges)["score"]
    parts = cp.explain_node(edges, 0, result=found).edges
    plain = {
        e: xi(np.float64(len(own))) * norms[e] ** -9
        for e, own in enumerate(edges)
        if 0 in own and xi(np.float64(len(own)))
    }
    total = sum(plain.values())
    assert parts["contribution"].to_dict() == pytest.approx(
        {e: v / total for e, v in plain.items()}
    )

import pickle
import re

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import structureless as data

import hnx_coreperiphery as cp

from ..reference import dataset, joining, random_edges


@pytest.mark.parametrize(("seed", "p", "q"), [(0, 11, 10), (1, 4, 2), (2, 21, 20)])
def test_contributions_match_the_plain_formula(seed, p, q):
    rng = np.random.default_rng(seed)
    edges = [{v: rng.uniform(0.5, 2) for v in edge} for edge in joining(random_edges(seed, 15, 40))]
    weights = rng.lognormal(size=len(edges))
    rows = [(e, v, g, weights[e]) for e, edge in enumerate(edges) for v, g in edge.items()]
    table = pd.DataFrame(rows, columns=["edge", "node", "g", "weight"])
    H = cp.to_incidence(table, cell_weight="g")
    found = cp.detect_core(H, p=p, q=q)
    x = found.scores
    powers = [{v: (g * x[v]) ** q for v, g in edge.items()} for edge in edges]
    terms = [
        w / len(own) * sum(own.values()) ** (1 / q) for w, own in zip(weights, powers, strict=True)
    ]
    for node in x:
        got = cp.explain_node(H, node, result=found).edges
        assert set(got.index) == {e for e, edge in enumerate(edges) if node in edge}
        for e, row in got.iterrows():
            share = powers[e][node] / sum(powers[e].values())
            assert row.share == pytest.approx(share, abs=1e-6)
            assert row.contribution == pytest.approx(
                terms[e] * share / sum(terms) / x[node] ** p, abs=1e-6
            )
            assert row.leader == max(powers[e], key=powers[e].get)


def test_the_reference_values():
    edges = cp.explain_node(cp.hyperplane(), 1).edges.sort_index()
    assert edges.share.tolist() == pytest.approx([1, 0.990946, 0.373915], abs=1e-6)
    assert edges.contribution.tolist() == pytest.approx([0.114623, 0.625285, 0.260093], abs=1e-6)


@pytest.mark.parametrize("rule", ["auto", "cover", "likelihood", "blocks", "weights", "layers"])
@pytest.mark.parametrize("draw", [data.hitting_set, data.clique, data.heavy])
def test_the_summary_is_true_under_every_rule(rule, draw):
    (edges, weights), _ = draw(np.random.default_rng(0))
    H = data.incidence((edges, weights))
    found = cp.detect_core(H, rule=rule)
    table = found.to_dataframe()
    is_top = table["core"].iloc[: len(found.core)].all()
    for node, row in table.iloc[:60:3].iterrows():
        summary = cp.explain_node(H, node, result=found).summary
        assert f"ranks {row['rank']} of" in summary
        assert ("is in the core" in summary) == row["core"]
        assert is_top or "core is the top" not in summary
        if sole := re.search(r"only core node in (\d+) of", summary):
            assert int(sole[1]) == row["sole_core_edges"]
        if found.rule == "cover" and not row["core"] and node not in found.undecided:
            assert ("outranks" in summary) == table["core"].iloc[row["rank"] :].any()


def test_names_and_near_misses():
    H = dataset("lesmis")
    assert cp.explain_node(H, "Cosette").summary == cp.explain_node(H, "CO").summary
    for wrong in ("cosete", "COSETTE"):
        with pytest.raises(cp.InputError, match=r"nearest are 'CO' \(Cosette\)"):
            cp.explain_node(H, wrong)
    with pytest.raises(cp.InputError, match="no node '13'; the nearest are 13"):
        cp.explain_node(cp.hyperplane(), "13")


def test_a_node_without_edges_and_tuples_as_labels():
    G = nx.grid_2d_graph(3, 3)
    G.add_node("far")
    explanation = cp.explain_node(G, "far")
    assert explanation.edges.empty and "score is 0" in str(explanation)
    assert cp.explain_node(G, (0, 0)).edges.leader.isin([(0, 1), (1, 0)]).all()
    assert "(1, 0)" in cp.explain_node(G, (0, 0))._repr_html_()


def test_a_result_of_other_data_is_refused():
    G = nx.karate_club_graph()
    with pytest.raises(cp.InputError, match="do not give its score"):
        cp.explain_node(G, 0, result=cp.detect_core(G, weight=None))
    with pytest.raises(cp.InputError, match="other nodes"):
        cp.explain_node(G, 0, result=cp.detect_core(cp.hyperplane()))


def test_stored_results_serve_too():
    G = nx.karate_club_graph()
    found = cp.detect_core(G)
    before_0_4 = object.__new__(cp.CorePeriphery)
    before_0_4.__setstate__({k: v for k, v in vars(found).items() if k != "_solution"})
    for stored in (pickle.loads(pickle.dumps(found)), before_0_4):
        assert cp.explain_node(G, 5, result=stored).summary == cp.explain_node(G, 5).summary


def test_a_notebook_reads_no_label_as_mathematics():
    page = cp.explain_node([["$x^2$", leaf] for leaf in range(5)], "$x^2$")._repr_html_()
    assert re.fullmatch(r'<div class="[^"]*mathjax_ignore[^"]*">.*x\^2.*</div>', page, re.S)

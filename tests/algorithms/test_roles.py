import json
import pickle

import hypernetx as hnx
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import xgi

import hnx_coreperiphery as cp
from hnx_coreperiphery.cli import main

from ..reference import f1, plain_scores

ENDS = [("a", "bc"), ("ab", "d"), ("a", "ae"), ("c", "d"), ("d", "c"), ("c", "d")]
ROWS = pd.DataFrame(
    [
        (e, v, role)
        for e, own in enumerate(ENDS)
        for role, side in zip(("tail", "head"), own, strict=True)
        for v in side
    ],
    columns=["edge", "node", "direction"],
)


def by_hand(ends):
    copies = cp.to_incidence(
        [[("tail", v) for v in tail] + [("head", v) for v in head] for tail, head in ends]
    )
    scores = dict(zip(copies.nodes, plain_scores(copies), strict=True))
    return {
        role: pytest.approx({v: x for (own, v), x in scores.items() if own == role})
        for role in ("tail", "head")
    }


def from_ends(ends):
    return cp.to_incidence(
        [{"tail": list(tail), "head": list(head)} for tail, head in ends], node_col=["tail", "head"]
    )


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:the data are directed")
def test_every_source_gives_the_scores_of_the_copies(tmp_path):
    ROWS.to_csv(tmp_path / "t.csv", index=False)
    (tmp_path / "h.json").write_text(json.dumps({"incidences": ROWS.to_dict("records")}))
    shaped = cp.to_incidence(ROWS)
    X = xgi.DiHypergraph([tuple(map(list, own)) for own in ENDS])
    for H in (
        ROWS,
        ROWS[::-1],
        shaped,
        pickle.loads(pickle.dumps(shaped)),
        cp.to_hypernetx(shaped),
        X,
        from_ends(ENDS),
        *map(cp.read_incidence, tmp_path.iterdir()),
        cp.read_hypergraph(tmp_path / "h.json"),
    ):
        assert cp.core_by_role(H).scores == by_hand(ENDS)
    renamed = ROWS.set_axis(["paper", "who", "place"], axis=1)
    assert cp.core_by_role(
        cp.to_incidence(renamed, edge_col="paper", node_col="who"), role="place"
    ).scores == by_hand(ENDS)
    for H in (shaped, cp.to_hypernetx(shaped)):
        assert cp.core_by_role(cp.to_incidence(H, min_size=3)).scores == by_hand(ENDS[:2])
    assert cp.core_score(shaped) == cp.core_score(ROWS[["edge", "node"]])
    assert cp.core_by_role(X).annotate(X).nodes["d"].head_rank == 1


@pytest.mark.filterwarnings("ignore:the graph is directed")
def test_directed_graphs_keep_both_ways_apart(tmp_path):
    links = ["ab", "ba", "ab", "ac", "cc"]
    G, frame = (
        nx.MultiDiGraph(map(tuple, links)),
        pd.DataFrame(map(list, links), columns=["source", "target"]),
    )
    nx.write_graphml(G, tmp_path / "g.graphml"), frame.to_csv(tmp_path / "g.csv", index=False)
    for H in (G, frame, *map(cp.read_incidence, tmp_path.iterdir())):
        assert cp.core_by_role(H).scores == by_hand(links[:-1])  # a loop has one node
    with pytest.raises(cp.InputError, match="core_by_role"):
        cp.detect_core(G)


def test_a_cobra_model():
    reactions = [
        {"id": "forth", "metabolites": {"a": -1, "b": 2}},
        {"id": "back", "metabolites": {"a": -1, "c": 1}, "lower_bound": -9, "upper_bound": 0},
        {"id": "both", "metabolites": {"b": -1, "d": 1}, "lower_bound": -9, "upper_bound": 9},
    ]
    assert cp.core_by_role({"reactions": reactions}).scores == by_hand(["ab", "ca", ("bd", "bd")])
    assert cp.to_incidence({"reactions": reactions}, cell_weight=True).cell_weights.max() == 2


@pytest.mark.parametrize(
    ("H", "role", "message"),
    [
        ([[1, 2]], "direction", "no roles"),
        (
            hnx.Hypergraph({"a": {1: {"job": "x"}, 2: {"job": "y"}}}),
            "direction",
            r"one of \['job'\]",
        ),
        (hnx.Hypergraph({"a": {1: {"job": "x"}, 2: {}}}), "job", "1 of 2 .* node 2 in edge 'a'"),
        (ROWS.replace({"direction": {"head": None}}), "direction", "have no role, such as"),
        (ROWS.assign(n=range(len(ROWS))), "n", "different roles"),
    ],
)
def test_missing_roles_are_a_clear_error(H, role, message):
    with pytest.raises(cp.InputError, match=message):
        cp.core_by_role(H, role=role)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_planted_cores_of_tails_and_heads(seed):
    rng, cores, ends = np.random.default_rng(seed), (range(40), range(20, 80)), []
    for _ in range(6000):
        own = [rng.integers(2000, size=rng.integers(1, 4)).tolist() for _ in cores]
        if rng.random() >= 0.5:
            side = rng.integers(2)
            own[side][0] = int(rng.choice(cores[side]))
        ends.append(own)
    found = cp.core_by_role(from_ends(ends)).cores
    assert min(f1(found["tail"], set(cores[0])), f1(found["head"], set(cores[1]))) >= 0.95


@pytest.mark.parametrize("seed", range(3))
def test_the_model_of_elliott_and_others(seed):
    block = np.arange(1000) // 250  # P_out, C_in, C_out, P_in
    likely = np.array([[0, 1, 0, 0], [0, 1, 0, 0], [0, 1, 1, 1], [0, 0, 0, 0]])[
        np.ix_(block, block)
    ]
    arcs = np.argwhere(
        (np.random.default_rng(seed).random(likely.shape) < 0.4 + 0.2 * likely)
        & ~np.eye(1000, dtype=bool)
    )
    found = cp.core_by_role(pd.DataFrame(arcs, columns=["source", "target"])).cores
    assert (
        min(f1(found["tail"], set(range(500, 750))), f1(found["head"], set(range(250, 500))))
        >= 0.95
    )


@pytest.mark.slow
@pytest.mark.parametrize(("n", "m", "heads"), [(500, 2000, 5), (1000, 500, 5), (100, 3000, 1)])
def test_uniform_members_get_no_core_in_any_role(n, m, heads):
    draws = (
        np.random.default_rng(seed).integers(n, size=(m, 1 + heads)).tolist() for seed in range(20)
    )
    results = [cp.core_by_role(from_ends((own[:1], own[1:]) for own in draw)) for draw in draws]
    assert sum(any(found.cores.values()) for found in results) <= 1


@pytest.mark.slow
def test_the_verb_the_picture_and_the_report(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    mails = [f"boss,x{v};y{v}\ny{v},desk" for v in range(30)]
    (tmp_path / "mail.csv").write_text("\n".join(["From,To", *mails]))
    flags = ["mail.csv", "--node-col", "From", "--node-col", "To", "--node-sep", ";"]
    assert main(["roles", *flags, "-o", "roles.csv", "--plot", "roles.png"]) == 0
    assert "As 'From', a core of 1 among 31 nodes is in 50% of the 60" in capsys.readouterr().out
    table = pd.read_csv("roles.csv", index_col="node")
    assert (list(table.index[table.From_core]), list(table.index[table.To_core])) == (
        ["boss"],
        ["desk"],
    )
    assert main(["report", *flags, "--no-test", "--no-compare"]) == 0
    assert "The core in each role" in (tmp_path / "report.html").read_text("utf-8")
    cp.write_report(nx.gnc_graph(30, seed=1), "graph.html", test=False, compare=False)
    assert "The core in each role" in (tmp_path / "graph.html").read_text("utf-8")


def test_roles_that_print_alike_each_keep_their_columns():
    rows = pd.DataFrame({"edge": [1, 1, 2, 2], "node": list("abac"), "role": [1, "1", 1, "1"]})
    with pytest.raises(cp.InputError, match="letter case"):
        cp.core_by_role(rows.assign(role=["to", "To", "cc", "to"]), role="role")
    table = cp.core_by_role(rows, role="role").node_table()
    assert (table["1_score"] > 0).to_dict() == {"a": True, "b": False, "c": False}
    assert (table["'1'_score"] > 0).to_dict() == {"a": False, "b": True, "c": True}

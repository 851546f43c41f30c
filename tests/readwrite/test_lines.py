"""Lines are read as edges only if they show no sign of another meaning."""

import json

import numpy as np
import pandas as pd
import pytest

import hnx_coreperiphery as cp

from ..reference import random_edges, weighted_edges

RNG = np.random.default_rng(0)


def drawn(n, m, first=0):
    return [(first + RNG.choice(n, RNG.integers(2, 7), replace=False)).tolist() for _ in range(m)]


def text(lines, mark=" "):
    return "".join(mark.join(map(str, line)) + "\n" for line in lines)


def numbered(edges, first=0):
    return [[at, *edge] for at, edge in enumerate(edges, first)]


EDGES = drawn(40, 120, first=1)
NAMED = [[f"n{node}" for node in edge] for edge in EDGES]
OTHER_MEANINGS = {
    "a counter among the nodes' numbers": numbered(drawn(900, 250)),
    "a counter above them": numbered(drawn(30, 900), 1),
    "a counter that runs down": numbered(drawn(90, 50))[::-1],
    "ids": [[f"paper{at}", *edge] for at, edge in enumerate(NAMED)],
    "counts of nodes and edges": [[45, 120], *EDGES],
    "a count of edges": [[120], *EDGES],
    "a count of nodes": [[40], *EDGES],
    "counts above names": [[40, 120], *NAMED],
    "lengths": [[len(edge), *edge] for edge in EDGES],
    "years beside names": [[*edge, 2020 + len(edge)] for edge in NAMED],
    "years beside numbers": [[2020 + at % 3, *edge] for at, edge in enumerate(EDGES)],
    "an end mark": [[*edge, -1] for edge in EDGES],
    "flags": [[f"{node}=true" for node in edge] for edge in EDGES],
    "weights": [[f"{node}:0.5" for node in edge] for edge in NAMED],
    "pairs of numbers": [edge[:2] for edge in EDGES],
    "two kinds of name": [[f"paper{at // 3}", edge[0]] for at, edge in enumerate(NAMED)],
    "a conjunction": [[edge[0], "and", *edge[1:]] for edge in NAMED],
    "a header": [["first", "second", "third"], *NAMED],
}
EDGES_ALONE = {
    "numbers": EDGES,
    "names": NAMED,
    "pairs of names": [edge[:2] for edge in NAMED],
    "terms with colons": [[f"GO:{node:07}" for node in edge] for edge in EDGES],
    "labels with brackets": [[f"f({node})" for node in edge] for edge in EDGES],
}


@pytest.mark.parametrize("write", [text, json.dumps])
@pytest.mark.parametrize("kind", OTHER_MEANINGS)
def test_other_lines_are_refused_until_the_user_says_that_they_are_edges(read, kind, write):
    lines = OTHER_MEANINGS[kind]
    with pytest.raises(cp.InputError, match="format='edges'"):
        read(write(lines))
    found = read(write(lines), format="edges", header=False)
    assert {frozenset(map(str, edge)) for edge in found} == {
        frozenset(map(str, line)) for line in lines
    }


@pytest.mark.parametrize("mark", " ,;|\t")
@pytest.mark.parametrize("kind", EDGES_ALONE)
def test_plain_edges_need_no_option(read, kind, mark):
    assert read(text(EDGES_ALONE[kind], mark)) == weighted_edges(EDGES_ALONE[kind])


def test_random_edges_are_seldom_refused(read):
    n_refused = 0
    for seed in range(100):
        edges = random_edges(seed, 200, 300)
        try:
            assert read(text(edges)) == weighted_edges(edges)
        except cp.InputError:
            n_refused += 1
    assert n_refused <= 5


@pytest.mark.parametrize(("header", "edges"), [("ab", EDGES), ("ab", NAMED), ("01", NAMED)])
def test_a_header_never_becomes_an_edge_in_silence(read, header, edges):
    headed = text([header, *edges])
    with pytest.raises(cp.InputError, match="header=True"):
        read(headed, format="edges")
    assert read(headed, format="edges", header=True) == weighted_edges(edges)


def test_columns_by_position_take_out_a_counter(read):
    found = read(text(numbered(EDGES), "\t"), node_col=[1, 2, 3, 4, 5, 6], header=False)
    assert found == weighted_edges(EDGES)


@pytest.mark.parametrize("edges", [EDGES, NAMED])
def test_lists_of_numpy_scalars_are_undone(read, edges):
    table = pd.DataFrame({"members": [list(np.array(edge)) for edge in edges]})
    assert read(table.to_csv(index=False), node_col="members", node_sep=",") == read(text(edges))

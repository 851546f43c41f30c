"""Random hypergraphs, written in every format by other code than ours, come back whole."""

import csv
import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import xgi
from scipy import sparse
from scipy.io import mmwrite

import hnx_coreperiphery as cp
from hnx_coreperiphery._support.choices import FORMATS

from ..reference import random_edges, weighted_edges

WORDS = ["007", "NA", "null", "1e3", "Zoë", "東京", "O'Neil", "a b", "-", "7", "x.y", "Lee, Al"]
N_DAMAGES = 60
SIDES = {"two_mode": True}


def table_of(edges):
    rows = [(f"e{at}", node) for at, edge in enumerate(edges) for node in edge]
    return pd.DataFrame(rows, columns=["edge", "node"]).sample(frac=1, random_state=0)


def matrix_of(edges):
    table = table_of(edges)
    return pd.crosstab(table["node"], table["edge"])


def graph_of(edges):
    table, G = table_of(edges), nx.Graph()
    G.add_nodes_from(table["node"], bipartite=0)
    G.add_nodes_from(table["edge"], bipartite=1)
    G.add_edges_from(zip(table["node"], table["edge"], strict=True))
    return G


def as_lines(rows, path, delimiter=" ", first=""):
    with open(path, "w", newline="", encoding="utf-8") as file:
        file.write(first)
        csv.writer(file, delimiter=delimiter).writerows(rows)


def as_json(make):
    return lambda edges, path: path.write_text(json.dumps(make(edges)))


def simplices(edges, path):
    as_lines([[len(edge)] for edge in edges], path)
    as_lines([[node] for edge in edges for node in edge], path.with_name("h-simplices.txt"))


def dl(edges, path):
    table = matrix_of(edges)
    head = "dl nr={}, nc={}\nrow labels embedded\ndata:\n".format(*table.shape)
    path.write_text(head + table.to_csv(sep=" ", header=False), "utf-8")


def konect(edges, path):
    rows = [(node, at) for at, edge in enumerate(edges, 1) for node in edge]
    as_lines(rows, path, first="% bip unweighted\n")


def node_link(edges):
    G = graph_of(edges)
    nodes = [{"id": vertex, **own} for vertex, own in G.nodes.items()]
    return {"nodes": nodes, "links": [{"source": u, "target": v} for u, v in G.edges]}


def hypergraphx(edges):
    records = [{"type": "edge", "interaction": edge, "metadata": {}} for edge in edges]
    return [{"hypergraph_type": "Hypergraph"}, *records]


def cobra(edges):
    listed = [dict.fromkeys(edge, 1) for edge in edges]
    return {"reactions": [{"id": f"r{at}", "metabolites": own} for at, own in enumerate(listed)]}


def by_networkx(write, **options):
    return lambda edges, path: write(graph_of(edges), path, **options)


def bare(edges):
    return sparse.coo_array(matrix_of(edges).to_numpy())


# The format, a file's name, its writer, and the options that state its meaning.
WITH_NAMES = [
    *(
        (
            "edges",
            "h.txt",
            lambda edges, path, mark=mark: as_lines(edges, path, mark),
            {"format": "edges"},
        )
        for mark in " \t,;|"
    ),
    ("table", "t.csv", lambda edges, path: table_of(edges).to_csv(path), {}),
    ("table", "t.tsv.xz", lambda edges, path: table_of(edges).to_csv(path, sep="\t"), {}),
    ("table", "t.xlsx", lambda edges, path: table_of(edges).to_excel(path), {}),
    ("parquet", "t.parquet", lambda edges, path: table_of(edges).to_parquet(path), {}),
    (
        "graph",
        "g.csv",
        lambda edges, path: nx.to_pandas_edgelist(graph_of(edges)).to_csv(path),
        SIDES,
    ),
    ("matrix", "m.csv", lambda edges, path: matrix_of(edges).to_csv(path), {"format": "matrix"}),
    ("matrix", "m.xlsx", lambda edges, path: matrix_of(edges).to_excel(path), {"format": "matrix"}),
    ("dl", "m.dat", dl, {}),
    (
        "gmt",
        "s.gmt",
        lambda edges, path: path.write_text(
            "\n".join("\t".join(map(str, [at, "", *edge])) for at, edge in enumerate(edges)),
            "utf-8",
        ),
        {},
    ),
    ("simplices", "h-nverts.txt", simplices, {}),
    ("gml", "g.gml", by_networkx(nx.write_gml), SIDES),
    ("graphml", "g.graphml", by_networkx(nx.write_graphml), SIDES),
    ("gexf", "g.gexf", by_networkx(nx.write_gexf), SIDES),
    ("pajek", "g.net", by_networkx(nx.write_pajek), SIDES),
    ("networkx", "g.txt", by_networkx(nx.write_edgelist, delimiter="\t"), SIDES),
    ("adjlist", "g.txt", by_networkx(nx.write_adjlist, delimiter="\t"), SIDES),
    ("node-link", "g.json", as_json(node_link), SIDES),
    ("json", "t.json", as_json(lambda edges: table_of(edges).to_dict("records")), {}),
    ("json", "h.json", as_json(lambda edges: {f"e{at}": own for at, own in enumerate(edges)}), {}),
    ("hif", "h.json", lambda edges, path: xgi.write_hif(xgi.Hypergraph(edges), path), {}),
    ("xgi", "h.json", as_json(lambda edges: xgi.to_hypergraph_dict(xgi.Hypergraph(edges))), {}),
    ("hypergraphx", "h.json", as_json(hypergraphx), {}),
    ("cobra", "h.json", as_json(cobra), {}),
]
WITH_NUMBERS = [
    ("konect", "out.h", konect, {}),
    ("hmetis", "h.hgr", lambda edges, path: as_lines([[len(edges), 12], *edges], path), {}),
    ("mtx", "m.mtx", lambda edges, path: mmwrite(path, bare(edges)), {"format": "matrix"}),
    (
        "npz",
        "m.npz",
        lambda edges, path: sparse.save_npz(
            path, sparse.vstack([0 * bare(edges).tocsr()[:1], bare(edges)])
        ),
        {"format": "matrix"},
    ),
]


def as_text(weights):
    return {frozenset(map(str, edge)): weight for edge, weight in weights.items()}


@pytest.mark.filterwarnings("ignore:Node attribute", "ignore:.*HyperNetX")
@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("way", WITH_NAMES + WITH_NUMBERS, ids=lambda way: f"{way[0]} {way[1]}")
def test_a_random_hypergraph_comes_back(tmp_path, way, seed):
    _, name, write, options = way
    labels = WORDS if seed % 2 and way in WITH_NAMES else range(1, 13)
    edges = [[labels[at] for at in edge] for edge in [*random_edges(seed), range(12)]]
    edges = [edges[at] for at in np.random.default_rng(seed).permutation(len(edges))]
    write(edges, tmp_path / name)
    for read in (cp.read_incidence, cp.read_hypergraph):
        found = weighted_edges(read(tmp_path / name, **options))
        assert as_text(found) == as_text(weighted_edges(edges))


def test_every_format_is_tried():
    assert {way[0] for way in WITH_NAMES + WITH_NUMBERS} == set(FORMATS)


@pytest.mark.filterwarnings("ignore::hnx_coreperiphery.InputWarning", "ignore:Node attribute")
@pytest.mark.parametrize("way", WITH_NAMES + WITH_NUMBERS, ids=lambda way: f"{way[0]} {way[1]}")
def test_a_damaged_file_is_read_or_refused_with_our_own_error(tmp_path, way):
    (_, name, write, options), rng = way, np.random.default_rng(0)
    write([[1, 2, 3], [2, 4], [4, 5, 1, 12]], path := tmp_path / name)
    whole, n_refused = path.read_bytes(), 0
    pieces = [b"", *(bytes([own]) for own in b'\n\t ,;"0-x\xff[]{}<*%#'), b"9" * 30, b"null"]
    for _ in range(N_DAMAGES):
        start, gone = rng.integers(len(whole)), rng.choice([0, 1, 3, 20, 9999])
        path.write_bytes(whole[:start] + pieces[rng.integers(len(pieces))] + whole[start + gone :])
        try:
            assert np.isfinite(cp.read_incidence(path, **options).weights).all()
        except cp.InputError:
            n_refused += 1
    assert n_refused > 0

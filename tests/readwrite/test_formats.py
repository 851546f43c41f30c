"""Each format gives the hypergraph that it holds, or is refused with the cause."""

import bz2
import io
import json
import lzma
import pickle
import zipfile

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import xgi
from scipy import sparse
from scipy.io import mmwrite

import hnx_coreperiphery as cp
from hnx_coreperiphery._support import choices
from hnx_coreperiphery.readwrite import formats

from ..reference import spelled, weighted_edges

NAMES, NUMBERS, FROM_0 = "jo kim lu, jo mo", "1 2 3, 1 4", "0 1 2, 0 3"
LINKS = "jo kim = 2.5, kim lu"
MATRICES = [
    (",x1,x2\njo,1,1\nkim,1,0\nlu,1,0\nmo,0,1", NAMES),
    ("Who came;;\nwho;x1;x2\njo;x;X\nkim;x;\nlu;x;\nmo;;x", NAMES),
    ('"x1" "x2"\n"jo" 1 1\n"kim" 1 0\n"lu" 1 0\n"mo" 0 1', NAMES),
    ("jo,True,True\nkim,True,False\nlu,True,False\nmo,False,True", NAMES),
    (",0,1\n0,1,1\n1,1,0\n2,1,0\n3,0,1", FROM_0),
    ("1.0e+00 1.0e+00\n1.0e+00 0.0e+00\n1.0e+00 0.0e+00\n0.0e+00 1.0e+00", FROM_0),
    ("1,1\n1,\n1,\n,1", FROM_0),
    ("%MatrixMarket matrix coordinate pattern general\n4 2 5\n1 1\n2 1\n3 1\n1 2\n4 2", NUMBERS),
    ("%%MatrixMarket matrix array integer general\n4 2\n1\n1\n1\n0\n1\n0\n0\n1", NUMBERS),
]
GOOD = [
    (",kim,jo,lu\njo,2.5,0,0\nkim,0,2.5,1\nlu,1,0,0", LINKS),
    ("KIM,JO,LU,\n2.5,0,0,jo\n0,2.5,1,kim\n1,0,0,lu", LINKS),
    ("Source;Target;Type;Weight\njo;kim;a;2,5\nlu;kim;b;1", LINKS),
    ("# source, target, count\njo, kim, 2\nkim, jo, 0.5\nlu, kim, 1", LINKS),
    ("jo kim {'day': date(1, 2), 'weight': np.float64(2.5)}\nkim lu {'x': {'weight': 9}}", LINKS),
    ("source,target\nsource,jo\njo,kim", "source jo, jo kim"),
    ("x1\thttp://a\tjo\tkim\tlu\t\nx2\thttp://b\tjo\tmo", NAMES),
    ("% bip unweighted\n% 5 4 2\n1 1\n2 1\n3 1\n1 2\n4 2", NUMBERS),
    ("% sym positive\n1 2 3 1700\n2 3 1 1800", "1 2 = 3, 2 3"),
    (
        "*Network n\n*Vertices 6 4\n*Edgeslist\n5 1 2 3\n6 1 4\n*Partition p\n*Vertices 1\n1",
        NUMBERS,
    ),
    ("*vertices 6 4\n*matrix\n1 1\n1 0\n1 0\n0 1", NUMBERS),
    ('*Vertices 3\n1 "jo" 0.1 0.2\n2 kim\n3 "lu"\n*Edges\n1 2 2.5\n2 3 c Red', LINKS),
    ("dl nr=4, nc=2\nlabels embedded\ndata:\nx1 x2\njo 1 1\nkim 1 0\nlu 1 0\nmo 0 1", NAMES),
    ("DL N = 3 diagonal absent\nlabels:\njo,kim,lu\ndata:\n2.5 0\n2.5 1\n0 1", LINKS),
    (
        'Creator "me"\ngraph\n[ node [id 1 label "jo"] node [id 2 label "kim"]\n'
        "edge [source 1 target 2] edge [source 2 target 1 weight 2] ]",
        "jo kim = 3",
    ),
    (bz2.compress(b"1 2 3\n1 4"), NUMBERS),
    (lzma.compress(b"1 2 3\n1 4"), NUMBERS),
]


@pytest.mark.parametrize(("content", "expected"), GOOD)
def test_a_format_is_told_from_the_contents(read, content, expected):
    assert read(content) == spelled(expected)
    if isinstance(content, str):
        saved = ("\n" + content + "\n\n").replace("\n", "\r\n").encode("utf-16")
        assert read(saved) == spelled(expected)
        with pytest.raises(cp.LimitError):
            read(content, max_bytes=10)


@pytest.mark.parametrize(("content", "expected"), MATRICES)
def test_a_matrix_is_read_once_the_user_says_which_side_holds_the_nodes(read, content, expected):
    with pytest.raises(cp.InputError, match="format='matrix'"):
        read(content)
    assert read(content, format="matrix") == spelled(expected)
    assert len(read(content, format="matrix", transpose=True)) == 3


@pytest.mark.parametrize(
    ("name", "content", "expected"),
    [
        ("a.gmt", 'x1\t\tjo\tkim\tlu\nx2\tsome "genes\tjo\tmo', NAMES),
        ("a.hgr", "2 4\n1 2 3\n% note\n1 4", NUMBERS),
        ("a.HGR", "2 4 11\n7 1 2 3\n2 1 4\n1\n1\n1\n1", "1 2 3 = 7, 1 4 = 2"),
        ("a.adjlist", "1 2 3\n2\n3", "1 2, 1 3"),
    ],
)
def test_a_format_is_told_from_the_suffix(read, name, content, expected):
    assert read(content, name) == spelled(expected)


def test_the_command_offers_every_format_and_the_docs_list_it(request):
    names = {known.name for known in (*formats._BINARY, *formats._TEXT) if known.name}
    names |= {"edges", "table", "graph", "matrix"}
    assert names == set(choices.FORMATS)
    page = (request.config.rootpath / "docs/format-reference.md").read_text(encoding="utf-8")
    assert [name for name in names if f'`"{name}"`' not in page] == []


def by_position(edges, nodes, first):
    number = {node: first + at for at, node in enumerate(nodes)}
    return {frozenset(map(number.get, edge)): weight for edge, weight in edges.items()}


def node_link(G, path):
    data = {"nodes": [{"id": v, **own} for v, own in G.nodes.items()]}
    data["links"] = [{"source": u, "target": v, **own} for u, v, own in G.edges(data=True)]
    path.write_text(json.dumps(data))


GRAPH_WRITERS = {
    "gml": nx.write_gml,
    "graphml": nx.write_graphml,
    "gexf": nx.write_gexf,
    "net": nx.write_pajek,
    "json": node_link,
    "edgelist": lambda G, path: nx.write_edgelist(G, path, delimiter="\t"),
    "csv": lambda G, path: nx.to_pandas_edgelist(G).to_csv(path),
    "xlsx": lambda G, path: nx.to_pandas_edgelist(G).to_excel(path, index=False),
    "parquet": lambda G, path: nx.to_pandas_edgelist(G).to_parquet(path),
}
# The number of the first row, or None where labels are kept; and the writer.
MATRIX_WRITERS = {
    "csv": (None, lambda frame, path: frame.to_csv(path)),
    "tsv": (None, lambda frame, path: frame.rename_axis("who").astype(int).to_csv(path, sep="\t")),
    "xlsx": (None, lambda frame, path: frame.to_excel(path)),
    "txt": (0, lambda frame, path: np.savetxt(path, frame)),
    "bare.xlsx": (0, lambda frame, path: frame.to_excel(path, header=False, index=False)),
    "npy": (0, lambda frame, path: np.save(path, frame)),
    "npz": (0, lambda frame, path: sparse.save_npz(path, sparse.csr_array(frame))),
    "mtx": (1, lambda frame, path: mmwrite(path, sparse.coo_array(frame))),
    "dense.mtx": (1, lambda frame, path: mmwrite(path, frame.to_numpy())),
}


def davis():
    G = nx.davis_southern_women_graph()
    women, events = G.graph.pop("top"), G.graph.pop("bottom")
    return G, women, events, weighted_edges([list(G[event]) for event in events])


@pytest.mark.filterwarnings("ignore:Node attribute")
@pytest.mark.parametrize("suffix", GRAPH_WRITERS)
def test_the_karate_club_and_the_southern_women_as_graphs(tmp_path, suffix):
    path, G = tmp_path / f"g.{suffix}", nx.karate_club_graph()
    GRAPH_WRITERS[suffix](G, path)
    assert weighted_edges(cp.read_incidence(path)) == weighted_edges(G)
    assert weighted_edges(cp.read_hypergraph(path)) == weighted_edges(G)
    G, _, _, expected = davis()
    GRAPH_WRITERS[suffix](G, path)
    if suffix != "net":  # whose *Vertices states that there is one mode
        with pytest.raises(cp.InputError, match="two_mode=True"):
            cp.read_incidence(path)
    assert weighted_edges(cp.read_incidence(path, two_mode=True)) == expected
    assert len(cp.read_incidence(path, two_mode=False).edges) == 89


@pytest.mark.parametrize("suffix", MATRIX_WRITERS)
def test_the_karate_club_and_the_southern_women_as_matrices(tmp_path, suffix):
    (first, write), path = MATRIX_WRITERS[suffix], tmp_path / f"m.{suffix}"
    K, (G, women, events, attended) = nx.karate_club_graph(), davis()
    for frame, expected, two_mode in [
        (nx.to_pandas_adjacency(K), weighted_edges(K), False),
        (pd.DataFrame(nx.incidence_matrix(K).toarray()), weighted_edges(list(K.edges)), None),
        (nx.to_pandas_adjacency(G).loc[women, events], attended, None),
    ]:
        write(frame, path)
        expected = expected if first is None else by_position(expected, frame.index, first)
        found = cp.read_incidence(path, format="matrix", two_mode=two_mode)
        assert weighted_edges(found) == expected
        if first is None and two_mode is False:  # its labels say that it is a graph's
            assert weighted_edges(cp.read_incidence(path)) == expected


def test_the_other_lists_of_networkx(tmp_path):
    G, path = nx.karate_club_graph(), tmp_path / "list"
    nx.write_edgelist(G, path)
    assert weighted_edges(cp.read_incidence(path)) == weighted_edges(G)
    nx.write_weighted_edgelist(G, path)
    with pytest.raises(cp.InputError, match="format='graph'"):
        cp.read_incidence(path)
    assert weighted_edges(cp.read_incidence(path, format="graph")) == weighted_edges(G)
    nx.write_adjlist(G, path)
    assert weighted_edges(cp.read_incidence(path)) == weighted_edges(list(G.edges))
    for write, graph, cause in [
        (nx.write_multiline_adjlist, G, "multiline"),
        (nx.write_edgelist, davis()[0], "labels hold spaces"),
    ]:
        write(graph, path)
        with pytest.raises(cp.InputError, match=cause):
            cp.read_incidence(path)


def test_the_json_of_xgi_and_hypergraphx(save):
    X = xgi.Hypergraph([[1, 2, 3], [1, 4]])
    X.set_edge_attributes({1: 5}, name="weight")
    X.set_node_attributes({4: "Mo"}, name="name")
    H = cp.read_hypergraph(save(json.dumps(xgi.to_hypergraph_dict(X))))
    assert weighted_edges(H) == weighted_edges(X) and H.nodes[4].name == "Mo"
    records = [{"hypergraph_type": "DirectedHypergraph"}, {"type": "node", "idx": 9}]
    records.append({"type": "edge", "interaction": [[1], [2, 3]], "metadata": {"weight": 2}})
    with pytest.warns(cp.InputWarning, match="undirected"):
        H = cp.read_incidence(save(json.dumps(records)))
    assert weighted_edges(H) == spelled("1 2 3 = 2") and 9 in H.nodes


def test_cells_that_list_nodes(read):
    text = 'From,To,Cc,N\njo,"""Lu, K"" <k@x>, mo",,2\nmo,"[\'jo\', \'al\']",jo,1'
    assert read(text, node_col=["From", "To", "Cc"], node_sep=",", weight_col="N") == {
        frozenset({"jo", '"Lu, K" <k@x>', "mo"}): 2,
        frozenset({"mo", "jo", "al"}): 1,
    }
    assert read("jo; kim; lu\njo; mo", node_sep=";") == spelled(NAMES)
    assert read("edge,node\nx,jo|kim\nx,lu\ny,jo|mo", node_sep="|") == spelled(NAMES)
    with pytest.warns(cp.InputWarning, match="no node.*line 3"):
        found = read(
            "Authors,Year\njo and mo,1\n[Anonymous],2", node_col="Authors", node_sep=" and "
        )
    assert found == {frozenset({"jo", "mo"}): 1, frozenset(): 1}
    wos = 'PT\tAU\tTI\nJ\tjo; kim; lu\t"Big" data\t\nJ\tjo; mo\t"Open\t\n'
    assert read(wos, node_col="AU", node_sep=";") == spelled(NAMES)
    assert len(read("A,B\n" + "a;" * 99_999 + "b,1", node_col="A", node_sep=";")) == 1


def test_transposing_comes_before_merging(read, save):
    assert read("a b\na b\nb c", transpose=True) == spelled("1 2, 1 2 3, 3")
    with pytest.warns(cp.InputWarning, match="weights are not used"):
        assert read("edge,node,weight\nx,a,2\ny,a,1", transpose=True) == spelled("x y")


def test_the_names_and_times_beside_bensons_data(save):
    save("2\n1\n2\n", "h-nverts.txt"), save("1\n2\n2\n2\n1\n", "h-simplices.txt")
    save("Jo Lu\nKim\n", "h-node-names.txt")
    H = cp.read_hypergraph(save("10\n20\n30\n", "h-times.txt"))
    assert weighted_edges(H) == spelled("1 2 = 2, 2")
    assert (H.nodes[1].name, H.edges[1].time, H.edges[2].time) == ("Jo Lu", (10, 30), (20,))
    with pytest.warns(cp.InputWarning, match="2 times for 3 edges"):
        cp.read_incidence(save("10\n20\n", "h-times.txt"))
    save("Al\nBo\n3 Cats\n", "node-names-pets.txt")
    assert cp.read_hypergraph(save("1,3\n1,2,3", "hyperedges-pets.txt")).nodes[3].name == "3 Cats"


@pytest.mark.parametrize("other", ["Zoe\u0308 Lu", "Zoë\u00a0Lu"])
def test_labels_that_look_the_same_are_the_same(read, other):
    assert read(f"edge,node\nx,Zoë Lu\ny,{other}") == {frozenset({"Zoë Lu"}): 2}


def test_cells_of_a_workbook(tmp_path):
    def read(rows, edit=lambda sheet: None, **options):
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        edit(book.active)
        book.save(tmp_path / "b.xlsx")
        return weighted_edges(cp.read_incidence(tmp_path / "b.xlsx", **options))

    top = ["edge", "node", "weight", "note"]
    for decimal in (None, ","):
        rows = [top, ["x", 1, 1.125, "#N/A"], ["y", 2, "2,5", "=1+1"]]
        assert read(rows, decimal=decimal) == spelled("1 = 1.125, 2 = 2.5")
    with pytest.raises(cp.InputError, match="row 2.*NO STORED VALUE"):
        read([top, ["x", 1, "=2*3"]])
    with pytest.raises(cp.InputError, match="NO STORED VALUE"):
        read([["jo", "mo"], ["jo", "=A1", "lu"]], format="edges")
    top = top[:2]
    merged = read([top, ["x", 1], [None, 2], ["y", 1]], lambda sheet: sheet.merge_cells("A2:A3"))
    assert merged == spelled("1 2, 1")
    two_sheets = [top, ["x", 1]], lambda sheet: sheet.parent.create_sheet().append(["#REF!"])
    assert read(*two_sheets, sheet="Sheet") == spelled("1")


def test_parquet_as_csv_and_beyond(tmp_path):
    path = tmp_path / "t.parquet"
    pq.write_table(pa.table({"edge": list("xxy"), "node": [1, 2, 1], "weight": [None, 2, 3]}), path)
    assert weighted_edges(cp.read_incidence(path)) == spelled("1 2 = 2, 1 = 3")
    pq.write_table(pa.table([["x"], [1]], names=["id", "id"]), path)
    assert weighted_edges(cp.read_incidence(path, edge_col=0, node_col=1)) == spelled("1")
    pq.write_table(pa.table({"who": [[1, 2, 3], [1, 4]]}), path)
    assert weighted_edges(cp.read_incidence(path, node_col="who", node_sep=",")) == spelled(NUMBERS)


def zipped(**entries):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, content in entries.items():
            archive.writestr(name.replace("_", "."), content)
    return buffer.getvalue()


def saved(write, *args, **arrays):
    write(buffer := io.BytesIO(), *args, **arrays)
    return buffer.getvalue()


MARKET = "%%MatrixMarket matrix coordinate real general\n"
ASKS = "what do these lines mean|which columns"
WILD = {"format": "csr", "shape": [1, 2], "data": [1], "indices": [10**6], "indptr": [0, 1]}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (zipped(a_csv="1,2"), "The formats are"),
        (pickle.dumps([[1, 2]]), "The formats are"),
        (saved(np.save, np.array([[None]])), "no readable NumPy"),
        (saved(np.savez, **WILD), "no readable NumPy"),
        ("TY  - JOUR\nAU  - Lu, K\n", ASKS),
        ("@article{key,\n author = {Lu}\n}", ASKS),
        ("digraph G {\n a -> b\n}", ASKS),
        ("p edge 2 1\ne 1 2\n", ASKS),
        ('{"a": 1}', "neither one list of records nor"),
        ("1.\nTY  - JOUR\nA1  - Lu, K\n", ASKS),
        ("@article{ key,\nAuthor = {Lu}\n}", ASKS),
        ('<?xml version="1.0"?>\n<sbml level="3"/>', "The formats are"),
        ("commit 12ab34cd\nAuthor: Lu <l@x>\n", ASKS),
        ("Date: Mon\nFrom: l@x\nTo: m@x\n\nHello", ASKS),
        ("('a', 'b')\n('a', 'c')\n", ASKS),
        ("dl n=3 format=edgelist1\ndata:\n1 2", "edgelist1"),
        ("dl n=2\ndata:\n0 1 1", "3 cells"),
        ("% sym signed\n1 2 -1", "signed"),
        (MARKET + "3 2 2\n1 1 1", "declares 2 entries"),
        (MARKET + "3 2 1\n1 1 1,5", "1,5"),
        (MARKET + "% c\n3 2 1\n9 1 1", "line 4|index"),
        (MARKET + "3 2 1\n1 1 -1", "row 1, column 1 is negative"),
        (MARKET + "3000000000 2 1\n1 1 1", "max_bytes"),
        ("*Vertices 3000000000\n", "max_bytes"),
        ("*Vertices 2\n*Edges\n1 3", "line 3.*1 to 2"),
        ("*Vertices 3 2\n*Edges\n1 2", "one side"),
        ('*Vertices 3\n*Edges :1 "friends"\n1 2\n*Edges :2 "enemies"\n2 3', "2 relations"),
        ("graph [ " + "a [ " * 200, "max_depth"),
        ("<graphml>" + "<a>" * 200, "max_depth"),
        ("1 2 {'a': " + "[" * 200 + "]" * 200 + "}", "max_depth"),
        ('<!DOCTYPE g [<!ENTITY a "aaaa">]><graphml>&a;</graphml>', "never expanded"),
        (
            zipped(**{"xl/workbook_xml": '<!DOCTYPE g [<!ENTITY a "b">]><g/>'}),
            "no readable workbook",
        ),
        ("<graphml><graph><hyperedge/></graph></graphml>", "hyperedges"),
        ("<gexf><graph></graph><graph></graph></gexf>", "several"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "bytes",
)
def test_what_is_not_read_is_refused_by_name(read, content, cause):
    with pytest.raises(cp.InputError, match=cause):
        read(content)


@pytest.mark.filterwarnings("ignore::hnx_coreperiphery.InputWarning")
@pytest.mark.parametrize("seed", range(3))
def test_a_damaged_file_is_read_or_refused_and_never_crashes(save, seed):
    rng, texts = (
        np.random.default_rng(seed),
        [text for text, _ in GOOD + MATRICES if isinstance(text, str)],
    )
    outcomes = set()
    for text in texts * 20:
        start, gone = rng.integers(len(text)), rng.choice([0, 1, 3, 999])
        text = text[:start] + rng.choice(["", *'\n\t ,;"0-x²']) + text[start + gone :]
        options = [
            {},
            {"transpose": True},
            {"two_mode": True},
            {"format": rng.choice(choices.FORMATS)},
        ]
        try:
            outcomes.add(
                np.isfinite(cp.read_incidence(save(text), **rng.choice(options)).weights).all()
            )
        except cp.InputError:
            outcomes.add("refused")
    assert outcomes == {True, "refused"}

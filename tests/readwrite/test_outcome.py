"""What came out of a guessed reading is checked, and honest input passes in silence."""

import json
import re

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import hnx_coreperiphery as cp

RNG = np.random.default_rng(0)


def drawn(n, m, first=0):
    return [(first + RNG.choice(n, RNG.integers(2, 7), replace=False)).tolist() for _ in range(m)]


def text(lines, mark=" "):
    return "".join(mark.join(map(str, line)) + "\n" for line in lines)


def numbered(edges, first=0):
    return [[at, *edge] for at, edge in enumerate(edges, first)]


def papers_and_authors():
    papers, authors = (RNG.choice(200_000, 2000, replace=False) for _ in range(2))
    return [[paper, author] for paper in papers for author in RNG.choice(authors, 3)]


EDGES = drawn(40, 120, first=1)
NAMED = [[f"n{node}" for node in edge] for edge in EDGES]
MISREAD = {
    "a counter among the nodes' numbers": (numbered(drawn(900, 250)), "number the lines"),
    "a counter of as many lines as nodes": (numbered(drawn(200, 200)), "number the lines"),
    "a counter above them": (numbered(drawn(30, 900), 1), "number the lines"),
    "a counter below them": (numbered(drawn(50, 80, 1000), 1), "number the lines"),
    "a counter, out of order": (numbered(drawn(90, 50))[::-1], "number the lines"),
    "counts of nodes and edges": ([[40, 120], *EDGES], "first line counts"),
    "counts with unused nodes": ([[45, 120], *EDGES], "first line counts"),
    "a count of edges": ([[120], *EDGES], "first line counts"),
    "a count of nodes": ([[40], *EDGES], "first line counts"),
    "lengths": ([[len(edge), *edge] for edge in EDGES], "count the others"),
    "counts above names": ([[40, 120], *NAMED], "first line counts"),
    "flags": ([[f"{node}=true" for node in edge] for edge in EDGES], "node with a value"),
    "weights": ([[f"{node}:0.5" for node in edge] for edge in NAMED], "node with a value"),
    "two kinds of number": (papers_and_authors(), "share hardly any.*edge_col=0 and node_col=1"),
}
GRAPH = nx.gnm_random_graph(60, 200, seed=1)
HONEST = {
    "a path": [[at, at + 1] for at in range(50)],
    "a ring of triples": [[at, (at + 1) % 50, (at + 2) % 50] for at in range(50)],
    "neighbourhoods": [[node, *GRAPH[node]] for node in GRAPH],
    "a growing network": [[at, *set(RNG.integers(at, size=3))] for at in range(1, 200)],
    "a graph with sparse numbers": [
        [7919 * u % 100_003, 7919 * v % 100_003] for u, v in GRAPH.edges
    ],
    "items with attributes": [
        [f"colour={a}", f"size={b}", "odour=n"][: 2 + a % 2] for a, b, *_ in EDGES
    ],
    "terms with colons": [[f"GO:{node:07}" for node in edge] for edge in EDGES],
    "labels with brackets": [[f"f({node})" for node in edge] for edge in EDGES],
    "a first edge of one node, like others": [[120], [7], *EDGES[1:]],
    "a first edge with a high number": [[3, 30], *drawn(40, 30)],
}


@pytest.mark.parametrize("kind", MISREAD)
def test_a_misreading_is_named(seen_by_user, kind):
    lines, cause = MISREAD[kind]
    (said,) = seen_by_user(text(lines), lambda H: [])
    assert re.search(cause, said)
    assert seen_by_user(text(lines), lambda H: [], format="edges", header=False) == []


@pytest.mark.parametrize("kind", MISREAD)
def test_lists_in_json_are_checked_alike(seen_by_user, kind):
    lines, cause = MISREAD[kind]
    (said,) = seen_by_user(json.dumps(lines, default=int), lambda H: [])
    assert cause.partition(".")[0] in said


@pytest.mark.parametrize("kind", HONEST)
def test_honest_lines_pass(seen_by_user, kind):
    assert seen_by_user(text(HONEST[kind]), lambda H: []) == []


def test_the_advice_for_a_counter_takes_it_out(read):
    with pytest.warns(cp.InputWarning, match=r"node_col=\[1, 2, 3, 4, 5, 6\] and header=False"):
        read(text(numbered(EDGES), "\t"))
    found = read(text(numbered(EDGES), "\t"), node_col=[1, 2, 3, 4, 5, 6], header=False)
    assert found == read(text(EDGES))


@pytest.mark.parametrize("edges", [EDGES, NAMED])
def test_lists_of_numpy_scalars_are_undone(read, edges):
    table = pd.DataFrame({"members": [list(np.array(edge)) for edge in edges]})
    assert read(table.to_csv(index=False), node_col="members", node_sep=",") == read(text(edges))


def test_pieces_of_another_printed_list_are_named():
    table = pd.DataFrame({"members": [f"c({', '.join(edge)})" for edge in NAMED]})
    with pytest.warns(cp.InputWarning, match="pieces of a list"):
        cp.to_incidence(table, node_col="members", node_sep=",")


PRESENT = RNG.random((30, 12)) < 0.3
COUNTS = pd.DataFrame(
    PRESENT * RNG.integers(1, 99, PRESENT.shape),
    pd.Index([f"f{at}" for at in range(30)], name="id"),
    [f"S{at}" for at in range(12)],
)
pytestmark = pytest.mark.filterwarnings("ignore:the memberships have values")


@pytest.mark.parametrize("level", [1, 0.03])
@pytest.mark.parametrize("groups", [COUNTS.index, range(101, 131)])
def test_bookkeeping_columns_are_left_out(save, level, groups):
    first = pd.DataFrame({"label": level, "Group": groups, "numOtus": 12}, COUNTS.index)
    table = first.join(COUNTS)
    path = save(table.to_csv(index=False))
    for given in (path, table.reset_index(drop=True), table.set_index("Group")):
        with pytest.warns(cp.InputWarning, match="'label', 'numOtus' are left out"):
            H = cp.read_incidence(path) if given is path else cp.to_incidence(given)
        assert H.edges.equals(COUNTS.columns) and set(H.nodes) == set(groups)


def test_a_full_column_is_suspect_only_among_counts_that_are_named_otherwise():
    with pytest.warns(cp.InputWarning, match="every row has a number under 'pH'"):
        cp.to_incidence(COUNTS.assign(pH=np.linspace(5, 8, 30)))
    cp.to_incidence(COUNTS.assign(S12=np.arange(1, 31)))
    cp.to_incidence(COUNTS.clip(upper=1).assign(assembly=1))


@pytest.mark.parametrize("labels", [list(range(1, 61)), [f"Person {at}" for at in range(60)]])
def test_a_misspelt_heading_is_named(labels):
    table = pd.DataFrame(nx.to_numpy_array(GRAPH), labels, [*labels[:-1], "Ann"])
    with pytest.warns(cp.InputWarning, match="59 labels stand in both.*'Ann'"):
        cp.to_incidence(table)


@pytest.mark.parametrize(
    "row",
    [["#kind", *["numeric"] * 12], ["patient", *"abcdefghijkl"], ["year", *range(2001, 2013)]],
)
def test_metadata_do_not_replace_the_header(seen_by_user, row):
    header, *body = COUNTS.clip(upper=1).to_csv().splitlines(keepends=True)
    above = text([["site", *["north"] * 6, *["south"] * 6]], ",")
    for top in (header, above + header):
        content = "".join([top, text([row], ","), *body])
        edges, said = seen_by_user(content, lambda H: [H.edges.tolist()], format="matrix")
        assert edges == COUNTS.columns.tolist() and row[0] in said


def test_a_column_of_missing_descriptions_makes_no_gene_sets(save):
    table = COUNTS.copy()
    table.insert(0, "Description", "na")
    with pytest.warns(cp.InputWarning, match="'Description' is left out"):
        H = cp.read_incidence(save("#1.2\n30\t12\n" + table.to_csv(sep="\t")), comments=True)
    assert H.edges.equals(COUNTS.columns)


def test_a_matrix_is_offered_only_if_it_can_be_read(seen_by_user):
    dense = COUNTS + RNG.integers(1, 4, COUNTS.shape)
    (said,) = seen_by_user(dense.to_csv(header=False), lambda H: [])
    assert "For a matrix of 30 nodes and 12 edges, pass format='matrix'" in said
    for broken, cause in [
        (dense.rename({"f2": "f1"}), "two rows are called 'f1'"),
        (dense - 2, "is negative"),
    ]:
        for header in (False, True):
            (said,) = seen_by_user(broken.to_csv(header=header), lambda H: [])
            assert cause in said and "format='matrix'" not in said


def test_keywords_do_not_hide_the_people(seen_by_user):
    def listed(pattern, n):
        return ["; ".join(pattern.format(at) for at in edge) for edge in drawn(n, 90)]

    export = {
        "Keywords": listed("k{}", 60),
        "Tags": listed("t{}", 60),
        "Author Keywords": listed("a{}", 70),
        "By": listed("w{}", 50),
    }
    (said,) = seen_by_user(pd.DataFrame(export).to_csv(index=False), lambda H: [])
    assert 0 < said.find("node_col='By'") < said.find("node_col='Keywords'")
    tags = dict(enumerate(listed("t{}", 60)))
    seats = [
        (f"p{who}", f"b{at}", tags[at]) for at, edge in enumerate(drawn(300, 90)) for who in edge
    ]
    (said,) = seen_by_user(text([("name", "affiliation", "tags"), *seats], ","), lambda H: [])
    assert "edge_col='affiliation' and node_col='name'" in said


@pytest.mark.parametrize("n_back", [1, 4])
def test_the_order_of_links_does_not_choose_the_side(seen_by_user, n_back):
    links = [[person, event] for person in "abcd" for event in "XY"]
    links = [link[::-1] for link in links[:n_back]] + links[n_back:]
    found = [
        seen_by_user(text([["from", "to"], *rows], ","), lambda H: [set(H.nodes)], two_mode=True)
        for rows in (links, links[::-1])
    ]
    assert found[0] == found[1] and len(found[0]) == (2 if n_back == 4 else 1)
    assert n_back == 4 or found[0] == [set("abcd")]

"""The order of a file's rows changes neither what is read nor whether it is refused."""

import json
import re

import numpy as np
import pytest

import hnx_coreperiphery as cp

from ..reference import weighted_edges

N = 2600  # rows; more than are sampled


def skewed(rng, n, size=N):
    return (n * rng.random(size) ** 3).astype(int).tolist()


def links(rng, n=150):
    return [(u, v) for u, v in zip(skewed(rng, n), rng.integers(n, size=N), strict=True) if u != v]


def groups(rng):
    """Most have one node, so that in sorted order the first rows show no delimiter and no list."""
    sizes = np.where(rng.random(N) < 0.75, 1, rng.integers(2, 6, N))
    return [rng.choice(300, size, replace=False).tolist() for size in sizes]


def counts(rng, width=9):
    present = rng.random((N, width)) < rng.beta(0.4, 1.2, (N, 1))
    return (present * rng.integers(1, 400, present.shape)).tolist()


def memberships(rng):
    return [(at // 4, node) for at, node in enumerate(skewed(rng, 500))]


def joined(cells, mark=" ", prefix=""):
    return mark.join(f"{prefix}{cell}" for cell in cells)


def distinct_links(rng):
    return sorted({(u + 1, v + 1) for u, v in links(rng)})


SAMPLES = joined(range(9), "\t", "s")
VERTICES = range(1, 151)
# For each kind of file: its format (or None if it is refused), what stands above the rows, the
# rows, and any options. What stands below them follows a bar.
KINDS = {
    "edges": ("edges", "", lambda rng: map(joined, groups(rng))),
    "edges of names": ("edges", "", lambda rng: (joined(g, ";", "n") for g in groups(rng))),
    "links with no header": ("edges", "", lambda rng: map(joined, links(rng))),
    "times and links": (
        "edges",
        "",
        lambda rng: (f"{3 * at} {u} {v}" for at, (u, v) in enumerate(links(rng))),
    ),
    "memberships with no header": (
        "edges",
        "",
        lambda rng: (f"e{e} n{v}" for e, v in memberships(rng)),
    ),
    "table": ("table", "edge,node", lambda rng: (f"e{e},n{v}" for e, v in memberships(rng))),
    "table with a few lists": (
        None,
        "edge,node",
        lambda rng: (f"{e},{joined(g, ';', 'n')}" for e, g in enumerate(groups(rng))),
    ),
    "authors, some with a final stop": (
        "table",
        "title\tauthors",
        lambda rng: (f"t{e}\t{joined(g, ', ', 'A')}." for e, g in enumerate(groups(rng))),
        {"node_col": "authors", "node_sep": ","},
    ),
    "unnamed memberships": (
        None,
        "band,fan,since",
        lambda rng: (f"b{e},f{v},{1990 + e % 30}" for e, v in memberships(rng)),
    ),
    "unnamed lists": (
        None,
        "code,crew",
        lambda rng: (f"c{e},{joined(g, '|', 'n')}" for e, g in enumerate(groups(rng))),
    ),
    "hires": (
        None,
        "trained,hired,grade",
        lambda rng: (f"{u},{v},{'AB'[v % 2]}" for u, v in links(rng)),
    ),
    "trade": (
        None,
        "a,b,tonnes",
        lambda rng: (f"c{u % 3},c{v},{u + v / 4}" for u, v in links(rng) if u % 3 != v),
    ),
    "graph": (
        "graph",
        "source,target,cost",
        lambda rng: (f"n{u},n{v},{u % 5}" for u, v in links(rng)),
    ),
    "names and a number": ("graph", "", lambda rng: (f"n{u} n{v} 2" for u, v in links(rng))),
    "mail": (
        None,
        "from,to",
        lambda rng: (f'n{e % 90},"{joined(g, ", ", "n")}"' for e, g in enumerate(groups(rng))),
    ),
    "counts": (
        "matrix",
        f"# a remark\n#OTU ID\t{SAMPLES}\tlineage",
        lambda rng: (
            joined([at, *row, f"k; f{at % 9}"], "\t") for at, row in enumerate(counts(rng))
        ),
    ),
    "counts as R writes them": (
        "matrix",
        SAMPLES,
        lambda rng: (joined([f"t{at}", *row], "\t") for at, row in enumerate(counts(rng))),
    ),
    "counts with no header": (
        None,
        "",
        lambda rng: (joined([f"t{at}", *row], ",") for at, row in enumerate(counts(rng))),
    ),
    "counts with their sum": (
        None,
        f"taxon\t{SAMPLES}",
        lambda rng: [
            joined(["Total", *[10**6] * 9], "\t"),
            *(joined([f"t{at}", *row], "\t") for at, row in enumerate(counts(rng))),
        ],
    ),
    "labelled adjacency": (
        "matrix",
        joined(["who", *(f"n{v}" for v in range(90))], ","),
        lambda rng: (joined([f"n{u}", *(u * v % 7 for v in range(90))], ",") for u in range(90)),
    ),
    "records": (
        "json",
        "",
        lambda rng: (json.dumps({"edge": e, "node": v}) for e, v in memberships(rng)),
    ),
    "unnamed records": (
        None,
        "",
        lambda rng: (json.dumps({"a": f"n{u}", "b": f"n{v}"}) for u, v in links(rng)),
    ),
    "JSON lists": ("json", "", lambda rng: (f'["e{e}", "n{v}"]' for e, v in memberships(rng))),
    "gene sets": (
        "gmt",
        "",
        lambda rng: (
            joined([f"set{e}", "na" if e % 9 else "known", *g], "\t")
            for e, g in enumerate(groups(rng))
        ),
    ),
    "NetworkX's links": ("networkx", "", lambda rng: (f"{u} {v} {{}}" for u, v in links(rng))),
    "adjacency list": (
        "adjlist",
        "#\n# GMT Thu Jan 1",
        lambda rng: (joined([300 + e, *g]) for e, g in enumerate(groups(rng))),
        {"two_mode": False},
    ),
    "KONECT": ("konect", "% sym unweighted", lambda rng: map(joined, distinct_links(rng))),
    "Pajek": ("pajek", "*Vertices 150\n*Edges", lambda rng: map(joined, distinct_links(rng))),
    "Matrix Market": (
        "mtx",
        f"%%MatrixMarket matrix coordinate pattern general\n500 650 {N}",
        lambda rng: (f"{v + 1} {e + 1}" for e, v in memberships(rng)),
    ),
    "hMETIS": (
        "hmetis",
        f"{N} 300",
        lambda rng: (joined(v + 1 for v in g) for g in groups(rng)),
        {"format": "hmetis"},
    ),
    "GML": (
        "gml",
        "graph [\n" + "".join(f'node [id {v} label "{v}"]' for v in VERTICES) + "|]",
        lambda rng: (f"edge [source {u} target {v}]" for u, v in distinct_links(rng)[::4]),
    ),
    "GraphML": (
        "graphml",
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns"><graph>|</graph></graphml>',
        lambda rng: (f'<edge source="{u}" target="{v}"/>' for u, v in distinct_links(rng)[::4]),
    ),
}


def orders(rows, rng):
    in_order = sorted(rows, key=lambda row: (len(row), row))
    return [rows, sorted(rows), in_order, in_order[::-1], rng.permutation(rows).tolist()]


def described(H):
    return [sorted(map(repr, H.nodes)), weighted_edges(H)]


def outcome(path, **options):
    """The hypergraph, or the options that the refusal names."""
    try:
        return described(cp.read_incidence(path, **options))
    except cp.InputError as error:
        return "refused" if re.search(r"pass \w+=|is a sum", str(error)) else str(error)


@pytest.mark.filterwarnings("ignore::hnx_coreperiphery.InputWarning")
@pytest.mark.parametrize("kind", KINDS)
def test_every_order_gives_the_same_result(save, kind):
    rng = np.random.default_rng(list(KINDS).index(kind))
    name, frame, make_rows, *options = KINDS[kind]
    above, _, below = frame.partition("|")
    unasked, named = [], []
    for rows in orders(list(make_rows(rng)), rng):
        path = save("\n".join([above, *rows, below]).strip() + "\n")
        unasked.append(outcome(path, **dict(*options)))
        named.append(outcome(path, **dict(*options) | {"format": name}))
    assert unasked == unasked[:1] * 5 and named == named[:1] * 5
    assert unasked[0] in ("refused", named[0])
    assert named[0] == "refused" if name is None else len(named[0][0]) > 80


def test_one_row_again_and_again(read):
    assert read("jo\tkim\tlu\n" * N, format="edges") == {frozenset({"jo", "kim", "lu"}): N}

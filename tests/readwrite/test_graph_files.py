"""What NetworkX and igraph write comes back, and each format follows its own rules."""

import json

import igraph
import networkx as nx
import numpy as np
import pytest

import hnx_coreperiphery as cp

from ..reference import spelled, weighted_edges


def node_link(G, path):
    links = [{"source": u, "target": v, **own} for u, v, own in G.edges(data=True)]
    path.write_text(json.dumps({"nodes": [{"id": v} for v in G], "links": links}))


def by_igraph(kind):
    def write(G, path):
        graph = igraph.Graph(len(G), list(G.edges))
        graph.es["weight"] = [weight for *_, weight in G.edges(data="weight")]
        graph.vs["name"] = graph.vs["id" if kind == "pajek" else "name"] = [
            f"v{v}" for v in range(len(G))
        ]
        graph.write(str(path), kind)

    return write


WRITERS = {
    **{
        own.__name__: own
        for own in (
            nx.write_gml,
            nx.write_graphml,
            nx.write_gexf,
            nx.write_pajek,
            nx.write_edgelist,
            node_link,
        )
    },
    **{f"igraph {kind}": by_igraph(kind) for kind in ("gml", "graphml", "pajek", "ncol")},
}


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("writer", WRITERS)
def test_a_random_graph_comes_back(tmp_path, writer, seed):
    rng, G = np.random.default_rng(seed), nx.gnm_random_graph(12, 25, seed)
    for own in G.edges.values():
        own["weight"] = float(rng.choice([1, 2.5, 3]) * 10.0 ** rng.choice([-20, -5, 0, 0, 22]))
    WRITERS[writer](G, tmp_path / "graph")
    H = cp.read_incidence(tmp_path / "graph", format="graph", two_mode=False)
    names = cp.hypernsm(H).node_table().get("name", {})
    found = {
        frozenset(int(str(names.get(v, v)).lstrip("v")) for v in edge): weight
        for edge, weight in weighted_edges(H).items()
    }
    assert found == pytest.approx(weighted_edges(G), rel=1e-12, abs=0)


def test_konect(read):
    assert read("% sym posweighted\n1 2\t0.5\n2\t3 1.5\n") == spelled("1 2 = 0.5, 2 3 = 1.5")
    assert read("% bip unweighted\n1 1\t1\n2 1\t1\n", edge_col=1, node_col=0) == spelled("1 2")
    assert read("% bip weighted\n1 1 0\n2 1 5\n3 1 -2\n") == spelled("1 2 3")


def test_node_link_ends_are_declared_nodes(read):
    def document(field, ends):
        links = [{"source": u, "target": v} for u, v in ends]
        return json.dumps({"nodes": [{field: v} for v in "xyz"], "links": links})

    for field, ends in [("id", [(0, 1), (0, 2)]), ("name", ["xy", "xz"]), ("id", ["xy", "xz"])]:
        assert read(document(field, ends)) == spelled("x y, x z")
    with pytest.raises(cp.InputError, match="ends in 'w'"):
        read(document("id", ["xy", "xw"]))


def test_gexf_defaults_and_a_pajek_project(read):
    gexf = (
        '<gexf xmlns="http://gexf.net/1.3"><graph><attributes class="edge"><attribute id="0" '
        'title="n" type="float"><default>4</default></attribute></attributes><nodes><node id="x"/>'
        '<node id="y"/></nodes><edges><edge id="0" source="x" target="y"/></edges></graph></gexf>'
    )
    assert read(gexf, weight_col="n") == spelled("x y = 4")
    beside = "*Vector v\n*Vertices 2\n7\n8\n"
    assert read(f"{beside}*Network n\n*Vertices 2\n*Edges\n1 2\n{beside}") == spelled("1 2")

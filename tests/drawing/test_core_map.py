from itertools import combinations, groupby

import hypernetx as hnx
import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pytest
from matplotlib.collections import PathCollection

import hnx_coreperiphery as cp

from ..reference import dataset


def words(ax):
    legend = ax.get_legend()
    texts = [ax.title, *([legend.get_title(), *legend.get_texts()] if legend else [])]
    return " ".join(text.get_text() for text in texts)


def test_each_node_is_in_its_core_nodes_sector_and_further_out_with_a_lower_score():
    stars = [[hub, f"{hub}{n}"] for hub in "abc" for n in range(9)]
    edges = [*stars, ["a", "b0"], ["x", "y"]]
    weight = dict(enumerate([1 + n for n in range(9)] * 3 + [0.5, 1]))
    found = cp.detect_core(edges, size=3, weight=weight)
    place = {
        v: complex(*xy) for v, xy in cp.core_periphery_layout(edges, found, weight=weight).items()
    }
    assert max(abs(place[v]) for v in found.core) < min(abs(place[v]) for v in found.periphery)
    round_the_circle = "".join(
        v[0] for v in sorted(place, key=lambda v: np.angle(place[v] * -1j) % (2 * np.pi))
    )
    assert [len(list(run)) for _, run in groupby(round_the_circle.replace("y", "x"))] == [
        2,
        10,
        10,
        10,
    ]
    for hub in "abc":
        leaves = sorted((f"{hub}{n}" for n in range(9)), key=found.scores.get)
        assert (np.diff([abs(place[v]) for v in leaves]) < 0).all()


def test_layers_are_rings_and_the_layout_serves_hypernetx():
    H = cp.datasets.load("lesmis")
    found = cp.core_layers(H, n_layers=3)
    place = cp.core_periphery_layout(H, found)
    radii = [[np.hypot(*place[node]) for node in layer] for layer in found.layers]
    assert max(radii[0]) < min(radii[1]) <= max(radii[1]) < min(radii[2])
    assert "layer 1" in words(cp.draw_core_map(H, found))
    hnx.draw(H.restrict_to_nodes(found.layers[1]), pos=place)


@pytest.mark.parametrize("inches", [None, 4])
@pytest.mark.parametrize("name", ["lesmis", "email-W3C", "NDC-classes", "tags-ask-ubuntu"])
def test_every_node_is_drawn_and_no_names_overlap(paper_data, name, inches):
    ax = cp.draw_core_map(dataset(name), ax=inches and plt.subplots(figsize=(inches, inches))[1])
    ax.figure.canvas.draw()
    points = [own for own in ax.collections if isinstance(own, PathCollection)]
    assert sum(len(own.get_offsets()) for own in points) == len(dataset(name).nodes)
    boxes = [text.get_window_extent() for text in ax.texts]
    assert len(boxes) >= 5 and not any(a.overlaps(b) for a, b in combinations(boxes, 2))


def test_density_beyond_what_points_can_show():
    G = nx.karate_club_graph()
    assert "density" in words(cp.draw_core_map(G, max_points=3))
    assert "density" not in words(cp.draw_core_map(G))


@pytest.mark.parametrize(
    "H", [[], [[1]], nx.cycle_graph(5), [[r"$\bad{$", 1], [r"$\bad{$", (2, 3)]]]
)
def test_degenerate_hypergraphs_get_a_map(H):
    for result in (None, cp.core_layers(H), cp.detect_core(H, size=len(cp.core_score(H)))):
        cp.draw_core_map(H, result).figure.canvas.draw()
        place = cp.core_periphery_layout(H, result)
        assert (
            len(set(place.values())) == len(cp.core_score(H))
            and np.isfinite([*place.values()]).all()
        )


def test_a_result_of_another_hypergraph():
    for result, message in [
        (cp.detect_core([[1, 3]]), "another hypergraph"),
        ({1: 1}, "detect_core"),
    ]:
        with pytest.raises(cp.InputError, match=message):
            cp.draw_core_map([[1, 2]], result)


def test_names_in_any_script_are_drawn_or_warned_of_once(recwarn):
    from hnx_coreperiphery.drawing.names import drawable

    name = "李华"
    ax = cp.draw_core_map([[name, leaf] for leaf in range(9)])
    ax.figure.canvas.draw()
    assert (ax.texts[0].get_text(), len(recwarn)) in [(name, 0), (r"\u674e\u534e", 1)]
    with pytest.warns(cp.InputWarning, match="no installed font"):
        assert drawable(["a\U0010fffd"])[0] == [r"a\U0010fffd"]


@pytest.mark.parametrize("size", [2, 7, 10, 11, 20])
@pytest.mark.parametrize("name", ["{}", "The node with the number {}"])
def test_a_small_core_has_every_name_and_every_tie_and_dots_apart(size, name):
    inner = [pair for pair in combinations(range(size), 2) if sum(pair) % 3]
    leaves = [(0, -leaf) for leaf in range(1, 200)] + [(v, 1000 + v) for v in range(size)]
    edges = [[name.format(v) for v in edge] for edge in inner + leaves + [(2000, 2001)]]
    weight = {at: 9 if at >= len(inner) + 199 else 1 for at in range(len(edges) - 1)}
    found = cp.detect_core(edges, size=size, weight=weight | {len(edges) - 1: 0.01})
    ax = cp.draw_core_map(edges, found)
    ax.figure.canvas.draw()
    assert len(ax.texts) >= size

    dots = [drawn for drawn in ax.collections if isinstance(drawn, PathCollection)][-1]
    centres = ax.transData.transform(dots.get_offsets()) * 72 / ax.figure.dpi
    radii = np.sqrt(dots.get_sizes()) / 2
    for one, other in combinations(range(size), 2):
        assert np.linalg.norm(centres[one] - centres[other]) > radii[one] + radii[other]

    place = cp.core_periphery_layout(edges, found)
    ties = {frozenset(map(tuple, line)) for line in ax.collections[-1].get_segments()}
    assert ties == {frozenset(map(place.get, edge)) for edge in edges if set(edge) <= found.core}

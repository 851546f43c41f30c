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
    found = cp.core_layers(H)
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
    assert len(boxes) >= 6 and not any(a.overlaps(b) for a, b in combinations(boxes, 2))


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
    from hnx_coreperiphery.drawing.fonts import drawable

    name = "李华"
    ax = cp.draw_core_map([[name, leaf] for leaf in range(9)])
    ax.figure.canvas.draw()
    assert (ax.texts[0].get_text(), len(recwarn)) in [(name, 0), (r"\u674e\u534e", 1)]
    with pytest.warns(cp.InputWarning, match="no installed font"):
        assert drawable(["a\U0010fffd"])[0] == [r"a\U0010fffd"]

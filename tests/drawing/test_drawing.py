from itertools import combinations

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pytest
from matplotlib.colors import LogNorm
from matplotlib.text import Annotation

import hnx_coreperiphery as cp

from ..reference import dataset, random_edges


def rendered(ax):
    ax.figure.canvas.draw()
    return ax


def test_the_core_is_drawn_darkest_where_pos_says():
    H, given = cp.hyperplane(), plt.subplots()[1]
    pos = {node: (node, node % 4) for node in H.nodes}
    ax = rendered(cp.draw_core_periphery(H, pos=pos, ax=given))
    assert ax is given and len(ax.figure.axes) == 2
    assert {int(text.get_text()): text.xy for text in ax.texts} == pos
    discs = ax.collections[-1]
    darkest = discs.get_facecolors()[:, :3].sum(axis=1).argmin()
    # Older HyperNetX draws polygons, and newer draws ellipses at offsets.
    centres = [path.vertices[:-1].mean(axis=0) for path in discs.get_paths()]
    centres = discs.get_offsets() if len(centres) == 1 else centres
    assert tuple(centres[darkest]) == pytest.approx(pos[13])


def test_a_large_hypergraph_is_cut_down_and_says_so():
    ax = rendered(cp.draw_core_periphery(dataset("disease-genes"), max_nodes=20, max_edges=30))
    assert ax.texts[-1].get_text().startswith("The top 20 of 12,368 nodes, and the heaviest 30 of")


@pytest.mark.parametrize(
    "H", [[], [[1]], [[1], [2]], nx.empty_graph(3), [[(0, 1), (1, 2)]], {1: [1, "1"], 2: [2, 3]}]
)
def test_degenerate_hypergraphs_are_drawn(H):
    assert len(rendered(cp.draw_core_periphery(H)).texts) == len(cp.core_score(H))
    assert (
        len(rendered(cp.plot_profile(H)).lines) == len(rendered(cp.plot_adjacency(H)).images) == 1
    )


def test_dollars_and_underscores_stay_text():
    names = [r"$\bad{$", "_hidden"]
    assert {t.get_text() for t in rendered(cp.draw_core_periphery([names])).texts} == set(names)
    scores = dict.fromkeys(names, {1: 1, 2: 0})
    for ax in (cp.plot_profile([[1, 2]], scores), cp.plot_intersection_profile(scores, {1})):
        assert [text.get_text() for text in rendered(ax).get_legend().get_texts()] == names


def test_curves_are_the_profiles():
    H = cp.hypercycle()
    scores = {"a": cp.hypernsm(H), "b": cp.graph_nsm_score(H)}
    profile = cp.core_periphery_profile(H, scores["b"])
    assert (cp.plot_profile(H, scores).lines[1].get_ydata() == profile).all()
    left_out, gamma = cp.plot_profile(H, scores["b"], from_top=True).lines[0].get_data()
    assert (gamma == profile[28 - left_out - 1]).all()
    shares = cp.plot_intersection_profile(scores, {1, 3}).lines[0].get_ydata()
    assert (shares == cp.core_intersection_profile(scores["a"], {1, 3})).all()


def test_adjacency_is_reordered_and_never_full_size():
    image = cp.plot_adjacency([[1, 2], [2, 3], [2, 3]], {1: 0, 2: 9, 3: 5}).images[0]
    assert image.get_array().filled(0).tolist() == [[0, 2, 1], [2, 0, 0], [1, 0, 0]]
    path = np.arange(100_000).repeat(2)[1:-1].reshape(-1, 2).tolist()
    image = cp.plot_adjacency(path, weight={e: e + 1 for e in range(len(path))}).images[0]
    assert image.get_array().shape == (250, 250) and isinstance(image.norm, LogNorm)


@pytest.mark.parametrize("pos", [{1: (0, 0)}, {1: 0, 2: 1}, {1: (0, 0), 2: (0, 0)}])
def test_bad_positions(pos):
    with pytest.raises(cp.InputError, match="pos"):
        cp.draw_core_periphery([[1, 2]], pos=pos)


@pytest.mark.slow
def test_a_result_is_marked_and_named_and_the_top_nodes_differ():
    H = dataset("lesmis")
    found = cp.detect_core(H)
    ax = rendered(cp.draw_core_periphery(H, found, max_nodes=20))
    bold = [text.get_text() for text in ax.texts if text.get_fontweight() == "bold"]
    assert len(bold) == len(ax.collections[0].get_offsets()) == len(found.core) and "Marius" in bold
    shades = np.sort(ax.collections[-1].get_facecolors()[:, :3].sum(axis=1))
    assert np.diff(shades[:4]).min() > 0.03


@pytest.mark.slow
@pytest.mark.parametrize("spelling", ["{}", "node {}", "a rather long name, number {}"])
def test_the_labels_of_80_nodes_stay_apart_and_missing_ones_are_counted(spelling):
    edges = [[spelling.format(node) for node in edge] for edge in random_edges(0, 80, 200)]
    ax = rendered(cp.draw_core_periphery(edges, cp.detect_core(edges, size=5)))
    labels = [text for text in ax.texts if isinstance(text, Annotation)]
    boxes = [label.get_window_extent() for label in labels]
    assert len(boxes) >= 5 and not any(a.overlaps(b) for a, b in combinations(boxes, 2))
    is_counted = f"{len(labels)} of the 80 labels" in ax.texts[-1].get_text()
    assert is_counted == (len(labels) < 80) == (spelling != "{}")
    assert "nearer the core" in ax.figure.axes[1].get_ylabel()


def test_a_method_keeps_its_colour():
    scores = dict.fromkeys(["mine", "UMHS", "HyperNSM"], {1: 1, 2: 0})
    together = {
        line.get_label(): line.get_color() for line in cp.plot_profile([[1, 2]], scores).lines
    }
    for name, own in scores.items():
        assert cp.plot_intersection_profile({name: own}, {1}).lines[0].get_color() == together[name]
    assert len(set(together.values())) == 3


@pytest.mark.parametrize("draw", [cp.draw_core_periphery, cp.draw_core_map, cp.plot_profile])
def test_shared_axes_and_the_users_legend(draw):
    for ax in plt.subplots(1, 2, sharex=True, sharey=True)[1]:
        ax.errorbar([1], [0.5], [0.1], label="mine")
        ax.legend()
        assert "mine" in [
            t.get_text() for t in rendered(draw(cp.hyperplane(), ax=ax)).get_legend().get_texts()
        ]


def test_a_log_axis():
    ax = plt.subplots()[1]
    ax.set_xscale("log")
    assert rendered(cp.plot_profile(cp.hyperplane(), ax=ax)).get_xscale() == "log"

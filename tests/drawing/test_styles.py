"""Pictures follow the user's style, and stay on the axes that they are given."""

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pytest
from matplotlib.colors import to_rgb

import hnx_coreperiphery as cp

G = nx.karate_club_graph()


@pytest.mark.parametrize("style", ["default", "dark_background", "ggplot"])
@pytest.mark.parametrize("draw", [cp.draw_core_map, cp.draw_core_periphery])
def test_names_stand_out_from_their_outline(style, draw):
    with plt.style.context(style):
        names = [text for text in draw(G).texts if text.get_path_effects()]
    assert names
    for text in names:
        outline = text.get_path_effects()[0]._gc["foreground"]
        assert abs(np.mean(to_rgb(text.get_color())) - np.mean(to_rgb(outline))) > 0.5


@pytest.mark.parametrize(
    ("mosaic", "ratios"), [([["a", "b", [["ours"], ["c"]]]], None), ([["a", "ours"]], [4, 1])]
)
def test_a_legend_stays_with_its_axes(mosaic, ratios):
    ax = plt.subplot_mosaic(mosaic, width_ratios=ratios, figsize=(12, 5))[1]["ours"]
    cp.plot_rank_intervals(cp.core_stability(G, n_samples=10, seed=0), ax=ax).figure.canvas.draw()
    left, right = ax.get_window_extent().intervalx
    assert left < ax.get_legend().get_window_extent().intervalx.mean() < right

"""Every picture at one journal column, and those of the report at the width of a phone."""

from functools import cache
from itertools import combinations

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from matplotlib.text import Text

import hnx_coreperiphery as cp
from hnx_coreperiphery.drawing.names import shortened


@cache
def teams():
    """Six teams with long names, over six years, in which the first of each edge is its host."""
    rng, rows = np.random.default_rng(0), []
    for edge in range(1200):
        team, year = edge % 6, 2000 + edge // 200
        rows.append((edge, f"Captain {rng.integers(3)} of the team number {team}", year, "host"))
        for player in rng.choice(25, 2, replace=False):
            rows.append((edge, f"Player {player} of the team number {team}", year, "guest"))
    table = pd.DataFrame(rows, columns=["edge", "node", "time", "role"])
    return cp.to_incidence(table, time_col="time")


def novel():
    return cp.datasets.load("lesmis", as_incidence=True)


PICTURES = {
    "draw_core_map": lambda ax: cp.draw_core_map(teams(), ax=ax),
    "draw_core_map, layers": lambda ax: cp.draw_core_map(novel(), cp.core_layers(novel()), ax=ax),
    "draw_core_map, groups": lambda ax: cp.draw_core_map(
        teams(), cp.core_periphery_pairs(teams(), seed=0), ax=ax
    ),
    "draw_core_periphery": lambda ax: cp.draw_core_periphery(novel(), max_nodes=25, ax=ax),
    "plot_coverage": lambda ax: cp.plot_coverage(novel(), ax=ax),
    "plot_adjacency": lambda ax: cp.plot_adjacency(teams(), ax=ax),
    "plot_profile": lambda ax: cp.plot_profile(
        novel(), cp.compare_methods(novel(), seed=0, return_scores=True)[1], ax=ax
    ),
    "plot_intersection_profile": lambda ax: cp.plot_intersection_profile(
        cp.core_score(novel()), ["JV", "MA", "CO"], ax=ax
    ),
    "plot_rank_intervals": lambda ax: cp.plot_rank_intervals(
        cp.core_stability(teams(), n_samples=5, seed=0), ax=ax
    ),
    "plot_core_history": lambda ax: cp.plot_core_history(
        cp.track_core(teams(), window=1, seed=0), ax=ax
    ),
    "plot_core_comparison": lambda ax: cp.plot_core_comparison(
        cp.compare_cores(novel(), cp.to_incidence(novel(), min_size=3), seed=0), ax=ax
    ),
    "plot_core_roles": lambda ax: cp.plot_core_roles(cp.core_by_role(teams(), role="role"), ax=ax),
}


def drawn_texts(figure, monkeypatch):
    """Each text that is really drawn, with its box. Matplotlib also holds ticks that are not."""
    figure.canvas.draw()
    drawn, draw = {}, Text.draw

    def noting(text, renderer):
        if text.get_visible() and text.get_text().strip():
            drawn[text] = Text.get_window_extent(text, renderer)
        draw(text, renderer)

    with monkeypatch.context() as patch:
        patch.setattr(Text, "draw", noting)
        figure.canvas.draw()
    return drawn


def faults_of(figure, drawn):
    page = figure.bbox.padded(1)
    cut_off = [text for text, box in drawn.items() if page.count_contains(box.corners()) < 4]
    upright = {text: box.padded(-1) for text, box in drawn.items() if text.get_rotation() % 90 == 0}
    overprinted = [(a, b) for a, b in combinations(upright, 2) if upright[a].overlaps(upright[b])]
    return cut_off + overprinted


def test_every_public_picture_is_tried():
    drawing = [name for name in cp.__all__ if name.startswith(("draw_", "plot_"))]
    assert set(drawing) <= set(PICTURES)


@pytest.mark.slow
@pytest.mark.parametrize("name", PICTURES)
def test_one_journal_column(name, monkeypatch):
    with plt.rc_context({"font.size": 7}):
        figure, ax = plt.subplots(figsize=(3.35, 3.6), layout="constrained")
        PICTURES[name](ax)
        drawn = drawn_texts(figure, monkeypatch)
    assert faults_of(figure, drawn) == [] and min(text.get_fontsize() for text in drawn) >= 7


@pytest.mark.slow
def test_the_pictures_of_a_report_can_be_read_on_a_phone(tmp_path, monkeypatch):
    from matplotlib.backends.backend_agg import FigureCanvasAgg

    sizes, save = [], Figure.savefig

    def checking(figure, *args, **options):
        FigureCanvasAgg(figure)
        drawn = drawn_texts(figure, monkeypatch)
        assert faults_of(figure, drawn) == []
        sizes.append(min(text.get_fontsize() for text in drawn) / 72 * 390 / figure.get_figwidth())
        save(figure, *args, **options)

    monkeypatch.setattr(Figure, "savefig", checking)
    groups = {node: node.partition(" of ")[2] for node in teams().nodes}
    options = {"pairs": True, "stability": True, "window": 1, "role": "role", "groups": groups}
    cp.write_report(teams(), tmp_path / "r.html", n_samples=19, compare=False, seed=0, **options)
    assert len(sizes) == 11 and min(sizes) >= 10


@pytest.mark.parametrize(
    ("name", "width", "n_lines", "text"),
    [
        ("Angiotensin Converting Enzyme", 24, 2, "Angiotensin Converting\nEnzyme"),
        ("Monsieur Charles François Bienvenu Myriel", 20, 1, "Monsieur … Myriel"),
        ("Hydroxymethylglutaryl Inhibitor", 13, 2, "Hydroxym…aryl\nInhibitor"),
        ("Madamoiselle Gillenormand", 16, 1, "Madamoisel…rmand"),
    ],
)  # fmt: skip
def test_a_name_is_never_broken_inside_a_word(name, width, n_lines, text):
    assert shortened(name, width, n_lines) == text

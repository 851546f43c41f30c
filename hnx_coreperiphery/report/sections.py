"""The steps of a report that may be left out. Each gives a section, and perhaps columns by node."""

from heapq import nlargest
from typing import NamedTuple

import pandas as pd

from .._support.printing import listing, moment, percent
from ..algorithms.layers import core_layers
from ..algorithms.pairs import core_periphery_pairs
from ..algorithms.significance import significance_test
from ..algorithms.stability import core_stability, stability_summary
from ..baselines.comparison import compare_methods
from ..drawing.change import plot_core_history, plot_rank_intervals
from ..drawing.core_map import MAX_POINTS, draw_panels, figure_size
from ..drawing.curves import plot_null_band
from ..drawing.panels import panels_of
from ..edgesets import real_edges
from ..incidence import Incidence, details_of
from .figures import Picture, picture
from .settings import Context, Settings

_WIDE, _TALL = (6.4, 3.4), (6.8, 5.6)
_MOST_ROWS = 40


class Section(NamedTuple):
    title: str
    finding: str
    explanation: str = ""
    picture: Picture | None = None
    table: pd.DataFrame | None = None  # of text
    by_node: pd.DataFrame | None = None  # more columns for the table of nodes


def test_section(incidence: Incidence, settings: Settings, context: Context) -> Section:
    title = "Is the core real?"
    if len(real_edges(incidence, 2).edges) == 0:
        return Section(title, "There is nothing to test: no edge joins two nodes.")
    test = significance_test(
        incidence, null=settings.null, n_samples=settings.n_samples, seed=settings.seed,
        n_threads=context.n_threads, progress=context.progress,
    )  # fmt: skip
    return Section(
        title,
        test.verdict,
        "Leave out the top nodes one by one, and see how many of the others' edges need none of "
        "them. With a real core the line falls sooner than the grey band, which shows the same "
        f"for shuffled data. {str(test).splitlines()[0]}",
        picture(lambda ax: plot_null_band(test, ax), _WIDE, "The profile against shuffled data"),
    )


def layers_section(incidence: Incidence, settings: Settings, context: Context) -> Section:
    found = core_layers(incidence, p=settings.p, q=settings.q, n_threads=context.n_threads)
    table = found.to_dataframe()
    shown = {
        "Nodes": table["nodes"].map("{:,}".format),
        "Edges led": table["edge_share"].map(percent),
        "Rate": table["rate"].map("{:.3g}×".format),
        "Top nodes": table["top_nodes"],
    }
    return Section(
        "Layers",
        found.summary,
        "The ranking is cut where the pull of the nodes drops. A layer leads an edge if it holds "
        "the edge's best member. Its rate says how many times more edges it leads than it would "
        "if members were drawn at random. The layers are fitted on their own, so the core need "
        "not end where one does.",
        table=pd.DataFrame(shown).rename_axis("Layer"),
        by_node=found.node_table()[["layer"]],
    )


def compare_section(incidence: Incidence, settings: Settings, context: Context) -> Section:
    title = "The methods compared"
    if len(incidence.nodes) == 0:
        return Section(title, "There are no nodes to rank.")
    table, scores = compare_methods(
        incidence, core=context.known_core, seed=settings.seed, return_scores=True
    )
    figures = table.drop(columns=["seconds", "status"]).map("{:.3g}".format).replace("nan", "-")
    figures.columns = [name.replace("_", " ").capitalize() for name in figures]
    names = details_of(incidence).names
    figures["Top nodes"] = [
        listing(nlargest(3, scores[method], key=scores[method].get), 0, names)
        if method in scores
        else status
        for method, status in table["status"].items()
    ]
    return Section(
        title,
        f"{table['profile_area'].idxmin()} gives the sharpest ranking.",
        "This report ranks by HyperNSM. The profile area is lower where low-ranked nodes seldom "
        "form an edge among themselves.",
        table=figures.rename_axis("Method"),
    )


def pairs_section(incidence: Incidence, settings: Settings, context: Context) -> Section:
    found = core_periphery_pairs(
        incidence, seed=settings.seed, rule=settings.rule, p=settings.p, q=settings.q
    )
    table = found.to_dataframe().head(_MOST_ROWS)
    shown = {
        "Nodes": table["size"].map("{:,}".format),
        "Edges inside": table["inside"].map(percent),
        "Core": table["core_nodes"].replace("", "none"),
    }
    maps, names = None, details_of(incidence).names or {}
    if len(found.pairs) > 1:  # the map of one group is the report's own
        panels = panels_of(incidence, found)
        maps = picture(
            lambda ax: draw_panels(panels, names, 5, MAX_POINTS, ax),
            figure_size(panels),
            "A map of each group",
        )
    return Section(
        "Groups and their cores",
        found.summary,
        "A split is kept only if edges that were held out of the search confirm it. An edge across "
        f"groups counts in each by its members there.{_cut_short(len(found.pairs), 'groups')}",
        maps,
        pd.DataFrame(shown).rename_axis("Group"),
        found.node_table()[["group"]],
    )


def history_section(incidence: Incidence, settings: Settings, context: Context) -> Section:
    history = context.track(
        window=settings.window, step=settings.step, rule=settings.rule, p=settings.p, q=settings.q,
        progress=context.progress,
    )  # fmt: skip
    table = history.to_dataframe().head(_MOST_ROWS)
    shown = {
        name.capitalize(): table[name].map("{:,}".format) for name in ("edges", "entered", "left")
    }
    shown["Core"] = table["core_nodes"].replace("", "none")
    return Section(
        "The core over time",
        history.summary,
        "Each window's core comes from its own edges. The turnover is the share of the nodes in a "
        f"core or the one before that are not in both.{_cut_short(len(history.cores), 'windows')}",
        picture(lambda ax: plot_core_history(history, ax=ax), _TALL, "The core in each window"),
        pd.DataFrame(shown).rename(index=moment).rename_axis("From"),
    )


def stability_section(incidence: Incidence, settings: Settings, context: Context) -> Section:
    table = core_stability(
        incidence, seed=settings.seed, rule=settings.rule, p=settings.p, q=settings.q,
        n_threads=context.n_threads, progress=context.progress,
    )  # fmt: skip
    return Section(
        "How sure are the ranks?",
        stability_summary(table),
        "Each weight is taken as a count, and is redrawn 200 times. An interval holds nine in ten "
        "of the ranks that a node then gets.",
        picture(
            lambda ax: plot_rank_intervals(table, ax=ax), _TALL, "The top ranks, with intervals"
        ),
        by_node=table.drop(columns="rank"),
    )


def _cut_short(count: int, what: str) -> str:
    return f" The table shows the first {_MOST_ROWS} of {count:,} {what}." * (count > _MOST_ROWS)


STEPS = {
    "test": test_section,
    "layers": layers_section,
    "stability": stability_section,
    "pairs": pairs_section,
    "history": history_section,
    "compare": compare_section,
}

"""The steps of a report that may be left out. Each gives a section, and perhaps columns by node."""

from heapq import nlargest
from typing import NamedTuple

import pandas as pd

from .._support.printing import listing, percent
from ..algorithms.layers import core_layers
from ..algorithms.significance import significance_test
from ..baselines.comparison import compare_methods
from ..drawing.curves import plot_null_band
from ..edgesets import real_edges
from ..incidence import Incidence, details_of
from .figures import Picture, picture
from .settings import Context, Settings

WIDE = (6.4, 3.4)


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
        picture(lambda ax: plot_null_band(test, ax), WIDE, "The profile against shuffled data"),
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


STEPS = {"test": test_section, "layers": layers_section, "compare": compare_section}

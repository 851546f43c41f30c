"""Pictures of what chance gives: for the ranks of nodes, and for groups."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from .._support.checks import check_count
from .._support.docstrings import documented
from .._support.labels import a_type
from ..algorithms.verdicts import LEVEL
from ..errors import InputError
from .names import name_rows
from .style import (
    CORE,
    MOST_ROWS,
    PERIPHERY,
    ROW_HEIGHT,
    axes,
    ink,
    legend_above,
    small,
)


@documented
def plot_rank_intervals(
    stability: pd.DataFrame,
    *,
    top: int = 20,
    labels: Mapping[Any, Any] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the top nodes' ranks with their intervals, and how often each is in the core.

    Parameters
    ----------
    stability : pandas.DataFrame
        The result of `core_stability`.
    top : int, default 20
        The number of top nodes to show.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    See Also
    --------
    core_stability : Computes the intervals.

    Examples
    --------
    >>> table = cp.core_stability(cp.datasets.load("lesmis"), n_samples=20, seed=0)
    >>> cp.plot_rank_intervals(table).get_yticklabels()[0].get_text()
    'Jean Valjean'
    """
    if not {"rank", "rank_low", "rank_high", "core_share"} <= set(
        getattr(stability, "columns", ())
    ):
        raise InputError(
            f"stability must be the table that core_stability gives, not {a_type(stability)}"
        )
    table = stability.nsmallest(min(check_count("top", top), MOST_ROWS), "rank")
    if labels is None:
        by_rank = dict(enumerate(stability.attrs.get("names", ()), 1))
        labels = {node: by_rank[rank] for node, rank in table["rank"].items() if by_rank.get(rank)}
    ax = axes(ax, (7, 1.5 + ROW_HEIGHT * len(table)))
    y = np.arange(len(table))
    colours = np.where(table["core_share"] >= 0.5, CORE, PERIPHERY).tolist()
    ax.hlines(y, table["rank_low"], table["rank_high"], colors=colours, linewidth=3, alpha=0.45)
    ax.scatter(table["rank"], y, color=colours, s=28, zorder=3)
    for height, share in enumerate(table["core_share"]):
        ax.text(
            1.01,
            height,
            f"{share:.0%}",
            transform=ax.get_yaxis_transform(),
            va="center",
            fontsize=small(),
        )
    ax.text(1.01, 0, "in the\ncore", transform=ax.transAxes, va="top", fontsize=small())
    level = stability.attrs.get("level")
    interval = f"{100 * level:g}% interval" if level else "interval"
    ax.set(ylim=(len(table) - 0.4, -0.6), xlabel=f"rank, with its {interval}")
    name_rows(ax, y.tolist(), (labels.get(node, node) for node in table.index))
    if ax.get_xscale() == "linear":
        ax.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    ax.grid(axis="y", color=ink(0.07), zorder=0)
    ax.set_axisbelow(True)
    ax.spines[["top", "right"]].set_visible(False)
    handles = [Line2D([], [], marker="o", color=colour) for colour in (CORE, PERIPHERY)]
    texts = ["in the core in most resamples", "in fewer than half"]
    legend_above(ax, handles, texts)
    return ax


def plot_group_ranks(table: pd.DataFrame, ax: Axes) -> Axes:
    """`table` is a table of groups, with the columns ``low`` and ``high``."""
    y = np.arange(len(table))
    width = table["high"] - table["low"]
    ax.barh(y, width, 0.5, table["low"], color=ink(0.2), label="19 in 20 shuffles")
    direction = np.sign(table["z_score"]) * (table["adjusted_p"] <= LEVEL)
    for sign, label, colour, marker in (
        (1, "more central than expected", CORE, "<"),
        (-1, "less central than expected", PERIPHERY, ">"),
        (0, "not shown to differ", ink(0.8), "o"),
    ):
        if (rows := (direction == sign).to_numpy()).any():
            ax.plot(table["mean_rank"][rows], y[rows], marker, color=colour, ms=8, label=label)
    ax.use_sticky_edges = False
    ax.margins(x=0.08)
    ax.set(ylim=(len(table) - 0.4, -0.6), xlabel="mean rank (left is more central)")
    name_rows(ax, y.tolist(), table.index, 0.35)
    ax.spines[["top", "right"]].set_visible(False)
    legend_above(ax, [], [])
    return ax

"""Each group's mean rank, beside its range in the shuffles."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ..algorithms.chance.verdicts import LEVEL
from .names import name_rows
from .style import (
    BEYOND_CHANCE,
    CORE,
    PERIPHERY,
    WITHIN_CHANCE,
    legend_above,
)


def plot_group_ranks(table: pd.DataFrame, ax: Axes) -> Axes:
    """`table` is a table of groups, with the columns ``low`` and ``high``."""
    y = np.arange(len(table))
    width = table["high"] - table["low"]
    ax.barh(y, width, 0.5, table["low"], color=WITHIN_CHANCE, label="19 in 20 shuffles")
    direction = np.sign(table["z_score"]) * (table["adjusted_p"] <= LEVEL)
    for sign, label, colour, marker in (
        (1, "more central than expected", CORE, "<"),
        (-1, "less central than expected", PERIPHERY, ">"),
        (0, "not shown to differ", BEYOND_CHANCE, "o"),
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

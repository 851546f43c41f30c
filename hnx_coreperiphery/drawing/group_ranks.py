"""Each group's mean rank, beside its range in the shuffles."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ..algorithms.chance.verdicts import LEVEL
from .fonts import drawable
from .names import shortened
from .style import ABOVE, BEYOND_CHANCE, CORE, PERIPHERY, WITHIN_CHANCE, show_legend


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
    texts, fonts = drawable(shortened(label, 28, 1) for label in table.index)
    ax.set_yticks(y, texts, fontfamily=fonts, parse_math=False)
    ax.use_sticky_edges = False
    ax.margins(x=0.08)
    ax.set(ylim=(len(table) - 0.4, -0.6), xlabel="mean rank of the nodes (left is more central)")
    ax.spines[["top", "right"]].set_visible(False)
    show_legend(ax, [], [], **ABOVE)
    return ax

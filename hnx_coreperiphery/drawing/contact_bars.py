"""The shares of the edges that hold none, one and more of the core, beside chance."""

import numpy as np
from matplotlib.axes import Axes

from .._support.printing import percent
from ..algorithms.chance.contacts import Contacts
from .style import CORE, legend_above, small

_WIDTH = 0.29  # of a bar


def plot_contacts(contacts: Contacts, as_busy: np.ndarray, ax: Axes) -> Axes:
    bars = {
        "this core": (contacts.observed, CORE, -_WIDTH),
        "equally busy nodes": (as_busy, "0.4", 0),
        "as many nodes picked at random": (contacts.at_random, "0.78", _WIDTH),
    }
    for name, (counts, colour, offset) in bars.items():
        shares = counts / counts.sum()
        drawn = ax.bar(np.arange(3) + offset, shares, _WIDTH, color=colour, label=name)
        ax.bar_label(drawn, [percent(round(share, 6)) for share in shares], fontsize=small())
    ax.set_xticks(range(3), ["none", "one", "two or more"])
    ax.set(xlabel="how many of them an edge holds", ylabel="share of the edges", yticks=[])
    ax.set_ylim(0, 1.12 * ax.dataLim.y1)
    ax.tick_params(axis="x", length=0)
    ax.spines[["top", "right", "left"]].set_visible(False)
    legend_above(ax, [], [])
    return ax

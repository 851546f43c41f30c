"""The shares of the edges that hold none, one and more of the core, beside chance."""

import numpy as np
from matplotlib.axes import Axes

from .._support.printing import percent
from ..algorithms.chance.contacts import Contacts
from .style import CORE, show_legend

_WIDTH = 0.38  # of a bar


def plot_contacts(contacts: Contacts, ax: Axes) -> Axes:
    bars = {
        "this core": (contacts.observed, CORE, -_WIDTH / 2),
        "as many nodes picked at random": (contacts.at_random, "0.72", _WIDTH / 2),
    }
    for name, (counts, colour, offset) in bars.items():
        shares = counts / counts.sum()
        drawn = ax.bar(np.arange(3) + offset, shares, _WIDTH, color=colour, label=name)
        ax.bar_label(drawn, [percent(round(share, 6)) for share in shares], fontsize="small")
    ax.set_xticks(range(3), ["no core node", "one", "two or more"])
    ax.set(xlabel="core nodes in an edge", ylabel="share of the edges", yticks=[], ylim=(0, None))
    ax.margins(y=0.1)
    ax.tick_params(axis="x", length=0)
    ax.spines[["top", "right", "left"]].set_visible(False)
    show_legend(ax, [], [], loc="lower center", bbox_to_anchor=(0.5, 1.04), ncols=2, frameon=False)
    return ax

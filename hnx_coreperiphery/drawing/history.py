"""How the core changes: over time, and under resampling."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, ListedColormap, LogNorm
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from .._support.checks import check_count
from .._support.labels import a_type
from .._support.printing import moment
from ..algorithms.change.findings import beyond_chance, compared
from ..algorithms.change.tracking import CoreHistory
from ..errors import InputError
from .fonts import drawable
from .names import shortened
from .style import ABOVE, CORE, PERIPHERY, PRESENT, axes, show_legend

_CHANGED, _STEADY = "#333333", "#CCCCCC"
_BY_RANK = LinearSegmentedColormap.from_list("rank", ["#6B2100", CORE, "#F2A45F"])
_MOST_ROWS, _MOST_TICKS, _NUMBERED_WINDOWS = 200, 8, 25


def plot_core_history(
    history: CoreHistory,
    *,
    top: int = 20,
    labels: Mapping[Any, Any] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw who is in the core in each window, below bars for the turnover.

    A bar is dark only where the change is beyond chance, and a tick shows what chance would give.

    Parameters
    ----------
    history : CoreHistory
        From `track_core`.
    top : int
        How many nodes to show: those that most often rank high in the core, in order of their time.
    labels : mapping, optional
        Node to text. By default the nodes' names, or else their own labels.
    ax : matplotlib.axes.Axes, optional

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> history = cp.track_core(cp.datasets.load("lesmis"), time="volume", window=1)
    >>> cp.plot_core_history(history).get_yticklabels()[0].get_text()
    'turnover'
    """
    if not isinstance(history, CoreHistory):
        raise InputError(f"history must come from track_core, not be {a_type(history)}")
    windows, ranks = list(history.cores), history.ranks
    merit: Counter[Any] = Counter()
    for window, core in history.cores.items():
        merit.update({node: 1 / rank for node, rank in ranks[window].items() if node in core})
    nodes = [node for node, _ in merit.most_common(min(check_count("top", top), _MOST_ROWS))]
    state = np.array(
        [
            [(node in ranks[window]) + (node in history.cores[window]) for window in windows]
            for node in nodes
        ],
        dtype=int,
    ).reshape(len(nodes), len(windows))
    order = np.argsort([np.flatnonzero(row == 2).mean() for row in state], kind="stable")
    nodes, state, x = [nodes[at] for at in order], state[order], np.arange(len(windows))

    ax, show_ranks = axes(ax, (7.5, 2.2 + 0.24 * len(nodes))), len(windows) <= _NUMBERED_WINDOWS
    rank = np.array([[ranks[window].get(node, 1) for window in windows] for node in nodes]).reshape(
        state.shape
    )
    layers = [
        (np.ma.masked_equal(state, 0), ListedColormap([PRESENT]), None),
        (
            np.ma.masked_where(state < 2, rank),
            _BY_RANK,
            LogNorm(1, rank[state == 2].max(initial=10)),
        ),
    ]
    for cells, colours, scale in layers if nodes else ():
        ax.pcolormesh(
            np.arange(len(x) + 1) - 0.5,
            np.arange(len(nodes) + 1) - 0.5,
            cells,
            cmap=colours,
            norm=scale,
            linewidth=0.5,
            edgecolors="white" if len(x) < 80 else "none",
        )
    for row, column in np.argwhere(state == 2) if show_ranks else ():
        text = f"{rank[row, column]:.0f}"
        ax.text(column, row, text, ha="center", va="center", color="white", fontsize=7.5)
    bar_height = max(len(nodes) / 7, 1.5)  # the bar of a full turnover
    entries = {
        "in the core, darker with a better rank": Patch(color=CORE),
        "in the periphery": Patch(color=PRESENT),
    }
    entries |= _draw_turnover(ax, history.to_dataframe(), bar_height)
    ax.hlines([-0.8, -0.8 - bar_height], -0.5, len(x) - 0.5, colors="0.75", linewidth=0.6)
    for height, text in ((-0.8, " 0"), (-0.8 - bar_height, " 100%")):
        ax.text(len(x) - 0.5, height, text, va="center", fontsize=7.5, color="0.35")
    names = history.names if labels is None else labels
    texts, fonts = drawable(
        ["turnover", *(shortened(names.get(node, node), 28, 1) for node in nodes)]
    )
    ax.set_yticks(
        [-0.8 - bar_height / 2, *range(len(nodes))],
        texts,
        fontsize="small",
        fontfamily=fonts,
        parse_math=False,
    )
    ticks = x[:: -(-len(x) // _MOST_TICKS)]
    dated = isinstance(windows[0], pd.Timestamp)
    slant: dict[str, Any] = (
        {"rotation": 30, "ha": "right"} if dated or len(moment(windows[-1])) > 6 else {}
    )
    ax.set_xticks(ticks, [moment(windows[at]) for at in ticks], fontsize="small", **slant)
    ax.set(
        xlim=(-0.5, len(x) - 0.5),
        ylim=(len(nodes) - 0.4, -1 - bar_height),
        xlabel="start of the window",
    )
    ax.tick_params(axis="y", length=0)
    ax.spines[:].set_visible(False)
    shown = (
        f"{len(nodes)} of the {len(merit):,} nodes that were ever core"
        if len(merit) > len(nodes)
        else None
    )
    show_legend(
        ax,
        list(entries.values()),
        list(entries),
        title=shown,
        title_fontsize="small",
        **ABOVE,
    )
    return ax


def _draw_turnover(ax: Axes, table: pd.DataFrame, bar_height: float) -> dict[str, Any]:
    """Returns its entries for the legend."""
    x, tested, shown = np.arange(len(table)), "p_value" in table, compared(table).to_numpy()
    colours = np.where(beyond_chance(table), _CHANGED, _STEADY).tolist() if tested else _STEADY
    ax.bar(
        x, -bar_height * table["turnover"].to_numpy() * shown, bottom=-0.8, width=0.7, color=colours
    )
    if not tested:
        return {"turnover, not tested against chance": Patch(color=_STEADY)}
    chance = -0.8 - bar_height * table["chance_turnover"].to_numpy()[shown]
    ax.hlines(chance, x[shown] - 0.45, x[shown] + 0.45, colors=PERIPHERY, linewidth=1.6)
    return {
        "a change beyond chance": Patch(color=_CHANGED),
        "no more than chance": Patch(color=_STEADY),
        "the turnover that chance gives": Line2D([], [], color=PERIPHERY),
    }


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
        From `core_stability`.
    top : int
    labels : mapping, optional
        Node to text. By default the nodes' names, or else their own labels.
    ax : matplotlib.axes.Axes, optional

    Returns
    -------
    matplotlib.axes.Axes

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
    table = stability.nsmallest(min(check_count("top", top), _MOST_ROWS), "rank")
    if labels is None:
        by_rank = dict(enumerate(stability.attrs.get("names", ()), 1))
        labels = {node: by_rank[rank] for node, rank in table["rank"].items() if by_rank.get(rank)}
    ax, y = axes(ax, (7, 1.5 + 0.24 * len(table))), np.arange(len(table))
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
            fontsize="small",
        )
    ax.text(1.01, 1.005, "in the\ncore", transform=ax.transAxes, va="bottom", fontsize="small")
    texts, fonts = drawable(shortened(labels.get(node, node), 28, 1) for node in table.index)
    ax.set_yticks(y, texts, fontsize="small", fontfamily=fonts, parse_math=False)
    level = stability.attrs.get("level")
    ax.set(
        ylim=(len(table) - 0.4, -0.6),
        xlabel=f"rank, with its {f'{100 * level:g}% ' if level else ''}interval",
    )
    if ax.get_xscale() == "linear":
        ax.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    ax.grid(axis="y", color="0.93", zorder=0)
    ax.set_axisbelow(True)
    ax.spines[["top", "right"]].set_visible(False)
    handles = [Line2D([], [], marker="o", color=colour) for colour in (CORE, PERIPHERY)]
    texts = ["in the core in most resamples", "in fewer than half"]
    show_legend(ax, handles, texts, **ABOVE)
    return ax

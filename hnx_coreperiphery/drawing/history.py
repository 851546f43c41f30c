"""Who is in the core in each window of time."""

import math
from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, ListedColormap, LogNorm
from matplotlib.patches import Patch

from .._support.checks import check_count
from .._support.labels import a_type
from .._support.printing import moment, percent
from ..algorithms.change.findings import beyond_chance, compared
from ..algorithms.change.tracking import CoreHistory
from ..errors import InputError
from .names import name_rows
from .style import (
    BEYOND_CHANCE,
    CORE,
    MOST_ROWS,
    PRESENT,
    ROW_HEIGHT,
    WITHIN_CHANCE,
    axes,
    legend_above,
    letters_across,
    small,
)

_BY_RANK = LinearSegmentedColormap.from_list("rank", ["#6B2100", CORE, "#F2A45F"])
_MOST_TICKS = 8
_OUTLINED_WINDOWS = 80  # with this many, white lines would hide the cells
_BASELINE = -0.8  # of the bars. Rows count downwards from 0, so the bars rise above the first.


def plot_core_history(
    history: CoreHistory,
    *,
    top: int = 20,
    labels: Mapping[Any, Any] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw who is in the core in each window of time.

    The bars above the grid show the turnover, which is also written on each. A bar is dark only
    where the change is beyond chance.

    Parameters
    ----------
    history : CoreHistory
        The result of `track_core`.
    top : int, default 20
        The number of nodes to show. They are those that most often rank high in the core.
    labels : mapping, optional
        The text for each node. By default that is the node's name if it has one, and else its
        label.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    See Also
    --------
    track_core : Computes the history.
    plot_core_comparison : Shows two periods in more detail.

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
    nodes = [node for node, _ in merit.most_common(min(check_count("top", top), MOST_ROWS))]
    shape = (len(nodes), len(windows))
    rank = np.array([[ranks[w].get(node, 0) for w in windows] for node in nodes]).reshape(shape)
    in_core = np.array(
        [[node in history.cores[w] for w in windows] for node in nodes], bool
    ).reshape(shape)
    by_time = np.argsort([np.flatnonzero(row).mean() for row in in_core], kind="stable")
    nodes = [nodes[at] for at in by_time]

    ax = axes(ax, (7.5, 2.2 + ROW_HEIGHT * len(nodes)))
    if nodes:
        _draw_cells(ax, rank[by_time], in_core[by_time])
    bar_height = max(len(nodes) / 7, 1.5)  # of a full turnover, in rows
    entries = {
        "in the core, darker with a better rank": Patch(color=CORE),
        "in the periphery": Patch(color=PRESENT),
    }
    entries |= _draw_turnover(ax, history.to_dataframe(), bar_height)
    names = history.names if labels is None else labels
    _label_axes(ax, [names.get(node, node) for node in nodes], windows, bar_height)
    title = None
    if len(merit) > len(nodes):
        title = f"{len(nodes)} of the {len(merit):,} nodes that were ever core"
    legend_above(ax, list(entries.values()), list(entries), title)
    return ax


def _fits_in_a_cell(ax: Axes, n_windows: int, n_letters: int) -> bool:
    """The names can take half the width."""
    return n_windows * (n_letters + 0.5) <= letters_across(ax, 0.45)


def _draw_cells(ax: Axes, rank: np.ndarray, in_core: np.ndarray) -> None:
    """Both have a row for each node and a column for each window. Rank 0 means absent."""
    n_nodes, n_windows = rank.shape
    x, y = np.arange(n_windows + 1) - 0.5, np.arange(n_nodes + 1) - 0.5
    lines: dict[str, Any] = {
        "linewidth": 0.5,
        "edgecolors": "white" if n_windows < _OUTLINED_WINDOWS else "none",
    }
    ax.pcolormesh(x, y, np.ma.masked_equal(rank, 0), cmap=ListedColormap([PRESENT]), **lines)
    scale = LogNorm(1, rank[in_core].max(initial=10))
    ax.pcolormesh(x, y, np.ma.masked_where(~in_core, rank), cmap=_BY_RANK, norm=scale, **lines)
    if _fits_in_a_cell(ax, n_windows, len(str(rank[in_core].max()))):
        for row, column in np.argwhere(in_core):
            text = f"{rank[row, column]:.0f}"
            ax.text(column, row, text, ha="center", va="center", color="white", fontsize=small())


def _draw_turnover(ax: Axes, table: pd.DataFrame, bar_height: float) -> dict[str, Any]:
    """Returns its entries for the legend."""
    x = np.arange(len(table))
    tested = "p_value" in table
    shown = compared(table).to_numpy()
    colours = (
        np.where(beyond_chance(table), BEYOND_CHANCE, WITHIN_CHANCE).tolist()
        if tested
        else WITHIN_CHANCE
    )
    turnover = np.where(shown, table["turnover"], 0)
    ax.bar(x, -bar_height * turnover, bottom=_BASELINE, width=0.7, color=colours)
    if _fits_in_a_cell(ax, len(table), len("100%")):
        for at in np.flatnonzero(turnover).tolist():
            top = _BASELINE - bar_height * turnover[at]
            ax.text(at, top, percent(turnover[at]), ha="center", va="bottom", fontsize=small())
    if not tested:
        return {"turnover, not tested against chance": Patch(color=WITHIN_CHANCE)}
    return {
        "a change beyond chance": Patch(color=BEYOND_CHANCE),
        "not shown to be beyond chance": Patch(color=WITHIN_CHANCE),
    }


def _label_axes(ax: Axes, names: list[Any], windows: list[Any], bar_height: float) -> None:
    right, full = len(windows) - 0.5, _BASELINE - bar_height
    ax.hlines([_BASELINE, full], -0.5, right, colors="0.75", linewidth=0.6)
    for height, text in ((_BASELINE, " 0"), (full, " 100%")):
        ax.text(right, height, text, va="center", fontsize=small(), color="0.35")

    ticks = range(
        0, len(windows), math.ceil(len(windows) / min(_MOST_TICKS, letters_across(ax, 0.1) + 1))
    )
    are_long = isinstance(windows[0], pd.Timestamp) or len(moment(windows[-1])) > 6
    slant: dict[str, Any] = {"rotation": 30, "ha": "right"} if are_long else {}
    ax.set_xticks(ticks, [moment(windows[at]) for at in ticks], fontsize=small(), **slant)
    ax.set(xlim=(-0.5, right), ylim=(len(names) - 0.4, full - 0.7), xlabel="start of the window")
    name_rows(ax, [_BASELINE - bar_height / 2, *range(len(names))], ["turnover", *names], 0.45)
    ax.tick_params(axis="y", length=0)
    ax.spines[:].set_visible(False)

"""Who is in the core in each window of time, or in each of two hypergraphs."""

import math
from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, ListedColormap, LogNorm
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from .._support.checks import check_count
from .._support.docstrings import documented
from .._support.labels import a_type
from .._support.printing import moment, percent, told_apart
from ..algorithms.change.difference import CoreComparison
from ..algorithms.change.steps import beyond_chance
from ..algorithms.change.tracking import CoreHistory
from ..errors import InputError
from .names import drawable, name_rows, shortened
from .style import (
    CORE,
    MOST_ROWS,
    PERIPHERY,
    ROW_HEIGHT,
    axes,
    ink,
    legend_above,
    letters_across,
    small,
    tint,
)

_BY_RANK = LinearSegmentedColormap.from_list("rank", ["#6B2100", CORE, "#F2A45F"])
_MOST_TICKS = 8
_OUTLINED_WINDOWS = 80  # with this many, white lines would hide the cells
_BASELINE = -0.8  # of the bars. Rows count downwards from 0, so the bars rise above the first.
_LOWER, _ABSENT = 1.5, 3  # rows below the last of the top ranks
_MARGIN = 2.2  # beside each column, for the names; the columns are at 0 and 1


@documented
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
    ranks = history.ranks
    merit: Counter[Any] = Counter()
    for window, core in history.cores.items():
        merit.update({node: 1 / rank for node, rank in ranks[window].items() if node in core})
    nodes = [node for node, _ in merit.most_common(min(check_count("top", top), MOST_ROWS))]
    title = f"{len(nodes)} of the {len(merit):,} nodes that were ever core"
    names = history.names if labels is None else labels
    return draw_history(history, nodes, names, title if len(merit) > len(nodes) else None, ax)


def plot_movers(history: CoreHistory, top: int, names: Mapping[Any, Any], ax: Axes) -> Axes:
    """The nodes that join or leave the core from the best ranks, and then those that stay."""
    ranks, entered, left = history.ranks, history.entered, history.left
    moves: Counter[Any] = Counter()
    best: dict[Any, int] = {}  # in the latest window in which each was core
    for window, core in history.cores.items():
        best |= {node: rank for node, rank in ranks[window].items() if node in core}
        moves.update({node: 1 / best[node] for node in entered[window] | left[window]})
    nodes = sorted(best, key=lambda node: (-moves[node], best[node]))[:top]
    title = f"The {top} largest movers, of {len(moves):,}" if len(moves) > top else None
    return draw_history(history, nodes, names, title, ax)


def draw_history(
    history: CoreHistory,
    nodes: list[Any],
    names: Mapping[Any, Any],
    title: str | None,
    ax: Axes | None,
) -> Axes:
    windows, ranks = list(history.cores), history.ranks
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
        "in the periphery": Patch(color=tint(PERIPHERY, 0.19)),
    }
    entries |= _draw_turnover(ax, history.to_dataframe(), bar_height)
    _label_grid(ax, told_apart(nodes, names), windows, bar_height)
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
        "edgecolors": ink(0) if n_windows < _OUTLINED_WINDOWS else "none",
    }
    ax.pcolormesh(
        x, y, np.ma.masked_equal(rank, 0), cmap=ListedColormap([tint(PERIPHERY, 0.19)]), **lines
    )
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
    stands = beyond_chance(table) if tested else [False] * len(table)
    colours = [ink(0.8 if is_beyond else 0.2) for is_beyond in stands]
    turnover = table["turnover"].fillna(0).to_numpy()
    ax.bar(x, -bar_height * turnover, bottom=_BASELINE, width=0.7, color=colours)
    if _fits_in_a_cell(ax, len(table), len("100%")):
        for at in np.flatnonzero(turnover).tolist():
            top = _BASELINE - bar_height * turnover[at]
            ax.text(at, top, percent(turnover[at]), ha="center", va="bottom", fontsize=small())
    if not tested:
        return {"turnover, not tested against chance": Patch(color=ink(0.2))}
    return {
        "a change beyond chance": Patch(color=ink(0.8)),
        "not shown to be beyond chance": Patch(color=ink(0.2)),
    }


def _label_grid(ax: Axes, names: list[Any], windows: list[Any], bar_height: float) -> None:
    right, full = len(windows) - 0.5, _BASELINE - bar_height
    ax.hlines([_BASELINE, full], -0.5, right, colors=ink(0.25), linewidth=0.6)
    for height, text in ((_BASELINE, " 0"), (full, " 100%")):
        ax.text(right, height, text, va="center", fontsize=small(), color=ink(0.65))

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


@documented
def plot_core_comparison(
    comparison: CoreComparison,
    *,
    top: int = 15,
    labels: Mapping[Any, Any] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the top nodes of two hypergraphs in two columns, with a line between each one's ranks.

    A line is dark only where the node moved beyond chance. Light lines cross by chance alone.

    Parameters
    ----------
    comparison : CoreComparison
        The result of `compare_cores`.
    top : int, default 15
        The number of ranks to show on each side. All lower ranks share one row.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    See Also
    --------
    plot_core_history : Shows more than two periods.
    plot_profile : With `label`, shows which of two hypergraphs has the sharper core.

    Examples
    --------
    >>> import networkx as nx
    >>> difference = cp.compare_cores(nx.star_graph(9), nx.path_graph(10), seed=0)
    >>> [tick.get_text() for tick in cp.plot_core_comparison(difference).get_xticklabels()]
    ['A', 'B']
    """
    if not isinstance(comparison, CoreComparison):
        raise InputError(f"comparison must come from compare_cores, not be {a_type(comparison)}")
    table = comparison._by_node()
    ranks = table[["rank_a", "rank_b"]].to_numpy(dtype=np.float64, na_value=np.inf)
    top = min(check_count("top", top), MOST_ROWS, int(ranks[np.isfinite(ranks)].max()))
    shown = ranks.min(axis=1) <= top
    table, ranks = table[shown], ranks[shown]
    heights = np.where(ranks <= top, ranks, top + np.where(np.isinf(ranks), _ABSENT, _LOWER))

    ax = axes(ax, (8, 1.8 + ROW_HEIGHT * (top + _ABSENT)))
    for ends, moved in zip(heights, table["moved"], strict=True):
        colour, layer = (ink(0.8), 2) if moved else (ink(0.2), 1)
        ax.plot([0, 1], ends, color=colour, linewidth=1.4, zorder=layer)
    names = comparison._names if labels is None else labels
    for side, column in enumerate(("core_a", "core_b")):
        # A row that many nodes share cannot show which of them are core.
        is_top = ranks[:, side] <= top
        colours = np.where(table[column].to_numpy()[is_top], CORE, PERIPHERY).tolist()
        ax.scatter(np.full(len(colours), side), ranks[is_top, side], color=colours, s=36, zorder=3)
        _name_nodes(ax, side, table.index[is_top], ranks[is_top], top, names)
    _label_axes(ax, top)
    light_lines = "not tested" if comparison.p_value is None else "not shown to have moved"
    entries = {
        "in the core": Line2D([], [], marker="o", linestyle="", color=CORE),
        "in the periphery": Line2D([], [], marker="o", linestyle="", color=PERIPHERY),
        "moved beyond chance": Line2D([], [], color=ink(0.8)),
        light_lines: Line2D([], [], color=ink(0.2)),
    }
    legend_above(ax, list(entries.values()), list(entries))
    return ax


def _name_nodes(
    ax: Axes, side: int, nodes: pd.Index, ranks: np.ndarray, top: int, names: Mapping[Any, Any]
) -> None:
    """A node whose other rank is too low to be seen gets that rank beside its name."""
    texts = []
    for node, other in zip(nodes, ranks[:, 1 - side], strict=True):
        elsewhere = f" ({'BA'[side]}: {other:,.0f})" if top < other < np.inf else ""
        width = letters_across(ax, 0.29) - len(elsewhere)
        texts.append(shortened(names.get(node, node), width, 1) + elsewhere)
    texts, fonts = drawable(texts)
    x, align = (1.14, "left") if side else (-0.14, "right")
    for text, rank in zip(texts, ranks[:, side], strict=True):
        style: dict[str, Any] = {"fontsize": small(), "fontfamily": fonts, "parse_math": False}
        ax.text(x, rank, text, ha=align, va="center", **style)


def _label_axes(ax: Axes, top: int) -> None:
    ranks = range(1, top + 1)
    ax.set_yticks(
        [*ranks, top + _LOWER, top + _ABSENT],
        [*map(str, ranks), "lower", "absent"],
        fontsize=small(),
    )
    ax.set_xticks([0, 1], ["A", "B"])
    ax.set(xlim=(-_MARGIN, 1 + _MARGIN), ylim=(top + _ABSENT + 0.6, 0.4), ylabel="rank")
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)

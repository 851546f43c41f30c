"""Each top node's rank in two hypergraphs."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from .._support.checks import check_count
from .._support.labels import a_type
from ..algorithms.change.difference import CoreComparison
from ..errors import InputError
from .fonts import drawable
from .names import shortened
from .style import (
    BEYOND_CHANCE,
    CORE,
    MOST_ROWS,
    PERIPHERY,
    ROW_HEIGHT,
    WITHIN_CHANCE,
    axes,
    legend_above,
    letters_across,
    small,
)

_LOWER, _ABSENT = 1.5, 3  # rows below the last of the top ranks
_MARGIN = 2.2  # beside each column, for the names; the columns are at 0 and 1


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
    plot_core_history : Shows more than two periods.
    plot_profile : With `label`, shows which of two hypergraphs has the sharper core.

    Examples
    --------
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
        colour, layer = (BEYOND_CHANCE, 2) if moved else (WITHIN_CHANCE, 1)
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
        "moved beyond chance": Line2D([], [], color=BEYOND_CHANCE),
        light_lines: Line2D([], [], color=WITHIN_CHANCE),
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

"""Who is core in which role."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.patches import Patch

from .._support.checks import check_count
from .._support.docstrings import documented
from .._support.labels import a_type
from .._support.printing import told_apart
from ..algorithms.roles import CoreRoles
from ..errors import InputError, each_warning_once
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

_LEAST_LETTERS = 13  # across a column, for the lines of its heading
_LEAST_ROWS = 12  # a small core is shown with its runners-up


@each_warning_once()
@documented
def plot_core_roles(
    result: CoreRoles,
    *,
    top: int = 24,
    labels: Mapping[Any, Any] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw who is core in which role: a row for each top node, with its rank in each role.

    Parameters
    ----------
    result : CoreRoles
        The result of `core_by_role`.
    top : int, default 24
        The number of nodes to show. They are the best of each core, grouped by the roles in which
        they are core.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    See Also
    --------
    core_by_role : Computes the cores.

    Examples
    --------
    >>> import networkx as nx
    >>> G = nx.DiGraph([("boss", v) for v in range(20)] + [(v, "desk") for v in range(20)])
    >>> [text.get_text() for text in cp.plot_core_roles(cp.core_by_role(G)).get_yticklabels()[:2]]
    ['boss', 'desk']
    """
    if not isinstance(result, CoreRoles):
        raise InputError(f"result must come from core_by_role, not be {a_type(result)}")
    roles = list(result.cores)
    n_core = len(frozenset().union(*result.cores.values()))
    table = result.node_table().head(
        min(check_count("top", top), max(n_core, _LEAST_ROWS), MOST_ROWS)
    )
    core, rank = (
        table[[f"{role}_{name}" for role in roles]].to_numpy() for name in ("core", "rank")
    )
    # Nodes in the most cores come first, and those in the same cores stay together.
    order = np.lexsort((*~core.T[::-1], -core.sum(axis=1)))
    nodes, core, rank = table.index[order], core[order], rank[order]
    has_role = np.array(
        [[node in result.scores[role] for role in roles] for node in nodes]
    ).reshape(core.shape)

    ax = axes(ax, (3.8 + 1.1 * min(len(roles), 6), 1.9 + ROW_HEIGHT * len(nodes)))
    palette = np.array([ink(0), tint(PERIPHERY, 0.19), to_rgb(CORE)])
    colours = palette[np.select([core, has_role], [2, 1], default=0)]
    ax.pcolormesh(
        np.arange(len(roles) + 1) - 0.5,
        np.arange(len(nodes) + 1) - 0.5,
        colours,
        edgecolors=ink(0),
        linewidth=1,
    )
    for row, column in np.argwhere(has_role):
        colour = "white" if core[row, column] else ink(0.75)
        ax.text(
            column,
            row,
            f"{rank[row, column]:,}",
            ha="center",
            va="center",
            color=colour,
            fontsize=small(),
        )
    names = (result._names or {}) if labels is None else labels
    style: dict[str, Any] = {"fontsize": small(), "parse_math": False}
    # Where the columns are too narrow for their headings, those stand upright.
    width = letters_across(ax, 0.5) // len(roles)
    is_upright = width < _LEAST_LETTERS
    rows = result.to_dataframe().iterrows()
    texts, fonts = drawable(_heading(role, row, 20 if is_upright else width) for role, row in rows)
    ax.set_xticks(range(len(roles)), texts, fontfamily=fonts, rotation=90 * is_upright, **style)
    ax.set_ylim(len(nodes) - 0.5, -0.5)
    name_rows(ax, range(len(nodes)), told_apart(nodes, names), 0.45)
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)
    title = "Each node's rank in each role that it has"
    if n_core > len(nodes):
        title += f"\n{len(nodes)} of the {n_core:,} nodes that are in a core"
    handles = [Patch(color=CORE), Patch(color=tint(PERIPHERY, 0.19))]
    legend_above(ax, handles, ["in the core", "in the periphery"], title)
    return ax


def _heading(role: Any, row: Any, width: int) -> str:
    lines = [shortened(f"as {role}", width, 2)]
    lines.append(f"core of {row.core_size:,}" if row.core_size else "no core")
    if row.core_size and not row.beats_chance:
        lines.append("(or chance)")
    return "\n".join(lines)

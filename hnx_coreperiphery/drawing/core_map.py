"""The map: a whole hypergraph, with its core in the middle.

Sizes, widths and shades in this module were chosen by looking at the maps of the data sets.
"""

import textwrap
from collections.abc import Mapping
from typing import Any, cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PatchCollection
from matplotlib.colors import LinearSegmentedColormap, LogNorm, to_rgb, to_rgba_array
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, Wedge

from .._support.checks import check_count
from .._support.docstrings import documented
from .._support.printing import told_apart
from ..adapters.convert import incidence_of
from ..adapters.kinds import HypergraphLike, Weight
from ..algorithms.cores.detection import detect_core
from ..errors import InputError, each_warning_once
from ..incidence import SizeFactor, names_of
from .names import FAR, NEAR, shortened, write_beside_ring, write_names
from .panels import Panel, Result, in_a_grid, panels_of
from .sectors import CORE_RADIUS, N_LEADERS
from .style import (
    CORE,
    LEAST_POINTS,
    OUTSIDE,
    PERIPHERY,
    UNDECIDED,
    axes,
    ink,
    letter_width,
    letters_across,
    show_legend,
    small,
    tint,
)

MAX_POINTS = 30_000  # more would merge into one blot, and take long to draw
_ALL_NAMED = 20  # by default, a core of up to so many nodes has every name
_FEW_NAMES = 10  # more do not all find a free place round the core
_MOST_LINES = 3_000  # more would only be a haze
_DENSITY_CELLS = 220  # across the map, so a few pixels each
_MOST_PANELS = 12  # more would be too small to read
_MOST_MARKED = 200  # nodes that get a name, or a marker on top of a density
# The kinds of node.
_IN_CORE = -1
_DEPENDENT = 0
_UNATTACHED = 1
_UNDECIDED = 2
_PERIPHERY_COLOURS = {_DEPENDENT: PERIPHERY, _UNATTACHED: OUTSIDE, _UNDECIDED: UNDECIDED}
_TIE_COLOUR = "#A04500"
_ROOMY, _LEAST_LETTERS = 80, 30  # small letters across a wide picture, and across a readable map
_LAYER_COLOURS = LinearSegmentedColormap.from_list("layers", ["#8C2D04", CORE, "#F0B323"])


@documented
def draw_core_map(
    H: HypergraphLike,
    result: Result | None = None,
    *,
    labels: Mapping[Any, Any] | None = None,
    n_labels: int | None = None,
    weight: Weight = "weight",
    max_points: int = MAX_POINTS,
    ax: Axes | None = None,
    n_threads: int | None = None,
    p: float = 11,
    q: float = 10,
    xi: SizeFactor | None = None,
) -> Axes:
    """Draw the whole hypergraph as a map, with its core in the middle.

    Each core node has a sector. Every other node lies in the sector of the core node that leads the
    most of its edges, and the lower its score, the further out it is. Nodes that share no edge with
    the core have a sector of their own. A line joins two core nodes that share an edge. The edges
    themselves are not drawn, so the map stays readable at any size.

    Parameters
    ----------
    result : CorePeriphery, CoreLayers or CorePairs, optional
        What to draw. The default is the result of `detect_core`. Layers are drawn as rings. Pairs
        are drawn as small maps side by side: the first twelve, or four in a narrow figure.
    n_labels : int, optional
        The number of top nodes to name. By default a core of up to 20 has every name, and a larger
        one has ten. A name for which there is no room is left out.
    max_points : int, default 30,000
        More nodes than this are drawn as a density, and the caption says so.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    See Also
    --------
    draw_core_periphery : Draws the edges too, for up to about 80 nodes.
    core_periphery_layout : Gives the map's positions.

    Examples
    --------
    >>> ax = cp.draw_core_map(cp.datasets.load("lesmis"), n_labels=2)
    >>> [text.get_text() for text in ax.texts]
    ['Jean Valjean', 'Marius']
    """
    if n_labels is not None:
        check_count("n_labels", n_labels, least=0)
    if not isinstance(labels, Mapping | None):
        raise InputError("labels must map nodes to texts")
    incidence = incidence_of(H, weight)
    if result is None:
        result = detect_core(incidence, p=p, q=q, xi=xi, n_threads=n_threads)
    panels = panels_of(incidence, result)
    names = names_of(incidence) if labels is None else labels
    check_count("max_points", max_points)
    return draw_panels(panels, names, n_labels, max_points, ax)


@each_warning_once()
def draw_panels(
    panels: list[Panel],
    names: Mapping[Any, Any],
    n_labels: int | None,
    max_points: int,
    ax: Axes | None,
    least_size: float = LEAST_POINTS,
) -> Axes:
    """`least_size` is that of the names on a small map, in points."""
    ax = axes(ax, figure_size(panels))
    n_groups = len(panels)
    panels = _that_fit(panels, ax)
    low, high = _frame(panels)
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), xticks=[], yticks=[])
    ax.set_aspect("equal", adjustable="box")
    ax.spines[:].set_visible(False)
    dense = sum(len(panel.nodes) for panel in panels) > max_points
    _describe(ax, panels, dense)
    if n_groups > len(panels):
        ax.set_title(f"The first {len(panels)} of {n_groups:,} groups", fontsize="medium")
    # Markers and names are sized by the room that the map really gets, so it is laid out first.
    if (engine := ax.figure.get_layout_engine()) is not None:
        engine.execute(cast(Any, ax.figure))
    ax.apply_aspect()
    unit = ax.bbox.width * 72 / ax.figure.dpi / (high - low)[0]  # a map's radius, in points
    for panel in panels:
        _draw_ground(ax, panel)
        _draw_periphery(ax, panel, unit, dense)
        radii = _draw_core(ax, panel, unit, max_points)
        _draw_ties(ax, panel)
        usual = _ALL_NAMED if 0 < len(panel.core) <= _ALL_NAMED else _FEW_NAMES
        count = usual if n_labels is None else min(n_labels, _MOST_MARKED)
        top = (panel.core if len(panel.core) else panel.order)[:count]
        x, y = panel.sectors.xy[top].T
        texts = told_apart(panel.nodes[top], names)
        size = max(min(unit / 22, 1.2 * small()), least_size)
        if len(panels) > 1:
            x0, y0 = panel.centre
            caption = _caption(panel, int(2.1 * unit / letter_width()))
            ax.text(
                x0,
                y0 + 1.06,
                caption,
                ha="center",
                va="bottom",
                fontsize=small(),
                parse_math=False,
            )
            texts = texts[: max(int(unit / 20), 2)]
        is_roomy = len(panels) == 1 and letters_across(ax) > _ROOMY
        if is_roomy and len(top) > _FEW_NAMES and 0 < len(panel.core) <= _ALL_NAMED:
            write_beside_ring(ax, texts, panel.xy[top], 0.9 * CORE_RADIUS, small())
        else:
            gaps = FAR if len(panels) == 1 else NEAR
            outward, marks = np.arctan2(y, x), _marks(panel)
            within = np.add(panel.centre, [[-1.08, -1.04], [1.08, 1.04]]) if panels[1:] else None
            write_names(ax, texts, panel.xy[top], outward, radii[top], size, 0, gaps, marks, within)
    return ax


def _that_fit(panels: list[Panel], ax: Axes) -> list[Panel]:
    """The first few. In a narrow picture they are fewer, and stand two abreast."""
    panels = panels[:_MOST_PANELS]
    n_across = len({panel.centre[0] for panel in panels})
    if n_across <= 2 or letters_across(ax) >= _LEAST_LETTERS * n_across:
        return panels
    return in_a_grid(panels[:4], across=2)


def _caption(panel: Panel, width: int) -> str:
    """There is room for two lines."""
    if max(map(len, panel.caption)) <= width:
        return "\n".join(panel.caption)
    return shortened(panel.caption[0], width)


def _marks(panel: Panel) -> np.ndarray:
    """For `write_names`. Where marks are many, a sample stands for all, and each counts less."""
    rows = []
    is_core = _kinds(panel) == _IN_CORE
    for xy, worth in ((panel.xy[is_core], 5), (panel.xy[~is_core], 1)):
        xy = xy[:: len(xy) // _MOST_LINES + 1]
        rows.append(np.column_stack([xy, np.full(len(xy), worth / max(len(xy) / _MOST_MARKED, 1))]))
    return np.vstack(rows)


def figure_size(panels: list[Panel]) -> tuple[float, float]:
    low, high = _frame(panels[:_MOST_PANELS])
    across, down = high - low
    width = 6.4 if len(panels) == 1 else min(1.9 * across, 10)
    return width, width * down / across + 1


def _frame(panels: list[Panel]) -> tuple[np.ndarray, np.ndarray]:
    """The lower left and the upper right corner. Several maps need room for their captions."""
    centres = np.array([panel.centre for panel in panels])
    headroom = 0.4 if len(panels) > 1 else 0
    return centres.min(axis=0) - 1.04, centres.max(axis=0) + [1.04, 1.04 + headroom]


def _describe(ax: Axes, panels: list[Panel], dense: bool) -> None:
    """The title says what was found, and the legend how to read the picture."""
    first, alone = panels[0], len(panels) == 1
    kinds = np.concatenate([_kinds(panel) for panel in panels])
    titles = first.titles if alone else [f"core ({np.count_nonzero(kinds == _IN_CORE):,})"]
    entries = list(zip(_layer_colours(len(titles)), titles, strict=True))
    meanings = {
        _DEPENDENT: "periphery, by its core node",
        _UNATTACHED: "shares no edge with the core" if (kinds == _IN_CORE).any() else "node",
        _UNDECIDED: "undecided",
    }
    for kind, colour in _PERIPHERY_COLOURS.items():
        if count := np.count_nonzero(kinds == kind):
            entries.append((colour, f"{meanings[kind]} ({count:,})"))
    handles = [Line2D([], [], linestyle="", marker="o", color=colour) for colour, _ in entries]
    texts = [text for _, text in entries]
    if any(len(panel.ties.ends) for panel in panels):
        handles.append(Line2D([], [], color=_TIE_COLOUR, linewidth=1))
        are_all = all(panel.ties.are_all for panel in panels)
        where = "the core" if len(titles) == 1 else "layer 0"
        texts.append(f"{'ties' if are_all else 'strongest ties'} within {where}")
    note = "In a sector, the further out, the lower the score."
    if dense:
        note += "\nToo many nodes for points: shading shows their density."
    show_legend(
        ax,
        handles,
        texts,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        ncols=2 if letters_across(ax) > 2 * max(map(len, texts), default=0) + 8 else 1,
        frameon=False,
        title=note,
        title_fontsize=small(),
        handlelength=1.2,
        handletextpad=0.4,
        columnspacing=1,
        borderaxespad=0,
    )
    if alone:
        width = letters_across(ax, 0.75)
        lines = [_evenly_wrapped(line, width) for line in first.caption]
        ax.set_title("\n".join(lines), fontsize="medium")


def _evenly_wrapped(text: str, width: int) -> str:
    n_lines = len(textwrap.wrap(text, width))
    return textwrap.fill(text, min(len(text) // n_lines + 8, width))


def _kinds(panel: Panel) -> np.ndarray:
    kinds = np.where(panel.sectors.anchor < 0, _UNATTACHED, _DEPENDENT)
    kinds[panel.undecided] = _UNDECIDED
    kinds[panel.core] = _IN_CORE
    return kinds


def _layer_colours(count: int) -> list[Any]:
    return [CORE] * count if count < 2 else list(_LAYER_COLOURS(np.linspace(0, 1, count)))


def _draw_ground(ax: Axes, panel: Panel) -> None:
    """The leaders' sectors are shaded, but never two that are side by side."""
    degrees = np.degrees(panel.sectors.angles[:-1])
    rings = panel.sectors.rings
    side_by_side = len(degrees) > 1 and np.isclose(degrees[0, 1], degrees[1, 0])
    shaded = degrees[::2] if side_by_side else degrees[:N_LEADERS]
    shapes = [Wedge(panel.centre, 1.02, stop, start) for start, stop in shaded]
    ax.add_collection(
        PatchCollection(shapes, facecolor=tint(PERIPHERY, 0.08), linewidth=0, zorder=0)
    )
    ax.add_patch(Circle(panel.centre, 1.02, fill=False, color=ink(0.15), linewidth=0.6, zorder=0))
    for radius, colour in list(zip(rings, _layer_colours(len(rings)), strict=True))[::-1]:
        pale = tint(colour, 0.16)
        ax.add_patch(
            Circle(panel.centre, radius, facecolor=pale, edgecolor=colour, linewidth=0.7, zorder=1)
        )


def _draw_periphery(ax: Axes, panel: Panel, unit: float, dense: bool) -> None:
    kinds, xy = _kinds(panel), panel.xy
    count = int((kinds != _IN_CORE).sum()) or 1
    radius = np.clip(0.3 * unit / np.sqrt(count), 0.45, max(unit / 60, 1.6))
    for kind, colour in _PERIPHERY_COLOURS.items():
        if dense:
            _draw_density(ax, panel, kinds == kind, colour)
        elif (kinds == kind).any():
            x, y = xy[kinds == kind].T
            ax.scatter(x, y, s=4 * radius**2, color=colour, linewidths=0, zorder=3)
    dependants = np.flatnonzero((kinds != _IN_CORE) & (panel.sectors.anchor >= 0))
    if not dense and len(dependants):
        shown = dependants[:: len(dependants) // _MOST_LINES + 1]
        opacity = float(np.clip(3 / np.sqrt(len(shown)), 0.04, 0.4))
        lines = np.stack([xy[shown], xy[panel.sectors.anchor[shown]]], axis=1)
        ax.add_collection(
            LineCollection(list(lines), colors=ink(0.65), linewidths=0.4, alpha=opacity, zorder=2)
        )


def _draw_ties(ax: Axes, panel: Panel) -> None:
    """The more edges two core nodes share, the thicker their line."""
    ties = panel.ties
    if len(ties.ends):
        widths = 0.3 + 0.8 * np.sqrt(ties.strength / ties.strength.max())
        opacity = float(np.clip(4 / np.sqrt(len(widths)), 0.15, 0.7))
        lines = list(panel.xy[ties.ends])
        ax.add_collection(
            LineCollection(lines, colors=_TIE_COLOUR, linewidths=widths, alpha=opacity, zorder=3)
        )


def _draw_core(ax: Axes, panel: Panel, unit: float, max_points: int) -> np.ndarray:
    """Returns each node's marker radius, in points. The top nodes are the largest."""
    core, radii = panel.core, np.full(len(panel.nodes), 2.0)
    if len(core) > max_points:
        _draw_density(ax, panel, core[_MOST_MARKED:], CORE)
        core = core[:_MOST_MARKED]
    if len(core):
        largest = max(unit / 24, 3.2)
        least = np.clip(0.33 * CORE_RADIUS * unit / np.sqrt(len(panel.core)), 0.5, 0.6 * largest)
        radii[core] = least
        leaders = core[:N_LEADERS]
        radii[leaders] += (largest - least) / np.sqrt(1 + np.arange(len(leaders)) / 2)
        if 1 < len(core) <= _ALL_NAMED:
            apart = np.linalg.norm(panel.xy[core, np.newaxis] - panel.xy[core], axis=2)
            radii[core] = np.minimum(radii[core], 0.45 * unit * np.sort(apart)[:, 1])
        colours = np.array([to_rgb(c) for c in _layer_colours(len(panel.sectors.rings))])
        core = core[::-1]  # the best are drawn last
        x, y = panel.xy[core].T
        ax.scatter(
            x,
            y,
            s=4 * radii[core] ** 2,
            c=colours[panel.layer[core]],
            edgecolors=[ink(0)],
            linewidths=radii[core] / 8,
            zorder=4,
        )
    return radii


def _draw_density(ax: Axes, panel: Panel, chosen: np.ndarray, colour: str) -> None:
    x, y = panel.sectors.xy[chosen].T
    if len(x):
        counts = np.histogram2d(y, x, _DENSITY_CELLS, [[-1, 1], [-1, 1]])[0]
        shades = LinearSegmentedColormap.from_list(
            "density", to_rgba_array([colour] * 2, [0.25, 1])
        )
        edges = np.linspace(-1, 1, _DENSITY_CELLS + 1)
        ax.pcolormesh(
            edges + panel.centre[0],
            edges + panel.centre[1],
            np.ma.masked_equal(counts, 0),
            cmap=shades,
            norm=LogNorm(1, max(counts.max(), 2)),
            rasterized=True,
            zorder=3,
        )

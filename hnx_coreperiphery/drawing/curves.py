"""Profiles of several rankings on one axes."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import Any, Literal

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from .._support.printing import printable
from ..adapters.convert import to_incidence
from ..adapters.kinds import HypergraphLike, Weight
from ..algorithms.profiles import core_intersection_profile, core_periphery_profile
from ..algorithms.scores import Scores, Solution
from .style import COLOURS, DASHES, axes

Rankings = Scores | Solution | Mapping[str, Scores | Solution]


def plot_profile(
    H: HypergraphLike,
    scores: Rankings | None = None,
    *,
    weighted: bool = False,
    weight: Weight = "weight",
    from_top: bool = False,
    ax: Axes | None = None,
) -> Axes:
    """Plot the core-periphery profile of one ranking or of several.

    Parameters
    ----------
    H, weighted, weight
        As for `core_periphery_profile`.
    scores : mapping, optional
        Node to score, or a method's name to such a mapping. By default the core score.
    from_top : bool
        Plot against the number of top nodes left out, on a log axis. This opens up the end of
        the curve, which is all there is to see when the core is small.
    ax : matplotlib.axes.Axes, optional

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> H = cp.hyperplane()
    >>> ax = cp.plot_profile(H, {"HyperNSM": cp.core_score(H), "GraphNSM": cp.graph_nsm_score(H)})
    >>> len(ax.lines)
    2
    """
    incidence = to_incidence(H, weight=weight)
    named = {"HyperNSM": None} if scores is None else _named(scores)
    curves = {
        name: core_periphery_profile(incidence, each, weighted=weighted)
        for name, each in named.items()
    }
    if from_top:
        ax = _plot({name: curve[-2::-1] for name, curve in curves.items()}, ax, "lower left")
        ax.set(xscale="log", xlabel="highest-scoring nodes left out, n − k")
    else:
        ax = _plot(curves, ax, "upper center")
        ax.locator_params("x", nbins=6, integer=True)
        ax.set_xlabel("lowest-scoring nodes, k")
    ax.set_ylabel("weighted profile γ(k)" if weighted else "core-periphery profile γ(k)")
    return ax


def plot_intersection_profile(
    scores: Rankings, core: Iterable[Hashable], *, ax: Axes | None = None
) -> Axes:
    """Plot the share of the top k nodes that are in a known core, for one ranking or several.

    Parameters
    ----------
    scores : mapping
        Node to score, or a method's name to such a mapping.
    core : iterable of nodes
        A grey line marks its size.
    ax : matplotlib.axes.Axes, optional

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> ax = cp.plot_intersection_profile(cp.core_score(cp.hyperplane()), {1, 13})
    >>> ax.get_xscale()
    'log'
    """
    core = list(core) if isinstance(core, Iterator) else core
    curves = {name: core_intersection_profile(each, core) for name, each in _named(scores).items()}
    ax = _plot(curves, ax, "lower left")
    size = max(
        (round(curve[-1] * len(curve)) for curve in curves.values() if len(curve)), default=0
    )
    ax.vlines(size, 0, 1, colors="0.75", linewidth=1, zorder=0)
    ax.set(xscale="log", xlabel="highest-scoring nodes, k", ylabel="share in the known core")
    return ax


def _named(scores: Any) -> Mapping[str, Any]:
    """One ranking gets the empty name, which has no legend entry."""
    first = next(iter(scores.values()), None) if isinstance(scores, Mapping) else None
    return scores if isinstance(first, Mapping | pd.Series | Solution) else {"": scores}


def _plot(
    curves: Mapping[str, np.ndarray], ax: Axes | None, corner: Literal["upper center", "lower left"]
) -> Axes:
    ax = axes(ax, (6, 4))
    for name, curve in curves.items():
        turn = len(ax.lines)
        ax.plot(
            np.arange(1, len(curve) + 1), curve, label=printable(name), linewidth=1.8,
            color=COLOURS[turn % len(COLOURS)], linestyle=DASHES[turn % len(DASHES)],
        )  # fmt: skip
    ax.set_ylim(-0.03, 1.03)
    ax.spines[["top", "right"]].set_visible(False)
    # Matplotlib would hide a name that starts with "_", and read "$" as mathematics.
    lines = [line for line in ax.lines if not str(line.get_label()).startswith("_child")]
    if lines:
        legend = ax.legend(lines, ["name"] * len(lines), loc=corner, fontsize="small")
        for text, line in zip(legend.get_texts(), lines, strict=True):
            text.set(text=line.get_label(), parse_math=False)
    return ax

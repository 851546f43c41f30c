"""Profiles of several rankings on one axes."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import Any, Literal

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from .._support.docstrings import documented
from .._support.printing import printable
from ..adapters.convert import incidence_of
from ..adapters.kinds import HypergraphLike, Weight
from ..algorithms.chance.significance import Significance
from ..algorithms.profiles import core_intersection_profile, core_periphery_profile
from ..algorithms.scores import Scores, Solution
from ..incidence import SizeFactor
from .style import axes, ink, legend_above, line_style, show_legend

Rankings = Scores | Solution | Mapping[str, Scores | Solution]


@documented
def plot_profile(
    H: HypergraphLike,
    scores: Rankings | None = None,
    *,
    weighted: bool = False,
    weight: Weight = "weight",
    from_top: bool = False,
    label: str | None = None,
    shares: bool | None = None,
    ax: Axes | None = None,
    n_threads: int | None = None,
    p: float = 11,
    q: float = 10,
    xi: SizeFactor | None = None,
) -> Axes:
    """Plot the core-periphery profile of one ranking or of several.

    The longer a curve stays near 0, the sharper is the core that its ranking finds.

    Parameters
    ----------
    scores : mapping, optional
        A score for each node, by default `core_score`. For several curves, map each method's name
        to its scores.
    from_top : bool, default False
        Plot against the number of top nodes left out, on a log axis. This opens up the end of the
        curve, which is all there is to see when the core is small.
    label : str, optional
        The hypergraph's name in the legend. To compare two, draw both on the same `ax`.
    shares : bool, optional
        Count the nodes as a share of all, so that hypergraphs of different sizes fit on one axis.
        By default that is done if there is a `label`.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    See Also
    --------
    core_periphery_profile : Defines the profile, and gives the numbers.
    compare_methods : Gives the scores of every method.

    Examples
    --------
    >>> H = cp.hyperplane()
    >>> ax = cp.plot_profile(H, {"HyperNSM": cp.core_score(H), "GraphNSM": cp.graph_nsm_score(H)})
    >>> len(ax.lines)
    2
    """
    incidence = incidence_of(H, weight)
    named = {"HyperNSM": None} if scores is None else _named(scores)
    curves = {
        name: core_periphery_profile(
            incidence, each, weighted=weighted, p=p, q=q, xi=xi, n_threads=n_threads
        )
        for name, each in named.items()
    }
    if label is not None:
        curves = {
            f"{label}: {name}" if len(curves) > 1 else label: curve
            for name, curve in curves.items()
        }
    in_shares = label is not None if shares is None else shares
    step = 1 / max(len(incidence.nodes), 1) if in_shares else 1
    if from_top:
        ax = _plot({name: curve[-2::-1] for name, curve in curves.items()}, ax, "lower left", step)
        ax.set_xscale("log")
        counted, symbol = "highest-scoring nodes left out", "n − k"
    else:
        ax = _plot(curves, ax, "upper center", step)
        if ax.get_xscale() == "linear":
            ax.xaxis.set_major_locator(MaxNLocator(6, integer=not in_shares))
        counted, symbol = "lowest-scoring nodes", "k"
    ax.set_xlabel(f"{counted}, as a share of all" if in_shares else f"{counted}, {symbol}")
    ax.set_ylabel("weighted profile γ(k)" if weighted else "core-periphery profile γ(k)")
    return ax


@documented
def plot_intersection_profile(
    scores: Rankings, core: Iterable[Hashable], *, ax: Axes | None = None
) -> Axes:
    """Plot the share of the top k nodes that are in a known core, for one ranking or several.

    Parameters
    ----------
    scores : mapping
        A score for each node. For several curves, map each method's name to its scores.
    core : iterable of nodes
        The known core. A grey line marks its size.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    See Also
    --------
    core_intersection_profile : Gives the numbers.
    compare_methods : Gives the scores of every method.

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
    ax.vlines(size, 0, 1, colors=ink(0.25), linewidth=1, zorder=0)
    ax.set(xscale="log", xlabel="highest-scoring nodes, k", ylabel="share in the known core")
    return ax


def _named(scores: Any) -> Mapping[str, Any]:
    """One ranking gets the empty name, which has no legend entry."""
    first = next(iter(scores.values()), None) if isinstance(scores, Mapping) else None
    return scores if isinstance(first, Mapping | pd.Series | Solution) else {"": scores}


def _plot(
    curves: Mapping[str, np.ndarray],
    ax: Axes | None,
    corner: Literal["upper center", "lower left"],
    step: float = 1,
) -> Axes:
    ax = axes(ax, (6, 4))
    named = {}
    for name, curve in curves.items():
        text = printable(name)
        (named[text],) = ax.plot(
            step * np.arange(1, len(curve) + 1), curve, label=text, **line_style(ax, text)
        )
    named.pop("", None)
    if ax.get_yscale() == "linear":
        ax.set_ylim(-0.03, 1.03)
    ax.spines[["top", "right"]].set_visible(False)
    show_legend(ax, list(named.values()), list(named), loc=corner)
    return ax


def plot_null_band(test: Significance, ax: Axes) -> Axes:
    """The tested profile from the top, against where nine in ten of the null's profiles lie."""
    assert test.band is not None
    band = test.band
    ax.fill_between(
        band.index,
        band["low"],
        band["high"],
        color=ink(0.22),
        linewidth=1,
        label="chance (9 in 10 shuffles)",
    )
    ax.plot(band.index, band["data"], label="these data", **line_style(ax, ""))
    ax.set(xscale="log", xlabel="highest-scoring nodes left out", ylim=(-0.03, 1.03))
    ax.xaxis.set_major_formatter("{x:,.0f}")  # exponents would be too small to read
    ax.tick_params(axis="x", which="minor", labelbottom=False)
    ax.set_ylabel("share of the others' edges\nthat need none of them")
    ax.spines[["top", "right"]].set_visible(False)
    legend_above(ax, [], [])
    return ax

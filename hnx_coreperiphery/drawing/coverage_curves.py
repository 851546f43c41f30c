"""The curves of `core_coverage`, beside those of the busiest nodes."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from .._support.docstrings import documented
from ..adapters.convert import incidence_of
from ..adapters.kinds import HypergraphLike, Weight
from ..algorithms.coverage import core_coverage
from ..algorithms.scores import Scores, Solution
from ..incidence import Incidence, SizeFactor, edge_arrays, edge_sizes
from .style import CORE, PERIPHERY, UNDECIDED, axes, ink, legend_above

# For each column: its words, its colour, and whether a ranking does better by a higher value.
_CURVES = {
    "touched": ("edges touched", CORE, True),
    "contained": ("edges contained", PERIPHERY, True),
    "largest_component": ("largest piece left", UNDECIDED, False),
}
_POINTS = 2_000  # of a curve; more would not show
_VISIBLE = 0.02  # a smaller gap is hidden by the width of the lines
_WHO_LEADS = {  # by whether the score is ever visibly ahead, and whether the degree is
    (True, False): "score ahead or level",
    (False, True): "degree ahead or level",
    (True, True): "each leads in places",
    (False, False): "degree does as well",
}


@documented
def plot_coverage(
    H: HypergraphLike,
    scores: Scores | Solution | None = None,
    *,
    weight: Weight = "weight",
    ax: Axes | None = None,
    p: float = 11,
    q: float = 10,
    xi: SizeFactor | None = None,
    n_threads: int | None = None,
) -> Axes:
    """Plot what the top k nodes reach and hold together, beside what the k busiest nodes do.

    A ranking does better if it touches or contains more edges, or leaves a smaller piece. The gap
    is shaded where the score does, and the legend says how each pair of curves compares. The degree
    of a node is here the total weight of its edges.

    Parameters
    ----------
    scores : mapping or Solution, optional
        Any number for every node. The default is `core_score`.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    See Also
    --------
    core_coverage : Defines the curves, and gives the numbers.

    Examples
    --------
    >>> cp.plot_coverage(cp.hyperplane()).get_xscale()
    'log'
    """
    incidence = incidence_of(H, weight)
    by_score = core_coverage(incidence, scores, p=p, q=q, xi=xi, n_threads=n_threads)
    return draw_coverage(by_score, coverage_by_degree(incidence, n_threads), ax)


def coverage_by_degree(incidence: Incidence, n_threads: int | None) -> pd.DataFrame:
    of_members = np.repeat(incidence.weights, edge_sizes(incidence))
    degree = np.bincount(edge_arrays(incidence).members, of_members, len(incidence.nodes))
    return core_coverage(incidence, pd.Series(degree, incidence.nodes), n_threads=n_threads)


def draw_coverage(by_score: pd.DataFrame, by_degree: pd.DataFrame, ax: Axes | None) -> Axes:
    n = len(by_score)
    k = np.unique(np.geomspace(1, max(n, 1), _POINTS).round().astype(int))[:n]
    ax = axes(ax, (5, 4.5))
    handles, texts = [], []
    for column, (words, colour, is_gain) in _CURVES.items():
        ours, theirs = (table[column].to_numpy() for table in (by_score, by_degree))
        lead = ours - theirs if is_gain else theirs - ours
        verdict = _WHO_LEADS[bool((lead > _VISIBLE).any()), bool((lead < -_VISIBLE).any())]
        ours, theirs, ahead = ours[k - 1], theirs[k - 1], lead[k - 1] >= 0
        ax.fill_between(k, ours, theirs, ahead, interpolate=True, color=colour, alpha=0.18, lw=0)
        handles += ax.plot(k, ours, color=colour, linewidth=1.6)
        ax.plot(k, theirs, color=colour, linewidth=1.1, linestyle=":")
        texts.append(f"{words}: {verdict}")
    handles.append(Line2D([], [], color=ink(0.8), linewidth=1.1, linestyle=":"))
    ax.set(xlim=(0.9, 1.1 * max(n, 2)), ylim=(-0.03, 1.03))
    ax.set(xscale="log", xlabel="top nodes, k", ylabel="share")
    ax.xaxis.set_major_formatter("{x:,.0f}")
    ax.tick_params(axis="x", which="minor", labelbottom=False)
    ax.spines[["top", "right"]].set_visible(False)
    legend_above(ax, handles, [*texts, "the same for the k busiest nodes"])
    return ax

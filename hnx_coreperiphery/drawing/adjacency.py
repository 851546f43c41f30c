"""The paper's sparsity plot."""

import matplotlib
import numpy as np
from matplotlib.axes import Axes

from .._support.checks import check_count
from .._support.choices import MAX_PAIRS
from .._support.docstrings import documented
from ..adapters.convert import incidence_of
from ..adapters.kinds import HypergraphLike, Weight
from ..algorithms.profiles import score_array
from ..algorithms.ranking import ranking, ranks
from ..algorithms.scores import Scores, Solution, hypernsm
from ..baselines.clique import weighted_pairs
from ..incidence import SizeFactor, without_cells
from .style import axes, colour_scale


@documented
def plot_adjacency(
    H: HypergraphLike,
    scores: Scores | Solution | None = None,
    *,
    weight: Weight = "weight",
    resolution: int = 250,
    max_pairs: float | None = MAX_PAIRS,
    ax: Axes | None = None,
    n_threads: int | None = None,
    p: float = 11,
    q: float = 10,
    xi: SizeFactor | None = None,
) -> Axes:
    """Plot the adjacency matrix of the flattened graph, with the highest scores at the top left.

    A core shows as a dark band along the top and the left side.

    Parameters
    ----------
    scores : mapping, optional
        The scores by which to order the nodes. The default is `core_score`.
    resolution : int, default 250
        The most cells along a side. With more nodes than this, a cell shows the largest weight in
        its block, so that the full matrix is never formed.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    See Also
    --------
    clique_expansion : Gives the flattened graph.
    draw_core_map : Shows the core without flattening.

    Examples
    --------
    >>> cp.plot_adjacency(cp.hyperplane()).get_xlabel()
    'rank of node'
    """
    incidence = without_cells(incidence_of(H, weight), "the clique expansion")
    pairs = weighted_pairs(incidence, max_pairs)
    n = max(len(incidence.nodes), 1)
    values = score_array(
        hypernsm(incidence, p=p, q=q, xi=xi, n_threads=n_threads) if scores is None else scores,
        incidence.nodes,
    )
    side = min(n, check_count("resolution", resolution))
    cell = ranks(ranking(values)) * side // n
    image = np.zeros((side, side))
    np.maximum.at(image, (cell[pairs.row], cell[pairs.col]), pairs.data)
    image = np.maximum(image, image.T)

    ax = axes(ax, (5.5, 4.5))
    # The pale end of the map is cut, so that the lightest pair stands out from the white.
    shades = matplotlib.colormaps["viridis_r"](np.linspace(0.2, 1, 256))
    shown = ax.imshow(
        np.ma.masked_equal(image, 0),
        cmap=matplotlib.colors.ListedColormap(shades),
        norm=colour_scale(image[image > 0]),
        interpolation="nearest",
        extent=(0.5, n + 0.5, n + 0.5, 0.5),
    )
    ax.figure.colorbar(shown, ax=ax, label="weight of pair", shrink=0.8)
    ends = (0.5 - 0.02 * n, 0.5 + 1.02 * n)  # the frame would hide the first rows, the core
    ax.set(xlabel="rank of node", ylabel="rank of node", xlim=ends, ylim=ends[::-1])
    return ax

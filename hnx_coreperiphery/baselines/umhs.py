"""The union of minimal hitting sets, a baseline of the paper."""

from collections.abc import Hashable

import numpy as np

from .._support.checks import Seed, check_count, make_rng
from .._support.labels import by_label
from ..adapters.convert import incidence_of
from ..adapters.kinds import HypergraphLike, Weight
from ..edgesets import distinct_edges
from ..incidence import degrees, derive, without_cells
from .hitting_sets import random_hitting_set


def umhs_score(
    H: HypergraphLike, *, n_runs: int = 5, seed: Seed = None, weight: Weight = "weight"
) -> dict[Hashable, float]:
    """Rank the nodes by the union of minimal hitting sets (UMHS).

    A hitting set is a set of nodes that touches every edge. Each run goes through the edges in
    random order, and takes all the members of each edge that is not yet touched. It then drops the
    nodes that no edge needs.

    Parameters
    ----------
    H : hypergraph
        A HyperNetX or XGI hypergraph, a NetworkX graph, an `Incidence`, a table, a sparse matrix,
        or a dict or list of edges.
    n_runs : int, default 5
        The number of hitting sets to unite.
    seed : int or numpy.random.Generator, optional
        Pass one to get the same result on every run.
    weight : str, mapping or None, default "weight"
        The edge property or mapping that holds the weights. They only decide which edges count,
        namely those above 0.

    Returns
    -------
    dict
        Node to score: above 1 in the union and below 1 outside, and rising with degree in each.

    See Also
    --------
    compare_methods : Runs this and the other methods side by side.
    core_probability : Looks for the same kind of core.

    Notes
    -----
    The method is that of Amburg, Kleinberg and Benson [1]_, as the paper [2]_ describes it for a
    baseline. This implementation takes linear time. See docs/method.md#the-baselines.

    References
    ----------
    .. [1] I. Amburg, J. Kleinberg and A. R. Benson. Code and data for "Planted hitting set recovery
       in hypergraphs" (arXiv:1905.05839). 2019.
       https://github.com/ilyaamburg/Hypergraph-Planted-Hitting-Set-Recovery
    .. [2] F. Tudisco and D. J. Higham. "Core-periphery detection in hypergraphs." SIAM Journal on
       Mathematics of Data Science 5, 2023. https://doi.org/10.1137/22M1480926
       Preprint: https://arxiv.org/abs/2202.12769

    Examples
    --------
    >>> scores = cp.umhs_score([[1, 2], [1, 3], [1, 4]], n_runs=1, seed=0)
    >>> [node for node in scores if scores[node] > 1]
    [1]
    """
    n_runs = check_count("n_runs", n_runs)
    rng = make_rng(seed)
    incidence = distinct_edges(without_cells(incidence_of(H, weight), "UMHS"))
    by_node, n = derive(incidence, swap=True), len(incidence.nodes)
    union = np.zeros(n, dtype=np.bool_)
    for _ in range(n_runs):
        union |= random_hitting_set(incidence, by_node, rng)
    degree = degrees(incidence)
    tie_breaker = degree / (degree.max(initial=0) + 1)  # below 1
    return by_label(incidence.nodes, union + tie_breaker)

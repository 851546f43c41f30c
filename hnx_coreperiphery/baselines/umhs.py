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
    """Rank the nodes by the union of minimal hitting sets (Amburg, Kleinberg and Benson).

    A run goes through the edges in random order, takes every member of each edge not yet hit,
    and then drops the nodes that no edge needs. It takes linear time.

    Parameters
    ----------
    H, weight
        As for `to_incidence`. Weights only decide which edges count: those above 0.
    n_runs : int
        How many hitting sets to unite.
    seed : int or numpy.random.Generator, optional

    Returns
    -------
    dict
        Node to score: above 1 in the union and below 1 outside, and rising with degree in each.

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

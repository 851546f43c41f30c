"""A core's strength alone. Without a p-value it needs few shuffles, and for large data just one."""

from functools import partial

import numpy as np
from scipy import optimize

from ...edgesets import distinct_edges
from ...generators.nulls import shuffled
from ...incidence import Incidence, edge_arrays, edge_sizes, from_runs, with_cells
from ..cores.shuffles import LARGE, ready_to_shuffle
from ..scores import PAPER_SCORING, Scoring
from .controls import Controls
from .significance import shuffle_test, tested_ranking

# Shuffles for data of up to so many incidences. The areas of larger data hardly vary.
_SHUFFLES_BY_SIZE = ((20_000, 9), (LARGE, 3))


def strengths_of(
    incidence: Incidence,
    nulls: list[str],
    rng: np.random.Generator,
    scoring: Scoring = PAPER_SCORING,
) -> list[float]:
    """`Significance.strength` against each of these null models."""
    edges = distinct_edges(with_cells(incidence, None), least_size=2)
    size = len(edge_arrays(edges).members)
    for most, n_shuffles in _SHUFFLES_BY_SIZE:
        if size <= most:
            test = partial(shuffle_test, edges, controls=Controls(scoring))
            return [test(null, n_shuffles, rng, 1, False).strength for null in nulls]
    data = ready_to_shuffle(edges)
    area = tested_ranking(data, scoring).profile.mean()
    strengths = []
    for null in nulls:
        other = _uniform(data, rng) if null == "size" else shuffled(data, null, rng)
        strengths.append(float(1 - area / tested_ranking(other, scoring).profile.mean()))
    return strengths


def _uniform(data: Incidence, rng: np.random.Generator) -> Incidence:
    """Nearly the "size" null, drawn directly: its chain takes long to wear down large hubs.

    In that null the degrees are Poisson, given that none is 0. The few repeats are dropped here.
    """
    n_nodes, n_slots = len(data.nodes), len(edge_arrays(data).members)
    mean = n_slots / n_nodes
    members = np.arange(n_nodes)
    if mean > 1:
        rate = optimize.brentq(lambda rate: rate / -np.expm1(-rate) - mean, 1e-12, mean)
        # A node's further edges come in the time that its first has left of a Poisson process.
        time_left = 1 + np.log1p(rng.random(n_nodes) * np.expm1(-rate)) / rate
        further = rng.multinomial(n_slots - n_nodes, time_left / time_left.sum())
        members = np.repeat(members, 1 + further)
    members = rng.permutation(members)
    return distinct_edges(
        from_runs(data.nodes, data.edges, data.weights, edge_sizes(data), members)
    )

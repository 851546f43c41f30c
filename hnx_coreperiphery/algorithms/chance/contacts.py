"""How many edges hold none, one and more of the core's nodes, beside what chance gives."""

from typing import NamedTuple

import numpy as np

from ..._support.labels import positions_of
from ...generators.nulls import shuffled
from ...incidence import Incidence, degrees, edge_arrays, edge_sizes
from ..cores.covers import hits
from ..cores.shuffles import ready_to_shuffle
from ..cores.tiers import expected_misses, expected_singles

_DEVIATIONS = 2.5  # more than the usual 2, because the core was chosen from these same edges
_LEAST_RATIO = 1.5  # among many edges, any slight clustering would be significant
_EFFORT, _MOST_SHUFFLES = 200_000, 20  # incidences to shuffle in all; large data vary little


class Contacts(NamedTuple):
    """Each array counts the edges with no core member, with one, and with more."""

    observed: np.ndarray
    at_random: np.ndarray  # expected if the members were drawn uniformly
    by_degrees: np.ndarray  # about what to expect if they were drawn by their degrees
    median_degrees: tuple[float, float]  # in the core, and among the other members of the edges

    @property
    def are_close_knit(self) -> bool:
        """Whether the core's nodes meet each other more often than their degrees explain.

        Busy nodes raise an edge's rate by one factor for each of them that it holds. So this tests
        whether a second core member raises it by more than the first does.
        """
        if (self.by_degrees < 1).any() or self.observed[2] <= self.by_degrees[2]:
            return False
        counts = self.observed + 1 / 2  # so that a count of 0 has a logarithm
        contrast = np.array([1, -2, 1])
        log_ratio = contrast @ np.log(counts / self.by_degrees)
        standard_error = np.sqrt(contrast**2 @ (1 / counts))
        return bool(log_ratio > max(_DEVIATIONS * standard_error, np.log(_LEAST_RATIO)))


def contacts_of(edges: Incidence, core: np.ndarray) -> Contacts:
    """`edges` are distinct and join two or more nodes, and `core` has a flag for each node."""
    observed = _by_contacts(edges, core)
    degree = degrees(edges)
    inside, outside = degree[core & (degree > 0)], degree[~core & (degree > 0)]
    of_size = np.bincount(edge_sizes(edges))
    sizes = np.flatnonzero(of_size)
    counts = of_size[sizes]

    def with_the_rest(none: float, one: float) -> np.ndarray:
        return np.array([none, one, max(counts.sum() - none - one, 0)])

    n, k = len(inside) + len(outside), np.array([len(inside)])
    at_random = with_the_rest(
        expected_misses(n, k, sizes, counts)[0], expected_singles(n, k, sizes, counts)[0]
    )
    share = inside.sum() / degree.sum()
    by_degrees = with_the_rest(
        counts @ (1 - share) ** sizes, counts @ (sizes * share * (1 - share) ** (sizes - 1))
    )
    medians = _median(inside), _median(outside)
    return Contacts(observed, at_random, by_degrees, medians)


def contacts_in_shuffles(edges: Incidence, core: np.ndarray, seed: int) -> np.ndarray:
    """The mean of `Contacts.observed` in a few shuffles, which `by_degrees` only estimates."""
    data, rng = ready_to_shuffle(edges), np.random.default_rng(seed)
    core = core[positions_of(data.nodes, edges.nodes)]
    n_shuffles = np.clip(_EFFORT // len(edge_arrays(data).members), 1, _MOST_SHUFFLES)
    shuffles = (shuffled(data, "degree", rng, sweeps=2) for _ in range(n_shuffles))
    return np.mean([_by_contacts(shuffle, core) for shuffle in shuffles], axis=0)


def _by_contacts(edges: Incidence, core: np.ndarray) -> np.ndarray:
    return np.bincount(np.minimum(hits(edges, core), 2), minlength=3)


def _median(degree: np.ndarray) -> float:
    return float(np.median(degree)) if len(degree) else 0.0

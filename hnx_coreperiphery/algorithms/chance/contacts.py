"""How many edges hold none, one and more of the core's nodes, beside what chance gives."""

from typing import NamedTuple

import numpy as np

from ...incidence import Incidence, degrees, edge_sizes
from ..cores.covers import hits
from ..cores.tiers import expected_misses, expected_singles

_DEVIATIONS = 2


class Contacts(NamedTuple):
    """Each array counts the edges with no core member, with one, and with more."""

    observed: np.ndarray
    at_random: np.ndarray  # expected if the members were drawn uniformly

    @property
    def are_close_knit(self) -> bool:
        """Whether the core's nodes meet each other more often than their degrees explain.

        Busy nodes raise an edge's rate by one factor for each of them that it holds. So this tests
        whether a second core member raises it by more than the first does.
        """
        if (self.at_random < 1).any() or self.observed[2] <= self.at_random[2]:
            return False
        counts = self.observed + 1 / 2  # so that a count of 0 has a logarithm
        contrast = np.array([1, -2, 1])
        standard_error = np.sqrt(contrast**2 @ (1 / counts))
        return bool(contrast @ np.log(counts / self.at_random) > _DEVIATIONS * standard_error)


def contacts_of(edges: Incidence, core: np.ndarray) -> Contacts:
    """`edges` are distinct and join two or more nodes, and `core` has a flag for each node."""
    observed = np.bincount(np.minimum(hits(edges, core), 2), minlength=3)
    is_member = degrees(edges) > 0
    n, k = int(np.count_nonzero(is_member)), np.array([np.count_nonzero(core & is_member)])
    sizes, counts = np.unique(edge_sizes(edges), return_counts=True)
    none, one = expected_misses(n, k, sizes, counts)[0], expected_singles(n, k, sizes, counts)[0]
    return Contacts(observed, np.array([none, one, max(observed.sum() - none - one, 0)]))

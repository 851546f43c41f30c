"""Which nodes of a core share an edge, for the map to join them."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..incidence import Incidence, edge_arrays

_MOST_NODES = 200  # of the top; the others are specks on the map
_MOST_TIES = 400  # more would only be a haze


class Ties(NamedTuple):
    ends: np.ndarray  # a row of two node positions for each, the strongest first
    strength: np.ndarray  # the number of edges that hold both
    are_all: bool


def ties_among(edges: Incidence, core: np.ndarray) -> Ties:
    """`core` holds the positions of nodes, the best first."""
    top = core[:_MOST_NODES]
    place = np.full(len(edges.nodes), -1, dtype=np.int16)
    place[top] = np.arange(len(top))
    offsets, members = edge_arrays(edges)
    slots = np.flatnonzero(place[members] >= 0)
    edge = np.searchsorted(offsets, slots, side="right") - 1
    memberships = sparse.csr_array(
        (np.ones(len(slots)), (place[members[slots]], edge)), shape=(len(top), len(edges.edges))
    )
    shared = np.triu((memberships @ memberships.T).toarray(), 1)
    pairs = np.argwhere(shared)
    strength = shared[shared > 0]
    strongest = np.argsort(-strength, kind="stable")[:_MOST_TIES]
    are_all = len(top) == len(core) and len(strongest) == len(strength)
    return Ties(top[pairs[strongest]], strength[strongest], are_all)

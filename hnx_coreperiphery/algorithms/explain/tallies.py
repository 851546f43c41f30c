"""What an explanation counts, for one node or for all that a report lists."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...incidence import edge_arrays, edge_sizes
from ..cores.covers import hits
from .contributions import Parts

NAMED = 2  # of the nodes that it appears beside


class Tally(NamedTuple):
    """Of one node's edges of positive weight."""

    n_edges: int
    n_led: int
    n_led_in_a_tie: int
    n_left_to_a_tie: int  # in which several other members tie for the lead
    n_open: int  # with no other core node
    share_from_led: float  # of its score
    n_leaders: int  # the other nodes that lead one
    leaders: list[tuple[int, int]]  # the commonest few, each with its number of edges


def tallies_of(parts: Parts, core: np.ndarray, nodes: np.ndarray) -> Iterator[Tally]:
    """`nodes` are positions, and `parts` must hold all their edges."""
    members, sizes = edge_arrays(parts.edges).members, edge_sizes(parts.edges)
    n = len(core)

    def of_slots(by_edge: np.ndarray) -> np.ndarray:
        return np.repeat(by_edge, sizes)

    def count(is_counted: np.ndarray) -> list[int]:
        return np.bincount(members[is_counted], minlength=n)[nodes].tolist()

    def share(is_counted: np.ndarray) -> list[float]:
        part = np.bincount(members, parts.contribution * is_counted, n)[nodes]
        whole = np.bincount(members, parts.contribution, n)[nodes]
        return (part / np.where(whole > 0, whole, 1)).tolist()

    leads, is_tied = parts.is_best, of_slots(parts.is_tied)
    is_open = of_slots(hits(parts.edges, core)) == core[members]
    is_wanted = np.zeros(n, dtype=np.bool_)
    is_wanted[nodes] = True
    follows = ~leads & is_wanted[members]
    n_leaders, leaders = _commonest(members[follows], of_slots(parts.leader)[follows], nodes, n)
    columns = (
        count(is_wanted[members]),
        count(leads),
        count(leads & is_tied),
        count(~leads & is_tied),
        count(is_open),
        share(leads),
        n_leaders,
        leaders,
    )
    return map(Tally._make, zip(*columns, strict=True))


def _commonest(
    follower: np.ndarray, leader: np.ndarray, nodes: np.ndarray, n: int
) -> tuple[list[int], list[list[tuple[int, int]]]]:
    """For each of the `nodes`, how many leaders it follows, and those that it follows the most."""
    pairs, counts = np.unique(follower.astype(np.int64) * n + leader, return_counts=True)
    follower, leader = np.divmod(pairs, n)
    order = np.lexsort((-counts, follower))
    ranked = np.column_stack([leader, counts])[order]
    starts = np.searchsorted(follower, nodes)
    n_leaders = np.searchsorted(follower, nodes, side="right") - starts
    stops = starts + np.minimum(n_leaders, NAMED)
    return n_leaders.tolist(), [
        list(map(tuple, ranked[start:stop].tolist()))
        for start, stop in zip(starts.tolist(), stops.tolist(), strict=True)
    ]

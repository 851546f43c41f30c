"""Where the map puts each node: the core in the middle, and the rest in sectors round it.

The proportions in this module were chosen by looking at the maps of the data sets.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..algorithms.cores.tiers import least_in_edges
from ..incidence import Incidence, edge_arrays, edge_factors, edge_sizes

CORE_RADIUS = 0.44  # the whole map has radius 1
_FIRST_RADIUS = 0.52  # of the periphery
_ON_ONE_RING = 24  # a larger core fills the disc
N_LEADERS = 10  # the top nodes, which are spread round the circle to leave room for names
_GOLDEN = (np.sqrt(5) - 1) / 2  # its multiples spread evenly over [0, 1), however many there are


class Sectors(NamedTuple):
    xy: np.ndarray  # for each node
    anchor: np.ndarray  # the core node that it depends on: itself in the core, and -1 for none
    angles: np.ndarray  # where each core node's sector starts and stops, by rank; then the rest's
    rings: np.ndarray  # the outer radius of each layer of the core


def place(edges: Incidence, order: np.ndarray, layer: np.ndarray, n_rings: int) -> Sectors:
    """`order` runs from the highest score down. The core is the nodes with `layer` < `n_rings`."""
    core, rest = order[layer[order] < n_rings], order[layer[order] >= n_rings]
    # Each core node has a sector. The last sector is for the nodes that depend on none.
    sector = _sector_of(edges, core, len(order))
    counts = np.bincount(sector[rest], minlength=len(core) + 1)
    starts, widths = _sector_angles(counts)

    # How far across its sector each node stands, from 0 to 1, and how far from the centre.
    across = np.full(len(order), 0.5)
    radius = np.zeros(len(order))
    by_sector = rest[np.argsort(sector[rest], kind="stable")]
    place_in_sector = np.arange(len(rest)) - np.repeat(np.cumsum(counts) - counts, counts)
    margin = 0.9 if len(core) else 1  # a gap between sectors
    across[by_sector] = 0.5 + margin * ((0.5 + place_in_sector * _GOLDEN) % 1 - 0.5)
    # Each sector starts at its own depth, or the many small ones would line up in a ring.
    depth = place_in_sector + np.repeat((0.5 + np.arange(len(counts)) * np.sqrt(2)) % 1, counts)
    radius[by_sector] = _even_radii(depth / np.repeat(counts, counts), _FIRST_RADIUS, 1)
    rings = _ring_radii(np.bincount(layer[core], minlength=n_rings))
    for number, (inner, outer) in enumerate(pairwise([0, *rings])):
        in_ring = core[layer[core] == number]
        radius[in_ring] = _radii_in_ring(len(in_ring), inner, outer)

    angle = starts[sector] - across * widths[sector]
    xy = radius[:, None] * np.column_stack([np.cos(angle), np.sin(angle)])
    anchor = np.append(core, -1)[sector]
    return Sectors(xy, anchor, np.column_stack([starts, starts - widths]), rings)


def _sector_angles(counts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Where each sector starts, clockwise from the top, and its width. `counts` are its nodes."""
    n_core = len(counts) - 1
    n_dependants = max(int(counts[:-1].sum()), 1)
    # Widths go mostly by the number of nodes, so that points are evenly dense. But no sector is a
    # sliver, and the nodes that depend on none take at most a quarter of the circle.
    # The more core nodes stand on one ring, the more evenly they must be spread to keep apart.
    evenness = max((n_core / 8) ** 2, 1 / 2) if n_core <= _ON_ONE_RING else 1 / 2
    widths = counts + evenness * n_dependants / max(n_core, 1)
    widths[-1] = np.clip(counts[-1], n_dependants / 20, n_dependants / 2) if counts[-1] else 0
    widths[-1] *= (1 + evenness) / 1.5
    widths *= 2 * np.pi / (widths.sum() or 1)
    if n_core <= _ON_ONE_RING:
        clockwise = np.arange(len(widths))
    else:  # the leaders are dealt round the circle, with the lesser nodes between them
        clockwise = np.append(np.argsort(np.arange(n_core) % N_LEADERS, kind="stable"), -1)
    starts = np.empty(len(widths))
    starts[clockwise] = np.pi / 2 - np.cumsum(widths[clockwise]) + widths[clockwise]
    return starts, widths


def _sector_of(edges: Incidence, core: np.ndarray, n: int) -> np.ndarray:
    """A node depends on the core node that leads the most of its edges, weighed as in the score."""
    sector = np.full(n, len(core))
    sector[core] = np.arange(len(core))
    leader = least_in_edges(*edge_arrays(edges), sector)
    sizes, led = edge_sizes(edges), leader < len(core)
    amounts = np.repeat(np.where(led, edge_factors(edges), 0), sizes)
    places = (edge_arrays(edges).members, np.repeat(leader, sizes))
    ties = sparse.csr_array(
        (amounts / (amounts.max(initial=0) or 1), places), shape=(n, len(core) + 1)
    )
    ties.eliminate_zeros()
    counts = np.diff(ties.indptr)
    has_one = counts > 0
    if has_one.any():
        starts = ties.indptr[:-1][has_one]
        most = np.repeat(np.maximum.reduceat(ties.data, starts), counts[has_one])
        # Of equal amounts, the core node with the higher score wins.
        sector[has_one] = np.minimum.reduceat(
            np.where(ties.data >= most * (1 - 1e-9), ties.indices, n), starts
        )
    sector[core] = np.arange(len(core))
    return sector


def _ring_radii(counts: np.ndarray) -> np.ndarray:
    widths = counts**0.15  # a larger layer gets only a little more room
    widths[:1] *= 1.6  # the names go round the innermost nodes
    return CORE_RADIUS * np.cumsum(widths) / (widths.sum() or 1)


def _radii_in_ring(count: int, inner: float, outer: float) -> np.ndarray:
    if inner == 0 and count <= _ON_ONE_RING:
        return np.full(count, 0.68 * outer if count > 1 else 0.0)  # a lone node takes the centre
    depth = (
        0.5 + np.arange(count) // N_LEADERS * _GOLDEN + np.arange(count) % N_LEADERS * np.sqrt(2)
    ) % 1
    if inner == 0:  # the leaders stand at the rim, and the others keep clear of them
        depth *= 0.72
        depth[:N_LEADERS] = 0.95
    low = inner + (0.15 * (outer - inner) if inner else 0.25 * outer)
    return _even_radii(depth, low, outer - min(0.15 * (outer - inner), 0.025))


def _even_radii(shares: np.ndarray, inner: float, outer: float) -> np.ndarray:
    """Equal steps in `shares` take equal areas."""
    return np.sqrt(inner**2 + shares * (outer**2 - inner**2))

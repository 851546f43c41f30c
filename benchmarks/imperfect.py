"""Cores in imperfect data. Each model takes a `scale`, by which its edges are multiplied."""

from collections.abc import Callable
from functools import cache, partial

import numpy as np
import strays
from block_models import Edges, Rng
from structureless import two_levels

import hnx_coreperiphery as cp

Planted = tuple[Edges, set]


def community(rng: Rng, members: range, core: range, m: int, share: float) -> Edges:
    """Edges among the members. In this share of them, a core node takes one member's place."""
    edges = []
    for size in rng.integers(2, 5, m):
        edge = (members.start + rng.choice(len(members), size, replace=False)).tolist()
        if rng.random() < share:
            edge[0] = core.start + int(rng.integers(len(core)))
        edges.append(edge)
    return edges


def core_in_communities(
    rng: Rng,
    scale: int,
    sizes: tuple[int, ...] = (50, 80, 120, 200),
    k: int = 12,
    share: float = 0.5,
) -> Planted:
    """One core serves communities that have equally many edges, so the small ones are busier."""
    edges, first = [], k
    for size in sizes:
        edges += community(rng, range(first, first + size), range(k), 400 * scale, share)
        first += size
    return edges, set(range(k))


def unequal_cores(
    rng: Rng,
    scale: int,
    groups: tuple[tuple[int, int, int], ...] = ((5, 60, 400), (10, 150, 500), (20, 300, 600)),
    share: float = 0.8,
) -> Planted:
    """Each group is the size of its own core, that of its periphery, and its number of edges."""
    edges, cores, first = [], set(), 0
    for k, size, m in groups:
        core, members = range(first, first + k), range(first + k, first + k + size)
        edges += community(rng, members, core, m * scale, share)
        cores |= set(core)
        first = members.stop
    # One edge in twenty has a guest from anywhere, so that the groups hang together.
    guests = [[int(rng.integers(first))] if rng.random() < 0.05 else [] for _ in edges]
    return [edge + guest for edge, guest in zip(edges, guests, strict=True)], cores


def misspelt(rng: Rng, edges: Edges, share: float) -> Edges:
    """Each mention becomes, with this chance, a name that occurs nowhere else."""
    new_names = iter(range(max(map(max, edges)) + 1, 2**62))
    return [[next(new_names) if rng.random() < share else node for node in edge] for edge in edges]


def one_off_names(rng: Rng, scale: int, share: float = 0.08) -> Planted:
    """25 of 300 people are three times as active as the rest."""
    return misspelt(rng, two_levels(rng, 300, 25, 3, 3000 * scale), share), set(range(25))


@cache
def real_edges(name: str) -> Edges:
    return strays.edges_of(cp.datasets.load(name, as_incidence=True))


def strays_in_sparse_data(
    rng: Rng, scale: int, name: str = "cora", k: int = 25, share: float = 0.1
) -> Planted:
    """The edges of some busy nodes of a real data set, and a share of its other edges.

    Real data cannot be drawn again, so `scale` such plantings stand side by side.
    """
    edges, core, n = [], set(), max(map(max, real_edges(name))) + 1
    for first in range(0, scale * n, n):
        planting = strays.among_the_busiest(rng, real_edges(name), k, 6 * k)
        own = planting[0] + strays.real(rng, planting, round(share * len(planting[0])))
        edges += [[first + node for node in edge] for edge in own]
        core |= {first + node for node in planting[1]}
    return edges, core


def serial(rng: Rng, scale: int, k: int = 60) -> Planted:
    """Each episode has three regulars and five guests of its own. Some scenes have guests only."""
    fame, edges = np.geomspace(1, 5, k), []
    for episode in range(250 * scale):
        cast = rng.choice(k, 3, replace=False, p=fame / fame.sum())
        for n_regulars in rng.choice(3, 8, p=(0.07, 0.5, 0.43)):
            n_guests = max(2 - n_regulars, rng.integers(2))
            guests = k + 5 * episode + rng.choice(5, n_guests, replace=False)
            edges.append([*rng.permutation(cast)[:n_regulars].tolist(), *guests.tolist()])
    return edges, set(range(k))


def tiered_market(rng: Rng, scale: int, k: int = 40) -> Planted:
    """Dealers trade with each other and with clients, who each keep to three, or trade directly."""
    n, m, size = 400 * scale, 2000 * scale, np.geomspace(1, 6, k)
    dealers_of = rng.choice(k, (n, 3), p=size / size.sum())
    activity = rng.lognormal(0, 1, n)
    clients = rng.choice(n, (m, 2), p=activity / activity.sum())
    dealers = dealers_of[clients, rng.integers(3, size=(m, 2))]
    is_dealer = rng.random((m, 1)) < [0.94, 0.3]
    return np.where(is_dealer, dealers, k + clients).tolist(), set(range(k))


def few_unequal_tags(rng: Rng, scale: int, k: int = 8, share: float = 0.02) -> Planted:
    """One of a few tags is on every question but some strays. The rarest is on one in 200."""
    n, m, use = 500 * scale, 2000 * scale, np.geomspace(100, 1, k)
    others = k + (n * rng.random((m, 3)) ** 3).astype(int)
    tags = rng.choice(k, m, p=use / use.sum()).tolist()
    edges = [
        [tag, *rest[: rng.integers(1, 4)]] for tag, rest in zip(tags, others.tolist(), strict=True)
    ]
    return edges + (k + rng.integers(n, size=(round(share * m), 3))).tolist(), set(range(k))


def with_lone_edges(rng: Rng, scale: int) -> Planted:
    """Ten nodes of the periphery are also alone in as many edges as a core node has."""
    edges = community(rng, range(10, 200), range(10), 600 * scale, 0.8)
    return edges + [[node] for node in range(190, 200)] * 50 * scale, set(range(10))


IMPERFECT: dict[str, Callable[[Rng, int], Planted]] = {
    "a core inside unequal communities": core_in_communities,
    "several unequal cores": unequal_cores,
    "one-off names": one_off_names,
    "strays in sparse real data": strays_in_sparse_data,
    "regulars and guests": serial,
    "a tiered market": tiered_market,
    "a few unequal tags, 2% of strays": few_unequal_tags,
    "the same, 10% of strays": partial(few_unequal_tags, share=0.1),
    "edges of one node": with_lone_edges,
}

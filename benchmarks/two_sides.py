"""Pairs of hypergraphs that share edges: with one core, and with a core that changes."""

from collections.abc import Callable
from functools import cache, partial

import numpy as np
from block_models import block_graph
from structureless import Data, Rng, chung_lu, gravity, incidence, zipf

import hnx_coreperiphery as cp

Sides = tuple[cp.Incidence, cp.Incidence]


def remeasured(rng: Rng, data: Data, noise: np.ndarray | float, factor: object = 1) -> Sides:
    """The same edges twice, with lognormal noise. `factor` multiplies the second's weights."""
    edges, weights = data
    first, second = weights * rng.lognormal(0, noise, (2, len(edges)))
    return incidence((edges, first)), incidence((edges, second * factor))


def light_flows_are_noisier(rng: Rng) -> Sides:
    data = gravity(rng)
    return remeasured(rng, data, np.clip(0.4 * data[1] ** -0.25, 0.02, 2), factor=3)


def thinned(rng: Rng, edges: list[list[int]], kept: tuple[float, float]) -> Sides:
    first, second = ([edge for edge in edges if rng.random() < share] for share in kept)
    return cp.to_incidence(first), cp.to_incidence(second)


def split(rng: Rng, H: cp.Incidence, share: float) -> Sides:
    """Each occurrence of an edge goes to the first side with this chance."""
    first = rng.binomial(H.weights.astype(np.int64), share)
    matrix, second = H.matrix, H.weights - first
    return tuple(
        cp.Incidence(matrix[:, counts > 0], H.nodes, weights=counts[counts > 0])
        for counts in (first, second)
    )


def counted_flows(rng: Rng) -> cp.Incidence:
    edges, flows = gravity(rng)
    return incidence((edges, rng.poisson(10 * flows)))


@cache
def real(name: str) -> cp.Incidence:
    return cp.datasets.load(name, as_incidence=True)


def split_of(name: str, share: float, rng: Rng) -> Sides:
    return split(rng, real(name), share)


def textbook(rng: Rng) -> list[list[int]]:
    return block_graph(rng, 100, 10, (0.6, 0.2, 0.05))


def watched(rng: Rng, m: int, communities: int = 1, n: int = 60) -> list[list[int]]:
    """The distinct edges among m draws, in communities of n nodes that each have hubs."""
    edges = [
        [n * own + node for node in edge]
        for own in range(communities)
        for edge in zipf(rng, n, m // (own + 1))
    ]
    return list(map(list, {tuple(sorted(edge)): None for edge in edges}))


def unequal_effort(rng: Rng, m: int, times: int, communities: int = 1, n: int = 60) -> Sides:
    """One process, watched for unequal times, with each edge listed once."""
    first, second = watched(rng, m, communities, n), watched(rng, times * m, communities, n)
    return cp.to_incidence(first), cp.to_incidence(second)


def rated(rng: Rng) -> Sides:
    """The edges also have whole weights, which say nothing of how often they recurred."""
    sides = unequal_effort(rng, 450, 10, communities=3, n=20)
    return tuple(
        cp.Incidence(side.matrix, side.nodes, weights=rng.integers(1, 6, len(side.edges)))
        for side in sides
    )


def recurring(rng: Rng, n_swapped: int = 0, n: int = 300, m: int = 1500) -> Sides:
    """The same pairs with very uneven counts. Some top nodes may change places with low ones."""
    edges, rates = np.array(chung_lu(rng, n, m, 0.3, largest=2)), 3 * rng.lognormal(0, 2, m)
    first = incidence((edges.tolist(), rng.poisson(rates)))
    by_rank, label = cp.hypernsm(first).to_dataframe().index.to_numpy(), np.arange(n)
    top, low = by_rank[:n_swapped], by_rank[200 : 200 + n_swapped]
    label[top], label[low] = low, top
    return first, incidence((label[edges].tolist(), rng.poisson(rates)))


def bursty(rng: Rng) -> Sides:
    """Each side multiplies each edge's rate by a heavy-tailed factor of its own."""
    edges, rates = zipf(rng, 200, 1000), rng.lognormal(0, 1.5, 1000)
    counts = rng.poisson(rates * rng.lognormal(0, 1.5, (2, 1000)))
    return incidence((edges, counts[0])), incidence((edges, counts[1]))


# The core does not change in these.
PAIRED: dict[str, Callable[[Rng], Sides]] = {
    "the same flows, measured twice": lambda rng: remeasured(rng, gravity(rng), 0.3),
    "the same, with light flows noisier": light_flows_are_noisier,
    "counted flows, split 80:20": lambda rng: split(rng, counted_flows(rng), 0.8),
    "a graph, and 90% of it": lambda rng: thinned(rng, textbook(rng), (1, 0.9)),
    "Zipf, 90% and 50% of it": lambda rng: thinned(rng, zipf(rng, 300, 600), (0.9, 0.5)),
    "each edge listed once, efforts of 1:2": partial(unequal_effort, m=450, times=2),
    "the same, 1:10": partial(unequal_effort, m=450, times=10),
    "the same, with ten times the edges": partial(unequal_effort, m=4500, times=10),
    "the same, in three communities": partial(unequal_effort, m=450, times=10, communities=3),
    "the same, in three small ones": partial(unequal_effort, m=450, times=10, communities=3, n=20),
    "the same, with ratings as weights": rated,
    "the same edges, with very uneven counts": recurring,
    "the same edges, in bursts": bursty,
}
SPLITS: dict[str, Callable[[Rng], Sides]] = {
    f"{name}, split {percent}:{100 - percent}": partial(split_of, name, percent / 100)
    for name in ("NDC-classes", "email-Enron", "email-Eu")
    for percent in (50, 75, 90)
}


def three_of_ten_replaced(rng: Rng, n: int = 60) -> Sides:
    pairs = np.column_stack(np.triu_indices(n, 1))
    before, after = (
        np.where(np.isin(pairs, range(first, first + 10)), 1.3, 1).prod(axis=1) for first in (0, 3)
    )
    lasting = before * rng.lognormal(0, 0.3, len(pairs))
    return remeasured(rng, (pairs.tolist(), lasting), 0.1, factor=after / before)


def a_hub_replaced_under_unequal_effort(rng: Rng) -> Sides:
    label = np.r_[0, 1, 59, 3:59, 2]
    later = [label[edge].tolist() for edge in watched(rng, 4500)]
    return cp.to_incidence(watched(rng, 450)), cp.to_incidence(later)


def a_core_node_is_lost(rng: Rng) -> Sides:
    edges = textbook(rng)
    return cp.to_incidence(edges), cp.to_incidence([edge for edge in edges if 0 not in edge])


def three_grow_tenfold(rng: Rng) -> Sides:
    data = gravity(rng)
    return remeasured(rng, data, 0.1, np.where(np.array(data[0]) < 3, 10, 1).prod(axis=1))

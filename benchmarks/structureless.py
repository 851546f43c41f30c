"""Data in which there is nothing to find, and data in which there is. Each is a function of a
generator that gives a list of edges and their weights."""

from collections.abc import Callable

import networkx as nx
import numpy as np

import hnx_coreperiphery as cp

Rng = np.random.Generator
Data = tuple[list[list[int]], np.ndarray | None]


def incidence(data: Data) -> cp.Incidence:
    edges, weights = data
    return cp.to_incidence(edges, weight=None if weights is None else dict(enumerate(weights)))


def uniform(rng: Rng, n: int, m: int, largest: int = 5) -> list[list[int]]:
    return [rng.choice(n, size, replace=False).tolist() for size in rng.integers(2, largest + 1, m)]


def zipf(rng: Rng, n: int, m: int) -> list[list[int]]:
    """Members are drawn in proportion to 1 / rank, until an edge has its size."""
    draws = rng.choice(n, (m, 24), p=(chance := 1 / np.arange(1, n + 1)) / chance.sum()).tolist()
    return [
        list(dict.fromkeys(own))[:size]
        for own, size in zip(draws, rng.integers(2, 5, m), strict=True)
    ]


def rewired(rng: Rng, G: nx.Graph) -> list[list[int]]:
    G = nx.Graph(list(G.edges))
    nx.double_edge_swap(G, 10 * len(G.edges), 10**7, seed=int(rng.integers(2**31)))
    return list(map(list, G.edges))


# Members are uniform, so no conclusion at all is true.
UNIFORM: dict[str, Callable[[Rng], Data]] = {
    "uniform": lambda rng: (uniform(rng, 200, 500), None),
    "rows listed twice": lambda rng: (uniform(rng, 200, 500) * 2, None),
    "counts": lambda rng: (uniform(rng, 200, 500), rng.geometric(0.3, 500)),
    "heavy-tailed weights": lambda rng: (uniform(rng, 200, 500), rng.lognormal(0, 2, 500)),
    "dense, with weights": lambda rng: (uniform(rng, 40, 1500, 2), rng.pareto(1, 1500)),
    "small": lambda rng: (uniform(rng, 30, 60, 3), None),
    "tiny": lambda rng: (uniform(rng, 12, 10, 3), None),
    "sparse": lambda rng: (uniform(rng, 1000, 400), None),
    "sparse graph": lambda rng: (uniform(rng, 300, 200, 2), None),
}
# These have hubs, and so a core and layers, but nothing beyond their degrees.
HUBS: dict[str, Callable[[Rng], Data]] = {
    "karate club, rewired": lambda rng: (rewired(rng, nx.karate_club_graph()), None),
    "graph with hubs, rewired": lambda rng: (
        rewired(rng, nx.barabasi_albert_graph(150, 2, 0)),
        None,
    ),
    "Zipf, with repeats": lambda rng: (zipf(rng, 300, 600), None),
}

# One process with a core makes every window, so that there is a core which does not change.
STEADY: dict[str, Callable[[Rng], Data]] = {
    "Zipf, rows listed twice": lambda rng: (zipf(rng, 300, 200) * 2, None),
    "Zipf, heavy-tailed weights": lambda rng: (zipf(rng, 300, 200), rng.lognormal(0, 2, 200)),
    "Zipf, windows of unequal size": lambda rng: (zipf(rng, 100, rng.choice([30, 600])), None),
    "a planted core": lambda rng: hitting_set(rng, 100, 200, 10)[0],
}


def hitting_set(rng: Rng, n: int = 200, m: int = 500, k: int = 20) -> tuple[Data, set[int]]:
    """Nine edges in ten hold exactly one core node."""
    edges = [[k + v for v in edge] for edge in uniform(rng, n - k, m)]
    edges = [[int(rng.integers(k)), *edge[1:]] if rng.random() < 0.9 else edge for edge in edges]
    return (edges, None), set(range(k))


def clique(rng: Rng, n: int = 200, k: int = 20, degree: float = 3) -> tuple[Data, set[int]]:
    pairs = [[u, v] for u in range(k) for v in range(u)]
    return (pairs + uniform(rng, n, int(n * degree / 2), 2), None), set(range(k))


def heavy(
    rng: Rng, n: int = 200, m: int = 1000, k: int = 10, largest: int = 5
) -> tuple[Data, set[int]]:
    """Uniform edges with lognormal weights, ten times as heavy where they touch the core."""
    edges = uniform(rng, n, m, largest)
    factor = np.where([min(edge) < k for edge in edges], 10, 1)
    return (edges, rng.lognormal(0, 1, m) * factor), set(range(k))

"""Data in which there is nothing to find, and data in which there is. Each is a function of a
generator that gives a list of edges and their weights."""

from collections.abc import Callable

import networkx as nx
import numpy as np
from block_models import attendance
from scipy.spatial import KDTree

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


def weights_by_size(rng: Rng) -> Data:
    edges = uniform(rng, 200, 500, 12)
    return edges, np.array([len(edge) ** 2 for edge in edges]) * rng.lognormal(0, 0.2, 500)


def similarities(rng: Rng, n: int = 60) -> Data:
    """Every pair of nodes is an edge, weighted by the correlation of their random profiles."""
    correlation = np.corrcoef(rng.normal(size=(n, rng.integers(4, 12))))
    edges = [[u, v] for u in range(n) for v in range(u)]
    return edges, np.array([1 + correlation[u, v] for u, v in edges])


def one_mailshot(rng: Rng) -> Data:
    return [*uniform(rng, 200, 500), list(range(200, 400))], None


def teams(rng: Rng) -> Data:
    """Edges keep within teams of ten."""
    return [
        [10 * team + v for v in edge] for team in range(30) for edge in uniform(rng, 10, 15)
    ], None


def nested(rng: Rng) -> Data:
    """Each uniform edge comes with some of its parts."""
    edges = uniform(rng, 300, 200, 6)
    return [edge[:size] for edge in edges for size in range(2, len(edge) + 1)], None


def communities(rng: Rng) -> Data:
    G = nx.planted_partition_graph(8, 25, 0.25, 0.005, seed=int(rng.integers(2**31)))
    return list(map(list, G.edges)), None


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
    "weights that follow size": weights_by_size,
}
# No node is special in these either, but they do differ from shuffles.
CLUSTERED: dict[str, Callable[[Rng], Data]] = {
    "similarities": similarities,
    "a separate large edge": one_mailshot,
    "teams": teams,
    "nested edges": nested,
    "communities": communities,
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


def threads(rng: Rng, edges: list[list[int]]) -> list[list[int]]:
    """Each edge recurs about three times, as in a thread of replies."""
    return [edge for edge in edges for _ in range(rng.geometric(1 / 3))]


# One process with a core makes every window, so that there is a core which does not change.
STEADY: dict[str, Callable[[Rng], Data]] = {
    "Zipf, rows listed twice": lambda rng: (zipf(rng, 300, 200) * 2, None),
    "Zipf, heavy-tailed weights": lambda rng: (zipf(rng, 300, 200), rng.lognormal(0, 2, 200)),
    "Zipf, windows of unequal size": lambda rng: (zipf(rng, 100, rng.choice([30, 600])), None),
    "Zipf, in threads": lambda rng: (threads(rng, zipf(rng, 200, 100)), None),
    "Zipf, edges that grow or shrink": lambda rng: (
        chung_lu(rng, 200, 600, 1.0, largest=rng.choice([3, 5, 8])),
        None,
    ),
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


def chung_lu(rng: Rng, n: int, m: int, exponent: float, largest: int = 4) -> list[list[int]]:
    """As `zipf`, in proportion to any power of the rank."""
    chance = np.arange(1, n + 1) ** -exponent
    draws = rng.choice(n, (m, 8 * largest), p=chance / chance.sum()).tolist()
    sizes = rng.integers(2, largest + 1, m)
    return [list(dict.fromkeys(drawn))[:size] for drawn, size in zip(draws, sizes, strict=True)]


def preferential(rng: Rng, n: int, links: int) -> list[list[int]]:
    return list(map(list, nx.barabasi_albert_graph(n, links, int(rng.integers(2**31))).edges))


# These have hubs and nothing more, so the size of their core should hold still.
ONLY_HUBS: dict[str, Callable[[Rng], list[list[int]]]] = {
    "Zipf": lambda rng: zipf(rng, 300, 600),
    "Zipf, large and sparse": lambda rng: zipf(rng, 2000, 1000),
    "milder hubs": lambda rng: chung_lu(rng, 500, 1500, 0.7),
    "mild hubs, sparse": lambda rng: chung_lu(rng, 3000, 1000, 0.6),
    "steep hubs": lambda rng: chung_lu(rng, 500, 800, 1.3),
    "hubs in large edges": lambda rng: chung_lu(rng, 500, 500, 0.9, largest=10),
    "hubs in a graph": lambda rng: chung_lu(rng, 400, 1000, 0.9, largest=2),
    "preferential attachment": lambda rng: preferential(rng, 400, 2),
}


def by_activity(rng: Rng, activity: np.ndarray, m: int) -> list[list[int]]:
    """Edges of 2 to 4 members, who are drawn in proportion to their activity."""
    draws = rng.choice(len(activity), (m, 24), p=activity / activity.sum()).tolist()
    sizes = rng.integers(2, 5, m)
    return [list(dict.fromkeys(drawn))[:size] for drawn, size in zip(draws, sizes, strict=True)]


def product_graph(rng: Rng, activity: np.ndarray) -> list[list[int]]:
    """Two nodes are linked with the product of their activities."""
    is_linked = rng.random((len(activity), len(activity))) < np.outer(activity, activity)
    return np.argwhere(np.triu(is_linked, 1)).tolist()


# The nodes differ by a smooth law, so no core of these has a natural boundary.
SMOOTH: dict[str, Callable[[Rng], list[list[int]]]] = ONLY_HUBS | {
    "preferential attachment, 40 nodes": lambda rng: preferential(rng, 40, 2),
    "lognormal, mild": lambda rng: by_activity(rng, rng.lognormal(0, 0.35, 300), 2000),
    "lognormal, wide": lambda rng: by_activity(rng, rng.lognormal(0, 1.2, 100), 600),
    "Pareto": lambda rng: by_activity(rng, 1 + rng.pareto(1.5, 300), 1500),
    "exponential": lambda rng: by_activity(rng, rng.exponential(1, 200), 1000),
    "flat from 1 to 3": lambda rng: by_activity(rng, rng.uniform(1, 3, 200), 2000),
    "flat, in a dense graph": lambda rng: product_graph(rng, rng.uniform(0.4, 1, 60)),
    "attendance, flat": lambda rng: attendance(rng, rng.uniform(0.05, 0.9, 50), 40),
    "attendance, skewed": lambda rng: attendance(rng, rng.beta(1, 4, 100), 40),
}


def on_a_torus(rng: Rng, n: int, m: int, radius: float) -> list[list[int]]:
    """Nodes lie uniformly on a torus, and an edge is all those near a random point."""
    near = KDTree(rng.random((n, 2)), boxsize=1).query_ball_point(rng.random((m, 2)), radius)
    return [edge for edge in near if len(edge) > 1]


def nearest_in_a_square(rng: Rng, n: int, m: int) -> list[list[int]]:
    """An edge is the 2 to 5 nodes that lie nearest to a random point."""
    _, nearest = KDTree(rng.random((n, 2))).query(rng.random((m, 2)), 5)
    return [row[:size].tolist() for row, size in zip(nearest, rng.integers(2, 6, m), strict=True)]


def geometric_graph(rng: Rng, n: int, radius: float) -> list[list[int]]:
    return KDTree(rng.random((n, 2))).query_pairs(radius, output_type="ndarray").tolist()


# Some nodes lie in crowded places, but none is special.
GEOMETRIC: dict[str, Callable[[Rng], list[list[int]]]] = {
    "a torus, 600 edges": lambda rng: on_a_torus(rng, 400, 600, 0.06),
    "a torus, 6,000 edges": lambda rng: on_a_torus(rng, 400, 6000, 0.06),
    "nearest neighbours in a square": lambda rng: nearest_in_a_square(rng, 300, 3000),
    "a geometric graph": lambda rng: geometric_graph(rng, 300, 0.1),
}


def sparse_random_model(rng: Rng, m: int) -> list[list[int]]:
    """The paper's model, whose chances fall smoothly with the rank."""
    B = cp.random_cp_hypergraph(200, 4, sharpness=40, n_edges=m, seed=rng, as_incidence=True).matrix
    return [edge.tolist() for edge in np.split(B.indices, B.indptr[1:-1])]


RANDOM_MODEL: dict[str, Callable[[Rng], list[list[int]]]] = {
    "the random model, 1,000 edges": lambda rng: sparse_random_model(rng, 1000),
    "the random model, 10,000 edges": lambda rng: sparse_random_model(rng, 10_000),
}


def two_levels(rng: Rng, n: int, k: int, factor: float, m: int) -> list[list[int]]:
    """The first k nodes are busier by this factor, and meet no more often than that explains."""
    return by_activity(rng, np.repeat([factor, 1], [k, n - k]), m)


# These have a distinct core, which is nothing more than its degrees.
TWO_LEVELS: dict[str, Callable[[Rng], list[list[int]]]] = {
    "two levels of activity": lambda rng: two_levels(rng, 300, 30, 4, 1000),
    "two levels, close together": lambda rng: two_levels(rng, 300, 60, 2, 1500),
    "two levels, in a graph": lambda rng: product_graph(rng, np.repeat([0.5, 0.2], [20, 80])),
}


def gravity(rng: Rng, n: int = 60) -> Data:
    """Every pair trades, in proportion to two lognormal sizes."""
    size, pairs = rng.lognormal(0, 1.5, n), np.column_stack(np.triu_indices(n, 1))
    return pairs.tolist(), size[pairs].prod(axis=1) * rng.lognormal(0, 1, len(pairs))

"""The textbook models of a core, and the plain fit that a referee would try on them.

In each model the core is the first k nodes, before the labels are shuffled.
"""

from collections.abc import Iterator
from itertools import product
from math import comb

import numpy as np
from scipy import sparse, special

import hnx_coreperiphery as cp
from hnx_coreperiphery.edgesets import distinct_edges

Rng = np.random.Generator
Edges = list[list[int]]


def block_graph(rng: Rng, n: int, k: int, chances: tuple[float, float, float]) -> Edges:
    """`chances` are those of a link inside the core, across, and inside the periphery."""
    is_outside = (np.arange(n) >= k).astype(int)
    chance = np.array(chances)[is_outside + is_outside[:, None]]
    return np.argwhere(np.triu(rng.random((n, n)) < chance, 1)).tolist()


def block_hypergraph(
    rng: Rng, n: int, k: int, m: int, sizes: tuple[int, ...], rates: tuple[float, ...]
) -> Edges:
    """A set with c core members is an edge at `rates[c]`. The last rate holds for any more."""
    edges = []
    for size, count in zip(sizes, rng.multinomial(m, [1 / len(sizes)] * len(sizes)), strict=True):
        odds = np.array(
            [
                comb(k, c) * comb(n - k, size - c) * float(rates[min(c, len(rates) - 1)])
                for c in range(size + 1)
            ]
        )
        for c in rng.choice(size + 1, count, p=odds / odds.sum()):
            outside = k + rng.choice(n - k, size - c, replace=False)
            edges.append([*rng.choice(k, c, replace=False).tolist(), *outside.tolist()])
    return edges


def attendance(rng: Rng, chances: np.ndarray, n_meetings: int) -> Edges:
    """Each node comes to each meeting with its own chance."""
    present = rng.random((n_meetings, len(chances))) < chances
    return [np.flatnonzero(row).tolist() for row in present]


def relabelled(rng: Rng, edges: Edges, k: int) -> tuple[cp.Incidence, set]:
    """The hypergraph and its core, under labels that do not give the core away."""
    label = rng.permutation(max(max(edge, default=0) for edge in edges) + 1)
    H = cp.to_incidence([label[edge].tolist() for edge in edges if edge])
    return H, set(label[:k].tolist()) & set(H.nodes.tolist())


# Links inside the core, across, and inside the periphery.
GRAPHS = (
    (0.2, 0.1, 0.05),
    (0.3, 0.1, 0.025),
    (0.6, 0.2, 0.05),
    (0.25, 0.25, 0.05),
    (0.1, 0.1, 0.01),
    (0.5, 0.05, 0.05),
    (0.9, 0.05, 0.02),
    (0.5, 0.1, 0.0),
    (0.95, 0.7, 0.5),
    (0.8, 0.6, 0.4),
    (1.0, 1.0, 0.0),
)
# For edges with no, one, two and more core members.
HYPERGRAPHS = ((1, 8), (1, 40), (0, 1), (1, 3, 9, 27), (1, 5, 25, 125), (1, 1, 30), (1, 3, 40))
# The chances of a regular and of a guest.
MEETINGS = ((0.8, 0.1), (0.6, 0.2), (0.9, 0.5), (0.4, 0.05), (1.0, 0.3))


def block_cases(seed: int) -> Iterator[tuple[str, str, cp.Incidence, set]]:
    """The family, the setting, the hypergraph and its core."""
    rng = np.random.default_rng(seed)
    for n, share, chances in product((40, 100, 400), (0.03, 0.1, 0.2, 0.4), GRAPHS):
        k = max(round(n * share), 3)
        edges = block_graph(rng, n, k, chances)
        yield "block model, graph", f"{k} of {n}, {chances}", *relabelled(rng, edges, k)
    for (n, m), share, sizes, rates in product(
        ((60, 300), (300, 1000), (300, 4000)), (0.05, 0.15, 0.35), ((3,), (2, 4, 6)), HYPERGRAPHS
    ):
        k = round(n * share)
        edges = block_hypergraph(rng, n, k, m, sizes, rates)
        setting = f"{k} of {n}, {m} edges of {sizes}, {rates}"
        yield "block model, hypergraph", setting, *relabelled(rng, edges, k)
    for (k, n), m, chances, spread in product(
        ((5, 100), (10, 50), (30, 200), (60, 80)), (20, 40, 150), MEETINGS, (0, 0.4)
    ):
        odds = special.logit(np.repeat(chances, [k, n - k])) + rng.normal(0, spread, n)
        edges = attendance(rng, special.expit(odds), m)
        setting = f"{k} of {n}, {m} meetings, {chances}, spread {spread}"
        yield "attendance", setting, *relabelled(rng, edges, k)


def plain_block_fit(H: cp.Incidence) -> set:
    """The denser block of a stochastic block model with two blocks, fitted to the clique expansion.

    It starts from the best top k by degree, and moves one node at a time while that raises the
    likelihood. Links are Bernoulli in a graph. Otherwise they are Poisson, and weigh 1/(size - 1).
    """
    B = distinct_edges(H, least_size=2).matrix
    links = sparse.csr_array(B / (B.sum(axis=0) - 1) @ B.T)
    links.setdiag(0)
    n, degree, is_graph = B.shape[0], links.sum(axis=1), (B.sum(axis=0) == 2).all()

    def log_likelihood(k: np.ndarray, inside: np.ndarray, volume: np.ndarray) -> np.ndarray:
        across = volume - 2 * inside
        counts = np.maximum([inside, across, degree.sum() / 2 - inside - across], 0)
        pairs = np.maximum([k * (k - 1) / 2, k * (n - k), (n - k) * (n - k - 1) / 2], 1)
        fit = special.xlogy(counts, counts / pairs)
        if is_graph:
            fit += special.xlogy(pairs - counts, 1 - counts / pairs)
        of_labels = special.xlogy(k, k / n) + special.xlogy(n - k, 1 - k / n)
        return np.where((k > 0) & (k < n), fit.sum(axis=0) + of_labels, -np.inf)

    order = np.argsort(-degree, kind="stable")
    inside = np.cumsum(sparse.tril(links[order][:, order]).sum(axis=1))
    by_k = log_likelihood(np.arange(1, n + 1), inside, np.cumsum(degree[order]))
    core, best = np.isin(np.arange(n), order[: by_k.argmax() + 1]), by_k.max()
    while True:
        to_core, sign = links @ core.astype(float), np.where(core, -1, 1)
        moved = log_likelihood(
            core.sum() + sign,
            to_core[core].sum() / 2 + sign * to_core,
            degree[core].sum() + sign * degree,
        )
        if moved.max() <= best + 1e-9:
            return set(H.nodes[core].tolist())
        best = moved.max()
        core[moved.argmax()] ^= True

"""The definitions written out plainly, sharing no code with the library, and seeded inputs."""

from functools import cache

import numpy as np

import hnx_coreperiphery as cp

PAPER = cp.datasets.names()[2:]


@cache
def dataset(name):
    return cp.datasets.load(name, as_incidence=True)


def members(incidence):
    """Each edge as a frozenset of labels."""
    B, nodes = incidence.matrix, incidence.nodes.tolist()
    ends = zip(B.indptr, B.indptr[1:], strict=False)
    return [frozenset(nodes[i] for i in B.indices[a:b]) for a, b in ends]


def weighted_edges(H):
    """Total weight by set of members: what two descriptions of one hypergraph share."""
    incidence, totals = cp.to_incidence(H), {}
    for edge, weight in zip(members(incidence), incidence.weights, strict=True):
        totals[edge] = totals.get(edge, 0) + weight
    return totals


def random_edges(seed, n=12, m=15, largest=5):
    rng = np.random.default_rng(seed)
    return [rng.choice(n, rng.integers(1, largest + 1), replace=False).tolist() for _ in range(m)]


def joining(edges):
    return [edge for edge in edges if len(edge) > 1]


def noisy_case(seed, noise, n=2000, n_core=100, m=4000):
    """Uniform edges of 2 to 6 nodes; all but a share `noise` get one member from the core."""
    rng = np.random.default_rng(seed)
    core, edges = rng.choice(n, n_core, replace=False), []
    for _ in range(m):
        edge = rng.choice(n, rng.integers(2, 7), replace=False)
        if rng.random() >= noise:
            edge[0] = rng.choice(core)
        edges.append(edge.tolist())
    return edges, set(core.tolist())


def plain_scores(incidence, p=11, q=10, tol=1e-13):
    """The paper's iteration, run until no score moves by more than `tol`, relative."""
    B = incidence.matrix.tocsr()
    xi = incidence.weights / B.sum(axis=0)
    x = np.ones(B.shape[0])
    for _ in range(100_000):
        y = x ** (q - 1) * (B @ (xi * (B.T @ x**q) ** (1 / q - 1)))
        x, previous = (y / np.linalg.norm(y, p / (p - 1))) ** (1 / (p - 1)), x
        if np.abs(x / previous - 1).max() < tol:
            return x
    raise AssertionError("the plain iteration did not converge")


def plain_log_scores(incidence, p, q, tol):
    """The paper's step in logs, for scores that underflow. Gives the passes too."""
    by_edge, by_node = incidence.matrix, incidence.matrix.tocsr()

    def log_product(matrix, logs):
        values, starts = logs[matrix.indices], matrix.indptr[:-1]
        top = np.maximum.reduceat(values, starts)
        terms = np.exp(np.maximum(values - np.repeat(top, np.diff(matrix.indptr)), -700))
        return top + np.log(np.add.reduceat(terms, starts))

    log_xi, z = np.log(incidence.weights / by_edge.sum(axis=0)), np.zeros(by_edge.shape[0])
    for passes in range(1, 100_000):
        r = log_product(by_node, log_xi + (1 / q - 1) * log_product(by_edge, q * z)) - (p - q) * z
        if np.ptp(r) / (p - q) < tol:
            return z - np.logaddexp.reduce(p * z) / p, passes
        z += (r - r.mean()) / (p - 1)
    raise AssertionError("the plain iteration did not converge")


def plain_profile(edges, scores, amounts=None):
    amounts = amounts or [1] * len(edges)
    rising, profile = sorted(scores, key=scores.get), []
    for k in range(1, len(rising) + 1):
        low = set(rising[:k])
        inside = sum(a for edge, a in zip(edges, amounts, strict=True) if set(edge) <= low)
        touching = sum(a for edge, a in zip(edges, amounts, strict=True) if set(edge) & low)
        profile.append(inside / touching if touching else 0)
    return profile


def top(scores, k):
    return set(sorted(scores, key=scores.get, reverse=True)[:k])


def f1(found, truth):
    return 2 * len(set(found) & truth) / (len(found) + len(truth))


def spelled(text):
    """Weighted edges from a short spelling: "a b c, a d = 2"."""
    edges = {}
    for edge in text.split(","):
        nodes, _, weight = edge.partition("=")
        edges[frozenset(int(v) if v.isdecimal() else v for v in nodes.split())] = float(weight or 1)
    return edges


def real_cores(folder, family):
    """Each hypergraph of a family, with its true core."""
    if family.startswith("email"):
        return [(dataset(family), cp.datasets.planted_core(family))]
    return [
        (
            cp.read_incidence(own / "edges.txt"),
            set(map(int, (own / "core.txt").read_text().split())),
        )
        for own in sorted(folder.glob(f"{family}-*"))
    ]

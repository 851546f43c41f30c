"""Hypergraphs with a known core, cut from the seven data sets that have none."""

from collections.abc import Iterator
from itertools import product

import numpy as np
import pandas as pd
from common import PAPER

import hnx_coreperiphery as cp


def neighbourhood(incidence: cp.Incidence, size: int, rng: np.random.Generator) -> np.ndarray:
    """Grow a set outwards from a random node, and from another if its component runs out."""
    B, chosen = incidence.matrix, np.zeros(len(incidence.nodes), dtype=bool)
    while chosen.sum() < size:
        frontier = np.flatnonzero((B @ (B.T @ chosen) > 0) & ~chosen)
        if len(frontier) == 0:
            frontier = rng.choice(np.flatnonzero(~chosen), 1)
        chosen[rng.permutation(frontier)[: size - chosen.sum()]] = True
    return chosen


def whole_edges(incidence: cp.Incidence, size: int, rng: np.random.Generator) -> np.ndarray:
    """The members of random edges, as the authors of one conference are."""
    B = incidence.matrix
    return _first_distinct(B[:, rng.permutation(B.shape[1])].indices, size, B.shape[0])


def random_walk(incidence: cp.Incidence, size: int, rng: np.random.Generator) -> np.ndarray:
    """The nodes of a walk that starts afresh once in twenty steps."""
    B, by_node = incidence.matrix, incidence.matrix.tocsr()
    chosen, node = set(), int(rng.choice(B.indices))
    while len(chosen) < size:
        chosen.add(node)
        edge = by_node.indices[rng.integers(by_node.indptr[node], by_node.indptr[node + 1])]
        at = (
            rng.integers(B.indptr[edge], B.indptr[edge + 1])
            if rng.random() > 0.05
            else rng.integers(B.nnz)
        )
        node = int(B.indices[at])
    return np.isin(np.arange(B.shape[0]), list(chosen))


def by_degree(incidence: cp.Incidence, size: int, rng: np.random.Generator) -> np.ndarray:
    return _first_distinct(rng.permutation(incidence.matrix.indices), size, len(incidence.nodes))


def at_random(incidence: cp.Incidence, size: int, rng: np.random.Generator) -> np.ndarray:
    return rng.permutation(len(incidence.nodes)) < size


def _first_distinct(nodes: np.ndarray, size: int, n: int) -> np.ndarray:
    return np.isin(np.arange(n), pd.unique(nodes)[:size])


WAYS = {
    "random": at_random,
    "neighbourhood": neighbourhood,
    "degree": by_degree,
    "whole edges": whole_edges,
    "random walk": random_walk,
}


def plant(
    incidence: cp.Incidence, how: str, share: float, noise: float, rng: np.random.Generator
) -> tuple[cp.Incidence, set]:
    """Keep the edges that touch a chosen set, and others to make up a share `noise` of all."""
    B, core = incidence.matrix, WAYS[how](incidence, round(share * len(incidence.nodes)), rng)
    keep = B.T @ core > 0
    keep[rng.permutation(np.flatnonzero(~keep))[: round(keep.sum() * noise / (1 - noise))]] = True
    B = B[:, keep].tocsr()
    seen = rng.permutation(np.flatnonzero(B.sum(axis=1)))  # the order must not give the core away
    planted = cp.Incidence(B[seen], weights=incidence.weights[keep])
    return planted, set(np.flatnonzero(core[seen]).tolist())


def in_uniform_noise(
    noise: float,
    rng: np.random.Generator,
    n: int = 2000,
    n_core: int = 100,
    m: int = 4000,
    largest: int = 6,
) -> tuple[cp.Incidence, set]:
    """Edges with uniform members, of which all but a share `noise` get one from the core."""
    core = rng.choice(n, n_core, replace=False)
    edges = [rng.choice(n, rng.integers(2, largest + 1), replace=False) for _ in range(m)]
    for edge in edges:
        if rng.random() >= noise:
            edge[0] = rng.choice(core)
    return cp.to_incidence([edge.tolist() for edge in edges]), set(core.tolist())


def cases(seed: int) -> Iterator[tuple[dict, cp.Incidence, set]]:
    rng = np.random.default_rng(seed)
    for name in PAPER[2:]:
        incidence = cp.datasets.load(name, as_incidence=True)
        for how, share, noise in product(
            ("random", "neighbourhood"), (0.02, 0.05, 0.1), (0, 0.1, 0.3)
        ):
            yield (
                {"data": name, "core": how, "noise": noise},
                *plant(incidence, how, share, noise, rng),
            )


def in_pairs(
    n_pairs: int, stray: float, rng: np.random.Generator
) -> tuple[cp.Incidence, np.ndarray, set]:
    """Groups of 300 nodes, with a core of 15 and 900 edges, nine in ten of which hold a core node.

    Each other member is, with chance `stray`, drawn from all the groups. Gives each node's group.
    """
    label, edges = rng.permutation(300 * n_pairs), []
    for first in np.repeat(range(0, len(label), 300), 900):
        edge = first + rng.choice(300, rng.integers(2, 6), replace=False)
        edge = np.where(
            rng.random(len(edge)) < stray, rng.integers(len(label), size=len(edge)), edge
        )
        if rng.random() < 0.9:
            edge[0] = first + rng.integers(15)
        edges.append(label[edge].tolist())
    H = cp.to_incidence(edges)
    return (
        H,
        np.argsort(label)[H.nodes] // 300,
        set(label[np.arange(len(label)) % 300 < 15].tolist()),
    )

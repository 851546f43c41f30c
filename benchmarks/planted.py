"""Hypergraphs with a known core, cut from the seven data sets that have none."""

from collections.abc import Iterator
from itertools import product

import numpy as np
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


def plant(
    incidence: cp.Incidence, how: str, share: float, noise: float, rng: np.random.Generator
) -> tuple[cp.Incidence, set]:
    """Keep the edges that touch a chosen set, and others to make up a share `noise` of all."""
    B, n = incidence.matrix, len(incidence.nodes)
    size = round(share * n)
    core = rng.permutation(n) < size if how == "random" else neighbourhood(incidence, size, rng)
    keep = B.T @ core > 0
    keep[rng.permutation(np.flatnonzero(~keep))[: round(keep.sum() * noise / (1 - noise))]] = True
    B = B[:, keep].tocsr()
    seen = rng.permutation(np.flatnonzero(B.sum(axis=1)))  # the order must not give the core away
    planted = cp.Incidence(B[seen], weights=incidence.weights[keep])
    return planted, set(np.flatnonzero(core[seen]).tolist())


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

"""Planted cores with a few edges that touch none of their nodes."""

from collections.abc import Callable, Iterator
from itertools import product

import numpy as np
from block_models import Edges, Rng

import hnx_coreperiphery as cp

Planting = tuple[Edges, set, Edges]  # the edges that touch the core, the core, and real others


def edges_of(H: cp.Incidence) -> Edges:
    """The distinct edges of two or more nodes."""
    B = H.matrix
    listed = np.split(H.nodes.to_numpy()[B.indices], B.indptr[1:-1])
    distinct = dict.fromkeys(tuple(edge.tolist()) for edge in listed)
    return [list(edge) for edge in distinct if len(edge) > 1]


def among_the_busiest(rng: Rng, edges: Edges, k: int, n_busiest: int) -> Planting:
    """Take k of the busiest nodes, as if the data had been collected from those."""
    busiest = np.argsort(-np.bincount(np.concatenate(edges)), kind="stable")[:n_busiest]
    core = set(rng.choice(busiest, k, replace=False).tolist())
    touching = [edge for edge in edges if not core.isdisjoint(edge)]
    return touching, core, [edge for edge in edges if core.isdisjoint(edge)]


def mailboxes(rng: Rng, k: int = 30, n: int = 3000, m: int = 6000) -> Planting:
    """The largest mailbox is twenty times the smallest, and the others' activity is lognormal."""
    activity, size = rng.lognormal(0, 1.5, n), np.geomspace(1, 20, k)
    drawn = k + rng.choice(n, (2 * m, 4), p=activity / activity.sum())
    mails = [row[: rng.integers(2, 5)].tolist() for row in drawn]
    for mail, owner in zip(mails, rng.choice(k, m, p=size / size.sum()).tolist(), strict=False):
        mail[0] = owner
    return mails[:m], set(range(k)), mails[m:]


def real(rng: Rng, planting: Planting, count: int) -> Edges:
    others = planting[2]
    return [others[at] for at in rng.choice(len(others), count, replace=False)]


def by_degree(rng: Rng, planting: Planting, count: int) -> Edges:
    edges, core, _ = planting
    slots = np.array([node for edge in edges for node in edge if node not in core])
    return [rng.choice(slots, len(edges[at])).tolist() for at in rng.choice(len(edges), count)]


def among_new_nodes(rng: Rng, planting: Planting, count: int) -> Edges:
    sizes = rng.integers(2, 5, count)
    new = max(map(max, planting[0])) + 1 + np.arange(sizes.sum())
    return [edge.tolist() for edge in np.split(new, np.cumsum(sizes)[:-1])]


STRAYS: dict[str, Callable[[Rng, Planting, int], Edges]] = {
    "real": real,
    "by degree": by_degree,
    "among new nodes": among_new_nodes,
}


def with_strays(rng: Rng, planting: Planting, kind: str, share: float) -> cp.Incidence:
    """`share` is of the edges that touch the core."""
    count = round(share * len(planting[0]))
    return cp.to_incidence(planting[0] + (STRAYS[kind](rng, planting, count) if count else []))


def stray_cases(seed: int, draws: int) -> Iterator[tuple[str, str, float, cp.Incidence, set]]:
    """The planting, the kind and the share of its strays, the hypergraph and its core."""
    rng = np.random.default_rng(seed)
    tags, addresses, enron = (
        edges_of(cp.datasets.load(name, as_incidence=True))
        for name in ("tags-ask-ubuntu", "email-Eu", "email-Enron")
    )
    plantings: dict[str, Callable[[], Planting]] = {
        "20 of 200 tags": lambda: among_the_busiest(rng, tags, 20, 200),
        "30 of 300 addresses": lambda: among_the_busiest(rng, addresses, 30, 300),
        "30 mailboxes": lambda: mailboxes(rng),
        "email-Enron": lambda: (enron, set(cp.datasets.planted_core("email-Enron")), []),
    }
    for name, _ in product(plantings, range(draws)):
        planting = plantings[name]()
        yield name, "none", 0, with_strays(rng, planting, "", 0), planting[1]
        for kind, share in product(STRAYS, (0.02, 0.1)):
            if kind != "real" or planting[2]:
                yield name, kind, share, with_strays(rng, planting, kind, share), planting[1]

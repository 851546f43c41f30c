"""Conclusions about nodes, groups and strata, for claims.py. Most tests draw 39 shuffles."""

from collections.abc import Callable
from functools import partial

import numpy as np
from block_models import Edges, Rng
from imperfect import community
from structureless import HUBS, UNIFORM, Data, by_activity, incidence, teams, uniform, zipf

import hnx_coreperiphery as cp

Draw = Callable[[Rng], Data]


def shuffled(H: object, rng: Rng, n: int = 39, **options: object) -> cp.Significance:
    return cp.significance_test(H, n_samples=n, seed=rng, n_threads=1, progress=False, **options)


def differs(H: object, groups: object, rng: Rng, **options: object) -> bool:
    table = shuffled(H, rng, groups=groups, **options).group_table()
    return bool((table["adjusted_p"] <= 0.05).any())


def nodes_that_differ(draw: Draw, rng: Rng) -> float:
    return (shuffled(incidence(draw(rng)), rng).node_table()["p_value"] <= 0.05).mean()


def the_busiest_differ(draw: Draw, rng: Rng) -> bool:
    H = incidence(draw(rng))
    by_degree = np.argsort(-H.matrix.sum(axis=1), kind="stable")
    return differs(H, H.nodes[by_degree[: max(len(by_degree) // 10, 2)]], rng)


def one_of_ten_groups_differs(draw: Draw, rng: Rng) -> bool:
    H = incidence(draw(rng))
    return differs(H, dict(zip(H.nodes, rng.integers(10, size=len(H.nodes)), strict=True)), rng)


def a_busy_class_differs(rng: Rng, m: int = 1000) -> bool:
    return differs(by_activity(rng, np.repeat([4.0, 1], [30, 170]), m), range(30), rng)


def a_needed_group_is_more_central(spread: float, n_samples: int, rng: Rng) -> bool:
    """Edges without one of 30 nodes are thinned to 30%. All nodes have lognormal activity."""
    edges = by_activity(rng, rng.lognormal(0, spread, 200), 2500)
    edges = [edge for edge in edges if min(edge) < 30 or rng.random() < 0.3]
    group = {node for edge in edges for node in edge if node < 30}
    (row,) = shuffled(edges, rng, n_samples, groups=group).group_table().itertuples()
    return row.p_value <= 0.05 and row.z_score > 0


def communities(rng: Rng, counts: tuple[int, ...], share: float = 0) -> Edges:
    """Each has 70 nodes and so many edges, this share of which hold one of its first ten."""
    edges = []
    for first, m in zip(range(0, 70 * len(counts), 70), counts, strict=True):
        edges += community(rng, range(first + 10, first + 70), range(first, first + 10), m, share)
    return edges


def rejects_within(kind: str, share: float, rng: Rng) -> bool:
    edges = communities(rng, (150, 400, 1000), share)
    strata = {
        "nodes": {"node_strata": {node: node // 70 for edge in edges for node in edge}},
        "edges": {"edge_strata": {at: edge[0] // 70 for at, edge in enumerate(edges)}},
        "none": {},
    }
    return shuffled(edges, rng, **strata[kind]).p_value <= 0.05


def a_community_differs(counts: tuple[int, ...], rng: Rng, n_bridges: int = 0) -> bool:
    edges = communities(rng, counts) + uniform(rng, 70 * len(counts), n_bridges)
    return differs(edges, {node for edge in edges for node in edge if node < 70}, rng)


def a_team_differs(rng: Rng) -> bool:
    edges, _ = teams(rng)
    return differs(edges, {node for edge in edges for node in edge if node < 10}, rng)


def newcomers_differ(within_eras: bool, rng: Rng) -> bool:
    """In two eras the same law holds, but the later has five times the edges, and other nodes."""
    edges = zipf(rng, 100, 200) + [[node + 100 for node in edge] for edge in zipf(rng, 100, 1000)]
    eras = {at: at >= 200 for at in range(len(edges))} if within_eras else None
    newcomers = {node for edge in edges[200:] for node in edge}
    return differs(edges, newcomers, rng, edge_strata=eras)


def members_of_large_edges_differ(rng: Rng) -> bool:
    """A tenth of the nodes are only in edges of twelve, and about as busy as the rest."""
    odds = np.repeat([2.0, 1], [30, 270])
    edges = [(30 + rng.choice(270, 2, replace=False)).tolist() for _ in range(400)]
    edges += [rng.choice(300, 12, replace=False, p=odds / odds.sum()).tolist() for _ in range(70)]
    return differs(edges, {node for edge in edges for node in edge if node < 30}, rng)


def a_random_group_of_regulars_differs(rng: Rng, n: int = 240) -> bool:
    """Each host draws the guests from a circle of six, and twelve hosts give most parties."""
    circles = rng.integers(n, size=(n, 6))
    hosts = np.where(rng.random(450) < 0.7, rng.integers(12, size=450), rng.integers(n, size=450))
    edges = [
        [host, *rng.choice(circles[host], rng.integers(1, 4)).tolist()] for host in hosts.tolist()
    ]
    H = cp.to_incidence(edges)
    return differs(H, set(rng.choice(H.nodes, len(H.nodes) // 5, replace=False).tolist()), rng)


def a_needed_group_in_each_community_is_more_central(rng: Rng) -> bool:
    edges = [
        [100 * own + node for node in edge]
        for own, m in enumerate((1500, 1000, 600))
        for edge in by_activity(rng, rng.lognormal(0, 0.7, 100), m)
        if min(edge) < 15 or rng.random() < 0.3
    ]
    group = {node for edge in edges for node in edge if node % 100 < 15}
    (row,) = shuffled(edges, rng, 99, groups=group).group_table().itertuples()
    return row.p_value <= 0.05 and row.z_score > 0


NOISE = {
    kind: (UNIFORM | HUBS)[kind]
    for kind in ("uniform", "counts", "tiny", "graph with hubs, rewired", "Zipf, with repeats")
}
FALSE: dict[str, Callable[[Rng], float]] = {
    **{f"nodes: {kind}": partial(nodes_that_differ, draw) for kind, draw in NOISE.items()},
    **{f"the busiest tenth: {kind}": partial(the_busiest_differ, d) for kind, d in NOISE.items()},
    **{f"any of ten groups: {k}": partial(one_of_ten_groups_differs, d) for k, d in NOISE.items()},
    "a class that is four times as busy": a_busy_class_differs,
    "the same, with ten times the edges": partial(a_busy_class_differs, m=10_000),
    "unequal communities, within strata of nodes": partial(rejects_within, "nodes", 0),
    "unequal communities, within strata of edges": partial(rejects_within, "edges", 0),
    "the nodes of a busier era, within eras": partial(newcomers_differ, True),
    "the same, without strata": partial(newcomers_differ, False),
    "one of 30 equal teams": a_team_differs,
    "one of four equal communities": partial(a_community_differs, (400,) * 4),
    "the busiest of three communities": partial(a_community_differs, (1000, 400, 150)),
    "the same, with bridges": partial(a_community_differs, (1000, 400, 150), n_bridges=150),
    "nodes that are only in large edges": members_of_large_edges_differ,
    "a random group, where guests return": a_random_group_of_regulars_differs,
}
TRUE: dict[str, Callable[[Rng], float]] = {
    "a group that edges need": partial(a_needed_group_is_more_central, 0.7, 99),
    "a core in each community, within strata of nodes": partial(rejects_within, "nodes", 0.8),
    "a core in each community, within strata of edges": partial(rejects_within, "edges", 0.8),
}
# Where the test often misses what is there.
MISSED: dict[str, Callable[[Rng], float]] = {
    "a needed group in each of three communities": a_needed_group_in_each_community_is_more_central,
    "a needed group that its degrees already put first": partial(
        a_needed_group_is_more_central, 0, 39
    ),
    "a core in each community, without strata": partial(rejects_within, "none", 0.8),
}
MEASURES = FALSE | TRUE | MISSED

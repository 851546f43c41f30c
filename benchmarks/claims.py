"""How often each stated conclusion is drawn where it is false, and where it is true.

claims.py [DRAWS]. The tests run the same measures with fewer draws.
"""

import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import net_of_degree
import networkx as nx
import numpy as np
import pandas as pd
import two_sides
from block_models import block_cases
from structureless import (
    CLUSTERED,
    GEOMETRIC,
    HUBS,
    ONLY_HUBS,
    RANDOM_MODEL,
    SMOOTH,
    STEADY,
    TWO_LEVELS,
    UNIFORM,
    Data,
    Rng,
    clique,
    gravity,
    heavy,
    hitting_set,
    incidence,
    zipf,
)

import hnx_coreperiphery as cp
from hnx_coreperiphery.algorithms.chance.answer import contacts, meet_often, tested
from hnx_coreperiphery.edgesets import distinct_edges


def rejects(null: str, draw: Callable[[Rng], Data], rng: Rng) -> bool:
    options = {"null": null, "n_samples": 19, "seed": rng, "n_threads": 1, "progress": False}
    return cp.significance_test(incidence(draw(rng)), **options).p_value <= 0.05


def has_groups(draw: Callable[[Rng], Data], rng: Rng) -> bool:
    """Parts that no edge joins are a fact, and no conclusion."""
    found = cp.core_periphery_pairs(incidence(draw(rng)), seed=rng)
    return len(found.pairs) > 1 and "no edge joins" not in found.summary


def short_answer(H: cp.Incidence, found: cp.CorePeriphery, rng: Rng) -> str:
    return tested(H, found._facts, found._flags(H.nodes), "degree", 19, rng)[0].words


def claims_more_than_hubs(draw: Callable[[Rng], Data], rng: Rng) -> bool:
    """Whether the report's short answer does."""
    H = incidence(draw(rng))
    return short_answer(H, cp.detect_core(H), rng).startswith("A ")


def is_close_knit(draw: Callable[[Rng], Data], rng: Rng) -> bool:
    """The fact on which that answer rests, which needs no shuffles."""
    H = incidence(draw(rng))
    found = cp.detect_core(H)
    counts = contacts(distinct_edges(H, least_size=2), H.nodes.isin(found.core))
    return bool(found.beats_chance) and meet_often(*counts)


def has_core_in_a_role(draw: Callable[[Rng], Data], rng: Rng) -> bool:
    """One member of each edge, picked at random, sends it to the others, and sends its repeats."""
    edges, weights = draw(rng)
    rows, senders = [], {}
    for at, edge in enumerate(edges):
        sender = senders.setdefault(frozenset(edge), edge[rng.integers(len(edge))])
        weight = 1 if weights is None else weights[at]
        rows += [(at, node, "tail" if node == sender else "head", weight) for node in edge]
    table = pd.DataFrame(rows, columns=["edge", "node", "direction", "weight"])
    return bool(cp.core_by_role(table).to_dataframe()["beats_chance"].any())


def differ(draw: Callable[[Rng], Data], rng: Rng) -> bool:
    found = cp.compare_cores(incidence(draw(rng)), incidence(draw(rng)), seed=rng, n_threads=1)
    return found.p_value is not None and found.p_value <= 0.05


def some_node_moves(draw: Callable[[Rng], Data], rng: Rng) -> bool:
    found = cp.compare_cores(incidence(draw(rng)), incidence(draw(rng)), seed=rng, n_threads=1)
    return bool(found.node_table()["moved"].any())


def changes(windows: list[Data], rng: Rng) -> bool:
    edges = [edge for own, _ in windows for edge in own]
    weights = np.concatenate([np.ones(len(own)) if w is None else w for own, w in windows])
    time = dict(enumerate(np.repeat(range(len(windows)), [len(own) for own, _ in windows])))
    history = cp.track_core(
        incidence((edges, weights)), time=time, window=1, seed=rng, progress=False
    )
    return "changes beyond chance" in history.summary


def unweighted(draw: Callable[[Rng], list[list[int]]]) -> Callable[[Rng], Data]:
    return lambda rng: (draw(rng), None)


CLAIMS: dict[str, Callable[[Callable[[Rng], Data], Rng], bool]] = {
    "test, degree": partial(rejects, "degree"),
    "test, size": partial(rejects, "size"),
    "core": lambda draw, rng: bool(cp.detect_core(incidence(draw(rng))).beats_chance),
    "layers": lambda draw, rng: cp.core_layers(incidence(draw(rng))).n_layers > 1,
    "roles": has_core_in_a_role,
    "answer": claims_more_than_hubs,
    "groups": has_groups,
    "change": lambda draw, rng: changes([draw(rng) for _ in range(4)], rng),
    "diff": differ,
    "moved": some_node_moves,
    "distinct": lambda draw, rng: bool(cp.detect_core(incidence(draw(rng))).distinct),
    "close-knit": is_close_knit,
}
SLOPES = {name: unweighted(draw) for name, draw in SMOOTH.items()} | {"a gravity law": gravity}
BUSIER = {name: unweighted(draw) for name, draw in TWO_LEVELS.items()}
UNBOUNDED = {name: unweighted(draw) for name, draw in (GEOMETRIC | RANDOM_MODEL).items()}
KINDS = UNIFORM | CLUSTERED | HUBS | STEADY | SLOPES | BUSIER | UNBOUNDED


def false_claims(kind: str) -> list[str]:
    if kind == "nested edges":  # a node in many parts of an edge is a small hub
        return ["answer", "distinct"]
    if kind in SLOPES:
        return ["distinct", "close-knit"]
    if kind in UNBOUNDED:
        return ["distinct"]
    if kind in BUSIER:
        return ["close-knit"]
    if kind in CLUSTERED:
        return ["core", "roles", "answer", "distinct"]
    if kind in HUBS:
        return ["test, degree", "answer", "groups", "change", "diff", "moved"]
    return list(CLAIMS) if kind in UNIFORM else ["change", "diff", "moved"]


def two_groups(rng: Rng) -> Data:
    G = nx.planted_partition_graph(2, 60, 0.15, 0.02, seed=int(rng.integers(2**31)))
    return list(map(list, G.edges)), None


def top_ten_replaced(rng: Rng) -> bool:
    """Six windows of 300 edges. In the last three, the top ten swap with ten nodes of the tail."""
    label = np.r_[490:500, 10:490, 0:10]
    windows = [zipf(rng, 500, 300) for _ in range(6)]
    windows[3:] = [[label[edge].tolist() for edge in own] for own in windows[3:]]
    return changes([(own, None) for own in windows], rng)


def with_top_ten_replaced(rng: Rng) -> cp.CoreComparison:
    label = np.r_[490:500, 10:490, 0:10]
    after = [label[edge].tolist() for edge in zipf(rng, 500, 300)]
    return cp.compare_cores(zipf(rng, 500, 300), after, seed=rng, n_threads=1)


def movers_are_the_replaced(rng: Rng) -> float:
    moved = with_top_ten_replaced(rng).node_table().query("moved").index
    return np.count_nonzero((moved < 10) | (moved >= 490)) / max(len(moved), 1)


def slow_reversal(rng: Rng) -> bool:
    """Twelve windows of 100 edges. In each, a few more are drawn with the ranks reversed."""
    windows = [
        [[199 - v for v in edge] if rng.random() < share else edge for edge in zipf(rng, 200, 100)]
        for share in np.linspace(0, 1, 12)
    ]
    return changes([(own, None) for own in windows], rng)


def jumps(draw: Callable[[Rng], list[list[int]]], rng: Rng) -> bool:
    """Whether the core's size changes threefold when 5% of the edges are dropped."""
    edges = draw(rng)
    fewer = [edge for edge in edges if rng.random() >= 0.05]
    small, large = sorted(len(cp.detect_core(own).core) for own in (edges, fewer))
    return large >= 3 * small and large > 0


def f1(planted: Callable[[Rng], tuple[Data, set[int]]], rng: Rng) -> float:
    data, core = planted(rng)
    found = cp.detect_core(incidence(data)).core
    return 2 * len(found & core) / (len(found) + len(core))


def sure_nodes_stay(rng: Rng) -> float:
    table = cp.core_stability(zipf(rng, 2000, 1000), n_samples=100, seed=rng, progress=False)
    sure = set(table.index[table["core_share"] >= 0.9])
    return np.mean(
        [len(sure & cp.detect_core(zipf(rng, 2000, 1000)).core) / len(sure) for _ in range(5)]
    )


def is_noticed(draw: Callable[[Rng], two_sides.Sides], rng: Rng) -> bool:
    return cp.compare_cores(*draw(rng), seed=rng, n_threads=1).p_value <= 0.05


def the_grown_are_named(rng: Rng) -> float:
    table = cp.compare_cores(*two_sides.three_grow_tenfold(rng), seed=rng).node_table()
    moved = set(table.index[table["moved"]])
    return 2 * len(moved & {0, 1, 2}) / (len(moved) + 3)


POWER: dict[str, Callable[[Rng], float]] = {
    **{
        f"{claim}: a planted core": partial(CLAIMS[claim], lambda rng: hitting_set(rng)[0])
        for claim in list(CLAIMS)[:6]
    },
    "groups: two planted groups": partial(has_groups, two_groups),
    "change: the top ten replaced": top_ten_replaced,
    "change: a slow reversal": slow_reversal,
    "diff: the top ten replaced": lambda rng: with_top_ten_replaced(rng).p_value <= 0.05,
    "moved: the share that were replaced": movers_are_the_replaced,
    "diff: the same pairs, three of ten replaced": partial(
        is_noticed, two_sides.three_of_ten_replaced
    ),
    "diff: a core node is lost": partial(is_noticed, two_sides.a_core_node_is_lost),
    "diff: the third hub replaced, efforts of 1:10": partial(
        is_noticed, two_sides.a_hub_replaced_under_unequal_effort
    ),
    "diff: very uneven counts, the top five swapped": partial(
        is_noticed, partial(two_sides.recurring, n_swapped=5)
    ),
    "moved: F1 for three whose flows grow tenfold": the_grown_are_named,
    "F1: a clique": partial(f1, clique),
    "F1: edges ten times as heavy": partial(f1, heavy),
    "a `core_share` of 0.9, in fresh samples": sure_nodes_stay,
}


def rate(measure: Callable[[Rng], float], draws: int, seed: int = 0) -> float:
    return float(np.mean([measure(np.random.default_rng([seed, at])) for at in range(draws)]))


def false_alarms(draws: int, kind: str) -> dict[str, float]:
    draw, seed = KINDS[kind], list(KINDS).index(kind)
    return {claim: rate(partial(CLAIMS[claim], draw), draws, seed) for claim in false_claims(kind)}


def paired_alarms(draws: int, kind: str) -> dict[str, float]:
    """For two sides that share edges, and have one core."""
    rows, draw = [], (two_sides.PAIRED | two_sides.SPLITS)[kind]
    for at in range(draws):
        found = cp.compare_cores(*draw(np.random.default_rng([0, at])), seed=at, n_threads=1)
        rows.append({"diff": found.p_value <= 0.05, "moved": found.node_table()["moved"].any()})
    return pd.DataFrame(rows).mean().to_dict()


def answers_for_block_models(seed: int) -> pd.DataFrame:
    """The short answer for each block model whose core is recovered, with an F1 of 0.9."""
    rows = []
    for family, _, H, core in block_cases(seed):
        found = cp.detect_core(H)
        if 2 * len(found.core & core) >= 0.9 * (len(found.core) + len(core)):
            rows.append((family, short_answer(H, found, np.random.default_rng(seed))))
    table = pd.DataFrame(rows, columns=["family", "answer"])
    return pd.crosstab(table["answer"], table["family"], margins=True)


def jump_rate(draws: int, kind: str) -> float:
    return rate(partial(jumps, ONLY_HUBS[kind]), draws, list(ONLY_HUBS).index(kind))


def rate_net_of_degree(draws: int, name: str) -> float:
    return rate(net_of_degree.MEASURES[name], draws, list(net_of_degree.MEASURES).index(name))


def power(draws: int, name: str) -> float:
    return rate(POWER[name], draws // 4)


if __name__ == "__main__":
    draws, kinds = int(sys.argv[1]) if sys.argv[1:] else 200, list(KINDS)
    with ProcessPoolExecutor() as pool:
        table = pd.DataFrame(pool.map(partial(false_alarms, draws), kinds), kinds)
        print(table.to_string(float_format="{:.1%}".format, na_rep="-"), end="\n\n", flush=True)
        shared = [*two_sides.PAIRED, *two_sides.SPLITS]
        table = pd.DataFrame(pool.map(partial(paired_alarms, draws), shared), shared)
        print(table.to_string(float_format="{:.1%}".format), end="\n\n", flush=True)
        print(answers_for_block_models(0).to_string(), end="\n\n", flush=True)
        jumped = pd.Series(pool.map(partial(jump_rate, draws), ONLY_HUBS), list(ONLY_HUBS))
        print(jumped.to_string(float_format="{:.1%}".format), end="\n\n", flush=True)
        names = list(net_of_degree.MEASURES)
        rates = pd.Series(pool.map(partial(rate_net_of_degree, draws), names), names)
        print(rates.to_string(float_format="{:.1%}".format), end="\n\n", flush=True)
        print(pd.Series(pool.map(partial(power, draws), POWER), list(POWER)).round(3).to_string())

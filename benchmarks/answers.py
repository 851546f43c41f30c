"""What the answers cost, in solves of the same hypergraph by `hypernsm`."""

from functools import partial
from unittest import mock

import numpy as np
import pandas as pd
from common import best_time, heavy_tailed, peak_memory
from structureless import hitting_set

import hnx_coreperiphery as cp
from hnx_coreperiphery.algorithms.chance import significance
from hnx_coreperiphery.algorithms.cores import shuffles


def draws_shuffles(H: cp.Incidence) -> bool:
    with mock.patch.object(shuffles, "shuffled", wraps=shuffles.shuffled) as spy:
        cp.detect_core(H)
    return spy.called


def cuts(million: cp.Incidence) -> None:
    cases = {name: cp.datasets.load(name, as_incidence=True) for name in cp.datasets.names()}
    cases["a million incidences"] = million
    cases["four million"] = heavy_tailed(4 * 10**6)
    (edges, _), _ = hitting_set(np.random.default_rng(0), 20_000, 100_000, 2_000)
    cases["ten million"] = heavy_tailed(10**7)
    cases["a planted core, with noise"] = cp.to_incidence(edges)
    print("| hypergraph | shuffles | detect_core, in solves |\n|---|---|---|")
    for name, H in cases.items():
        needs = "yes" if draws_shuffles(H) else "no"
        solve, detect = (best_time(partial(run, H), 5) for run in (cp.hypernsm, cp.detect_core))
        print(f"| {name} | {needs} | {detect / solve:.1f} |", flush=True)


def questions(million: cp.Incidence) -> None:
    found = cp.detect_core(million)
    by_rank = found.to_dataframe().index
    # The same labels, with their degrees drawn afresh, so that the test needs all of its draws.
    other = heavy_tailed(10**6, seed=1)
    calls = {
        "`explain_node` with a result, for the top node": partial(
            cp.explain_node, million, by_rank[0], result=found
        ),
        "the same for the last node": partial(cp.explain_node, million, by_rank[-1], result=found),
        "`edge_table`": partial(found.edge_table, million),
        "`compare_cores` of two such hypergraphs": partial(
            cp.compare_cores, million, other, seed=0, progress=False
        ),
    }
    solve = best_time(partial(cp.hypernsm, million))
    print("\n| at a million incidences | solves |\n|---|---|")
    for what, call in calls.items():
        print(f"| {what} | {best_time(call, 2) / solve:.2g} |", flush=True)


def controls(million: cp.Incidence) -> None:
    """What the table of nodes, groups and strata add to the test."""
    rng = np.random.default_rng(0)
    of_nodes = pd.Series(rng.integers(5, size=len(million.nodes)), million.nodes)
    of_edges = pd.Series(rng.integers(10, size=len(million.edges)), million.edges)
    test = partial(cp.significance_test, million, n_samples=19, seed=0, progress=False)

    def without_the_table() -> None:
        with mock.patch.object(significance, "Standings", return_value=None):
            test()

    calls = {
        "without the table of nodes": without_the_table,
        "with it": test,
        "with five groups": partial(test, groups=of_nodes),
        "with five strata of nodes": partial(test, node_strata=of_nodes),
        "and ten of edges": partial(test, node_strata=of_nodes, edge_strata=of_edges),
    }
    turns = [[best_time(call, 1) for call in calls.values()] for _ in range(4)]
    seconds = np.min(turns, axis=0)
    print("\n| `significance_test` at a million incidences | time |\n|---|---|")
    for what, ratio in zip(calls, seconds / seconds[0], strict=True):
        print(f"| {what} | {ratio:.2f} |")
    few, many = (peak_memory(partial(test, n_samples=n, groups=of_nodes)) for n in (19, 190))
    print(f"Ten times the shuffles take {many / few:.2f} times the memory.")


def coverage() -> None:
    print("\n| incidences | coverage, in solves | from a dict | bytes each |\n|---|---|---|---|")
    for size in (10**6, 10**7):
        H = heavy_tailed(size)
        given = [partial(cp.core_coverage, H, score(H)) for score in (cp.hypernsm, cp.core_score)]
        solve = best_time(partial(cp.hypernsm, H), 3)
        ratios = " | ".join(f"{best_time(call, 3) / solve:.2f}" for call in given)
        print(f"| {size:,} | {ratios} | {peak_memory(given[0]) / size:.0f} |")


if __name__ == "__main__":
    million = heavy_tailed(10**6)
    cuts(million)
    questions(million)
    controls(million)
    coverage()

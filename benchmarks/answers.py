"""What the answers cost, in solves of the same hypergraph by `hypernsm`."""

from functools import partial
from unittest import mock

import numpy as np
from common import best_time, heavy_tailed
from structureless import hitting_set

import hnx_coreperiphery as cp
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
    print("| hypergraph | one solve, seconds | shuffles | detect_core |\n|---|---|---|---|")
    for name, H in cases.items():
        needs = "yes" if draws_shuffles(H) else "no"
        solve, detect = (best_time(partial(run, H), 5) for run in (cp.hypernsm, cp.detect_core))
        print(f"| {name} | {solve:.2g} | {needs} | {detect / solve:.1f} |", flush=True)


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


if __name__ == "__main__":
    million = heavy_tailed(10**6)
    cuts(million)
    questions(million)

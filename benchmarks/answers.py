"""What the answers cost, in solves of the same hypergraph by `hypernsm`."""

from functools import partial
from unittest import mock

import numpy as np
from common import best_time, heavy_tailed
from structureless import hitting_set

import hnx_coreperiphery as cp
from hnx_coreperiphery.algorithms.cores import auto


def draws_shuffles(H: cp.Incidence) -> bool:
    with mock.patch.object(auto, "has_small_cover", wraps=auto.has_small_cover) as spy:
        cp.detect_core(H)
    return spy.called


def cuts(million: cp.Incidence) -> None:
    cases = {name: cp.datasets.load(name, as_incidence=True) for name in cp.datasets.names()}
    cases["a million incidences"] = million
    (edges, _), _ = hitting_set(np.random.default_rng(0), 20_000, 100_000, 2_000)
    cases["a planted core, with noise"] = cp.to_incidence(edges)
    print("| hypergraph | one solve, seconds | shuffles | detect_core |\n|---|---|---|---|")
    for name, H in cases.items():
        shuffles = "yes" if draws_shuffles(H) else "no"
        solve, detect = (best_time(partial(run, H), 5) for run in (cp.hypernsm, cp.detect_core))
        print(f"| {name} | {solve:.2g} | {shuffles} | {detect / solve:.1f} |", flush=True)


if __name__ == "__main__":
    cuts(heavy_tailed(10**6))

"""Planted core-periphery pairs, found by core_periphery_pairs and by cpnet's KM_config.

cpnet is in benchmarks/requirements.txt. It runs on the clique expansion, built outside the timing.
"""

import time
from collections.abc import Callable

import cpnet
import numpy as np
import pandas as pd
from planted import in_pairs
from sklearn.metrics import normalized_mutual_info_score

import hnx_coreperiphery as cp

SEEDS = 20


def ours(H: cp.Incidence, seed: int) -> Callable[[], pd.DataFrame]:
    return lambda: cp.core_periphery_pairs(H, seed=seed).node_table()


def km_config(H: cp.Incidence, seed: int) -> Callable[[], pd.DataFrame]:
    G = cp.clique_expansion(H)

    def run() -> pd.DataFrame:
        algorithm = cpnet.KM_config()
        algorithm.detect(G)
        core = pd.Series(algorithm.get_coreness()) > 0
        return pd.DataFrame({"group": pd.Series(algorithm.get_pair_id()), "core": core})

    return run


def measure(method: Callable, n_pairs: int, seed: int) -> dict[str, float]:
    H, group, core = in_pairs(n_pairs, 0.25, np.random.default_rng(seed))
    run, start = method(H, seed), time.perf_counter()
    table = run()
    seconds, found = time.perf_counter() - start, set(table.index[table["core"]])
    return {
        "right number": table["group"].nunique() == n_pairs,
        "NMI": normalized_mutual_info_score(group, table["group"][H.nodes]),
        "F1": 2 * len(found & core) / (len(found) + len(core)),
        "seconds": seconds,
    }


def knowing_each_edges_group(n_pairs: int, seed: int) -> float:
    """The NMI of a vote among a node's edges, with their true groups: about the best possible."""
    rng = np.random.default_rng(seed)
    H, group, _ = in_pairs(n_pairs, 0.25, rng)
    votes = H.matrix @ np.repeat(np.eye(n_pairs), 900, axis=0)
    return normalized_mutual_info_score(group, (votes + rng.random(votes.shape) / 2).argmax(axis=1))


if __name__ == "__main__":
    rows = {}
    for method in (ours, km_config):
        measure(method, 2, 0)  # compiles
        for n_pairs in (1, 2, 3, 4, 8):
            runs = [measure(method, n_pairs, seed) for seed in range(SEEDS)]
            best = np.mean([knowing_each_edges_group(n_pairs, seed) for seed in range(SEEDS)])
            rows[method.__name__, n_pairs] = pd.DataFrame(runs).mean().to_dict() | {
                "best NMI": best
            }
    print(pd.DataFrame(rows).T.round(3).to_string())

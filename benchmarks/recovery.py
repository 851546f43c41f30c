"""How well planted cores are recovered: recovery.py [SEED]."""

import sys

import numpy as np
import pandas as pd
from common import PAPER
from planted import cases

import hnx_coreperiphery as cp


def measure(incidence: cp.Incidence, core: set) -> dict[str, float]:
    table = cp.compare_methods(incidence, core=core, seed=0, max_pairs=1)  # no graph baselines
    row = {}
    for method in ("HyperNSM", "UMHS", "refined"):
        row[f"AP {method}"] = table.average_precision[method]
        row[f"precision {method}"] = table.precision[method]
    for rule in ("auto", "cover", "likelihood"):
        found = cp.detect_core(incidence, rule=rule).core
        row[f"F1 {rule}"] = 2 * len(found & core) / (len(found) + len(core))
    return row


def noisy_case(noise: float, rng: np.random.Generator) -> tuple[cp.Incidence, set]:
    """4,000 edges of 2 to 6 uniform members of 2,000; all but `noise` get one of a core of 100."""
    core = rng.choice(2000, 100, replace=False)
    edges = [rng.choice(2000, rng.integers(2, 7), replace=False) for _ in range(4000)]
    for edge in edges:
        if rng.random() >= noise:
            edge[0] = rng.choice(core)
    return cp.to_incidence([edge.tolist() for edge in edges]), set(core.tolist())


def main(seed: int) -> None:
    planted = pd.DataFrame([about | measure(H, core) for about, H, core in cases(seed)])
    table = planted.drop(columns="data").groupby(["core", "noise"]).mean()
    table.index = [f"{core}, noise {noise:.0%}" for core, noise in table.index]
    table.loc[f"all {len(planted)} cases"] = table.mean()
    for name in PAPER[:2]:
        H = cp.datasets.load(name, as_incidence=True)
        table.loc[name] = measure(H, cp.datasets.planted_core(name))
    rng = np.random.default_rng(seed)
    for noise in (0, 0.1, 0.3, 0.6):
        runs = [measure(*noisy_case(noise, rng)) for _ in range(10)]
        table.loc[f"uniform, noise {noise:.0%}"] = pd.DataFrame(runs).mean()
    print(table.sort_index(axis=1).round(3).to_string())
    wins = (planted["AP refined"] > planted["AP HyperNSM"]).sum()
    print(f"refined has a higher AP than HyperNSM in {wins} of {len(planted)} cases")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 1)

"""How well known cores are recovered, and how well the probability is calibrated.

recovery.py [FOLDER [SEED]]. FOLDER holds real cores, each in FAMILY-N/edges.txt and core.txt.
"""

import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from common import PAPER
from planted import cases, in_uniform_noise

import hnx_coreperiphery as cp


def families(folder: Path, seed: int) -> Iterator[tuple[str, cp.Incidence, set]]:
    for name in PAPER[:2]:
        yield name, cp.datasets.load(name, as_incidence=True), cp.datasets.planted_core(name)
    for path in sorted(folder.glob("*/core.txt")):
        core = set(map(int, path.read_text().split()))
        yield path.parent.name.split("-")[0], cp.read_incidence(path.with_name("edges.txt")), core
    for about, H, core in cases(seed):
        yield f"planted, noise {about['noise']:.0%}", H, core
    rng = np.random.default_rng(seed)
    for noise in np.repeat([0, 0.3, 0.6], 10):
        yield f"uniform, noise {noise:.0%}", *in_uniform_noise(noise, rng)


def main(folder: Path, seed: int) -> None:
    rows, chances = [], []
    for family, H, core in families(folder, seed):
        table, scores = cp.compare_methods(H, core=core, seed=0, return_scores=True)
        row = {"family": family, **table["average_precision"]}
        for rule in ("auto", "cover", "likelihood", "layers"):
            found = cp.detect_core(H, rule=rule).core
            row[f"F1 {rule}"] = 2 * len(found & core) / (len(found) + len(core))
        rows.append(row)
        chance = pd.Series(scores["probability"])
        chances.append(
            pd.DataFrame({"family": family, "given": chance, "core": chance.index.isin(core)})
        )
    print(pd.DataFrame(rows).groupby("family", sort=False).mean().round(3).to_string())
    nodes = pd.concat(chances)
    nodes["given"] = pd.cut(nodes["given"], [0, 0.1, 0.3, 0.5, 0.7, 0.9, 1.01], right=False)
    found = nodes.groupby(["family", "given"], sort=False, observed=True)["core"]
    cells = found.mean().map("{:.2f}".format) + found.size().map(" ({:,})".format)
    print("\nThe share of core nodes (and their number), by the probability given:")
    print(cells.unstack().sort_index(axis=1).to_string())


def rank_intervals(seed: int) -> None:
    print("\nWith counts drawn from known rates, the 90% intervals of the true top 100:")
    for name in ("email-Enron", "NDC-substances", "email-Eu"):
        H, rng = cp.datasets.load(name, as_incidence=True), np.random.default_rng(seed)
        truth, held, widths = cp.hypernsm(H).to_dataframe()["rank"][:100], [], []
        for _ in range(5):
            drawn = cp.Incidence(H.matrix, H.nodes, weights=rng.poisson(H.weights))
            table = cp.core_stability(drawn, seed=rng, progress=False).loc[truth.index]
            held.append(truth.between(table["rank_low"], table["rank_high"]).mean())
            widths.append((table["rank_high"] - table["rank_low"]).median())
        print(
            f"{name}: hold the rank {np.mean(held):.0%} of the time; median width "
            f"{np.mean(widths):.0f}"
        )


if __name__ == "__main__":
    folder, seed = [*sys.argv[1:], *["../shared/data/known-cores", "1"][len(sys.argv) - 1 :]]
    main(Path(folder), int(seed))
    rank_intervals(int(seed))

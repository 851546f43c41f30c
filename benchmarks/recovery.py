"""How well known cores are recovered, and how well the probability is calibrated.

recovery.py [FOLDER [SEED]]. FOLDER holds real cores, each in FAMILY-N/edges.txt and core.txt.
"""

import sys
from collections.abc import Iterator, Set
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
from block_models import block_cases, plain_block_fit
from common import PAPER
from imperfect import IMPERFECT
from planted import cases, in_uniform_noise
from strays import stray_cases

import hnx_coreperiphery as cp

RULES = ("auto", "cover", "likelihood", "layers", "blocks", "hubs")
DRAWS = 5  # of each planting with strays, and of each block model


def f1(found: Set, core: Set) -> float:
    return 2 * len(found & core) / (len(found) + len(core))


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
        row |= {f"F1 {rule}": f1(cp.detect_core(H, rule=rule).core, core) for rule in RULES}
        rows.append(row)
        chance = pd.Series(scores.get("probability"), dtype=float)  # none if it was refused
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


def stray_edges(seed: int) -> None:
    rows = []
    for name, kind, share, H, core in stray_cases(seed, DRAWS):
        likely = {node for node, chance in cp.core_probability(H).items() if chance > 0.5}
        found = {
            "auto": cp.detect_core(H).core,
            "cover": cp.detect_core(H, rule="cover").core,
            "probability over 0.5": likely,
            "plain fit": plain_block_fit(H),
        }
        scores = {method: f1(nodes, core) for method, nodes in found.items()}
        rows.append({"planting": name, "strays": kind, "share": share, **scores})
    table = pd.DataFrame(rows).groupby(["planting", "strays", "share"], sort=False).mean()
    print(f"\nF1 with stray edges:\n{table.round(2).to_string()}")


def imperfect_data(seed: int) -> None:
    rng, rows = np.random.default_rng(seed), []
    for name, scale, _ in product(IMPERFECT, (1, 10), range(4 * DRAWS)):
        edges, core = IMPERFECT[name](rng, scale)
        H = cp.to_incidence(edges)
        found = {"auto": cp.detect_core(H).core, "plain fit": plain_block_fit(H)}
        rows.append({"data": name, "scale": scale, **{k: f1(v, core) for k, v in found.items()}})
    table = pd.DataFrame(rows).groupby(["data", "scale"], sort=False).mean()
    print(f"\nF1 on imperfect data:\n{table.round(2).to_string()}")


def block_models(seed: int) -> None:
    rows = []
    for draw in range(DRAWS):
        for family, setting, H, core in block_cases(DRAWS * seed + draw):
            ours, plain = cp.detect_core(H).core, plain_block_fit(H)
            rows.append((family, setting, f1(ours, core), f1(plain, core)))
    draws = pd.DataFrame(rows, columns=["family", "setting", "auto", "plain"])
    settings = draws.groupby(["family", "setting"], sort=False, as_index=False).mean()
    print("\nF1 on block models, in all settings:")
    print(settings.groupby("family", sort=False)[["auto", "plain"]].mean().round(3).to_string())
    for name, table in (("settings", settings), ("single draws", draws)):
        easy = table[table["plain"] >= 0.9].assign(behind=lambda t: t["auto"] < t["plain"] - 0.1)
        columns = {"setting": "size", "auto": "mean", "plain": "mean", "behind": "sum"}
        print(f"\nThe {name} in which the plain fit reaches 0.9, and how many are 0.1 behind it:")
        print(easy.groupby("family", sort=False).agg(columns).round(3).to_string())
        print(easy[easy["behind"]].round(2).to_string())


def rank_intervals(seed: int) -> None:
    print("\nWith counts drawn from known rates, the 90% intervals of the true top 100:")
    for name in ("email-Enron", "NDC-substances", "email-Eu"):
        H, rng = cp.datasets.load(name, as_incidence=True), np.random.default_rng(seed)
        H = cp.to_incidence(H, min_size=2)  # as `core_stability` sees it
        truth, held, widths = cp.hypernsm(H).to_dataframe()["rank"][:100], [], []
        for _ in range(5):
            drawn = cp.Incidence(H.matrix, H.nodes, weights=rng.poisson(H.weights))
            table = cp.core_stability(drawn, counts=True, seed=rng, progress=False).loc[truth.index]
            held.append(truth.between(table["rank_low"], table["rank_high"]).mean())
            widths.append((table["rank_high"] - table["rank_low"]).median())
        print(
            f"{name}: hold the rank {np.mean(held):.0%} of the time; median width "
            f"{np.mean(widths):.0f}"
        )


if __name__ == "__main__":
    folder, seed = [*sys.argv[1:], *["../shared/data/known-cores", "1"][len(sys.argv) - 1 :]]
    main(Path(folder), int(seed))
    stray_edges(int(seed))
    imperfect_data(int(seed))
    block_models(int(seed))
    rank_intervals(int(seed))

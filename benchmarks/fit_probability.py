"""Fit the model of core_probability, and write algorithms/planted/probability.json.

It sees simulated plantings only: in the paper's seven data sets that have no known core, in
synthetic hypergraphs with popular nodes and large edges, and in uniform noise. It needs
scikit-learn, and takes a few minutes.
"""

import json
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from common import PAPER
from planted import WAYS, in_uniform_noise, plant
from sklearn.neural_network import MLPClassifier

import hnx_coreperiphery as cp
from hnx_coreperiphery.algorithms.planted import probability
from hnx_coreperiphery.algorithms.planted.probability import traits_of
from hnx_coreperiphery.edgesets import distinct_edges, select_edges
from hnx_coreperiphery.incidence import degrees

SEED, CASES, NODES_A_CASE = 0, 2400, 400
# Nets fitted from different starts disagree on unfamiliar data, and their mean is steadier.
NETS, HIDDEN = 4, 8


def thinned(H: cp.Incidence, rng: np.random.Generator) -> cp.Incidence:
    """Vary a source: fewer edges, only small ones, or no weights."""
    sizes = np.diff(H.matrix.indptr)
    keep = rng.random(len(sizes)) < np.exp(rng.uniform(np.log(min(500 / len(sizes), 1)), 0))
    keep &= (sizes > 1) & (sizes <= rng.choice([2, 5, 25, 10**6], p=[0.1, 0.3, 0.3, 0.3]))
    H = select_edges(H, keep)
    weights = H.weights if rng.random() < 0.5 else None
    return cp.Incidence(H.matrix[degrees(H) > 0], weights=weights)


def popular_nodes(rng: np.random.Generator) -> cp.Incidence:
    """Members are drawn by a power law, some from the edge's own group and some from anywhere."""
    n, m, n_groups = rng.integers(2000, 20_000), rng.integers(2000, 20_000), rng.integers(5, 100)
    edge = np.repeat(np.arange(m), 1 + rng.geometric(1 / rng.uniform(1, 10), m))
    node = (n * rng.random(len(edge)) ** rng.uniform(1, 4)).astype(int)
    local = rng.random(len(edge)) < rng.random()
    node[local] += (edge - node)[local] % n_groups
    return cp.to_incidence(pd.DataFrame({"edge": edge, "node": node}))


def simulations(rng: np.random.Generator) -> Iterator[tuple[cp.Incidence, set]]:
    sources = [cp.datasets.load(name, as_incidence=True) for name in PAPER[2:]]
    for case in range(CASES):
        if case % 12 == 0:
            n = int(np.exp(rng.uniform(np.log(60), np.log(3000))))
            n_core, m = max(int(n * rng.uniform(0.01, 0.15)), 2), int(n * rng.uniform(0.5, 4))
            yield in_uniform_noise(
                rng.choice([0, 0.1, 0.3, 0.5]), rng, n, n_core, m, rng.integers(2, 8)
            )
        else:
            source = popular_nodes(rng) if case % 6 == 1 else sources[rng.integers(len(sources))]
            H = thinned(source, rng)
            if len(H.edges) < 100:
                continue
            share = max(np.exp(rng.uniform(np.log(0.01), np.log(0.1))), 5 / len(H.nodes))
            yield plant(H, rng.choice(list(WAYS)), share, 0.1 * (rng.random() < 0.1), rng)


def examples(rng: np.random.Generator) -> tuple[list[str], np.ndarray, np.ndarray]:
    rows, truths = [], []
    for H, core in simulations(rng):
        truth = H.nodes.isin(core)
        told = rng.random(len(truth)) < (rng.uniform(0, 0.4) if rng.random() < 0.25 else 0)
        if rng.random() < 0.3:  # users often know only some members
            told &= truth
        nodes, by_node, shared, _ = traits_of(distinct_edges(H, 2), told * np.where(truth, 1, -1))
        chosen = rng.permutation(np.flatnonzero(~told[nodes]))[:NODES_A_CASE]
        columns = [column[chosen] for column in by_node.values()]
        rows.append(np.column_stack([*columns, np.tile(list(shared.values()), (len(chosen), 1))]))
        truths.append(truth[nodes][chosen])
    return [*by_node, *shared], np.concatenate(rows), np.concatenate(truths)


def fit(names: list[str], X: np.ndarray, y: np.ndarray) -> dict:
    low, high = np.quantile(X, [0.0005, 0.9995], axis=0)
    X = np.clip(X, low, high)
    mean, spread = X.mean(axis=0), X.std(axis=0)
    options = {"alpha": 0.3, "batch_size": 2000, "learning_rate_init": 0.003}
    nets = [
        MLPClassifier([HIDDEN], "tanh", random_state=SEED + k, **options).fit(
            (X - mean) / spread, y
        )
        for k in range(NETS)
    ]
    weights = np.hstack([net.coefs_[0] for net in nets]) / spread[:, None]

    def short(values: np.ndarray) -> list:
        return np.round(values, 3).tolist()

    return {
        "traits": dict(zip(names, short(np.column_stack([low, high, weights])), strict=True)),
        "hidden bias": short(np.hstack([net.intercepts_[0] for net in nets]) - mean @ weights),
        "output": short(np.hstack([net.coefs_[1][:, 0] for net in nets]) / NETS),
        "output bias": short(np.mean([net.intercepts_[1][0] for net in nets])),
    }


def write(model: dict) -> None:
    text = json.dumps(model).replace("], ", "],\n").replace("]}, ", "]},\n")
    Path(probability.__file__).with_suffix(".json").write_text(text + "\n")


if __name__ == "__main__":
    write(fit(*examples(np.random.default_rng(SEED))))

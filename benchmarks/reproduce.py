"""Regenerate the paper's three tables and seven figures: reproduce.py [FOLDER]."""

import sys
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from common import PAPER
from matplotlib.figure import Figure

import hnx_coreperiphery as cp

EMAILS, CITATIONS, SIMPLICES = PAPER[:2], PAPER[2:5], PAPER[5:]
METHODS = ["HyperNSM", "GraphNSM", "UMHS", "Borgatti-Everett"]


def panels(rows: int, columns: int, width: float = 4.2, height: float = 3.2) -> tuple[Figure, Any]:
    figure = Figure(figsize=(width * columns, height * rows), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False)


def markdown(table: pd.DataFrame) -> str:
    table = table.reset_index()
    rows = [list(table), ["---"] * table.shape[1], *table.astype(object).to_numpy()]
    cells = [[f"{c:.4g}" if isinstance(c, float) else str(c) for c in row] for row in rows]
    return "\n".join("| " + " | ".join(row) + " |" for row in cells)


def statistics(data: dict[str, cp.Incidence], names: list[str]) -> pd.DataFrame:
    rows = {}
    for name in names:
        incidence = data[name]
        row = {"nodes": len(incidence.nodes), "largest id": max(incidence.nodes)}
        row["edges"] = len(incidence.edges)
        if name in EMAILS:
            row["core"] = len(cp.datasets.planted_core(name))
        for what, values in (("w", incidence.weights), ("size", incidence.matrix.sum(axis=0))):
            row[f"{what} max"] = int(values.max())
            row[f"{what} mean"] = round(values.mean(), 2)
            row[f"{what} std"] = f"{values.std(ddof=1):.2f}"
        rows[name] = row
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("data set")


def edge_probabilities(n: int = 10) -> Figure:
    figure, ((ax,),) = panels(1, 1, 9)
    done = 0
    for size in range(2, n + 1):
        P = [cp.edge_probability(edge, n) for edge in combinations(range(1, n + 1), size)]
        ax.plot(done + np.arange(len(P)), P, ".", markersize=4, label=str(size))
        done += len(P)
    ax.set(xlabel="candidate edge, by size and then in lexicographic order", ylabel="probability")
    ax.legend(title="size", ncols=5)
    return figure


def examples() -> Figure:
    figure, grid = panels(2, 3, height=3.6)
    for row, H in zip(grid, (cp.hyperplane(), cp.hypercycle()), strict=True):
        scores = {"HyperNSM": cp.core_score(H), "GraphNSM": cp.graph_nsm_score(H)}
        for ax, method in zip(row, scores, strict=False):
            cp.draw_core_periphery(H, scores[method], ax=ax).set_title(method)
        cp.plot_profile(H, scores, ax=row[2])
    return figure


def profiles(data: dict, scores: dict, names: list[str], methods: list[str]) -> Figure:
    """The paper's view above, and the same curves opened up at the top ranks below."""
    figure, grid = panels(2, len(names))
    for (above, below), name in zip(grid.T, names, strict=True):
        chosen = {method: scores[name][method] for method in methods}
        cp.plot_profile(data[name], chosen, ax=above).set_title(name)
        cp.plot_profile(data[name], chosen, from_top=True, ax=below).get_legend().remove()
    return figure


def intersections(scores: dict) -> Figure:
    figure, (row,) = panels(1, 2, 5)
    for ax, name in zip(row, EMAILS, strict=True):
        chosen = {method: scores[name][method] for method in METHODS}
        cp.plot_intersection_profile(chosen, cp.datasets.planted_core(name), ax=ax).set_title(name)
    return figure


def adjacencies(data: dict, scores: dict) -> Figure:
    figure, grid = panels(2, 3)
    for row, name in zip(grid, EMAILS, strict=True):
        for ax, method in zip(row, ("HyperNSM", "GraphNSM", "Borgatti-Everett"), strict=True):
            cp.plot_adjacency(data[name], scores[name][method], ax=ax).set_title(
                f"{name}: {method}"
            )
    return figure


def relative_times(data: dict) -> pd.DataFrame:
    """Each is the least of nine runs, since one takes only milliseconds."""
    rows = {}
    for name in EMAILS:
        runs = [cp.compare_methods(data[name], seed=0)["seconds"] for _ in range(9)]
        seconds = pd.concat(runs, axis=1).min(axis=1)[METHODS]
        rows[name] = (seconds / seconds["HyperNSM"]).round(2)
    return pd.DataFrame(rows).T.rename_axis("data set")


def main(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    data = {name: cp.datasets.load(name, as_incidence=True) for name in PAPER}
    results, scores = {}, {}
    for name in PAPER:
        core = cp.datasets.planted_core(name) if name in EMAILS else None
        results[name], scores[name] = cp.compare_methods(
            data[name], core=core, seed=0, return_scores=True
        )
    result = pd.concat(results, names=["data set"])
    by_method = {column: result[column].unstack(sort=False) for column in result}
    tables = {
        "Table 1: the data sets with a planted core": statistics(data, EMAILS),
        "Table 2: time, against HyperNSM (UMHS: five runs)": relative_times(data),
        "Table 3: the other data sets": statistics(data, CITATIONS + SIMPLICES),
        "Profile area": by_method["profile_area"].round(4),
        "Precision at the core's size": by_method["precision"].loc[EMAILS].round(3),
        "Average precision": by_method["average_precision"].loc[EMAILS].round(3),
    }
    text = "\n".join(f"## {title}\n\n{markdown(table)}\n" for title, table in tables.items())
    (folder / "tables.md").write_text(text, encoding="utf-8")
    print(text)
    figures = {
        "1-edge-probabilities": edge_probabilities(),
        "2-hyperplane-hypercycle": examples(),
        "3-email-profiles": profiles(data, scores, EMAILS, METHODS),
        "4-email-intersections": intersections(scores),
        "5-email-adjacency": adjacencies(data, scores),
        "6-citation-profiles": profiles(data, scores, CITATIONS, METHODS[:3]),
        "7-simplex-profiles": profiles(data, scores, SIMPLICES, METHODS[:3]),
    }
    for name, figure in figures.items():
        figure.savefig(folder / f"figure-{name}.png", dpi=90)
    print(f"The tables and {len(figures)} figures are in {folder}")


if __name__ == "__main__":
    main(Path(sys.argv[1] if len(sys.argv) > 1 else "build/paper"))

"""A usual call of every public function and every verb, for `interfaces.py` to time.

Each entry makes whatever its call needs, which is not timed, and gives the call.
"""

import io
from collections.abc import Callable
from contextlib import redirect_stderr, redirect_stdout
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from objects import Kind

import hnx_coreperiphery as cp
from hnx_coreperiphery.cli import main

Call = Callable[[], object]
N_WINDOWS = 10


class Case:
    """One hypergraph as one kind of object, and the results that other calls start from."""

    def __init__(self, rows: pd.DataFrame, kind: Kind, folder: Path) -> None:
        self.rows, self.kind, self.folder, self.H = rows, kind, folder, kind.make(rows)
        self.incidence = cp.to_incidence(kind.first_step(self.H))
        self.core = cp.detect_core(self.incidence)
        self.scores = cp.core_score(self.incidence)
        self.times = {edge: at % N_WINDOWS for at, edge in enumerate(self.incidence.edges)}

    def call(self, function: Callable[..., Any], *arguments: Any, **options: Any) -> Call:
        return lambda: function(self.kind.first_step(self.H), *arguments, **options)

    def without_every(self, nth: int) -> cp.Incidence:
        """Something to compare with, on the same nodes."""
        H = self.incidence
        kept = np.arange(len(H.edges)) % nth > 0
        return cp.Incidence(H.matrix[:, kept], H.nodes, H.edges[kept], H.weights[kept])

    @cached_property
    def full_rows(self) -> pd.DataFrame:
        """With a time for each edge. Its first member is the tail, and the others are heads."""
        edge = self.rows["edge"]
        direction = np.where(edge.duplicated(), "head", "tail")
        return self.rows.assign(time=pd.factorize(edge)[0] % N_WINDOWS, direction=direction)

    @cached_property
    def files(self) -> dict[str, str]:
        tables = {"plain": self.rows, "full": self.full_rows}
        tables["other"] = self.rows[self.full_rows["time"] > 0]
        for name, rows in tables.items():
            rows.to_csv(self.folder / f"{name}.csv", index=False)
        return {name: str(self.folder / f"{name}.csv") for name in tables}


def drawn(draw: Call) -> Call:
    """A figure is done only once it is rendered."""

    def run() -> None:
        draw()
        plt.savefig(io.BytesIO())
        plt.close("all")

    return run


def verb(*words: str) -> Callable[[Case], Call]:
    """In this process; `startup.py` times what comes before. A word may stand for a file."""

    def run(line: list[str]) -> None:
        with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()) as said:
            status = main(line)
        if status:
            raise cp.LimitError(said.getvalue())

    def prepare(case: Case) -> Call:
        output = case.folder / ("out.html" if words[0] == "report" else "out.csv")
        return partial(run, [*(case.files.get(word, word) for word in words), "-o", str(output)])

    return prepare


def of(function: Callable[..., Any], **options: Any) -> Callable[[Case], Call]:
    return lambda case: case.call(function, **options)


def history(case: Case) -> Call:
    return case.call(cp.track_core, time=case.times, window=1, seed=0)


def comparison(case: Case) -> Call:
    return case.call(cp.compare_cores, case.without_every(10), seed=0)


def roles(case: Case) -> Call:
    return partial(cp.core_by_role, cp.to_incidence(case.full_rows))


def sample(case: Case) -> Call:
    n_nodes, n_edges = case.incidence.matrix.shape
    options = {"n_edges": n_edges, "sharpness": 50, "seed": 0, "as_incidence": True}
    return partial(cp.random_cp_hypergraph, n_nodes, 5, **options)


def with_cell_weights(case: Case) -> Call:
    rows = case.rows.assign(share=np.random.default_rng(0).lognormal(0, 1, len(case.rows)))
    return partial(cp.hypernsm, cp.to_incidence(rows, cell_weight="share"))


def with_groups(case: Case) -> Call:
    groups = {node: at % 5 for at, node in enumerate(case.incidence.nodes)}
    return case.call(cp.significance_test, groups=groups, seed=0)


PLAIN = (
    "to_incidence core_score hypernsm detect_core core_layers core_probability refined_core_score "
    "core_coverage core_periphery_profile core_number hypercoreness graph_nsm_score "
    "borgatti_everett_score clique_expansion to_hypernetx core_periphery_layout"
)
SEEDED = "significance_test core_stability core_periphery_pairs umhs_score compare_methods"
FIGURES = "draw_core_map draw_core_periphery plot_adjacency plot_coverage plot_profile"

# These take a hypergraph, so they are timed from every kind of object.
OF_HYPERGRAPHS: dict[str, Callable[[Case], Call]] = {
    **{name: of(getattr(cp, name)) for name in PLAIN.split()},
    **{name: of(getattr(cp, name), seed=0) for name in SEEDED.split()},
    **{name: lambda c, name=name: drawn(c.call(getattr(cp, name))) for name in FIGURES.split()},
    "shuffle_hypergraph": of(cp.shuffle_hypergraph, seed=0, as_incidence=True),
    "track_core": history,
    "compare_cores": comparison,
    "explain_node": lambda c: c.call(cp.explain_node, min(c.core.core), result=c.core),
    "edge_table": lambda c: c.call(c.core.edge_table),
    "annotate": lambda c: c.call(c.core.annotate),
    "write_report": lambda c: c.call(cp.write_report, c.folder / "out.html", seed=0),
}
# These are timed once for each hypergraph.
OTHERS: dict[str, Callable[[Case], Call]] = {
    "hypernsm, with incidence weights": with_cell_weights,
    "significance_test, with groups": with_groups,
    "write_report, without the test": lambda c: c.call(
        cp.write_report, c.folder / "out.html", test=False, seed=0
    ),
    "core_by_role": roles,
    "core_intersection_profile": lambda c: partial(
        cp.core_intersection_profile, c.scores, c.core.core
    ),
    "plot_intersection_profile": lambda c: drawn(
        partial(cp.plot_intersection_profile, c.scores, c.core.core)
    ),
    "plot_core_history": lambda c: drawn(partial(cp.plot_core_history, history(c)())),
    "plot_core_comparison": lambda c: drawn(partial(cp.plot_core_comparison, comparison(c)())),
    "plot_core_roles": lambda c: drawn(partial(cp.plot_core_roles, roles(c)())),
    "plot_rank_intervals": lambda c: drawn(
        partial(cp.plot_rank_intervals, cp.core_stability(c.incidence, n_samples=20, seed=0))
    ),
    "random_cp_hypergraph": sample,
    "edge_probability": lambda c: partial(cp.edge_probability, [1, 2, 3], len(c.scores)),
    "hypercycle": lambda c: partial(cp.hypercycle, [4] * (len(c.rows) // 4)),
    "hyperplane": lambda c: cp.hyperplane,
}
OF_FILES: dict[str, Callable[[Case], Call]] = {
    "read_incidence": lambda c: partial(cp.read_incidence, c.files["plain"]),
    "read_hypergraph": lambda c: partial(cp.read_hypergraph, c.files["plain"]),
    **{
        name: verb(name, "plain")
        for name in ("report", "detect", "score", "layers", "pairs", "stability", "compare")
    },
    "explain": lambda c: verb("explain", "plain", "--node", min(c.core.core))(c),
    "diff": verb("diff", "plain", "other"),
    "track": verb("track", "full", "--window", "1"),
    "roles": verb("roles", "full"),
}

"""Time single features against the plain SciPy iteration, measured in the same run."""

import io
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
from common import baseline, best_time, heavy_tailed, peak_memory
from matplotlib.figure import Figure

import hnx_coreperiphery as cp
from hnx_coreperiphery.incidence import stores_of

Case = tuple[str, cp.Incidence, Callable[[], object]]


def save_map(H: cp.Incidence) -> None:
    figure = Figure(figsize=(6.4, 7.4), layout="constrained")
    cp.draw_core_map(H, ax=figure.subplots())
    figure.savefig(io.BytesIO(), dpi=150)


def cases() -> Iterator[Case]:
    enron, tags = (
        cp.datasets.load(name, as_incidence=True) for name in ("email-Enron", "tags-ask-ubuntu")
    )
    yield (
        "`significance_test` on email-Enron",
        enron,
        partial(cp.significance_test, enron, seed=0, progress=False),
    )
    yield (
        "`core_periphery_pairs` on tags-ask-ubuntu",
        tags,
        partial(cp.core_periphery_pairs, tags, seed=0),
    )
    times = stores_of(tags).of_occurrences["time"].values
    window = int(times.max() - times.min()) // 50 + 1
    yield (
        "`track_core` there, 50 windows",
        tags,
        partial(cp.track_core, tags, window=window, progress=False),
    )
    yield (
        "`core_stability` there, 200 resamples",
        tags,
        partial(cp.core_stability, tags, seed=0, progress=False),
    )
    million = heavy_tailed(10**6)
    yield (
        "the map of a million incidences, found, drawn and saved",
        million,
        partial(save_map, million),
    )
    draw = partial(
        cp.random_cp_hypergraph,
        100_000,
        5,
        n_edges=1_000_000,
        sharpness=50,
        seed=0,
        as_incidence=True,
    )
    yield "sampling a million edges of 2 to 5 nodes out of 100,000", draw(), draw


def many_sizes(n_incidences: int) -> cp.Incidence:
    """One edge of each size."""
    rng, sizes = np.random.default_rng(0), range(2, int((2 * n_incidences) ** 0.5))
    nodes = (n_incidences / 10 * rng.random(size) ** 2 for size in sizes)
    return cp.to_incidence([members.astype(int).tolist() for members in nodes])


def awkward_data() -> None:
    """The rival methods on the data that suit them least."""
    path = cp.to_incidence([[node, node + 1] for node in range(50_000)])
    with tempfile.TemporaryDirectory() as folder:
        report = partial(cp.write_report, path=Path(folder, "report.html"), seed=0, progress=False)
        comparisons = {
            "the report on a path, against usual data": (report, path, heavy_tailed(10**5)),
            "`compare_methods`, likewise": (cp.compare_methods, path, heavy_tailed(10**5)),
            "`hypercoreness` on a million incidences in edges of many sizes, against a tenth": (
                cp.hypercoreness,
                many_sizes(10**6),
                many_sizes(10**5),
            ),
            "the same million, against usual data": (
                cp.hypercoreness,
                many_sizes(10**6),
                heavy_tailed(10**6),
            ),
        }
        print("\n| awkward data | times as long |\n|---|---|")
        for what, (run, *sides) in comparisons.items():
            awkward, usual = (best_time(partial(run, H), 3) for H in sides)
            print(f"| {what} | {awkward / usual:.1f} |", flush=True)


def memory() -> None:
    print("\n| bytes an incidence, at | pairs | 50 windows | 20 resamples |\n|---|---|---|---|")
    for size in (250_000, 1_000_000):
        H = heavy_tailed(size)
        runs = [
            partial(cp.core_periphery_pairs, H, seed=0),
            partial(cp.track_core, H, time={e: e % 50 for e in H.edges}, window=1, progress=False),
            partial(cp.core_stability, H, n_samples=20, seed=0, progress=False),
        ]
        print(
            f"| {size:,} | " + " | ".join(f"{peak_memory(run) / size:.0f}" for run in runs) + " |"
        )


if __name__ == "__main__":
    print("| operation | seconds | plain solves |\n|---|---|---|")
    for what, H, run in cases():
        seconds, plain = best_time(run, 3), baseline(H, 3)[0]
        print(f"| {what} | {seconds:.3g} | {seconds / plain:.3g} |", flush=True)
    memory()
    awkward_data()

"""Time single features against the plain SciPy iteration, measured in the same run."""

import io
from collections.abc import Callable, Iterator
from functools import partial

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
    enron, w3c, tags = (
        cp.datasets.load(name, as_incidence=True)
        for name in ("email-Enron", "email-W3C", "tags-ask-ubuntu")
    )
    yield (
        "`core_score` on tags-ask-ubuntu as an `hnx.Hypergraph`",
        tags,
        partial(cp.core_score, cp.to_hypernetx(tags)),
    )
    yield "five UMHS runs on email-W3C", w3c, partial(cp.umhs_score, w3c, seed=0)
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

"""Time and peak memory of the solver, beside baselines and peers measured in the same run.

speed.py [--quick] leaves out 100 million incidences and Dask. Memory figures need Linux.
"""

import logging
import os
import platform
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import peers
from common import (
    PAPER,
    baseline,
    best_time,
    heavy_tailed,
    in_new_process,
    peak_memory,
    plain_iteration,
    ready_matrices,
)

import hnx_coreperiphery as cp
from hnx_coreperiphery.incidence import edge_arrays


def header(*names: str) -> None:
    print("\n| " + " | ".join(names) + " |\n" + "|---" * len(names) + "|")


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def solver_row(source: str | int) -> list[object]:
    named = isinstance(source, str)
    H = cp.datasets.load(source, as_incidence=True) if named else heavy_tailed(source)
    size, solve = H.matrix.nnz, partial(cp.hypernsm, H)
    cp.hypernsm([[1, 2]])
    memory = peak_memory(solve)
    if size > 5e7:
        seconds = best_time(solve, 1)
    else:
        # In turns, so that a slow spell of the machine falls on both.
        turns = [
            (best_time(solve, 2), *baseline(H, 2 if size < 2e6 else 1))
            for _ in range(5 if size < 2e6 else 2)
        ]
        seconds, plain, passes, floor = map(min, zip(*turns, strict=True))
    ours = [
        source if named else "synthetic", f"{size:,}", solve().n_iter, f"{1e3 * seconds:,.1f}",
        f"{1e9 * seconds / size:.0f}", f"{memory / size:.0f}",
    ]  # fmt: skip
    if size > 5e7:
        return [*ours, *"-----"]
    forms, xi = ready_matrices(H)
    plain_memory = peak_memory(partial(plain_iteration, *forms[-1], xi))
    return [
        *ours, passes, f"{1e3 * plain:,.1f}", f"{plain_memory / size:.0f}", f"{1e3 * floor:.2f}",
        f"**{plain / seconds:.1f}**",
    ]  # fmt: skip


def stored_bytes(n_incidences: int) -> float:
    """What an Incidence itself takes, for each incidence."""
    H = heavy_tailed(n_incidences)
    arrays = (*edge_arrays(H), H.weights, H.nodes, H.edges)
    return sum(array.nbytes for array in arrays) / H.matrix.nnz


def first_calls() -> None:
    code = (
        "import time; t = time.perf_counter(); import hnx_coreperiphery as cp\n"
        "H = cp.to_incidence([[i, i + 1] for i in range(500)]); times = [time.perf_counter() - t]\n"
        "for _ in range(20):\n"
        "    t = time.perf_counter(); cp.hypernsm(H); times.append(time.perf_counter() - t)\n"
        "print(f'{times[0]:.1f} s,{times[1]:.2f} s,{1e3 * min(times):.2f} ms')"
    )
    header("1,000 incidences", "import", "first call", "warm call")
    with tempfile.TemporaryDirectory() as cache:
        for what in ("first process (compiles)", "second process"):
            env = {**os.environ, "NUMBA_CACHE_DIR": cache}
            output = subprocess.check_output([sys.executable, "-c", code], env=env, text=True)
            row(what, *output.strip().split(","))


def on_dask(n_incidences: int) -> None:
    import dask.dataframe as dd
    from distributed import Client

    H = heavy_tailed(n_incidences)
    B = H.matrix
    pairs = pd.DataFrame({"edge": np.repeat(H.edges, np.diff(B.indptr)), "node": B.indices})
    header(f"from Parquet, {B.nnz:,} incidences", "seconds")
    with tempfile.TemporaryDirectory() as folder:
        dd.from_pandas(pairs, npartitions=4).to_parquet(Path(folder), write_index=False)
        row("in memory", f"{best_time(lambda: cp.hypernsm(pd.read_parquet(folder)), 2):.1f}")
        with Client(
            n_workers=2,
            threads_per_worker=1,
            silence_logs=logging.ERROR,
            dashboard_address="127.0.0.1:0",
        ):
            seconds = best_time(lambda: cp.hypernsm(dd.read_parquet(folder)), 2)
            row("Dask, two worker processes", f"{seconds:.1f}")


def main(quick: bool) -> None:
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    header(
        "hypergraph", "incidences", "passes", "ms", "ns each", "bytes each",
        "plain passes", "plain ms", "plain bytes each", "floor ms", "speed-up",
    )  # fmt: skip
    for source in [*PAPER, 10**6, 10**7, *([] if quick else [10**8])]:
        row(*in_new_process(solver_row, source))
    print(f"\nA synthetic Incidence itself takes {stored_bytes(10**6):.1f} bytes an incidence.")
    first_calls()
    header("on email-Enron", "time, against the first", "peak MB", "precision")
    measured = {name: in_new_process(peers.measure, name) for name in peers.PEERS}
    ours = next(iter(measured.values()))[0]
    for name, (seconds, *rest) in measured.items():
        row(name, f"{seconds / ours:,.0f}", *rest)
    if not quick:
        on_dask(10**7)


if __name__ == "__main__":
    main("--quick" in sys.argv)

"""What the test adds to a report, and what the first report after installing costs.

report.py [--quick] leaves out ten million incidences. Memory figures need Linux.
"""

import os
import subprocess
import sys
import tempfile
from functools import partial

import numpy as np
from common import best_time, heavy_tailed, in_new_process, peak_memory

import hnx_coreperiphery as cp


def report(name: str | int, test: bool) -> tuple[float, int]:
    H = heavy_tailed(name) if isinstance(name, int) else cp.datasets.load(name, as_incidence=True)
    with tempfile.TemporaryDirectory() as folder:
        write = partial(cp.write_report, path=f"{folder}/report.html", seed=0, progress=False)
        write(heavy_tailed(5_000))  # loads the libraries and the compiled code
        seconds: list[float] = []
        memory = peak_memory(lambda: seconds.append(best_time(partial(write, H, test=test), 1)))
    return seconds[0], memory


def one_large_edge() -> str:
    rng = np.random.default_rng(0)
    rest, crowd = (
        rng.integers(100_000, size=(20_000, 3)).tolist(),
        rng.permutation(100_000)[:50_000],
    )
    large, small = (
        best_time(
            partial(
                cp.significance_test, cp.to_incidence(rest + own), n_samples=19, progress=False
            ),
            2,
        )
        for own in ([crowd.tolist()], crowd.reshape(-1, 5).tolist())
    )
    return f"One edge of 50,000 nodes: {large:.2f} s, {large / small:.2f} times that of small edges"


def first_report() -> str:
    with tempfile.TemporaryDirectory() as folder:
        words = [sys.executable, "-m", "hnx_coreperiphery", "report", "--dataset", "lesmis"]
        run = partial(subprocess.run, words, cwd=folder, check=True, capture_output=True)
        pairs = [
            [
                best_time(partial(run, env=os.environ | {"NUMBA_CACHE_DIR": f"{folder}/{at}"}), 1)
                for _ in "ab"
            ]
            for at in range(2)
        ]
    first, later = np.min(pairs, axis=0)
    return f"The first report: {first:.1f} s, {first / later:.2f} times a later one"


if __name__ == "__main__":
    print(first_report(), one_large_edge(), sep="\n")
    print(
        "\n| hypergraph | seconds | without the test | ratio | memory ratio |\n" + "|---" * 5 + "|"
    )
    for name in ("tags-ask-ubuntu", 10**6, 10**7)[: 2 if "--quick" in sys.argv else 3]:
        (seconds, memory), (plain, least) = (
            in_new_process(report, name, own) for own in (True, False)
        )
        print(
            f"| {name} | {seconds:.1f} | {plain:.1f} | {seconds / plain:.2f} |",
            f"{memory / least:.2f} |",
            flush=True,
        )

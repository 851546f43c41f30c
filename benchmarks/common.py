"""What the benchmarks share: the baseline, synthetic hypergraphs, and timing."""

import ctypes
import gc
import multiprocessing
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

import hnx_coreperiphery as cp

PAPER = cp.datasets.names()[2:]


def best_time(run: Callable[[], Any], repeats: int = 5) -> float:
    """The least of several timings, in seconds."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        run()
        times.append(time.perf_counter() - start)
    return min(times)


def in_turns(
    ours: Callable[[], object], theirs: Callable[[], object], turns: int = 3
) -> tuple[float, float]:
    """So that a slow spell of the machine falls on both."""
    first, second = zip(
        *((best_time(ours, 1), best_time(theirs, 1)) for _ in range(turns)), strict=True
    )
    return min(first), min(second)


def peak_memory(run: Callable[[], Any]) -> int:
    """By how many bytes a call raises the resident memory, at its peak. Needs Linux."""

    def status(field: str) -> int:
        return 1024 * int(Path("/proc/self/status").read_text().split(field)[1].split()[0])

    gc.collect()
    ctypes.CDLL(None).malloc_trim(0)  # or memory freed earlier would be reused unseen
    Path("/proc/self/clear_refs").write_text("5")  # resets the peak
    before = status("VmRSS:")
    run()
    return status("VmHWM:") - before


def in_new_process(function: Callable[..., Any], *args: Any) -> Any:
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *args).result()


def heavy_tailed(n_incidences: int, seed: int = 0) -> cp.Incidence:
    """A node for every ten incidences, with power-law degrees and sizes, and shuffled labels."""
    rng, n = np.random.default_rng(seed), max(n_incidences // 10, 2)
    sizes = np.minimum(2 + 3 * rng.pareto(2.5, n_incidences // 2), 200).astype(np.int32)
    ends = np.append(0, np.cumsum(sizes))
    ends = ends[: np.searchsorted(ends, n_incidences) + 1].astype(np.int32)
    labels = rng.permutation(n).astype(np.int32)
    members = np.empty(ends[-1], dtype=np.int32)
    for part in np.array_split(members, len(members) // 2**22 + 1):
        part[:] = labels[(n * rng.random(len(part)) ** 3).astype(np.int32)]
    members[rng.integers(len(members), size=n)] = labels  # few nodes are left in no edge
    B = sparse.csc_array((np.ones(len(members), bool), members, ends), shape=(n, len(ends) - 1))
    present = np.bincount(members, minlength=n) > 0
    return cp.Incidence(B if present.all() else B[present])


def plain_iteration(B: Any, Bt: Any, xi: np.ndarray) -> int:
    """The number of passes that it takes."""
    return plain_scores(B, Bt, xi)[1]


def plain_scores(
    B: Any, Bt: Any, xi: np.ndarray, p: float = 11, q: float = 10
) -> tuple[np.ndarray, int]:
    """The paper's iteration with the paper's stop, on ready matrices; and its passes."""
    x = np.ones(B.shape[0]) / B.shape[0] ** (1 / p)
    for passes in range(1, 10_000):
        y = x ** (q - 1) * (B @ (xi * (Bt @ x**q) ** (1 / q - 1)))
        x, previous = (y / np.linalg.norm(y, p / (p - 1))) ** (1 / (p - 1)), x
        # Not np.linalg.norm: its BLAS threads would keep spinning under the next timing.
        if np.square(x - previous).sum() < 1e-16 * np.square(x).sum():
            return x, passes
    raise RuntimeError("the plain iteration did not converge")


def ready_matrices(incidence: cp.Incidence) -> tuple[list[tuple[Any, Any]], np.ndarray]:
    """B and its transpose in each combination of CSR and CSC, and ξ."""
    by_edge = incidence.matrix
    by_node = sparse.csr_array(by_edge)
    forms = [(B, C.T) for B in (by_node, by_edge) for C in (by_node, by_edge)]
    return forms, incidence.weights / by_edge.sum(axis=0)


def baseline(incidence: cp.Incidence, repeats: int = 5) -> tuple[float, int, float]:
    """On the fastest matrix form: the plain iteration's time and passes, and one B (Bᵀ x)."""
    forms, xi = ready_matrices(incidence)
    x = np.ones(len(incidence.nodes))
    floors = [best_time(lambda B=B, Bt=Bt: B @ (Bt @ x), 3 * repeats) for B, Bt in forms]
    B, Bt = forms[int(np.argmin(floors))]
    passes = []
    seconds = best_time(lambda: passes.append(plain_iteration(B, Bt, xi)), repeats)
    return seconds, passes[0], min(floors)

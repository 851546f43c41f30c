"""Many random samples, on threads, with a result that does not depend on their number."""

import threading
from collections.abc import Callable, Sequence

import numpy as np

from ..errors import LimitError
from .checks import Seed, check_count, check_limit, make_rng
from .keywords import python_or_command
from .runtime import progress_bar, threads

Streams = Callable[[int], np.random.Generator]


def check_samples(n_samples: int, max_samples: float | None) -> int:
    n_samples = check_count("n_samples", n_samples)
    limit = check_limit("max_samples", max_samples)
    if n_samples > limit:
        too_many = python_or_command(
            f"n_samples is {n_samples:,}, above max_samples = {limit:,.0f}",
            f"--samples is {n_samples:,}, above the limit of {limit:,.0f}",
        )
        raise LimitError(f"{too_many}; each sample is scored afresh")
    return n_samples


def random_streams(seed: Seed) -> Streams:
    """A stream for each sample, made when it is needed, whichever thread draws it."""
    entropy = make_rng(seed).integers(2**63, size=2).tolist()
    return lambda index: np.random.default_rng(np.random.SeedSequence(entropy, spawn_key=(index,)))


def sequential_p_value(hits: Sequence[int], n_samples: int, enough: int) -> tuple[float, int]:
    """Besag and Clifford's p-value, and the number of samples that it rests on.

    `hits` are the positions, in rising order, of the samples that are as extreme as the data. The
    test ends at the sample that makes them `enough`.
    """
    if len(hits) >= enough:
        n_needed = hits[enough - 1] + 1
        return enough / n_needed, n_needed
    return (1 + len(hits)) / (1 + n_samples), n_samples


def for_each_sample(
    sample: Callable[[int, Callable[[], None]], None],
    count: int,
    n_threads: int,
    progress: bool | None,
    title: str,
) -> None:
    """Run ``sample(index, checkpoint)``. `checkpoint` raises after Ctrl-C, to end a long one."""
    stopped, bar_lock = threading.Event(), threading.Lock()

    def checkpoint() -> None:
        if stopped.is_set():
            raise InterruptedError

    with progress_bar(progress, total=count, desc=title) as bar, threads(n_threads) as for_each:

        def task(index: int) -> None:
            sample(index, checkpoint)
            with bar_lock:
                bar.update()

        try:
            for_each(task, count)
        finally:
            stopped.set()

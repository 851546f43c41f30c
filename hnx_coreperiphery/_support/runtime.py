"""Threads, progress bars and random samples, with no state that outlives a call."""

import sys
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar, copy_context
from typing import Any, TypeVar

import numpy as np
from tqdm import tqdm

from ..errors import LimitError, import_extra
from .checks import Seed, check_count, check_limit, make_rng
from .choices import OMP_THREADS
from .printing import python_or_command

Result = TypeVar("Result")
ForEach = Callable[[Callable[[int], Any], int], None]

_SECONDS_BEFORE_A_BAR = 2  # a shorter wait needs no explaining
_NOTEBOOK_PACKAGES = ("ipykernel", "marimo")  # their stderr is shown, but is no terminal
_TASKS_A_FOLD = 8  # the results that one Dask worker holds at once
Streams = Callable[[int], np.random.Generator]


def thread_count(n_threads: int | None) -> int:
    if n_threads is not None:
        return check_count("n_threads", n_threads)
    from joblib import cpu_count  # which knows of affinity, and of a container's quota

    n_cpus = int(cpu_count())
    return min(n_cpus, OMP_THREADS or n_cpus)


def in_turn(task: Callable[[int], Any], count: int) -> None:
    """Run ``task(0)`` to ``task(count - 1)`` on the calling thread."""
    for index in range(count):
        task(index)


@contextmanager
def threads(n_threads: int) -> Iterator[ForEach]:
    """Give a function like `in_turn` that shares the tasks among the caller and helpers.

    Helpers start when first needed and end with the block, so a fork inherits none. After an
    error or Ctrl-C no further task starts.
    """
    with ThreadPoolExecutor(max(n_threads - 1, 1)) as pool:

        def for_each(task: Callable[[int], Any], count: int) -> None:
            if count == 1 or n_threads == 1:
                return in_turn(task, count)
            waiting = iter(range(count))  # next() on it is atomic, so the threads can share it

            def work() -> None:
                try:
                    for index in waiting:
                        task(index)
                finally:
                    deque(waiting, maxlen=0)  # empty the queue, so that the other threads stop too

            helpers = [pool.submit(work) for _ in range(min(n_threads, count) - 1)]
            work()
            for helper in helpers:
                helper.result()

        yield for_each


def fold_tasks(combine: Callable[..., Any], tasks: list[Any]) -> Any:
    """Combine Dask tasks in a tree, so that no worker has to hold all their results."""
    delayed = import_extra("dask", "dask").delayed(combine)
    while True:
        starts = range(0, len(tasks), _TASKS_A_FOLD)
        tasks = [delayed(*tasks[start : start + _TASKS_A_FOLD]) for start in starts]
        if len(tasks) == 1:
            return tasks[0]


class _LargeGraphs:
    """Dask's configuration is global, so the first thread in sets it and the last restores it."""

    def __init__(self) -> None:
        self._lock, self._users, self._undo = threading.Lock(), 0, ExitStack()

    def __enter__(self) -> None:
        quiet = {"distributed.admin.large-graph-warning-threshold": "1 PB"}
        with self._lock:
            if self._users == 0:
                self._undo.enter_context(import_extra("dask", "dask").config.set(quiet))
            self._users += 1

    def __exit__(self, *error: object) -> None:
        with self._lock:
            self._users -= 1
            if self._users == 0:
                self._undo.close()


_large_graphs = _LargeGraphs()


def compute_task(task: Any) -> Any:
    """Compute a task whose graph holds a node-length vector, and is large on purpose."""
    with _large_graphs:
        return task.compute()


class _Bar(tqdm):
    # tqdm's defaults leave a thread running and fix multiprocessing's start method.
    monitor_interval = 0
    _lock = threading.RLock()


_watched: ContextVar[bool] = ContextVar("watched", default=False)


@contextmanager
def showing_progress(wanted: bool) -> Iterator[None]:
    """For the command: within this block, every long step of this thread shows a bar."""
    token = _watched.set(wanted)
    try:
        yield
    finally:
        _watched.reset(token)


def progress_bar(progress: bool | None = False, **options: Any) -> tqdm:
    """A bar on stderr: at once (True), never (False), or for a long run that is watched (None)."""
    is_wanted = _watched.get() or (someone_is_watching() if progress is None else progress)
    delay = 0 if progress else _SECONDS_BEFORE_A_BAR
    return _Bar(disable=not is_wanted, delay=delay, leave=False, **options)


def someone_is_watching() -> bool:
    """Whether stderr is a terminal or a notebook's output, and not a log or a pipe."""
    if type(sys.stderr).__module__.partition(".")[0] in _NOTEBOOK_PACKAGES:
        return True
    try:
        return sys.stderr.isatty()
    except (AttributeError, ValueError):  # there is no stderr, or it is closed
        return False


def at_once(n_threads: int, *tasks: Callable[[], Any]) -> list[Any]:
    """The results of independent tasks, which share the threads."""
    results: list[Any] = [None] * len(tasks)

    def run(index: int) -> None:
        results[index] = tasks[index]()

    with threads(n_threads) as for_each:
        for_each(run, len(tasks))
    return results


@contextmanager
def in_background(n_threads: int, task: Callable[[], Result]) -> Iterator[Callable[[], Result]]:
    """Give a function that waits for the task's result. With one thread, it runs the task.

    Unlike `at_once`, this keeps the caller's own work on its thread, where Ctrl-C is noticed.
    """
    with ThreadPoolExecutor(1) as pool:
        yield task if n_threads == 1 else pool.submit(copy_context().run, task).result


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

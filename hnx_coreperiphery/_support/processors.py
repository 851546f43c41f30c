"""How many processors this process should use, which in a container or a batch job is not all."""

import multiprocessing
import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

_AT_START = Path("/proc/self/environ")
# A local Dask cluster sets these for its workers, and leaves them in the process that started it.
_SET_BY_DASK = {"OMP_NUM_THREADS": "1", "MALLOC_TRIM_THRESHOLD_": "65536"}


def usable_processors() -> int:
    from joblib import cpu_count  # which knows of affinity, and of a container's quota

    with suppress(ValueError):
        # Batch systems and pools of workers set it. A list is for nested threads.
        asked = int(_own_environment().get("OMP_NUM_THREADS", "").partition(",")[0])
        if asked > 0:
            return min(asked, cpu_count())
    return int(cpu_count())


def _own_environment() -> Mapping[str, str]:
    """The environment, less what Dask has set for other processes."""
    is_worker = multiprocessing.parent_process() is not None
    if is_worker or not _SET_BY_DASK.items() <= os.environ.items():
        return os.environ
    with suppress(OSError):
        entries = (
            entry.partition("=") for entry in os.fsdecode(_AT_START.read_bytes()).split("\0")
        )
        at_start = {name: value for name, _, value in entries}
        if not _SET_BY_DASK.items() <= at_start.items():
            return at_start
    return {}

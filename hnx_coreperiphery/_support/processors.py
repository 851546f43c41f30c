"""How many processors this process should use, which in a container or a batch job is not all."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

_OWN_GROUPS = Path("/proc/self/cgroup")
_GROUPS = Path("/sys/fs/cgroup")


def usable_processors() -> int:
    limits = [_allowed(), _quota(), _asked_of_openmp()]
    return min(limit for limit in limits if limit is not None)


def _allowed() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _asked_of_openmp() -> int | None:
    """Batch systems and pools of workers set it. A list is for nested threads."""
    with suppress(ValueError):
        count = int(os.environ.get("OMP_NUM_THREADS", "").partition(",")[0])
        return count if count > 0 else None
    return None


@cache
def _quota() -> int | None:
    """The processors' worth of time that Linux grants, as with ``docker run --cpus``."""
    quotas = []
    for folder in _control_groups():
        # Version 2 has the two numbers in one file. No quota is "max" there, and -1 in version 1.
        for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
            with suppress(OSError, ValueError, ZeroDivisionError):
                text = " ".join((folder / name).read_text("ascii") for name in names)
                time, period = map(int, text.split())
                quotas += [math.ceil(time / period)] if time > 0 else []
    return min(quotas, default=None)


def _control_groups() -> Iterator[Path]:
    """The folders of this process's groups and of all above them, whose quotas hold too."""
    try:
        lines = _OWN_GROUPS.read_text("utf-8", "surrogateescape").splitlines()
    except OSError:
        return
    for line in lines:
        controllers, _, path = line.partition(":")[2].partition(":")
        if controllers == "" or "cpu" in controllers.split(","):
            group = Path(path.lstrip("/"))
            yield from (_GROUPS / controllers / folder for folder in (group, *group.parents))

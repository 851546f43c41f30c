"""``score`` on Dask: connect, have the workers read the table, and solve there."""

import asyncio
import logging
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager

from ..errors import InputError, import_extra
from ..readwrite.options import Options
from ..readwrite.workers import OnWorkers, read_on_workers
from .files import check_targets, reading_options

_MOST_WORKERS = 256  # each is a process, so a mistyped number could stall the machine


@contextmanager
def on_dask(args: Namespace) -> Iterator[OnWorkers]:
    if args.scheduler is not None and args.workers is not None:
        raise InputError("pass only one of --scheduler and --workers")
    if args.dataset or args.plot or args.method != "hypernsm":
        raise InputError("on Dask, score takes a FILE, and neither --plot nor another --method")
    if args.workers is not None and not 0 < args.workers <= _MOST_WORKERS:
        raise InputError(f"--workers must be from 1 to {_MOST_WORKERS}")
    check_targets(args)
    distributed = import_extra("distributed", "dask")
    logging.getLogger("asyncio").disabled = True  # it would print the tasks that Ctrl-C abandons
    options: dict[str, object] = {"timeout": 15}
    if args.scheduler is None:
        # Errors reach the user as one line from this process, so the workers' own logs are off.
        options = {
            "n_workers": args.workers,
            "threads_per_worker": 1,
            "host": "127.0.0.1",
            "dashboard_address": "127.0.0.1:0",
            "scheduler_kwargs": {"dashboard": False},
            "silence_logs": logging.CRITICAL + 1,
            "memory_limit": 0,
        }
    try:
        client = distributed.Client(args.scheduler, **options)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach Dask's scheduler: {error}") from None
    with client:
        if not client.nthreads():
            try:
                client.wait_for_workers(1, timeout=60)
            except (TimeoutError, asyncio.TimeoutError):  # which differ before Python 3.11
                raise InputError("Dask's scheduler has no workers") from None
        try:
            yield read_on_workers(
                args.files, Options(**reading_options(args)), args.min_size, args.max_size
            )
        except distributed.KilledWorker as error:
            raise InputError(
                f"Dask's workers kept dying, perhaps for want of memory: {error}"
            ) from None

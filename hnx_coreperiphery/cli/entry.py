"""Run a command. Nothing heavy is imported until the flags are read and Ctrl-C is handled."""

import atexit
import errno
import gc
import io
import os
import signal
import stat
import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress
from types import FrameType
from typing import Any

from .._support.printing import printable

_INTERRUPTED = 130  # the shell's exit status for Ctrl-C


def main(argv: Sequence[str] | None = None) -> int:
    is_own_process = argv is None
    with _on_ctrl_c(_exit_or_interrupt), _few_collections() if is_own_process else nullcontext():
        try:
            return _run(argv)
        except KeyboardInterrupt:
            print("interrupted", file=sys.stderr)
            return _INTERRUPTED


def _run(argv: Sequence[str] | None) -> int:
    from .arguments import make_parser

    args = make_parser().parse_args(argv)
    args.words = list(sys.argv[1:] if argv is None else argv)  # a report says how it was made
    from .._support.printing import advising_flags
    from .._support.runtime import showing_progress, someone_is_watching
    from ..errors import HyperNetXError, InputWarning
    from . import commands

    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a label the terminal cannot encode
    try:
        with warnings.catch_warnings(), showing_progress(someone_is_watching()), advising_flags():
            warnings.simplefilter("default", InputWarning)
            warnings.showwarning = show_warning
            getattr(commands, args.command)(args)
        sys.stdout.flush()
    except (HyperNetXError, OSError, MemoryError) as error:
        if not _is_closed_pipe(error):
            say(f"error: {str(error) or 'out of memory'}")
            return 1
        # The reader has what it wanted. Python flushes again at exit, so give that a sink.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0


def _is_closed_pipe(error: Exception) -> bool:
    """Windows calls that an invalid argument, as it does a bad name for a file."""
    if isinstance(error, OSError) and error.errno == errno.EINVAL and error.filename is None:
        with suppress(OSError, ValueError):
            return stat.S_ISFIFO(os.fstat(sys.stdout.fileno()).st_mode)
    return isinstance(error, BrokenPipeError)


def _exit_or_interrupt(number: int, frame: FrameType | None) -> None:
    """Imports and numba's compiler swallow a KeyboardInterrupt, or turn it into another error.

    So there the process ends at once. Elsewhere it unwinds, which removes a half-written file.
    """
    modules = set()
    while frame is not None:
        modules.add(frame.f_globals.get("__name__", "").split(".")[0])
        frame = frame.f_back
    if modules & {"importlib", "_frozen_importlib", "numba", "llvmlite"}:
        os.write(2, b"interrupted\n")
        os._exit(_INTERRUPTED)
    raise KeyboardInterrupt


@contextmanager
def _few_collections() -> Iterator[None]:
    """For a process that is only this command.

    The collector would go over the libraries' objects again and again as they load, and once
    more at the exit. That is a fifth of a small run.
    """
    before = gc.get_threshold()
    gc.set_threshold(200_000)
    try:
        yield
    finally:
        gc.set_threshold(*before)
        atexit.register(gc.freeze)


@contextmanager
def _on_ctrl_c(handler: Callable[[int, FrameType | None], None]) -> Iterator[None]:
    before = None
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        with suppress(ValueError):  # only the main thread may set one
            before = signal.signal(signal.SIGINT, handler)
    try:
        yield
    finally:
        if before is not None:
            signal.signal(signal.SIGINT, before)


def show_warning(message: Any, *details: Any, **more: Any) -> None:
    say(f"warning: {message}")


def say(message: str) -> None:
    print(*map(printable, message.split("\n")), sep="\n", file=sys.stderr)

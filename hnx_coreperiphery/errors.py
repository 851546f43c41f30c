"""The errors and the warning that the library raises."""

import importlib
import inspect
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import ModuleType
from typing import TYPE_CHECKING, Any

from ._base_error import hypernetx_error

if TYPE_CHECKING:
    from hypernetx import HyperNetXError
else:
    HyperNetXError = hypernetx_error()


class InputError(HyperNetXError, ValueError):
    """A hypergraph, file or argument cannot be used. The message names the cause."""


class LimitError(InputError):
    """A request is larger than a limit. The message names the argument that lifts it."""


class DatasetError(HyperNetXError):
    """A data set's file is absent, cannot be downloaded, or has the wrong checksum."""


class MissingExtraError(HyperNetXError, ImportError):
    """An optional dependency is not installed. The message names the extra that brings it."""


class ConvergenceError(HyperNetXError):
    """An iteration reached ``max_iter`` before ``tol``.

    Attributes
    ----------
    last_iterate
        What the function would have returned for its last iterate: a `Solution` from the
        HyperNSM solver, a dict of scores from the other iterations.
    """

    def __init__(self, message: str, last_iterate: Any = None) -> None:
        super().__init__(message)
        self.last_iterate = last_iterate


class InputWarning(UserWarning):
    """Part of the input is not used."""


_held: ContextVar[list[str] | None] = ContextVar("held", default=None)
_muted: ContextVar[frozenset[str]] = ContextVar("muted", default=frozenset())


@contextmanager
def no_warnings_about(topic: str) -> Iterator[None]:
    """Drop this thread's warnings on one topic, for a caller that deals with the matter itself."""
    token = _muted.set(_muted.get() | {topic})
    try:
        yield
    finally:
        _muted.reset(token)


@contextmanager
def held_warnings() -> Iterator[list[str]]:
    """Collect this thread's warnings, for work that may be given up or done many times."""
    held: list[str] = []
    token = _held.set(held)
    try:
        yield held
    finally:
        _held.reset(token)


@contextmanager
def each_warning_once() -> Iterator[None]:
    """Hold back the warnings of this block, and give each distinct one at its end."""
    with held_warnings() as held:
        yield
    for message in dict.fromkeys(held):
        warn(message)


def warn(message: str, topic: str = "") -> None:
    """Warn at the first line outside this package, which is the one the user can change."""
    if topic in _muted.get():
        return
    if (held := _held.get()) is not None:
        held.append(message)
        return
    frame, level = inspect.currentframe(), 1
    inside = (__package__, "contextlib")  # contextlib stands between a `with` block and its manager
    while frame and frame.f_globals.get("__name__", "").split(".")[0] in inside:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InputWarning, stacklevel=level)


def import_extra(module: str, extra: str) -> ModuleType:
    """Import an optional dependency, or say which extra brings it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise MissingExtraError(
            f"this needs {module}, which comes with the {extra!r} extra: "
            f"install hnx-coreperiphery[{extra}]"
        ) from error

"""How a message names an argument: as a keyword in Python, and as a flag in the command.

The choice is made as the message is written, so nothing reads a message back, and the user's own
names in it are never touched.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

_SHORTER_FLAGS = {"n_samples": "samples", "n_threads": "threads"}
# Not a context variable, since the command's threads write messages too.
_in_command = False
_advised: ContextVar[set[str] | None] = ContextVar("advised", default=None)


@contextmanager
def advising_flags() -> Iterator[None]:
    """For the command, while it runs."""
    global _in_command
    before, _in_command = _in_command, True
    try:
        yield
    finally:
        _in_command = before


@contextmanager
def advised_arguments() -> Iterator[set[str]]:
    """Collect the names of the arguments that this thread's messages advise."""
    names: set[str] = set()
    token = _advised.set(names)
    try:
        yield names
    finally:
        _advised.reset(token)


def python_or_command(in_python: str, in_command: str) -> str:
    return in_command if _in_command else in_python


def keyword(name: str) -> str:
    """An argument as the subject of a sentence: ``max_bytes``, or ``--max-bytes``."""
    return python_or_command(name, "--" + _SHORTER_FLAGS.get(name, name).replace("_", "-"))


def passing(**arguments: Any) -> str:
    """What to type, such as ``format='table'`` or ``--format 'table'``.

    A value of ``...`` is left for the user to fill in.
    """
    if (advised := _advised.get()) is not None:
        advised.update(arguments)
    if not _in_command:
        return " and ".join(
            f"{name}=" if value is ... else f"{name}={value!r}" for name, value in arguments.items()
        )
    # With no "and" between them, complete flags can be pasted as they stand.
    joiner = " and " if ... in arguments.values() else " "
    return joiner.join(_flag(name, value) for name, value in arguments.items())


def _flag(name: str, value: Any) -> str:
    if value is ... or value is True:
        return keyword(name)
    if value is False:
        return keyword(f"no_{name}")
    values = value if isinstance(value, list) else [value]
    return " ".join(f"{keyword(name)} {item!r}" for item in values)

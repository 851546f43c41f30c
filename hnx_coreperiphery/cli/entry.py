"""Run a command. Every error and warning is one line on stderr."""

import io
import os
import re
import sys
import warnings
from collections.abc import Sequence
from typing import Any

from hypernetx import HyperNetXError

from .._support.printing import printable
from ..errors import InputWarning
from . import commands
from .arguments import make_parser

_ARGUMENT = re.compile(
    r"(?<= )((?:format|encoding|delimiter|decimal|header|comments|sheet)(?==)|"
    r"(?:edge|node|weight)_col\b|max_(?:bytes|depth|iter|pairs)\b)(?:=(True|False|\d+|'[^']*'|))?"
)


def main(argv: Sequence[str] | None = None) -> int:
    args = make_parser().parse_args(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a label the terminal cannot encode
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", InputWarning)
            warnings.showwarning = _show_warning
            getattr(commands, args.command)(args)
        sys.stdout.flush()
    except BrokenPipeError:
        # The reader has what it wanted. Python flushes again at exit, so give that a sink.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        _say("interrupted")
        return 130
    except (HyperNetXError, OSError, MemoryError) as error:
        _say(f"error: {str(error) or 'out of memory'}")
        return 1
    return 0


def _show_warning(message: Any, *details: Any, **more: Any) -> None:
    _say(f"warning: {message}")


def _say(message: str) -> None:
    print(printable(_ARGUMENT.sub(_as_flag, message)), file=sys.stderr)


def _as_flag(match: re.Match[str]) -> str:
    """The library's messages name keyword arguments. Here the user types flags."""
    flag, value = match[1].replace("_", "-"), match[2]
    if value in ("True", "False"):
        return f"--{flag}" if value == "True" else f"--no-{flag}"
    return f"--{flag} {value}" if value else f"--{flag}"

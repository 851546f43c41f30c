"""Every error and warning is one line on stderr."""

import re
import sys
from typing import Any

from .._support.printing import printable

_ARGUMENT = re.compile(
    r"(?<= )((?:format|encoding|delimiter|decimal|header|comments|sheet)(?==)|"
    r"(?:edge|node|weight)_col\b|max_(?:bytes|depth|iter|pairs)\b)(?:=(True|False|\d+|'[^']*'|))?"
)


def show_warning(message: Any, *details: Any, **more: Any) -> None:
    say(f"warning: {message}")


def say(message: str) -> None:
    print(printable(_ARGUMENT.sub(_as_flag, message)), file=sys.stderr)


def _as_flag(match: re.Match[str]) -> str:
    """The library's messages name keyword arguments. Here the user types flags."""
    flag, value = match[1].replace("_", "-"), match[2]
    if value in ("True", "False"):
        return f"--{flag}" if value == "True" else f"--no-{flag}"
    return f"--{flag} {value}" if value else f"--{flag}"

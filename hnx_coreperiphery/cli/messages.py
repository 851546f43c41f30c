"""Every error and warning is one line on stderr."""

import re
import sys
from typing import Any

from .._support.printing import printable

_VALUE = r"True|False|\d+|'[^']*'"
# These are also plain words, so they count as arguments only before "=".
_WORDS = "format|encoding|delimiter|decimal|header|comments|sheet|transpose|dayfirst|time|role"
_NAMES = (
    "(?:edge|node|weight|time|role)_col|node_sep|times_of|cell_weight|two_mode|n_layers|m(?:in|ax)_size|"
    "max_(?:bytes|depth|iter|pairs)"
)
_ARGUMENT = re.compile(
    rf"(?P<joiner> and)? (?P<name>(?:{_WORDS})(?==)|(?:{_NAMES})\b)"
    rf"(?:=(?P<value>{_VALUE}|\[[^]]*\]|))?"
)


def show_warning(message: Any, *details: Any, **more: Any) -> None:
    say(f"warning: {message}")


def say(message: str) -> None:
    print(printable(_ARGUMENT.sub(_as_flag, message)), file=sys.stderr)


def _as_flag(match: re.Match[str]) -> str:
    """The library's messages name keyword arguments. Here the user types flags."""
    flag = match["name"].replace("_", "-")
    value = match["value"]
    if not value:
        return f"{match['joiner'] or ''} --{flag}"
    # With no "and" between them, the flags can be pasted as they stand.
    if value in ("True", "False"):
        return f" --{flag}" if value == "True" else f" --no-{flag}"
    return "".join(f" --{flag} {item}" for item in re.findall(_VALUE, value))

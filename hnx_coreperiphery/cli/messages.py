"""Every error and warning is one line on stderr."""

import sys
from typing import Any

from .._support.printing import printable


def show_warning(message: Any, *details: Any, **more: Any) -> None:
    say(f"warning: {message}")


def say(message: str) -> None:
    print(*map(printable, message.split("\n")), sep="\n", file=sys.stderr)

"""The code or the command that writes a report again.

The page is handed to others. So it shows no folder, and no data that an argument holds.
"""

import re
import shlex
from collections.abc import Mapping
from datetime import timedelta
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd


def command_for(words: list[str], paths: list[Path | None], seed: int) -> str:
    """The command as it was typed, with each of the `paths` cut down to its name."""

    def shown(word: str) -> str:
        flag = re.match(r"--[\w-]+=|-o=?|", word)[0]  # type: ignore[index]
        path = Path(word.removeprefix(flag))
        return flag + (path.name or ".") if word != flag and path in paths else word

    has_seed = any(word.startswith("--seed") for word in words)
    seeding = [] if has_seed else ["--seed", str(seed)]
    return shlex.join(["hnx-coreperiphery", *map(shown, words), *seeding])


def call_for(arguments: Mapping[str, Any], sizes: Mapping[str, int]) -> list[str]:
    """Lines of code that run where `cp`, `H` and `path` are defined.

    `sizes` are the limits by which edges were dropped. Applying them again changes nothing, so the
    code suits H both as it was read and as it was given.
    """
    lines = []
    if any(isinstance(value, timedelta | pd.offsets.BaseOffset) for value in arguments.values()):
        lines.append("import pandas as pd")
    codes = {name: _code(value) for name, value in arguments.items()}
    if hidden := [name for name, code in codes.items() if code is None]:
        lines.append(f"# Not shown here, so set as you did before: {', '.join(hidden)}")
    if sizes:
        limits = ", ".join(f"{name}={size}" for name, size in sizes.items())
        lines.append(f"H = cp.to_incidence(H, {limits})")
    listed = ", ".join(f"{name}={code or name}" for name, code in codes.items())
    return [*lines, f"cp.write_report(H, path, {listed})"]


def _code(value: Any) -> str | None:
    """An expression for the value, or None if it is data or has none."""
    if isinstance(value, timedelta):
        return f"pd.Timedelta({str(pd.Timedelta(value))!r})"
    if type(value) is pd.DateOffset:
        parts = {"n": value.n, **value.kwds}
        return f"pd.DateOffset({', '.join(f'{name}={n!r}' for name, n in parts.items())})"
    if isinstance(value, pd.offsets.BaseOffset):
        return f"pd.tseries.frequencies.to_offset({value.freqstr!r})"
    value = value.item() if isinstance(value, np.generic) else value
    return repr(value) if value is None or type(value) in (str, int, float, bool) else None

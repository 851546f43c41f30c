"""The Python code that writes a report again."""

import ast
from collections.abc import Mapping
from datetime import timedelta
from typing import Any

import numpy as np
import pandas as pd

_LONGEST = 2_000  # characters of one argument; more data than that do not belong on the page


def call_for(arguments: Mapping[str, Any], sizes: Mapping[str, int]) -> list[str]:
    """Lines of code that run where `cp`, `H` and `path` are defined.

    `sizes` are the limits by which edges were dropped. Applying them again changes nothing, so the
    code suits H both as it was read and as it was given.
    """
    lines = []
    if any(isinstance(value, timedelta | pd.offsets.BaseOffset) for value in arguments.values()):
        lines.append("import pandas as pd")
    codes = {name: _code(value) for name, value in arguments.items()}
    if too_long := [name for name, code in codes.items() if code is None]:
        lines.append(f"# Too long to show here, so set as you did before: {', '.join(too_long)}")
    if sizes:
        limits = ", ".join(f"{name}={size}" for name, size in sizes.items())
        lines.append(f"H = cp.to_incidence(H, {limits})")
    listed = ", ".join(f"{name}={code or name}" for name, code in codes.items())
    return [*lines, f"cp.write_report(H, path, {listed})"]


def _code(value: Any) -> str | None:
    """An expression for the value, or None if it has no short one."""
    if isinstance(value, timedelta):
        return f"pd.Timedelta({str(pd.Timedelta(value))!r})"
    if type(value) is pd.DateOffset:
        parts = {"n": value.n, **value.kwds}
        return f"pd.DateOffset({', '.join(f'{name}={n!r}' for name, n in parts.items())})"
    if isinstance(value, pd.offsets.BaseOffset):
        return f"pd.tseries.frequencies.to_offset({value.freqstr!r})"
    if isinstance(value, Mapping | pd.Series | list | set | frozenset) and len(value) > _LONGEST:
        return None
    code = repr(_plain(value))
    try:
        ast.literal_eval(code)
    except (ValueError, SyntaxError):  # such as dates, or labels that are the user's own objects
        return None
    return code if len(code) <= _LONGEST or isinstance(value, str) else None


def _plain(value: Any) -> Any:
    """With Python's own numbers and containers in place of NumPy's and pandas'."""
    if isinstance(value, Mapping | pd.Series):
        return {_plain(key): _plain(item) for key, item in value.items()}
    if isinstance(value, set | frozenset):
        return sorted(map(_plain, value), key=repr)
    if isinstance(value, list):
        return list(map(_plain, value))
    if isinstance(value, tuple):
        return tuple(map(_plain, value))
    return value.item() if isinstance(value, np.number | np.bool_ | np.str_) else value

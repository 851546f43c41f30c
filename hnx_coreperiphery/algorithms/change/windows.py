"""Cut a span of numbers or dates into windows, each from its start to just before its end."""

from datetime import timedelta
from fractions import Fraction
from itertools import count
from numbers import Real
from typing import Any, TypeAlias

import pandas as pd

from ..._support.checks import check_limit, check_number
from ..._support.keywords import keyword, passing, python_or_command
from ..._support.times import as_times, date_index
from ...errors import InputError, LimitError
from .calendar import Bounds, date_bounds, on_the_clock

Length: TypeAlias = float | str | timedelta | pd.DateOffset
_TICKS = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}


def windows_of(
    times: pd.Index,
    window: Length,
    step: Length | None,
    start: Any,
    dayfirst: bool | None,
    max_windows: float | None,
) -> tuple[pd.Index, pd.Index]:
    """The starts and the ends. The last window is the first that reaches past the last time."""
    limit = check_limit("max_windows", max_windows)
    last = times.max()
    first = times.min() if start is None else as_times([start], lambda _: "start", dayfirst)[0]
    if isinstance(first, pd.Timestamp) != isinstance(times, pd.DatetimeIndex):
        raise InputError(f"start is {start!r}, but the times run up to {last}")
    if isinstance(times, pd.DatetimeIndex):
        if first.tz and times.tz:
            first = first.tz_convert(times.tz)
        else:
            first = on_the_clock(first.tz_localize(None), times.tz)
        bounds = date_bounds(first, window, step, anchored=start is None)
    else:
        bounds = _of_numbers(first, window, step)
    if first > last:
        raise InputError(f"start is {start!r}, but the times end at {last}")
    found: list[tuple[Any, Any]] = []
    try:
        for index in count():
            if found and found[-1][1] > last:
                break
            begin, end = bounds(index)
            if begin > last:
                break
            if len(found) >= limit:
                raise LimitError(
                    f"from {first} to {last} there are more than "
                    f"{python_or_command('max_windows = ', '')}{limit:,.0f} windows: pass a longer "
                    + keyword("window" if step is None else "step")
                )
            # A period that a change of the clocks skips, or rounding swallows, is no window.
            if begin < end and (not found or begin > found[-1][0]):
                found.append((begin, end))
            elif index > 2 * len(found) + 100:  # most are swallowed, so this might never end
                raise InputError(
                    f"window is {window!r}, which is too short for times such as {first}"
                )
        starts, ends = [start for start, _ in found], [end for _, end in found]
        if isinstance(times, pd.DatetimeIndex):
            both = date_index(starts + ends, times.unit, times.tz)
            return both[: len(starts)], both[len(starts) :]
    except (OverflowError, pd.errors.OutOfBoundsDatetime, pd.errors.OutOfBoundsTimedelta):
        raise InputError(
            f"window is {window!r}, which reaches past the last possible date"
        ) from None
    return pd.Index(starts), pd.Index(ends)


def _of_numbers(first: Any, window: Any, step: Any) -> Bounds:
    lengths = []
    for name, length in (("window", window), ("step", window if step is None else step)):
        if not isinstance(length, Real):
            raise InputError(
                f"{name} is {length!r}, but the times are numbers: {_remedy(name, first)}"
            )
        check_number(name, length, above=0)
        lengths.append(Fraction(str(length)))
    origin, (window, step) = Fraction(str(first)), lengths
    kind = int if all(value.denominator == 1 for value in (origin, window, step)) else float
    # In exact decimals, so that the window from 0.3 is not the one from 0.30000000000000004.
    return lambda index: (kind(origin + index * step), kind(origin + index * step + window))


def _remedy(name: str, first: Any) -> str:
    def or_dates(arguments: str) -> str:
        call = f"pandas.to_datetime(times, {arguments})"
        return python_or_command(f", or make dates of them with {call}", "")

    for unit, ticks in _TICKS.items():
        if 1e8 < first / ticks < 1e10:  # from 1973 to 2286
            month = passing(**{name: 30 * 86400 * ticks})
            return f"if they count from 1970, pass {month} for 30 days" + or_dates(f"unit={unit!r}")
    if 15_000 < first < 75_000:  # from 1941 to 2105
        return (
            f"if they are a spreadsheet's day numbers, pass {passing(**{name: 30})} for 30 days"
            + or_dates("unit='D', origin='1899-12-30'")
        )
    return f"pass a number, such as {passing(**{name: 1})}"

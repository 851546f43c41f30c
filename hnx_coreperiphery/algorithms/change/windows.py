"""Cut a span of numbers or dates into windows, each from its start to just before its end."""

import re
from collections.abc import Callable
from datetime import timedelta
from fractions import Fraction
from itertools import count
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from pandas.tseries import offsets
from pandas.tseries.frequencies import to_offset

from ..._support.checks import check_limit, check_number
from ..._support.printing import keyword, passing, python_or_command
from ..._support.times import as_times, date_index
from ...errors import InputError, LimitError

Length: TypeAlias = float | str | timedelta | pd.DateOffset
_TICKS = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}
Bounds = Callable[[int], tuple[Any, Any]]
_SECOND, _HOUR = (pd.Timedelta(np.timedelta64(n, "s")) for n in (1, 3600))
# A frequency that marks the ends of periods gives the same periods as one that marks their starts.
_MONTHS = {
    offsets.MonthBegin: 1,
    offsets.MonthEnd: 1,
    offsets.QuarterBegin: 3,
    offsets.QuarterEnd: 3,
    offsets.YearBegin: 12,
    offsets.YearEnd: 12,
}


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


def date_bounds(first: pd.Timestamp, window: Any, step: Any, anchored: bool) -> Bounds:
    """A function from a window's number to its start and its end.

    If `anchored`, the windows follow the calendar: the first starts with the month or the week that
    holds `first`. Otherwise it starts at `first` itself. Periods are counted on the wall clock,
    without a zone, and only then placed in the zone.
    """
    wall, zone = first.tz_localize(None), first.tz
    length, origin = _period("window", window, wall)
    stride, origin = (length, origin) if step is None else _period("step", step, wall)
    origin = origin if anchored else wall

    def start_of(index: int) -> pd.Timestamp:
        if _fits_an_hour(stride) or (index == 0 and origin == wall and not anchored):
            start = first - (wall - origin)
            return start + stride * index if index else start
        return on_the_clock(origin + stride * index if index else origin, zone)

    def end_of(index: int) -> pd.Timestamp:
        if stride == length:
            return start_of(index + 1)
        if _fits_an_hour(length):
            return start_of(index) + length
        if _months(stride) and _months(length):  # in one go, or a start on the 31st loses days
            end = origin + pd.DateOffset(months=index * _months(stride) + _months(length))
        else:
            end = start_of(index).tz_localize(None) + length
        return on_the_clock(end, zone)

    return lambda index: (start_of(index), end_of(index))


def on_the_clock(wall: pd.Timestamp, zone: Any) -> pd.Timestamp:
    """The first moment at which the zone's clocks show this time or a later one."""
    twice = [wall.tz_localize(zone, is_summer, "NaT") for is_summer in (True, False)]
    if pd.isna(twice[0]):  # the clocks skipped it, perhaps by half an hour or by a whole day
        later = pd.date_range(wall.ceil("15min"), periods=100, freq="15min", unit=wall.unit)
        return later.tz_localize(zone, "NaT", "NaT").min()
    return min(twice)


def _fits_an_hour(length: Any) -> bool:
    """Such periods stay on the hour by themselves, and an hour that comes twice counts twice."""
    return isinstance(length, pd.Timedelta) and not _HOUR % length


def _months(length: Any) -> int:
    """How many months this length is, or 0 if it is no whole number of them."""
    parts = getattr(length, "kwds", {})
    if type(length) is not pd.DateOffset or not set(parts) <= {"months", "years"}:
        return 0
    return int(length.n * (parts.get("months", 0) + 12 * parts.get("years", 0)))


def _as_frequency(text: str) -> str:
    """From "2 years" or "2Y" to "2YS", the spelling that every pandas takes."""
    if words := re.fullmatch(r"(?i)\s*(\d*)\s*(year|quarter|month|week|day)s?\s*", text):
        text = words[1] + words[2][0].upper()
    return re.sub(r"^(\d*[YQM])$", r"\1S", text)


def _period(name: str, given: Any, first: pd.Timestamp) -> tuple[Any, pd.Timestamp]:
    """A length of time, and the start of the period of that kind that holds `first`."""
    if isinstance(given, Real):
        raise InputError(
            f"{name} is {given!r}, but the times are dates: give its unit, as in '30D' or 'year'"
        )
    try:
        spelled = _as_frequency(given) if isinstance(given, str) else given
        offset = to_offset(
            pd.Timedelta(spelled) if isinstance(spelled, np.timedelta64) else spelled
        )
    except (ValueError, TypeError, OverflowError):
        raise InputError(
            f"{name} must be 'year', 'quarter', 'month', 'week', 'day' or a pandas frequency such "
            f"as '30D', not {given!r}"
        ) from None
    if offset is None or offset.n <= 0:
        raise InputError(f"{name} must be a positive length of time, not {given!r}")
    day = first.normalize()
    if type(offset) in _MONTHS:
        months = _MONTHS[type(offset)]
        anchor = getattr(offset, "month", getattr(offset, "startingMonth", 1))
        if type(offset).__name__.endswith("End"):
            anchor += 1  # the next period starts in the month after
        back = pd.DateOffset(months=(day.month - anchor) % months, day=1)
        return pd.DateOffset(months=months * offset.n), day - back
    if isinstance(offset, offsets.Week):  # which pandas names by its last day
        back = pd.DateOffset(
            days=0 if offset.weekday is None else (day.weekday() - offset.weekday - 1) % 7
        )
        return pd.DateOffset(weeks=offset.n), day - back
    if isinstance(offset, offsets.Day):  # by the calendar, across a change of the clocks
        return pd.DateOffset(days=offset.n), day
    if isinstance(offset, offsets.Tick):
        length = pd.Timedelta(offset)
        length = length if length % _SECOND else length.as_unit("s")  # to reach early dates
        return length, day + (first - day) // length * length
    return offset, offset.rollback(day)

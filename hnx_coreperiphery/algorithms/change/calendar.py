"""Periods of the calendar and the wall clock, which a change of the clocks does not shift."""

import re
from bisect import bisect_left
from collections.abc import Callable
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from pandas.tseries import offsets
from pandas.tseries.frequencies import to_offset

from ...errors import InputError

Bounds = Callable[[int], tuple[Any, Any]]
_SECOND, _HOUR, _DAY = (pd.Timedelta(np.timedelta64(n, "s")) for n in (1, 3600, 86400))
# A frequency that marks the ends of periods gives the same periods as one that marks their starts.
_MONTHS = {
    offsets.MonthBegin: 1,
    offsets.MonthEnd: 1,
    offsets.QuarterBegin: 3,
    offsets.QuarterEnd: 3,
    offsets.YearBegin: 12,
    offsets.YearEnd: 12,
}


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
    if zone is None:
        return wall
    as_utc = wall.tz_localize("UTC")
    # The zone's offsets a day before and a day after give the two moments that it could be.
    shifts = ((as_utc + days * _DAY).tz_convert(zone).utcoffset() for days in (-1, 1))
    early, late = sorted(as_utc - pd.Timedelta(shift).as_unit("s") for shift in shifts)

    def reached(seconds: int) -> bool:
        return bool((early + seconds * _SECOND).tz_convert(zone).tz_localize(None) >= wall)

    seconds = 0 if reached(0) else bisect_left(range((late - early) // _SECOND), True, key=reached)
    return (early + seconds * _SECOND).tz_convert(zone)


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

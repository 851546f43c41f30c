"""Cut a span of numbers or dates into windows, each from its start to just before its end."""

import re
from collections.abc import Callable
from datetime import timedelta
from fractions import Fraction
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from pandas.tseries import offsets
from pandas.tseries.frequencies import to_offset

from ..._support.checks import check_limit, check_number
from ..._support.times import as_times
from ...errors import InputError, LimitError

Length: TypeAlias = float | str | timedelta | pd.DateOffset
Bounds = Callable[[int], tuple[Any, Any]]
# A frequency that marks the ends of periods gives the same periods as one that marks their starts.
_MONTHS = {
    offsets.MonthBegin: 1, offsets.MonthEnd: 1, offsets.QuarterBegin: 3, offsets.QuarterEnd: 3,
    offsets.YearBegin: 12, offsets.YearEnd: 12,
}  # fmt: skip


def windows_of(
    times: pd.Index, window: Length, step: Length | None, start: Any, max_windows: float | None
) -> tuple[pd.Index, pd.Index]:
    """The starts and the ends. The last window is the first that reaches past the last time."""
    limit, last = check_limit("max_windows", max_windows), times.max()
    first = times.min() if start is None else as_times([start], lambda _: "start")[0]
    if isinstance(first, pd.Timestamp) != isinstance(times, pd.DatetimeIndex):
        raise InputError(f"start is {start!r}, but the times run up to {last}")
    if isinstance(times, pd.DatetimeIndex):
        first = first.tz_convert(times.tz) if first.tz and times.tz else first.tz_localize(times.tz)
        bounds = _of_dates(first, window, step, anchored=start is None)
    else:
        bounds = _of_numbers(first, window, step)
    if first > last:
        raise InputError(f"start is {start!r}, but the times end at {last}")
    found: list[tuple[Any, Any]] = []
    try:
        while (not found or found[-1][1] <= last) and (own := bounds(len(found)))[0] <= last:
            if len(found) >= limit or (found and own[0] <= found[-1][0]) or own[1] <= own[0]:
                raise LimitError(
                    f"from {first} to {last} there are more than max_windows = {limit:,.0f} "
                    f"windows: pass a longer {'window' if step is None else 'step'}"
                )
            found.append(own)
    except (OverflowError, pd.errors.OutOfBoundsDatetime, pd.errors.OutOfBoundsTimedelta):
        raise InputError(
            f"window is {window!r}, which reaches past the last possible date"
        ) from None
    return pd.Index([start for start, _ in found]), pd.Index([end for _, end in found])


def _of_numbers(first: Any, window: Any, step: Any) -> Bounds:
    lengths = []
    for name, length in (("window", window), ("step", window if step is None else step)):
        if not isinstance(length, Real):
            raise InputError(
                f"{name} is {length!r}, but the times are numbers: pass a number, or for a column "
                "of dates pass time='date'"
            )
        check_number(name, length, above=0)
        lengths.append(Fraction(str(length)))
    origin, (window, step) = Fraction(str(first)), lengths
    kind = int if all(value.denominator == 1 for value in (origin, window, step)) else float
    # In exact decimals, so that the window from 0.3 is not the one from 0.30000000000000004.
    return lambda index: (kind(origin + index * step), kind(origin + index * step + window))


def _of_dates(first: pd.Timestamp, window: Any, step: Any, anchored: bool) -> Bounds:
    length, origin = _period("window", window, first)
    stride = length
    if step is not None:
        stride, origin = _period("step", step, first)
    origin = origin if anchored else first

    def bounds(index: int) -> tuple[pd.Timestamp, pd.Timestamp]:
        start = origin + stride * index if index else origin
        return start, origin + stride * (index + 1) if step is None else start + length

    return bounds


def _as_frequency(text: str) -> str:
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
        anchor += type(offset).__name__.endswith("End")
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
        return length, day + (first - day) // length * length
    return offset, offset.rollback(day)

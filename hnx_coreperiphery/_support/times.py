"""Times as people give them: numbers, dates, or text that holds either."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import date
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError
from .labels import factorize
from .printing import passing

Describe = Callable[[int], str]
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
_PLAIN_ISO = re.compile(r"\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:\d\d(\.\d+)?)?)?")
# Day and month as numbers, and then the year: the only spellings that can mean two dates.
_YEAR_LAST = re.compile(
    r"(?<![\d:./-])(\d\d?)(?:\s*[-/.]\s*|\s+)(\d\d?)(?:[-/.](\d\d)|(?:\s*[-/.,]\s*|\s+)(\d{4}))(?![\d:])"
)
_MONTH_NAME = re.compile(r"(?i)jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec")
_WEEKDAY = re.compile(r"(?i)\b(mon|tue|wed|thu|fri|sat|sun)[a-z]*\b[.,]?")
_CITY = re.compile("(Africa|America|Antarctica|Asia|Atlantic|Australia|Europe|Indian|Pacific)/")
_UNITS = ("s", "ms", "us", "ns")


def as_times(values: Any, describe: Describe, dayfirst: bool | None = None) -> pd.Index:
    """An Index of finite numbers, or a DatetimeIndex. `describe` names a position."""
    given = pd.Series(values, dtype=getattr(values, "dtype", object))
    if isinstance(given.dtype, pd.PeriodDtype):
        given = given.dt.to_timestamp()
    if given.isna().any():
        raise InputError(f"{describe(int(given.isna().to_numpy().argmax()))} is missing")
    if given.dtype.kind == "f" and given.dtype.itemsize < 8:
        # Widened directly, the float32 0.7 would be 0.69999999, and fall in the window before 0.7.
        times = pd.Index(given.to_numpy(np.float32).astype(str).astype(np.float64))
    elif isinstance(given.dtype, np.dtype | pd.DatetimeTZDtype) and given.dtype.kind in "iufM":
        times = pd.Index(given)
    else:
        try:
            codes, distinct = factorize(given)
        except TypeError:
            raise InputError("each time must be a number or a date") from None
        times = _convert(
            distinct.tolist(), lambda i: describe(int((codes == i).argmax())), dayfirst
        )
        times = times[codes]
    if times.dtype.kind == "f" and np.isinf(times).any():
        raise InputError(f"{describe(int(np.isinf(times).argmax()))} is infinite")
    return times.rename(None)


def date_index(stamps: Sequence[pd.Timestamp], unit: str, zone: Any) -> pd.DatetimeIndex:
    """In this unit, or a finer one if some stamp needs it. pandas would take nanoseconds."""
    for finer_unit in _UNITS[_UNITS.index(unit) :]:
        with suppress(ValueError):
            values = [stamp.as_unit(finer_unit, round_ok=False).asm8 for stamp in stamps]
            index = pd.DatetimeIndex(np.array(values, dtype=f"datetime64[{finer_unit}]"))
            return index if zone is None else index.tz_localize("UTC").tz_convert(zone)
    raise OverflowError


def _convert(items: list[Any], describe: Describe, dayfirst: bool | None) -> pd.Index:
    items = list(map(_tidied, items))
    numeric = [_is_number(item) for item in items]
    if all(numeric):
        numbers = pd.to_numeric(pd.Index(items, dtype=object))
        return numbers.astype(np.float64) if numbers.dtype == object else numbers
    if all(isinstance(item, str) and _PLAIN_ISO.fullmatch(item) for item in items):
        with suppress(ValueError):  # the loop below reads early dates, or names the cause
            return pd.to_datetime(items, format="ISO8601")
    dayfirst = _day_comes_first(items, describe) if dayfirst is None else dayfirst
    stamps = [_stamp(item, dayfirst, describe, i) for i, item in enumerate(items) if not numeric[i]]
    if any(numeric):
        at = numeric.index(True)
        raise InputError(f"{describe(at)}, {items[at]!r}, is a number, but other times are dates")
    zoned = [stamp.tz is not None for stamp in stamps]
    if any(zoned) != all(zoned):
        raise InputError(
            f"the time zones are mixed: {describe(zoned.index(True))} has one, and "
            f"{describe(zoned.index(False))} has none. Give every time an offset, or none"
        )
    zone = _zone_of(stamps) if zoned[0] else None
    for unit in ("ns", "us"):  # nanoseconds reach only from 1677 to 2262
        with suppress(OverflowError):
            return date_index(stamps, unit, zone)
    raise InputError("the dates span more than pandas can hold")


def _tidied(item: Any) -> Any:
    if isinstance(item, pd.Period):
        return item.start_time
    if type(item) is np.float32:
        return str(item)  # as it prints; see `as_times`
    return item.strip() if isinstance(item, str) else item


def _zone_of(stamps: list[pd.Timestamp]) -> Any:
    """The time zone of stamps that were read from text, which keeps only their offsets.

    Several offsets usually mean summer and winter time. A zone that explains them all keeps each
    time on its own local day, where UTC would move some to the next.
    """
    if len({str(stamp.tz) for stamp in stamps}) == 1:
        return stamps[0].tz
    from zoneinfo import ZoneInfo, available_timezones

    moments = [stamp.to_pydatetime(warn=False) for stamp in stamps]
    for zone in map(ZoneInfo, sorted(filter(_CITY.match, available_timezones()))):
        if all(moment.astimezone(zone).utcoffset() == moment.utcoffset() for moment in moments):
            return zone
    return "UTC"


def _is_number(item: Any) -> bool:
    if isinstance(item, str):
        return _NUMBER.fullmatch(item) is not None
    return isinstance(item, Real | Decimal) and not isinstance(item, bool)


def _year_last(item: Any) -> re.Match[str] | None:
    if not isinstance(item, str) or _MONTH_NAME.search(item) or re.match(r"\d{4}\D", item):
        return None
    return _YEAR_LAST.search(item)


def _day_comes_first(items: list[Any], describe: Describe) -> bool:
    """Settled once for the column, by the first date that can be read in only one way."""
    ambiguous = []
    for at, match in enumerate(map(_year_last, items)):
        if match is None or int(match[1]) == int(match[2]):
            continue
        first, second = int(match[1]), int(match[2])
        if max(first, second) > 12:
            return first > 12
        ambiguous.append(at)
    if ambiguous:
        at = ambiguous[0]
        raise InputError(
            f"{describe(at)}, {items[at]!r}, could be day-first or month-first: pass "
            f"{passing(dayfirst=True)} or {passing(dayfirst=False)}"
        )
    return False


def _stamp(item: Any, dayfirst: bool, describe: Describe, at: int) -> pd.Timestamp:
    text = item
    if match := _year_last(item):
        day, month = (match[1], match[2]) if dayfirst else (match[2], match[1])
        century = "19" if match[3] and int(match[3]) > 68 else "20"  # as POSIX reads two digits
        year = match[4] or century + match[3]
        rest = _WEEKDAY.sub("", f"{item[: match.start()]} {item[match.end() :].lstrip('T.')}")
        text = f"{year}-{month:0>2}-{day:0>2} {rest.strip(' ,')}".strip()
    # Without a year, the parser would fill in today's.
    if isinstance(text, date | np.datetime64) or (
        isinstance(text, str) and re.search(r"\d{4}", text)
    ):
        with suppress(ValueError, OverflowError):
            stamp = pd.Timestamp(text)
            # Given month 13, the parser would swap day and month in silence.
            if not match or stamp.month == int(month):
                return stamp
    problem = "is missing" if item == "" else f"is no number or date: {item!r}"
    raise InputError(f"{describe(at)} {problem}")

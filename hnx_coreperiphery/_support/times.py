"""Times as people give them: numbers, dates, or text that holds either."""

import re
from collections.abc import Callable
from contextlib import suppress
from datetime import date
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError
from .labels import factorize

Describe = Callable[[int], str]
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)(?!\d)")
_PLAIN_ISO = re.compile(r"\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:\d\d(\.\d+)?)?)?")


def as_times(values: Any, describe: Describe, dayfirst: bool | None = None) -> pd.Index:
    """An Index of finite numbers, or a DatetimeIndex. `describe` names a position."""
    given = pd.Series(values, dtype=values.dtype if hasattr(values, "dtype") else object)
    if isinstance(given.dtype, pd.PeriodDtype):
        given = given.dt.to_timestamp()
    if given.isna().any():
        raise InputError(f"{describe(int(given.isna().to_numpy().argmax()))} is missing")
    if isinstance(given.dtype, np.dtype | pd.DatetimeTZDtype) and given.dtype.kind in "iufM":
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


def _convert(items: list[Any], describe: Describe, dayfirst: bool | None) -> pd.Index:
    items = [item.strip() if isinstance(item, str) else item for item in items]
    numeric = [_is_number(item) for item in items]
    if all(numeric):
        numbers = pd.to_numeric(pd.Index(items, dtype=object))
        return numbers.astype(np.float64) if numbers.dtype == object else numbers
    if all(isinstance(item, str) and _PLAIN_ISO.fullmatch(item) for item in items):
        with suppress(ValueError):  # the loop below names the cause
            return pd.to_datetime(items, format="ISO8601")
    dayfirst = _day_comes_first(items, describe) if dayfirst is None else dayfirst
    stamps = [
        None if numeric[i] else _stamp(item, dayfirst, describe, i) for i, item in enumerate(items)
    ]
    if any(numeric):
        at = numeric.index(True)
        raise InputError(f"{describe(at)}, {items[at]!r}, is a number, but other times are dates")
    zones = [str(stamp.tz or "no time zone") for stamp in stamps if stamp is not None]
    if len(set(zones)) > 1:
        at = next(i for i, zone in enumerate(zones) if zone != zones[0])
        raise InputError(
            f"the time zones are mixed: {describe(0)} has {zones[0]}, and {describe(at)} has "
            f"{zones[at]}. Convert them to one, as pandas.to_datetime(times, utc=True) does"
        )
    try:
        return pd.DatetimeIndex(stamps)
    except ValueError as error:
        raise InputError(f"the dates span more than pandas can hold: {error}") from None


def _is_number(item: Any) -> bool:
    if isinstance(item, str):
        return _NUMBER.fullmatch(item) is not None
    return isinstance(item, Real | Decimal) and not isinstance(item, bool)


def _day_comes_first(items: list[Any], describe: Describe) -> bool:
    matches = (_YEAR_LAST.match(item) if isinstance(item, str) else None for item in items)
    pairs = [(i, int(m[1]), int(m[3])) for i, m in enumerate(matches) if m and m[1] != m[3]]
    telling = [first > 12 for _, first, second in pairs if max(first, second) > 12]
    if pairs and not telling:
        at = pairs[0][0]
        raise InputError(
            f"{describe(at)}, {items[at]!r}, could be day-first or month-first: pass "
            "dayfirst=True or dayfirst=False"
        )
    return bool(telling and telling[0])


def _stamp(item: Any, dayfirst: bool, describe: Describe, at: int) -> pd.Timestamp:
    text = item
    if isinstance(item, str) and (match := _YEAR_LAST.match(item)):
        day, month = (match[1], match[3]) if dayfirst else (match[3], match[1])
        century = "" if len(match[4]) == 4 else "19" if int(match[4]) > 68 else "20"
        text = f"{century}{match[4]}-{month:0>2}-{day:0>2}{item[match.end() :]}"
    # Without a year, the parser would fill in today's.
    if isinstance(text, date | np.datetime64) or (
        isinstance(text, str) and re.search(r"\d{4}", text)
    ):
        with suppress(ValueError, OverflowError):
            stamp = pd.Timestamp(text)
            swapped = text is not item and stamp.month != int(month)
            if not swapped:
                return stamp
    problem = "is missing" if item == "" else f"is no number or date: {item!r}"
    raise InputError(f"{describe(at)} {problem}")

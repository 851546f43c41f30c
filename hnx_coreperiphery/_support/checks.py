"""Checks of arguments and of user-supplied numbers."""

import math
from collections.abc import Callable, Collection
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError
from .printing import keyword

Seed = int | np.random.Generator | None


def check_number(name: str, value: Any, *, above: float = -math.inf) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise InputError(f"{keyword(name)} must be a finite number, not {value!r}")
    if value <= above:
        raise InputError(f"{keyword(name)} must be greater than {above:g}, not {value}")
    return float(value)


def check_count(name: str, value: Any, *, least: int = 1) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or value < least:
        raise InputError(f"{keyword(name)} must be an integer of at least {least}, not {value!r}")
    return int(value)


def check_limit(name: str, value: Any) -> float:
    """A limit is a positive number, or None or infinity for no limit."""
    return math.inf if value is None or value == math.inf else check_number(name, value, above=0)


def check_choice(name: str, value: Any, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(
            f"{keyword(name)} must be one of {', '.join(map(repr, choices))}, not {value!r}"
        )


def make_rng(seed: Seed) -> np.random.Generator:
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise InputError(
            f"seed must be a non-negative integer or a NumPy Generator, not {seed!r}"
        ) from None


def as_floats(values: Any, describe: Callable[[int], str]) -> np.ndarray:
    """Copy to a float array, refusing NaN and non-numbers. `describe` names a position."""
    if isinstance(values, list | tuple):
        values = np.fromiter(values, dtype=object, count=len(values))
    array = np.asarray(values)
    if array.dtype.kind not in "biuf":
        _refuse_non_numbers(array, describe)
    try:
        floats = array.astype(np.float64)
    except OverflowError:
        largest = int(np.argmax(np.abs(array)))
        raise InputError(f"{describe(largest)} is too large for a float") from None
    missing = np.isnan(floats)
    if missing.any():
        raise InputError(f"{describe(int(missing.argmax()))} is NaN")
    return floats


def _refuse_non_numbers(array: np.ndarray, describe: Callable[[int], str]) -> None:
    numeric = ("integer", "floating", "mixed-integer-float", "boolean")
    if pd.api.types.infer_dtype(array, skipna=False) in numeric:
        return  # which spares a look at each value
    for position, value in enumerate(array):
        if array.dtype.kind != "O" or not isinstance(value, Real | Decimal | np.bool_):
            raise InputError(f"{describe(position)} is not a number: {plain(value)!r}")


def as_weights(values: Any, describe: Callable[[int], str]) -> np.ndarray:
    """As `as_floats`, refusing negative and infinite values too."""
    weights = as_floats(values, describe)
    bad = (weights < 0) | (weights == np.inf)
    if bad.any():
        position = int(bad.argmax())
        if weights[position] > 0:
            raise InputError(f"{describe(position)} is infinite: inf")
        raise InputError(
            f"{describe(position)} is negative: {weights[position]:g}. Signs cannot be used, so "
            "take the absolute values or keep only those above 0. For a matrix A in Python, that "
            "is abs(A) or A > 0"
        )
    return weights


def is_flag(value: Any) -> bool:
    """Whether it is True, False, 0 or 1."""
    return isinstance(value, Real | np.bool_) and value in (0, 1)


def plain(value: Any) -> Any:
    """Unwrap a NumPy scalar, so that a message shows ``3`` and not ``np.int64(3)``."""
    if type(value) is tuple:
        return tuple(map(plain, value))
    return value.item() if isinstance(value, np.generic) else value

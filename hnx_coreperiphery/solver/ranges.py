"""Keep x^q within the range of a float, or say that a pass must work in logs."""

import math

import numpy as np

from .bins import Bins
from .layout import Layout

_FLOAT_RANGE = 690  # a little under the log of the largest float
_NEGLIGIBLE = 50  # a term under e^-50 of a sum is far below its rounding


def headroom(layout: Layout | Bins) -> float:
    """How much of a float's range, in logs, the factors and the sums leave for x^q."""
    factors = layout.factors
    spread = max(math.log(factors.max(initial=1)), -math.log(factors.min(initial=1)))
    if layout.cells is not None and not layout.cells_in_logs:
        spread -= math.log(layout.cells.min(initial=1))
    return _FLOAT_RANGE - spread - math.log1p(len(layout.members))


def centre_for_powers(z: np.ndarray, q: float, room: float) -> float | None:
    """What to take off z so that x^q fits in a float, or None if nothing will do."""
    low, high = z.min(), z.max()
    return (low + high) / 2 if q * (high - low) / 2 < room else None


def floor_for_powers(z: np.ndarray, q: float, room: float) -> tuple[float | None, float]:
    """The centre for data with incidence weights, and a floor for z.

    Their scores spread so widely that the least x^q is often too small for a float, so such values
    are raised to the floor. That changes nothing as long as every edge's sum `is_above_floor`.
    """
    if room < 2 * _NEGLIGIBLE:
        return None, -np.inf
    centre = float(z.max())
    return centre, centre - room / q


def is_above_floor(least_sum: float, room: float) -> bool:
    return bool(least_sum > math.exp(_NEGLIGIBLE - room))

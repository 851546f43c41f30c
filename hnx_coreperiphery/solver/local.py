"""The in-memory operator."""

import math
from collections.abc import Callable

import numpy as np

from .._support.runtime import ForEach, in_turn
from . import kernels
from .layout import Layout

_FLOAT_RANGE = 690  # a little under the log of the largest float
_NODES_A_TASK = 1 << 16


class LocalOperator:
    """Maps z to log g, for nodes in the order of ``layout.nodes``.

    It reuses its buffers, so one instance serves one iteration at a time.
    """

    def __init__(self, layout: Layout, q: float, for_each: ForEach = in_turn) -> None:
        self._layout, self._q, self._for_each = layout, q, for_each
        self._u = np.empty(len(layout.nodes))
        self._partials = np.zeros((len(layout.parts), len(layout.nodes)))
        self._headroom = headroom(layout)

    def __call__(self, z: np.ndarray) -> np.ndarray:
        centre = centre_for_powers(z, self._q, self._headroom)
        if centre is None:
            return self._through_logs(z)
        self._add_edges(z, centre)
        log_g, shift = np.empty(len(z)), (1 - self._q) * centre
        self._by_nodes(
            lambda start, stop: kernels.log_of_sum(self._partials, start, stop, shift, log_g)
        )
        return log_g

    def sums(self, z: np.ndarray, centre: float) -> np.ndarray:
        """g itself for the log scores less `centre`, to be added to that of other edges."""
        self._add_edges(z, centre)
        g = self._partials.sum(axis=0)
        self._partials[:] = 0
        return g

    def _add_edges(self, z: np.ndarray, centre: float) -> None:
        _, members, factors, parts = self._layout
        q, u, partials = self._q, self._u, self._partials
        self._by_nodes(lambda start, stop: kernels.powers(z[start:stop], centre, q, u[start:stop]))
        self._for_each(
            lambda at: kernels.add_edges(parts[at], members, factors, q, u, partials[at]),
            len(parts),
        )

    def _by_nodes(self, task: Callable[[int, int], None]) -> None:
        n = len(self._u)
        count = max(n // _NODES_A_TASK, 1)
        self._for_each(lambda at: task(n * at // count, n * (at + 1) // count), count)

    def _through_logs(self, z: np.ndarray) -> np.ndarray:
        _, members, factors, parts = self._layout

        def log_part(part: int) -> None:
            self._partials[part] = kernels.log_edges(parts[part], members, factors, self._q, z)

        self._for_each(log_part, len(parts))
        log_g = np.logaddexp.reduce(self._partials)
        self._partials[:] = 0
        return log_g


def headroom(layout: Layout) -> float:
    """How much of a float's range, in logs, the factors and the sums leave for x^q."""
    factors = layout.factors
    spread = max(math.log(factors.max(initial=1)), -math.log(factors.min(initial=1)))
    return _FLOAT_RANGE - spread - math.log1p(len(layout.members))


def centre_for_powers(z: np.ndarray, q: float, room: float) -> float | None:
    """What to take off z so that x^q fits in a float, or None if nothing will do."""
    low, high = z.min(), z.max()
    return (low + high) / 2 if q * (high - low) / 2 < room else None

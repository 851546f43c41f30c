"""The in-memory operator."""

import math
from collections.abc import Callable

import numpy as np

from .._support.runtime import ForEach, in_turn
from . import kernels
from .layout import Layout

_FLOAT_RANGE = 690  # a little under the log of the largest float
_NEGLIGIBLE = 50  # e^-50 of a sum
_NODES_A_TASK = 1 << 16


class LocalOperator:
    """Maps z to log g, for nodes in the order of ``layout.nodes``.

    It reuses its buffers, so one instance serves one iteration at a time.
    """

    def __init__(self, layout: Layout, q: float, for_each: ForEach = in_turn) -> None:
        self._layout, self._q, self._for_each = layout, q, for_each
        self._u = np.empty(len(layout.nodes))
        self._partials = np.zeros((len(layout.parts), len(layout.nodes)))
        self._terms = [np.empty(blocks[:, 1].max(initial=0)) for blocks in layout.parts]
        self._headroom = headroom(layout)

    def __call__(self, z: np.ndarray) -> np.ndarray:
        if self._layout.cells is not None:
            centre = self._add_weighted_edges(z)
        elif (centre := centre_for_powers(z, self._q, self._headroom)) is not None:
            self._add_edges(z, centre)
        if centre is None:
            return self._through_logs(z)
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
        _, members, factors, parts, *_ = self._layout
        q, u, partials = self._q, self._u, self._partials
        self._by_nodes(lambda start, stop: kernels.powers(z[start:stop], centre, q, u[start:stop]))
        self._for_each(
            lambda at: kernels.add_edges(
                parts[at], members, factors, q, u, partials[at], self._terms[at]
            ),
            len(parts),
        )

    def _add_weighted_edges(self, z: np.ndarray) -> float | None:
        """Returns the centre, or None if floats will not do.

        A light member's x^q may be far out of range, and yet count for nothing beside the heaviest
        of its edge. So it is raised to a floor, if every edge's sum stays far above that.
        """
        _, members, factors, parts, cells, in_logs = self._layout
        q, u, partials, room = self._q, self._u, self._partials, self._headroom
        if in_logs or room < 2 * _NEGLIGIBLE or cells is None:
            return None
        centre, least = float(z.max()), np.empty(len(parts))

        def raise_to_q(start: int, stop: int) -> None:
            floored = np.maximum(z[start:stop], centre - room / q, out=u[start:stop])
            kernels.powers(floored, centre, q, floored)

        def add(at: int) -> None:
            least[at] = kernels.add_weighted_edges(
                parts[at], members, factors, q, u, partials[at], self._terms[at], cells
            )

        self._by_nodes(raise_to_q)
        self._for_each(add, len(parts))
        return centre if least.min() > math.exp(_NEGLIGIBLE - room) else None

    def _by_nodes(self, task: Callable[[int, int], None]) -> None:
        n = len(self._u)
        count = max(n // _NODES_A_TASK, 1)
        self._for_each(lambda at: task(n * at // count, n * (at + 1) // count), count)

    def _through_logs(self, z: np.ndarray) -> np.ndarray:
        _, members, factors, parts, cells, in_logs = self._layout
        given = (np.empty(0) if cells is None else cells, in_logs)

        def log_part(part: int) -> None:
            self._partials[part] = kernels.log_edges(
                parts[part], members, factors, self._q, z, *given
            )

        self._for_each(log_part, len(parts))
        log_g = np.logaddexp.reduce(self._partials)
        self._partials[:] = 0
        return log_g


def headroom(layout: Layout) -> float:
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

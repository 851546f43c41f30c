"""The in-memory operator, for nodes that mostly fit in the cache."""

from collections.abc import Callable

import numpy as np

from .._support.runtime import ForEach, in_turn
from . import kernels
from .layout import Layout
from .ranges import centre_for_powers, floor_for_powers, headroom, is_above_floor

_NODES_A_TASK = 1 << 16  # fewer do not repay waking a thread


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
        else:
            centre = centre_for_powers(z, self._q, self._headroom)
            if centre is not None:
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
        layout, q, u = self._layout, self._q, self._u

        def raise_to_q(start: int, stop: int) -> None:
            kernels.powers(z[start:stop], centre, q, u[start:stop])

        def add(part: int) -> None:
            blocks, g, terms = layout.parts[part], self._partials[part], self._terms[part]
            kernels.add_edges(blocks, layout.members, layout.factors, q, u, g, terms)

        self._by_nodes(raise_to_q)
        self._for_each(add, len(layout.parts))

    def _add_weighted_edges(self, z: np.ndarray) -> float | None:
        """As `_add_edges`. Returns the centre that it used, or None if floats will not do."""
        layout, cells = self._layout, self._layout.cells
        q, u, room = self._q, self._u, self._headroom
        centre, floor = floor_for_powers(z, q, room)
        if layout.cells_in_logs or centre is None or cells is None:
            return None
        least_sums = np.empty(len(layout.parts))

        def raise_to_q(start: int, stop: int) -> None:
            floored = np.maximum(z[start:stop], floor, out=u[start:stop])
            kernels.powers(floored, centre, q, floored)

        def add(part: int) -> None:
            blocks, g, terms = layout.parts[part], self._partials[part], self._terms[part]
            least_sums[part] = kernels.add_weighted_edges(
                blocks, layout.members, layout.factors, q, u, g, terms, cells
            )

        self._by_nodes(raise_to_q)
        self._for_each(add, len(layout.parts))
        return centre if is_above_floor(least_sums.min(), room) else None

    def _by_nodes(self, task: Callable[[int, int], None]) -> None:
        """Run ``task(start, stop)`` on runs of the nodes, on several threads if there are many."""
        n = len(self._u)
        count = max(n // _NODES_A_TASK, 1)
        self._for_each(lambda at: task(n * at // count, n * (at + 1) // count), count)

    def _through_logs(self, z: np.ndarray) -> np.ndarray:
        """The slow way, for scores that span more than a float can hold."""
        layout = self._layout
        cells = np.empty(0) if layout.cells is None else layout.cells

        def log_part(part: int) -> None:
            self._partials[part] = kernels.log_edges(
                layout.parts[part],
                layout.members,
                layout.factors,
                self._q,
                z,
                cells,
                layout.cells_in_logs,
            )

        self._for_each(log_part, len(layout.parts))
        log_g = np.logaddexp.reduce(self._partials)
        self._partials[:] = 0
        return log_g

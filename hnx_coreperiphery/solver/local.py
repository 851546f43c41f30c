"""The in-memory operator."""

import math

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
        factors = layout.factors
        spread = max(math.log(factors.max(initial=1)), -math.log(factors.min(initial=1)))
        self._headroom = _FLOAT_RANGE - spread - math.log1p(len(layout.members))

    def __call__(self, z: np.ndarray) -> np.ndarray:
        low, high = z.min(), z.max()
        if self._q * (high - low) / 2 < self._headroom:
            return self._through_powers(z, (low + high) / 2)
        return self._through_logs(z)

    def _through_powers(self, z: np.ndarray, centre: float) -> np.ndarray:
        _, members, factors, parts = self._layout
        q, u, partials, log_g = self._q, self._u, self._partials, np.empty(len(z))
        n_tasks = max(len(z) // _NODES_A_TASK, 1)
        cuts = [len(z) * task // n_tasks for task in range(n_tasks + 1)]

        def raise_scores(task: int) -> None:
            span = slice(cuts[task], cuts[task + 1])
            kernels.powers(z[span], centre, q, u[span])

        def add_part(part: int) -> None:
            kernels.add_edges(parts[part], members, factors, q, u, partials[part])

        def take_logs(task: int) -> None:
            kernels.log_of_sum(partials, cuts[task], cuts[task + 1], (1 - q) * centre, log_g)

        self._for_each(raise_scores, n_tasks)
        self._for_each(add_part, len(parts))
        self._for_each(take_logs, n_tasks)
        return log_g

    def _through_logs(self, z: np.ndarray) -> np.ndarray:
        _, members, factors, parts = self._layout

        def log_part(part: int) -> None:
            self._partials[part] = kernels.log_edges(parts[part], members, factors, self._q, z)

        self._for_each(log_part, len(parts))
        log_g = np.logaddexp.reduce(self._partials)
        self._partials[:] = 0
        return log_g

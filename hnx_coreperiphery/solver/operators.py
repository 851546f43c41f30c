"""The in-memory operators, which make one pass: for few nodes, and in bins for many."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from .._support.runtime import ForEach, in_turn
from . import kernels
from .bins import Bins, arrange_in_bins, runs_of_blocks
from .layout import Layout, arrange, arrange_weighted

_FLOAT_RANGE = 690  # a little under the log of the largest float
_NEGLIGIBLE = 50  # a term under e^-50 of a sum is far below its rounding
_NODES_A_TASK = 1 << 16  # fewer do not repay waking a thread
_NO_CELLS = np.empty(0)
_BINNED_FROM = 400_000  # nodes; with fewer, the bins' buffer costs more than the cache misses do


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


class BinnedOperator:
    """For many nodes: three sweeps over a buffer that has a number for each incidence.

    1. Each node block writes x^q to its incidences.
    2. Each edge block adds those up by edge, and writes each edge's term back to the same places.
    3. Each node block adds the terms up by node.

    What a sweep reads at random is in the cache. Blocks are independent, so threads share nothing.
    """

    def __init__(self, bins: Bins, q: float, for_each: ForEach = in_turn) -> None:
        self._bins, self._q, self._for_each = bins, q, for_each
        self._buffer = np.empty(len(bins.members))
        self._headroom = headroom(bins)
        self._by_nodes = (bins.tiles, bins.node_starts, bins.members, self._buffer)
        cells = _NO_CELLS if bins.cells is None else bins.cells
        self._by_edges = (bins.tiles, bins.edges_a_block, bins.edges, self._buffer, cells)

    def __call__(self, z: np.ndarray) -> np.ndarray:
        centre, floor = None, -np.inf
        if self._bins.cells is None:
            centre = centre_for_powers(z, self._q, self._headroom)
        elif not self._bins.cells_in_logs:
            centre, floor = floor_for_powers(z, self._q, self._headroom)
        if centre is None:
            return self._through_logs(z)
        least_sum = self._edge_terms(z, centre, floor)
        if self._bins.cells is not None and not is_above_floor(least_sum, self._headroom):
            return self._through_logs(z)
        log_g = np.empty(len(z))
        self._sweep_nodes(kernels.collect, True, (1 - self._q) * centre, log_g)
        return log_g

    def sums(self, z: np.ndarray, centre: float) -> np.ndarray:
        """g itself for the log scores less `centre`, to be added to that of other edges."""
        self._edge_terms(z, centre, -np.inf)
        g = np.empty(len(z))
        self._sweep_nodes(kernels.collect, False, 0.0, g)
        return g

    def _edge_terms(self, z: np.ndarray, centre: float, floor: float) -> float:
        """The first two sweeps. With incidence weights, returns the least of the edges' sums."""
        self._sweep_nodes(kernels.spread, True, z, centre, floor, self._q)
        return min(self._sweep_edges(kernels.exchange), default=np.inf)

    def _through_logs(self, z: np.ndarray) -> np.ndarray:
        """The slow way, for scores that span more than a float can hold."""
        self._sweep_nodes(kernels.spread, False, z, 0.0, -np.inf, self._q)
        self._sweep_edges(kernels.exchange_logs, self._bins.cells_in_logs)
        log_g = np.empty(len(z))
        self._sweep_nodes(kernels.collect_logs, log_g)
        return log_g

    def _sweep_nodes(self, kernel: Callable[..., None], *arguments: Any) -> None:
        runs = runs_of_blocks(len(self._bins.node_starts) - 1)
        self._for_each(lambda at: kernel(*runs[at], *self._by_nodes, *arguments), len(runs))

    def _sweep_edges(self, kernel: Callable[..., Any], *arguments: Any) -> list[Any]:
        runs = runs_of_blocks(len(self._bins.tiles))
        results: list[Any] = [None] * len(runs)

        def task(at: int) -> None:
            results[at] = kernel(
                *runs[at], *self._by_edges, self._bins.factors, self._q, *arguments
            )

        self._for_each(task, len(runs))
        return results


def laid_out(
    offsets: np.ndarray,
    members: np.ndarray,
    factors: np.ndarray,
    n: int,
    for_each: ForEach,
    cells: np.ndarray | None = None,
    q: float = 1,
) -> Layout | Bins:
    """The choice goes by `n`, the number of nodes, and never by the threads.

    `q` matters only for the incidence weights, `cells`.
    """
    if n >= _BINNED_FROM:
        return arrange_in_bins(offsets, members, factors, cells, q, n, for_each)
    if cells is None:
        return arrange(offsets, members, factors, n, for_each)
    return arrange_weighted(offsets, members, factors, cells, q, n, for_each)


def operator_for(
    layout: Layout | Bins, q: float, for_each: ForEach = in_turn
) -> LocalOperator | BinnedOperator:
    if isinstance(layout, Bins):
        return BinnedOperator(layout, q, for_each)
    return LocalOperator(layout, q, for_each)

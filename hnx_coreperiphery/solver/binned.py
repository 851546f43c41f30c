"""The in-memory operator for many nodes: three sweeps over a buffer with a number an incidence.

1. Each node block writes x^q to its incidences.
2. Each edge block adds those up by edge, and writes each edge's term back to the same places.
3. Each node block adds the terms up by node.

Whatever a sweep reads at random is in the cache. Blocks are independent, so threads share nothing.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy import uint64

from .._support.compiling import compiled
from .._support.runtime import ForEach, in_turn
from . import kernels
from .bins import BLOCK, Bins, runs_of_blocks
from .ranges import centre_for_powers, floor_for_powers, headroom, is_above_floor

_NO_CELLS = np.empty(0)


class BinnedOperator:
    """As `LocalOperator`, for `Bins`."""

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
        self._sweep_nodes(_collect, True, (1 - self._q) * centre, log_g)
        return log_g

    def sums(self, z: np.ndarray, centre: float) -> np.ndarray:
        """g itself for the log scores less `centre`, to be added to that of other edges."""
        self._edge_terms(z, centre, -np.inf)
        g = np.empty(len(z))
        self._sweep_nodes(_collect, False, 0.0, g)
        return g

    def _edge_terms(self, z: np.ndarray, centre: float, floor: float) -> float:
        """The first two sweeps. With incidence weights, returns the least of the edges' sums."""
        self._sweep_nodes(_spread, True, z, centre, floor, self._q)
        return min(self._sweep_edges(_exchange), default=np.inf)

    def _through_logs(self, z: np.ndarray) -> np.ndarray:
        """The slow way, for scores that span more than a float can hold."""
        self._sweep_nodes(_spread, False, z, 0.0, -np.inf, self._q)
        self._sweep_edges(_exchange_logs, self._bins.cells_in_logs)
        log_g = np.empty(len(z))
        self._sweep_nodes(_collect_logs, log_g)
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


@compiled
def _spread(
    first_block: int,
    stop_block: int,
    tiles: np.ndarray,
    node_starts: np.ndarray,
    members: np.ndarray,
    buffer: np.ndarray,
    as_powers: bool,  # or else as their logs
    z: np.ndarray,
    centre: float,
    floor: float,
    q: float,
) -> None:
    u = np.empty(BLOCK)
    for block in range(first_block, stop_block):
        logs = z[node_starts[block] : node_starts[block + 1]]
        for i in range(len(logs)):
            u[i] = q * (max(logs[i], floor) - centre)
        if as_powers:
            for i in range(len(logs)):
                u[i] = kernels.vector_exp(u[i])
        for row in range(len(tiles)):
            for i in range(tiles[row, block], tiles[row, block + 1]):
                buffer[uint64(i)] = u[members[uint64(i)]]


@compiled
def _exchange(
    first_block: int,
    stop_block: int,
    tiles: np.ndarray,
    edges_a_block: int,
    edges: np.ndarray,
    buffer: np.ndarray,
    cells: np.ndarray,
    factors: np.ndarray,
    q: float,
) -> float:
    terms, least = np.empty(BLOCK), np.inf
    for block in range(first_block, stop_block):
        xi = factors[block * edges_a_block : (block + 1) * edges_a_block]
        start, stop = tiles[block, 0], tiles[block, -1]
        places, values, gamma = edges[start:stop], buffer[start:stop], cells[start:stop]
        terms[: len(xi)] = 0
        if len(cells):
            for i in range(len(places)):
                terms[places[i]] += gamma[i] * values[i]
            for edge in range(len(xi)):
                least = min(least, terms[edge])
        else:
            for i in range(len(places)):
                terms[places[i]] += values[i]
        kernels.weighted_powers(xi, 1 / q - 1, terms)
        if len(cells):
            for i in range(len(places)):
                values[i] = gamma[i] * terms[places[i]]
        else:
            for i in range(len(places)):
                values[i] = terms[places[i]]
    return least


@compiled
def _collect(
    first_block: int,
    stop_block: int,
    tiles: np.ndarray,
    node_starts: np.ndarray,
    members: np.ndarray,
    buffer: np.ndarray,
    as_logs: bool,
    shift: float,  # of the logs
    out: np.ndarray,
) -> None:
    for block in range(first_block, stop_block):
        g = out[node_starts[block] : node_starts[block + 1]]
        g[:] = 0
        for row in range(len(tiles)):
            for i in range(tiles[row, block], tiles[row, block + 1]):
                g[members[uint64(i)]] += buffer[uint64(i)]
        if as_logs:
            for i in range(len(g)):
                g[i] = kernels.vector_log(g[i]) + shift


# In logs, each sum is taken relative to its largest term, which a first loop finds.


@compiled
def _exchange_logs(
    first_block: int,
    stop_block: int,
    tiles: np.ndarray,
    edges_a_block: int,
    edges: np.ndarray,
    buffer: np.ndarray,
    cells: np.ndarray,
    factors: np.ndarray,
    q: float,
    cells_in_logs: bool,
) -> None:
    for block in range(first_block, stop_block):
        xi = factors[block * edges_a_block : (block + 1) * edges_a_block]
        start, stop = tiles[block, 0], tiles[block, -1]
        places, values = edges[start:stop], buffer[start:stop]
        log_gamma = np.zeros(len(places))
        peak, terms = np.full(len(xi), -np.inf), np.zeros(len(xi))
        for i in range(len(places)):
            if len(cells):
                log_gamma[i] = cells[start + i] if cells_in_logs else math.log(cells[start + i])
            values[i] += log_gamma[i]
            peak[places[i]] = max(peak[places[i]], values[i])
        for i in range(len(places)):
            terms[places[i]] += math.exp(values[i] - peak[places[i]])
        for edge in range(len(xi)):
            terms[edge] = math.log(xi[edge]) + (1 / q - 1) * (peak[edge] + math.log(terms[edge]))
        for i in range(len(places)):
            values[i] = terms[places[i]] + log_gamma[i]


@compiled
def _collect_logs(
    first_block: int,
    stop_block: int,
    tiles: np.ndarray,
    node_starts: np.ndarray,
    members: np.ndarray,
    buffer: np.ndarray,
    out: np.ndarray,
) -> None:
    for block in range(first_block, stop_block):
        peak = out[node_starts[block] : node_starts[block + 1]]
        peak[:] = -np.inf
        scaled = np.zeros(len(peak))
        for row in range(len(tiles)):
            for i in range(tiles[row, block], tiles[row, block + 1]):
                peak[members[i]] = max(peak[members[i]], buffer[i])
        for row in range(len(tiles)):
            for i in range(tiles[row, block], tiles[row, block + 1]):
                scaled[members[i]] += math.exp(buffer[i] - peak[members[i]])
        for node in range(len(peak)):
            peak[node] += math.log(scaled[node])

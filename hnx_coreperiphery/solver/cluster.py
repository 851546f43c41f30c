"""The Dask operator: the in-memory one on each part of the edges, with the results added."""

import math
import uuid
from functools import reduce
from typing import Any

import numpy as np

from .._support.runtime import compute_task, fold_tasks
from ..errors import import_extra
from .bins import Bins
from .iteration import LEAST_EXPONENT
from .layout import Layout
from .operators import centre_for_powers, headroom, operator_for

Sparse = tuple[np.ndarray, np.ndarray]  # node positions, and log g at each


class DaskOperator:
    """Maps z to log g for the nodes in `active`. Takes delayed Layouts on the same n nodes."""

    def __init__(self, layouts: list[Any], n: int, q: float) -> None:
        self._dask, self._n, self._q = import_extra("dask", "dask"), n, q
        self._layouts = self._dask.persist(*layouts)
        delayed = self._dask.delayed
        self.active, facts = self._dask.compute(
            fold_tasks(_union, [layout.nodes for layout in self._layouts]),
            [delayed(_facts)(layout) for layout in self._layouts],
        )
        rooms, n_nodes_by_part = zip(*facts, strict=True)
        self._room = min(rooms) - math.log(len(rooms))  # the parts' sums are added up too
        # Whole vectors add far faster than sparse ones. They are used if a part holds a quarter of
        # the nodes on average, as they are then at most about twice as large.
        self._dense = 4 * sum(n_nodes_by_part) > len(n_nodes_by_part) * n

    def __call__(self, z: np.ndarray) -> np.ndarray:
        delayed = self._dask.delayed
        everywhere = np.zeros(self._n)
        everywhere[self.active] = z
        # z goes in the graph, once. Scattered, it would be lost with the worker that held it.
        shared = delayed(everywhere, name=f"scores-{uuid.uuid4().hex}", traverse=False)
        centre = centre_for_powers(z, self._q, self._room) if self._dense else None
        if centre is None:
            shares = [delayed(_share)(layout, shared, self._q) for layout in self._layouts]
            return compute_task(fold_tasks(_add, shares))[1]
        sums = [delayed(_sums)(layout, shared, centre, self._q) for layout in self._layouts]
        g = compute_task(fold_tasks(add_arrays, sums))[self.active]
        return np.log(g) + (1 - self._q) * centre


def _facts(layout: Layout | Bins) -> tuple[float, int]:
    """What the caller needs to know of a part: its headroom, and its number of nodes."""
    return headroom(layout), len(layout.nodes)


def _sums(layout: Layout | Bins, z: np.ndarray, centre: float, q: float) -> np.ndarray:
    """A part's terms of g, as a vector over all the nodes."""
    g = np.zeros(len(z))
    g[layout.nodes] = operator_for(layout, q).sums(z[layout.nodes], centre)
    return g


def add_arrays(*arrays: np.ndarray) -> np.ndarray:
    return reduce(np.add, arrays)


def _union(*groups: np.ndarray) -> np.ndarray:
    return np.flatnonzero(np.bincount(np.concatenate(groups)))


def _share(layout: Layout | Bins, z: np.ndarray, q: float) -> Sparse:
    """The log of a part's terms of g, for its own nodes alone."""
    part_z = z[layout.nodes]
    return layout.nodes, operator_for(layout, q)(part_z) if len(part_z) else part_z


def _add(*shares: Sparse) -> Sparse:
    """Add in a fixed order, each sum relative to its largest term. Positions come out rising."""
    peak = np.full(max(nodes.max(initial=-1) for nodes, _ in shares) + 1, -np.inf)
    for nodes, logs in shares:
        peak[nodes] = np.maximum(peak[nodes], logs)
    scaled = np.zeros(len(peak))
    for nodes, logs in shares:
        scaled[nodes] += np.exp(np.maximum(logs - peak[nodes], LEAST_EXPONENT))
    present = np.flatnonzero(scaled)
    return present, peak[present] + np.log(scaled[present])

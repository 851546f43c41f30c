"""A Dask DataFrame, as Incidences that stay on the workers."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._support.labels import a_type, as_labels, label_order, positions_of
from .._support.runtime import fold_tasks
from ..errors import InputError, import_extra
from ..incidence import Incidence
from .convert import to_incidence
from .kinds import Weight, is_dask
from .tables import columns_to_use


class Partitioned(NamedTuple):
    nodes: pd.Index  # of all the parts, in label order
    parts: list[Any]  # a delayed Incidence for each partition; no edge is in two
    positions: list[Any]  # for each part, delayed: where its nodes are in `nodes`

    def map(self, function: Callable[..., Any], *shared: Any) -> list[Any]:
        """A task for each part: ``function(part, positions, *shared)``."""
        delayed = import_extra("dask", "dask").delayed
        once = [delayed(value, traverse=False) for value in shared]
        pairs = zip(self.parts, self.positions, strict=True)
        return [delayed(function)(part, positions, *once) for part, positions in pairs]


def prepare(H: Any, weight: Weight) -> Incidence | Partitioned:
    """As `to_incidence`, for the functions that also work on Dask."""
    if isinstance(H, Partitioned):
        return H
    return _partition(H, weight) if is_dask(H) else to_incidence(H, weight=weight)


def _partition(frame: Any, weight: Weight) -> Partitioned:
    dask = import_extra("dask", "dask")
    if not hasattr(frame, "columns") or not hasattr(frame, "to_delayed"):
        raise InputError(f"a Dask input must be a DataFrame, not {a_type(frame)}")
    frame = frame[columns_to_use(frame.columns, weight if isinstance(weight, str) else None)]
    if frame.npartitions > 1:
        frame = frame.shuffle("edge", ignore_index=True)  # brings each edge's rows together
    how = dask.delayed(weight, traverse=False)
    parts = [dask.delayed(_convert)(rows, how) for rows in frame.to_delayed()]
    # Persisted results keep their recipe, so those on a worker that is lost are made again.
    parts = list(dask.persist(*parts))
    (nodes,) = dask.persist(fold_tasks(_union, [part.nodes for part in parts]))
    positions = dask.persist(*(dask.delayed(_positions)(part.nodes, nodes) for part in parts))
    return Partitioned(nodes.compute(), parts, list(positions))


def _convert(rows: pd.DataFrame, weight: Weight) -> Incidence:
    # Rows arrive in no fixed order, and the order of the edges decides the last digit of a sum.
    with suppress(TypeError):
        rows = rows.sort_values("edge")
    return to_incidence(rows, weight=weight)


def _positions(own: pd.Index, nodes: pd.Index) -> np.ndarray:
    if own.dtype == nodes.dtype != object:  # spares each task a hash table of all the nodes
        return np.searchsorted(nodes.to_numpy(), own.to_numpy())
    return positions_of(own, nodes)


def _union(*groups: pd.Index) -> pd.Index:
    filled = [group for group in groups if len(group)] or [groups[0]]
    dtype = None if len({group.dtype for group in filled}) == 1 else object
    labels = as_labels(pd.unique(np.concatenate([g.to_numpy(dtype) for g in filled])))
    return labels[label_order(labels)]

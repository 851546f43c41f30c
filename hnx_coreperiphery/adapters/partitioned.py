"""A Dask DataFrame, as Incidences that stay on the workers."""

import zlib
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime, timedelta
from decimal import Decimal
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._support.labels import a_type, factorize, label_order, positions_of
from .._support.runtime import fold_tasks
from ..errors import InputError, import_extra
from ..incidence import Incidence
from .convert import to_incidence
from .kinds import Weight, is_dask
from .tables import columns_to_use

_KEY = "hnx-coreperiphery key"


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
    if frame.npartitions > 1:  # bring each edge's rows together
        frame = frame.map_partitions(_with_key, meta=_with_key(frame._meta), enforce_metadata=False)
        frame = frame.shuffle(_KEY, ignore_index=True)
    how = dask.delayed(weight, traverse=False)
    parts = [dask.delayed(_convert)(rows, how) for rows in frame.to_delayed()]
    # Persisted results keep their recipe, so those on a worker that is lost are made again.
    parts = list(dask.persist(*parts))
    (nodes,) = dask.persist(fold_tasks(_union, [part.nodes for part in parts]))
    positions = dask.persist(*(dask.delayed(_positions)(part.nodes, nodes) for part in parts))
    return Partitioned(nodes.compute(), parts, list(positions))


def _with_key(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.reset_index(drop=True).assign(**{_KEY: _keys(rows["edge"])})


def _keys(labels: pd.Series) -> np.ndarray:
    """A number that equal labels share. Dask's own hash depends on each partition's dtype."""
    if isinstance(labels.dtype, np.dtype) and labels.dtype.kind in "biuf":
        return labels.to_numpy(np.float64) + 0.0  # which also turns -0.0 into 0.0
    try:
        codes, distinct = factorize(labels)
    except TypeError:
        return np.zeros(len(labels))  # the conversion names the cause
    return np.array([*map(_key, distinct.tolist()), 0], dtype=np.float64)[codes]


def _key(label: Any) -> float:
    if isinstance(label, datetime):
        return float(pd.Timestamp(label).timestamp())
    if isinstance(label, timedelta):
        return label.total_seconds()
    if isinstance(label, Real | Decimal):
        return float(label) + 0.0
    return zlib.crc32(str(label).encode("utf-8", "surrogatepass"))


def _convert(rows: pd.DataFrame, weight: Weight) -> Incidence:
    # Rows arrive in no fixed order, and the order of the edges decides the last digit of a sum.
    with suppress(TypeError):
        rows = rows.rename_axis(index=[None] * rows.index.nlevels).sort_values("edge")
    return to_incidence(rows, weight=weight)


def _positions(own: pd.Index, nodes: pd.Index) -> np.ndarray:
    if own.dtype == nodes.dtype != object:  # spares each task a hash table of all the nodes
        return np.searchsorted(nodes.to_numpy(), own.to_numpy())
    return positions_of(own, nodes)


def _union(*groups: pd.Index) -> pd.Index:
    filled = [group for group in groups if len(group)] or [groups[0]]
    dtype = None if len({group.dtype for group in filled}) == 1 else object
    labels = factorize(np.concatenate([g.to_numpy(dtype) for g in filled]))[1]
    return labels[label_order(labels)]

"""A Dask DataFrame, as Incidences that stay on the workers."""

import math
import sys
import zlib
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from datetime import datetime, timedelta
from decimal import Decimal
from functools import partial
from itertools import pairwise
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._support.labels import a_type, factorize, label_order, positions_of
from .._support.printing import keyword
from .._support.runtime import fold_tasks, thread_count
from ..errors import InputError, import_extra
from ..incidence import Incidence, offsets_of
from ..tables.column_options import TableOptions
from ..tables.meaning import columns_of
from . import dataframes
from .convert import incidence_of
from .kinds import Weight, is_dask

_ROWS_A_PART = 50_000_000  # a worker holds a whole part in memory, at a few GB
_MOST_GROUPS = 256  # of pieces; dealing takes a task for each group and each part
_COLLECTED = 10_000_000  # rows; a table up to this size is brought together in memory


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
    return _partition(H, weight) if is_dask(H) else incidence_of(H, weight)


def shaped(
    frame: Any, weight: Weight, options: TableOptions, min_size: int | None, max_size: int | None
) -> Any:
    """For `to_incidence`: an Incidence, unless the rows are too many to bring together."""
    frame = _renamed(frame, weight, options)
    convert = partial(_convert, weight=weight, min_size=min_size, max_size=max_size)
    if len(frame) <= _COLLECTED:
        return convert(frame.compute())
    return from_pieces(frame.to_delayed(), convert)


def _partition(frame: Any, weight: Weight) -> Partitioned:
    return from_pieces(
        _renamed(frame, weight, TableOptions()).to_delayed(), partial(_convert, weight=weight)
    )


def _convert(rows: pd.DataFrame, weight: Weight, **sizes: Any) -> Incidence:
    return incidence_of(rows, "weight" if isinstance(weight, str) else weight, **sizes)


def _renamed(frame: Any, weight: Weight, options: TableOptions) -> Any:
    """The columns in use, as ``edge``, ``node`` and ``weight``."""
    if not hasattr(frame, "columns") or not hasattr(frame, "to_delayed"):
        raise InputError(f"a Dask input must be a DataFrame, not {a_type(frame)}")
    if options.cell_weight:
        raise InputError(
            f"{keyword('cell_weight')} cannot be used on Dask: if it fits in memory, pass "
            "H.compute()"
        )
    if options.several_nodes_a_row or options.time_col is not None:
        raise InputError(
            f"a Dask DataFrame takes only one {keyword('edge_col')}, {keyword('node_col')} and "
            f"{keyword('weight_col')}"
        )
    if isinstance(weight, str) and weight != "weight":
        options = replace(options, weight_col=weight)
    if frame.index.name not in (None, *frame.columns):  # as set_index("edge") leaves it
        frame = frame.reset_index()
    columns = columns_of(dataframes.rows_of(pd.DataFrame(columns=frame.columns)), options)
    if columns.edge is None:
        raise InputError(f"a Dask DataFrame needs {keyword('edge_col')} and {keyword('node_col')}")
    used = [columns.edge, *columns.nodes]
    if columns.weight is not None and isinstance(weight, str):
        used.append(columns.weight)
    names = [frame.columns[at] for at in used]
    return frame[names].rename(columns=dict(zip(names, ("edge", "node", "weight"), strict=False)))


def from_pieces(pieces: list[Any], convert: Callable[[pd.DataFrame], Incidence]) -> Partitioned:
    """From delayed DataFrames with a column ``edge``. `convert` gets whole edges."""
    dask = import_extra("dask", "dask")
    # Persisted results keep their recipe, so those on a worker that is lost are made again.
    pieces = list(dask.persist(*pieces))
    n_rows = sum(dask.compute(*map(dask.delayed(len), pieces)))
    # Each part costs a vector of nodes in every pass, so there are as few as keep the workers busy.
    count = max(min(len(pieces), _n_threads()), math.ceil(n_rows / _ROWS_A_PART))
    shared_convert = dask.delayed(convert, traverse=False)  # sent to each worker once
    tasks = [dask.delayed(_apply)(shared_convert, rows) for rows in _by_edge(pieces, count)]
    parts = list(dask.persist(*tasks))
    del pieces
    (nodes,) = dask.persist(fold_tasks(_union, [part.nodes for part in parts]))
    positions = dask.persist(*(dask.delayed(_positions)(part.nodes, nodes) for part in parts))
    return Partitioned(nodes.compute(), parts, list(positions))


def _n_threads() -> int:
    with suppress(KeyError, ValueError):  # there is no client
        return max(sum(sys.modules["distributed"].default_client().nthreads().values()), 1)
    return thread_count(None)


def _by_edge(pieces: list[Any], count: int) -> list[Any]:
    """Deal the rows out to `count` parts, so that each edge's rows come together, in their order.

    Dask's own shuffle hashes by dtype, and would split an edge whose rows have different ones.
    """
    delayed = import_extra("dask", "dask").delayed
    per_group = math.ceil(len(pieces) / _MOST_GROUPS)
    groups = [pieces[start : start + per_group] for start in range(0, len(pieces), per_group)]
    dealt = [delayed(_deal, nout=count)(count, *group) for group in groups]
    return [delayed(_joined)(*shares) for shares in zip(*dealt, strict=True)]


def _deal(count: int, *pieces: pd.DataFrame) -> list[pd.DataFrame]:
    rows = _joined(*pieces)
    if count == 1:
        return [rows]
    part = pd.util.hash_array(_keys(rows["edge"])) % np.uint64(count)
    order = np.argsort(part.astype(np.uint16), kind="stable")
    ends = offsets_of(np.bincount(part.astype(np.intp), minlength=count))
    return [rows.take(order[start:stop]).reset_index(drop=True) for start, stop in pairwise(ends)]


def _joined(*pieces: pd.DataFrame) -> pd.DataFrame:
    filled = [rows for rows in pieces if len(rows)] or [pieces[0]]
    return pd.concat(filled, ignore_index=True)


def _apply(convert: Callable[[pd.DataFrame], Incidence], rows: pd.DataFrame) -> Incidence:
    return convert(rows)


def _keys(labels: pd.Series) -> np.ndarray:
    """A number that equal labels share, whatever their dtype."""
    if isinstance(labels.dtype, np.dtype) and labels.dtype.kind in "biuf":
        return labels.to_numpy(np.float64) + 0.0  # the sum turns -0.0 into 0.0, for one hash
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


def _positions(part_nodes: pd.Index, nodes: pd.Index) -> np.ndarray:
    # Numbers are sorted, so a search spares each task a hash table of all the nodes.
    if part_nodes.dtype == nodes.dtype and nodes.dtype != object:
        return np.searchsorted(nodes.to_numpy(), part_nodes.to_numpy())
    return positions_of(part_nodes, nodes)


def _union(*groups: pd.Index) -> pd.Index:
    filled = [group for group in groups if len(group)] or [groups[0]]
    dtype = None if len({group.dtype for group in filled}) == 1 else object
    labels = factorize(np.concatenate([g.to_numpy(dtype) for g in filled]))[1]
    return labels[label_order(labels)]

"""Matrices: what tells a graph's from one of nodes by edges, and those that are held in memory."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from .._support.checks import as_weights
from .._support.keywords import passing
from .._support.labels import as_labels, label_at, positions_of
from ..errors import InputError, warn
from ..incidence import Incidence, from_pairs
from ..stores import DIRECTION, direction
from ..tables import counts
from ..tables.column_options import TableOptions
from ..tables.columns import graph_ends, is_table_header
from ..tables.samples import SAMPLE, lowest, text_hashes
from .documents import warn_of_direction


def cells_if_asked(values: np.ndarray, cell_weight: bool | str | None) -> np.ndarray | None:
    if cell_weight is True:
        return values
    if not cell_weight:
        warn_of_unused_values(values)
    return None


def warn_of_unused_values(values: np.ndarray) -> None:
    if (values != values[:1]).any():
        warn(
            f"the memberships have values from {values.min():g} to {values.max():g}, which are "
            f"not used. To use them as incidence weights, pass {passing(cell_weight=True)}"
        )


def from_ends(
    nodes: pd.Index,
    edges: pd.Index,
    weights: np.ndarray,
    sources: np.ndarray,
    targets: np.ndarray,
    directed: bool,
) -> Incidence:
    """A graph, from the positions of the two ends of each link."""
    edge_of, ends = np.arange(len(edges)).repeat(2), np.column_stack([sources, targets]).ravel()
    attributes = {DIRECTION: direction(np.tile([False, True], len(edges)))} if directed else {}
    return from_pairs(nodes, edges, weights, edge_of, ends, attributes=attributes)


def warn_if_adjacency(matrix: Any) -> None:
    """A sparse matrix in memory is always nodes by edges, but it may be meant as a graph's."""
    n = matrix.shape[0]
    if matrix.shape != (n, n) or n < 3 or matrix.nnz == 0:
        return
    matrix = sparse.csr_array(matrix)
    n_loops = np.count_nonzero(matrix.diagonal())
    is_symmetric = (matrix != matrix.T).nnz == 0
    if is_symmetric and matrix.count_nonzero() > n_loops:
        looks, call = "symmetric", "networkx.from_scipy_sparse_array(A)"
    elif n_loops == 0:
        looks = "square with an empty diagonal"
        call = "networkx.from_scipy_sparse_array(A + A.T), or a DiGraph of it to core_by_role"
    else:
        return
    warn(
        f"the matrix is {looks}, but its columns are read as edges. If it is a graph's adjacency "
        f"matrix, pass {call}. Incidence(A) takes it as nodes by edges without this warning"
    )


def labelled_matrix(frame: pd.DataFrame, options: TableOptions) -> pd.DataFrame | None:
    """The frame as numbers with labelled rows, if it is such a matrix and no table of edges."""
    names = [*map(str, frame.columns), *map(str, filter(None, frame.index.names))]
    if options.asks_for_table or isinstance(options.cell_weight, str) or frame.empty:
        return None
    if is_table_header(names, options) or graph_ends(names) or "weight" in map(str.casefold, names):
        return None
    label = _label_column(frame)
    if label is not None:
        frame = frame.set_axis(frame.iloc[:, label])
    numeric = [at for at, kind in enumerate(frame.dtypes) if kind.kind in "biuf" and at != label]
    if len(numeric) < 2 or not frame.index.is_unique:
        return None
    # Rows that are only counted could as well be the edges, as in a table of baskets.
    if frame.index.dtype.kind in "iu" and frame.index.name is None:
        return frame if len(numeric) == frame.shape[1] and _has_same_labels(frame) else None
    return _columns_of_entries(frame, label, numeric, bool(options.cell_weight))


def _label_column(frame: pd.DataFrame) -> int | None:
    """``read_csv`` leaves the labels in a column: the first that names the rows."""
    if frame.index.dtype.kind not in "iu":
        return None
    if frame.dtypes.iloc[0].kind not in "biuf" and _tells_rows_apart(frame.iloc[:, 0]):
        return 0
    for at in range(frame.shape[1] if frame.index.name is None else 0):
        column = frame.iloc[:, at]
        is_numbering = at == 0 and column.dtype.kind in "iu" and counts.is_corner(str(column.name))
        if (is_numbering or _is_text(column)) and _tells_rows_apart(column):
            return at
    return None


def _is_text(column: pd.Series) -> bool:
    return pd.api.types.infer_dtype(column) in ("string", "categorical", "empty")


def _tells_rows_apart(column: pd.Series) -> bool:
    try:
        return bool(column.iloc[:SAMPLE].is_unique and column.is_unique)
    except (TypeError, NotImplementedError):  # its cells are lists
        return False


def _columns_of_entries(
    frame: pd.DataFrame, label: int | None, numeric: list[int], is_sure: bool
) -> pd.DataFrame | None:
    """The numeric columns that are the matrix, or None if the rest show that it is none."""
    names, entries = list(map(str, frame.columns)), numeric
    if len(numeric) > 2:
        numbers = _sampled_numbers(frame.iloc[:, numeric])
        entries = counts.without_annotations(numbers, numeric, [names[at] for at in numeric])
    matrix, others = frame.iloc[:, entries], sorted(set(range(len(names))) - {label, *entries})
    has_usual_labels = label is None or (label == 0 and frame.index.dtype.kind not in "iu")
    if has_usual_labels and not others:
        return matrix
    other_names, has_corner = [names[at] for at in others], counts.is_corner(str(frame.index.name))
    if not (
        all(at in numeric or _is_text(frame.iloc[:, at]) for at in others)
        and counts.may_stand_beside(other_names, [names[at] for at in entries], has_corner)
        and (is_sure or _shows_memberships(matrix))
    ):
        return None
    for at in sorted(set(others) - set(numeric)):
        _refuse_mistyped_counts(frame.iloc[:, at])
    counts.warn_of_left_out(other_names)
    return matrix


def _refuse_mistyped_counts(column: pd.Series) -> None:
    """One cell that is no number makes pandas read all of its column as text."""
    cells = column.dropna()
    is_word = pd.to_numeric(cells.astype(object), errors="coerce").isna().to_numpy()
    if is_word.any() and is_word.mean() < 0.5:
        first = is_word.argmax()
        raise InputError(
            f"the entry in row {label_at(cells.index, first)}, column {column.name!r} is not a "
            f"number: {cells.iloc[first]!r}"
        )


def _sampled_numbers(frame: pd.DataFrame) -> np.ndarray:
    rows = lowest(text_hashes(list(map(str, frame.index))), SAMPLE)
    return frame.iloc[rows].to_numpy(np.float64, na_value=0)


def _shows_memberships(frame: pd.DataFrame) -> bool:
    numbers = _sampled_numbers(frame)
    are_flags = np.isin(numbers, (0, 1)).all()
    return bool(are_flags) or counts.show_absence(numbers, list(map(str, frame.columns)))


def from_labelled_matrix(frame: pd.DataFrame, cell_weight: bool | str | None) -> Incidence:
    """As its CSV is read: the rows are nodes and the columns edges, unless it is a graph's."""
    nodes, columns = as_labels(frame.index), as_labels(frame.columns)
    if not columns.is_unique:
        raise InputError(
            f"two columns are called {label_at(columns, columns.duplicated().argmax())}"
        )
    if nodes.hasnans:
        raise InputError(f"row {nodes.isna().argmax()} of the matrix has no label")
    entries = frame.to_numpy(np.float64, na_value=0)  # a blank is no membership
    row, column = np.nonzero(entries)
    values = as_weights(
        entries[row, column],
        lambda at: (
            f"the entry in row {label_at(nodes, row[at])}, column {label_at(columns, column[at])}"
        ),
    )
    if not cell_weight and _has_same_labels(frame):
        column = positions_of(columns, nodes)[column]
        square = sparse.csr_array((values, (row, column)), shape=entries.shape)
        directed = (square != square.T).nnz > 0
        if directed:
            warn_of_direction(is_graph=True)
        keep = (row <= column) | directed
        links = pd.RangeIndex(1, np.count_nonzero(keep) + 1)
        return from_ends(nodes, links, values[keep], row[keep], column[keep], directed)
    if not cell_weight and 2 * len(values) >= entries.size and not _shows_memberships(frame):
        raise InputError(
            "this table has labelled rows of numbers, few of which are 0. If it is a matrix of "
            f"nodes by edges, pass {passing(cell_weight=True)} to weight the memberships by those "
            "numbers. If it has columns for edges and nodes, name them with "
            f"{passing(edge_col=..., node_col=...)}"
        )
    cells = cells_if_asked(values, cell_weight)
    return from_pairs(nodes, columns, np.ones(len(columns)), column, row, cells)


def _has_same_labels(frame: pd.DataFrame) -> bool:
    """In its rows and its columns. If those are only positions, it must be symmetric too."""
    if frame.shape[0] != frame.shape[1] or set(frame.index) != set(frame.columns):
        return False
    labels = frame.index.tolist()
    is_counted = any(labels == list(range(first, first + len(labels))) for first in (0, 1))
    return not is_counted or np.array_equal(frame.to_numpy(), frame.to_numpy().T)

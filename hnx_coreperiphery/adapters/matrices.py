"""Matrices in memory: sparse ones, and tables that may be one."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from .._support.labels import as_labels
from ..errors import InputError, warn
from ..tables import frames
from ..tables.column_options import TableOptions
from ..tables.columns import graph_ends, holds_lists, is_table_header
from ..tables.conversion import guessed_matrix
from ..tables.matrix_columns import Layout, has_the_shape, is_dense, is_matrix, layout_of
from ..tables.matrix_entries import refuse_dense
from ..tables.memberships import Reading
from ..tables.rows import Rows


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


def matrix_in(table: Any, rows: Rows, options: TableOptions) -> Reading | None:
    """The table as a matrix, if its CSV file would be read as one."""
    if options.asks_for_table or isinstance(options.cell_weight, str) or rows.numbers.empty:
        return None
    if is_table_header(rows.names, options) or graph_ends(rows.names):
        return None
    try:
        if any(holds_lists(rows.column(at), tuples=True) for at in range(len(rows.names))):
            return None
    except InputError:  # its cells are neither labels nor numbers
        return None
    is_pandas = isinstance(table, pd.DataFrame)
    layout, names = _with_index(table, rows) if is_pandas else (layout_of(rows), None)
    if not has_the_shape(layout):
        return None
    if is_matrix(layout, options):
        return guessed_matrix(layout, options, names)
    has_only_numbers = is_pandas and table.index.dtype == object and not layout.others
    return refuse_dense(layout, options) if is_dense(layout) or has_only_numbers else None


def _with_index(frame: pd.DataFrame, rows: Rows) -> tuple[Layout, pd.Index]:
    """The layout, and a label for each of its columns.

    The index comes first and labels the rows, as `to_csv` writes it, unless it only numbers them.
    """
    index, names = frame.index, as_labels(frame.columns)
    rows = rows._replace(names=rows.names[: len(names)])  # less the levels of the index
    if index.dtype.kind in "iu" and set(rows.names) != set(map(str, index[: len(names) + 1])):
        layout = layout_of(rows)
        # `read_csv` leaves the labels in a column.
        has_labels = layout.label is not None and layout.is_distinct(layout.label)
        if has_labels and layout.has_worded_labels and (index.name is None or layout.label == 0):
            return layout, names
        if index.name is None and isinstance(index, pd.RangeIndex) and index.start == 0:
            return layout, names
    corner = "" if index.name is None else str(index.name)
    labels = frames.column_of(pd.Series(as_labels(index).to_numpy(object), dtype=object), corner)
    labelled = rows._replace(
        names=[corner, *rows.names], column=lambda at: rows.column(at - 1) if at else labels
    )
    return layout_of(labelled, label=0), as_labels([corner, *names])

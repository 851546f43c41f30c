"""Matrices in memory: sparse ones, and tables of numbers with labelled rows."""

from typing import Any

import pandas as pd

from .._support.keywords import passing
from .._support.labels import as_labels, positions_of
from ..errors import InputError
from ..tables import frames
from ..tables.column_options import TableOptions
from ..tables.matrices import Matrix, could_be_adjacency, from_matrix, matrix_in, refuse_sums
from ..tables.reading import Reading
from ..tables.rows import Rows

_FEW_ZEROS = 0.08  # of the entries; with fewer, it could be any table of measurements


def refuse_adjacency(matrix: Any) -> None:
    if could_be_adjacency(matrix):
        raise InputError(
            "this square matrix could be a graph's adjacency matrix, and has no labels to say so. "
            "If it is, pass networkx.from_scipy_sparse_array(A). If its rows are nodes and its "
            "columns edges, pass Incidence(A)"
        )


def from_frame(table: Any, rows: Rows, options: TableOptions) -> Reading | None:
    """The table as a matrix with a row for each node. None if it is no matrix."""
    if len(rows.names) < 2 or rows.numbers.empty or isinstance(options.cell_weight, str):
        return None
    if (matrix := _labelled(table, rows, options)) is None:
        return None
    is_sparse = matrix.is_binary or matrix.share_of_zeros >= _FEW_ZEROS
    has_own_index = isinstance(table, pd.DataFrame) and not _only_numbers_rows(table.index)
    if not (is_sparse or options.cell_weight or has_own_index):
        return None
    if matrix.rows is None:
        if not matrix.is_binary and not options.cell_weight:
            return None
        raise InputError(
            "only the columns of this matrix have names. If they are the nodes, pass H.T. If the "
            "rows are, pass H.rename_axis('node')"
        )
    if not (is_sparse or options.cell_weight or matrix.is_graph):
        raise InputError(
            "this table has labelled rows of numbers, few of which are 0. If it is a matrix of "
            f"nodes by edges, pass {passing(cell_weight=True)}, or pass H > 0 as the hypergraph"
        )
    return from_matrix(matrix, "a matrix", options)


def _only_numbers_rows(index: pd.Index) -> bool:
    return index.name is None and index.equals(pd.RangeIndex(len(index)))


def _labelled(table: Any, rows: Rows, options: TableOptions) -> Matrix | None:
    """A pandas index labels the rows, unless it only numbers them, or a column of text does."""
    if not isinstance(table, pd.DataFrame):
        return matrix_in(rows.without_blanks(), len(rows.names), options)
    names, index = as_labels(table.columns), table.index
    rows = rows._replace(names=rows.names[: len(names)])  # less the levels of the index
    matrix = None
    if index.dtype.kind in "iu" and index.name is None:
        matrix = matrix_in(rows.without_blanks(), len(names), options)
    is_numbered = _only_numbers_rows(index) and not all(map(str.isdecimal, rows.names))
    if not is_numbered and (matrix is None or matrix.rows is None):
        labels = frames.column_of(pd.Series(as_labels(index).to_numpy(object), dtype=object), "")
        with_index = rows._replace(
            names=["", *rows.names], column=lambda at: rows.column(at - 1) if at else labels
        )
        matrix = matrix_in(with_index.without_blanks(), 1 + len(names), options, label=0)
    if matrix is None or matrix.columns is None or not pd.Index(rows.names).is_unique:
        return matrix
    # Back from the headings as text to the frame's own labels.
    columns = as_labels(names[positions_of(matrix.columns, as_labels(rows.names))])
    refuse_sums("column", columns, matrix.entries.T)
    return matrix._replace(columns=columns)

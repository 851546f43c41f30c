"""A matrix from a file. Rows are nodes and columns are edges, unless it is a graph's."""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from ..._support.checks import as_weights
from ..._support.keywords import passing
from ..._support.labels import as_labels, label_at, typed_labels
from ...adapters.matrices import cells_if_asked
from ...errors import InputError, warn
from ...incidence import from_pairs
from ..limits import check_declared
from ..options import Contents, Options
from .links import Links, from_links


def from_matrix(
    matrix: Any,
    options: Options,
    rows: list[str] | None = None,
    columns: list[str] | None = None,
    first: int = 0,
) -> Contents:
    """Rows and columns without labels are numbered from `first`."""
    if matrix.ndim != 2 or matrix.dtype.kind not in "biuf":
        raise InputError(f"this is no matrix of real numbers: {matrix.shape}, {matrix.dtype}")
    check_declared(sum(matrix.shape), options)
    matrix, (n, m) = sparse.coo_array(matrix.astype(np.float64)), matrix.shape
    row_labels, column_labels = (
        as_labels(range(first, first + count) if given is None else given)
        for given, count in ((rows, n), (columns, m))
    )

    def describe(entry: int) -> str:
        row, column = matrix.row[entry], matrix.col[entry]
        return (
            f"the entry in row {label_at(row_labels, row)}, column "
            f"{label_at(column_labels, column)}"
        )

    present = as_weights(matrix.data, describe) > 0
    sources = matrix.row[present]
    targets = matrix.col[present]
    values = matrix.data[present]
    if n == m and rows and columns and rows != columns and set(rows) == set(columns):
        # The same labels in another order: put the columns in the order of the rows.
        targets = row_labels.get_indexer(column_labels)[targets]
        columns = rows
    square = sparse.csr_array((values, (sources, targets)), shape=(n, m))
    symmetric = n == m and (square != square.T).nnz == 0
    if _is_graph(square, symmetric, rows, columns, options):
        keep = sources <= targets if symmetric else slice(None)
        vertices = column_labels if rows is None else row_labels
        links = Links(vertices, sources[keep], targets[keep], values[keep], directed=not symmetric)
        contents = from_links(links, replace(options, two_mode=False))
        return contents._replace(
            nodes_are="the rows and columns", edges_are="the entries, as a graph's links"
        )
    if rows is None and columns is not None and not options.transpose and options.format is None:
        warn(
            "only the columns have names, and they are read as edges. If they are the nodes, "
            f"pass {passing(transpose=True)}"
        )
    for labels, kind in ((row_labels, "rows"), (column_labels, "columns")):
        if not labels.is_unique:
            raise InputError(
                f"two {kind} are called {label_at(labels, labels.duplicated().argmax())}"
            )
    nodes, edges = (
        labels if given is None else typed_labels(given)
        for labels, given in ((row_labels, rows), (column_labels, columns))
    )
    return Contents(
        from_pairs(
            nodes, edges, np.ones(m), targets, sources, cells_if_asked(values, options.cell_weight)
        ),
        "the rows",
        "the columns",
    )


def _is_graph(
    matrix: Any,
    symmetric: bool,
    rows: list[str] | None,
    columns: list[str] | None,
    options: Options,
) -> bool:
    """Whether it is an adjacency matrix. Where that is a close call, there is a warning."""
    n, m = matrix.shape
    if options.two_mode is False and n != m:
        raise InputError(
            f"a graph's matrix is square, but this one has {n:,} rows and {m:,} columns"
        )
    if options.two_mode is not None:
        return not options.two_mode
    if n != m or options.cell_weight or matrix.nnz == 0 or (rows and columns and rows != columns):
        return False
    # The same names on both sides settle it. Numbers do not, as nodes and edges may share them.
    numbered = ([str(first + i) for i in range(n)] for first in (0, 1))
    if rows and columns and rows not in numbered:
        return True
    if symmetric and matrix.diagonal().any():
        warn(
            "the matrix is symmetric, and is read as a graph with loops. If its columns are "
            f"edges, pass {passing(two_mode=True)}"
        )
    elif not symmetric and 2 * np.count_nonzero(matrix.diagonal()) <= n and n > 2:
        # A mostly empty diagonal is usual in a graph, and of no meaning among nodes by edges.
        warn(
            "the matrix is square, and its columns are read as edges. If it is a directed "
            f"graph's, pass {passing(two_mode=False)}"
        )
    return symmetric

"""A matrix of numbers. Rows are nodes and columns are edges, unless it is a graph's."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from .._support.checks import as_weights
from .._support.keywords import passing, python_or_command
from .._support.labels import label_at
from ..errors import InputError, warn
from ..incidence import Incidence, from_pairs
from ..stores import DIRECTION, direction
from .column_options import TableOptions, advice
from .memberships import Reading
from .outcome import check_matrix


def from_matrix(
    matrix: Any,
    options: TableOptions,
    rows: pd.Index | None = None,
    columns: pd.Index | None = None,
    first: int = 0,
) -> Reading:
    """Rows and columns without labels are numbered from `first`."""
    matrix, (n, m) = sparse.coo_array(matrix.astype(np.float64)), matrix.shape
    nodes = pd.RangeIndex(first, first + n) if rows is None else rows
    edges = pd.RangeIndex(first, first + m) if columns is None else columns
    for labels, kind in ((nodes, "rows"), (edges, "columns")):
        if not labels.is_unique:
            twice = label_at(labels, labels.duplicated().argmax())
            raise InputError(f"two {kind} are called {twice}")

    def describe(entry: int) -> str:
        row, column = matrix.row[entry], matrix.col[entry]
        return f"the entry in row {label_at(nodes, row)}, column {label_at(edges, column)}"

    present = as_weights(matrix.data, describe) > 0
    sources, targets, values = matrix.row[present], matrix.col[present], matrix.data[present]
    # Labels are compared as text, since read_csv makes numbers of the index and not of the header.
    is_labelled = rows is not None and columns is not None
    names = [list(map(str, labels)) for labels in (nodes, edges) if is_labelled]
    if names and len(set(names[0])) == n == m and set(names[0]) == set(names[1]):
        # The same labels, perhaps in another order: put the columns in the order of the rows.
        places = pd.Index(names[0]).get_indexer(names[1])
        targets, edges, names = places[targets], edges[places.argsort()], [names[0]] * 2
    matrix = sparse.csr_array((values, (sources, targets)), shape=(n, m))
    symmetric = n == m and (matrix != matrix.T).nnz == 0
    if _is_graph(matrix, symmetric, names, options):
        if not symmetric:
            warn_of_direction(is_graph=True)
        kept = np.flatnonzero((sources <= targets) | (not symmetric))
        vertices, links = edges if rows is None else nodes, pd.RangeIndex(1, len(kept) + 1)
        graph = from_ends(
            vertices, links, values[kept], sources[kept], targets[kept], not symmetric
        )
        return Reading(graph, "the rows and columns", "the entries, as a graph's links")
    if rows is None and columns is not None and not options.transpose and options.format is None:
        how = options.remedy("swap the rows and the columns, as H.T does", transpose=True)
        warn(
            f"only the columns have names, and they are read as edges. If they are the nodes, {how}"
        )
    if names and options.two_mode is None:
        check_matrix(matrix, names[0], names[1], is_two_mode=bool(options.cell_weight))
    cells = cells_if_asked(values, options.cell_weight)
    incidence = from_pairs(nodes, edges, np.ones(m), targets, sources, cells)
    return Reading(incidence, "the rows", "the columns")


def _is_graph(matrix: Any, symmetric: bool, names: list[list[str]], options: TableOptions) -> bool:
    """Whether it is an adjacency matrix. Where that is a close call, there is a warning."""
    n, m = matrix.shape
    if options.two_mode is False and n != m:
        raise InputError(
            f"a graph's matrix is square, but this one has {n:,} rows and {m:,} columns"
        )
    if options.two_mode is not None:
        return not options.two_mode
    if n != m or options.cell_weight or matrix.nnz == 0 or (names and names[0] != names[1]):
        return False
    # The same names on both sides settle it. Numbers do not, as nodes and edges may share them.
    if names and names[0] not in ([str(first + i) for i in range(n)] for first in (0, 1)):
        return True
    if symmetric and matrix.diagonal().any():
        warn(
            "the matrix is symmetric, and is read as a graph with loops. If its columns are "
            f"edges, {options.remedy(advice(cell_weight=True), two_mode=True)}"
        )
    elif not symmetric and 2 * np.count_nonzero(matrix.diagonal()) <= n and n > 2:
        # A mostly empty diagonal is usual in a graph, and of no meaning among nodes by edges.
        warn(
            "the matrix is square, and its columns are read as edges. If it is a directed "
            f"graph's, {options.remedy('name its nodes in place of numbers', two_mode=False)}"
        )
    return symmetric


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


def warn_of_direction(is_graph: bool = False) -> None:
    by_role = python_or_command("core_by_role", "the command 'roles'")
    subject = "the graph is" if is_graph else "the data are"
    effect = "links both ways add up" if is_graph else "an edge holds its head and its tail"
    warn(
        f"{subject} directed: {by_role} keeps the direction, and all else reads it as undirected, "
        f"where {effect}",
        topic=DIRECTION,
    )

"""A matrix as a hypergraph: its rows are the nodes, or else it is a graph's adjacency matrix."""

import re
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from .._support.checks import as_weights
from .._support.labels import as_labels, label_at
from ..errors import InputError, warn
from ..incidence import from_pairs
from .column_options import TableOptions
from .columns import describe
from .links import Links, one_mode, weighted_memberships
from .numbers import NUMBER, Text, parse_weights
from .reading import Reading
from .rows import Column, Rows

_MARKS = dict.fromkeys(("x", "✓", "✔", "true", "yes"), "1") | dict.fromkeys(
    ("-", "false", "no"), "0"
)
_MISSING = re.compile(r"(?i)#?n/?a|nan|null|none|#.*")
_ENOUGH_ROWS = 8  # in fewer, counts may all differ by chance
_SUMS = ("total", "totals", "sum", "all", "grand total")
# Headings that say what a column of numbers is: the rows' labels, or a fact about them.
LABEL_WORD = re.compile(r"(?i)(unnamed: 0|node|edge|otu|asv|feature|gene|sample)?[ _.-]?(id|name)?")
_FACT_WORD = re.compile(
    r"(?i)(.*[ _.])?(length|start|end|size|(tax_?)?id|year|abundance.?|confidence|label)"
)


class Matrix(NamedTuple):
    entries: sparse.coo_array  # checked, and all positive
    rows: pd.Index | None = None
    columns: pd.Index | None = None
    first: int = 0  # the number of the first row or column, where they have no labels
    left_out: str = ""  # the columns of a table that hold no entries, in words

    @property
    def is_binary(self) -> bool:
        return bool((self.entries.data == 1).all())

    @property
    def share_of_zeros(self) -> float:
        return 1 - self.entries.nnz / max(self.entries.shape[0] * self.entries.shape[1], 1)

    def as_adjacency(self) -> sparse.coo_array | None:
        """If both axes have the same labels: the entries, with the columns in the rows' order."""
        if self.rows is None or self.columns is None:
            return None
        # As text, since read_csv makes numbers of the index and not of the header.
        of_rows, of_columns = (as_labels(map(str, axis)) for axis in (self.rows, self.columns))
        if of_rows.str.casefold().is_unique:  # the header's letter case makes no difference
            of_rows, of_columns = of_rows.str.casefold(), of_columns.str.casefold()
        if not of_rows.is_unique or sorted(of_rows) != sorted(of_columns):
            return None
        places = self.entries.row, of_rows.get_indexer(of_columns)[self.entries.col]
        return sparse.coo_array((self.entries.data, places), shape=self.entries.shape)

    @property
    def is_graph(self) -> bool:
        """Whether it says so itself, by the same labels on both axes and an empty diagonal."""
        square = self.as_adjacency()
        return square is not None and square.nnz > 0 and not square.diagonal().any()


def matrix_of(entries: Any, *labels: Any, first: int = 0) -> Matrix:
    """From any array. `labels` are those of its rows and its columns."""
    entries = sparse.coo_array(entries.astype(np.float64))
    entries.sum_duplicates()
    as_weights(
        entries.data,
        lambda at: f"the entry in row {entries.row[at] + first}, column {entries.col[at] + first}",
    )
    entries.eliminate_zeros()
    return Matrix(entries, *labels)._replace(first=first)


def could_be_adjacency(entries: Any) -> bool:
    """For a matrix without labels: square, and symmetric or with an empty diagonal."""
    n = entries.shape[0]
    if entries.shape != (n, n) or n < 3:
        return False
    entries = sparse.csr_array(entries)
    n_loops, n_entries = np.count_nonzero(entries.diagonal()), entries.count_nonzero()
    return bool(n_entries > n_loops and (n_loops == 0 or (entries != entries.T).nnz == 0))


def from_matrix(matrix: Matrix, title: str, options: TableOptions) -> Reading:
    """For a matrix whose meaning is stated, by the options or by its labels."""
    (n, m), entries = matrix.entries.shape, matrix.entries
    nodes, edges = (
        pd.RangeIndex(matrix.first, matrix.first + count) if labels is None else labels
        for labels, count in ((matrix.rows, n), (matrix.columns, m))
    )
    for labels, kind in ((nodes, "rows"), (edges, "columns")):
        if not labels.is_unique:
            raise InputError(
                f"two {kind} are called {label_at(labels, labels.duplicated().argmax())}"
            )
    if matrix.left_out:
        warn(matrix.left_out)
    is_open = options.two_mode is None and not options.cell_weight
    if options.two_mode is False or (is_open and matrix.is_graph):
        return _as_graph(matrix, edges if matrix.rows is None else nodes, title)
    sides = ["the rows", "the columns"]
    if options.transpose:
        entries, nodes, edges, sides = entries.T, edges, nodes, sides[::-1]
    weights, cells = weighted_memberships(np.ones(len(edges)), entries.data, entries.col, options)
    incidence = from_pairs(nodes, edges, weights, entries.col, entries.row, cells)
    return Reading(incidence, title, sides[0], sides[1], is_transposed=options.transpose)


def _as_graph(matrix: Matrix, vertices: pd.Index, title: str) -> Reading:
    square = matrix.as_adjacency()
    if square is None and (matrix.rows is None or matrix.columns is None):
        square = matrix.entries
    if square is None or square.shape[0] != square.shape[1]:
        raise InputError("a graph's matrix is square, and has the same labels on both axes")
    is_symmetric = (square.tocsr() != square.T.tocsr()).nnz == 0
    square = (sparse.triu(square) if is_symmetric else square).tocsr().tocoo()  # row by row
    links = Links(vertices, square.row, square.col, square.data, directed=not is_symmetric)
    return one_mode(links, f"{title} of a graph")


def is_entry(cell: Any) -> bool:
    if isinstance(cell, str):
        return cell.casefold() in _MARKS or NUMBER.fullmatch(cell.replace(" ", "")) is not None
    return isinstance(cell, int | float | np.number | np.bool_)


def holds_entries(column: Column) -> bool:
    """Most of its cells do. Any other then gets an error of its own."""
    if column.values.dtype != object:
        return column.values.dtype.kind in "biuf"
    counts = np.bincount(column.codes[column.codes >= 0], minlength=len(column.values))
    votes = [1 if is_entry(own) else -(not _MISSING.fullmatch(str(own))) for own in column.values]
    return bool(counts @ votes > 0 or not any(votes))


def matrix_in(
    rows: Rows, width: int, options: TableOptions, label: int | None = None
) -> Matrix | None:
    """A table's entries and labels. None if it has no entries, or text but no labels.

    The labels are in the column `label`, or else in the first that could hold them.
    """
    if len(rows.numbers) == 0:
        return None
    names = rows.names or [""] * width
    numeric = [at for at in range(width) if at != label and holds_entries(rows.column(at))]
    if label is None:
        label = next((at for at in range(width) if _labels_rows(rows, at, numeric)), None)
    used = [at for at in numeric if at != label and not _is_a_fact(names[at], rows.column(at))]
    used = [at for at in used if not rows.names or names[at] or len(rows.column(at).values)]
    others = [at for at in range(width) if at != label and at not in used and names[at]]
    if not used or (label is None and len(numeric) < width):
        return None
    labels = None
    if label is not None:
        codes, values = rows.filled(label, "label")
        labels = rows.labels(_whole(values))[codes]
    if rows.names and "" in (headings := [names[at] for at in used]):
        raise InputError(f"column {used[headings.index('')]} of the matrix has no label")
    columns = rows.labels(as_labels(headings)) if rows.names else None
    entries = _entries(rows, used, options)
    for kind, axis, array in (("row", labels, entries), ("column", columns, entries.T)):
        refuse_sums(kind, axis, array)
    left_out = f"no edge is made of {describe(names, others)}" if others else ""
    return Matrix(entries, labels, columns, left_out=left_out)


def _labels_rows(rows: Rows, at: int, numeric: list[int]) -> bool:
    """Text does if it differs in every row. Numbers need a heading, or to be unlike the rest."""
    codes, values = rows.column(at)
    if at not in numeric:
        return len(values) == len(codes) or (at == 0 and 2 * len(values) > len(codes))
    if not rows.names or 2 * len(values) <= len(codes):
        return False
    if at > 0 or LABEL_WORD.fullmatch(rows.names[0]):
        return bool(LABEL_WORD.fullmatch(rows.names[at]))
    is_binary = [set(map(str, _whole(rows.column(own).values))) <= {"0", "1"} for own in numeric]
    is_distinct = [len(rows.column(own).values) == len(codes) >= _ENOUGH_ROWS for own in numeric]
    return (all(is_binary[1:]) and not is_binary[0]) or (is_distinct[0] and not all(is_distinct))


def _is_a_fact(name: str, column: Column) -> bool:
    """Such as a gene's length, which as an edge would hold every node."""
    values = {_MARKS.get(text, text) for text in _whole(column.values).astype(str).str.lower()}
    is_constant = len(values) == 1 and values != {"1"} and len(column.codes) >= _ENOUGH_ROWS
    has_no_zero = "0" not in values and column.codes.min() >= 0
    return has_no_zero and (is_constant or bool(_FACT_WORD.fullmatch(name)))


def _whole(values: pd.Index) -> pd.Index:
    """A blank row has made floats of a frame's integers."""
    is_whole = values.dtype.kind == "f" and (values % 1 == 0).all()
    return values.astype(np.int64) if is_whole else values


def _entries(rows: Rows, used: list[int], options: TableOptions) -> sparse.coo_array:
    """Each distinct value is read once, and all with one decimal mark. A blank is 0."""
    columns = [rows.column(at) for at in used]
    cells = np.concatenate([column.values.to_numpy(object) for column in columns])
    starts = np.cumsum([0, *(len(column.values) for column in columns)])
    text_of, texts = pd.factorize(np.array(list(map(str, cells)), dtype=object))

    def place(text: int) -> str:
        cell = int((text_of == text).argmax())
        which = int(starts.searchsorted(cell, side="right")) - 1
        row = (columns[which].codes == cell - starts[which]).argmax()
        return f"the entry in {rows.place(row)}, {describe(rows.names, [used[which]])},"

    digits = [_MARKS.get(text.casefold(), text) for text in texts]
    numbers = parse_weights(digits, place, options.decimal, rows.text or Text(None))[text_of]
    members, amounts = [], []
    for column, start, stop in zip(columns, starts, starts[1:], strict=False):
        by_row = np.append(numbers[start:stop], 0)[column.codes]
        members.append(np.flatnonzero(by_row))
        amounts.append(by_row[members[-1]])
    arrays = np.hstack(amounts), np.hstack(members), np.cumsum([0, *map(len, members)])
    return sparse.csc_array(arrays, shape=(len(rows.numbers), len(columns))).tocoo()


def refuse_sums(kind: str, labels: pd.Index | None, entries: sparse.coo_array) -> None:
    """A row that is named as a sum, and is nowhere below another. It may stand anywhere."""
    for at, label in enumerate([] if labels is None or len(labels) < 3 else labels):
        if str(label[0] if isinstance(label, tuple) and label else label).casefold() in _SUMS:
            is_own = entries.row == at
            own = np.bincount(entries.col[is_own], entries.data[is_own], entries.shape[1])
            if own.any() and (entries.data <= own[entries.col]).all():
                raise InputError(f"the {kind} {label!r} is a sum: take it out, or rename it")

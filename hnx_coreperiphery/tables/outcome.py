"""Checks of the hypergraph that came out of a file or a table in memory.

Whatever was guessed on the way, a misreading leaves its traces here: in nodes that are counts or
pieces of code, in two kinds of node, or in an edge that is a fact about every node. The shares are
a matter of judgement, and tests/readwrite/test_outcome.py has cases on both sides of each.
"""

import re
from collections import Counter
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._support.keywords import passing
from .._support.labels import all_integers, label_at, plain_form
from .._support.runs import tally
from ..errors import warn
from ..incidence import Incidence, edge_arrays, offsets_of, with_stores
from .column_options import TableOptions, advice
from .counts import has_meaning, is_word
from .samples import sampled_texts

ENOUGH_LINES = 10  # for a pattern among plain numbers to mean anything
SHARED_BY_ACCIDENT = 0.002  # of a column's labels; among many, some viewer is named like a film
_NUMBERS_SHARED = 0.05  # the same for numbers, as two ranges of identifiers overlap
_SHOWN = 6  # members of the edge that serves as an example
_WITH_VALUE = re.compile(r"(?i)\d+[=:](true|false|[\d.]+)|.+[=:]\d*\.\d+")


class Doubt(NamedTuple):
    cause: str
    refuse: bool = False
    remedy: str = ""  # if it is no table, whose readings could be offered
    of_column: bool = False  # it is about one column, which is the sign of a table
    of_matrix: bool = False  # that reading is tried, and offered if it works


def finished(incidence: Incidence, title: str, nodes_are: str, edges_are: str) -> Incidence:
    """The last step of every reading. The result says how it was read."""
    _warn_of_lookalikes(incidence.nodes, "nodes")
    _warn_of_lookalikes(incidence.edges, "edges")
    reading = f"Read as {title}. Nodes: {nodes_are}. Edges: {edges_are}."
    return with_stores(incidence, reading=reading + example(incidence))


def example(incidence: Incidence) -> str:
    """A sentence about the first edge, by which the user can check how the file was read."""
    if len(incidence.edges) == 0:
        return ""
    weighs = "" if incidence.weights[0] == 1 else f", with weight {incidence.weights[0]:g}"
    label = label_at(incidence.edges, 0)[:60]
    return f" The first edge (labelled {label}) has {first_members(incidence)}{weighs}."


def first_members(incidence: Incidence, edge: int = 0) -> str:
    offsets, all_members = edge_arrays(incidence)
    members = all_members[offsets[edge] : offsets[edge + 1]]
    size = len(members)
    shown = ", ".join(label_at(incidence.nodes, at)[:40] for at in members[:_SHOWN])
    more = f" and {size - _SHOWN:,} more" if size > _SHOWN else ""
    if size == 0:
        return "no node"
    return f"the {'node' if size == 1 else 'nodes'} {shown}{more}"


def _warn_of_lookalikes(labels: pd.Index, kind: str) -> None:
    """Labels that look the same on a screen, but differ in Unicode form or in their spaces."""
    if labels.dtype != object:
        return
    texts = labels.tolist()
    if labels.inferred_type != "string":
        texts = [label for label in texts if isinstance(label, str)]
    joined = "|".join(texts)  # one search of all is far quicker than a look at each
    if joined.isascii() and not any(space in joined for space in ("  ", "\t", "\n")):
        return
    seen: dict[str, str] = {}
    pairs = []
    for text in texts:
        plain = plain_form(text)
        if seen.setdefault(plain, text) != text:
            pairs.append((seen[plain], text))
    if pairs:
        warn(
            f"{len(pairs):,} pair(s) of {kind} differ only in Unicode form or in the kind of "
            f"space, and are kept apart: such as {pairs[0][0]!a} and {pairs[0][1]!a}"
        )


def doubt_about_labels(nodes: pd.Index) -> Doubt | None:
    """For nodes that came from splitting a line or a cell."""
    texts = sampled_texts(nodes)
    opened, closed = (
        [text for text in texts if sum(map(text.count, one)) > sum(map(text.count, other))]
        for one, other in (("([{<", ")]}>"), (")]}>", "([{<"))
    )
    if opened and closed and (share := len(opened + closed) / len(texts)) > 0.1:
        cause = f"labels such as {opened[0][:30]!r} are pieces of a list, of code or of markup"
        return Doubt(cause, refuse=share > 1 / 3, remedy="Take out the brackets")
    valued = [text for text in texts if _WITH_VALUE.fullmatch(text)]
    if 2 * len(valued) > len(texts):
        cause = f"labels such as {valued[0][:30]!r} seem to be a node with a value"
        return Doubt(cause, remedy="Take out the values, or make a table with a column for them")
    return None


def doubt_about_lines(
    incidence: Incidence, labels: pd.Index, sizes: np.ndarray, cells: np.ndarray
) -> Doubt | None:
    """For one edge a line. The lines' `cells` lie end to end, as positions in `labels`."""
    shared = _NUMBERS_SHARED if labels.dtype.kind == "i" else SHARED_BY_ACCIDENT
    if (sizes == 2).all() and _have_two_sides(cells[::2], cells[1::2], shared):
        return Doubt("its two columns share hardly any label")
    return (
        doubt_about_labels(labels)
        or _first_line_counts(incidence, labels[cells[0]])
        or _first_cells_count(labels, sizes, cells)
    )


def _first_line_counts(incidence: Incidence, first_cell: Any) -> Doubt | None:
    """hMETIS and its like start with a line that counts the edges, and perhaps the nodes."""
    offsets, members = edge_arrays(incidence)
    first, n_edges = list(map(str, incidence.nodes[members[: offsets[1]]])), len(offsets) - 2
    is_lone = len(first) == 1
    if len(first) > 3 or n_edges <= 3 or not all_integers(first):
        return None
    if not is_lone and str(n_edges) not in first:
        return None
    below = list(map(str, incidence.nodes[tally(members[offsets[1] :], len(incidence.nodes)) > 0]))
    others = set(map(int, first)) - {n_edges} or {n_edges}
    remedy = f"To skip it, pass {passing(header=True)}"
    if is_lone:
        has_no_equal = np.count_nonzero(np.diff(offsets) == 1) == 1  # or it is one of many
        fits = has_no_equal and n_edges >= ENOUGH_LINES and others <= {n_edges, len(below)}
    elif all_integers(below):
        fits = len(below) in others or max(others) >= max(map(int, below))
        if first_cell == n_edges:
            remedy = f"If it is hMETIS, pass {passing(format='hmetis')}"
    else:
        fits = set(first).isdisjoint(below)
    return Doubt("its first line counts the edges or the nodes", remedy=remedy) if fits else None


def _first_cells_count(labels: pd.Index, sizes: np.ndarray, cells: np.ndarray) -> Doubt | None:
    """Lines that start with their own lengths, or with their own numbers in any order."""
    n_lines = len(sizes)
    if labels.dtype.kind != "i" or n_lines < ENOUGH_LINES or sizes.max() < 3:
        return None
    starts = offsets_of(sizes)[:-1]
    firsts = labels.to_numpy()[cells[starts]]
    how = advice(node_col=list(range(1, min(sizes.max(), ENOUGH_LINES))), header=False)
    remedy = f"If they are no nodes, {how if sizes.max() <= ENOUGH_LINES else 'take them out'}"
    if np.ptp(sizes) and (firsts == sizes - 1).all():
        return Doubt("the first cells count the others", remedy=remedy)
    if firsts.min() not in (0, 1) or np.ptp(firsts) != n_lines - 1 or len(set(firsts)) < n_lines:
        return None
    own, others = firsts.repeat(sizes - 1), labels.to_numpy()[np.delete(cells, starts)]
    # True nodes can come in this order too: in a path, a growing network or a list of neighbours.
    # Then they recur in other lines, and a line holds only earlier nodes, or only later ones, or
    # nodes whose own lines return the mention.
    recur = np.isin(firsts, others).mean() > 0.25
    is_ordered = not 0.1 < np.mean(others > own) < 0.9
    is_mutual = np.isin(own << 32 | others, others << 32 | own).mean() > 0.25
    if recur and (is_ordered or is_mutual):
        return None
    return Doubt("the first cells number the lines", remedy=remedy)


def warn_if_two_sided(
    sources: np.ndarray,
    targets: np.ndarray,
    options: TableOptions,
    in_memory: tuple[str, str] = ("", ""),
) -> None:
    """For a graph's links. `in_memory` has the advice for either reading of a frame."""
    if _have_two_sides(sources, targets):
        as_sides = options.remedy(in_memory[0], two_mode=True)
        as_links = options.remedy(in_memory[1], two_mode=False)
        warn(
            "every link runs from one set of vertices to another, and is read as an edge of two "
            f"nodes. If the second set holds the edges, {as_sides}. To silence this, {as_links}"
        )


def _have_two_sides(sources: np.ndarray, targets: np.ndarray, shared: float = 0) -> bool:
    """No more than this share of a side is on the other, with more links than a forest has."""
    size = max(sources.max(initial=0), targets.max(initial=0)) + 1
    starts, ends = (tally(side, size) > 0 for side in (sources, targets))
    n_fewer = min(starts.sum(), ends.sum())
    if (starts & ends).sum() > shared * n_fewer or n_fewer < 2:
        return False
    n_links = len(pd.unique(sources.astype(np.int64) * size + targets))
    return n_links >= int(starts.sum() + ends.sum())


def check_matrix(matrix: Any, rows: list[str], columns: list[str], is_two_mode: bool) -> None:
    """For a labelled matrix whose columns have become edges."""
    shared = set(rows) & set(columns)
    if not is_two_mode and len(shared) < max(matrix.shape) < 2 * len(shared):
        is_symmetric = len(rows) == len(columns) and (matrix != matrix.T).nnz == 0
        if is_symmetric or all(map(is_word, shared)):
            unmatched = [name for name in (*rows, *columns) if name not in shared]
            warn(
                f"{len(shared):,} labels stand in both the rows and the columns, but not "
                f"{', '.join(map(repr, unmatched[:4]))}. So the columns are read as edges. If the "
                "matrix is a graph's, give its rows and its columns the same labels"
            )
    # Among counts with many zeros, a column without any is suspect if it is named unlike the rest.
    n_members = np.bincount(matrix.indices, minlength=len(columns))
    n_rows = np.count_nonzero(np.diff(matrix.indptr))
    if n_rows < ENOUGH_LINES or np.median(n_members) > 0.7 * n_rows or matrix.max() == 1:
        return
    patterns = [re.sub(r"\d+", "0", name) for name in columns]
    usual, count = Counter(patterns).most_common(1)[0]
    suspects = [
        columns[at]
        for at in np.flatnonzero(n_members == n_rows)
        if has_meaning(columns[at]) or (2 * count > len(columns) and patterns[at] != usual)
    ]
    if suspects:
        warn(
            f"every row has a number under {', '.join(map(repr, suspects[:_SHOWN]))}, which is "
            "read as part of the matrix. If it only describes the rows, take it out"
        )

"""Nearly any text can be read as one edge a line, so it must show that it is such a list.

The evidence is that its cells are of one kind wherever they stand, that one delimiter splits them,
that no line has a gap, and that its labels are not tied to columns. Without it the file is refused
if it can hardly be a list, and else read with a warning. `format="edges"` overrules this.
"""

import math
import re
from collections import Counter
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from ..._support.keywords import passing
from ..._support.labels import all_integers
from ..._support.runs import tally
from ...tables.column_options import advice
from ...tables.counts import are_counts, as_numbers
from ...tables.lists import list_mark
from ...tables.outcome import ENOUGH_LINES, SHARED_BY_ACCIDENT, Doubt
from ...tables.words import NUMBER, kind_of
from ..text.grid import Grid

Lines = list[list[str]]
_NEVER_BESIDE_NODES = ("dates", "decimals", "lists", "prose")
# The shares in this module are a matter of judgement. They are set so that the tables in
# tests/readwrite/test_advice.py raise a doubt, and honest lists of edges raise none.


class _Cells(NamedTuple):
    grid: Grid  # all the lines. Only here can one see whether a label recurs.
    lines: Lines  # a sample
    columns: Lines  # the filled cells of that sample


def doubt_about(grid: Grid) -> Doubt | None:
    if not (lines := grid.sample()):
        return None
    columns = [[cell for cell in column if cell] for column in zip_longest(*lines, fillvalue="")]
    cells = _Cells(grid, lines, columns)
    checks = (
        _one_delimiter,
        _no_matrix,
        _no_weights,
        _one_kind_in_each_column,
        _cells_are_labels,
        _no_gaps,
        _labels_mix,
        _numbers_alike,
    )
    return next(filter(None, (check(cells) for check in checks)), None)


def _most(flags: list[bool], share: float = 0.5) -> bool:
    return sum(flags) > share * len(flags)


def _one_delimiter(cells: _Cells) -> Doubt | None:
    lines, columns = cells.lines, cells.columns
    if _most(["|" in line or (len(line) == 1 and "|" in line[0]) for line in lines]):
        return Doubt(
            "'|' stands between the labels",
            refuse=True,
            remedy=f"To split at it, pass {passing(delimiter='|')}",
        )
    if len(lines) > 2 and len(columns) == 1:
        return Doubt(
            "no line has two nodes",
            remedy=f"If a mark separates them, name it with {passing(delimiter=...)}",
        )
    return None


def _no_matrix(cells: _Cells) -> Doubt | None:
    lines, columns = cells.lines, cells.columns
    if len(lines[0]) < 3 or len(set(map(len, lines))) > 1:
        return None
    # The first cell of a row may be its label.
    is_labelled = len(columns) > 3 and not any(map(NUMBER.fullmatch, columns[0]))
    rows = [line[1:] for line in lines] if is_labelled else lines
    entries = [cell for row in rows for cell in row if cell]
    if all(map(NUMBER.fullmatch, entries)):
        mostly_zeros = _most(
            [not re.search("[1-9]", cell.lower().partition("e")[0]) for cell in entries]
        )
        repeats = [len(row) - len(set(row)) for row in rows]
        hold_counts = is_labelled and any(repeats) and _are_counts(rows)
        if mostly_zeros or hold_counts or _most([2 * n >= len(rows[0]) for n in repeats]):
            return Doubt("the lines repeat their numbers", refuse=True, of_matrix=True)
    allowed = {"0", "1", *(cell for cell in cells.grid.row(0) if not NUMBER.fullmatch(cell))}
    flags = [at for at, column in enumerate(columns) if set(column) <= allowed]
    flags = [at for at in flags if not {"0", "1"}.isdisjoint(columns[at])]
    repeat = any(len({line[at] for at in flags}) < len(flags) for line in lines)
    if len(lines) > 3 and len(flags) > 1 and repeat:
        cause = f"columns {flags[0]} and {flags[1]} hold only 0 and 1"
        return Doubt(
            cause,
            refuse=True,
            remedy="If this is a matrix, give it a header and one column of labels",
        )
    return None


def _are_counts(rows: Lines) -> bool:
    columns = list(range(len(rows[0])))
    return are_counts(as_numbers(rows, columns), [""] * len(columns))


def _no_weights(cells: _Cells) -> Doubt | None:
    """Rows such as "1 2 0.5" are a graph with weights, far more often than a node called 0.5."""
    lines, columns = cells.lines, cells.columns
    if (
        len(columns) < 3
        or len(columns[2]) < len(lines)
        or not all(map(NUMBER.fullmatch, columns[2]))
    ):
        return None
    if ["decimals" in map(kind_of, column) for column in columns[:3]] != [False, False, True]:
        return None
    how = advice(format="graph", weight_col=2 if len(columns) > 3 else None)
    remedy = f"For a graph's two ends and weight, {how}"
    if len({(line[0], line[2]) for line in lines}) == len(set(columns[0])):
        remedy += f". For edge, node and weight, pass {passing(format='table', weight_col=2)}"
    else:
        how = advice(edge_col=0, node_col=1, cell_weight="2", header=False)
        remedy += f". For edge, node and a weight for that membership, as in ratings, {how}"
    return Doubt(
        f"the third column looks like weights, as in {lines[0]}",
        refuse=True,
        remedy=remedy,
        of_column=True,
    )


def _one_kind_in_each_column(cells: _Cells) -> Doubt | None:
    """Labels of several kinds may mix, as 7 and Ann do. In a table each kind keeps to a column."""
    lines, columns = cells.lines, cells.columns
    kinds = {
        at: Counter(map(kind_of, column))
        for at, column in enumerate(columns)
        if 2 * len(column) >= len(lines)
    }
    doubts = []
    for at, counts in kinds.items():
        kind, count = counts.most_common(1)[0]
        # Kinds that are never nodes need less evidence, and are reason enough to refuse the file.
        never_a_node = kind in _NEVER_BESIDE_NODES
        if never_a_node:
            keeps_its_kind = count >= 0.5 * counts.total() and len(lines) > 1
        else:
            keeps_its_kind = count >= 0.7 * counts.total() and count > 1
        is_rare_elsewhere = any(other[kind] <= 0.1 * other.total() for other in kinds.values())
        if keeps_its_kind and kind != "names" and is_rare_elsewhere:
            cause = f"column {at} holds {kind}, and others do not"
            doubts.append(Doubt(cause, refuse=never_a_node, of_column=True))
    return max(doubts, key=lambda doubt: doubt.refuse, default=None)


def _cells_are_labels(cells: _Cells) -> Doubt | None:
    lines, columns = cells.lines, cells.columns
    labels = [cell for column in columns for cell in column]
    kinds = Counter(map(kind_of, labels))
    if len(lines) > 2:
        for kind in ("prose", "dates", "lists"):
            only_dates = kind == "dates" and len(kinds) == 1  # then the nodes may be days
            if kinds[kind] > 0.1 * len(labels) and not only_dates:
                example = next(cell for cell in labels if kind_of(cell) == kind)
                return Doubt(f"cells such as {example[:40]!r} are {kind}")
    inner = [cell.endswith(".") for line in lines for cell in line[:-1]]
    if _most([line[-1].endswith(".") for line in lines]) and inner and not _most(inner, 0.2):
        return Doubt("the lines end in full stops, as sentences do")
    mark = next(filter(None, (list_mark(column) for column in columns if len(column) > 2)), None)
    return Doubt(f"{mark!r} seems to split some cells again") if mark else None


def _no_gaps(cells: _Cells) -> Doubt | None:
    grid, header = cells.grid, cells.grid.row(0)
    if len(grid.lines) > 2 and not header[0] and _counts_the_rows(grid.rows_from(1)):
        how = advice(node_col=list(range(1, len(header))), header=True)
        return Doubt(
            "the first column counts the rows", refuse=True, remedy=f"If each row is an edge, {how}"
        )
    # Empty columns to the left of the data are a margin.
    margin = next(at for at, column in enumerate(cells.columns) if column)
    blanks = np.flatnonzero(grid.codes == 0)
    row_of = grid.offsets.searchsorted(blanks, side="right") - 1
    if len(gappy := row_of[blanks - grid.offsets[row_of] >= margin]):
        return Doubt(f"there are blank cells inside lines, as in {grid.row(gappy[0])[:6]}")
    return None


def _counts_the_rows(grid: Grid) -> bool:
    """Whether the first column is an index of pandas, which sorting leaves in disorder."""
    return set(grid.distinct(grid.column(0))[1]) == set(map(str, range(len(grid.lines))))


def _labels_mix(cells: _Cells) -> Doubt | None:
    """In a list a node may stand anywhere in a line. In a table each column has its own labels."""
    grid, lines, columns = cells
    labels = list(map(set, columns))
    first_is_coded = len(lines) > 2 and _has_codes_of_its_own(labels[0], labels[1:])
    first_is_marked = first_is_coded or all(cell.endswith(":") for cell in labels[0])
    is_rectangle = len(set(map(len, lines))) == 1 and len(columns) > 1
    if not labels[0] or not (first_is_marked or is_rectangle):
        return None
    counts = tally(grid.codes, len(grid.texts))
    if len(columns) > 2 and first_is_marked and counts[grid.label_counts(0) > 0].max() == 1:
        how = advice(format="adjlist", two_mode=True, transpose=True)
        cause = f"the first cells, such as {columns[0][0]!r}, stand nowhere else"
        return Doubt(cause, remedy=f"If they name the edges, {how}")
    if not is_rectangle or min(map(len, labels[:2])) < 2:
        return None
    n_labels = _columns_of_their_own(cells, counts)
    # In a short list a few labels keep to one place by chance, but many repeats do not.
    n_lines = len(grid.lines)
    repeats = {at: n_lines - count for at, count in n_labels.items()}
    repetitive = [at for at in repeats if repeats[at] >= max(ENOUGH_LINES, n_lines / 4)]
    # If no column shares a label, one repetitive column may be only the hubs of some stars.
    n_needed = 2 if len(repeats) == len(columns) else 1
    first_names_edges = first_is_coded and repeats.get(0, 0) > 1
    if first_names_edges or len(repetitive) >= n_needed:
        return Doubt(f"column {(repetitive or list(repeats))[0]} shares no label with the others")
    return None


def _columns_of_their_own(cells: _Cells, counts: np.ndarray) -> dict[int, int]:
    """The number of labels in each column that shares hardly any, by its position."""
    n_columns_with = Counter(label for column in cells.columns for label in set(column))
    found = {}
    for at, column in enumerate(cells.columns[:ENOUGH_LINES]):
        if _most([n_columns_with[label] > 1 for label in set(column)], 10 * SHARED_BY_ACCIDENT):
            continue  # the sample settles it
        here = cells.grid.label_counts(at)
        n_labels = int(np.count_nonzero(here))
        if np.count_nonzero((here > 0) & (here < counts)) <= SHARED_BY_ACCIDENT * n_labels:
            found[at] = n_labels
    return found


def _has_codes_of_its_own(first: set[str], others: list[set[str]]) -> bool:
    """Whether these labels follow one pattern, such as e1 and e2, that no other column has."""
    patterns = {re.sub(r"\d+", "0", cell) for cell in first}
    elsewhere = {re.sub(r"\d+", "0", cell) for labels in others for cell in labels}
    return len(patterns) == 1 and not patterns & elsewhere and "0" in next(iter(patterns))


def _numbers_alike(cells: _Cells) -> Doubt | None:
    """Whole numbers are all of one kind, but times and weights differ from nodes in size."""
    lines, columns = cells.lines, cells.columns
    if len(lines) < 3 or len(columns) < 3 or len(set(map(len, lines))) > 1:
        return None
    numeric = {
        at: list(map(int, column))
        for at, column in enumerate(columns[:ENOUGH_LINES])
        if all_integers(column)
    }
    is_three_numbers = len(columns) == len(numeric) == 3 and len(lines) >= ENOUGH_LINES
    if is_three_numbers and _third_could_be_weights(lines, *map(set, numeric.values())):
        return Doubt(
            "the third column could be weights", remedy=f"If it is, pass {passing(format='graph')}"
        )
    for at, numbers in numeric.items():
        if at > 0 and set(numbers) == {0, 1} and len(lines) > 2 * ENOUGH_LINES:
            return Doubt(f"column {at} holds only 0 and 1")
        rest = [number for other in numeric if other != at for number in numeric[other]] or numbers
        low, high, values = min(rest), max(rest), set(numbers)
        # Times are far larger than the nodes' numbers, or else they mostly leave their range.
        far_larger = min(numbers) > 20 * high > 0
        n_outside = sum(not low / 2 <= value <= 2 * high for value in values)
        mostly_outside = 2 * n_outside > len(values) > ENOUGH_LINES
        # So do the leaves beside a few hubs, but those stand last and tick like no clock.
        if far_larger or (
            mostly_outside and (at == 0 or _are_ticks(values) or max(values) > 100 * high)
        ):
            return Doubt(f"column {at} holds other numbers than the rest")
    return None


def _are_ticks(values: set[int]) -> bool:
    """Whether they take most of the even steps from the lowest to the highest."""
    first = min(values)
    step = math.gcd(*(value - first for value in values))
    return 3 * len(values) > 2 * ((max(values) - first) // step)


def _third_could_be_weights(
    lines: Lines, first: set[int], second: set[int], third: set[int]
) -> bool:
    if not first & second:
        return False
    few_counts = 3 * len(third) <= len(first | second) and 1 in third
    # No edge lists a node twice, but a weight can equal the number of one of its ends.
    has_loops = any(line[0] == line[1] for line in lines)
    third_repeats_an_end = any(line[2] in line[:2] for line in lines)
    return few_counts or (third_repeats_an_end and not has_loops)

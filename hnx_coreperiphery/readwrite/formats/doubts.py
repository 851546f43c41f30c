"""Nearly any text can be read as one edge a line, so it must show that it is such a list.

The evidence is that its cells are of one kind wherever they stand, that one delimiter splits them,
that no line has a gap, and that its labels are not tied to columns. Without it the file is refused
if it can hardly be a list, and else read with a warning. `format="edges"` overrules this.
"""

import re
from collections import Counter
from itertools import zip_longest
from typing import NamedTuple

from ..._support.labels import all_integers
from ...tables.column_options import advice
from ...tables.lists import list_mark
from ...tables.words import NUMBER, kind_of
from ..text.grid import Grid

Lines = list[list[str]]
_ENOUGH_LINES = 10  # for a pattern among plain numbers to mean anything
_NEVER_BESIDE_NODES = ("dates", "decimals", "lists", "prose")


class Doubt(NamedTuple):
    cause: str
    refuse: bool = False
    remedy: str = ""  # if it is no table, whose readings could be offered
    of_column: bool = False


def doubt_about(lines: Lines) -> Doubt | None:
    columns = [[cell for cell in column if cell] for column in zip_longest(*lines, fillvalue="")]
    checks = (
        _one_delimiter,
        _no_matrix,
        _no_weights,
        _one_kind,
        _no_gaps,
        _labels_mix,
        _numbers_alike,
    )
    return next(filter(None, (check(lines, columns) for check in checks)), None) if lines else None


def _most(flags: list[bool], share: float = 0.5) -> bool:
    return sum(flags) > share * len(flags)


def _one_delimiter(lines: Lines, columns: Lines) -> Doubt | None:
    def unbalanced(cell: str) -> bool:
        return sum(map(cell.count, "([{<")) != sum(map(cell.count, ")]}>"))

    if _most([sum(map(unbalanced, line)) > 1 for line in lines]):
        example = next(cell for line in lines for cell in line if unbalanced(cell))
        cause = f"labels such as {example[:30]!r} are pieces of code or markup"
        return Doubt(cause, True, "Take out the brackets")
    if _most(["|" in line or (len(line) == 1 and "|" in line[0]) for line in lines]):
        return Doubt("'|' stands between the labels", True, "To split at it, pass delimiter='|'")
    if len(lines) > 2 and len(columns) == 1:
        return Doubt(
            "no line has two nodes", False, "If a mark separates them, name it with delimiter="
        )
    return None


def _no_matrix(lines: Lines, columns: Lines) -> Doubt | None:
    if len(lines[0]) < 3 or len(set(map(len, lines))) > 1:
        return None
    cells = [cell for column in columns for cell in column]
    if all(map(NUMBER.fullmatch, cells)) and (
        _most([not re.search("[1-9]", cell.lower().partition("e")[0]) for cell in cells])
        or _most([2 * len(set(line)) <= len(line) for line in lines])
    ):
        return Doubt("the lines repeat their numbers", True, "For a matrix, pass format='matrix'")
    flags = [at for at, column in enumerate(columns) if set(column[1:]) <= {"0", "1"}]
    repeat = any(len({line[at] for at in flags}) < len(flags) for line in lines[1:])
    if len(lines) > 3 and len(flags) > 1 and repeat:
        cause = f"columns {flags[0]} and {flags[1]} hold only 0 and 1"
        return Doubt(
            cause, True, "If this is a matrix, keep one column of labels, and put it first"
        )
    return None


def _no_weights(lines: Lines, columns: Lines) -> Doubt | None:
    """Rows such as "1 2 0.5" are a graph with weights, far more often than a node called 0.5."""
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
        remedy += ". For edge, node and weight, pass format='table' and weight_col=2"
    return Doubt(f"the third column looks like weights, as in {lines[0]}", True, remedy, True)


def _one_kind(lines: Lines, columns: Lines) -> Doubt | None:
    """Labels of several kinds may mix, as 7 and Ann do. In a table each keeps to a place."""
    kinds = [Counter(map(kind_of, column)) for column in columns]
    mostly_filled = {
        at: kind_counts
        for at, kind_counts in enumerate(kinds)
        if 2 * kind_counts.total() >= len(lines)
    }
    everywhere, found = sum(kinds, Counter[str]()), []
    for at, kind_counts in mostly_filled.items():
        kind, count = kind_counts.most_common(1)[0]
        never_a_node = kind in _NEVER_BESIDE_NODES
        keeps_its_kind = (
            count >= (0.5 if never_a_node else 0.7) * kind_counts.total()
            and (len(lines) if never_a_node else count) > 1
        )
        if (
            keeps_its_kind
            and kind != "names"
            and any(other[kind] <= 0.1 * other.total() for other in mostly_filled.values())
        ):
            cause = f"column {at} holds {kind}, and others do not"
            found.append(Doubt(cause, never_a_node, of_column=True))
    if found:
        return max(found, key=lambda doubt: doubt.refuse)
    cells = [cell for column in columns for cell in column]
    for kind in ("prose", "dates", "lists") if len(lines) > 2 else ():
        if everywhere[kind] > 0.1 * len(cells) and not (kind == "dates" and len(everywhere) == 1):
            return Doubt(
                f"cells such as {next(c for c in cells if kind_of(c) == kind)[:40]!r} are {kind}"
            )
    inner = [cell.endswith(".") for line in lines for cell in line[:-1]]
    if _most([line[-1].endswith(".") for line in lines]) and inner and not _most(inner, 0.2):
        return Doubt("the lines end in full stops, as sentences do")
    mark = next(filter(None, (list_mark(column) for column in columns if len(column) > 2)), None)
    return Doubt(f"{mark!r} seems to split some cells again") if mark else None


def _no_gaps(lines: Lines, columns: Lines) -> Doubt | None:
    if (
        len(lines) > 2
        and not lines[0][0]
        and [line[0] for line in lines[1:]] == list(map(str, range(len(lines) - 1)))
    ):
        how = advice(node_col=list(range(1, len(lines[0]))), header=True)
        return Doubt("the first column counts the rows", True, f"If each row is an edge, {how}")
    # Empty columns to the left of the data are a margin.
    margin = next(at for at, column in enumerate(columns) if column)
    gappy = [line for line in lines if "" in line[margin:]]
    return Doubt(f"there are blank cells inside lines, as in {gappy[0][:6]}") if gappy else None


def _labels_mix(lines: Lines, columns: Lines) -> Doubt | None:
    """In a list a node may stand anywhere in a line. In a table each column has its own labels."""
    labels_by_column, counts = (
        list(map(set, columns)),
        Counter(cell for column in columns for cell in column),
    )
    first_patterns, other_patterns = (
        {re.sub(r"\d+", "0", cell) for column in part for cell in column}
        for part in (labels_by_column[:1], labels_by_column[1:])
    )
    coded = (
        len(first_patterns) == 1
        and not first_patterns & other_patterns
        and len(lines) > 2
        and "0" in next(iter(first_patterns))
    )
    marked = coded or all(cell.endswith(":") for cell in labels_by_column[0])
    if len(columns) > 2 and marked and all(counts[cell] == 1 for cell in labels_by_column[0]):
        how = advice(format="adjlist", two_mode=True, transpose=True)
        cause = f"the first cells, such as {columns[0][0]!r}, stand nowhere else"
        return Doubt(cause, False, f"If they name the edges, {how}")
    if len(columns) < 2 or len(set(map(len, lines))) > 1:
        return None
    unshared = [
        at
        for at, column_labels in enumerate(labels_by_column)
        if all(counts[cell] == count for cell, count in Counter(columns[at]).items())
    ]
    # In a short or sorted list a few labels keep to one place by chance, but many repeats do not.
    repeats = {at: len(lines) - len(labels_by_column[at]) for at in unshared}
    repetitive = [at for at in unshared if repeats[at] >= max(_ENOUGH_LINES, len(lines) / 4)]
    two_sides = len(labels_by_column) == len(unshared) == 2 and len(set(map(tuple, lines))) >= len(
        counts
    )
    named = coded and repeats.get(0, 0) > 1
    if min(map(len, labels_by_column[:2])) > 1 and (
        two_sides or named or len(repetitive) > (len(unshared) == len(labels_by_column))
    ):
        return Doubt(f"column {(repetitive or unshared)[0]} shares no label with the others")
    return None


def _numbers_alike(lines: Lines, columns: Lines) -> Doubt | None:
    """Whole numbers are all of one kind, but times and weights differ from nodes in size."""
    if len(lines) < 3 or len(columns) < 3 or len(set(map(len, lines))) > 1:
        return None
    numeric = {
        at: list(map(int, column))
        for at, column in enumerate(columns[:_ENOUGH_LINES])
        if all_integers(column)
    }
    if len(columns) == len(numeric) == 3 and len(lines) >= _ENOUGH_LINES:
        first, second, third = map(set, numeric.values())
        repeats = [any(line[a] == line[b] for line in lines) for a, b in ((0, 1), (0, 2), (1, 2))]
        small = 3 * len(third) <= len(first | second) and 1 in third
        if first & second and (small or (not repeats[0] and any(repeats))):
            return Doubt(
                "the third column could be weights", False, "If it is, pass format='graph'"
            )
    for at, numbers in numeric.items():
        if at and set(numbers) == {0, 1} and len(lines) > 2 * _ENOUGH_LINES:
            return Doubt(f"column {at} holds only 0 and 1")
        rest = [number for other in numeric if other != at for number in numeric[other]] or numbers
        low, high, values = min(rest), max(rest), set(numbers)
        outside = sum(not low / 2 <= value <= 2 * high for value in values)
        if min(numbers) > 20 * high > 0 or (
            numbers == sorted(numbers) and 2 * outside > len(values) > _ENOUGH_LINES
        ):
            return Doubt(f"column {at} holds other numbers than the rest")
    return None


def counts_the_lines(grid: Grid) -> Doubt | None:
    first, count = grid.row(0), len(grid.lines) - 1
    if len(first) in (2, 3) and count > 3 and str(count) in first[:2] and all_integers(first):
        labels = grid.distinct(grid.rows_from(1).codes)[1]
        sizes = {len(labels), max(map(int, labels))} if all_integers(labels) else set()
        cause = "its first line counts the edges and the nodes"
        if first[0] == str(count) and int(first[1]) in sizes:
            return Doubt(cause, False, "If it is hMETIS, pass format='hmetis'")
        if first[1] == str(count) and int(first[0]) in sizes:
            return Doubt(cause, False, "To skip it, pass header=True")
    return None

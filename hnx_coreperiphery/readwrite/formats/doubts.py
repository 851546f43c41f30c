"""Nearly any text can be read as one edge a line. These are the signs that it is something else.

Where the file can hardly be a list of edges it is refused. Where it could be one, it is read as
one with a warning. `format="edges"` overrules them all.
"""

import re
from collections import Counter
from collections.abc import Callable

import numpy as np

from ..._support.labels import all_integers, factorize
from ...errors import InputError, warn
from ...tables.words import DATE, NUMBER, mixing_columns
from ..options import advice
from ..text.grid import Grid, Sheet
from .links import runs_between_sides

Lines = list[list[str]]
_ENOUGH_LINES = 10  # for a pattern among plain numbers to mean anything


def check_edge_list(sheet: Sheet) -> None:
    lines = sheet.grid.sample()
    if not lines:
        return
    overrule = "If each line is an edge after all, pass format='edges'"
    for sign in _REFUSALS:
        if cause := sign(lines):
            raise InputError(f"{cause}. {overrule}")
    cause = _counts_the_lines(sheet.grid) or next(filter(None, (s(lines) for s in _DOUBTS)), None)
    if cause:
        warn(f"the file is read as one edge a line, but {cause}. {overrule}")


def _most(lines: Lines, test: Callable[[list[str]], object]) -> bool:
    return 2 * sum(bool(test(line)) for line in lines) > len(lines)


def _columns(lines: Lines) -> list[tuple[str, ...]]:
    """None unless the lines are of one width."""
    return list(zip(*lines, strict=True)) if len(set(map(len, lines))) == 1 else []


def _as_table(edge: int, nodes: list[int]) -> str:
    return advice(edge_col=edge, node_col=nodes if len(nodes) > 1 else nodes[0], header=False)


def _markup(lines: Lines) -> str | None:
    def unbalanced(cell: str) -> bool:
        return sum(map(cell.count, "([{<")) != sum(map(cell.count, ")]}>"))

    if _most(lines, lambda line: sum(map(unbalanced, line)) > 1):
        example = next(cell for line in lines for cell in line if unbalanced(cell))
        return (
            f"labels such as {example[:30]!r} are pieces of code or markup: take out the brackets"
        )
    return None


def _other_delimiter(lines: Lines) -> str | None:
    if all(len(line) == 1 for line in lines) and _most(lines, lambda line: "|" in line[0]):
        return "each line is one cell. If '|' separates the nodes, pass delimiter='|'"
    if _most(lines, lambda line: "|" in line):
        return "'|' stands between the cells. If it separates the nodes, pass delimiter='|'"
    return None


def _decimals(lines: Lines) -> str | None:
    """Rows such as "1 2 0.5" are a graph with weights, far more often than a node called 0.5."""
    columns = _columns(lines)
    if len(columns) < 3 or not all(map(NUMBER.fullmatch, columns[2])):
        return None
    if all(re.fullmatch(r"[-+]?\d+", cell) for cell in columns[2]):
        return None
    if any(any(map(NUMBER.fullmatch, own)) and not all_integers(own) for own in columns[:2]):
        return None
    as_graph = advice(format="graph", weight_col=2 if len(columns) > 3 else None)
    cause = f"the third column looks like weights, as in {lines[0]}. "
    if len(set(zip(columns[0], columns[2], strict=True))) > len(set(columns[0])):
        return f"{cause}For a graph's two ends and weight, {as_graph}"
    as_table = "pass format='table' and weight_col=2"
    return (
        f"{cause}For a graph's two ends and weight, {as_graph}. For edge, node and weight, "
        f"{as_table}"
    )


def _mostly_zeros(lines: Lines) -> str | None:
    cells = [cell for column in _columns(lines) for cell in column]
    if len(lines[0]) > 2 and cells and all(map(NUMBER.fullmatch, cells)):
        zeros = sum(not re.search("[1-9]", cell.lower().partition("e")[0]) for cell in cells)
        if 2 * zeros > len(cells) or _most(lines, lambda line: 2 * len(set(line)) <= len(line)):
            return (
                "the lines repeat their numbers, as a matrix does. If it is one, pass "
                "format='matrix'"
            )
    return None


def _columns_of_flags(lines: Lines) -> str | None:
    columns = _columns(lines[1:])
    flags = [at for at, own in enumerate(columns) if set(own) <= {"0", "1"}]
    if len(lines) > 3 and 1 < len(flags) < len(columns) and _repeat_a_flag(lines, flags):
        return (
            f"columns {flags[0]} and {flags[1]} hold only 0 and 1. If this is a matrix, keep one "
            "column of labels, and put it first"
        )
    return None


def _repeat_a_flag(lines: Lines, flags: list[int]) -> bool:
    return any(len({line[at] for at in flags}) < len(flags) for line in lines[1:])


def _index_column(lines: Lines) -> str | None:
    counted = [line[0] for line in lines[1:]] == list(map(str, range(len(lines) - 1)))
    if len(lines) > 2 and len(lines[0]) > 2 and not lines[0][0] and counted:
        how = advice(node_col=list(range(1, len(lines[0]))), header=True)
        return (
            f"the first column counts the rows, as pandas writes it. If each row is an edge, {how}"
        )
    return None


def _dates(lines: Lines) -> str | None:
    columns = _columns(lines)
    dated = [at for at, own in enumerate(columns) if all(map(DATE.fullmatch, own))]
    others = [at for at in range(len(columns)) if at not in dated]
    if not dated or not others:
        return None
    cause = f"column {dated[0]} holds dates. "
    if len(others) > 1:
        cause += f"If each row is an edge, {advice(node_col=others, header=False)}. "
    return f"{cause}If the rows of one date are an edge, {_as_table(dated[0], others)}"


def _counts_the_lines(grid: Grid) -> str | None:
    first, count = grid.row(0), len(grid.lines) - 1
    if len(first) in (2, 3) and count > 3 and str(count) in first[:2] and all_integers(first):
        labels = grid.distinct(grid.rows_from(1).codes)[1]
        sizes = {len(labels), max(map(int, labels))} if all_integers(labels) else set()
        if first[0] == str(count) and int(first[1]) in sizes:
            return (
                "its first line counts the edges and nodes. If it is hMETIS, pass format='hmetis'"
            )
        if first[1] == str(count) and int(first[0]) in sizes:
            return "its first line counts the nodes and edges. To skip it, pass header=True"
    return None


def _named_lines(lines: Lines) -> str | None:
    """Such as "e1: ann bob", where the first cell is the edge's name."""
    counts = Counter(cell for line in lines for cell in line)
    firsts, width = [line[0] for line in lines], max(map(len, lines))
    shapes = {re.sub(r"\d+", "0", cell) for cell in firsts}
    others = {re.sub(r"\d+", "0", cell) for line in lines for cell in line[1:]}
    coded = len(shapes) == 1 and not shapes & others and len(lines) > 2
    marked = coded or all(cell.endswith(":") for cell in firsts)
    if width > 2 and marked and all(counts[cell] == 1 for cell in firsts):
        how = advice(format="adjlist", two_mode=True, transpose=True)
        return (
            f"the first cells, such as {firsts[0]!r}, stand nowhere else. If they name the edges, "
            f"{how}"
        )
    return None


def _odd_column(lines: Lines) -> str | None:
    """One column holds another kind of thing than the rest: times, weights or edges' names."""
    columns = _columns(lines)
    if len(columns) < 2 or len(lines) < 3:
        return None
    if len(columns) == 3 and _third_is_a_weight(lines, [set(own) for own in columns]):
        return "the third column could be weights. If it is, pass format='graph'"
    for at, own in enumerate(columns[:_ENOUGH_LINES]):
        others = [other for other in range(len(columns)) if other != at]
        rest = {cell for other in others for cell in columns[other]}
        if all_integers(own) and _stands_out(list(map(int, own)), rest, len(others) > 1):
            if len(others) == 1 and len(set(own)) == len(lines) > len(rest):
                at, others = others[0], [at]
            others = mixing_columns({other: columns[other] for other in others}) or others
            cause = f"column {at} holds other values than the rest. "
            cause += f"If it names the edges, {_as_table(at, others)}"
            if len(others) > 1:
                cause += f". If it is to be left out, {advice(node_col=others, header=False)}"
            if at > 2 and len(others) > 2:  # such as user, film, rating and time
                cause += f". If a row starts with a node and its edge, {_as_table(1, [0])}"
            return cause
    return None


def _stands_out(numbers: list[int], rest: set[str], beside_a_pair: bool) -> bool:
    """Numbers among words, numbers of another size, or a clock that runs past the labels."""
    if not any(map(NUMBER.fullmatch, rest)):
        return True
    labels = [int(cell) for cell in rest if cell.isdecimal() and len(cell) < 19]
    if not labels or min(numbers) > 20 * max(labels) > 0:
        return bool(labels) and beside_a_pair
    low, high, ticks = min(labels), max(labels), set(numbers)
    outside = sum(not low / 2 <= tick <= 2 * high for tick in ticks)
    return beside_a_pair and numbers == sorted(numbers) and 2 * outside > len(ticks) > _ENOUGH_LINES


def _third_is_a_weight(lines: Lines, sets: list[set[str]]) -> bool:
    ends = sets[0] | sets[1]
    if len(lines) < _ENOUGH_LINES or not sets[0] & sets[1] or not all_integers(ends | sets[2]):
        return False
    repeats = [sum(line[a] == line[b] for line in lines) for a, b in ((0, 1), (0, 2), (1, 2))]
    few_and_small = 3 * len(sets[2]) <= len(ends) and "1" in sets[2]
    return few_and_small or (repeats[0] == 0 and repeats[1] + repeats[2] > 0)


def _two_sides(lines: Lines) -> str | None:
    columns = _columns(lines)
    if len(columns) != 2:
        return None
    codes = factorize(np.array(columns[0] + columns[1], dtype=object))[0]
    if runs_between_sides(*np.split(codes, 2)):
        return (
            "its two columns share no label. If the first names the edges, "
            f"{_as_table(0, [1])}. If the second does, {_as_table(1, [0])}"
        )
    return None


def _single_cells(lines: Lines) -> str | None:
    if len(lines) > 2 and all(len(line) == 1 for line in lines):
        return "no line has two nodes. If a mark separates them, name it with delimiter="
    return None


_REFUSALS = (
    _markup,
    _other_delimiter,
    _decimals,
    _mostly_zeros,
    _columns_of_flags,
    _index_column,
    _dates,
)
_DOUBTS = (_named_lines, _odd_column, _two_sides, _single_cells)

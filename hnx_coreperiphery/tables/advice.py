"""What to tell the owner of a table whose header does not name 'edge' and 'node'."""

import re
from collections.abc import Mapping

from ..readwrite.options import advice
from ..readwrite.text.headers import Candidate
from .columns import typable
from .words import (
    DATE,
    EDGE_WORD,
    MAIL_WORD,
    NODE_WORD,
    NUMBER,
    WEIGHT_WORD,
    list_mark,
    mixing_columns,
)

_FLAGS = {"0", "1", "y", "n", "yes", "no", "true", "false", "?"}


def ways_to_read(header: Candidate) -> str:
    """The readings that fit the rows, each with the arguments that give it."""
    names, columns = header.names, header.columns
    weight = next((at for at in header.value_columns if WEIGHT_WORD.fullmatch(names[at])), None)
    weighted = {"weight_col": None if weight is None else typable(names, weight)}
    if weight is not None and names[weight].casefold() == "weight":
        weighted = {}  # it is found unasked
    labels = [
        at for at, own in enumerate(columns[: len(names)]) if own and names[at] and at != weight
    ]
    words = [at for at in labels if at not in header.value_columns]
    times = [at for at in header.value_columns if _is_time(header, at)]
    timeless = [at for at in labels if at not in times]

    flags = [at for at in labels if {cell.casefold() for cell in columns[at]} <= _FLAGS]
    if len(flags) > 1 and 2 * len(flags) >= len(labels):
        return (
            "If this is a matrix, write its entries as 0 and 1, keep one column of labels, and "
            "put it first"
        )
    if lists := _list_columns(header, words):
        positions, mark = lists
        chosen = [typable(names, at) for at in positions]
        how = advice(node_col=chosen if len(chosen) > 1 else chosen[0], node_sep=mark, **weighted)
        return f"If each row is an edge, {how}"

    ways = []
    sides = next((own for own in (words, timeless, labels) if len(own) > 1), [])
    # Numbers meet by chance: beside columns of words that do not mix, they are only values.
    can_mix = len(words) < 2 or mixing_columns({at: columns[at] for at in words})
    mixing = mixing_columns({at: columns[at] for at in timeless}) if can_mix else []
    if _names_both_sides([names[at] for at in mixing]):  # user 7 is not movie 7
        mixing = []
    if mixing and len(mixing) < len(names):
        ends = [typable(names, at) for at in mixing]
        ways.append(f"If each row is an edge, {advice(node_col=ends, **weighted)}")
        spare = [at for at in timeless if at not in words + mixing]
        if weight is None and len(spare) == 1:
            how = advice(node_col=ends, weight_col=typable(names, spare[0]))
            ways.append(f"If {names[spare[0]]!r} is its weight, {how}")
    if sides:
        sides = mixing if mixing and len(words) > 1 else sides
        ways += _as_memberships(names, sides, times, weighted, either_way=not mixing)
    if not is_more_than_nodes(header):
        as_edges = "If each row lists the nodes of an edge, pass format='edges' and header=True"
        ways.insert(0 if mixing or not ways else len(ways), as_edges)
        ways.append("If that line is an edge too, pass format='edges' and header=False")
    return ". ".join(ways) or "Pass edge_col= and node_col="


def _as_memberships(
    names: list[str],
    positions: list[int],
    times: list[int],
    weighted: Mapping[str, object],
    either_way: bool,
) -> list[str]:
    """Both ways round, where nothing says which of two columns holds the edges."""
    edges = [at for at in positions if EDGE_WORD.fullmatch(names[at]) or at in times]
    nodes = [at for at in positions if NODE_WORD.fullmatch(names[at])]
    edge = next(at for at in [*edges, *positions] if at not in nodes[:1])
    node = next(at for at in [*nodes, *positions] if at != edge)
    first, second = typable(names, edge), typable(names, node)
    how = advice(edge_col=first, node_col=second, **weighted)
    if len(names) == 2 and edge == 0:
        how += ", or pass format='table'"
    ways = [f"If each row is an edge and one of its nodes, {how}"]
    if either_way and not edges and not nodes:
        how = advice(edge_col=second, node_col=first, **weighted)
        ways.append(f"If it is the other way round, {how}")
    return ways


def _names_both_sides(names: list[str]) -> bool:
    return any(map(EDGE_WORD.fullmatch, names)) and any(map(NODE_WORD.fullmatch, names))


def is_more_than_nodes(header: Candidate) -> bool:
    """Whether reading every cell as a node would take in weights, dates, an index or lists."""
    values, names = header.value_columns, header.names
    n_filled = sum(map(bool, header.columns))
    return (
        (len(header.cells) > 1 and "" in names)
        or (0 < len(values) < n_filled and header.columns_differ and n_filled <= len(names))
        or any(WEIGHT_WORD.fullmatch(names[at]) or _is_time(header, at) for at in values)
        or _has_numbers_beside_words(header)
        or any(list_mark(column) in (";", "|") for column in header.columns)
    )


def _is_time(header: Candidate, at: int) -> bool:
    named = re.search(r"(?i)time|date|year|^t$", header.names[at])
    return bool(named) or all(map(DATE.fullmatch, header.columns[at]))


def _has_numbers_beside_words(header: Candidate) -> bool:
    """A full column of numbers, and a full one with none."""
    n_rows = max(map(len, header.columns), default=0)
    full = [column for column in header.columns if len(column) == n_rows > 2]
    return {0, n_rows} <= {sum(bool(NUMBER.fullmatch(cell)) for cell in own) for own in full}


def _list_columns(header: Candidate, words: list[int]) -> tuple[list[int], str | None] | None:
    """The columns whose cells list a row's nodes, and the mark between those."""
    names, marks = header.names, {at: list_mark(header.columns[at]) for at in words}
    mail = [at for at, name in enumerate(names) if MAIL_WORD.fullmatch(name)]
    if len(mail) > 1:
        cells = "".join(cell for at in mail if at in marks for cell in header.columns[at])
        return mail, next((mark for mark in ";|," if mark in cells), None)
    for at in words:
        plural = names[at].endswith("s") and NODE_WORD.fullmatch(names[at])
        if plural and not marks[at] and any("," in cell for cell in header.columns[at]):
            marks[at] = ","
        joined_by_and = _share_with(" and ", header.columns[at]) > 0.2  # as in BibTeX
        if joined_by_and and marks[at] in (None, ",") and "author" in names[at].casefold():
            marks[at] = " and "
    listed = [at for at in words if marks[at]]
    named = [at for at in listed if NODE_WORD.fullmatch(names[at])]
    # A stray semicolon in a title or a note does not make a list.
    often = [at for at in listed if _share_with(marks[at], header.columns[at]) > 0.2]
    return next((([at], marks[at]) for at in named or often), None)


def _share_with(mark: str | None, cells: list[str]) -> float:
    return sum(str(mark) in cell for cell in cells) / len(cells)

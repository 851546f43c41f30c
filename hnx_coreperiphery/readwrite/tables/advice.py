"""What to tell the owner of a table whose header does not name 'edge' and 'node'."""

import re

from ..options import advice
from ..text.headers import Candidate
from ..text.words import EDGE_WORD, MAIL_WORD, NODE_WORD, WEIGHT_WORD, list_mark
from .columns import typable


def ways_to_read(header: Candidate) -> str:
    """The readings that fit the rows, each with the arguments that give it."""
    names, ways = header.names, []
    weight = next((at for at in header.value_columns if WEIGHT_WORD.fullmatch(names[at])), None)
    weighted = {"weight_col": None if weight is None else typable(names, weight)}
    if weight is not None and names[weight].casefold() == "weight":
        weighted = {}  # it is found unasked
    filled = [at for at, own in enumerate(header.columns[: len(names)]) if own and names[at]]
    labels = [at for at in filled if at != weight]
    words = [at for at in labels if at not in header.value_columns]

    flags = [at for at in labels if set(header.columns[at]) <= {"0", "1"}]
    if len(flags) > 1 and 2 * len(flags) >= len(labels):
        return "If this is a matrix of 0 and 1, keep one column of labels, and put it first"
    if lists := _list_columns(header, words):
        positions, mark = lists
        chosen = [typable(names, at) for at in positions]
        how = advice(node_col=chosen if len(chosen) > 1 else chosen[0], node_sep=mark, **weighted)
        return f"If each row is an edge, {how}"
    mixing = _mixing_columns(header, words if len(words) > 1 else labels)
    if len(mixing) > 1 and len(mixing) < len(names):
        how = advice(node_col=[typable(names, at) for at in mixing], **weighted)
        ways.append(f"If each row is an edge, {how}")
    if len(labels) > 1:
        edge, node = _edge_and_node(names, words if len(words) > 1 else labels)
        how = advice(edge_col=typable(names, edge), node_col=typable(names, node), **weighted)
        if len(names) == 2 and edge == 0:
            how += ", or pass format='table'"
        ways.append(f"If each row is an edge and one of its nodes, {how}")
    if not is_more_than_nodes(header):
        as_edges = "If each row lists the nodes of an edge, pass format='edges' and header=True"
        ways.insert(0 if mixing or not ways else len(ways), as_edges)
        ways.append("If that line is an edge too, pass format='edges' and header=False")
    return ". ".join(ways) or "Pass edge_col= and node_col="


def is_more_than_nodes(header: Candidate) -> bool:
    """Whether reading every cell as a node would take in weights, dates, an index or lists."""
    values, names = header.value_columns, header.names
    n_filled = sum(map(bool, header.columns))
    return (
        (len(header.cells) > 1 and "" in names)
        or (0 < len(values) < n_filled and header.columns_differ and n_filled <= len(names))
        or any(WEIGHT_WORD.fullmatch(names[at]) or _is_time(names[at]) for at in values)
        or any(list_mark(column) in (";", "|") for column in header.columns)
    )


def _is_time(name: str) -> bool:
    return re.search(r"(?i)time|date|year", name) is not None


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
    listed = [at for at in words if marks[at]]
    named = [at for at in listed if NODE_WORD.fullmatch(names[at])]
    # A stray semicolon in a title or a note does not make a list.
    often = [at for at in listed if _share_with(marks[at], header.columns[at]) > 0.2]
    return next((([at], marks[at]) for at in named or often), None)


def _share_with(mark: str | None, cells: list[str]) -> float:
    return sum(str(mark) in cell for cell in cells) / len(cells)


def _mixing_columns(header: Candidate, positions: list[int]) -> list[int]:
    """Those that share labels with another, as columns of members do."""
    sets = {at: set(header.columns[at]) for at in positions}
    return [at for at in sets if any(sets[at] & sets[other] for other in sets if other != at)]


def _edge_and_node(names: list[str], positions: list[int]) -> tuple[int, int]:
    edges = [at for at in positions if EDGE_WORD.fullmatch(names[at])]
    nodes = [at for at in positions if NODE_WORD.fullmatch(names[at])]
    edge = next(iter(edges), None)
    if edge is None:
        edge = next((at for at in positions if at not in nodes[:1]), positions[0])
    return edge, next(at for at in [*nodes, *positions] if at != edge)

"""Cells that list several nodes, and lists of roles or weights beside them."""

import re
from collections.abc import Callable, Sequence
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from .._support.labels import factorize
from ..incidence import offsets_of
from .rows import Column, sampled_texts

# What exports write in place of an author. As a node it would be a hub.
_NOBODY = {
    "[No author name available]",
    "[No author id available]",
    "[No authors listed]",
    "[Anonymous]",
    "et al",
    "et al.",
    "\\N",
}
_PRINTED_LIST = re.compile(r"""(?s)[({[]\s*((['"]).*['"],?|[\d\s,.-]*)\s*[])}]""")
_INITIALS = re.compile(r"([^\W\d_]\.?-|[^\W\d_]\. ?)*[^\W\d_]\.|[JS]r\.?|II+")
NO_FIT = -2  # the code of a member whose row lists more or fewer values than nodes


class Listed(tuple[Any, ...]):
    """A cell that was a list. None stands for a gap, so that lists side by side stay in step."""

    __slots__ = ()


def split_cell(text: str, separator: str) -> list[str]:
    """The labels in a cell. Quotes shield a separator, and a list as Python prints it is undone."""
    if "np." in text:  # NumPy 2 prints its scalars as np.int64(1)
        text = re.sub(r"""\bnp\.\w+\(('[^']*'|"[^"]*"|[^()]*)\)""", r"\1", text)
    if _PRINTED_LIST.fullmatch(text):
        items = re.findall(r"""'([^']*)'|"([^"]*)"|([^\s,]+)""", text[1:-1])
        return [label for item in items if (label := "".join(item).strip())]
    if '"' not in text:
        return list(
            filter(None, map(str.strip, text.split(None if separator == " " else separator)))
        )
    mark = re.escape(separator)
    parts = re.findall(rf"""(?s)((?:"[^"]*"|(?!{mark}).)+)(?:{mark}|$)""", text)
    return list(filter(None, (re.sub(r'^"([^"]*)"$', r"\1", part.strip()) for part in parts)))


def splitter(sample: Sequence[Any], separator: str | None) -> Callable[[Any], Sequence[Any]]:
    """How a column is split. What its commas and full stops mean is settled once, by a sample."""
    lists = [split_cell(cell, separator) for cell in sample if separator and isinstance(cell, str)]
    lasts = [items[-1] for items in lists if items]
    inner = [item for items in lists for item in items[:-1]]
    with_initials = str(separator).strip() == "," and _has_initials(lists)
    # PubMed ends a list of authors with a full stop, which is no part of the last name. The sign is
    # that nearly all lists end in one, and few of their other items do.
    final_stop = (
        bool(inner)
        and _share_matching(lasts, r"\.$") > 0.8
        and _share_matching(inner, r"\.$") < 0.2
        and not with_initials
    )

    def split(cell: Any) -> Sequence[Any]:
        if isinstance(cell, tuple):
            return cell
        if isinstance(cell, frozenset):
            return tuple(cell)
        if separator is None or not isinstance(cell, str):
            return [cell]
        items = split_cell(cell.removesuffix(".") if final_stop else cell, separator)
        if with_initials:
            items = _rejoined(items)
        return [item for item in items if item not in _NOBODY]

    return split


def _has_initials(lists: list[list[str]]) -> bool:
    """Whether in most lists a surname is followed by initials, as in "Ash, A., Birch, B."."""
    pairs = [items[:2] for items in lists if len(items) > 1]
    return 2 * sum(_is_initials(b) and not _is_initials(a) for a, b in pairs) > len(pairs)


def _is_initials(item: str) -> bool:
    return item[0].isupper() and _INITIALS.fullmatch(item) is not None


def _rejoined(items: list[str]) -> list[str]:
    """Put each item of initials back on the surname before it."""
    names: list[str] = []
    for item in items:
        joins = bool(names) and _is_initials(item)
        names.append(f"{names.pop()}, {item}" if joins else item.removeprefix("& "))
    return names


def _share_matching(cells: Sequence[str], pattern: str) -> float:
    return sum(re.search(pattern, cell) is not None for cell in cells) / max(len(cells), 1)


def holds_lists(column: Column, tuples: bool = False) -> bool:
    """Whether some cell is a list.

    A tuple can be one label, so it counts only with `tuples`: where a row must be a whole edge.
    """
    if column.values.dtype != object or column.values.inferred_type == "string":
        return False
    lists = (tuple if tuples else Listed, frozenset)
    return any(isinstance(cell, lists) for cell in column.values)


def unsplit_list(labels: pd.Index, are_whole_edges: bool) -> tuple[str, str] | None:
    """A label that lists several nodes, and its separator.

    The sign is that its parts are labels too, or that no edge would otherwise have two nodes.
    """
    texts = sampled_texts(labels)
    for mark in (";", "|", ",", " and "):
        marked = [text for text in texts if mark in text]
        if marked and not are_whole_edges:
            known = set(labels)
            marked = [text for text in marked if known.issuperset(split_cell(text, mark))]
        # Names hold commas, so a few of those prove nothing.
        if len(marked) > (0 if mark in ";|" else len(texts) / 10):
            return marked[0], mark
    return None


def by_member(
    column: Column,
    row_of: np.ndarray,
    place_of: np.ndarray,
    n_listed: np.ndarray,
    separator: str | None,
) -> Column | None:
    """A column's value for each member, or None if none of its cells is a list.

    A member is number `place_of` of the `n_listed` entries in its row's list of nodes. Where that
    cell is no list, `n_listed` is 0, and the one node gets the whole cell. A cell that is no list
    holds for all the nodes of its row.
    """
    if column.values.dtype != object:
        return None
    lists = [_items(cell, separator) for cell in column.values]
    if not any(lists):
        return None
    # The whole cells come first among the values, and then the items of each.
    lengths = np.array([*map(len, lists), 0])
    starts = len(lists) + offsets_of(lengths)
    cell = column.codes[row_of]
    picked = np.where(lengths[cell] == n_listed, starts[cell] + place_of, NO_FIT)
    picked = np.where((lengths[cell] == 0) | (n_listed == 0), cell, picked)

    everything = np.fromiter(chain(column.values, *lists), dtype=object)
    codes = picked.astype(np.int32)
    codes[picked >= 0], values = factorize(everything[picked[picked >= 0]])
    return Column(codes, values)


def _items(cell: Any, separator: str | None) -> Sequence[Any]:
    if isinstance(cell, tuple):
        return cell
    if separator and isinstance(cell, str) and separator in cell:
        return split_cell(cell, separator)
    return ()

"""Cells that list several nodes."""

import re
from collections.abc import Callable, Sequence
from typing import Any

import pandas as pd

from ..errors import warn
from .column_options import advice
from .samples import sampled_texts

# What bibliographic exports write in place of an author. As a node it would be a hub.
_NOBODY = {
    "[No author name available]",
    "[No author id available]",
    "[No authors listed]",
    "[Anonymous]",
    "et al",
    "et al.",
}
_PRINTED_LIST = re.compile(r"""(?s)[({[]\s*((['"]).*['"],?|[\d\s,.-]*)\s*[])}]""")
_INITIALS = re.compile(r"([^\W\d_]\.?-|[^\W\d_]\. ?)*[^\W\d_]\.|[JS]r\.?|II+")
_BARE_INITIALS = r"^[A-Z]\.?[A-Z]?\.?$"
# A mark must be in this share of the cells, so that a stray semicolon in a title makes no list.
_SHARE_OF_LISTS = 0.2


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


def list_mark(
    cells: Sequence[str], named: bool = False, least: float = _SHARE_OF_LISTS
) -> str | None:
    """The separator that these cells use, if over the share `least` of them have it.

    `named` says that their column's name suggests nodes. One such cell is then enough.
    """
    cells = list(dict.fromkeys(cells))
    share, mark = max(
        (_share_matching(cells, re.escape(candidate)), candidate) for candidate in ";|"
    )
    if named and _share_matching(cells, " and ") > max(share, _SHARE_OF_LISTS):  # as in BibTeX
        return " and "
    without_mark = [cell for cell in cells if mark not in cell]
    if share < 0.5 and _commas_separate(without_mark, named and not share):
        return ","
    return mark if share > (0 if named else least) else None


def _commas_separate(cells: list[str], named: bool) -> bool:
    """Whether the commas stand between nodes, and not inside names such as "Lee, Al".

    The items of a real list come again in cells of another length, where a surname never does.
    """
    if not any("," in cell for cell in cells):
        return False
    lists = [split_cell(cell, ",") for cell in cells]
    lists = list(map(_rejoined, lists)) if _has_initials(lists) else lists
    lengths: dict[str, set[int]] = {}
    for items in lists:
        for item in items:
            lengths.setdefault(item, set()).add(len(items))
    recurring = sum(len(seen) > 1 for seen in lengths.values())
    many_are_long = named and sum(len(items) > 2 for items in lists) > _SHARE_OF_LISTS * len(lists)
    has_two_addresses = _share_matching(cells, "@.*@") > 0
    return many_are_long or recurring > len(lengths) / 20 or has_two_addresses


def warn_of_lists(labels: pd.Index, separator: str | None = None) -> None:
    """About labels that seem to be several nodes, or a piece of one."""
    texts = sampled_texts(labels)
    if (mark := list_mark(texts, least=0)) and (separator is None or mark != ","):
        example = next(text for text in texts if mark in text)
        how = advice(node_sep=mark) if separator is None else f"write {separator!r} for {mark!r}"
        warn(f"{example[:60]!r} is read as one node; if it lists several, {how}")
    elif separator and _are_names_and_initials(texts):
        example = next(text for text in texts if re.match(_BARE_INITIALS, text))
        warn(f"{example!r} is read as a node; if it is a name's initials, use another separator")


def _are_names_and_initials(texts: Sequence[str]) -> bool:
    """Split names give about half of each. If nearly all are letters, those are the labels."""
    initials = _share_matching(texts, _BARE_INITIALS)
    words = _share_matching(texts, "[a-z]{2}")
    return 0.15 < initials < 0.7 and words > 0.3

"""Weights as people write them: with a decimal point or comma, and perhaps in groups of three."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from .._support.checks import as_weights
from .._support.keywords import passing
from ..errors import InputError

_PLAIN = re.compile(r"[-+]?\d*\.?\d*([eE][-+]?\d+)?")
_GROUPED = re.compile(
    r"[1-9]\d{0,2}(?P<thousands>[.,' \u00a0\u202f])\d{3}(?:\1\d{3})*(?:(?!\1)(?P<decimal>[.,])\d+)?"
)


class Text(NamedTuple):
    """How a table's text was written."""

    delimiter: str | None  # None in a spreadsheet
    numbers: frozenset[str] = frozenset()  # cells that a spreadsheet holds as numbers


def parse_weights(
    texts: list[str],
    describe: Callable[[int], str],
    decimal: str | None,
    style: Text,
    others: Sequence[str] = (),
) -> np.ndarray:
    """`others` stand elsewhere in the same column, and help to settle its decimal mark."""
    # Python's float() would take 1_0 for 10.
    if "_" not in "".join(texts) and decimal != "," and not others:
        try:
            floats = np.array(list(map(float, texts)))
        except ValueError:
            pass  # the loop below reads the other spellings, or names the cause
        else:
            return as_weights(floats, describe)
    mark = decimal or _decimal_mark([*texts, *others], style.delimiter)
    values = []
    for index, text in enumerate(texts):
        if text in style.numbers:
            values.append(float(text))
            continue
        digits = text
        if (grouped := _GROUPED.fullmatch(text)) and grouped["thousands"] != mark:
            if not decimal and _is_ambiguous(grouped):
                raise InputError(
                    f"{describe(index)}, {text!r}, could have a decimal mark or a thousands mark: "
                    f"pass {passing(decimal='.')} or {passing(decimal=',')}"
                )
            digits = text.replace(grouped["thousands"], "")
        try:
            values.append(float(digits.replace(mark, ".").replace("_", "?")))  # "?" makes it fail
        except ValueError:
            raise InputError(f"{describe(index)} is not a number: {text!r}") from None
    return as_weights(np.array(values), describe)


def _is_ambiguous(grouped: re.Match[str]) -> bool:
    """Such as 1,234, which has one point or comma and nothing else to tell what it is."""
    mark = grouped["thousands"]
    return mark in ".," and not grouped["decimal"] and grouped.string.count(mark) == 1


def spellings(cells: Iterable[Any]) -> list[str]:
    """One example of each way in which a number is written that is not Python's."""
    examples = {}
    for cell in cells:
        if isinstance(cell, str) and not _PLAIN.fullmatch(cell):
            # Only the places of the marks matter, and whether the number starts with 0.
            shape = re.sub("[1-9]", "1", re.sub(r"(?<=\d)\d", "1", cell))
            examples[shape] = cell
    return list(examples.values())


def _decimal_mark(texts: list[str], delimiter: str | None) -> str:
    """A comma where one can be nothing else, or where semicolons between the cells suggest it."""
    with_comma = [_GROUPED.fullmatch(text) for text in texts if "," in text]
    if any(not grouped or grouped["thousands"] != "," for grouped in with_comma):
        return ","  # as in 2,5 or 1.234,5
    if any(grouped and not _is_ambiguous(grouped) for grouped in with_comma):
        return "."  # as in 1,234.5 or 1,234,567
    return "," if with_comma and delimiter == ";" else "."

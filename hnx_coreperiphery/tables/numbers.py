"""Weights as people write them: with a decimal point or comma, and perhaps in groups of three."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from .._support.checks import as_weights
from ..errors import InputError

_PLAIN = re.compile(r"[-+]?\d*\.?\d*([eE][-+]?\d+)?")
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,' \u00a0\u202f])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d+)?")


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
    if "_" not in "".join(texts) and decimal != "," and not others:  # float() takes 1_0 for 10
        try:
            floats = np.array(list(map(float, texts)))
        except ValueError:
            pass  # the loop below reads the other spellings, or names the cause
        else:
            return as_weights(floats, describe)
    mark, values = decimal or _decimal_mark([*texts, *others], style.delimiter), []
    for index, text in enumerate(texts):
        if text in style.numbers:
            values.append(float(text))
            continue
        grouped = _GROUPED.fullmatch(text)
        digits = text
        if grouped and grouped[1] != mark:
            if (
                not decimal
                and grouped[1] in ".,"
                and not grouped[2]
                and text.count(grouped[1]) == 1
            ):
                raise InputError(
                    f"{describe(index)}, {text!r}, could have a decimal mark or a thousands mark: "
                    "pass decimal='.' or decimal=','"
                )
            digits = text.replace(grouped[1], "")
        try:
            values.append(float(digits.replace(mark, ".").replace("_", "?")))
        except ValueError:
            raise InputError(f"{describe(index)} is not a number: {text!r}") from None
    return as_weights(np.array(values), describe)


def spellings(cells: Iterable[Any]) -> list[str]:
    """One example of each way in which a number is written that is not Python's."""
    local = (cell for cell in cells if isinstance(cell, str) and not _PLAIN.fullmatch(cell))
    return list(
        {re.sub("[1-9]", "1", re.sub(r"(?<=\d)\d", "1", cell)): cell for cell in local}.values()
    )


def _decimal_mark(texts: list[str], delimiter: str | None) -> str:
    """A comma where one can be nothing else, or where semicolons suggest it."""
    with_comma = [(text, _GROUPED.fullmatch(text)) for text in texts if "," in text]
    if any(not grouped or grouped[1] != "," for _, grouped in with_comma):
        return ","
    if any(grouped and (grouped[2] or text.count(",") > 1) for text, grouped in with_comma):
        return "."
    return "," if with_comma and delimiter == ";" else "."

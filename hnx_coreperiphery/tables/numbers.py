"""Weights as people write them: with a decimal point or comma, and perhaps in groups of three."""

import re
from collections.abc import Callable

import numpy as np

from .._support.checks import as_weights
from ..errors import InputError

_GROUPED = re.compile(r"[1-9]\d{0,2}([.,' \u00a0\u202f])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d+)?")


def parse_weights(
    texts: list[str],
    line_of: Callable[[int], object],
    decimal: str | None,
    delimiter: str | None,
    numbers: frozenset[str] = frozenset(),
    what: str = "the weight",
) -> np.ndarray:
    """`line_of` gives the line in which a text first stands. `numbers` have no local spelling."""

    def describe(index: int) -> str:
        return f"{what} in line {line_of(index)}"

    if "_" not in "".join(texts) and decimal != ",":  # float() would take 1_0 for 10
        try:
            floats = np.array(list(map(float, texts)))
        except ValueError:
            pass  # the loop below reads the other spellings, or names the cause
        else:
            return as_weights(floats, describe)
    mark, values = decimal or _decimal_mark(texts, delimiter), []
    for index, text in enumerate(texts):
        if text in numbers:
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


def _decimal_mark(texts: list[str], delimiter: str | None) -> str:
    """A comma where one can be nothing else, or where semicolons suggest it."""
    with_comma = [(text, _GROUPED.fullmatch(text)) for text in texts if "," in text]
    if any(not grouped or grouped[1] != "," for _, grouped in with_comma):
        return ","
    if any(grouped and (grouped[2] or text.count(",") > 1) for text, grouped in with_comma):
        return "."
    return "," if with_comma and delimiter == ";" else "."

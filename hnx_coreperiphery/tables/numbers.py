"""Weights as people write them: with a decimal point or comma, and perhaps in groups of three."""

import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._support.checks import as_weights
from .._support.printing import passing
from ..errors import InputError

NUMBER = re.compile(r"(?i)[-+]?(\d+([.,]\d+)*\.?|\.\d+)(e[-+]?\d+)?")
_GROUPED = re.compile(r"[1-9]\d{0,2}(?P<mark>[.,' ])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
_AMBIGUOUS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")


class Text(NamedTuple):
    """How a table's text was written."""

    delimiter: str | None  # None in a spreadsheet
    numbers: frozenset[str] = frozenset()  # cells that a spreadsheet holds as numbers
    has_marks: bool = False  # of comments, of a spreadsheet's errors, or of stray quotes


def parse_weights(
    texts: list[str], describe: Callable[[int], str], decimal: str | None, style: Text
) -> np.ndarray:
    # Python's float() would take 1_0 for 10.
    if "_" not in "".join(texts) and decimal != "," and style.delimiter != ";":
        try:
            floats = np.array(list(map(float, texts)))
        except ValueError:
            pass  # the loop below reads the other spellings, or names the cause
        else:
            return as_weights(floats, describe)
    mark = decimal or _decimal_mark([text for text in texts if text not in style.numbers], style)
    values = []
    for index, text in enumerate(texts):
        digits = text
        if text not in style.numbers:
            if mark is None and _AMBIGUOUS.fullmatch(text):
                raise InputError(
                    f"{describe(index)}, {text!r}, could have a decimal mark or a thousands mark: "
                    f"pass {passing(decimal='.')} or {passing(decimal=',')}"
                )
            if (grouped := _GROUPED.fullmatch(text)) and grouped["mark"] != mark:
                digits = text.replace(grouped["mark"], "")
            digits = digits.replace(mark or ".", ".")
        try:
            values.append(float(digits.replace("_", "?")))
        except ValueError:
            raise InputError(f"{describe(index)} is not a number: {text!r}") from None
    return as_weights(np.array(values), describe)


def _decimal_mark(texts: list[str], style: Text) -> str | None:
    """What the numbers that can be read in only one way say. None if there are none."""
    marks = set()
    for text in texts:
        if (found := re.findall("[.,]", text)) and not _AMBIGUOUS.fullmatch(text):
            is_grouping = found.count(found[-1]) > 1  # as in 1,234,567
            marks.add({".": ",", ",": "."}[found[-1]] if is_grouping else found[-1])
    if not marks and style.delimiter == ";" and "," in "".join(texts):
        return ","  # which is why such files have semicolons
    return min(marks, default=None)

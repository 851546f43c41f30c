"""Labels and tables, made safe to show."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd


# Controls, line separators, marks that reverse the text's direction, and lone surrogates.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(value: Any) -> str:
    """The text of a label or message, with whatever could steer a terminal escaped."""
    return _UNPRINTABLE.sub(lambda match: ascii(match.group())[1:-1], str(value))


def as_text(table: pd.DataFrame, number: str = "{:#.6g}") -> str:
    """The columns, aligned for a terminal: numbers to the right and labels to the left."""
    columns = []
    for name, values in table.items():
        write = number.format if values.dtype.kind == "f" else printable
        pairs = zip(values, values.isna(), strict=True)
        cells = [str(name), *("-" if missing else write(value) for value, missing in pairs)]
        align = str.rjust if values.dtype.kind in "iuf" else str.ljust
        width = min(max(map(len, cells)), 60)  # one very long label does not widen every row
        columns.append([align(cell, width) for cell in cells])
    return "\n".join("  ".join(row).rstrip() for row in zip(*columns, strict=True))

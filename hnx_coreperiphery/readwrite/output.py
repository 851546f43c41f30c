"""Writing results, and making labels safe to show."""

import csv
import json
import os
import re
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd

TABLE_SUFFIXES = (".csv", ".json")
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
        cells = [str(name), *("-" if pd.isna(value) else write(value) for value in values)]
        align = str.rjust if values.dtype.kind in "iuf" else str.ljust
        width = min(max(map(len, cells)), 60)  # one very long label does not widen every row
        columns.append([align(cell, width) for cell in cells])
    return "\n".join("  ".join(row).rstrip() for row in zip(*columns, strict=True))


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Give a temporary path, which becomes `path` only if the block ends without an error."""
    path = Path(os.path.realpath(path))  # through a link, not over it
    temporary = path.with_name(f".{secrets.token_hex(6)}.part")
    try:
        yield temporary
        if path.exists():
            shutil.copymode(path, temporary)
        os.replace(temporary, path)
    finally:
        if temporary.exists():
            temporary.unlink()


def write_table(table: pd.DataFrame, path: Path) -> None:
    """Write the index and the columns, as CSV or as a JSON list of records, by the extension."""
    table = table.reset_index()
    header = list(table.columns)
    columns = [table[name].astype(object).where(table[name].notna(), None) for name in header]
    rows = zip(*(column.tolist() for column in columns), strict=True)
    with (
        replacing(path) as temporary,
        open(temporary, "w", encoding="utf-8", errors="backslashreplace", newline="") as file,
    ):
        if path.suffix.lower() == ".json":
            records = (json.dumps(dict(zip(header, row, strict=True))) for row in rows)
            file.write("[\n" + ",\n".join(records) + "\n]\n")
        else:
            writer = csv.writer(file)
            writer.writerow(header)
            writer.writerows([_inert(cell) for cell in row] for row in rows)


def _inert(cell: Any) -> Any:
    """A leading apostrophe keeps a spreadsheet from running text as a formula."""
    if isinstance(cell, str) and (
        cell.startswith(("\t", "\r")) or cell.lstrip().startswith(("=", "+", "-", "@"))
    ):
        return "'" + cell
    return cell

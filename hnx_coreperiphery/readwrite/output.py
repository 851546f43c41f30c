"""Writing results."""

import csv
import json
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd

TABLE_SUFFIXES = (".csv", ".json")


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
            records = (json.dumps(dict(zip(header, row, strict=True)), default=str) for row in rows)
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

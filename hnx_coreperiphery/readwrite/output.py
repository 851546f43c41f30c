"""Writing results."""

import csv
import json
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import pandas as pd

from ..errors import InputError

TABLE_SUFFIXES = (".csv", ".json")


def check_writable(path: Path) -> None:
    """Say why a file cannot be written, before any long work is done for it."""
    real = Path(os.path.realpath(path))
    if real.is_dir():
        raise InputError(f"cannot write {path}: it is a folder")
    if not real.parent.is_dir():
        raise InputError(f"cannot write {path}: there is no folder {path.parent}")
    # Renaming over a file needs no permission on it, and an administrator has them all.
    if real.exists() and not (real.stat().st_mode & 0o222 and os.access(real, os.W_OK)):
        raise InputError(f"cannot write {path}: it is read-only")
    if not os.access(real.parent, os.W_OK):
        raise InputError(f"cannot write {path}: its folder is read-only")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Give a temporary path, which becomes `path` only if the block ends without an error."""
    real = Path(os.path.realpath(path))  # through a link, not over it
    temporary = real.with_name(f".{secrets.token_hex(6)}.part")
    try:
        yield temporary
        if real.exists():
            shutil.copymode(real, temporary)
        os.replace(temporary, real)
    except OSError as error:
        if error.errno is None or error.filename not in (None, temporary, str(temporary)):
            raise
        raise OSError(error.errno, error.strerror, str(path)) from None  # the user's name for it
    finally:
        with suppress(OSError):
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

"""Writing results."""

import json
import os
import re
import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .._support.runtime import progress_bar
from ..errors import InputError

TABLE_SUFFIXES = (".csv", ".json")
PAGE_SUFFIXES = (".html", ".htm")
_ROWS_AT_ONCE = 1 << 16  # the text of a whole large table would take much memory
_NEEDS_QUOTES = re.compile('[,"\r\n]')


def check_writable(path: Path, suffixes: tuple[str, ...]) -> None:
    """Say why a file cannot be written, before any long work is done for it."""
    real = Path(os.path.realpath(path))
    if real.is_dir():
        raise InputError(f"cannot write {path}: it is a folder")
    if not {path.suffix.lower(), real.suffix.lower()} <= set(suffixes):  # a link may lead to data
        raise InputError(f"cannot write {path}: the name must end in {' or '.join(suffixes)}")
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
    check_writable(path, TABLE_SUFFIXES)
    table = table.reset_index()
    as_json = path.suffix.lower() == ".json"
    header = list(table.columns)
    with (
        replacing(path) as temporary,
        open(temporary, "w", encoding="utf-8", errors="backslashreplace", newline="") as file,
        progress_bar(total=len(table), desc="writing", unit=" rows") as bar,
    ):
        # A template for one JSON record, such as {"node": %s, "score": %s}.
        fields = (json.dumps(name).replace("%", "%%") + ": %s" for name in header)
        record = "{" + ", ".join(fields) + "}"
        file.write("[\n" if as_json else ",".join(map(_csv_cell, header)) + "\r\n")
        for start in range(0, len(table), _ROWS_AT_ONCE):
            block = table.iloc[start : start + _ROWS_AT_ONCE]
            rows = zip(*(_cells(values, as_json) for _, values in block.items()), strict=True)
            if as_json:
                if start > 0:
                    file.write(",\n")
                file.write(",\n".join(record % row for row in rows))
            else:
                file.write("\r\n".join(map(",".join, rows)) + "\r\n")
            bar.update(len(block))
        if as_json:
            file.write("\n]\n")


def _cells(values: pd.Series, as_json: bool) -> Iterable[str]:
    """A whole column of plain numbers needs no look at each cell."""
    kind, items = "O" if values.hasnans else values.dtype.kind, values.tolist()
    if kind in "iu" or (kind == "f" and np.isfinite(values).all()):
        return map(repr, items)
    if kind == "b":
        false, true = ("false", "true") if as_json else ("False", "True")
        return [true if item else false for item in items]
    items = values.astype(object).where(values.notna(), None).tolist()
    return map(json.JSONEncoder(default=str).encode if as_json else _csv_cell, items)


def _csv_cell(cell: Any) -> str:
    text = "" if cell is None else str(_inert(cell))
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def _inert(cell: Any) -> Any:
    """A leading apostrophe keeps a spreadsheet from running text as a formula."""
    if isinstance(cell, str) and (
        cell.startswith(("\t", "\r")) or cell.lstrip().startswith(("=", "+", "-", "@"))
    ):
        return "'" + cell
    return cell

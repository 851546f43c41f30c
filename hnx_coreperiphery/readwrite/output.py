"""Writing results."""

import json
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import pandas as pd

from .._support.runtime import progress_bar
from ..errors import InputError

TABLE_SUFFIXES = (".csv", ".json")
PAGE_SUFFIXES = (".html", ".htm")
_ROWS_AT_ONCE = 1 << 16  # the text of a whole large table would take much memory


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
    table, as_json = table.reset_index(), path.suffix.lower() == ".json"
    with (
        replacing(path) as temporary,
        open(temporary, "w", encoding="utf-8", errors="backslashreplace", newline="") as file,
        progress_bar(total=len(table), desc="writing", unit=" rows") as bar,
    ):
        for start in range(0, len(table) or 1, _ROWS_AT_ONCE):
            block = table.iloc[start : start + _ROWS_AT_ONCE]
            file.write((_json_records if as_json else _csv_rows)(block, is_first=start == 0))
            bar.update(len(block))
        if as_json:
            file.write("\n]\n")


def _csv_rows(block: pd.DataFrame, is_first: bool) -> str:
    block = block.rename(columns=_inert)
    # Dates too, or pandas would leave out the time of day in a block where all are at midnight.
    for name in block.select_dtypes([object, "string", "category", "datetime"]):
        block[name] = pd.Series(list(map(_inert, block[name])), block.index, object)
    return str(block.to_csv(header=is_first, index=False, lineterminator="\r\n"))


def _json_records(block: pd.DataFrame, is_first: bool) -> str:
    """pandas' own writer rounds a float to 15 digits."""
    records = block.astype(object).where(block.notna(), None).to_dict("records")
    lines = map(json.JSONEncoder(default=str).encode, records)
    return ("[\n" if is_first else ",\n") + ",\n".join(lines)


def _inert(cell: Any) -> Any:
    """A leading apostrophe keeps a spreadsheet from running text as a formula."""
    if isinstance(cell, str) and (
        cell.startswith(("\t", "\r")) or cell.lstrip().startswith(("=", "+", "-", "@"))
    ):
        return "'" + cell
    return cell

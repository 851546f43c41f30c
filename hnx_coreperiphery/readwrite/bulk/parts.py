"""A table in several files: a folder, a pattern such as ``part-*.csv``, or a list of paths.

They are read as ``pandas.read_parquet`` reads a folder: columns match by name, folders named
``key=value`` are columns, and files that start with ``_`` or ``.`` are only markers.
"""

import glob
import os
import re
from collections.abc import Callable, Sequence
from functools import cache, partial
from itertools import takewhile
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import unquote

import numpy as np
import pandas as pd

from ..._support.labels import as_labels
from ...errors import InputError, each_warning_once
from ...incidence import offsets_of
from ...tables.rows import Column, Rows, united
from ..formats.registry import CELL_FORMATS, Format
from ..limits import check_size
from ..options import Options
from ..recognition import recognise
from ..source import Source
from ..text.sheet_rows import rows_below
from .large import large_rows

# Hive and Athena write Parquet with no suffix.
_PART = re.compile(r"(?i).*\.(parquet|parq|pq|csv|tsv|part)(\.gz|\.bz2|\.xz)?|\d[\w-]*")
_NULL = "__HIVE_DEFAULT_PARTITION__"
_EMPTY_FOLDER = "the folder holds no Parquet or CSV files, and no -nverts.txt file"
_TABLE = next(known for known in CELL_FORMATS if known.name == "table")
_LOGS = {"Delta Lake": "_delta_log", "Iceberg": "metadata/*.metadata.json", "Hudi": ".hoodie"}


def parts_of(given: Sequence[Path]) -> list[Path]:
    """The files that folders, patterns or several paths stand for. Empty for a single file."""
    first = given[0]
    is_pattern = not os.path.lexists(first) and bool(re.search(r"[*?[]", str(first)))
    paths = given
    if len(given) == 1 and is_pattern:
        paths = _in_order(list(map(Path, glob.glob(str(first), recursive=True))))
    elif len(given) == 1 and (not first.is_dir() or _holds_simplices(first)):
        return []
    found: list[Path] = []
    for path in paths:
        is_marker = path.name.startswith(("_", "."))
        if not is_marker or paths == [first]:
            found += _in_folder(path) if path.is_dir() else [path]
    if not found:
        raise InputError("no file matches this pattern" if is_pattern else _EMPTY_FOLDER)
    _refuse_logged_tables(found)
    if is_pattern:
        found = list(dict.fromkeys(found))  # it can match both a folder and the files inside
    # Spark leaves empty parts. A missing one stays, so that the reader names it.
    return [path for path in found if not path.exists() or path.stat().st_size] or found


def _holds_simplices(folder: Path) -> bool:
    return bool(re.search(r"(?i)-(nverts|simplices)\.txt", " ".join(os.listdir(folder))))


def _refuse_logged_tables(parts: list[Path]) -> None:
    """Their log lies above the ``key=value`` folders, and perhaps above a folder ``data`` too."""
    for folder in {parent for path in parts for parent in path.parents[: len(_keys(path)) + 2]}:
        for kind, log in _LOGS.items():
            if any(folder.glob(log)):
                raise InputError(
                    f"this is a table of {kind}, whose files hold rows that were deleted: load it "
                    "with its own library, and pass the table to to_incidence, in Python"
                )


def _in_folder(folder: Path) -> list[Path]:
    return _in_order(
        [
            file
            for file in folder.rglob("*")
            if _PART.fullmatch(file.name)
            and file.is_file()
            and not any(name[0] in "._" for name in file.relative_to(folder).parts)
        ]
    )


def _in_order(paths: list[Path]) -> list[Path]:
    """Sorted so that part-2 comes before part-10."""
    return sorted(paths, key=lambda file: re.sub(r"\d+", lambda m: m[0].zfill(20), str(file)))


def _keys(path: Path) -> dict[str, str]:
    """The columns that the ``key=value`` folders above a part stand for."""
    folders = list(takewhile(lambda name: "=" in name, path.parts[-2::-1]))[::-1]
    return {
        unquote(key): unquote(value)
        for key, _, value in (folder.partition("=") for folder in folders)
    }


def rows_in(path: Path, options: Options) -> tuple[Format, Rows, Options]:
    """The rows of one part, whose errors name it."""
    try:
        if large := large_rows(path, options):
            return large
        found = recognise(source := Source(path, options))
        if _keys(path) and found.name in ("edges", "table") and options.header is None:
            # Its header need not name the columns that its folders hold.
            return _TABLE, rows_below(source.sheet, 0), options
        if found.rows is None:
            found.contents(source)  # its own error may say what to do
            raise InputError(f"this is {found.title}, but parts must be tables with a header")
        return found, *found.rows.find(source)
    except InputError as error:
        raise type(error)(f"{path.name}: {error}") from error.__cause__


class Whole(NamedTuple):
    """The columns of all the parts together."""

    names: list[str]
    numeric: set[str]  # the folders' keys whose values are all whole numbers

    def align(self, rows: Rows, path: Path) -> Rows:
        """A part's rows under these names. What it lacks is blank."""
        present = _tagged(rows.names)
        wanted = _tagged(self.names)
        keys = _keys(path)

        def aligned(column: Callable[[int], Column], at: int) -> Column:
            if not present or wanted[at] in present:
                return column(present.index(wanted[at]) if present else at)
            name, n_rows = self.names[at], len(rows.numbers)
            value: Any = keys.get(name, _NULL)
            if value == _NULL or n_rows == 0:
                return Column(np.full(n_rows, -1, np.int32), as_labels([]))
            if name in self.numeric and not rows.text:
                value = int(value)
            return Column(np.zeros(n_rows, np.int32), as_labels([value]))

        return rows._replace(
            names=self.names,
            column=cache(partial(aligned, rows.column)),
            first_rows=partial(aligned, rows.first_rows or rows.column),
        )


def whole_of(parts: list[tuple[Path, str, list[str]]]) -> Whole:
    """From each part's path, format and columns."""
    first, title, header = parts[0]
    names: dict[tuple[str, int], str] = {}  # by their tags, as first spelled
    for path, part_title, part_names in parts:
        if part_title != title or bool(part_names) != bool(header):
            raise InputError(
                f"{first.name} is {title} with the columns {header}, but {path.name} is "
                f"{part_title} with {part_names}"
            )
        for tag, name in zip(_tagged(part_names), part_names, strict=True):
            if not name.startswith("__index_level_"):  # where pandas stores its index
                names.setdefault(tag, name)
    keys = [pair for path, _, _ in parts for pair in _keys(path).items()]
    if header:
        for key, _ in keys:
            names.setdefault((key.casefold(), 0), key)
    worded = {key for key, value in keys if not re.fullmatch(rf"-?\d+|{_NULL}", value)}
    return Whole(list(names.values()), set(dict(keys)) - worded)


def _tagged(names: list[str]) -> list[tuple[str, int]]:
    """Each name with the number of its earlier uses, since several columns can share a name."""
    folded = [name.casefold() for name in names]
    return [(name, folded[:at].count(name)) for at, name in enumerate(folded)]


def joined_rows(paths: Sequence[Path], options: Options) -> tuple[Format, Rows, Options]:
    """An edge may have rows in several parts. Rows that are edges are numbered through, from 1."""
    check_size(sum(path.stat().st_size for path in paths if path.exists()), options)
    with each_warning_once():
        read = {path: rows_in(path, options) for path in paths}
    whole = whole_of([(path, kind.title, rows.names) for path, (kind, rows, _) in read.items()])
    found, first, options = read[paths[0]]
    parts = [whole.align(read[path][1], path) for path in paths]
    starts = offsets_of(np.array([len(rows.numbers) for rows in parts]))

    def column(at: int) -> Column:
        codes, values = united([rows.column(at) for rows in parts], first.text is not None)
        return Column(np.concatenate(codes), values)

    def place(row: int) -> str:
        at = int(starts.searchsorted(row, side="right")) - 1
        return f"{parts[at].place(row - starts[at])} of {paths[at].name}"

    rows = Rows(
        whole.names,
        cache(column),
        pd.RangeIndex(1, starts[-1] + 1),
        place,
        first.text,
        first_rows=parts[0].first_rows,
    )
    return found._replace(title=f"{found.title} in {len(paths):,} part(s)"), rows, options

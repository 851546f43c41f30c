"""A table in several files: a folder, a pattern such as ``part-*.csv``, or a list of paths.

They are read as ``pandas.read_parquet`` reads a folder: columns match by name, folders named
``key=value`` are columns, and files that start with ``_`` or ``.`` are only markers.
"""

import glob
import os
import re
from collections.abc import Sequence
from functools import cache
from itertools import takewhile
from pathlib import Path
from urllib.parse import unquote

import numpy as np
import pandas as pd

from .._support.labels import as_labels, typed_labels
from ..errors import InputError, each_warning_once
from ..incidence import offsets_of
from ..tables.columns import folded
from ..tables.rows import Column, Rows, united
from .cells import table_header
from .formats import CELLS, JSON, json_rows, parquet_rows, recognise
from .options import Options, check_size
from .sheets import Sheet
from .source import Source

# Hive and Athena write Parquet with no suffix.
_PART = re.compile(r"(?i).*\.(parquet|parq|pq|csv|tsv|part)(\.gz|\.bz2|\.xz)?|\d[\w-]*")
_NULL = "__HIVE_DEFAULT_PARTITION__"
_EMPTY_FOLDER = "the folder holds no Parquet or CSV files, and no -nverts.txt file"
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


def rows_in(path: Path, options: Options) -> Rows:
    """The rows of one part, whose errors name it."""
    try:
        source = Source(path, options)
        found, rows = recognise(source), None
        if found.name == "parquet":
            rows = parquet_rows(source)
        elif found is JSON:
            rows = json_rows(source)
        elif found.read is CELLS.read:
            sheet = Sheet(source)
            # Its header need not name the columns that its folders hold.
            rows = sheet.rows(table_header(sheet) or sheet.header_by_position(True))
        if rows is None:
            raise InputError("parts, and files for Dask, must be tables")
        return with_keys(rows, path)
    except InputError as error:
        raise type(error)(f"{path.name}: {error}") from error.__cause__


def with_keys(rows: Rows, path: Path) -> Rows:
    """With a column for each ``key=value`` folder above the part."""
    keys = {
        key: value for key, value in _keys(path).items() if rows.names and key not in rows.names
    }
    width, n_rows = len(rows.names), len(rows.numbers)

    def column(at: int) -> Column:
        if at < width or not keys:
            return rows.column(at)
        value = list(keys.values())[at - width]
        values = [] if value == _NULL or n_rows == 0 else [value]
        labels = as_labels(values) if rows.text else typed_labels(values)
        return Column(np.full(n_rows, len(values) - 1, np.int32), labels)

    return rows._replace(
        names=[*rows.names, *keys], column=column, first_rows=None if keys else rows.first_rows
    )


def all_names(headers: list[list[str]]) -> list[str]:
    """The columns of all the parts together, as first spelled."""
    if any(headers) and not set.intersection(*(set(map(folded, own)) for own in headers)):
        raise InputError(
            f"no column is in all the parts. The first has {headers[0] or 'no header'}"
        )
    names = {
        tag: name for own in reversed(headers) for tag, name in zip(_tagged(own), own, strict=True)
    }
    in_order = dict.fromkeys(tag for own in headers for tag in _tagged(own))
    return [names[tag] for tag in in_order if not tag[0].startswith("__index_level_")]  # of pandas


def aligned(rows: Rows, names: list[str]) -> Rows:
    """A part's rows under these names. What it lacks is blank."""
    present, wanted = _tagged(rows.names), _tagged(names)
    blank = Column(np.full(len(rows.numbers), -1, np.int32), as_labels([]))

    def column(at: int) -> Column:
        return rows.column(present.index(wanted[at])) if wanted[at] in present else blank

    return (
        rows._replace(names=names, column=column, first_rows=None) if names != rows.names else rows
    )


def _tagged(names: list[str]) -> list[tuple[str, int]]:
    """Each name with the number of its earlier uses, since several columns can share a name."""
    lower = list(map(folded, names))
    return [(name, lower[:at].count(name)) for at, name in enumerate(lower)]


def joined_rows(paths: Sequence[Path], options: Options) -> Rows:
    """An edge may have rows in several parts. Rows that are edges are numbered through, from 1."""
    check_size(sum(path.stat().st_size for path in paths if path.exists()), options)
    with each_warning_once():
        parts = [rows_in(path, options) for path in paths]
    if len({part.text is None for part in parts}) > 1:
        raise InputError("some parts are text, and others Parquet or JSON")
    names = all_names([part.names for part in parts])
    parts = [aligned(part, names) for part in parts]
    starts = offsets_of(np.array([len(part.numbers) for part in parts]))
    text = parts[0].text and parts[0].text._replace(has_marks=True)

    def column(at: int) -> Column:
        codes, values = united([part.column(at) for part in parts], text is not None)
        return Column(np.concatenate(codes), values)

    def place(row: int) -> str:
        at = int(starts.searchsorted(row, side="right")) - 1
        return f"{parts[at].place(row - starts[at])} of {paths[at].name}"

    numbers = pd.RangeIndex(1, starts[-1] + 1)
    return Rows(names, cache(column), numbers, place, text, parts[0].first_rows)

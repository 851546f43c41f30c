"""A table in several files: a folder, a pattern such as ``part-*.csv``, or a list of paths."""

import glob
import os
import re
from collections.abc import Sequence
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from ...errors import InputError, each_warning_once
from ...incidence import offsets_of
from ...tables.rows import Column, Rows, united
from ..formats.registry import Format
from ..limits import check_size
from ..options import Options
from ..recognition import recognise
from ..source import Source
from .large import large_rows

_PART = re.compile(r"(?i)[^._].*\.(parquet|parq|pq|csv|tsv|part)(\.gz|\.bz2|\.xz)?")


def parts_of(path: Path) -> list[Path]:
    """The files that a folder or a pattern stands for. Empty for anything else."""
    if path.is_dir():
        if any(re.search(r"(?i)-(nverts|simplices)\.txt", name) for name in os.listdir(path)):
            return []
        found = [
            file for file in path.rglob("*")
            if _PART.fullmatch(file.name) and file.is_file()
            and not any(name[0] in "._" for name in file.relative_to(path).parts)
        ]  # fmt: skip
        if not found:
            raise InputError("the folder holds no Parquet or CSV files, and no -nverts.txt file")
    elif os.path.lexists(path) or not re.search(r"[*?[]", str(path)):
        return []
    elif not (
        found := [
            Path(name) for name in glob.glob(str(path), recursive=True) if os.path.isfile(name)
        ]
    ):
        raise InputError("no file matches this pattern")
    return sorted(found, key=lambda file: re.sub(r"\d+", lambda m: m[0].zfill(20), str(file)))


def rows_in(path: Path, options: Options) -> tuple[Format, Rows, Options]:
    """The rows of one part, whose errors name it."""
    try:
        if large := large_rows(path, options):
            return large
        found = recognise(source := Source(path, options))
        if found.rows is None:
            if found.read is not None:
                found.read(source)  # its own error may say what to do
            raise InputError(f"this is {found.title}, but parts must be tables with a header")
        return found, *found.rows.find(source)
    except InputError as error:
        raise type(error)(f"{path.name}: {error}") from error.__cause__


def joined_rows(paths: Sequence[Path], options: Options) -> tuple[Format, Rows, Options]:
    """An edge may have rows in several parts. Rows that are edges are numbered through, from 1."""
    check_size(sum(path.stat().st_size for path in paths if path.exists()), options)
    paths = [
        path for path in paths if not path.exists() or path.stat().st_size
    ] or paths  # Spark leaves empty ones
    with each_warning_once():
        read = [rows_in(path, options) for path in paths]
    (found, first, options), parts = read[0], [rows for _, rows, _ in read]
    refuse_unlike(
        [(path, kind.title, rows.names) for path, (kind, rows, _) in zip(paths, read, strict=True)]
    )
    starts = offsets_of(np.array([len(rows.numbers) for rows in parts]))

    def column(at: int) -> Column:
        codes, values = united([rows.column(at) for rows in parts], first.text is not None)
        return Column(np.concatenate(codes), values)

    def place(row: int) -> str:
        at = int(starts.searchsorted(row, side="right")) - 1
        return f"{parts[at].place(row - starts[at])} of {paths[at].name}"

    rows = Rows(first.names, cache(column), pd.RangeIndex(1, starts[-1] + 1), place, first.text)
    return found._replace(title=f"{found.title} in {len(paths):,} part(s)"), rows, options


def refuse_unlike(parts: list[tuple[Path, str, list[str]]]) -> None:
    """Each part's path, format and columns."""
    first, title, names = parts[0]
    for path, own_title, own_names in parts:
        if (own_title, own_names) != (title, names):
            raise InputError(
                f"{first.name} is {title} with the columns {names}, but {path.name} is "
                f"{own_title} with {own_names}"
            )

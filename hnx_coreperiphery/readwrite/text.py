"""Delimited text into cells. Arrow splits it, and the csv module the lines that it cannot."""

import csv
import re
import sys
from collections import Counter
from collections.abc import Iterator
from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import compute

from .._support import texts as kernels
from ..tables.numbers import Text
from ..tables.reading import normal_form
from ..tables.rows import SAMPLE, Column, Rows, numbered
from .grid import Grid, grid_of
from .source import Source

DELIMITERS = ("\t", ";", "|", ",", " ")  # a space stands for any run of spaces and tabs
NO_DELIMITER = "\x1f"  # for a lone column
_LONG = 200_000  # cells; from here on, the compiled loops repay the time to load them
_CHUNK = 1 << 16  # cells
_PADDING = " \t\n\r\f\v\0\ufeff\u200b"
_COMMENT = re.compile(rb"\n[ \t]*[#%`]")


def column_of_text(cells: Any) -> Column:
    """From an Arrow column. The labels come without padding, and in normal form."""
    codes, distinct = _distinct(cells)
    del cells
    pa.default_memory_pool().release_unused()  # before Python's copies of the labels are made
    if isinstance(distinct, np.ndarray):
        return Column(codes, pd.Index(distinct))
    tidy = distinct
    if not compute.all(compute.string_is_ascii(distinct), min_count=0).as_py():
        tidy = pa.array(map(normal_form, distinct.to_pylist()), distinct.type)
    tidy = compute.utf8_trim(tidy, _PADDING)
    if not tidy.equals(distinct) or compute.min(compute.binary_length(tidy)).as_py() == 0:
        is_filled = compute.binary_length(tidy).to_numpy() > 0
        merged = np.full(len(tidy), -1, np.int32)
        merged[is_filled], tidy = _encoded(pa.chunked_array([tidy.filter(is_filled)]))
        codes = merged[codes]
    return Column(codes, pd.Index(tidy.to_numpy(zero_copy_only=False), dtype=object, copy=False))


def _distinct(cells: Any) -> tuple[np.ndarray, Any]:
    chunks = [own[at : at + _CHUNK] for own in cells.chunks for at in range(0, len(own), _CHUNK)]
    if len(cells) > _LONG:
        return (
            kernels.integer_encode(chunks) or kernels.dictionary_encode(chunks) or _encoded(cells)
        )
    return _encoded(cells)


def _encoded(cells: Any) -> tuple[np.ndarray, Any]:
    encoded = cells.cast(pa.large_string()).combine_chunks().dictionary_encode()
    return encoded.indices.to_numpy(), encoded.dictionary


def stated_delimiter(source: Source) -> str | None:
    """That of the options, or of a first line such as Excel takes."""
    line = re.match(r'(?i)"?sep=(.)"?\n', source.head)
    return source.options.delimiter or (line[1] if line else None)


def delimiter_of(source: Source) -> str:
    """The one that most lines hold. Where the columns are named, the header settles it instead."""
    if stated := stated_delimiter(source):
        return stated
    lines = [re.sub('"[^"]*"', "x", line).strip() for line in source.head.split("\n")]
    lines = [line for line in lines if line and not re.match(r"[#%]\s", line)]
    counts = {mark: Counter(line.count(mark) for line in lines) for mark in DELIMITERS[:-1]}
    # A table's rows hold its delimiter equally often, whatever lists their cells hold.
    best = max(counts, key=lambda mark: (-counts[mark][0], len(counts[mark].keys() - {0}) == 1))
    n_spaced = sum(" " in line and best not in line for line in lines)
    are_spaced_numbers = " " in source.head and "".join(source.head.split()).isdecimal()
    if len(lines) - counts[best][0] <= n_spaced / 4 or are_spaced_numbers:
        best = " "
    are_lists = best in (source.options.node_sep or "") and not source.options.node_cols
    return NO_DELIMITER if are_lists else best


def first_rows(lines: list[str], delimiter: str) -> list[tuple[int, list[str]]]:
    """Those that are not blank, each with the number of its last line: a cell may hold a break."""
    starts, rows = zip(*_records(lines, delimiter), strict=True)
    tidy = ([normal_form(cell).strip(_PADDING) for cell in row] for row in rows)
    return [pair for pair in zip([*starts[1:], len(lines)], tidy, strict=True) if any(pair[1])]


def split(source: Source, delimiter: str, n_skipped: int = 0, first_line: int = 1) -> Grid:
    """The lines after the first `n_skipped`. `first_line` is the number of the source's first."""
    data, style = source.data, _style(source, delimiter)
    whole = pa.py_buffer(data)[_start_of_line(data, n_skipped) :]
    text = pa.LargeStringArray.from_buffers(1, pa.py_buffer(np.array([0, len(whole)])), whole)
    try:
        text.validate(full=True)
    except pa.ArrowInvalid:
        source.decoded(data)  # which names the line
    lines, numbers = compute.split_pattern(text, "\n").values, None
    if b'"' in data:
        numbers, records = zip(*_records(lines.to_pylist(), delimiter), strict=True)
        lists = pa.array(records, pa.large_list(pa.large_string()))
        style = style._replace(has_marks=True)
    elif delimiter == " ":
        lists = compute.ascii_split_whitespace(compute.ascii_trim_whitespace(lines))
    else:
        lists = compute.split_pattern(lines, delimiter)
    places = np.arange(len(lists)) if numbers is None else np.array(numbers)
    cells = column_of_text(pa.chunked_array([lists.values]))
    return grid_of(cells, np.diff(lists.offsets), places + first_line + n_skipped, style)


def regular_rows(
    source: Source, delimiter: str, names: list[str], n_skipped: int, first_line: int = 1
) -> Rows | None:
    """Several times as quick as `split`. None unless each line is one row, and all are as long."""
    from pyarrow import csv as arrow_csv

    data, style = source.data, _style(source, delimiter)
    start = _start_of_line(data, n_skipped)
    has_quotes, mark = b'"' in data, delimiter.encode()
    irregular = [b"  ", b"\t", b"\n "] if delimiter == " " else [mark + b' "'] * has_quotes
    if len(mark) > 1 or any(data.find(sign, start) >= 0 for sign in irregular):
        return None
    is_marked = style.has_marks and source.options.comments is not False
    if is_marked and (
        _COMMENT.search(data, max(start - 1, 0)) or data[start : start + 1] in b"#%`"
    ):
        return None
    width = len(names) or data.count(mark, start, _start_of_line(data, n_skipped + 1)) + 1
    fields = list(map(str, range(width)))
    try:
        table = arrow_csv.read_csv(
            pa.py_buffer(data)[start:],
            arrow_csv.ReadOptions(column_names=fields, use_threads=source.options.n_threads != 1),
            arrow_csv.ParseOptions(delimiter=delimiter, ignore_empty_lines=False),
            arrow_csv.ConvertOptions(column_types=dict.fromkeys(fields, pa.string())),
        )
    except pa.ArrowInvalid:
        return None
    if has_quotes and len(table) != data.count(b"\n", start, len(data) - 1) + 1:
        return None
    unused, head = dict(enumerate(table.columns)), table.slice(0, SAMPLE)
    nothing = Column(np.broadcast_to(np.int32(-1), len(table)), pd.Index([], dtype=object))
    first = first_line + n_skipped

    def column(at: int) -> Column:
        return column_of_text(unused.pop(at)) if at < width else nothing

    rows = numbered(names, column, pd.RangeIndex(first, first + len(table)), style)
    return rows._replace(first_rows=cache(lambda at: column_of_text(head[at])))


def _style(source: Source, delimiter: str) -> Text:
    return Text(delimiter, has_marks=any(mark in source.data for mark in (b"#", b"%", b"`")))


def _start_of_line(data: bytes, n_before: int) -> int:
    start = 0
    for _ in range(n_before):
        start = data.find(b"\n", start) + 1 or len(data)
    return start


def _records(lines: list[str], delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Each row with the position of its first line. A line's stray quote is only text."""
    if delimiter == " ":
        lines = [re.sub(r"[ \t]+", " ", line).strip(" ") for line in lines]
    elif delimiter != "\t":  # the csv module takes no padding after a quote
        lines = list(
            map(partial(re.compile(rf'"[ \t]+(?={re.escape(delimiter)}|$)').sub, '"'), lines)
        )
    if sys.version_info < (3, 11):  # its csv module takes no zero byte, so other padding stands in
        lines = [line.replace("\0", "\ufeff") for line in lines]
    start = 0
    while start < len(lines):
        rest = (lines[at] + "\n" for at in range(start, len(lines)))
        reader = csv.reader(rest, delimiter=delimiter, skipinitialspace=True, strict=True)
        first = start
        try:
            for cells in reader:
                yield start, cells
                start = first + reader.line_num
        except csv.Error:
            cells = lines[start].split(delimiter)
            yield start, [re.sub(r'^\s*"([^"]*)"\s*$', r"\1", cell) for cell in cells]
            start += 1

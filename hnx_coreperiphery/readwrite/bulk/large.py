"""Read a large table in blocks, so that the file is never held whole.

Its first lines go through the ordinary reader, which settles the format, the delimiter, the header
and the columns. The rest has to be regular, and lines from all over it must be judged in the same
way. If not, the ordinary reader takes the whole file.
"""

import codecs
import lzma
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import islice
from pathlib import Path
from typing import IO, Any, NamedTuple

import numpy as np
import pandas as pd

from ..._support.runtime import at_once, progress_bar, thread_count
from ...errors import InputError, held_warnings, warn
from ...tables.frames import of_records
from ...tables.numbers import Text
from ...tables.rows import Column, Rows, numbered
from ..formats.registry import JSON_RECORDS, Format
from ..limits import byte_limit, check_size
from ..options import Options
from ..recognition import recognise
from ..source import Source, packing_of, unpacked_size
from . import json_lines
from .blocks import Irregular, Layout, encode, parse_block

_LARGE = 1 << 22  # bytes on disk; below this, Arrow does not repay its import
_SAMPLE = 1 << 18  # bytes; some thousands of lines, by which the file is judged
_TOP_ROWS, _SPREAD_LINES = 200, 1000  # by which that judgement is checked
_BLOCK = 1 << 21  # bytes that one thread parses at a time
_BLOCKS_A_THREAD = 4  # in memory at once


class Plan(NamedTuple):
    """What the first lines say of the file."""

    format: Format
    options: Options
    names: list[str]
    text: Text
    layout: Layout
    first_line: int  # of the data
    start: int  # the same, in bytes
    warnings: list[str]
    given_options: Options  # before the reader added what it found
    top: bytes  # the titles, the header and the first rows


def large_rows(path: Path, options: Options) -> tuple[Format, Rows, Options] | None:
    """The rows of a large and regular table, or else None."""
    try:
        if not path.is_file() or path.stat().st_size < _LARGE:
            return None
        if records := _json_rows(path, options):
            return JSON_RECORDS, records, options
        if (plan := plan_of(path, options)) is None:
            return None
        rows = read_rows(path, plan)
    except (Irregular, OSError, EOFError, zlib.error, lzma.LZMAError):
        return None  # the ordinary reader knows what to make of it, or what to say
    for message in plan.warnings:
        warn(message)
    return plan.format, rows, plan.options


def _json_rows(path: Path, options: Options) -> Rows | None:
    """None unless the first lines are JSON records, one on each."""
    sample = _sample_of(path, options)
    if sample is None:
        return None
    head = sample.data.removeprefix(codecs.BOM_UTF8)
    start = len(sample.data) - len(head)
    if not head.startswith(b"{"):
        return None
    with held_warnings() as warnings:
        try:
            # A single line may be a whole document, and then parses as no list.
            if recognise(sample) is not JSON_RECORDS or not isinstance(sample.json, list):
                return None
        except InputError:
            return None
    if warnings:
        return None
    schema = json_lines.schema_of(sample.json)
    parse = partial(json_lines.parse_records, schema=schema)
    tables = _parsed_blocks(path, parse, start, options)
    rows = json_lines.as_rows(tables, of_records(sample.json).names)
    return json_lines.with_integers_kept(
        rows,
        schema,
        _weight_columns(rows.names, options),
        blocks=partial(_parsed_blocks, path, bytes, start, options),
        exact_rows=lambda: of_records(Source(path, options).json),
    )


def _weight_columns(names: list[str], options: Options) -> list[int]:
    """Those that can only be read as weights."""
    labels = (options.edge_col, *options.node_cols, options.role_col, options.time_col)
    weights = ("weight", options.weight_col, options.cell_weight)
    return [at for at, name in enumerate(names) if name in weights and not {at, name} & set(labels)]


def spans_of(path: Path, plan: Plan, size: int) -> tuple[Plan, list[range]] | None:
    """Runs of about `size` bytes that can be read apart, if the file is large and not packed."""
    with _opened(path) as (file, on_disk):
        total = path.stat().st_size
        spans = [range(at, min(at + size, total)) for at in range(plan.start, total, size)]
        return (plan, spans) if file is on_disk and total > size else None


def _sample_of(path: Path, options: Options) -> Source | None:
    """The first lines, as if they were the whole file. None unless they may be UTF-8 text."""
    check_size(path.stat().st_size, options)
    with _opened(path) as (file, _):
        head = file.read(_SAMPLE)
    if len(head) == _SAMPLE:
        head = head[: head.rfind(b"\n") + 1]  # the last line is probably cut short
    if b"\0" in head or options.encoding not in (None, "utf-8", "utf8", "UTF-8"):
        return None
    sample = Source(path, options)
    sample.data = head
    return sample


def _is_utf8(lines: bytes) -> bool:
    try:
        lines.decode("utf-8")
    except UnicodeDecodeError:
        return False
    return True


def plan_of(path: Path, options: Options) -> Plan | None:
    """Read the first lines in the ordinary way. None unless they are a table in UTF-8 text."""
    if (sample := _sample_of(path, options)) is None:
        return None
    head, asked = sample.data, list[int]()
    with held_warnings() as warnings:
        try:
            found = recognise(sample)
            if found.rows is None:
                return None
            rows, options = found.rows.find(sample)
            n_warnings = len(warnings)
            # Building a hypergraph of the sample shows which columns are needed in full.
            noting = rows._replace(
                column=partial(_column_noted, rows, asked), first_rows=rows.column
            )
            found.rows.build(noting, options)
        except InputError:
            return None
    if rows.text is None or rows.text.delimiter is None:
        return None
    delimiter = rows.text.delimiter
    lines = head.splitlines(keepends=True)
    first = rows.numbers[0] if len(rows.numbers) else 0
    if not first or not delimiter.isascii() or not _is_utf8(head):
        return None
    start = sum(map(len, lines[: first - 1]))
    if first == 1 and head.startswith(codecs.BOM_UTF8):
        start += len(codecs.BOM_UTF8)
    width = len(rows.names) or int(sample.sheet.grid.sizes.max())
    if max(asked) >= width and rows.names:
        return None
    layout = Layout(delimiter, width, sorted({at for at in asked if at < width}))
    top = b"".join(lines[: first - 1 + _TOP_ROWS])
    return Plan(
        found,
        options,
        rows.names,
        rows.text,
        layout,
        int(first),
        start,
        warnings[:n_warnings],
        sample.options,
        top,
    )


def _check_plan(path: Path, plan: Plan, spread: list[bytes]) -> None:
    """The first lines of a sorted file can mislead: its first mails may all have one recipient."""
    sample = Source(path, plan.given_options)
    sample.data = plan.top + b"".join(spread[:: 1 + len(spread) // (2 * _SPREAD_LINES)])
    with held_warnings():
        try:
            found = recognise(sample)
            if found is not plan.format or found.rows is None:
                raise Irregular
            rows, options = found.rows.find(sample)
        except InputError:
            raise Irregular from None
    if (rows.names, rows.text, options) != (plan.names, plan.text, plan.options):
        raise Irregular


def _lines_from(block: bytes, spacing: int) -> list[bytes]:
    """A line at about every so many bytes."""
    lines, start = [], 0
    while stop := block.find(b"\n", start) + 1:
        lines.append(block[start:stop])
        start = block.find(b"\n", start + spacing) + 1 or len(block)
    return lines


def _column_noted(rows: Rows, asked: list[int], at: int) -> Column:
    asked.append(at)
    return rows.column(at)


def read_rows(path: Path, plan: Plan, span: range | None = None) -> Rows:
    """With `span`, only the lines that start within those bytes."""
    chunks: list[list[object]] = [[] for _ in plan.layout.columns]
    spread: list[bytes] = []
    spacing = path.stat().st_size // _SPREAD_LINES

    def parse(block: bytes) -> tuple[list[Any], list[bytes]]:
        return parse_block(block, plan.layout), _lines_from(block, spacing)

    for parsed, lines in _parsed_blocks(path, parse, plan.start, plan.options, span):
        spread += lines
        for column_chunks, chunk in zip(chunks, parsed, strict=True):
            column_chunks.append(chunk)
    if not chunks[0]:
        raise Irregular
    _check_plan(path, plan, spread)
    n_threads = thread_count(plan.options.n_threads) if span is None else 1
    encoded = at_once(n_threads, *(partial(encode, column_chunks) for column_chunks in chunks))
    columns = {
        at: Column(*codes_and_values)
        for at, codes_and_values in zip(plan.layout.columns, encoded, strict=True)
    }
    count = len(encoded[0][0])
    _check_rows(columns, plan.names)

    def column(at: int) -> Column:
        """A column that the first lines have shown to be of no use is left blank."""
        blank = np.broadcast_to(np.int32(-1), count)
        return columns.get(at) or Column(blank, pd.Index([], dtype=object))

    numbers = pd.RangeIndex(plan.first_line, plan.first_line + count)
    return numbered(plan.names, column, numbers, plan.text)


def _check_rows(columns: dict[int, Column], names: list[str]) -> None:
    """The ordinary reader skips empty rows, and the header where it comes again."""
    blank_somewhere = all(column.codes.min() < 0 for column in columns.values())
    if blank_somewhere:
        is_empty_row = np.logical_and.reduce([column.codes < 0 for column in columns.values()])
        if is_empty_row.any():
            raise Irregular
    if names and all(column.values.dtype == object for column in columns.values()):
        # The column with the fewest values is the quickest to search, and usually settles it.
        shortest_first = sorted(columns, key=lambda at: len(columns[at].values))
        if all(names[at] in columns[at].values.tolist() for at in shortest_first):
            raise Irregular


def _parsed_blocks(
    path: Path,
    parse: Callable[[bytes], Any],
    start: int,
    options: Options,
    span: range | None = None,
) -> Iterator[Any]:
    """What `parse` makes of each block of the data, which begin at the byte `start`."""
    n_threads = thread_count(options.n_threads) if span is None else 1
    with (
        _opened(path) as (file, on_disk),
        progress_bar(total=path.stat().st_size, desc="reading", unit="B", unit_scale=True) as bar,
    ):
        blocks = _blocks(file, span or range(start, 2**62), start, options)
        size_is_known = file is on_disk
        while batch := list(islice(blocks, n_threads * _BLOCKS_A_THREAD)):
            # A packed file that may pass the limit is measured before its rows fill the memory.
            expected = file.tell() * path.stat().st_size / on_disk.tell()
            if not size_is_known and 2 * expected > byte_limit(options):
                with _opened(path) as (again, _):
                    unpacked_size(again, options)
                size_is_known = True
            yield from at_once(n_threads, *(partial(parse, block) for block in batch))
            bar.update(on_disk.tell() - bar.n)


def _blocks(file: Any, span: range, start: int, options: Options) -> Iterator[bytes]:
    """Whole lines. Blank ones at the very end are dropped."""
    if span.start > start:
        # The line that is under way belongs to the span before. Stepping back one byte keeps a
        # line that starts exactly here.
        file.seek(span.start - 1)
        file.readline()
    else:
        file.seek(span.start)
    while file.tell() < span.stop and (block := file.read(min(_BLOCK, span.stop - file.tell()))):
        if not block.endswith(b"\n"):
            block += file.readline(_BLOCK)
            if not block.endswith(b"\n") and file.peek(1):
                raise Irregular
        check_size(file.tell(), options)
        if block.endswith((b"\n\n", b"\n\r\n")) and not file.peek(1):
            block = block.rstrip(b"\r\n")
        if block:
            yield block


@contextmanager
def _opened(path: Path) -> Iterator[tuple[Any, IO[bytes]]]:
    """The unpacked bytes, and the file itself."""
    with open(path, "rb") as file:
        if packing := packing_of(file.peek(16)):
            with packing[1](file) as unpacked:
                yield unpacked, file
        else:
            yield file, file

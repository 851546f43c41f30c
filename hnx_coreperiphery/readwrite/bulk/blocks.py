"""Columns of a large table, parsed by Arrow a block at a time.

The `csv` module and our own rules decide what a file means. This gives the same columns for text
that is regular, and raises `Irregular` on anything else, such as a comment or a stray quote.
"""

import re
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..._support.compiling import compiled
from ..._support.texts import dictionary_encode, text_arrays

_NEWLINE, _RETURN, _QUOTE, _MINUS, _ZERO = b'\n\r"-0'
_SPACES = "".join(filter(str.isspace, map(chr, range(0x3001))))  # all that str.strip takes off
# The rows of an edge lie together if this many of the first thousand repeat the row before.
_PROBED_ROWS, _LEAST_REPEATS = 1000, 200
_MOST_DIGITS = 18  # any such number fits in 64 bits


class Irregular(Exception):
    """The text needs the full reader."""


class Layout(NamedTuple):
    delimiter: str
    width: int
    columns: list[int]  # the positions of those to keep


def parse_block(block: bytes, layout: Layout) -> list[Any]:
    """Each column of these whole lines: integers if all its cells are plain ones, else text."""
    import pyarrow as pa
    from pyarrow import csv

    _check_regular(block, layout.delimiter)
    names = list(map(str, range(layout.width)))
    kept = [names[at] for at in layout.columns]
    try:
        table = csv.read_csv(
            pa.BufferReader(block),
            csv.ReadOptions(column_names=names, use_threads=False, block_size=len(block) + 1),
            csv.ParseOptions(
                delimiter=layout.delimiter,
                quote_char='"' if b'"' in block else False,
                ignore_empty_lines=False,
            ),
            csv.ConvertOptions(
                check_utf8=False,
                column_types=dict.fromkeys(kept, pa.string()),
                include_columns=kept,
            ),
        )
    except pa.ArrowInvalid:
        raise Irregular from None
    return [_as_integers(column.combine_chunks()) for column in table.columns]


def encode(chunks: list[Any]) -> tuple[np.ndarray, pd.Index]:
    """From one column's chunks, which it uses up: each row's code (-1 if empty), and the values."""
    if all(isinstance(chunk, np.ndarray) for chunk in chunks):
        return _encode_integers(chunks)
    import pyarrow as pa
    from pyarrow import compute

    texts = [
        pa.array(chunk).cast(pa.string()) if isinstance(chunk, np.ndarray) else chunk
        for chunk in chunks
    ]
    chunks.clear()
    # An edge's rows usually lie together, and then only the first of them need be looked up.
    run_starts = [_run_starts(chunk) for chunk in texts]
    firsts = [
        chunk if starts is None else chunk.filter(starts)
        for chunk, starts in zip(texts, run_starts, strict=True)
    ]
    del texts  # here and below, to keep the peak of memory low
    if (encoded := dictionary_encode(firsts)) is None:
        raise Irregular
    codes_of_firsts, distinct = encoded
    del firsts, encoded
    codes = np.concatenate(
        [
            chunk_codes if starts is None else chunk_codes[np.cumsum(starts) - 1]
            for chunk_codes, starts in zip(codes_of_firsts, run_starts, strict=True)
        ]
    )
    del codes_of_firsts
    pa.default_memory_pool().release_unused()
    if not compute.utf8_trim(distinct, _SPACES).equals(distinct):
        raise Irregular
    values = distinct.to_numpy(zero_copy_only=False)
    if (blank := compute.index(distinct, "").as_py()) >= 0:
        codes = np.where(codes == blank, -1, codes - (codes > blank))
        values = np.delete(values, blank)
    return codes.astype(np.int32, copy=False), pd.Index(values, dtype=object)


def _run_starts(texts: Any) -> np.ndarray | None:
    """A flag for each text that differs from the one before, or None if nearly all do."""
    from pyarrow import compute

    probe = texts[:_PROBED_ROWS]
    if len(probe) < 2 or compute.sum(compute.equal(probe[1:], probe[:-1])).as_py() < _LEAST_REPEATS:
        return None
    return np.append(True, compute.not_equal(texts[1:], texts[:-1]).to_numpy(zero_copy_only=False))


def _encode_integers(chunks: list[np.ndarray]) -> tuple[np.ndarray, pd.Index]:
    low = min(int(chunk.min()) for chunk in chunks)
    high = max(int(chunk.max()) for chunk in chunks)
    count = sum(map(len, chunks))
    if high - low > 2 * count + 1000:  # too spread out for a table with a slot for each
        codes, values = pd.factorize(np.concatenate(chunks))
        chunks.clear()
        return codes.astype(np.int32), pd.Index(values.astype(np.int64))
    codes = np.empty(count, dtype=np.int32)
    slots = np.zeros(high - low + 1, dtype=np.int32)
    values = np.empty(min(count, len(slots)), dtype=np.int64)
    done = 0
    seen = 0
    while chunks:
        chunk = chunks.pop(0)
        seen = _look_up(chunk, low, slots, values, seen, codes[done:])
        done += len(chunk)
    return codes, pd.Index(values[:seen].copy())


def _check_regular(block: bytes, delimiter: str) -> None:
    odd = [b"\0", b"\x1a"]  # bytes that the full reader refuses or takes out
    if not block.isascii():
        try:
            block.decode()
        except UnicodeDecodeError:
            raise Irregular from None
        odd.append("\ufeff".encode())
    if delimiter == " ":  # a run of blanks is one delimiter
        odd += [b"\t", b"  ", b"\n ", b" \n", b" \r"]
    if block.startswith(b" ") or any(part in block for part in odd):
        raise Irregular
    if (b"#" in block or b"%" in block) and re.search(rb"[\r\n][ \t]*[#%]", b"\n" + block):
        raise Irregular
    if b'"' in block and not _quotes_are_plain(np.frombuffer(block, np.uint8), ord(delimiter)):
        raise Irregular


def _as_integers(texts: Any) -> Any:
    numbers = np.empty(len(texts), dtype=np.int64)
    largest = _parse_integers(*text_arrays(texts), numbers)
    if largest < 0:
        return texts
    return numbers.astype(np.int32) if largest < 2**31 else numbers


@compiled
def _parse_integers(ends: np.ndarray, data: np.ndarray, numbers: np.ndarray) -> int:
    """The largest magnitude, or -1 unless each is plain. Arrow's own parser would take 007."""
    largest = 0
    for row in range(len(numbers)):
        start, stop = np.uint64(ends[row]), np.uint64(ends[row + 1])
        negative = start < stop and data[start] == _MINUS
        start += np.uint64(negative)
        if not 0 < stop - start <= _MOST_DIGITS:
            return -1
        if data[start] == _ZERO and (negative or stop - start > 1):  # -0 or a leading zero
            return -1
        number = 0
        for at in range(start, stop):
            digit = np.uint8(data[at] - _ZERO)
            if digit > 9:
                return -1
            number = 10 * number + int(digit)
        largest = max(largest, number)
        numbers[row] = -number if negative else number
    return largest


@compiled
def _look_up(
    numbers: np.ndarray,
    low: int,
    slots: np.ndarray,
    values: np.ndarray,
    seen: int,
    codes: np.ndarray,
) -> int:
    """Fill in `codes`, and give each new number the next code. Returns the number of codes.

    `slots` has a place for each possible number from `low` on, which holds its code plus 1.
    """
    # In a loop of its own, the processor can wait for many of these look-ups at once.
    for row in range(len(numbers)):
        codes[row] = slots[np.uint64(numbers[row] - low)] - 1
    for row in range(len(numbers)):
        if codes[row] < 0:
            slot = np.uint64(numbers[row] - low)
            if slots[slot] == 0:
                values[seen] = numbers[row]
                seen += 1
                slots[slot] = seen
            codes[row] = slots[slot] - 1
    return seen


@compiled
def _quotes_are_plain(data: np.ndarray, delimiter: int) -> bool:
    """Whether every quote is round a whole cell on one line, or doubled inside one."""
    inside, before = False, np.uint8(_NEWLINE)
    for at in range(len(data)):
        byte = data[at]
        if byte == _QUOTE:
            # Look at what comes before an opening quote, and after a closing one.
            beside = before
            if inside:
                beside = data[at + 1] if at + 1 < len(data) else np.uint8(_NEWLINE)
            if not (beside == delimiter or beside in (_NEWLINE, _RETURN, _QUOTE)):
                return False
            inside = not inside
        elif inside and byte in (_NEWLINE, _RETURN):
            return False
        before = byte
    return not inside

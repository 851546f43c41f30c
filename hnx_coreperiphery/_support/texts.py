"""Number and sort the texts of a long Arrow column, several times as fast as Arrow does."""

from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy import uint64

from .compiling import compiled, prefetch

_AHEAD = 16  # rows; in the time that these take, a prefetched entry arrives from memory
_EMPTY = -(2**63)  # in place of an integer
_FNV_OFFSET = 0xCBF29CE484222325  # the starting value of the FNV hash
_GOLDEN_RATIO = 0x9E3779B97F4A7C15  # 2^64 / φ, the usual multiplier for mixing bits


def text_arrays(texts: Any) -> tuple[np.ndarray, np.ndarray]:
    """Where each of an Arrow array's texts ends, and their bytes."""
    _, offsets, data = texts.buffers()
    width = 8 if str(texts.type) == "large_string" else 4
    ends = np.frombuffer(offsets, f"i{width}", len(texts) + 1, width * texts.offset)
    return ends.astype(np.int64), np.frombuffer(data or bytearray(), np.uint8)


def dictionary_encode(chunks: list[Any]) -> tuple[np.ndarray, Any] | None:
    """The codes, and the distinct texts in order of appearance.

    Arrow looks up one text after another, and waits for memory each time. Here all the hashes are
    computed first, so that the look-ups can be prefetched. Texts are then compared in full: if two
    different ones share a hash, the result is None.
    """
    table, n_seen = np.zeros((1, 2), np.uint64), 0
    ends = np.cumsum([len(texts) for texts in chunks])
    codes, new_texts = np.empty(ends[-1], np.int32), []
    by_chunk = list(zip(np.split(codes, ends[:-1]), chunks, strict=True))
    for chunk_codes, texts in by_chunk:
        if len(table) < 2 * (n_seen + len(texts)):  # a table over half full is slow
            table = _enlarged(table, n_seen, room=3 * (n_seen + len(texts)))
        hashes = np.empty(len(texts), np.uint64)
        _hash(*text_arrays(texts), hashes)
        first_rows = np.empty(len(texts), np.int32)
        n_before = n_seen
        n_seen = _look_up(hashes, table, n_seen, chunk_codes, first_rows)
        new_texts.append(texts.take(first_rows[: n_seen - n_before]).cast(pa.large_string()))
    del table
    distinct = pa.concat_arrays(new_texts)
    known = text_arrays(distinct)
    for chunk_codes, texts in by_chunk:
        if not _match(*text_arrays(texts), chunk_codes, *known):
            return None
    return codes, distinct


def _enlarged(table: np.ndarray, n_seen: int, room: int) -> np.ndarray:
    """The same hashes with the same codes, in a table of over `room` places."""
    entries = table[table[:, 0] > 0]
    by_code = np.empty(n_seen, np.uint64)
    by_code[entries[:, 1]] = entries[:, 0]
    larger = np.zeros((1 << room.bit_length(), 2), np.uint64)
    _look_up(by_code, larger, 0, np.empty(n_seen, np.int32), np.empty(n_seen, np.int32))
    return larger


def sort_order(texts: Any) -> np.ndarray:
    """The positions that sort the texts by their bytes.

    Each round reads four more bytes of the texts that are still tied, and sorts them as integers.
    """
    ends, data = text_arrays(texts)
    data = np.append(data, np.uint8(0))  # so that the end of the last text can be read
    order = np.arange(len(texts))
    tied = np.arange(len(texts))  # places in `order`
    tie_number = np.zeros(len(texts), np.int64)  # for each of those
    depth = 0
    while len(tied):
        unsorted, keys = order[tied], tie_number
        starts, stops = ends[unsorted] + depth, ends[unsorted + 1]
        for step in range(4):
            # 0 stands for "past the end". Adding 1 is safe, since UTF-8 has no byte 255.
            byte = (data[np.minimum(starts + step, stops)] + 1) * (starts + step < stops)
            keys = keys << 8 | byte
        by_key = np.argsort(keys)
        order[tied], keys, depth = unsorted[by_key], keys[by_key], depth + 4
        has_ended = keys[1:] & 255 == 0
        same_as_next = (keys[1:] == keys[:-1]) & ~has_ended
        still_tied = np.append(same_as_next, False) | np.append(False, same_as_next)
        tied = tied[still_tied]
        tie_number = np.cumsum(np.append(False, ~same_as_next))[still_tied]
    return order


@compiled
def _match(
    ends: np.ndarray, data: np.ndarray, codes: np.ndarray, known_ends: np.ndarray, known: np.ndarray
) -> bool:
    """Whether each text is the one that its code stands for."""
    last, same = len(codes) - 1, True
    for row in range(len(codes)):
        prefetch(known_ends, np.int64(codes[min(row + 2 * _AHEAD, last)]))
        prefetch(known, known_ends[codes[min(row + _AHEAD, last)]])
        start = known_ends[codes[row]]
        size = ends[row + 1] - ends[row]
        if known_ends[codes[row] + 1] - start != size:
            return False
        for i in range(size):
            same &= data[uint64(ends[row] + i)] == known[uint64(start + i)]
    return same


@compiled
def _hash(ends: np.ndarray, data: np.ndarray, hashes: np.ndarray) -> None:
    for row in range(len(hashes)):
        code = uint64(_FNV_OFFSET)
        for at in range(uint64(ends[row]), uint64(ends[row + 1])):
            code = (code ^ uint64(data[at])) * uint64(_GOLDEN_RATIO)
            code ^= code >> uint64(29)
        hashes[row] = code | uint64(1 << 63)  # 0 marks an empty place


@compiled
def _look_up(
    hashes: np.ndarray, table: np.ndarray, seen: int, codes: np.ndarray, firsts: np.ndarray
) -> int:
    """Fill in `codes`, and give each new hash the next code. Returns the number of codes.

    A row of `table` is a hash and its code. `firsts` gets the rows whose hashes were new.
    """
    mask, before = uint64(len(table) - 1), seen
    for row in range(len(hashes)):
        prefetch(table, uint64(2) * (hashes[min(row + _AHEAD, len(hashes) - 1)] & mask))
        at = hashes[row] & mask
        while table[at, 0] != 0 and table[at, 0] != hashes[row]:
            at = (at + uint64(1)) & mask
        if table[at, 0] == 0:
            table[at, 0], table[at, 1], firsts[seen - before] = hashes[row], seen, row
            seen += 1
        codes[row] = table[at, 1]
    return seen


def integer_encode(chunks: list[Any]) -> tuple[np.ndarray, np.ndarray] | None:
    """As `dictionary_encode`, if every text is empty or an integer as Python prints it.

    Empty text has the code -1. Arrow's own parser would take 007 for 7.
    """
    numbers, start = np.empty(sum(map(len, chunks)), np.int64), 0
    for texts in chunks:
        if not _parse_integers(*text_arrays(texts), numbers[start : start + len(texts)]):
            return None
        start += len(texts)
    return number_integers(numbers)


def number_integers(numbers: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Codes in order of appearance. Labels seldom lie far apart, so a table beats hashing."""
    is_empty = numbers == _EMPTY
    low, high = int(numbers.min(where=~is_empty, initial=0)), int(numbers.max(initial=0))
    if high - low > 2 * len(numbers):
        codes, distinct = pd.factorize(pd.arrays.IntegerArray(numbers, is_empty))
        return codes.astype(np.int32), distinct.to_numpy(np.int64)
    codes, distinct = np.empty(len(numbers), np.int32), np.empty(len(numbers), np.int64)
    n_seen = _number(numbers, low, np.zeros(high - low + 1, np.int32), codes, distinct)
    return codes, distinct[:n_seen].copy()


@compiled
def _parse_integers(ends: np.ndarray, data: np.ndarray, numbers: np.ndarray) -> bool:
    for row in range(len(numbers)):
        start, stop = ends[row], ends[row + 1]
        if start == stop:
            numbers[row] = _EMPTY
            continue
        is_negative = data[start] == 45  # "-"
        first = start + is_negative
        if not 0 < stop - first <= 18 or (data[first] == 48 and stop - start > 1):  # "0"
            return False
        number = 0
        for at in range(uint64(first), uint64(stop)):
            if not 48 <= data[at] <= 57:
                return False
            number = 10 * number + (data[at] - 48)
        numbers[row] = -number if is_negative else number
    return True


@compiled
def _number(
    numbers: np.ndarray, low: int, table: np.ndarray, codes: np.ndarray, distinct: np.ndarray
) -> int:
    """`table` holds one more than the code of each number from `low` on, or 0 if it is new."""
    seen = 0
    for row in range(len(numbers)):
        if numbers[row] == _EMPTY:
            codes[row] = -1
            continue
        at = uint64(numbers[row] - low)
        if table[at] == 0:
            distinct[seen] = numbers[row]
            seen += 1
            table[at] = seen
        codes[row] = table[at] - 1
    return seen

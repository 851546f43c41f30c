"""Number and sort the texts of a long Arrow column, several times as fast as Arrow does."""

from typing import Any

import numpy as np
from numpy import uint64

from .compiling import in_place, prefetch

_AHEAD = 16  # rows


def text_arrays(texts: Any) -> tuple[np.ndarray, np.ndarray]:
    """Where each of an Arrow array's texts ends, and their bytes."""
    _, offsets, data = texts.buffers()
    width = 8 if str(texts.type) == "large_string" else 4
    ends = np.frombuffer(offsets, f"i{width}", len(texts) + 1, width * texts.offset)
    return ends, np.frombuffer(data or b"", np.uint8)


def dictionary_encode(chunks: list[Any]) -> tuple[list[np.ndarray], Any] | None:
    """Each chunk's codes, and the distinct texts in order of appearance.

    Arrow waits for memory at each text. Here hashes come first, so the look-ups can overlap. They
    only propose a match: if two different texts ever share one, the result is None.
    """
    import pyarrow as pa

    table, n_seen, codes, new_texts = np.zeros((1, 2), np.uint64), 0, [], []
    for texts in chunks:
        if len(table) < 2 * (n_seen + len(texts)):
            old = table[table[:, 0] > 0]
            table = np.zeros((1 << (3 * (n_seen + len(texts))).bit_length(), 2), np.uint64)
            hashes = np.empty(n_seen, np.uint64)
            hashes[old[:, 1]] = old[:, 0]
            _look_up(hashes, table, 0, np.empty(n_seen, np.int32), np.empty(n_seen, np.int32))
        hashes, (chunk_codes, first_rows) = (
            np.empty(len(texts), np.uint64),
            np.empty((2, len(texts)), np.int32),
        )
        _hash(*text_arrays(texts), hashes)
        n_before, n_seen = n_seen, _look_up(hashes, table, n_seen, chunk_codes, first_rows)
        codes.append(chunk_codes.copy())
        new_texts.append(texts.take(first_rows[: n_seen - n_before]).cast(pa.large_string()))
    distinct = pa.concat_arrays(new_texts)
    pairs = zip(codes, chunks, strict=True)
    same = all(
        _match(*text_arrays(texts), chunk_codes, *text_arrays(distinct))
        for chunk_codes, texts in pairs
    )
    return (codes, distinct) if same else None


def sort_order(texts: Any) -> np.ndarray:
    """By their bytes: four at a time, as integers, among the texts that are still tied."""
    ends, data = text_arrays(texts)
    order, tied, group = (
        np.arange(len(texts)),
        np.arange(len(texts)),
        np.zeros(len(texts), np.int64),
    )
    data, depth = np.append(data, np.uint8(0)), 0
    while len(tied):
        unsorted, keys = order[tied], group
        at, stops = ends[unsorted] + depth, ends[unsorted + 1]
        for step in range(4):  # 0 stands for the end, and UTF-8 has no byte 255
            keys = keys << 8 | (data[np.minimum(at + step, stops)] + 1) * (at + step < stops)
        by_key = np.argsort(keys)
        order[tied], keys, depth = unsorted[by_key], keys[by_key], depth + 4
        same = (keys[1:] == keys[:-1]) & (keys[1:] & 255 > 0)
        still = np.append(same, False) | np.append(False, same)
        tied, group = tied[still], np.cumsum(np.append(False, ~same))[still]
    return order


@in_place
def _match(
    ends: np.ndarray, data: np.ndarray, codes: np.ndarray, known_ends: np.ndarray, known: np.ndarray
) -> bool:
    """Whether each text is the one that its code stands for."""
    last, same = len(codes) - 1, True
    for row in range(len(codes)):
        prefetch(known_ends, np.int64(codes[min(row + 2 * _AHEAD, last)]))
        prefetch(known, known_ends[codes[min(row + _AHEAD, last)]])
        start, size = known_ends[codes[row]], ends[row + 1] - ends[row]
        if known_ends[codes[row] + 1] - start != size:
            return False
        for i in range(size):
            same &= data[uint64(ends[row] + i)] == known[uint64(start + i)]
    return same


@in_place
def _hash(ends: np.ndarray, data: np.ndarray, hashes: np.ndarray) -> None:
    for row in range(len(hashes)):
        code = uint64(0xCBF29CE484222325)
        for at in range(uint64(ends[row]), uint64(ends[row + 1])):
            code = (code ^ uint64(data[at])) * uint64(0x9E3779B97F4A7C15)
            code ^= code >> uint64(29)
        hashes[row] = code | uint64(1 << 63)  # 0 marks an empty place


@in_place
def _look_up(
    hashes: np.ndarray, table: np.ndarray, seen: int, codes: np.ndarray, firsts: np.ndarray
) -> int:
    """The table holds hashes and their codes. `firsts` gets the rows that were new to it."""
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

"""A quick way through large text that needs no real parsing.

The `csv` module decides what a file means. This gives the same rows several times faster, by
making a string for each distinct cell only. It declines any text with an escaped quote, a line
end in quotes, or the like.
"""

import numpy as np
import pandas as pd

from ..._support.compiling import compiled, inlined

_NEWLINE, _SPACE, _QUOTE = b'\n "'
_SHORT = 7  # bytes; with its length, such a cell fits in a key of 64 bits


def split_plain(text: str, delimiter: str) -> tuple[np.ndarray, ...] | None:
    """The fields of a `Grid`, or None to decline."""
    if not delimiter.isascii():
        return None
    if delimiter == " ":
        text = text.replace("\t", " ")
    data = np.frombuffer(text.encode("utf-8", "surrogatepass") + b"\n", dtype=np.uint8)
    n_lines = text.count("\n") + 1
    most = n_lines + text.count(delimiter)
    # Cell 0 is an empty one, so that the empty text gets code 0.
    keys = np.zeros(most + 1, dtype=np.uint64)
    starts = np.zeros(most + 1, dtype=np.int64)
    lengths = np.zeros(most + 1, dtype=np.int32)
    offsets = np.zeros(n_lines + 1, dtype=np.int64)
    lines = np.zeros(n_lines, dtype=np.int64)
    n_rows = _scan(data, ord(delimiter), keys[1:], starts[1:], lengths[1:], offsets, lines)
    if n_rows < 0:
        return None
    codes = pd.factorize(keys[: offsets[n_rows] + 1], size_hint=1 << 16)[0].astype(np.int32)
    del keys
    joined = _join_distinct(data, codes, starts, lengths)
    texts = joined.tobytes().decode("utf-8", "surrogatepass").split("\n")[:-1]
    if not texts or list(map(str.strip, texts)) != texts:
        return None
    return np.array(texts, dtype=object), codes[1:], offsets[: n_rows + 1], lines[:n_rows]


@inlined
def _scramble(key: np.uint64) -> np.uint64:
    """One to one, and 0 stays 0."""
    key *= np.uint64(0x9E3779B97F4A7C15)
    return key ^ key >> np.uint64(32)


@compiled
def _scan(
    data: np.ndarray,
    delimiter: int,
    keys: np.ndarray,
    starts: np.ndarray,
    lengths: np.ndarray,
    offsets: np.ndarray,
    lines: np.ndarray,
) -> int:
    """Find each cell and hash it. Returns the number of rows, or -1 to decline."""
    at, cell, row, line = 0, 0, 0, 1
    while at < len(data):
        while data[at] == _SPACE:
            at += 1
        quoted = data[at] == _QUOTE
        if quoted:
            at += 1
        start = at
        closer = _QUOTE if quoted else delimiter
        while data[at] != closer and data[at] != _NEWLINE:
            if data[at] == _QUOTE:
                return -1
            at += 1
        stop = at
        if quoted:
            if data[at] == _NEWLINE or (data[at + 1] != delimiter and data[at + 1] != _NEWLINE):
                return -1
            at += 1
        while stop > start and data[stop - 1] == _SPACE:
            stop -= 1
        # A short cell is its own key. The top bit sets the hashes of the longer ones apart.
        key = np.uint64(stop - start)
        if stop - start <= _SHORT:
            for i in range(start, stop):
                key = key << np.uint64(8) | np.uint64(data[i])
        else:
            for i in range(start, stop):
                key = _scramble(key + np.uint64(data[i]))
            key |= np.uint64(1 << 63)
        keys[cell], starts[cell], lengths[cell] = _scramble(key), start, stop - start
        cell += 1
        if data[at] == _NEWLINE:
            while cell > offsets[row] and lengths[cell - 1] == 0:
                cell -= 1
            if cell > offsets[row]:
                lines[row], offsets[row + 1] = line, cell
                row += 1
            line += 1
        at += 1
    return row


@compiled
def _join_distinct(
    data: np.ndarray, codes: np.ndarray, starts: np.ndarray, lengths: np.ndarray
) -> np.ndarray:
    """Each code's text and a line end. Empty if two different texts had the same hash."""
    joined = np.empty(len(data) + 1, dtype=np.uint8)
    bounds = np.zeros(codes.max() + 2, dtype=np.int64)
    n_seen = 0
    for cell in range(len(codes)):
        code, start, length = codes[cell], starts[cell], lengths[cell]
        if code < n_seen and length <= _SHORT:
            continue
        at = bounds[code]
        if code == n_seen:  # codes are given in order of first appearance
            for i in range(length):
                joined[at + i] = data[start + i]
            joined[at + length] = _NEWLINE
            bounds[code + 1] = at + length + 1
            n_seen += 1
        elif bounds[code + 1] != at + length + 1:
            return joined[:0]
        else:
            for i in range(length):
                if joined[at + i] != data[start + i]:
                    return joined[:0]
    return joined[: bounds[n_seen]]

"""Samples by which a table is judged, and which do not depend on the order of its rows.

Real files are sorted, so their first rows are not typical of them. Each row or text gets a hash of
its content, and those with the lowest hashes are the sample (a bottom-k sample). Hashing takes one
quick pass, and all the slow work in Python is then done on a bounded number of them.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy import uint64

from .._support.compiling import compiled_if_needed
from ..incidence import offsets_of

SAMPLE = 2000  # rows or distinct cells: enough to judge a table by, and quick in plain Python
_TEXTS_AT_ONCE = 1 << 15
_ALL_BITS = 2**64 - 1
_GOLDEN_RATIO = 0x9E3779B97F4A7C15  # 2^64 / φ, the usual multiplier for mixing bits


def sampled_texts(values: pd.Index) -> list[str]:
    """A sample of those of these distinct values that are text."""
    if values.dtype.kind != "O":
        return []
    texts = values.to_numpy(object)
    if values.inferred_type != "string":
        texts = texts[np.array([isinstance(value, str) for value in texts], bool)]
    return texts[lowest(text_hashes(texts), SAMPLE)].tolist()


def text_hashes(texts: np.ndarray | Sequence[str]) -> np.ndarray:
    """The same in every process, which Python's own hashes are not."""
    hashes = np.empty(len(texts), np.uint64)
    for start in range(0, len(texts), _TEXTS_AT_ONCE):
        some = list(texts[start : start + _TEXTS_AT_ONCE])
        letters = bytearray("".join(some), "utf-32-le", "surrogatepass")
        offsets = offsets_of(np.fromiter(map(len, some), np.int64, len(some)))
        hashes[start : start + len(some)] = _run_hashes(np.frombuffer(letters, np.uint32), offsets)
    return hashes


def value_hashes(values: pd.Index) -> np.ndarray:
    if values.dtype.kind in "iuf":
        return pd.util.hash_array(values.to_numpy(np.float64))
    return text_hashes(list(map(str, values)))


def row_hashes(cell_hashes: np.ndarray, codes: np.ndarray, offsets: np.ndarray) -> np.ndarray:
    """For rows whose cells lie end to end in `codes`, as positions in `cell_hashes`."""
    return _run_hashes(cell_hashes.astype(np.uint32)[codes], offsets)


def with_cell(of_rows: np.ndarray, of_cells: np.ndarray) -> np.ndarray:
    """The hashes of rows, once each has been given one more cell."""
    mixed = (of_rows + of_cells) * uint64(_GOLDEN_RATIO)
    return mixed ^ (mixed >> uint64(29))


def lowest(hashes: np.ndarray, count: int) -> np.ndarray:
    """The positions of the lowest hashes, in their order.

    If some must be left out, each hash is taken once, so that no repeated row fills the sample.
    """
    if len(hashes) <= count:
        return np.argsort(hashes, kind="stable")
    share = 2 * count / len(hashes)
    while True:
        low = np.flatnonzero(hashes <= uint64(min(int(share * _ALL_BITS), _ALL_BITS)))
        # The last of equal rows is kept, since the first may yet be set aside as a header.
        distinct = low[~pd.Index(hashes[low]).duplicated(keep="last")]
        if len(distinct) >= count or len(low) == len(hashes):
            return distinct[np.argsort(hashes[distinct])[:count]]
        share *= 8


@compiled_if_needed
def _run_hashes(items: np.ndarray, offsets: np.ndarray) -> np.ndarray:
    hashes = np.empty(len(offsets) - 1, np.uint64)
    for run in range(len(hashes)):
        mixed = uint64(_GOLDEN_RATIO)
        for at in range(offsets[run], offsets[run + 1]):
            mixed = (mixed + uint64(items[uint64(at)])) * uint64(_GOLDEN_RATIO)
            mixed ^= mixed >> uint64(29)
        hashes[run] = mixed * uint64(_GOLDEN_RATIO)
    return hashes

"""Lists that stand beside a list of nodes: the n-th role or weight belongs to the n-th node."""

from collections.abc import Sequence
from itertools import chain
from typing import Any

import numpy as np

from .._support.labels import factorize
from ..incidence import offsets_of
from .lists import split_cell
from .rows import Column

NO_FIT = -2  # the code of a member whose row lists more or fewer values than nodes


def by_member(
    column: Column,
    row_of: np.ndarray,
    place_of: np.ndarray,
    n_listed: np.ndarray,
    separator: str | None,
) -> Column | None:
    """A column's value for each member, or None if none of its cells is a list.

    A member is number `place_of` of the `n_listed` entries in its row's list of nodes. Where that
    cell is no list, `n_listed` is 0, and the one node gets the whole cell. A cell that is no list
    holds for all the nodes of its row.
    """
    if column.values.dtype != object:
        return None
    lists = [_items(cell, separator) for cell in column.values]
    if not any(lists):
        return None
    # The whole cells come first among the values, and then the items of each.
    lengths = np.array([*map(len, lists), 0])
    starts = len(lists) + offsets_of(lengths)
    cell = column.codes[row_of]
    picked = np.where(lengths[cell] == n_listed, starts[cell] + place_of, NO_FIT)
    picked = np.where((lengths[cell] == 0) | (n_listed == 0), cell, picked)

    everything = np.fromiter(chain(column.values, *lists), dtype=object)
    codes = picked.astype(np.int32)
    codes[picked >= 0], values = factorize(everything[picked[picked >= 0]])
    return Column(codes, values)


def _items(cell: Any, separator: str | None) -> Sequence[Any]:
    if isinstance(cell, tuple):
        return cell
    if separator and isinstance(cell, str) and separator in cell:
        return split_cell(cell, separator)
    return ()

"""Choose between the two ways to lay a hypergraph out in memory."""

import numpy as np

from .._support.runtime import ForEach, in_turn
from .binned import BinnedOperator
from .bins import Bins, arrange_in_bins
from .layout import Layout, arrange, arrange_weighted
from .local import LocalOperator

_BINNED_FROM = 400_000  # nodes; with fewer, the bins' buffer costs more than the cache misses do


def laid_out(
    offsets: np.ndarray,
    members: np.ndarray,
    factors: np.ndarray,
    n: int,
    for_each: ForEach,
    cells: np.ndarray | None = None,
    q: float = 1,
) -> Layout | Bins:
    """The choice goes by `n`, the number of nodes, and never by the threads.

    `q` matters only for the incidence weights, `cells`.
    """
    if n >= _BINNED_FROM:
        return arrange_in_bins(offsets, members, factors, cells, q, n, for_each)
    if cells is None:
        return arrange(offsets, members, factors, n, for_each)
    return arrange_weighted(offsets, members, factors, cells, q, n, for_each)


def operator_for(
    layout: Layout | Bins, q: float, for_each: ForEach = in_turn
) -> LocalOperator | BinnedOperator:
    if isinstance(layout, Bins):
        return BinnedOperator(layout, q, for_each)
    return LocalOperator(layout, q, for_each)

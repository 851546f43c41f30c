"""A few shuffles that keep every degree, as a scale for what hubs alone would give.

They serve choices that must be quick and must not vary between runs, so they always use the same
random numbers. `significance_test` is the place for a p-value.
"""

from collections.abc import Iterator
from itertools import count

import numpy as np

from ...edgesets import distinct_edges, edge_codes, part_of
from ...generators.nulls import shuffled
from ...incidence import Incidence, edge_arrays, with_cells
from ..scores import hypernsm
from .covers import minimal_cover
from .cuts import Cut, misses_of_cover
from .evidence import MARGIN
from .tiers import Ranked, rank_edges

# Hypergraphs with hubs and nothing more have covers of 0.88 to 1.10 times the size in shuffles, and
# the known cores of docs/recovery.md have 0.16 to 0.92. Where the two ranges meet, the spread of
# the shuffles tells them apart.
_CLEARLY_SMALLER = 0.95
# If equally busy nodes would miss fewer edges than this for each node of a cover, shuffles would
# need hardly any more nodes, and so none are drawn.
_LEAST_MISSES = 0.6
_DEVIATIONS = 3.5  # as rare as three of a normal variable, if the spread comes from 19 draws
_FEWEST, _MOST = 3, 19  # shuffles; more than the fewest are drawn only for a close call
_LARGE = 20_000  # incidences; the shuffles of so many vary too little to need more than the fewest
_TOL = 0.01  # of the scores: a cover needs only their order
_SWEEPS = 2  # each member moves about four times


def ready_to_shuffle(edges: Incidence) -> Incidence:
    """Distinct edges without weights or unused nodes, in an order of their own."""
    return part_of(edges, np.argsort(edge_codes(edges)), np.ones(len(edges.edges)))


def data_and_shuffles(edges: Incidence) -> Iterator[Ranked]:
    """First the data and then one shuffle after another, all ranked in the same way."""
    data = ready_to_shuffle(distinct_edges(with_cells(edges, None)))
    yield _ranked(data)
    for number in count():
        yield _ranked(shuffled(data, "degree", np.random.default_rng(number), sweeps=_SWEEPS))


def is_unusually_small(cover: Cut, ranked: Ranked, in_shuffles: bool | None = None) -> bool:
    """Whether a cover is clearly smaller than hubs alone would make it.

    Mere hubs have a small cover too. To take that for some of them and not for others would make
    the size of the core jump at the slightest change of the data. `in_shuffles` is what shuffles
    have said of data like these.
    """
    if not cover.is_core:
        return False
    if cover.evidence > MARGIN:  # equally busy nodes would miss more edges than selection explains
        return True
    if in_shuffles is not None:
        return in_shuffles
    needed = cover.core if cover.undecided is None else cover.core | cover.undecided
    may_be_small = misses_of_cover(ranked, needed) >= _LEAST_MISSES * cover.size
    return may_be_small and _shuffles_need_more(ranked.edges)


def _shuffles_need_more(edges: Incidence) -> bool:
    """Whether it takes clearly fewer nodes to cover these edges than to cover their shuffles."""
    sizes = (minimal_cover(ranked).size for ranked in data_and_shuffles(edges))
    ours, theirs = next(sizes), [next(sizes) for _ in range(_FEWEST)]
    is_large = len(edge_arrays(edges).members) >= _LARGE
    while True:
        mean, spread = np.mean(theirs), np.std(theirs, ddof=1)
        bound = min(_CLEARLY_SMALLER * mean, mean - _DEVIATIONS * spread)
        # The spread of so few can be too small by luck. A count varies by about its root at most.
        is_close = abs(ours - bound) < np.sqrt(mean)
        if is_large or not is_close or len(theirs) == _MOST:
            return bool(ours < bound)
        theirs.append(next(sizes))


def _ranked(edges: Incidence) -> Ranked:
    return rank_edges(edges, hypernsm(edges, tol=_TOL, n_threads=1).log_scores)

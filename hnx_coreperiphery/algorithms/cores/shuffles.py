"""A few shuffles that keep every degree, as a scale for what hubs alone would give.

They serve choices that must be quick and must not vary between runs, so they always use the same
random numbers. `significance_test` is the place for a p-value.
"""

import math
from collections.abc import Iterator
from itertools import count, islice

import numpy as np
import pandas as pd
from pandas.util import hash_array

from ...edgesets import distinct_edges, edge_codes, part_of
from ...generators.nulls import shuffled
from ...incidence import Incidence, degrees, edge_arrays, edge_sizes, from_runs, with_cells
from ..ranking import ranks
from ..scores import hypernsm
from .covers import minimal_cover
from .cuts import Cut, Support, misses_of_cover
from .tiers import LEAST_MISSES, MARGIN, Ranked, rank_edges

# Hypergraphs with hubs and nothing more have covers of 0.88 to 1.10 times the size in shuffles, and
# the known cores of docs/recovery.md have 0.16 to 0.92. Where the two ranges meet, the spread of
# the shuffles tells them apart.
_CLEARLY_SMALLER = 0.95
_DEVIATIONS = 3.2  # as rare as three of a normal variable, if the spread comes from 39 draws
LARGE = 200_000  # incidences
_EFFORT = 100_000  # incidences to shuffle in all; the shuffles of large data vary little
_FEWEST, _MOST = 3, 39  # shuffles
_TOL = 0.01  # of the scores: a cover needs only their order
_REFINEMENTS = 3
_SWEEPS = 2  # each member moves about four times


def ready_to_shuffle(edges: Incidence) -> Incidence:
    """Distinct edges without weights or unused nodes, in an order of their own."""
    return part_of(edges, np.argsort(edge_codes(edges)), np.ones(len(edges.edges)))


def data_and_shuffles(edges: Incidence) -> Iterator[Ranked]:
    """First the data and then one shuffle after another, all ranked in the same way."""
    data = _blind_to_labels(distinct_edges(with_cells(edges, None)))
    yield _ranked(data)
    yield from map(_ranked, shuffles_of(data))


def shuffles_of(data: Incidence) -> Iterator[Incidence]:
    """One shuffle of these distinct edges after another."""
    sweeps = 1 if is_large(data) else _SWEEPS
    for number in count():
        yield shuffled(data, "degree", np.random.default_rng(number), sweeps=sweeps)


def enough_shuffles(data: Incidence) -> int:
    return int(np.clip(_EFFORT // len(edge_arrays(data).members), _FEWEST, _MOST))


def is_large(data: Incidence) -> bool:
    """Large data refuse few swaps, so one sweep mixes them, and their shuffles vary little."""
    return len(edge_arrays(data).members) > LARGE


def _blind_to_labels(edges: Incidence) -> Incidence:
    """As `ready_to_shuffle`, with nodes and edges in an order that their surroundings decide.

    That is colour refinement. Nodes that it cannot tell apart are nearly always interchangeable.
    """
    offsets, members = edge_arrays(edges)
    sizes, colour = edge_sizes(edges), degrees(edges).astype(np.uint64)
    for _ in range(_REFINEMENTS):
        of_edges = np.add.reduceat(hash_array(colour)[members], offsets[:-1])
        np.add.at(colour, members, np.repeat(hash_array(of_edges), sizes))
    number = ranks(np.argsort(colour))
    renumbered = from_runs(
        pd.RangeIndex(len(number)), edges.edges, edges.weights, sizes, number[members]
    )
    return part_of(renumbered, np.argsort(of_edges), np.ones(len(sizes)))


def smallness(cover: Cut, ranked: Ranked, in_shuffles: Support | None = None) -> Support:
    """How clearly a cover is smaller than hubs alone would make it.

    Mere hubs have a small cover too. To take that for some of them and not for others would make
    the size of the core jump at the slightest change of the data. `in_shuffles` is what shuffles
    have said of data like these.
    """
    # Unless random nodes would miss most edges, the cover is small only because the edges overlap,
    # as those of neighbours in space do.
    if not cover.is_core or ranked.missed_at_random(cover.size) <= 1 / 2:
        return Support.NO
    if cover.evidence > MARGIN:  # equally busy nodes would miss more edges than selection explains
        return Support.YES
    if in_shuffles is not None:
        return in_shuffles
    needed = cover.core if cover.undecided is None else cover.core | cover.undecided
    if misses_of_cover(ranked, needed) < LEAST_MISSES * cover.size:
        return Support.NO
    return Support(min(max(math.ceil(_margin_in_shuffles(ranked.edges)), Support.NO), Support.YES))


def _margin_in_shuffles(edges: Incidence) -> float:
    """How clearly it takes fewer nodes to cover these edges than to cover their shuffles."""
    rankings = islice(data_and_shuffles(edges), 1 + enough_shuffles(edges))
    ours, *theirs = (minimal_cover(ranked).size for ranked in rankings)
    mean, spread = np.mean(theirs), float(np.std(theirs, ddof=1))
    bound = min(_CLEARLY_SMALLER * mean, mean - _DEVIATIONS * spread)
    # Other shuffles could move the bound by about their spread, and luck could by half a node.
    return float((bound - ours) / max(spread, 1 / 2))


def _ranked(edges: Incidence) -> Ranked:
    return rank_edges(edges, hypernsm(edges, tol=_TOL, n_threads=1).log_scores)

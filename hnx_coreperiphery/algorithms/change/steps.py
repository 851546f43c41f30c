"""Test each window against the one before, and the last against the first."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ..._support.labels import as_labels, positions_of
from ..._support.runtime import progress_bar
from ..._support.sampling import Streams
from ..cores.candidates import Settled
from .contrast import pairing_of, shift_of_cores
from .findings import ends_of, level_of
from .permutations import (
    LEAST_DRAWS,
    NO_SHIFT,
    UNTESTED,
    Cutter,
    Events,
    Shift,
    Units,
    can_be_permuted,
    chance_turnover,
    units_of,
)


class Side(NamedTuple):
    """What the tests need of a window."""

    run: range  # of events
    core: frozenset[object]
    smallness: float  # of its cover, if that is its core


def tested_steps(
    table: pd.DataFrame,
    events: Events,
    sides: list[Side],
    cut: Cutter,
    streams: Streams,
    progress: bool | None,
) -> tuple[pd.DataFrame, Shift | None, int]:
    """Gives the table with more columns, and the shift between the ends unless they are adjacent.

    The last value counts the steps whose test has no power.
    """
    # Enough draws for a p-value well below the level that so many windows leave to each.
    n_draws = max(LEAST_DRAWS, int(4 / level_of(table)))

    def shift_between(before: Side, now: Side, units: Units, rng: np.random.Generator) -> Shift:
        if before.core == now.core:
            return NO_SHIFT
        if not can_be_permuted(units):
            return UNTESTED
        in_either = positions_of(as_labels(before.core | now.core), events.incidence.nodes)
        pairing = pairing_of(events, units)
        return shift_of_cores(events, units, pairing, in_either, cut, n_draws, rng)

    rows, n_powerless = [(np.nan, np.nan, np.nan)], 0
    with progress_bar(progress, total=len(sides) - 1, desc="against chance") as bar:
        for at, turnover in enumerate(table["turnover"].iloc[1:], 1):
            before, now, rng = sides[at - 1], sides[at], streams(at)
            units = units_of(events, before.run, now.run)
            shift = shift_between(before, now, units, rng)
            if before.run and now.run:  # or else every permutation leaves the empty window empty
                settled = Settled(max(before.smallness, now.smallness))
                n_powerless += not shift.has_power
                turnover = chance_turnover(events, units, cut, settled, rng)
            rows.append((turnover, shift.p_value, shift.times_chance))
            bar.update()
    columns = pd.DataFrame(rows, table.index, ["chance_turnover", "p_value", "shift"])
    drift = None
    if ends := ends_of(table):
        first, last = sides[ends[0]], sides[ends[1]]
        drift = shift_between(first, last, units_of(events, first.run, last.run), streams(0))
    return table.join(columns), drift, n_powerless

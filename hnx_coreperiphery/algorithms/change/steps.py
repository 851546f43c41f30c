"""Test each window against the one before, and the last against the first."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ..._support.runtime import progress_bar
from ..._support.sampling import Streams
from .dealing import (
    LEAST_DRAWS,
    NO_SHIFT,
    Cards,
    Cutter,
    Events,
    Shift,
    can_be_dealt,
    cards_of,
    chance_turnover,
    leaders_of,
    shift_of,
)
from .findings import ends_of, level_of


class Side(NamedTuple):
    """What the tests need of a window."""

    run: range  # of events
    core: frozenset[object]
    is_cover: bool


def tested_steps(
    table: pd.DataFrame,
    events: Events,
    sides: list[Side],
    cut: Cutter,
    streams: Streams,
    progress: bool | None,
) -> tuple[pd.DataFrame, Shift | None]:
    """The table with more columns, and the shift between the ends unless they are adjacent."""
    # Enough draws for a p-value well below the level that so many windows leave to each.
    n_draws = max(LEAST_DRAWS, int(2 / level_of(table)))

    def shift_between(before: Side, now: Side, cards: Cards, rng: np.random.Generator) -> Shift:
        if before.core == now.core or not can_be_dealt(cards):
            return NO_SHIFT
        return shift_of(cards, leaders_of(events, cards, cut), n_draws, rng)

    rows = [(np.nan, np.nan, np.nan)]
    with progress_bar(progress, total=len(sides) - 1, desc="against chance") as bar:
        for at, turnover in enumerate(table["turnover"].iloc[1:], 1):
            before, now, rng = sides[at - 1], sides[at], streams(at)
            cards = cards_of(events, before.run, now.run)
            if before.run and now.run:  # or else every deal leaves the empty window empty
                turnover = chance_turnover(events, cards, cut, before.is_cover or now.is_cover, rng)
            shift = shift_between(before, now, cards, rng)
            rows.append((turnover, shift.p_value, shift.times_chance))
            bar.update()
    columns = pd.DataFrame(rows, table.index, ["chance_turnover", "p_value", "shift"])
    drift = None
    if ends := ends_of(table):
        first, last = sides[ends[0]], sides[ends[1]]
        drift = shift_between(first, last, cards_of(events, first.run, last.run), streams(0))
    return table.join(columns), drift

"""Test each window against the one before, and the last against the first."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ..._support.runtime import progress_bar
from ..._support.sampling import Streams
from .dealing import (
    NO_SHIFT,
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

LEAST_DRAWS = 999  # so that a p-value can reach 0.001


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
    """The table with the tests' columns, and the shift between the ends if that is no one step."""
    # Enough draws for a p-value well below the level that so many windows leave to each.
    n_draws = max(LEAST_DRAWS, int(2 / level_of(table)))
    rows = [(np.nan, np.nan, np.nan)]
    with progress_bar(progress, total=len(sides) - 1, desc="against chance") as bar:
        for at, turnover in enumerate(table["turnover"].iloc[1:], 1):
            before, now, rng = sides[at - 1], sides[at], streams(at)
            if before.run and now.run:  # or else every deal leaves the empty window empty
                cards = cards_of(events, before.run, now.run)
                turnover = chance_turnover(events, cards, cut, before.is_cover or now.is_cover, rng)
            shift = _shift_between(events, before, now, cut, n_draws, rng)
            rows.append((turnover, shift.p_value, shift.times_chance))
            bar.update()
    columns = pd.DataFrame(rows, table.index, ["chance_turnover", "p_value", "shift"])
    drift = None
    if ends := ends_of(table):
        drift = _shift_between(events, sides[ends[0]], sides[ends[1]], cut, n_draws, streams(0))
    return table.join(columns), drift


def _shift_between(
    events: Events, before: Side, now: Side, cut: Cutter, n_draws: int, rng: np.random.Generator
) -> Shift:
    if before.core == now.core:
        return NO_SHIFT
    cards = cards_of(events, before.run, now.run)
    if not can_be_dealt(cards):
        return NO_SHIFT
    return shift_of(cards, leaders_of(events, cards, cut), n_draws, rng)

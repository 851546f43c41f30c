"""Test each window against the one before, and say which changes stand."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..._support.labels import as_labels, positions_of
from ..._support.printing import counted, moment, percent, span
from ..._support.runtime import Streams, for_each_sample
from ..cores.candidates import Precedent
from ..cores.cuts import Support
from ..verdicts import LEVEL
from .contrast import pairing_of, shift_of_cores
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

NO_POWER = "no valid test has the power to show a change"


class Side(NamedTuple):
    """What the tests need of a window."""

    run: range  # of events
    core: frozenset[object]
    smallness: Support  # of its cover, if that is its core


def tested_steps(
    table: pd.DataFrame,
    events: Events,
    sides: list[Side],
    cut: Cutter,
    streams: Streams,
    n_threads: int,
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

    rows = np.full((len(sides), 3), np.nan)  # the first window has no step
    is_powerless = np.zeros(len(sides), dtype=np.bool_)

    def test_step(step: int, checkpoint: Callable[[], None]) -> None:
        at = step + 1
        before, now, rng = sides[at - 1], sides[at], streams(at)
        units = units_of(events, before.run, now.run)
        shift, turnover = shift_between(before, now, units, rng), np.nan
        if before.run and now.run:  # or else every permutation leaves the empty window empty
            checkpoint()
            precedent = Precedent(max(before.smallness, now.smallness))
            is_powerless[at] = not shift.has_power
            turnover = chance_turnover(events, units, cut, precedent, rng)
        rows[at] = turnover, shift.p_value, shift.times_chance

    for_each_sample(test_step, len(sides) - 1, n_threads, progress, "against chance")
    columns = pd.DataFrame(rows, table.index, ["chance_turnover", "p_value", "shift"])
    drift = None
    if ends := ends_of(table):
        first, last = sides[ends[0]], sides[ends[1]]
        drift = shift_between(first, last, units_of(events, first.run, last.run), streams(0))
    return table.join(columns), drift, int(is_powerless.sum())


def level_of(table: pd.DataFrame) -> float:
    """The 5% level, shared among all the tests: one for each step, and one for the two ends."""
    return LEVEL / max(int(compared(table).sum()) + bool(ends_of(table)), 1)


def beyond_chance(table: pd.DataFrame) -> pd.Series:
    """By window, whether its change from the one before stands."""
    return table["p_value"] <= level_of(table)


def ends_of(table: pd.DataFrame) -> tuple[int, int] | None:
    """The positions of the first and the last window with edges.

    None if they are neighbours, or if neither has a core.
    """
    filled = np.flatnonzero(table["edges"])
    if len(filled) == 0 or filled[-1] - filled[0] < 2:
        return None
    first, last = int(filled[0]), int(filled[-1])
    return (first, last) if table["core_size"].iloc[[first, last]].any() else None


def compared(table: pd.DataFrame) -> pd.Series:
    """By window, whether it and the one before have edges, and at least one of them a core.

    A gap in the data is no change, and between two windows without a core there is none to test.
    """
    filled, has_core = table["edges"] > 0, table["core_size"] > 0
    return filled & filled.shift(fill_value=False) & (has_core | has_core.shift(fill_value=False))


def summary_of(table: pd.DataFrame, n_lucky: int, drift: Shift | None, n_powerless: int) -> str:
    """`n_lucky` windows have a cut that is no better than chance. `drift` is between the ends.

    In `n_powerless` steps the test could hardly have shown a change.
    """
    return _sizes(table, n_lucky) + _changes(table, n_powerless) + _drift(table, drift)


def _sizes(table: pd.DataFrame, n_lucky: int) -> str:
    sizes = table["core_size"][table["core_size"] > 0]
    n_empty = int((table["edges"] == 0).sum())
    if sizes.empty:
        return "No window has a core."
    text = (
        f"In {counted(len(sizes), 'window')} the core has {span(sizes.min(), sizes.max(), 'node')}."
    )
    if n_lucky:
        text += f" In {n_lucky:,} of those the cut is no better than chance."
    if n_coreless := len(table) - len(sizes) - n_empty:
        text += f" There is no core in {n_coreless:,} more."
    if n_empty:
        text += f" There are no edges in {n_empty:,} more."
    return text


def _changes(table: pd.DataFrame, n_powerless: int) -> str:
    steps = table[compared(table)]
    turnover = steps["turnover"]
    if not turnover.any():
        steady = len(turnover) and table["core_size"].any() and not table["turnover"].any()
        return " It never changes." if steady else ""
    if "p_value" not in table:
        return (
            f" The turnover reaches {percent(turnover.max())}. That was not tested, and chance "
            "alone can give as much."
        )
    changed = table[beyond_chance(table)]
    if changed.empty and n_powerless:
        return (
            f" The turnover averages {percent(turnover.mean())}. No change is shown to be beyond "
            f"chance, but in {n_powerless:,} of {counted(len(steps), 'step')} {NO_POWER}."
        )
    if changed.empty:
        return (
            " No change from one window to the next is beyond chance, although the turnover "
            f"averages {percent(turnover.mean())}."
        )
    most = changed["shift"].idxmax()
    return (
        f" It changes beyond chance in {len(changed):,} of {counted(len(steps), 'step')} "
        f"from one window to the next, most in the window from {moment(most)}, where "
        f"{in_words(changed['shift'].max())}."
    )


def _drift(table: pd.DataFrame, drift: Shift | None) -> str:
    if drift is None or not table["turnover"].any():
        return ""
    if drift.p_value > level_of(table) and not drift.has_power:
        return f" Between the first window and the last, {NO_POWER}."
    if drift.p_value > level_of(table):
        has_core = table["core_size"].iloc[list(ends_of(table) or ())] > 0
        if not has_core.all():
            which = "first" if has_core.iloc[0] else "last"
            return f" Of the two ends only the {which} has a core, which chance may explain."
        return " The last core differs from the first no more than chance explains."
    return (
        " From the first window to the last the core changes beyond chance: "
        f"{in_words(drift.times_chance)}."
    )


def in_words(shift: float) -> str:
    return f"the core nodes' shares of the edges shift {shift:,.1f} times as much as by chance"

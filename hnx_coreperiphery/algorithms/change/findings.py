"""Which changes stand, and how to say so, from the table of windows."""

import numpy as np
import pandas as pd

from ..._support.printing import counted, moment, percent, span
from ..chance.verdicts import LEVEL
from .permutations import Shift

NO_POWER = "no valid test has the power to show a change"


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

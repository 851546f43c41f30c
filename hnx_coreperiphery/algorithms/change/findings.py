"""Which changes stand, and how to say so, from the table of windows."""

import pandas as pd

from ..._support.printing import counted, moment, percent, span
from ..chance.verdicts import LEVEL


def beyond_chance(table: pd.DataFrame) -> pd.Series:
    """By window, whether its change stands at the 5% level, shared among all that were tested."""
    return table["p_value"] <= LEVEL / max(compared(table).sum(), 1)


def compared(table: pd.DataFrame) -> pd.Series:
    """By window, whether it and the one before have edges. A gap in the data is no change."""
    filled = table["edges"] > 0
    return filled & filled.shift(fill_value=False)


def summary_of(table: pd.DataFrame, n_lucky: int) -> str:
    """`n_lucky` windows have a cut that is no better than chance."""
    return _sizes(table, n_lucky) + _changes(table)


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


def _changes(table: pd.DataFrame) -> str:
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
    if changed.empty:
        return (
            " No change from one window to the next is beyond chance: the turnover averages "
            f"{percent(turnover.mean())}, and chance alone would give "
            f"{percent(steps['chance_turnover'].mean())}."
        )
    at = (changed["turnover"] - changed["chance_turnover"]).to_numpy().argmax()
    turnover, chance = changed[["turnover", "chance_turnover"]].iloc[at]
    text = (
        f" It changes beyond chance in {len(changed):,} of {counted(len(steps), 'step')} "
        f"from one window to the next, most in the window from {moment(changed.index[at])}, where "
        f"the turnover is {percent(turnover)} and chance would give {percent(chance)}."
    )
    if turnover <= chance:
        text += " What changed there is which nodes lead the edges."
    return text

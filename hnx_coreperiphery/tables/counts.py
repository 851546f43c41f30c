"""Tell a table of counts, such as one of taxa by samples, from other columns of numbers.

`numbers` are a sample of its rows, with NaN where a cell is no number. The shares are a matter of
judgement; tests/readwrite/test_counts.py has tables of both kinds.
"""

import re
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from itertools import islice, takewhile, zip_longest

import numpy as np

from ..errors import warn
from . import words

MARKS = {
    **dict.fromkeys(("x", "✓", "✔", "true", "yes"), 1.0),
    **dict.fromkeys(("", "-", "false", "no"), 0.0),
}
_MOST_NAMED = 12  # of the columns that are left out
_WIDE = 6  # columns; edges of just so many numbered nodes are rare, and so many samples are usual
_ROWS_WITH_REPEATS = 0.2  # a weight that happens to equal a node's number is rarer than this
_SOME_ZEROS = 0.08  # of a column's cells; few networks have a node 0 in so many of their edges
_COLUMNS_WITH_ZEROS = 0.9  # more than in a list of members that is padded with zeros


@lru_cache(maxsize=1 << 12)
def value_of(cell: str) -> float | None:
    """A cell's number. Whether a comma in it is a decimal mark is not yet of any concern."""
    if words.NUMBER.fullmatch(cell):
        whole, *rest = re.split("[.,]", cell)
        return float(f"{whole}.{''.join(rest)}" if rest else whole)
    return MARKS.get(cell.casefold())


def is_missing(cell: str) -> bool:
    return words.MISSING.fullmatch(cell) is not None


def is_word(cell: str) -> bool:
    return value_of(cell) is None and not is_missing(cell)


def as_numbers(lines: Sequence[Sequence[str]], columns: list[int]) -> np.ndarray:
    values = [[value_of(line[at]) if at < len(line) else 0 for at in columns] for line in lines]
    return np.array(values, dtype=np.float64).reshape(len(lines), len(columns))


def text_columns(lines: Sequence[Sequence[str]], width: int, spare_words: int = 0) -> list[int]:
    """Those with more words than numbers, or with nothing but signs of missing values.

    `spare_words` in each column do not count, as they may be of a header.
    """
    found = []
    for at, column in enumerate(islice(zip_longest(*lines, fillvalue=""), width)):
        n_numbers = n_words = n_missing = 0
        for cell, count in Counter(column).items():
            if is_word(cell):
                n_words += count
            elif value_of(cell) is None:
                n_missing += count
            elif cell not in ("", "-"):
                n_numbers += count
        is_all_missing = n_missing > max(len(lines) / 2, 2) and not n_numbers
        if n_words > n_numbers + spare_words or is_all_missing:
            found.append(at)
    return found


def are_counts(numbers: np.ndarray, names: Sequence[str]) -> bool:
    """Whether these columns hold amounts of one kind, and not the numbers of nodes."""
    n_rows, width = numbers.shape
    if n_rows < 2 or width < 3 or 2 * sum(map(has_meaning, names)) >= width:
        return False
    if _share_of_zeros(numbers) > 0.5:
        return True
    if width < 2 * _WIDE and not _are_alike(numbers):
        return False
    # No edge lists a node twice, and no node's number has a fraction.
    rows_with_repeats = (np.diff(np.sort(numbers, axis=1), axis=1) == 0).any(axis=1)
    if rows_with_repeats.mean() >= _ROWS_WITH_REPEATS and (numbers == 0).any():
        return True
    if (np.modf(numbers)[0] > 0).any(axis=0).mean() > 0.5:
        return True
    # Numbers that recur in the table, but never within a row, are nodes however many there are.
    avoid_repeats = not rows_with_repeats.any() and 2 * len(np.unique(numbers)) < numbers.size
    return width >= _WIDE and not avoid_repeats and not all(map(words.NODE_WORD.fullmatch, names))


def _are_alike(numbers: np.ndarray) -> bool:
    """Whether hardly any column has far fewer values than another, as a grade or a year has."""
    n_values = np.array([len(np.unique(column)) for column in numbers.T])
    return bool((8 * n_values < n_values.max()).mean() < 0.25)


def _share_of_zeros(numbers: np.ndarray) -> float:
    known = numbers[~np.isnan(numbers)]
    return float((known == 0).mean()) if known.size else 0.0


def show_absence(numbers: np.ndarray, names: Sequence[str]) -> bool:
    """Whether zeros are so usual here that the other cells can stand for memberships.

    Any table of measurements has labelled rows of numbers, but with zeros in a few columns at most.
    """
    if _share_of_zeros(numbers) > 0.5:
        return True
    have_zeros = (numbers == 0).mean(axis=0) >= _SOME_ZEROS
    return bool(have_zeros.mean() > _COLUMNS_WITH_ZEROS) and are_counts(numbers, names)


def may_stand_beside(others: Sequence[str], entries: Sequence[str], has_corner: bool) -> bool:
    """Whether, by their names, these other columns only describe the rows of a matrix."""
    hold_nodes = any(
        words.PERSON_WORD.fullmatch(name) or words.END_WORD.fullmatch(name) for name in others
    )
    are_enough = len(entries) >= min(max(len(others) + 1, 3), _WIDE) or has_corner
    return are_enough and not hold_nodes and 2 * sum(map(has_meaning, entries)) < len(entries)


def left_out(columns: Sequence[str | int]) -> str:
    more = f" and {len(columns) - _MOST_NAMED:,} more" if len(columns) > _MOST_NAMED else ""
    shown = ", ".join(map(repr, columns[:_MOST_NAMED])) + more
    return (
        f"the column {shown} is left out"
        if len(columns) == 1
        else f"the columns {shown} are left out"
    )


def warn_of_left_out(columns: Sequence[str | int]) -> None:
    if columns:
        warn(f"{left_out(columns)}, as no part of the matrix of nodes by edges")


def without_annotations(
    numbers: np.ndarray, positions: list[int], names: Sequence[str]
) -> list[int]:
    """Of the numeric columns at these positions, those that are no facts about the rows.

    Such a fact, as a gene's length or a taxon's number, is hardly ever 0. It has a telling name
    at one end of the counts, or else other columns set it apart from them.
    """
    runs = np.split(np.arange(len(positions)), np.flatnonzero(np.diff(positions) > 1) + 1)
    block = max(runs, key=len).tolist()
    has_no_zeros = (numbers == 0).sum(axis=0) <= 0.02 * len(numbers)
    are_flags = np.isin(numbers, (0, 1)).all(axis=0)
    may_be_fact = has_no_zeros & (~are_flags | (are_flags.mean() < 0.5))
    for _ in ("from the left", "from the right"):
        # Whatever stands outside a fact is no count either, if it too has a name that says so.
        outer = takewhile(lambda at: may_be_fact[at] and _is_named(names[at]), block[:-2])
        n_facts = max((k + 1 for k, at in enumerate(outer) if _is_fact(names[at])), default=0)
        block = block[n_facts:][::-1]
    counts = set(block) | set(np.flatnonzero(~may_be_fact).tolist())
    return [positions[column] for column in sorted(counts)]


def is_corner(name: str) -> bool:
    """Whether it is a usual heading of a matrix's labels: blank, or such as ``#OTU ID``."""
    return words.CORNER_WORD.fullmatch(name.lstrip("# ")) is not None


def has_meaning(name: str) -> bool:
    """Whether it says what its column holds, as "year" does and "gene7" does not."""
    return words.is_known(name) and not re.search(r"\d", name)


def _is_fact(name: str) -> bool:
    return words.mentions(words.FACT_WORD, name) and not re.search(r"\d", name)


def _is_named(name: str) -> bool:
    return _is_fact(name) or has_meaning(name)

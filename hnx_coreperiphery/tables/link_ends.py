"""Find the two columns of a table that are the ends of links, by the labels that they share."""

from itertools import combinations

import numpy as np

from . import words
from .column_profiles import KINDS_OF_NO_NODE, Profile
from .samples import SAMPLE
from .words import mentions

# Ends of links share this part of the labels of each. It is not more, because a few schools train
# most of the staff that all of them hire.
MUTUAL_SHARE = 1 / 3
_FEW_LABELS = 3  # columns of grades or classes share as many by chance
_NEARLY_ALL = 0.75  # of a few reporting countries, this part are also the partners of others
_LUCK = 0.01  # what would happen by chance more often than this is no evidence


def two_ends(profiles: dict[int, Profile]) -> list[int] | None:
    """Of the pairs of columns that draw on the same labels, the one that shares the most."""
    labels = {
        at: np.sort(profile.hashes) for at, profile in profiles.items() if _may_be_end(profile)
    }
    ends, best = None, (0.0, False)
    for pair in combinations(labels, 2):
        fewer, more = sorted(pair, key=lambda at: len(labels[at]))
        sample = labels[fewer][:SAMPLE]
        share = (labels[more].take(labels[more].searchsorted(sample), mode="clip") == sample).mean()
        # An export may give each end as a code and as a name. The name is the better label.
        merit = (share * len(labels[fewer]), not profiles[fewer].is_numeric)
        if merit > best and _are_ends(profiles[fewer], profiles[more], share):
            ends, best = list(pair), merit
    return ends


def _may_be_end(profile: Profile) -> bool:
    if profile.is_list or profile.kind in KINDS_OF_NO_NODE:
        return False
    counts_the_rows = len(profile.hashes) == len(profile.column.codes)
    # A country is a value beside an order, but not beside another country.
    is_value = profile.is_value and not mentions(words.PLACE_WORD, profile.name)
    return not (counts_the_rows or is_value or mentions(words.EDGE_WORD, profile.name))


def _are_ends(fewer: Profile, more: Profile, share: float) -> bool:
    """`share` is the part of the labels of `fewer` that `more` has too."""
    n_shared = share * len(fewer.hashes)
    is_mutual = n_shared > _FEW_LABELS and n_shared >= MUTUAL_SHARE * len(more.hashes)
    is_within = n_shared > 1 and share >= _NEARLY_ALL and len(more.hashes) > 2 * _FEW_LABELS
    if not (is_mutual or is_within):
        return False
    n_loops = np.count_nonzero(fewer.cell_hashes() == more.cell_hashes())
    if n_loops == len(fewer.column.codes):  # they say the same in every row
        return False
    if is_mutual or not more.is_numeric:
        return True
    # Grades from 1 to 5 are among the numbers of any nodes, so numbers need more evidence.
    is_named = mentions(words.PLACE_WORD, fewer.name) and mentions(words.PLACE_WORD, more.name)
    avoid_loops = n_loops == 0 and np.exp(-_loops_by_chance(fewer, more)) < _LUCK
    return is_named or avoid_loops or _share_of_range(more) ** n_shared < _LUCK**2


def _loops_by_chance(one: Profile, other: Profile) -> float:
    """How many rows would have the same label in both columns, if those were unrelated."""
    _, *positions = np.intersect1d(one.hashes, other.hashes, return_indices=True)
    first, second = (
        np.bincount(profile.column.codes + 1)[1:][shared]
        for profile, shared in zip((one, other), positions, strict=True)
    )
    return float(first @ second) / len(one.column.codes)


def _share_of_range(profile: Profile) -> float:
    """How much of the range of its small numbers a column fills. Codes leave gaps."""
    numbers = [int(item) for item in profile.items if item.isdecimal() and len(item) < 19]
    is_whole = len(profile.hashes) <= SAMPLE
    return min(len(numbers) / 2 / (np.median(numbers) + 1), 1) if numbers and is_whole else 1

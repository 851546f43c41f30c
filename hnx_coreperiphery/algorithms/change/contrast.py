"""Whether two sides' cores differ beyond chance: the permutation test, joined by the paired one."""

from typing import NamedTuple

import numpy as np

from ..verdicts import LEVEL
from .movers import adjusted, beyond_effort, discoveries, moved_nodes
from .paired import PairedTest, paired_test, pairs_of
from .permutations import Cutter, Events, Shift, Units, leaders_of, shift_of

_LEAST_P_VALUE = 1e-9  # beyond this, the assumptions of the test are less sure than its result


class Pairing(NamedTuple):
    shares_many_edges: bool
    test: PairedTest | None  # None if they do not, or if no paired test is valid for them
    beyond_effort: np.ndarray | None = None  # p-values by node, if unequal effort could mislead


def pairing_of(events: Events, units: Units) -> Pairing:
    pairs = pairs_of(events, units)
    if not pairs.are_many:
        return Pairing(False, None)
    of_effort = beyond_effort(events, units) if pairs.hide_repeats else None
    return Pairing(True, paired_test(events, pairs), of_effort)


def nodes_that_moved(events: Events, units: Units, pairing: Pairing) -> np.ndarray:
    moved = moved_nodes(events, units)
    if pairing.test:
        moved |= discoveries(pairing.test.p_values)
    return moved if pairing.beyond_effort is None else moved & discoveries(pairing.beyond_effort)


def shift_of_cores(
    events: Events,
    units: Units,
    pairing: Pairing,
    in_either_core: np.ndarray,
    cut: Cutter,
    n_draws: int,
    rng: np.random.Generator,
) -> Shift:
    """`in_either_core` holds the positions of nodes."""
    leader = leaders_of(events, units, cut)
    unpaired = shift_of(units, leader, n_draws, rng)
    paired = _of_core_nodes(pairing.test, in_either_core) if pairing.test else None
    if paired is None:
        shift = unpaired._replace(has_power=bool(leader.any()) and not pairing.shares_many_edges)
    else:  # each test sees changes that the other misses; the better of two doubles the p-value
        better = paired if paired.p_value <= unpaired.p_value else unpaired
        shift = Shift(better.times_chance, min(2 * better.p_value, 1.0))
    if pairing.beyond_effort is None:
        return shift
    p_value = max(shift.p_value, _simes(pairing.beyond_effort[in_either_core]))
    is_overruled = shift.p_value <= LEVEL < p_value
    return Shift(shift.times_chance, p_value, shift.has_power and not is_overruled)


def _of_core_nodes(test: PairedTest, nodes: np.ndarray) -> Shift | None:
    """None if all have too few edges."""
    nodes = nodes[~np.isnan(test.p_values[nodes])]
    if len(nodes) == 0:
        return None
    return Shift(float(np.mean(test.z_scores[nodes] ** 2)), _simes(test.p_values[nodes]))


def _simes(p_values: np.ndarray) -> float:
    """The p-value for "none of these nodes has moved". NaN is no test."""
    return max(float(adjusted(p_values).min(initial=1)), _LEAST_P_VALUE)

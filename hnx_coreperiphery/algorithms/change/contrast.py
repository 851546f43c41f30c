"""Whether two sides' cores differ beyond chance: the permutation test, joined by the paired one."""

from typing import NamedTuple

import numpy as np

from .paired import PairedTest, paired_test, pairs_of
from .permutations import Cutter, Events, Shift, Units, leaders_of, shift_of

_LEAST_P_VALUE = 1e-9  # beyond this, the assumptions of the test are less sure than its result


class Pairing(NamedTuple):
    shares_many_edges: bool
    test: PairedTest | None  # None if they do not, or if no paired test is valid for them


def pairing_of(events: Events, units: Units) -> Pairing:
    pairs = pairs_of(events, units)
    return Pairing(True, paired_test(events, pairs)) if pairs.are_many else Pairing(False, None)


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
        return unpaired._replace(has_power=bool(leader.any()) and not pairing.shares_many_edges)
    # Each test sees changes that the other misses. Taking the better of two doubles the p-value.
    better = paired if paired.p_value <= unpaired.p_value else unpaired
    return Shift(better.times_chance, min(2 * better.p_value, 1.0))


def _of_core_nodes(test: PairedTest, nodes: np.ndarray) -> Shift | None:
    """Simes's p-value for "no core node has moved", or None if all have too few edges."""
    nodes = nodes[~np.isnan(test.p_values[nodes])]
    if len(nodes) == 0:
        return None
    rising = np.sort(test.p_values[nodes])
    p_value = (rising * len(nodes) / np.arange(1, len(nodes) + 1)).min()
    return Shift(float(np.mean(test.z_scores[nodes] ** 2)), max(float(p_value), _LEAST_P_VALUE))

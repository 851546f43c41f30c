"""Whether a core has a natural boundary, or is a cut in a smooth slope.

Sort the nodes by how strongly the data tie them to the core. Under a smooth law, the gap between
the values at ranks i and i + 1 of n is about exponential, and its mean times i (n - i) changes only
slowly with i. So a run of large *normalised spacings* round the cut, with small ones on both sides,
is a valley between two classes of nodes.
"""

import numpy as np
from scipy import special

from ...incidence import edge_sizes
from .covers import hits
from .tiers import Ranked

# The level is strict because cuts are drawn to gaps, and because several widths are tried.
# benchmarks/claims.py measures the false alarms that it gives.
_LEVEL = 0.002
NO_VALLEY = -np.inf  # the margin where there is no place for one
_LEAST_DEPTH = 1.5  # times the spacings below; among many nodes, any bend would be significant
_LEVEL_ABOVE = 0.1  # lenient, since a small core has few spacings of its own
_SHAPE = 10  # of that negative binomial: about the count from which on only ratios matter
_LEAST_FLANK = 20  # spacings below the cut, so that their mean is steady beside a small core
_AVOIDED = 2 / 3  # of the expected edges across; two communities have fewer
_FAR_BUSIER = 2  # times the periphery's mean degree; a clique that is no busier is a community


def valley_margin(values: np.ndarray, k: int) -> float:
    """How clearly few of the values lie round the boundary of the highest k, against both sides.

    It counts the powers of ten by which the p-value is below the level. So it is positive if there
    is a valley, and between -1 and 1 in a close call.
    """
    n = len(values)
    n_below = min(max(2 * k, _LEAST_FLANK), (n - k) * 3 // 4)  # the lowest values thin out again
    if k == 0 or n_below == 0:
        return NO_VALLEY
    gaps = -np.diff(np.sort(values)[::-1][: k + n_below + 1])
    rank = np.arange(1.0, len(gaps) + 1)
    spacings = gaps * rank * (n - rank)
    reach, least = 0, 1.0
    while 2 * reach < min(k, n_below):
        start, stop = k - 1 - reach, k + reach
        valley, below = spacings[start:stop], spacings[stop:]
        flanks = np.append(spacings[:start][-len(below) :], below)
        n_places = min(k, n - k) / len(valley)  # at which the cut could have found such a valley
        if valley.mean() > _LEAST_DEPTH * below.mean() and (
            # Hubs that thin out from the cut upwards are no class. The very top always thins out.
            k == 1 or _p_value(gaps[start:stop], gaps[start // 3 : start]) < _LEVEL_ABOVE
        ):
            least = min(least, _p_value(valley, flanks) * n_places)
        reach = max(1, 2 * reach)
    with np.errstate(divide="ignore"):
        return float(np.log10(_LEVEL) - np.log10(least))


def _p_value(wide: np.ndarray, narrow: np.ndarray) -> float:
    """Of the F test that two samples of exponential spacings have one mean."""
    if not wide.any():
        return 1.0
    return float(special.fdtr(2 * len(narrow), 2 * len(wide), narrow.mean() / wide.mean()))


def stabilised(counts: np.ndarray) -> np.ndarray:
    """The counts in rising order, on the scale that evens out the noise of a negative binomial.

    That is a square root for small counts and a logarithm for large ones. Equal counts are spread
    evenly up to the next whole number, or each step would be a gap.
    """
    tally = np.bincount(np.round(counts).astype(np.int64))
    values = np.repeat(np.arange(len(tally)), tally)
    place_in_tie = np.arange(len(values)) - (np.cumsum(tally) - tally)[values]
    return np.arcsinh(np.sqrt((values + (place_in_tie + 0.5) / tally[values]) / _SHAPE))


def is_community(core: np.ndarray, ranked: Ranked) -> bool:
    """A clique whose nodes are far busier than the rest is a core, even if the rest avoid it."""
    return is_avoided(core, ranked) and not _is_a_busy_clique(core, ranked)


def is_avoided(core: np.ndarray, ranked: Ranked) -> bool:
    """Whether the periphery's edges hold a core node less often than uniform members would."""
    n_in_core, k = hits(ranked.edges, core), np.array([np.count_nonzero(core[ranked.order])])
    outside, across = np.count_nonzero(n_in_core == 0), np.count_nonzero(n_in_core == 1)
    misses, singles = ranked.expected_misses(k)[0], ranked.expected_singles(k)[0]
    expected = (outside + across) * singles / (misses + singles or 1)
    return bool(across < _AVOIDED * expected)


def _is_a_busy_clique(core: np.ndarray, ranked: Ranked) -> bool:
    """Whether the core is far busier than the rest, and most of its pairs are edges."""
    inside, outside = ranked.degrees_split_by(core)
    is_inner_pair = (hits(ranked.edges, core) == 2) & (edge_sizes(ranked.edges) == 2)
    n_pairs = len(inside) * (len(inside) - 1) / 2
    return bool(inside.mean() > _FAR_BUSIER * outside.mean() and is_inner_pair.sum() > n_pairs / 2)

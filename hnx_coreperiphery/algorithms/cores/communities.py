"""Whether a set of nodes is a community beside the others, which a valley can part off too."""

import numpy as np

from ...incidence import edge_sizes
from .covers import hits
from .tiers import Ranked

_AVOIDED = 2 / 3  # of the expected edges across; two communities have fewer
_FAR_BUSIER = 2  # times the periphery's mean degree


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

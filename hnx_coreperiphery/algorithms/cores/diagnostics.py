"""Checks of a fit of two blocks. Two blocks beat one on any uneven degrees, which says little."""

import numpy as np
from scipy import special

from ...incidence import edge_sizes
from .covers import hits
from .evidence import ENOUGH_DEGREE, log_binomial, look_uniform
from .tiers import Ranked
from .two_blocks import Blocks

_SPARSE = 2  # a mean degree; below it most nodes have one edge, and any law looks like Poisson's
_LEAST_DISPERSION = 0.05  # for nodes that are in nearly every edge
_CLOSE_KNIT = 2  # a clique has over this many times the inner edges that its degrees would give
_AVOIDED = 2 / 3  # of the expected edges across; two communities have fewer
_DEVIATIONS = 3  # by which the edges across must also fall short
_FEW_STRAYS = 0.15  # of the edges
_NEARLY_ALL = 0.9  # of the nodes, or of the core's pairs
_NO_PULL = 0.01  # an α that the fit cannot tell from 0


def _degrees(blocks: Blocks, ranked: Ranked) -> tuple[np.ndarray, np.ndarray]:
    """Those of the core, and those of the periphery."""
    return ranked.degree[blocks.core], ranked.degree[(ranked.degree > 0) & ~blocks.core]


def have_even_degrees(blocks: Blocks, ranked: Ranked) -> bool:
    """Whether the degrees within each block vary no more than the model lets them."""
    for degree in _degrees(blocks, ranked):
        # A degree is binomial over the edges, and in dense data over the possible sets as well.
        dispersion = min(blocks.sample.dispersion, 1 - degree.mean() / len(ranked.leading))
        if not look_uniform(degree, max(dispersion, _LEAST_DISPERSION)):
            return False
    return True


def has_sparse_periphery(blocks: Blocks, ranked: Ranked) -> bool:
    _, of_periphery = _degrees(blocks, ranked)
    return bool(of_periphery.mean() < _SPARSE)


def touching_says_nothing(blocks: Blocks, ranked: Ranked) -> bool:
    """Whether a few nodes are bound to touch most edges, as in a table of who attends meetings.

    They are if as many random nodes as the smaller block has would miss under a fifth of the edges,
    or if each core node is in a fifth of them.
    """
    smaller = min(blocks.size, len(ranked.order) - blocks.size)
    a_fifth = len(ranked.leading) / 5
    missed_at_random = ranked.expected_misses(np.array([smaller]))[0]
    return bool(missed_at_random < a_fifth or ranked.degree[blocks.core].min() >= a_fifth)


def stray_edges(blocks: Blocks, ranked: Ranked) -> np.ndarray:
    """Flags for the periphery's edges, if the fit has only told a few stray nodes from the data.

    None is flagged if the periphery is a class of its own, or the core is a complete graph.
    """
    is_outer = hits(ranked.edges, blocks.core) < edge_sizes(ranked.edges)
    _, of_periphery = _degrees(blocks, ranked)
    is_slight = blocks.size > _NEARLY_ALL * len(ranked.order) or of_periphery.mean() < ENOUGH_DEGREE
    are_strays = is_slight and is_outer.mean() <= _FEW_STRAYS and not _is_complete(blocks, ranked)
    return is_outer & are_strays


def _is_complete(blocks: Blocks, ranked: Ranked) -> bool:
    """Whether nearly every pair of core nodes is an edge."""
    is_inner_pair = (hits(ranked.edges, blocks.core) == 2) & (edge_sizes(ranked.edges) == 2)
    return bool(is_inner_pair.sum() > _NEARLY_ALL * blocks.size * (blocks.size - 1) / 2)


def is_a_clique(blocks: Blocks, ranked: Ranked) -> bool:
    """Whether the core has an edge for most of its pairs, and far more than its degrees give."""
    n_nodes, n_pairs = len(ranked.order), blocks.size * (blocks.size - 1) / 2
    if 2 * blocks.size > n_nodes or len(ranked.leading) <= n_pairs / 2:
        return False
    inside = np.count_nonzero(hits(ranked.edges, blocks.core) == edge_sizes(ranked.edges))
    share = ranked.degree[blocks.core].sum() / ranked.degree.sum()
    by_degrees = (ranked.counts * share**ranked.sizes).sum()
    if inside <= max(n_pairs / 2, _CLOSE_KNIT * by_degrees):
        return False
    # The log likelihood ratio for a Poisson count of inner edges.
    log_ratio = special.rel_entr(inside, by_degrees) - inside + by_degrees
    return bool(log_ratio > log_binomial(n_nodes, blocks.size))


def are_communities(blocks: Blocks, ranked: Ranked) -> bool:
    """Whether the periphery avoids the core, which makes the two of them groups side by side.

    A clique whose nodes are far busier than the rest is a core even so.
    """
    if blocks.fit.alpha > _NO_PULL:
        return False
    n_in_core, k = hits(ranked.edges, blocks.core), np.array([blocks.size])
    outside, across = np.count_nonzero(n_in_core == 0), np.count_nonzero(n_in_core == 1)
    misses, singles = ranked.expected_misses(k)[0], ranked.expected_singles(k)[0]
    expected = (outside + across) * singles / (misses + singles or 1)
    if across >= min(_AVOIDED * expected, expected - _DEVIATIONS * np.sqrt(expected)):
        return False
    of_core, of_periphery = _degrees(blocks, ranked)
    is_far_busier = of_core.mean() > _CLOSE_KNIT * of_periphery.mean()
    return not (is_far_busier and (is_a_clique(blocks, ranked) or _is_complete(blocks, ranked)))

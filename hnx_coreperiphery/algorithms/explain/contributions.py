"""What a node's score is made of.

At the optimum, the p-th power of a score splits exactly among the node's edges:

    x_i^p = Σ over its edges of ξ(e) ‖x_e‖_q s(i, e) / f(x),

where s(i, e) = x_i^q / Σ x_j^q is the node's share of the edge. With incidence weights γ, put γx
for x on the right.
"""

from typing import NamedTuple

import numpy as np

from ...incidence import Incidence, bare, cell_weights, derive, edge_arrays, edge_sizes
from ..ranking import TIE
from ..scores import Solution


class Parts(NamedTuple):
    """Edges of positive weight, and each member's part in them."""

    edges: Incidence
    leader: np.ndarray  # for each edge, the position of the member with the largest share
    is_tied: np.ndarray  # whether several members have the largest
    share: np.ndarray  # this and the rest have an entry for each membership
    is_best: np.ndarray  # whether no member has a larger share
    contribution: np.ndarray  # its term of the sum above, over x_i^p


def parts_of_scores(
    incidence: Incidence, solution: Solution, z: np.ndarray, node: int | None = None
) -> Parts:
    """Of all edges, or those of the node at this position. In logs, since x^q can underflow."""
    p, q = solution._norms
    offsets, members = edge_arrays(incidence)
    if node is None:
        holding = np.flatnonzero(edge_sizes(incidence))
    else:
        holding = np.searchsorted(offsets, np.flatnonzero(members == node), side="right") - 1
    factors = solution._factors_of(offsets[holding + 1] - offsets[holding])
    is_scored = (incidence.weights[holding] > 0) & (factors > 0)
    edges = derive(bare(incidence), edges=holding[is_scored])
    offsets, members = edge_arrays(edges)
    starts, sizes = offsets[:-1], edge_sizes(edges)
    log_powers = q * z[members]
    if (cells := cell_weights(edges)) is not None:
        log_powers += q * np.log(cells)
    # The scores of a result that is of other data may be 0, which the caller then finds out.
    with np.errstate(all="ignore"):
        largest = np.maximum.reduceat(log_powers, starts)
        below_largest = log_powers - np.repeat(largest, sizes)
        log_sums = largest + np.log(np.add.reduceat(np.exp(below_largest), starts))
        log_shares = log_powers - np.repeat(log_sums, sizes)
        log_terms = np.log(edges.weights) + np.log(factors[is_scored]) + log_sums / q
        log_terms = np.repeat(log_terms - np.log(solution.objective), sizes) + log_shares
        contribution = np.exp(log_terms - p * z[members])
    is_best = below_largest >= -q * TIE
    return Parts(
        edges,
        # Among tied members the first leads, as in the ranking.
        leader=np.minimum.reduceat(np.where(is_best, members, len(z)), starts),
        is_tied=np.add.reduceat(is_best, starts, dtype=np.int64) > 1,
        share=np.exp(log_shares),
        is_best=is_best,
        contribution=contribution,
    )

"""What a node's score is made of.

At the optimum, the p-th power of a score splits exactly among the node's edges:

    x_i^p = Σ over its edges of ξ(e) ‖x_e‖_q s(i, e) / f(x),

where s(i, e) = x_i^q / Σ x_j^q is the node's share of the edge. With incidence weights γ, put γx
for x on the right.
"""

import numpy as np

from ..incidence import Incidence, cell_weights, edge_arrays, edge_sizes
from .scores import Solution


def lifted_by_lone_edges(incidence: Incidence, solution: Solution) -> np.ndarray:
    """A flag for each node that has over half of that sum from edges of one node."""
    offsets, members = edge_arrays(incidence)
    is_lone = edge_sizes(incidence) == 1
    slots, weights = offsets[:-1][is_lone], incidence.weights[is_lone]
    if not weights.any():
        return np.zeros(len(incidence.nodes), dtype=np.bool_)
    if (cells := cell_weights(incidence)) is not None:
        weights = weights * cells[slots]
    # Such an edge adds its weight times x_i / f(x).
    totals = np.bincount(members[slots], weights, len(incidence.nodes))
    with np.errstate(divide="ignore", invalid="ignore"):
        log_parts = (
            np.log(totals / solution.objective) + (1 - solution._norms[0]) * solution.log_scores
        )
    return (totals > 0) & (log_parts > np.log(1 / 2))

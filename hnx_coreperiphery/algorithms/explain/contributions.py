"""What a node's score is made of, and how near the core each edge is.

At the optimum, the p-th power of a score splits exactly among the node's edges:

    x_i^p = Σ over its edges of ξ(e) ‖x_e‖_q s(i, e) / f(x),

where s(i, e) = x_i^q / Σ x_j^q is the node's share of the edge. With incidence weights γ, put γx
for x on the right.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ...edgesets import select_edges
from ...incidence import Incidence, bare, cell_weights, derive, edge_arrays, edge_sizes
from ..cores.covers import hits
from ..ranking import TIE, ranking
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
    members, sizes = edge_arrays(edges).members, edge_sizes(edges)
    lead = _lead_in(edges, z, q)
    # The scores of a result that is of other data may be 0, which the caller then finds out.
    with np.errstate(all="ignore"):
        log_terms = np.log(edges.weights) + np.log(factors[is_scored]) + lead.log_norm
        log_terms = np.repeat(log_terms - np.log(solution.objective), sizes) + lead.log_share
        contribution = np.exp(log_terms - p * z[members])
    return Parts(
        edges, lead.leader, lead.is_tied, np.exp(lead.log_share), lead.is_best, contribution
    )


def edge_table_of(incidence: Incidence, z: np.ndarray, q: float, core: np.ndarray) -> pd.DataFrame:
    """`z` are the nodes' log scores, and `core` has a flag for each node."""
    sizes = edge_sizes(incidence)
    lead = _lead_in(select_edges(bare(incidence), sizes > 0), z, q)
    log_norms, leaders = np.full(len(sizes), -np.inf), np.full(len(sizes), None)
    log_norms[sizes > 0] = lead.log_norm
    has_none = lead.is_tied | np.isinf(lead.log_norm)
    leaders[sizes > 0] = sole_leaders(incidence.nodes, lead.leader, has_none)
    order = ranking(log_norms)
    columns = {
        "size": sizes[order],
        "core_members": hits(incidence, core)[order].astype(np.int64),
        "leader": leaders[order],
        "score": np.exp(log_norms[order]),
    }
    return pd.DataFrame(columns, incidence.edges[order].rename("edge"), copy=False)


def sole_leaders(nodes: pd.Index, leader: np.ndarray, is_tied: np.ndarray) -> np.ndarray:
    """Their labels, with None for a tie."""
    return np.where(is_tied, np.array(None), nodes.to_numpy(dtype=object)[leader])


class _Lead(NamedTuple):
    log_norm: np.ndarray  # for each edge, of its members' scores
    leader: np.ndarray
    is_tied: np.ndarray
    log_share: np.ndarray  # for each membership
    is_best: np.ndarray


def _lead_in(edges: Incidence, z: np.ndarray, q: float) -> _Lead:
    """No edge may be empty. Powers are relative to the edge's largest, as x^q can underflow."""
    offsets, members = edge_arrays(edges)
    starts, sizes = offsets[:-1], edge_sizes(edges)
    logs = z[members] if (cells := cell_weights(edges)) is None else z[members] + np.log(cells)
    largest = np.maximum.reduceat(logs, starts)
    has_a_score = np.isfinite(largest)
    logs -= np.repeat(np.where(has_a_score, largest, 0), sizes)
    log_sums = np.log(np.where(has_a_score, np.add.reduceat(np.exp(q * logs), starts), 1))
    is_best = (logs >= -TIE) | np.repeat(~has_a_score, sizes)
    return _Lead(
        largest + log_sums / q,
        np.minimum.reduceat(np.where(is_best, members, len(z)), starts),  # of a tie, the first
        np.add.reduceat(is_best, starts, dtype=np.int64) > 1,
        q * logs - np.repeat(log_sums, sizes),
        is_best,
    )

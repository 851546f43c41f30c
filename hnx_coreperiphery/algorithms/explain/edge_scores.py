"""How near the core each edge is, from the scores of its members."""

import numpy as np
import pandas as pd

from ...incidence import Incidence, cell_weights, edge_arrays, edge_sizes
from ..cores.covers import hits
from ..ranking import TIE, ranking


def edge_table_of(incidence: Incidence, z: np.ndarray, q: float, core: np.ndarray) -> pd.DataFrame:
    """`z` are the nodes' log scores, and `core` has a flag for each node."""
    sizes = edge_sizes(incidence)
    log_norms, leader = np.full(len(sizes), -np.inf), np.full(len(sizes), -1)
    if sizes.any():
        log_norms[sizes > 0], leader[sizes > 0] = _norms_and_leaders(incidence, z, q)
    order = ranking(log_norms)
    labels = np.append(incidence.nodes.to_numpy(dtype=object), [None])  # position -1 is no leader
    columns = {
        "size": sizes[order],
        "core_members": hits(incidence, core)[order].astype(np.int64),
        "leader": labels[leader[order]],
        "score": np.exp(log_norms[order]),
    }
    return pd.DataFrame(columns, incidence.edges[order].rename("edge"), copy=False)


def _norms_and_leaders(
    incidence: Incidence, z: np.ndarray, q: float
) -> tuple[np.ndarray, np.ndarray]:
    """For each edge that has members: its log q-norm, and its best member, or -1 if none is."""
    offsets, members = edge_arrays(incidence)
    sizes = edge_sizes(incidence)
    starts, sizes = offsets[:-1][sizes > 0], sizes[sizes > 0]
    logs = z[members]
    if (cells := cell_weights(incidence)) is not None:
        logs += np.log(cells)
    # Relative to the edge's largest, since the q-th power of a score can underflow.
    largest = np.maximum.reduceat(logs, starts)
    has_a_score = np.isfinite(largest)
    logs -= np.repeat(np.where(has_a_score, largest, 0), sizes)
    best = np.flatnonzero(logs >= -TIE)
    edge_of_best = np.repeat(np.arange(len(sizes), dtype=np.int32), sizes)[best]
    leader = np.full(len(sizes), -1)
    leader[edge_of_best] = members[best]
    leader[np.bincount(edge_of_best, minlength=len(sizes)) > 1] = -1
    sums = np.add.reduceat(np.exp(q * logs), starts)
    return largest + np.log(np.where(has_a_score, sums, 1)) / q, leader

"""Groups of high modularity in a weighted graph, by Waltman and van Eck's smart local moving.

The graphs are symmetric. igraph's Leiden finds groups as good, but takes several times as long,
holds the interpreter's lock, and draws from one generator for the whole process.
"""

import numpy as np
from scipy import sparse

from ..._support.compiling import compiled

_ROUNDS = 3  # each starts from the groups of the last
_MOST_SWEEPS = 50  # of `_move`, which ends as soon as no node moves


def communities(graph: sparse.csr_array, rng: np.random.Generator) -> np.ndarray:
    """A group number for each node."""
    group = np.arange(graph.shape[0])
    for _ in range(_ROUNDS if graph.nnz else 0):
        group = _improved(graph, group, rng)
    return group


def settled(graph: sparse.csr_array, group: np.ndarray) -> np.ndarray:
    """With each node moved to its best group, and no new group opened."""
    return _moved(graph, group, np.arange(len(group)))


def _improved(graph: sparse.csr_array, group: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Move the nodes, cut each group into pieces, and go on with those pieces as the nodes."""
    n, order = len(group), rng.permutation(len(group))
    group = _moved(graph, group, order, may_open=True)
    piece = _moved(graph, np.arange(n), order, within=group)
    if piece.max() + 1 == n:
        return group
    in_piece = sparse.csr_array((np.ones(n), piece, np.arange(n + 1)))
    of_piece = np.empty(in_piece.shape[1], dtype=np.int64)
    of_piece[piece] = group
    return _improved(in_piece.T.tocsr() @ graph @ in_piece, of_piece, rng)[piece]


def _moved(
    graph: sparse.csr_array,
    group: np.ndarray,
    order: np.ndarray,
    within: np.ndarray | None = None,
    may_open: bool = False,
) -> np.ndarray:
    """The groups are numbered without gaps. A node follows only links `within` its own class."""
    links = graph.indptr.astype(np.int64), graph.indices.astype(np.uint32), graph.data
    within = np.zeros(len(group), dtype=np.int64) if within is None else within
    group = np.unique(group, return_inverse=True)[1]
    _move(*links, graph.sum(axis=1), order, within, may_open, group)
    return np.unique(group, return_inverse=True)[1]


@compiled
def _move(
    starts: np.ndarray,
    others: np.ndarray,
    weights: np.ndarray,
    strength: np.ndarray,
    order: np.ndarray,
    within: np.ndarray,
    may_open: bool,
    group: np.ndarray,
) -> None:
    """Move each node in turn to the group where it adds the most modularity."""
    n, total = len(group), 0.0
    volume, pull = np.zeros(2 * n), np.zeros(2 * n)  # group n + i is the one that node i may open
    for node in range(n):
        volume[group[node]] += strength[node]
        total += strength[node]
    near, is_settled = np.empty(n + 1, dtype=np.int64), np.zeros(n, dtype=np.bool_)
    for _ in range(_MOST_SWEEPS):
        moved = False
        for node in order:
            if is_settled[node]:
                continue
            is_settled[node], old, share = True, group[node], strength[node] / total
            # `near` lists the groups that it could join. Its own new one counts only if `may_open`.
            near[0], n_near = n + node, int(may_open)
            for i in range(starts[node], starts[node + 1]):
                other = others[i]
                if other != node and within[other] == within[node] and weights[i] > 0:
                    near[n_near] = group[other]
                    n_near += pull[group[other]] == 0
                    pull[group[other]] += weights[i]
            volume[old] -= strength[node]
            # Staying gets a tiny bonus, so that rounding cannot move a node back and forth.
            best, most = old, pull[old] - share * volume[old] + 1e-9 * strength[node]
            for new in near[:n_near]:
                if pull[new] - share * volume[new] > most:
                    best, most = new, pull[new] - share * volume[new]
            for new in near[:n_near]:
                pull[new] = 0
            group[node] = best
            volume[best] += strength[node]
            if best != old:
                moved = True
                for i in range(starts[node], starts[node + 1]):
                    is_settled[others[i]] &= group[others[i]] == best
        if not moved:
            break

"""Split the nodes into groups, but only where edges held out of the search confirm the split.

The optimiser is igraph's Leiden, on modularity. It sees a graph of at most two links for each
incidence, whose weights are on average those of the clique expansion with 1/(size - 1) a pair.
"""

import random
import threading
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from .._support.runtime import compiled
from ..edgesets import edge_codes
from ..incidence import Incidence, edge_arrays, edge_sizes
from .ranking import ranking, ranks

_FOLDS = 3
_LEAST_Z = 3.0
_LEAST_MODULARITY = 0.02  # in large data, even a split of no use is significant
_SMALL_GROUP = 10  # nodes; smaller groups are pooled, unless they are a good part of the whole
_GOOD_PART = 1 / 20
_IGRAPH_RANDOMNESS = threading.Lock()


class _Links(NamedTuple):
    u: np.ndarray
    v: np.ndarray
    weight: np.ndarray
    edge: np.ndarray  # that each comes from

    def where(self, keep: np.ndarray) -> "_Links":
        return _Links(*(values[keep] for values in self))


def find_groups(edges: Incidence, rng: np.random.Generator) -> np.ndarray:
    """A group number for each node, the largest group first. `edges` are distinct, and join nodes.

    The last group pools the nodes that belong to no group worth the name.
    """
    from scipy.sparse import csgraph

    n = len(edges.nodes)
    if len(edges.edges) == 0:
        return np.zeros(n, dtype=np.int64)
    codes = pd.util.hash_array(edge_codes(edges) + rng.integers(2**63, dtype=np.uint64))
    links = _sample_links(edges, codes)
    graph = _graph(links.u, links.v, links.weight, n)
    folds = [(codes % _FOLDS == fold)[links.edge] for fold in range(_FOLDS)]
    tried = [_try_split(links.where(~held), links.where(held), n, rng) for held in folds]
    modularity, z = np.mean([evidence for _, evidence in tried], axis=0)
    # Each fold's search sees the edges that the others test on, which at most doubles the variance.
    if z * np.sqrt(_FOLDS / 2) >= _LEAST_Z and modularity >= _LEAST_MODULARITY:
        candidates = [_settle(graph.indptr, graph.indices, graph.data, own) for own, _ in tried]
        group = max(candidates, key=lambda own: _evidence(links, own)[0])
    else:  # parts that no edge joins need no test
        group = csgraph.connected_components(graph, directed=False)[1]
        if np.count_nonzero(_worth_keeping(group, edges)) < 2:
            return np.zeros(n, dtype=np.int64)
    sizes = np.bincount(group) * _worth_keeping(group, edges)
    return np.minimum(ranks(ranking(sizes)), np.count_nonzero(sizes))[group]


def _worth_keeping(group: np.ndarray, edges: Incidence) -> np.ndarray:
    """A group needs enough nodes, and more than one edge that starts in it."""
    offsets, members = edge_arrays(edges)
    sizes = np.bincount(group)
    enough = (sizes >= _SMALL_GROUP) | (sizes >= _GOOD_PART * len(group))
    return enough & (np.bincount(group[members[offsets[:-1]]], minlength=len(sizes)) > 1)


def _sample_links(edges: Incidence, codes: np.ndarray) -> _Links:
    """Seat each edge's members round a table at random, and link each to the next two."""
    (offsets, members), sizes = edge_arrays(edges), edge_sizes(edges)
    edge = np.repeat(np.arange(len(sizes)), sizes)
    seated = members[
        np.lexsort((pd.util.hash_array(codes[edge] + members.astype(np.uint64)), edge))
    ]
    size, seat = sizes[edge], np.arange(len(edge)) - offsets[edge]
    share = (edges.weights / edges.weights.max())[edge] / 2 / np.minimum(size - 1, 2)
    parts = []
    for step in (1, 2):
        keep = size > step
        other = seated[offsets[edge] + (seat + step) % size]
        parts.append(_Links(seated, other, share, edge).where(keep))
    return _Links(*map(np.concatenate, zip(*parts, strict=True)))


def _graph(u: np.ndarray, v: np.ndarray, weight: np.ndarray, n: int) -> sparse.csr_array:
    one_way = sparse.csr_array((weight, (u, v)), shape=(n, n))
    graph = sparse.csr_array(one_way + one_way.T)
    graph.data = graph.data.astype(np.float32).astype(
        np.float64
    )  # whatever order they were added in
    return graph


def _try_split(
    seen: _Links, held: _Links, n: int, rng: np.random.Generator
) -> tuple[np.ndarray, tuple[float, float]]:
    """Groups from some edges, and what the others say of them.

    Modularity also cuts one true group into pieces, which fit only the edges that it saw. The
    held-out edges do not keep such pieces apart, so a second search on them joins those again.
    """
    pieces = _leiden(_graph(seen.u, seen.v, seen.weight, n), rng)
    between = _graph(pieces[held.u], pieces[held.v], held.weight, pieces.max() + 1)
    return _leiden(between, rng)[pieces], _evidence(held, pieces)


def _evidence(links: _Links, group: np.ndarray) -> tuple[float, float]:
    """The modularity, and its z-score if each edge were drawn without regard to the groups."""
    first, second, total = group[links.u], group[links.v], links.weight.sum()
    if total == 0:
        return 0.0, 0.0
    volumes = np.bincount(np.append(first, second), np.tile(links.weight, 2)) / (2 * total)
    chance = (volumes**2).sum()
    excess = np.bincount(links.edge, links.weight * ((first == second) - chance))
    weights = np.bincount(links.edge, links.weight)
    spread = np.sqrt(min((excess**2).sum(), chance * (1 - chance) * (weights**2).sum()))
    return excess.sum() / total, excess.sum() / spread if spread > 1e-9 * total else 0.0


def _leiden(graph: sparse.csr_array, rng: np.random.Generator) -> np.ndarray:
    import igraph

    upper = sparse.coo_array(sparse.triu(graph, k=1))
    if upper.nnz == 0:
        return np.arange(graph.shape[0])
    network: Any = igraph.Graph(graph.shape[0], np.column_stack([upper.row, upper.col]))
    strength = graph.sum(axis=1)
    with _IGRAPH_RANDOMNESS:  # igraph has one generator, which by default is the random module
        igraph.set_random_number_generator(random.Random(int(rng.integers(2**63))))
        try:
            # With these vertex weights the objective is modularity, loops included.
            found = network.community_leiden(
                "CPM",
                upper.data.tolist(),
                1 / strength.sum(),
                node_weights=strength.tolist(),
                n_iterations=3,
            )
        finally:
            igraph.set_random_number_generator(random)
    return np.array(found.membership)


@compiled
def _settle(
    starts: np.ndarray, others: np.ndarray, weights: np.ndarray, group: np.ndarray
) -> np.ndarray:
    """Move each node to its best group in the light of all the edges, and open no new group."""
    n = len(group)
    strength, volume, pull = np.zeros(n), np.zeros(n), np.zeros(n)
    for node in range(n):
        strength[node] = weights[starts[node] : starts[node + 1]].sum()
        volume[group[node]] += strength[node]
    total = strength.sum()
    for _ in range(50):
        moved = False
        for node in range(n):
            old = group[node]
            best = old
            volume[old] -= strength[node]
            for i in range(starts[node], starts[node + 1]):
                pull[group[others[i]]] += weights[i]
            most = pull[old] - strength[node] * (volume[old] / total - 1e-9)
            for i in range(starts[node], starts[node + 1]):
                new = group[others[i]]
                gain = pull[new] - strength[node] * volume[new] / total
                if gain > most:
                    best = new
                    most = gain
            for i in range(starts[node], starts[node + 1]):
                pull[group[others[i]]] = 0
            group[node] = best
            moved |= best != old
            volume[best] += strength[node]
        if not moved:
            break
    return group

"""Split the nodes into groups, but only where edges held out of the search confirm the split.

The search is for high modularity. It sees a graph of at most two links for each incidence,
whose weights are on average those of the clique expansion with 1/(size - 1) a pair.
"""

from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from ..._support.runtime import at_once, random_streams
from ...edgesets import edge_codes, parts_among
from ...incidence import Incidence, degrees, edge_arrays, edge_sizes
from ..ranking import ranking, ranks
from .modularity import communities, settled

# benchmarks/pairs.py measures how well groups are found with these constants.
_FOLDS = 3
_FOLDS_OF_FEW, _FEW_EDGES = 10, 500  # with few edges, a search can spare only a few of them
_LEAST_Z = 2.33  # the 1% level
_LARGE_GROUP = 0.3  # of all the links; only so large a group does modularity cut by chance
_LEAST_MODULARITY = 0.02  # in large data, even a split of no use is significant
_SMALL_GROUP = 10  # nodes; smaller groups are pooled, unless they are a good part of the whole
_GOOD_PART = 1 / 20
_LARGE_EDGE = 50  # members; a longer ring may hold arcs as large as groups
_OTHER_SEARCHES = 5  # to see how steady a split is
_SMALL_DATA = 20_000  # incidences; larger data get only one other search
_LIGHTEST = 1e-30  # of the heaviest edge; a lighter one would round to 0 in `_graph`


class _Links(NamedTuple):
    u: np.ndarray
    v: np.ndarray
    weight: np.ndarray
    edge: np.ndarray  # that each comes from

    def where(self, keep: np.ndarray) -> "_Links":
        return _Links(*(values[keep] for values in self))


class _Trial(NamedTuple):
    held: np.ndarray  # a flag for each link that the search did not see
    group: np.ndarray


def find_groups(
    edges: Incidence, rng: np.random.Generator, n_threads: int
) -> tuple[np.ndarray, str]:
    """A group number for each node, the largest group first, and what there is to add in words.

    `edges` are distinct, and join nodes. The last group pools the nodes of no group worth the name.
    """
    n, sizes = len(edges.nodes), edge_sizes(edges)
    if len(edges.edges) == 0:
        return np.zeros(n, dtype=np.int64), "no edge joins two nodes"
    # Nodes that are only in one large edge are all alike, so they follow its other members.
    in_large = np.bincount(edge_arrays(edges).members, np.repeat(sizes > _LARGE_EDGE, sizes), n) > 0
    follows = in_large & (degrees(edges) == 1)
    searched = parts_among(edges, ~follows, 2) if follows.any() else edges
    group, note = _search(searched, rng, n_threads)
    if follows.any():
        of_edges = np.repeat(commonest_group(edges, group, ~follows), sizes)
        members = edge_arrays(edges).members
        group[members[follows[members]]] = of_edges[follows[members]]
    return _without_small_groups(group, edges, note)


def commonest_group(
    edges: Incidence, group: np.ndarray, votes: np.ndarray | None = None
) -> np.ndarray:
    """For each edge, the group that has most of its members. Those flagged by `votes` go first."""
    weight = None if votes is None else 1.0 + len(group) * votes
    counts = _members_by_group(edges, group, weight)
    # SciPy's own argmax loops over the rows in Python.
    rows = np.repeat(np.arange(counts.shape[0]), np.diff(counts.indptr))
    return counts.indices[np.lexsort((-counts.data, rows))[counts.indptr[:-1]]].astype(np.int64)


def _members_by_group(
    edges: Incidence, group: np.ndarray, weight: np.ndarray | None = None
) -> sparse.csr_array:
    """A row for each edge, and a column for each group."""
    members, sizes = edge_arrays(edges).members, edge_sizes(edges)
    counts = np.ones(len(members)) if weight is None else weight[members]
    places = np.repeat(np.arange(len(sizes)), sizes), group[members]
    return sparse.csr_array((counts, places), shape=(len(sizes), group.max() + 1))


def _search(edges: Incidence, rng: np.random.Generator, n_threads: int) -> tuple[np.ndarray, str]:
    """A group number for each node, and a note if no split is confirmed."""
    from scipy.sparse import csgraph

    n, unconfirmed = len(edges.nodes), "the groups are the parts that no edge joins"
    if len(edges.edges) == 0:
        return np.arange(n), unconfirmed
    codes = pd.util.hash_array(edge_codes(edges) + rng.integers(2**63, dtype=np.uint64))
    links = _sample_links(edges, codes)
    graph = _graph(links.u, links.v, links.weight, n)
    strength = graph.sum(axis=1)

    def search_without(held: np.ndarray, rng: np.random.Generator) -> _Trial:
        seen = links.where(~held)
        return _Trial(held, communities(_graph(seen.u, seen.v, seen.weight, n), rng))

    def search_without_each(n_folds: int) -> list[_Trial]:
        fold_of, streams = (codes % n_folds)[links.edge], random_streams(rng)
        searches = (partial(search_without, fold_of == at, streams(at)) for at in range(n_folds))
        return at_once(n_threads, *searches)

    def best_rejoined() -> np.ndarray:
        rejoined = (_rejoined(pieces, links.where(held), rng) for held, pieces in trials)
        candidates = map(partial(settled, graph), rejoined)
        return max(candidates, key=lambda grouping: _excess(links, grouping, strength).sum())

    trials = search_without_each(_FOLDS)
    tests = trials if len(codes) > _FEW_EDGES else search_without_each(_FOLDS_OF_FEW)
    # A few heavy edges would leave the test no power, so it may also count each edge once.
    once = links._replace(weight=links.weight / _relative_weights(edges)[links.edge])
    if _is_confirmed(once, tests, n) or _is_confirmed(links, tests, n):
        of_all = partial(communities, graph, random_streams(rng)(0))
        coarse, fine = at_once(n_threads, best_rejoined, of_all)
        # Held-out edges are enough to judge a large group, but would join small ones by chance.
        large = np.bincount(coarse, strength)[coarse] > _LARGE_GROUP * strength.sum()
        group = settled(graph, np.where(large, coarse + n, fine))
        return _without_arcs(group, edges, rng), ""
    return csgraph.connected_components(graph, directed=False)[1], unconfirmed  # they need no test


def _without_arcs(group: np.ndarray, edges: Incidence, rng: np.random.Generator) -> np.ndarray:
    """The ring of a large edge can be cut into arcs. Its true links, among all, join them again."""
    sizes = edge_sizes(edges)
    if sizes.max() <= _LARGE_EDGE:
        return group
    counts = _members_by_group(edges, group)
    per_pair = sparse.diags_array(_relative_weights(edges) / (sizes - 1))
    to_themselves = sparse.diags_array((per_pair @ counts).sum(axis=0))
    between = sparse.coo_array(counts.T @ per_pair @ counts - to_themselves)
    graph = _graph(between.row, between.col, np.maximum(between.data, 0), counts.shape[1])
    return communities(graph, rng)[group]


def _without_small_groups(group: np.ndarray, edges: Incidence, note: str) -> tuple[np.ndarray, str]:
    n = len(group)
    sizes = np.where(_worth_keeping(group, edges), np.bincount(group), 0)
    n_kept = np.count_nonzero(sizes)
    n_parts = int((np.bincount(group) > 1).sum())
    one_group = np.zeros(n, dtype=np.int64)
    if n_kept == 0 and n_parts > 1:
        return one_group, f"its {n_parts:,} parts are each too small to be a group"
    if note and n_kept < 2 and n_parts > 1:
        return one_group, (
            "the parts that no edge joins to the largest are small, and no other split beats chance"
        )
    if note and n_kept < 2:
        return one_group, "no split beats chance"
    if n_kept < len(sizes):
        pooled = "the last group pools the nodes that fit no other"
        note = f"{note}; {pooled}" if note else pooled
    return np.minimum(ranks(ranking(sizes)), n_kept)[group], note


def unsteady_share(
    edges: Incidence, group: np.ndarray, rng: np.random.Generator, n_threads: int
) -> float:
    """The mean share of the nodes that other searches put in another group, at the best match."""
    is_member = degrees(edges) > 0
    is_small = len(edge_arrays(edges).members) <= _SMALL_DATA
    if not is_member.any() or not (is_small or group.any()):
        return 0.0
    shares = []
    for _ in range(_OTHER_SEARCHES if is_small else 1):
        other, _ = find_groups(edges, rng, n_threads)
        both = group[is_member], other[is_member]
        overlap = sparse.coo_array((np.ones(len(both[0])), both)).tocsr()
        shares.append(1 - _best_match(overlap) / len(both[0]))
    return float(np.mean(shares))


def _best_match(overlap: sparse.csr_array) -> float:
    """The total overlap if groups are paired one to one, the largest overlaps first."""
    entries = overlap.tocoo()
    rows, columns, total = set(), set(), 0.0
    for at in np.argsort(-entries.data, kind="stable"):
        if entries.row[at] not in rows and entries.col[at] not in columns:
            rows.add(entries.row[at])
            columns.add(entries.col[at])
            total += entries.data[at]
    return total


def _worth_keeping(group: np.ndarray, edges: Incidence) -> np.ndarray:
    """A group needs enough nodes, and more than one edge that starts in it."""
    offsets, members = edge_arrays(edges)
    sizes = np.bincount(group)
    enough = (sizes >= _SMALL_GROUP) | (sizes >= _GOOD_PART * len(group))
    return enough & (np.bincount(group[members[offsets[:-1]]], minlength=len(sizes)) > 1)


def _relative_weights(edges: Incidence) -> np.ndarray:
    return np.maximum(edges.weights / edges.weights.max(), _LIGHTEST)


def _sample_links(edges: Incidence, codes: np.ndarray) -> _Links:
    """Seat each edge's members round a table at random, and link each to the next two."""
    offsets, members = edge_arrays(edges)
    sizes = edge_sizes(edges)
    edge = np.repeat(np.arange(len(sizes)), sizes)
    seated = members[
        np.lexsort((pd.util.hash_array(codes[edge] + members.astype(np.uint64)), edge))
    ]
    size = sizes[edge]
    seat = np.arange(len(edge)) - offsets[edge]
    share = _relative_weights(edges)[edge] / 2 / np.minimum(size - 1, 2)
    parts = []
    for step in (1, 2):
        keep = size > step
        other = seated[offsets[edge] + (seat + step) % size]
        parts.append(_Links(seated, other, share, edge).where(keep))
    return _Links(*map(np.concatenate, zip(*parts, strict=True)))


def _graph(u: np.ndarray, v: np.ndarray, weight: np.ndarray, n: int) -> sparse.csr_array:
    one_way = sparse.csr_array((weight, (u, v)), shape=(n, n))
    graph = sparse.csr_array(one_way + one_way.T)
    # Rounding takes out the last digits, which depend on the order in which links were added.
    graph.data = graph.data.astype(np.float32).astype(np.float64)
    return graph


def _excess(links: _Links, group: np.ndarray, strength: np.ndarray) -> np.ndarray:
    """Each link's part in the modularity."""
    return links.weight * ((group[links.u] == group[links.v]) - _chance(group, strength))


def _chance(group: np.ndarray, strength: np.ndarray) -> float:
    """The chance that two ends of links, drawn by strength, are in one group."""
    return float(((np.bincount(group, strength) / strength.sum()) ** 2).sum())


def _is_confirmed(links: _Links, trials: list[_Trial], n: int) -> bool:
    """Whether edges fall inside groups that were found without them, more than by chance."""
    links = links._replace(weight=links.weight / links.weight.max())
    strength = np.bincount(links.u, links.weight, n) + np.bincount(links.v, links.weight, n)
    excess, variance = np.zeros(len(links.edge)), 0.0
    for held, group in trials:
        held_links = links.where(held)
        chance = _chance(group, strength)
        excess[held] = _excess(held_links, group, strength)
        variance += (
            chance * (1 - chance) * (np.bincount(held_links.edge, held_links.weight) ** 2).sum()
        )
    # That bound is loose for large edges, whose links vary less than they would all as one.
    variance = min(variance, (np.bincount(links.edge, excess) ** 2).sum())
    # Each fold's search sees the edges that the others test on, which at most doubles the variance.
    least = max(_LEAST_Z * np.sqrt(2 * variance), _LEAST_MODULARITY * links.weight.sum())
    return bool(excess.sum() > least)


def _rejoined(pieces: np.ndarray, held: _Links, rng: np.random.Generator) -> np.ndarray:
    """Modularity also cuts one true group into pieces, which fit only the edges that it saw.

    The held-out edges do not keep such pieces apart, so a second search on them joins those again.
    """
    between_pieces = _graph(pieces[held.u], pieces[held.v], held.weight, pieces.max() + 1)
    return communities(between_pieces, rng)[pieces]

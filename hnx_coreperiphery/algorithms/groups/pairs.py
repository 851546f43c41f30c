"""Does each group of nodes have a core of its own?"""

from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from ..._support.checks import Seed, check_choice, make_rng
from ..._support.choices import RULES
from ..._support.docstrings import documented
from ..._support.labels import a_type, as_mapping, label_at
from ..._support.printing import as_html, as_repr, listing, percent, the_edges
from ..._support.runtime import thread_count
from ...adapters.convert import incidence_of
from ...adapters.kinds import HypergraphLike, Weight
from ...edgesets import are_all_edges, distinct_edges, lone_edges_in_words
from ...errors import InputError, warn
from ...incidence import (
    Incidence,
    SizeFactor,
    cell_weights,
    edge_arrays,
    edge_sizes,
    from_arrays,
    names_of,
    offsets_of,
)
from ..cores.detection import CorePeriphery, core_from
from ..cores.requests import Request
from ..cores.tiers import least_in_edges
from ..ranking import ranks
from ..results import AboutNodes
from ..scores import Scoring, Solution
from ..verdicts import headline_of
from .split import find_groups, unsteady_share

_SHOWN_NODES, _SHOWN_GROUPS = 5, 20
_UNSTEADY = 0.1  # of the nodes; a few on the border between groups always come and go
Partition = Iterable[Iterable[Hashable]] | Mapping[Any, Any]


@dataclass(frozen=True, eq=False, repr=False)
class CorePairs(AboutNodes):
    """What `core_periphery_pairs` returns.

    `node_table` has each node's ``group``, and its ``score``, ``rank`` and ``core`` there.
    Groups are numbered from 0, by their place in `partition` and `pairs`. If you gave them as a
    mapping, both tables have your own names or numbers in a further column, ``group_label``.

    Attributes
    ----------
    partition : list of set
        The groups. Together they hold every node, once.
    pairs : list of CorePeriphery
        The core of each group, which may be empty. Scores compare only within a group.
    summary : str
        How many groups there are, how many of them have a core, and whether the split changes
        with the seed.
    """

    partition: list[set[Hashable]]
    pairs: list[CorePeriphery]
    summary: str
    _table: pd.DataFrame

    def to_dataframe(self) -> pd.DataFrame:
        """A row for each group.

        ``size`` and ``core_size`` count its nodes, and ``core_nodes`` names a few. ``inside`` is
        the share of the distinct edges that touch it, of two or more nodes, that lie wholly in it.
        ``beats_chance`` is False if it has no core, or one that random edges often match.
        """
        return self._table.copy()

    def _node_names(self) -> Mapping[Hashable, str] | None:
        return self.pairs[0]._node_names()

    def _by_node(self) -> pd.DataFrame:
        tables = [pair.to_dataframe()[["score", "rank", "core"]] for pair in self.pairs]
        table = pd.concat(tables)
        table.insert(0, "group", np.repeat(np.arange(len(tables)), list(map(len, tables))))
        if "group_label" in self._table:
            table["group_label"] = self._table["group_label"].to_numpy()[table["group"]]
        return table

    def _shown(self) -> pd.DataFrame:
        table = self._table.head(_SHOWN_GROUPS).round(2)
        table["core_nodes"] = table.pop("core_nodes")  # the widest goes last
        return table

    def __repr__(self) -> str:
        return as_repr(self.summary, self._shown(), "{:.2f}", len(self._table) - _SHOWN_GROUPS)

    def _repr_html_(self) -> str:
        return as_html(self.summary, self._shown(), len(self._table) - _SHOWN_GROUPS)


@documented
def core_periphery_pairs(
    H: HypergraphLike,
    *,
    partition: Partition | None = None,
    seed: Seed = None,
    rule: str = "auto",
    p: float = 11,
    q: float = 10,
    weight: Weight = "weight",
    n_threads: int | None = None,
    xi: SizeFactor | None = None,
) -> CorePairs:
    """Split the nodes into groups, and find the core of each.

    Use this where one core for the whole hypergraph says too little, as in a firm where each
    department has its own key people. A group's core and its periphery are called a *pair*.

    Parameters
    ----------
    partition : iterable of sets, or mapping, optional
        Your own groups, as HyperNetX's and NetworkX's clustering functions give them, or a mapping
        of node to group. Nodes that it leaves out form a last group, with a warning. By default the
        groups are found from the data.

    Returns
    -------
    CorePairs
        The groups, and a `CorePeriphery` for each.

    See Also
    --------
    detect_core : Finds one core for the whole hypergraph.
    draw_core_map : Draws a map of each group.

    Notes
    -----
    This is not in the paper. Groups are found by the smart local moving algorithm [1]_. A split is
    kept only if edges that were held out of the search confirm it, which is this library's own
    check. Small groups and isolated nodes are pooled in the last group. See
    docs/method.md#several-cores.

    An edge across groups counts, with its whole weight, in each group where it has two or more
    members. Incidence weights shape the cores, but not the groups.

    References
    ----------
    .. [1] L. Waltman and N. J. van Eck. "A smart local moving algorithm for large-scale
       modularity-based community detection." European Physical Journal B 86, 471, 2013.
       https://doi.org/10.1140/epjb/e2013-40829-0

    Examples
    --------
    >>> import networkx as nx
    >>> G = nx.karate_club_graph()
    >>> found = cp.core_periphery_pairs(G, partition=dict(G.nodes(data="club")))
    >>> sorted(found.pairs[1].core), found.to_dataframe()["inside"].round(2).tolist()
    ([32, 33], [0.76, 0.74])
    """
    check_choice("rule", rule, RULES)
    rng, n_threads = make_rng(seed), thread_count(n_threads)
    return pairs_of(incidence_of(H, weight), partition, rng, rule, Scoring(p, q, xi), n_threads)


def pairs_of(
    incidence: Incidence,
    partition: Partition | None,
    rng: np.random.Generator,
    rule: str,
    scoring: Scoring,
    n_threads: int,
    solution: Solution | None = None,
) -> CorePairs:
    """`solution` is that of the whole hypergraph. It spares a solve if there is only one group."""
    incidence = scoring.scored_edges(incidence)
    joining = distinct_edges(incidence, 2)
    if partition is None:
        group, note = find_groups(joining, rng, n_threads)
        doubt, labels = _doubt_of(unsteady_share(joining, group, rng, n_threads)), None
    else:
        group, labels = given_groups(partition, incidence.nodes)
        note = doubt = ""
    names = names_of(incidence)
    parts, pairs = list(parts_by_group(incidence, group)), []
    for part in parts:
        if solution is None or len(parts) > 1:
            solution = scoring.solve(part, n_threads)
        found = core_from(scoring.scored_edges(part), solution, Request(rule), n_threads)
        pairs.append(replace(found, _names=names))

    inside, touching = _edges_by_group(joining, group, len(parts))
    table = pd.DataFrame(
        {
            "size": [len(part.nodes) for part in parts],
            "core_size": [len(pair.core) for pair in pairs],
            "inside": inside / np.maximum(touching, 1),
            "core_nodes": [
                listing(pair._top_of_core(_SHOWN_NODES).index, len(pair.core), names)
                for pair in pairs
            ],
            "beats_chance": [bool(pair.beats_chance) for pair in pairs],
        }
    ).rename_axis("group")
    if labels is not None:
        table["group_label"] = pd.Series(labels, dtype=object)
    if len(parts) == 1:
        opening = f"One group: {note}." if note else "One group."
        summary = f"{opening} {headline_of(pairs[0]._facts)}."
    else:
        share_inside = inside.sum() / max(len(joining.edges), 1)
        which_edges = the_edges(len(joining.edges), are_all_edges(joining, incidence))
        summary = _summary(table, share_inside, which_edges, note)
    summary = f"{summary}{doubt} {lone_edges_in_words(incidence)}".rstrip()
    return CorePairs([set(part.nodes.tolist()) for part in parts], pairs, summary, table)


def _edges_by_group(
    edges: Incidence, group: np.ndarray, n_groups: int
) -> tuple[np.ndarray, np.ndarray]:
    """For each group, how many edges lie wholly inside it, and how many touch it."""
    offsets, members = edge_arrays(edges)
    least = least_in_edges(offsets, members, group)
    greatest = -least_in_edges(offsets, members, -group)
    inside = np.bincount(least[least == greatest], minlength=n_groups)
    edge_of = np.repeat(np.arange(len(least)), edge_sizes(edges))
    edge_and_group = np.unique(edge_of * n_groups + group[members])
    return inside, np.bincount(edge_and_group % n_groups, minlength=n_groups)


def _summary(table: pd.DataFrame, share_inside: float, which_edges: str, note: str) -> str:
    n_cores = int(table["beats_chance"].sum())
    sentences = [
        f"{len(table):,} groups among {table['size'].sum():,} nodes keep {percent(share_inside)} "
        f"of {which_edges} inside, and {n_cores:,} of them {'has' if n_cores == 1 else 'have'} a "
        "core."
    ]
    if n_lucky := np.count_nonzero(table["core_size"]) - n_cores:
        how_many = f"{n_lucky:,} more" if n_cores else f"{n_lucky:,}"
        sentences.append(f"In {how_many}, the cut is no better than chance.")
    if note:
        sentences.append(f"{note.capitalize()}.")
    return " ".join(sentences)


def _doubt_of(unsteady_share: float) -> str:
    if unsteady_share < _UNSTEADY:
        return ""
    return (
        f" The split is unsteady: another seed puts about {percent(unsteady_share)} of the nodes "
        "in other groups, so trust only what holds across seeds."
    )


def parts_by_group(incidence: Incidence, group: np.ndarray) -> Iterator[Incidence]:
    """Each group's nodes, and its part of the edges. What is cut down to one node is left out."""
    members = edge_arrays(incidence).members
    sizes = edge_sizes(incidence)
    cells = cell_weights(incidence)
    # Sorted by group, the nodes and the memberships of each group are one run.
    nodes = np.argsort(group, kind="stable")
    node_starts = offsets_of(np.bincount(group, minlength=1))
    position_in_group = ranks(nodes) - node_starts[group]
    order = np.argsort(group[members], kind="stable")
    members = members[order]
    edge_of = np.repeat(np.arange(len(sizes)), sizes)[order]
    member_starts = np.searchsorted(group[members], np.arange(len(node_starts)))
    runs = zip(pairwise(node_starts), pairwise(member_starts), strict=True)
    for (first, last), (low, high) in runs:
        edges, counts = np.unique(edge_of[low:high], return_counts=True)
        keep = counts > 1
        yield from_arrays(
            incidence.nodes[nodes[first:last]],
            incidence.edges[edges[keep]],
            incidence.weights[edges[keep]],
            offsets_of(counts[keep]),
            position_in_group[members[low:high]][np.repeat(keep, counts)],
            cells=None if cells is None else cells[order[low:high]][np.repeat(keep, counts)],
        )


def _groups_in(mapping: Mapping[Any, Any]) -> Mapping[Any, Any]:
    """From a mapping of group to nodes, or of node to group, where NaN and None are no group."""
    if any(isinstance(value, set | frozenset | list) for value in mapping.values()):
        return mapping
    groups: dict[Any, list[Any]] = {}
    for node, name in mapping.items():
        is_nan = name != name
        if name is not None and not is_nan:
            groups.setdefault(name, []).append(node)
    return groups


def given_groups(partition: Any, nodes: pd.Index) -> tuple[np.ndarray, list[Any] | None]:
    """Each node's group number, and the user's own label for each group, if they have any."""
    if isinstance(partition, str) or not isinstance(partition, Iterable):
        raise InputError(
            f"partition must list sets of nodes or map nodes to groups, not be {a_type(partition)}"
        )
    labelled: Iterable[tuple[Any, Any]] = enumerate(partition)
    if is_named := isinstance(partition, Mapping | pd.Series):
        labelled = _groups_in(as_mapping(partition, "partition", "node")).items()
    group, labels = np.full(len(nodes), -1), list[Any]()
    position = dict(zip(nodes.tolist(), range(len(nodes)), strict=True))
    for label, members in labelled:
        number = len(labels)
        if isinstance(members, str) or not isinstance(members, Collection):
            raise InputError(
                f"each group in partition must be a collection of nodes, not {members!r}"
            )
        for node in members:
            if not isinstance(node, Hashable) or node not in position:
                raise InputError(f"{repr(node)[:60]} in partition is not a node")
            if group[position[node]] not in (-1, number):
                raise InputError(f"node {node!r} is in two groups of partition")
            group[position[node]] = number
        if len(members):
            labels.append(label)
    n_given, has_own_labels = len(labels), is_named or labels != list(range(len(labels)))
    if (left_out := group < 0).any():
        warn(
            f"partition leaves out {left_out.sum():,} node(s), such as "
            f"{label_at(nodes, left_out.argmax())}; they form the last group"
        )
        labels.append(None)
    return np.where(left_out, n_given, group), labels if has_own_labels else None

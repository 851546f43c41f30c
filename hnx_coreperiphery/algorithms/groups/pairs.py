"""Does each group of nodes have a core of its own?"""

from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from ..._support.checks import Seed, check_choice, make_rng
from ..._support.choices import RULES
from ..._support.labels import a_type, as_mapping, label_at
from ..._support.printing import as_html, as_repr, listing, percent, the_edges
from ...adapters.convert import incidence_of
from ...adapters.kinds import HypergraphLike, Weight
from ...edgesets import distinct_edges
from ...errors import InputError, warn
from ...incidence import (
    Details,
    Incidence,
    assemble,
    cell_weights,
    details_of,
    edge_arrays,
    edge_sizes,
    offsets_of,
)
from ..cores.detection import CorePeriphery, detect_core
from ..cores.tiers import least_in_edges
from ..ranking import ranks
from ..results import AboutNodes
from .split import find_groups

Partition = Iterable[Iterable[Hashable]] | Mapping[Any, Any]
_SHOWN_NODES, _SHOWN_GROUPS = 5, 20


@dataclass(frozen=True, eq=False, repr=False)
class CorePairs(AboutNodes):
    """What `core_periphery_pairs` returns.

    `node_table` has each node's ``group``, and its ``score``, ``rank`` and ``core`` there.

    Attributes
    ----------
    partition : list of set
        The groups. Together they hold every node, once.
    pairs : list of CorePeriphery
        For each group. Its core may be empty, and its scores compare only within the group.
    summary : str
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
        return table

    def _shown(self) -> pd.DataFrame:
        table = self._table.head(_SHOWN_GROUPS).round(2)
        table["core_nodes"] = table.pop("core_nodes")  # the widest goes last
        return table

    def __repr__(self) -> str:
        return as_repr(self.summary, self._shown(), "{:.2f}", len(self._table) - _SHOWN_GROUPS)

    def _repr_html_(self) -> str:
        return as_html(self.summary, self._shown(), len(self._table) - _SHOWN_GROUPS)


def core_periphery_pairs(
    H: HypergraphLike,
    *,
    partition: Partition | None = None,
    seed: Seed = None,
    rule: str = "auto",
    p: float = 11,
    q: float = 10,
    weight: Weight = "weight",
) -> CorePairs:
    """Split the nodes into groups, and find the core of each.

    An edge across groups counts, with its whole weight, in each group where it has two or more
    members, by those members. Incidence weights shape the cores, but not the groups.

    Parameters
    ----------
    H, weight
        As for `to_incidence`.
    partition : iterable of sets, or mapping, optional
        As HyperNetX's modularity functions and NetworkX's community functions give, or node to
        group. Nodes that it leaves out form a last group, with a warning. By default groups are
        found by igraph's Leiden (igraph is under the GPL), and kept only if edges held out of the
        search confirm them. Small groups and isolated nodes are then pooled in the last one.
    seed : int or numpy.random.Generator, optional
        igraph has one generator for the whole process, and no way to read it. So the search
        resets it to igraph's default, Python's `random`. If you gave igraph your own, set it again.
    rule, p, q
        As for `detect_core`.

    Returns
    -------
    CorePairs

    Examples
    --------
    >>> G = nx.karate_club_graph()
    >>> found = cp.core_periphery_pairs(G, partition=dict(G.nodes(data="club")))
    >>> sorted(found.pairs[1].core), found.to_dataframe()["inside"].round(2).tolist()
    ([32, 33], [0.76, 0.74])
    """
    check_choice("rule", rule, RULES)
    rng, incidence = make_rng(seed), incidence_of(H, weight)
    joining = distinct_edges(incidence, 2)
    group, note = (
        find_groups(joining, rng)
        if partition is None
        else (_given_groups(partition, incidence.nodes), "")
    )
    parts = list(parts_by_group(incidence, group))
    pairs = [detect_core(part, rule=rule, p=p, q=q) for part in parts]

    offsets, members = edge_arrays(joining)
    least = least_in_edges(offsets, members, group)
    inside = np.bincount(
        least[least == -least_in_edges(offsets, members, -group)], minlength=len(parts)
    )
    meetings = np.unique(
        np.repeat(np.arange(len(least)), edge_sizes(joining)) * len(parts) + group[members]
    )
    touching, names = (
        np.bincount(meetings % len(parts), minlength=len(parts)),
        details_of(incidence).names,
    )
    tops = (
        by_node.index[by_node["core"]][:_SHOWN_NODES]
        for by_node in map(CorePeriphery.to_dataframe, pairs)
    )
    table = pd.DataFrame(
        {
            "size": [len(part.nodes) for part in parts],
            "core_size": [len(pair.core) for pair in pairs],
            "inside": inside / np.maximum(touching, 1),
            "core_nodes": [
                listing(top, len(pair.core), names) for top, pair in zip(tops, pairs, strict=True)
            ],
            "beats_chance": [bool(pair.beats_chance) for pair in pairs],
        }
    ).rename_axis("group")
    n_cores = int(table["beats_chance"].sum())
    summary = (
        f"{len(parts):,} groups among {len(group):,} nodes keep "
        f"{percent(inside.sum() / max(len(least), 1))} of "
        f"{the_edges(len(least), len(incidence.edges))} inside, and {n_cores:,} of them "
        f"{'has' if n_cores == 1 else 'have'} a core."
    )
    if n_lucky := np.count_nonzero(table["core_size"]) - n_cores:
        summary += f" In {n_lucky:,}{' more' * bool(n_cores)}, the cut is no better than chance."
    summary += f" {note.capitalize()}." * bool(note)
    if len(parts) == 1:
        summary = f"One group{': ' * bool(note)}{note}. {pairs[0].summary}"
    return CorePairs([set(part.nodes.tolist()) for part in parts], pairs, summary, table)


def parts_by_group(incidence: Incidence, group: np.ndarray) -> Iterator[Incidence]:
    """Each group's nodes, and its part of the edges. What is cut down to one node is left out."""
    members, sizes = edge_arrays(incidence).members, edge_sizes(incidence)
    nodes, starts = np.argsort(group, kind="stable"), offsets_of(np.bincount(group, minlength=1))
    position = ranks(nodes) - starts[group]
    order = np.argsort(group[members], kind="stable")
    cells = cell_weights(incidence)
    members, edge = members[order], np.repeat(np.arange(len(sizes)), sizes)[order]
    bounds = np.searchsorted(group[members], np.arange(len(starts)))
    for (first, last), (low, high) in zip(pairwise(starts), pairwise(bounds), strict=True):
        edges, counts = np.unique(edge[low:high], return_counts=True)
        keep = counts >= np.minimum(sizes[edges], 2)
        yield assemble(
            incidence.nodes[nodes[first:last]],
            incidence.edges[edges[keep]],
            incidence.weights[edges[keep]],
            offsets_of(counts[keep]),
            position[members[low:high]][np.repeat(keep, counts)],
            Details(details_of(incidence).names),
            None if cells is None else cells[order[low:high]][np.repeat(keep, counts)],
        )


def _given_groups(partition: Any, nodes: pd.Index) -> np.ndarray:
    if isinstance(partition, Mapping | pd.Series):
        partition = as_mapping(partition, "partition", "node")
        if not any(isinstance(value, set | frozenset | list) for value in partition.values()):
            groups: dict[Any, list[Any]] = {}
            for node, name in partition.items():
                groups.setdefault(name, []).append(node)
            partition = {
                name: members
                for name, members in groups.items()
                if name == name and name is not None
            }
        partition = partition.values()
    if isinstance(partition, str) or not isinstance(partition, Iterable):
        raise InputError(
            f"partition must list sets of nodes or map nodes to groups, not be {a_type(partition)}"
        )
    group, number = np.full(len(nodes), -1), 0
    position = dict(zip(nodes.tolist(), range(len(nodes)), strict=True))
    for members in partition:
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
        number += len(members) > 0
    if (left_out := group < 0).any():
        warn(
            f"partition leaves out {left_out.sum():,} node(s), such as "
            f"{label_at(nodes, left_out.argmax())}; they form the last group"
        )
    return np.where(left_out, number, group)

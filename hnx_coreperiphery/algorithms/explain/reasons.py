"""The sentences of an explanation, which the report shares. Each states only what was counted."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..._support.labels import as_labels, positions_of
from ..._support.printing import brief, counted, lone_edges_left_out, percent
from ...edgesets import select_edges
from ...incidence import Incidence, bare, degrees, edge_arrays, edge_sizes, names_of
from ..cores.covers import hits
from ..cores.detection import CorePeriphery
from ..cores.rules import RULE_TABLE
from ..ranking import TIE, ranking
from .contributions import Parts

_HEAVY = 2  # times the mean; from here on, weight and not number explains a score
NAMED = 2  # of the nodes that it appears beside


class Tally(NamedTuple):
    """Of one node's edges of positive weight."""

    n_edges: int
    n_led: int
    n_led_in_a_tie: int
    n_left_to_a_tie: int  # in which several other members tie for the lead
    n_open: int  # with no other core node
    share_from_led: float  # of its score
    weight_led: float  # the total of those edges
    n_leaders: int  # the other nodes that lead one
    leaders: list[tuple[int, int]]  # the commonest few, each with its number of edges


def tallies_of(parts: Parts, core: np.ndarray, nodes: np.ndarray) -> Iterator[Tally]:
    """`nodes` are positions, and `parts` must hold all their edges."""
    members, sizes = edge_arrays(parts.edges).members, edge_sizes(parts.edges)
    n = len(core)

    def of_slots(by_edge: np.ndarray) -> np.ndarray:
        return np.repeat(by_edge, sizes)

    def count(is_counted: np.ndarray) -> list[int]:
        return np.bincount(members[is_counted], minlength=n)[nodes].tolist()

    def share(is_counted: np.ndarray) -> list[float]:
        part = np.bincount(members, parts.contribution * is_counted, n)[nodes]
        whole = np.bincount(members, parts.contribution, n)[nodes]
        return (part / np.where(whole > 0, whole, 1)).tolist()

    leads, is_tied = parts.is_best, of_slots(parts.is_tied)
    is_open = of_slots(hits(parts.edges, core)) == core[members]
    is_wanted = np.zeros(n, dtype=np.bool_)
    is_wanted[nodes] = True
    follows = ~leads & is_wanted[members]
    n_leaders, leaders = _commonest(members[follows], of_slots(parts.leader)[follows], nodes, n)
    columns = (
        count(is_wanted[members]),
        count(leads),
        count(leads & is_tied),
        count(~leads & is_tied),
        count(is_open),
        share(leads),
        np.bincount(members, of_slots(parts.edges.weights) * leads, n)[nodes].tolist(),
        n_leaders,
        leaders,
    )
    return map(Tally._make, zip(*columns, strict=True))


def _commonest(
    follower: np.ndarray, leader: np.ndarray, nodes: np.ndarray, n: int
) -> tuple[list[int], Iterator[list[tuple[int, int]]]]:
    """For each of the `nodes`, how many leaders it follows, and those that it follows the most."""
    pairs, counts = np.unique(follower.astype(np.int64) * n + leader, return_counts=True)
    follower, leader = np.divmod(pairs, n)
    order = np.lexsort((-counts, follower))
    ranked = np.column_stack([leader, counts])[order]
    starts = np.searchsorted(follower, nodes)
    n_leaders = np.searchsorted(follower, nodes, side="right") - starts
    stops = starts + np.minimum(n_leaders, NAMED)
    return n_leaders.tolist(), (
        list(map(tuple, ranked[start:stop].tolist()))
        for start, stop in zip(starts.tolist(), stops.tolist(), strict=True)
    )


class Reasons(NamedTuple):
    """What the sentences about any node of one result need."""

    found: CorePeriphery
    labels: Sequence[Hashable]
    names: Mapping[Hashable, str]
    n_core_above: np.ndarray  # for each rank from 0, the core nodes that have it or a better one
    tied_at_cut: range  # the ranks of a tie that the cut splits
    mean_weight: float  # of the edges that count
    n_lone: np.ndarray  # for each node, its edges of one node
    n_weightless: np.ndarray  # and its others that have weight 0

    def called(self, node: int, word: str = "node") -> str:
        """A bare number would be lost among the counts, so it gets the `word` before it."""
        text = brief(self.names.get(self.labels[node], self.labels[node]))
        return text if text[:1].isalpha() else f"{word} {text}"

    def most_often(self, commonest: list[tuple[int, int]], n_all: int) -> str:
        named = [f"{self.called(node)} ({counted(count, 'edge')})" for node, count in commonest]
        return ("most often " if n_all > len(named) else "namely ") + " and ".join(named)

    def for_score(self, tally: Tally) -> str:
        """A score comes almost wholly from the edges in which the node has the largest share."""
        n_led, n_edges = tally.n_led, tally.n_edges
        if n_edges == 0:
            return "It shares no edge of positive weight with another node, so its score is 0."
        others = self.most_often(tally.leaders, tally.n_leaders)
        if n_led == n_edges:
            text = "It leads its only edge" if n_led == 1 else f"It leads all its {n_led:,} edges"
        elif n_edges == 1:
            text = f"Its only edge is led by {self.called(tally.leaders[0][0])}"
        elif n_led == 0:
            text = f"In all its {n_edges:,} edges another node leads, {others}"
        else:
            text = (
                f"It leads {n_led:,} of its {n_edges:,} edges, for {percent(tally.share_from_led)} "
                f"of its score; in the rest another node leads, {others}"
            )
        if n_joint := tally.n_led_in_a_tie:
            which = "it" if n_edges == 1 else f"{n_joint:,} of the {n_led:,} that it leads"
            text += f"; in {which}, it ties for the lead with another member"
        if n_joint := tally.n_left_to_a_tie:
            text += f"; in {counted(n_joint, 'edge')} that it does not lead, several others tie"
        times = tally.weight_led / n_led / self.mean_weight if n_led else 1
        if not 1 / _HEAVY < times < _HEAVY:
            rounded = float(f"{times:.2g}")
            text += f". What it leads weighs {rounded:,g} times as much as the average edge"
        if self.found._facts.has_incidence_weights:
            text += ". The weights of the memberships help to decide who leads"
        return text + "."

    def for_place(self, node: int, rank: int, tally: Tally, beside: str = "") -> str:
        """Why it is in the core or not, and which of its edges play no part in that."""
        sentences = [self._for_cut(node, rank, tally, beside)]
        if rank in self.tied_at_cut:
            sentences.append(
                "It ties with nodes across the cut, so only the labels' order decides."
            )
        if n_lone := int(self.n_lone[node]):
            sentences.append(f"Its {lone_edges_left_out(n_lone)}")
        if count := int(self.n_weightless[node]):
            sentences.append(f"Its {counted(count, 'edge')} of no weight cannot count.")
        return " ".join(filter(None, sentences))

    def _for_cut(self, node: int, rank: int, tally: Tally, beside: str) -> str:
        """`beside` names the core nodes in its edges."""
        found, size = self.found, len(self.found.core)
        if not size or tally.n_edges == 0:
            return ""
        is_core, rule = self.labels[node] in found.core, RULE_TABLE[found.rule]
        fact = _contacts(tally, is_core, beside)
        if found.rule == "given":
            return f"The core is the set that was given, and {fact}."
        if self.labels[node] in found._facts.apart and self.labels[node] not in found.undecided:
            return "Its one large edge shares no node with the rest, so the cut leaves it out."
        if found._facts.n_strays and tally.n_open and not is_core:
            return (
                f"The core is a cover that takes a few edges as stray, and does without it: {fact}."
            )
        if rule.is_cover:
            n_outranked = int(size - self.n_core_above[rank])
            is_undecided = self.labels[node] in found.undecided
            return f"{_in_a_cover(is_core, is_undecided, tally.n_open, n_outranked)}: {fact}."
        if self.n_core_above[size] == size:
            return f"The core is the top {size:,} of the ranking, and {fact}."
        if rule.picks_by:
            return f"The {found.rule} rule picks nodes by {rule.picks_by}, not by rank; {fact}."
        return f"The core is the top of the nodes that are linked to the rest, and {fact}."


def reasons_for(incidence: Incidence, found: CorePeriphery) -> Reasons:
    table, size = found._by_node(), len(found.core)
    n_core_above = np.append(0, np.cumsum(table["core"].to_numpy()))
    scores, tied = table["score"].to_numpy(), range(0)
    if 0 < size < len(scores) and n_core_above[size] == size:
        ranks = 1 + np.flatnonzero(np.isclose(scores, scores[size - 1], rtol=TIE, atol=0))
        tied = range(ranks[0], ranks[-1] + 1) if ranks[-1] > size else tied
    sizes, edges = edge_sizes(incidence), bare(incidence)
    is_weightless = (sizes > 1) & (incidence.weights == 0)
    counts = (sizes > 1) & ~is_weightless
    return Reasons(
        found,
        incidence.nodes.tolist(),
        names_of(incidence),
        n_core_above,
        tied,
        float(incidence.weights[counts].sum() / max(counts.sum(), 1)),
        degrees(select_edges(edges, sizes == 1)),
        degrees(select_edges(edges, is_weightless)),
    )


def summary_of(incidence: Incidence, found: CorePeriphery, node: int, parts: Parts) -> str:
    reasons, table = reasons_for(incidence, found), found._by_node()
    label = reasons.labels[node]
    rank = int(positions_of(as_labels([label]), table.index)[0]) + 1
    scores = table["score"].to_numpy()
    n_ties = np.count_nonzero(np.isclose(scores, scores[rank - 1], rtol=TIE, atol=0)) - 1
    ties = f" (in a tie with {counted(int(n_ties), 'other')})" if n_ties else ""
    standing = (
        f"{reasons.called(node, 'Node')} ranks {rank:,} of {len(table):,}{ties}"
        f"{_membership(found, label)}."
    )
    core = found._flags(incidence.nodes)
    (tally,) = tallies_of(parts, core, np.array([node]))
    shared = np.where(core, degrees(parts.edges), 0)
    shared[node] = 0
    present = np.flatnonzero(shared)
    commonest = [(at, shared[at]) for at in present[ranking(shared[present])[:NAMED]]]
    beside = reasons.most_often(commonest, len(present))
    sentences = standing, reasons.for_score(tally), reasons.for_place(node, rank, tally, beside)
    return " ".join(filter(None, sentences))


def _membership(found: CorePeriphery, label: Hashable) -> str:
    if not found.core:
        return ", and there is no core"
    where = "in" if label in found.core else "outside"
    doubt = ", a cut that is no better than chance" if found.beats_chance is False else ""
    return f" and is {where} the core of {len(found.core):,}{doubt}"


def _contacts(tally: Tally, is_core: bool, beside: str) -> str:
    n_edges, n_open = tally.n_edges, tally.n_open
    edges = "its one edge" if n_edges == 1 else f"its {n_edges:,} edges"

    def some(count: int) -> str:
        if count == n_edges:
            return edges if count == 1 else f"each of {edges}"
        return f"{count:,} of {edges}"

    if is_core and n_open:
        return f"it is the only core node in {some(n_open)}"
    if n_open == n_edges:
        return f"no core node is in {edges}"
    fact = f"{'another' if is_core else 'a'} core node is in {some(n_edges - n_open)}"
    return f"{fact}, {beside}" if beside else fact


def _in_a_cover(is_core: bool, is_undecided: bool, n_open: int, n_outranked: int) -> str:
    """`n_open` of the node's edges hold no other core node."""
    if is_core and n_open:
        return "The core is a cover of the edges, and needs it"
    if is_core:
        return "The core is a cover, and keeps it only because it is at the top or tied"
    if is_undecided:
        return "It is undecided, because tied rivals would cover the same edges"
    text = "The core is a cover of the edges, and does without it"
    if n_outranked:
        text += f" although it outranks {counted(n_outranked, 'core node')}"
    return text + (" (undecided nodes cover the rest)" if n_open else "")

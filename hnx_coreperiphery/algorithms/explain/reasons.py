"""The sentences of an explanation. Each states only what it has counted."""

from collections.abc import Hashable

import numpy as np

from ..._support.labels import as_labels, positions_of
from ..._support.printing import brief, counted, percent
from ...edgesets import select_edges
from ...incidence import Incidence, degrees, edge_sizes, names_of
from ..cores.covers import hits
from ..cores.detection import CorePeriphery
from ..cores.rules import RULE_TABLE
from ..ranking import TIE, ranking
from .contributions import Parts

_NAMED = 2  # of the nodes that it appears beside
_WORTH_SAYING = 0.1  # of the score, from edges of one node


def summary_of(
    incidence: Incidence, found: CorePeriphery, node: int, parts: Parts, contribution: np.ndarray
) -> str:
    label = incidence.nodes[node]
    table = found._by_node()
    rank = int(positions_of(as_labels([label]), table.index)[0]) + 1
    name = _called(incidence, node, "Node")
    scores = table["score"].to_numpy()
    n_ties = np.count_nonzero(np.isclose(scores, scores[rank - 1], rtol=TIE, atol=0)) - 1
    ties = f" (in a tie with {counted(int(n_ties), 'other')})" if n_ties else ""
    standing = f"{name} ranks {rank:,} of {len(table):,}{ties}{_membership(found, label)}."
    if len(contribution) == 0:
        return f"{standing} It is in no edge of positive weight, so its score is 0."
    sentences = [standing, _score(incidence, node, parts, contribution)]
    if found.core:
        flags = table["core"].to_numpy()
        sentences.append(_cut(incidence, found, node, parts, flags, rank))
    return " ".join(sentences)


def _membership(found: CorePeriphery, label: Hashable) -> str:
    if not found.core:
        return ", and there is no core"
    where = "in" if label in found.core else "outside"
    doubt = ", a cut that is no better than chance" if found.beats_chance is False else ""
    return f" and is {where} the core of {len(found.core):,}{doubt}"


def _called(incidence: Incidence, node: int, word: str = "node") -> str:
    """A bare number would be lost among the counts, so it gets the `word` before it."""
    label = incidence.nodes[[node]].tolist()[0]
    text = brief(names_of(incidence).get(label, label))
    return text if text[:1].isalpha() else f"{word} {text}"


def _most_often(incidence: Incidence, counts: np.ndarray) -> str:
    """The nodes with the highest of these counts of edges."""
    present = np.flatnonzero(counts)
    most = present[ranking(counts[present])[:_NAMED]]
    named = [f"{_called(incidence, node)} ({counted(counts[node], 'edge')})" for node in most]
    return ("most often " if len(present) > _NAMED else "namely ") + " and ".join(named)


def _score(incidence: Incidence, node: int, parts: Parts, contribution: np.ndarray) -> str:
    """A score comes almost wholly from the edges in which the node has the largest share."""
    leads = parts.is_best
    n_led, n_edges = np.count_nonzero(leads), len(leads)
    alone = contribution[edge_sizes(parts.edges) == 1].sum()
    counts = np.bincount(parts.leader[~leads], minlength=len(incidence.nodes))
    if n_led == n_edges:
        text = "It leads its only edge" if n_edges == 1 else f"It leads all its {n_edges:,} edges"
    elif n_edges == 1:
        text = f"Its only edge is led by {_called(incidence, parts.leader[0])}"
    elif n_led == 0:
        text = f"In all its {n_edges:,} edges another node leads, {_most_often(incidence, counts)}"
    else:
        part = percent(contribution[leads].sum())
        text = (
            f"It leads {n_led:,} of its {n_edges:,} edges, for {part} of its score; in the rest "
            f"another node leads, {_most_often(incidence, counts)}"
        )
    if n_joint := np.count_nonzero(leads & parts.is_tied):
        which = "it" if n_edges == 1 else f"{n_joint:,} of the {n_led:,} that it leads"
        text += f"; in {which}, it ties for the lead with another member"
    if n_joint := np.count_nonzero(~leads & parts.is_tied):
        text += f"; in {counted(int(n_joint), 'edge')} that it does not lead, several others tie"
    if alone >= _WORTH_SAYING:
        text += f"; {percent(min(alone, 1))} of its score is from edges in which it is alone"
    return text + "."


def _cut(
    incidence: Incidence,
    found: CorePeriphery,
    node: int,
    parts: Parts,
    flags_by_rank: np.ndarray,
    rank: int,
) -> str:
    is_core = bool(flags_by_rank[rank - 1])
    other_core = found._flags(incidence.nodes)
    other_core[node] = False
    joining = select_edges(parts.edges, edge_sizes(parts.edges) > 1)
    n_joining = len(joining.edges)
    n_open = int(np.count_nonzero(hits(joining, other_core) == 0))
    edges = "its one edge" if n_joining == 1 else f"its {n_joining:,} edges"
    if n_joining < len(parts.edges.edges):
        edges += " with other nodes"

    def some(count: int) -> str:
        if count == n_joining:
            return edges if count == 1 else f"each of {edges}"
        return f"{count:,} of {edges}"

    if n_joining == 0:
        fact = "it shares no edge with another node"
    elif is_core and n_open:
        fact = f"it is the only core node in {some(n_open)}"
    elif n_open == n_joining:
        fact = f"no core node is in {edges}"
    else:
        beside = _most_often(incidence, np.where(other_core, degrees(joining), 0))
        fact = f"{'another' if is_core else 'a'} core node is in {some(n_joining - n_open)}"
        fact += f", {beside}"

    rule = RULE_TABLE[found.rule]
    if found._n_strays and n_open and not is_core:
        return f"The core is a cover that takes a few edges as stray, and does without it: {fact}."
    if rule.is_cover:
        n_outranked = int(np.count_nonzero(flags_by_rank[rank:]))
        is_undecided = incidence.nodes[node] in found.undecided
        return f"{_in_a_cover(is_core, is_undecided, n_open, n_outranked)}: {fact}."
    if flags_by_rank[: len(found.core)].all():
        return f"The core is the top {len(found.core):,} of the ranking, and {fact}."
    if rule.picks_by:
        return f"The {found.rule} rule picks nodes by {rule.picks_by}, not by rank; {fact}."
    return f"The core is the top of the nodes that are linked to the rest, and {fact}."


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

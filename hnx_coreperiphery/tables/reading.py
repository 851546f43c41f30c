"""What a reader gives, and the sentences that say how the input was read."""

import unicodedata
from collections.abc import Hashable, Mapping
from typing import Any, NamedTuple

import pandas as pd

from .._support.labels import label_at
from .._support.printing import counted, listing
from ..edgesets import merge_repeats
from ..errors import InputError
from ..incidence import Incidence, edge_arrays, names_of, with_stores

Dicts = Mapping[Hashable, Mapping[str, Any]]
_SHOWN_MEMBERS = 5


class Reading(NamedTuple):
    incidence: Incidence
    title: str  # what the input was read as
    nodes_are: str  # what in it became nodes, in words
    edges_are: str
    merge: bool = False  # the edges have no names of their own, so repeats become weight
    notes: tuple[str, ...] = ()  # sentences on what was merged or left out
    is_transposed: bool = False  # the reader has obeyed `transpose` itself
    # What only an hnx.Hypergraph has room for.
    name: str | None = None
    of_nodes: Dicts | None = None
    of_edges: Dicts | None = None
    of_pairs: Dicts | None = None

    def noting(self, *notes: str) -> "Reading":
        return self._replace(notes=(*self.notes, *filter(None, notes)))


def finished(reading: Reading) -> Incidence:
    """The last step of every reading. The result says how it was read."""
    _refuse_lookalikes(reading.incidence.nodes)
    incidence = merge_repeats(reading.incidence) if reading.merge else reading.incidence
    if (n_edges := len(incidence.edges)) < (n_listed := len(reading.incidence.edges)):
        reading = reading.noting(
            f"Of the {n_listed:,} that are listed, those with the same members are merged, which "
            f"leaves {counted(n_edges, 'edge')} with the sums of their weights."
        )
    how = f"Read as {reading.title}. Nodes: {reading.nodes_are}. Edges: {reading.edges_are}."
    sentences = filter(None, [how, *reading.notes, example(incidence)])
    return with_stores(incidence, reading=" ".join(sentences))


def example(incidence: Incidence) -> str:
    """A sentence about the first edge, by which the user can check how the input was read."""
    if len(incidence.edges) == 0:
        return ""
    offsets, members = edge_arrays(incidence)
    nodes = incidence.nodes[members[: min(offsets[1], _SHOWN_MEMBERS)]].tolist()
    has = listing(nodes, int(offsets[1]), names_of(incidence)) or "no node"
    weighs = "" if incidence.weights[0] == 1 else f", with weight {incidence.weights[0]:g}"
    return f"The first edge (labelled {label_at(incidence.edges, 0)[:60]}) has {has}{weighs}."


def left_out(count: int, thing: str, things: str = "") -> str:
    """A note such as "2 comment lines are left out.", or nothing for none."""
    what = counted(count, f"{thing} is", f"{things or thing + 's'} are")
    return f"{what} left out." if count else ""


def normal_form(text: str) -> str:
    """Text that looks the same is then the same: NFC, with a space for a no-break space."""
    return unicodedata.normalize("NFC", text).replace("\xa0", " ").replace("\u202f", " ")


def _refuse_lookalikes(nodes: pd.Index) -> None:
    """Labels from text are in normal form. Those of objects are the user's keys, and stay."""
    if nodes.inferred_type != "string" or all(map(str.isascii, nodes.to_numpy())):
        return
    if (twice := (normal := nodes.map(normal_form)).duplicated()).any():
        one, other = nodes[normal == normal[twice][0]][:2]
        raise InputError(
            f"the nodes {one!a} and {other!a} look the same, but differ in Unicode form or in the "
            "kind of space. Spell them one way, as unicodedata.normalize('NFKC', label) does"
        )

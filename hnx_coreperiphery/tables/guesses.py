"""Guess from their names and their cells which columns of a table hold nodes and edges.

A guess gets points for each sign that speaks for it. The points are a matter of judgement, and
only order the offers: nothing is ever read by a guess. tests/readwrite/test_advice.py has the
tables on which the order must hold.
"""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations, permutations
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from . import words
from .lists import Listed, list_mark, splitter
from .rows import SAMPLE, Column, Rows
from .words import mentions

_MOST_PAIRED = 80  # columns; every ordered pair of them is judged
_KINDS_OF_NO_NODE = ("dates", "decimals", "flags", "prose")
# What each kind of guess starts with. A good table of memberships earns about 7 to 12 points.
_NAMED_ENDS_POINTS = 20  # names such as "from" and "to" leave hardly any doubt
_LIST_POINTS = 8
_SHARED_LABELS_POINTS = 7.5
# Ends of links share this part of the labels of each. It is not more, because a few schools train
# most of the staff that all of them hire.
_MUTUAL_SHARE = 1 / 3
_FEW_LABELS = 3  # columns of grades or classes share as many by chance


class Guess(NamedTuple):
    points: float
    edge: int | None  # without an edge column, each row is an edge
    nodes: list[int]
    mark: str | None  # between the nodes in a cell


class Profile(NamedTuple):
    """A column of the sample."""

    name: str
    column: Column
    mark: str | None  # between the nodes in a cell
    is_list: bool
    items: list[str]  # the labels in its distinct cells
    kind: str

    @property
    def is_value(self) -> bool:
        """Whether it holds something like a price or a date, and no labels."""
        named = mentions(words.OTHER_WORD, self.name) or words.WEIGHT_WORD.fullmatch(self.name)
        return bool(named) or self.kind in _KINDS_OF_NO_NODE

    @property
    def points_as_nodes(self) -> float:
        """How much its name speaks for nodes."""
        points = 0
        if mentions(words.NODE_WORD, self.name):
            points += 2
        elif mentions(words.EDGE_WORD, self.name):
            points -= 2
        if mentions(words.PERSON_WORD, self.name):
            points += 1
        if self.is_value:
            points -= 5
        return points


def profiles_of(sample: Rows, width: int) -> dict[int, Profile]:
    """By position, for the columns that can be read and are not empty."""
    profiles = {}
    for at in range(width):
        with suppress(InputError):
            if len((column := sample.column(at)).values):
                profiles[at] = _profile(sample.names[at] if sample.names else "", column)
    return profiles


def _profile(name: str, column: Column) -> Profile:
    cells = column.values.tolist()
    named = mentions(words.END_WORD, name) or mentions(words.NODE_WORD, name)
    texts = [cell for cell in cells if isinstance(cell, str) and not words.NUMBER.fullmatch(cell)]
    mark = list_mark(texts, named)
    split = splitter(cells, mark)
    items = [str(item) for cell in cells for item in split(cell)]
    kinds = Counter(map(words.kind_of, items[:SAMPLE] or [""]))
    kind = kinds.most_common(1)[0][0]
    if kind == "whole numbers" and kinds["decimals"]:
        kind = "decimals"
    only_flags = {item.casefold() for item in items} <= set("01yn?")
    if only_flags and len(cells) > 1 and len(column.codes) > 3:
        kind = "flags"
    return Profile(name, column, mark, bool(mark) or Listed in map(type, cells), items, kind)


def guesses_for(profiles: dict[int, Profile]) -> list[Guess]:
    guesses = list(_guesses(profiles))
    # Two columns that draw on the same labels are most likely the ends of links. As edge and node
    # they would give a plausible hypergraph too, but one with quite another core.
    ends = _two_ends(profiles)
    if ends is None or any(_is_named(guess, profiles) for guess in guesses):
        return guesses
    others = [guess for guess in guesses if (guess.edge, guess.nodes) != (None, ends)]
    # Where three or more columns share the labels, each row is an edge of all of them.
    if any(
        guess.edge is None and set(ends) < set(guess.nodes) and _are_alike(guess, profiles)
        for guess in others
    ):
        return guesses
    best = max((guess.points for guess in others), default=0)
    return [Guess(best + 0.5, None, ends, None), *others]


def _two_ends(profiles: dict[int, Profile]) -> list[int] | None:
    """The two columns that share the most labels, if that is most of the labels of each."""
    labels = {
        at: set(profile.items)
        for at, profile in list(profiles.items())[:_MOST_PAIRED]
        if not (profile.is_value or profile.is_list or mentions(words.EDGE_WORD, profile.name))
    }
    ends, most = None, _FEW_LABELS
    for first, second in combinations(labels, 2):
        n_shared = len(labels[first] & labels[second])
        one, other = profiles[first].column, profiles[second].column
        are_twins = one.values.equals(other.values) and np.array_equal(one.codes, other.codes)
        counts_the_rows = max(len(one.values), len(other.values)) == len(one.codes)
        is_mutual = n_shared >= _MUTUAL_SHARE * max(len(labels[first]), len(labels[second]))
        if n_shared > most and is_mutual and not are_twins and not counts_the_rows:
            ends, most = [first, second], n_shared
    return ends


def _are_alike(guess: Guess, profiles: dict[int, Profile]) -> bool:
    sizes = [len(profiles[at].column.values) for at in guess.nodes]
    return min(sizes) >= _MUTUAL_SHARE * max(sizes)


def _is_named(guess: Guess, profiles: dict[int, Profile]) -> bool:
    """Whether the names of its columns speak for it."""
    if guess.edge is None:
        return guess.points >= _NAMED_ENDS_POINTS or (
            len(guess.nodes) == 1 and profiles[guess.nodes[0]].points_as_nodes > 0
        )
    is_edge = mentions(words.EDGE_WORD, profiles[guess.edge].name)
    return is_edge and profiles[guess.nodes[0]].points_as_nodes > 0


def _guesses(profiles: dict[int, Profile]) -> Iterator[Guess]:
    labelled = {
        at: profile for at, profile in profiles.items() if profile.kind not in _KINDS_OF_NO_NODE
    }
    no_values = {at: profile for at, profile in labelled.items() if not profile.is_value}
    worded = {at: profile for at, profile in no_values.items() if profile.kind != "whole numbers"}

    for at, profile in labelled.items():
        if profile.is_list:
            yield Guess(_points_as_list(profile) - at / 100, None, [at], profile.mark)

    ends = [at for at, profile in labelled.items() if words.END_WORD.fullmatch(profile.name)]
    # They must start differently: "Product ID" and "Product Name" are no two ends.
    if len({labelled[at].name[:2] for at in ends}) > 1:
        yield Guess(_NAMED_ENDS_POINTS, None, ends, _mark_in_ends([labelled[at] for at in ends]))

    sharing = _sharing_labels(no_values, worded)
    if sharing and sharing != ends:
        mark = next(filter(None, (labelled[at].mark for at in sharing)), None)
        yield Guess(_SHARED_LABELS_POINTS, None, sharing, mark)

    could_be_edges = {at for at, profile in profiles.items() if _repeats_labels(profile)}
    for edge, node in permutations(list(profiles)[:_MOST_PAIRED], 2):
        if edge in could_be_edges and node in labelled and not labelled[node].is_list:
            points = _points_as_memberships(profiles[edge], profiles[node])
            # Close calls go to the usual order: the edge first, and the node early in the row.
            points += (0.25 if edge < node else 0) - node / 100
            if node in sharing or edge in sharing:
                points -= 3
            if len(worded) > 1 and node not in worded:  # numbers beside words are only values
                points -= 2
            yield Guess(points, edge, [node], None)


def _points_as_list(profile: Profile) -> float:
    points = _LIST_POINTS + 2 * profile.points_as_nodes
    if len(set(profile.items)) < len(profile.column.codes) / 10:  # such as countries or initials
        points -= 3
    return points


def _mark_in_ends(ends: list[Profile]) -> str | None:
    if marks := [profile.mark for profile in ends if profile.mark]:
        return marks[0]
    # Names such as "Lee, Al" would put commas in every column. Lists of recipients do not.
    has_commas = {"," in "".join(profile.items) for profile in ends}
    return "," if len(has_commas) > 1 else None


def _sharing_labels(no_values: dict[int, Profile], worded: dict[int, Profile]) -> list[int]:
    """The columns that draw on the same labels, unless they do so by accident."""
    sharing = words.mixing_columns(_items(no_values), least=0.1)
    # Numbers coincide by chance, so beside columns of words it is the words that must be shared.
    if len(worded) > 1 and not words.mixing_columns(_items(worded)):
        return []
    contents = {(*no_values[at].items, no_values[at].column.codes.tobytes()) for at in sharing}
    if len(contents) < len(sharing):  # two of them say the same in every row
        return []
    named_as_edges = {mentions(words.EDGE_WORD, no_values[at].name) for at in sharing}
    return [] if len(named_as_edges) > 1 else sharing  # user 7 is not movie 7


def _items(profiles: dict[int, Profile]) -> dict[int, list[str]]:
    return {at: profile.items for at, profile in profiles.items()}


def _repeats_labels(profile: Profile) -> bool:
    n_filled = (profile.column.codes >= 0).sum()
    return (
        not profile.is_list
        and profile.kind not in ("decimals", "flags")
        and len(profile.column.values) < 0.9 * n_filled
    )


def _points_as_memberships(edge: Profile, node: Profile) -> float:
    """In a table of memberships, an edge's rows lie together and no pair comes twice."""
    edge_of, node_of = edge.column.codes, node.column.codes
    n_rows = len(edge_of)
    n_edges = len(edge.column.values)
    n_nodes = len(node.column.values)
    n_pairs = len(np.unique((edge_of.astype(np.int64) << 32) + node_of))
    n_runs = 1 + np.count_nonzero(np.diff(edge_of))
    points = 5 * (n_pairs - n_edges) / (n_rows - n_edges)  # 5 if no pair comes twice
    points += 1.5 * n_edges / n_runs  # 1.5 if each edge's rows lie together
    points += node.points_as_nodes
    points += min(np.log10(n_nodes), 2) / 2  # 1 for a hundred nodes or more
    signs = (
        (mentions(words.EDGE_WORD, edge.name), 3),
        (mentions(words.NODE_WORD, edge.name), -2),
        (edge.is_value, -2),
        (n_edges == 1, -2),
        (node.kind == "whole numbers", -1),
        (n_nodes == n_rows, -1.5),  # no node recurs
    )
    return float(points + sum(worth for holds, worth in signs if holds))

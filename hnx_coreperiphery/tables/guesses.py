"""Guess from their names and their cells which columns of a table hold nodes and edges.

A guess gets points for each sign that speaks for it. The points are a matter of judgement, and
only order the offers: nothing is ever read by a guess. tests/readwrite/test_advice.py has the
tables on which the order must hold.
"""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from . import words
from .column_profiles import KINDS_OF_NO_NODE, Profile, TableProfile
from .link_ends import MUTUAL_SHARE, two_ends
from .samples import SAMPLE
from .words import mentions

_MOST_PAIRED = 80  # columns; every ordered pair of them is judged
# What each kind of guess starts with. A good table of memberships earns about 7 to 12 points.
_NAMED_ENDS_POINTS = 20  # names such as "from" and "to" leave hardly any doubt
_LIST_POINTS = 8
_SHARED_LABELS_POINTS = 7.5
_FEW_GRADES = 10


class Guess(NamedTuple):
    points: float
    edge: int | None  # without an edge column, each row is an edge
    nodes: list[int]
    mark: str | None  # between the nodes in a cell


def guesses_for(table: TableProfile) -> list[Guess]:
    profiles = {at: profile for at, profile in table.columns.items() if at not in table.counts}
    paired = dict(islice(profiles.items(), _MOST_PAIRED))
    guesses = list(_guesses(table, profiles, paired))
    # Two columns that draw on the same labels are most likely the ends of links. As edge and node
    # they would give a plausible hypergraph too, but one with quite another core.
    if (ends := two_ends(paired)) is None:
        return guesses
    others = [guess for guess in guesses if (guess.edge, guess.nodes) != (None, ends)]
    # Where three or more columns share the labels, each row is an edge of all of them.
    if any(
        guess.edge is None and set(ends) < set(guess.nodes) and _are_alike(guess, profiles)
        for guess in others
    ):
        return guesses
    if not any(_is_named(guess, profiles) for guess in guesses):
        return [Guess(_most_points(others) + 0.5, None, ends, None), *others]
    # Names of columns count for more. But words are not shared by chance, so the links come next.
    if len(others) == len(guesses) and not profiles[ends[0]].is_numeric:
        return [*others, Guess(_most_points(others) - 1e-3, None, ends, None)]
    return guesses


def _most_points(guesses: list[Guess]) -> float:
    return max((guess.points for guess in guesses), default=0)


def _are_alike(guess: Guess, profiles: dict[int, Profile]) -> bool:
    sizes = [len(profiles[at].column.values) for at in guess.nodes]
    return min(sizes) >= MUTUAL_SHARE * max(sizes)


def _is_named(guess: Guess, profiles: dict[int, Profile]) -> bool:
    """Whether the names of its columns speak for it."""
    if guess.edge is None:
        return guess.points >= _NAMED_ENDS_POINTS or (
            len(guess.nodes) == 1 and profiles[guess.nodes[0]].points_as_nodes > 0
        )
    is_edge = mentions(words.EDGE_WORD, profiles[guess.edge].name)
    return is_edge and profiles[guess.nodes[0]].points_as_nodes > 0


def _guesses(
    table: TableProfile, profiles: dict[int, Profile], paired: dict[int, Profile]
) -> Iterator[Guess]:
    labelled = {
        at: profile for at, profile in profiles.items() if profile.kind not in KINDS_OF_NO_NODE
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

    could_be_edges = [at for at, profile in paired.items() if _repeats_labels(profile)]
    could_be_nodes = [at for at in paired if at in labelled and not labelled[at].is_list]
    for edge in could_be_edges:
        rows = table.sample(SAMPLE, edge)
        for node in could_be_nodes:
            if node == edge:
                continue
            points = _points_as_memberships(profiles[edge], profiles[node], rows)
            # Close calls go to the usual order: the edge first, and the node early in the row.
            points += (0.25 if edge < node else 0) - node / 100
            if node in sharing or edge in sharing:
                points -= 3
            if len(worded) > 1 and node not in worded:  # numbers beside words are only values
                points -= 2
            yield Guess(points, edge, [node], None)


def _points_as_list(profile: Profile) -> float:
    is_of_topics = mentions(words.TOPIC_WORD, profile.name)  # which most exports have beside people
    points = _LIST_POINTS + (-1 / 2 if is_of_topics else 2 * profile.points_as_nodes)
    n_rows = min(len(profile.column.codes), SAMPLE)
    if len(set(profile.items)) < n_rows / 10:  # such as countries or initials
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
    candidates = {at: profile for at, profile in no_values.items() if not _is_id_or_grade(profile)}
    sharing = words.mixing_columns(
        _items(candidates), least=0.1 if len(worded) > 1 else MUTUAL_SHARE
    )
    # Numbers coincide by chance, so beside columns of words it is the words that must be shared.
    if len(worded) > 1 and not words.mixing_columns(_items(worded)):
        return []
    contents = {hash(no_values[at].cell_hashes().tobytes()) for at in sharing}
    if len(contents) < len(sharing):  # two of them say the same in every row
        return []
    named_as_edges = {mentions(words.EDGE_WORD, no_values[at].name) for at in sharing}
    return [] if len(named_as_edges) > 1 else sharing  # user 7 is not movie 7


def _is_id_or_grade(profile: Profile) -> bool:
    """Whether its numbers count the rows, or are a handful. Either are among those of any nodes."""
    n_values, n_filled = len(profile.hashes), np.count_nonzero(profile.column.codes >= 0)
    is_id = n_values == n_filled and words.is_time_or_id(profile.name)
    return profile.is_numeric and (is_id or n_values <= min(_FEW_GRADES, n_filled / 20))


def _items(profiles: dict[int, Profile]) -> dict[int, list[str]]:
    return {at: profile.items for at, profile in profiles.items()}


def _repeats_labels(profile: Profile) -> bool:
    n_filled = (profile.column.codes >= 0).sum()
    return (
        not profile.is_list
        and profile.kind not in ("decimals", "flags")
        and len(profile.column.values) < 0.9 * n_filled
    )


def _points_as_memberships(edge: Profile, node: Profile, rows: np.ndarray) -> float:
    """In a table of memberships no pair comes twice. That is judged by the `rows` of some edges."""
    edge_of, node_of = edge.column.codes[rows], node.column.codes[rows]
    n_edges, n_nodes = len(edge.column.values), len(node.column.values)
    n_sampled = len(np.unique(edge_of))
    n_pairs = len(np.unique((edge_of.astype(np.int64) << 32) + node_of))
    points = 1 + 5 * (n_pairs - n_sampled) / max(len(rows) - n_sampled, 1)  # 6 if none comes twice
    points += node.points_as_nodes
    points += min(np.log10(n_nodes), 2) / 2  # 1 for a hundred nodes or more
    signs = (
        (mentions(words.EDGE_WORD, edge.name), 3),
        (mentions(words.NODE_WORD, edge.name), -2),
        (edge.is_value, -2),
        (n_edges == 1, -2),
        (node.kind == "whole numbers", -1),
        (n_nodes == len(node.column.codes), -1.5),  # no node recurs
    )
    return float(points + sum(worth for holds, worth in signs if holds))

"""What to tell the owner of a table whose columns are not named 'edge' and 'node'.

Each reading that the columns suggest is tried on a sample, and offered with what it gave.
"""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import permutations
from typing import Any, NamedTuple

import numpy as np

from .._support.printing import counted
from ..errors import InputError, held_warnings
from ..incidence import Incidence, degrees, edge_sizes
from . import words
from .column_options import TableOptions, advice
from .columns import describe, find_columns, typable
from .lists import Listed, list_mark, splitter
from .memberships import first_members, from_columns
from .rows import SAMPLE, Column, Rows
from .words import mentions

_MOST_OFFERED, _MOST_TRIED, _MOST_PAIRED = 3, 12, 80
_NEARLY_AS_LIKELY = 4  # a reading further behind the best is not offered
_ENOUGH_MEMBERSHIPS = 20  # memberships; among fewer, even true nodes may not recur
_KINDS_OF_NO_NODE = ("dates", "decimals", "flags", "prose")


class _Profile(NamedTuple):
    """A column of the sample."""

    name: str
    column: Column
    mark: str | None  # between the nodes in a cell
    is_list: bool
    items: list[str]  # the labels in its distinct cells
    kind: str

    @property
    def is_value(self) -> bool:
        named = mentions(words.OTHER_WORD, self.name) or words.WEIGHT_WORD.fullmatch(self.name)
        return bool(named) or self.kind in _KINDS_OF_NO_NODE

    @property
    def as_nodes(self) -> float:
        """How much its name speaks for nodes."""
        person, node = (
            mentions(pattern, self.name) for pattern in (words.PERSON_WORD, words.NODE_WORD)
        )
        return (
            2 * node
            + person
            - 2 * (mentions(words.EDGE_WORD, self.name) and not node)
            - 5 * self.is_value
        )


def ways_to_read(rows: Rows, width: int, options: TableOptions, **more: Any) -> str:
    """The likeliest readings, with `more` arguments added to each. Empty if none works."""
    sample, profiles = rows.take(np.arange(min(len(rows.numbers), SAMPLE))), {}
    for at in range(width):
        with suppress(InputError):
            if len((column := sample.column(at)).values):
                profiles[at] = _profile(rows.names[at] if rows.names else "", column)
    offers, used, best_score = list[str](), set[int](), -np.inf
    readings = sorted(_readings(profiles), key=lambda reading: -reading[0])
    wanted = {rows.names.index(name) if name in rows.names else name for name in options.node_cols}
    readings = [reading for reading in readings if wanted <= set(reading[2])] or readings
    weight = next(
        (at for at, profile in profiles.items() if words.WEIGHT_WORD.fullmatch(profile.name)), None
    )
    for score, edge, nodes, mark in readings[:_MOST_TRIED]:
        if len(offers) == _MOST_OFFERED or score < best_score - _NEARLY_AS_LIKELY:
            break
        names = [typable(rows.names, at) for at in nodes]
        unweighted: dict[str, Any] = {
            "edge_col": None if edge is None else typable(rows.names, edge),
            "node_col": names if len(names) > 1 else names[0],
            "node_sep": mark,
        }
        weighted = unweighted | {
            "weight_col": None if weight is None else typable(rows.names, weight)
        }
        for arguments in (weighted, unweighted):
            if (found := _tried(sample, replace(options, **arguments))) is not None:
                if str(arguments.get("weight_col")).casefold() == "weight":
                    arguments = unweighted  # it is found unasked
                counts = (
                    f"{counted(len(found.nodes), 'node')} and {counted(len(found.edges), 'edge')}"
                )
                offers.append(
                    f"For {counts} (the first has {first_members(found)}), {advice(**arguments, **more)}"
                )
                used |= {*nodes, *(at for at in (edge, weight) if at is not None)}
                best_score = max(best_score, score)
                break
    if not offers:
        return ""
    if len(sample.numbers) < len(rows.numbers):
        offers.append(f"These counts are of the first {SAMPLE:,} rows")
    if others := [at for at in range(width) if at not in used]:
        rest = f" and {len(others) - 12:,} more" if len(others) > 12 else ""
        offers.append(f"Passed over: {describe(rows.names, others[:12])}{rest}")
    return ". ".join(offers)


def _profile(name: str, column: Column) -> _Profile:
    cells = column.values.tolist()
    named = mentions(words.END_WORD, name) or mentions(words.NODE_WORD, name)
    texts = [cell for cell in cells if isinstance(cell, str) and not words.NUMBER.fullmatch(cell)]
    mark = list_mark(texts, named)
    split = splitter(cells, mark)
    items = [str(item) for cell in cells for item in split(cell)]
    kinds = Counter(map(words.kind_of, items[:SAMPLE] or [""]))
    kind = kinds.most_common(1)[0][0]
    kind = "decimals" if kind == "whole numbers" and kinds["decimals"] else kind
    if len(cells) > 1 and {item.casefold() for item in items} <= set("01yn?"):
        kind = "flags" if len(column.codes) > 3 else kind
    return _Profile(name, column, mark, bool(mark) or Listed in map(type, cells), items, kind)


def _readings(
    profiles: dict[int, _Profile],
) -> Iterator[tuple[float, int | None, list[int], str | None]]:
    """How likely each is, its edge column, its node columns, and their separator."""
    labelled = {
        at: profile for at, profile in profiles.items() if profile.kind not in _KINDS_OF_NO_NODE
    }
    for at, profile in labelled.items():
        if profile.is_list:
            few_labels = (
                len(set(profile.items)) < len(profile.column.codes) / 10
            )  # such as countries or initials
            yield 8 + 2 * profile.as_nodes - 3 * few_labels - at / 100, None, [at], profile.mark
    # Numbers meet by chance: beside columns of words, they are only values.
    no_values = {at: profile for at, profile in labelled.items() if not profile.is_value}
    worded = {at: profile for at, profile in no_values.items() if profile.kind != "whole numbers"}
    ends = [at for at, profile in labelled.items() if words.END_WORD.fullmatch(profile.name)]
    if len({labelled[at].name[:2] for at in ends}) > 1:  # and not "Product ID" and "Product Name"
        # One sender and several recipients: a comma in only some of the columns is no "Lee, Al".
        commas = {"," in "".join(labelled[at].items) for at in ends}
        marks = [
            *filter(None, (labelled[at].mark for at in ends)),
            "," if len(commas) > 1 else None,
        ]
        yield 20, None, ends, marks[0]
    sharing_labels = words.mixing_columns(
        {at: profile.items for at, profile in no_values.items()}, least=0.1
    )
    if len(worded) > 1 and not words.mixing_columns(
        {at: profile.items for at, profile in worded.items()}
    ):
        sharing_labels = []
    # Columns that say the same in each row are twins, and user 7 is not movie 7.
    distinct = {
        (*no_values[at].items, no_values[at].column.codes.tobytes()) for at in sharing_labels
    }
    sides = {mentions(words.EDGE_WORD, no_values[at].name) for at in sharing_labels}
    if len(distinct) < len(sharing_labels) or len(sides) > 1:
        sharing_labels = []
    if sharing_labels and sharing_labels != ends:
        yield (
            7.5,
            None,
            sharing_labels,
            next(filter(None, (labelled[at].mark for at in sharing_labels)), None),
        )
    repeating = {
        at: profile
        for at, profile in profiles.items()
        if not profile.is_list
        and profile.kind not in ("decimals", "flags")
        and len(profile.column.values) < 0.9 * (profile.column.codes >= 0).sum()
    }
    for edge, node in permutations(list(profiles)[:_MOST_PAIRED], 2):
        if edge in repeating and node in labelled and not labelled[node].is_list:
            score = _as_memberships(profiles[edge], profiles[node]) + (edge < node) / 4 - node / 100
            is_number = len(worded) > 1 and node not in worded
            yield (
                score - 3 * (node in sharing_labels or edge in sharing_labels) - 2 * is_number,
                edge,
                [node],
                None,
            )


def _as_memberships(edge: _Profile, node: _Profile) -> float:
    """In a table of memberships, an edge's rows lie together and no pair comes twice."""
    edges, nodes, n_edges = edge.column.codes, node.column.codes, len(edge.column.values)
    pairs = len(np.unique((edges.astype(np.int64) << 32) + nodes))
    together = n_edges / (1 + np.count_nonzero(np.diff(edges)))
    named = 3 * mentions(words.EDGE_WORD, edge.name) - 2 * mentions(words.NODE_WORD, edge.name)
    return float(
        5 * (pairs - n_edges) / (len(edges) - n_edges)
        + 1.5 * together
        + named
        + node.as_nodes
        - 2 * edge.is_value
        - (node.kind == "whole numbers")
        - 2 * (n_edges == 1)
        + min(np.log10(len(node.column.values)), 2) / 2
        - 1.5 * (len(node.column.values) == len(nodes))
    )


def _tried(sample: Rows, options: TableOptions) -> Incidence | None:
    """None unless it gives edges that join nodes, and nodes that recur."""
    try:
        with held_warnings():
            found = from_columns(sample, find_columns(sample, options), options).incidence
    except InputError:
        return None
    degree, sizes = degrees(found), edge_sizes(found)
    recur = degree.sum() < _ENOUGH_MEMBERSHIPS or degree[degree > 1].sum() > 0.02 * degree.sum()
    return found if recur and len(sizes) and (sizes > 1).mean() > 0.02 else None

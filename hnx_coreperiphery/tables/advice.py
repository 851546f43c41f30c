"""What to tell the owner of a table whose columns are not named 'edge' and 'node'.

Each reading that the columns suggest is tried on a sample, and offered with what it gave.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from .._support.printing import counted
from ..errors import InputError, held_warnings
from ..incidence import Incidence, degrees, edge_sizes
from . import words
from .column_options import TableOptions, advice
from .columns import describe, find_columns, typable
from .guesses import Guess, guesses_for, profiles_of
from .memberships import first_members, from_columns
from .rows import SAMPLE, Rows

_MOST_OFFERED = 3  # more would not be read
_MOST_TRIED = 12  # each try builds a hypergraph of the sample
_MOST_NAMED = 12  # of the columns that no offer uses
_NEARLY_AS_LIKELY = 4  # points; a guess further behind the best is not offered
_ENOUGH_MEMBERSHIPS = 20  # among fewer, even true nodes may not recur
_LEAST_SHARE = 0.02  # of nodes that recur and of edges that join nodes; less is no network


def ways_to_read(rows: Rows, width: int, options: TableOptions, **more: Any) -> str:
    """The likeliest readings, with `more` arguments added to each. Empty if none works."""
    sample = rows.take(np.arange(min(len(rows.numbers), SAMPLE)))
    profiles = profiles_of(sample, width)
    guesses = sorted(guesses_for(profiles), key=lambda guess: -guess.points)
    # If the user has named node columns, only guesses that keep them are of use.
    wanted = {rows.names.index(name) if name in rows.names else name for name in options.node_cols}
    guesses = [guess for guess in guesses if wanted <= set(guess.nodes)] or guesses
    weights = (at for at, profile in profiles.items() if words.WEIGHT_WORD.fullmatch(profile.name))
    weight = next(weights, None)

    offers: list[str] = []
    used: set[int | None] = set()
    best_points = -np.inf
    for guess in guesses[:_MOST_TRIED]:
        if len(offers) == _MOST_OFFERED or guess.points < best_points - _NEARLY_AS_LIKELY:
            break
        if offer := _offer(sample, guess, weight, options, more):
            offers.append(offer)
            used |= {*guess.nodes, guess.edge, weight}
            best_points = max(best_points, guess.points)
    if not offers:
        return ""
    if len(sample.numbers) < len(rows.numbers):
        offers.append(f"These counts are of the first {SAMPLE:,} rows")
    if others := [at for at in range(width) if at not in used]:
        rest = f" and {len(others) - _MOST_NAMED:,} more" if len(others) > _MOST_NAMED else ""
        offers.append(f"Passed over: {describe(rows.names, others[:_MOST_NAMED])}{rest}")
    return ". ".join(offers)


def _offer(
    sample: Rows, guess: Guess, weight: int | None, options: TableOptions, more: dict[str, Any]
) -> str:
    """A sentence with the arguments for this guess, with the weights if they work. Else empty."""
    node_cols = [typable(sample.names, at) for at in guess.nodes]
    arguments: dict[str, Any] = {
        "edge_col": None if guess.edge is None else typable(sample.names, guess.edge),
        "node_col": node_cols if len(node_cols) > 1 else node_cols[0],
        "node_sep": guess.mark,
    }
    weight_col = None if weight is None else typable(sample.names, weight)
    found = _tried(sample, replace(options, **arguments, weight_col=weight_col))
    if found is None:
        found = _tried(sample, replace(options, **arguments))
    elif str(weight_col).casefold() != "weight":  # a column of that name is found unasked
        arguments["weight_col"] = weight_col
    if found is None:
        return ""
    counts = f"{counted(len(found.nodes), 'node')} and {counted(len(found.edges), 'edge')}"
    return f"For {counts} (the first has {first_members(found)}), {advice(**arguments, **more)}"


def _tried(sample: Rows, options: TableOptions) -> Incidence | None:
    """None unless it gives edges that join nodes, and nodes that recur."""
    try:
        with held_warnings():
            found = from_columns(sample, find_columns(sample, options), options).incidence
    except InputError:
        return None
    degree, sizes = degrees(found), edge_sizes(found)
    nodes_recur = (
        degree.sum() < _ENOUGH_MEMBERSHIPS or degree[degree > 1].sum() > _LEAST_SHARE * degree.sum()
    )
    edges_join = len(sizes) > 0 and (sizes > 1).mean() > _LEAST_SHARE
    return found if nodes_recur and edges_join else None

"""What to tell the owner of a table whose columns are not named 'edge' and 'node'.

Each reading that the columns suggest is tried on a sample, and offered with what it gave. Nothing
here depends on the order of the rows.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from .._support.printing import counted
from ..errors import InputError, held_warnings
from ..incidence import Incidence, degrees, edge_sizes
from . import words
from .column_options import TableOptions, advice
from .column_profiles import TableProfile
from .columns import describe, find_columns, typable
from .guesses import Guess, guesses_for
from .memberships import from_columns
from .outcome import first_members
from .rows import Rows

_MOST_OFFERED = 3  # more would not be read
_MOST_TRIED = 12  # each try builds a hypergraph of the sample
_TRIED_ROWS = 20_000  # so many that nodes recur even in a sample of a large and sparse table
_MOST_NAMED = 12  # of the columns that no offer uses
_PLAUSIBLE = 6.5  # points; a guess with fewer is offered only if none has more
_ENOUGH_MEMBERSHIPS = 20  # among fewer, even true nodes may not recur
_LEAST_SHARE = 0.02  # of nodes that recur and of edges that join nodes; less is no network


def ways_to_read(
    rows: Rows,
    width: int,
    options: TableOptions,
    as_matrix: Callable[[], Incidence] | None = None,
    **more: Any,
) -> str:
    """The likeliest readings, with `more` arguments added to each. Empty if none works.

    `as_matrix` reads the table as a matrix, which is tried if most columns hold counts.
    """
    table = TableProfile(rows, width)
    guesses = sorted(guesses_for(table), key=lambda guess: -guess.points)
    # If the user has named node columns, only guesses that keep them are of use.
    wanted = {rows.names.index(name) if name in rows.names else name for name in options.node_cols}
    guesses = [guess for guess in guesses if wanted <= set(guess.nodes)] or guesses

    offers: list[str] = []
    used: set[int | None] = set()
    n_tried = 0
    while guesses and len(offers) < _MOST_OFFERED and n_tried < _MOST_TRIED:
        guess, n_tried = guesses.pop(0), n_tried + 1
        sample = rows.take(table.sample(_TRIED_ROWS, guess.edge))
        weight = _weight_for(guess, table)
        if offer := _offer(sample, guess, weight, options, more):
            offers.append(offer)
            used |= {*guess.nodes, guess.edge, weight}
            # Other nodes come next, so that one likely column does not hide the rest.
            least = min(_PLAUSIBLE, guess.points - 1)
            guesses = [other for other in guesses if other.points >= least]
            guesses.sort(key=lambda other: other.nodes == guess.nodes)
    if offers and len(rows.numbers) > _TRIED_ROWS:
        offers.append(f"These counts are of a sample of up to {_TRIED_ROWS:,} rows")
    if as_matrix and 2 * len(table.counts) > width:
        in_memory = "make the nodes the index of a pandas DataFrame, and pass cell_weight=True"
        how = advice(format="matrix", **more) if rows.text else in_memory
        offers.append(matrix_offer(as_matrix, how))
        used |= set(table.counts)
    if not offers:
        return ""
    if others := [at for at in range(width) if at not in used]:
        rest = f" and {len(others) - _MOST_NAMED:,} more" if len(others) > _MOST_NAMED else ""
        offers.append(f"Passed over: {describe(rows.names, others[:_MOST_NAMED])}{rest}")
    return ". ".join(offers)


def _weight_for(guess: Guess, table: TableProfile) -> int | None:
    """A column that is named as weights are, or else the only amount beside the ends of links."""
    others = {at: profile for at, profile in table.columns.items() if at not in guess.nodes}
    named = [at for at, profile in others.items() if words.WEIGHT_WORD.fullmatch(profile.name)]
    if named or guess.edge is not None or len(guess.nodes) != 2:
        return next(iter(named), None)
    # With no header, a number before the ends is a time.
    amounts = [
        at
        for at, profile in others.items()
        if profile.is_numeric
        and (not words.is_time_or_id(profile.name) if profile.name else at > max(guess.nodes))
    ]
    return amounts[0] if len(amounts) == 1 else None


def matrix_offer(as_matrix: Callable[[], Incidence], how: str) -> str:
    """`how` to read it as a matrix, or else what stands in the way."""
    try:
        with held_warnings():
            found = as_matrix()
    except InputError as error:
        return f"It looks like a matrix, but {error}"
    return f"For a matrix of {_nodes_and_edges(found)}, {how}"


def _nodes_and_edges(found: Incidence) -> str:
    return f"{counted(len(found.nodes), 'node')} and {counted(len(found.edges), 'edge')}"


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
    example = first_members(found, int((edge_sizes(found) > 1).argmax()))
    return f"For {_nodes_and_edges(found)} (one has {example}), {advice(**arguments, **more)}"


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

"""The sentences that say where a core ends, how far to trust that, and what else it could be."""

import numpy as np

from ..._support.printing import counted, passing, percent, python_or_command
from ...edgesets import lone_edges_in_words
from ...incidence import Incidence, cell_weights, edge_sizes
from ..ranking import TIE
from ..scores import Solution
from .cuts import Cut, differ_much
from .rules import RULE_TABLE
from .tiers import ENOUGH_EDGES


def headline_of(size: int, n_nodes: int, touched: float | None, edges: str) -> str:
    if not size:
        return f"No core among {counted(n_nodes, 'node')}"
    core = f"A core of {size:,} among {counted(n_nodes, 'node')}"
    return core if touched is None else f"{core} touches {percent(touched)} of {edges}"


def reason_of(cut: Cut, incidence: Incidence, solution: Solution, n_edges: int) -> str:
    """What follows the headline: how far to trust the core, its rivals, and how it was cut.

    `n_edges` counts those that the cut was made on.
    """
    if cut.rule == "given":
        (default,) = cut.candidates
        n_shared = np.count_nonzero(default.core & cut.core)
        return f"It holds {n_shared:,} of the {counted(default.size, 'node')} of the default core."
    sentences = [
        _of_repeats(incidence, n_edges) if cut.size else f"{cut.reason}.",
        _boundary(cut, n_edges),
        *(_offer(rival, cut) for rival in _rivals_of(cut)),
        f"It is cut by the {cut.rule} rule: {cut.reason}." if cut.size else "",
        _against_the_ranking(cut, solution.log_scores),
        _undecided(cut),
        _of_incidence_weights(incidence, cut),
        lone_edges_in_words(incidence),
    ]
    return " ".join(filter(None, sentences))


def _of_repeats(incidence: Incidence, n_distinct: int) -> str:
    n_joining = np.count_nonzero((edge_sizes(incidence) > 1) & (incidence.weights > 0))
    if n_joining == n_distinct:
        return ""
    return f"There are {n_joining:,} such edges, but those with the same members count once."


def _boundary(cut: Cut, n_edges: int) -> str:
    if cut.size and not cut.beats_chance:
        return "This cut is no better than chance: random edges can give one as good."
    if cut.is_close_call:
        doubt = "its size is a convention" if cut.size else "there may be one"
        return f"That is a close call between much different cuts, so {doubt}."
    if not cut.size or RULE_TABLE[cut.rule].is_set_by_user:
        return ""
    if cut.distinct:
        return "The core is more than chance gives, and it has a natural boundary."
    if n_edges < ENOUGH_EDGES:
        return "The core is more than chance gives, but there are too few edges to show a boundary."
    return "The core is more than chance gives. With no clear boundary, its size is a convention."


def _against_the_ranking(cut: Cut, z: np.ndarray) -> str:
    """Empty if the core is the top of the ranking."""
    if cut.size in (0, len(z)) or z[cut.core].min() >= z[~cut.core].max() - TIE:
        return ""
    lowest_of_top = np.partition(z, -cut.size)[-cut.size]
    n_in_top = np.count_nonzero(z[cut.core] >= lowest_of_top)
    goes_by = RULE_TABLE[cut.rule].picks_by or "rank among those that are linked to the rest"
    return (
        f"It is not the top of the ranking, since it picks nodes by {goes_by}: it has "
        f"{n_in_top:,} of the top {cut.size:,}."
    )


def _undecided(cut: Cut) -> str:
    if cut.undecided is None or not cut.undecided.any():
        return ""
    return (
        f"{np.count_nonzero(cut.undecided):,} tied nodes are undecided: some are needed to touch "
        "the other edges, and the data do not say which."
    )


def rival_sizes(cut: Cut) -> tuple[str, ...]:
    rivals = sorted(_rivals_of(cut), key=lambda rival: rival.size)
    return tuple(f"{rival.size:,}{_overlap(rival, cut)}" for rival in rivals)


def _rivals_of(cut: Cut) -> list[Cut]:
    """The much different cuts that beat chance. Of several that are alike, the first."""
    named = [cut]
    for rival in cut.candidates:
        if rival.is_core and all(differ_much(rival.core, other.core) for other in named):
            named.append(rival)
    return named[1:]


def _overlap(rival: Cut, cut: Cut) -> str:
    """What sets a rival apart, if its size does not."""
    if max(rival.size, cut.size) > 2 * min(rival.size, cut.size):
        return ""
    return f" ({np.count_nonzero(rival.core & cut.core):,} of them in this core)"


def _offer(rival: Cut, cut: Cut) -> str:
    nodes = counted(rival.size, "node") + _overlap(rival, cut)
    how = f"pass {passing(rule=rival.rule)}"
    if rival.stray_share:
        where = python_or_command("candidates()", "candidates() in Python")
        return f"A cover of all but some stray edges would take {nodes}: {where} lists them."
    rule = RULE_TABLE[rival.rule]
    aside = ", which keep to themselves" if rival.is_community else ""
    return f"{rule.offered_as} would take {nodes}{aside}: {how}."


def _of_incidence_weights(incidence: Incidence, cut: Cut) -> str:
    if cut.size or cell_weights(incidence) is None:
        return ""
    return "The incidence weights shape the ranking, so without them there may be a core."

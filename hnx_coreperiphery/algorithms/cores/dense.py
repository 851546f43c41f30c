"""The cut for a dense core: nodes that meet each other more than their degrees explain."""

import numpy as np
from scipy import special

from .covers import edges_alone
from .cuts import Cut
from .evidence import WIDE_MARGIN
from .tiers import Ranked, rank_again

_REGROUPINGS = 4  # at the most; each costs a ranking, and the loop ends once one gains nothing


def dense_cut(ranked: Ranked) -> Cut:
    """As the likelihood cut, but the edges with two or more core members count on their own.

    The last members of a dense core lead few edges, and so may rank low. The nodes are therefore
    ranked again, by the edges that they share with the cut, while that gives a better one.
    """
    reason = "the top nodes meet each other no more than luck and their degrees can explain"
    no_core = Cut(ranked.top(0), "dense", reason)
    cut, is_dense = _best_top(ranked)
    if not is_dense:
        return no_core
    for _ in range(_REGROUPINGS):
        shared = ranked.degree - edges_alone(ranked.edges, cut.core)
        again, still_dense = _best_top(rank_again(ranked, shared))
        if again.evidence <= cut.evidence or not still_dense:
            break
        cut = again
    return cut if cut.evidence > WIDE_MARGIN else no_core


def _best_top(ranked: Ranked) -> tuple[Cut, bool]:
    """The best cut of this ranking, and whether its nodes meet more often than mere hubs would.

    Edges fall into three classes: with none, one, and more of the top k. Each class is compared
    with what uniform members would give.
    """
    k = ranked.ends
    n_nodes = len(ranked.order)
    n_edges = len(ranked.leading)
    touched = ranked.touched
    inside = ranked.up_to_ends(ranked.seconds())
    missed = ranked.misses_at_ends()
    once = ranked.singles_at_ends()
    observed = np.array([n_edges - touched, touched - inside, inside])
    chance = np.maximum([missed, once, n_edges - missed - once], 1e-9)
    rates = observed / chance
    log_ratio = special.xlogy(observed, rates).sum(axis=0)
    evidence = np.where(
        (rates[0] < 1) & (2 * k <= n_nodes), log_ratio - ranked.penalty_at_ends(), -np.inf
    )
    best = int(evidence.argmax())
    reason = (
        f"{inside[best]:,} of those edges hold two or more of its nodes, against "
        f"{chance[2, best]:,.1f} for as many nodes picked at random"
    )
    cut = Cut(ranked.top(k[best]), "dense", reason, evidence=evidence[best])
    # Mere hubs raise the rate by one factor for each member that they have in an edge.
    rate_of_none, rate_of_one, rate_of_more = rates[:, best]
    return cut, bool(rate_of_more > 1 and rate_of_more * rate_of_none > rate_of_one**2)

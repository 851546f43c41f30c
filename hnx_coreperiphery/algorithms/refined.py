"""A ranking for recovering a planted core: belief propagation, with HyperNSM as its prior."""

import math
from collections.abc import Hashable

import numpy as np

from .._support.labels import by_label
from .._support.runtime import compiled
from ..adapters.convert import to_incidence
from ..adapters.kinds import HypergraphLike, Weight
from ..edgesets import distinct_edges, real_edges
from ..incidence import Incidence, degrees, edge_arrays
from .covers import hits
from .cuts import supported_likelihood_cut
from .scores import hypernsm

# Round values from a broad plateau. After a change, run benchmarks/recovery.py.
_TOP_LOG_ODDS = -2.0  # most nodes are periphery
_PRIOR_STRENGTH = 0.1  # the prior settles close calls, and the edges decide the rest
_LEAST_NOISE = 0.01
_ROUNDS = 20


def refined_core_score(H: HypergraphLike, *, weight: Weight = "weight") -> dict[Hashable, float]:
    """Rank the nodes by how likely each is to belong to a planted core.

    A planted core is a set that nearly every edge touches, as when data are collected from some
    people's mailboxes. HyperNSM credits a node for its edges. This also asks whether another
    member already explains each of them, by 20 rounds of belief propagation. It needs no labels,
    is deterministic, and takes near-linear time.

    Parameters
    ----------
    H, weight
        As for `to_incidence`.

    Returns
    -------
    dict
        Node to ``-log(1 - belief)``. Use it to rank: the beliefs are not calibrated. A node in no
        edge of positive weight scores 0.

    Examples
    --------
    >>> scores = cp.refined_core_score(cp.hyperplane())
    >>> sorted(scores, key=scores.get)[-2:]
    [1, 13]
    """
    incidence = to_incidence(H, weight=weight)
    z, edges = hypernsm(incidence).log_scores, distinct_edges(incidence)
    # Edges raise a node's score only as far as it leads them. Many edges and a low score thus
    # mark a node that is seen only in the core's company.
    evidence = 2 * (z - z.max(initial=-1e300)) - np.log(np.maximum(degrees(edges), 1))
    prior = _TOP_LOG_ODDS + _PRIOR_STRENGTH * evidence
    log_odds = _propagate(*edge_arrays(edges), prior, _noise(edges, z), _ROUNDS)
    return by_label(incidence.nodes, np.logaddexp(0, log_odds))


def _noise(edges: Incidence, z: np.ndarray) -> float:
    """The share of edges that miss the core, where the data are clear enough to measure it."""
    edges = real_edges(edges, least_size=2)
    cut = supported_likelihood_cut(edges, z) if len(edges.edges) else None
    if cut is None:  # the core is then a cover, which no edge misses
        return _LEAST_NOISE
    missed = hits(edges, cut.core) == 0
    return float(np.clip(missed.mean(), _LEAST_NOISE, 1 - _LEAST_NOISE))


@compiled
def _propagate(
    offsets: np.ndarray, members: np.ndarray, prior: np.ndarray, noise: float, rounds: int
) -> np.ndarray:
    """Log odds of being in the core, if an edge with no core member is `noise` times as likely."""
    messages = np.zeros(len(members))
    log_outside = np.empty(len(prior))  # for each member of the edge at hand
    log_odds = prior.copy()
    for _ in range(rounds):
        # Every edge reads the last round, so the order of the edges does not matter.
        updated = prior.copy()
        for edge in range(len(offsets) - 1):
            start, stop, log_all_outside = offsets[edge], offsets[edge + 1], 0.0
            for i in range(start, stop):
                without_edge = min(log_odds[members[i]] - messages[i], 30.0)
                log_outside[i - start] = -math.log(1 + math.exp(without_edge))
                log_all_outside += log_outside[i - start]
            for i in range(start, stop):
                others_outside = math.exp(min(log_all_outside - log_outside[i - start], 0.0))
                # Half a step: a whole one makes two rivals for an edge swap places for ever.
                messages[i] = (messages[i] - math.log(1 - (1 - noise) * others_outside)) / 2
                updated[members[i]] += messages[i]
        log_odds = updated
    return log_odds

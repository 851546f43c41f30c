"""A ranking for recovering a planted core: belief propagation, with HyperNSM as its prior."""

from collections.abc import Hashable

import numpy as np

from ..._support.docstrings import documented
from ..._support.labels import by_label
from ..._support.runtime import ForEach, thread_count, threads
from ...adapters.convert import incidence_of
from ...adapters.kinds import HypergraphLike, Weight
from ...edgesets import distinct_edges, real_edges
from ...incidence import Incidence, SizeFactor, degrees, edge_arrays, without_cells
from ...solver.beliefs import propagate
from ...solver.layout import Layout, arrange
from ..cores.covers import hits
from ..cores.cuts import Cut, likelihood_cut
from ..cores.tiers import ENOUGH_DEGREE, ENOUGH_NODES, Ranked, look_uniform, rank_edges
from ..scores import Scoring

# These are round values, from a range over which the recovery of simulated cores hardly changes.
# After a change, run benchmarks/recovery.py.
_TOP_LOG_ODDS = -2.0  # the prior of the top node; most nodes are periphery
_PRIOR_STRENGTH = 0.1  # the prior settles close calls, and the edges decide the rest
_LEAST_NOISE = 0.01  # with none, one stray edge would force a node into the core
_ENOUGH_CORE = 10  # among hubs, the largest gap usually comes after fewer nodes
ROUNDS = 20  # part of the definition: the beliefs are not run to convergence


@documented
def refined_core_score(
    H: HypergraphLike,
    *,
    weight: Weight = "weight",
    n_threads: int | None = None,
    p: float = 11,
    q: float = 10,
    xi: SizeFactor | None = None,
) -> dict[Hashable, float]:
    """Rank the nodes by how likely they are to be in a planted core.

    A planted core is a set of nodes that nearly every edge touches because of how the data were
    collected, such as the owners of the mailboxes in a set of mail. `core_score` credits a node for
    its edges. This score also asks whether another member already explains each of them.

    Returns
    -------
    dict
        Node to ``-log(1 - belief)``. Use it to rank: the beliefs are not calibrated. A node in no
        edge of positive weight scores 0.

    See Also
    --------
    core_probability : Gives probabilities, and ranks better where core nodes often work together,
        as co-authors do.
    core_score : The paper's score, from which this one starts.

    Notes
    -----
    This is the library's own heuristic, and is not in the paper. It runs 20 rounds of belief
    propagation, and involves no randomness. Prefer it to `core_probability` where edges of one node
    give the core away. See docs/method.md#the-refined-score.

    Examples
    --------
    >>> scores = cp.refined_core_score(cp.hyperplane())
    >>> sorted(scores, key=scores.get)[-2:]
    [1, 13]
    """
    incidence = without_cells(incidence_of(H, weight), "refined_core_score")
    scoring = Scoring(p, q, xi, least_size=1)
    z = scoring.solve(incidence, n_threads).log_scores
    return refined_from(scoring.scored_edges(incidence), z, thread_count(n_threads))


def refined_from(incidence: Incidence, z: np.ndarray, n_threads: int) -> dict[Hashable, float]:
    """`refined_core_score`, for a caller that has the log scores `z` at the default p and q."""
    edges = distinct_edges(incidence)
    with threads(n_threads) as for_each:
        layout = layout_of(edges, for_each)
        joining = real_edges(edges, least_size=2)
        noise = noise_level(rank_edges(joining, z)) if len(joining.edges) else _LEAST_NOISE
        log_odds = propagate(layout, prior_log_odds(z, degrees(edges)), noise, ROUNDS, for_each)
    return by_label(incidence.nodes, np.logaddexp(0, log_odds))


def layout_of(edges: Incidence, for_each: ForEach) -> Layout:
    return arrange(*edge_arrays(edges), np.ones(len(edges.edges)), len(edges.nodes), for_each)


def prior_log_odds(z: np.ndarray, degree: np.ndarray) -> np.ndarray:
    # Edges raise a node's score only as far as it leads them. Many edges and a low score thus
    # mark a node that is seen only in the core's company.
    evidence = 2 * (z - z.max(initial=-1e300)) - np.log(np.maximum(degree, 1))
    return _TOP_LOG_ODDS + _PRIOR_STRENGTH * evidence


def noise_level(ranked: Ranked) -> float:
    """The share of edges that miss the core, where the data are clear enough to measure it."""
    cut = likelihood_cut(ranked)
    if not _stands_out(cut, ranked):  # the core is then a cover, which no edge misses
        return _LEAST_NOISE
    missed = hits(ranked.edges, cut.core) == 0
    return float(np.clip(missed.mean(), _LEAST_NOISE, 1 - _LEAST_NOISE))


def _stands_out(cut: Cut, ranked: Ranked) -> bool:
    """Whether the cut is at the largest gap in the scores, or leaves only uniform noise."""
    gaps = -np.diff(ranked.z[ranked.order])
    if cut.size >= _ENOUGH_CORE and cut.size == gaps.argmax() + 1:
        return True
    rest = ranked.degree[(ranked.degree > 0) & ~cut.core]
    # An empty cut says that all is noise, which takes enough data to tell.
    is_telling = cut.size > 0 or (len(rest) >= ENOUGH_NODES and rest.mean() >= ENOUGH_DEGREE)
    return bool(is_telling and look_uniform(rest))

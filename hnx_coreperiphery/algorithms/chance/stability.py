"""Would other data give the same ranks?"""

import threading
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from ..._support.checks import Seed, check_choice, check_number, is_flag
from ..._support.choices import RULES
from ..._support.docstrings import documented
from ..._support.printing import counted, keyword, passing, with_names
from ..._support.runtime import check_samples, for_each_sample, random_streams, thread_count
from ...adapters.convert import incidence_of
from ...adapters.kinds import HypergraphLike, Weight
from ...edgesets import (
    distinct_edges,
    edge_codes,
    lone_edges_in_words,
    merge_repeats,
    real_edges,
    same_edges,
)
from ...errors import InputError, LimitError
from ...incidence import Incidence, SizeFactor, cell_weights, names_of, stores_of, with_weights
from ...stores import REPEATS
from ..cores.candidates import Precedent
from ..cores.rules import cut_core
from ..ranking import TIE, ranking, tie_ends
from ..scores import Scoring

_TOL = 1e-7  # of a resample's scores: enough to tell ties, and far below the noise
_MOST_RANKS = 500_000_000  # that are held at once, at eight bytes each
_STORED_NAMES = 200  # as many as `plot_rank_intervals` can show
_MANY_EDGES = 30  # so many counts hardly ever share a factor by chance


@documented
def core_stability(
    H: HypergraphLike,
    *,
    n_samples: int = 200,
    level: float = 0.9,
    seed: Seed = None,
    rule: str = "auto",
    p: float = 11,
    q: float = 10,
    weight: Weight = "weight",
    n_threads: int | None = None,
    progress: bool | None = None,
    max_samples: float | None = 100_000,
    xi: SizeFactor | None = None,
    counts: bool | None = None,
) -> pd.DataFrame:
    """Estimate how much each node's rank would vary with other data of the same kind.

    The edges are drawn again at random, so that some come more often and some vanish. Each such
    resample is scored and cut afresh.

    Parameters
    ----------
    n_samples : int, default 200
        The number of resamples.
    level : float, default 0.9
        The share of a node's resampled ranks that its interval holds.
    rule : str, default "auto"
        How a core is cut from the ranking. The default picks the rule that the data support, and
        cuts every resample by that. `detect_core` lists the others.
    max_samples : int or None, default 100,000
        A larger `n_samples` is refused. None lifts the limit.
    counts : bool, optional
        Whether the weights count independent occurrences, such as mails, and do not measure an
        amount, such as dollars. By default only the repeats of an edge count, whether they are
        listed or a reader has merged them. With False, each distinct edge is one observation.

    Returns
    -------
    pandas.DataFrame
        A row for each node, the highest score first. ``rank`` counts from 1. ``rank_low`` and
        ``rank_high`` are the ends of its interval, which holds `rank` and spans any tie.
        ``core_share`` is the share of the resamples in which the node is in a core that beats
        chance. Where nodes have names, ``name`` is the last column.

    See Also
    --------
    plot_rank_intervals : Draws the result.
    significance_test : Tests the core as a whole.

    Notes
    -----
    This is a Poisson bootstrap of the edges, and is not in the paper. An edge that was observed n
    times is drawn Poisson(n) times, so the same data in larger counts give narrower intervals. No
    unseen edge can appear, and edges of one node are left out.
    See docs/method.md#rank-intervals.

    Examples
    --------
    >>> table = cp.core_stability(cp.datasets.load("lesmis"), n_samples=50, seed=0)
    >>> table.index[table["rank_high"] <= 2].tolist()
    ['JV', 'MA']
    """
    check_choice("rule", rule, RULES)
    n_samples = check_samples(n_samples, max_samples)
    n_threads = thread_count(n_threads)
    if check_number("level", level, above=0) >= 1:
        raise InputError(f"level must be between 0 and 1, not {level}")
    streams = random_streams(seed)
    scoring = Scoring(p, q, xi)
    given = incidence_of(H, weight)
    incidence = scoring.scored_edges(given)
    n = len(incidence.nodes)
    edges, observed = _observations(incidence, counts, stores_of(given).weight_name == REPEATS)
    if n * n_samples > _MOST_RANKS:
        raise LimitError(
            f"the ranks of {n:,} nodes in {n_samples:,} samples need more than 4 GB: pass at most "
            f"{passing(n_samples=_MOST_RANKS // n)}"
        )
    whole = scoring.solve(incidence, n_threads).log_scores
    order = ranking(whole)
    # What "auto" chooses is settled on the data, and holds for all their resamples.
    chosen = cut_core(distinct_edges(incidence, 2), whole, p, rule, order)
    precedent = Precedent(chosen.support, chosen.stray_share)
    by_code = np.argsort(edge_codes(edges))
    unit, observed = edges.weights / observed, observed[by_code]
    # Edges that differ only in their incidence weights are scored apart, but cut as one.
    joining: Any = real_edges if cell_weights(edges) is None else distinct_edges
    # The first and the last rank of each node's tie, in each sample.
    best_rank, worst_rank = np.empty((2, n_samples, n), dtype=np.int32)
    in_core = np.zeros(n, dtype=np.int64)
    lock = threading.Lock()

    def sample(index: int, checkpoint: Callable[[], None]) -> None:
        weights = np.empty(len(by_code))
        weights[by_code] = streams(index).poisson(observed)
        # Only ratios of weights matter, and dividing by the largest keeps them from overflowing.
        drawn = with_weights(edges, weights * (unit / np.max(unit, initial=1)))
        z = scoring.solve(drawn, n_threads=1, tol=_TOL).log_scores
        drawn_order = ranking(z)
        ends = tie_ends(z[drawn_order], TIE)
        tie_sizes = np.diff(ends, prepend=0)
        best_rank[index, drawn_order] = np.repeat(ends - tie_sizes + 1, tie_sizes)
        worst_rank[index, drawn_order] = np.repeat(ends, tie_sizes)
        cut = cut_core(joining(drawn, 2), z, p, chosen.rule, drawn_order, precedent)
        if cut.beats_chance:  # or the same few nodes would be named in every resample of noise
            with lock:
                in_core[cut.core] += 1

    for_each_sample(sample, n_samples, n_threads, progress, "resamples")
    rank = np.arange(1, n + 1)
    tail = int((1 - level) / 2 * (n_samples - 1) + 1e-9)  # samples beyond each end of an interval
    best_rank.partition(tail, axis=0)
    worst_rank.partition(-1 - tail, axis=0)
    table = pd.DataFrame(
        {
            "rank": rank,
            "rank_low": np.minimum(best_rank[tail, order], rank),
            "rank_high": np.maximum(worst_rank[-1 - tail, order], rank),
            "core_share": in_core[order] / n_samples,
        },
        index=incidence.nodes[order].rename("node"),
    )
    names = names_of(incidence)
    table = with_names(table, names)
    # For `plot_rank_intervals`. pandas copies these at every step, so they are kept few.
    table.attrs = {
        "level": level,
        "left_out": lone_edges_in_words(incidence),
        "names": [names.get(node) for node in table.index[:_STORED_NAMES]],
    }
    return table


def _observations(
    incidence: Incidence, counts: bool | None, are_repeats: bool
) -> tuple[Incidence, np.ndarray]:
    """The edges with their repeats merged, and how many observations each stands for."""
    if counts is not None and not is_flag(counts):
        raise InputError(f"counts must be True, False or None, not {counts!r}")
    listed = real_edges(incidence)
    edges = merge_repeats(listed)
    weights = edges.weights
    if counts and ((weights % 1).any() or weights.max(initial=0) > 2**53):
        raise InputError(f"{keyword('counts')} needs weights that are whole numbers below 2^53")
    if counts is not None:
        return edges, weights if counts else np.ones(len(weights))
    if not are_repeats:
        # Kish's effective number, with which repeats of unequal weight keep their variance.
        edge = np.unique(same_edges(listed), return_inverse=True)[1]
        weights = (1 / np.bincount(edge, (listed.weights / weights[edge]) ** 2)).round(9)
    if len(weights) < _MANY_EDGES or (weights % 1).any():
        return edges, weights
    # A factor that many counts share is no accident: every row was listed twice, or the like.
    return edges, weights / np.gcd.reduce(weights.astype(np.int64))


def stability_summary(table: pd.DataFrame) -> str:
    share = table["core_share"]
    n_steady = int((share >= 0.9).sum())
    n_unsteady = int(((share > 0.1) & (share < 0.9)).sum())
    steady = counted(n_steady, "node is", "nodes are") if n_steady else "No node is"
    summary = f"{steady} in the core in at least nine resamples of ten."
    if n_unsteady:
        summary += (
            f" {counted(n_unsteady, 'other node comes and goes', 'other nodes come and go')}."
        )
    return f"{summary} {table.attrs['left_out']}".rstrip()

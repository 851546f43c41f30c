"""Would other data give the same ranks?"""

import threading
from collections.abc import Callable

import numpy as np
import pandas as pd

from .._support.checks import Seed, check_choice, check_number
from .._support.choices import RULES
from .._support.runtime import thread_count
from .._support.sampling import check_samples, for_each_sample, random_streams
from ..adapters.convert import to_incidence
from ..adapters.kinds import HypergraphLike, Weight
from ..edgesets import distinct_edges, edge_codes, real_edges
from ..errors import InputError, LimitError, warn
from ..incidence import details_of, with_weights
from .detection import cut_core
from .ranking import TIE, ranking, tie_ends
from .scores import hypernsm

_TOL = 1e-7  # of a resample's scores: enough to tell ties, and far below the noise
_MOST_RANKS = 500_000_000  # that are held at once, at eight bytes each
_NAMED = 200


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
) -> pd.DataFrame:
    """Resample the edges, and see how far each node's rank moves.

    A weight is taken to count independent occurrences of its edge, and is redrawn from
    Gamma(weight, 1). So the unit of the weights matters here: the same data in larger numbers give
    narrower intervals. No edge vanishes and no unseen edge appears, so a cover moves less than new
    data would move it.

    Parameters
    ----------
    H, weight
        As for `to_incidence`.
    n_samples : int
    level : float
        The share of the resampled ranks that an interval holds.
    seed : int or numpy.random.Generator, optional
    rule, p, q
        As for `detect_core`.
    n_threads, progress, max_samples
        As for `significance_test`. The result is the same for any number of threads.

    Returns
    -------
    pandas.DataFrame
        A row for each node, the highest score first. ``rank`` counts from 1. ``rank_low`` and
        ``rank_high`` are the ends of its interval, which holds `rank` and spans any tie.
        ``core_share`` is the share of the resamples in which the node is in the core.

    Examples
    --------
    >>> table = cp.core_stability(cp.datasets.load("lesmis"), n_samples=50, seed=0)
    >>> table.index[table["rank_high"] <= 2].tolist()
    ['JV', 'MA']
    """
    check_choice("rule", rule, RULES)
    n_samples, n_threads = check_samples(n_samples, max_samples), thread_count(n_threads)
    if check_number("level", level, above=0) >= 1:
        raise InputError(f"level must be between 0 and 1, not {level}")
    stream, incidence = random_streams(seed), to_incidence(H, weight=weight)
    n, edges = len(incidence.nodes), distinct_edges(incidence)
    if n * n_samples > _MOST_RANKS:
        raise LimitError(
            f"the ranks of {n:,} nodes in {n_samples:,} samples need more than 4 GB: pass at most "
            f"n_samples={_MOST_RANKS // n}"
        )
    if len(edges.edges) and np.median(edges.weights) < 1:
        warn("weights are taken as counts, but most are below 1, so the intervals will be too wide")
    order = ranking(hypernsm(incidence, p=p, q=q, n_threads=n_threads).log_scores)
    joining, by_code = real_edges(edges, 2), np.argsort(edge_codes(edges))
    # The first and the last rank of each node's tie, in each sample.
    first, last = np.empty((2, n_samples, n), dtype=np.int32)
    in_core, lock = np.zeros(n, dtype=np.int64), threading.Lock()

    def sample(index: int, checkpoint: Callable[[], None]) -> None:
        weights = np.empty(len(by_code))
        weights[by_code] = np.maximum(stream(index).standard_gamma(edges.weights[by_code]), 1e-100)
        z = hypernsm(with_weights(edges, weights), p=p, q=q, tol=_TOL, n_threads=1).log_scores
        own = ranking(z)
        ends = tie_ends(z[own], TIE)
        counts = np.diff(ends, prepend=0)
        first[index, own], last[index, own] = np.repeat([ends - counts + 1, ends], counts, axis=1)
        core = cut_core(joining, z, rule, own).core
        with lock:
            in_core[core] += 1

    for_each_sample(sample, n_samples, n_threads, progress, "resamples")
    rank, tail = np.arange(1, n + 1), int((1 - level) / 2 * (n_samples - 1) + 1e-9)
    first.partition(tail, axis=0)
    last.partition(-1 - tail, axis=0)
    table = pd.DataFrame(
        {
            "rank": rank,
            "rank_low": np.minimum(first[tail, order], rank),
            "rank_high": np.maximum(last[-1 - tail, order], rank),
            "core_share": in_core[order] / n_samples,
        },
        index=incidence.nodes[order].rename("node"),
    )
    names = details_of(incidence).names or {}
    # For `plot_rank_intervals`. pandas copies these at every step, so they are kept few.
    table.attrs = {"level": level, "names": [names.get(node) for node in table.index[:_NAMED]]}
    return table


def stability_summary(table: pd.DataFrame) -> str:
    share = table["core_share"]
    return (
        f"{(share >= 0.9).sum():,} node(s) are in the core in at least nine resamples of ten, and "
        f"{((share > 0.1) & (share < 0.9)).sum():,} more come and go."
    )

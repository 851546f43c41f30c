"""Gather the facts on which the answer to "is the core real?" rests."""

import numpy as np

from ..._support.checks import Seed, make_rng
from ...edgesets import distinct_edges
from ...incidence import Incidence, degrees, edge_sizes
from ..cores.covers import hits
from ..facts import CoreFacts, TestFacts
from ..scores import Scoring
from ..verdicts import WEAK, Answer, answer_of
from .controls import NO_CONTROLS, Controls
from .significance import Significance, shuffle_test
from .strength import strengths_of

_DEVIATIONS = 2.5  # more than the usual 2, because the core was chosen from these same edges
_LEAST_RATIO = 1.5  # among many edges, any slight clustering would be significant


def tested(
    incidence: Incidence,
    core: CoreFacts,
    flags: np.ndarray,
    null: str,
    n_samples: int | None,
    seed: Seed,
    n_threads: int | None = 1,
    progress: bool | None = False,
    controls: Controls = NO_CONTROLS,
) -> tuple[Answer, Significance]:
    """The answer, which always rests on the test against degrees, and the test against `null`."""
    options = n_samples, seed, n_threads, progress
    test = by_degree = shuffle_test(incidence, null, *options, controls)
    if null != "degree":
        by_degree = shuffle_test(incidence, "degree", *options, controls._replace(groups=None))
    facts = facts_of_test(controls.scoring.scored_edges(incidence), core, flags, by_degree, seed)
    return answer_of(facts), test


def facts_of_test(
    incidence: Incidence, core: CoreFacts, flags: np.ndarray, test: Significance, seed: Seed
) -> TestFacts:
    """`flags` marks the core's nodes, and `test` is against the degrees."""
    has_core = bool(core.beats_chance)
    if core.beats_chance is None and core.size:  # a size that was set brings no evidence of its own
        scoring = Scoring(*test._norms)
        has_core = strengths_of(incidence, ["size"], make_rng(seed), scoring)[0] >= WEAK["size"]
    edges = distinct_edges(incidence, least_size=2)
    degree, (observed, by_degrees) = degrees(edges), contacts(edges, flags)
    inside, outside = (degree[side & (degree > 0)] for side in (flags, ~flags))
    return TestFacts(
        core=core._replace(n_edges=len(edges.edges)),  # a stored result may lack that
        has_core=has_core,
        p_value=test.p_value,
        strength=test.strength,
        z_score=test.z_score,
        can_reject=test._can_reject,
        has_strata=test._has_strata,
        n_inner=int(observed[2]),
        inner_by_degrees=float(by_degrees[2]),
        meet_often=meet_often(observed, by_degrees),
        mean_degrees=(inside.sum() / max(len(inside), 1), outside.sum() / max(len(outside), 1)),
    )


def contacts(edges: Incidence, core: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """How many edges hold none, one and more of the core; and about what the degrees would give."""
    degree, (sizes, counts) = degrees(edges), np.unique(edge_sizes(edges), return_counts=True)
    share = degree[core].sum() / degree.sum()
    none, one = counts @ (1 - share) ** sizes, counts @ (sizes * share * (1 - share) ** (sizes - 1))
    observed = np.bincount(np.minimum(hits(edges, core), 2), minlength=3)
    return observed, np.array([none, one, max(counts.sum() - none - one, 0)])


def meet_often(observed: np.ndarray, by_degrees: np.ndarray) -> bool:
    """Whether the core's nodes meet each other more often than their degrees explain.

    Busy nodes raise an edge's rate by one factor for each of them that it holds. So this tests
    whether a second core member raises it by more than the first does.
    """
    if (by_degrees < 1).any() or observed[2] <= by_degrees[2]:
        return False
    counts = observed + 1 / 2  # so that a count of 0 has a logarithm
    contrast = np.array([1, -2, 1])
    log_ratio = contrast @ np.log(counts / by_degrees)
    standard_error = np.sqrt(contrast**2 @ (1 / counts))
    return bool(log_ratio > max(_DEVIATIONS * standard_error, np.log(_LEAST_RATIO)))

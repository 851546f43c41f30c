"""The two curves by which the paper judges a ranking."""

from typing import Any

import numpy as np
import pandas as pd

from ..adapters import Weight, to_incidence
from ..incidence import Incidence, SizeFactor, edge_factors
from ..labels import node_values
from ..solver.profile import profile_from, rank_histograms
from .ranking import ranking, ranks
from .scores import Scores, Solution, hypernsm


def core_periphery_profile(
    H: Any,
    scores: Scores | Solution | None = None,
    *,
    weighted: bool = False,
    weight: Weight = "weight",
    xi: SizeFactor | None = None,
) -> np.ndarray:
    """Measure how much the k lowest-scoring nodes keep to themselves, for every k.

    γ(k) is the number of edges inside that set over the number that touch it, or 0 if none
    does. A sharp core keeps γ near 0 until k is near n.

    Parameters
    ----------
    H : hypergraph
        Anything that `core_score` takes.
    scores : mapping or Solution, optional
        Any number for every node, such as a centrality. By default the core score. Of equal
        scores, the earlier label counts as the higher.
    weighted : bool
        Count each edge as ξ(e) and not as 1.
    weight, xi
        As for `core_score`. They serve the default scores and the weighted profile.

    Returns
    -------
    numpy.ndarray
        Of length n; ``profile[k - 1]`` is γ(k).

    Raises
    ------
    InputError
        If `scores` lacks a node or holds a NaN.

    Examples
    --------
    >>> cp.core_periphery_profile(cp.hyperplane())[-4:].tolist()
    [0.0, 0.0, 0.4, 1.0]
    """
    incidence = to_incidence(H, weight=weight if weighted or scores is None else None)
    values = score_array(hypernsm(incidence, xi=xi) if scores is None else scores, incidence.nodes)
    return profile_of(incidence, ranking(values), edge_factors(incidence, xi) if weighted else None)


def score_array(scores: Scores | Solution, nodes: pd.Index) -> np.ndarray:
    """Numbers that order the nodes as the user's scores do."""
    if isinstance(scores, Solution):
        if scores.nodes.equals(nodes):
            return scores.log_scores
        scores = pd.Series(scores.log_scores, index=scores.nodes)
    return node_values(scores, nodes, "scores")


def profile_of(
    incidence: Incidence, order: np.ndarray, amounts: np.ndarray | None = None
) -> np.ndarray:
    """The profile of a ranking, with each edge counted as its amount (by default 1)."""
    amounts = np.ones(len(incidence.edges)) if amounts is None else amounts
    rising = ranks(order[::-1])
    return profile_from(
        rank_histograms(incidence._offsets, incidence._members, amounts, rising, len(order))
    )

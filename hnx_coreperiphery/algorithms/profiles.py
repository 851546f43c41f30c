"""The two curves by which the paper judges a ranking."""

from collections.abc import Hashable, Iterable, Mapping

import numpy as np
import pandas as pd

from .._support.labels import as_labels, label_order, node_values
from .._support.runtime import compute_task, fold_tasks
from ..adapters.kinds import HypergraphLike, Weight
from ..adapters.partitioned import prepare
from ..errors import InputError
from ..incidence import Incidence, SizeFactor, edge_arrays, edge_factors
from ..solver.cluster import add_arrays
from ..solver.profile import profile_from, rank_histograms
from .known import core_mask
from .ranking import ranking, ranks
from .scores import Scores, Solution, hypernsm


def core_periphery_profile(
    H: HypergraphLike,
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
        scores, the earlier label comes first.
    weighted : bool
        Count each edge as ξ(e) and not as 1. Incidence weights shape only the default scores.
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
    source = prepare(H, weight if weighted or scores is None else None)
    values = score_array(hypernsm(source, xi=xi) if scores is None else scores, source.nodes)
    if isinstance(source, Incidence):
        return profile_of(source, values, weighted, xi)
    shares = source.map(_histograms, ranks(ranking(-values)), weighted, xi)
    return profile_from(compute_task(fold_tasks(add_arrays, shares)))


def core_intersection_profile(scores: Scores | Solution, core: Iterable[Hashable]) -> np.ndarray:
    """Give the share of the k highest-scoring nodes that are in a known core, for every k.

    Parameters
    ----------
    scores : mapping or Solution
        Of equal scores, the earlier label comes first.
    core : iterable of nodes, or mapping of node to True or False
        Members that have no score are left out, with a warning.

    Returns
    -------
    numpy.ndarray
        Of length n; ``profile[k - 1]`` is the share among the top k.

    Examples
    --------
    >>> cp.core_intersection_profile({"a": 4, "b": 3, "c": 2, "d": 1}, {"a", "c"}).round(2).tolist()
    [1.0, 0.5, 0.67, 0.5]
    """
    if isinstance(scores, Solution):
        nodes = scores.nodes
    elif isinstance(scores, Mapping | pd.Series):
        nodes = as_labels(scores.keys())
        nodes = nodes[label_order(nodes)]
    else:
        raise InputError("scores must map each node to a number")
    if len(nodes) == 0:
        return np.empty(0)
    order = ranking(score_array(scores, nodes))
    return np.cumsum(core_mask(core, nodes)[order]) / np.arange(1, len(nodes) + 1)


def score_array(scores: Scores | Solution, nodes: pd.Index) -> np.ndarray:
    """Numbers that order the nodes as the user's scores do."""
    if isinstance(scores, Solution):
        if scores.nodes.equals(nodes):
            return scores.log_scores
        scores = pd.Series(scores.log_scores, index=scores.nodes)
    return node_values(scores, nodes, "scores")


def profile_of(
    incidence: Incidence, scores: np.ndarray, weighted: bool = False, xi: SizeFactor | None = None
) -> np.ndarray:
    """The profile of an array of scores."""
    rising = ranks(ranking(-scores)).astype(np.int32)
    return profile_from(_histograms(incidence, slice(None), rising, weighted, xi))


def _histograms(
    part: Incidence,
    positions: np.ndarray | slice,
    rising: np.ndarray,
    weighted: bool,
    xi: SizeFactor | None,
) -> np.ndarray:
    amounts = edge_factors(part, xi) if weighted else np.ones(len(part.edges))
    return rank_histograms(*edge_arrays(part), amounts, rising[positions], len(rising))

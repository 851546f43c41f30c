"""The two curves by which the paper judges a ranking, and the known core that one of them needs."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from .._support.checks import is_flag
from .._support.docstrings import documented
from .._support.labels import a_type, as_labels, label_at, label_order, node_values, positions_of
from .._support.runtime import compute_task, fold_tasks
from ..adapters.kinds import HypergraphLike, Weight
from ..adapters.partitioned import prepare
from ..errors import InputError, warn
from ..incidence import Incidence, SizeFactor, edge_arrays, edge_factors
from ..solver.cluster import add_arrays
from ..solver.profile import profile_from, rank_histograms
from .ranking import ranking, ranks
from .scores import Scores, Solution, hypernsm


@documented
def core_periphery_profile(
    H: HypergraphLike,
    scores: Scores | Solution | None = None,
    *,
    weighted: bool = False,
    weight: Weight = "weight",
    xi: SizeFactor | None = None,
    n_threads: int | None = None,
    p: float = 11,
    q: float = 10,
) -> np.ndarray:
    """Measure how much the lowest-scoring nodes keep to themselves.

    Take the k nodes with the lowest scores. Of the edges that touch them, the share that lie wholly
    among them is γ(k), or 0 if there are none. Nodes of a true periphery seldom form an edge alone,
    so for a sharp core γ stays near 0 until k is near the number of nodes.

    Parameters
    ----------
    scores : mapping or Solution, optional
        Any number for every node, such as a centrality. The default is `core_score`. Of equal
        scores, the earlier label comes first.
    xi : callable, optional
        Says how much an edge of each size is worth. It maps an array of edge sizes to factors,
        which multiply the weights. The default is ``1 / size``.

    Returns
    -------
    numpy.ndarray
        Of length n; ``profile[k - 1]`` is γ(k).

    Raises
    ------
    InputError
        If `scores` lacks a node or holds a NaN.

    See Also
    --------
    plot_profile : Draws it.
    significance_test : Compares its area with that of shuffled data.

    Notes
    -----
    The definition is the paper's [1]_. Incidence weights shape only the default scores. `H` may
    also be a Dask DataFrame. See docs/method.md#profiles.

    References
    ----------
    .. [1] {paper}

    Examples
    --------
    >>> cp.core_periphery_profile(cp.hyperplane())[-4:].tolist()
    [0.0, 0.0, 0.4, 1.0]
    """
    source = prepare(H, weight if weighted or scores is None else None)
    values = score_array(
        hypernsm(source, p=p, q=q, xi=xi, n_threads=n_threads) if scores is None else scores,
        source.nodes,
    )
    if isinstance(source, Incidence):
        return profile_of(source, values, weighted, xi)
    shares = source.map(_histograms, ranks(ranking(-values)), weighted, xi)
    return profile_from(compute_task(fold_tasks(add_arrays, shares)))


@documented
def core_intersection_profile(scores: Scores | Solution, core: Iterable[Hashable]) -> np.ndarray:
    """Measure how well a ranking recovers a known core.

    For every k, this gives the share of the k highest-scoring nodes that are in the core.

    Parameters
    ----------
    scores : mapping or Solution
        A score for each node. Of equal scores, the earlier label comes first.
    core : iterable of nodes, or mapping of node to bool
        The known core. Members that have no score are left out, with a warning.

    Returns
    -------
    numpy.ndarray
        Of length n; ``profile[k - 1]`` is the share among the top k.

    See Also
    --------
    plot_intersection_profile : Draws it.
    compare_methods : Gives the precision of several methods.

    Notes
    -----
    The definition is the paper's [1]_. See docs/method.md#profiles.

    References
    ----------
    .. [1] {paper}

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


def core_mask(core: Iterable[Hashable], nodes: pd.Index, name: str = "core") -> np.ndarray:
    """Which of the nodes are in a user's known core."""
    given = as_labels(dict.fromkeys(_members(core, nodes, name)))
    if len(given) == 0:
        raise InputError(f"{name} is empty")
    positions = positions_of(given, nodes)
    unknown = given[positions < 0]
    if len(unknown):
        problem = f"{len(unknown):,} of {len(given):,} in {name} are not nodes, such as "
        problem += label_at(unknown, label_order(unknown)[0])
        if len(unknown) == len(given):
            raise InputError(problem)
        warn(f"{problem}; they are left out")
    mask = np.zeros(len(nodes), dtype=np.bool_)
    mask[positions[positions >= 0]] = True
    return mask


def _members(core: Any, nodes: pd.Index, name: str) -> pd.Index:
    """The members of a known core, which is given as those or as a flag for each node."""
    if isinstance(core, str | pd.DataFrame) or not isinstance(core, Iterable):
        raise InputError(f"{name} must be a collection of nodes, not {a_type(core)}")
    if not isinstance(core, Mapping | pd.Series):
        listed = list(core)
        if _are_booleans(listed):
            raise InputError(
                f"{name} lists True and False: pass nodes, or a mapping of node to flag"
            )
        return as_labels(listed)
    keys = as_labels(core.keys())
    values = [value for _, value in core.items()]
    are_flags = all(map(is_flag, values))
    if isinstance(core, pd.Series) and not _are_booleans(values):
        # A Series can also list the nodes, under an index that means nothing.
        as_flags = are_flags and any(values) and (positions_of(keys, nodes) >= 0).any()
        if not as_flags:
            return as_labels(values)
        if (positions_of(as_labels(values), nodes) >= 0).all():
            raise InputError(
                f"{name} is a Series of 0 and 1, which could be flags or nodes: pass "
                f"{name}.astype(bool) for flags, or set({name}) for nodes"
            )
    if are_flags:
        return keys[np.array(values, dtype=np.bool_)]
    if (positions_of(nodes, keys) >= 0).all():
        raise InputError(f"{name} maps every node, but not to True or False")
    return keys


def _are_booleans(values: list[Any]) -> bool:
    return bool(values) and all(isinstance(value, bool | np.bool_) for value in values)

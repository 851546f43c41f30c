"""Chernoff's bound on the p-value of each node's total, under two null models.

Far too many permutations would be needed for the small p-values that thousands of nodes call for.
The bound errs on the side of caution: for any tilt t, -log p is at least t x - log E[exp(t X)],
where x is the total. That lower limit is called the surprise here.

The argument `node` has an entry for each membership.
"""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from scipy import sparse

_LEAST_Z = 2  # nodes that are closer to chance than this are not worth the bound's time
# Any tilt gives a true bound. These multiples of the best one for a normal variable come close.
_MULTIPLES = (0.125, 0.25, 0.5, 0.75, 1, 1.5, 2, 4, 16)
_TILTS = np.geomspace(0.002, 16, 40)  # these suit values of unit variance
ROUNDING = 1e-9


def against_coins(
    node: np.ndarray, weight: np.ndarray, is_first: np.ndarray, share: np.ndarray, n_nodes: int
) -> np.ndarray:
    """Each node's surprise, with the sign of its excess of weight on the first side.

    The null is that each membership falls on the first side by itself, with the chance `share`.
    """
    excess = np.bincount(node, weight * (is_first - share), n_nodes)
    variance = np.bincount(node, weight**2 * share * (1 - share), n_nodes)
    is_far = (variance > 0) & (excess**2 > _LEAST_Z**2 * variance)
    normal_tilt = np.divide(excess, variance, out=np.zeros(n_nodes), where=is_far)
    rows = is_far[node]
    node, weight, share = node[rows], weight[rows], share[rows]

    def cumulant(tilt: np.ndarray) -> np.ndarray:
        push = tilt[node] * weight
        of_each = np.logaddexp(np.log1p(-share), np.log(share) + push) - share * push
        return np.bincount(node, of_each, n_nodes)

    tilts = (multiple * normal_tilt for multiple in _MULTIPLES)
    return np.asarray(np.sign(excess) * _surprise(excess, tilts, cumulant))


def against_exchange(
    node: np.ndarray, edge: np.ndarray, values: np.ndarray, stratum: np.ndarray, n_nodes: int
) -> tuple[np.ndarray, np.ndarray]:
    """Each node's surprise and z-score, for the total of its edges' `values`.

    The null is that the values, which have mean 0 in each `stratum`, are exchangeable within it.
    """
    values = values / np.sqrt(np.mean(values**2))
    _, stratum, n_in_stratum = np.unique(stratum, return_inverse=True, return_counts=True)
    counts = sparse.csr_array(
        (np.ones(len(node)), (node, stratum[edge])), shape=(n_nodes, len(n_in_stratum))
    )

    def cumulant(tilt: float) -> Any:
        with np.errstate(over="ignore"):  # an infinite moment only makes this tilt useless
            return counts @ np.log(np.bincount(stratum, np.exp(tilt * values)) / n_in_stratum)

    totals = np.bincount(node, values[edge], n_nodes)
    variance = counts @ (np.bincount(stratum, values**2) / n_in_stratum)
    z_scores = totals / np.sqrt(np.maximum(variance, ROUNDING))
    return _surprise(totals, (*_TILTS, *-_TILTS), cumulant), z_scores


def _surprise(totals: np.ndarray, tilts: Iterable[Any], cumulant: Callable[..., Any]) -> np.ndarray:
    best = np.zeros(len(totals))
    for tilt in tilts:
        best = np.maximum(best, tilt * totals - cumulant(tilt))
    return best

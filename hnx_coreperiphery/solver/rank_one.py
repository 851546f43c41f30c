"""The rank-one fit that ignores the diagonal, for the Borgatti-Everett baseline."""

import numpy as np
from scipy import sparse

_LEAST_REST = 1e-6  # the norm to which a hub may shrink all the other scores
_DOMINANT = 0.6  # of the squared norm: a hub with this much outweighs all the rest


def fit_off_diagonal(A: sparse.csr_array, tol: float, max_iter: int) -> tuple[np.ndarray, float]:
    """Find the fixed point of c <- A c / (‖c‖² - c²) at unit norm. Gives the last change too.

    The bare map oscillates on a bipartite graph, so it is averaged with the identity. It crawls
    on long paths and grids, so it has Nesterov's momentum, restarted on turning back.
    """
    if A.nnz == 0:
        return np.zeros(A.shape[0]), 0.0
    A = A / A.data.max()
    scores = guess = _unit((np.diff(A.indptr) > 0).astype(float))
    streak = 0  # steps since the last restart
    for _ in range(max_iter):
        previous, scores = scores, _step(A, guess)
        step, moved = scores - guess, scores - previous
        # Relative to the scores other than the largest, which near a star are all tiny.
        change = _norm(step) / _norm(np.delete(scores, scores.argmax()))
        if change <= tol:
            break
        streak = streak + 1 if (step * moved).sum() > 0 else 0
        guess = _unit(np.maximum(scores + streak / (streak + 3) * moved, scores / 2))
    return scores, change


def _step(A: sparse.csr_array, c: np.ndarray) -> np.ndarray:
    hub, squares = int(c.argmax()), c * c
    others = squares.sum() - squares
    others[hub] = np.delete(squares, hub).sum()  # the subtraction would cancel
    c = _unit(c + _unit(A @ c / others))
    return _rebalance(A, c) if c.max() ** 2 > _DOMINANT else c


def _rebalance(A: sparse.csr_array, c: np.ndarray) -> np.ndarray:
    """Give a dominant hub its best size relative to the rest, which the map finds only slowly.

    One multiple of c cᵀ fits the hub's pairs best, and another fits the remaining pairs best.
    Scaling the rest by their ratio makes them agree.
    """
    hub, rest = int(c.argmax()), c.copy()
    rest[hub] = 0
    size = _norm(rest)
    rest /= size
    image, squares = A @ rest, rest * rest
    among_rest = (squares * (1 - squares)).sum()
    if among_rest < 1e-12 or image[hub] == 0:
        return c
    ratio = (rest * image).sum() / among_rest / image[hub]
    rest *= min(max(ratio, _LEAST_REST), 1)
    rest[hub] = 1
    return _unit(rest)


def _norm(values: np.ndarray) -> float:
    return float(np.sqrt((values * values).sum()))


def _unit(values: np.ndarray) -> np.ndarray:
    return values / _norm(values)

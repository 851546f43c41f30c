"""Orders of nodes. Whichever way an order runs, of equal scores the earlier node comes first."""

import numpy as np

# Log scores this close are equal but for the solver's error.
TIE = 1e-6
_ROUNDING = 1e-11  # processors differ by about 1e-14 in a log score
_QUICK_SORT = 10_000  # nodes; with fewer, the simple way is as quick


def ranking(scores: np.ndarray) -> np.ndarray:
    """Node positions from the highest score down."""
    if len(scores) < _QUICK_SORT:
        return np.argsort(-scores, kind="stable")
    # Two vectorised sorts take a third of the time of one stable sort.
    order = np.argsort(-scores)
    falling = scores[order]
    tie_number = np.append(0, np.cumsum(falling[1:] != falling[:-1]))
    # One integer holds the tie in its upper half and the node in its lower, so it sorts by both.
    return np.sort(tie_number << 32 | order) & (2**32 - 1)


def with_ties_exact(log_scores: np.ndarray, tol: float) -> np.ndarray:
    """Give one score to nodes that only rounding parts, so that their labels decide their order.

    Rounding depends on the processor and on the order of the edges. No score moves by more than a
    tenth of `tol`.
    """
    order = np.argsort(log_scores)
    rising = log_scores[order]
    starts = np.flatnonzero(np.diff(rising, prepend=-np.inf) > min(_ROUNDING, tol / 100))
    sizes = np.diff(starts, append=len(rising))
    spreads = rising[starts + sizes - 1] - rising[starts]
    is_tie = (spreads > 0) & (spreads < tol / 10)
    tied = np.repeat(is_tie, sizes)
    exact = log_scores.copy()
    exact[order[tied]] = np.repeat((rising[starts] + spreads / 2)[is_tie], sizes[is_tie])
    return exact


def ranks(order: np.ndarray) -> np.ndarray:
    """Each node's place in a ranking, from 0."""
    places = np.empty(len(order), dtype=np.int64)
    places[order] = np.arange(len(order))
    return places


def tie_ends(sorted_scores: np.ndarray, within: float = 0) -> np.ndarray:
    """Every k at which the top k of these falling scores splits no tie, n included."""
    drops = sorted_scores[1:] < sorted_scores[:-1] - within
    return np.append(np.flatnonzero(drops) + 1, len(sorted_scores))

"""The core-periphery profile, from two histograms over ranks."""

import numpy as np

from .._support.compiling import compiled_if_needed


@compiled_if_needed
def rank_histograms(
    offsets: np.ndarray, members: np.ndarray, amounts: np.ndarray, rising: np.ndarray, n: int
) -> np.ndarray:
    """Sum the edges' amounts by their least rank (row 0) and by their greatest (row 1).

    `rising` is each node's rank, from the lowest score up.
    """
    histograms = np.zeros((2, n))
    for edge in range(len(amounts)):
        least, greatest = n, -1
        for i in range(offsets[edge], offsets[edge + 1]):
            least = min(least, rising[members[i]])
            greatest = max(greatest, rising[members[i]])
        if greatest >= 0:
            histograms[0, least] += amounts[edge]
            histograms[1, greatest] += amounts[edge]
    return histograms


def profile_from(histograms: np.ndarray) -> np.ndarray:
    """An edge touches the lowest k from its least rank on, and is inside from its greatest on."""
    touching, inside = np.cumsum(histograms / (histograms.max(initial=0) or 1), axis=1)
    profile = np.divide(inside, touching, out=np.zeros(len(inside)), where=touching > 0)
    if profile[-1:].any():
        profile[-1] = 1  # the two sums have the same terms, in another order
    return np.minimum(profile, 1)

"""What the cuts hold against chance."""

from typing import Any

import numpy as np
from scipy import special

# In a smaller or sparser hypergraph, even a true core may not beat chance.
ENOUGH_NODES, ENOUGH_DEGREE = 50, 3
# Luck is counted generously, so evidence this far beyond it is rare in random edges.
MARGIN, WIDE_MARGIN = np.log(3), np.log(20)  # the wide one is for cuts that search further


def luck(n: int, k: Any) -> Any:
    """The log of the number of sets of k nodes. The top k were picked from all of those."""
    return -np.log(n + 1) - special.betaln(n - k + 1, k + 1)


def look_uniform(degree: np.ndarray) -> bool:
    """Whether positive degrees vary no more than Poisson counts that are seen only above 0."""
    mean = degree.mean()
    if mean == 1:
        return True
    rate = mean + special.lambertw(-mean * np.exp(-mean)).real
    allowance = max(4 * np.sqrt(2 / len(degree)), 0.25)  # four standard errors, or a quarter
    return bool(degree.var() <= (1 + allowance) * mean * (1 + rate - mean))

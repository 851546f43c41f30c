"""What the cuts hold against chance."""

from typing import Any

import numpy as np
from scipy import special

# In a smaller or sparser hypergraph, even a true core may not beat chance.
ENOUGH_NODES = 50
ENOUGH_EDGES = 30
ENOUGH_DEGREE = 3  # on average
# Evidence is a log likelihood ratio, and 3 and 20 are the customary ratios for positive and for
# strong evidence. benchmarks/claims.py measures the false alarms that they give.
MARGIN = np.log(3)
WIDE_MARGIN = np.log(20)  # for cuts that rank the nodes again, and so try more sets
# If equally busy nodes would miss fewer edges than this for each node of a cover, shuffles would
# need hardly any more nodes. The cover is then not worth a closer look.
LEAST_MISSES = 0.6


def log_binomial(n: int, k: Any) -> Any:
    """The log of n choose k, which is the penalty for selecting k of n nodes."""
    return -np.log(n + 1) - special.betaln(n - k + 1, k + 1)


def look_uniform(degree: np.ndarray, dispersion: float = 1) -> bool:
    """Whether positive degrees vary no more than Poisson counts that are seen only above 0.

    `dispersion` is below 1 for counts that are binomial, and so vary less.
    """
    mean = degree.mean()
    if mean == 1:
        return True
    # The Poisson rate that has this mean once zeros are left out, and the variance that follows.
    rate = mean + special.lambertw(-mean * np.exp(-mean)).real
    variance = mean * (1 + rate - mean) * dispersion
    allowance = max(4 * np.sqrt(2 / len(degree)), 0.25)  # four standard errors, or a quarter
    return bool(degree.var() <= (1 + allowance) * variance)

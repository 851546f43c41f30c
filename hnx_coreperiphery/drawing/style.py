"""What the pictures share."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, Normalize

# The palette of Okabe and Ito, which colour-blind readers can tell apart. Dashes differ too.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
DASHES = ("-", "--", "-.", ":")


def axes(ax: Axes | None, size: tuple[float, float]) -> Axes:
    if ax is not None:
        return ax
    import matplotlib.pyplot as plt  # only a figure of our own making needs a backend

    return plt.subplots(figsize=size, layout="constrained")[1]


def colour_scale(values: np.ndarray) -> Normalize:
    """Logarithmic where the values span orders of magnitude."""
    values = values[np.isfinite(values)]
    positive = values[values > 0]
    if len(positive) and values.min() >= 0 and positive.max() > 30 * positive.min():
        return LogNorm(positive.min(), positive.max())
    low, high = (values.min(), values.max()) if len(values) else (0, 0)
    if high - low <= 1e-6 * abs(high):  # rounding must not be stretched into a pattern
        low, high = min(low, 0), high if high > 0 else 1
    return Normalize(low, high)

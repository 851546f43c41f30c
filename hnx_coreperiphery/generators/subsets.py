"""Independent choices among all the subsets of one size, without listing them.

Each item has a non-negative value, and a subset's chance depends on the sum A of its values.
A subset has chance P exactly if it gets at least one point from a Poisson process of rate
λ = -log(1 - P). Where log λ is concave in A it lies under a line c + θA, and the rate
exp(c + θA) is a product over the members, which can be sampled one member at a time. Thinning
those points to rate λ gives the exact model, at a cost in proportion to the subsets drawn.
"""

from collections.abc import Callable, Iterator

import numpy as np

LogRate = Callable[[np.ndarray], np.ndarray]
# The values of θ that are tried: 0, and then from 1/4 upwards in steps of √2.
_SLOPES = [0.0, *(2 ** (step / 2) for step in range(-4, 80))]


def all_subsets(n: int, size: int) -> np.ndarray:
    """A row for each subset of range(n), in lexicographic order."""
    rows = np.arange(n - size + 1, dtype=np.int32)[:, None]
    for filled in range(1, size):
        choices = n - size + filled - rows[:, -1]
        rows = np.repeat(rows, choices, axis=0)
        step = np.arange(len(rows)) - np.repeat(np.cumsum(choices) - choices, choices)
        rows = np.column_stack([rows, (rows[:, -1] + 1 + step).astype(np.int32)])
    return rows


class TiltedSubsets:
    """Subsets of items with falling values, drawn in proportion to exp(θA)."""

    def __init__(self, values: np.ndarray, size: int) -> None:
        self.values, self.size = values, size
        self._log_totals: dict[float, float] = {}

    def log_total(self, slope: float) -> float:
        """log of the sum of exp(θA) over all the subsets."""
        if slope not in self._log_totals:
            for tail in self._log_tails(slope):
                self._log_totals[slope] = float(tail[0])
        return self._log_totals[slope]

    def tightest_line(self, log_rate: LogRate) -> tuple[float, float]:
        """The θ and c of the line over `log_rate` that has the least total rate."""
        best, least = (0.0, 0.0), np.inf
        for slope in _SLOPES:
            intercept = self._intercept(log_rate, slope)
            total = intercept + self.log_total(slope)
            if total >= least:  # it is convex in θ
                break
            best, least = (slope, intercept), total
        return best

    def sampler(self, slope: float) -> Callable[[np.ndarray], np.ndarray]:
        """A function from rows of `size` uniform numbers in [0, 1) to rows of rising items."""
        depths = [-tail for tail in self._log_tails(slope)][::-1]

        def draw(uniforms: np.ndarray) -> np.ndarray:
            rows = np.empty(uniforms.shape, dtype=np.int32)
            first_free = np.zeros(len(rows), dtype=np.intp)
            for column, depth in enumerate(depths):
                target = depth[first_free] - np.log1p(-uniforms[:, column])
                first_free = np.searchsorted(depth, target, side="right")
                rows[:, column] = first_free - 1
            return rows

        return draw

    def _log_tails(self, slope: float) -> Iterator[np.ndarray]:
        """For j = 1..size: at i, log of the sum of exp(θA) over the j-subsets of items i on."""
        tail = np.zeros(len(self.values) + 1)
        for _ in range(self.size):
            starting_here = slope * self.values + tail[1:]
            tail = np.append(np.logaddexp.accumulate(starting_here[::-1])[::-1], -np.inf)
            yield tail

    def _intercept(self, log_rate: LogRate, slope: float) -> float:
        """A bound on log λ(A) - θA, by closing in on its one peak."""
        low = self.values[-self.size :].sum()
        high = self.values[: self.size].sum()
        # Each round narrows the range 32 times, so eight leave a trillionth of it.
        for _ in range(8):
            grid = np.linspace(low, high, 65)
            peak = int((log_rate(grid) - slope * grid).argmax())
            low, high = grid[max(peak - 1, 0)], grid[min(peak + 1, 64)]
        return float(log_rate(np.array([high]))[0] - slope * low)  # λ rises with A

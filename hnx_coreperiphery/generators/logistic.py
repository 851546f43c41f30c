"""The logistic model on the candidate edges of one size: count them, calibrate, and sample."""

import math
from collections.abc import Callable, Iterator
from functools import cached_property, lru_cache

import numpy as np
from scipy import optimize, special
from scipy.stats import qmc

from ..errors import LimitError

LogRate = Callable[[np.ndarray], np.ndarray]
# The values of θ that are tried: 0, and then from 1/4 upwards in steps of √2.
_SLOPES = [0.0, *(2 ** (step / 2) for step in range(-4, 80))]
FEW = 1 << 16  # this many candidates are listed; of more, a quadrature looks at this many
_BATCH = 1 << 20  # members drawn at a time, which bounds the memory
_SATURATED_LOGIT = 40  # beyond this, σ(logit) is 1 but for rounding
_LISTING_COST = 4  # steps for each candidate that is listed, against one for each that is drawn


# Independent choices among all the subsets of one size, without listing them.
#
# Each item has a non-negative value, and a subset's chance depends on the sum A of its values.
# A subset has chance P exactly if it gets at least one point from a Poisson process of rate
# λ = -log(1 - P). Where log λ is concave in A it lies under a line c + θA, and the rate
# exp(c + θA) is a product over the members, which can be sampled one member at a time. Thinning
# those points to rate λ gives the exact model, at a cost in proportion to the subsets drawn.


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


class Candidates:
    """The edges of `size` nodes out of `n`, each present with chance σ(gain μ - offset).

    Nodes are positions here: 0 is the most central.
    """

    def __init__(self, n: int, size: int, q: float, gain: float) -> None:
        self.n, self.size, self.q, self.gain = n, size, q, gain

    @cached_property
    def count(self) -> int:
        return math.comb(self.n, self.size)

    def logits(self, edges: np.ndarray, offset: float) -> np.ndarray:
        """For rows of rising positions. Scaling by the first member keeps a large q in range."""
        closeness = (self.n - 1 - edges) / self.n
        scaled = (closeness / closeness[:, :1]) ** self.q
        return self.gain * closeness[:, 0] * scaled.sum(axis=1) ** (1 / self.q) - offset

    def log_expected(self, offset: float) -> float:
        """log of the expected number of edges."""
        if offset == math.inf:
            return -math.inf
        return _log_count(*self._quadrature(self._line(offset)[0]), offset)

    def offset_for(self, expected: float) -> float:
        """The offset at which this many edges are expected."""
        if expected == 0 or expected >= self.count:
            return math.inf if expected == 0 else -math.inf
        # Each round moves the quadrature to where the last one found the edges to be.
        slope, tried = 0.0, set()
        while slope not in tried:
            tried.add(slope)
            offset = _solve_offset(*self._quadrature(slope), math.log(expected))
            if 20 * expected < self.count:  # in a denser model, evenly spread points do as well
                slope = self._line(offset)[0]
        return offset

    def sample(
        self, offset: float, rng: np.random.Generator, most_work: float = math.inf
    ) -> np.ndarray:
        """The edges that are present, as rows. A row can occur more than once."""
        kept = [np.empty((0, self.size), dtype=np.int32)]
        if offset == math.inf:
            return kept[0]
        slope, intercept = self._line(offset)
        log_points = intercept + self._subsets.log_total(slope)
        is_dense = log_points > math.log(self.count)  # so that listing all candidates is less work
        log_work = math.log(_LISTING_COST * self.count) if is_dense else log_points
        if log_work > math.log(most_work / self.size):
            raise LimitError(
                f"drawing the edges of {self.size} nodes would look at too many candidates: lower "
                "sharpness or q, or raise max_work"
            )
        batch = max(_BATCH // self.size, 1)
        if is_dense:
            listed = all_subsets(self.n, self.size)
            for edges in np.array_split(listed, len(listed) // batch + 1):
                kept.append(
                    edges[rng.random(len(edges)) < special.expit(self.logits(edges, offset))]
                )
            return np.concatenate(kept)
        draw = self._subsets.sampler(slope)
        n_points = rng.poisson(math.exp(log_points))
        for done in range(0, n_points, batch):
            edges = draw(rng.random((min(batch, n_points - done), self.size)))
            line = intercept + slope * self._subsets.values[edges].sum(axis=1)
            share = np.exp(_log_rate(self.logits(edges, offset)) - line)
            kept.append(edges[rng.random(len(edges)) < share])
        return np.concatenate(kept)

    @cached_property
    def _subsets(self) -> TiltedSubsets:
        return TiltedSubsets((np.arange(self.n)[::-1] / self.n) ** self.q, self.size)

    def _line(self, offset: float) -> tuple[float, float]:
        """The slope and the intercept of a line that lies above the log rate; see `subsets`."""
        # μ = A^(1/q) is concave, and the log rate is concave and rising in the logit.
        # The floor stands in for the sums that underflow at a large q.
        return self._subsets.tightest_line(
            lambda A: _log_rate(self.gain * np.maximum(A, 1e-300) ** (1 / self.q) - offset)
        )

    def _quadrature(self, slope: float) -> tuple[np.ndarray, np.ndarray]:
        """Logits at offset 0, and the log of how many candidates each stands for."""
        if self.count <= FEW:
            return self.logits(all_subsets(self.n, self.size), 0), np.zeros(self.count)
        # Fixed points, so that the threshold is a function of the arguments and not of the seed.
        points = qmc.Sobol(self.size, seed=0).random(FEW)
        edges = self._subsets.sampler(slope)(points)
        tilt = slope * self._subsets.values[edges].sum(axis=1)
        return self.logits(edges, 0), self._subsets.log_total(slope) - tilt - math.log(FEW)


@lru_cache(maxsize=256)
def calibrated_offset(n: int, size: int, q: float, gain: float, expected: float) -> float:
    """Cached, because `edge_probability` asks again for every edge."""
    return Candidates(n, size, q, gain).offset_for(expected)


def _log_count(logits: np.ndarray, log_weights: np.ndarray, offset: float) -> float:
    return float(special.logsumexp(special.log_expit(logits - offset) + log_weights))


def _solve_offset(logits: np.ndarray, log_weights: np.ndarray, log_target: float) -> float:
    def excess(offset: float) -> float:
        return _log_count(logits, log_weights, offset) - log_target

    low = logits.min() - _SATURATED_LOGIT
    high = logits.max() + max(special.logsumexp(log_weights) - log_target, 0) + 1
    return float(low if excess(low) <= 0 else optimize.brentq(excess, low, high, maxiter=500))


def _log_rate(logits: np.ndarray) -> np.ndarray:
    """log(-log(1 - σ(logit))), which far below 0 is the logit itself."""
    rate = np.log1p(np.exp(np.clip(logits, -_SATURATED_LOGIT, _SATURATED_LOGIT)))
    return np.where(logits < -_SATURATED_LOGIT, logits, np.log(rate))

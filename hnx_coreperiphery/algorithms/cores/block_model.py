"""The likelihood of a stochastic block model with a core and a periphery, for edges of any size.

Among the sets of one size, a set with c core members is an edge at a rate in proportion to 1 if
c = 0, and to exp(α + β (c - 1)) otherwise, with α, β ≥ 0. In a graph, these are the three
densities of the textbook model. The data enter only through two counts: the edges that the core
touches, and its further memberships beyond the first in each.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from ..._support.compiling import compiled_if_needed
from ...edgesets import first_copies
from ...incidence import edge_arrays
from .tiers import Ranked, log_binomial

_MOST_STEPS = 100  # of Newton's method, which usually takes under ten
_TOLERANCE = 1e-3  # of the log likelihood
_LONGEST_STEP = 2.0  # in α or β; far from the top, the curvature is no guide
_RIDGE = 1e-9
_AT_ZERO = 1e-3  # a rate within a thousandth of the periphery's
_NEGLIGIBLE = 1e-12  # beside the largest term of a sum
_SPARSE = 0.01  # a density that changes nothing
# Dividing by 1 - density is a normal approximation, which overrates a few missing edges.
_MOST_DENSITY = 0.8


class Sample(NamedTuple):
    """What the likelihood needs of the edges, whichever nodes are the core."""

    n_nodes: int
    n_edges: int
    n_memberships: int
    sizes: np.ndarray
    counts: np.ndarray
    log_factorials: np.ndarray
    dispersion: float  # the variance of a count of edges, over its mean


class Fit(NamedTuple):
    alpha: float  # the log of the factor by which a first core member raises the rate
    beta: float  # the same for each further one
    log_ratio: float  # of the likelihood, against edges with uniform members


def sample_of(ranked: Ranked) -> Sample:
    n_nodes = len(ranked.order)
    log_factorials = special.gammaln(np.arange(1.0, n_nodes + 2))
    totals = n_nodes, len(ranked.leading), int(ranked.degree.sum())
    return Sample(*totals, ranked.sizes, ranked.counts, log_factorials, 1 - _density(ranked))


def _density(ranked: Ranked) -> float:
    """The share of the possible sets that are edges, as a mean over the edges' sizes.

    A set is an edge at most once, so counts of dense edges vary less than Poisson counts. That does
    not hold for the parts of edges that have one role, which repeat.
    """
    of_size = ranked.counts * np.exp(-log_binomial(len(ranked.order), ranked.sizes))
    density = float(np.average(of_size, weights=ranked.counts))
    if density < _SPARSE:
        return 0.0
    first = first_copies(*edge_arrays(ranked.edges))
    has_repeats = (first != np.arange(len(first))).any()
    return 0.0 if has_repeats else min(density, _MOST_DENSITY)


class _Moments(NamedTuple):
    """Of an edge's first and its further core members under the model, summed over the edges."""

    log_normaliser: float  # the log of the mean rate over all the sets of an edge's size
    mean_first: float
    mean_further: float
    variance_first: float
    covariance: float
    variance_further: float


def fit_rates(sample: Sample, k: int, touched: int, memberships: int) -> Fit:
    """The maximum of the likelihood for a core of k nodes, by projected Newton steps."""

    def moments_at(alpha: float, beta: float) -> _Moments:
        arrays = sample.log_factorials, sample.sizes, sample.counts
        return _Moments(*_moments(*arrays, k, alpha, beta).tolist())

    # A prior worth one edge with uniform members keeps α finite where no edge misses the core.
    uniform, prior = moments_at(0.0, 0.0), 1 / (sample.n_edges + 1)
    first = (1 - prior) * int(touched) + prior * uniform.mean_first
    further = (1 - prior) * int(memberships - touched) + prior * uniform.mean_further

    def evaluate(alpha: float, beta: float) -> tuple[Fit, _Moments]:
        moments = moments_at(alpha, beta)
        return Fit(alpha, beta, alpha * first + beta * further - moments.log_normaliser), moments

    start = _log_odds_ratio(sample, k, int(memberships))
    fit, moments = evaluate(start, start)
    length = 1.0  # of the step, which is halved until it gains
    for _ in range(_MOST_STEPS):
        gradient = first - moments.mean_first, further - moments.mean_further
        step = _newton_step(fit, gradient, moments)
        if length * (gradient[0] * step[0] + gradient[1] * step[1]) <= _TOLERANCE:
            break
        alpha, beta = fit.alpha + length * step[0], fit.beta + length * step[1]
        trial, at_trial = evaluate(max(alpha, 0.0), max(beta, 0.0))
        if trial.log_ratio > fit.log_ratio:
            fit, moments, length = trial, at_trial, 1.0
        else:
            length /= 2
    return fit._replace(log_ratio=fit.log_ratio / sample.dispersion)


def _log_odds_ratio(sample: Sample, k: int, memberships: int) -> float:
    """Of being in an edge, for a core node against another. That is α and β if they are equal."""
    of_core = (memberships + 0.5) / (k * sample.n_edges + 1)
    of_rest = (sample.n_memberships - memberships + 0.5) / (
        (sample.n_nodes - k) * sample.n_edges + 1
    )
    return max(math.log(of_core / (1 - of_core) * (1 - of_rest) / of_rest), 0.0)


def _newton_step(fit: Fit, gradient: tuple[float, float], moments: _Moments) -> tuple[float, float]:
    """In α and in β. One that is 0 stays there while the likelihood would have it lower."""
    first, further = gradient
    # A count may be fixed, as where edges are too large to miss the core. The ridge allows for it.
    variance_first = moments.variance_first * (1 + _RIDGE) + _RIDGE
    variance_further = moments.variance_further * (1 + _RIDGE) + _RIDGE
    determinant = variance_first * variance_further - moments.covariance**2
    in_alpha = (variance_further * first - moments.covariance * further) / determinant
    in_beta = (variance_first * further - moments.covariance * first) / determinant
    if (fit.alpha < _AT_ZERO and in_alpha < 0) or (fit.beta < _AT_ZERO and in_beta < 0):
        along_alpha = first / variance_first if fit.alpha >= _AT_ZERO or first > 0 else 0.0
        along_beta = further / variance_further if fit.beta >= _AT_ZERO or further > 0 else 0.0
        gains_more = first * along_alpha > further * along_beta
        in_alpha, in_beta = (along_alpha, 0.0) if gains_more else (0.0, along_beta)
    # Stop at a bound, since a step that is cut off there may not gain at all.
    excess = max(1, abs(in_alpha) / _LONGEST_STEP, abs(in_beta) / _LONGEST_STEP)
    for value, change in ((fit.alpha, in_alpha), (fit.beta, in_beta)):
        if change < 0:
            excess = max(excess, -change / (value + _AT_ZERO))
    return in_alpha / excess, in_beta / excess


@compiled_if_needed
def _moments(
    log_factorials: np.ndarray,
    sizes: np.ndarray,
    counts: np.ndarray,
    k: int,
    alpha: float,
    beta: float,
) -> np.ndarray:
    """The fields of `_Moments`.

    With uniform members, the number c of core members is hypergeometric. Its terms are summed
    outwards from the largest, in units of that one, so that large edges cannot overflow.
    """
    n, factor = len(log_factorials) - 1, math.exp(beta)
    totals = np.zeros(6)
    for at in range(len(sizes)):
        size = int(sizes[at])
        spare = n - k - size  # the periphery's nodes beyond those that fill one edge
        least, most = max(1, -spare), min(size, k)
        mode, above = least, most
        while mode < above:
            c = (mode + above) // 2
            if factor * (k - c) * (size - c) > (c + 1.0) * (spare + c + 1):
                mode = c + 1
            else:
                above = c
        total, first_moment, second_moment = 1.0, 0.0, 0.0  # about the mode, and in its units
        for direction in (1, -1):
            c, term = mode, 1.0
            while least <= c + direction <= most and term > _NEGLIGIBLE:
                low = min(c, c + direction)
                ratio = factor * (k - low) * (size - low) / ((low + 1.0) * (spare + low + 1))
                term = term * ratio if direction == 1 else term / ratio
                c += direction
                total += term
                first_moment += term * (c - mode)
                second_moment += term * (c - mode) * (c - mode)

        log_base = log_factorials[n - k] + log_factorials[size] + log_factorials[n - size]
        log_base -= log_factorials[n]
        log_touching = log_base + log_factorials[k] + alpha + beta * (mode - 1) + math.log(total)
        log_touching -= log_factorials[mode] + log_factorials[k - mode]
        log_touching -= log_factorials[size - mode] + log_factorials[spare + mode]
        log_rate = log_touching
        if spare >= 0:
            log_missing = log_base - log_factorials[size] - log_factorials[spare]
            larger = max(log_touching, log_missing)
            log_rate = larger + math.log(1 + math.exp(-abs(log_touching - log_missing)))
        touching = math.exp(log_touching - log_rate)
        shift = first_moment / total
        further, variance = mode - 1 + shift, second_moment / total - shift * shift
        either_way = touching * (1 - touching)
        totals[0] += counts[at] * log_rate
        totals[1] += counts[at] * touching
        totals[2] += counts[at] * touching * further
        totals[3] += counts[at] * either_way
        totals[4] += counts[at] * either_way * further
        totals[5] += counts[at] * (touching * variance + either_way * further * further)
    return totals

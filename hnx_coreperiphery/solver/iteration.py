"""The safeguarded, accelerated iteration, written against any operator from z to log g.

Up to scale the optimum solves r(z) = log g(z) - (p - q) z = 0. The Jacobian of -r has its
spectrum in [p - q, p - 1], so momentum can be tuned in advance. That tuning is local: far from
the optimum it can cycle. When progress stalls the iteration therefore drops to a more cautious
scheme, and at last to the paper's step, which converges from anywhere.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._support.compiling import compiled

Operator = Callable[[np.ndarray], np.ndarray]

# Step lengths, as multiples of the paper's. Theory allows nearly 4, but that is at the edge of
# stability and cycles on real data when p is near q, where 3 is about as fast and does not.
_STRIDES = (3.0, 2.0, 1.0)
# The residual only estimates the error. Aiming at half of tol keeps any two runs within tol.
_MARGIN = 2
LEAST_EXPONENT = -700  # exp() of less is a denormal float, which is slow and adds nothing


class Outcome(NamedTuple):
    log_scores: np.ndarray  # unit p-norm
    n_iter: int
    error: float  # estimated relative error of the worst score
    objective: float
    optimality_gap: float
    eigenvalue: float


def default_max_iter(p: float, q: float, tol: float) -> int:
    """Twice what the paper's step needs, at its known rate, from a start e^20 times too far."""
    return 100 + math.ceil(2 * (p - 1) / (p - q) * (20 + max(-math.log(tol), 0)))


def solve(
    operator: Operator,
    start: np.ndarray,
    p: float,
    q: float,
    tol: float,
    max_iter: int,
    after_pass: Callable[[float], None] = lambda error: None,
) -> Outcome:
    """Iterate from the log scores `start`. The caller compares the outcome's error with `tol`."""
    if len(start) == 0:
        return Outcome(start, 0, 0.0, 0.0, 0.0, 0.0)
    z, velocity = start - start.max(), np.zeros(len(start))
    schemes = _schemes(p, q)
    step, momentum, patience = schemes.pop(0)
    milestone, stalled = math.inf, 0  # the error when it last halved, and the passes since
    for n_iter in range(1, max_iter + 1):
        log_g = operator(z)
        low, high = _residual_range(log_g, z, p - q)
        error = _MARGIN * (high - low) / (p - q)
        after_pass(error)
        if error <= tol or error == math.inf or n_iter == max_iter:
            break
        stalled += 1
        if error < milestone / 2:
            milestone, stalled = error, 0
        elif stalled > patience:
            if schemes:
                step, momentum, patience = schemes.pop(0)
                velocity[:] = 0
            elif high - low < 16 * np.spacing(q * np.abs(z).max() + np.abs(log_g).max()):
                break  # rounding is all that is left, and no number of passes removes it
            milestone, stalled = error, 0
        # A constant in r only rescales x, so it is taken out.
        _advance(z, velocity, log_g, p - q, (low + high) / 2, step, momentum)
    return _certify(z, log_g, p, q, n_iter, error)


def _schemes(p: float, q: float) -> list[tuple[float, float, float]]:
    """Step, momentum, and the passes allowed for halving the error; boldest first.

    With momentum, the error halves in about as many passes as the square root of the Jacobian's
    condition number. The paper's step needs about the condition number itself. Each scheme is
    allowed three times that, and the more cautious ones longer.
    """
    root = math.sqrt((p - 1) / (p - q))
    schemes, patience = [], 3 * root + 2
    for stride in _STRIDES:
        stride = min(stride, 4 / (1 + 1 / root) ** 2)  # the optimum of the heavy-ball method
        # This momentum damps the slowest mode critically.
        schemes.append((stride / (p - 1), (1 - math.sqrt(stride) / root) ** 2, patience))
        patience *= 2
    return [*schemes, (1 / (p - 1), 0.0, 3 * root**2)]


def _certify(
    z: np.ndarray, log_g: np.ndarray, p: float, q: float, n_iter: int, error: float
) -> Outcome:
    """Normalise, and bound the optimum by f(x) <= f* <= f(x)^(1 - 1/q) ‖g‖^(1/q)."""
    log_norm = _log_norm(z, p)
    z = z - log_norm
    log_g = log_g + (q - 1) * log_norm
    log_objective = _log_norm(q * z + log_g, 1)  # f(x) is the sum of x^q g
    log_eigenvalue = _log_norm(log_g, p / (p - q))
    gap = max(math.expm1(min((log_eigenvalue - log_objective) / q, -LEAST_EXPONENT)), 0.0)
    with np.errstate(over="ignore"):
        objective, eigenvalue = np.exp([log_objective, log_eigenvalue]).tolist()
    return Outcome(z, n_iter, error, objective, gap, eigenvalue)


def _log_norm(logs: np.ndarray, order: float) -> float:
    top = logs.max()
    terms = np.maximum(order * (logs - top), LEAST_EXPONENT)
    return float(top + math.log(np.exp(terms, out=terms).sum()) / order)


@compiled
def _residual_range(log_g: np.ndarray, z: np.ndarray, slope: float) -> tuple[float, float]:
    """The least and the greatest entry of r = log g - slope z."""
    low, high = np.inf, -np.inf
    for i in range(len(z)):
        residual = log_g[i] - slope * z[i]
        if residual < low:
            low = residual
        if residual > high:
            high = residual
        if math.isnan(residual):
            return -np.inf, np.inf  # never to be taken for convergence
    return low, high


@compiled
def _advance(
    z: np.ndarray,
    velocity: np.ndarray,
    log_g: np.ndarray,
    slope: float,
    offset: float,
    step: float,
    momentum: float,
) -> None:
    """One step with momentum, in place."""
    anchor = z[0]  # z may not drift far from 0, where it would lose digits
    for i in range(len(z)):
        velocity[i] = momentum * velocity[i] + step * (log_g[i] - slope * z[i] - offset)
        z[i] += velocity[i] - anchor

"""Compiled loops for one pass: from z = log x to log g, with g = B Ξ (Bᵀ x^q)^(1/q - 1).

Indices are unsigned, which spares the test for a negative one at every access.
"""

import math
from typing import Any

import numpy as np
from numpy import int64, uint64

from .._support.compiling import compiled, inlined

BLOCK = 1 << 15  # in bins; its floats take 256 kB, which leaves room in the second-level cache
_MOST_LOG_ODDS = 30.0  # certain to 13 digits; more would only overflow the product over an edge
_LEAST_LOG_ODDS = -600.0  # within the range of `vector_exp`
_NEGLIGIBLE = 1e-200  # a smaller chance changes nothing, and denormal floats are slow
_LN2 = math.log(2)
# log 2 in two parts. The first is so short that its product with an exponent is exact.
_LN2_HEAD = float(np.float32(_LN2))
_LN2_TAIL = -1.904654299957768e-09
_SQRT_HALF_BITS = int(np.float64(math.sqrt(0.5)).view(np.int64))
_ROUNDER = 1.5 * 2.0**52  # adding it leaves the nearest integer in a float's low bits
_ROUNDER_BITS = int(np.float64(_ROUNDER).view(np.int64))
# Taylor series, long enough that the next term is below rounding on the reduced range.
_EXP_SERIES = tuple(1 / math.factorial(k) for k in range(14))
_ATANH_SERIES = tuple(1 / (2 * k + 1) for k in range(10))


# The C library's exp and log are opaque calls, which stop a loop from being vectorised. These
# two are plain arithmetic, and good to a few units in the last place.


@inlined
def vector_exp(x: float) -> float:
    """exp(x) for |x| < 700, as 2^k exp(rest)."""
    shifted = x * (1 / _LN2) + _ROUNDER
    k = shifted - _ROUNDER
    rest = (x - k * _LN2_HEAD) - k * _LN2_TAIL
    # The even and the odd terms are summed apart, so that the processor can do both at once.
    square, even, odd = rest * rest, 0.0, 0.0
    for i in range(6, -1, -1):
        even = even * square + _EXP_SERIES[2 * i]
        odd = odd * square + _EXP_SERIES[2 * i + 1]
    # 2^k is made by writing k, with the bias 1023, above the 52 bits of a float's mantissa.
    power_of_two = np.int64((np.float64(shifted).view(np.int64) + 1023) << 52).view(np.float64)
    return float((even + rest * odd) * power_of_two)


@inlined
def vector_log(x: float) -> float:
    """log(x) for a normal, positive x = 2^k m, with the mantissa m between √½ and √2.

    It is k log 2 + 2 atanh((m - 1) / (m + 1)).
    """
    bits = np.float64(x).view(np.int64)
    exponent = (bits - _SQRT_HALF_BITS) >> 52
    mantissa = np.int64(bits - (exponent << 52)).view(np.float64)
    k = np.int64(exponent + _ROUNDER_BITS).view(np.float64) - _ROUNDER
    ratio = (mantissa - 1) / (mantissa + 1)
    square, series = ratio * ratio, 0.0
    for i in range(9, -1, -1):
        series = series * square + _ATANH_SERIES[i]
    return float(k * _LN2 + 2 * ratio * series)


@compiled
def powers(z: np.ndarray, centre: float, q: float, u: np.ndarray) -> None:
    """u = exp(q (z - centre))."""
    for i in range(len(z)):
        u[i] = vector_exp(q * (z[i] - centre))


@compiled
def log_of_sum(partials: np.ndarray, start: int, stop: int, shift: float, out: np.ndarray) -> None:
    """out = shift + log of the sum of the rows, for these columns, which it then zeroes."""
    total = out[start:stop]
    for i in range(len(total)):
        total[i] = 0
    for part in range(len(partials)):
        row = partials[part][start:stop]
        for i in range(len(row)):
            total[i] += row[i]
            row[i] = 0
    for i in range(len(total)):
        total[i] = vector_log(total[i]) + shift


@compiled
def weighted_powers(factors: np.ndarray, exponent: float, terms: np.ndarray) -> None:
    """terms = factors * terms^exponent, in two loops that the compiler can vectorise."""
    for edge in range(len(factors)):
        terms[edge] = vector_log(terms[edge])
    for edge in range(len(factors)):
        terms[edge] = factors[edge] * vector_exp(exponent * terms[edge])


@inlined
def _add_block(
    size: Any,
    members: np.ndarray,
    factors: np.ndarray,
    exponent: float,
    u: np.ndarray,
    g: np.ndarray,
    terms: np.ndarray,
    cells: np.ndarray,
    weighted: bool,  # a constant at each call, so it costs nothing
) -> float:
    """Add to g the terms of a block of edges of one size. If weighted, gives their least sum."""
    least = np.inf
    for edge in range(len(factors)):
        total = 0.0
        for j in range(size):
            at = uint64(edge * size + j)
            total += cells[at] * u[members[at]] if weighted else u[members[at]]
        terms[edge] = total
        if weighted:
            least = min(least, total)
    weighted_powers(factors, exponent, terms)
    for edge in range(len(factors)):
        term = terms[edge]
        for j in range(size):
            at = uint64(edge * size + j)
            g[members[at]] += cells[at] * term if weighted else term
    return least


@inlined
def _add_blocks(
    blocks: np.ndarray,
    members: np.ndarray,
    factors: np.ndarray,
    q: float,
    u: np.ndarray,
    g: np.ndarray,
    terms: np.ndarray,  # room for a number for each edge of a block
    cells: np.ndarray,
    weighted: bool,
) -> float:
    exponent, least = 1 / q - 1, np.inf
    for block in range(len(blocks)):
        size, count, first_edge, first_member = blocks[block]
        block_members = members[first_member : first_member + size * count]
        xi, gamma = factors[first_edge : first_edge + count], cells[first_member:]
        # A constant size lets the compiler unroll the inner loops. It is given as an int64,
        # because numba would compile `_add_block` afresh for each bare number.
        if size == 2:
            least_of_block = _add_block(
                int64(2), block_members, xi, exponent, u, g, terms, gamma, weighted
            )
        elif size == 3:
            least_of_block = _add_block(
                int64(3), block_members, xi, exponent, u, g, terms, gamma, weighted
            )
        elif size == 4:
            least_of_block = _add_block(
                int64(4), block_members, xi, exponent, u, g, terms, gamma, weighted
            )
        elif size == 5:
            least_of_block = _add_block(
                int64(5), block_members, xi, exponent, u, g, terms, gamma, weighted
            )
        else:
            least_of_block = _add_block(
                size, block_members, xi, exponent, u, g, terms, gamma, weighted
            )
        least = min(least, least_of_block)
    return least


@compiled
def add_edges(
    blocks: np.ndarray,
    members: np.ndarray,
    factors: np.ndarray,
    q: float,
    u: np.ndarray,
    g: np.ndarray,
    terms: np.ndarray,  # room for a number for each edge of a block
) -> None:
    """Add these blocks' terms to g. Each block is read once, for both B and its transpose."""
    no_cells = u  # never read, but numba needs an array of floats here
    _add_blocks(blocks, members, factors, q, u, g, terms, no_cells, False)


@compiled
def add_weighted_edges(
    blocks: np.ndarray,
    members: np.ndarray,
    factors: np.ndarray,
    q: float,
    u: np.ndarray,
    g: np.ndarray,
    terms: np.ndarray,  # room for a number for each edge of a block
    cells: np.ndarray,
) -> float:
    """The same, where B holds `cells`. Returns the least entry of Bᵀ u."""
    return _add_blocks(blocks, members, factors, q, u, g, terms, cells, True)


@compiled
def log_edges(
    blocks: np.ndarray,
    members: np.ndarray,
    factors: np.ndarray,
    q: float,
    z: np.ndarray,
    cells: np.ndarray,
    in_logs: bool,
) -> np.ndarray:
    """The log of what `add_edges` adds, for when x^q does not fit in a float.

    Every sum is taken relative to its largest term, at two exponentials an incidence. `cells` is
    empty without incidence weights.
    """
    peak = np.full(len(z), -np.inf)
    scaled = np.zeros(len(z))
    for block in range(len(blocks)):
        size, count, first_edge, first_member = blocks[block]
        logs = np.zeros(size)
        for edge in range(count):
            start = first_member + edge * size
            top = -np.inf
            for i in range(start, start + size):
                if len(cells):
                    logs[i - start] = cells[i] if in_logs else math.log(cells[i])
                top = max(top, z[members[i]] + logs[i - start] / q)
            total = 0.0
            for i in range(start, start + size):
                total += math.exp(q * (z[members[i]] - top) + logs[i - start])
            shared = math.log(factors[first_edge + edge]) + (1 - q) * (top + math.log(total) / q)
            for i in range(start, start + size):
                node, term = members[i], shared + logs[i - start]
                if term <= peak[node]:
                    scaled[node] += math.exp(term - peak[node])
                else:
                    scaled[node] = scaled[node] * math.exp(peak[node] - term) + 1
                    peak[node] = term
    for node in range(len(z)):
        if scaled[node] > 0:
            peak[node] += math.log(scaled[node])
    return peak


# The same pass for a layout in bins, as three sweeps.


@compiled
def spread(
    first_block: int,
    stop_block: int,
    tiles: np.ndarray,
    node_starts: np.ndarray,
    members: np.ndarray,
    buffer: np.ndarray,
    as_powers: bool,  # or else as their logs
    z: np.ndarray,
    centre: float,
    floor: float,
    q: float,
) -> None:
    u = np.empty(BLOCK)
    for block in range(first_block, stop_block):
        logs = z[node_starts[block] : node_starts[block + 1]]
        for i in range(len(logs)):
            u[i] = q * (max(logs[i], floor) - centre)
        if as_powers:
            for i in range(len(logs)):
                u[i] = vector_exp(u[i])
        for row in range(len(tiles)):
            for i in range(tiles[row, block], tiles[row, block + 1]):
                buffer[uint64(i)] = u[members[uint64(i)]]


@compiled
def exchange(
    first_block: int,
    stop_block: int,
    tiles: np.ndarray,
    edges_a_block: int,
    edges: np.ndarray,
    buffer: np.ndarray,
    cells: np.ndarray,
    factors: np.ndarray,
    q: float,
) -> float:
    terms, least = np.empty(BLOCK), np.inf
    for block in range(first_block, stop_block):
        xi = factors[block * edges_a_block : (block + 1) * edges_a_block]
        start, stop = tiles[block, 0], tiles[block, -1]
        places, values, gamma = edges[start:stop], buffer[start:stop], cells[start:stop]
        terms[: len(xi)] = 0
        if len(cells):
            for i in range(len(places)):
                terms[places[i]] += gamma[i] * values[i]
            for edge in range(len(xi)):
                least = min(least, terms[edge])
        else:
            for i in range(len(places)):
                terms[places[i]] += values[i]
        weighted_powers(xi, 1 / q - 1, terms)
        if len(cells):
            for i in range(len(places)):
                values[i] = gamma[i] * terms[places[i]]
        else:
            for i in range(len(places)):
                values[i] = terms[places[i]]
    return least


@compiled
def collect(
    first_block: int,
    stop_block: int,
    tiles: np.ndarray,
    node_starts: np.ndarray,
    members: np.ndarray,
    buffer: np.ndarray,
    as_logs: bool,
    shift: float,  # of the logs
    out: np.ndarray,
) -> None:
    for block in range(first_block, stop_block):
        g = out[node_starts[block] : node_starts[block + 1]]
        g[:] = 0
        for row in range(len(tiles)):
            for i in range(tiles[row, block], tiles[row, block + 1]):
                g[members[uint64(i)]] += buffer[uint64(i)]
        if as_logs:
            for i in range(len(g)):
                g[i] = vector_log(g[i]) + shift


# In logs, each sum is taken relative to its largest term, which a first loop finds.


@compiled
def exchange_logs(
    first_block: int,
    stop_block: int,
    tiles: np.ndarray,
    edges_a_block: int,
    edges: np.ndarray,
    buffer: np.ndarray,
    cells: np.ndarray,
    factors: np.ndarray,
    q: float,
    cells_in_logs: bool,
) -> None:
    for block in range(first_block, stop_block):
        xi = factors[block * edges_a_block : (block + 1) * edges_a_block]
        start, stop = tiles[block, 0], tiles[block, -1]
        places, values = edges[start:stop], buffer[start:stop]
        log_gamma = np.zeros(len(places))
        peak, terms = np.full(len(xi), -np.inf), np.zeros(len(xi))
        for i in range(len(places)):
            if len(cells):
                log_gamma[i] = cells[start + i] if cells_in_logs else math.log(cells[start + i])
            values[i] += log_gamma[i]
            peak[places[i]] = max(peak[places[i]], values[i])
        for i in range(len(places)):
            terms[places[i]] += math.exp(values[i] - peak[places[i]])
        for edge in range(len(xi)):
            terms[edge] = math.log(xi[edge]) + (1 / q - 1) * (peak[edge] + math.log(terms[edge]))
        for i in range(len(places)):
            values[i] = terms[places[i]] + log_gamma[i]


@compiled
def collect_logs(
    first_block: int,
    stop_block: int,
    tiles: np.ndarray,
    node_starts: np.ndarray,
    members: np.ndarray,
    buffer: np.ndarray,
    out: np.ndarray,
) -> None:
    for block in range(first_block, stop_block):
        peak = out[node_starts[block] : node_starts[block + 1]]
        peak[:] = -np.inf
        scaled = np.zeros(len(peak))
        for row in range(len(tiles)):
            for i in range(tiles[row, block], tiles[row, block + 1]):
                peak[members[i]] = max(peak[members[i]], buffer[i])
        for row in range(len(tiles)):
            for i in range(tiles[row, block], tiles[row, block + 1]):
                scaled[members[i]] += math.exp(buffer[i] - peak[members[i]])
        for node in range(len(peak)):
            peak[node] += math.log(scaled[node])


@compiled
def send_beliefs(
    blocks: np.ndarray,
    members: np.ndarray,
    log_odds: np.ndarray,
    strictness: float,
    messages: np.ndarray,
    totals: np.ndarray,
    buffer: np.ndarray,
) -> None:
    """Update what each edge of these blocks tells its members, and add that to their totals.

    An edge pushes a member towards the core as far as all its other members are likely to be
    outside. Each step is a loop of its own, so that the compiler can vectorise it.
    """
    for block in range(len(blocks)):
        size, count, _, first = blocks[block]
        block_members = members[first : first + size * count]
        sent = messages[first : first + size * count]
        work = buffer[: size * count]
        for i in range(len(work)):
            work[i] = log_odds[block_members[i]]
        # One over the chance that the member is outside the core, going by its other edges.
        for i in range(len(work)):
            work[i] = 1 + vector_exp(max(min(work[i] - sent[i], _MOST_LOG_ODDS), _LEAST_LOG_ODDS))
        for edge in range(count):
            product = 1.0
            for j in range(size):
                product = min(product * work[uint64(edge * size + j)], 1 / _NEGLIGIBLE)
            all_outside = 1 / product
            for j in range(size):
                work[uint64(edge * size + j)] *= all_outside  # now: that all the others are
        for i in range(len(work)):
            # Half a step: a whole one makes two rivals for an edge swap places for ever.
            sent[i] = (sent[i] - vector_log(1 - strictness * min(work[i], 1.0))) / 2
        for i in range(len(work)):
            totals[block_members[i]] += sent[i]

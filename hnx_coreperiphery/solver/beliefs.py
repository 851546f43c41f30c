"""Belief propagation on "nearly every edge has a core member", on the solver's layout."""

import numpy as np
from numpy import uint64

from .._support.compiling import in_place
from .._support.runtime import ForEach, in_turn, progress_bar
from .kernels import vector_exp, vector_log
from .layout import Layout

_MOST_LOG_ODDS = 30.0  # certain to 13 digits; more would only overflow the product over an edge
_LEAST_LOG_ODDS = -600.0  # within the range of `vector_exp`
_NEGLIGIBLE = 1e-200  # a smaller chance changes nothing, and denormal floats are slow


def propagate(
    layout: Layout, prior: np.ndarray, noise: float, rounds: int, for_each: ForEach = in_turn
) -> np.ndarray:
    """Log odds of being in the core, if an edge with no core member is `noise` times as likely."""
    nodes, members, parts = layout.nodes, layout.members, layout.parts
    own_prior, messages = prior[nodes], np.zeros(len(members))
    log_odds = own_prior.copy()
    partials = np.zeros((len(parts), len(nodes)))

    def send(part: int) -> None:
        partials[part] = 0
        sizes, counts = parts[part][:, 0], parts[part][:, 1]
        buffer = np.empty((sizes * counts).max(initial=0))  # room for the longest block
        _send(parts[part], members, log_odds, 1 - noise, messages, partials[part], buffer)

    # Every edge reads the last round, so the order of the edges does not matter.
    with progress_bar(total=rounds, desc="beliefs", unit=" rounds") as bar:
        for _ in range(rounds):
            for_each(send, len(parts))
            np.add(own_prior, partials.sum(axis=0), out=log_odds)
            bar.update()
    result = prior.copy()
    result[nodes] = log_odds
    return result


@in_place
def _send(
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

"""Belief propagation on "nearly every edge has a core member", on the solver's layout."""

import numpy as np
from numpy import uint64

from .._support.compiling import in_place
from .._support.runtime import ForEach, in_turn, progress_bar
from .kernels import vector_exp, vector_log
from .layout import Layout

_MOST_LOG_ODDS = 30.0  # log odds beyond this would only overflow
_NEGLIGIBLE = 1e-200  # denormal products are slow, and change nothing


def propagate(
    layout: Layout, prior: np.ndarray, noise: float, rounds: int, for_each: ForEach = in_turn
) -> np.ndarray:
    """Log odds of being in the core, if an edge with no core member is `noise` times as likely."""
    nodes, members, _, parts, *_ = layout
    own_prior, messages = prior[nodes], np.zeros(len(members))
    log_odds, partials = own_prior.copy(), np.zeros((len(parts), len(nodes)))

    def send(part: int) -> None:
        partials[part] = 0
        room = np.empty(parts[part][:, :2].prod(axis=1).max(initial=0))  # for the longest block
        _send(parts[part], members, log_odds, 1 - noise, messages, partials[part], room)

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
    for block in range(len(blocks)):
        size, count, _, first = blocks[block]
        block_members, sent = (
            members[first : first + size * count],
            messages[first : first + size * count],
        )
        work = buffer[: size * count]
        for i in range(len(work)):
            work[i] = log_odds[block_members[i]]
        for i in range(len(work)):  # one over the chance of being outside, this edge apart
            work[i] = 1 + vector_exp(
                max(min(work[i] - sent[i], _MOST_LOG_ODDS), -_MOST_LOG_ODDS * 20)
            )
        for edge in range(count):
            product = 1.0
            for j in range(size):
                product = min(product * work[uint64(edge * size + j)], 1 / _NEGLIGIBLE)
            all_outside = 1 / product
            for j in range(size):
                work[uint64(edge * size + j)] *= all_outside
        for i in range(len(work)):
            # Half a step: a whole one makes two rivals for an edge swap places for ever.
            sent[i] = (sent[i] - vector_log(1 - strictness * min(work[i], 1.0))) / 2
        for i in range(len(work)):
            totals[block_members[i]] += sent[i]

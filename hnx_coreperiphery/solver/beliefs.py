"""Belief propagation on "nearly every edge has a core member", on the solver's layout."""

import numpy as np

from .._support.runtime import ForEach, in_turn, progress_bar
from .kernels import send_beliefs
from .layout import Layout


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
        send_beliefs(parts[part], members, log_odds, 1 - noise, messages, partials[part], buffer)

    # Every edge reads the last round, so the order of the edges does not matter.
    with progress_bar(total=rounds, desc="beliefs", unit=" rounds") as bar:
        for _ in range(rounds):
            for_each(send, len(parts))
            np.add(own_prior, partials.sum(axis=0), out=log_odds)
            bar.update()
    result = prior.copy()
    result[nodes] = log_odds
    return result

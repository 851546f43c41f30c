"""The search for the best layers of a ranking."""

from typing import Any, NamedTuple

import numpy as np
from scipy import special

from .tiers import Ranked

_CANDIDATES = 400  # cuts that the search tries; each cut is then moved to the best place nearby
_JUST_UNDER = 1 - 1e-9  # rates that differ by rounding alone do not fall


class Layering(NamedTuple):
    ends: np.ndarray  # layer l ends after the top ends[l] nodes
    led: np.ndarray  # edges whose innermost member is in the layer
    rates: np.ndarray  # those, over what uniform members would give
    length: float  # the description length in nats, less a constant


class _Cuts(NamedTuple):
    """Places in the ranking, with running totals up to each."""

    nodes: np.ndarray
    touched: np.ndarray
    missed: np.ndarray  # the edges that chance would not touch; "touched" would lose digits near 1

    def at(self, index: Any) -> "_Cuts":
        return _Cuts(*(values[index] for values in self))


def best_layerings(ranked: Ranked, most: int) -> list[Layering]:
    """The best with 1, 2, ... layers, up to `most` or as many as have falling rates."""
    nodes, touched = np.append(0, ranked.ends), np.append(0, ranked.touched)

    def cuts_at(tiers: np.ndarray) -> _Cuts:
        return _Cuts(nodes[tiers], touched[tiers], ranked.expected_misses(nodes[tiers]))

    tiers = np.arange(len(nodes))
    if len(tiers) > _CANDIDATES:
        spaced = np.searchsorted(nodes, np.geomspace(1, nodes[-1], _CANDIDATES))
        tiers = np.unique([0, *np.minimum(spaced, tiers[-1]), tiers[-1]])
    found = []
    for path in _search(cuts_at(tiers), most):
        chosen = tiers[path]
        # The search saw only some of the tiers. Try each cut at all those up to its neighbours.
        for at in range(1, len(path) - 1):
            nearby = np.arange(tiers[path[at] - 1] + 1, tiers[path[at] + 1])
            options = np.tile(chosen, (len(nearby), 1))
            options[:, at] = nearby
            options = options[(np.diff(options) > 0).all(axis=1)]
            needed, position = np.unique(options, return_inverse=True)
            lengths, _ = _judge(cuts_at(needed).at(position.reshape(options.shape)))
            chosen = options[lengths.argmin()]
        cuts = cuts_at(chosen)
        length, rates = _judge(cuts)
        found.append(Layering(cuts.nodes[1:], np.diff(cuts.touched), rates, float(length)))
    return found


def _layer(start: _Cuts, stop: _Cuts, n: float, m: float) -> tuple[np.ndarray, np.ndarray]:
    """The description length and the rate of the layers between these cuts."""
    size = np.maximum(stop.nodes - start.nodes, 1)
    led = np.maximum(stop.touched - start.touched, 0)
    rate = led / np.maximum(start.missed - stop.missed, 1e-200)
    return size * np.log(n / size) + np.log(m) - special.xlogy(led, rate), rate


def _judge(cuts: _Cuts) -> tuple[np.ndarray, np.ndarray]:
    """For whole rows of cuts: the length (infinite unless the rates fall) and the rates."""
    start, stop = cuts.at(np.s_[..., :-1]), cuts.at(np.s_[..., 1:])
    lengths, rates = _layer(start, stop, cuts.nodes.max(), cuts.touched.max())
    all_fall = _falls(rates[..., :-1], rates[..., 1:]).all(axis=-1)
    return np.where(all_fall, lengths.sum(axis=-1), np.inf), rates


def _falls(inner: np.ndarray, outer: np.ndarray) -> np.ndarray:
    return outer < inner * _JUST_UNDER


def _search(cuts: _Cuts, most: int) -> list[np.ndarray]:
    """For 1, 2, ... layers, the positions in `cuts` that give the least description length.

    A layer's rate must be below that of the one before. So the dynamic program keeps the best
    length for each possible last layer, and not only for each last cut.
    """
    count = len(cuts.nodes)
    start, stop = cuts.at(np.s_[:, None]), cuts.at(np.s_[None, :])
    lengths, rates = _layer(start, stop, cuts.nodes[-1], cuts.touched[-1])
    # best[l, i, j]: the least length of l + 1 layers, of which the last runs from cut i to cut j.
    best = np.full((min(most, count - 1), count, count), np.inf)
    best[0, 0, 1:] = lengths[0, 1:]
    for cut in range(1, count - 1):
        order = np.argsort(-rates[:cut, cut], kind="stable")
        so_far = np.minimum.accumulate(best[:-1, order, cut], axis=1)
        higher = np.searchsorted(-rates[order, cut] * _JUST_UNDER, -rates[cut, cut + 1 :])
        totals = so_far[:, higher - 1] + lengths[cut, cut + 1 :]
        best[1:, cut, cut + 1 :] = np.where(higher > 0, totals, np.inf)
    paths = []
    for last in range(len(best)):
        if best[last, :, -1].min() == np.inf:
            break
        path = [count - 1, int(best[last, :, -1].argmin())]
        for layer in range(last - 1, -1, -1):
            allowed = _falls(rates[:, path[-1]], rates[path[-1], path[-2]])
            path.append(int(np.where(allowed, best[layer, :, path[-1]], np.inf).argmin()))
        paths.append(np.array(path[::-1]))
    return paths

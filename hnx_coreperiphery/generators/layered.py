"""Draw from the layered model: an edge's chance depends on its size and its innermost layer."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from .._support.compiling import compiled
from ..edgesets import first_copies
from ..incidence import Incidence, edge_arrays, from_runs, offsets_of

_FITTING_ROUNDS, _REDRAWS = 200, 30


class LayeredModel(NamedTuple):
    nodes: pd.Index
    order: np.ndarray  # the layers are the runs of these node positions that stop at `ends`
    ends: np.ndarray
    led: np.ndarray  # how many edges each layer is expected to lead
    sizes: np.ndarray
    counts: np.ndarray  # of the edges of each size
    by_chance: np.ndarray  # for each size, the share of all its sets that each layer leads


def draw_layered(model: LayeredModel, rng: np.random.Generator) -> Incidence:
    nodes, order, ends, led, sizes, counts, by_chance = model
    shares = by_chance * (led > 0)
    for _ in range(_FITTING_ROUNDS):  # scale the layers until both margins hold
        shares /= shares.sum(axis=1, keepdims=True)
        shares *= led / np.maximum((counts[:, None] * shares).sum(axis=0), 1e-300)
    drawn = rng.multinomial(counts, shares / shares.sum(axis=1, keepdims=True)).ravel()
    size = np.repeat(np.repeat(sizes, len(ends)), drawn)
    layer = np.repeat(np.tile(np.arange(len(ends)), len(sizes)), drawn)
    offsets, bounds, m = offsets_of(size), np.append(0, ends), len(size)
    members, again = np.empty(offsets[-1], dtype=np.int64), np.arange(m)
    # The model is of distinct edges, so repeats are drawn again. A full layer keeps a few.
    for _ in range(_REDRAWS):
        _draw(offsets, members, again, bounds[layer], bounds[layer + 1], len(order), rng)
        sample = from_runs(nodes, pd.RangeIndex(m), np.ones(m), size, order[members])
        again = np.flatnonzero(first_copies(*edge_arrays(sample)) != np.arange(m))
        if len(again) == 0:
            break
    return sample


@compiled
def _draw(
    offsets: np.ndarray,
    members: np.ndarray,
    edges: np.ndarray,
    starts: np.ndarray,
    stops: np.ndarray,
    n: int,
    rng: np.random.Generator,
) -> None:
    """A uniform set among those whose best rank is from `starts` to before `stops`."""
    taken = np.zeros(n, dtype=np.bool_)
    for edge in edges:
        at, size = offsets[edge], offsets[edge + 1] - offsets[edge]
        start, stop = starts[edge], stops[edge]
        while True:
            # One member from the layer and the rest from it or beyond. A set with j members in
            # the layer then comes j times too often, so it is kept once in j times.
            members[at] = start + int(rng.random() * (stop - start))
            taken[members[at]], filled, inside = True, 1, 1
            while filled < size:
                node = start + int(rng.random() * (n - start))
                if not taken[node]:
                    taken[node], members[at + filled] = True, node
                    filled, inside = filled + 1, inside + (node < stop)
            taken[members[at : at + size]] = False
            if rng.random() * inside < 1:
                break

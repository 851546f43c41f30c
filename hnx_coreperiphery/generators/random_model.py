"""The paper's random core-periphery hypergraph, and its sparse form."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from .._support.checks import Seed, check_count, check_limit, check_number, make_rng
from .._support.docstrings import documented
from ..adapters import hnx_out
from ..edgesets import merge_repeats
from ..errors import InputError, LimitError
from ..incidence import SizeFactor, edge_arrays, from_arrays, offsets_of, size_factors
from .logistic import FEW, Candidates, calibrated_offset

BySize = float | Mapping[int, float]
_MAX_WORK = 300_000_000  # steps, which take about half a minute
_LOG_LARGEST = 690  # a little under the log of the largest float
# At this gain the curve is a step to a float's precision, and beyond it no threshold can be found.
_STEP_GAIN = 1e13


@documented
def random_cp_hypergraph(
    n: int,
    max_size: int,
    *,
    q: float = 10,
    xi: SizeFactor | None = None,
    sharpness: float = 1,
    threshold: BySize = 0,
    n_edges: BySize | None = None,
    seed: Seed = None,
    as_incidence: bool = False,
    max_edges: float | None = 5_000_000,
    max_work: float | None = _MAX_WORK,
) -> Any:
    r"""Draw a random hypergraph with a known order, in which node 1 is the most central.

    An edge is the more likely, the more central its best member is. For a sparse hypergraph with a
    clear core, pass `n_edges` and a `sharpness` of 40 or more. With the defaults, at least half of
    all the possible edges are present, and there is almost no core to see.

    Parameters
    ----------
    n : int
        The number of nodes. They are numbered from 1.
    max_size : int
        The size of the largest edges.
    q : float, default 10
        The norm within an edge, at least 1. If it is large, only the best member counts.
    xi : callable, optional
        Maps an array of edge sizes to factors. The default is ``1 / size``.
    sharpness : float, default 1
        How steeply an edge's probability rises towards the core. It must be positive.
    threshold : float or mapping, default 0
        The higher it is, the fewer edges there are. It is one number, or one for each edge size.
    n_edges : float or mapping, optional
        The number of edges to expect, in all or for each size. It replaces `threshold`. A size that
        a mapping lacks gets no edges. A total is shared evenly among the sizes, except that no size
        gets more than half of its possible edges while another has room.
    max_edges : int or None, default 5,000,000
        A model that expects more edges than this is refused. None lifts the limit.
    max_work : int or None, default 300,000,000
        A limit on the steps that the sampler may take to prepare, which grow with `n` and with the
        edge sizes. The default is about half a minute. None lifts the limit.

    Returns
    -------
    hnx.Hypergraph or Incidence
        A Hypergraph holds only the nodes that are in an edge.

    Raises
    ------
    LimitError
        Above `max_edges` or `max_work`, before anything is drawn.

    See Also
    --------
    edge_probability : Gives the probability of one edge.
    core_layers : Fits a model to your own data, from which ``core_layers(H).sample()`` draws.

    Notes
    -----
    Every set :math:`e` of 2 to `max_size` nodes is an edge, independently, with probability
    :math:`\sigma(s \, (\xi(e) \mu(e) - t))`. Here :math:`\sigma` is the logistic function,
    :math:`s` is the sharpness, :math:`t` is the threshold, and

    .. math:: \mu(e) = \Big(\sum_{i \in e} \Big(\frac{n - i}{n}\Big)^q\Big)^{1/q}.

    The model of the paper [1]_ has :math:`s = 1` and :math:`t = 0`. Those two parameters are this
    library's additions. So is the sampler, which is exact and never lists all the possible edges of
    a sparse model. See docs/method.md#the-random-model.

    References
    ----------
    .. [1] {paper}

    Examples
    --------
    >>> import hypernetx as hnx
    >>> H = cp.random_cp_hypergraph(30, 4, n_edges=25, sharpness=40, seed=0)
    >>> _ = hnx.draw(H)
    """
    n = check_count("n", n)
    rng = make_rng(seed)
    limit = check_limit("max_edges", max_edges)
    sizes = range(2, min(check_count("max_size", max_size, least=2), n) + 1)
    _refuse_too_much_work(n, sizes, n_edges, max_work)
    classes = _candidates(n, sizes, q, xi, sharpness, calibrated=n_edges is not None)
    if n_edges is None:
        offsets = [sharpness * _threshold(threshold, size) for size in sizes]
        _refuse_too_many(classes, offsets, limit)
    else:
        counts = _counts(n_edges, threshold, n, sizes)
        if sum(counts.values()) > limit * (1 + 1e-12):
            raise _too_many(f"{sum(counts.values()):,.0f}", limit, "lower n_edges")
        offsets = [
            calibrated_offset(n, candidates.size, q, candidates.gain, counts[candidates.size])
            for candidates in classes
        ]

    work_limit = check_limit("max_work", max_work) + 20 * limit  # the edges asked for are no excess
    rows = [
        candidates.sample(offset, rng, work_limit)
        for candidates, offset in zip(classes, offsets, strict=True)
    ]
    drawn_sizes = np.repeat(np.array(sizes, dtype=int), [len(edges) for edges in rows] or 0)
    members = np.concatenate([edges.ravel() for edges in rows] or [np.empty(0)])
    nodes, n_drawn = pd.RangeIndex(1, n + 1), len(drawn_sizes)
    drawn = from_arrays(
        nodes, pd.RangeIndex(n_drawn), np.ones(n_drawn), offsets_of(drawn_sizes), members
    )
    drawn = merge_repeats(drawn)  # an edge drawn twice is present once
    n_drawn = len(drawn.edges)
    incidence = from_arrays(nodes, pd.RangeIndex(n_drawn), np.ones(n_drawn), *edge_arrays(drawn))
    instead = "pass as_incidence=True, or ask for fewer edges with n_edges"
    return incidence if as_incidence else hnx_out.build(incidence, instead=instead)


@documented
def edge_probability(
    edge: Iterable[int],
    n: int,
    *,
    q: float = 10,
    xi: SizeFactor | None = None,
    sharpness: float = 1,
    threshold: BySize = 0,
    n_edges: BySize | None = None,
    max_size: int | None = None,
    max_work: float | None = _MAX_WORK,
) -> float:
    """Give the probability that `random_cp_hypergraph` draws an edge.

    Parameters
    ----------
    edge : iterable of int
        Two or more distinct nodes, from 1 to `n`.
    n : int
        The number of nodes.
    q : float, default 10
        The norm within an edge, at least 1. If it is large, only the best member counts.
    xi : callable, optional
        Maps an array of edge sizes to factors. The default is ``1 / size``.
    sharpness : float, default 1
        How steeply an edge's probability rises towards the core. It must be positive.
    threshold : float or mapping, default 0
        The higher it is, the fewer edges there are. It is one number, or one for each edge size.
    n_edges : float or mapping, optional
        The number of edges to expect, in all or for each size. It replaces `threshold`. A size that
        a mapping lacks gets no edges. A total is shared evenly among the sizes, except that no size
        gets more than half of its possible edges while another has room.
    max_size : int, optional
        The size of the largest edges. It is needed only to share out a total `n_edges`.
    max_work : int or None, default 300,000,000
        A limit on the steps that the sampler may take to prepare, which grow with `n` and with the
        edge sizes. The default is about half a minute. None lifts the limit.

    Returns
    -------
    float
        The probability.

    See Also
    --------
    random_cp_hypergraph : Draws from the model, and states its formula.

    Notes
    -----
    With the defaults, this is the probability in the paper [1]_. See
    docs/method.md#the-random-model.

    References
    ----------
    .. [1] {paper}

    Examples
    --------
    >>> round(cp.edge_probability([1, 2], 10), 3), round(cp.edge_probability([9, 10], 10), 3)
    (0.614, 0.512)
    """
    n = check_count("n", n)
    listed = list(edge) if isinstance(edge, Iterable) else []
    nodes = sorted({check_count("each node of edge", node) for node in listed})
    size = len(nodes)
    if size < max(len(listed), 2) or nodes[-1] > n:
        raise InputError(f"edge must hold two or more distinct nodes from 1 to {n}, not {edge!r}")
    (candidates,) = _candidates(n, range(size, size + 1), q, xi, sharpness, n_edges is not None)
    if max_size is not None and size > check_count("max_size", max_size, least=2):
        return 0.0
    if n_edges is None:
        offset = sharpness * _threshold(threshold, size)
    elif max_size is None and not isinstance(n_edges, Mapping):
        raise InputError("a total n_edges is shared among the sizes, so pass max_size too")
    else:
        _refuse_too_much_work(n, range(2, min(max_size or size, n) + 1), {size: 0}, max_work)
        count = _counts(n_edges, threshold, n, range(2, min(max_size or n, n) + 1))[size]
        offset = calibrated_offset(n, size, q, candidates.gain, count)
    return float(special.expit(candidates.logits(np.array([nodes]) - 1, offset))[0])


def _candidates(
    n: int, sizes: range, q: float, xi: SizeFactor | None, sharpness: float, calibrated: bool
) -> list[Candidates]:
    if check_number("q", q) < 1:
        raise InputError(f"q must be at least 1, not {q}")
    gains = check_number("sharpness", sharpness, above=0) * size_factors(np.array(sizes), xi)
    gains = np.minimum(gains, _STEP_GAIN) if calibrated else gains
    return [Candidates(n, size, q, gain) for size, gain in zip(sizes, gains, strict=True)]


def _threshold(threshold: BySize, size: int) -> float:
    if not isinstance(threshold, Mapping):
        return check_number("threshold", threshold)
    return check_number(f"threshold for size {size}", threshold.get(size))


def _counts(n_edges: BySize, threshold: BySize, n: int, sizes: range) -> Mapping[int, float]:
    """The edges expected of each size."""
    if threshold != 0:
        raise InputError("n_edges sets the thresholds, so pass only one of n_edges and threshold")

    def room(size: int) -> float:
        return (
            math.exp(_LOG_LARGEST)
            if _log_comb(n, size) > _LOG_LARGEST
            else float(math.comb(n, size))
        )

    def checked(name: str, count: float, most: float) -> float:
        if not 0 <= check_number(name, count) <= most:
            raise InputError(f"{name} must be from 0 to the {most:,.0f} candidates, not {count}")
        return float(count)

    counts: dict[int, float] = defaultdict(float)
    if isinstance(n_edges, Mapping):
        for size, count in n_edges.items():
            if size not in sizes:
                raise InputError(f"n_edges has size {size!r}, outside 2 to {sizes.stop - 1}")
            counts[size] = checked(f"n_edges for size {size}", count, room(int(size)))
        return counts
    rooms = {size: room(size) for size in sizes}
    left = checked("n_edges", n_edges, sum(rooms.values()))
    # Sizes with few candidates go first. Each takes an even share of what is left, but at most this
    # part of its candidates.
    fill = max(0.5, left / (sum(rooms.values()) or 1))
    for done, size in enumerate(sorted(sizes, key=rooms.__getitem__)):
        counts[size] = min(left / (len(sizes) - done), fill * rooms[size])
        left -= counts[size]
    return counts


def _refuse_too_much_work(n: int, sizes: range, n_edges: BySize | None, most: float | None) -> None:
    """Each size in use has a table of n numbers for each member, and a quadrature."""
    limit = check_limit("max_work", most)
    largest = sizes.stop - 1
    total = (largest + 2) * (largest - 1) // 2  # the sum of the sizes from 2 to `largest`
    if isinstance(n_edges, Mapping):
        used = [size for size in n_edges if isinstance(size, Real) and 2 <= size < sizes.stop]
        total, largest = sum(used), max(used, default=0)
    # The factors are the rough costs of these parts, in steps. The largest quadrature counts five
    # times more, for the memory that it takes.
    work = total * (4 * n + FEW) + 5 * largest * FEW + 100 * (sizes.stop - 2)
    if work > limit:
        raise LimitError(
            f"the tables for {n:,} nodes and edges of up to {largest:,} take "
            f"{Decimal(int(work)):.1e} steps, "
            f"above max_work = {limit:,.0f}: lower n or max_size, give n_edges for only some "
            "sizes, or raise max_work"
        )


def _refuse_too_many(classes: list[Candidates], offsets: list[float], limit: float) -> None:
    """Stop at the first size that passes the limit, so that a huge request fails at once."""
    log_total = -math.inf
    for candidates, offset in zip(classes, offsets, strict=True):
        log_total = np.logaddexp(log_total, candidates.log_expected(offset))
        if log_total > math.log(limit):
            count = Decimal(log_total).exp()
            text = f"{count:,.0f}" if count < 1e12 else f"{count:.2e}"
            raise _too_many(
                f"about {text}" if candidates is classes[-1] else f"more than {text}",
                limit,
                "pass n_edges for a sparse model, lower n or max_size",
            )


def _too_many(count: str, limit: float, remedy: str) -> LimitError:
    return LimitError(
        f"{count} edges are expected, above max_edges = {limit:,.0f}: {remedy}, or raise max_edges"
    )


def _log_comb(n: int, size: int) -> float:
    return math.lgamma(n + 1) - math.lgamma(size + 1) - math.lgamma(n - size + 1)

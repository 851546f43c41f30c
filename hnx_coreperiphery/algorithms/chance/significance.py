"""Is the core sharper than chance would make it?"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..._support.checks import Seed, check_choice
from ..._support.choices import MAX_SAMPLES, NULLS
from ..._support.printing import as_html, counted
from ..._support.runtime import at_once, thread_count
from ..._support.sampling import check_samples, for_each_sample, random_streams, sequential_p_value
from ...adapters.convert import incidence_of
from ...adapters.kinds import HypergraphLike, Weight
from ...edgesets import distinct_edges
from ...errors import InputError
from ...generators.nulls import SWEEPS, shuffled
from ...incidence import Incidence, degrees, edge_arrays, with_cells, without_cells
from ..cores.evidence import look_uniform
from ..cores.shuffles import ready_to_shuffle
from ..profiles import profile_of
from ..ranking import TIE, tie_ends
from ..scores import hypernsm
from .verdicts import LEVEL, strength_in_words, verdict_of

_ROUNDING = 1e-12  # areas this close are equal
_BAND_POINTS = 120  # enough for a smooth curve
_BAND_SAMPLES = 1000  # more would not move the band, and each is kept in memory
# In large data the shuffles vary so little that a few tell as much as many.
_SHUFFLES_BY_SIZE = ((200_000, 99), (600_000, 39), (np.inf, 19))  # incidences, and shuffles
LARGE = 200_000  # incidences; beyond this, time matters and the figures are steady
_ROUGH = 0.01  # error of the scores there; it leaves the area the same to about five decimals
_FAR_BUSIER = 3  # times the mean degree
_ENOUGH_AS_SHARP = 8  # five would settle the verdict; a few more steady z and the band


@dataclass(frozen=True, eq=False, repr=False)
class Significance:
    """What `significance_test` returns.

    Attributes
    ----------
    strength : float
        The effect size, which is 1 - `statistic` / the mean of `null_statistics`. It is 0 for
        chance, near 1 for a perfect core, and negative if the low-ranked nodes form edges among
        themselves more often than by chance, which has no lower bound.
        Unlike `statistic` and `z_score`, it can be compared between hypergraphs.
    p_value : float
        The share of the shuffles that are at least as sharp as the data. The data count as one
        more shuffle, unless a report stopped the test early.
    z_score : float
        How many standard deviations `statistic` lies from the shuffles' mean. A negative value
        means that the data are sharper. If the shuffles do not vary, it is 0 or infinite.
    statistic : float
        The area under the profile of the data, where lower is sharper. That profile is of the
        distinct edges of two or more nodes, scored without weights.
    null_statistics : numpy.ndarray
        The same area for each shuffle.
    null : str
        What the shuffles kept: "degree" or "size".
    band : pandas.DataFrame or None
        The profiles, by the number of top nodes left out. The column ``data`` is that of the data,
        and ``low`` and ``high`` enclose nine in ten of the shuffles. It is None in a result that
        was stored by version 0.1.
    verdict : str
        What the result means, in plain words, at the 5% level.

    Examples
    --------
    >>> cp.significance_test(cp.hyperplane(), n_samples=19, seed=0).null_statistics.shape
    (19,)
    """

    p_value: float
    z_score: float
    statistic: float
    null_statistics: np.ndarray
    null: str
    band: pd.DataFrame | None = None
    _has_hubs: bool = True
    _has_weights: bool = False
    _planned: int = 0  # the number of shuffles, if fewer settled the verdict

    @property
    def strength(self) -> float:
        by_chance = float(self.null_statistics.mean())
        return 1 - self.statistic / by_chance if by_chance else 0.0

    @property
    def _can_reject(self) -> bool:
        return 1 / (1 + max(len(self.null_statistics), self._planned)) <= LEVEL

    @property
    def verdict(self) -> str:
        if not self._can_reject:
            return "There is no verdict: it takes at least 19 samples to reach the 5% level."
        verdict = verdict_of(self.null, self.p_value, self.z_score, self.strength, self._has_hubs)
        if self._has_weights:
            verdict += " Weights and repeats play no part in this test."
        return verdict

    def __repr__(self) -> str:
        return f"{self._figures()}\n{self.verdict}"

    def _repr_html_(self) -> str:
        row = {
            "strength": self.strength,
            "p_value": self.p_value,
            "shuffles": len(self.null_statistics),
        }
        return as_html(
            self.verdict, pd.DataFrame(row, index=pd.Index([self.null], name="null")).round(3)
        )

    def _figures(self) -> str:
        kept = "degrees and edge sizes" if self.null == "degree" else "edge sizes"
        shuffles = counted(len(self.null_statistics), "shuffle")
        figures = (
            f"Strength {strength_in_words(self.strength, self.p_value)}. "
            f"That was measured in {shuffles} with the same {kept}."
        )
        if self._planned:
            figures += " More shuffles could not have changed the verdict."
        return figures


def significance_test(
    H: HypergraphLike,
    *,
    null: str = "degree",
    n_samples: int = 99,
    seed: Seed = None,
    weight: Weight = "weight",
    n_threads: int | None = None,
    progress: bool | None = None,
    max_samples: float | None = MAX_SAMPLES,
) -> Significance:
    """Test whether the core is sharper than chance would make it.

    Almost any hypergraph has some nodes that look like a core. So this function shuffles the
    members among the edges many times, scores each shuffle afresh, and counts how often a shuffle
    has as sharp a core as the data.

    Parameters
    ----------
    H : hypergraph
        A HyperNetX or XGI hypergraph, a NetworkX graph, an `Incidence`, a table, a sparse matrix,
        or a dict or list of edges.
    null : {"degree", "size"}, default "degree"
        What the shuffles keep. "degree" keeps each node's degree and each edge's size, so a small
        p-value says that the core is more than a set of busy nodes. "size" keeps only the sizes, so
        uneven degrees alone can give a small p-value.
    n_samples : int, default 99
        The number of shuffles. The least possible p-value is ``1 / (1 + n_samples)``.
    seed : int or numpy.random.Generator, optional
        Pass one to get the same result on every run.
    weight : str, mapping or None, default "weight"
        The name of the edge property that holds the weights, or a mapping of edge to weight. With
        None, every edge has weight 1.
    n_threads : int, optional
        The number of threads, by default one per usable CPU core. The result does not depend on it.
    progress : bool, optional
        Whether to show a progress bar. By default one appears on a terminal or in a notebook once
        the run has taken two seconds.
    max_samples : int or None, default 999,999
        A larger `n_samples` is refused, as it could run for days. None lifts the limit.

    Returns
    -------
    Significance
        The effect size, the p-value, and what they mean in words.

    See Also
    --------
    detect_core : Names the core.
    core_stability : Says how sure each node's place is.

    Notes
    -----
    The null hypothesis is that the distinct edges are a uniform draw from all the hypergraphs
    without repeated edges that share the features named by `null`. The test is therefore about who
    meets whom. Edges of one node or of weight 0 are left out, and every other edge counts once,
    whatever its weight.

    The core-periphery profile is the paper's [1]_, but the paper has no test. Taking the area under
    the profile as a statistic, and the strength as its effect size, is this library's own. The
    degree null is a hypergraph configuration model [2]_. The shuffles follow the parallel method of
    Besag and Clifford, reviewed in [3]_, which keeps the p-value valid even if they mix slowly. See
    docs/method.md#is-the-core-real.

    References
    ----------
    .. [1] F. Tudisco and D. J. Higham. "Core-periphery detection in hypergraphs." 2022.
       https://arxiv.org/abs/2202.12769
    .. [2] P. S. Chodrow. "Configuration models of random hypergraphs." Journal of Complex Networks
       8(3), cnaa018, 2020. https://arxiv.org/abs/1902.09302
    .. [3] M. Howes. "Markov chain Monte Carlo significance tests." 2023.
       https://arxiv.org/abs/2310.04924

    Examples
    --------
    >>> H = cp.datasets.load("lesmis", as_incidence=True)
    >>> cp.significance_test(H, null="size", seed=0, progress=False).p_value
    0.01
    """
    n_samples = check_samples(n_samples, max_samples)
    incidence = without_cells(incidence_of(H, weight), "significance_test")
    return shuffle_test(incidence, null, n_samples, seed, n_threads, progress)


def shuffle_test(
    incidence: Incidence,
    null: str,
    n_samples: int,
    seed: Seed,
    n_threads: int | None,
    progress: bool | None,
    stop_early: bool = False,
) -> Significance:
    """With `stop_early`, large data get fewer shuffles, and none once the verdict is settled."""
    check_choice("null", null, NULLS)
    streams = random_streams(seed)
    n_threads = thread_count(n_threads)
    edges = distinct_edges(with_cells(incidence, None), least_size=2)
    if len(edges.edges) == 0:
        raise InputError("there is nothing to test: no edge of positive weight joins two nodes")
    data = ready_to_shuffle(edges)
    has_weights = bool(np.ptp(edges.weights))
    del edges
    size = len(edge_arrays(data).members)
    if stop_early:
        n_samples = min(n_samples, next(n for most, n in _SHUFFLES_BY_SIZE if size <= most))
    enough = _ENOUGH_AS_SHARP if stop_early else n_samples + 1
    # Large data refuse few swaps, so one sweep each way mixes them. Replacing members takes longer.
    sweeps = 1 if size > LARGE and null == "degree" else SWEEPS
    # Besag and Clifford's scheme: one run away from the data, and every sample from its end.
    # Under the null, data and samples are then exchangeable however slowly the chain mixes.
    profile, origin = at_once(
        n_threads,
        lambda: tested_profile(data),
        lambda: shuffled(data, null, streams(n_samples), backwards=True, sweeps=sweeps),
    )
    statistic = float(profile.mean())
    areas = np.full(n_samples, np.inf)
    left_out = np.unique(np.geomspace(1, len(profile) - 1, _BAND_POINTS).round().astype(int))
    curves = np.empty((min(n_samples, _BAND_SAMPLES), len(left_out)))
    as_sharp: list[int] = []  # the numbers of the shuffles that are as sharp as the data

    def sample(index: int, checkpoint: Callable[[], None]) -> None:
        # Only earlier shuffles can make this one needless, whichever thread drew them.
        if len(as_sharp) >= enough and sum(other < index for other in as_sharp) >= enough:
            return
        curve = tested_profile(shuffled(origin, null, streams(index), checkpoint, sweeps=sweeps))
        areas[index] = curve.mean()
        if index < len(curves):
            curves[index] = curve[-1 - left_out]
        if areas[index] <= statistic + _ROUNDING:
            as_sharp.append(index)

    for_each_sample(sample, n_samples, n_threads, progress, "null samples")
    p_value, n_drawn = sequential_p_value(sorted(as_sharp), n_samples, enough)
    low, high = np.quantile(curves[:n_drawn], [0.05, 0.95], axis=0)
    band = pd.DataFrame(
        {"data": profile[-1 - left_out], "low": low, "high": high},
        index=pd.Index(left_out, name="left_out"),
    )
    return Significance(
        p_value=p_value,
        z_score=_z_score(statistic, areas[:n_drawn]),
        statistic=statistic,
        null_statistics=areas[:n_drawn],
        null=null,
        band=band,
        _has_hubs=_has_hubs(degrees(data)),
        _has_weights=has_weights,
        _planned=n_samples if n_drawn < n_samples else 0,
    )


def _has_hubs(degree: np.ndarray) -> bool:
    # One hub among very many nodes hardly shows in the variance.
    return not look_uniform(degree) or bool(degree.max() > _FAR_BUSIER * degree.mean())


def tested_profile(edges: Incidence) -> np.ndarray:
    """The profile, drawn straight across each tie, so that labels play no part."""
    tol = _ROUGH if len(edge_arrays(edges).members) > LARGE else TIE / 10
    z = hypernsm(edges, tol=tol, n_threads=1).log_scores
    ends = tie_ends(-np.sort(z), TIE)
    at_ends = profile_of(edges, z)[ends - 1]
    return np.interp(np.arange(1, len(z) + 1), np.append(0, ends), np.append(0, at_ends))


def _z_score(statistic: float, areas: np.ndarray) -> float:
    distance = statistic - float(areas.mean())
    if np.ptp(areas) > _ROUNDING:
        return distance / float(areas.std(ddof=1))
    return 0.0 if abs(distance) <= _ROUNDING else float(np.copysign(np.inf, distance))

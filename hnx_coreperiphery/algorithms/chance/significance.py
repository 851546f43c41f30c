"""Is the core sharper than chance would make it?"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..._support.checks import Seed, check_choice
from ..._support.choices import MAX_SAMPLES, NULLS, USUAL_SAMPLES
from ..._support.printing import as_html, counted
from ..._support.runtime import at_once, thread_count
from ..._support.sampling import check_samples, for_each_sample, random_streams
from ...adapters.convert import incidence_of
from ...adapters.kinds import HypergraphLike, Weight
from ...edgesets import distinct_edges, edge_codes, part_of
from ...errors import InputError
from ...generators.nulls import shuffled
from ...incidence import Incidence, degrees, edge_arrays, with_cells, without_cells
from ..cores.evidence import look_uniform
from ..profiles import profile_of
from ..ranking import TIE, tie_ends
from ..scores import hypernsm
from .verdicts import LEVEL, verdict_of

_ROUNDING = 1e-12  # areas this close are equal
_BAND_POINTS, _BAND_SAMPLES = 120, 1000
# In large data the shuffles vary so little that a few tell as much as many.
_SHUFFLES_BY_SIZE = ((200_000, 99), (600_000, 39), (np.inf, 19))  # incidences, and shuffles
_ENOUGH_AS_SHARP = 8  # five would settle the verdict; a few more steady z and the band


@dataclass(frozen=True, eq=False, repr=False)
class Significance:
    """What `significance_test` returns.

    Attributes
    ----------
    p_value : float
        (1 + nulls as sharp or sharper) / (1 + nulls). Where a report stopped early, without the 1s.
    z_score : float
        The statistic's distance from the nulls' mean, in their standard deviations. Negative is
        sharper. If the nulls do not vary it is 0 or infinite.
    statistic : float
        The profile area of the data. Lower is sharper.
    null_statistics : numpy.ndarray
        The same for each null hypergraph.
    null : str
    band : pandas.DataFrame or None
        By the number of top nodes left out: the profile of the ``data``, and the ``low`` and
        ``high`` ends of the middle 90% of the nulls'. None in a result stored by version 0.1.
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
    def _can_reject(self) -> bool:
        return 1 / (1 + max(len(self.null_statistics), self._planned)) <= LEVEL

    @property
    def verdict(self) -> str:
        if not self._can_reject:
            return "There is no verdict: it takes at least 19 samples to reach the 5% level."
        verdict = verdict_of(self.null, self.p_value, self.z_score, self._has_hubs)
        return verdict + " Weights and repeats play no part in this test." * self._has_weights

    def __repr__(self) -> str:
        return f"{self._figures()}\n{self.verdict}"

    def _repr_html_(self) -> str:
        row = {"p_value": self.p_value, "z_score": self.z_score, "statistic": self.statistic}
        table = pd.DataFrame(row, index=pd.Index([self.null], name="null"))
        return as_html(self.verdict, table.assign(null_mean=self.null_statistics.mean()))

    def _figures(self) -> str:
        kept = "degrees and edge sizes" if self.null == "degree" else "edge sizes"
        z = f", z = {self.z_score:.1f}" if np.isfinite(self.z_score) else ""
        return (
            f"p = {self.p_value:.3g}{z}: the profile area (lower is sharper) is "
            f"{self.statistic:.4g}, against a mean of {self.null_statistics.mean():.4g} in "
            f"{counted(len(self.null_statistics), 'shuffle')} with the same {kept}."
        ) + " More could not have changed the verdict." * bool(self._planned)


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
    """Compare the profile area with that of shuffled hypergraphs, each scored afresh.

    The null hypothesis is that the distinct edges are a uniform draw from all the hypergraphs
    without repeats that share the features named by `null`. So the test is of who meets whom:
    edges of one node or of weight 0 are left out, and every other edge counts once, whatever its
    weight. The profile runs straight across tied scores.

    Parameters
    ----------
    H, weight
        As for `to_incidence`.
    null : {"degree", "size"}
        ``"degree"`` keeps each node's degree and each edge's size. A small p-value
        then says that the core is more than a set of busy nodes. ``"size"`` keeps only the sizes,
        on the same nodes, so uneven degrees alone can give a small p-value.
    n_samples : int
        The least possible p-value is ``1 / (1 + n_samples)``.
    seed : int or numpy.random.Generator, optional
    n_threads : int, optional
        By default one for each core. The result does not depend on it.
    progress : bool or None
        Show a bar on stderr: always, never, or by default once the run takes two seconds.
    max_samples : int or None
        More samples than this are refused.

    Returns
    -------
    Significance

    Examples
    --------
    >>> H = cp.datasets.load("lesmis", as_incidence=True)
    >>> cp.significance_test(H, null="size", seed=0, progress=False).p_value
    0.01
    """
    n_samples = check_samples(n_samples, max_samples)
    incidence = without_cells(incidence_of(H, weight), "significance_test")
    return tested(incidence, null, n_samples, seed, n_threads, progress)


def tested(
    incidence: Incidence,
    null: str,
    n_samples: int,
    seed: Seed,
    n_threads: int | None,
    progress: bool | None,
) -> Significance:
    """With `USUAL_SAMPLES`, large data get fewer shuffles, and none once the verdict is settled."""
    check_choice("null", null, NULLS)
    streams, n_threads = random_streams(seed), thread_count(n_threads)
    edges = distinct_edges(with_cells(incidence, None), least_size=2)
    data, has_weights = _tested_part(edges), bool(np.ptp(edges.weights))
    del edges
    enough = np.inf
    if n_samples is USUAL_SAMPLES:
        size, enough = len(edge_arrays(data).members), _ENOUGH_AS_SHARP
        n_samples = next(count for most, count in _SHUFFLES_BY_SIZE if size <= most)
    # Besag and Clifford's scheme: one run away from the data, and every sample from its end.
    # Under the null, data and samples are then exchangeable however slowly the chain mixes.
    profile, origin = at_once(
        n_threads,
        lambda: _profile(data),
        lambda: shuffled(data, null, streams(n_samples), backwards=True),
    )
    statistic, areas = float(profile.mean()), np.full(n_samples, np.inf)
    left_out = np.unique(np.geomspace(1, len(profile) - 1, _BAND_POINTS).round().astype(int))
    curves = np.empty((min(n_samples, _BAND_SAMPLES), len(left_out)))
    as_sharp: list[int] = []

    def sample(index: int, checkpoint: Callable[[], None]) -> None:
        if len(as_sharp) >= enough and sum(other < index for other in as_sharp) >= enough:
            return
        curve = _profile(shuffled(origin, null, streams(index), checkpoint))
        areas[index] = curve.mean()
        if index < len(curves):
            curves[index] = curve[-1 - left_out]
        if areas[index] <= statistic + _ROUNDING:
            as_sharp.append(index)

    for_each_sample(sample, n_samples, n_threads, progress, "null samples")
    p_value, drawn = (1 + len(as_sharp)) / (1 + n_samples), n_samples
    if len(as_sharp) >= enough:  # their sequential test, which is as valid
        drawn = sorted(as_sharp)[_ENOUGH_AS_SHARP - 1] + 1
        p_value = _ENOUGH_AS_SHARP / drawn
    low, high = np.quantile(curves[:drawn], [0.05, 0.95], axis=0)
    band = pd.DataFrame(
        {"data": profile[-1 - left_out], "low": low, "high": high},
        index=pd.Index(left_out, name="left_out"),
    )
    return Significance(
        p_value,
        _z_score(statistic, areas[:drawn]),
        statistic,
        areas[:drawn],
        null,
        band,
        not look_uniform(degrees(data)),
        has_weights,
        n_samples * (drawn < n_samples),
    )


def _tested_part(edges: Incidence) -> Incidence:
    """Without weights, on the nodes that they hold, in an order that the input's does not set."""
    if len(edges.edges) == 0:
        raise InputError("there is nothing to test: no edge of positive weight joins two nodes")
    return part_of(edges, np.argsort(edge_codes(edges)), np.ones(len(edges.edges)))


def _profile(edges: Incidence) -> np.ndarray:
    """Only the profile's values between ties are used, so labels play no part."""
    z = hypernsm(edges, tol=TIE / 10, n_threads=1).log_scores
    ends = tie_ends(-np.sort(z), TIE)
    at_ends = profile_of(edges, z)[ends - 1]
    return np.interp(np.arange(1, len(z) + 1), np.append(0, ends), np.append(0, at_ends))


def _z_score(statistic: float, areas: np.ndarray) -> float:
    distance = statistic - float(areas.mean())
    if np.ptp(areas) > _ROUNDING:
        return distance / float(areas.std(ddof=1))
    return 0.0 if abs(distance) <= _ROUNDING else float(np.copysign(np.inf, distance))

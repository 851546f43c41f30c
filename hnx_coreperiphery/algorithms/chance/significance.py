"""Is the core sharper than chance would make it?"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..._support.checks import Seed, check_choice
from ..._support.choices import NULLS
from ..._support.printing import as_html, counted
from ..._support.runtime import thread_count
from ..._support.sampling import check_samples, for_each_sample, random_streams
from ...adapters.convert import incidence_of
from ...adapters.kinds import HypergraphLike, Weight
from ...edgesets import distinct_edges, edge_codes, part_of
from ...errors import InputError
from ...generators.nulls import shuffled
from ...incidence import Incidence, degrees, without_cells
from ..cores.evidence import look_uniform
from ..profiles import profile_of
from ..ranking import TIE, tie_ends
from ..scores import hypernsm
from .verdicts import verdict_of

_ROUNDING = 1e-12  # areas this close are equal
_BAND_POINTS, _BAND_SAMPLES = 120, 1000


@dataclass(frozen=True, eq=False, repr=False)
class Significance:
    """What `significance_test` returns.

    Attributes
    ----------
    p_value : float
        (1 + nulls as sharp or sharper) / (1 + nulls).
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

    @property
    def verdict(self) -> str:
        verdict = verdict_of(
            self.null, self.p_value, self.z_score, self.null_statistics, self._has_hubs
        )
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
        )


def significance_test(
    H: HypergraphLike,
    *,
    null: str = "degree",
    n_samples: int = 99,
    seed: Seed = None,
    weight: Weight = "weight",
    n_threads: int | None = None,
    progress: bool | None = None,
    max_samples: float | None = 999_999,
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
    check_choice("null", null, NULLS)
    n_samples, n_threads = check_samples(n_samples, max_samples), thread_count(n_threads)
    stream = random_streams(seed)
    edges = distinct_edges(
        without_cells(incidence_of(H, weight), "significance_test"), least_size=2
    )
    data = _tested_part(edges)
    profile, areas = _profile(data), np.empty(n_samples)
    statistic, left_out = (
        float(profile.mean()),
        np.unique(np.geomspace(1, len(profile) - 1, _BAND_POINTS).round().astype(int)),
    )
    curves = np.empty((min(n_samples, _BAND_SAMPLES), len(left_out)))

    # Besag and Clifford's scheme: one run away from the data, and every sample from its end.
    # Under the null, data and samples are then exchangeable however slowly the chain mixes.
    hub = shuffled(data, null, stream(n_samples), backwards=True)

    def sample(index: int, checkpoint: Callable[[], None]) -> None:
        curve = _profile(shuffled(hub, null, stream(index), checkpoint))
        areas[index] = curve.mean()
        if index < len(curves):
            curves[index] = curve[-1 - left_out]

    for_each_sample(sample, n_samples, n_threads, progress, "null samples")
    as_sharp = int(np.count_nonzero(areas <= statistic + _ROUNDING))
    p_value = (1 + as_sharp) / (1 + n_samples)
    low, high = np.quantile(curves, [0.05, 0.95], axis=0)
    band = pd.DataFrame(
        {"data": profile[-1 - left_out], "low": low, "high": high},
        index=pd.Index(left_out, name="left_out"),
    )
    return Significance(
        p_value, _z_score(statistic, areas), statistic, areas, null, band,
        not look_uniform(degrees(data)), bool(np.ptp(edges.weights)),
    )  # fmt: skip


def _tested_part(edges: Incidence) -> Incidence:
    """Without weights, on the nodes that they hold, in an order that the input's does not set."""
    if len(edges.edges) == 0:
        raise InputError("there is nothing to test: no edge of positive weight joins two nodes")
    return part_of(edges, np.argsort(edge_codes(edges)), np.ones(len(edges.edges)))


def _profile(edges: Incidence) -> np.ndarray:
    """Only the profile's values between ties are used, so labels play no part."""
    z = hypernsm(edges, n_threads=1).log_scores
    ends = tie_ends(-np.sort(z), TIE)
    at_ends = profile_of(edges, z)[ends - 1]
    return np.interp(np.arange(1, len(z) + 1), np.append(0, ends), np.append(0, at_ends))


def _z_score(statistic: float, areas: np.ndarray) -> float:
    distance = statistic - float(areas.mean())
    if np.ptp(areas) > _ROUNDING:
        return distance / float(areas.std(ddof=1))
    return 0.0 if abs(distance) <= _ROUNDING else float(np.copysign(np.inf, distance))

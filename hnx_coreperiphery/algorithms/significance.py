"""Is the core sharper than chance would make it?"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from .._support.checks import Seed, check_choice
from .._support.choices import NULLS
from .._support.printing import as_html
from .._support.runtime import thread_count
from .._support.sampling import check_samples, for_each_sample, random_streams
from ..adapters.convert import to_incidence
from ..adapters.kinds import HypergraphLike, Weight
from ..edgesets import merge_repeats, real_edges
from ..errors import InputError
from ..generators.nulls import shuffled
from ..incidence import Incidence, assemble, degrees, edge_arrays
from .profiles import profile_of
from .ranking import TIE, tie_ends
from .scores import hypernsm

_ROUNDING = 1e-12  # areas this close are equal
_LEVEL = 0.05
_BAND_POINTS, _BAND_SAMPLES = 120, 1000
_VERDICTS = {
    ("degree", True): (
        "The core is real: it covers the edges better than equally busy nodes would by chance."
    ),
    ("degree", False): (
        "There is no evidence of a core beyond hubs: the top nodes are busy, and equally busy "
        "nodes would cover the edges as well by chance."
    ),
    ("size", True): (
        "The top nodes stand out from uniformly drawn members. They may be hubs and nothing "
        "more; the degree null tests that."
    ),
    ("size", False): (
        "There is no evidence of a core: edges with uniformly drawn members give one as sharp."
    ),
}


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

    @property
    def verdict(self) -> str:
        if 1 / (1 + len(self.null_statistics)) > _LEVEL:
            return "There is no verdict: it takes at least 19 samples to reach the 5% level."
        return _VERDICTS[self.null, self.p_value <= _LEVEL]

    def __repr__(self) -> str:
        return f"{self._figures()}\n{self.verdict}"

    def _repr_html_(self) -> str:
        row = {"p_value": self.p_value, "z_score": self.z_score, "statistic": self.statistic}
        table = pd.DataFrame(row, index=pd.Index([self.null], name="null"))
        return as_html(self.verdict, table.assign(null_mean=self.null_statistics.mean()))

    def _figures(self) -> str:
        kept = "degrees and edge sizes" if self.null == "degree" else "edge sizes"
        return (
            f"p = {self.p_value:.3g}, z = {self.z_score:.1f}: the profile area is "
            f"{self.statistic:.4g}, against a mean of {self.null_statistics.mean():.4g} in "
            f"{len(self.null_statistics):,} hypergraphs with the same {kept}."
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

    Edges of one node or of weight 0 are left out first. Data and nulls then go through the same
    steps: repeated edges count once, and the profile runs straight across tied scores.

    Parameters
    ----------
    H, weight
        As for `to_incidence`.
    null : {"degree", "size"}
        ``"degree"`` keeps each node's degree and each edge's size and weight. A small p-value
        then says that the core is more than a set of busy nodes. ``"size"`` keeps only the sizes
        and weights, on the same nodes, so uneven degrees alone can give a small p-value.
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
    data = _tested_part(to_incidence(H, weight=weight))
    profile, areas = _profile(data), np.empty(n_samples)
    statistic, left_out = (
        float(profile.mean()),
        np.unique(np.geomspace(1, len(profile) - 1, _BAND_POINTS).round().astype(int)),
    )
    curves = np.empty((min(n_samples, _BAND_SAMPLES), len(left_out)))

    # Besag and Clifford's scheme: one run away from the data, and every sample from its end.
    # Under the null, data and samples are then exchangeable however slowly the chain mixes.
    hub = shuffled(data, null, stream(n_samples))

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
    return Significance(p_value, _z_score(statistic, areas), statistic, areas, null, band)


def _tested_part(incidence: Incidence) -> Incidence:
    """The edges that join nodes, on the nodes that they hold, numbered from 0."""
    edges = real_edges(incidence, least_size=2)
    if len(edges.edges) == 0:
        raise InputError("there is nothing to test: no edge of positive weight joins two nodes")
    position = np.cumsum(degrees(edges) > 0) - 1
    nodes, numbers = pd.RangeIndex(position[-1] + 1), pd.RangeIndex(len(edges.edges))
    offsets, members = edge_arrays(edges)
    return assemble(nodes, numbers, edges.weights, offsets, position[members])


def _profile(incidence: Incidence) -> np.ndarray:
    """Only the profile's values between ties are used, so labels play no part."""
    edges = merge_repeats(incidence)
    z = hypernsm(edges, n_threads=1).log_scores
    ends = tie_ends(-np.sort(z), TIE)
    at_ends = profile_of(edges, z)[ends - 1]
    return np.interp(np.arange(1, len(z) + 1), np.append(0, ends), np.append(0, at_ends))


def _z_score(statistic: float, areas: np.ndarray) -> float:
    distance = statistic - float(areas.mean())
    if np.ptp(areas) > _ROUNDING:
        return distance / float(areas.std(ddof=1))
    return 0.0 if abs(distance) <= _ROUNDING else float(np.copysign(np.inf, distance))

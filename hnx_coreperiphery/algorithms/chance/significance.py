"""Is the core sharper than chance would make it?"""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..._support.checks import Seed, check_choice
from ..._support.choices import MAX_SAMPLES, NULLS
from ..._support.docstrings import documented
from ..._support.printing import as_html, as_repr, counted, passing
from ..._support.runtime import (
    at_once,
    check_samples,
    for_each_sample,
    random_streams,
    sequential_p_value,
    thread_count,
)
from ...adapters.categories import Categories, properties_named
from ...adapters.convert import incidence_with_properties
from ...adapters.kinds import HypergraphLike, Weight
from ...edgesets import distinct_edges
from ...errors import InputError
from ...generators.nulls import SWEEPS, shuffled
from ...incidence import (
    Incidence,
    SizeFactor,
    degrees,
    edge_arrays,
    names_of,
    with_cells,
    without_cells,
)
from ..cores.shuffles import LARGE, is_large, ready_to_shuffle
from ..cores.tiers import look_uniform
from ..profiles import profile_of
from ..ranking import TIE, tie_ends
from ..results import AboutNodes
from ..scores import PAPER_NORMS, Scoring
from ..verdicts import CLEARLY, LEVEL, strength_in_words, verdict_of
from .controls import NO_CONTROLS, Controls, controls_of, sizes_and_communities
from .standing import GROUP_COLUMNS, NODE_COLUMNS, Standings, groups_in_words

_ROUNDING = 1e-12  # areas this close are equal
_BAND_POINTS = 120  # enough for a smooth curve
_BAND_SAMPLES = 1000  # more would not move the band, and each is kept in memory
# In large data the shuffles vary so little that a few tell as much as many.
_SHUFFLES_BY_SIZE = ((LARGE, 99), (3 * LARGE, 39), (np.inf, 19))  # incidences, and shuffles
# The error allowed in the scores of large data. It leaves the area the same to about five decimals.
_ROUGH = 0.01
_FAR_BUSIER = 3  # times the mean degree
_SHOWN_GROUPS = 15
_ENOUGH_AS_SHARP = 8  # five would settle the verdict; a few more steady z and the band


@dataclass(frozen=True, eq=False, repr=False)
class Significance(AboutNodes):
    """What `significance_test` returns.

    `node_table` sets each node beside itself in the shuffles, with the best rank first. ``degree``
    and ``rank`` are those in the tested edges, and tied nodes share their mean rank.
    ``expected_rank`` is the mean in the shuffles. ``z_score`` is positive for a node that is more
    central than that, and ``p_value`` is two-sided, and not adjusted for the number of nodes. The
    table is empty in a result that was stored before version 0.6.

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
    _table: pd.DataFrame
    band: pd.DataFrame | None = None
    _has_hubs: bool = True
    _has_weights: bool = False
    _planned: int = 0  # the number of shuffles, if fewer settled the verdict
    _has_strata: bool = False
    _norms: tuple[float, float] = PAPER_NORMS
    _groups: pd.DataFrame | None = None
    _names: Mapping[Hashable, str] | None = None

    def _by_node(self) -> pd.DataFrame:
        return self._table

    def group_table(self) -> pd.DataFrame:
        """A row for each of the `groups`, by label. It is empty if none were given.

        ``size`` counts the group's nodes, ``mean_rank`` is the mean of their ranks, and
        ``expected_rank`` is that mean in the shuffles. ``z_score`` is positive for a group that is
        more central than expected. ``p_value`` is two-sided, and ``adjusted_p`` allows for the
        number of groups.

        >>> import networkx as nx
        >>> test = cp.significance_test(nx.karate_club_graph(), groups="club", seed=0)
        >>> test.group_table()["size"].to_dict()
        {'Mr. Hi': 17, 'Officer': 17}
        """
        if self._groups is None:
            return pd.DataFrame(columns=GROUP_COLUMNS, dtype=float).rename_axis("group")
        return self._groups[GROUP_COLUMNS].copy()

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
        return " ".join(filter(None, [verdict, self._advice(), self._of_weights()]))

    def _advice(self) -> str:
        if self.null != "degree" or self.z_score <= CLEARLY or self._has_strata:
            return ""
        return (
            "If the nodes or the edges fall into classes, such as parties or eras, pass "
            f"{passing(node_strata=...)} or {passing(edge_strata=...)} to test within those."
        )

    def _of_weights(self) -> str:
        return "Weights and repeats play no part in this test." if self._has_weights else ""

    def __repr__(self) -> str:
        return self._after_the_groups(f"{self._figures()}\n{self.verdict}")

    def _after_the_groups(self, of_core: str) -> str:
        if self._groups is None:
            return of_core
        table, left_out = self._shown_groups()
        return (
            f"{as_repr(self._of_groups(), table[GROUP_COLUMNS], '{:.4g}', left_out)}\n\n{of_core}"
        )

    def _of_groups(self) -> str:
        if not self._can_reject:
            return "The groups cannot be judged with so few shuffles."
        return groups_in_words(self.group_table(), self.null, self._has_strata)

    def _shown_groups(self, count: int = _SHOWN_GROUPS) -> tuple[pd.DataFrame, int]:
        """Those that differ the most, from the most central down, and how many are left out."""
        assert self._groups is not None
        most = np.argsort(-self._groups["z_score"].abs().to_numpy(), kind="stable")[:count]
        shown = self._groups.iloc[most].sort_values("z_score", ascending=False, kind="stable")
        return shown, len(self._groups) - len(shown)

    def _repr_html_(self) -> str:
        of_groups = ""
        if self._groups is not None:
            table, left_out = self._shown_groups()
            of_groups = as_html(self._of_groups(), table[GROUP_COLUMNS].round(3), left_out)
        row = {
            "strength": self.strength,
            "p_value": self.p_value,
            "shuffles": len(self.null_statistics),
        }
        return of_groups + as_html(
            self.verdict, pd.DataFrame(row, index=pd.Index([self.null], name="null")).round(3)
        )

    def _figures_beside_answer(self) -> str:
        """An answer gives the strength against equal degrees itself, but not the other one."""
        return self._figures() if self.null == "size" else self._how_measured()

    def _figures(self) -> str:
        strength = strength_in_words(self.strength, self.p_value, self.z_score)
        return f"Strength {strength}. {self._how_measured()}"

    def _how_measured(self) -> str:
        kept = "degrees and edge sizes" if self.null == "degree" else "edge sizes"
        shuffles = counted(len(self.null_statistics), "shuffle")
        strata = ", within the strata" if self._has_strata else ""
        more = " More shuffles could not have changed the verdict." if self._planned else ""
        return f"The strength was measured in {shuffles} with the same {kept}{strata}.{more}"


@documented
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
    groups: Categories = None,
    node_strata: Categories = None,
    edge_strata: Categories = None,
    p: float = 11,
    q: float = 10,
    xi: SizeFactor | None = None,
) -> Significance:
    """Test whether the core is sharper than chance would make it.

    Almost any hypergraph has some nodes that look like a core. So this function shuffles the
    members among the edges many times, scores each shuffle afresh, and counts how often a shuffle
    has as sharp a core as the data. The same shuffles say which nodes, and which of your `groups`,
    are more central than their degrees explain.

    Parameters
    ----------
    n_samples : int, default 99
        The number of shuffles. The least possible p-value is ``1 / (1 + n_samples)``.
    max_samples : int or None, default 999,999
        A larger `n_samples` is refused, as it could run for days. None lifts the limit.
    groups : collection of nodes, mapping, Series or str, optional
        Nodes to test together, which you must have chosen without looking at their ranks. A
        collection is one group. For several, pass a list of sets, map each node to its group or
        each group to a set, or name the node property or the column that holds the groups. Names
        that are no nodes are left out, with a warning.
    node_strata : list of sets, mapping, Series or str, optional
        A class for each node, such as its party, or the property that holds it. A member is then
        exchanged only for one of its own class, so each edge keeps its number of members from each.
    edge_strata : list of sets, mapping, Series or str, optional
        A class for each edge, such as its year, or the property that holds it. Members are then
        exchanged only between edges of one class, so each node keeps its degree in each.

    Returns
    -------
    Significance
        The effect size, the p-value, what they mean in words, and tables of nodes and groups.

    See Also
    --------
    detect_core : Names the core.
    shuffle_hypergraph : Gives one shuffle, for a statistic of your own.
    core_stability : Says how sure each node's place is.

    Notes
    -----
    The null hypothesis is that the distinct edges are a uniform draw from all the hypergraphs
    without repeated edges that share the features named by `null`. The test is therefore about who
    meets whom. Edges of one node or of weight 0 are left out, and every other edge counts once,
    whatever its weight. If the repeats of an edge are in several strata, it exchanges members only
    with edges that are in the same several.

    A group's statistic is the mean rank of its nodes, and `adjusted_p` follows Westfall and Young.
    Against the degrees and without strata, the groups get shuffles of their own, which stay within
    edges of one size and one community. That takes over twice as long. See
    docs/method.md#nodes-and-groups-net-of-degree.

    The core-periphery profile is the paper's [1]_, but the paper has no test. Taking the area under
    the profile as a statistic, and the strength as its effect size, is this library's own. The
    degree null is a hypergraph configuration model [2]_. The shuffles follow the parallel method of
    Besag and Clifford, reviewed in [3]_, which keeps the p-value valid even if they mix slowly. See
    docs/method.md#is-the-core-real.

    References
    ----------
    .. [1] {paper}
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
    names = properties_named(groups, node_strata, edge_strata)
    incidence = without_cells(incidence_with_properties(H, weight, names), "significance_test")
    controls = controls_of(H, incidence, Scoring(p, q, xi), groups, node_strata, edge_strata)
    return shuffle_test(
        incidence, null, n_samples, seed, n_threads, progress, controls, max_samples
    )


def tested_edges(incidence: Incidence) -> Incidence:
    edges = distinct_edges(with_cells(incidence, None), least_size=2)
    if len(edges.edges) == 0:
        raise InputError("there is nothing to test: no edge of positive weight joins two nodes")
    return edges


def shuffle_test(
    incidence: Incidence,
    null: str,
    n_samples: int | None,
    seed: Seed,
    n_threads: int | None,
    progress: bool | None,
    controls: Controls = NO_CONTROLS,
    max_samples: float | None = MAX_SAMPLES,
) -> Significance:
    """With no `n_samples`, large data get fewer shuffles, and none once the verdict is settled.

    There is then no table of nodes. Groups need all the shuffles, so with those it runs to the end.
    """
    check_choice("null", null, NULLS)
    if n_samples is not None:
        n_samples = check_samples(n_samples, max_samples)
    may_stop = n_samples is None and controls.groups is None
    streams = random_streams(seed)
    n_threads = thread_count(n_threads)
    scoring = controls.scoring
    edges = tested_edges(scoring.scored_edges(incidence))
    data = ready_to_shuffle(edges)
    has_weights = bool(np.ptp(edges.weights))
    del edges
    size = len(edge_arrays(data).members)
    if n_samples is None:
        n_samples = next(n for most, n in _SHUFFLES_BY_SIZE if size <= most)
    enough = _ENOUGH_AS_SHARP if may_stop else n_samples + 1
    sweeps = 1 if is_large(data) and null == "degree" else SWEEPS  # replacements mix slowly
    shuffle = partial(shuffled, sweeps=sweeps, strata=controls.strata_for(data, null))
    # Besag and Clifford's scheme: one run away from the data, and every sample from its end.
    # Under the null, data and samples are then exchangeable however slowly the chain mixes.
    (profile, doubled_ranks), origin = at_once(
        n_threads,
        lambda: tested_ranking(data, scoring),
        lambda: shuffle(data, null, streams(n_samples), backwards=True),
    )
    standings = None
    if not may_stop:
        standings = Standings(incidence.nodes, data, doubled_ranks, controls.groups, n_samples)
    statistic = float(profile.mean())
    areas = np.full(n_samples, np.inf)
    left_out = np.unique(np.geomspace(1, len(profile) - 1, _BAND_POINTS).round().astype(int))
    curves = np.empty((min(n_samples, _BAND_SAMPLES), len(left_out)))
    as_sharp: list[int] = []  # the numbers of the shuffles that are as sharp as the data

    def sample(index: int, checkpoint: Callable[[], None]) -> None:
        # Only earlier shuffles can make this one needless, whichever thread drew them.
        if len(as_sharp) >= enough and sum(other < index for other in as_sharp) >= enough:
            return
        curve, ranks = tested_ranking(shuffle(origin, null, streams(index), checkpoint), scoring)
        if standings:
            standings.add(index, ranks)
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
    of_groups = standings
    if controls.groups and null == "degree" and not controls.has_strata:
        of_groups = Standings(incidence.nodes, data, doubled_ranks, controls.groups, n_samples)
        strata = sizes_and_communities(data, streams(n_samples + 1), n_threads)
        shuffle = partial(shuffle, strata=strata)
        _add_shuffles(of_groups, shuffle, scoring, streams(n_samples + 2), n_threads, progress)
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
        _has_strata=controls.has_strata,
        _norms=(scoring.p, scoring.q),
        _table=standings.node_table() if standings else pd.DataFrame(columns=NODE_COLUMNS),
        _groups=of_groups.group_table() if of_groups else None,
        _names=names_of(incidence),
    )


def _add_shuffles(
    standings: Standings,
    shuffle: Callable[..., Incidence],
    scoring: Scoring,
    rng: np.random.Generator,
    n_threads: int,
    progress: bool | None,
) -> None:
    """Shuffles of the groups' own, which leave the strength and its p-value as they are."""
    streams = random_streams(rng)
    origin = shuffle(standings.data, "degree", rng, backwards=True)

    def sample(index: int, checkpoint: Callable[[], None]) -> None:
        drawn = shuffle(origin, "degree", streams(index), checkpoint)
        standings.add(index, tested_ranking(drawn, scoring).doubled_ranks)

    for_each_sample(sample, standings.n_shuffles, n_threads, progress, "samples for the groups")


def _has_hubs(degree: np.ndarray) -> bool:
    # One hub among very many nodes hardly shows in the variance.
    return not look_uniform(degree) or bool(degree.max() > _FAR_BUSIER * degree.mean())


class TestedRanking(NamedTuple):
    """Both treat ties evenly, so that labels play no part."""

    profile: np.ndarray  # drawn straight across each tie
    doubled_ranks: np.ndarray  # for each node, the first rank of its tie plus the last


def tested_ranking(edges: Incidence, scoring: Scoring) -> TestedRanking:
    tol = _ROUGH if is_large(edges) else TIE / 10
    z = scoring.solve(edges, n_threads=1, tol=tol).log_scores
    rising, n = np.argsort(z), len(z)
    ends = tie_ends(-z[rising], TIE)
    at_ends = profile_of(edges, z)[ends - 1]
    profile = np.interp(np.arange(1, n + 1), np.append(0, ends), np.append(0, at_ends))
    sizes, doubled_ranks = np.diff(ends, prepend=0), np.empty(n, dtype=np.int64)
    doubled_ranks[rising] = np.repeat(2 * (n - ends) + sizes + 1, sizes)
    return TestedRanking(profile, doubled_ranks)


def _z_score(statistic: float, areas: np.ndarray) -> float:
    distance = statistic - float(areas.mean())
    if np.ptp(areas) > _ROUNDING:
        return distance / float(areas.std(ddof=1))
    return 0.0 if abs(distance) <= _ROUNDING else float(np.copysign(np.inf, distance))

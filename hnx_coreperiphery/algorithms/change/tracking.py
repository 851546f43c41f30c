"""How does the core change over time?"""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from ..._support.checks import Seed, check_choice
from ..._support.choices import RULES
from ..._support.labels import as_labels, by_label, positions_of
from ..._support.printing import as_html, as_repr, listing, moment
from ..._support.runtime import progress_bar
from ..._support.sampling import random_streams
from ...adapters.kinds import HypergraphLike, Weight
from ...adapters.timelines import Time, timeline_of
from ...edgesets import distinct_edges, part_of
from ...errors import InputError, LimitError
from ...incidence import Incidence, details_of, edge_sizes, offsets_of
from ..chance.verdicts import LEVEL
from ..cores.detection import cut_core
from ..ranking import ranking
from ..results import AboutNodes
from ..scores import hypernsm
from .dealing import against_chance, events_of
from .findings import compared, summary_of
from .windows import Length, windows_of

_SHOWN_NODES, _SHOWN_WINDOWS = 4, 24
_LEAST_DRAWS = 999
# Sliding windows see each edge many times, and each keeps its own scores.
_MOST_OVERLAP, _HARMLESS_WORK = 100, 20_000_000


@dataclass(frozen=True, eq=False, repr=False)
class CoreHistory(AboutNodes):
    """What `track_core` returns. A window goes by its start, and all are in time order.

    `node_table` has a row for each node in each window: ``window``, ``score``, ``rank`` and
    ``core``. `annotate` makes each of those a tuple, with an entry for each of the node's windows.

    Attributes
    ----------
    cores : dict
        Window to frozenset.
    scores : dict
        Window to a dict of node to score, the highest first, for the nodes in its edges. Scores
        of different windows are not comparable, so compare `ranks`.
    turnover : pandas.Series
        By window: the nodes that entered or left, as a share of those in this core or the one
        before. 0 in the first window.
    summary : str
    names : mapping
        Node to name, where the nodes have names.
    """

    cores: dict[Any, frozenset[Hashable]]
    scores: dict[Any, dict[Hashable, float]]
    turnover: pd.Series
    summary: str
    names: Mapping[Hashable, str]
    _table: pd.DataFrame

    @property
    def ranks(self) -> dict[Any, dict[Hashable, int]]:
        """Window to a dict of node to rank, from 1."""
        return {
            w: {node: rank for rank, node in enumerate(scores, 1)}
            for w, scores in self.scores.items()
        }

    @property
    def entered(self) -> dict[Any, frozenset[Hashable]]:
        """Window to the core nodes that were none in the window before. Empty in the first."""
        return {window: now - before for window, before, now in _steps(self.cores)}

    @property
    def left(self) -> dict[Any, frozenset[Hashable]]:
        """Window to the nodes that were core in the window before, and are no longer."""
        return {window: before - now for window, before, now in _steps(self.cores)}

    def to_dataframe(self) -> pd.DataFrame:
        """A row for each window.

        ``end`` is the first time past it. ``edges``, ``nodes``, ``core_size``, ``entered`` and
        ``left`` are counts. ``turnover`` is as above, and ``core_nodes`` names a few.
        Unless the test was off, ``chance_turnover`` is the turnover to expect if nothing had
        changed, and ``p_value`` is for "the core changed", on its own. Both are missing in the
        first window.
        """
        return self._table.copy()

    def _node_names(self) -> Mapping[Hashable, str]:
        return self.names

    def _properties(self, H: Any, nodes: pd.Index) -> pd.DataFrame:
        table = self._by_node()
        node = positions_of(table.index, nodes)
        table, node = (
            table[node >= 0].iloc[np.argsort(node[node >= 0], kind="stable")],
            node[node >= 0],
        )
        ends = list(pairwise(offsets_of(np.bincount(node, minlength=len(nodes)))))
        columns = {name: column.tolist() for name, column in table.items()}
        return pd.DataFrame(
            {name: [tuple(values[a:b]) for a, b in ends] for name, values in columns.items()}, nodes
        )

    def _by_node(self) -> pd.DataFrame:
        rows = [
            (node, window, score, rank, node in self.cores[window])
            for window, scores in self.scores.items()
            for rank, (node, score) in enumerate(scores.items(), 1)
        ]
        table = pd.DataFrame([row[1:] for row in rows], columns=["window", "score", "rank", "core"])
        return table.set_axis(as_labels(row[0] for row in rows).rename("node"))

    def _shown(self) -> pd.DataFrame:
        table = self._table.head(_SHOWN_WINDOWS).drop(columns="end")
        table = table.round({"turnover": 2, "chance_turnover": 2})
        if "p_value" in table:
            table["p_value"] = table["p_value"].map("{:.2g}".format, na_action="ignore")
            table["core_nodes"] = table.pop("core_nodes")  # the widest goes last
        return table.set_axis(table.index.map(moment))

    def __repr__(self) -> str:
        return as_repr(self.summary, self._shown(), "{:.2f}", len(self._table) - _SHOWN_WINDOWS)

    def _repr_html_(self) -> str:
        return as_html(self.summary, self._shown(), len(self._table) - _SHOWN_WINDOWS)


def track_core(
    H: HypergraphLike,
    *,
    time: Time = "time",
    window: Length,
    step: Length | None = None,
    start: Any = None,
    dayfirst: bool | None = None,
    rule: str = "auto",
    p: float = 11,
    q: float = 10,
    weight: Weight = "weight",
    max_windows: float | None = 5_000,
    progress: bool | None = None,
    test: bool = True,
    seed: Seed = None,
) -> CoreHistory:
    """Find the core in each window of time, as `detect_core` does on that window's edges.

    Cores differ between windows even if nothing has changed. So each window is tested against the
    one before; the null hypothesis is that one process made the edges of both. The summary names
    only the changes that stand at the 5% level, allowing for the number of windows.

    Parameters
    ----------
    H, weight
        As for `to_incidence`.
    time : str or mapping
        An edge property, a column, or a mapping of edge to time. Times are numbers or dates. An
        edge with a list of times occurs at each, with an even share of its weight. Rows with one
        edge label and different times are different edges.
    window : number, str, timedelta or pandas.DateOffset
        A length. For dates ``"year"``, ``"quarter"``, ``"month"``, ``"week"`` or ``"day"`` of the
        calendar, or a pandas frequency such as ``"30D"``. A window holds its start, but not its
        end.
    step : as `window`, optional
        From one start to the next, for sliding windows. By default `window`.
    start : number or date, optional
        Of the first window; earlier edges are left out. By default the first time, or for dates
        the start of its day, week, month or year.
    dayfirst : bool, optional
        Whether the text 01/02/2024 is in February, in the times and in `start`.
    rule, p, q
        As for `detect_core`.
    max_windows : int or None
        More windows than this are refused. None also lifts the limit on their overlap.
    progress
        As for `significance_test`.
    test : bool
        False leaves out the test, which takes most of the time.
    seed : int or numpy.random.Generator, optional

    Returns
    -------
    CoreHistory
        A window with no edges has an empty core.

    Raises
    ------
    InputError
        For a missing time, times with and without a zone, or dates that could be day-first or
        month-first.

    Examples
    --------
    >>> history = cp.track_core(cp.datasets.load("lesmis"), time="volume", window=1)
    >>> [next(iter(scores)) for scores in history.scores.values()]
    ['JV', 'JV', 'MA', 'MA', 'JV']
    """
    check_choice("rule", rule, RULES)
    streams = random_streams(seed)
    incidence, edge, times = timeline_of(H, time, weight, dayfirst)
    if len(times) == 0:
        raise InputError("there is nothing to track: the hypergraph has no edges")
    stored = details_of(incidence).times
    dated = [] if stored is None else list(stored.select_dtypes("datetime"))
    if dated and isinstance(window, str) and times.dtype.kind != "M":
        raise InputError(f"window is {window!r}, but the times are numbers: pass time={dated[0]!r}")
    starts, ends = windows_of(times, window, step, start, dayfirst, max_windows)
    times = times.as_unit(starts.unit) if isinstance(starts, pd.DatetimeIndex) else times
    order = times.argsort(kind="stable")
    edge, times = edge[order], times[order]
    spans = np.column_stack([times.searchsorted(starts), times.searchsorted(ends)])
    sizes = edge_sizes(incidence)[edge]
    work = np.diff(offsets_of(sizes)[spans]).sum()
    if max_windows is not None and work > max(_HARMLESS_WORK, _MOST_OVERLAP * sizes.sum()):
        raise LimitError(
            f"the windows overlap so much that they hold {work:,} incidences in all: pass a longer "
            "step, or max_windows=None"
        )
    share = incidence.weights / np.maximum(np.bincount(edge, minlength=len(incidence.edges)), 1)

    def cut(part: Incidence) -> tuple[np.ndarray, np.ndarray]:
        z = hypernsm(part, p=p, q=q).log_scores
        return z, cut_core(distinct_edges(part, 2), z, rule).core

    n_lucky = 0
    cores, scores, core_listings, names = {}, {}, [], details_of(incidence).names or {}
    with progress_bar(progress, total=len(starts), desc="windows") as bar:
        for window_start, (low, high) in zip(starts.tolist(), spans, strict=True):
            edges_inside, repeats = np.unique(edge[low:high], return_counts=True)
            part = part_of(incidence, edges_inside, share[edges_inside] * repeats)
            solution = hypernsm(part, p=p, q=q)
            best_first = ranking(solution.log_scores)
            found = cut_core(distinct_edges(part, 2), solution.log_scores, rule, best_first)
            members = part.nodes[best_first[found.core[best_first]]].tolist()
            n_lucky += bool(members) and not found.beats_chance
            cores[window_start], scores[window_start] = (
                frozenset(members),
                by_label(part.nodes[best_first], solution.scores[best_first]),
            )
            core_listings.append(listing(members[:_SHOWN_NODES], len(members), names))
            bar.update()

    steps = [
        (len(now - before), len(before - now), len(now | before))
        for _, before, now in _steps(cores)
    ]
    entered, left, either = np.array(steps, dtype=np.int64).reshape(-1, 3).T
    table = pd.DataFrame(
        {
            "end": ends,
            "edges": spans[:, 1] - spans[:, 0],
            "nodes": list(map(len, scores.values())),
            "core_size": list(map(len, cores.values())),
            "entered": entered,
            "left": left,
            "turnover": (entered + left) / np.maximum(either, 1),
            "core_nodes": core_listings,
        },
        index=starts.rename("window"),
    )
    if test:
        events = events_of(incidence, edge, share[edge], times)
        runs = list(map(range, events.time.searchsorted(starts), events.time.searchsorted(ends)))
        # Enough draws for a p-value well below the level that so many windows leave to each.
        n_draws = max(_LEAST_DRAWS, int(2 * compared(table).sum() / LEVEL))
        rows = [(np.nan, np.nan)]
        with progress_bar(progress, total=len(runs) - 1, desc="against chance") as bar:
            for at, turnover in enumerate(table["turnover"].iloc[1:], 1):
                chance, p_value = turnover, 1.0  # every deal leaves an empty window empty
                if runs[at - 1] and runs[at]:
                    chance, p_value = against_chance(
                        events, runs[at - 1], runs[at], cut, n_draws if turnover else 0, streams(at)
                    )
                rows.append((chance, p_value))
                bar.update()
        table[["chance_turnover", "p_value"]] = rows
    summary = summary_of(table, n_lucky)
    return CoreHistory(cores, scores, table["turnover"].copy(), summary, names, table)


def _steps(
    cores: dict[Any, frozenset[Hashable]],
) -> list[tuple[Any, frozenset[Hashable], frozenset[Hashable]]]:
    """Each window, with the core before it and its own. The first follows itself."""
    befores = [*cores.values()][:1] + [*cores.values()]
    return list(zip(cores, befores, cores.values(), strict=False))

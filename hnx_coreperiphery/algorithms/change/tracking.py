"""How does the core change over time?"""

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..._support.checks import Seed, check_choice
from ..._support.choices import RULES
from ..._support.docstrings import documented
from ..._support.labels import as_labels, by_label, positions_of
from ..._support.printing import as_html, as_repr, listing, moment, passing, python_or_command
from ..._support.runtime import progress_bar, random_streams, thread_count
from ...adapters.kinds import HypergraphLike, Weight
from ...adapters.timelines import (
    Time,
    edges_by_window,
    in_time_order,
    timeline_of,
    without_lone_edges,
)
from ...edgesets import lone_edges_in_words, part_of_occurrences
from ...errors import InputError, LimitError
from ...incidence import (
    Incidence,
    SizeFactor,
    edge_factors,
    edge_sizes,
    names_of,
    offsets_of,
    stores_of,
)
from ...stores import TIME
from ..cores.candidates import NO_PRECEDENT
from ..cores.cuts import Cut, Support
from ..ranking import ranking
from ..results import AboutNodes
from ..scores import Scoring, Solution
from .permutations import cutter, events_of
from .steps import Side, summary_of, tested_steps
from .windows import Length, windows_of

_SHOWN_NODES, _SHOWN_WINDOWS = 4, 24
# Sliding windows see each edge many times, and each keeps its own scores. They are refused only
# if they see an edge very often and are also a lot of work, which is most likely a mistyped step.
_MOST_OVERLAP = 100
_HARMLESS_WORK = 20_000_000  # incidences in all the windows together


@dataclass(frozen=True, eq=False, repr=False)
class CoreHistory(AboutNodes):
    """What `track_core` returns. Each window is labelled by its start, and all are in time order.

    `node_table` has a row for each node in each window: ``window``, ``score``, ``rank`` and
    ``core``. `annotate` makes each of those a tuple, with an entry for each of the node's windows.

    Attributes
    ----------
    cores : dict
        Maps each window to the frozenset of its core nodes.
    scores : dict
        Window to a dict of node to score, the highest first, for the nodes in its edges. Scores
        of different windows are not comparable, so compare `ranks`.
    turnover : pandas.Series
        By window: the nodes that entered or left, as a share of those in this core or the one
        before. It is 0 in the first window, and NaN in one without edges. Such a window is skipped,
        so the next is set beside the last that has edges.
    summary : str
        The size of the cores, and which changes are beyond chance.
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
        """Maps each window to a dict of node to rank. The best rank is 1."""
        return {
            window: {node: rank for rank, node in enumerate(scores, 1)}
            for window, scores in self.scores.items()
        }

    @property
    def entered(self) -> dict[Any, frozenset[Hashable]]:
        """Maps each window to the nodes that have entered the core since the window before."""
        return {window: now - before for window, before, now in _steps(self.cores, self.scores)}

    @property
    def left(self) -> dict[Any, frozenset[Hashable]]:
        """Maps each window to the nodes that have left the core since the window before."""
        return {window: before - now for window, before, now in _steps(self.cores, self.scores)}

    def to_dataframe(self) -> pd.DataFrame:
        """A row for each window.

        ``end`` is when the window ends. ``edges``, ``nodes``, ``core_size``, ``entered`` and
        ``left`` are counts. ``turnover`` is as above, and ``core_nodes`` names a few.

        Unless the test was off, three more columns follow, which are missing in the first window.
        ``chance_turnover`` is the turnover to expect if nothing had changed. The test itself is
        of ``shift``: how far the core nodes' shares of the edges have moved since the window
        before, as a multiple of what chance gives. It is 0 where the core is the same.
        ``p_value`` is that test's, with no correction for the number of windows.
        """
        return self._table.copy()

    def _node_names(self) -> Mapping[Hashable, str]:
        return self.names

    def _properties(self, H: Any, nodes: pd.Index) -> pd.DataFrame:
        """Each column holds a tuple for each node, with an entry for each of its windows."""
        table = self._by_node()
        node_of_row = positions_of(table.index, nodes)
        known = np.flatnonzero(node_of_row >= 0)
        table = table.iloc[known[np.argsort(node_of_row[known], kind="stable")]]
        runs = list(pairwise(offsets_of(np.bincount(node_of_row[known], minlength=len(nodes)))))
        columns = {}
        for name, column in table.items():
            values = column.tolist()
            columns[name] = [tuple(values[start:stop]) for start, stop in runs]
        return pd.DataFrame(columns, nodes)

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
        table = table.round({"turnover": 2, "chance_turnover": 2, "shift": 2})
        if "p_value" in table:
            table = table.drop(columns="chance_turnover")
            table["p_value"] = table.pop("p_value").map("{:.2g}".format, na_action="ignore")
            table["core_nodes"] = table.pop("core_nodes")  # the widest goes last
        return table.set_axis(table.index.map(moment))

    def __repr__(self) -> str:
        return as_repr(self.summary, self._shown(), "{:.2f}", len(self._table) - _SHOWN_WINDOWS)

    def _repr_html_(self) -> str:
        return as_html(self.summary, self._shown(), len(self._table) - _SHOWN_WINDOWS)


@documented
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
    n_threads: int | None = None,
    times_of: str | None = None,
    xi: SizeFactor | None = None,
) -> CoreHistory:
    """Follow the core over time.

    Time is cut into windows, and `detect_core` finds the core of each from that window's edges
    alone. Such cores differ even if nothing has changed, so each change is also tested against
    chance.

    Parameters
    ----------
    time : str or mapping, default "time"
        The edge property or column that holds the times, or a mapping of edge to time. Times are
        numbers or dates. An edge with a list of times occurs at each, with an even share of its
        weight.
    window : number, str, timedelta or pandas.DateOffset
        The length of a window. For dates it may be "year", "quarter", "month", "week" or "day" of
        the calendar, or a pandas frequency such as "30D". A window holds its start, but not its
        end.
    step : number, str, timedelta or pandas.DateOffset, optional
        How far each window starts after the last. The default is `window`, and a shorter step makes
        the windows overlap.
    start : number or date, optional
        When the first window starts. Earlier edges are left out. The default is the first time, or
        for dates the start of its day, week, month or year.
    max_windows : int or None, default 5,000
        More windows than this are refused. None lifts this limit, and the one on their overlap.
    test : bool, default True
        False leaves out the test, which takes most of the time.
    times_of : {"edges", "memberships"}, optional
        What it means when the rows of one edge have different times. With "edges", each time is an
        edge of its own, like each meeting of a committee. With "memberships", an edge holds in each
        window the members of that time, like the films that a viewer rated then. By default the
        data decide, and the summary says how.

    Returns
    -------
    CoreHistory
        The core of each window. A window with no edges has an empty core.

    Raises
    ------
    InputError
        For a missing time, times with and without a zone, or dates that could be day-first or
        month-first.

    See Also
    --------
    plot_core_history : Draws the result.
    compare_cores : Makes the same test between two hypergraphs.

    Notes
    -----
    The permutation test is this library's own, and is not in the paper. Each window is tested
    against the one before, and the last against the first. The null hypothesis is that one process
    made the edges of both, apart from their sizes. The summary names only the changes that stand at
    the 5% level after a Bonferroni correction. See docs/method.md#cores-over-time.

    Examples
    --------
    >>> history = cp.track_core(cp.datasets.load("lesmis"), time="volume", window=1)
    >>> [next(iter(scores)) for scores in history.scores.values()]
    ['JV', 'JV', 'MA', 'MA', 'JV']
    """
    check_choice("rule", rule, RULES)
    streams = random_streams(seed)
    n_threads = thread_count(n_threads)
    timeline = timeline_of(H, time, weight, dayfirst, times_of)
    left_out, timeline = lone_edges_in_words(timeline.incidence), without_lone_edges(timeline)
    if len(timeline.time) == 0:
        raise InputError("there is nothing to track: no edge joins two nodes")
    _refuse_period_of_numbers(timeline.incidence, timeline.time, window)
    starts, ends = windows_of(timeline.time, window, step, start, dayfirst, max_windows)
    if isinstance(starts, pd.DatetimeIndex):
        timeline = timeline._replace(time=timeline.time.as_unit(starts.unit))
    timeline = in_time_order(timeline)
    runs = _runs_in(timeline.time, starts, ends)
    if max_windows is not None:
        sizes = edge_sizes(timeline.incidence)[timeline.edge]
        _refuse_much_overlap(sizes if timeline.rows is None else np.ones_like(sizes), runs)
    if timeline.rows is not None:
        timeline = without_lone_edges(edges_by_window(timeline, runs))
        numbers = pd.RangeIndex(len(starts))  # the times are now the windows' numbers
        runs = _runs_in(timeline.time, numbers, numbers + 1)
    incidence, edge, weights = timeline.incidence, timeline.edge, timeline.weight
    if xi is not None:
        weights = weights * (edge_factors(incidence, xi) > 0)[edge]

    solve_and_cut = cutter(rule, Scoring(p, q, xi), n_threads)
    windows = []
    with progress_bar(progress, total=len(starts), desc="windows") as bar:
        for low, high in runs:
            part = part_of_occurrences(incidence, edge[low:high], weights[low:high])
            windows.append(_window_from(*solve_and_cut(part, NO_PRECEDENT), n_edges=high - low))
            bar.update()

    names = names_of(incidence)
    by_start = dict(zip(starts.tolist(), windows, strict=True))
    cores = {first: frozenset(found.core) for first, found in by_start.items()}
    scores = {first: found.scores for first, found in by_start.items()}
    table = _window_table(windows, cores, scores, starts, ends, names)
    drift, n_powerless = None, 0
    if test:
        sides = [
            Side(range(*run), frozenset(found.core), found.smallness)
            for run, found in zip(runs, windows, strict=True)
        ]
        events = events_of(incidence, edge, weights)
        cut = cutter(rule, Scoring(p, q, xi), n_threads=1)  # the steps share the threads
        table, drift, n_powerless = tested_steps(
            table, events, sides, cut, streams, n_threads, progress
        )
    summary = summary_of(table, sum(found.is_lucky for found in windows), drift, n_powerless)
    summary = " ".join(filter(None, [summary, timeline.note, left_out]))
    return CoreHistory(cores, scores, table["turnover"].copy(), summary, names, table)


class _Window(NamedTuple):
    core: list[Hashable]  # the highest score first
    scores: dict[Hashable, float]  # likewise
    n_edges: int
    is_lucky: bool  # it has a core, but one that is no better than chance
    smallness: Support


def _window_from(solution: Solution, cut: Cut, n_edges: int) -> _Window:
    best_first = ranking(solution.log_scores)
    core = solution.nodes[best_first[cut.core[best_first]]].tolist()
    scores = by_label(solution.nodes[best_first], solution.scores[best_first])
    smallness = Support.YES if cut.is_small_cover else Support.NO
    return _Window(core, scores, n_edges, bool(core) and not cut.beats_chance, smallness)


def _runs_in(times: pd.Index, starts: pd.Index, ends: pd.Index) -> np.ndarray:
    """For each window, where its run among these sorted times starts and stops."""
    return np.column_stack([times.searchsorted(starts), times.searchsorted(ends)])


def _refuse_period_of_numbers(incidence: Incidence, times: pd.Index, window: Length) -> None:
    """For data that have dates too, name those."""
    stored = stores_of(incidence).meant_as(TIME)
    dated = [name for name, attribute in stored.items() if attribute.values.dtype.kind == "M"]
    if dated and isinstance(window, str) and times.dtype.kind != "M":
        raise InputError(
            f"window is {window!r}, but the times are numbers: pass {passing(time=dated[0])}"
        )


def _refuse_much_overlap(sizes: np.ndarray, runs: np.ndarray) -> None:
    work = np.diff(offsets_of(sizes)[runs]).sum()
    if work > max(_HARMLESS_WORK, _MOST_OVERLAP * sizes.sum()):
        raise LimitError(
            f"the windows overlap so much that they hold {work:,} incidences in all: pass a longer "
            + python_or_command("step, or max_windows=None", "--step")
        )


def _window_table(
    windows: list[_Window],
    cores: dict[Any, frozenset[Hashable]],
    scores: dict[Any, dict[Hashable, float]],
    starts: pd.Index,
    ends: pd.Index,
    names: Mapping[Hashable, str],
) -> pd.DataFrame:
    counts = [
        (len(now - before), len(before - now), len(now | before))
        for _, before, now in _steps(cores, scores)
    ]
    is_filled = [bool(window.scores) for window in windows]
    entered, left, in_either = np.array(counts, dtype=np.int64).reshape(-1, 3).T
    return pd.DataFrame(
        {
            "end": ends,
            "edges": [window.n_edges for window in windows],
            "nodes": [len(window.scores) for window in windows],
            "core_size": [len(window.core) for window in windows],
            "entered": entered,
            "left": left,
            "turnover": np.where(is_filled, (entered + left) / np.maximum(in_either, 1), np.nan),
            "core_nodes": [
                listing(window.core[:_SHOWN_NODES], len(window.core), names) for window in windows
            ],
        },
        index=starts.rename("window"),
    )


def _steps(
    cores: dict[Any, frozenset[Hashable]], scores: dict[Any, dict[Hashable, float]]
) -> Iterator[tuple[Any, frozenset[Hashable], frozenset[Hashable]]]:
    """Each window, with the core before it and its own. The first follows itself.

    A gap in the data is no change, so a window without edges is passed over.
    """
    before = None
    for window, now in cores.items():
        yield window, now if before is None or not scores[window] else before, now
        before = now if scores[window] else before

"""How do the cores of two hypergraphs differ?"""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..._support.checks import Seed
from ..._support.docstrings import documented
from ..._support.labels import as_labels, positions_of
from ..._support.printing import (
    as_html,
    as_repr,
    brief,
    counted,
    in_hundredths,
    listing,
    with_names,
)
from ..._support.runtime import Streams, at_once, progress_bar, random_streams, thread_count
from ...adapters.convert import incidence_of
from ...adapters.kinds import HypergraphLike, Weight
from ...edgesets import lone_edges_in_words, real_edges
from ...errors import InputError
from ...incidence import (
    Incidence,
    SizeFactor,
    cell_weights,
    edge_arrays,
    edge_sizes,
    from_pairs,
    names_of,
    with_node_names,
)
from ..chance.strength import strengths_of
from ..cores.detection import CorePeriphery, detect_core
from ..results import AboutNodes
from ..scores import Scoring
from ..verdicts import LEVEL
from .contrast import nodes_that_moved, pairing_of, shift_of_cores
from .permutations import (
    LEAST_DRAWS,
    NO_SHIFT,
    Shift,
    can_be_permuted,
    cutter,
    events_of,
    units_of,
)
from .steps import NO_POWER, in_words

_SHOWN_ROWS, _NAMED = 10, 3
_FEW_IN_COMMON = 0.1  # of the nodes of the smaller hypergraph
_OTHER_UNITS = 4  # standard errors between the two sides' mean log weights; luck never gives that


@dataclass(frozen=True, eq=False, repr=False)
class CoreComparison(AboutNodes):
    """What `compare_cores` returns.

    `node_table` has a row for each node of either hypergraph, the best-ranked first. ``rank_a``
    and ``rank_b`` count from 1, and are missing where the node is absent. ``core_a`` and
    ``core_b`` say whether it is in that core. ``moved`` says whether its share of the edges
    differs beyond chance, at a false discovery rate of 5%.

    Attributes
    ----------
    kept : frozenset
        The nodes that are in both cores.
    entered : frozenset
        The nodes that are only in the core of `B`.
    left : frozenset
        The nodes that are only in the core of `A`.
    p_value : float or None
        How often chance shifts the core nodes' shares of the edges as much. It is 1 if the cores
        are the same, and None if the hypergraphs have too little in common for a test.
    summary : str
        The difference, whether it is beyond chance, and the strength of each core.
    """

    kept: frozenset[Hashable]
    entered: frozenset[Hashable]
    left: frozenset[Hashable]
    p_value: float | None
    summary: str
    _table: pd.DataFrame
    _names: Mapping[Hashable, str]

    def _by_node(self) -> pd.DataFrame:
        return self._table

    def _properties(self, H: Any, nodes: pd.Index) -> pd.DataFrame:
        are_text = self._table.index.inferred_type == "string"  # see `with_labels_alike`
        table = self._of_nodes(as_labels(map(str, nodes)) if are_text else nodes).set_axis(nodes)
        for name in ("rank_a", "rank_b"):  # HyperNetX can write None to a file, but not pandas.NA
            table[name] = table[name].to_numpy(dtype=object, na_value=None)
        return table

    def _shown(self, n_rows: int = _SHOWN_ROWS) -> pd.DataFrame:
        return with_names(self._table.head(n_rows), self._names)

    def __repr__(self) -> str:
        return as_repr(self.summary, self._shown(), "{:g}", len(self._table) - _SHOWN_ROWS)

    def _repr_html_(self) -> str:
        return as_html(self.summary, self._shown(), len(self._table) - _SHOWN_ROWS)


@documented
def compare_cores(
    A: HypergraphLike,
    B: HypergraphLike,
    *,
    seed: Seed = None,
    rule: str = "auto",
    p: float = 11,
    q: float = 10,
    weight: Weight = "weight",
    n_threads: int | None = None,
    progress: bool | None = None,
    xi: SizeFactor | None = None,
) -> CoreComparison:
    """Compare the cores of two hypergraphs, such as before and after, or patients and controls.

    Two samples of one process seldom have the same core. So the edges are also reassigned to the
    two sides at random, to see how much of the difference chance explains. If the sides have many
    edges in common, as two years of a trade network do, a paired test joins that one.

    Parameters
    ----------
    A : hypergraph
        The first hypergraph, in any form that `to_incidence` takes.
    B : hypergraph
        The second. Nodes with equal labels are the same node. If one has only integers for labels
        and the other only text, as two files may, all are taken as text. The two may differ in
        their number of edges, and in the unit of their weights.
    seed : int or numpy.random.Generator, optional
        Makes the p-value and the strengths repeatable. The cores do not depend on it.
    weight : str, mapping or None, default "weight"
        An edge property of both, a mapping of edge to weight, or None for no weights. To weigh them
        in different ways, pass each through `to_incidence` first.

    Returns
    -------
    CoreComparison
        Who stayed in the core, who entered and who left, and whether that is beyond chance.

    See Also
    --------
    track_core : Makes the same test between windows of time.
    plot_core_comparison : Draws the result.
    significance_test : Gives the strength of one core, with a p-value.

    Notes
    -----
    These tests are the library's own, and are not in the paper. They take different edges to
    be independent. So if each patient gives several edges, a difference between single patients
    counts as one between the groups. See docs/method.md#two-hypergraphs.

    Examples
    --------
    >>> before = [[hub, (hub, leaf)] for hub in "ab" for leaf in range(20)]
    >>> after = [[hub, ("b", leaf)] for hub in "ac" for leaf in range(20)]
    >>> difference = cp.compare_cores(before, after, seed=0)
    >>> sorted(difference.kept), sorted(difference.entered), difference.p_value < 0.05
    (['a'], ['c'], True)
    """
    streams, n_threads = random_streams(seed), thread_count(n_threads)
    scoring = Scoring(p, q, xi)
    given = with_labels_alike(incidence_of(A, weight), incidence_of(B, weight))
    sides = dict(zip("AB", map(scoring.scored_edges, given), strict=True))
    for name, side in sides.items():
        if not ((side.weights > 0) & (edge_sizes(side) > 1)).any():
            raise InputError(f"there is nothing to compare: no edge of {name} joins two nodes")
    names = {**names_of(sides["B"]), **names_of(sides["A"])}
    with progress_bar(progress, total=3, desc="comparison", unit=" steps") as bar:
        first, second = (
            detect_core(side, rule=rule, p=p, q=q, xi=xi, n_threads=n_threads)
            for side in sides.values()
        )
        bar.update()
        strengths = _strengths(sides["A"], sides["B"], scoring, streams, n_threads)
        bar.update()
        real_a, real_b = map(real_edges, sides.values())
        both = pooled(real_a, real_b)
        events = events_of(both, np.arange(len(both.edges)), both.weights)
        n_first = len(real_a.edges)
        units = units_of(events, range(n_first), range(n_first, len(both.edges)))
        obstacle = _obstacle(real_a, real_b, both, can_be_permuted(units))
        shift, moved = NO_SHIFT, np.zeros(len(both.nodes), dtype=np.bool_)
        if not obstacle:
            pairing = pairing_of(events, units)
            moved = nodes_that_moved(events, units, pairing)
            if first.core != second.core:
                in_either = positions_of(as_labels(first.core | second.core), both.nodes)
                cut = cutter(rule, scoring, n_threads)
                shift = shift_of_cores(
                    events, units, pairing, in_either, cut, LEAST_DRAWS, streams(0)
                )
        bar.update()
    table = _node_table(both.nodes, first, second, moved)
    findings = obstacle or _findings(table, shift, names, first, second)
    lone = {name: lone_edges_in_words(side) for name, side in sides.items()}
    left_out = [f"In {name}, {words}" for name, words in lone.items() if words]
    return CoreComparison(
        kept=first.core & second.core,
        entered=second.core - first.core,
        left=first.core - second.core,
        p_value=None if obstacle else shift.p_value,
        summary=" ".join([findings, strengths, *left_out]),
        _table=table,
        _names=names,
    )


def _obstacle(first: Incidence, second: Incidence, both: Incidence, have_a_stratum: bool) -> str:
    """Why the nodes cannot be compared, or else nothing."""
    n_common = len(first.nodes) + len(second.nodes) - len(both.nodes)
    if n_common < _FEW_IN_COMMON * min(len(first.nodes), len(second.nodes)):
        how_many = f"only {counted(n_common, 'node')}" if n_common else "no node"
        return f"A and B have {how_many} in common, so only the cores' strengths are compared."
    if not have_a_stratum:
        return (
            "A and B have no size of edge in common, so a difference between their cores cannot "
            "be told from that between their sizes, and is not tested."
        )
    return ""


def _strengths(
    first: Incidence, second: Incidence, scoring: Scoring, streams: Streams, n_threads: int
) -> str:
    of_a, of_b = at_once(
        n_threads,
        lambda: strengths_of(first, ["size", "degree"], streams(1), scoring),
        lambda: strengths_of(second, ["size", "degree"], streams(1), scoring),
    )
    by_size, by_degree = (
        f"{in_hundredths(a)} in A and {in_hundredths(b)} in B"
        for a, b in zip(of_a, of_b, strict=True)
    )
    return (
        f"The strength is {by_size} against random members, and {by_degree} against equally busy "
        "nodes."
    )


def _node_table(
    nodes: pd.Index, first: CorePeriphery, second: CorePeriphery, moved: np.ndarray
) -> pd.DataFrame:
    ranks, cores, best = {}, {}, np.full(len(nodes), np.inf)
    for letter, found in (("a", first), ("b", second)):
        table = found._by_node()
        row = positions_of(nodes, table.index)  # which is one less than the rank
        ranks[f"rank_{letter}"] = pd.arrays.IntegerArray(row.astype(np.int64) + 1, mask=row < 0)
        cores[f"core_{letter}"] = (row >= 0) & table["core"].to_numpy()[row]
        best = np.where(row >= 0, np.minimum(best, row), best)
    table = pd.DataFrame({**ranks, **cores, "moved": moved}, nodes.rename("node"))
    return table.iloc[np.argsort(best, kind="stable")]


def _findings(
    table: pd.DataFrame,
    shift: Shift,
    names: Mapping[Hashable, str],
    first: CorePeriphery,
    second: CorePeriphery,
) -> str:
    def some(chosen: pd.Series) -> str:
        nodes = table.index[chosen.to_numpy()]
        shown = listing(nodes[:_NAMED].tolist(), len(nodes), names)
        return f"{len(nodes):,} ({shown})" if len(nodes) else "none"

    in_a, in_b = table["core_a"], table["core_b"]
    if first.core == second.core:
        size = counted(len(first.core), "node")
        sentences = [
            f"A and B have the same core of {size}." if first.core else "Neither has a core."
        ]
    else:
        sentences = [
            _verdict(shift, bool((table["moved"] & (in_a | in_b)).any())),
            f"Of the core nodes, {some(in_a & in_b)} stayed, {some(in_b & ~in_a)} entered in B, "
            f"and {some(in_a & ~in_b)} left.",
        ]
    for name, found in (("A", first), ("B", second)):
        if found.core and not found.beats_chance:
            sentences.append(f"The cut of {name} is no better than chance.")
    if table["moved"].any():
        sentences.append(f"Of all the nodes, {some(table['moved'])} moved beyond chance.")
    elif shift.has_power:
        sentences.append("No single node is shown to have moved beyond chance.")
    return " ".join(sentences)


def _verdict(shift: Shift, a_core_node_moved: bool) -> str:
    figures = f"{in_words(shift.times_chance)} (p = {shift.p_value:.2g})"
    if shift.p_value <= LEVEL:
        return f"The difference between the cores is beyond chance: {figures}."
    if a_core_node_moved:
        return f"A core node has moved, although the test of all together misses that: {figures}."
    if not shift.has_power:
        return (
            f"The cores differ, but {NO_POWER}. That is so if the sides have very few edges, or "
            "share many but are of unequal size, or differ only in their incidence weights."
        )
    return f"The difference between the cores is within what chance gives: {figures}."


def with_labels_alike(first: Incidence, second: Incidence) -> tuple[Incidence, Incidence]:
    """A file's labels are integers only if all are, so one word makes text of a whole side."""
    if {first.nodes.inferred_type, second.nodes.inferred_type} != {"integer", "string"}:
        return first, second
    return _with_text_labels(first), _with_text_labels(second)


def _with_text_labels(side: Incidence) -> Incidence:
    nodes = as_labels(map(str, side.nodes))
    edge_of = np.repeat(np.arange(len(side.edges)), edge_sizes(side))
    members = edge_arrays(side).members
    renamed = from_pairs(nodes, side.edges, side.weights, edge_of, members, cell_weights(side))
    return with_node_names(renamed, {str(node): name for node, name in names_of(side).items()})


def pooled(first: Incidence, second: Incidence) -> Incidence:
    """The edges of the first and then those of the second. Every weight must be positive."""
    in_first = positions_of(second.nodes, first.nodes)
    is_new = in_first < 0
    _refuse_twins(first.nodes[positions_of(first.nodes, second.nodes) < 0], second.nodes[is_new])
    nodes = as_labels(first.nodes.tolist() + second.nodes[is_new].tolist())
    position = np.where(is_new, len(first.nodes) + np.cumsum(is_new) - 1, in_first)
    node_of = np.append(edge_arrays(first).members, position[edge_arrays(second).members])
    sizes = np.append(edge_sizes(first), edge_sizes(second))
    cells = None
    if cell_weights(first) is not None or cell_weights(second) is not None:
        cells = np.append(_cells_or_ones(first), _cells_or_ones(second))
    weights = np.append(*_in_one_unit(first.weights, second.weights))
    edge_of = np.repeat(np.arange(len(sizes)), sizes)
    return from_pairs(nodes, pd.RangeIndex(len(sizes)), weights, edge_of, node_of, cells)


def _cells_or_ones(incidence: Incidence) -> np.ndarray:
    cells = cell_weights(incidence)
    return np.ones(len(edge_arrays(incidence).members)) if cells is None else cells


def _in_one_unit(first: np.ndarray, second: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Weights in cents on one side and in dollars on the other are no difference of the cores.

    They are rescaled only if they clearly differ, since rescaling by luck would bias the test.
    """
    if len(first) == 0 or len(second) == 0:
        return first, second
    one, other = np.log(first), np.log(second)
    gap = one.mean() - other.mean()
    spread = np.append(one - one.mean(), other - other.mean()).std()
    if abs(gap) <= _OTHER_UNITS * spread * np.sqrt(1 / len(one) + 1 / len(other)):
        return first, second
    return np.exp(one - one.mean()), np.exp(other - other.mean())


def _refuse_twins(only_first: pd.Index, only_second: pd.Index) -> None:
    if only_first.dtype != object and only_second.dtype != object:
        return
    by_text = {str(label): label for label in only_first.tolist()}
    twins = [label for label in only_second.tolist() if str(label) in by_text]
    if twins:
        one, other = brief(repr(by_text[str(twins[0])])), brief(repr(twins[0]))
        raise InputError(
            f"{counted(len(twins), 'label')} of the two hypergraphs differ only in type, such as "
            f"{one} and {other}. Convert those of one side, or rename them if they are other nodes"
        )

"""HyperNSM: the core score of Tudisco and Higham."""

from collections.abc import Hashable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._support.checks import check_count, check_number
from .._support.docstrings import documented
from .._support.labels import by_label, label_at, node_values
from .._support.printing import as_html, counted, keyword, python_or_command, with_names
from .._support.runtime import ForEach, in_turn, progress_bar, thread_count, threads
from ..adapters.convert import incidence_of
from ..adapters.kinds import HypergraphLike, Weight, is_dask
from ..adapters.partitioned import Partitioned, prepare
from ..errors import ConvergenceError, InputError, LimitError, warn
from ..incidence import (
    Incidence,
    SizeFactor,
    bare,
    cell_weights,
    edge_arrays,
    edge_factors,
    edge_sizes,
    names_of,
    size_factors,
    with_weights,
)
from ..solver.bins import Bins
from ..solver.cluster import DaskOperator
from ..solver.iteration import Operator, default_max_iter, solve
from ..solver.layout import Layout
from ..solver.operators import laid_out, operator_for
from .ranking import ranking, with_ties_exact
from .results import AboutNodes

Scores = Mapping[Any, float]
_SHOWN = 10
_MOST_P, _MOST_CONDITION = 1e12, 1e8  # the passes grow as the root of (p - 1) / (p - q)
PAPER_NORMS: tuple[float, float] = (11, 10)  # p and q, as in the paper's experiments


@dataclass(frozen=True, eq=False)
class Solution(AboutNodes):
    """What `hypernsm` returns.

    Attributes
    ----------
    nodes : pandas.Index
        The labels, in the order of the two arrays.
    scores : numpy.ndarray
        The scores, whose p-norm is 1. A node in no edge of positive weight has 0.
    log_scores : numpy.ndarray
        Their logarithms, which keep their order where a score underflows. ``-inf`` for 0.
    n_iter : int
        The number of passes over the data.
    objective : float
        The value f(x) of the function that `core_score` maximises.
    optimality_gap : float
        A proven bound on (f* - f(x)) / f(x), where f* is the optimum.
    eigenvalue : float
        λ in the paper's nonlinear eigenproblem, whose eigenvector is ``scores ** (p - q)``.
        At the optimum it equals the objective.

    Examples
    --------
    >>> cp.hypernsm(cp.hyperplane()).to_dataframe().head(2).round(3)
          score  rank
    node
    13    0.960     1
    1     0.912     2
    """

    nodes: pd.Index = field(repr=False)
    scores: np.ndarray = field(repr=False)
    log_scores: np.ndarray = field(repr=False)
    n_iter: int
    objective: float
    optimality_gap: float
    eigenvalue: float
    _names: Mapping[Hashable, str] | None = field(default=None, repr=False)
    _norms: tuple[float, float] = field(default=PAPER_NORMS, repr=False)  # p and q
    # What `xi` gave for each size of edge, if there was one. A function might not be picklable.
    _size_factors: np.ndarray | None = field(default=None, repr=False)

    def _factors_of(self, sizes: np.ndarray) -> np.ndarray:
        return (
            1 / sizes if self._size_factors is None else self._size_factors.take(sizes, mode="clip")
        )

    def _by_node(self) -> pd.DataFrame:
        return self.to_dataframe()

    def _repr_html_(self) -> str:
        sentence = f"The scores of {counted(len(self.nodes), 'node')}."
        top = with_names(self.to_dataframe().head(_SHOWN), self._names)
        return as_html(sentence, top, len(self.nodes) - _SHOWN)

    def to_dataframe(self) -> pd.DataFrame:
        """A row for each node, the highest score first, with ``score`` and ``rank`` (from 1)."""
        return score_table(self.nodes, self.scores, ranking(self.log_scores))


class Scoring(NamedTuple):
    """The setting of the score, which an analysis carries through all its steps."""

    p: float = 11
    q: float = 10
    xi: SizeFactor | None = None
    # An edge of one node says nothing of who meets whom, but would lift its node into the core.
    # The paper's rankings count such edges, so they set this to 1.
    least_size: int = 2

    def factors(self, sizes: np.ndarray) -> np.ndarray:
        """`xi`, but 0 for edges that are too small."""
        factors, counts = np.zeros(len(sizes)), sizes >= self.least_size
        factors[counts] = size_factors(sizes[counts].astype(np.int64), self.xi)
        return factors

    def solve(self, H: Incidence, n_threads: int | None, tol: float = 1e-8) -> Solution:
        xi = self.factors if self._leaves_out(H) else self.xi
        return hypernsm(H, p=self.p, q=self.q, xi=xi, tol=tol, n_threads=n_threads)

    def scored_edges(self, incidence: Incidence) -> Incidence:
        """With weight 0 for each edge that is worth nothing: it cannot need a core."""
        if self.xi is None and not self._leaves_out(incidence):
            return incidence
        counts = edge_factors(incidence, self.factors) > 0
        return with_weights(incidence, incidence.weights * counts)

    def _leaves_out(self, incidence: Incidence) -> bool:
        return bool(edge_sizes(incidence).min(initial=self.least_size) < self.least_size)


PAPER_SCORING = Scoring()


def score_table(nodes: pd.Index, scores: np.ndarray, order: np.ndarray) -> pd.DataFrame:
    columns = {"score": scores[order], "rank": np.arange(1, len(order) + 1)}
    return pd.DataFrame(columns, index=nodes[order].rename("node"))


@documented
def core_score(
    H: HypergraphLike,
    *,
    p: float = 11,
    q: float = 10,
    weight: Weight = "weight",
    xi: SizeFactor | None = None,
    tol: float = 1e-8,
    max_iter: int | None = None,
    x0: Scores | np.ndarray | None = None,
    n_threads: int | None = None,
    progress: bool = False,
    edges: bool = False,
) -> dict[Hashable, float]:
    r"""Score each node by how close it is to the core.

    A node scores high if it is the best member of many edges. One that only ever appears beside a
    better node scores low, however many edges it is in.

    Parameters
    ----------
    xi : callable, optional
        Says how much an edge of each size is worth. It maps an array of edge sizes to factors,
        which multiply the weights. The default is ``1 / size``.
    progress : bool, default False
        Show the number of passes and the error while it runs.
    edges : bool, default False
        Score the edges in place of the nodes, as HyperNetX's centralities can. They are scored as
        the nodes of the dual, in which each node is an edge, so their own weights play no part.

    Returns
    -------
    dict
        Node to score, or edge to score. A node in no edge of positive weight scores 0.

    Raises
    ------
    InputError
        For a bad hypergraph or argument.
    ConvergenceError
        If `tol` is not reached. Its ``last_iterate`` is a `Solution`.

    See Also
    --------
    detect_core : Turns the ranking into a set of nodes.
    hypernsm : Gives the same scores as arrays, with the solver's diagnostics.
    explain_node : Says which edges make a node's score.

    Notes
    -----
    This is HyperNSM, the method of the paper [1]_. The scores are the one non-negative vector
    :math:`x` of unit p-norm that maximises

    .. math:: f(x) = \sum_e \xi(e) \Big(\sum_{i \in e} x_i^q\Big)^{1/q},

    where :math:`\xi(e)` is the edge's weight times its factor from `xi`. The sum is large when
    every edge has at least one member with a high score. The solver's momentum and stopping rule,
    and incidence weights, are this library's additions. `H` may also be a Dask DataFrame. See
    docs/method.md#the-core-score.

    References
    ----------
    .. [1] {paper}

    Examples
    --------
    >>> import hypernetx as hnx
    >>> H = hnx.Hypergraph({"a": [1, 2, 3], "b": [1, 4], "c": [1, 5]})
    >>> scores = cp.core_score(H)
    >>> max(scores, key=scores.get), round(scores[4], 3)
    (1, 0.375)
    >>> sorted(cp.core_score(H, edges=True))
    ['a', 'b', 'c']
    """
    if edges:
        if is_dask(H) or isinstance(H, Partitioned):
            raise InputError("edges=True needs the hypergraph in memory, and not on Dask")
        H, weight = bare(incidence_of(H, weight)).dual(), "weight"
    solution = hypernsm(
        H,
        p=p,
        q=q,
        weight=weight,
        xi=xi,
        tol=tol,
        max_iter=max_iter,
        x0=x0,
        n_threads=n_threads,
        progress=progress,
    )
    return scores_by_label(solution)


def scores_by_label(solution: Solution) -> dict[Hashable, float]:
    lost = np.count_nonzero((solution.scores == 0) & np.isfinite(solution.log_scores))
    if lost:
        remedy = python_or_command("see hypernsm(...).log_scores", "their ranks are right")
        warn(f"{lost:,} scores are too small for a float and are 0; {remedy}")
    return by_label(solution.nodes, solution.scores)


@documented
def hypernsm(
    H: HypergraphLike,
    *,
    p: float = 11,
    q: float = 10,
    weight: Weight = "weight",
    xi: SizeFactor | None = None,
    tol: float = 1e-8,
    max_iter: int | None = None,
    x0: Scores | np.ndarray | None = None,
    n_threads: int | None = None,
    progress: bool = False,
) -> Solution:
    """Compute the core scores as arrays, with the solver's diagnostics.

    The scores are those of `core_score`. On a large hypergraph, prefer this function, because it
    builds no dict.

    Parameters
    ----------
    xi : callable, optional
        Says how much an edge of each size is worth. It maps an array of edge sizes to factors,
        which multiply the weights. The default is ``1 / size``.
    progress : bool, default False
        Show the number of passes and the error while it runs.

    Returns
    -------
    Solution
        The scores, the number of passes, and a bound on the distance from the optimum.

    See Also
    --------
    core_score : Gives a dict, states the formula, and lists the errors.

    Notes
    -----
    The method is the paper's [1]_. The momentum, the stopping rule and the optimality gap are this
    library's additions. `H` may also be a Dask DataFrame. See docs/method.md#how-it-is-solved.

    References
    ----------
    .. [1] {paper}

    Examples
    --------
    >>> solution = cp.hypernsm(cp.hyperplane())
    >>> round(solution.objective, 4), solution.optimality_gap < 1e-10
    (2.0018, True)
    """
    q = check_number("q", q, above=1)
    p = check_number("p", p)
    if p <= q:
        raise InputError(f"p must be greater than q, but p = {p:g} and q = {q:g}")
    if p > _MOST_P or (max_iter is None and p - 1 > _MOST_CONDITION * (p - q)):
        raise LimitError(
            f"p = {p:.12g} and q = {q:.12g} would take too long, or need more digits than a float "
            f"has. Keep p below {_MOST_P:g}, and p - q above p / {_MOST_CONDITION:g}"
        )
    tol = check_number("tol", tol, above=0)
    max_iter = default_max_iter(p, q, tol) if max_iter is None else max_iter
    max_iter = check_count("max_iter", max_iter)

    source = prepare(H, weight)
    with (
        _operator(source, xi, q, thread_count(n_threads)) as (operator, nodes, active),
        progress_bar(progress, desc="HyperNSM", unit=" passes") as bar,
    ):

        def after_pass(error: float) -> None:
            if not bar.disable:
                bar.set_postfix_str(f"error {error:.0e}, aim {tol:.0e}", refresh=False)
                bar.update()

        outcome = solve(operator, _start(x0, nodes, active), p, q, tol, max_iter, after_pass)

    log_scores = np.full(len(nodes), -np.inf)
    log_scores[active] = outcome.log_scores
    if converged := outcome.error <= tol:  # written so, a NaN fails too
        log_scores[active] = with_ties_exact(outcome.log_scores, tol)
    with np.errstate(under="ignore"):
        scores = np.exp(log_scores)
    solution = Solution(
        nodes=nodes,
        scores=scores,
        log_scores=log_scores,
        n_iter=outcome.n_iter,
        objective=outcome.objective,
        optimality_gap=outcome.optimality_gap,
        eigenvalue=outcome.eigenvalue,
        _norms=(p, q),
        _size_factors=_by_size(source, xi),
        _names=names_of(source) if isinstance(source, Incidence) else None,
    )
    if not converged:
        cause = (
            f"{keyword('max_iter')} = {max_iter} passes were reached; raise {keyword('max_iter')} "
            f"or {keyword('tol')}"
            if outcome.n_iter == max_iter
            else f"rounding allows no less at this p and q; raise {keyword('tol')}"
        )
        raise ConvergenceError(
            f"HyperNSM did not converge: the error is about {outcome.error:.1e}, above "
            f"{keyword('tol')} = {tol:g}, and {cause}",
            solution,
        )
    return solution


def _by_size(source: Incidence | Partitioned, xi: SizeFactor | None) -> np.ndarray | None:
    """The factor that `xi` gives, at the index of each size that occurs."""
    if xi is None or not isinstance(source, Incidence):
        return None
    counts = np.bincount(edge_sizes(source), minlength=1)
    factors, sizes = np.zeros(len(counts)), 1 + np.flatnonzero(counts[1:])
    factors[sizes] = size_factors(sizes, xi)
    return factors


@contextmanager
def _operator(
    source: Incidence | Partitioned, xi: SizeFactor | None, q: float, n_threads: int
) -> Iterator[tuple[Operator, pd.Index, np.ndarray]]:
    """The operator, all the nodes, and the positions of those that it works on."""
    if isinstance(source, Partitioned):
        operator = DaskOperator(source.map(_layout, xi), len(source.nodes), q)
        yield operator, source.nodes, operator.active
    else:
        with threads(n_threads) as for_each:
            layout = (
                _layout(source, None, xi, for_each)
                if cell_weights(source) is None
                else _weighted_layout(source, xi, q, for_each)
            )
            yield operator_for(layout, q, for_each), source.nodes, layout.nodes


def _layout(
    part: Incidence,
    positions: np.ndarray | None,
    xi: SizeFactor | None,
    for_each: ForEach = in_turn,
) -> Layout | Bins:
    """`positions` says where the part's nodes are in a larger whole, if it has one."""
    layout = laid_out(*edge_arrays(part), edge_factors(part, xi), len(part.nodes), for_each)
    return layout if positions is None else layout._replace(nodes=positions[layout.nodes])


def _weighted_layout(
    source: Incidence, xi: SizeFactor | None, q: float, for_each: ForEach
) -> Layout | Bins:
    cells: Any = cell_weights(source)
    with np.errstate(all="ignore"):
        layout = laid_out(
            *edge_arrays(source), edge_factors(source, xi), len(source.nodes), for_each, cells, q
        )
    assert layout.cells is not None
    extremes = [layout.cells.min(initial=1), layout.factors.max(initial=1)]
    if not (np.isfinite(extremes).all() and layout.factors.all()):
        raise InputError(
            "the weights of edges and memberships together span more than a float holds"
        )
    return layout


def _start(x0: Any, nodes: pd.Index, active: np.ndarray) -> np.ndarray:
    """The log scores that the iteration starts from, for the nodes at the positions `active`."""
    if x0 is None:
        return np.zeros(len(active))
    if not isinstance(x0, Mapping | pd.Series):
        if np.ndim(x0) != 1 or len(x0) != len(nodes):
            raise InputError(
                f"x0 must be a mapping, or hold a number for each of {len(nodes)} nodes"
            )
        x0 = dict(zip(nodes, x0, strict=True))
    start = node_values(x0, nodes[active], "x0")
    bad = (start <= 0) | (start == np.inf)
    if bad.any():
        node = label_at(nodes, active[bad.argmax()])
        raise InputError(f"x0 must be positive and finite, but node {node} has {start[bad][0]:g}")
    return np.log(start)

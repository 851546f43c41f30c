"""The paper's comparison of methods, in one call."""

import time
from collections.abc import Callable, Hashable, Iterable, Mapping
from functools import cache, partial
from numbers import Real
from typing import Any, NamedTuple, cast

import numpy as np
import pandas as pd

from .._support.checks import Seed, check_limit, make_rng
from .._support.choices import MAX_PAIRS
from .._support.docstrings import documented
from .._support.labels import by_label
from .._support.runtime import progress_bar, thread_count
from ..adapters.convert import incidence_of
from ..adapters.dataframes import reusable
from ..adapters.kinds import HypergraphLike, Weight
from ..adapters.shaping import to_incidence
from ..algorithms.planted.probability import NoPlantedCore, probability_of
from ..algorithms.planted.refined import refined_from
from ..algorithms.profiles import core_mask, profile_of, score_array
from ..algorithms.ranking import ranking, tie_ends
from ..algorithms.scores import PAPER_SCORING, Scores, Scoring, Solution, scores_by_label
from ..edgesets import distinct_edges
from ..errors import ConvergenceError, InputError, LimitError
from ..incidence import Incidence, SizeFactor, cell_weights, degrees, edge_sizes, without_cells
from .clique import (
    borgatti_everett_score,
    clique_expansion,
    count_pairs,
    flattened,
    graph_nsm_score,
)
from .hypercores import hypercoreness
from .umhs import umhs_score

GraphMethods = Mapping[str, Callable[[Any], Scores]]
_MOST_STEPS = 600  # of Borgatti-Everett, which on real data takes under 100
_LARGE_EXPANSION = 50_000  # pairs; beyond this, building an nx.Graph takes longer than the methods


class Method(NamedTuple):
    about: str
    is_on_the_graph: bool = False
    is_slow: bool = False


METHODS = {
    "HyperNSM": Method("favours nodes that are the best member of many edges; this report uses it"),
    "GraphNSM": Method(
        "the same, with links between all the members of each edge",
        is_on_the_graph=True,
        is_slow=True,
    ),
    "Borgatti-Everett": Method(
        "the classic fit of a core to those links", is_on_the_graph=True, is_slow=True
    ),
    "UMHS": Method("puts first the nodes of five small sets that touch every edge"),
    "degree": Method("counts each node's distinct edges"),
    "refined": Method("HyperNSM, less the credit for edges that another member explains"),
    "hypercoreness": Method("how deep a node lies in densely connected groups", is_slow=True),
    "probability": Method("the chance of being one of the nodes that the data were collected from"),
}


@documented
def compare_methods(
    H: HypergraphLike,
    *,
    core: Iterable[Hashable] | None = None,
    seed: Seed = None,
    scores: Scores | Mapping[str, Scores | Callable[[Any], Scores]] | None = None,
    weight: Weight = "weight",
    max_pairs: float | None = MAX_PAIRS,
    return_scores: bool = False,
    graph_methods: GraphMethods | None = None,
    n_threads: int | None = None,
    p: float = 11,
    q: float = 10,
    xi: SizeFactor | None = None,
) -> Any:
    """Rank the nodes by every method, and judge each ranking.

    Without a known core, the rankings are judged by how sharp their profiles are. With one, they
    are also judged by how well they recover it.

    Parameters
    ----------
    core : iterable of nodes, or mapping of node to bool, optional
        A known core.
    seed : int or numpy.random.Generator, optional
        Makes UMHS repeatable, which is the only method that draws at random.
    scores : mapping, optional
        Your own ranking, as a mapping of node to score. HyperNetX's centralities give one with
        ``edges=False``. Its row is called ``yours``. For several, map each one's name to its
        scores, or to a function of `H` that gives them.
    return_scores : bool, default False
        Return a pair: the table, and a dict of each method's scores, which `plot_profile` takes.
    graph_methods : mapping, optional
        Your own methods for graphs, such as ``{"PageRank": nx.pagerank}``. Each is called with the
        `clique_expansion`, and gives a score for each node. They share one ``nx.Graph``, so none
        should change it.
    p : float, default 11
        The norm of the whole vector of scores. It must be above `q`. The nearer it is to `q`, the
        further the periphery's scores fall below the core's. It is for HyperNSM, GraphNSM and the
        refined score. The probability is fitted to the default setting, and always uses that.
    xi : callable, optional
        Says how much an edge of each size is worth to HyperNSM and the refined score, as in
        `core_score`.

    Returns
    -------
    pandas.DataFrame
        A row for each method, with these columns:

        - ``profile_area`` is the mean of the unweighted profile, on the distinct edges of positive
          weight. Lower is sharper.
        - ``precision``, if there is a `core`, is the share of core nodes among the top
          ``len(core)``. A tie is shared evenly.
        - ``average_precision``, likewise, judges the whole ranking. A tie is one threshold.
        - ``seconds`` is the time taken, and is empty for ready scores.
        - ``status`` is "ok", or says why the method was refused and its figures are empty.

    See Also
    --------
    plot_profile : Draws the profiles.
    plot_intersection_profile : Draws the recovery of a known core.

    Notes
    -----
    The paper [1]_ compares HyperNSM, GraphNSM, Borgatti-Everett and UMHS. The other rows, and the
    profile area as one number, are this library's additions. See docs/method.md#the-baselines.

    The clique expansion is built once, as an ``nx.Graph``, for GraphNSM, Borgatti-Everett and your
    `graph_methods`, and that is not timed. Without methods of your own, an expansion of over 50,000
    pairs stays in arrays, which gives the same results sooner.

    References
    ----------
    .. [1] {paper}

    Examples
    --------
    >>> table = cp.compare_methods(cp.hyperplane(), core={1, 13}, seed=0)
    >>> table.loc[["HyperNSM", "GraphNSM"], "precision"].tolist()
    [1.0, 0.5]
    """
    H = reusable(H)  # the user's functions read it again
    incidence = incidence_of(H, weight)
    if len(incidence.nodes) == 0:
        raise InputError("the hypergraph has no nodes to compare rankings of")
    if _is_one_ranking(scores):
        scores = cast(Any, {"yours": scores})
    if not isinstance(scores, Mapping | None):
        raise InputError("scores must map nodes to scores, or names to such mappings")
    graph_methods = {} if graph_methods is None else graph_methods
    if not isinstance(graph_methods, Mapping) or not all(map(callable, graph_methods.values())):
        raise InputError("graph_methods must map names to functions, as {'PageRank': nx.pagerank}")
    for warm_up in _methods(
        make_rng(0), None, PAPER_SCORING, thread_count(n_threads)
    ).values():  # keeps compilation out of the timings
        warm_up(to_incidence([[0, leaf] for leaf in range(1, 9)]))
    table, found = evaluate_methods(
        incidence,
        core,
        seed,
        max_pairs,
        cast(Any, scores),
        H,
        scoring=Scoring(p, q, xi),
        graph_methods=graph_methods,
        n_threads=n_threads,
    )
    return (table, found) if return_scores else table


def _is_one_ranking(scores: Any) -> bool:
    if isinstance(scores, Mapping):
        return bool(scores) and all(isinstance(value, Real) for value in scores.values())
    return isinstance(scores, pd.Series | Solution)


def evaluate_methods(
    incidence: Incidence,
    core: Any,
    seed: Seed,
    max_pairs: float | None = MAX_PAIRS,
    scores: Mapping[str, Any] | None = None,
    H: Any = None,
    *,
    scoring: Scoring,
    solution: Solution | None = None,
    n_threads: int | None = None,
    without: tuple[str, ...] = (),
    graph_methods: GraphMethods | None = None,
) -> tuple[pd.DataFrame, dict[str, Any]]:
    """The table, and each method's scores.

    `H` is what the user's own functions take. `solution` is the hypergraph's by this `scoring`.
    The methods that start from it then do not solve again, and their seconds leave that out. The
    methods named in `without` are not run.
    """
    truth = None if core is None else core_mask(core, incidence.nodes)
    distinct = distinct_edges(incidence)
    # Only HyperNSM uses incidence weights, and here it counts the edges of one node too.
    if cell_weights(incidence) is not None or (edge_sizes(incidence) == 1).any():
        solution = None
    limit = check_limit("max_pairs", max_pairs)
    methods = _methods(make_rng(seed), solution, scoring, thread_count(n_threads))
    methods = {name: method for name, method in methods.items() if name not in without}
    found: dict[str, Any] = {}

    def judge(name: str, given: Any, hypergraph: Any) -> dict[str, Any]:
        row: dict[str, Any] = {"status": "ok"}
        if callable(given):
            start = time.perf_counter()
            given = given(hypergraph)
            row["seconds"] = time.perf_counter() - start
        found[name] = given
        values = score_array(given, incidence.nodes)
        row["profile_area"] = profile_of(distinct, values).mean()
        return row if truth is None else row | recovery(values, truth)

    # The user's rows come first, so that a mistake in them shows before the long work.
    graph_methods = graph_methods or {}
    for name in graph_methods:
        if name in methods or name in (scores or {}):
            raise InputError(f"there is a row {name!r} already; give your method another name")
    user_rows = {}
    for name, given in (scores or {}).items():
        if name in methods:
            raise InputError(f"{name!r} is a built-in row; give your scores another name")
        user_rows[name] = judge(name, given, H)

    rows = {}
    plain = without_cells(incidence, "except for HyperNSM, the comparison")

    @cache
    def expansion() -> Any:
        if graph_methods or count_pairs(plain) <= _LARGE_EXPANSION:
            return clique_expansion(plain, max_pairs=limit)
        return flattened(plain, limit)

    def input_of(name: str) -> Any:
        if name in graph_methods or METHODS[name].is_on_the_graph:
            return expansion()
        return incidence if name == "HyperNSM" else plain

    methods |= graph_methods  # last, so that nothing they do to the graph reaches our rows
    with progress_bar(total=len(methods), desc="comparing", unit=" methods") as bar:
        for name, method in methods.items():
            try:
                rows[name] = judge(name, method, input_of(name))
            except (LimitError, ConvergenceError, NoPlantedCore) as error:
                rows[name] = {"status": f"refused: {error}"}
            bar.update()
    rows.update(user_rows)
    measures = [] if truth is None else ["precision", "average_precision"]
    table = pd.DataFrame(
        list(rows.values()),
        index=pd.Index(list(rows), name="method", tupleize_cols=False),
        columns=["profile_area", *measures, "seconds", "status"],
    )
    return table, {name: found[name] for name in rows if name in found}


def recovery(scores: np.ndarray, truth: np.ndarray) -> dict[str, float]:
    """Neither measure depends on how ties are broken, so labels cannot give the core away."""
    order = ranking(scores)
    ends = tie_ends(scores[order])
    found = np.cumsum(truth[order])[ends - 1]
    size = truth.sum()
    return {
        "precision": float(np.interp(size, np.append(0, ends), np.append(0, found)) / size),
        "average_precision": float((np.diff(found, prepend=0) * found / ends).sum() / size),
    }


def degree_score(incidence: Incidence) -> dict[Hashable, float]:
    return by_label(
        incidence.nodes, degrees(distinct_edges(without_cells(incidence, "the degree")))
    )


def _borgatti_everett(graph: Any) -> dict[Hashable, float]:
    try:
        return borgatti_everett_score(graph, max_iter=_MOST_STEPS, max_pairs=None)
    except ConvergenceError:
        raise ConvergenceError(
            f"it has not converged in {_MOST_STEPS:,} steps, as happens on long chains. "
            "borgatti_everett_score goes on for longer"
        ) from None


def _methods(
    rng: np.random.Generator, solution: Solution | None, scoring: Scoring, n_threads: int
) -> dict[str, Callable[[Any], Any]]:
    """Those on the graph get the clique expansion, whose size has been checked."""
    of_paper = scoring._replace(least_size=1)

    def solved(incidence: Incidence) -> Solution:
        return solution or of_paper.solve(incidence, n_threads)

    def refined(incidence: Incidence) -> dict[Hashable, float]:
        return refined_from(
            of_paper.scored_edges(incidence), solved(incidence).log_scores, n_threads
        )

    def probability(incidence: Incidence) -> dict[Hashable, float]:
        z = solution.log_scores if solution and scoring == PAPER_SCORING else None
        return probability_of(incidence, None, n_threads, z, as_ranking=True)

    return {
        "HyperNSM": lambda incidence: scores_by_label(solved(incidence)),
        "GraphNSM": partial(
            graph_nsm_score, p=scoring.p, q=scoring.q, max_pairs=None, n_threads=n_threads
        ),
        "Borgatti-Everett": _borgatti_everett,
        "UMHS": partial(umhs_score, seed=rng),
        "degree": degree_score,
        "refined": refined,
        "hypercoreness": hypercoreness,
        "probability": probability,
    }

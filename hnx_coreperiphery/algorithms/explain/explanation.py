"""Why is this node in the core, or not?"""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..._support.checks import check_choice
from ..._support.choices import RULES
from ..._support.labels import a_type, positions_of
from ..._support.printing import as_html, as_repr, told_apart
from ...adapters.convert import incidence_of
from ...adapters.kinds import HypergraphLike, Weight
from ...errors import InputError
from ...incidence import Incidence, SizeFactor, edge_arrays, names_of
from ..cores.detection import CorePeriphery, core_from
from ..scores import Scoring, Solution
from .contributions import parts_of_scores
from .lookup import position_of_node
from .reasons import summary_of

_SHOWN = 8
_AGREEMENT = 1e-4  # in log score; far above the solver's error, and below that of other weights
_OTHER_DATA = (
    "result is not that of this hypergraph: {}. Pass the same hypergraph and weight as to "
    "detect_core, or leave result out"
)


@dataclass(frozen=True, eq=False, repr=False)
class NodeExplanation:
    """What `explain_node` returns.

    Attributes
    ----------
    summary : str
        Where the node ranks, whether it is in the core, and why.
    edges : pandas.DataFrame
        A row for each of the node's edges of positive weight, by edge label, with the largest
        contribution first. ``contribution`` is the part of the node's score that comes from the
        edge, and these add up to 1. ``share`` is the node's part of the edge: near 1 if it is by
        far the best member, and near 0 beside a better one. ``leader`` is the member with the
        largest share, or of several that tie, the one whose label comes first.
    """

    summary: str
    edges: pd.DataFrame
    _names: Mapping[Hashable, str]

    def _shown(self, n_rows: int = _SHOWN) -> pd.DataFrame:
        table = self.edges.head(n_rows).round({"contribution": 3, "share": 3})
        leaders = table["leader"].unique().tolist()
        names = dict(zip(leaders, told_apart(leaders, self._names), strict=True))
        return table.assign(leader=[names[leader] for leader in table["leader"]])

    def __repr__(self) -> str:
        return as_repr(self.summary, self._shown(), "{:.3f}", len(self.edges) - _SHOWN)

    def _repr_html_(self) -> str:
        return as_html(self.summary, self._shown(), len(self.edges) - _SHOWN)


def explain_node(
    H: HypergraphLike,
    node: Hashable,
    *,
    result: CorePeriphery | None = None,
    rule: str = "auto",
    p: float = 11,
    q: float = 10,
    weight: Weight = "weight",
    n_threads: int | None = None,
    xi: SizeFactor | None = None,
) -> NodeExplanation:
    """Say why a node is in the core or outside it, and which edges make its score.

    A node earns its score in the edges that it *leads*, which are those in which it is the best
    member. So a node that is in many edges, but always beside a better one, can rank low.

    Parameters
    ----------
    H : hypergraph
        A HyperNetX or XGI hypergraph, a NetworkX graph, an `Incidence`, a table, a sparse matrix,
        or a dict or list of edges.
    node : label or str
        The node's label, or else its name.
    result : CorePeriphery, optional
        What `detect_core` gave for `H`. It saves computing the core again, and its own rule, `p`
        and `q` then hold.
    rule : str, default "auto"
        How a core is cut from the ranking. The default picks the rule that the data support, and
        `detect_core` lists the others.
    p : float, default 11
        The norm of the whole vector of scores. It must be above `q`. The nearer it is to `q`, the
        further the periphery's scores fall below the core's.
    q : float, default 10
        The norm within an edge, above 1. If it is large, only an edge's best member counts. Near 1,
        all members count alike, and the scores follow the degrees.
    weight : str, mapping or None, default "weight"
        The name of the edge property that holds the weights, or a mapping of edge to weight. With
        None, every edge has weight 1.
    n_threads : int, optional
        The number of threads, by default one per usable CPU core. The result does not depend on it.
    xi : callable, optional
        Says how much an edge of each size is worth, as in `core_score`. An edge that is worth 0 is
        left out.

    Returns
    -------
    NodeExplanation
        A few sentences, and a table of the node's edges.

    Raises
    ------
    InputError
        If there is no such node, with the nearest matches; or if `result` is of other data.

    See Also
    --------
    detect_core : Names the core.
    core_stability : Says how sure a node's place is.

    Notes
    -----
    The split is exact. It is the condition that the scores of the paper [1]_ meet at the optimum,
    written edge by edge, and what it splits is the p-th power of the score. Reading it as an
    explanation is this library's own idea. See docs/method.md#what-makes-a-nodes-score.

    References
    ----------
    .. [1] F. Tudisco and D. J. Higham. "Core-periphery detection in hypergraphs." SIAM Journal on
       Mathematics of Data Science 5, 2023. https://doi.org/10.1137/22M1480926
       Preprint: https://arxiv.org/abs/2202.12769

    Examples
    --------
    >>> cp.explain_node(cp.hyperplane(), 1).edges["contribution"].round(3).tolist()
    [0.625, 0.26, 0.115]
    """
    incidence = incidence_of(H, weight)
    position = position_of_node(incidence, node)
    if result is not None and not isinstance(result, CorePeriphery):
        raise InputError(f"result must come from detect_core, not be {a_type(result)}")
    check_choice("rule", rule, RULES)
    scoring = Scoring(p, q, xi)
    # A result that version 0.3 stored has no solution.
    solution = None if result is None else result._solution
    if solution is None:
        solution = scoring.solve(incidence, n_threads)
    if result is None:
        result = core_from(scoring.worthwhile(incidence), solution, rule, None, n_threads)

    z = _log_scores_for(incidence, solution)
    p, _ = solution._norms
    parts = parts_of_scores(incidence, solution, z, position)
    is_own = edge_arrays(parts.edges).members == position
    total = parts.contribution[is_own].sum()  # which is 1 if the edges give the score
    edges_give_score = abs(total - 1) <= p * _AGREEMENT if is_own.any() else z[position] == -np.inf
    stated = result.scores.get(incidence.nodes[position], np.nan)
    result_has_score = np.isclose(stated, np.exp(z[position]), rtol=_AGREEMENT)
    if not (edges_give_score and result_has_score):
        raise InputError(_OTHER_DATA.format("the node's edges do not give its score"))

    columns = {
        "contribution": parts.contribution[is_own] / total,
        "share": parts.share[is_own],
        "leader": incidence.nodes[parts.leader].to_numpy(),
    }
    edges = pd.DataFrame(columns, parts.edges.edges.rename("edge"))
    return NodeExplanation(
        summary_of(incidence, result, position, parts),
        edges.sort_values("contribution", ascending=False, kind="stable"),
        names_of(incidence),
    )


def _log_scores_for(incidence: Incidence, solution: Solution) -> np.ndarray:
    if solution.nodes.equals(incidence.nodes):
        return solution.log_scores
    positions = positions_of(incidence.nodes, solution.nodes)
    if len(positions) != len(solution.nodes) or (positions < 0).any():
        raise InputError(_OTHER_DATA.format("it has other nodes"))
    return solution.log_scores[positions]

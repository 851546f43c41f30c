"""Why is this node in the core, or not?"""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from ..._support.checks import check_choice
from ..._support.choices import RULES
from ..._support.docstrings import documented
from ..._support.labels import a_type, as_labels, plain_form, positions_of
from ..._support.printing import as_html, as_repr, brief, told_apart
from ...adapters.convert import incidence_of
from ...adapters.kinds import HypergraphLike, Weight
from ...errors import InputError
from ...incidence import Incidence, SizeFactor, degrees, edge_arrays, names_of
from ..cores.detection import CorePeriphery, core_from
from ..cores.requests import Request
from ..scores import Scoring, Solution
from .contributions import parts_of_scores, sole_leaders
from .reasons import summary_of

_SHOWN = 8
_AGREEMENT = 1e-4  # in log score; far above the solver's error, and below that of other weights
_OTHER_DATA = (
    "result is not that of this hypergraph: {}. Pass the same hypergraph and weight as to "
    "detect_core, or leave result out"
)
_SUGGESTED = 5
_MOST_SEARCHED = 50_000  # nodes, the busiest first; an error should come within a second or so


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
        largest share, or None if several tie.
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


@documented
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
    node : label or str
        The node's label, or else its name.
    result : CorePeriphery, optional
        What `detect_core` gave for `H`. It saves computing the core again, and its own rule, `p`
        and `q` then hold.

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
    .. [1] {paper}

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
    if result is None or np.isnan((solution := result._solution).objective):
        solution = scoring.solve(incidence, n_threads)
    if result is None:
        result = core_from(scoring.scored_edges(incidence), solution, Request(rule), n_threads)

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
        "leader": sole_leaders(incidence.nodes, parts.leader, parts.is_tied),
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


def position_of_node(incidence: Incidence, node: Any) -> int:
    """A label counts before a name."""
    if not isinstance(node, Hashable):
        raise InputError(f"node must be one label or name, not {brief(node)}")
    names = names_of(incidence)
    position = int(positions_of(as_labels([node]), incidence.nodes)[0])
    if position >= 0:
        return position
    named = [label for label, name in names.items() if name == node]
    if len(named) == 1:
        return int(positions_of(as_labels(named), incidence.nodes)[0])
    if named:
        labels = ", ".join(brief(repr(label)) for label in named[:_SUGGESTED])
        raise InputError(f"{len(named):,} nodes are named {node!r}: pass a label, as in {labels}")
    nearest = _nearest(incidence, _folded(node))
    advice = f"; the nearest are {', '.join(nearest)}" if nearest else ""
    raise InputError(f"there is no node {brief(repr(node))}{advice}")


def _folded(label: Any) -> str:
    return plain_form(str(label)).casefold()


def _nearest(incidence: Incidence, text: str) -> list[str]:
    """Nodes whose label or name is the text but for case or type, holds it, or is like it."""
    names = names_of(incidence)
    busiest = np.argsort(-degrees(incidence), kind="stable")[:_MOST_SEARCHED]
    by_text: dict[str, Hashable] = {}
    for label in incidence.nodes[busiest].tolist():
        by_text.setdefault(_folded(label), label)
        by_text.setdefault(_folded(names.get(label, label)), label)
    matches = [text] if text in by_text else []
    matches += islice((known for known in by_text if text in known), _SUGGESTED)
    matches += get_close_matches(text, by_text, _SUGGESTED)
    labels = list(dict.fromkeys(by_text[match] for match in matches))[:_SUGGESTED]
    return [
        brief(repr(label)) + (f" ({brief(names[label])})" if label in names else "")
        for label in labels
    ]

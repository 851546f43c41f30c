"""Split the nodes into a core and a periphery."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from itertools import compress
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ..._support.docstrings import documented
from ..._support.labels import a_type, as_labels, by_label, positions_of
from ..._support.printing import as_html, listing, with_names
from ..._support.runtime import at_once, thread_count
from ...adapters.convert import incidence_of
from ...adapters.dataframes import reusable
from ...adapters.kinds import HypergraphLike, Weight
from ...adapters.shaping import to_incidence
from ...edgesets import are_all_edges, distinct_edges, real_edges, select_edges
from ...errors import InputError
from ...incidence import (
    Incidence,
    SizeFactor,
    bare,
    cell_weights,
    degrees,
    edge_sizes,
    names_of,
    stores_of,
)
from ..chance.answer import facts_of_test
from ..chance.significance import Significance
from ..explain.contributions import edge_table_of
from ..facts import CoreFacts
from ..profiles import profile_of
from ..ranking import TIE, ranking
from ..results import AboutNodes
from ..scores import Scoring, Solution, score_table
from ..verdicts import answer_of, summary_of
from .covers import hits, sole_edges
from .cuts import Cut, differ_much
from .requests import Request, request_for, users_cut
from .rules import RULE_TABLE, cut_core
from .tiers import expected_misses

if TYPE_CHECKING:
    import hypernetx as hnx

_SHOWN = 10
WORTH_THREADS = 20_000  # nodes; with fewer, the steps are over before a thread has started


@dataclass(frozen=True, eq=False, repr=False)
class CorePeriphery(AboutNodes):
    """What `detect_core` returns.

    `node_table` has the columns of `to_dataframe`. `annotate` also sets the score as
    ``core_score``.

    Attributes
    ----------
    core, periphery : frozenset
        Together they hold every node. The core is empty if there is none. HyperNetX wants a list
        here: ``H.remove_nodes(found.core)`` removes nothing, so pass ``list(found.core)``.
    scores : dict
        Maps each node to its `core_score` without the edges of one node.
    profile : numpy.ndarray
        The `core_periphery_profile` of those scores, likewise without such edges.
    rule : {"hubs", "blocks", "cover", "likelihood", "weights", "layers", "size", "touch", "given"}
        The rule that made the cut; with ``"auto"``, the one that it chose. Passing it to
        `detect_core` gives the same core, unless that is a cover with stray edges. The last three
        say that you set the core yourself, by `size`, `touch` or `nodes`.
    summary : str
        How much the core touches, how far to trust it, and whether a much different core also
        beats chance.
    undecided : frozenset
        Nodes that tie for the lead of an edge that the cover does not yet touch. One of them is
        needed, and the data do not say which. They are counted in `periphery`.
    touched : float or None
        The share of the distinct edges of two or more nodes that hold a core node. None in a
        result stored by version 0.1.
    beats_chance : bool or None
        False if there is no core, or if random edges often give as good a cut. None for a core
        that you set, and in a result stored before version 0.3.
    distinct : bool or None
        True if the core has a natural boundary. False if it shades into the periphery, so that its
        exact size is a convention, if the choice of the cut was a close call, or if there is no
        core that beats chance. None for a core that you set, and in a result stored before 0.5.

    Examples
    --------
    >>> cp.detect_core([[1, 2, 3], [1, 4], [1, 5]]).to_dataframe().head(2).round(2)
          score  rank   core  degree  sole_core_edges
    node
    1      1.00     1   True       3                3
    4      0.37     2  False       1                0
    """

    core: frozenset[Hashable]
    periphery: frozenset[Hashable]
    scores: dict[Hashable, float]
    profile: np.ndarray
    rule: str
    summary: str
    _table: pd.DataFrame
    _solution: Solution
    _candidates: pd.DataFrame
    _facts: CoreFacts
    undecided: frozenset[Hashable] = frozenset()
    touched: float | None = None
    _names: Mapping[Hashable, str] | None = None
    beats_chance: bool | None = None
    distinct: bool | None = None
    _cell_weight: str | None = None  # the name of the incidence weights, if the scores used any
    _weightless: pd.Index | tuple[()] = ()  # the edges that the weights or `xi` left out

    def to_dataframe(self) -> pd.DataFrame:
        """A row for each node, the highest score first.

        The columns are ``score``, ``rank`` (from 1), ``core`` (membership), ``degree``, and
        ``sole_core_edges``: in how many edges the node is the only core member. Both counts are
        of edges with a positive weight and two or more nodes.
        """
        return self._table.copy()

    def candidates(self) -> pd.DataFrame:
        """A row for each cut that ``rule="auto"`` weighed, with the chosen one first.

        ``rule``, ``touched``, ``beats_chance`` and ``distinct`` are as in this result. ``size``
        counts the cut's ``nodes``, which are a frozenset, and ``chosen`` marks this result's own.
        For your own `nodes` the default core follows, and for any other rule there is one row.

        >>> found = cp.detect_core(cp.datasets.load("lesmis", as_incidence=True))
        >>> found.candidates()[["rule", "size", "distinct", "chosen"]]
                 rule  size  distinct  chosen
        0        hubs     5     False    True
        1  likelihood     5     False   False
        2      blocks    13     False   False
        3       cover    25     False   False
        """
        nodes = [frozenset(labels.tolist()) for labels in self._candidates["nodes"]]
        return self._candidates.assign(nodes=nodes)

    def answer(self, H: HypergraphLike, test: Significance) -> str:
        """The report's short answer to "is this core real?", such as "A core beyond hubs".

        `H` is the hypergraph of this result, and `test` its `significance_test` against the
        degrees. docs/method.md#the-short-answer lists the answers.

        >>> H = cp.datasets.load("lesmis", as_incidence=True)
        >>> cp.detect_core(H).answer(H, cp.significance_test(H, n_samples=19, seed=0))
        'Hubs'
        """
        if not isinstance(test, Significance):
            raise InputError(f"test must come from significance_test, not be {a_type(test)}")
        if test.null != "degree":
            raise InputError(f"the answer needs a test with null='degree', not {test.null!r}")
        if self.rule == "given":
            raise InputError(
                "the test judges the ranking, and not your own nodes. To test those, call "
                "significance_test(H, groups=nodes)"
            )
        incidence = incidence_of(H, None)
        for name, nodes in (("H", incidence.nodes), ("test", test._table.index)):
            if (name == "H" or len(nodes)) and self.scores.keys() != set(nodes.tolist()):
                raise InputError(f"{name} has other nodes than this result")
        if test._norms != self._solution._norms:
            raise InputError("the test was made with other p and q than the core")
        counts = positions_of(incidence.edges, as_labels(self._weightless)) < 0
        edges, flags = select_edges(incidence, counts), self._flags(incidence.nodes)
        return answer_of(facts_of_test(edges, self._facts, flags, test, seed=0)).words

    def edge_table(self, H: HypergraphLike) -> pd.DataFrame:
        """A row for each edge of `H`, by label, with the highest score first.

        ``size`` counts its members, and ``core_members`` those in the core. ``score`` is the q-norm
        of the members' scores, which is near that of the best one. ``leader`` is that best member,
        or None if several tie. If the result was found with incidence weights, each member's score
        is first multiplied by its weight. The edge's own weight plays no part.

        >>> H = {"a": [1, 2, 3], "b": [1, 4], "c": [1, 5], "d": [6, 7]}
        >>> cp.detect_core(H, size=1).edge_table(H).loc[["b", "d"]].round(2)
              size  core_members leader  score
        edge
        b        2             1      1   0.97
        d        2             0   None   0.89
        """
        incidence = self._with_its_incidence_weights(H)
        table = self._of_nodes(incidence.nodes)
        _, q = self._solution._norms
        z = self._solution.log_scores[positions_of(incidence.nodes, self._solution.nodes)]
        return edge_table_of(incidence, z, q, table["core"].to_numpy())

    def _with_its_incidence_weights(self, H: HypergraphLike) -> Incidence:
        has_them = isinstance(H, Incidence) and cell_weights(H) is not None
        if self._cell_weight is None or has_them:
            return incidence_of(H, None)
        name = True if self._cell_weight == "weight" else self._cell_weight
        try:
            return to_incidence(H, weight=None, cell_weight=name)
        except InputError as error:
            raise InputError(
                f"this result rests on incidence weights, so H must have them too: {error}"
            ) from None

    def annotate(self, H: HypergraphLike, edges: bool = False) -> hnx.Hypergraph:
        """Copy `H` to an ``hnx.Hypergraph`` with the columns of `node_table` as node properties.

        With `edges`, the columns of `edge_table` become edge properties too. The copy keeps all
        that `H` has. A column whose name is that of a property of your own is left out, with a
        warning. Those that an earlier `annotate` has set are replaced.

        >>> import hypernetx as hnx
        >>> H = hnx.Hypergraph({"a": [1, 2, 3], "b": [1, 4], "c": [1, 5]})
        >>> marked = cp.detect_core(H).annotate(H, edges=True)
        >>> print(marked.nodes[1].core, marked.edges["b"].leader)
        True 1
        """
        H = reusable(H)
        return self._annotated(H, self.edge_table(H) if edges else None)

    def _by_node(self) -> pd.DataFrame:
        return self._table

    def _flags(self, nodes: pd.Index) -> np.ndarray:
        """Whether each of these nodes is in the core."""
        flags = np.zeros(len(nodes), dtype=np.bool_)
        flags[positions_of(as_labels(self.core), nodes)] = True
        return flags

    def _properties(self, H: hnx.Hypergraph, nodes: pd.Index) -> pd.DataFrame:
        table = super()._properties(H, nodes)
        return table.assign(core_score=table["score"])

    def __repr__(self) -> str:
        return f"Core nodes: {self._listed()}\n{self.summary}" if self.core else self.summary

    def _listed(self, count: int = _SHOWN) -> str:
        return listing(self._top_of_core(count).index, len(self.core), self._names)

    def _repr_html_(self) -> str:
        top = with_names(self._top_of_core().drop(columns="core"), self._names)
        who = f"Core nodes: {self._listed()}. " if self.core else ""
        return as_html(who + self.summary, top, len(self.core) - _SHOWN)

    def _top_of_core(self, count: int = _SHOWN) -> pd.DataFrame:
        return self._table[self._table["core"]].head(count)


@documented
def detect_core(
    H: HypergraphLike,
    *,
    rule: str = "auto",
    size: int | None = None,
    p: float = 11,
    q: float = 10,
    weight: Weight = "weight",
    n_threads: int | None = None,
    xi: SizeFactor | None = None,
    touch: float | None = None,
    nodes: Iterable[Hashable] | None = None,
) -> CorePeriphery:
    """Name the core of a hypergraph.

    The nodes are ranked by `core_score`, and a rule then decides where the core ends. The result
    prints as a few sentences that say how much the core touches, and how far to trust it.

    Parameters
    ----------
    rule : str, default "auto"
        How to cut the core from the ranking. "auto" makes the first five cuts below, and takes the
        one whose boundary or model the data bear out, or else the hubs. The result's `candidates`
        lists them.

        - "hubs" takes the top of the ranking, at a conventional size.
        - "blocks" fits the stochastic block model of a core and a periphery.
        - "cover" keeps enough top nodes to touch every edge. It suits clean data. The cover that
          "auto" takes may leave out a few stray edges, and its summary then says how many.
        - "likelihood" takes the top nodes that touch far more edges than chance would.
        - "weights" takes the top nodes whose edges are the heaviest.
        - "layers" takes the inner of the best two `core_layers`.
    xi : callable, optional
        Says how much an edge of each size is worth, as in `core_score`. It shapes the ranking. The
        rules still count each edge once, but leave out those that are worth 0.
    nodes : iterable of nodes, or mapping of node to bool, optional
        Take your own set as the core, so that you can draw it and ask about it. The summary
        compares it with the default core, and claims nothing about chance. Names that are not in
        the data are left out, with a warning.

    Returns
    -------
    CorePeriphery
        The core, the periphery and the scores. The core is empty if there is none.

    See Also
    --------
    significance_test : Tests whether the core is more than a set of busy nodes.
    explain_node : Says why one node is in the core, or is not.
    draw_core_map : Draws the result.
    core_layers : Finds an inner and an outer core.
    core_coverage : Says what the top nodes touch, for every size.

    Notes
    -----
    The ranking is the paper's [1]_. The paper does not say where a core ends, so the rules are
    this library's own. The blocks rule extends the field's usual model to edges of any size. See
    docs/method.md#naming-the-core.

    Only the hubs, likelihood and layers rules take the top of the ranking. Edges of one node say
    nothing of who meets whom, so they are left out, as ``to_incidence(H, min_size=2)`` would do.

    References
    ----------
    .. [1] {paper}

    Examples
    --------
    >>> import networkx as nx
    >>> found = cp.detect_core(cp.hyperplane())
    >>> sorted(found.core)
    [1, 13]
    >>> cp.detect_core(nx.cycle_graph(6))
    No core among 6 nodes: in every edge, all scores are equal.
    """
    incidence = incidence_of(H, weight)
    request = request_for(incidence.nodes, rule, size, touch, nodes)
    scoring = Scoring(p, q, xi)
    solution = scoring.solve(incidence, n_threads)
    return core_from(scoring.scored_edges(incidence), solution, request, n_threads)


def core_from(
    incidence: Incidence, solution: Solution, request: Request, n_threads: int | None
) -> CorePeriphery:
    """`detect_core`, for a caller that has the scores already."""
    nodes, z, (p, _) = incidence.nodes, solution.log_scores, solution._norms
    joins = edge_sizes(incidence) > 1

    # Independent steps run side by side: compiled loops do not wait for Python's lock.
    n_threads = thread_count(n_threads) if len(nodes) > WORTH_THREADS else 1
    joining, order, scores = at_once(
        n_threads,
        lambda: distinct_edges(incidence, least_size=2),
        lambda: ranking(z),
        lambda: by_label(nodes, solution.scores),
    )
    cut = users_cut(request, incidence, order) or cut_core(
        joining, z, p, request.rule, order, n_threads=n_threads
    )
    if request.nodes is not None:
        cut = cut._replace(
            candidates=(cut_core(joining, z, p, "auto", order, n_threads=n_threads),)
        )
    profile, candidates, degree, sole, periphery = at_once(
        n_threads,
        lambda: profile_of(select_edges(bare(incidence), joins), z),
        lambda: _table_of_candidates(cut, joining),
        lambda: degrees(real_edges(incidence)),
        lambda: sole_edges(incidence, cut.core),
        lambda: frozenset(compress(scores, (~cut.core).tolist())),
    )
    facts = _facts_of(cut, incidence, joining, z, request, float(candidates["touched"].iloc[0]))
    undecided = nodes[:0] if cut.undecided is None else nodes[cut.undecided]
    table = score_table(nodes, solution.scores, order).assign(
        core=cut.core[order], degree=degree[order], sole_core_edges=sole[order]
    )
    return CorePeriphery(
        core=frozenset(nodes[cut.core].tolist()),
        periphery=periphery,
        scores=scores,
        profile=profile,
        rule=cut.rule,
        summary=summary_of(facts),
        _table=table,
        undecided=frozenset(undecided.tolist()),
        touched=facts.touched,
        _names=names_of(incidence),
        beats_chance=facts.beats_chance,
        _solution=solution,
        distinct=facts.distinct,
        _candidates=candidates,
        _facts=facts,
        _weightless=incidence.edges[joins & (incidence.weights == 0)],
        _cell_weight=stores_of(incidence).cell_weight_name if facts.has_incidence_weights else None,
    )


def _facts_of(
    cut: Cut,
    incidence: Incidence,
    joining: Incidence,
    z: np.ndarray,
    request: Request,
    touched: float,
) -> CoreFacts:
    rule, n_edges = RULE_TABLE[cut.rule], len(joining.edges)
    default = np.zeros(len(z), dtype=bool) if request.nodes is None else cut.candidates[0].core
    return CoreFacts(
        rule=cut.rule,
        size=cut.size,
        n_nodes=len(z),
        touched=touched,
        beats_chance=None if rule.is_set_by_user else bool(cut.is_core),
        distinct=None if rule.is_set_by_user else cut.distinct,
        n_edges=n_edges,
        are_all_edges=are_all_edges(joining, incidence),
        n_lone_edges=int(np.count_nonzero(edge_sizes(incidence) == 1)),
        at_random=0.0 if rule.is_set_by_user else _touched_at_random(cut, joining),
        n_in_top=_n_in_top(cut, z),
        n_strays=round(cut.stray_share * n_edges),
        n_undecided=0 if cut.undecided is None else int(cut.undecided.sum()),
        is_small_cover=cut.is_small_cover and not cut.is_close_call,
        is_by_weights=rule.by_weights,
        is_close_call=cut.is_close_call,
        rival_sizes=() if rule.is_set_by_user else _rival_sizes(cut),
        why_none=cut.why_none,
        has_incidence_weights=cell_weights(incidence) is not None,
        touch=request.touch,
        default_size=int(default.sum()),
        n_in_default=int(np.count_nonzero(default & cut.core)),
        apart=frozenset(() if cut.apart is None else incidence.nodes[cut.apart].tolist()),
    )


def _touched_at_random(cut: Cut, edges: Incidence) -> float:
    """The share of the edges that as many nodes, picked at random, would touch."""
    if not cut.size or not len(edges.edges):
        return 0.0
    of_size, is_member = np.bincount(edge_sizes(edges)), degrees(edges) > 0
    sizes, k = np.flatnonzero(of_size), np.array([np.count_nonzero(cut.core & is_member)])
    n_missed = expected_misses(int(is_member.sum()), k, sizes, of_size[sizes])[0]
    return float(1 - n_missed / len(edges.edges))


def _n_in_top(cut: Cut, z: np.ndarray) -> int:
    """How many core nodes are among as many top nodes. A tie is settled in favour of the core."""
    if not cut.size:
        return 0
    last = np.partition(z, -cut.size)[-cut.size]
    n_above = int(np.count_nonzero(z[~cut.core] > last + TIE))
    return min(int(np.count_nonzero(z[cut.core] >= last - TIE)), cut.size - n_above)


def _rival_sizes(cut: Cut) -> tuple[int, ...]:
    """Of the much different cuts that beat chance. Of several that are alike, the first counts."""
    named = [cut]
    for rival in cut.candidates:
        if rival.is_core and all(differ_much(rival.core, other.core) for other in named):
            named.append(rival)
    return tuple(sorted(rival.size for rival in named[1:]))


def _table_of_candidates(chosen: Cut, joining: Incidence) -> pd.DataFrame:
    """As `CorePeriphery.candidates`, but with the nodes as an Index, which costs far less."""
    rows = [
        {
            "rule": cut.rule,
            "size": cut.size,
            "touched": np.count_nonzero(hits(joining, cut.core)) / max(len(joining.edges), 1),
            "beats_chance": None if RULE_TABLE[cut.rule].is_set_by_user else bool(cut.is_core),
            "distinct": None if RULE_TABLE[cut.rule].is_set_by_user else cut.distinct,
            "chosen": cut is chosen,
            "nodes": joining.nodes[cut.core],
        }
        for cut in (chosen, *chosen.candidates)
    ]
    return pd.DataFrame(rows)

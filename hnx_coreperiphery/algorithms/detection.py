"""Split the nodes into a core and a periphery."""

from __future__ import annotations

import html
from collections.abc import Hashable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from .._support.checks import check_choice, check_count
from .._support.choices import RULES
from .._support.labels import as_labels, by_label, look_up
from .._support.printing import printable
from ..adapters import hnx_out
from ..adapters.convert import to_hypernetx, to_incidence
from ..adapters.kinds import HypergraphLike, Weight, is_hypernetx
from ..edgesets import distinct_edges, real_edges
from ..errors import InputError
from ..incidence import Incidence, degrees, edge_arrays, edge_sizes
from .covers import hits
from .cuts import Cut, auto_cut, cover_cut, likelihood_cut
from .profiles import profile_of
from .ranking import TIE, ranking, ranks
from .scores import hypernsm

if TYPE_CHECKING:
    import hypernetx as hnx

_CUTS = {"auto": auto_cut, "cover": cover_cut, "likelihood": likelihood_cut}
_SHOWN = 10


@dataclass(frozen=True, eq=False, repr=False)
class CorePeriphery:
    """What `detect_core` returns.

    Attributes
    ----------
    core, periphery : frozenset
        Together they hold every node. The core is empty if there is none.
    scores : dict
        The core score.
    profile : numpy.ndarray
        Its core-periphery profile.
    rule : {"cover", "likelihood", "size"}
        The rule that made the cut; with ``"auto"``, the one that it picked.
    summary : str
        The size of the core and the evidence for it, in a sentence or two.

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

    def to_dataframe(self) -> pd.DataFrame:
        """A row for each node, the highest score first.

        The columns are ``score``, ``rank`` (from 1), ``core`` (membership), ``degree``, and
        ``sole_core_edges``: in how many edges the node is the only core member. Both counts are
        of edges with a positive weight.
        """
        return self._table.copy()

    def annotate(self, H: HypergraphLike) -> hnx.Hypergraph:
        """Copy `H` to an ``hnx.Hypergraph`` with the node properties ``core_score`` and ``core``.

        >>> H = cp.hyperplane()
        >>> print(cp.detect_core(H).annotate(H).nodes[13].core)
        True
        """
        source: hnx.Hypergraph = H if is_hypernetx(H) else to_hypernetx(H)
        nodes = as_labels(source.nodes)
        scores = look_up(self.scores, nodes, "this result", "node").astype(float)
        core = np.array([node in self.core for node in nodes], dtype=np.bool_)
        return hnx_out.copy_with(
            source, pd.DataFrame({"core_score": scores, "core": core}, index=nodes)
        )

    def __repr__(self) -> str:
        shown = [printable(node) for node in self._top_of_core().index]
        more = f" and {len(self.core) - _SHOWN:,} more" if len(self.core) > _SHOWN else ""
        return self.summary + (f"\nCore nodes: {', '.join(shown)}{more}" if shown else "")

    def _repr_html_(self) -> str:
        top = self._top_of_core().drop(columns="core").reset_index()
        top["node"] = top["node"].map(printable)
        # The class keeps a notebook from reading "$" in a label as mathematics.
        table = (
            top.to_html(index=False, classes="tex2jax_ignore mathjax_ignore") if len(top) else ""
        )
        more = f"<p>and {len(self.core) - _SHOWN:,} more</p>" if len(self.core) > _SHOWN else ""
        return f"<p>{html.escape(self.summary)}</p>{table}{more}"

    def _top_of_core(self) -> pd.DataFrame:
        return self._table[self._table["core"]].head(_SHOWN)


def detect_core(
    H: HypergraphLike,
    *,
    rule: str = "auto",
    size: int | None = None,
    p: float = 11,
    q: float = 10,
    weight: Weight = "weight",
    n_threads: int | None = None,
) -> CorePeriphery:
    """Name the core of a hypergraph.

    Edges of one node count in the scores, but not in the cut. To learn whether the core is more
    than its degrees would give, use `significance_test`.

    Parameters
    ----------
    H : hypergraph
        Anything that `to_incidence` takes.
    rule : {"auto", "cover", "likelihood"}
        ``"cover"`` drops nodes by rising score while every edge keeps a core member. It suits
        clean data, and its core need not be the top of the ranking. ``"likelihood"`` takes the
        top nodes that the edges touch most often, against chance. It suits noisy data.
        ``"auto"`` takes the second if the other nodes look uniformly drawn or the cut falls at the
        largest gap in the scores, and else the first.
    size : int, optional
        Take this many top nodes, in place of a rule.
    p, q, weight, n_threads
        As for `core_score`.

    Returns
    -------
    CorePeriphery

    Examples
    --------
    >>> found = cp.detect_core(cp.hyperplane())
    >>> sorted(found.core)
    [1, 13]
    >>> cp.detect_core(nx.cycle_graph(6))
    No core among 6 nodes: in every edge, all scores are equal.
    """
    check_choice("rule", rule, RULES)
    if size is not None and rule != "auto":
        raise InputError("pass only one of rule and size")
    incidence = to_incidence(H, weight=weight)
    nodes = incidence.nodes
    if size is not None and check_count("size", size, least=0) > len(nodes):
        raise InputError(f"size is {size}, but there are only {len(nodes)} nodes")
    solution = hypernsm(incidence, p=p, q=q, n_threads=n_threads)
    z = solution.log_scores
    cut = _cut(incidence, z, rule, size)

    edges, order = real_edges(incidence), ranking(z)
    alone = np.repeat(hits(edges, cut.core) == 1, edge_sizes(edges))
    table = solution.to_dataframe().assign(
        core=cut.core[order],
        degree=degrees(edges)[order],
        sole_core_edges=(
            np.bincount(edge_arrays(edges).members[alone], minlength=len(z)) * cut.core
        )[order],
    )
    if cut.core.any():
        summary = f"A core of {cut.core.sum():,} among {len(z):,} nodes, by the {cut.rule} rule"
    else:
        summary = f"No core among {len(z):,} nodes"
    return CorePeriphery(
        core=frozenset(nodes[cut.core]),
        periphery=frozenset(nodes[~cut.core]),
        scores=by_label(nodes, solution.scores),
        profile=profile_of(incidence, z),
        rule=cut.rule,
        summary=f"{summary}: {cut.reason}.",
        _table=table,
    )


def _cut(incidence: Incidence, z: np.ndarray, rule: str, size: int | None) -> Cut:
    if size is not None:
        return Cut(ranks(ranking(z)) < size, "size", "that is the size asked for")
    edges = distinct_edges(incidence, least_size=2)
    nobody, fallback = np.zeros(len(z), dtype=np.bool_), "cover" if rule == "auto" else rule
    if len(edges.edges) == 0:
        return Cut(nobody, fallback, "no edge joins two nodes")
    scores, starts = z[edge_arrays(edges).members], edge_arrays(edges).offsets[:-1]
    if (np.maximum.reduceat(scores, starts) - np.minimum.reduceat(scores, starts)).max() <= TIE:
        return Cut(nobody, fallback, "in every edge, all scores are equal")
    return _CUTS[rule](edges, z)

"""A fitted model of the core: layers of nodes, each leading edges at a lower rate than the last."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from .._support.checks import Seed, check_count, make_rng
from .._support.docstrings import documented
from .._support.labels import by_label
from .._support.printing import as_html, as_repr, counted, keyword, listing, percent, the_edges
from ..adapters import hnx_out
from ..adapters.convert import incidence_of
from ..adapters.kinds import HypergraphLike, Weight
from ..edgesets import are_all_edges, distinct_edges, lone_edges_in_words
from ..errors import InputError, LimitError
from ..generators.layered import LayeredModel, draw_layered
from ..incidence import Incidence, SizeFactor, names_of
from .cores.layerings import Layering, best_layerings
from .cores.tiers import rank_edges
from .ranking import ranking
from .results import AboutNodes
from .scores import Scoring, Solution, score_table

_READABLE_LAYERS = 5  # large data support more, but a reader cannot tell them apart
_MOST_LAYERS = 50  # the search holds a square table for each
_SHOWN = 5


@dataclass(frozen=True, eq=False, repr=False)
class CoreLayers(AboutNodes):
    """What `core_layers` returns.

    `node_table` has ``score``, ``rank`` and ``layer``, the highest score first.

    Attributes
    ----------
    layer : dict
        Node to the number of its layer. 0 is the innermost.
    n_layers : int
        The number of layers. It is 1 if no top nodes stand out by the number of their edges.
    description_length : float
        How well the layers fit, in nats and relative to a single layer. Lower is better.
    summary : str
        The number of layers, and the size and reach of the innermost.

    Examples
    --------
    >>> import networkx as nx
    >>> cp.core_layers(nx.karate_club_graph()).to_dataframe()[["nodes", "edges", "rate"]].round(2)
           nodes  edges  rate
    layer
    0          5     59  2.74
    1         29     19  0.34
    """

    layer: dict[Hashable, int]
    n_layers: int
    description_length: float
    summary: str
    _table: pd.DataFrame
    _node_table: pd.DataFrame
    _model: LayeredModel | None
    _names: Mapping[Hashable, str] | None = None

    @property
    def layers(self) -> list[frozenset[Hashable]]:
        """The nodes of each layer, the innermost first."""
        nodes = self._node_table.index
        layer = self._node_table["layer"].to_numpy()
        return [frozenset(nodes[layer == number].tolist()) for number in range(self.n_layers)]

    def to_dataframe(self) -> pd.DataFrame:
        """A row for each layer.

        ``nodes`` counts its nodes, and ``top_nodes`` names a few. ``edges`` counts the distinct
        edges that it leads, being their innermost layer, and ``edge_share`` is their share.
        ``rate`` is that count over what edges with uniform members would give.
        """
        return self._table.copy()

    def _by_node(self) -> pd.DataFrame:
        return self._node_table

    def sample(self, *, seed: Seed = None, as_incidence: bool = False) -> Any:
        """Draw a hypergraph from the fit, with the same number of distinct edges of each size.

        It is an ``hnx.Hypergraph``, or with `as_incidence` an `Incidence`, which keeps the nodes
        that no edge drew and is much quicker to build.
        """
        if self._model is None:
            raise InputError("there is nothing to draw: no edge joins two nodes")
        incidence = draw_layered(self._model, make_rng(seed))
        return incidence if as_incidence else hnx_out.build(incidence)

    def __repr__(self) -> str:
        return as_repr(self.summary, self._table, "{:.3g}")

    def _repr_html_(self) -> str:
        return as_html(self.summary, self._table.round(3))


@documented
def core_layers(
    H: HypergraphLike,
    *,
    n_layers: int | None = None,
    p: float = 11,
    q: float = 10,
    weight: Weight = "weight",
    n_threads: int | None = None,
    xi: SizeFactor | None = None,
) -> CoreLayers:
    """Cut the ranking into layers, from the inner core outwards.

    A core often has no clear boundary: a few nodes are in very many edges, more are in a fair
    number, and most are in few. The layers show those steps.

    Parameters
    ----------
    n_layers : int, optional
        The number of layers. By default it is the number, up to five, that fits the data best.

    Returns
    -------
    CoreLayers
        The layer of each node, and how many edges each layer leads.

    Raises
    ------
    InputError
        If the ranking has no cuts into `n_layers` layers with falling rates.

    See Also
    --------
    detect_core : Names one core.
    draw_core_map : Draws the layers as rings.

    Notes
    -----
    The model is this library's own variant of the random model in the paper [1]_. In it, how often
    an edge occurs depends on its size and on the innermost layer that it touches. The cuts are
    chosen by minimum description length. See docs/method.md#layers.

    Weights shape the ranking, but the fit counts each distinct edge of two or more nodes once. Tied
    nodes stay together, and nodes in no such edge join the outermost layer. Hubs alone make layers,
    so layers do not show that a core is more than its degrees.

    References
    ----------
    .. [1] {paper}

    Examples
    --------
    >>> import networkx as nx
    >>> found = cp.core_layers(nx.karate_club_graph())
    >>> found.n_layers, sorted(found.layers[0])
    (2, [0, 1, 2, 32, 33])
    """
    if n_layers is not None and check_count("n_layers", n_layers) > _MOST_LAYERS:
        raise LimitError(
            f"{keyword('n_layers')} is {n_layers:,}, but at most {_MOST_LAYERS} layers are fitted"
        )
    scoring = Scoring(p, q, xi)
    incidence = scoring.scored_edges(incidence_of(H, weight))
    return layers_from(incidence, scoring.solve(incidence, n_threads), n_layers)


def layers_from(
    incidence: Incidence, solution: Solution, n_layers: int | None = None
) -> CoreLayers:
    """`core_layers`, for a caller that has the scores already."""
    nodes, names = incidence.nodes, names_of(incidence)
    order = ranking(solution.log_scores)
    edges = distinct_edges(incidence, least_size=2)
    ranked = rank_edges(edges, solution.log_scores, order) if len(edges.edges) else None
    if ranked:
        fits = best_layerings(ranked, n_layers or _READABLE_LAYERS)
    else:
        fits = [Layering(np.zeros(1, int), np.zeros(1, int), np.zeros(1), 0.0)]
    if n_layers is not None and len(fits) < n_layers:
        raise InputError(
            f"{keyword('n_layers')} is {n_layers}, but the ranking allows at most {len(fits)} "
            "with falling rates"
        )
    fit = fits[-1] if n_layers else min(fits, key=lambda layering: layering.length)

    n_found, model = len(fit.ends), None
    layer = np.full(len(nodes), n_found - 1)  # nodes in no edge join the outermost layer
    if ranked:
        layer[ranked.order] = np.repeat(np.arange(n_found), np.diff(fit.ends, prepend=0))
        by_chance = -np.diff(ranked.chance_of_missing(np.append(0, fit.ends)))
        model = LayeredModel(
            nodes, ranked.order, fit.ends, fit.led, ranked.sizes, ranked.counts, by_chance
        )
    node_table = score_table(nodes, solution.scores, order).assign(layer=layer[order])
    table = _layer_table(node_table, fit, names)
    extra_length = fit.length - fits[0].length
    which_edges = the_edges(len(edges.edges), are_all_edges(edges, incidence))
    summary = _summary(table, n_layers is not None, extra_length, which_edges)
    return CoreLayers(
        layer=by_label(nodes, layer),
        n_layers=n_found,
        description_length=extra_length,
        summary=f"{summary} {lone_edges_in_words(incidence)}".rstrip(),
        _table=table,
        _node_table=node_table,
        _model=model,
        _names=names,
    )


def _layer_table(
    node_table: pd.DataFrame, fit: Layering, names: Mapping[Hashable, str] | None
) -> pd.DataFrame:
    layers = [node_table.index[node_table["layer"] == number] for number in range(len(fit.ends))]
    return pd.DataFrame(
        {
            "nodes": [len(nodes) for nodes in layers],
            "edges": fit.led,
            "edge_share": fit.led / max(fit.led.sum(), 1),
            "rate": fit.rates,
            "top_nodes": [listing(nodes[:_SHOWN], len(nodes), names) for nodes in layers],
        }
    ).rename_axis("layer")


def _summary(table: pd.DataFrame, asked: bool, extra_length: float, edges: str) -> str:
    nodes = counted(table["nodes"].sum(), "node")
    inner = table.iloc[0]
    if len(table) == 1 and asked:
        return f"One layer of {nodes}, as asked."
    if len(table) == 1:
        return (
            f"One layer of {nodes}: no structure shows in the number of edges that the top nodes "
            "touch."
        )
    summary = (
        f"{len(table)} layers among {nodes}. The innermost has {inner['nodes']:,} and touches "
        f"{percent(inner['edge_share'])} of {edges}, {inner['rate']:.3g} times what as many nodes "
        "picked at random would."
    )
    if extra_length >= 0:
        summary += " One layer describes the data as well, so these may be chance."
    return summary

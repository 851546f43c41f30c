"""HyperNetX's rubber-band drawing, shaded by score."""

import textwrap
from collections.abc import Mapping
from typing import Any

import matplotlib
import networkx as nx
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.layout_engine import ConstrainedLayoutEngine
from scipy import optimize
from scipy.sparse import csgraph
from scipy.spatial import distance

from .._support.checks import check_count
from .._support.docstrings import documented
from .._support.labels import look_up, node_values
from ..adapters.convert import incidence_of
from ..adapters.kinds import HypergraphLike, Weight
from ..algorithms.cores.detection import CorePeriphery
from ..algorithms.layers import CoreLayers
from ..algorithms.ranking import ranking
from ..algorithms.scores import Scores, Solution, hypernsm
from ..edgesets import distinct_edges
from ..errors import InputError
from ..incidence import Incidence, SizeFactor, edge_arrays, edge_sizes, names_of
from .names import FAR, shortened, write_names
from .style import CORE, axes, ink, letters_across, rank_scale, show_legend, small

_MOST_TEXT = 330  # characters in all the labels together; more would hide the picture
_BAR_LABEL = "score: the darker, the nearer the core\n(colours are spaced by rank)"
_FEW_NODES = 40  # which leave room for larger markers


@documented
def draw_core_periphery(
    H: HypergraphLike,
    scores: Scores | Solution | CorePeriphery | CoreLayers | None = None,
    *,
    pos: Mapping[Any, Any] | None = None,
    labels: Mapping[Any, Any] | None = None,
    weight: Weight = "weight",
    max_nodes: int = 80,
    max_edges: int = 200,
    ax: Axes | None = None,
    n_threads: int | None = None,
    p: float = 11,
    q: float = 10,
    xi: SizeFactor | None = None,
) -> Axes:
    """Draw the edges as HyperNetX's rubber bands, and shade the nodes by score.

    This suits up to about 80 nodes. The darker a node, the nearer it is to the core. The colours
    are spaced by rank, so that the top nodes differ the most, and the colour bar gives the scores.

    Parameters
    ----------
    scores : mapping, CorePeriphery or CoreLayers, optional
        The scores, by default `core_score`. If you pass a result, rings mark its core or its
        innermost layer.
    pos : mapping, optional
        The position (x, y) of each node that is shown. The default layout is the same on every run.
    labels : mapping, optional
        The text for each node, and nodes that it lacks get none. By default that is the node's name
        or label. Labels never overlap: the best nodes are labelled first, and a caption says if
        some found no room.
    max_nodes : int, default 80
        A larger hypergraph is cut down to this many top nodes, and a caption says so.
    max_edges : int, default 200
        Only this many of the heaviest distinct edges are drawn. Edges of one node never are.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    See Also
    --------
    draw_core_map : Shows a hypergraph of any size, without its edges.
    core_periphery_layout : Gives positions for your own call of ``hnx.draw``.

    Examples
    --------
    >>> ax = cp.draw_core_periphery(cp.hypercycle(), max_nodes=10)
    >>> ax.texts[-1].get_text()
    'The top 10 of 28 nodes'
    """
    incidence = incidence_of(H, weight)
    scores = hypernsm(incidence, p=p, q=q, xi=xi, n_threads=n_threads) if scores is None else scores
    scores, core = _scores_and_core(scores)
    values = node_values(scores, incidence.nodes, "scores")
    # In label order, so that two scorings of one hypergraph get the same layout.
    top = np.sort(ranking(values)[: check_count("max_nodes", max_nodes)])
    nodes, values = incidence.nodes[top], values[top]
    edges, n_edges = _edges_among(incidence, top, check_count("max_edges", max_edges))
    xy = _layout(len(top), edges) if pos is None else _given_layout(pos, nodes)

    ax = axes(ax, (7.5, 6))
    ax.set_axis_off()
    if len(top) == 0:
        return ax
    scale, ticks = rank_scale(values)
    shades = ScalarMappable(scale, matplotlib.colormaps["viridis_r"])
    marked = np.array([node in core for node in nodes])
    if marked.any():
        rings = ax.scatter(
            xy[marked, 0],
            xy[marked, 1],
            s=(2 * _ring_radius(len(xy))) ** 2,
            facecolors="none",
            edgecolors=CORE,
            linewidths=2,
            zorder=3,
        )
        show_legend(ax, [rings], ["core"], loc="upper left", frameon=False, markerscale=0.6)
    _draw_bands(ax, edges, xy, shades.to_rgba(np.clip(values, *shades.get_clim())))
    ax.figure.colorbar(shades, ax=ax, label=_BAR_LABEL, shrink=0.7, ticks=ticks, format="{x:.2g}")

    cuts = []
    if len(top) < len(incidence.nodes):
        cuts.append(f"top {len(top):,} of {len(incidence.nodes):,} nodes")
    if len(edges) < n_edges:
        cuts.append(f"heaviest {len(edges):,} of {n_edges:,} edges among them")
    caption = ["The " + ", and the ".join(cuts)] if cuts else []

    order = ranking(values)
    order = order[np.argsort(~marked[order], kind="stable")]  # the core is labelled first
    n_wanted = len(nodes) if labels is None else sum(node in labels for node in nodes)
    if labels is None:
        labels = _default_labels(nodes[order], names_of(incidence))
    order = order[np.argsort([node not in labels for node in nodes[order]], kind="stable")]
    texts = [labels[node] for node in nodes[order] if node in labels]
    n_written = _write_labels(ax, texts, xy[order], marked[order])
    if n_written < n_wanted:
        caption.append(f"There is room for {n_written:,} of the {n_wanted:,} labels")
    if caption:
        text = "\n".join(textwrap.fill(line, letters_across(ax, 0.7)) for line in caption)
        ax.text(0.5, 0, text, transform=ax.transAxes, ha="center", va="top", fontsize=small())
    return ax


def _ring_radius(n_nodes: int) -> float:
    """In points."""
    return 10 if n_nodes < _FEW_NODES else 7.5


def _default_labels(nodes: pd.Index, names: Mapping[Any, str]) -> dict[Any, Any]:
    """For as many of the first nodes as leave the picture visible."""
    texts = [names.get(node, node) for node in nodes]
    fits = np.cumsum([len(shortened(text)) for text in texts]) <= _MOST_TEXT
    return dict(zip(nodes[fits], texts, strict=False))


def _write_labels(ax: Axes, texts: list[Any], xy: np.ndarray, marked: np.ndarray) -> int:
    """Label the first points, and count the labels for which there was room."""
    # The colour bar has yet to take its space, and would push the labels together.
    figure = ax.figure.figure
    if isinstance(engine := figure.get_layout_engine(), ConstrainedLayoutEngine):
        engine.execute(figure)
    x, y = (xy - xy.mean(axis=0)).T
    ring = _ring_radius(len(xy))
    radii = np.where(marked, ring + 1, 0.8 * ring)
    n_bold = int(marked[: len(texts)].sum())
    return write_names(ax, texts, xy, np.arctan2(y, x), radii, small(), n_bold, FAR)


def _scores_and_core(given: Any) -> tuple[Any, frozenset[Any]]:
    if isinstance(given, CorePeriphery):
        return given.scores, given.core
    if isinstance(given, CoreLayers):
        return given.node_table()["score"], given.layers[0] if given.n_layers > 1 else frozenset()
    if isinstance(given, Solution):
        return pd.Series(given.scores, index=given.nodes), frozenset()
    return given, frozenset()


def _edges_among(incidence: Incidence, top: np.ndarray, most: int) -> tuple[list[list[int]], int]:
    """The heaviest distinct edges, cut down to these nodes, and how many there were in all."""
    among = distinct_edges(
        Incidence(incidence.matrix[top], weights=incidence.weights), least_size=2
    )
    heaviest = np.sort(np.lexsort((edge_sizes(among), -among.weights))[:most])
    offsets, members = edge_arrays(among)
    return [members[offsets[e] : offsets[e + 1]].tolist() for e in heaviest], len(among.edges)


def _layout(n: int, edges: list[list[int]]) -> np.ndarray:
    """Kamada-Kawai on the graph of memberships, with separate components kept close."""
    if n < 2:
        return np.zeros((n, 2))
    G = nx.empty_graph(n)
    G.add_edges_from((n + e, node) for e, edge in enumerate(edges) for node in edge)
    paths = distance.squareform(csgraph.shortest_path(nx.to_numpy_array(G)))
    paths[paths == np.inf] = paths[paths < np.inf].max(initial=0) * 0.7 + 1

    # NetworkX minimises the same, but takes five times as long.
    def stress(flat: np.ndarray) -> tuple[float, np.ndarray]:
        xy = flat.reshape(-1, 2)
        distances = np.maximum(distance.pdist(xy), 1e-9)
        stretch = distances / paths - 1
        pull = distance.squareform(stretch / paths / distances)
        return np.square(stretch).sum(), 2 * (pull.sum(axis=1)[:, None] * xy - pull @ xy).ravel()

    start = np.ravel(list(nx.circular_layout(G).values()))
    places = optimize.minimize(stress, start, jac=True, method="L-BFGS-B").x.reshape(-1, 2)
    return _spread(nx.rescale_layout(places)[:n])


def _spread(xy: np.ndarray) -> np.ndarray:
    """Push apart nodes that would hide each other's labels. Those in the same edges coincide."""
    room = min(1.4 / np.sqrt(len(xy)), 0.25)
    turns = np.arange(len(xy))
    xy = xy + 1e-3 * np.column_stack([np.cos(turns), np.sin(turns)])
    for _ in range(100):
        offsets = xy[:, None] - xy
        distances = np.linalg.norm(offsets, axis=2, keepdims=True) + 1e-12
        xy = xy + (offsets / distances * np.maximum(room - distances, 0)).sum(axis=1) / 4
    return xy


def _given_layout(pos: Mapping[Any, Any], nodes: pd.Index) -> np.ndarray:
    points = look_up(pos, nodes, "pos", "node").tolist()
    try:
        xy = np.array(points, dtype=float).reshape(len(nodes), 2)
    except (TypeError, ValueError):
        raise InputError("pos must map each node to an (x, y) pair") from None
    if not np.isfinite(xy).all() or (len(xy) > 1 and (xy == xy[0]).all()):
        raise InputError("pos must hold finite points that are not all the same")
    return xy


def _draw_bands(ax: Axes, edges: list[list[int]], xy: np.ndarray, colours: np.ndarray) -> None:
    import hypernetx as hnx

    # HyperNetX draws only nodes that are in an edge, so the others get an invisible one.
    alone = [[node] for node in sorted(set(range(len(xy))).difference(*edges))]
    drawn = hnx.Hypergraph(dict(enumerate(edges + alone)))
    strength = 0.9 if len(edges) < 20 else 0.25
    outlines = [(0.4, 0.4, 0.4, strength if edge < len(edges) else 0) for edge in drawn.edges]
    # Each band goes round the last at a node, so a hub needs them close together.
    most_bands = np.bincount(np.concatenate(edges + alone)).max()
    gap = float(np.ptp(xy, axis=0).max() or 1) * min(0.012, 0.05 / most_bands)
    hnx.draw(
        drawn,
        pos=dict(enumerate(xy)),
        ax=ax,
        node_radius=1.8 if len(xy) < _FEW_NODES else 1.2,
        with_node_labels=False,
        with_edge_labels=False,
        edges_kwargs={"edgecolors": outlines, "linewidth": 0.8, "dr": gap},
        nodes_kwargs={
            "facecolors": colours[list(drawn.nodes)],
            "edgecolors": ink(0.8),
            "linewidths": 0.5,
        },
    )
    # HyperNetX keeps circles round by moving the limits, which shared axes do not allow.
    if ax.get_shared_x_axes().get_siblings(ax) != [ax]:
        ax.set_adjustable("box")

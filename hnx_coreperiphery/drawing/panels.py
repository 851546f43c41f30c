"""From a result to what the map shows: one panel, or one for each group."""

from collections.abc import Hashable
from typing import NamedTuple, TypeAlias

import numpy as np
import pandas as pd
from scipy import sparse

from .._support.docstrings import documented
from .._support.labels import a_type, as_labels, label_at, positions_of
from .._support.printing import brief, counted, percent
from ..adapters.convert import incidence_of
from ..adapters.kinds import HypergraphLike, Weight
from ..algorithms.cores.detection import CorePeriphery, detect_core
from ..algorithms.groups.pairs import CorePairs, parts_by_group
from ..algorithms.layers import CoreLayers
from ..algorithms.ranking import ranks
from ..algorithms.verdicts import headline_of
from ..edgesets import real_edges
from ..errors import InputError
from ..incidence import Incidence, SizeFactor, edge_arrays
from .sectors import Sectors, place

_MOST_NODES = 200  # of the top; the others are specks on the map
_MOST_TIES = 400  # more would only be a haze
Result: TypeAlias = CorePeriphery | CoreLayers | CorePairs


class Ties(NamedTuple):
    ends: np.ndarray  # a row of two node positions for each, the strongest first
    strength: np.ndarray  # the number of edges that hold both
    are_all: bool


def ties_among(edges: Incidence, core: np.ndarray) -> Ties:
    """`core` holds the positions of nodes, the best first."""
    top = core[:_MOST_NODES]
    place = np.full(len(edges.nodes), -1, dtype=np.int16)
    place[top] = np.arange(len(top))
    offsets, members = edge_arrays(edges)
    slots = np.flatnonzero(place[members] >= 0)
    edge = np.searchsorted(offsets, slots, side="right") - 1
    memberships = sparse.csr_array(
        (np.ones(len(slots)), (place[members[slots]], edge)), shape=(len(top), len(edges.edges))
    )
    shared = np.triu((memberships @ memberships.T).toarray(), 1)
    pairs = np.argwhere(shared)
    strength = shared[shared > 0]
    strongest = np.argsort(-strength, kind="stable")[:_MOST_TIES]
    are_all = len(top) == len(core) and len(strongest) == len(strength)
    return Ties(top[pairs[strongest]], strength[strongest], are_all)


class Panel(NamedTuple):
    nodes: pd.Index
    order: np.ndarray  # from the highest score down
    layer: np.ndarray  # the core is the layers before the last
    undecided: np.ndarray
    sectors: Sectors
    titles: list[str]  # of each layer, for the legend
    caption: list[str]  # its lines
    ties: Ties
    centre: tuple[float, float] = (0, 0)

    @property
    def core(self) -> np.ndarray:
        return self.order[self.layer[self.order] < len(self.sectors.rings)]

    @property
    def xy(self) -> np.ndarray:
        return self.sectors.xy + self.centre


@documented
def core_periphery_layout(
    H: HypergraphLike,
    result: Result | None = None,
    *,
    weight: Weight = "weight",
    n_threads: int | None = None,
    p: float = 11,
    q: float = 10,
    xi: SizeFactor | None = None,
) -> dict[Hashable, tuple[float, float]]:
    """Give positions with the core in the middle, for ``hnx.draw`` and ``nx.draw``.

    Parameters
    ----------
    result : CorePeriphery, CoreLayers or CorePairs, optional
        The result to lay out. The default is that of `detect_core`.

    Returns
    -------
    dict
        Node to (x, y), within the unit circle. For pairs there is a circle for each group. The
        positions are the same on every run.

    See Also
    --------
    draw_core_map : Draws the nodes at these positions, and explains them.

    Examples
    --------
    >>> import networkx as nx
    >>> G = nx.karate_club_graph()
    >>> nx.draw(G, pos=cp.core_periphery_layout(G))
    """
    incidence = incidence_of(H, weight)
    if result is None:
        result = detect_core(incidence, p=p, q=q, xi=xi, n_threads=n_threads)
    return {
        node: (x, y)
        for panel in panels_of(incidence, result)
        for node, (x, y) in zip(panel.nodes.tolist(), panel.xy.tolist(), strict=True)
    }


def panels_of(incidence: Incidence, result: Result) -> list[Panel]:
    if isinstance(result, CorePeriphery):
        return [_core_panel(incidence, result)]
    if isinstance(result, CoreLayers):
        return [_layers_panel(incidence, result)]
    if isinstance(result, CorePairs):
        return _group_panels(incidence, result)
    raise InputError(
        "result must come from detect_core, core_layers or core_periphery_pairs, not be "
        f"{a_type(result)}"
    )


def _group_panels(incidence: Incidence, result: CorePairs) -> list[Panel]:
    group = _in_node_order(result.node_table(), "group", incidence.nodes)[1]
    count = len(result.pairs)
    table = result.to_dataframe()
    inside, labels = table["inside"], table.get("group_label", table.index)
    panels = [
        _core_panel(part, pair)
        for part, pair in zip(parts_by_group(incidence, group), result.pairs, strict=True)
    ]
    if count == 1:
        return panels
    captions = [
        [
            f"Group {brief(labels[at])}: {len(panel.nodes):,} nodes, {_core_of(result.pairs[at])}",
            f"{percent(inside[at])} of its distinct edges stay inside",
        ]
        for at, panel in enumerate(panels)
    ]
    panels = [panel._replace(caption=own) for panel, own in zip(panels, captions, strict=True)]
    return in_a_grid(panels, _maps_across(count))


def in_a_grid(panels: list[Panel], across: int) -> list[Panel]:
    """A map is 2 wide and 2 high, and its caption needs more room above it."""
    return [
        panel._replace(centre=(2.2 * (at % across), -2.6 * (at // across)))
        for at, panel in enumerate(panels)
    ]


def _maps_across(count: int) -> int:
    if count == 4:
        return 2
    return min(count, 3) if count <= 9 else 4


def _core_of(pair: CorePeriphery) -> str:
    if not pair.core:
        return "no core"
    words = f"core of {len(pair.core):,}"
    return f"{words} (may be chance)" if pair.beats_chance is False else words


def _core_panel(incidence: Incidence, result: CorePeriphery) -> Panel:
    nodes = incidence.nodes
    order, core = _in_node_order(result.to_dataframe(), "core", nodes)
    titles = [f"core ({len(result.core):,})"] if result.core else []
    caption = [headline_of(result._facts)]
    if result.core and result.beats_chance is False:
        caption.append("This cut is no better than chance")
    undecided = np.zeros(len(nodes), dtype=np.bool_)
    undecided[positions_of(as_labels(result.undecided), nodes)] = True
    layer = np.where(core, 0, 1)
    edges = real_edges(incidence, 2)
    sectors = place(edges, order, layer, n_rings=len(titles))
    ties = ties_among(edges, order[core[order]])
    return Panel(nodes, order, layer, undecided, sectors, titles, caption, ties)


def _layers_panel(incidence: Incidence, result: CoreLayers) -> Panel:
    nodes, table = incidence.nodes, result.to_dataframe()
    order, layer = _in_node_order(result.node_table(), "layer", nodes)
    titles = [
        f"layer {row.Index} ({row.nodes:,}) leads {percent(row.edge_share)} of the distinct edges"
        for row in table.iloc[:-1].itertuples()
    ]
    caption = f"{result.n_layers} layers among {len(nodes):,} nodes"
    if result.n_layers == 1:
        caption = f"One layer of {counted(len(nodes), 'node')}"
    edges, n_rings = real_edges(incidence, 2), result.n_layers - 1
    sectors = place(edges, order, layer, n_rings)
    ties = ties_among(edges, order[layer[order] < min(n_rings, 1)])  # of the innermost layer
    undecided = np.zeros(len(nodes), dtype=np.bool_)
    return Panel(nodes, order, layer, undecided, sectors, titles, [caption], ties)


def _in_node_order(
    table: pd.DataFrame, column: str, nodes: pd.Index
) -> tuple[np.ndarray, np.ndarray]:
    """The positions of a result's nodes, best first, and one of its columns by position."""
    order = positions_of(table.index, nodes)
    if len(order) != len(nodes) or (order < 0).any():
        odd = table.index[order < 0].append(nodes[positions_of(nodes, table.index) < 0])
        raise InputError(
            f"result is of another hypergraph: only one has the node {label_at(odd, 0)}"
        )
    return order, table[column].to_numpy()[ranks(order)]

"""The table of nodes, as data for the page's script."""

from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from .._support.printing import listing
from ..algorithms.cores.tiers import least_in_edges
from ..algorithms.ranking import ranks
from ..drawing.panels import Panel
from ..edgesets import distinct_edges
from ..incidence import Incidence, derive, edge_arrays, edge_sizes, names_of

# The page holds examples for thousands of nodes, so each is kept short.
_EDGES_A_NODE, _MEMBERS_AN_EDGE, _LONGEST = 3, 6, 160


def node_data(
    incidence: Incidence, table: pd.DataFrame, panel: Panel, places: np.ndarray
) -> dict[str, Any]:
    """`table` has the top nodes in order. `places` says where each node is in the picture."""
    listed = panel.order[: len(table)]
    names = names_of(incidence)
    anchor = panel.sectors.anchor[listed]
    labels = table.index.tolist()
    counts, examples = _led_edges(incidence, panel.order, len(table))
    columns = {"rank": table["rank"].tolist(), "node": list(map(_exact, labels))}
    if names:
        columns["name"] = [names.get(label, "") for label in labels]
    for name, values in table.drop(columns="rank").items():
        columns[str(name)] = (
            [float(f"{v:.6g}") for v in values] if values.dtype.kind == "f" else values.tolist()
        )
    columns["leads"] = counts.tolist()
    return {
        "columns": list(columns),
        "rows": list(zip(*columns.values(), strict=True)),
        # In ten-thousandths of the picture, since integers are shorter to write.
        "places": (places[listed] * 10_000).round().astype(int).ravel().tolist(),
        "anchors": np.where(anchor < 0, -1, ranks(panel.order)[anchor]).tolist(),
        "edges": examples,
    }


def _exact(label: Any) -> Any:
    """A script holds integers exactly only up to 2^53."""
    return label if type(label) is int and abs(label) < 2**53 else str(label)


def _led_edges(
    incidence: Incidence, order: np.ndarray, count: int
) -> tuple[np.ndarray, dict[int, list[tuple[str, float, str]]]]:
    """For each top node, how many edges it leads as their best member, and the heaviest few."""
    edges = distinct_edges(incidence, 2)
    rank = ranks(order)
    names = names_of(incidence)
    offsets, members = edge_arrays(edges)
    leader = least_in_edges(offsets, members, rank)
    # By leader, and for each leader the heaviest and then the smallest edges first.
    chosen = np.lexsort((edge_sizes(edges), -edges.weights, leader))
    place = np.arange(len(chosen)) - np.searchsorted(leader[chosen], leader[chosen])
    examples: dict[int, list[tuple[str, float, str]]] = {}
    chosen = chosen[(place < _EDGES_A_NODE) & (leader[chosen] < count)]
    shown = derive(edges, edges=chosen)
    starts, member_ranks = edge_arrays(shown).offsets, rank[edge_arrays(shown).members]
    # One sort orders the members of all the examples, each by rank.
    member_ranks = member_ranks[np.lexsort((member_ranks, np.repeat(starts[:-1], np.diff(starts))))]
    nodes = shown.nodes[order[member_ranks]].tolist()
    runs = pairwise(starts.tolist())
    for (start, stop), label, weight, best in zip(
        runs, shown.edges.tolist(), shown.weights.tolist(), leader[chosen].tolist(), strict=True
    ):
        listed = nodes[start + 1 : min(stop, start + 1 + _MEMBERS_AN_EDGE)]
        others = listing(listed, stop - start - 1, names)
        others = others if len(others) <= _LONGEST else others[: _LONGEST - 1] + "…"
        examples.setdefault(best, []).append((str(label)[:40], weight, others))
    return np.bincount(leader, minlength=count)[:count], examples

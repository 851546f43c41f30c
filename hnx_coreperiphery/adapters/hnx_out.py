"""To HyperNetX."""

from collections.abc import Hashable, Mapping
from copy import deepcopy
from typing import Any

import hypernetx as hnx
import numpy as np
import pandas as pd

from ..errors import InputError, warn
from ..incidence import Incidence, degrees, edge_sizes
from ..labels import as_labels, label_at

Properties = Mapping[Hashable, Mapping[str, Any]]
_MISC = "misc_properties"


def build(
    incidence: Incidence,
    *,
    name: str | None = None,
    of_nodes: Properties | None = None,
    of_edges: Properties | None = None,
    of_pairs: Properties | None = None,
) -> hnx.Hypergraph:
    """A Hypergraph with the edge weights, and properties of nodes, edges and (edge, node) pairs."""
    if len(incidence._members) == 0:
        return hnx.Hypergraph(name=name)
    edges = incidence.edges.repeat(edge_sizes(incidence))
    nodes = incidence.nodes[incidence._members]
    pairs = pd.DataFrame({"edges": edges, "nodes": nodes})
    if of_pairs:
        pairs = pairs.assign(**_columns(as_labels(zip(edges, nodes, strict=True)), of_pairs))
    edge_table = _table(incidence.edges, of_edges).assign(weight=incidence.weights.copy())
    try:
        return hnx.Hypergraph(
            pairs,
            misc_cell_properties_col=_MISC,
            edge_properties=edge_table,
            node_properties=_table(incidence.nodes, of_nodes) if of_nodes else None,
            misc_properties_col=_MISC,
            name=name,
        )
    except TypeError as error:  # it sorts the labels, and fails on a mix of tuples and numbers
        raise InputError(f"HyperNetX cannot hold this mix of labels: {error}") from error


def warn_of_losses(incidence: Incidence) -> None:
    for what, labels, lost in (
        ("isolated node", incidence.nodes, degrees(incidence) == 0),
        ("empty edge", incidence.edges, edge_sizes(incidence) == 0),
    ):
        if lost.any():
            warn(
                f"HyperNetX cannot hold {np.count_nonzero(lost):,} {what}(s), such as "
                f"{label_at(labels, lost.argmax())}, so they are left out; an Incidence keeps them"
            )


def _table(labels: pd.Index, properties: Properties | None) -> pd.DataFrame:
    return pd.DataFrame({"uid": labels, **(_columns(labels, properties) if properties else {})})


def _columns(labels: pd.Index, properties: Properties) -> dict[str, list[Any]]:
    """HyperNetX keeps the weight in a column of its own, and a dict of the rest for each row."""
    rest = [deepcopy(dict(properties.get(label, {}))) for label in labels]
    return {"weight": [own.pop("weight", 1) for own in rest], _MISC: rest}

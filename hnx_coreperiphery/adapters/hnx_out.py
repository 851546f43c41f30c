"""To HyperNetX."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from copy import deepcopy
from itertools import pairwise
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from .._support.labels import as_labels, label_at, positions_of
from ..errors import InputError, warn
from ..incidence import (
    Incidence,
    cell_weights,
    degrees,
    details_of,
    edge_arrays,
    edge_sizes,
    offsets_of,
)
from ..member_roles import DIRECTION, Roles
from .hnx_in import stored_properties

if TYPE_CHECKING:
    import hypernetx as hnx

Properties = Mapping[Hashable, Mapping[str, Any]]
_MISC = "misc_properties"
_LABEL = "hnx-coreperiphery label"  # a column of labels must not have the name of a property


def build(
    incidence: Incidence,
    *,
    name: str | None = None,
    of_nodes: Properties | None = None,
    of_edges: Properties | None = None,
    of_pairs: Properties | None = None,
) -> hnx.Hypergraph:
    """A Hypergraph with the edge weights, and properties of nodes, edges and (edge, node) pairs."""
    import hypernetx as hnx

    if len(edge_arrays(incidence).members) == 0:
        return hnx.Hypergraph(name=name)
    edges = incidence.edges.repeat(edge_sizes(incidence))
    nodes = incidence.nodes[edge_arrays(incidence).members]
    pairs = pd.DataFrame({"edges": edges, "nodes": nodes})
    names, times, _, properties, roles = details_of(incidence)
    for column, own_roles in (roles or {}).items():
        if own_roles.meant and own_roles.shares is None and not own_roles.problem:
            held = _roles_by_pair(own_roles)
            pairs[column] = [held.get(pair) for pair in zip(edges, nodes, strict=True)]
    by_edge = {name: values for name, values in (properties or {}).items() if values.ndim == 1}
    for name, cells in (properties or {}).items():
        if cells.ndim == 2:
            values = dict(
                zip(zip(cells["edge"], cells["node"], strict=True), cells["value"], strict=True)
            )
            pairs[name] = [values.get(pair) for pair in zip(edges, nodes, strict=True)]
    if of_pairs:
        of_pairs = {
            pair: {k: v for k, v in attributes.items() if k not in pairs}
            for pair, attributes in of_pairs.items()
        }
        pairs = pairs.assign(**_columns(as_labels(zip(edges, nodes, strict=True)), of_pairs))
    if DIRECTION in pairs:
        _store_direction_for_hif(pairs)
    if (weights := cell_weights(incidence)) is not None:
        pairs["weight"] = weights.copy()
    edge_table = _table(incidence.edges, of_edges).assign(weight=incidence.weights.copy())
    for name, values in by_edge.items():
        edge_table[name] = values.to_numpy()[positions_of(incidence.edges, values.index)]
    if names and not of_nodes:
        of_nodes = {node: {"name": text} for node, text in names.items()}
    if times is not None:
        edge_table = edge_table.assign(**_time_columns(times, incidence.edges))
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


def _store_direction_for_hif(pairs: pd.DataFrame) -> None:
    """Put the direction where HyperNetX's `to_hif` and `from_hif` can deal with it.

    `to_hif` writes a column of this name to a field that may hold only "head" or "tail", and gives
    None otherwise. `from_hif` finds the direction again only among the other properties.
    """
    directions = pairs[DIRECTION].tolist()
    others = pairs[_MISC] if _MISC in pairs else [{} for _ in directions]
    pairs[_MISC] = [
        attributes if direction is None else attributes | {DIRECTION: direction}
        for attributes, direction in zip(others, directions, strict=True)
    ]
    if not set(directions) <= {"head", "tail"}:
        del pairs[DIRECTION]


def _roles_by_pair(roles: Roles) -> dict[tuple[Any, Any], Any]:
    """A membership's role, or a tuple if it has several."""
    held: dict[tuple[Any, Any], dict[Any, None]] = {}
    for name, (edge, node, _) in roles.members.items():
        for pair in zip(roles.edges[edge], roles.nodes[node], strict=True):
            held.setdefault(pair, {})[name] = None
    return {
        pair: tuple(names) if len(names) > 1 else next(iter(names)) for pair, names in held.items()
    }


def copy_with(
    H: hnx.Hypergraph, node_columns: pd.DataFrame | None = None, weights: pd.Series | None = None
) -> hnx.Hypergraph:
    """A copy that shares nothing with H, with these node properties or edge weights."""
    import hypernetx as hnx

    if len(H.incidences) == 0:
        return hnx.Hypergraph(name=H.name)
    nodes, edges = _own_table(H.nodes), _own_table(H.edges)
    if weights is not None:
        edges["weight"] = weights.to_numpy()[positions_of(as_labels(edges[_LABEL]), weights.index)]
    for name, values in () if node_columns is None else node_columns.items():
        nodes[name] = values.to_numpy()[positions_of(as_labels(nodes[_LABEL]), values.index)]
        for others in nodes[_MISC]:
            others.pop(name, None)
    return hnx.Hypergraph(
        _own_table(H.incidences),
        misc_cell_properties_col=_MISC,
        default_cell_weight=H.incidences.default_weight,
        edge_properties=edges,
        default_edge_weight=H.edges.default_weight,
        node_properties=nodes,
        default_node_weight=H.nodes.default_weight,
        misc_properties_col=_MISC,
        name=H.name,
    )


def _own_table(view: Any) -> pd.DataFrame:
    """The labels and then the properties. ``H.clone()`` would let many rows share one dict."""
    if view.level == 2:
        # The store can list pairs that are no longer, or never were, in the hypergraph.
        table, pairs = view.property_store.properties, view.items
        table = table[[pair in pairs for pair in table.index]]
        table = table.rename_axis([_LABEL + " of edge", _LABEL + " of node"]).reset_index()
    else:
        labels = as_labels(view)
        stored, rows = stored_properties(view, labels)
        defaults = view.property_store.default_properties
        table = pd.DataFrame({_LABEL: labels})
        for name, column in stored.items():
            # Row -1, for a label with no property set, is the default.
            values = [*column.tolist(), defaults.get(name)]
            table[name] = [values[row] for row in rows]
    table[_MISC] = [deepcopy(others) for others in table[_MISC]]
    return table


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


def _time_columns(times: pd.DataFrame, edges: pd.Index) -> dict[str, Any]:
    """An edge's time, or a tuple of them if some edges occur more than once."""
    position = positions_of(times.index, edges)
    order = np.argsort(position, kind="stable")[np.count_nonzero(position < 0) :]
    ends = list(pairwise(offsets_of(np.bincount(position[order], minlength=len(edges))).tolist()))
    listed = {name: values.iloc[order].tolist() for name, values in times.items()}
    if len(order) == len(edges):
        return listed
    return {name: [tuple(values[a:b]) for a, b in ends] for name, values in listed.items()}


def _table(labels: pd.Index, properties: Properties | None) -> pd.DataFrame:
    return pd.DataFrame({"uid": labels, **(_columns(labels, properties) if properties else {})})


def _columns(labels: pd.Index, properties: Properties) -> dict[str, list[Any]]:
    """HyperNetX keeps the weight in a column of its own, and a dict of the rest for each row."""
    rest = [deepcopy(dict(properties.get(label, {}))) for label in labels]
    # HIF allows any value under that name, and the column can only hold numbers.
    weights = [
        attributes.pop("weight") if isinstance(attributes.get("weight"), Real) else 1
        for attributes in rest
    ]
    for attributes in rest:
        if "weight" in attributes:
            attributes["weight_attribute"] = attributes.pop("weight")
    return {"weight": weights, _MISC: rest}

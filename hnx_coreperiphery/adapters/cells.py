"""Weights and roles of single memberships, from sources that list them by label."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from .. import member_roles
from .._support.labels import as_labels, positions_of
from ..errors import InputError
from ..incidence import Incidence, checked_cells, details_of, from_pairs, with_details
from . import hnx_in

CellWeight = bool | str | None


def with_memberships(
    incidence: Incidence,
    edges: Iterable[Any],
    nodes: Iterable[Any],
    weights: Sequence[Any] | np.ndarray | None,
    role_values: Mapping[str, Any],
) -> Incidence:
    """Each argument has an entry for each membership. `role_values` has those of each property."""
    if weights is None and not role_values:
        return incidence
    labels = incidence.nodes, incidence.edges
    edge_of = positions_of(as_labels(edges), labels[1])
    node_of = positions_of(as_labels(nodes), labels[0])
    details, cells = details_of(incidence), None
    if weights is not None:
        cells = checked_cells(weights, *labels, edge_of, node_of)
        incidence = from_pairs(*labels, incidence.weights, edge_of, node_of, cells)
    found = {
        name: member_roles.of_values(*labels, edge_of, node_of, values, cells)._replace(
            meant=name in (member_roles.DIRECTION, "role")
        )
        for name, values in role_values.items()
    }
    return with_details(incidence, **details._asdict() | {"roles": found or None})


def from_cells(
    H: Any, incidence: Incidence, cell_weight: CellWeight, role: str | None
) -> Incidence:
    """From the cells of a HyperNetX hypergraph. Without `role`, each property that could be one."""
    if len(incidence.edges) == 0:
        return incidence
    firsts = hnx_in.first_values(H.incidences)
    weights = None
    found = {}
    pairs = pd.DataFrame(columns=["edge", "node"])
    for name, first in firsts.items():
        if name == role or (role is None and isinstance(first, str | list | tuple | set)):
            pairs = hnx_in.cell_values(H, name)
            if (
                name == role
                or pairs["value"][:1000].astype(str).nunique() <= 2 * member_roles.MOST_ROLES
            ):
                found[name] = pairs["value"].to_numpy()
    if cell_weight:
        name = "weight" if cell_weight is True else cell_weight
        if name not in firsts:
            raise InputError(f"cell_weight is {name!r}, but the cell properties are {list(firsts)}")
        pairs = hnx_in.cell_values(H, name)
        weights = pairs["value"].to_numpy()
    return with_memberships(incidence, pairs["edge"], pairs["node"], weights, found)


def with_directions(incidence: Incidence, ends: Iterable[Sequence[Any]]) -> Incidence:
    """`ends` has the tail and the head of each edge."""
    listed = [
        (edge, node, role)
        for edge, tail_and_head in zip(incidence.edges, ends, strict=True)
        for role, side in zip(("tail", "head"), tail_and_head, strict=True)
        for node in side
    ]
    edges, nodes, values = zip(*listed, strict=True) if listed else ((), (), ())
    return with_memberships(incidence, edges, nodes, None, {member_roles.DIRECTION: values})

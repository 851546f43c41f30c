"""A hypergraph with a copy of each node for each role in which it occurs."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..._support.labels import positions_of
from ..._support.runs import tally
from ...errors import InputError
from ...incidence import (
    Incidence,
    assemble,
    cell_weights,
    details_of,
    edge_arrays,
    from_pairs,
    offsets_of,
)
from ...member_roles import DIRECTION, Roles


class Copies(NamedTuple):
    edges: Incidence  # its nodes are numbers: those of the first role, then of the second, ...
    spans: dict[Any, slice]  # of each role's copies
    node: np.ndarray  # of each copy, as a position in the hypergraph's own nodes


def roles_named(incidence: Incidence, role: str) -> Roles:
    known = details_of(incidence).roles or {}
    meant = [roles for roles in known.values() if roles.meant]
    found = next(
        (roles for name, roles in known.items() if name.casefold() == role.casefold()), None
    )
    if found is None and role == DIRECTION and len(meant) == 1:
        found = meant[0]
    if found is None and known:
        raise InputError(f"the memberships have no {role!r}: pass role= with one of {list(known)}")
    if found is None:
        raise InputError(
            f"the memberships have no roles under {role!r}. They come from a cell property, "
            "directed data, several columns in node_col, or the column that role_col names"
        )
    if found.problem:
        raise InputError(found.problem)
    return found


def copies_of(incidence: Incidence, roles: Roles) -> Copies:
    kept = (
        np.arange(len(roles.edges))
        if roles.edges.equals(incidence.edges)
        else positions_of(roles.edges, incidence.edges)
    )
    # An edge that was dropped since gets no weight, and its nodes no role from it.
    weights = np.append(incidence.weights, 0)[kept] * (1 if roles.shares is None else roles.shares)
    position = (
        np.arange(len(roles.nodes))
        if roles.nodes.equals(incidence.nodes)
        else positions_of(roles.nodes, incidence.nodes)
    )
    spans, parts, count = {}, list[Any](), 0
    for name, (edge, node, cells) in roles.members.items():
        edge = np.arange(len(kept), dtype=np.int32) if isinstance(edge, slice) else edge
        if kept.min(initial=0) < 0 or cells is not None:
            keep = (kept[edge] >= 0) & (True if cells is None else cells > 0)
            edge = edge[keep]
            node = node[keep]
            cells = None if cells is None else cells[keep]
        holders = np.flatnonzero(tally(np.ascontiguousarray(node, np.int32), len(position)))
        holders = holders[np.argsort(position[holders])]  # in label order, by which ties are broken
        number = np.empty(len(position), dtype=np.int32)
        number[holders] = np.arange(count, count + len(holders))
        parts.append((edge, number[node], position[holders], cells))
        spans[name], count = slice(count, count + len(holders)), count + len(holders)
    edge_of, node_of, node = (np.concatenate([part[at] for part in parts]) for at in range(3))
    cells = None if parts[0][3] is None else np.concatenate([part[3] for part in parts])
    labels = pd.RangeIndex(count), pd.RangeIndex(len(kept))
    return Copies(from_pairs(*labels, weights, edge_of, node_of, cells), spans, node)


def in_role(edges: Incidence, span: slice) -> Incidence:
    """Each edge's members of one role, numbered from 0. Edges with none are left out."""
    offsets, members = edge_arrays(edges)
    has_role = (members >= span.start) & (members < span.stop)
    sizes = np.add.reduceat(has_role, offsets[:-1], dtype=np.int32) if len(members) else has_role
    filled, cells = sizes > 0, cell_weights(edges)
    labels = pd.RangeIndex(span.stop - span.start), pd.RangeIndex(np.count_nonzero(filled))
    arrays = offsets_of(sizes[filled]), members[has_role] - span.start
    return assemble(
        *labels, edges.weights[filled], *arrays, cells=None if cells is None else cells[has_role]
    )

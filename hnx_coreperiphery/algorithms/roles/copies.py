"""A hypergraph with a copy of each node for each role in which it occurs."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..._support.keywords import keyword, passing
from ..._support.labels import as_labels, label_at, label_order, plain_form
from ..._support.runs import tally
from ...errors import InputError
from ...incidence import (
    Incidence,
    assemble,
    cell_weights,
    edge_arrays,
    from_pairs,
    membership_rows,
    occurrences_of,
    offsets_of,
    stores_of,
)
from ...stores import DIRECTION, MOST_ROLES, ROLE, Attribute, Attributes, Memberships, leaves


class Copies(NamedTuple):
    edges: Incidence  # its nodes are numbers: those of the first role, then of the second, ...
    spans: dict[Any, slice]  # of each role's copies
    node: np.ndarray  # of each copy, as a position in the hypergraph's own nodes


def copies_of(incidence: Incidence, role: str) -> Copies:
    """Each occurrence of a merged edge is an edge here, since its members' roles may differ."""
    rows = membership_rows(incidence)
    occurrence_edge, weights = occurrences_of(incidence)
    roles = _attribute_named(incidence, rows, occurrence_edge, role)
    _refuse_missing(incidence, rows, occurrence_edge, roles)
    spans, rows_by_role, copy_by_role, nodes, count = {}, [], [], [], 0
    for name, has_role in _roles_in(roles).items():
        its_rows = np.flatnonzero(has_role[roles.codes])
        node = np.ascontiguousarray(rows.node[its_rows], np.int32)
        is_holder = tally(node, len(incidence.nodes)) > 0
        nodes.append(np.flatnonzero(is_holder))
        rows_by_role.append(its_rows)
        copy_by_role.append((count - 1 + np.cumsum(is_holder, dtype=np.int32))[node])
        spans[name] = slice(count, count + len(nodes[-1]))
        count += len(nodes[-1])
    if not spans:
        raise InputError("there are no roles to compare: no edge joins two nodes")
    chosen = np.concatenate(rows_by_role)
    edges = from_pairs(
        pd.RangeIndex(count),
        pd.RangeIndex(len(weights)),
        weights,
        rows.occurrence[chosen],
        np.concatenate(copy_by_role),
        None if rows.weight is None else rows.weight[chosen],
    )
    return Copies(edges, spans, np.concatenate(nodes))


def _attribute_named(
    incidence: Incidence, rows: Memberships, occurrence_edge: np.ndarray, asked: str
) -> Attribute:
    """For each row. An attribute of an edge or of a node holds for all its memberships."""
    stores = stores_of(incidence)
    meant = list(stores.meant_as(ROLE))
    if asked == DIRECTION and len(meant) == 1 and DIRECTION not in map(str.casefold, meant):
        asked = meant[0]
    levels: list[tuple[Attributes, Callable[[], Any]]] = [
        (stores.of_memberships, lambda: slice(None)),
        (stores.of_occurrences, lambda: rows.occurrence),
        (stores.edges, lambda: occurrence_edge[rows.occurrence]),
        (stores.nodes, lambda: rows.node),
    ]
    for attributes, item_of_rows in levels:
        alike = [name for name in attributes if name.casefold() == asked.casefold()]
        if alike:
            return attributes[asked if asked in alike else alike[0]].take(item_of_rows())
    if known := list(stores.of_memberships):
        raise InputError(
            f"the memberships have no {asked!r}: pass {passing(role=...)} with one of {known}"
        )
    raise InputError(
        f"the memberships have no roles under {asked!r}. They come from a cell property, directed "
        f"data, several columns in {keyword('node_col')}, or the column that "
        f"{keyword('role_col')} names"
    )


def _refuse_missing(
    incidence: Incidence, rows: Memberships, occurrence_edge: np.ndarray, roles: Attribute
) -> None:
    lacks_one = [any(role is None for role in leaves(value)) for value in roles.values]
    missing = np.array([*lacks_one, True])[roles.codes]  # the last entry is that of the code -1
    if missing.any():
        row = missing.argmax()
        node = label_at(incidence.nodes, rows.node[row])
        edge = label_at(incidence.edges, occurrence_edge[rows.occurrence[row]])
        raise InputError(
            f"{missing.sum():,} of {len(missing):,} memberships have no role, such as that of node "
            f"{node} in edge {edge}"
        )


def _roles_in(roles: Attribute) -> dict[Any, np.ndarray]:
    """Each role that some row has, with a flag for each of the attribute's values that holds it."""
    sets = [list(leaves(value)) for value in roles.values.tolist()]
    used = {role for code in pd.unique(roles.codes) for role in sets[code]}
    if len(used) > MOST_ROLES:
        raise InputError(
            f"there are {len(used):,} different roles, but at most {MOST_ROLES} are taken"
        )
    names = as_labels(dict.fromkeys(role for held in sets for role in held if role in used))
    _refuse_lookalikes(names.tolist())
    in_order = names.tolist()
    if not roles.ordered:
        in_order = sorted(names[label_order(names)].tolist(), key=lambda name: name != "tail")
    return {name: np.array([name in held for held in sets]) for name in in_order}


def _refuse_lookalikes(roles: list[Any]) -> None:
    """One role in two spellings would get two cores, each from a part of its edges."""
    seen: dict[str, str] = {}
    for role in filter(str.__instancecheck__, roles):
        if (first := seen.setdefault(plain_form(role).casefold(), role)) != role:
            raise InputError(
                f"the roles {first!a} and {role!a} differ only in letter case, spaces or Unicode "
                "form. Spell them one way if they are one role, and otherwise rename one"
            )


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

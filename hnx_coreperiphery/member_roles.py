"""Who has which role in which edge: sender or recipient, substrate or product."""

from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ._support.labels import factorize, label_at, label_order

DIRECTION = "direction"
MOST_ROLES = 12  # more values than this are no roles


class Members(NamedTuple):
    """The memberships of one role."""

    edge: Any  # positions in `Roles.edges`, or slice(None) if each edge has just one
    node: np.ndarray
    weight: np.ndarray | None = None


class Roles(NamedTuple):
    """Kept as they were read, at next to no cost. They go by label, so they outlast shaping."""

    members: dict[Hashable, Members]
    nodes: pd.Index
    edges: pd.Index  # those that were merged since have the label of the one that was kept
    shares: np.ndarray | None = None  # and each its share of that one's weight
    meant: bool = True  # False for a column or property that merely could hold roles
    problem: str = ""  # why they cannot be used. It is an error only once they are asked for.


def of_links(nodes: pd.Index, edges: pd.Index, tails: np.ndarray, heads: np.ndarray) -> Roles:
    return Roles(
        {"tail": Members(slice(None), tails), "head": Members(slice(None), heads)}, nodes, edges
    )


def of_codes(
    nodes: pd.Index,
    edges: pd.Index,
    edge_of: np.ndarray,
    node_of: np.ndarray,
    codes: np.ndarray,
    values: pd.Index,
    weights: np.ndarray | None = None,
) -> Roles:
    """Each membership has a position in `values`, or -1. A value may be a tuple of roles."""
    if (missing := codes < 0).any():
        at = missing.argmax()
        problem = (
            f"{missing.sum():,} of {len(codes):,} memberships have no role, such as that of node "
            f"{label_at(nodes, node_of[at])} in edge {label_at(edges, edge_of[at])}"
        )
        return Roles({}, nodes, edges, problem=problem)
    sets = [
        value if isinstance(value, tuple | frozenset) else (value,) for value in values.tolist()
    ]
    names = factorize(np.fromiter((name for role_set in sets for name in role_set), object))[1]
    if len(names) > MOST_ROLES:
        problem = f"there are {len(names):,} different roles, but at most {MOST_ROLES} are taken"
        return Roles({}, nodes, edges, problem=problem)
    members = {}
    for name in sorted(names[label_order(names)].tolist(), key=lambda name: name != "tail"):
        has_role = np.array([name in each for each in sets])[codes]
        members[name] = Members(
            edge_of[has_role], node_of[has_role], None if weights is None else weights[has_role]
        )
    return Roles(members, nodes, edges)


def of_values(
    nodes: pd.Index,
    edges: pd.Index,
    edge_of: np.ndarray,
    node_of: np.ndarray,
    values: Any,
    weights: np.ndarray | None = None,
) -> Roles:
    """From each membership's role, a list of its roles, or None."""
    cells = (
        tuple(v) or None if isinstance(v, list | set | tuple) else None if v == "" else v
        for v in values
    )
    try:
        codes, distinct = factorize(np.fromiter(cells, object, len(node_of)))
    except TypeError as error:
        return Roles({}, nodes, edges, problem=f"roles must be hashable: {error}")
    return of_codes(nodes, edges, edge_of, node_of, codes, distinct, weights)

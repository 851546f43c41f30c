"""All that the pickles of earlier versions need in order to open.

A pickle names the module of each class. `_support/moved.py` sends the names that have gone here.
A field that a result has gained needs only a default, unless `upgraded` has to work it out.
"""

from collections.abc import Hashable, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from ._support.labels import as_labels, label_order, positions_of
from .algorithms.chance.significance import Significance
from .algorithms.chance.standing import NODE_COLUMNS
from .algorithms.change.tracking import CoreHistory
from .algorithms.cores.detection import CorePeriphery
from .algorithms.facts import CoreFacts
from .algorithms.groups.pairs import CorePairs as CorePairs
from .algorithms.layers import CoreLayers as CoreLayers
from .algorithms.roles import CoreRoles as CoreRoles
from .algorithms.scores import Solution
from .incidence import Incidence, from_arrays, with_stores
from .stores import (
    NAME,
    NO_STORES,
    ROLE,
    TIME,
    Attribute,
    Memberships,
    Occurrences,
    Stores,
    attribute_of,
    attribute_of_index,
    attributes_of_columns,
    chosen_rows,
)

_KEY = ["edge", "node", "weight"]


def upgraded(kind: Any, state: dict[str, Any]) -> dict[str, Any]:
    """The fields of a stored result, with those that its version did not have."""
    if kind is CorePeriphery:
        return _of_core(state)
    if kind is Significance and state.get("_table") is None:
        return state | {
            "_table": pd.DataFrame(columns=NODE_COLUMNS, dtype=float).rename_axis("node")
        }
    if kind is CoreHistory and "p_value" in state["_table"] and "shift" not in state["_table"]:
        return state | {"_table": state["_table"].assign(shift=np.nan)}
    return state


def _of_core(state: dict[str, Any]) -> dict[str, Any]:
    added: dict[str, Any] = {}
    if "_facts" not in state:  # before 0.7
        added["_facts"] = CoreFacts(
            state["rule"],
            len(state["core"]),
            len(state["scores"]),
            state.get("touched"),
            state.get("beats_chance"),
            state.get("distinct"),
            are_all_edges=state.get("_edges") == "the edges",
            n_strays=state.get("_n_strays", 0),
            is_small_cover=state.get("_is_small_cover", False),
            is_by_weights=state["rule"] == "weights",
        )
    if "_solution" not in state:  # before 0.4; nothing is known of it but the scores
        by_rank = state["_table"]["score"]
        scores = by_rank.iloc[label_order(by_rank.index)]
        with np.errstate(divide="ignore"):
            logs = np.log(scores.to_numpy())
        added["_solution"] = Solution(
            scores.index, scores.to_numpy(), logs, 0, np.nan, np.nan, np.nan
        )
    if "_candidates" not in state:  # before 0.6
        facts = {name: state.get(name) for name in ("touched", "beats_chance", "distinct")}
        row = {"rule": state["rule"], "size": len(state["core"]), **facts, "chosen": True}
        added["_candidates"] = pd.DataFrame([row | {"nodes": as_labels(state["core"])}])
    return added | state


def assemble(
    nodes: pd.Index,
    edges: pd.Index,
    weights: np.ndarray,
    offsets: np.ndarray,
    members: np.ndarray,
    stores: "Stores | Details" = NO_STORES,
    cells: np.ndarray | None = None,
) -> Incidence:
    """An Incidence up to version 0.6."""
    incidence = from_arrays(nodes, edges, weights, offsets, members, cells=cells)
    if isinstance(stores, Details):
        stores = _stores_from(stores, nodes, edges, incidence.cell_weights)
    return with_stores(incidence, **stores._asdict())


# Versions 0.2 and 0.3 kept attributes by label, and did not update them when edges were dropped.


class Members(NamedTuple):
    """The memberships of one role."""

    edge: Any  # positions in `Roles.edges`, or slice(None) if each edge has just one
    node: np.ndarray  # positions in `Roles.nodes`
    weight: np.ndarray | None = None


class Roles(NamedTuple):
    members: dict[Hashable, Members]
    nodes: pd.Index
    edges: pd.Index  # a repeat has the label of the edge that it was merged into
    shares: np.ndarray | None = None  # of that edge's weight
    meant: bool = True
    problem: str = ""  # why they could not be used; `members` is then empty


class Details(NamedTuple):
    names: Mapping[Hashable, str] | None = None
    times: pd.DataFrame | None = None  # a row for each occurrence, by the label of its edge
    reading: str = ""
    # A Series by edge, or a DataFrame with the columns edge, node and value.
    properties: Mapping[str, pd.Series | pd.DataFrame] | None = None
    roles: Mapping[str, Roles] | None = None


def _stores_from(
    details: Details, nodes: pd.Index, edges: pd.Index, cells: sparse.csc_array | None
) -> Stores:
    """`cells` is the matrix of incidence weights, if there are any."""
    properties = details.properties or {}
    of_edges = attributes_of_columns(
        {
            name: values.to_numpy()[positions_of(edges, values.index)]
            for name, values in properties.items()
            if values.ndim == 1
        }
    )
    names = {NAME: map(details.names.get, nodes.tolist())} if details.names else {}
    stores = Stores(attributes_of_columns(names), of_edges, reading=details.reading)
    if details.times is not None:
        stores = _with_times(stores, details.times, edges)
    roles = {name: found for name, found in (details.roles or {}).items() if found.members}
    if roles:
        stores = _with_roles(stores, roles, nodes, edges, cells)
    of_cells = {name: values for name, values in properties.items() if values.ndim == 2}
    return _with_cell_properties(stores, of_cells, nodes, edges) if of_cells else stores


def _with_times(stores: Stores, times: pd.DataFrame, edges: pd.Index) -> Stores:
    edge = positions_of(times.index, edges)
    times, edge = times[edge >= 0], edge[edge >= 0]
    found = {name: attribute_of_index(pd.Index(values), TIME) for name, values in times.items()}
    if len(edge) > len(edges):
        return stores._replace(occurrences=Occurrences(edge, np.ones(len(edge)), found))
    by_edge = {name: attribute.take(np.argsort(edge)) for name, attribute in found.items()}
    return stores._replace(edges={**stores.edges, **by_edge})


def _with_roles(
    stores: Stores,
    roles: dict[str, Roles],
    nodes: pd.Index,
    edges: pd.Index,
    cells: sparse.csc_array | None,
) -> Stores:
    first = next(iter(roles.values()))  # they all have the same edges and shares
    edge = positions_of(first.edges, edges)
    occurrence = edge
    if first.shares is not None:
        kept = edge >= 0
        stores = stores._replace(occurrences=Occurrences(edge[kept], first.shares[kept]))
        occurrence = np.where(kept, np.cumsum(kept) - 1, -1)

    # The columns of masks are numbered, since the roles' own names could be any of `_KEY`.
    masks = [_role_masks(found, nodes) for found in roles.values()]
    table = pd.concat(masks, axis=1, keys=range(len(masks))).reset_index()
    table = table[(edge[table["edge"]] >= 0) & (table["weight"] > 0)]
    if cells is not None and len(table):
        table = _with_remainders(table, edge, cells)
    attributes = {}
    for column, (name, found) in enumerate(roles.items()):
        codes, distinct = pd.factorize(table[column].fillna(0).to_numpy(np.int64))
        listed = list(found.members)
        sets = [tuple(r for bit, r in enumerate(listed) if mask >> bit & 1) for mask in distinct]
        # An empty tuple would be a missing role. One inside another only stands for none.
        simplest = [held[0] if len(held) == 1 else held or ((),) for held in sets]
        # The single roles come first, which keeps their order.
        values = as_labels([*listed, *simplest])
        attributes[name] = Attribute(codes + len(listed), values, ROLE if found.meant else "", True)
    weight = None if cells is None else table["weight"].to_numpy()
    rows = Memberships(occurrence[table["edge"]], table["node"].to_numpy(), weight, attributes)
    return stores._replace(memberships=rows)


def _role_masks(roles: Roles, nodes: pd.Index) -> pd.Series:
    """Rows by their edge, node, weight and a running number, with a bit for each of their roles."""
    position, parts = positions_of(roles.nodes, nodes), []
    for bit, members in enumerate(roles.members.values()):
        part = pd.DataFrame(
            {
                "edge": np.arange(len(roles.edges))[members.edge],
                "node": position[members.node],
                "weight": 1.0 if members.weight is None else members.weight,
            }
        )
        if members.weight is None:  # then a repeated row says nothing new
            part = part.drop_duplicates()
        parts.append(part.assign(number=part.groupby(_KEY).cumcount(), bit=1 << bit))
    return pd.concat(parts).groupby([*_KEY, "number"])["bit"].sum()


def _with_remainders(
    table: pd.DataFrame, edge: np.ndarray, cells: sparse.csc_array
) -> pd.DataFrame:
    """Two rows of one weight and different roles have become one, so some weight is missing.

    It goes to a row with no role. `edge` has the present position of each old edge.
    """
    totals = table.groupby(["edge", "node"], as_index=False)["weight"].sum()
    whole = cells[totals["node"].to_numpy(), edge[totals["edge"]]]
    missing = whole - totals["weight"]
    return pd.concat([table, totals.assign(weight=missing)[missing > 1e-9 * whole]])


def _with_cell_properties(
    stores: Stores, properties: dict[str, pd.DataFrame], nodes: pd.Index, edges: pd.Index
) -> Stores:
    """These came from HyperNetX, so nothing was merged, and each membership has one value."""

    def pairs_in(cells: pd.DataFrame) -> pd.MultiIndex:
        edge = positions_of(as_labels(cells["edge"]), edges)
        return pd.MultiIndex.from_arrays([edge, positions_of(as_labels(cells["node"]), nodes)])

    rows = stores.memberships
    if rows is None:
        pairs = pairs_in(next(iter(properties.values())))
        edge, node = (pairs.get_level_values(at).to_numpy() for at in range(2))
        rows = chosen_rows(Memberships(edge, node, None, {}), edge >= 0)
    wanted = pd.MultiIndex.from_arrays([rows.occurrence, rows.node])
    attributes = {}
    for name, cells in properties.items():
        pairs = pairs_in(cells)
        is_kept = pairs.get_level_values(0) >= 0
        values = cells["value"].to_numpy()[is_kept][pairs[is_kept].get_indexer(wanted)]
        if (attribute := attribute_of(values)) is not None:
            attributes[name] = attribute
    return stores._replace(memberships=rows._replace(attributes=attributes | dict(rows.attributes)))

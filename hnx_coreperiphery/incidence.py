"""The prepared form of a hypergraph: checked once, then immutable."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from html import escape
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from ._support.checks import as_weights
from ._support.labels import a_type, as_labels, label_at, label_order
from ._support.moved import migration
from ._support.runs import copied_runs, grouped, slots_of_runs, sorted_runs, tally
from .cell_weights import with_those_in_cells
from .errors import InputError, warn
from .stores import (
    NAME,
    NO_STORES,
    TIME,
    Attribute,
    Attributes,
    Memberships,
    Stores,
    attributes_of_columns,
    attributes_of_dicts,
    by_edge_if_agreed,
    chosen_rows,
    of_chosen_edges,
    of_chosen_nodes,
    of_merged_edges,
    of_swapped_sides,
    weights_of,
)

SizeFactor = Callable[[np.ndarray], Any]
globals()["__getattr__"] = migration  # stored pickles look here for names that have gone


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Incidence:
    """A hypergraph as arrays, checked once and immutable.

    Every function takes one in place of a hypergraph and then skips the conversion. Unlike an
    ``hnx.Hypergraph`` it can hold isolated nodes and empty edges. `to_incidence` and
    `read_incidence` are the usual ways to get one.

    Parameters
    ----------
    matrix : SciPy sparse array or matrix
        A row for each node and a column for each edge. A non-zero entry is a membership. If such
        entries agree within each column, they are the edges' weights.
    nodes, edges : iterable of hashable, optional
        Distinct labels for the rows and the columns. By default 0, 1, 2 and so on.
    weights : array_like, optional
        A finite, non-negative weight for each edge. By default 1.

    Attributes
    ----------
    nodes, edges : pandas.Index
        The labels.
    weights : numpy.ndarray
        The edges' weights, in the order of `edges`. The array is read-only.
    matrix : scipy.sparse.csc_array
        Zeros and ones, with a row for each node and a column for each edge. It is a copy.
    cell_weights : scipy.sparse.csc_array or None
        The same with the weight of each membership, if they were asked for with ``cell_weight=``.

    Examples
    --------
    >>> from scipy import sparse
    >>> B = sparse.csr_array([[1, 1], [1, 0], [0, 1]])
    >>> cp.Incidence(B, nodes=["hub", "x", "y"], weights=[2, 1])
    <Incidence: 3 nodes, 2 edges, 4 incidences>
    """

    nodes: pd.Index
    edges: pd.Index
    weights: np.ndarray
    # See `edge_arrays`.
    _offsets: np.ndarray
    _members: np.ndarray
    _stores: Stores = NO_STORES
    _cells: np.ndarray | None = None  # a positive weight for each of `_members`

    def __init__(
        self,
        matrix: Any,
        nodes: Iterable[Hashable] | None = None,
        edges: Iterable[Hashable] | None = None,
        weights: Any = None,
    ) -> None:
        if not sparse.issparse(matrix) or matrix.ndim != 2:
            raise InputError(
                f"matrix must be a two-dimensional SciPy sparse array, not {a_type(matrix)}"
            )
        nodes = _checked_labels(nodes, matrix.shape[0], "node")
        edges = _checked_labels(edges, matrix.shape[1], "edge")
        pattern = _memberships(matrix, nodes, edges)
        weights = edge_weights(weights, edges)
        if (pattern.data != 1).any():
            edge_of = np.repeat(np.arange(len(weights)), np.diff(pattern.indptr))
            remedy = "call to_incidence(matrix, cell_weight=True)"
            weights = with_those_in_cells(weights, pattern.data, edge_of, remedy)
        _fill(self, nodes, edges, weights, pattern.indptr, pattern.indices)

    @property
    def matrix(self) -> sparse.csc_array:
        return _pattern(self._offsets, self._members.copy(), len(self.nodes), np.float64)

    @property
    def cell_weights(self) -> sparse.csc_array | None:
        if self._cells is None:
            return None
        matrix = self.matrix
        matrix.data[:] = self._cells
        return matrix

    def dual(self) -> "Incidence":
        """Swap nodes and edges.

        Memberships keep their roles and their weights. Nodes have neither weights nor times, so
        every new edge has weight 1, and a warning says if the old edges had either.

        >>> cp.to_incidence({"a": [1, 2], "b": [2, 3]}).dual().nodes.tolist()
        ['a', 'b']
        """
        lost = []
        if (self.weights != self.weights[:1]).any():
            lost.append("weights")
        if times := self._stores.meant_as(TIME).keys() - self._stores.of_memberships.keys():
            lost.append(f"times ({', '.join(map(repr, sorted(times)))})")
        if lost:
            warn(f"the edges become nodes, so their {' and '.join(lost)} are not used")
        return derive(self, swap=True)

    @cached_property
    def _names(self) -> dict[Hashable, str]:
        if (names := self._stores.nodes.get(NAME)) is None:
            return {}
        pairs = zip(self.nodes.tolist(), names.objects(), strict=True)
        return {node: name for node, name in pairs if isinstance(name, str)}

    def __repr__(self) -> str:
        return (
            f"<Incidence: {len(self.nodes):,} nodes, {len(self.edges):,} edges, "
            f"{len(self._members):,} {'' if self._cells is None else 'weighted '}incidences>"
        )

    def _repr_html_(self) -> str:
        """In a notebook, one that came from a file or a table says how that was read."""
        reading = self._stores.reading
        return f"<pre>{escape(repr(self))}</pre>" + (reading and f"<p>{escape(reading)}</p>")

    def __reduce__(self) -> tuple[Any, ...]:
        parts = (self.nodes, self.edges, self.weights, self._offsets, self._members)
        return from_arrays, (*parts, self._stores, self._cells)


def from_arrays(
    nodes: pd.Index,
    edges: pd.Index,
    weights: np.ndarray,
    offsets: np.ndarray,
    members: np.ndarray,
    stores: Stores = NO_STORES,
    cells: np.ndarray | None = None,
) -> Incidence:
    """An Incidence from parts that are known to be valid, which it takes over. Pickles call it."""
    incidence = object.__new__(Incidence)
    _fill(incidence, nodes, edges, weights, offsets, members)
    incidence.__dict__["_cells"] = None if cells is None else _frozen(cells, np.float64)
    incidence.__dict__["_stores"] = stores
    return incidence


def derive(
    incidence: Incidence,
    *,
    merged_into: np.ndarray | None = None,
    edges: np.ndarray | None = None,
    only_members: bool = False,
    swap: bool = False,
) -> Incidence:
    """A new Incidence from an old one. Only this function carries the stores along.

    The steps are taken in this order:

    merged_into
        For each edge, the position of the equal edge that takes its weight, which may be itself.
    edges
        The positions of the edges to keep, in their new order. After a merge they must be among
        those that took the others, and by default they are all of those.
    only_members
        Drop the nodes that are then in no edge.
    swap
        Make the nodes edges, of weight 1, and the edges nodes.
    """
    if merged_into is not None:
        takers = np.flatnonzero(merged_into == np.arange(len(merged_into)))
        if len(takers) < len(merged_into):
            incidence = _with_totals(incidence, merged_into)
            edges = takers if edges is None else edges
    if edges is not None:
        incidence = _of_edges(incidence, edges)
    if only_members:
        incidence = _of_members(incidence)
    return _swapped(incidence) if swap else incidence


def _with_totals(incidence: Incidence, merged_into: np.ndarray) -> Incidence:
    """The first half of a merge. The repeats are still there, with weight 0."""
    totals = np.bincount(merged_into, incidence.weights, len(merged_into))
    if totals.max(initial=0) == np.inf:
        edge = label_at(incidence.edges, int(totals.argmax()))
        raise InputError(f"the weights of edge {edge} and its repeats add up to infinity")
    stores = of_merged_edges(incidence._stores, merged_into, incidence.weights)
    return _replaced(incidence, weights=totals, stores=stores)


def _of_edges(incidence: Incidence, chosen: np.ndarray) -> Incidence:
    offsets, members = copied_runs(incidence._offsets, incidence._members, chosen)
    cells, stores = incidence._cells, incidence._stores
    if cells is not None:
        cells = cells[slots_of_runs(incidence._offsets[chosen], offsets)]
    if stores.edges or stores.occurrences or stores.memberships:
        stores = of_chosen_edges(stores, chosen, len(incidence.edges))
    edges, weights = incidence.edges[chosen], incidence.weights[chosen]
    return from_arrays(incidence.nodes, edges, weights, offsets, members, stores, cells)


def _of_members(incidence: Incidence) -> Incidence:
    members, n_nodes = incidence._members, len(incidence.nodes)
    if len(members) < n_nodes / 16:  # then a sort is quicker than a pass over all the nodes
        chosen, members = np.unique(members, return_inverse=True)
    else:
        is_member = tally(members, n_nodes) > 0
        chosen = np.flatnonzero(is_member)
        members = (np.cumsum(is_member, dtype=np.int32) - 1)[members]
    stores = of_chosen_nodes(incidence._stores, chosen)
    return _replaced(incidence, nodes=incidence.nodes[chosen], members=members, stores=stores)


def _swapped(incidence: Incidence) -> Incidence:
    by_edge = incidence.cell_weights
    if by_edge is None:
        by_edge = _pattern(incidence._offsets, incidence._members, len(incidence.nodes), np.bool_)
    by_node = by_edge.tocsr()
    return from_arrays(
        nodes=incidence.edges,
        edges=incidence.nodes,
        weights=np.ones(len(incidence.nodes)),
        offsets=by_node.indptr,
        members=by_node.indices,
        stores=of_swapped_sides(incidence._stores),
        cells=None if incidence._cells is None else by_node.data,
    )


def _replaced(incidence: Incidence, **changes: Any) -> Incidence:
    """The same, but for these arguments of `from_arrays`."""
    parts: dict[str, Any] = {
        "nodes": incidence.nodes,
        "edges": incidence.edges,
        "weights": incidence.weights,
        "offsets": incidence._offsets,
        "members": incidence._members,
        "stores": incidence._stores,
        "cells": incidence._cells,
    }
    return from_arrays(**parts | changes)


def from_runs(
    nodes: pd.Index, edges: pd.Index, weights: np.ndarray, sizes: np.ndarray, members: np.ndarray
) -> Incidence:
    """From each edge's node positions, end to end, in any order and perhaps with repeats."""
    nodes, position = _in_label_order(nodes)
    return from_arrays(nodes, edges, weights, *_sorted_edges(sizes, members, position))


def from_pairs(
    nodes: pd.Index,
    edges: pd.Index,
    weights: np.ndarray,
    edge_of: np.ndarray,
    node_of: np.ndarray,
    cells: np.ndarray | None = None,
    attributes: Attributes | None = None,
) -> Incidence:
    """From rows that each hold the position of an edge and that of a node.

    `cells` are the rows' weights, from `checked_cells`. Repeats add up, and 0 is no membership.
    `attributes` have a value for each row too.
    """
    nodes, position = _in_label_order(nodes)
    edge_of = np.ascontiguousarray(edge_of, dtype=np.int32)
    node_of = np.ascontiguousarray(node_of, dtype=np.int32)
    if cells is None:
        sizes, members = tally(edge_of, len(edges)), node_of
        if (edge_of[1:] < edge_of[:-1]).any():
            members = grouped(edge_of, node_of, offsets_of(sizes))
        incidence = from_arrays(nodes, edges, weights, *_sorted_edges(sizes, members, position))
    else:
        shape = (len(nodes), len(edges))
        matrix = sparse.csc_array((cells, (position[node_of], edge_of)), shape=shape)
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
        if matrix.data.max(initial=0) == np.inf:
            raise InputError("the weights of a repeated membership add up to infinity")
        incidence = from_arrays(
            nodes, edges, weights, matrix.indptr, matrix.indices, cells=matrix.data
        )
    if not attributes:
        return incidence
    return with_memberships(incidence, Memberships(edge_of, position[node_of], cells, attributes))


def _in_label_order(nodes: pd.Index) -> tuple[pd.Index, np.ndarray]:
    """The nodes sorted, and the new position of each.

    Ties are broken by position, so they then do not depend on how the hypergraph was written down.
    """
    order = label_order(nodes)
    position = np.empty(len(order), dtype=np.int32)
    position[order] = np.arange(len(order), dtype=np.int32)
    return nodes[order], position


def _sorted_edges(
    sizes: np.ndarray, members: np.ndarray, position: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    offsets = offsets_of(sizes)
    return offsets, sorted_runs(offsets, np.ascontiguousarray(members, dtype=np.int32), position)


def checked_cells(
    values: Any, nodes: pd.Index, edges: pd.Index, edge_of: np.ndarray, node_of: np.ndarray
) -> np.ndarray:
    def describe(at: int) -> str:
        node, edge = label_at(nodes, node_of[at]), label_at(edges, edge_of[at])
        return f"the weight of node {node} in edge {edge}"

    values = values if isinstance(values, np.ndarray) else np.fromiter(values, object, len(node_of))
    if (missing := pd.isna(values)).any():
        raise InputError(f"{describe(int(missing.argmax()))} is missing")
    return as_weights(values, describe)


def from_weighted_matrix(matrix: Any) -> Incidence:
    """Its values are the weights of the memberships."""
    entries = sparse.coo_array(matrix)
    nodes, edges = map(pd.RangeIndex, matrix.shape)
    cells = checked_cells(entries.data, nodes, edges, entries.col, entries.row)
    return from_pairs(nodes, edges, np.ones(len(edges)), entries.col, entries.row, cells)


def cell_weights(incidence: Incidence) -> np.ndarray | None:
    """The read-only weight of each of the members in `edge_arrays`, if they have any."""
    return incidence._cells


def with_cells(incidence: Incidence, cells: np.ndarray | None) -> Incidence:
    """For an analysis. The stores' own weights would no longer fit, so only the names stay."""
    return _replaced(incidence, cells=cells, stores=Stores(incidence._stores.nodes))


def properties_by_node(incidence: Incidence) -> dict[object, dict[str, object]]:
    """The properties of each node that has any, as HyperNetX and NetworkX take them."""
    properties: dict[object, dict[str, object]] = {}
    for name, attribute in stores_of(incidence).nodes.items():
        for node, value in zip(incidence.nodes.tolist(), attribute.objects(), strict=True):
            if value is not None:
                properties.setdefault(node, {})[name] = value
    return properties


def without_cells(incidence: Incidence, method: str) -> Incidence:
    """For a method that has no use for incidence weights, and must say so."""
    if incidence._cells is None:
        return incidence
    warn(f"{method} does not use incidence weights, only who is a member")
    return with_cells(incidence, None)


def offsets_of(sizes: np.ndarray) -> np.ndarray:
    offsets = np.zeros(len(sizes) + 1, dtype=np.int64)
    np.cumsum(sizes, out=offsets[1:])
    return offsets


def edge_weights(values: Any, edges: pd.Index) -> np.ndarray:
    """Check one weight for each edge. None means that all are 1."""
    if values is None:
        return np.ones(len(edges))
    is_flat = isinstance(values, list | tuple) or np.ndim(values) == 1
    if not is_flat or len(values) != len(edges):
        raise InputError(f"weights must hold one number for each of the {len(edges)} edges")
    return as_weights(values, lambda e: f"the weight of edge {label_at(edges, e)}")


def with_weights(incidence: Incidence, weights: np.ndarray, name: str = "weight") -> Incidence:
    return _replaced(
        incidence, weights=weights, stores=incidence._stores._replace(weight_name=name)
    )


def stores_of(incidence: Incidence) -> Stores:
    return incidence._stores


def with_stores(incidence: Incidence, **changes: Any) -> Incidence:
    """The same, with other values for these fields of `Stores`."""
    return _replaced(incidence, stores=incidence._stores._replace(**changes))


def bare(incidence: Incidence) -> Incidence:
    """Without its stores, which an analysis would only spend time on carrying."""
    return _replaced(incidence, stores=NO_STORES)


def names_of(incidence: Incidence) -> Mapping[Hashable, str]:
    """Node to name, for the nodes that have one."""
    return incidence._names


def with_node_names(incidence: Incidence, names: Mapping[Any, str] | None) -> Incidence:
    if not names:
        return incidence
    in_order = map(names.get, incidence.nodes.tolist())
    named = attributes_of_columns({NAME: in_order})
    return with_stores(incidence, nodes={**incidence._stores.nodes, **named})


def with_node_properties(
    incidence: Incidence,
    of_nodes: Mapping[Hashable, Mapping[str, Any]],
    without: tuple[str, ...] = (),
) -> Incidence:
    """Store the nodes' names, and their other properties, which may say what group each is in."""
    if set().union(*of_nodes.values()).issubset(without):
        return incidence
    in_order = [of_nodes.get(node) or {} for node in incidence.nodes.tolist()]
    others = attributes_of_dicts(in_order, without=(NAME, *without))  # only text is a name
    return with_node_names(with_stores(incidence, nodes=others), names_in(of_nodes))


def names_in(of_nodes: Mapping[Hashable, Mapping[str, Any]]) -> dict[Hashable, str] | None:
    named = ((node, attributes.get("name")) for node, attributes in of_nodes.items() if attributes)
    return {node: name for node, name in named if isinstance(name, str) and name} or None


def with_edge_attributes(incidence: Incidence, attributes: Mapping[str, Attribute]) -> Incidence:
    return with_stores(incidence, edges={**incidence._stores.edges, **attributes})


def with_memberships(incidence: Incidence, rows: Memberships) -> Incidence:
    """Store these rows. An attribute on which the rows of each edge agree goes to the edges."""
    if rows.weight is not None:
        rows = chosen_rows(rows, rows.weight > 0)
    stores = incidence._stores._replace(memberships=rows)
    of_edges, of_rows = dict(stores.edges), {}
    for name, attribute in rows.attributes.items():
        agreed = None
        # A role belongs to the membership, even if all the members of each edge share it.
        if not attribute.meaning and not attribute.ordered and name not in of_edges:
            agreed = by_edge_if_agreed(attribute, stores.edge_of_rows(), len(incidence.edges))
        if agreed is None:
            of_rows[name] = attribute
        else:
            of_edges[name] = agreed
    memberships = rows._replace(attributes=of_rows) if of_rows else None
    return with_stores(incidence, edges=of_edges, memberships=memberships)


def occurrences_of(incidence: Incidence) -> tuple[np.ndarray, np.ndarray]:
    """The edge and the weight of each occurrence. Where nothing was merged, each edge has one."""
    if (occurrences := incidence._stores.occurrences) is None:
        return np.arange(len(incidence.edges)), incidence.weights
    return occurrences.edge, weights_of(occurrences, incidence.weights)


def membership_rows(incidence: Incidence) -> Memberships:
    """The stored rows, or else one for each member of each occurrence."""
    if (rows := incidence._stores.memberships) is not None:
        return rows
    edge, _ = occurrences_of(incidence)
    sizes = edge_sizes(incidence)[edge]
    slots = slots_of_runs(incidence._offsets[edge], offsets_of(sizes))
    weight = None if incidence._cells is None else incidence._cells[slots]
    return Memberships(np.arange(len(edge)).repeat(sizes), incidence._members[slots], weight, {})


class EdgeArrays(NamedTuple):
    """Edge e holds the nodes at positions ``members[offsets[e]:offsets[e + 1]]``, rising."""

    offsets: np.ndarray
    members: np.ndarray


def edge_arrays(incidence: Incidence) -> EdgeArrays:
    """The read-only arrays themselves, for the rest of the package."""
    return EdgeArrays(incidence._offsets, incidence._members)


def edge_sizes(incidence: Incidence) -> np.ndarray:
    return np.diff(incidence._offsets)


def degrees(incidence: Incidence) -> np.ndarray:
    return tally(incidence._members, len(incidence.nodes))


def size_factors(sizes: np.ndarray, xi: SizeFactor | None) -> np.ndarray:
    """The factor that `xi` gives each of these positive sizes."""
    if xi is None:
        return 1 / sizes
    if not callable(xi):
        raise InputError(f"xi must be a function of an array of edge sizes, not {xi!r}")
    # As integers, the sizes could not be raised to a negative power.
    factors = np.asarray(xi(sizes.astype(np.float64)))
    if factors.shape not in ((), sizes.shape):
        raise InputError(f"xi gave shape {factors.shape} for edge sizes of shape {sizes.shape}")
    return as_weights(np.broadcast_to(factors, sizes.shape), lambda e: f"xi at size {sizes[e]}")


def edge_factors(incidence: Incidence, xi: SizeFactor | None = None) -> np.ndarray:
    """ξ(e): the weight times the size factor, and 0 for an empty edge."""
    sizes = edge_sizes(incidence)
    filled = slice(None) if sizes.all() else sizes > 0
    factors = np.zeros(len(sizes))
    factors[filled] = size_factors(sizes[filled], xi)
    with np.errstate(over="ignore"):
        factors *= incidence.weights
    if factors.max(initial=0) == np.inf:
        edge = label_at(incidence.edges, int(factors.argmax()))
        raise InputError(f"xi times the weight of edge {edge} is too large for a float")
    return factors


def _fill(
    incidence: Incidence,
    nodes: pd.Index,
    edges: pd.Index,
    weights: np.ndarray,
    offsets: np.ndarray,
    members: np.ndarray,
) -> None:
    if len(nodes) > np.iinfo(np.int32).max:
        raise InputError(f"{len(nodes):,} nodes are more than a 32-bit index can hold")
    incidence.__dict__.update(
        nodes=nodes,
        edges=edges,
        weights=_frozen(weights, np.float64),
        _offsets=_frozen(offsets, np.int64),
        _members=_frozen(members, np.int32),
    )


def _frozen(values: np.ndarray, dtype: type) -> np.ndarray:
    array: np.ndarray = np.ascontiguousarray(values, dtype=dtype)
    array.flags.writeable = False
    return array


def _pattern(offsets: np.ndarray, members: np.ndarray, n: int, dtype: type) -> sparse.csc_array:
    # With 64-bit offsets SciPy would widen the members too.
    indptr = offsets.astype(np.int32 if len(members) < 2**31 else np.int64)
    ones: np.ndarray = np.ones(len(members), dtype=dtype)
    return sparse.csc_array((ones, members, indptr), shape=(n, len(offsets) - 1))


def _checked_labels(values: Iterable[Hashable] | None, count: int, kind: str) -> pd.Index:
    labels = as_labels(range(count) if values is None else values)
    if len(labels) != count:
        raise InputError(f"the matrix has {count} {kind}s, but {kind}s has {len(labels)} labels")
    if labels.hasnans:
        raise InputError(f"{kind} number {labels.isna().argmax()} has a missing label")
    try:
        repeated = None if labels.is_unique else labels.duplicated().argmax()
    except TypeError as error:
        raise InputError(f"{kind} labels must be hashable: {error}") from None
    if repeated is not None:
        raise InputError(f"two {kind}s have the label {label_at(labels, repeated)}")
    return labels


def _memberships(matrix: Any, nodes: pd.Index, edges: pd.Index) -> sparse.csc_array:
    pattern = sparse.csc_array(matrix, copy=matrix.format == "csc")
    pattern.sum_duplicates()
    if (pattern.data != 1).any():

        def describe(entry: int) -> str:
            edge = label_at(edges, int(pattern.indptr.searchsorted(entry, side="right")) - 1)
            return f"the entry for node {label_at(nodes, pattern.indices[entry])} in edge {edge}"

        as_weights(pattern.data, describe)
        pattern.eliminate_zeros()
    return pattern

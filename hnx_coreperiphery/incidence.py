"""The prepared form of a hypergraph: checked once, then immutable."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd
from scipy import sparse

from ._support.checks import as_weights
from ._support.labels import a_type, as_labels, label_at, label_order
from ._support.runs import grouped, sorted_runs, tally
from .errors import InputError, warn
from .member_roles import Roles

SizeFactor = Callable[[np.ndarray], Any]
# A value by edge label. Or, where an edge's memberships differ, the columns edge, node and value.
Property: TypeAlias = pd.Series | pd.DataFrame


class Details(NamedTuple):
    """What is known beside the structure. It goes by label, so it outlasts a choice of edges."""

    names: Mapping[Hashable, str] | None = None  # of the nodes
    # A column for each kind of time, and a row for each occurrence of an edge. The occurrences
    # of a merged edge share its weight evenly.
    times: pd.DataFrame | None = None
    reading: str = ""  # how a file was read, in words
    # Those of the source that could be times. They are checked only when they are asked for.
    properties: Mapping[str, Property] | None = None
    roles: Mapping[str, Roles] | None = None  # by the name of their property or column


NO_DETAILS = Details()


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Incidence:
    """A hypergraph as arrays, checked once and immutable.

    Every function takes one in place of a hypergraph and then skips the conversion. Unlike an
    ``hnx.Hypergraph`` it can hold isolated nodes and empty edges. `to_incidence` and
    `read_incidence` are the usual ways to get one.

    Parameters
    ----------
    matrix : SciPy sparse array or matrix
        A row for each node and a column for each edge. A non-zero entry is a membership.
    nodes, edges : iterable of hashable, optional
        Distinct labels for the rows and the columns. By default 0, 1, 2 and so on.
    weights : array_like, optional
        A finite, non-negative weight for each edge. By default 1.

    Attributes
    ----------
    nodes, edges : pandas.Index
    weights : numpy.ndarray
        Read-only, in the order of `edges`.
    matrix : scipy.sparse.csc_array
        Zeros and ones, node by edge. Each access makes a copy.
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
    _details: Details = NO_DETAILS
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
        _fill(self, nodes, edges, edge_weights(weights, edges), pattern.indptr, pattern.indices)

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
        """Swap nodes and edges. Nodes have no weights, so every new edge has weight 1.

        Memberships keep their weights.

        >>> cp.to_incidence({"a": [1, 2], "b": [2, 3]}).dual().nodes.tolist()
        ['a', 'b']
        """
        by_edge = _pattern(self._offsets, self._members, len(self.nodes), np.bool_)
        by_node = (by_edge if self._cells is None else self.cell_weights).tocsr()  # type: ignore[union-attr]
        arrays = np.ones(len(self.nodes)), by_node.indptr, by_node.indices
        return assemble(
            self.edges, self.nodes, *arrays, cells=None if self._cells is None else by_node.data
        )

    def __repr__(self) -> str:
        return (
            f"<Incidence: {len(self.nodes):,} nodes, {len(self.edges):,} edges, "
            f"{len(self._members):,} {'' if self._cells is None else 'weighted '}incidences>"
        )

    def __reduce__(self) -> tuple[Any, ...]:
        parts = (self.nodes, self.edges, self.weights, self._offsets, self._members)
        return assemble, (*parts, self._details, self._cells)


def assemble(
    nodes: pd.Index,
    edges: pd.Index,
    weights: np.ndarray,
    offsets: np.ndarray,
    members: np.ndarray,
    details: Details = NO_DETAILS,
    cells: np.ndarray | None = None,
) -> Incidence:
    """An Incidence from parts that are known to be valid, and that it takes over."""
    incidence = object.__new__(Incidence)
    _fill(incidence, nodes, edges, weights, offsets, members)
    incidence.__dict__.update(
        _details=details, _cells=None if cells is None else _frozen(cells, np.float64)
    )
    return incidence


def from_runs(
    nodes: pd.Index, edges: pd.Index, weights: np.ndarray, sizes: np.ndarray, members: np.ndarray
) -> Incidence:
    """From each edge's node positions, end to end, in any order and perhaps with repeats.

    Nodes are put in label order. Ties are broken by position, so they then do not depend on how
    the hypergraph was written down.
    """
    order = label_order(nodes)
    position = np.empty(len(order), dtype=np.int32)
    position[order] = np.arange(len(order), dtype=np.int32)
    offsets = offsets_of(sizes)
    members = sorted_runs(offsets, np.ascontiguousarray(members, dtype=np.int32), position)
    return assemble(nodes[order], edges, weights, offsets, members)


def from_pairs(
    nodes: pd.Index,
    edges: pd.Index,
    weights: np.ndarray,
    edge_of: np.ndarray,
    node_of: np.ndarray,
    cells: np.ndarray | None = None,
) -> Incidence:
    """As `from_runs`, from the edge position and the node position of each membership.

    `cells` are their weights, from `checked_cells`. Repeats add up, and 0 is no membership.
    """
    if cells is not None:
        order = label_order(nodes)
        places = np.argsort(order)[node_of], edge_of
        matrix = sparse.csc_array((cells, places), shape=(len(nodes), len(edges)))
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
        if matrix.data.max(initial=0) == np.inf:
            raise InputError("the weights of a repeated membership add up to infinity")
        return assemble(
            nodes[order], edges, weights, matrix.indptr, matrix.indices, cells=matrix.data
        )
    edge_of, node_of = (
        np.ascontiguousarray(positions, dtype=np.int32) for positions in (edge_of, node_of)
    )
    sizes = tally(edge_of, len(edges))
    if (edge_of[1:] < edge_of[:-1]).any():
        node_of = grouped(edge_of, node_of, offsets_of(sizes))
    return from_runs(nodes, edges, weights, sizes, node_of)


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
    (nodes, edges) = map(pd.RangeIndex, matrix.shape)
    cells = checked_cells(entries.data, nodes, edges, entries.col, entries.row)
    return from_pairs(nodes, edges, np.ones(len(edges)), entries.col, entries.row, cells)


def cell_weights(incidence: Incidence) -> np.ndarray | None:
    """The read-only weight of each of the members in `edge_arrays`, if they have any."""
    return incidence._cells


def with_cells(incidence: Incidence, cells: np.ndarray | None) -> Incidence:
    parts = incidence.nodes, incidence.edges, incidence.weights, *edge_arrays(incidence)
    return assemble(*parts, incidence._details, cells)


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


def with_weights(incidence: Incidence, weights: np.ndarray) -> Incidence:
    return assemble(
        incidence.nodes,
        incidence.edges,
        weights,
        *edge_arrays(incidence),
        incidence._details,
        incidence._cells,
    )


def details_of(incidence: Incidence) -> Details:
    return incidence._details


def with_details(incidence: Incidence, **changes: Any) -> Incidence:
    details = incidence._details._replace(**changes)
    return assemble(
        incidence.nodes,
        incidence.edges,
        incidence.weights,
        *edge_arrays(incidence),
        details,
        incidence._cells,
    )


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
        if (pattern.data != 1).any():
            warn(
                "the matrix has entries other than 0 and 1. They are read as memberships and "
                "their values are not used. To use them: to_incidence(matrix, cell_weight=True)"
            )
    return pattern

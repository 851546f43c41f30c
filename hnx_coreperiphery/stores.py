"""What a hypergraph holds beside its structure: names, times, roles and other attributes.

There is one store for each level, and an attribute is a column of one of them, under the name that
the user gave it. Everything goes by position, and `incidence.derive` keeps the positions right.
Pickles name the classes of this module, so a new field needs a default.
"""

from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ._support.labels import as_labels, factorize

# The usual names of attributes. TIME and ROLE also say what an attribute is meant as.
NAME, TIME, ROLE, DIRECTION = "name", "time", "role", "direction"
REPEATS = "repeats"  # the name of weights that count the merged repeats of each edge
MOST_ROLES = 12  # an attribute with more values than this holds no roles
_COLLECTIONS = (list, tuple, set, frozenset, np.ndarray)


class Attribute(NamedTuple):
    """A value for each item of a store. It is checked only when an analysis asks for it."""

    codes: np.ndarray  # positions in `values`, or -1 where there is none
    values: pd.Index  # a tuple stands for several: the roles of a member, or the times of an edge
    meaning: str = ""  # TIME or ROLE, if the user or the format has said so
    ordered: bool = False  # the order of `values` means something, as that of a table's columns

    def take(self, positions: Any) -> "Attribute":
        return self._replace(codes=self.codes[positions])

    def objects(self) -> np.ndarray:
        """The value of each item, or None."""
        return np.append(self.values.to_numpy(object), np.array([None]))[self.codes]


Attributes = Mapping[str, Attribute]


class Occurrences(NamedTuple):
    """The edges as they were before repeats were merged."""

    edge: np.ndarray  # the position of the edge that each is now part of
    weight: np.ndarray  # they share that edge's weight in these proportions
    attributes: Attributes = {}


class Memberships(NamedTuple):
    """The rows of the source. A node has several in one edge if it has several roles or times."""

    occurrence: np.ndarray  # where nothing was merged, that is the position of the edge
    node: np.ndarray
    weight: np.ndarray | None  # the rows of one node in one occurrence add up to its cell weight
    attributes: Attributes


class Stores(NamedTuple):
    nodes: Attributes = {}
    edges: Attributes = {}
    # These two are there only if an attribute needs them.
    occurrences: Occurrences | None = None
    memberships: Memberships | None = None
    # The columns or properties that the two kinds of weight came from.
    weight_name: str = "weight"
    cell_weight_name: str = "weight"
    reading: str = ""  # how a file or a table was read, in words
    size_limits: Mapping[str, int] = {}  # the `min_size` and `max_size` that have dropped edges

    @property
    def of_occurrences(self) -> Attributes:
        return {} if self.occurrences is None else self.occurrences.attributes

    @property
    def of_memberships(self) -> Attributes:
        return {} if self.memberships is None else self.memberships.attributes

    def meant_as(self, meaning: str) -> dict[str, Attribute]:
        everything = {**self.of_memberships, **self.of_occurrences, **self.edges}
        return {name: found for name, found in everything.items() if found.meaning == meaning}

    def edge_of_rows(self) -> np.ndarray:
        """The edge of each of the memberships' rows."""
        assert self.memberships is not None
        if self.occurrences is None:
            return self.memberships.occurrence
        return self.occurrences.edge[self.memberships.occurrence]


NO_STORES = Stores()


def attribute_of(values: Iterable[Any], meaning: str = "") -> Attribute | None:
    """From any values. None if some, such as dicts, can be neither a time nor a role."""
    values = list(values)
    if not set(map(type, values)) <= {int, float, bool, type(None)}:  # which need no tidying
        values = list(map(_as_value, values))
    try:
        codes, distinct = factorize(values)
    except TypeError:
        return None
    return Attribute(narrowed(codes, len(distinct)), distinct, meaning)


def attribute_of_index(values: pd.Index, meaning: str = "") -> Attribute:
    """From numbers or dates, which keep their type."""
    codes, distinct = pd.factorize(values)
    return Attribute(narrowed(codes, len(distinct)), distinct, meaning)


def attributes_of_dicts(
    items: Sequence[Mapping[Any, Any]], without: Container[str] = ()
) -> dict[str, Attribute]:
    """From a dict for each edge or each membership. Their weights are read elsewhere."""
    keys = dict.fromkeys(chain.from_iterable(items))
    names = [name for name in keys if name != "weight" and name not in without]
    return attributes_of_columns({name: [item.get(name) for item in items] for name in names})


def attributes_of_columns(columns: Mapping[Any, Iterable[Any]]) -> dict[str, Attribute]:
    """Those that have a name in words, and some values that can be held."""
    found = {name: attribute_of(values) for name, values in columns.items()}
    return {
        name: attribute
        for name, attribute in found.items()
        if isinstance(name, str) and attribute is not None and len(attribute.values)
    }


def with_usual_meanings(of_memberships: Attributes) -> dict[str, Attribute]:
    """An attribute of memberships that is called "role" or "direction" is meant as one."""
    return {
        name: found._replace(meaning=ROLE)
        if name.casefold() in (ROLE, DIRECTION) and not found.meaning
        else found
        for name, found in of_memberships.items()
    }


def direction(is_head: np.ndarray, meaning: str = ROLE) -> Attribute:
    """An arrow starts at its tail and ends at its head."""
    return Attribute(is_head.astype(np.int8), as_labels(["tail", "head"]), meaning, ordered=True)


def narrowed(codes: np.ndarray, n_values: int) -> np.ndarray:
    """Roles, the commonest attribute, then take one byte for each membership."""
    return codes.astype(np.int8 if n_values < 128 else np.int32, copy=False)


def leaves(value: Any) -> Iterator[Any]:
    """The single roles or times that a value stands for."""
    if isinstance(value, tuple | frozenset):
        for part in value:
            yield from leaves(part)
    else:
        yield value


def by_edge_if_agreed(of_rows: Attribute, edge_of: np.ndarray, n_edges: int) -> Attribute | None:
    """The same as an attribute of the edges, or None if the rows of some edge differ."""
    codes = np.full(n_edges, -1, dtype=of_rows.codes.dtype)
    codes[edge_of] = of_rows.codes
    return of_rows._replace(codes=codes) if (codes[edge_of] == of_rows.codes).all() else None


def with_each_attribute(stores: Stores, change: Callable[[Attribute], Attribute]) -> Stores:
    def changed(attributes: Attributes) -> Attributes:
        return {name: change(attribute) for name, attribute in attributes.items()}

    occurrences, rows = stores.occurrences, stores.memberships
    if occurrences is not None:
        occurrences = occurrences._replace(attributes=changed(occurrences.attributes))
    if rows is not None:
        rows = rows._replace(attributes=changed(rows.attributes))
    return stores._replace(
        nodes=changed(stores.nodes),
        edges=changed(stores.edges),
        occurrences=occurrences,
        memberships=rows,
    )


def of_chosen_edges(stores: Stores, chosen: np.ndarray, n_edges: int) -> Stores:
    """The stores of the edges at these positions, in this order."""
    position = np.full(n_edges, -1, dtype=np.int32)
    position[chosen] = np.arange(len(chosen), dtype=np.int32)
    stores = stores._replace(edges=_taken(stores.edges, chosen))
    if (occurrences := stores.occurrences) is not None:
        edge = position[occurrences.edge]
        if (kept := edge >= 0).all():  # as after a merge. The memberships then need no change.
            return stores._replace(occurrences=occurrences._replace(edge=edge))
        attributes = _taken(occurrences.attributes, kept)
        stores = stores._replace(
            occurrences=Occurrences(edge[kept], occurrences.weight[kept], attributes)
        )
        position = np.where(kept, np.cumsum(kept, dtype=np.int32) - 1, -1)  # now of occurrences
    if (rows := stores.memberships) is not None:
        rows = rows._replace(occurrence=position[rows.occurrence])
        stores = stores._replace(memberships=chosen_rows(rows, rows.occurrence >= 0))
    return stores


def chosen_rows(rows: Memberships, chosen: np.ndarray) -> Memberships:
    """`chosen` has the positions of the rows, or a flag for each."""
    if chosen.dtype == np.bool_ and chosen.all():
        return rows
    weight = None if rows.weight is None else rows.weight[chosen]
    attributes = _taken(rows.attributes, chosen)
    return Memberships(rows.occurrence[chosen], rows.node[chosen], weight, attributes)


def of_chosen_nodes(stores: Stores, chosen: np.ndarray) -> Stores:
    """The stores of the nodes at these rising positions, which must include every member."""
    rows = stores.memberships
    if rows is not None:
        rows = rows._replace(node=np.searchsorted(chosen, rows.node).astype(np.int32))
    return stores._replace(nodes=_taken(stores.nodes, chosen), memberships=rows)


def of_merged_edges(stores: Stores, merged_into: np.ndarray, weights: np.ndarray) -> Stores:
    """Each edge becomes an occurrence of the one that it is merged into, with its attributes."""
    occurrences = stores.occurrences
    if occurrences is not None:
        attributes = _taken(stores.edges, occurrences.edge) | dict(occurrences.attributes)
        edge, weight = merged_into[occurrences.edge], weights_of(occurrences, weights)
        return stores._replace(edges={}, occurrences=Occurrences(edge, weight, attributes))
    if stores.edges or stores.memberships is not None:
        occurrences = Occurrences(merged_into.astype(np.int32), weights, stores.edges)
    return stores._replace(edges={}, occurrences=occurrences)


def of_swapped_sides(stores: Stores) -> Stores:
    """Nodes have no occurrences, so those of a merged edge are taken together."""
    rows = stores.memberships
    if rows is not None:
        edge_of, weight = stores.edge_of_rows(), rows.weight
        if weight is not None and stores.occurrences is not None:
            weight = weight / np.bincount(stores.occurrences.edge)[edge_of]
        rows = Memberships(rows.node, edge_of, weight, rows.attributes)
    return Stores(
        nodes=stores.edges,
        edges=stores.nodes,
        memberships=rows,
        cell_weight_name=stores.cell_weight_name,
    )


def weights_of(occurrences: Occurrences, edge_weights: np.ndarray) -> np.ndarray:
    """Each occurrence's part of its edge's present weight."""
    edge, n_edges = occurrences.edge, len(edge_weights)
    all_zero = np.bincount(edge, occurrences.weight, n_edges) == 0
    parts = np.where(all_zero[edge], 1.0, occurrences.weight)
    # Where an edge has kept its weight this factor is exactly 1, so equal weights stay equal.
    factors = edge_weights[edge] / np.bincount(edge, parts, n_edges)[edge]
    return parts * factors


def _taken(attributes: Attributes, positions: np.ndarray) -> dict[str, Attribute]:
    return {name: attribute.take(positions) for name, attribute in attributes.items()}


def _as_value(value: Any) -> Any:
    """An empty collection, and empty text, are no value."""
    value = _with_tuples(value)
    return None if isinstance(value, str | tuple) and not value else value


def _with_tuples(value: Any) -> Any:
    if isinstance(value, set | frozenset):
        value = sorted(value, key=repr)  # a set's own order differs between runs
    return tuple(map(_with_tuples, value)) if isinstance(value, _COLLECTIONS) else value

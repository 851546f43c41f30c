"""The user's groups and strata: a category for each node or edge, from a mapping or a property."""

from collections.abc import Collection, Hashable, Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from .._support.keywords import keyword, python_or_command
from .._support.labels import (
    a_type,
    as_labels,
    as_mapping,
    factorize,
    label_at,
    label_order,
    positions_of,
)
from ..errors import InputError
from ..incidence import Incidence, stores_of
from ..stores import Attribute, attribute_of
from .convert import by_edge

Categories: TypeAlias = str | Mapping[Any, Any] | pd.Series | Collection[Hashable] | None
ONE_GROUP = "group"  # the label of a plain collection of nodes


def properties_named(*given: Categories) -> tuple[str, ...]:
    return tuple(each for each in given if isinstance(each, str))


def node_categories(incidence: Incidence, given: Categories, argument: str) -> Attribute:
    """A category for each node, or none. `argument` names what the user gave, for the errors."""
    nodes = incidence.nodes
    if isinstance(given, str):
        return _of_each_node(incidence, given, argument)
    if isinstance(given, Mapping | pd.Series):
        mapping = _as_mapping(given, argument, "node")
        if mapping and all(isinstance(value, set | frozenset | list) for value in mapping.values()):
            return _of_collections(nodes, mapping, argument)
        found = _attribute([mapping.get(node) for node in nodes.tolist()], argument)
        if len(found.values) == 0:
            example = f": a node is {label_at(nodes, 0)}" if len(nodes) else ""
            raise InputError(f"{argument} has a value for none of the nodes{example}")
        return found
    if isinstance(given, pd.DataFrame | bytes) or not isinstance(given, Iterable):
        raise InputError(
            f"{argument} must be a mapping, the name of a property or a collection of nodes, not "
            f"{a_type(given)}"
        )
    return _of_collections(nodes, {ONE_GROUP: given}, argument)


def edge_categories(
    H: Any, incidence: Incidence, given: Categories, argument: str
) -> tuple[np.ndarray, Attribute]:
    """Positions of edges, and a category for each. An edge with several occurs several times."""
    if not isinstance(given, str):
        values = by_edge(H, _as_mapping(given, argument, "edge"), incidence.edges, argument)
        return np.arange(len(values)), _attribute(values, argument)
    stores = stores_of(incidence)
    if found := _find(stores.edges, given):
        return np.arange(len(incidence.edges)), found
    if stores.occurrences and (found := _find(stores.of_occurrences, given)):
        return stores.occurrences.edge, found
    if found := _find(stores.of_memberships, given):
        return stores.edge_of_rows(), found
    raise _unknown(argument, given, "edge", [*stores.edges, *stores.of_occurrences])


def _as_mapping(given: Any, argument: str, kind: str) -> Mapping[Any, Any]:
    if isinstance(given, pd.Series) and not given.index.is_unique:
        # A column of a table has a row for each membership, which is fine while the rows agree.
        rows = pd.DataFrame({"label": given.index.to_flat_index(), "value": given.to_numpy()})
        given = given[~rows.duplicated().to_numpy()]
    return as_mapping(given, argument, kind)


def _attribute(values: Iterable[Any], argument: str) -> Attribute:
    objects = np.fromiter(values, dtype=object)
    if pd.api.types.infer_dtype(objects) == "integer":  # which needs no look at each
        return Attribute(*factorize(objects))
    if (found := attribute_of(objects)) is None:
        raise InputError(f"the values of {argument} must be labels, such as texts or numbers")
    return found


def _of_collections(
    nodes: pd.Index, members: Mapping[Any, Iterable[Hashable]], argument: str
) -> Attribute:
    codes = np.full(len(nodes), -1)
    for code, (label, collection) in enumerate(members.items()):
        listed = list(collection)
        if not listed:
            raise InputError(f"{argument} has no node for {label!r}")
        if not all(isinstance(node, Hashable) for node in listed):
            raise InputError(f"{argument} must list nodes; for several, map names to sets of nodes")
        if all(isinstance(node, bool | np.bool_) for node in listed):
            raise InputError(f"{argument} lists True and False: pass nodes, or a mapping")
        given = as_labels(listed)
        positions = positions_of(given, nodes)
        if len(unknown := given[positions < 0]):
            raise InputError(
                f"{label_at(unknown, label_order(unknown)[0])} in {argument} is no node"
            )
        if (is_taken := codes[positions] >= 0).any():
            raise InputError(
                f"{argument} has node {label_at(given, is_taken.argmax())} twice. Test groups that "
                "overlap one at a time"
            )
        codes[positions] = code
    return Attribute(codes, as_labels(members))


def _of_each_node(incidence: Incidence, name: str, argument: str) -> Attribute:
    """A table holds a property of its nodes as a column on which each node's rows agree."""
    stores, nodes = stores_of(incidence), incidence.nodes
    if found := _find(stores.nodes, name):
        return found
    if stores.memberships and (found := _find(stores.of_memberships, name)):
        node, of_rows = stores.memberships.node, found.codes
    elif found := _find(stores.edges, name):  # as where no edge has members of two groups
        node, edge = incidence.matrix.nonzero()
        of_rows = found.codes[edge]
    else:
        raise _unknown(argument, name, "node", [*stores.nodes, *stores.of_memberships])
    node, of_rows = node[of_rows >= 0], of_rows[of_rows >= 0]
    codes = np.full(len(nodes), -1)
    codes[node] = of_rows
    if (differs := codes[node] != of_rows).any():
        at = differs.argmax()
        raise InputError(
            f"{keyword(argument)} needs one value of {name!r} for each node, but node "
            f"{label_at(nodes, node[at])} has {label_at(found.values, of_rows[at])} and "
            f"{label_at(found.values, codes[node[at]])}"
        )
    return found._replace(codes=codes)


def _find(attributes: Mapping[str, Attribute], name: str) -> Attribute | None:
    """Letter case matters only if it tells two names apart."""
    by_folded = {own.casefold(): attribute for own, attribute in attributes.items()}
    return attributes.get(name) or by_folded.get(name.casefold())


def _unknown(argument: str, name: str, kind: str, known: list[str]) -> InputError:
    has = ", ".join(map(repr, known)) or "none"
    advice = python_or_command(
        f". An Incidence keeps only a table's columns with few values, so pass a mapping of {kind} "
        "to value for any other",
        "",
    )
    return InputError(
        f"{keyword(argument)} is {name!r}, but the {kind}s have no such property or column (they "
        f"have {has}){advice}"
    )

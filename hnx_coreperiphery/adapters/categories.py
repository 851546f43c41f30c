"""The user's groups and strata: a category for each node or edge, from a mapping or a property."""

from collections.abc import Callable, Collection, Hashable, Iterable, Mapping
from contextlib import suppress
from functools import partial
from itertools import chain
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from .._support.labels import (
    a_type,
    as_labels,
    factorize,
    label_at,
    label_order,
    positions_of,
)
from .._support.printing import counted, keyword, python_or_command
from ..errors import InputError, warn
from ..incidence import Incidence, stores_of
from ..stores import Attribute, attribute_of
from .kinds import is_networkx

Categories: TypeAlias = str | Mapping[Any, Any] | pd.Series | Collection[Any] | None
ONE_GROUP = "group"  # the label of a plain collection of nodes


class _Items(NamedTuple):
    """What gets a category: the nodes, or the edges."""

    kind: str
    labels: pd.Index
    find: Callable[[pd.Index], np.ndarray]  # the position of each name, or -1


def properties_named(*given: Categories) -> tuple[str, ...]:
    return tuple(each for each in given if isinstance(each, str))


def is_one_set(found: Attribute) -> bool:
    """Whether it came from a plain collection, beside which the rest are another class."""
    return found.meaning == ONE_GROUP


def node_categories(incidence: Incidence, given: Categories, argument: str) -> Attribute:
    """A category for each node, or none. `argument` names what the user gave, for the errors."""
    if isinstance(given, str):
        return _of_each_node(incidence, given, argument)
    nodes = incidence.nodes
    return _of_named(given, _Items("node", nodes, partial(positions_of, labels=nodes)), argument)


def edge_categories(
    H: Any, incidence: Incidence, given: Categories, argument: str
) -> tuple[np.ndarray, Attribute]:
    """Positions of edges, and a category for each. An edge with several occurs several times."""
    edges, stores = incidence.edges, stores_of(incidence)
    if not isinstance(given, str):
        are_links = is_networkx(H) and not H.is_directed()
        find = partial(_positions_of_links if are_links else positions_of, labels=edges)
        return np.arange(len(edges)), _of_named(given, _Items("edge", edges, find), argument)
    if found := _find(stores.edges, given):
        return np.arange(len(edges)), found
    if stores.occurrences and (found := _find(stores.of_occurrences, given)):
        return stores.occurrences.edge, found
    if found := _find(stores.of_memberships, given):
        return stores.edge_of_rows(), found
    raise _unknown(argument, given, "edge", [*stores.edges, *stores.of_occurrences])


def properties_of_nodes(incidence: Incidence, named: tuple[str, ...]) -> dict[str, Attribute]:
    """Their own, and the columns of a table on which each node's rows agree."""
    stores = stores_of(incidence)
    found = dict(stores.nodes)
    for name in {**stores.of_memberships, **dict.fromkeys(named)}:
        with suppress(InputError):
            found[name] = _of_each_node(incidence, name, name)._replace(meaning="")
    return found


def _positions_of_links(wanted: pd.Index, labels: pd.Index) -> np.ndarray:
    """(v, u) stands for the undirected edge (u, v)."""
    turned = as_labels((link[1], link[0], *link[2:]) for link in labels)
    return np.maximum(positions_of(wanted, labels), positions_of(wanted, turned))


def _of_named(given: Any, items: _Items, argument: str) -> Attribute:
    """From any container that names the items."""
    try:
        names, categories = _pairs_in(given, items, argument)
        positions = items.find(names)
    except TypeError:
        raise InputError(f"{argument} must hold labels, such as texts or numbers") from None
    has_value = categories.codes >= 0
    unknown = names[has_value & (positions < 0)].unique()
    is_used = has_value & (positions >= 0)
    if not is_used.any():
        example = f", such as {label_at(items.labels, 0)}" if len(items.labels) else ""
        raise InputError(f"{argument} names none of the {items.kind}s{example}")
    if len(unknown):
        warn(
            f"{argument} has {counted(len(unknown), 'name')} of no {items.kind}, such as "
            f"{label_at(unknown, label_order(unknown)[0])}. Such names are left out"
        )
    positions, given_codes = positions[is_used], categories.codes[is_used]
    codes = np.full(len(items.labels), -1)
    codes[positions] = given_codes
    if (differs := codes[positions] != given_codes).any():
        raise InputError(
            f"{argument} has two values for {items.kind} "
            f"{label_at(items.labels, positions[differs.argmax()])}. Test groups that overlap one "
            "at a time"
        )
    return categories._replace(codes=codes)


def _pairs_in(given: Any, items: _Items, argument: str) -> tuple[pd.Index, Attribute]:
    """Each name that the container holds, and the category that it has there."""
    if isinstance(given, pd.DataFrame | bytes) or not isinstance(given, Iterable):
        raise InputError(
            f"{argument} must be a mapping, a list of sets, the name of a property or a collection "
            f"of {items.kind}s, not {a_type(given)}"
        )
    if isinstance(given, Mapping | pd.Series):
        keys, values = as_labels(given.keys()), [value for _, value in given.items()]
        if _maps_to_members(keys, values, items, argument):
            return _pairs_of_sets(keys, values)
        return keys, _attribute(values)
    listed = list(given)
    are_sets = listed and all(map(_is_collection, listed))
    if are_sets and not any(isinstance(one, Hashable) and one in items.labels for one in listed):
        return _pairs_of_sets(pd.RangeIndex(len(listed)), listed)
    are_flags = listed and all(isinstance(name, bool | np.bool_) for name in listed)
    if are_flags or (len(set(listed)) < len(listed) >= len(items.labels) / 2):
        raise InputError(
            f"{argument} lists classes or flags, and does not say whose they are: pass "
            f"dict(zip({items.kind}s, {argument})). If it lists {items.kind}s, pass set({argument})"
        )
    names, categories = _pairs_of_sets(as_labels([ONE_GROUP]), [listed])
    return names, categories._replace(meaning=ONE_GROUP)


def _maps_to_members(keys: pd.Index, values: list[Any], items: _Items, argument: str) -> bool:
    """A tuple may list members, or be one class, such as a party and a year."""
    if not values or not all(map(_is_collection, values)):
        return False
    if not all(isinstance(value, tuple) for value in values) or (items.find(keys) < 0).all():
        return True
    names, _ = _pairs_of_sets(keys, values)
    if names.is_unique and (items.find(names) >= 0).all():
        raise InputError(
            f"{argument} maps {items.kind}s to tuples of {items.kind}s. Pass sets if those are "
            "members, and text if they are classes"
        )
    return False


def _is_collection(value: Any) -> bool:
    return isinstance(value, Collection) and not isinstance(value, str | bytes)


def _pairs_of_sets(labels: pd.Index, sets: list[Any]) -> tuple[pd.Index, Attribute]:
    codes = np.repeat(np.arange(len(sets)), list(map(len, sets)))
    return as_labels(chain.from_iterable(sets)), Attribute(codes, labels)


def _attribute(values: list[Any]) -> Attribute:
    objects = np.fromiter(values, dtype=object)
    if pd.api.types.infer_dtype(objects) == "integer":  # which needs no look at each
        return Attribute(*factorize(objects))
    if (found := attribute_of(objects)) is None:
        raise TypeError
    return found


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

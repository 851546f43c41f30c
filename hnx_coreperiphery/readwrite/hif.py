"""The Hypergraph Interchange Format, checked by the rules of its schema without a network."""

from collections.abc import Hashable
from itertools import chain, repeat
from operator import itemgetter
from typing import Any

import numpy as np
import pandas as pd

from .._support.checks import as_weights
from .._support.labels import factorize, label_at
from ..adapters.documents import COMPLEX
from ..errors import InputError, warn
from ..incidence import (
    checked_cells,
    from_pairs,
    with_edge_attributes,
    with_node_properties,
    with_stores,
)
from ..stores import DIRECTION, attributes_of_dicts, with_usual_meanings
from ..tables.links import warn_of_direction, weighted_memberships
from ..tables.reading import Reading
from .source import Source

Records = list[dict[str, Any]]
# For each list: the fields that a record must have, and the others that it may have.
_FIELDS = {
    "nodes": (("node",), ("weight", "attrs")),
    "edges": (("edge",), ("weight", "attrs")),
    "incidences": (("edge", "node"), ("weight", "attrs", "direction")),
}
_TYPES: dict[str, set[type]] = {"weight": {int, float}, "attrs": {dict}, DIRECTION: {str}}
_ABSENT = {"weight": 1, "attrs": {}, DIRECTION: "head"}  # values that fit, for the optional fields


def is_meant(document: Any) -> bool:
    """Whether it is meant to be HIF, even if it is broken."""
    if not isinstance(document, dict):
        return False
    lists = [value for value in document.values() if isinstance(value, list)]
    return bool({"incidences", "network-type"} & set(document)) or (
        set(document) <= {*_FIELDS, "metadata"} and set(map(type, chain(*lists))) <= {dict}
    )


def read(source: Source) -> Reading:
    document, options = source.json, source.options
    _check_document(document)
    fields = {section: _checked_fields(document, section) for section in _FIELDS}
    pairs = document["incidences"]
    edge_of, edges = _numbered("edge", document.get("edges", []), pairs)
    node_of, nodes = _numbered("node", document.get("nodes", []), pairs)
    of_nodes, of_edges = _properties(document, "nodes"), _properties(document, "edges")
    of_rows = list(map(_attributes, pairs)) if fields["incidences"] & {"attrs", DIRECTION} else []
    attributes = with_usual_meanings(attributes_of_dicts(of_rows))
    weights, cells = _edge_weights(document.get("edges", []), edges), None
    name = options.cell_weight if isinstance(options.cell_weight, str) else "weight"
    if name != "weight":
        values = [_attributes(pair).get(name) for pair in pairs]
        cells = checked_cells(values, nodes, edges, edge_of, node_of)
        attributes.pop(name, None)
    elif "weight" in fields["incidences"] or any("weight" in own for own in of_rows):
        values = [own.get("weight", 1) for own in of_rows or pairs]  # it is optional
        if options.cell_weight:
            cells = checked_cells(values, nodes, edges, edge_of, node_of)
        else:
            stated = np.fromiter(values, object, len(values))
            weights, _ = weighted_memberships(weights, stated, edge_of, options)
    incidence = from_pairs(nodes, edges, weights, edge_of, node_of, cells, attributes)
    if of_edges:
        dicts = [of_edges.get(edge, {}) for edge in edges]
        incidence = with_edge_attributes(incidence, attributes_of_dicts(dicts))
    if document.get("network-type") == "directed" or DIRECTION in fields["incidences"]:
        warn_of_direction()
    if document.get("network-type") == "asc":
        warn(COMPLEX)
    has_node_weights = len({own.get("weight", 1) for own in document.get("nodes", [])}) > 1
    title = document.get("metadata", {}).get("name")
    return Reading(
        with_stores(with_node_properties(incidence, of_nodes), cell_weight_name=name),
        "HIF",
        "its nodes",
        "its edges",
        name=title if isinstance(title, str) else None,
        of_nodes=of_nodes,
        of_edges=of_edges,
        of_pairs=_properties(document, "incidences") if options.with_properties else None,
    ).noting("The nodes' weights are not used." if has_node_weights else "")


def _check_document(document: Any) -> None:
    if not isinstance(document, dict) or "incidences" not in document:
        raise InputError("HIF must be a JSON object with the field 'incidences'")
    for field, value in document.items():
        if field == "network-type":
            if value not in ("undirected", "directed", "asc"):
                raise InputError(f"network-type must be undirected, directed or asc, not {value!r}")
        elif field == "metadata":
            if not isinstance(value, dict):
                raise InputError("metadata must be a JSON object")
        elif field not in _FIELDS:
            raise InputError(f"HIF has no top-level field {field!r}")
        elif not isinstance(value, list):
            raise InputError(f"{field} must be a JSON array")


def _checked_fields(document: dict[str, Any], section: str) -> set[str]:
    """The fields that a list's records use. Records are gone through only to name a bad one."""
    records, (required, optional) = document.get(section, []), _FIELDS[section]
    fields = set(chain.from_iterable(records)) if set(map(type, records)) <= {dict} else {""}
    if "attr" in fields:  # as XGI 0.9 misspells it
        records = [{"attrs" if key == "attr" else key: own[key] for key in own} for own in records]
        document[section], fields = records, fields - {"attr"} | {"attrs"}
    is_sound = fields <= {*required, *optional} and all(
        _fit(field, list(map(dict.get, records, repeat(field), repeat(_ABSENT.get(field)))))
        for field in {*fields, *required}
    )
    for index, record in enumerate(() if is_sound else records):
        if not isinstance(record, dict):
            raise InputError(f"{section}[{index}] is not a JSON object")
        for field in (*required, *record):
            if field not in (*required, *optional):
                raise InputError(
                    f"{section}[{index}] has the field {field!r}, which belongs in 'attrs'"
                )
            if field in required:
                record[field] = _label(record.get(field))
            if not _fit(field, [record[field]]):
                raise InputError(f"{section}[{index}] has {record[field]!r} as its {field}")
    return fields


def _fit(field: str, values: list[Any]) -> bool:
    types = _TYPES.get(field, {str, int})
    return set(map(type, values)) <= types and (
        field != DIRECTION or set(values) <= {"head", "tail"}
    )


def _label(value: Any) -> Any:
    """To JSON Schema, 2.0 is an integer."""
    return int(value) if type(value) is float and value.is_integer() else value


def _numbered(field: str, listed: Records, pairs: Records) -> tuple[np.ndarray, pd.Index]:
    """Each incidence's position among the nodes or edges, of which the listed ones come first."""
    labels = np.fromiter(map(itemgetter(field), chain(listed, pairs)), dtype=object)
    codes, distinct = factorize(labels)
    return codes[len(listed) :], distinct


def _edge_weights(records: Records, edges: pd.Index) -> np.ndarray:
    """HIF has a field for the weight. XGI puts it among the attributes, where anything may be."""
    stated: dict[Hashable, Any] = {}
    for record in records:
        weight = record.get("weight", record.get("attrs", {}).get("weight"))
        if (
            type(weight) in (int, float)
            and abs(stated.setdefault(record["edge"], weight) - weight) > 0
        ):
            raise InputError(
                f"edge {record['edge']!r} has two weights, {stated[record['edge']]} and {weight}"
            )
    values = [stated.get(edge, 1) for edge in edges] if stated else np.ones(len(edges))
    return as_weights(values, lambda at: f"the weight of edge {label_at(edges, at)}")


def _properties(document: dict[str, Any], section: str) -> dict[Hashable, dict[str, Any]]:
    required = _FIELDS[section][0]
    properties: dict[Hashable, dict[str, Any]] = {}
    for record in document.get(section, []):
        if len(record) > len(required):
            labels = tuple(record[field] for field in required)
            of_item = properties.setdefault(labels if len(labels) > 1 else labels[0], {})
            of_item.update(_attributes(record))
    return properties


def _attributes(record: dict[str, Any]) -> dict[str, Any]:
    """Those under "attrs", and the two that HIF gives fields of their own."""
    own_fields = {field: record[field] for field in ("weight", DIRECTION) if field in record}
    return {**record.get("attrs", {}), **own_fields}

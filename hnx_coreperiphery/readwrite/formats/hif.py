"""The Hypergraph Interchange Format, checked by the rules of its schema without a network."""

import json
import re
from collections.abc import Hashable
from typing import Any

from ..._support.checks import as_weights
from ..._support.keywords import passing
from ...adapters.documents import COMPLEX
from ...adapters.graphs import with_node_properties
from ...adapters.plain import from_edges, with_listed_rows
from ...errors import InputError, warn
from ...incidence import Incidence, with_edge_attributes, with_stores
from ...stores import DIRECTION, attributes_of_dicts, with_usual_meanings
from ...tables.arrays import warn_of_direction
from ..options import Contents
from ..source import Source
from ..text.decoding import line_at
from ..text.json_text import STRING

# For each list: the fields that a record must have, and the others that it may have.
_FIELDS = {
    "nodes": (("node",), ("weight", "attrs")),
    "edges": (("edge",), ("weight", "attrs")),
    "incidences": (("edge", "node"), ("weight", "attrs", "direction")),
}


def is_meant(document: Any) -> bool:
    """Whether it is meant to be HIF, even if it is broken."""
    if not isinstance(document, dict):
        return False
    records = all(
        isinstance(record, dict)
        for field in _FIELDS
        if isinstance(document.get(field), list)
        for record in document[field]
    )
    return bool({"incidences", "network-type"} & set(document)) or (
        set(document) <= {*_FIELDS, "metadata"} and records
    )


def read(source: Source) -> Contents:
    document, text = source.json, source.text
    _check_document(document)
    for section, (required, optional) in _FIELDS.items():
        for index, record in enumerate(document.get(section, [])):
            if isinstance(record, dict) and "attr" in record and "attrs" not in record:
                record["attrs"] = record.pop("attr")  # as XGI 0.9 misspells it
            if problem := _problem(record, required, optional):
                raise InputError(f"{_place(text, section, index)} {problem}")

    members: dict[Hashable, list[Hashable]] = {
        _label(record["edge"]): [] for record in document.get("edges", [])
    }
    for record in document["incidences"]:
        members.setdefault(_label(record["edge"]), []).append(_label(record["node"]))
    weights = _edge_weights(text, document.get("edges", []))
    nodes = [_label(record["node"]) for record in document.get("nodes", [])]
    incidence = from_edges(
        members, list(members.values()), [weights.get(edge, 1) for edge in members], nodes
    )
    of_nodes, of_edges = _properties(document, "nodes"), _properties(document, "edges")
    dicts = [of_edges.get(edge, {}) for edge in members]
    incidence = with_edge_attributes(incidence, attributes_of_dicts(dicts))
    incidence = with_node_properties(incidence, of_nodes)
    pairs, asked = document["incidences"], source.options.cell_weight
    incidence = _with_incidences(incidence, pairs, asked)
    if document.get("network-type") == "directed" or any("direction" in pair for pair in pairs):
        warn_of_direction()
    if document.get("network-type") == "asc":
        warn(COMPLEX)
    if (incidence.weights == 1).all() and not asked:
        _warn_of_unused_weights(document)
    name = document.get("metadata", {}).get("name")
    return Contents(
        incidence,
        "its nodes",
        "its edges",
        name=name if isinstance(name, str) else None,
        of_nodes=of_nodes,
        of_edges=of_edges,
        of_pairs=_properties(document, "incidences") if source.with_properties else None,
    )


def _with_incidences(
    incidence: Incidence, records: list[dict[str, Any]], cell_weight: bool | str | None
) -> Incidence:
    """Add the attributes of the incidences, and their weights if those are asked for."""
    edges, nodes = ([_label(record[field]) for record in records] for field in ("edge", "node"))
    dicts = list(map(_attributes, records))
    attributes, weights = with_usual_meanings(attributes_of_dicts(dicts)), None
    name = cell_weight if isinstance(cell_weight, str) else "weight"
    if cell_weight is True and any("weight" in of_pair for of_pair in dicts):
        weights = [of_pair.get("weight", 1) for of_pair in dicts]  # it is optional in HIF
    elif isinstance(cell_weight, str):
        weights = [of_pair.get(name, 1 if name == "weight" else None) for of_pair in dicts]
        attributes.pop(name, None)
    incidence = with_listed_rows(incidence, edges, nodes, weights, attributes)
    return with_stores(incidence, cell_weight_name=name)


def _warn_of_unused_weights(document: dict[str, Any]) -> None:
    for section, kind in (("incidences", "incidence"), ("nodes", "node")):
        if len({record.get("weight", 1) for record in document.get(section, [])}) > 1:
            message = (
                f"the file's {kind} weights differ, but only edge weights are used, and those are "
                "all 1. Give each record in 'edges' a 'weight' to weight the edges"
            )
            if section == "incidences":
                message += f". To use the incidence weights, pass {passing(cell_weight=True)}"
            warn(message)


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


def _problem(record: Any, required: tuple[str, ...], optional: tuple[str, ...]) -> str | None:
    if not isinstance(record, dict):
        return "is not a JSON object"
    for field in required:
        if field not in record:
            return f"lacks the field {field!r}"
        if type(_label(record[field])) not in (str, int):
            return f"has the {field} {record[field]!r}, which is no string or integer"
    for field in record:
        if field not in required and field not in optional:
            return f"has the unknown field {field!r}, which belongs in 'attrs'"
    if type(record.get("weight", 1)) not in (int, float):
        return f"has the weight {record['weight']!r}, which is not a number"
    if not isinstance(record.get("attrs", {}), dict):
        return "has attrs that are not a JSON object"
    if record.get("direction", "head") not in ("head", "tail"):
        return f"has the direction {record['direction']!r}, which is neither 'head' nor 'tail'"
    return None


def _label(value: Any) -> Any:
    """To JSON Schema, 2.0 is an integer."""
    return int(value) if type(value) is float and value.is_integer() else value


def _edge_weights(text: str, records: list[dict[str, Any]]) -> dict[Hashable, float]:
    """HIF has a field for the weight. XGI puts it among the attributes, where anything may be."""
    stated, unused = [], ""
    for index, record in enumerate(records):
        other = record.get("attrs", {}).get("weight")
        if "weight" in record or type(other) in (int, float):
            stated.append((index, record.get("weight", other)))
        elif other is not None:
            unused = unused or f"the attribute 'weight' of {_place(text, 'edges', index)}"
    if unused:
        warn(f"{unused} is not a number, so it is not used as a weight")
    values = as_weights(
        [value for _, value in stated],
        lambda i: f"the weight of {_place(text, 'edges', stated[i][0])}",
    )
    weights: dict[Hashable, float] = {}
    for (index, _), value in zip(stated, values.tolist(), strict=True):
        edge = _label(records[index]["edge"])
        if weights.setdefault(edge, value) != value:
            raise InputError(
                f"{_place(text, 'edges', index)} gives edge {edge!r} two weights, "
                f"{weights[edge]:.15g} and {value:.15g}"
            )
    return weights


def _properties(document: dict[str, Any], section: str) -> dict[Hashable, dict[str, Any]]:
    required = _FIELDS[section][0]
    properties: dict[Hashable, dict[str, Any]] = {}
    for record in document.get(section, []):
        if len(record) > len(required):
            labels = tuple(_label(record[field]) for field in required)
            of_item = properties.setdefault(labels if len(labels) > 1 else labels[0], {})
            of_item.update(_attributes(record))
    return properties


def _attributes(record: dict[str, Any]) -> dict[str, Any]:
    """Those under "attrs", and the two that HIF gives fields of their own."""
    own_fields = {field: record[field] for field in ("weight", DIRECTION) if field in record}
    return {**record.get("attrs", {}), **own_fields}


def _place(text: str, section: str, index: int) -> str:
    """A record's place and line, for a message. The parser keeps no positions, so scan again."""
    depth, key, commas = 0, None, 0
    for token in re.finditer(STRING + r"|[][{},]|[^][{},:\s]+", text):
        if depth == 2 and key == section:
            if commas == index:
                return f"{section}[{index}] in line {line_at(text, token.start())}"
            if token[0] == ",":
                commas += 1
        if depth == 1 and token[0].startswith('"'):
            key = json.loads(token[0])
        if token[0] in "[{":
            depth += 1
        elif token[0] in "]}":
            depth -= 1
    return f"{section}[{index}]"

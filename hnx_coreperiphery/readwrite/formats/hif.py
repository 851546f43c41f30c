"""The Hypergraph Interchange Format, checked by the rules of its schema without a network."""

import json
import re
from collections import Counter
from collections.abc import Hashable
from typing import Any

import numpy as np

from ..._support.checks import as_weights, check_limit
from ...adapters.plain import from_edges
from ...errors import InputError, LimitError, warn
from ..options import Contents, Options
from ..text.decoding import line_at

_STRING = r'"[^"\\]*(?:\\.[^"\\]*)*"?'
# For each list: the fields that a record must have, and the others that it may have.
_FIELDS = {
    "nodes": (("node",), ("weight", "attrs")),
    "edges": (("edge",), ("weight", "attrs")),
    "incidences": (("edge", "node"), ("weight", "attrs", "direction")),
}


def read(text: str, options: Options, with_properties: bool) -> Contents:
    document = _parse(text, options)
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

    pairs = document["incidences"]
    if document.get("network-type") == "directed" or any("direction" in pair for pair in pairs):
        warn("the file is directed, and is read as undirected: an edge holds its head and its tail")
    if (incidence.weights == 1).all() and len({pair.get("weight", 1) for pair in pairs}) > 1:
        warn(
            "the file's incidence weights differ, but only edge weights are used, and those are "
            "all 1. Give each record in 'edges' a 'weight' to weight the edges"
        )
    if not with_properties:
        return Contents(incidence)
    name = document.get("metadata", {}).get("name")
    properties = (_properties(document, section) for section in _FIELDS)
    return Contents(incidence, name if isinstance(name, str) else None, *properties)


def _parse(text: str, options: Options) -> Any:
    limit = check_limit("max_depth", options.max_depth)
    outside = re.sub(_STRING, "", text).encode("ascii", "ignore")
    brackets = np.frombuffer(outside.translate(None, bytes(set(range(128)) - set(b"[]{}"))), "u1")
    if np.cumsum(np.where(np.isin(brackets, list(b"[{")), 1, -1)).max(initial=0) > limit:
        raise LimitError(f"the JSON is nested deeper than max_depth = {limit:.0f}")
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise InputError(
            f"line {error.lineno}, column {error.colno}, is not valid JSON: {error.msg}. If the "
            "file is not HIF, pass format="
        ) from None
    except RecursionError:
        raise LimitError("the JSON is nested deeper than Python can parse") from None
    except ValueError as error:
        raise InputError(str(error)) from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record = dict(pairs)
    if len(record) < len(pairs):  # JSON readers would keep the last in silence
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise InputError(f"the object that starts {str(pairs)[:60]} has the key {key!r} twice")
    return record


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
    """HIF has a field for the weight. XGI puts it among the attributes."""
    stated = [
        (index, holder["weight"])
        for index, record in enumerate(records)
        for holder in (record, record.get("attrs", {}))
        if "weight" in holder
    ]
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
            own = properties.setdefault(labels if len(labels) > 1 else labels[0], {})
            own.update(record.get("attrs", {}))
            own.update(
                {field: record[field] for field in ("weight", "direction") if field in record}
            )
    return properties


def _place(text: str, section: str, index: int) -> str:
    """A record's place and line, for a message. The parser keeps no positions, so scan again."""
    depth, key, commas = 0, None, 0
    for token in re.finditer(_STRING + r"|[][{},]|[^][{},:\s]+", text):
        if depth == 2 and key == section:
            if commas == index:
                return f"{section}[{index}] in line {line_at(text, token.start())}"
            commas += token[0] == ","
        if depth == 1 and token[0].startswith('"'):
            key = json.loads(token[0])
        depth += (token[0] in "[{") - (token[0] in "]}")
    return f"{section}[{index}]"

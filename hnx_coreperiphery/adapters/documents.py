"""The JSON of XGI, of hypergraphx and of COBRA, once it is parsed."""

from collections import Counter
from collections.abc import Hashable, Mapping
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._support.labels import typed_labels
from .._support.printing import passing
from ..errors import InputError, warn
from ..incidence import Incidence, with_edge_attributes, with_node_properties
from ..stores import DIRECTION, ROLE, attribute_of, attributes_of_dicts
from ..tables.columns import graph_ends
from ..tables.links import warn_of_direction
from .graphs import Attributes, with_direction
from .plain import from_edges, with_listed_rows

COMPLEX = (
    "the data are a simplicial complex, and are read by the faces listed: the smaller faces "
    "inside those are not added"
)


_MOST_COLUMNS = 100  # a dict with more keys is edges, even if two are called "edge" and "node"
_COLUMNS = (list, tuple, Mapping, np.ndarray, pd.Series, pd.Index, pd.api.extensions.ExtensionArray)


class Document(NamedTuple):
    incidence: Incidence
    name: str | None
    of_nodes: Attributes
    of_edges: Attributes


def is_xgi_document(value: Any) -> bool:
    return isinstance(value, Mapping) and "edge-dict" in value


def is_hypergraphx_document(value: Any) -> bool:
    first = value[0] if isinstance(value, list) and value else None
    return isinstance(first, Mapping) and (
        bool({"hypergraph_type", "hypergraph_metadata"} & first.keys())
        or first.get("type") in ("node", "edge")
    )


def is_cobra_document(value: Any) -> bool:
    reactions = value.get("reactions") if isinstance(value, Mapping) else None
    first = reactions[0] if isinstance(reactions, list) and reactions else None
    return isinstance(first, Mapping) and isinstance(first.get("metabolites"), Mapping)


def document_in(value: Any, cell_weight: bool | str | None = None) -> Document | None:
    """None unless it is the parsed JSON of one of the three."""
    if is_xgi_document(value):
        return from_xgi_document(value)
    if is_hypergraphx_document(value):
        return from_hypergraphx_document(value)
    if is_cobra_document(value):
        return from_cobra_document(value, cell_weight)
    return None


def is_columns(value: Mapping[Any, Any], asked: bool) -> bool:
    """Whether a dict holds a table's columns, and no edges. `asked` if columns are named."""
    if not asked:
        if len(value) >= _MOST_COLUMNS:
            return False
        names = list(map(str, value))
        singular = {name.casefold().removesuffix("s") for name in names}
        if not ({"edge", "node"} <= singular or graph_ends(names)):
            return False
    columns = list(value.values())
    if not columns or not all(isinstance(column, _COLUMNS) for column in columns):
        return False
    labelled = [set(column.keys()) for column in columns if isinstance(column, pd.Series | Mapping)]
    return len(set(map(len, columns))) == 1 and all(keys == labelled[0] for keys in labelled)


def from_cobra_document(model: Any, cell_weight: bool | str | None = None) -> Document:
    """Reactions are the edges. Substrates are tails and products heads, or both if reversible."""

    def by_id(kind: str) -> dict[Hashable, Mapping[str, Any]]:
        records = [_object(record, f"each of the {kind}") for record in model.get(kind, [])]
        ids = _members([record.get("id") for record in records], f"the ids of the {kind}")
        if len(set(ids)) < len(ids):
            raise InputError(f"two {kind} have the id {Counter(ids).most_common(1)[0][0]!r}")
        return dict(zip(ids, records, strict=True))

    reactions = by_id("reactions")
    amounts = [
        _object(reaction.get("metabolites", {}), f"reaction {e!r}")
        for e, reaction in reactions.items()
    ]
    of_edges = {
        e: {k: v for k, v in reaction.items() if k != "metabolites"}
        for e, reaction in reactions.items()
    }
    lists = [
        [node for node, amount in coefficients.items() if amount != 0] for coefficients in amounts
    ]
    found = _document(
        {"name": model.get("name") or model.get("id")}, by_id("metabolites"), of_edges, lists
    )
    rows: list[tuple[Any, ...]] = []
    for (edge, reaction), coefficients in zip(reactions.items(), amounts, strict=True):
        low, high = _bound(reaction, "lower_bound", 0), _bound(reaction, "upper_bound", 1)
        if not all(isinstance(number, Real) for number in (low, high, *coefficients.values())):
            raise InputError(f"reaction {edge!r} has a bound or a coefficient that is no number")
        for node, amount in coefficients.items():
            if amount != 0:
                rows.append((edge, node, abs(amount), _sides(amount, low, high)))
    edges, nodes, weights, roles = zip(*rows, strict=True) if rows else ((), (), (), ())
    if isinstance(cell_weight, str):
        raise InputError(
            f"a COBRA model has only its coefficients: pass {passing(cell_weight=True)}"
        )
    sides = attribute_of(roles, ROLE)
    assert sides is not None
    incidence = with_listed_rows(
        found.incidence, edges, nodes, weights if cell_weight else None, {DIRECTION: sides}
    )
    return found._replace(incidence=incidence)


def _bound(reaction: Mapping[str, Any], name: str, default: float) -> Any:
    """JSON has no infinity, so COBRApy writes it as text."""
    bound = reaction.get(name, default)
    return float(bound) if bound in ("inf", "-inf", "Infinity", "-Infinity") else bound


def _sides(coefficient: float, lower_bound: float, upper_bound: float) -> str | tuple[str, str]:
    """A metabolite's role in a reaction. The bounds on the flux say which ways that can run."""
    if lower_bound < 0 < upper_bound:
        return ("tail", "head")
    is_used_up = coefficient > 0 if lower_bound < 0 else coefficient < 0
    return "tail" if is_used_up else "head"


def from_xgi_document(document: Any) -> Document:
    """XGI writes every label as text, so plain integers become integers again."""
    members, of_nodes, of_edges, about = (
        _object(document.get(field, {}), field)
        for field in ("edge-dict", "node-data", "edge-data", "hypergraph-data")
    )
    lists = [list(map(str, _members(listed, f"edge {edge!r}"))) for edge, listed in members.items()]
    texts = list(
        dict.fromkeys([*map(str, of_nodes), *(node for listed in lists for node in listed)])
    )
    node = dict(zip(texts, typed_labels(texts).tolist(), strict=True))
    edges = typed_labels(list(map(str, members))).tolist()
    if document.get("type") == "asc":
        warn(COMPLEX)
    return _document(
        about,
        {node[str(v)]: _object(attributes, f"node {v!r}") for v, attributes in of_nodes.items()},
        {
            new: _object(of_edges.get(e, {}), f"edge {e!r}")
            for e, new in zip(members, edges, strict=True)
        },
        [[node[text] for text in listed] for listed in lists],
    )


def from_hypergraphx_document(records: Any) -> Document:
    """Edges are numbered from 0. Those of different times or layers stay apart."""
    about: Mapping[str, Any] = {}
    of_nodes: dict[Hashable, Mapping[str, Any]] = {}
    of_edges: dict[Hashable, Mapping[str, Any]] = {}
    lists, sides, directed = [], [], False
    for index, item in enumerate(records):
        place = f"record {index}"
        record = _object(item, place)
        metadata = _object(record.get("metadata") or {}, f"the metadata of {place}")
        if record.get("type") == "node":
            (label,) = _members([record.get("idx", record.get("name"))], place)
            of_nodes[label] = metadata
        elif record.get("type") == "edge":
            listed = record.get("interaction")
            if directed and isinstance(listed, list):
                sides.append(listed)
                listed = [node for end in listed for node in _members(end, place)]
            lists.append(_members(listed, place))
            beside = {key: record[key] for key in ("weight", "time", "layer") if key in record}
            of_edges[len(of_edges)] = {**beside, **metadata}
        elif {"hypergraph_type", "hypergraph_metadata"} & record.keys():
            about = _object(record.get("hypergraph_metadata", about), place)
            directed |= record.get("hypergraph_type") == "DirectedHypergraph"
        else:
            raise InputError(f"{place} is neither a node nor an edge of hypergraphx")
    found = _document(about, of_nodes, of_edges, lists)
    if directed:
        warn_of_direction()
    if (
        directed
        and len(sides) == len(lists)
        and all(len(tail_and_head) == 2 for tail_and_head in sides)
    ):
        return found._replace(incidence=with_direction(found.incidence, sides))
    return found


def _document(
    about: Mapping[str, Any], of_nodes: Attributes, of_edges: Attributes, lists: list[list[Any]]
) -> Document:
    weights = [
        1 if attributes.get("weight") is None else attributes["weight"]
        for attributes in of_edges.values()
    ]
    incidence = from_edges(of_edges, lists, weights, of_nodes)
    incidence = with_edge_attributes(incidence, attributes_of_dicts(list(of_edges.values())))
    name = about.get("name")
    return Document(
        with_node_properties(incidence, of_nodes),
        name if isinstance(name, str) and name else None,
        of_nodes,
        of_edges,
    )


def _object(value: Any, place: str) -> Mapping[str, Any]:
    """A JSON object, checked. `place` says where it stands, for the message."""
    if not isinstance(value, Mapping):
        raise InputError(f"{place} must be a JSON object, not {repr(value)[:40]}")
    return value


def _members(value: Any, place: str) -> list[Any]:
    """A JSON list of labels, checked."""
    if not isinstance(value, list) or not set(map(type, value)) <= {str, int, float}:
        raise InputError(f"{place} must have strings or numbers for nodes, not {repr(value)[:40]}")
    return value

"""The JSON files that XGI and hypergraphx write."""

from ...adapters import documents
from ...errors import InputError
from ..options import Contents
from ..source import Source


def read_xgi(source: Source) -> Contents:
    if not documents.is_xgi_document(source.json):
        raise InputError("XGI's JSON must be an object with the field 'edge-dict'")
    return _contents(documents.from_xgi_document(source.json))


def read_hypergraphx(source: Source) -> Contents:
    if not documents.is_hypergraphx_document(source.json):
        raise InputError("the JSON of hypergraphx must be a list of records of nodes and edges")
    return _contents(documents.from_hypergraphx_document(source.json))


def _contents(document: documents.Document) -> Contents:
    return Contents(nodes_are="its nodes", edges_are="its edges", **document._asdict())

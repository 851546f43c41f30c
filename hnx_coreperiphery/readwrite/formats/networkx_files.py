"""GML, GraphML, GEXF and node-link JSON, through NetworkX's readers."""

import io
import re
import warnings
from collections import Counter
from collections.abc import Callable
from typing import Any

import numpy as np

from ..._support.checks import as_weights
from ..._support.keywords import keyword, passing
from ..._support.labels import as_labels
from ...adapters.graphs import warn_if_from_hypernetx
from ...errors import InputError, warn
from ...tables.column_options import advice
from ..limits import check_brackets, scan_xml
from ..options import Contents, Options
from ..source import Source
from .links import Links, from_links

_NO_ATTRIBUTES = ("source", "target", "id", "key")  # these only say which link it is


def read_gml(source: Source) -> Contents:
    text = source.text
    check_brackets(text, r'"[^"]*"|#.*', "GML", source.options)
    # NetworkX refuses a repeated link unless the file calls itself a multigraph.
    if not re.search(r"\bmultigraph\s+\d", text):
        text = re.sub(r"(?m)^([^#\n]*?\bgraph\s*\[)", r"\1 multigraph 1 ", text, count=1)
    # To NetworkX a number without a point is an integer, so 1e-05 would be 1.
    text = re.sub(r'("[^"]*")|(?<![\w.])(\d+)(?=[eE][-+]?\d)', lambda m: m[1] or f"{m[2]}.0", text)
    G = _parse("GML", lambda nx: nx.parse_gml(text, label=None))
    labels = [attributes.get("label") for attributes in G.nodes.values()]
    if all(isinstance(label, str | int) for label in labels) and len(set(labels)) == len(labels):
        return from_graph(G, source.options, labels)
    return from_graph(G, source.options)


def read_graphml(source: Source) -> Contents:
    data = _checked_xml(source)
    G = _parse("GraphML", lambda nx: nx.read_graphml(io.BytesIO(data), force_multigraph=True))
    return from_graph(G, source.options)


def read_gexf(source: Source) -> Contents:
    # The versions differ in nothing that is read here, and older NetworkX knows only some.
    version = rb"""(?<=xmlns=["'])https?://(www\.)?gexf\.net/1\.\d(draft)?"""
    data = re.sub(version, b"http://www.gexf.net/1.2draft", _checked_xml(source), count=1)
    return from_graph(_parse("GEXF", lambda nx: nx.read_gexf(io.BytesIO(data))), source.options)


def is_node_link(document: Any) -> bool:
    if not isinstance(document, dict) or "incidences" in document or "nodes" not in document:
        return False
    links = document.get("links", document.get("edges"))
    if not isinstance(links, list):
        return False
    return isinstance(links[0], dict) and "source" in links[0] if links else "directed" in document


def read_node_link(source: Source) -> Contents:
    def build(nx: Any) -> Any:
        document = source.json
        G = nx.MultiDiGraph() if document.get("directed") else nx.MultiGraph()
        nodes = document["nodes"]
        links = document.get("links", document.get("edges"))
        labels, ends = _ends(
            nodes, [_label(link[end]) for link in links for end in ("source", "target")]
        )
        G.add_nodes_from(zip(labels, nodes, strict=True))
        G.add_edges_from(zip(ends[::2], ends[1::2], [None] * len(links), links, strict=True))
        return G

    return from_graph(_parse("node-link JSON", build), source.options)


def _ends(nodes: list[Any], ends: list[Any]) -> tuple[list[Any], list[Any]]:
    """The nodes' labels, and the ends as labels. Links go by id, by name, or by position."""
    ids = [_label(node.get("id", at)) for at, node in enumerate(nodes)]
    if len(set(ids)) < len(ids):
        raise InputError(f"two nodes have the id {Counter(ids).most_common(1)[0][0]!r}")
    named = ([_label(node.get(field)) for node in nodes] for field in ("name", "key", "label"))
    for keys in (ids, *named, list(range(len(nodes))), list(map(str, ids))):
        if len(set(keys)) == len(keys) and set(ends) <= set(keys):
            labels = ids if not nodes or "id" in nodes[0] or None in keys else keys
            return labels, list(map(dict(zip(keys, labels, strict=True)).get, ends))
    stray = next(end for end in ends if end not in ids)
    raise InputError(f"a link ends in {stray!r}, which is no node's id, name or position")


def _label(value: Any) -> Any:
    """JSON has lists for tuples, and D3 puts the node itself at the end of a link."""
    value = value.get("id", value.get("index")) if isinstance(value, dict) else value
    return tuple(map(_label, value)) if isinstance(value, list) else value


def from_graph(G: Any, options: Options, labels: list[Any] | None = None) -> Contents:
    for kind, items in (("node", G.nodes), ("edge", G.edges)):
        if defaults := G.graph.get(f"{kind}_default"):
            for of_item in items.values():
                of_item.update({**defaults, **of_item})
    if options.two_mode is None and not options.transpose:
        how = f"{advice(transpose=True)}; {passing(two_mode=True)} silences this warning"
        warn_if_from_hypernetx(G, how)
    position = {vertex: at for at, vertex in enumerate(G)}
    links = list(G.edges(data=True))
    sources, targets = (
        np.array([position[link[end]] for link in links], dtype=np.int64) for end in (0, 1)
    )
    attributes = [dict(of_vertex) for of_vertex in G.nodes.values()]
    for label, of_vertex in zip(labels or G, attributes, strict=True):
        if of_vertex.get("label", label) not in (label, str(label), None):
            of_vertex.setdefault("name", str(of_vertex["label"]))
    found = Links(
        as_labels(labels or G),
        sources,
        targets,
        _weights(links, options),
        directed=G.is_directed(),
        first_mode=_first_mode(attributes, sources, targets),
        attributes=attributes,
        link_attributes=[
            {name: value for name, value in of_link.items() if name not in _NO_ATTRIBUTES}
            for *_, of_link in links
        ],
    )
    return from_links(found, options)


def _weights(links: list[Any], options: Options) -> np.ndarray:
    names = {name for *_, attributes in links for name in attributes}
    wanted = "weight" if options.weight_col is None else options.weight_col
    alike = [name for name in names if str(name).casefold() == str(wanted).casefold()]
    name = wanted if wanted in names else next(iter(alike), None)
    if name is None and options.weight_col is not None:
        raise InputError(
            f"{keyword('weight_col')} is {wanted!r}, but the links have the attributes "
            f"{sorted(names)}"
        )
    if name is None and "value" in names:
        warn(
            "the links' attribute 'value' is not used; if it holds weights, "
            f"{advice(weight_col='value')}"
        )
    values = [attributes.get(name, 1) for *_, attributes in links]
    values = [
        float(v) if isinstance(v, str) and re.fullmatch(r"\d+\.?\d*", v) else v for v in values
    ]
    return as_weights(values, lambda i: f"the weight of the link {links[i][:2]}")


def _first_mode(
    attributes: list[dict[str, Any]], sources: np.ndarray, targets: np.ndarray
) -> np.ndarray | None:
    """NetworkX marks the modes with 'bipartite'. igraph uses 'type', which others use otherwise."""
    if not attributes:
        return None
    for name in ("bipartite", "type"):
        marks = [str(of_vertex.get(name)).lower().removesuffix(".0") for of_vertex in attributes]
        if set(marks) <= {"0", "1", "false", "true"}:
            first_mode = np.isin(marks, ("0", "false"))
            # A projection keeps the marks, but only of one side.
            is_stated = name == "bipartite" and (len(sources) == 0 or 0 < first_mode.mean() < 1)
            if is_stated or (first_mode[sources] != first_mode[targets]).all():
                return first_mode
        elif name == "bipartite" and set(marks) != {"none"}:
            warn("the attribute 'bipartite' is not 0 or 1 on every vertex, so it is not used")
    return None


def _checked_xml(source: Source) -> bytes:
    # The text is decoded already, so what it declares no longer holds.
    data = re.sub(r"^\s*<\?xml[^>]*>", "", source.text).encode("utf-8", "surrogatepass")
    tags: Counter[str] = Counter()
    scan_xml(data, source.options, lambda tag, attributes, depth: tags.update([tag]))
    if tags["hyperedge"]:
        raise InputError("GraphML's hyperedges are not read: save the hypergraph as HIF")
    if tags["graph"] > 1:
        raise InputError("files with several or nested graphs are not read: save one graph")
    return data


def _parse(title: str, reader: Callable[[Any], Any]) -> Any:
    import networkx as nx

    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="networkx")  # about types that it assumes
            return reader(nx)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # the readers let many kinds of error through
        raise InputError(f"this is no readable {title}: {type(error).__name__}: {error}") from error

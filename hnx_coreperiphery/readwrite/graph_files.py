"""Graphs: GraphML through igraph, GML and GEXF through NetworkX, node-link JSON, and lists."""

import ast
import io
import re
import tempfile
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .._support.checks import as_weights
from .._support.labels import as_labels, factorize, label_at, positions_of
from .._support.printing import keyword, passing
from ..errors import InputError
from ..stores import attributes_of_columns
from ..tables.columns import Columns, folded
from ..tables.links import Links, from_links, warn_of_direction
from ..tables.meaning import from_rows
from ..tables.other_columns import Keep
from ..tables.reading import Reading
from .cells import from_file_rows
from .grid import without_comments
from .options import Options, check_brackets, check_xml, unreadable_as
from .sheets import Sheet
from .source import Source
from .text import first_rows, split

_NO_ATTRIBUTES = ("source", "target", "id", "key")  # these only say which link it is
_LINK_AND_DICT = re.compile(r"""(.*?)([\s,;|])\s*"?(\{.*\})"?[\s,;]*""")


def read_graphml(source: Source) -> Reading:
    import igraph

    data = _checked_xml(source)
    if b"yworks" in data[:4096]:  # yEd keeps the labels in elements that only NetworkX knows
        return _through_networkx(
            "GraphML", source, lambda nx: nx.read_graphml(io.BytesIO(data), force_multigraph=True)
        )
    with unreadable_as("GraphML"), tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "graph")).write_bytes(data)
        graph = igraph.Graph.Read_GraphML(str(path))
    of_vertices = {name: _stated(graph.vs[name]) for name in graph.vs.attributes()}
    labels = of_vertices.pop("id", range(graph.vcount()))
    attributes = [
        {name: own[at] for name, own in of_vertices.items() if own[at] is not None}
        for at in range(graph.vcount())
    ]
    of_links = {name: _stated(graph.es[name]) for name in graph.es.attributes()}
    ends = np.fromiter(chain.from_iterable(graph.get_edgelist()), np.int64).reshape(-1, 2)
    links = Links(
        as_labels(labels), ends[:, 0], ends[:, 1], None, graph.is_directed(), None, attributes
    )
    return _from_attributes(links, of_links, "a GraphML graph", source.options)


def _stated(values: list[Any]) -> Any:
    """igraph gives every number as a float, and a missing value as NaN or as empty text."""
    if not values or not isinstance(values[0], float):
        return [None if value == "" else value for value in values]
    numbers = np.array(values)
    is_stated = ~np.isnan(numbers)
    stated = numbers[is_stated]
    are_whole = (np.abs(stated) < 2**53).all() and (stated % 1 == 0).all()
    objects = np.full(len(values), None)
    objects[is_stated] = stated.astype(np.int64) if are_whole else stated
    return objects


def read_gexf(source: Source) -> Reading:
    # The versions differ in nothing that is read here, and older NetworkX knows only some.
    version = rb"""(?<=xmlns=["'])https?://(www\.)?gexf\.net/1\.\d(draft)?"""
    data = re.sub(version, b"http://www.gexf.net/1.2draft", _checked_xml(source), count=1)
    return _through_networkx("GEXF", source, lambda nx: nx.read_gexf(io.BytesIO(data)))


def _checked_xml(source: Source) -> bytes:
    check_xml(source.data, source.options)
    # The text is decoded already, so what it declares no longer holds.
    declaration = re.match(r"(\s*<\?xml[^>]*>)?", source.text)
    data = source.text[declaration.end() if declaration else 0 :].encode()
    if b"<hyperedge" in data or data.count(b"</graph>") > 1:
        raise InputError("hyperedges, and several or nested graphs, are not read: save it as HIF")
    return data


def read_gml(source: Source) -> Reading:
    check_brackets(source.data, "GML", source.options)
    text = source.text
    # NetworkX refuses a repeated link unless the file calls itself a multigraph.
    if not re.search(r"\bmultigraph\s+\d", text):
        text = re.sub(r"(?m)^([^#\n]*?\bgraph\s*\[)", r"\1 multigraph 1 ", text, count=1)
    # To NetworkX a number without a point is an integer, so 1e-05 would be 1.
    text = re.sub(r'("[^"]*")|(?<![\w.])(\d+)(?=[eE][-+]?\d)', lambda m: m[1] or f"{m[2]}.0", text)
    return _through_networkx("GML", source, lambda nx: nx.parse_gml(text, label=None))


def _through_networkx(name: str, source: Source, read: Any) -> Reading:
    import networkx as nx

    with unreadable_as(name):
        G = read(nx)
    vertices = as_labels(G)
    of_vertices = [{**G.graph.get("node_default", {}), **own} for own in G.nodes.values()]
    of_links = [{**G.graph.get("edge_default", {}), **own} for *_, own in G.edges(data=True)]
    ends = positions_of(as_labels(end for link in G.edges() for end in link), vertices)
    labels = [own.get("label") for own in of_vertices]
    if name == "GML" and set(map(type, labels)) <= {str, int} and len(set(labels)) == len(labels):
        vertices = as_labels(labels)
    links = Links(vertices, ends[::2], ends[1::2], None, G.is_directed(), of_vertices=of_vertices)
    return _from_attributes(links, _by_name(of_links), f"a {name} graph", source.options)


def is_node_link(document: Any) -> bool:
    if not isinstance(document, dict) or "incidences" in document or "nodes" not in document:
        return False
    links = document.get("links", document.get("edges"))
    if not isinstance(links, list):
        return False
    return isinstance(links[0], dict) and "source" in links[0] if links else "directed" in document


def read_node_link(source: Source) -> Reading:
    """Links go by their nodes' ids, names or positions."""
    with unreadable_as("node-link JSON"):
        document = source.json
        nodes, of_links = document["nodes"], document.get("links", document.get("edges"))
        ends = [_label(link[end]) for link in of_links for end in ("source", "target")]
        ids = [_label(node.get("id", at)) for at, node in enumerate(nodes)]
        if len(set(ids)) < len(ids):
            raise InputError(f"two nodes have the id {Counter(ids).most_common(1)[0][0]!r}")
        named = ([_label(node.get(field)) for node in nodes] for field in ("name", "key", "label"))
        for keys in (ids, *named, list(range(len(nodes))), list(map(str, ids))):
            if len(set(keys)) == len(keys) and set(ends) <= set(keys):
                break
        else:
            stray = next(end for end in ends if end not in ids)
            raise InputError(f"a link ends in {stray!r}, which is no node's id, name or position")
        at = positions_of(as_labels(ends), as_labels(keys))
    labels = as_labels(ids if not nodes or "id" in nodes[0] or None in keys else keys)
    links = Links(labels, at[::2], at[1::2], None, bool(document.get("directed")), None, nodes)
    return _from_attributes(links, _by_name(of_links), "a graph in node-link JSON", source.options)


def _label(value: Any) -> Any:
    """JSON has lists for tuples, and D3 puts the node itself at the end of a link."""
    value = value.get("id", value.get("index")) if isinstance(value, dict) else value
    return tuple(map(_label, value)) if isinstance(value, list) else value


def _by_name(dicts: list[dict[str, Any]]) -> dict[str, Any]:
    names = dict.fromkeys(name for own in dicts for name in own)
    return {name: [own.get(name) for own in dicts] for name in names}


def _from_attributes(
    links: Links, of_links: dict[str, Any], title: str, options: Options
) -> Reading:
    """Find the weights, the names and any sides among the attributes."""
    wanted = "weight" if options.weight_col is None else str(options.weight_col)
    alike = [name for name in of_links if folded(name) == folded(wanted)]
    if not alike and options.weight_col is not None:
        raise InputError(
            f"{keyword('weight_col')} is {wanted!r}, but the links have the attributes "
            f"{sorted(of_links)}"
        )
    if alike:
        stated = of_links[wanted if wanted in alike else alike[0]]
        links = links._replace(weights=_weights(stated, links))
    for label, own in zip(links.vertices, links.of_vertices, strict=True):
        name = own.get("name", own.get("label"))
        if isinstance(name, str | int | float) and str(name) != str(label):
            own["name"] = str(name)  # type: ignore[index]
    others = {
        name: own for name, own in of_links.items() if name not in ("weight", *_NO_ATTRIBUTES)
    }
    links = links._replace(first_side=_marked_side(links), of_links=attributes_of_columns(others))
    unused = ", ".join(repr(name) for name in others if name not in alike)
    note = f"The score does not use the links' {unused}." if unused else ""
    return from_links(links, title, options).noting(note)


def _weights(stated: Any, links: Links) -> np.ndarray:
    """A link without one has weight 1, as in NetworkX."""

    def describe(at: int) -> str:
        ends = (label_at(links.vertices, end[at]) for end in (links.sources, links.targets))
        return f"the weight of the link {' - '.join(ends)}"

    values = np.fromiter(stated, object, len(stated))
    values[np.equal(values, None)] = 1  # type: ignore[call-overload]
    with suppress(ValueError, TypeError, OverflowError):  # some programs write numbers as text
        values = values.astype(np.float64)
    return as_weights(values, describe)


def _marked_side(links: Links) -> np.ndarray | None:
    """NetworkX marks the sides with 'bipartite'. igraph uses 'type', which others use otherwise."""
    for name in ("bipartite", "type"):
        if not links.of_vertices or name not in links.of_vertices[0]:
            continue
        marks = [str(own.get(name)).lower().removesuffix(".0") for own in links.of_vertices]
        is_first = np.isin(marks, ("0", "false"))
        # A projection keeps the marks, but only of one side.
        if set(marks) <= {"0", "1", "false", "true"} and is_first.any() and not is_first.all():
            is_across = is_first[links.sources] != is_first[links.targets]
            if name == "bipartite" or is_across.all():
                return is_first
    return None


def read_edgelist(source: Source) -> Reading:
    """What NetworkX's write_edgelist writes: ``u v {data}``."""
    options, ends, weights = source.options, [], []
    weight_in = cache(lambda data: _weight_in_dict(data, options))
    for number, line in source.lines("" if options.comments is False else "#"):
        match = _LINK_AND_DICT.fullmatch(line)
        rows = first_rows([match[1]], options.delimiter or match[2]) if match else []
        both = rows[0][1] if rows else []
        if match is None or len(both) != 2:
            raise InputError(
                f"line {number}, {line[:60]!r}, is not two nodes and a dict. If labels hold "
                "spaces, write the graph with another delimiter, or as GraphML"
            )
        with unreadable_as(f"dict in line {number}"):
            weights.append(weight_in(match[3]))
        ends += both
    codes, vertices = factorize(np.array(ends, dtype=object))
    is_weighted = any(weight is not None for weight in weights)
    of_links = {str(options.weight_col or "weight"): weights} if is_weighted else {}
    links = Links(vertices, codes[::2], codes[1::2], of_vertices=[{}] * len(vertices))
    reading = _from_attributes(links, of_links, "NetworkX's edge list", options)
    return reading._replace(merge=reading.of_edges is None)


def _weight_in_dict(data: str, options: Options) -> Any:
    """The text is parsed and never run, so other values may be anything, such as dates."""
    check_brackets(data.encode(), "dict", options)
    parsed = ast.parse(data, mode="eval").body
    if not isinstance(parsed, ast.Dict):
        raise ValueError(data)
    for key, value in zip(parsed.keys, parsed.values, strict=True):
        if getattr(key, "value", None) == (options.weight_col or "weight"):
            if isinstance(value, ast.Call) and len(value.args) == 1:  # such as np.float64(2.0)
                value = value.args[0]
            with suppress(ValueError, TypeError):
                return ast.literal_eval(value)
            return ast.unparse(value)
    return None


def read_adjlist(source: Source) -> Reading:
    """Each line holds a vertex and then its neighbours."""
    grid = without_comments(Sheet(source).grid, source.options.comments is not False)
    codes, vertices = grid.cells
    if any(str(text).startswith("{") for text in vertices):
        raise InputError("NetworkX's multiline adjacency lists are not read: write an edge list")
    if (firsts := grid.codes_at(0)).min(initial=0) < 0:
        raise InputError(f"line {grid.numbers[firsts.argmin()]} starts with no vertex")
    is_neighbour = codes >= 0
    is_neighbour[grid.offsets[:-1]] = False
    links = Links(vertices, firsts.repeat(grid.sizes)[is_neighbour], codes[is_neighbour])
    return from_links(links, "an adjacency list", source.options)


def read_konect(source: Source) -> Reading:
    """The first line says whether the graph is two-mode or directed, and what its values are."""
    options = source.options
    kind, values = (*source.head.lstrip("% \t\n").partition("\n")[0].lower().split(), "", "")[:2]
    if kind not in ("bip", "sym", "asym"):
        raise InputError("a KONECT file starts with '% bip', '% sym' or '% asym'")
    grid = split(source, options.delimiter or " ")
    is_comment = np.append(pd.Index(grid.cells.values.astype(str)).str.startswith("%"), False)
    rows = grid.take(~is_comment[grid.codes_at(0)]).as_rows([])
    if options.names_members:
        return from_file_rows(rows, options)
    if "signed" in values or values == "dynamic":
        plain = passing(edge_col=1, node_col=0) if kind == "bip" else passing(node_col=[0, 1])
        raise InputError(f"KONECT's {values} networks are not read. For plain links, pass {plain}")
    if kind == "asym":
        warn_of_direction(is_graph=True)
    if kind != "bip":
        reading = from_file_rows(rows, replace(options, format="graph"))
    elif options.two_mode is False:
        raise InputError("each mode is numbered from 1, so a two-mode file is no one-mode graph")
    else:  # every line is a membership, and to KONECT "weighted" means a rating of any sign
        weight = None if options.cell_weight or values in ("weighted", "multiweighted") else 2
        columns = Columns(
            1, [0], weight, None, 2 if options.cell_weight else None, weighs_rows=True
        )
        reading = from_rows(rows, options, Keep.LIKELY, columns)
    return reading._replace(title="a KONECT file")

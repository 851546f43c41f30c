"""KONECT's ``out.*`` files. The first line says whether the graph is two-mode or directed."""

import re
from dataclasses import replace

import numpy as np

from ..._support.labels import as_labels
from ...errors import InputError, warn
from ..options import Contents
from ..source import Source
from ..text.delimited import to_sheet
from ..text.rows import rows_below
from . import graph
from .links import DIRECTED_GRAPH, Links, from_links


def read(source: Source) -> Contents:
    options, text = source.options, source.text
    banner = text.lstrip().partition("\n")[0].lstrip("% \t").lower().split()
    kind, values = (*banner, "", "")[:2]
    if kind not in ("bip", "sym", "asym"):
        raise InputError("a KONECT file starts with '% bip', '% sym' or '% asym'")
    if "signed" in values or values == "dynamic":
        raise InputError(
            f"KONECT's {values} networks are not read. To take every line as a plain link, pass "
            + ("edge_col=1 and node_col=0" if kind == "bip" else "node_col=[0, 1]")
        )
    sheet = to_sheet(re.sub(r"(?m)^[ \t]*%.*", "", text), options)
    rows = rows_below(sheet, None)
    if kind == "asym":
        warn(DIRECTED_GRAPH)
    if kind != "bip":
        two_mode = bool(options.two_mode)
        return graph.build(rows, replace(options, weight_col=2, two_mode=two_mode))
    if options.time_col is not None or options.two_mode is False:
        raise InputError("to choose how a two-mode file is read, pass edge_col=1 and node_col=0")
    # Each mode is numbered from 1.
    (node_of, nodes), (edge_of, edges) = rows.filled(0, "node"), rows.filled(1, "edge")
    vertices = as_labels([*nodes, *edges])
    first_mode = np.arange(len(vertices)) < len(nodes)
    weights = np.nan_to_num(rows.weights(2, options), nan=1)
    links = Links(vertices, node_of, edge_of + len(nodes), weights, first_mode=first_mode)
    return from_links(links, options)._replace(nodes_are="column 0", edges_are="column 1")

"""hMETIS (.hgr): the counts of edges and nodes, and then an edge on each line."""

import re
from itertools import chain

import numpy as np
import pandas as pd

from ..._support.keywords import passing
from ...errors import InputError, warn
from ...incidence import from_runs
from ...tables.numbers import Text, parse_weights
from ..limits import check_declared
from ..options import Contents
from ..source import Source


def read(source: Source) -> Contents:
    (_, first), *lines = list(source.lines("%#")) or [(1, "")]
    header = re.fullmatch(r"([0-9]{1,18})\s+([0-9]{1,18})(?:\s+0*(0|1|10|11))?", first)
    if header is None:
        raise InputError(
            f"an hMETIS file starts with its numbers of edges and nodes, not with {first[:40]!r}. "
            f"If each line is an edge, pass {passing(format='edges')}"
        )
    n_edges, n_nodes, flags = int(header[1]), int(header[2]), int(header[3] or 0)
    check_declared(n_nodes + n_edges, source.options)
    # The flag's last digit announces edge weights, and its first a line with each node's weight.
    weighted, has_node_weights = flags % 10 == 1, flags >= 10
    expected = n_edges + n_nodes if has_node_weights else n_edges
    if len(lines) != expected:
        raise InputError(
            f"the first line promises {expected:,} more lines, but there are {len(lines):,}"
        )
    if len({line for _, line in lines[n_edges:]}) > 1:
        warn("the file's node weights are not used")
    cells = [line.split() for _, line in lines[:n_edges]]
    weights = np.ones(n_edges)
    if weighted:
        texts = [line_cells.pop(0) for line_cells in cells]
        weights = parse_weights(
            texts, lambda e: f"the weight in line {lines[e][0]}", source.options.decimal, Text(" ")
        )
    for (number, _), line_cells in zip(lines, cells, strict=False):
        for cell in line_cells:
            if not (cell.isdecimal() and len(cell) < 19 and 1 <= int(cell) <= n_nodes):
                raise InputError(
                    f"line {number} has {cell[:40]!r}, but the nodes are 1 to {n_nodes:,}"
                )
    members = np.fromiter(map(int, chain.from_iterable(cells)), dtype=np.int64) - 1
    sizes = np.fromiter(map(len, cells), dtype=np.int64, count=n_edges)
    incidence = from_runs(
        pd.RangeIndex(1, n_nodes + 1), pd.RangeIndex(1, n_edges + 1), weights, sizes, members
    )
    edges_are = "the lines after the first" + (", weighted by their first cell" if weighted else "")
    return Contents(incidence, "the numbers", edges_are)

"""KONECT's ``out.*`` files. The first line says whether the graph is two-mode or directed."""

import re
from dataclasses import replace

import numpy as np

from ..._support.keywords import passing
from ...errors import InputError
from ...tables.arrays import warn_of_direction, warn_of_unused_values
from ...tables.words import NUMBER
from ..options import Contents
from ..source import Source
from ..text.delimited import to_sheet
from ..text.sheet_rows import rows_below
from . import graph, table


def read(source: Source) -> Contents:
    options, text = source.options, source.text
    banner = text.lstrip().partition("\n")[0].lstrip("% \t").lower().split()
    kind, values = (*banner, "", "")[:2]
    if kind not in ("bip", "sym", "asym"):
        raise InputError("a KONECT file starts with '% bip', '% sym' or '% asym'")
    sheet = to_sheet(
        re.sub(r"(?m)^[ \t]*%.*", "", text), replace(options, delimiter=options.delimiter or " ")
    )
    rows = rows_below(sheet, None)
    if options.names_members:
        return table.build(rows, options)
    if "signed" in values or values == "dynamic":
        raise InputError(
            f"KONECT's {values} networks are not read. To take every line as a plain link, pass "
            + (passing(edge_col=1, node_col=0) if kind == "bip" else passing(node_col=[0, 1]))
        )
    if kind == "asym":
        warn_of_direction(is_graph=True)
    if kind != "bip":
        weight_col = 2 if options.weight_col is None else options.weight_col
        return graph.build(
            rows, replace(options, weight_col=weight_col, two_mode=bool(options.two_mode))
        )
    if options.two_mode is False:
        raise InputError("each mode is numbered from 1, so a two-mode file is no one-mode graph")
    # Every line is a membership, whatever its rating.
    if not options.cell_weight:
        ratings = (
            text for text in rows.column(2).values if NUMBER.fullmatch(text) and "," not in text
        )
        warn_of_unused_values(np.array(list(map(float, ratings))))
    cell = "2" if options.cell_weight is True else options.cell_weight
    return table.build(rows, replace(options, edge_col=1, node_col=0, cell_weight=cell))

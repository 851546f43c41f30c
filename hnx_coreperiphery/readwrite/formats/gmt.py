"""GMT gene sets: a set's name, its description and its genes on each line, between tabs."""

import re

from ..._support.labels import typed_labels
from ...adapters.plain import from_texts
from ...errors import InputError, warn
from ..options import Contents
from ..source import Source
from ..text.grid import from_rows, tab_rows
from ..text.stretches import sampled_lines

_DESCRIBED = re.compile(r"(?i)[^\t]+\t(https?://\S+|na)\t[^\t]")


def looks_right(source: Source) -> bool:
    """Under another suffix, the usual descriptions give it away."""
    lines = sampled_lines(source.text) if "\t" in source.text else []
    described = list(filter(_DESCRIBED.match, lines))
    # Lines of one width, with others among them, are a table with a header and a column of links.
    is_ragged = len({line.count("\t") for line in described}) > 1
    is_described = described == lines or (is_ragged and 2 * len(described) > len(lines))
    return is_described and len({line.partition("\t")[0] for line in lines}) == len(lines) > 1


def read(source: Source) -> Contents:
    numbered = tab_rows(source.text)
    if source.options.comments is not False:
        numbered = ((line, cells) for line, cells in numbered if not cells[0].startswith("# "))
    grid = from_rows(numbered)
    rows = grid.first_rows(len(grid.lines))
    for line, cells in zip(grid.lines, rows, strict=True):
        if len(cells) < 2 or not cells[0]:
            raise InputError(
                f"line {line}, {cells[0][:40]!r}, lacks the name, description and genes of a set, "
                "with tabs between them"
            )
    members = [[gene for gene in cells[2:] if gene] for cells in rows]
    if rows and all(re.fullmatch(r".+,[\d.]+", gene) for genes in members for gene in genes):
        members = [[gene.rpartition(",")[0] for gene in genes] for genes in members]
        warn("each gene has a number after a comma, which is not used")
    edges = typed_labels([cells[0] for cells in rows])
    of_edges = {edge: {"description": cells[1]} for edge, cells in zip(edges, rows, strict=True)}
    return Contents(from_texts(edges, members), "the genes", "the sets", of_edges=of_edges)

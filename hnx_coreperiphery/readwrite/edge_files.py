"""Formats that list each edge's members: GMT, hMETIS, and Benson's files."""

import os
import re
from collections.abc import Hashable
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from .._support.labels import label_at
from .._support.printing import passing
from .._support.runs import slots_of_runs
from .._support.times import as_times
from ..errors import InputError, LimitError, warn
from ..incidence import from_runs, offsets_of, with_edge_attributes, with_node_names
from ..stores import TIME, attribute_of_index
from ..tables.reading import Reading
from ..tables.rows import Column
from .grid import Grid, without_comments
from .options import Options, check_declared
from .source import Source, read_text
from .text import delimiter_of, split

_BENSON = re.compile(r"(?i)(.*)-(nverts|simplices|times|node-labels|node-names)\.txt(?:\.gz)?")


def is_gmt(source: Source) -> bool:
    """Under another suffix, the usual descriptions give it away."""
    lines = source.head.strip().split("\n")
    is_ragged = len({line.count("\t") for line in lines}) > 1
    return (
        source.name.endswith(".gmt")
        or is_ragged
        and all(map(re.compile(r"(?i)[^\t]+\t(https?://\S+|na)\t").match, lines))
    )


def read_gmt(source: Source) -> Reading:
    """A set's name, its description and its genes on each line, between tabs."""
    grid = without_comments(split(source, "\t"), source.options.comments)
    if (is_short := (grid.sizes < 2) | (grid.codes_at(0) < 0)).any():
        raise InputError(
            f"line {grid.numbers[is_short.argmax()]} lacks the name, description and genes of a "
            "set, with tabs between them"
        )
    rows = grid.as_rows([])
    names, about = rows.column(0), rows.column(1)
    if len(names.values) < len(names.codes):
        twice = names.codes[pd.Index(names.codes).duplicated()][0]
        raise InputError(f"two sets are called {label_at(names.values, twice)}")
    sizes, genes = _members(grid, n_before=2)
    if len(genes.values) and all(re.fullmatch(r".+,[\d.]+", str(gene)) for gene in genes.values):
        warn("the number after each gene is left out")
        merged, values = pd.factorize(genes.values.str.rpartition(",").get_level_values(0))
        genes = Column(merged[genes.codes], values)
    edges = rows.labels(names.values)
    incidence = from_runs(rows.labels(genes.values), edges, np.ones(len(edges)), sizes, genes.codes)
    descriptions = np.append(about.values.astype(str), "")[about.codes]
    of_edges = {edge: {"description": own} for edge, own in zip(edges, descriptions, strict=True)}
    return Reading(incidence, "GMT gene sets", "the genes", "the sets", of_edges=of_edges)


def read_hmetis(source: Source) -> Reading:
    """The counts of edges and nodes, and then an edge on each line."""
    grid = without_comments(split(source, " "), comments=True)
    first = " ".join(grid.row(0)) if len(grid.numbers) else ""
    header = re.fullmatch(r"([0-9]{1,18}) ([0-9]{1,18})(?: 0*(0|1|10|11))?", first)
    if header is None:
        raise InputError(
            f"an hMETIS file starts with its numbers of edges and nodes, not with {first[:40]!r}. "
            f"If each line is an edge, pass {passing(format='edges')}"
        )
    n_edges, n_nodes, flags = int(header[1]), int(header[2]), int(header[3] or 0)
    check_declared(n_nodes + n_edges, source.options)
    # The flag's last digit announces edge weights, and its first a line with each node's weight.
    is_weighted, n_more = flags % 10 == 1, n_nodes if flags >= 10 else 0
    if (n_lines := len(grid.numbers) - 1) != n_edges + n_more:
        raise InputError(
            f"the first line promises {n_edges + n_more:,} more, but there are {n_lines:,}"
        )
    if len(np.unique(grid.codes_at(0)[1 + n_edges :])) > 1:
        warn("the file's node weights are not used")
    grid = grid.take(np.arange(1 + n_lines) <= n_edges).from_row(1)
    weights = grid.as_rows([]).weights(0, source.options) if is_weighted else np.ones(n_edges)
    sizes, members = _members(grid, n_before=int(is_weighted))
    nodes = pd.RangeIndex(1, n_nodes + 1)
    positions = _integers(members, grid.numbers.repeat(sizes), 1, n_nodes) - 1
    incidence = from_runs(nodes, pd.RangeIndex(1, n_edges + 1), weights, sizes, positions)
    edges_are = "the lines after the first" + (
        ", weighted by their first cell" if is_weighted else ""
    )
    return Reading(incidence, "an hMETIS file", "the numbers", edges_are)


def _members(grid: Grid, n_before: int) -> tuple[np.ndarray, Column]:
    """The cells of each line after so many, and their numbers."""
    offsets = offsets_of(grid.sizes - n_before)
    codes = grid.cells.codes[slots_of_runs(grid.offsets[:-1] + n_before, offsets)]
    members = Column(codes, grid.cells.values).take(codes >= 0)
    return np.diff(offsets_of(codes >= 0)[offsets]), members


def _integers(cells: Column, lines: np.ndarray, least: int, most: int) -> np.ndarray:
    is_plain = [re.fullmatch("[0-9]{1,18}", str(value)) for value in cells.values]
    numbers = np.array([int(own[0]) if own else -1 for own in is_plain], np.int64)[cells.codes]
    if (is_bad := (numbers < least) | (numbers > most)).any():
        cell = label_at(cells.values, cells.codes[is_bad.argmax()])[:40]
        raise InputError(
            f"line {lines[is_bad.argmax()]} has {cell}, where {least} to {most:,} are expected"
        )
    return numbers


def is_simplices(source: Source) -> bool:
    if match := _BENSON.fullmatch(source.path.name):
        return (
            match[2].lower() in ("nverts", "simplices") or _sibling(source.path, "nverts").exists()
        )
    return source.path.is_dir()


def read_simplices(source: Source) -> Reading:
    """Each edge's size in NAME-nverts.txt, and the members end to end in NAME-simplices.txt."""
    options = source.options
    of_sizes, of_members, of_times = (
        _sibling(source.path, part) for part in ("nverts", "simplices", "times")
    )
    sizes, members = _cells_of(of_sizes, options), _cells_of(of_members, options)
    n_cells, cells = _members(sizes, 0)
    counts = _integers(cells, sizes.numbers.repeat(n_cells), 0, 2**31)
    codes, values = _members(members, 0)[1]
    if counts.sum() != len(codes):
        raise InputError(
            f"the sizes in {of_sizes.name} add up to {counts.sum():,}, but {of_members.name} has "
            f"{len(codes):,} nodes"
        )
    nodes, edges = members.as_rows([]).labels(values), pd.RangeIndex(1, len(counts) + 1)
    incidence = from_runs(nodes, edges, np.ones(len(edges)), counts, codes)
    for part in ("node-labels", "node-names"):
        if (file := _sibling(source.path, part)).exists():
            incidence = with_node_names(incidence, _read_names(file, nodes, options))
    if of_times.exists() and (times := _times(of_times, len(edges), options)) is not None:
        incidence = with_edge_attributes(incidence, {TIME: attribute_of_index(times, TIME)})
    title = "a pair of -nverts and -simplices files"
    parts = f"the numbers in {of_members.name}", f"the lines of {of_sizes.name}"
    return Reading(incidence, title, *parts, merge=True)


def _cells_of(path: Path, options: Options) -> Grid:
    try:
        source = Source(path, options)
        return without_comments(split(source, delimiter_of(source)), options.comments)
    except InputError as error:
        raise type(error)(f"{path.name}: {error}") from None


def _times(path: Path, n_edges: int, options: Options) -> pd.Index | None:
    """Most work needs no times, so bad ones do not stop it."""
    try:
        codes, values = _cells_of(path, replace(options, delimiter="\t")).as_rows([]).column(0)
        if len(codes) != n_edges:
            raise InputError(f"it has {len(codes):,} times for {n_edges:,} edges")
        return as_times(values, lambda at: f"the time {values[at]!r}", options.dayfirst)[codes]
    except LimitError:
        raise
    except InputError as error:
        warn(f"{path.name} is not used: {error}")
        return None


def _sibling(path: Path, part: str) -> Path:
    """The file of the same data set that holds this part, packed or not, in any letter case."""
    folder = path if path.is_dir() else path.parent
    present = list(
        filter(None, map(_BENSON.fullmatch, sorted(os.listdir(folder)) if folder.is_dir() else ()))
    )
    stems = {
        own[1] for own in (present if path.is_dir() else [_BENSON.fullmatch(path.name)]) if own
    }
    if len(stems) != 1:
        raise InputError("name a NAME-nverts.txt file, or a folder with one pair of such files")
    (stem,) = stems
    found = (own[0] for own in present if own[1] == stem and own[2].lower() == part)
    return folder / next(found, f"{stem}-{part}.txt")


def _read_names(path: Path, nodes: pd.Index, options: Options) -> dict[Hashable, str] | None:
    """Each line holds a node and its name, or else line i holds the name of node i."""
    lines = [line.strip() for line in read_text(path, options).rstrip().split("\n")]
    pairs = [line.split(maxsplit=1) for line in lines if line]
    names = {pair[0]: pair[1] for pair in pairs if len(pair) == 2}
    known = {str(node): node for node in nodes.tolist()}
    numbered = all(pair[0].isdecimal() for pair in pairs) and names.keys() & known.keys()
    if not numbered and "node-labels" not in path.name.lower():
        if nodes.dtype.kind != "i" or not nodes.isin(range(1, len(lines) + 1)).all():
            warn(
                f"{path.name} is not used: its {len(lines):,} lines do not number the nodes from 1"
            )
            return None
        names = {str(number): line for number, line in enumerate(lines, 1) if line}
    return {node: names[text] for text, node in known.items() if text in names} or None


def names_beside(path: Path, nodes: pd.Index, options: Options) -> dict[Hashable, str] | None:
    """For hyperedges-NAME.txt, those in node-names-NAME.txt."""
    file = path.with_name(re.sub("^hyperedges", "node-names", path.name))
    return _read_names(file, nodes, options) if file != path and file.is_file() else None

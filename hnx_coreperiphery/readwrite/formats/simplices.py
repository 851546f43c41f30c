"""Benson's files: each edge's size in NAME-nverts.txt, and the members end to end in
NAME-simplices.txt. NAME-times.txt and a file of the nodes' names may lie beside them."""

import os
import re
from collections.abc import Hashable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..._support.keywords import passing
from ..._support.labels import typed_labels
from ..._support.times import as_times
from ...errors import InputError, LimitError, warn
from ...incidence import from_runs, with_edge_attributes, with_node_names
from ...stores import TIME, attribute_of_index
from ..options import Contents, Options
from ..source import Source, read_text
from ..text.delimited import to_sheet
from ..text.grid import Grid
from .node_names import read_names

_NAME = re.compile(r"(.*)-(nverts|simplices|times|node-labels|node-names)\.txt(?:\.gz)?", re.I)
_PARTS = ("nverts", "simplices")


def looks_right(source: Source) -> bool:
    path = source.path
    if match := _NAME.fullmatch(path.name):
        return match[2].lower() in _PARTS or _sibling(path, "nverts").exists()
    return path.is_dir()


def read(source: Source) -> Contents:
    """An edge is labelled by its place, from 1."""
    path, options = source.path, source.options
    (of_sizes, sizes), (of_members, members) = (
        _read_part(path, part, options) for part in ("nverts", "simplices")
    )
    positions, texts = sizes.distinct(sizes.codes)
    lines = np.repeat(sizes.lines, np.diff(sizes.offsets))
    for index, text in enumerate(texts):
        if not re.fullmatch("[0-9]{1,9}", text):
            line = lines[(positions == index).argmax()]
            raise InputError(f"line {line} of {of_sizes} has {text!r} where an edge's size belongs")
    counts = np.array(list(map(int, texts)), dtype=np.int64)[positions]
    codes = members.codes[members.codes > 0]
    if counts.sum() != len(codes):
        raise InputError(
            f"the sizes in {of_sizes} add up to {counts.sum():,}, but {of_members} has "
            f"{len(codes):,} nodes, up to line {members.lines.max(initial=0)}"
        )
    node_of, texts = members.distinct(codes)
    nodes = typed_labels(texts)
    edges = pd.RangeIndex(1, len(counts) + 1)
    incidence = from_runs(nodes, edges, np.ones(len(edges)), counts, node_of)
    incidence = with_node_names(incidence, _names(path, nodes, options))
    if (times := _times(path, edges, options)) is not None:
        incidence = with_edge_attributes(incidence, {TIME: attribute_of_index(times, TIME)})
    return Contents(
        incidence, f"the numbers in {of_members}", f"the lines of {of_sizes}", merge=True
    )


def _names(path: Path, nodes: pd.Index, options: Options) -> dict[Hashable, str] | None:
    files = [_sibling(path, part) for part in ("node-names", "node-labels")]
    return next((read_names(file, nodes, options) for file in files if file.exists()), None)


def _times(path: Path, edges: pd.Index, options: Options) -> pd.Index | None:
    """Most work needs no times, so bad ones do not stop it."""
    if not (file := _sibling(path, "times")).exists():
        return None
    try:
        text = read_text(file, options)
        lines = text.split() if " " not in text else text.strip().split("\n")
        if len(lines) != len(edges):
            raise InputError(f"it has {len(lines):,} times for {len(edges):,} edges")
        values: Any = lines
        with suppress(ValueError, OverflowError):
            values = np.array(lines, dtype=np.int64)
        times = as_times(values, lambda e: f"time number {e + 1}", options.dayfirst)
    except LimitError:
        raise
    except InputError as error:
        warn(f"{file.name} is not used: {error}")
        return None
    return times


def _read_part(path: Path, part: str, options: Options) -> tuple[str, Grid]:
    file = _sibling(path, part)
    try:
        return file.name, to_sheet(read_text(file, options), options).grid
    except InputError as error:
        raise type(error)(f"{file.name}: {error}") from None


def _sibling(path: Path, part: str) -> Path:
    """The file of the same data set that holds this part, packed or not, in any letter case."""
    if path.is_dir():
        found = {
            match[1]: path / match[0]
            for f in path.iterdir()
            if (match := _NAME.fullmatch(f.name)) and match[2].lower() in _PARTS
        }
        if len(found) != 1:
            raise InputError(
                "a folder must hold one pair of NAME-nverts.txt and NAME-simplices.txt, but this "
                f"one has {sorted(found) or 'none'}; name a file instead"
            )
        (path,) = found.values()
    match = _NAME.fullmatch(path.name)
    if match is None:
        raise InputError(
            f"{passing(format='simplices')} needs a name that ends in -nverts.txt or -simplices.txt"
        )
    plain = f"{match[1]}-{part}.txt"
    endings = (".gz", "") if path.suffix.lower() == ".gz" else ("", ".gz")
    present = (
        {name.lower(): name for name in os.listdir(path.parent)} if path.parent.is_dir() else {}
    )
    for name in (plain + ending for ending in endings):
        if path.with_name(name).exists():
            return path.with_name(name)
        if name.lower() in present:  # such as .TXT
            return path.with_name(present[name.lower()])
    return path.with_name(plain)

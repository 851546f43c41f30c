"""Benson's pair of files: each edge's size in NAME-nverts.txt, and the members end to end in
NAME-simplices.txt. An optional NAME-node-labels.txt names the nodes."""

import os
import re
from collections.abc import Hashable
from pathlib import Path

import numpy as np
import pandas as pd

from ...edgesets import merge_repeats
from ...errors import InputError
from ...incidence import Incidence, from_runs
from ..options import Options
from ..source import read_text
from ..text.delimited import to_grid
from ..text.grid import Grid

_NAME = re.compile(r"(.*)-(?:nverts|simplices)\.txt(?:\.gz)?", re.IGNORECASE)


def is_pair(path: Path) -> bool:
    return path.is_dir() or _NAME.fullmatch(path.name) is not None


def read(path: Path, options: Options) -> Incidence:
    """Repeated edges merge into weight. An edge is labelled by its first place, from 1."""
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
    node_of, nodes = members.labels(codes)
    edges = pd.RangeIndex(1, len(counts) + 1)
    return merge_repeats(from_runs(nodes, edges, np.ones(len(edges)), counts, node_of))


def read_names(path: Path, options: Options) -> dict[str, str]:
    """From a file with a node and its name on each line."""
    rows = [line.split(maxsplit=1) for line in read_text(path, options).split("\n")]
    return {row[0]: row[1].strip() for row in rows if len(row) == 2}


def node_properties(
    path: Path, nodes: pd.Index, options: Options
) -> dict[Hashable, dict[str, str]]:
    file = _sibling(path, "node-labels")
    names = read_names(file, options) if file.exists() else {}
    return {node: {"name": names[str(node)]} for node in nodes if str(node) in names}


def _read_part(path: Path, part: str, options: Options) -> tuple[str, Grid]:
    file = _sibling(path, part)
    try:
        return file.name, to_grid(read_text(file, options), options)[0]
    except InputError as error:
        raise type(error)(f"{file.name}: {error}") from None


def _sibling(path: Path, part: str) -> Path:
    if path.is_dir():
        found = {
            match[1]: path / match[0] for f in path.iterdir() if (match := _NAME.fullmatch(f.name))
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
            "format='simplices' needs a name that ends in -nverts.txt or -simplices.txt"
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

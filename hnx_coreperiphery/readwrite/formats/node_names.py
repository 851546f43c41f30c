"""The files of names that lie beside Benson's data."""

import re
from collections.abc import Hashable
from pathlib import Path

import pandas as pd

from ...errors import warn
from ..options import Options
from ..source import read_text


def read_names(path: Path, nodes: pd.Index, options: Options) -> dict[Hashable, str] | None:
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
    return read_names(file, nodes, options) if file != path and file.is_file() else None

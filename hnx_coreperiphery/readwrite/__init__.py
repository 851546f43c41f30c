"""Files, in and out."""

from pathlib import Path

import numpy as np

from ..adapters import to_incidence
from ..edgesets import merge_repeats
from ..errors import InputError
from ..incidence import Incidence


def read_incidence(path: str | Path) -> Incidence:
    """Read one edge a line, or a pair of -nverts.txt and -simplices.txt files."""
    if str(path).endswith("-nverts.txt"):
        members = np.loadtxt(str(path).replace("-nverts.txt", "-simplices.txt"), dtype=int)
        edges = np.split(members, np.cumsum(np.loadtxt(path, dtype=int))[:-1])
        return merge_repeats(to_incidence([edge.tolist() for edge in edges]))
    try:
        lines = Path(path).read_text(encoding="utf-8").replace(",", " ").splitlines()
    except (OSError, UnicodeError) as error:
        raise InputError(f"cannot read {path}: {error}") from None
    rows = [line.split() for line in lines if line.strip()]
    if all(cell.isdecimal() and str(int(cell)) == cell for row in rows for cell in row):
        return merge_repeats(to_incidence([list(map(int, row)) for row in rows]))
    return merge_repeats(to_incidence(rows))


def read_labels(path: Path) -> list[str]:
    return path.read_text(encoding="utf-8").split()

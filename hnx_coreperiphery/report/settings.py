"""What a report is asked for, and the code or the command that asks for it again."""

import re
import shlex
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._support.printing import printable
from ..adapters.categories import Categories
from ..algorithms.chance.controls import Controls
from ..algorithms.change.tracking import CoreHistory
from ..algorithms.cores.detection import CorePeriphery
from ..algorithms.scores import Scoring, Solution
from ..incidence import Incidence, SizeFactor


@dataclass(frozen=True)
class Settings:
    """The arguments of `write_report` that decide the results."""

    rule: str
    size: int | None
    touch: float | None
    p: float
    q: float
    xi: SizeFactor | None
    test: bool
    null: str
    n_samples: int | None
    layers: bool
    compare: bool
    pairs: bool
    stability: bool
    window: Any
    step: Any
    max_nodes: int
    seed: int
    roles: bool
    role: str
    groups: Categories
    node_strata: Categories
    edge_strata: Categories

    @property
    def scoring(self) -> Scoring:
        return Scoring(self.p, self.q, self.xi)


class Context(NamedTuple):
    controls: Controls  # of the test
    title: str | None
    origin: str  # where the hypergraph came from, in words
    call: list[str]  # the lines of the command or the code that make this report again
    known_core: np.ndarray | None  # a flag for each node
    n_threads: int | None
    progress: bool | None
    track: Callable[..., CoreHistory]  # `track_core`, given the user's hypergraph and its times


class Subject(NamedTuple):
    """The hypergraph, with what every section would otherwise compute again."""

    incidence: Incidence
    solution: Solution
    found: CorePeriphery
    given: Incidence  # with the weights of the edges that a core leaves out


# The code or the command that writes a report again.
#
# The page is handed to others. So it shows no folder, and no data that an argument holds.


def command_for(words: list[str], paths: list[Path | None], seed: int) -> str:
    """The command as it was typed, with each of the `paths` cut down to its name."""

    def shown(word: str) -> str:
        flag = re.match(r"--[\w-]+=|-o=?|", word)[0]  # type: ignore[index]
        path = Path(word.removeprefix(flag))
        return flag + (path.name or ".") if word != flag and path in paths else word

    has_seed = any(word.startswith("--seed") for word in words)
    seeding = [] if has_seed else ["--seed", str(seed)]
    return " ".join(map(_quoted, ["hnx-coreperiphery", *map(shown, words), *seeding]))


def _quoted(word: str) -> str:
    """For a shell. A line break or a tab cannot be shown, so it is written as its code."""
    if printable(word) == word:
        return shlex.quote(word)
    escaped = word.encode("utf-8", "surrogateescape").decode("latin-1").encode("unicode_escape")
    return "$'" + escaped.decode().replace("'", r"\'") + "'"


def call_for(arguments: Mapping[str, Any], sizes: Mapping[str, int]) -> list[str]:
    """Lines of code that run where `cp`, `H` and `path` are defined.

    `sizes` are the limits by which edges were dropped. Applying them again changes nothing, so the
    code suits H both as it was read and as it was given.
    """
    lines = []
    if any(isinstance(value, timedelta | pd.offsets.BaseOffset) for value in arguments.values()):
        lines.append("import pandas as pd")
    codes = {name: _code(value) for name, value in arguments.items()}
    if hidden := [name for name, code in codes.items() if code is None]:
        lines.append(f"# Not shown here, so set as you did before: {', '.join(hidden)}")
    if sizes:
        limits = ", ".join(f"{name}={size}" for name, size in sizes.items())
        lines.append(f"H = cp.to_incidence(H, {limits})")
    listed = ", ".join(f"{name}={code or name}" for name, code in codes.items())
    return [*lines, f"cp.write_report(H, path, {listed})"]


def _code(value: Any) -> str | None:
    """An expression for the value, or None if it is data or has none."""
    if isinstance(value, timedelta):
        return f"pd.Timedelta({str(pd.Timedelta(value))!r})"
    if type(value) is pd.DateOffset:
        parts = {"n": value.n, **value.kwds}
        return f"pd.DateOffset({', '.join(f'{name}={n!r}' for name, n in parts.items())})"
    if isinstance(value, pd.offsets.BaseOffset):
        return f"pd.tseries.frequencies.to_offset({value.freqstr!r})"
    value = value.item() if isinstance(value, np.generic) else value
    return repr(value) if value is None or type(value) in (str, int, float, bool) else None

"""What a report is asked for."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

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
    p: float
    q: float
    xi: SizeFactor | None
    test: bool
    null: str
    n_samples: int
    stop_early: bool  # the user gave no number of shuffles, so `n_samples` is only the most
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

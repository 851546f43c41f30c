"""Core-periphery detection in hypergraphs, for HyperNetX and NetworkX.

The public API is what ``__all__`` lists here and in `datasets`. Other modules may change.
"""

from . import datasets
from .adapters import to_hypernetx, to_incidence
from .algorithms.profiles import core_periphery_profile
from .algorithms.scores import Solution, core_score, hypernsm
from .errors import (
    ConvergenceError,
    DatasetError,
    InputError,
    InputWarning,
    LimitError,
    MissingExtraError,
)
from .generators.examples import hypercycle, hyperplane
from .incidence import Incidence
from .readwrite import read_incidence

__version__ = "0.1.0"

__all__ = [
    "ConvergenceError",
    "DatasetError",
    "Incidence",
    "InputError",
    "InputWarning",
    "LimitError",
    "MissingExtraError",
    "Solution",
    "core_periphery_profile",
    "core_score",
    "datasets",
    "hypercycle",
    "hypernsm",
    "hyperplane",
    "read_incidence",
    "to_hypernetx",
    "to_incidence",
]

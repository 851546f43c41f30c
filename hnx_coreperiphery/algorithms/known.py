"""A core that the user knows, in any of the ways that people hold one."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from .._support.checks import is_flag
from .._support.labels import a_type, as_labels, label_at, label_order, positions_of
from ..errors import InputError, warn


def core_mask(core: Iterable[Hashable], nodes: pd.Index) -> np.ndarray:
    """Which of the nodes are in a user's known core."""
    given = as_labels(dict.fromkeys(_members(core, nodes)))
    if len(given) == 0:
        raise InputError("core is empty")
    positions = positions_of(given, nodes)
    unknown = given[positions < 0]
    if len(unknown):
        problem = f"{len(unknown):,} of {len(given):,} in core are not nodes, such as "
        problem += label_at(unknown, label_order(unknown)[0])
        if len(unknown) == len(given):
            raise InputError(problem)
        warn(f"{problem}; they are left out")
    mask = np.zeros(len(nodes), dtype=np.bool_)
    mask[positions[positions >= 0]] = True
    return mask


def _members(core: Any, nodes: pd.Index) -> pd.Index:
    """The members of a known core, which is given as those or as a flag for each node."""
    if isinstance(core, str | pd.DataFrame) or not isinstance(core, Iterable):
        raise InputError(f"core must be a collection of nodes, not {a_type(core)}")
    if not isinstance(core, Mapping | pd.Series):
        listed = list(core)
        if _are_booleans(listed):
            raise InputError("core lists True and False: pass nodes, or a mapping of node to flag")
        return as_labels(listed)
    keys = as_labels(core.keys())
    values = [value for _, value in core.items()]
    are_flags = all(map(is_flag, values))
    if isinstance(core, pd.Series) and not _are_booleans(values):
        # A Series can also list the nodes, under an index that means nothing.
        as_flags = are_flags and any(values) and (positions_of(keys, nodes) >= 0).any()
        if not as_flags:
            return as_labels(values)
        if (positions_of(as_labels(values), nodes) >= 0).all():
            raise InputError(
                "core is a Series of 0 and 1, which could be flags or nodes: pass "
                "core.astype(bool) for flags, or set(core) for nodes"
            )
    if are_flags:
        return keys[np.array(values, dtype=np.bool_)]
    if (positions_of(nodes, keys) >= 0).all():
        raise InputError("core maps every node, but not to True or False")
    return keys


def _are_booleans(values: list[Any]) -> bool:
    return bool(values) and all(isinstance(value, bool | np.bool_) for value in values)

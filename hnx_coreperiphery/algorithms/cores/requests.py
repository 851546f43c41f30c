"""What a user may ask of a cut: a rule, or else a size, a share to touch, or the nodes."""

from collections.abc import Hashable, Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..._support.checks import check_choice, check_count
from ..._support.choices import RULES
from ..._support.printing import keyword
from ...errors import InputError
from ...incidence import Incidence
from ..coverage import check_touch, fewest_to_touch
from ..profiles import core_mask
from ..ranking import ranks
from .cuts import Cut


class Request(NamedTuple):
    rule: str = "auto"
    size: int | None = None
    touch: float | None = None
    nodes: np.ndarray | None = None  # a flag for each node


def request_for(
    all_nodes: pd.Index,
    rule: str,
    size: int | None,
    touch: float | None,
    nodes: Iterable[Hashable] | None = None,
) -> Request:
    check_choice("rule", rule, RULES)
    given = {"rule": None if rule == "auto" else rule, "size": size, "touch": touch, "nodes": nodes}
    if len(names := [keyword(name) for name, value in given.items() if value is not None]) > 1:
        raise InputError(f"pass only one of {' and '.join(names)}")
    if size is not None and check_count("size", size, least=0) > len(all_nodes):
        raise InputError(f"size is {size}, but there are only {len(all_nodes)} nodes")
    return Request(
        rule,
        size,
        None if touch is None else check_touch(touch),
        None if nodes is None else core_mask(nodes, all_nodes, "nodes"),
    )


def users_cut(request: Request, incidence: Incidence, order: np.ndarray) -> Cut | None:
    """The cut that the user has set, or None if a rule is to find it."""
    if request.nodes is not None:
        return Cut(request.nodes, "given")
    if request.touch is not None:
        size = fewest_to_touch(incidence, order, request.touch)
        return Cut(ranks(order) < size, "touch", "no edge joins two nodes")
    if request.size is not None:
        return Cut(ranks(order) < request.size, "size", "that is the size asked for")
    return None

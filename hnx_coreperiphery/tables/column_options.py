"""Which columns the user says hold what."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from .._support.checks import check_choice, check_count
from .._support.choices import TIMES_OF
from .._support.printing import keyword
from ..errors import InputError

Name = str | int
# Meetings seldom have one attendant, whereas nearly every rating has a moment of its own.
_MOSTLY_ALONE = 0.5
# If times are coarse, such as days, many ratings share one. The sign is then that nobody comes
# back to an edge, as the members of a committee do.
_OFTEN_ALONE, _HARDLY_ANY_RETURN = 0.2, 0.05
_ENOUGH_EVENTS = 20  # for those shares to mean anything


@dataclass(frozen=True, kw_only=True)
class TableOptions:
    """As `read_incidence` describes them."""

    edge_col: Name | None = None
    node_col: Name | Sequence[Name] | None = None
    weight_col: Name | None = None
    time_col: Name | None = None
    node_sep: str | None = None
    dayfirst: bool | None = None
    decimal: str | None = None
    cell_weight: bool | str | None = None
    role_col: Name | None = None
    times_of: str | None = None
    other_cols: tuple[str, ...] = ()  # to keep in any case, because an analysis has named them
    some_lists: tuple[str, ...] = ()  # of all a table's parts, so that each part is split alike
    # Only the readers of files take these three.
    format: str | None = None
    two_mode: bool | None = None
    transpose: bool = False

    is_of_file: ClassVar[bool] = False

    def __post_init__(self) -> None:
        if self.node_sep is not None and not isinstance(self.node_sep, str):
            raise InputError(
                f"{keyword('node_sep')} must be the text between two nodes, not {self.node_sep!r}"
            )
        if not isinstance(self.cell_weight, bool | str | None):
            raise InputError(
                f"{keyword('cell_weight')} must be True or a name, not {self.cell_weight!r}"
            )
        check_times_of(self.times_of)
        if self.times_of is not None and self.time_col is None:
            raise InputError(
                f"{keyword('times_of')} says what the times belong to, so it needs "
                f"{keyword('time_col')}"
            )
        if self.node_col is not None and not self.node_cols:
            raise InputError(f"{keyword('node_col')} lists no column")
        columns = [
            ("edge", self.edge_col),
            ("weight", self.weight_col),
            ("time", self.time_col),
            ("role", self.role_col),
        ]
        for kind, column in [*columns, *(("node", name) for name in self.node_cols)]:
            if not isinstance(column, str | None):
                check_count(f"{kind}_col, as a position,", column, least=0)

    @property
    def node_cols(self) -> list[Any]:
        if isinstance(self.node_col, list | tuple):
            return list(self.node_col)
        return [] if self.node_col is None else [self.node_col]

    @property
    def several_nodes_a_row(self) -> bool:
        """A row can then be a whole edge, and needs no edge column."""
        return bool(self.node_sep) or len(self.node_cols) > 1

    @property
    def names_members(self) -> bool:
        return not (self.edge_col is None and self.node_col is None and self.node_sep is None)

    @property
    def states_columns(self) -> bool:
        """Whether the user has said that the rows are memberships or links."""
        return self.names_members or self.format in ("table", "graph")

    @property
    def asks_for_table(self) -> bool:
        others = (self.weight_col, self.time_col, self.role_col)
        names_others = any(column is not None for column in others)
        return self.format == "table" or self.names_members or names_others

    @property
    def names(self) -> list[str]:
        """The names that a header must hold. Empty if some columns are given by position."""
        needed = [self.edge_col, *self.node_cols]
        if any(isinstance(name, int) for name in needed):
            return []
        return [name for name in needed if isinstance(name, str)]


# What it means that the rows of one edge have different times.
#
# A committee that meets on several dates is several edges, one for each meeting. A viewer who rates
# films at different moments is one edge, whose memberships each have a time.


def check_times_of(times_of: str | None) -> None:
    if times_of is not None:
        check_choice("times_of", times_of, TIMES_OF)


def events_in(edge_of: np.ndarray, times: pd.Index) -> tuple[np.ndarray, np.ndarray, pd.Index]:
    """An event is an edge at one time. Gives each row's event, and each event's edge and time."""
    moment_of, moments = pd.factorize(times)
    n_moments = max(len(moments), 1)
    event_of, keys = pd.factorize(edge_of.astype(np.int64) * n_moments + moment_of)
    return event_of, keys // n_moments, moments[keys % n_moments]


def times_are_of_memberships(
    event_of: np.ndarray, edge_of_event: np.ndarray, node_of: np.ndarray
) -> bool:
    """Judge by the edges that have several times. `event_of` and `node_of` are by membership."""
    is_split = np.bincount(edge_of_event)[edge_of_event] > 1
    rows = is_split[event_of]
    if not rows.any():
        return False
    n_nodes = int(node_of.max()) + 1
    event, node = np.divmod(
        pd.unique(event_of[rows].astype(np.int64) * n_nodes + node_of[rows]), n_nodes
    )
    sizes = np.bincount(event, minlength=len(is_split))[is_split]
    share_alone = (sizes == 1).mean()
    if share_alone > _MOSTLY_ALONE:
        return True
    share_returning = 1 - len(pd.unique(edge_of_event[event] * n_nodes + node)) / len(node)
    is_coarse = share_alone > _OFTEN_ALONE and share_returning < _HARDLY_ANY_RETURN
    return bool(is_coarse and len(sizes) >= _ENOUGH_EVENTS)

"""Which columns the user says hold what."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

from .._support.checks import check_count
from .._support.keywords import keyword
from ..errors import InputError
from .events import check_times_of

Name = str | int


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

"""What every result about nodes offers."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from typing import TYPE_CHECKING, Any

import pandas as pd

from .._support.labels import as_labels, label_at, positions_of
from .._support.moved import migration
from .._support.printing import with_names
from ..adapters import hnx_in, hnx_out
from ..adapters.kinds import HypergraphLike, is_hypernetx
from ..adapters.shaping import as_hypernetx
from ..errors import InputError, warn

if TYPE_CHECKING:
    import hypernetx as hnx


class AboutNodes:
    def __init_subclass__(cls) -> None:
        # As each class's own members, they are listed with it by help() and by the manual.
        for name in ("node_table", "annotate"):
            setattr(cls, name, getattr(cls, name))

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(migration("upgraded")(type(self), state))

    def _by_node(self) -> pd.DataFrame:
        raise NotImplementedError

    def _node_names(self) -> Mapping[Hashable, str] | None:
        return getattr(self, "_names", None)

    def _properties(self, H: hnx.Hypergraph, nodes: pd.Index) -> pd.DataFrame:
        """What `annotate` sets, with a row for each of the nodes of H."""
        return self._of_nodes(nodes)

    def _of_nodes(self, nodes: pd.Index) -> pd.DataFrame:
        """The rows of `node_table` for these nodes, in their order."""
        table = self._by_node()
        rows = positions_of(nodes, table.index)
        if (rows < 0).any():
            raise InputError(f"this result has no value for node {label_at(nodes, rows.argmin())}")
        return table.iloc[rows].set_axis(nodes)

    def node_table(self) -> pd.DataFrame:
        """Give the result as a DataFrame by node. If the nodes have names, those come last."""
        return with_names(self._by_node().copy(), self._node_names())

    def annotate(self, H: HypergraphLike) -> hnx.Hypergraph:
        """Copy `H` to an ``hnx.Hypergraph`` with the columns of `node_table` as node properties.

        The copy keeps all that `H` has. A column whose name is that of a node property of your own
        is left out, with a warning. Those that an earlier `annotate` has set are replaced.

        >>> H = cp.hyperplane()
        >>> print(cp.detect_core(H).annotate(H).nodes[13].core)
        True
        """
        return self._annotated(H)

    def _annotated(self, H: HypergraphLike, by_edge: pd.DataFrame | None = None) -> hnx.Hypergraph:
        instead = "use the result's node_table()"
        if is_hypernetx(H):
            source: hnx.Hypergraph = H
            hnx_out.warn_if_large(len(source.incidences), instead)
        else:
            source = as_hypernetx(H, "weight", instead)
        nodes = as_labels(source.nodes)
        table = self._properties(source, nodes)
        table = _without_the_users(table, source.nodes, "node")
        if not hnx_in.has_property(source.nodes, nodes, "name"):
            table = with_names(table, self._node_names())
        if by_edge is not None:
            by_edge = _without_the_users(by_edge, source.edges, "edge")
        return hnx_out.copy_with(source, table, edge_columns=by_edge)


def _without_the_users(table: pd.DataFrame, view: Any, kind: str) -> pd.DataFrame:
    """The table less the columns that the nodes or edges of `view` have as their own properties."""
    taken = hnx_in.own_properties(view, list(table))
    if taken:
        warn(
            f"the {kind}s have their own {', '.join(map(repr, taken))}, so the result's "
            f"values under those names are left out. {kind}_table() has them"
        )
    return table.drop(columns=taken)

"""To HyperNetX: a new Hypergraph from an Incidence, or a copy of one."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from contextlib import suppress
from copy import deepcopy
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from .._support.labels import as_labels, label_at, positions_of
from ..errors import InputError, warn
from ..incidence import (
    Incidence,
    cell_weights,
    degrees,
    edge_arrays,
    edge_sizes,
    names_of,
    stores_of,
)
from ..stores import DIRECTION, NAME, ROLE, TIME, Stores
from .hnx_in import stored_properties, weights_in_cells
from .properties import (
    ANNOTATED,
    BOOKKEEPING,
    LISTED_AS,
    Properties,
    cell_properties,
    edge_properties,
)

if TYPE_CHECKING:
    import hypernetx as hnx

Dicts = Mapping[Hashable, Mapping[str, Any]]  # by label, the attributes of another library
MISC = "misc_properties"
LABEL = "hnx-coreperiphery label"  # a column of labels must not have the name of a property
_LARGE = 1_000_000  # incidences
# These go in the dict of other properties. HyperNetX has its own use for the first three columns.
_NO_COLUMNS = ("edges", "nodes", "uid", LISTED_AS, *BOOKKEEPING)


def build(
    incidence: Incidence,
    *,
    name: str | None = None,
    of_nodes: Dicts | None = None,
    of_edges: Dicts | None = None,
    of_pairs: Dicts | None = None,
    instead: str = "pass as_incidence=True",
) -> hnx.Hypergraph:
    """A Hypergraph with all that the Incidence holds, and with the source's own attributes.

    `instead` is what the user can do if that would take long.
    """
    warn_if_large(len(edge_arrays(incidence).members), instead)
    import hypernetx as hnx

    if len(edge_arrays(incidence).members) == 0:
        return hnx.Hypergraph(name=name)
    if not of_nodes:
        of_nodes = {node: {NAME: text} for node, text in names_of(incidence).items()}
    nodes = incidence.nodes
    try:
        return hnx.Hypergraph(
            _cell_table(incidence, of_pairs),
            misc_cell_properties_col=MISC,
            edge_properties=_edge_table(incidence, of_edges),
            node_properties=pd.DataFrame({LABEL: nodes, **_columns(nodes, of_nodes)})
            if of_nodes
            else None,
            misc_properties_col=MISC,
            name=name,
        )
    except TypeError as error:  # it sorts the labels, and fails on a mix of tuples and numbers
        raise InputError(f"HyperNetX cannot hold this mix of labels: {error}") from error


def warn_if_large(n_incidences: int, instead: str) -> None:
    if n_incidences > _LARGE:
        warn(
            f"an hnx.Hypergraph of {n_incidences:,} incidences is about to be built, which can "
            f"take minutes. No function of this library needs one, so you could {instead}"
        )


def _edge_table(incidence: Incidence, of_edges: Dicts | None) -> pd.DataFrame:
    stores, properties = stores_of(incidence), edge_properties(incidence)
    _add_usual_name(properties, stores, TIME)
    table = pd.DataFrame({LABEL: incidence.edges, **_columns(incidence.edges, of_edges or {})})
    _add_properties(table, properties, stores)
    for name in ("weight", stores.weight_name):
        table[name] = incidence.weights.copy()
    return table


def _cell_table(incidence: Incidence, of_pairs: Dicts | None) -> pd.DataFrame:
    edges = incidence.edges.repeat(edge_sizes(incidence))
    nodes = incidence.nodes[edge_arrays(incidence).members]
    table = pd.DataFrame({"edges": edges, "nodes": nodes})
    stores, properties = stores_of(incidence), cell_properties(incidence)
    if of_pairs:
        table = table.assign(**_columns(as_labels(zip(edges, nodes, strict=True)), of_pairs))
    elif properties:
        table[MISC] = [{} for _ in range(len(table))]

    _add_usual_name(properties, stores, TIME)
    if DIRECTION not in stores.meant_as(ROLE):
        _add_usual_name(properties, stores, ROLE)
        if DIRECTION in properties and stores.of_memberships[DIRECTION].ordered:
            properties[LISTED_AS] = properties.pop(DIRECTION)
    if DIRECTION in properties:
        # HyperNetX's `to_hif` writes a column of this name to a field that may hold only "head" or
        # "tail", and gives None otherwise. Its `from_hif` finds the direction only in the dict.
        _add_to_dicts(table, DIRECTION, properties[DIRECTION])
        if not set(properties[DIRECTION]) <= {"head", "tail"}:
            del properties[DIRECTION]
    _add_properties(table, properties, stores)
    if (weights := cell_weights(incidence)) is not None:
        for name in ("weight", stores.cell_weight_name):
            table[name] = weights.copy()
    return table


def _add_usual_name(properties: Properties, stores: Stores, meaning: str) -> None:
    """HyperNetX does not know what a property is meant as, so it gets the usual name too."""
    meant = list(stores.meant_as(meaning))
    if len(meant) == 1 and meant[0] in properties:
        properties.setdefault(meaning, properties[meant[0]])


def _add_properties(table: pd.DataFrame, properties: Properties, stores: Stores) -> None:
    """As columns, unless the source has kept a property in the dicts, which then keep it."""
    in_dicts = {name for others in table.get(MISC, ()) for name in others}
    meant = {DIRECTION, *stores.meant_as(TIME), *stores.meant_as(ROLE)}
    for name, values in properties.items():
        if name in _NO_COLUMNS or name in in_dicts:
            _add_to_dicts(table, name, values)
        if name not in _NO_COLUMNS and (name not in in_dicts or name in meant):
            # Beside None, pandas would make floats of integers.
            has_gaps = any(value is None for value in values)
            table[name] = pd.Series(values, dtype=object) if has_gaps else values.tolist()


def _add_to_dicts(table: pd.DataFrame, name: str, values: np.ndarray) -> None:
    """The source's own value stays, unless it is that of only one of several rows."""
    for others, value in zip(table[MISC], values, strict=True):
        is_several = isinstance(value, tuple) and list(value) != others.get(name)
        if value is not None and (name not in others or is_several):
            others[name] = value


def _columns(labels: pd.Index, dicts: Dicts) -> dict[str, list[Any]]:
    """HyperNetX keeps the weight in a column of its own, and a dict of the rest for each row."""
    weights, rest = [], []
    for label in labels:
        others = deepcopy(dict(dicts[label])) if label in dicts else {}
        weights.append(others.pop("weight") if isinstance(others.get("weight"), Real) else 1)
        if "weight" in others:  # HIF allows any value there, and the column holds only numbers
            others["weight_attribute"] = others.pop("weight")
        rest.append(others)
    return {"weight": weights, MISC: rest}


def warn_of_losses(incidence: Incidence) -> None:
    for what, labels, lost in (
        ("isolated node", incidence.nodes, degrees(incidence) == 0),
        ("empty edge", incidence.edges, edge_sizes(incidence) == 0),
    ):
        if lost.any():
            warn(
                f"HyperNetX cannot hold {np.count_nonzero(lost):,} {what}(s), such as "
                f"{label_at(labels, lost.argmax())}, so they are left out; an Incidence keeps them"
            )


def copy_with(
    H: hnx.Hypergraph,
    node_columns: pd.DataFrame | None = None,
    weights: pd.Series | None = None,
    edge_columns: pd.DataFrame | None = None,
) -> hnx.Hypergraph:
    """A copy with these properties or these edge weights, each indexed by label.

    ``H.clone()`` would let many rows share one dict, and forgets the defaults.
    """
    from hypernetx.classes import HypergraphView, PropertyStore

    nodes, edges = _item_table(H.nodes), _item_table(H.edges)
    if weights is not None:
        rows = positions_of(as_labels(edges[LABEL]), weights.index)
        new = np.append(weights.to_numpy(), np.nan)[rows]
        edges["weight"] = np.where(rows >= 0, new, edges["weight"])
    for table, columns in ((nodes, node_columns), (edges, edge_columns)):
        if columns is not None:
            _set_columns(table, columns)
    cells = _with_separate_dicts(H.incidences.property_store.properties.copy())
    if weights is not None and len(H.incidences) and weights_in_cells(H) is not None:
        cells["weight"] = 1  # they were the edges' weights, which are replaced

    # A deep copy is several times as fast as the constructor, but by itself it would share the
    # dicts in the tables. So its memo is given new views to use in place of the old ones.
    memo = {id(label): label for label in (*H.nodes, *H.edges)}  # the labels stay the user's own
    structure = H.incidences.incidence_store
    for lists in (structure.elements, structure.memberships):  # deepcopy would visit each label
        memo[id(lists)] = {label: labels.copy() for label, labels in lists.items()}
    structure = deepcopy(structure, memo)
    for view, table in (
        (H.nodes, _as_store(nodes)),
        (H.edges, _as_store(edges)),
        (H.incidences, cells),
    ):
        store = PropertyStore(table, view.default_weight)
        for name, default in view.property_store.default_properties.items():
            # It records the default, and then fails to fill an existing column with None or a list.
            with suppress(ValueError, TypeError):
                store.set_defaults({name: default})
        memo[id(view)] = HypergraphView(structure, view.level, store)
    return deepcopy(H, memo)


def _as_store(items: pd.DataFrame) -> pd.DataFrame:
    """HyperNetX wants the labels as the index, and the dicts as the last column."""
    columns = [*items.columns.drop([LABEL, MISC]), MISC]
    return items[columns].set_axis(as_labels(items[LABEL]).rename("uid"))


def _set_columns(items: pd.DataFrame, columns: pd.DataFrame) -> None:
    rows = positions_of(as_labels(items[LABEL]), columns.index)
    for name, values in columns.items():
        if (rows < 0).any() and values.dtype.kind in "bi":
            values = values.convert_dtypes()  # which leaves room for "no value"
        items[name] = values.array.take(rows, allow_fill=True)
    names = list(columns)
    for others in items[MISC][rows >= 0]:
        for name in names:
            others.pop(name, None)
        others[ANNOTATED] = sorted({*others.get(ANNOTATED, ()), *names})


def _item_table(view: Any) -> pd.DataFrame:
    """The nodes or the edges, with those that have properties but are in no membership yet."""
    labels = as_labels(dict.fromkeys([*view, *view.property_store.properties.index]))
    stored, rows = stored_properties(view, labels)
    defaults = view.property_store.default_properties
    table = pd.DataFrame({LABEL: labels})
    for name, column in stored.items():
        values = [*column.tolist(), defaults.get(name)]  # row -1 has no property set
        table[name] = [values[row] for row in rows.tolist()]
    return _with_separate_dicts(table)


def _with_separate_dicts(table: pd.DataFrame) -> pd.DataFrame:
    table[MISC] = np.fromiter((deepcopy(own) if own else {} for own in table[MISC]), object)
    return table

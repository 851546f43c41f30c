"""The two public conversions: to an Incidence, and to HyperNetX."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import pandas as pd

from .._support.docstrings import documented
from ..errors import InputError, held_warnings
from ..incidence import Incidence, edge_arrays
from ..tables.column_options import Name, TableOptions
from ..tables.other_columns import Keep
from . import documents, graphs, hnx_out
from .convert import incidence_of
from .kinds import (
    HypergraphLike,
    Weight,
    is_dask,
    is_hypernetx,
    is_networkx,
    is_xgi,
)
from .partitioned import shaped

if TYPE_CHECKING:
    import hypernetx as hnx


@documented
def to_incidence(
    H: HypergraphLike,
    *,
    weight: Weight = "weight",
    min_size: int | None = None,
    max_size: int | None = None,
    edge_col: Name | None = None,
    node_col: Name | Sequence[Name] | None = None,
    node_sep: str | None = None,
    weight_col: Name | None = None,
    time_col: Name | None = None,
    dayfirst: bool | None = None,
    cell_weight: bool | str | None = None,
    role_col: Name | None = None,
    times_of: str | None = None,
) -> Incidence:
    """Convert a hypergraph to the prepared form that every function works on.

    You need this call to name the columns of a table, to drop edges by size, or to use incidence
    weights. It also saves time if you ask several questions of one large hypergraph.

    Parameters
    ----------
    H : hypergraph
        An ``hnx.Hypergraph``, an `Incidence`, an undirected ``nx.Graph`` or ``nx.MultiGraph``, an
        XGI hypergraph, a SciPy sparse matrix with a row for each node, a dict or list of edges, or
        a table. A table may be of pandas, Polars, Arrow or Dask, a list of dicts, or a dict of
        columns, and its cells may be lists. A DataFrame of numbers with labelled rows is taken as a
        matrix.
    weight : str, mapping or None, default "weight"
        The name of the edge property that holds the weights; an edge that lacks it has the default
        weight. Or a mapping with a weight for every edge. With None, every edge has weight 1.
    min_size : int, optional
        Drop the edges with fewer nodes than this. All the nodes stay, and one that is left in no
        edge scores 0.
    max_size : int, optional
        Drop the edges with more nodes than this.
    cell_weight : True or str, optional
        Give each membership a weight. True takes the input's own: HyperNetX's cell weights, a
        matrix's values, a COBRA model's coefficients, or a table's column ``weight``. A string
        names the cell property or the column. Repeated rows add up, and a weight of 0 is no
        membership.

    Returns
    -------
    Incidence
        With the nodes in label order, unless `H` is an `Incidence` or a matrix. It keeps the
        names of the nodes, the times of the edges and the roles of their members.

    Raises
    ------
    InputError
        For a missing label, a directed graph, a property that no edge has, or a weight that is
        negative, NaN, infinite or no number.

    See Also
    --------
    read_incidence : Reads a file into the same form.
    from_bipartite : Takes a graph in which one side holds the edges.
    to_hypernetx : Converts the other way.

    Notes
    -----
    A Dask DataFrame takes only `edge_col`, `node_col` and `weight_col`. If it has over ten million
    rows it stays on the workers, and only the scores, the profile and `core_coverage`
    take it. See also docs/formats.md#tables-in-memory.

    Examples
    --------
    >>> incidence = cp.to_incidence({"a": [1, 2, 3], "b": [1, 4]}, weight={"a": 2, "b": 5})
    >>> incidence.nodes.tolist(), incidence.weights.tolist()
    ([1, 2, 3, 4], [2.0, 5.0])
    """
    options = TableOptions(
        edge_col=edge_col,
        node_col=node_col,
        node_sep=node_sep,
        weight_col=weight_col,
        time_col=time_col,
        dayfirst=dayfirst,
        cell_weight=cell_weight,
        role_col=role_col,
        times_of=times_of,
    )
    if weight_col is not None and (not isinstance(weight, str) or weight != "weight"):
        raise InputError("pass only one of weight and weight_col")
    if is_dask(H) and (options.asks_for_table or cell_weight):
        return shaped(H, weight, options, min_size, max_size)
    return incidence_of(H, weight, min_size, max_size, options, Keep.LIKELY)


@documented
def to_hypernetx(H: HypergraphLike, *, weight: Weight = "weight") -> hnx.Hypergraph:
    """Build a new ``hnx.Hypergraph`` with the memberships and edge weights of `H`.

    Names, times, roles, a table's other columns and the attributes of another library's object all
    become properties. The direction of directed data becomes the cell property ``direction``.

    Returns
    -------
    hnx.Hypergraph
        A new hypergraph.

    See Also
    --------
    to_incidence : Converts the other way, and is much quicker.
    read_hypergraph : Reads a file into HyperNetX.

    Notes
    -----
    HyperNetX holds neither isolated nodes nor empty edges, so a warning counts those that are left
    out. It also cannot look up properties by a label that is a tuple, as a graph's edges are, but
    ``to_dataframe`` still shows them. See docs/format-reference.md#what-is-kept.

    Examples
    --------
    >>> import networkx as nx
    >>> H = cp.to_hypernetx(nx.path_graph(3))
    >>> H.shape
    (3, 2)
    """
    if is_hypernetx(H):
        with held_warnings():  # about weights that the copy keeps
            incidence = incidence_of(H, weight)
        hnx_out.warn_if_large(len(edge_arrays(incidence).members), "call to_incidence")
        if isinstance(weight, str) and weight == "weight":
            return hnx_out.copy_with(H)
        return hnx_out.copy_with(H, weights=pd.Series(incidence.weights, incidence.edges))
    return as_hypernetx(H, weight, "call to_incidence")


def as_hypernetx(H: HypergraphLike, weight: Weight, instead: str) -> hnx.Hypergraph:
    """For any other kind of hypergraph. `instead` is the advice if it is very large."""
    name, of_nodes, of_edges = None, None, None
    if is_networkx(H) or is_xgi(H):
        incidence = incidence_of(H, weight, directed=True)
        name, (of_nodes, of_edges) = graphs.name_of(H), graphs.attributes_of(H)
    elif document := documents.document_in(H):
        incidence = incidence_of(document.incidence, weight)
        name, of_nodes, of_edges = document.name, document.of_nodes, document.of_edges
    else:
        incidence = incidence_of(H, weight, keep=Keep.ALL)
    hnx_out.warn_of_losses(incidence)
    return hnx_out.build(
        incidence, name=name, of_nodes=of_nodes, of_edges=of_edges, instead=instead
    )

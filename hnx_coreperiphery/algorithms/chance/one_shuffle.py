"""One shuffle of a hypergraph, for the user's own statistics."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ..._support.checks import Seed, check_choice, make_rng
from ..._support.choices import NULLS
from ..._support.docstrings import documented
from ..._support.labels import positions_of
from ..._support.runs import sorted_runs
from ...adapters import hnx_out
from ...adapters.categories import Categories, properties_named, properties_of_nodes
from ...adapters.convert import incidence_with_properties
from ...adapters.kinds import HypergraphLike
from ...generators.nulls import shuffled
from ...incidence import (
    Incidence,
    derive,
    edge_arrays,
    from_arrays,
    properties_by_node,
    without_cells,
)
from ...stores import NAME, Stores
from ..cores.shuffles import ready_to_shuffle
from ..scores import PAPER_SCORING
from .controls import controls_of
from .significance import tested_edges

if TYPE_CHECKING:
    import hypernetx as hnx

# More than the test takes, whose p-value is valid however little the chain has mixed.
_SWEEPS = 10


@documented
def shuffle_hypergraph(
    H: HypergraphLike,
    *,
    null: str = "degree",
    node_strata: Categories = None,
    edge_strata: Categories = None,
    seed: Seed = None,
    as_incidence: bool = False,
) -> hnx.Hypergraph | Incidence:
    """Give one shuffle of a hypergraph, from the null model of `significance_test`.

    Use it to see what a statistic of your own would be by chance. Compute that statistic on the
    same edges in the data: the distinct ones of two or more nodes, without their weights.

    Parameters
    ----------
    null : {"degree", "size"}, default "degree"
        What the shuffle keeps: each node's degree and each edge's size, or only the sizes.
    node_strata : mapping, Series or str, optional
        A class for each node, or the property that holds it. A member is exchanged only for one of
        its own class, so each edge keeps its number of members from each.
    edge_strata : mapping, Series or str, optional
        A class for each edge, or the property that holds it. Members are exchanged only between
        edges of one class, so each node keeps its degree in each.
    seed : int or numpy.random.Generator, optional
        Pass one to get the same result on every run. For many shuffles, pass one Generator to all.
    as_incidence : bool, default False
        Return an `Incidence`, which is far quicker to make.

    Returns
    -------
    hnx.Hypergraph or Incidence
        It has the distinct edges of two or more nodes and positive weight, each with the label of
        its first copy and with weight 1. The nodes keep their labels and their properties. Only an
        `Incidence` keeps those that are in none of these edges.

    See Also
    --------
    significance_test : Scores many such shuffles, and tests the core, its nodes and groups.

    Notes
    -----
    The degree null is a hypergraph configuration model [1]_. The shuffle ends a Markov chain whose
    limit is uniform, in which each member has had about twenty chances to move. See
    docs/method.md#how-the-shuffles-are-made.

    References
    ----------
    .. [1] P. S. Chodrow. "Configuration models of random hypergraphs." Journal of Complex Networks
       8(3), cnaa018, 2020. https://arxiv.org/abs/1902.09302

    Examples
    --------
    >>> H = cp.hyperplane()
    >>> shuffle = cp.shuffle_hypergraph(H, seed=0)
    >>> shuffle.degree(13), H.degree(13)
    (3, 3)
    """
    check_choice("null", null, NULLS)
    rng = make_rng(seed)
    names = (NAME, *properties_named(node_strata, edge_strata))  # any name keeps them all
    incidence = without_cells(incidence_with_properties(H, "weight", names), "a shuffle")
    controls = controls_of(H, incidence, PAPER_SCORING, None, node_strata, edge_strata)
    data = ready_to_shuffle(tested_edges(incidence))
    drawn = shuffled(data, null, rng, sweeps=_SWEEPS, strata=controls.strata_for(data, null))

    # Back to all the nodes, and to the edges' own order.
    drawn = derive(drawn, edges=np.argsort(positions_of(drawn.edges, incidence.edges)))
    offsets, members = (array.copy() for array in edge_arrays(drawn))
    position = positions_of(drawn.nodes, incidence.nodes).astype(np.int32)
    members = sorted_runs(offsets, members, position)
    of_nodes = properties_of_nodes(incidence, properties_named(node_strata))
    result = from_arrays(
        incidence.nodes, drawn.edges, drawn.weights, offsets, members, Stores(nodes=of_nodes)
    )
    if as_incidence:
        return result
    return hnx_out.build(result, of_nodes=properties_by_node(result))

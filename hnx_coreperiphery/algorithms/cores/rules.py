"""The table of rules, and the one way to cut a core by any of them.

A new rule takes a module, an attribute of `Cuts`, a row here, and its name in
`_support/choices.py`, which the command reads without importing NumPy.
"""

from typing import NamedTuple

import numpy as np

from ...edgesets import select_edges
from ...incidence import Incidence, degrees, edge_arrays, edge_sizes
from .candidates import NO_PRECEDENT, Cuts, Precedent, auto_cut
from .covers import hits
from .cuts import Cut
from .tiers import all_tied, rank_edges

# An edge of more nodes than this, none of which is in any other edge, is left out of the cut. Such
# a mailshot adds many nodes and one edge, so all the other nodes would look busier than chance.
_LARGE_EDGE = 10


class Rule(NamedTuple):
    takes: str  # what its core is
    picks_by: str = ""  # what it goes by, if that is not the rank
    is_cover: bool = False
    by_weights: bool = False  # its evidence is in the weights, and not in who meets whom
    keeps_separate_edges: bool = False
    is_set_by_user: bool = False  # so it has no evidence of its own


RULE_TABLE = {
    "hubs": Rule("the top of the ranking, at a conventional size"),
    "cover": Rule("the nodes that the edges cannot do without", is_cover=True),
    "likelihood": Rule("the top that most clearly touches more edges than chance gives"),
    # It keeps those edges to agree with `core_layers`.
    "layers": Rule("the inner of two layers", keeps_separate_edges=True),
    "dense": Rule("", "how often they meet the rest of the core"),  # of stored results
    "weights": Rule(
        "the nodes with the most weight", "the weight that they bring", by_weights=True
    ),
    "blocks": Rule(
        "the busier of two classes of nodes", "their edges with the core and without it"
    ),
    "size": Rule("as many top nodes as were asked for", is_set_by_user=True),
    "touch": Rule("the fewest top nodes that touch a given share", is_set_by_user=True),
    "given": Rule("the nodes that were given", is_set_by_user=True),
}


def cut_core(
    edges: Incidence,
    z: np.ndarray,
    p: float,
    rule: str,
    order: np.ndarray | None = None,
    precedent: Precedent = NO_PRECEDENT,
    n_threads: int = 1,
) -> Cut:
    """Cut a core from the log scores `z`, which have unit p-norm, by this rule or by "auto".

    `edges` are distinct and join two or more nodes, or they are the parts of such edges that have
    one role. `order` is ``ranking(z)``, if it is at hand.
    """
    nobody = np.zeros(len(z), dtype=np.bool_)
    named_rule = "hubs" if rule == "auto" else rule  # a result never says "auto"
    if len(edges.edges) == 0:
        return Cut(nobody, named_rule, "no edge joins two nodes")
    ranked = rank_edges(edges, z, order)
    # An edge with one sender has no tie to look for. Then the senders must differ among themselves.
    has_lone_members = ranked.sizes[0] == 1
    if len(ranked.ends) == 1 or (
        not has_lone_members and all_tied(*edge_arrays(edges), ranked.tier)
    ):
        return Cut(nobody, named_rule, "in every edge, all scores are equal")
    separate = _separate_large_edges(edges, ranked.degree)
    if RULE_TABLE[named_rule].keeps_separate_edges or not separate.any() or separate.all():
        return _cut_by(rule, Cuts(ranked, p, precedent), n_threads)
    joined = rank_edges(select_edges(edges, ~separate), z, ranked.order)
    in_separate_edge = degrees(select_edges(edges, separate)) > 0
    cut = _cut_by(rule, Cuts(joined, p, precedent), n_threads)._replace(apart=in_separate_edge)
    if cut.undecided is None:
        return cut
    # A cover must touch the separate edges too, and any of their members would do.
    return cut._replace(undecided=cut.undecided | in_separate_edge)


def _cut_by(rule: str, cuts: Cuts, n_threads: int) -> Cut:
    return auto_cut(cuts, n_threads) if rule == "auto" else getattr(cuts, rule)


def _separate_large_edges(edges: Incidence, degree: np.ndarray) -> np.ndarray:
    """A flag for each large edge that shares no node with another edge."""
    is_large = edge_sizes(edges) > _LARGE_EDGE
    separate = is_large.copy()
    if is_large.any():
        separate[is_large] = hits(select_edges(edges, is_large), degree > 1) == 0
    return separate

"""The table of rules, and the one way to cut a core by any of them.

A new rule takes a module, a row here, and its name in `_support/choices.py`, which the command
reads without importing NumPy.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...edgesets import select_edges
from ...incidence import Incidence, degrees, edge_arrays, edge_sizes
from .auto import auto_cut
from .covers import hits
from .cuts import Cut, cover_cut, layers_cut, likelihood_cut
from .dense import dense_cut
from .heavy import weights_cut
from .shuffles import is_unusually_small
from .tiers import Ranked, all_tied, rank_edges
from .two_blocks import blocks_cut, stands_apart

# An edge of more nodes than this, none of which is in any other edge, is left out of the cut. Such
# a mailshot adds many nodes and one edge, so all the other nodes would look busier than chance.
_LARGE_EDGE = 10


class Rule(NamedTuple):
    cut: Callable[[Ranked], Cut] | None = None  # None if the user makes the cut
    picks_by: str = ""  # what it goes by, if that is not the rank
    is_cover: bool = False
    by_weights: bool = False  # its evidence is in the weights, and not in who meets whom
    keeps_separate_edges: bool = False


RULE_TABLE = {
    "cover": Rule(cover_cut, is_cover=True),
    "likelihood": Rule(likelihood_cut),
    "layers": Rule(layers_cut, keeps_separate_edges=True),  # to agree with `core_layers`
    "dense": Rule(dense_cut, picks_by="how often they meet the rest of the core"),
    "weights": Rule(weights_cut, picks_by="the weight that they bring", by_weights=True),
    "blocks": Rule(blocks_cut, picks_by="their edges with the core and without it"),
    "size": Rule(),
}


def is_strict_cover(cut: Cut) -> bool:
    """For `cover_is_small`, in cuts of other samples of the same data."""
    return RULE_TABLE[cut.rule].is_cover and not cut.n_strays


def cut_core(
    edges: Incidence,
    z: np.ndarray,
    rule: str,
    order: np.ndarray | None = None,
    cover_is_small: bool | None = None,
) -> Cut:
    """Cut a core from the log scores `z`, by this rule or by "auto".

    `edges` are distinct and join two or more nodes, or they are the parts of such edges that have
    one role. `order` is ``ranking(z)``, if it is at hand. `cover_is_small` is for `auto_cut`.
    """
    nobody = np.zeros(len(z), dtype=np.bool_)
    named_rule = "cover" if rule == "auto" else rule  # a result never says "auto"
    if len(edges.edges) == 0:
        return Cut(nobody, named_rule, "no edge joins two nodes", distinct=False)
    ranked = rank_edges(edges, z, order)
    # An edge with one sender has no tie to look for. Then the senders must differ among themselves.
    has_lone_members = ranked.sizes[0] == 1
    if len(ranked.ends) == 1 or (
        not has_lone_members and all_tied(*edge_arrays(edges), ranked.tier)
    ):
        return Cut(nobody, named_rule, "in every edge, all scores are equal", distinct=False)
    separate = _separate_large_edges(edges, ranked.degree)
    if RULE_TABLE[named_rule].keeps_separate_edges or not separate.any() or separate.all():
        return _cut_by(rule, ranked, cover_is_small)
    joined = rank_edges(select_edges(edges, ~separate), z, ranked.order)
    cut = _cut_by(rule, joined, cover_is_small).leaving_out(separate.sum())
    if cut.undecided is None:
        return cut
    # A cover must touch the separate edges too, and any of their members would do.
    in_separate_edge = degrees(select_edges(edges, separate)) > 0
    return cut._replace(undecided=cut.undecided | in_separate_edge)


def _cut_by(rule: str, ranked: Ranked, cover_is_small: bool | None) -> Cut:
    """The cut, with `distinct` settled."""
    by_rule = RULE_TABLE[rule].cut if rule in RULE_TABLE else None
    cut = by_rule(ranked) if by_rule else auto_cut(ranked, cover_is_small)
    if not cut.is_core:
        return cut._replace(distinct=False)
    if cut.distinct is not None:
        return cut
    # An unusually small cover ends where the edges need no more nodes.
    is_small = RULE_TABLE[cut.rule].is_cover and is_unusually_small(cut, ranked, cover_is_small)
    return cut._replace(distinct=is_small or stands_apart(ranked, cut.core))


def _separate_large_edges(edges: Incidence, degree: np.ndarray) -> np.ndarray:
    """A flag for each large edge that shares no node with another edge."""
    is_large = edge_sizes(edges) > _LARGE_EDGE
    separate = is_large.copy()
    if is_large.any():
        separate[is_large] = hits(select_edges(edges, is_large), degree > 1) == 0
    return separate

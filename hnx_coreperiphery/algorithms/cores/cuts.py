"""Rules that cut a core from a ranking, each with its evidence.

Each takes the distinct edges of two or more nodes. An edge of one node is left out because it
would force its node into any cover.
"""

from enum import IntEnum
from typing import NamedTuple

import numpy as np
from scipy import special

from .boundary import NO_VALLEY
from .covers import minimal_cover
from .layerings import best_layerings
from .tiers import ENOUGH_DEGREE, ENOUGH_NODES, MARGIN, WIDE_MARGIN, Ranked, log_binomial

FEW = 0.1  # of the nodes: a set of hubs may always be this large, however large the edges are
_MOST_TOP_TIES = 5  # as many as the rivals for one edge that a cover keeps
_ALIKE = 2 / 3  # of Dice's overlap


class Support(IntEnum):
    """Whether the data follow a rule's model. It is above 0 for yes, as a valley's margin is."""

    NO = -1
    NEARLY = 0
    JUST = 1
    YES = 2


class Cut(NamedTuple):
    core: np.ndarray  # a flag for each node
    rule: str
    why_none: str = ""  # if it names no core
    undecided: np.ndarray | None = None
    beats_chance: bool = True
    evidence: float = 0  # a log likelihood ratio, less the penalty for selecting the core
    stray_share: float = 0  # of the edges, which a cover leaves untouched
    valley: float = NO_VALLEY  # as `valley_margin` gives it
    support: Support = Support.NO
    is_community: bool = False  # it is one of two groups side by side, which is no core
    is_close_call: bool = False
    apart: np.ndarray | None = None  # flags for the nodes of large edges that it left out
    candidates: tuple["Cut", ...] = ()  # those that "auto" weighed and did not choose

    @property
    def size(self) -> int:
        return int(np.count_nonzero(self.core))

    @property
    def is_core(self) -> bool:
        return self.beats_chance and self.size > 0

    @property
    def distinct(self) -> bool:
        return bool(self.valley > 0 and not self.is_close_call)

    def stands(self, least_margin: int = 0) -> bool:
        """Whether a valley or its model bears it out."""
        return self.valley > least_margin or self.support > least_margin

    @property
    def is_small_cover(self) -> bool:
        """Whether it is a cover that is clearly smaller than hubs alone would make it."""
        return bool(self.rule == "cover" and self.support > 0)


def differ_much(one: np.ndarray, other: np.ndarray) -> bool:
    """For two sets of flags. If one set holds the other, it takes over twice as many nodes."""
    n_shared = np.count_nonzero(one & other)
    return bool(2 * n_shared < _ALIKE * (np.count_nonzero(one) + np.count_nonzero(other)))


def cover_cut(ranked: Ranked) -> Cut:
    """Cut the core as a minimal cover, and compare its size with chance."""
    cover = minimal_cover(ranked)
    n_nodes = len(ranked.order)
    n_edges = len(ranked.leading)
    if not cover.core.any():
        return Cut(
            cover.core,
            "cover",
            "in every edge, several nodes tie for the best score",
            cover.undecided,
        )
    penalty = log_binomial(n_nodes, cover.size)

    # Against as many nodes picked at random. Few or sparse random edges have a small cover too, so
    # it also takes either evidence beyond luck, or hubs, which random edges lack.
    missed_at_random = ranked.missed_at_random(cover.size)
    beyond_luck = -n_edges * np.log1p(-missed_at_random) > penalty + MARGIN
    unlike_noise = beyond_luck or (n_nodes >= ENOUGH_NODES and ranked.has_hubs)

    # Against nodes of the same degrees. Their chance of missing no edge is about exp(-misses).
    misses = misses_of_cover(ranked, cover.core | cover.undecided)

    # Lesser nodes, which stay for other edges, can happen to touch all of the top node's too.
    core = with_top_node(cover.core, ranked)
    beats_chance = (missed_at_random > 1 / 2 and unlike_noise) or misses > max(penalty, MARGIN)
    return Cut(core, "cover", "", cover.undecided & ~core, beats_chance, misses - penalty)


def with_top_node(core: np.ndarray, ranked: Ranked) -> np.ndarray:
    """The core and the top of the ranking, unless a crowd ties for that or no node is left."""
    more = core | ranked.top(ranked.ends[0])
    return core if ranked.ends[0] > _MOST_TOP_TIES or more[ranked.order].all() else more


def misses_of_cover(ranked: Ranked, chosen: np.ndarray) -> float:
    nodes = np.flatnonzero(chosen)
    return float(misses_if_as_busy(ranked, nodes, np.array([len(nodes)]))[0])


def misses_if_as_busy(ranked: Ranked, nodes: np.ndarray, ks: np.ndarray) -> np.ndarray:
    """About how many edges would miss the first k of `nodes`, if members were drawn by degree."""
    degree = ranked.degree[nodes[: ks.max()]]
    n_edges, n_memberships = len(ranked.leading), ranked.degree.sum()
    share = np.cumsum(degree)[ks - 1] / n_memberships
    with_replacement = (1 - share[:, np.newaxis]) ** ranked.sizes @ ranked.counts
    # No node is in an edge twice, so a very busy one misses fewer edges than such draws would.
    mean_size = n_memberships / n_edges
    with np.errstate(divide="ignore"):
        corrections = np.log1p(-degree / n_edges) - mean_size * np.log1p(-degree / n_memberships)
    return with_replacement * np.exp(np.cumsum(corrections)[ks - 1])


def likelihood_cut(ranked: Ranked, few: bool = False) -> Cut:
    """The top k that the edges touch most often, against edges with uniform members.

    With `few`, k may exceed a tenth of the nodes only while as many random nodes would miss most
    edges.
    """
    k = ranked.ends
    n_nodes = len(ranked.order)
    n_edges = len(ranked.leading)
    observed = ranked.touched / n_edges
    chance = 1 - ranked.misses_at_ends() / n_edges
    divergence = special.rel_entr(observed, chance) + special.rel_entr(1 - observed, 1 - chance)
    log_ratio = np.where(observed > chance, n_edges * divergence, 0)
    if few:
        log_ratio[(chance > 1 / 2) & (k > FEW * n_nodes)] = 0
    best = int(log_ratio.argmax())
    evidence = log_ratio[best] - log_binomial(n_nodes, k[best])
    has_hubs = ranked.degree.sum() >= ENOUGH_DEGREE * n_nodes and ranked.has_hubs
    if evidence <= 0 and not has_hubs:
        # In sparse data the best ratio comes at a large k, where luck explains it. A few hubs can
        # still be far beyond luck.
        by_k = (log_ratio - ranked.penalty_at_ends())[:best]
        if by_k.max(initial=0) > WIDE_MARGIN:
            best = int(by_k.argmax())
            evidence = by_k[best]
    if log_ratio[best] <= 0 or (evidence <= 0 and not has_hubs):
        reason = "however many top nodes are taken, they touch no more edges than luck can explain"
        return Cut(ranked.top(0), "likelihood", reason)
    beats_chance = has_hubs or evidence > MARGIN
    return Cut(ranked.top(k[best]), "likelihood", beats_chance=beats_chance, evidence=evidence)


def layers_cut(ranked: Ranked) -> Cut:
    """The inner of the best two layers."""
    fits = best_layerings(ranked, 2)
    if len(fits) < 2:
        return Cut(
            ranked.top(0),
            "layers",
            "however many top nodes are taken, they touch no more edges than chance gives",
        )
    one, two = fits
    return Cut(ranked.top(two.ends[0]), "layers", beats_chance=two.length < one.length)

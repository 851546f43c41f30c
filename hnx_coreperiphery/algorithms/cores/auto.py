"""The rule "auto": four candidate cuts. The first that the data support is taken."""

from collections.abc import Callable
from functools import cached_property

from ...edgesets import select_edges
from . import diagnostics
from .boundary import ends_in_a_valley
from .cuts import FEW, Cut, cover_cut, likelihood_cut
from .evidence import ENOUGH_EDGES, MARGIN
from .heavy import most_evidence, weights_cut
from .shuffles import is_unusually_small
from .strays import without_strays
from .tiers import Ranked, rank_edges
from .two_blocks import Blocks, cut_of, fit_blocks

# A level, for a valley that is the only sign. A false one would make the core of mere hubs jump.
_SURE_VALLEY = 2e-4
_ABOUT_HALF = 0.6  # of the nodes; a larger core needs a natural boundary


class _Cuts:
    """Each is made when a candidate first asks for it."""

    def __init__(self, ranked: Ranked, cover_is_small: bool | None) -> None:
        self.ranked, self.cover_is_small = ranked, cover_is_small
        self.n_nodes, self.n_edges = len(ranked.order), len(ranked.leading)

    @cached_property
    def top(self) -> Cut:
        return likelihood_cut(self.ranked)

    @cached_property
    def blocks(self) -> Blocks:
        return fit_blocks(self.ranked)

    @cached_property
    def blocks_are_a_core(self) -> bool:
        """Whether two blocks beat one, and are more than two communities."""
        return self.blocks.beats_chance and not diagnostics.are_communities(
            self.blocks, self.ranked
        )

    @cached_property
    def strict_cover(self) -> Cut:
        return cover_cut(self.ranked)

    @cached_property
    def cover(self) -> Cut:
        return without_strays(self.strict_cover, self.ranked) or self.strict_cover

    @cached_property
    def has_small_cover(self) -> bool:
        return is_unusually_small(self.cover, self.ranked, self.cover_is_small)


def _heavy_edges(cuts: _Cuts) -> Cut | None:
    """The cut by weights, if they say more for it than the memberships say for theirs."""
    if most_evidence(cuts.ranked.edges) <= cuts.top.evidence:
        return None
    heavy = weights_cut(cuts.ranked)
    return heavy if heavy.size and heavy.evidence > cuts.top.evidence else None


def _two_blocks(cuts: _Cuts) -> Cut | None:
    """The fit of two blocks, if it shows more than uneven degrees, which it always fits."""
    ranked, blocks = cuts.ranked, cuts.blocks
    if not blocks.beats_chance:
        return None
    is_most = blocks.size > _ABOUT_HALF * cuts.n_nodes
    may_be_strays = is_most or not cuts.blocks_are_a_core
    if may_be_strays and (is_stray := diagnostics.stray_edges(blocks, ranked)).any():
        proper = rank_edges(select_edges(ranked.edges, ~is_stray), ranked.z, ranked.order)
        return auto_cut(proper, cuts.cover_is_small).leaving_out(is_stray.sum())
    if not cuts.blocks_are_a_core:
        return None

    cut = cut_of(blocks, ranked)
    is_sparse = diagnostics.has_sparse_periphery(blocks, ranked)
    if diagnostics.have_even_degrees(blocks, ranked) and (
        cut.distinct or not (is_sparse or is_most)
    ):
        return cut
    if not (
        ends_in_a_valley(blocks.pulls, blocks.size, _SURE_VALLEY)
        or diagnostics.is_a_clique(blocks, ranked)
        or diagnostics.touching_says_nothing(blocks, ranked)
    ):
        return None
    # The model fits only roughly here, and may have cut a planted core in two.
    prefers_cover = (is_sparse or cuts.cover.evidence > MARGIN) and cuts.has_small_cover
    return None if prefers_cover else cut


def _small_cover(cuts: _Cuts) -> Cut | None:
    return cuts.cover._replace(distinct=True) if cuts.has_small_cover else None


def _hubs(cuts: _Cuts) -> Cut:
    """A few top nodes, or else no core. Only a small example gets a best guess."""
    ranked, blocks = cuts.ranked, cuts.blocks
    if cuts.n_edges < ENOUGH_EDGES:
        return cut_of(blocks if blocks.beats_chance else fit_blocks(ranked, guess=True), ranked)
    cut = likelihood_cut(ranked, few=True) if cuts.top.size > FEW * cuts.n_nodes else cuts.top
    if not cut.size or not (cut.beats_chance or cuts.blocks_are_a_core):
        reason = "however many top nodes are taken, they stand out no more than chance explains"
        return Cut(ranked.top(0), "likelihood", reason)
    if (
        cuts.blocks_are_a_core
        and blocks.size < cut.size
        and not diagnostics.has_sparse_periphery(blocks, ranked)
    ):
        return cut_of(blocks, ranked)
    reason = cut.reason
    if cuts.strict_cover.size > cut.size:
        reason += f". A strict cover would take {cuts.strict_cover.size:,} nodes"
    distinct = ends_in_a_valley(blocks.pulls, cut.size)
    return cut._replace(reason=reason, beats_chance=True, distinct=distinct)


_CANDIDATES: tuple[Callable[[_Cuts], Cut | None], ...] = (
    _heavy_edges,
    _two_blocks,
    _small_cover,
    _hubs,
)


def auto_cut(ranked: Ranked, cover_is_small: bool | None = None) -> Cut:
    """`cover_is_small` spares the shuffles, for data like those on which that has been settled."""
    cuts = _Cuts(ranked, cover_is_small)
    return next(cut for candidate in _CANDIDATES if (cut := candidate(cuts)))

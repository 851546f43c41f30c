"""The rule "auto": it makes the candidate cuts, and chooses among them in one place.

docs/method.md#how-auto-chooses lists every threshold that this rests on.
"""

from operator import attrgetter

from ..._support.runtime import at_once
from .candidates import Cuts
from .cuts import Cut, differ_much

# Powers of ten. The top of any core can show a valley by luck, so one that is to displace another
# cut must pass its test by this much more.
_CLEARLY = 3
_FEWEST = 3  # nodes of a cut that displaces others, or one bot would be the core


def auto_cut(cuts: Cuts, n_threads: int = 1) -> Cut:
    """The chosen cut, which carries the other candidates, with any close rival first."""
    cover, hubs = at_once(n_threads, lambda: cuts.cover_without_strays, lambda: cuts.hubs)
    chosen = _choose(cuts, least_margin=0)
    # The choice is a close call if a stricter or a laxer reading of the tests would upset it.
    others = (_choose(cuts, least_margin) for least_margin in (1, -1))
    close = [other for other in others if differ_much(chosen.core, other.core)]
    if close and not _needs_no_boundary(chosen, cuts):
        chosen, close = hubs, [chosen, *close]
    rest = {cut.rule: cut for cut in (*close, hubs, cuts.likelihood, cuts.blocks, cover)}
    rest.pop(chosen.rule, None)
    return chosen._replace(is_close_call=bool(close), candidates=tuple(rest.values()))


def _needs_no_boundary(cut: Cut, cuts: Cuts) -> bool:
    """Whether it is a small cover, the weights' core, or a minority at the top of the ranking."""
    is_top = cut.rule == "likelihood" and 2 * cut.size < len(cuts.ranked.order)
    return is_top or cut.is_small_cover or cut.rule in ("weights", "hubs") or cuts.are_few_edges


def _choose(cuts: Cuts, least_margin: float) -> Cut:
    """The choice, if a test must be passed by this margin."""
    cover, blocks = cuts.cover_without_strays, cuts.blocks
    if cuts.weights_say_more:
        return cuts.weights
    bounded = [cut for cut in (cover, blocks, cuts.likelihood) if cut.size >= _FEWEST]
    if clear := [cut for cut in bounded if cut.valley > least_margin + _CLEARLY]:
        return _innermost(clear)
    if cover.support > least_margin >= blocks.support:  # it is small, and explains every edge
        return cover
    if faint := [cut for cut in bounded if cut.valley > least_margin]:
        return _innermost(faint)
    return blocks if cuts.are_few_edges and blocks.margin > least_margin else cuts.hubs


def _innermost(cuts: list[Cut]) -> Cut:
    """Of those within a factor of two of the smallest, the one with the clearest valley."""
    smallest = min(cut.size for cut in cuts)
    return max((cut for cut in cuts if cut.size <= 2 * smallest), key=attrgetter("valley"))

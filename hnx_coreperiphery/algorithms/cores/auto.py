"""The rule "auto": it makes the candidate cuts, and chooses among them in one place.

docs/method.md#how-auto-chooses lists every threshold that this rests on.
"""

from ..._support.runtime import at_once
from .candidates import Cuts
from .cuts import Cut, differ_much

# Powers of ten. The top of any core can show a valley by luck, so one that is to displace another
# cut must pass its test by this much more.
_CLEARLY = 3


def auto_cut(cuts: Cuts, n_threads: int = 1) -> Cut:
    """The chosen cut, which carries the other candidates, with any close rival first."""
    cover, hubs = at_once(n_threads, lambda: cuts.cover_without_strays, lambda: cuts.hubs)
    chosen = _choose(cuts, least_margin=0)
    # The choice is a close call if a stricter or a laxer reading of the tests would upset it.
    others = (_choose(cuts, least_margin) for least_margin in (1, -1))
    close = [other for other in others if differ_much(chosen.core, other.core)]
    rest = {cut.rule: cut for cut in (*close, hubs, cuts.likelihood, cuts.blocks, cover)}
    rest.pop(chosen.rule, None)
    return chosen._replace(is_close_call=bool(close), candidates=tuple(rest.values()))


def _choose(cuts: Cuts, least_margin: float) -> Cut:
    """The choice, if a test must be passed by this margin."""
    cover, blocks, likelihood = cuts.cover_without_strays, cuts.blocks, cuts.likelihood
    if cuts.weights_say_more:
        return cuts.weights
    # A cover always ends at a drop, so it passes only by being small. It then explains every edge.
    if cover.support > least_margin >= blocks.support:
        return cover
    passing = [cut for cut in (blocks, likelihood) if cut.margin > least_margin]
    clear = [cut for cut in passing if cut.margin > least_margin + _CLEARLY]
    passing = clear or passing
    if not passing:
        return cuts.hubs
    innermost = min(cut.size for cut in passing)
    return next(cut for cut in passing if cut.size <= 2 * innermost)

"""The rule "auto": it makes the candidate cuts, and chooses among them in one place.

docs/method.md#how-auto-chooses lists every threshold that this rests on.
"""

from ..._support.runtime import at_once
from .candidates import Cuts
from .cuts import Cut, differ_much
from .heavy import most_evidence

# Powers of ten. The top of any core can show a valley by luck, so one that is to displace another
# cut must pass its test by this much more.
_CLEARLY = 3


def auto_cut(cuts: Cuts, n_threads: int = 1) -> Cut:
    """The chosen cut, which carries the other candidates, with any close rival first."""
    candidates = _candidates(cuts, n_threads)
    chosen = _choose(candidates, least_margin=0)
    # The choice is a close call if a stricter or a laxer reading of the tests would upset it.
    others = (_choose(candidates, least_margin) for least_margin in (1, -1))
    close = [other for other in others if differ_much(chosen.core, other.core)]
    rest = {cut.rule: cut for cut in (*close, *candidates) if cut is not chosen}
    return chosen._replace(is_close_call=bool(close), candidates=tuple(rest.values()))


def _candidates(cuts: Cuts, n_threads: int) -> list[Cut]:
    cover, hubs = at_once(n_threads, lambda: cuts.cover_without_strays, lambda: cuts.hubs)
    candidates = [hubs, cuts.likelihood, cuts.blocks, cover]
    if most_evidence(cuts.ranked.edges) > cuts.likelihood.evidence:  # or the weights cannot win
        candidates.append(cuts.weights)
    return candidates


def _choose(candidates: list[Cut], least_margin: float) -> Cut:
    """The choice, if a test must be passed by this margin."""
    by_rule = {cut.rule: cut for cut in candidates}
    cover, blocks, likelihood = by_rule["cover"], by_rule["blocks"], by_rule["likelihood"]
    weights = by_rule.get("weights")
    if weights and weights.is_core and weights.evidence > likelihood.evidence:
        return weights
    # A cover always ends at a drop, so it passes only by being small. It then explains every edge.
    if cover.support > least_margin >= blocks.support:
        return cover
    passing = [cut for cut in (blocks, likelihood) if cut.margin > least_margin]
    clear = [cut for cut in passing if cut.margin > least_margin + _CLEARLY]
    passing = clear or passing
    if not passing:
        return by_rule["hubs"]
    innermost = min(cut.size for cut in passing)
    return next(cut for cut in passing if cut.size <= 2 * innermost)

"""What a test against shuffles shows, in words that say no more than was tested."""

from ..._support.printing import in_hundredths

LEVEL = 0.05
CLEARLY = 2  # standard deviations by which the data are less sharp than the shuffles
_FAR = 3  # standard deviations; a normal variable lies beyond this about once in 700 draws
# By null model, the strength up to which clustering alone can go: teams, nested groups, communities
# and trees, in which no node is special.
WEAK = {"degree": 0.15, "size": 0.35}

_REAL = (
    "The core is real in this sense: the top nodes cover the edges better than equally busy nodes "
    "do by chance."
)
_ONLY_HUBS = (
    "There is no evidence of a core beyond hubs: shuffles that keep every node's degree can give "
    "one as sharp. That does not say that there is no core."
)
_EVEN = (
    "There is no evidence of a core in who meets whom: no node is far busier than the rest, and "
    "shuffles that keep every node's degree can give as sharp a ranking."
)
_FIXED = (
    "There is no evidence either way: every shuffle that keeps the degrees is exactly as sharp as "
    "the data. If there is a core, it follows from the degrees."
)
_INWARD = (
    "This test finds no core, but it looks only for one that reaches out to the other nodes. Here "
    "the low-ranked nodes form edges among themselves more often than in any shuffle, as they do "
    "beside a close-knit core, or where groups keep to themselves."
)
_WEAK = (
    "The evidence for a core is weak: the data differ from the shuffles, but by no more than "
    "clustering alone can give, as where edges recur within small groups."
)
_NOT_UNIFORM = (
    "The top nodes cover the edges better than when members are drawn at random. They may be hubs "
    "and nothing more; the degree null tests that."
)
_UNIFORM = (
    "There is no evidence of a core in who meets whom: edges with members drawn at random can give "
    "as sharp a ranking."
)


def strength_in_words(strength: float, p_value: float, z_score: float) -> str:
    """The figures, and what the strength means at this value."""
    figures = f"{in_hundredths(strength)} (p = {p_value:.3g})"
    if round(strength, 2) < 0 and z_score > CLEARLY:  # or else it is noise, and has no cause
        return (
            f"{figures}, which is below 0 because the low-ranked nodes keep to themselves more "
            "than in the average shuffle"
        )
    return f"{figures}, where 0 is chance and 1 a perfect core"


def verdict_of(null: str, p: float, z: float, strength: float, has_hubs: bool) -> str:
    """A p-value of 1 means that no shuffle was less sharp than the data."""
    if p <= LEVEL and strength < WEAK[null]:
        return _WEAK
    if null == "size":
        return _NOT_UNIFORM if p <= LEVEL else _UNIFORM
    if p <= LEVEL:
        return _REAL
    if p == 1 and z == 0:
        return _FIXED
    if p == 1 and z > _FAR:
        return _INWARD
    return _ONLY_HUBS if has_hubs else _EVEN

"""What a test against shuffles shows, in words that say no more than was tested."""

LEVEL = 0.05
_FAR = 3  # standard deviations; a normal variable lies beyond this about once in 700 draws

_REAL = (
    "The core is real in this sense: the top nodes cover the edges better than equally busy nodes "
    "do by chance."
)
_ONLY_HUBS = (
    "There is no evidence of a core beyond hubs: shuffles that keep every node's degree give one "
    "as sharp. That does not say that there is no core, only that the degrees can explain it."
)
_EVEN = (
    "There is no evidence of a core in who meets whom: no node is far busier than the rest, and "
    "shuffles that keep every node's degree give as sharp a ranking."
)
_FIXED = (
    "There is no evidence either way: every shuffle that keeps the degrees is exactly as sharp as "
    "the data. If there is a core, it follows from the degrees."
)
_LESS_SHARP = (
    "The top nodes cover the edges less well than equally busy nodes do by chance. That does not "
    "say that there is no core: it happens where groups keep to themselves, perhaps each with a "
    "core of its own, or where the top nodes mostly meet each other."
)
_NOT_UNIFORM = (
    "The top nodes cover the edges better than when members are drawn at random. They may be hubs "
    "and nothing more; the degree null tests that."
)
_UNIFORM = (
    "There is no evidence of a core in who meets whom: edges with members drawn at random give as "
    "sharp a ranking."
)


def verdict_of(null: str, p: float, z: float, has_hubs: bool) -> str:
    """A p-value of 1 means that no shuffle was less sharp than the data."""
    if null == "size":
        return _NOT_UNIFORM if p <= LEVEL else _UNIFORM
    if p <= LEVEL:
        return _REAL
    if p == 1 and z == 0:
        return _FIXED
    if p == 1 and z > _FAR:
        return _LESS_SHARP
    return _ONLY_HUBS if has_hubs else _EVEN

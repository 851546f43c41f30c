"""The top of the page: who the core is, and how far to trust that, for a reader who is new."""

from .._support.printing import counted, percent
from ..algorithms.chance.answer import Contacts
from ..algorithms.cores.detection import CorePeriphery
from ..algorithms.cores.rules import RULE_TABLE

_MOST_NAMES, _MOST_LETTERS = 10, 140
# By the short answer: whether the core is more than busy nodes.
_BEYOND_ACTIVITY = {
    "A core by weight": "The test against equally busy nodes ignores weights, so it cannot judge them.",
    "A close-knit group": "They are more than busy nodes: they meet each other more often than their activity explains.",
    "A core beyond hubs": "They are more than busy nodes: others just as busy would leave more edges without one of them.",
    "A distinct core": "They are a class of busier nodes, and nothing shows that they are more than that.",
    "Hubs": "They are busier than the rest, and nothing shows that they are more than that.",
    "Weak": "There is little evidence that they are more than busy nodes.",
    "Too few edges to tell": "There are too few edges to tell whether they are more than busy nodes.",
    "No answer": "There were too few shuffles to tell whether they are more than busy nodes.",
    "No core": "Nothing shows that they are more than busy nodes.",
    None: "Whether they are more than busy nodes was not tested.",
}  # fmt: skip


def who(found: CorePeriphery) -> str:
    size, n_nodes = len(found.core), len(found.scores)
    lists = (found._listed(count) for count in range(_MOST_NAMES, 0, -1))
    listed = next((text for text in lists if len(text) <= _MOST_LETTERS), found._listed(1))
    if not size:
        return f"There is no core among the {counted(n_nodes, 'node')}."
    return f"{size:,} of the {n_nodes:,} nodes {'is' if size == 1 else 'are'} the core: {listed}."


def how_sure(found: CorePeriphery, contacts: Contacts | None, answer: str | None) -> list[str]:
    """Is it more than chance, is it more than busy nodes, and could it be read otherwise?"""
    if contacts is None:
        sentences = [found._reason[:1].upper() + found._reason[1:]]
        if answer == "Weak":
            sentences.append("The ranking as a whole is a little sharper than chance gives.")
        return sentences
    return [_against_chance(found, contacts), _BEYOND_ACTIVITY[answer], _other_readings(found)]


def _against_chance(found: CorePeriphery, contacts: Contacts) -> str:
    n_edges = contacts.observed.sum()
    touched, at_random = (1 - counts[0] / n_edges for counts in contacts[:2])
    once = "" if found._edges == "the edges" else ", with repeats counted once,"
    shares = (
        f"{percent(touched)} of the edges{once} hold at least one of them, against "
        f"{percent(round(at_random, 6))} for as many nodes picked at random"
    )
    if found.beats_chance is None:
        return f"That is as many top nodes as were asked for, and {shares}."
    if not found.beats_chance:
        return "That is no better than chance, since random edges can give as good a core."
    if RULE_TABLE[found.rule].by_weights:
        return "They carry more of the weight than chance gives."
    if touched - at_random < 0.01:
        return (
            "They are in more edges each than chance gives, but touch about as many as any would."
        )
    return f"That is more than chance: {shares}."


def _other_readings(found: CorePeriphery) -> str:
    sizes = found._rival_sizes
    if found.distinct is None:
        return ""
    edge = "A natural boundary parts them from the rest"
    if not found.distinct:
        edge = "The core has no sharp edge"
    if found._is_close_call:
        edge = "Where the core ends is a close call"
    if not sizes:
        if len(found._candidates) > 1:
            return f"{edge}, and no other reading gives a much different core."
        return f"{edge}."
    readings = "another reading gives" if len(sizes) == 1 else "other readings give"
    listed = " or ".join(filter(None, [", ".join(sizes[:-1]), sizes[-1]]))
    joiner = "but" if found.distinct else "and"
    return f"{edge}, {joiner} {readings} a much different core, of size {listed}."

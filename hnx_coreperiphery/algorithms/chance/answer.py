"""Is the core real? One plain answer, from the cut and from both null models."""

from typing import NamedTuple

from ..._support.checks import Seed, make_rng
from ..._support.labels import positions_of
from ..._support.printing import counted, in_hundredths
from ...edgesets import distinct_edges
from ...incidence import Incidence
from ..cores.detection import CorePeriphery
from ..cores.rules import RULE_TABLE
from .contacts import contacts_of
from .significance import Significance, tested
from .strength import strengths_of
from .verdicts import LEVEL, WEAK


class Answer(NamedTuple):
    words: str  # a few
    evidence: str  # one sentence
    test: Significance  # against the null that the user asked for
    caveat: str  # why the named core and that test can both be right, if they seem to disagree


def answer_for(
    incidence: Incidence,
    found: CorePeriphery,
    null: str,
    n_samples: int,
    seed: Seed,
    n_threads: int | None,
    progress: bool | None,
    stop_early: bool,
) -> Answer:
    """The test against degrees decides. The other null gives a strength, or the test asked for."""
    by_degree = tested(incidence, "degree", n_samples, seed, n_threads, progress, stop_early)
    if null == "size":
        test = tested(incidence, null, n_samples, seed, n_threads, progress, stop_early)
        by_size = test.strength
    else:
        test = by_degree
        (by_size,) = strengths_of(incidence, ["size"], make_rng(seed))
    edges = distinct_edges(incidence, least_size=2)
    in_core = found._by_node()["core"].to_numpy()[positions_of(edges.nodes, found._by_node().index)]
    is_close_knit = bool(found.beats_chance) and contacts_of(edges, in_core).are_close_knit
    words, claim = _conclusion(found, is_close_knit, by_degree, by_size)
    evidence = (
        f"{claim}. On a scale from 0 (chance) to 1 (a perfect core), the strength is "
        f"{in_hundredths(by_degree.strength)} against equally busy nodes "
        f"(p = {by_degree.p_value:.2g}), and {in_hundredths(by_size)} against random members."
    )
    return Answer(words, evidence, test, _beside_the_core(test, found, is_close_knit))


def _conclusion(
    found: CorePeriphery, is_close_knit: bool, by_degree: Significance, by_size: float
) -> tuple[str, str]:
    nodes = counted(len(found.core), "node")
    # Strength is about covering edges, so these two are judged by their own rules' evidence.
    if found.beats_chance and RULE_TABLE[found.rule].by_weights:
        return "A core by weight", (
            f"The edges of {nodes} are far heavier than chance gives. The shuffle test ignores "
            "weights, so it cannot show that"
        )
    if is_close_knit:
        return "A close-knit group", (
            f"A group of {nodes} meets far more often than chance gives. The shuffle test "
            "looks only for a core that reaches out to the other nodes"
        )
    if not by_degree._can_reject:
        return "No answer", "It takes at least 19 shuffles to reach the 5% level"
    # For a size that the user gave, there is no evidence of the cut's own.
    has_core = by_size >= WEAK["size"] if found.beats_chance is None else found.beats_chance
    if by_degree.p_value <= LEVEL:
        if has_core and by_degree.strength >= WEAK["degree"]:
            return (
                "A core beyond hubs",
                "The top nodes cover the edges better than their degrees explain",
            )
        if has_core:
            return (
                "Weak",
                "The top nodes cover the edges a little better than their degrees explain, "
                "but mere clustering can do as much",
            )
        return "Weak", "The ranking is sharper than chance, but no set of top nodes stands out"
    if has_core:
        return "Hubs", "The top nodes cover many edges, but no more than their degrees explain"
    return "No core", "No set of top nodes stands out from chance"


def _beside_the_core(test: Significance, found: CorePeriphery, is_close_knit: bool) -> str:
    has_core = bool(found.core) and found.beats_chance is not False
    if has_core == (test.p_value <= LEVEL) or not test._can_reject:
        return ""
    if not has_core:
        return "The test judges the whole ranking, which can beat chance although no one cut does."
    if found.beats_chance is None:
        return "The core named here is only the number of top nodes that was asked for."
    if RULE_TABLE[found.rule].by_weights:
        return "The core named here rests on the weights alone."
    if is_close_knit:
        return "The core named here rests on how often its nodes meet each other."
    return "The core named here does beat nodes picked at random, which is a lower bar."

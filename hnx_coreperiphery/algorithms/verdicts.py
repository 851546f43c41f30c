"""Every conclusion about a core, in words: for its summary, `answer`, the command and the report.

Each is drawn here once, from the records in `facts`, and says no more than was measured.
"""

from typing import NamedTuple

from .._support.printing import (
    counted,
    in_hundredths,
    lone_edges_left_out,
    percent,
    python_or_command,
    the_edges,
)
from .facts import CoreFacts, TestFacts

LEVEL = 0.05
ENOUGH_EDGES = 30  # with fewer, even a true core may not beat chance
CLEARLY = 2  # standard deviations by which the data are less sharp than the shuffles
_FAR = 3  # standard deviations; a normal variable lies beyond this about once in 700 draws
# By null model, the strength up to which clustering alone can go: teams, nested groups, communities
# and trees, in which no node is special.
WEAK = {"degree": 0.15, "size": 0.35}


def summary_of(core: CoreFacts) -> str:
    """In at most 60 words: how much the core touches, how far to trust it, and any rival."""
    source = python_or_command("candidates() has", "Another --rule gives")
    return _joined(
        f"{headline_of(core)}{_beside_chance(core)}.",
        _boundary(core),
        _exceptions(core),
        _rivals(core, source),
        lone_edges_left_out(core.n_lone_edges),
    )


def opening_of(core: CoreFacts, names: str, answer: "Answer | None") -> tuple[str, str]:
    """For a reader who is new: who the core is, and how far to trust that."""
    nodes = counted(core.n_nodes, "node")
    if not core.size:
        beyond = answer.meaning if answer else ""
        why = f"{core.why_none[0].upper()}{core.why_none[1:]}."
        return f"There is no core among the {nodes}.", _joined(why, _boundary(core), beyond)
    who = f"{core.size:,} of the {nodes} {'is' if core.size == 1 else 'are'} the core: {names}."
    return who, _joined(
        f"The core touches {_reach(core)}{_beside_chance(core)}.",
        _boundary(core),
        answer.meaning if answer else "Whether it is more than its busy nodes was not tested.",
        _rivals(core, "Other ways to cut it give"),
    )


def headline_of(core: CoreFacts) -> str:
    nodes = counted(core.n_nodes, "node")
    if not core.size:
        return f"No core among {nodes}"
    headline = f"A core of {core.size:,} among {nodes}"
    return headline if core.touched is None else f"{headline} touches {_reach(core)}"


def details_of(core: CoreFacts) -> str:
    """What the summary has beyond the opening."""
    return _joined(_exceptions(core), lone_edges_left_out(core.n_lone_edges))


def _reach(core: CoreFacts) -> str:
    return f"{percent(core.touched or 0)} of {the_edges(core.n_edges, core.are_all_edges)}"


def _beside_chance(core: CoreFacts) -> str:
    """A clause. A cut that luck could match is not set beside random nodes, which would flatter."""
    if not core.size:
        return f": {core.why_none}"
    if not core.beats_chance:
        return ""
    if core.is_by_weights:
        return "; it has more weight than chance gives"
    if (core.touched or 0) - core.at_random < 0.01:  # any nodes touch nearly all large edges
        return "; its nodes are busier than chance gives"
    return f"; random nodes would touch {percent(round(core.at_random, 6))}"


def _boundary(core: CoreFacts) -> str:
    if not core.size:
        if core.is_close_call:
            return "That is a close call, so there may be one."
        has_cells = core.has_incidence_weights
        return "Without the incidence weights there may be one." if has_cells else ""
    if core.rule == "given":
        if not core.default_size:
            return "It is the set that was given. By default there is no core."
        return (
            f"It is the set that was given, and holds {core.n_in_default:,} of the "
            f"{counted(core.default_size, 'node')} of the default core."
        )
    if core.touch is not None:
        share = f"{100 * core.touch:g}%"
        return f"Counting repeats and weights, it is the fewest top nodes that touch {share}."
    if core.beats_chance is None:
        return "That many top nodes were asked for."
    if not core.beats_chance:
        return "That is no better than chance."
    if core.is_close_call:
        return "Its size is a convention, and a close call."
    if core.distinct:
        return "It has a natural boundary."
    if core.n_edges < ENOUGH_EDGES:
        return "There are too few edges to show a boundary."
    return "With no clear boundary, its size is a convention."


def _exceptions(core: CoreFacts) -> str:
    """Where the core is not simply the top of the ranking."""
    sentences = []
    if core.n_in_top < core.size:
        sentences.append(f"It has {core.n_in_top:,} of the top {core.size:,}.")
    if core.n_strays:
        sentences.append(f"{counted(core.n_strays, 'edge is', 'edges are')} stray.")
    if core.n_undecided:
        sentences.append(f"{core.n_undecided:,} tied nodes are undecided.")
    return _joined(*sentences)


def _rivals(core: CoreFacts, source: str) -> str:
    if not (sizes := core.rival_sizes):
        return ""
    if len(sizes) == 1:
        return f"{source} a much different set of {counted(sizes[0], 'node')}."
    return f"{source} much different sets of {sizes[0]:,} to {sizes[-1]:,} nodes."


class Answer(NamedTuple):
    """To "is the core real?"."""

    words: str  # a few, which docs/method.md#the-short-answer lists
    meaning: str  # a sentence without jargon
    grounds: str  # the figures

    def __str__(self) -> str:
        return f"{self.words}. {self.meaning} {self.grounds}"


def answer_of(facts: TestFacts) -> Answer:
    """It rests on whether the core has a natural boundary, and whether it is more than its degrees.

    The test cannot see the first: the textbook core is the only graph that has its degrees.
    """
    core, (inside, outside) = facts.core, facts.mean_degrees
    busy = "equally busy nodes of the same strata" if facts.has_strata else "equally busy nodes"
    strength = strength_in_words(facts.strength, facts.p_value, facts.z_score)
    test = f"Against {busy}, the strength of the ranking is {strength}."
    degrees = (
        f"A core node is in {inside:,.1f} of the distinct edges on average, and another node in "
        f"{outside:,.1f}. {test}"
    )
    # The test is of the whole ranking, so it says nothing of a number of nodes that the user set.
    they = "The ranking's top nodes" if core.beats_chance is None else "The core's nodes"
    where = ", within the strata" if facts.has_strata else ""
    is_sharper = facts.p_value <= LEVEL

    if facts.has_core and core.is_by_weights:
        meaning = "The core rests on the weights, which the test against chance cannot judge."
        return Answer("A core by weight", meaning, test)
    # In clustered data any top nodes meet each other often, so they must also form one group.
    n_pairs = core.size * (core.size - 1) / 2
    is_one_group = core.distinct or facts.n_inner > n_pairs / 2
    if facts.has_core and facts.meet_often and is_one_group:
        meaning = "The core's nodes meet each other more often than their activity explains."
        if facts.has_strata:
            meaning += " That takes no notice of the strata."
        grounds = (
            f"Two or more of them are in {facts.n_inner:,} of the {core.n_edges:,} distinct edges, "
            f"where their degrees would give about {facts.inner_by_degrees:,.0f}. {test}"
        )
        return Answer("A close-knit group", meaning, grounds)
    if facts.has_core and is_sharper and (facts.strength >= WEAK["degree"] or core.is_small_cover):
        return Answer("A core beyond hubs", f"{they} reach more edges than {busy} would.", test)
    if core.distinct:
        meaning = f"{they} are a class of their own, but are not shown to do better than {busy}."
        if is_sharper:
            meaning = f"{they} are a class of their own, and do a little better than {busy}."
        return Answer("A distinct core", meaning, degrees)
    if core.n_edges < ENOUGH_EDGES:
        meaning = (
            f"With {counted(core.n_edges, 'distinct edge')}, even a true core may pass no test."
        )
        return Answer("Too few edges to tell", meaning, test)
    if not facts.can_reject:
        return Answer("No answer", "The test needs at least 19 samples to say more.", test)
    if is_sharper and facts.has_core:
        meaning = f"{they} do a little better than {busy}, but mere clustering can do as much."
        return Answer("Weak", meaning, test)
    if is_sharper:
        meaning = f"The ranking does better than {busy}, but no one cut of it stands out."
        return Answer("Weak", meaning, test)
    if facts.has_core and inside > outside:
        meaning = f"{they} are busier than the rest, and are not shown to be more than that{where}."
        return Answer("Hubs", meaning, degrees)
    if facts.has_core:
        meaning = f"{they} are no busier than the rest, and the test does not bear them out{where}."
        return Answer("Unconfirmed", meaning, degrees)
    return Answer("No core", f"The ranking is not shown to do better than {busy}.", test)


def against_uniform_members(p_value: float, can_reject: bool) -> str:
    """For a test with the null "size", which the answer does not rest on."""
    if not can_reject:
        return ""
    how = "sharper" if p_value <= LEVEL else "not shown to be sharper"
    return f"By a lower bar, the ranking is {how} than if members were drawn at random."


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
    """Of a test alone, with no cut beside it. A p of 1 means that no shuffle was less sharp."""
    if p <= LEVEL and strength < WEAK[null]:
        return (
            "The evidence for a core is weak: the data differ from the shuffles, but by no more "
            "than clustering alone can give, as where edges recur within small groups."
        )
    if null == "size" and p <= LEVEL:
        return (
            "The top nodes cover the edges better than when members are drawn at random. They may "
            "be hubs and nothing more; the degree null tests that."
        )
    if null == "size":
        return (
            "There is no evidence of a core in who meets whom: edges with members drawn at random "
            "can give as sharp a ranking."
        )
    if p <= LEVEL:
        return (
            "The core is real in this sense: the top nodes cover the edges better than equally "
            "busy nodes do by chance."
        )
    if p == 1 and z == 0:
        return (
            "There is no evidence either way: every shuffle that keeps the degrees is exactly as "
            "sharp as the data. If there is a core, it follows from the degrees."
        )
    if p == 1 and z > _FAR:
        return (
            "This test cannot judge these data. The low-ranked nodes form edges among themselves "
            "more often than in any shuffle, as they do where groups keep to themselves, or beside "
            "a close-knit core."
        )
    if has_hubs:
        return (
            "There is no evidence of a core beyond hubs: shuffles that keep every node's degree "
            "can give one as sharp. That does not say that there is no core."
        )
    return (
        "There is no evidence of a core in who meets whom: no node is far busier than the rest, "
        "and shuffles that keep every node's degree can give as sharp a ranking."
    )


def _joined(*sentences: str) -> str:
    return " ".join(filter(None, sentences))

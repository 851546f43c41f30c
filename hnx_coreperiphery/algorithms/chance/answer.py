"""Is the core real? One plain answer, from two facts about it.

They are whether the core has a natural boundary, and whether it is more than its degrees. The test
against degrees cannot see the first: the textbook core is the only graph that has its degrees.
"""

from collections.abc import Hashable
from itertools import islice
from typing import NamedTuple, Protocol

import numpy as np
import pandas as pd

from ..._support.checks import Seed, make_rng
from ..._support.labels import positions_of
from ..._support.printing import counted
from ...edgesets import distinct_edges
from ...incidence import Incidence, degrees, edge_sizes
from ..cores.covers import hits
from ..cores.rules import RULE_TABLE
from ..cores.shuffles import enough_shuffles, ready_to_shuffle, shuffles_of
from ..cores.tiers import ENOUGH_EDGES, expected_misses, expected_singles
from ..scores import Scoring
from .controls import NO_CONTROLS, Controls
from .significance import Significance, shuffle_test
from .strength import strengths_of
from .verdicts import LEVEL, WEAK, strength_in_words

_DEVIATIONS = 2.5  # more than the usual 2, because the core was chosen from these same edges
_LEAST_RATIO = 1.5  # among many edges, any slight clustering would be significant


class Contacts(NamedTuple):
    """Each array counts the edges with no core member, with one, and with more."""

    observed: np.ndarray
    at_random: np.ndarray  # expected if the members were drawn uniformly
    by_degrees: np.ndarray  # about what to expect if they were drawn by their degrees
    median_degrees: tuple[float, float]  # in the core, and among the other members of the edges

    @property
    def are_close_knit(self) -> bool:
        """Whether the core's nodes meet each other more often than their degrees explain.

        Busy nodes raise an edge's rate by one factor for each of them that it holds. So this tests
        whether a second core member raises it by more than the first does.
        """
        if (self.by_degrees < 1).any() or self.observed[2] <= self.by_degrees[2]:
            return False
        counts = self.observed + 1 / 2  # so that a count of 0 has a logarithm
        contrast = np.array([1, -2, 1])
        log_ratio = contrast @ np.log(counts / self.by_degrees)
        standard_error = np.sqrt(contrast**2 @ (1 / counts))
        return bool(log_ratio > max(_DEVIATIONS * standard_error, np.log(_LEAST_RATIO)))


def contacts_of(edges: Incidence, core: np.ndarray) -> Contacts:
    """`edges` are distinct and join two or more nodes, and `core` has a flag for each node."""
    observed = _by_contacts(edges, core)
    degree = degrees(edges)
    inside, outside = degree[core & (degree > 0)], degree[~core & (degree > 0)]
    of_size = np.bincount(edge_sizes(edges))
    sizes = np.flatnonzero(of_size)
    counts = of_size[sizes]

    def with_the_rest(none: float, one: float) -> np.ndarray:
        return np.array([none, one, max(counts.sum() - none - one, 0)])

    n, k = len(inside) + len(outside), np.array([len(inside)])
    at_random = with_the_rest(
        expected_misses(n, k, sizes, counts)[0], expected_singles(n, k, sizes, counts)[0]
    )
    share = inside.sum() / degree.sum()
    by_degrees = with_the_rest(
        counts @ (1 - share) ** sizes, counts @ (sizes * share * (1 - share) ** (sizes - 1))
    )
    medians = _median(inside), _median(outside)
    return Contacts(observed, at_random, by_degrees, medians)


def contacts_in_shuffles(edges: Incidence, core: np.ndarray) -> np.ndarray:
    """The mean of `Contacts.observed` in a few shuffles, which `by_degrees` only estimates."""
    data = ready_to_shuffle(edges)
    core = core[positions_of(data.nodes, edges.nodes)]
    shuffles = islice(shuffles_of(data), enough_shuffles(data))
    return np.mean([_by_contacts(shuffle, core) for shuffle in shuffles], axis=0)


def _by_contacts(edges: Incidence, core: np.ndarray) -> np.ndarray:
    return np.bincount(np.minimum(hits(edges, core), 2), minlength=3)


def _median(degree: np.ndarray) -> float:
    return float(np.median(degree)) if len(degree) else 0.0


class Found(Protocol):
    """What the answer needs of a `CorePeriphery`, whose module imports this one."""

    @property
    def core(self) -> frozenset[Hashable]: ...
    @property
    def rule(self) -> str: ...
    @property
    def beats_chance(self) -> bool | None: ...
    @property
    def distinct(self) -> bool | None: ...
    @property
    def _is_small_cover(self) -> bool: ...
    def _flags(self, nodes: pd.Index) -> np.ndarray: ...


class Answer(NamedTuple):
    words: str  # a few
    grounds: str  # a few sentences
    strength: str  # one more, with the figures of the test against degrees
    test: Significance  # against the null that the user asked for
    caveat: str  # why the named core and that test can both be right, if they seem to disagree

    @property
    def evidence(self) -> str:
        return f"{self.grounds} {self.strength}"


class _Facts(NamedTuple):
    found: Found
    has_core: bool  # one that beats chance
    contacts: Contacts
    by_degree: Significance

    @property
    def is_by_weights(self) -> bool:
        return self.has_core and RULE_TABLE[self.found.rule].by_weights

    @property
    def is_close_knit(self) -> bool:
        # In clustered data any top nodes meet each other often, so they must also form one group.
        n_pairs = len(self.found.core) * (len(self.found.core) - 1) / 2
        is_one_group = self.found.distinct or self.contacts.observed[2] > n_pairs / 2
        return bool(self.has_core and is_one_group and self.contacts.are_close_knit)

    @property
    def is_sharper(self) -> bool:
        """Whether the ranking is at all sharper than in shuffles that keep the degrees."""
        return self.by_degree.p_value <= LEVEL


def answer_for(
    incidence: Incidence,
    found: Found,
    null: str,
    n_samples: int | None,
    seed: Seed,
    n_threads: int | None,
    progress: bool | None,
    controls: Controls = NO_CONTROLS,
) -> Answer:
    """The answer always rests on the test against degrees, whichever `null` is asked for."""
    options = n_samples, seed, n_threads, progress
    test = by_degree = shuffle_test(incidence, null, *options, controls)
    if null != "degree":
        by_degree = shuffle_test(incidence, "degree", *options, controls._replace(groups=None))
    facts = _facts(controls.scoring.scored_edges(incidence), found, by_degree, seed)
    words, sentences = _conclusion(facts)
    strength = strength_in_words(by_degree.strength, by_degree.p_value, by_degree.z_score)
    rivals = "equally busy nodes within the strata" if controls.has_strata else "equally busy nodes"
    figures = f"Against {rivals}, the strength is {strength}."
    return Answer(words, ". ".join(sentences) + ".", figures, test, _beside_the_core(test, facts))


def answer_in_words(incidence: Incidence, found: Found, by_degree: Significance) -> str:
    return _conclusion(_facts(incidence, found, by_degree, seed=0))[0]


def _facts(incidence: Incidence, found: Found, by_degree: Significance, seed: Seed) -> _Facts:
    has_core = bool(found.beats_chance)
    if found.beats_chance is None and found.core:  # a given size brings no evidence of its own
        scoring = Scoring(*by_degree._norms)
        has_core = strengths_of(incidence, ["size"], make_rng(seed), scoring)[0] >= WEAK["size"]
    contacts = contacts_of(distinct_edges(incidence, least_size=2), found._flags(incidence.nodes))
    return _Facts(found, has_core, contacts, by_degree)


def _conclusion(facts: _Facts) -> tuple[str, list[str]]:
    """The short answer, and the sentences that bear it out."""
    found, n_inner = facts.found, facts.contacts.observed[2]
    n_edges, nodes = int(facts.contacts.observed.sum()), counted(len(found.core), "node")
    if facts.is_by_weights:
        claim = f"The weights single out {nodes} beyond chance, which the shuffles cannot show"
        return "A core by weight", [claim]
    if facts.is_close_knit:
        claim = (
            f"Two or more of the core's {nodes} are in {n_inner:,} of the {n_edges:,} distinct "
            f"edges, where their degrees would give about {facts.contacts.by_degrees[2]:,.0f}"
        )
        return "A close-knit group", [claim]
    is_strong = facts.by_degree.strength >= WEAK["degree"] or found._is_small_cover
    if facts.has_core and facts.is_sharper and is_strong:
        claim = "The top nodes cover the edges better than their degrees explain"
        return "A core beyond hubs", [claim]

    inside, outside = facts.contacts.median_degrees
    degrees = (
        f"A typical core node is in {inside:,g} of the distinct edges, and a typical other member "
        f"in {outside:,g}"
    )
    if found.distinct:
        limit = "The degrees may explain its boundary, as they do that of the textbook core"
        return "A distinct core", [degrees, limit]
    if n_edges < ENOUGH_EDGES:
        claim = f"With {counted(n_edges, 'distinct edge')}, even a true core may pass no test"
        return "Too few edges to tell", [claim]
    if not facts.by_degree._can_reject:
        return "No answer", ["It takes at least 19 shuffles to reach the 5% level"]
    if facts.is_sharper and facts.has_core:
        claim = (
            "The top nodes cover the edges a little better than their degrees explain, but mere "
            "clustering can do as much"
        )
        return "Weak", [claim]
    if facts.is_sharper:
        return "Weak", ["The ranking is sharper than chance, but no cut of it beats chance"]
    if facts.has_core and inside > outside:
        return "Hubs", [degrees, "The core is not shown to be more than a set of busy nodes"]
    if facts.has_core:
        return "Weak", ["The core is not shown to be more than its degrees", degrees]
    return "No core", ["No set of top nodes is shown to stand out from chance"]


def _beside_the_core(test: Significance, facts: _Facts) -> str:
    found = facts.found
    is_named = bool(found.core) and found.beats_chance is not False
    if is_named == (test.p_value <= LEVEL) or not test._can_reject:
        return ""
    if not is_named:
        return "The test judges the whole ranking, which can beat chance although no one cut does."
    if found.beats_chance is None:
        return "The core named here is only the number of top nodes that was asked for."
    if facts.is_by_weights:
        return "The core named here rests on the weights alone."
    if facts.is_close_knit:
        return "The core named here rests on how often its nodes meet each other."
    if test.null == "size":
        return "The core named here has evidence of its own, and the test is of the whole ranking."
    if found.distinct:
        return "The core named here rests on its boundary, which this test does not look for."
    if facts.contacts.observed[0] >= facts.contacts.at_random[0]:
        return "The core named here rests on how busy its nodes are, which is a lower bar."
    return "The core named here does beat nodes picked at random, which is a lower bar."

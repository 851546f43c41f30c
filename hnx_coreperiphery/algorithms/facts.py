"""What is known of one core. Every sentence about it is made from these, in `verdicts`."""

from collections.abc import Hashable
from typing import NamedTuple


class CoreFacts(NamedTuple):
    """Of the cut. Edges are the distinct ones of two or more nodes. Pickles hold this class."""

    rule: str
    size: int
    n_nodes: int
    touched: float | None  # a share of the edges
    beats_chance: bool | None  # None if the user has set the core
    distinct: bool | None
    n_edges: int = 0
    are_all_edges: bool = True  # the data have no repeats, and no edges that are left out
    n_lone_edges: int = 0
    at_random: float = 0  # the share of the edges that as many random nodes would touch
    n_in_top: int = 0  # of the core, among as many of the top nodes
    n_strays: int = 0
    n_undecided: int = 0
    is_small_cover: bool = False
    is_by_weights: bool = False
    is_close_call: bool = False
    rival_sizes: tuple[int, ...] = ()  # of the much different cuts that beat chance, rising
    why_none: str = ""  # the rule's reason, if it names no core
    has_incidence_weights: bool = False
    touch: float | None = None  # the share of the weight that was asked for
    default_size: int = 0  # of the default core, beside nodes that the user gave
    n_in_default: int = 0
    apart: frozenset[Hashable] = frozenset()  # the nodes of large edges that the cut left out


class TestFacts(NamedTuple):
    """Of the test against degrees, and of the core's nodes beside what their degrees give."""

    core: CoreFacts
    has_core: bool  # it beats chance, or else the user set it and the ranking does
    p_value: float
    strength: float
    z_score: float
    can_reject: bool  # there were enough shuffles
    has_strata: bool
    n_inner: int  # the edges with two or more core nodes
    inner_by_degrees: float
    meet_often: bool  # the one is clearly above the other
    mean_degrees: tuple[float, float]  # in the core, and among the other members of the edges

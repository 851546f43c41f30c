"""Each node's chance of being in a planted core, from a small model fitted to simulations."""

import json
from collections.abc import Hashable, Iterator, Mapping
from functools import cache
from importlib import resources
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from ..._support.checks import is_flag
from ..._support.compiling import compiled
from ..._support.docstrings import documented
from ..._support.labels import as_labels, as_mapping, by_label, label_at, positions_of
from ..._support.runtime import ForEach, at_once, in_turn, thread_count, threads
from ...adapters.convert import incidence_of
from ...adapters.kinds import HypergraphLike, Weight
from ...edgesets import distinct_edges, select_edges
from ...errors import InputError, warn
from ...incidence import Incidence, degrees, edge_arrays, edge_sizes, with_weights, without_cells
from ...solver.beliefs import propagate
from ..cores.candidates import Cuts, auto_cut
from ..cores.covers import hits, minimal_cover
from ..cores.cuts import Cut, cover_cut
from ..cores.shuffles import data_and_shuffles, is_large, shuffles_of
from ..cores.strays import without_strays
from ..cores.tiers import Ranked, rank_edges
from ..profiles import profile_of
from ..scores import PAPER_NORMS, hypernsm
from ..verdicts import WEAK
from .refined import ROUNDS, layout_of, noise_level, prior_log_odds

_CERTAIN = 30.0  # the log odds of a known node
# What `_sum_over_edges` adds up over each node's edges, in the order of its columns.
_SUMS = ("led", "alone", "likely alone", "inverse size", "log size", "closeness")
_LED, _ALONE, _LIKELY_ALONE, _INVERSE_SIZE, _LOG_SIZE, _CLOSENESS = range(len(_SUMS))
# It also adds up the mean of each of these over the other members of an edge.
_OF_OTHERS = ("cover", "belief", "log degree", "leaf", "known in", "known out")
_N_SUMS, _N_OF_OTHERS = len(_SUMS), len(_OF_OTHERS)
# Its input has a column for each of `_OF_OTHERS`, and two more.
_COVER = _OF_OTHERS.index("cover")
_LOG_DEGREE = _OF_OTHERS.index("log degree")
_LOG_OUTSIDE, _TIER = _N_OF_OTHERS, _N_OF_OTHERS + 1
_N_TOTALS = _LOG_OUTSIDE + 1  # all but the tier are added up over an edge
_NODES_AT_ONCE = 1 << 13  # keeps the table of hidden units in the cache
_DIGITS = 5  # of the log odds; beyond them lies only rounding, which must not break ties
_DOUBT_OF_STRAYS = 0.2  # the chance that edges which look stray hold a core node
_SHUFFLES = 3  # for a warning, a rough comparison is enough
_ROUGH = 0.1  # error of the scores of large data; an area needs only their order


class Traits(NamedTuple):
    nodes: np.ndarray  # the positions of those that are in an edge
    by_node: dict[str, np.ndarray]  # a value for each of those
    shared: dict[str, float]  # what kind of hypergraph this is
    ranked: Ranked


class LogScores(NamedTuple):
    """Log scores, with the weights and without."""

    z: np.ndarray
    plain_z: np.ndarray


def scores_of(edges: Incidence, n_threads: int = 1, z: np.ndarray | None = None) -> LogScores:
    """`z` is the log scores of these edges, if they are at hand."""
    if z is None:
        z = hypernsm(edges, n_threads=n_threads).log_scores
    if np.ptp(edges.weights) == 0:
        return LogScores(z, z)
    unweighted = with_weights(edges, np.ones(len(edges.edges)))
    return LogScores(z, hypernsm(unweighted, n_threads=n_threads).log_scores)


def traits_of(
    edges: Incidence,
    known: np.ndarray,
    scores: LogScores | None = None,
    for_each: ForEach = in_turn,
) -> Traits:
    """`edges` are distinct and join two or more nodes. `known` is 1, -1 or 0 for each node."""
    z, plain_z = scores or scores_of(edges)
    ranked = rank_edges(edges, z)
    degree = ranked.degree
    noise = noise_level(ranked)
    nodes = np.flatnonzero(ranked.degree)
    prior = np.where(known == 0, prior_log_odds(z, degree), _CERTAIN * known)
    log_odds = propagate(layout_of(edges, for_each), prior, noise, ROUNDS, for_each)
    if (known < 0).any():  # these lead an edge only if nobody else can
        ranked = rank_edges(edges, np.where(known < 0, z - np.ptp(z[nodes]) - 1, z))
    cover = minimal_cover(ranked, known > 0).core

    belief = special.expit(log_odds)
    log_degree = np.log(np.maximum(degree, 1))
    log_outside = -np.logaddexp(0, np.minimum(log_odds, _CERTAIN))
    values = np.column_stack(
        [cover, belief, log_degree, degree == 1, known > 0, known < 0, log_outside, ranked.tier]
    )
    sums = np.zeros((len(values), _N_SUMS + _N_OF_OTHERS))
    _sum_over_edges(*edge_arrays(edges), values, sums, np.empty(_N_TOTALS))
    sums = sums[nodes].T
    z = z[nodes]
    plain_z = plain_z[nodes]
    count = degree[nodes]
    in_cover = cover[nodes]
    by_node = {
        "belief": np.arcsinh(np.clip(log_odds[nodes], -_CERTAIN, _CERTAIN)),
        "cover": in_cover.astype(np.float64),
        "log degree": log_degree[nodes],
        "leaf": (count == 1).astype(np.float64),
        "score": np.arcsinh(plain_z - _typical(plain_z, in_cover)),
        "weighted score": np.arcsinh(z - _typical(z, in_cover)),
    }
    for name, total in zip((*_SUMS, *_OF_OTHERS), sums, strict=True):
        by_node[f"mean {name}"] = total / count
        if name in ("led", "alone", "likely alone", "leaf"):
            by_node[f"total {name}"] = np.log1p(total)
    members = in_cover if in_cover.any() else np.ones(len(nodes), dtype=np.bool_)
    shared = {
        "cover share": np.log(members.mean()),
        "leaf share": by_node["leaf"].mean(),
        "sole share": (hits(edges, cover) == 1).mean(),
        "noise": noise,
        **{
            f"{name} in the cover": by_node[name][members].mean()
            for name in ("log degree", "mean log size", "mean cover", "mean leaf")
        },
    }
    return Traits(nodes, by_node, shared, ranked)


def _typical(z: np.ndarray, in_cover: np.ndarray) -> float:
    return float(np.median(z[in_cover] if in_cover.any() else z))


@compiled
def _sum_over_edges(
    offsets: np.ndarray,
    members: np.ndarray,
    values: np.ndarray,
    sums: np.ndarray,
    total: np.ndarray,
) -> None:
    """For each node `_SUMS`, and then each of `_OF_OTHERS` as a mean over an edge's other members.

    Those come from the edge's total less the node's own value, so a large edge costs its size.
    """
    for edge in range(len(offsets) - 1):
        edge_members = members[offsets[edge] : offsets[edge + 1]]
        best_tier, n_leaders, busiest = np.inf, 0, 0.0
        for j in range(_N_TOTALS):
            total[j] = 0
        for node in edge_members:
            for j in range(_N_TOTALS):
                total[j] += values[node, j]
            if values[node, _TIER] < best_tier:
                best_tier, n_leaders = values[node, _TIER], 0
            n_leaders += values[node, _TIER] == best_tier
            busiest = max(busiest, values[node, _LOG_DEGREE])
        size = len(edge_members)
        log_size = np.log(size)
        for node in edge_members:
            node_values, node_sums = values[node], sums[node]
            node_sums[_LED] += (node_values[_TIER] == best_tier) / n_leaders
            node_sums[_ALONE] += total[_COVER] == node_values[_COVER]  # no other is in the cover
            others_outside = total[_LOG_OUTSIDE] - node_values[_LOG_OUTSIDE]
            node_sums[_LIKELY_ALONE] += np.exp(max(others_outside, -_CERTAIN))
            node_sums[_INVERSE_SIZE] += 1 / size
            node_sums[_LOG_SIZE] += log_size
            node_sums[_CLOSENESS] += 1 / (1 + busiest - node_values[_LOG_DEGREE])
            for j in range(_N_OF_OTHERS):
                node_sums[_N_SUMS + j] += (total[j] - node_values[j]) / (size - 1)


class NoPlantedCore(InputError):
    """No cut beats chance, so any probability would be made up."""


@documented
def core_probability(
    H: HypergraphLike,
    *,
    known: Mapping[Any, bool] | None = None,
    weight: Weight = "weight",
    n_threads: int | None = None,
) -> dict[Hashable, float]:
    """Give each node's probability of belonging to a planted core.

    A planted core is a set of nodes that nearly every edge touches because of how the data were
    collected. For example, if mail is taken from some people's mailboxes, every mail involves one
    of those people. This function estimates who they were.

    Parameters
    ----------
    known : mapping, optional
        What you already know: True for some nodes of the core, and False for some outside it. They
        get the probabilities 1 and 0, and inform the rest. An edge whose members are all False
        counts as noise, with a warning.

    Returns
    -------
    dict
        Node to probability. A node that no edge joins to another gets 0, unless it is known.

    Raises
    ------
    InputError
        If no cut of the nodes beats chance, and no node is `known`.

    See Also
    --------
    refined_core_score : Ranks for the same purpose, and also uses edges of one node.
    detect_core : Names a core, whether or not it was planted.

    Notes
    -----
    This is the library's own heuristic, and is not in the paper. It is a small neural network that
    was fitted to simulated data. It involves no randomness, and leaves out edges of one node. See
    docs/method.md#a-probability-for-each-node, and for how far to trust the numbers,
    docs/recovery.md#calibration-of-the-probability.

    Edges that `detect_core` would take as stray count for little, so their members are not taken
    for core. The probabilities assume that there is a planted core. If the data have hubs but no
    other sign of one, a warning says so, unless some nodes are `known`.

    Examples
    --------
    >>> chance = cp.core_probability([[1, 2], [2, 3]], known={2: False})
    >>> [node for node in chance if chance[node] > 0.5]
    [1, 3]
    """
    incidence = without_cells(incidence_of(H, weight), "core_probability")
    return probability_of(incidence, known, thread_count(n_threads))


def probability_of(
    incidence: Incidence,
    known: Mapping[Any, bool] | None,
    n_threads: int,
    z: np.ndarray | None = None,
    as_ranking: bool = False,
) -> dict[Hashable, float]:
    """`z` is the hypergraph's log scores at the default p and q, if they are at hand.

    What serves only `as_ranking` may rank mere hubs, so the data are not shuffled to tell.
    """
    marks = _marks(known, incidence.nodes)
    edges = distinct_edges(incidence, least_size=2)
    chance = np.zeros(len(marks))
    if (marks < 0).any():
        edges = _without_noise(edges, marks < 0)
    if len(edges.edges):
        if len(edges.edges) < len(incidence.edges):
            z = None  # the traits need the scores of the edges that are left
        scores = scores_of(edges, n_threads, z)
        is_checked = not marks.any()
        # The check keeps one thread busy.
        other_threads = max(n_threads - 1, 1) if is_checked else n_threads

        def are_mere_hubs() -> bool:
            once = with_weights(edges, np.ones(len(edges.edges)))
            cut = _cut_beyond_chance(edges, once, scores)
            is_shown = as_ranking or cut.distinct or cut.is_small_cover
            return not is_shown and not _is_sharper_than_hubs(once, scores, n_threads)

        chance, only_hubs = at_once(
            n_threads,
            lambda: _chances_despite_strays(edges, marks, other_threads, scores),
            lambda: is_checked and are_mere_hubs(),
        )
        if only_hubs:
            warn(
                "the data have hubs, but no other sign of a planted core. The probabilities say "
                "who is in one if the way that the data were collected has made one"
            )
    return by_label(incidence.nodes, np.where(marks == 0, chance, marks > 0))


def _chances_despite_strays(
    edges: Incidence, marks: np.ndarray, n_threads: int, scores: LogScores
) -> np.ndarray:
    """The net would take a member of each stray edge for core, so it also runs without those."""
    chance, ranked = _chances(edges, marks, n_threads, scores)
    if not (cover := without_strays(cover_cut(ranked), ranked)).stray_share:
        return chance
    proper = select_edges(edges, hits(edges, cover.core | (marks > 0)) > 0)
    if_stray, _ = _chances(proper, marks, n_threads, scores_of(proper, n_threads))
    return _DOUBT_OF_STRAYS * chance + (1 - _DOUBT_OF_STRAYS) * if_stray


def _chances(
    edges: Incidence, marks: np.ndarray, n_threads: int, scores: LogScores
) -> tuple[np.ndarray, Ranked]:
    """Each node's probability if every edge counts, and the ranking that it rests on."""
    with threads(n_threads) as for_each:
        traits = traits_of(edges, marks, scores, for_each)
    odds = log_odds(traits, _model())
    if (marks < 0).any():
        # If all but one member of an edge are known to be outside, the last must be core. The
        # beliefs know that, and the fitted model may not, so the higher of the two counts.
        with_one_candidate = select_edges(edges, hits(edges, marks >= 0) == 1)
        in_such_edge = degrees(with_one_candidate)[traits.nodes] > 0
        odds_by_belief = np.sinh(traits.by_node["belief"])
        odds = np.where(in_such_edge, np.maximum(odds, odds_by_belief), odds)
    chance = np.zeros(len(marks))
    chance[traits.nodes] = special.expit(odds.round(_DIGITS))
    return chance, traits.ranked


def _cut_beyond_chance(edges: Incidence, once: Incidence, scores: LogScores) -> Cut:
    """The default cut of the memberships alone: `once` has the edges without their weights."""
    ranked = rank_edges(edges, scores.z)
    cut = auto_cut(Cuts(ranked._replace(edges=once), PAPER_NORMS[0]))
    if not cut.is_core and not cover_cut(ranked).is_core:
        raise NoPlantedCore(
            "the data give no sign of a planted core, since no few nodes touch more edges than "
            "chance gives"
        )
    return cut


def _is_sharper_than_hubs(once: Incidence, scores: LogScores, n_threads: int) -> bool:
    """Noise can spoil the cover of a true core, and still leave its ranking sharp."""
    areas = islice(_profile_areas(once, scores.plain_z, n_threads), 1 + _SHUFFLES)
    of_data = next(areas)
    return all(of_data < (1 - WEAK["degree"]) * by_chance for by_chance in areas)


def _profile_areas(edges: Incidence, z: np.ndarray, n_threads: int) -> Iterator[float]:
    """That of the data, and then that of one shuffle after another."""
    if not is_large(edges):
        yield from (profile_of(each.edges, each.z).mean() for each in data_and_shuffles(edges))
        return
    # Here labels and luck hardly count, so the data need no renumbering.
    yield profile_of(edges, z).mean()
    for shuffle in shuffles_of(edges):
        rough = hypernsm(shuffle, tol=_ROUGH, n_threads=n_threads).log_scores
        yield profile_of(shuffle, rough).mean()


def log_odds(traits: Traits, model: Mapping[str, Any]) -> np.ndarray:
    """Apply the fitted net, which has one layer of hidden units.

    The model has a row for each trait: the least and the greatest value that the fit saw, and then
    a weight for each hidden unit. Traits are held to that range, so that unusual data cannot give
    extreme answers.
    """
    rows = {name: np.array(row) for name, row in model["traits"].items()}
    bias = np.array(model["hidden bias"])
    for name, value in traits.shared.items():
        least, greatest = rows[name][:2]
        bias += np.clip(value, least, greatest) * rows[name][2:]
    node_rows = np.array([rows[name] for name in traits.by_node])
    least, greatest, weights = node_rows[:, 0], node_rows[:, 1], node_rows[:, 2:]
    result = np.empty(len(traits.nodes))
    for first in range(0, len(result), _NODES_AT_ONCE):
        part = slice(first, first + _NODES_AT_ONCE)
        values = np.array([column[part] for column in traits.by_node.values()]).T
        hidden = np.clip(values, least, greatest) @ weights + bias
        result[part] = np.tanh(hidden) @ model["output"] + model["output bias"]
    return result


@cache
def _model() -> Any:
    """The fitted numbers, which benchmarks/fit_probability.py writes."""
    return json.loads(resources.files(__package__).joinpath("probability.json").read_text("utf-8"))


def _marks(known: Mapping[Any, bool] | None, nodes: pd.Index) -> np.ndarray:
    """1 for a known core node, -1 for a known periphery node, and else 0."""
    marks = np.zeros(len(nodes), dtype=np.int8)
    if known is not None:
        known = as_mapping(known, "known", "node")
        for node, flag in known.items():
            if not is_flag(flag):
                raise InputError(f"known must give True or False, but node {node!r} has {flag!r}")
        given = as_labels(known)
        positions = positions_of(given, nodes)
        if (positions < 0).any():
            raise InputError(f"{label_at(given, positions.argmin())} in known is not a node")
        marks[positions] = [1 if flag else -1 for flag in known.values()]
    return marks


def _without_noise(edges: Incidence, outside: np.ndarray) -> Incidence:
    """Drop the edges whose members are all known to be `outside` the core."""
    missed = hits(edges, outside) == edge_sizes(edges)
    if missed.any():
        warn(
            f"{missed.sum():,} edge(s), such as {label_at(edges.edges, missed.argmax())}, have "
            "only members known to be outside the core, and count as noise"
        )
    return select_edges(edges, ~missed)

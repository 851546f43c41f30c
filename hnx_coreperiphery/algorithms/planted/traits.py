"""The numbers by which `core_probability` judges a node. None depends on labels or on scale."""

from typing import NamedTuple

import numpy as np
from scipy import special

from ..._support.compiling import in_place
from ..._support.runtime import ForEach, in_turn
from ...incidence import Incidence, edge_arrays, with_weights
from ...solver.beliefs import propagate
from ..cores.covers import hits, minimal_cover
from ..cores.tiers import Ranked, rank_edges
from ..scores import hypernsm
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


@in_place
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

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
# What is added up over each node's edges; see `_sum_over_edges`.
_SUMS = ("led", "alone", "likely alone", "inverse size", "log size", "closeness")
_OF_OTHERS = ("cover", "belief", "log degree", "leaf", "known in", "known out")


class Traits(NamedTuple):
    nodes: np.ndarray  # the positions of those that are in an edge
    by_node: dict[str, np.ndarray]  # a value for each of those
    shared: dict[str, float]  # what kind of hypergraph this is
    ranked: Ranked


def traits_of(
    edges: Incidence, known: np.ndarray, n_threads: int = 1, for_each: ForEach = in_turn
) -> Traits:
    """`edges` are distinct and join two or more nodes. `known` is 1, -1 or 0 for each node."""
    z = plain_z = hypernsm(edges, n_threads=n_threads).log_scores
    if np.ptp(edges.weights) > 0:
        unweighted = with_weights(edges, np.ones(len(edges.edges)))
        plain_z = hypernsm(unweighted, n_threads=n_threads).log_scores
    ranked = rank_edges(edges, z)
    degree, noise, nodes = ranked.degree, noise_level(ranked), np.flatnonzero(ranked.degree)
    prior = np.where(known == 0, prior_log_odds(z, degree), _CERTAIN * known)
    log_odds = propagate(layout_of(edges, for_each), prior, noise, ROUNDS, for_each)
    if (known < 0).any():  # these lead an edge only if nobody else can
        ranked = rank_edges(edges, np.where(known < 0, z - np.ptp(z[nodes]) - 1, z))
    cover = minimal_cover(ranked, known > 0).core

    belief, log_degree = special.expit(log_odds), np.log(np.maximum(degree, 1))
    outside = -np.logaddexp(0, np.minimum(log_odds, _CERTAIN))
    values = np.column_stack(
        [cover, belief, log_degree, degree == 1, known > 0, known < 0, outside, ranked.tier]
    )
    sums = np.zeros((len(values), len(_SUMS) + len(_OF_OTHERS)))
    _sum_over_edges(*edge_arrays(edges), values, sums, np.empty(7))
    sums = sums[nodes].T
    z, plain_z, count, in_cover = z[nodes], plain_z[nodes], degree[nodes], cover[nodes]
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
        best, leaders, busiest = np.inf, 0, 0.0
        for j in range(7):
            total[j] = 0
        for node in edge_members:
            for j in range(7):
                total[j] += values[node, j]
            if values[node, 7] < best:
                best, leaders = values[node, 7], 0
            leaders += values[node, 7] == best
            busiest = max(busiest, values[node, 2])
        size = len(edge_members)
        log_size = np.log(size)
        for node in edge_members:
            node_values, node_sums = values[node], sums[node]
            node_sums[0] += (node_values[7] == best) / leaders
            node_sums[1] += total[0] == node_values[0]
            node_sums[2] += np.exp(max(total[6] - node_values[6], -_CERTAIN))
            node_sums[3] += 1 / size
            node_sums[4] += log_size
            node_sums[5] += 1 / (1 + busiest - node_values[2])
            for j in range(6):
                node_sums[6 + j] += (total[j] - node_values[j]) / (size - 1)

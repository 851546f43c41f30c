import networkx as nx
import numpy as np
import pytest

import hnx_coreperiphery as cp

from ..reference import random_edges


def plain_core_number(edges, least):
    numbers = dict.fromkeys(set().union(*edges), 0)
    for k in range(1, len(edges) + 1):
        nodes, before = set(numbers), None
        while nodes != before:
            left = {
                frozenset(nodes & set(edge)) for edge in edges if len(nodes & set(edge)) >= least
            }
            before, nodes = nodes, {v for v in nodes if sum(v in edge for edge in left) >= k}
        numbers.update(dict.fromkeys(nodes, k))
    return numbers


@pytest.mark.parametrize("seed", range(25))
def test_small_hypergraphs_by_brute_force(seed):
    edges = random_edges(seed, n=9 + seed % 8, m=8 + seed, largest=8)
    plain = {least: plain_core_number(edges, least) for least in range(1, 10)}
    assert {least: cp.core_number(edges, min_size=least) for least in plain} == plain
    used = [own for least, own in plain.items() if least > 1 and any(own.values())]
    expected = {v: sum(own[v] / max(own.values()) for own in used) for v in plain[1]}
    assert cp.hypercoreness(edges) == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(6))
def test_edges_of_many_sizes_give_the_sum_of_the_core_numbers(seed):
    """Large enough for compiled code. Most sizes are then peeled degree by degree."""
    rng = np.random.default_rng(seed)
    edges = [set((300 * rng.random(size) ** 2).astype(int)) for size in rng.integers(2, 90, 70)]
    edges += [list(edge)[: len(edge) - seed % 3] for edge in edges[:30]]  # these become twins
    H = cp.to_incidence(edges)
    numbers = np.array([list(cp.core_number(H, min_size=m).values()) for m in range(2, 91)])
    expected = (numbers / np.maximum(numbers.max(axis=1, keepdims=True), 1)).sum(axis=0)
    assert list(cp.hypercoreness(H).values()) == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(5))
def test_graphs_as_networkx(seed):
    for G in (nx.gnm_random_graph(200, 150 * (seed + 1), seed), nx.karate_club_graph()):
        assert cp.core_number(G) == nx.core_number(G)


def test_a_huge_edge_and_none():
    assert cp.hypercoreness([range(50_000), [0, -1]])[5] == 49_999
    assert cp.hypercoreness([]) == cp.core_number([]) == {} and cp.core_number([[1]]) == {1: 0}


def test_a_users_row_cannot_hide_one_of_ours():
    with pytest.raises(cp.InputError, match="built-in row"):
        cp.compare_methods([[1, 2], [1, 3]], scores={"probability": {1: 0, 2: 1, 3: 0}})

from itertools import combinations, pairwise
from math import comb, log

import networkx as nx
import numpy as np
import pytest

import hnx_coreperiphery as cp

from ..reference import dataset, members, noisy_case


def planted(seed, ends=(20, 220, 2000), shares=(0.5, 0.45, 0.05), m=8000):
    """Each edge has one member from the layer that leads it, and the rest from further out."""
    rng, starts, edges = np.random.default_rng(seed), (0, *ends), []
    for layer in rng.choice(len(ends), m, p=shares):
        others = rng.integers(starts[layer], ends[-1], rng.integers(1, 4)).tolist()
        edges.append([int(rng.integers(starts[layer], ends[layer])), *others])
    return edges, np.repeat(range(len(ends)), np.diff(starts))


def plain_fit(edges, order, ends):
    """The description length and the rates, from the formula."""
    n, length, rates = len(order), 0, []
    for start, stop in pairwise((0, *ends)):
        led = sum(start <= min(map(order.index, edge)) < stop for edge in edges)
        chance = sum(
            (comb(n - start, len(e)) - comb(n - stop, len(e))) / comb(n, len(e)) for e in edges
        )
        rates.append(led / chance if led else 0)
        length += (
            -led * log(rates[-1] or 1) + (stop - start) * log(n / (stop - start)) + log(len(edges))
        )
    return length, rates


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("count", [2, 3, 4])
def test_the_cuts_are_the_best_with_falling_rates(seed, count):
    edges = list(
        {frozenset(edge) for edge in planted(seed, (2, 6, 16), m=50)[0] if len(set(edge)) > 1}
    )
    weight = dict(enumerate(np.random.default_rng(seed).uniform(1, 2, len(edges))))
    found = cp.core_layers(edges, n_layers=count, weight=weight)
    order, n = found.node_table().index.tolist(), len(found.layer)
    fits = [plain_fit(edges, order, (*cuts, n)) for cuts in combinations(range(1, n), count - 1)]
    length, rates = min(fit for fit in fits if all(a > b for a, b in pairwise(fit[1])))
    assert found.to_dataframe().rate.tolist() == pytest.approx(rates)
    assert found.description_length == pytest.approx(length - plain_fit(edges, order, [n])[0])


@pytest.mark.parametrize("seed", range(3))
def test_three_planted_layers_come_back_and_so_do_their_rates(seed):
    edges, truth = planted(seed)
    found = cp.core_layers(edges)
    assert found.n_layers == 3
    assert np.mean([truth[node] == layer for node, layer in found.layer.items()]) >= 0.97
    sample = found.sample(seed=seed, as_incidence=True)
    assert sorted(map(len, members(sample))) == sorted(
        len(e) for e in set(map(frozenset, edges)) if len(e) > 1
    )
    refit = cp.core_layers(sample).to_dataframe()
    assert refit.rate.tolist() == pytest.approx(found.to_dataframe().rate.tolist(), rel=0.15)


@pytest.mark.slow
def test_a_sample_is_uniform_within_a_layer_and_repeats_by_seed():
    found = cp.core_layers(nx.karate_club_graph())
    draws = [members(found.sample(seed=seed, as_incidence=True)) for seed in range(200)]
    inside = np.mean([len(edge & found.layers[0]) == 2 for draw in draws for edge in draw]) * 78
    assert inside == pytest.approx(59 * 10 / (10 + 5 * 29), rel=0.1)
    assert set(members(cp.to_incidence(found.sample(seed=0)))) == set(draws[0]) != set(draws[1])


@pytest.mark.slow
def test_uniform_hypergraphs_have_one_layer_and_a_planted_core_two():
    assert sum(cp.core_layers(noisy_case(seed, 1)[0]).n_layers > 1 for seed in range(20)) <= 1
    edges, core = noisy_case(0, 0.3)
    inner, _ = cp.core_layers(edges).layers
    assert inner == cp.detect_core(edges, rule="layers").core and len(inner ^ core) <= 1


def test_the_default_is_readable(paper_data):
    table = cp.core_layers(dataset("email-Enron")).to_dataframe()
    assert len(table) == 5 and table.rate.is_monotonic_decreasing
    assert table.edge_share.sum() == pytest.approx(1) and table.nodes.sum() == 4423


@pytest.mark.parametrize("H", [[], [[1]], nx.cycle_graph(5)])
def test_nothing_to_cut(H):
    found = cp.core_layers(H)
    assert found.n_layers == 1 and set(found.layer.values()) <= {0}
    assert "no structure" in str(found) and "<table" in found._repr_html_()
    for count in (0, 2, 10**9):
        with pytest.raises(cp.InputError, match="n_layers"):
            cp.core_layers(H, n_layers=count)

import math
from collections import Counter
from itertools import combinations, permutations

import hypernetx as hnx
import numpy as np
import pytest
from scipy import special, stats

import hnx_coreperiphery as cp
from hnx_coreperiphery.generators.logistic import Candidates

from ..reference import members


def candidates(n, max_size):
    return [e for size in range(2, max_size + 1) for e in combinations(range(1, n + 1), size)]


def mu(edge, n, q=10):
    return sum(((n - i) / n) ** q for i in edge) ** (1 / q)


def draw(*args, **options):
    return cp.random_cp_hypergraph(*args, as_incidence=True, **options)


def test_edge_probability_is_the_formula():
    for edge in candidates(6, 6):
        paper = 1 / (1 + math.exp(-mu(edge, 6) / len(edge)))
        assert cp.edge_probability(edge[::-1], 6) == pytest.approx(paper)
        sparse = 1 / (1 + math.exp(-7 * (mu(edge, 6, 2) / len(edge) ** 2 - 0.3)))
        options = {"q": 2, "xi": lambda size: size**-2, "sharpness": 7, "threshold": 0.3}
        assert cp.edge_probability(edge, 6, **options) == pytest.approx(sparse)


@pytest.mark.slow
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"sharpness": 12, "threshold": 0.5},
        {"sharpness": 60, "q": 1, "n_edges": 8},
        {"sharpness": 30, "q": 900, "n_edges": {2: 3, 4: 6}},
    ],
)
def test_each_edge_is_as_frequent_as_its_probability(options):
    rng, runs, n = np.random.default_rng(0), 300, 9
    drawn = [members(draw(n, 4, seed=rng, **options)) for _ in range(runs)]
    counts = Counter(edge for edges in drawn for edge in edges)
    edges = candidates(n, 4)
    seen = np.array([counts[frozenset(edge)] for edge in edges])
    P = np.array([cp.edge_probability(edge, n, max_size=4, **options) for edge in edges])
    assert seen.sum() == counts.total()
    tails = np.minimum(stats.binom.cdf(seen, runs, P), stats.binom.sf(seen - 1, runs, P))
    assert tails.min() > 0.001 / len(edges)
    variance = (P * (1 - P)).sum()
    assert abs(seen.sum() - runs * P.sum()) < 4 * math.sqrt(runs * variance)
    assert np.var([len(edges) for edges in drawn]) == pytest.approx(
        variance, rel=0.3
    )  # independent


@pytest.mark.parametrize(("q", "gain"), [(10, 0.3), (10, 30), (1, 30), (2, 3000), (1000, 50)])
@pytest.mark.parametrize("expected", [5, 2000, 150_000])
def test_calibration_beyond_listing_against_listing(q, gain, expected):
    n = 50
    closeness = (n - np.array(list(combinations(range(1, n + 1), 4)))) / n
    norms = np.exp(special.logsumexp(q * np.log(closeness + 1e-300), axis=1) / q)
    offset = Candidates(n, 4, q, gain).offset_for(expected)
    assert special.expit(gain * norms - offset).sum() == pytest.approx(expected, rel=0.005)


def test_maximum_likelihood_orders_are_those_that_maximise_the_objective():
    n, everything = 5, candidates(5, 3)
    for options in [{}, {"sharpness": 9, "threshold": {2: 0.35, 3: 0.28}}]:
        present = set(members(draw(n, 3, seed=3, **options)))
        P = {frozenset(edge): cp.edge_probability(edge, n, **options) for edge in everything}
        likelihood, objective = [], []
        for order in permutations(range(1, n + 1)):
            moved = {frozenset(order[v - 1] for v in edge) for edge in present}
            likelihood.append(sum(math.log(p if e in moved else 1 - p) for e, p in P.items()))
            objective.append(sum(mu(edge, n) / len(edge) for edge in moved))
        assert np.ptp(objective) > 0.1
        best = np.array(likelihood) > max(likelihood) - 1e-11
        assert (best == (np.array(objective) > max(objective) - 1e-11)).all()


def test_a_large_sparse_model_has_its_counts_and_its_core():
    incidence = draw(20_000, 6, n_edges={2: 20_000, 6: 40_000}, sharpness=60, seed=0)
    sizes = Counter(incidence.matrix.sum(axis=0))
    assert sizes == pytest.approx({2: 20_000, 6: 40_000}, rel=0.03)
    assert list(incidence.nodes) == list(range(1, 20_001)) and set(incidence.weights) == {1}
    assert np.median(cp.hypernsm(incidence).to_dataframe().index[:200]) < 1000


def test_seeds_types_and_extremes():
    H = cp.random_cp_hypergraph(8, 3, seed=1)
    assert isinstance(H, hnx.Hypergraph)
    assert members(cp.to_incidence(H)) == members(draw(8, 3, seed=1)) != members(draw(8, 3, seed=2))
    assert len(draw(1, 3).edges) == len(draw(9, 3, n_edges=0).edges) == 0
    assert len(draw(5, 9, n_edges=26).edges) == 26
    assert len(cp.random_cp_hypergraph(9, 3, threshold=1e6).nodes) == 0


@pytest.mark.parametrize(
    ("args", "options", "message"),
    [
        ((1000, 3), {}, r"about 9\d,\d{3},\d{3} edges.*n_edges"),
        ((10**5, 5), {"n_edges": 10**8}, "100,000,000 edges.*max_edges"),
        ((5, 2), {"n_edges": 11}, "10 candidates"),
        ((5, 2), {"n_edges": {3: 1}}, "size 3"),
        ((5, 2), {"n_edges": 3, "threshold": 1}, "only one of"),
        ((5, 3), {"threshold": {2: 1}}, "threshold for size 3"),
        ((5, 1), {}, "max_size"),
        ((5, 2), {"sharpness": 0}, "sharpness"),
        ((5, 2), {"q": 0.5}, "q must"),
        ((5, 2), {"seed": "x"}, "seed"),
    ],
)
def test_bad_requests(args, options, message):
    with pytest.raises(cp.InputError, match=message):
        cp.random_cp_hypergraph(*args, **options)


@pytest.mark.parametrize("edge", [[1], [1, 1, 2], [0, 1], [1, 6], [1.5, 2], 3])
def test_bad_edges(edge):
    with pytest.raises(cp.InputError, match="edge"):
        cp.edge_probability(edge, 5)

import pickle

import hypernetx as hnx
import numpy as np
import pytest
from scipy import optimize

import hnx_coreperiphery as cp
from hnx_coreperiphery.algorithms.ranking import ranking
from hnx_coreperiphery.solver import iteration, kernels

from ..reference import dataset, plain_log_scores, plain_scores, random_edges

# nodes, distinct edges, top node, its score, least score, objective
REFERENCE = {
    "email-Enron": (4423, 5734, 57, 0.908702377, 1.1799533e-05, 4818.9464),
    "email-W3C": (14317, 19821, 1375, 0.771889792, 4.3111170e-05, 6235.18046),
    "cora": (2314, 1557, 164, 0.819317873, 2.8731815e-03, 268.809476),
    "citeseer": (2140, 1075, 391, 0.789828024, 1.0172124e-03, 179.997582),
    "pubmed": (10688, 7962, 15813, 0.653708251, 2.8509114e-05, 1100.08775),
    "NDC-classes": (1161, 1090, 18, 0.795195072, 3.6042631e-04, 14306.7657),
    "NDC-substances": (5556, 10273, 259, 0.735954890, 2.9783256e-06, 53502.9486),
    "tags-ask-ubuntu": (3029, 147222, 1731, 0.776191648, 2.2693517e-05, 83698.0972),
    "email-Eu": (1005, 25148, 3, 0.720268212, 2.8406773e-06, 76977.2007),
}


@pytest.mark.parametrize("name", REFERENCE)
def test_paper_data(paper_data, name):
    incidence = dataset(name)
    s = cp.hypernsm(incidence)
    found = (*incidence.matrix.shape, s.nodes[s.scores.argmax()])
    assert found == REFERENCE[name][:3]
    figures = (s.scores.max(), s.scores.min(), s.objective)
    np.testing.assert_allclose(figures, REFERENCE[name][3:], rtol=5e-8)
    np.testing.assert_allclose(s.scores, plain_scores(incidence), rtol=1e-8)
    assert s.n_iter <= 45
    assert 0 <= s.optimality_gap <= 1e-10


@pytest.mark.slow
@pytest.mark.parametrize(("p", "q"), [(10.1, 10), (101, 100), (2, 1.5), (40, 10)])
def test_enron_at_other_exponents(paper_data, p, q):
    solution = cp.hypernsm(dataset("email-Enron"), p=p, q=q)
    expected, passes = plain_log_scores(dataset("email-Enron"), p, q, 1e-8)
    np.testing.assert_allclose(solution.log_scores, expected, atol=1e-7, rtol=0)
    assert solution.n_iter <= (passes / 2 if p / q < 1.1 else passes)


def test_the_papers_examples():
    plane = cp.core_score(cp.hyperplane())
    expected = {13: 0.959794389, 1: 0.911574535, 12: 0.56999356, 14: 0.361350195, 2: 0.104486977}
    assert {node: plane[node] for node in expected} == pytest.approx(expected, rel=2e-8)
    cycle = cp.hypernsm(cp.hypercycle()).to_dataframe()
    assert cycle.index[:5].tolist() == [3, 10, 6, 1, 15]
    assert cycle.score.iloc[[0, 4]].tolist() == pytest.approx([0.929113543, 0.746832363], rel=2e-8)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(("p", "q"), [(11, 10), (3, 2), (8, 1.2)])
def test_a_general_optimiser_finds_the_same(seed, p, q):
    edges = random_edges(seed, n=6, m=8, largest=4)
    solution = cp.hypernsm(edges, p=p, q=q)
    rows = [solution.nodes.get_indexer(edge) for edge in edges]

    def scores(t):
        x = np.abs(t) ** (2 / q)  # in x itself the objective is too flat near 0 for BFGS
        return x / np.linalg.norm(x, p)

    def objective(x):
        return sum(np.linalg.norm(x[row], q) / len(row) for row in rows)

    best = optimize.minimize(
        lambda t: -objective(scores(t)), np.ones(len(solution.nodes)), tol=1e-9
    )
    assert solution.objective == pytest.approx(-best.fun, rel=1e-8)
    assert solution.objective == pytest.approx(objective(solution.scores), rel=1e-12)
    np.testing.assert_allclose(solution.scores**q, scores(best.x) ** q, atol=1e-5)


@pytest.mark.parametrize("seed", range(10))
def test_labels_order_scale_and_start_do_not_matter(seed):
    rng = np.random.default_rng(seed)
    edges = random_edges(seed, n=30, m=40)
    weights = dict(enumerate(10 ** rng.uniform(-2, 2, 40)))
    scores = cp.core_score(edges, weight=weights)
    new = {node: f"v{name}" for node, name in enumerate(rng.permutation(30))}
    shuffled = {e: [new[v] for v in edges[e][::-1]] for e in rng.permutation(40)}
    again = cp.core_score(
        shuffled,
        weight={e: w * 1e7 for e, w in weights.items()},
        x0={name: 10 ** rng.uniform(-200, 200) for name in new.values()},
    )
    assert {v: again[new[v]] for v in scores} == pytest.approx(scores, rel=1e-8, abs=0)


@pytest.mark.parametrize(("p", "q"), [(11, 10), (10.3, 10), (41, 40), (1.2, 1.1)])
@pytest.mark.parametrize("seed", range(3))
def test_weights_over_24_orders_of_magnitude(seed, p, q):
    weights = dict(enumerate(10 ** np.random.default_rng(seed).uniform(-12, 12, 15)))
    incidence = cp.to_incidence(random_edges(seed, n=25), weight=weights)
    expected, _ = plain_log_scores(incidence, p, q, 1e-10)
    found = cp.hypernsm(incidence, p=p, q=q).log_scores
    np.testing.assert_allclose(found, expected, atol=1e-8, rtol=0)


@pytest.mark.slow
def test_the_safeguard_rescues_momentum_that_fails(paper_data, monkeypatch):
    incidence = dataset("email-Enron")
    expected = cp.hypernsm(incidence, p=10.1).log_scores
    bold, *cautious = iteration._schemes(10.1, 10)
    cycling = (3.6 / 9.1, 0.66, bold[2])
    monkeypatch.setattr(iteration, "_schemes", lambda p, q: [cycling])
    with pytest.raises(cp.ConvergenceError):
        cp.hypernsm(incidence, p=10.1, max_iter=500)
    for fallback in (cautious, cautious[-1:]):
        monkeypatch.setattr(iteration, "_schemes", lambda p, q, rest=fallback: [cycling, *rest])
        found = cp.hypernsm(incidence, p=10.1).log_scores
        np.testing.assert_allclose(found, expected, atol=1e-8, rtol=0)


def test_the_kernels_exp_and_log_are_good_to_rounding():
    x = np.concatenate([np.linspace(-699, 699, 20_001), np.linspace(-1, 1, 20_001)])
    found = np.empty_like(x)
    kernels.powers(x, 0.0, 1.0, found)
    np.testing.assert_allclose(found, np.exp(x), rtol=5e-16)
    kernels.log_of_sum(np.exp(x)[None], 0, len(x), 0.0, found)
    np.testing.assert_allclose(found, np.log(np.exp(x)), rtol=8e-16)


def test_the_eigenvalue_belongs_to_a_power_of_the_scores():
    incidence = cp.to_incidence(random_edges(0))
    solution = cp.hypernsm(incidence, p=5, q=2)
    B, v = incidence.matrix, solution.scores**3
    image = B @ ((B.T @ v ** (2 / 3)) ** (1 / 2 - 1) / B.sum(axis=0))
    np.testing.assert_allclose(image, solution.eigenvalue * v, rtol=1e-7)


@pytest.mark.parametrize("max_iter", [1, 3, 8])
def test_max_iter_raises_with_an_iterate_whose_gap_is_a_true_bound(max_iter):
    edges = random_edges(1)
    with pytest.raises(cp.ConvergenceError, match="max_iter") as caught:
        cp.core_score(edges, max_iter=max_iter)
    last = pickle.loads(pickle.dumps(caught.value)).last_iterate
    assert last.n_iter == max_iter
    assert (
        last.objective < cp.hypernsm(edges).objective <= last.objective * (1 + last.optimality_gap)
    )


def test_a_tolerance_below_rounding_is_an_error():
    with pytest.raises(cp.ConvergenceError, match="rounding"):
        cp.core_score(random_edges(2, n=200, m=300), tol=1e-18)


def test_scores_that_underflow_keep_their_logs():
    edges, weights = [[1], [2]], {0: 1e12, 1: 1e-12}
    with pytest.warns(cp.InputWarning, match="log_scores"):
        assert cp.core_score(edges, p=1.05, q=1.02, weight=weights) == {1: 1, 2: 0}
    logs = cp.hypernsm(edges, p=1.05, q=1.02, weight=weights).log_scores
    assert logs[1] == pytest.approx(np.log(1e-24) / 0.05)


def test_degenerate_hypergraphs():
    assert cp.core_score([]) == cp.core_score(hnx.Hypergraph()) == {}
    assert cp.core_score([[]]) == {}
    assert cp.core_score([["only"]]) == {"only": 1}
    assert cp.core_score([[1, 2]], weight={0: 0}) == {1: 0, 2: 0}
    assert cp.core_score([[1], [1, 2], []], weight={0: 1, 1: 0, 2: 1}) == {1: 1, 2: 0}
    assert cp.core_score([[1, 2], [3, 4]]) == pytest.approx(
        dict.fromkeys([1, 2, 3, 4], 4 ** (-1 / 11))
    )
    repeated = cp.core_score([[1, 2], [2, 1, 1], [2, 3]])
    assert repeated == pytest.approx(cp.core_score([[1, 2], [2, 3]], weight={0: 2, 1: 1}))


def test_xi_multiplies_the_weight():
    edges = random_edges(3)
    folded = cp.core_score(edges, weight={e: (e + 1) / len(edges[e]) for e in range(15)})
    given = cp.core_score(edges, weight={e: e + 1 for e in range(15)}, xi=lambda size: size**-2)
    assert given == pytest.approx(folded)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"p": 10}, "p must be greater than q"),
        ({"q": 1}, "q must be greater than 1"),
        ({"p": np.inf}, "p must be a finite"),
        ({"q": "2"}, "q must be a finite"),
        ({"tol": 0}, "tol"),
        ({"max_iter": 0}, "max_iter"),
        ({"n_threads": 0}, "n_threads"),
        ({"x0": {1: 1}}, "x0 has no value for node"),
        ({"x0": [1, 0, 1]}, "node 2 has 0"),
        ({"x0": [1, 1]}, "x0"),
        ({"xi": 3}, "xi must be a function"),
        ({"xi": lambda size: -size}, "xi at size 2 is negative"),
        ({"xi": lambda size: [1, 2, 3]}, "xi gave shape"),
    ],
)
def test_bad_arguments(options, message):
    with pytest.raises(cp.InputError, match=message) as caught:
        cp.core_score([[1, 2], [2, 3]], **options)
    assert isinstance(caught.value, hnx.HyperNetXError) and isinstance(caught.value, ValueError)


def test_the_quick_sort_of_many_scores_is_the_stable_one():
    scores = np.random.default_rng(0).choice([-np.inf, -0.0, 0.0, *np.linspace(-9, 9, 999)], 50_000)
    assert (ranking(scores) == np.argsort(-scores, kind="stable")).all()

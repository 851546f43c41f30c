"""The fit of two blocks, the boundary, and the default core on the textbook models."""

from collections import Counter
from itertools import combinations

import block_models as models
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import structureless as data
from scipy import optimize, special, stats

import hnx_coreperiphery as cp
from hnx_coreperiphery._support.choices import RULES
from hnx_coreperiphery.algorithms.cores.block_model import _moments, fit_rates, sample_of
from hnx_coreperiphery.algorithms.cores.candidates import Cuts
from hnx_coreperiphery.algorithms.cores.rules import RULE_TABLE
from hnx_coreperiphery.algorithms.cores.tiers import rank_edges

from ..reference import f1, members, top


def rng(seed=0):
    return np.random.default_rng(seed)


def plain_log_ratio(edges, n, k, alpha, beta):
    """By listing every set, with the prior of one uniform edge spread over the edges."""

    def log_rate(edge):
        c = sum(node < k for node in edge)
        return alpha + beta * (c - 1) if c else 0

    prior, total = 1 / (len(edges) + 1), 0
    for size, count in Counter(map(len, edges)).items():
        logs = np.array([log_rate(edge) for edge in combinations(range(n), size)])
        total += count * (prior * logs.mean() - np.log(np.exp(logs).mean()))
    return total + (1 - prior) * sum(map(log_rate, edges))


@pytest.mark.parametrize("seed", range(24))
def test_the_fit_is_the_maximum_of_the_plain_likelihood(seed):
    n, k = 9, 1 + seed % 6
    rates = [(1, 1), (1, 6), (0, 1), (1, 0.2, 9), (1, 5, 1), (3, 1)][seed // 4]
    edges = models.block_hypergraph(rng(seed), n, k, 40, (2, 3), rates) + [list(range(n))] * 2
    sample = sample_of(rank_edges(cp.to_incidence(edges), np.zeros(n)))
    if len(members(cp.to_incidence(edges))) < len(edges):  # the repeats were merged
        edges = [sorted(edge) for edge in members(cp.to_incidence(edges))]
    in_core = [sum(node < k for node in edge) for edge in edges]
    fit = fit_rates(sample._replace(dispersion=1), k, np.count_nonzero(in_core), sum(in_core))
    best = optimize.minimize(
        lambda rates: -plain_log_ratio(edges, n, k, *rates), [1, 1], bounds=[(0, 30)] * 2
    )
    assert fit.log_ratio == pytest.approx(plain_log_ratio(edges, n, k, fit.alpha, fit.beta))
    assert fit.log_ratio == pytest.approx(-best.fun, abs=0.02)


@pytest.mark.parametrize(("k", "size"), [(3, 900), (700, 800), (400, 2), (990, 500)])
def test_large_edges_do_not_overflow(k, size):
    n, alpha, beta = 1000, 2.0, 7.0
    c = np.arange(size + 1)
    logs = stats.hypergeom.logpmf(c, n, k, size) + np.where(c, alpha + beta * (c - 1), 0)
    chance, further = special.softmax(logs), np.maximum(c - 1, 0)
    log_factorials = special.gammaln(np.arange(1.0, n + 2))
    found = _moments(log_factorials, np.array([size]), np.array([1]), k, alpha, beta)
    assert found[:3] == pytest.approx([special.logsumexp(logs), chance[1:].sum(), chance @ further])
    assert found[5] == pytest.approx(chance @ (further - chance @ further) ** 2, abs=1e-6)


MODELS = {
    "a small core": lambda r: (models.block_graph(r, 400, 12, (0.3, 0.15, 0.05)), 12),
    "a large core": lambda r: (models.block_graph(r, 200, 90, (0.3, 0.1, 0.025)), 90),
    "most nodes": lambda r: (models.block_graph(r, 200, 160, (0.5, 0.1, 0.02)), 160),
    "a large clique": lambda r: (list(map(list, nx.lollipop_graph(30, 10).edges)), 30),
    "a dense graph": lambda r: (models.block_graph(r, 150, 30, (0.95, 0.7, 0.5)), 30),
    "the ideal": lambda r: (models.block_graph(r, 50, 10, (1, 1, 0)), 10),
    "busier nodes": lambda r: (models.block_hypergraph(r, 200, 20, 1500, (3,), (1, 4, 16, 64)), 20),
    "inner edges": lambda r: (models.block_hypergraph(r, 200, 20, 1500, (2, 4), (1, 1, 30)), 20),
    "regulars": lambda r: (models.attendance(r, np.repeat([0.8, 0.1], [10, 40]), 40), 10),
    "uneven regulars": lambda r: (
        models.attendance(r, np.r_[r.uniform(0.65, 0.95, 12), r.uniform(0, 0.25, 80)], 60),
        12,
    ),
    "most genes": lambda r: (models.attendance(r, np.repeat([1, 0.3], [170, 30]), 20), 170),
}


@pytest.mark.parametrize("name", MODELS)
def test_the_default_finds_the_textbook_cores(name):
    for seed in range(4):
        H, core = models.relabelled(rng(seed), *MODELS[name](rng(seed)))
        found = cp.detect_core(H)
        assert f1(found.core, core) >= max(0.9, f1(models.plain_block_fit(H), core) - 0.1)
        assert found.beats_chance and found.distinct and "natural boundary" in found.summary
        assert cp.detect_core(H, rule="blocks").core == found.core


@pytest.mark.parametrize("name", MODELS)
def test_the_blocks_ignore_labels_and_the_order_of_edges(name):
    edges, _ = MODELS[name](rng())
    mirrored = cp.detect_core([[-node for node in edge] for edge in edges[::-1]], rule="blocks")
    assert {-node for node in mirrored.core} == cp.detect_core(edges, rule="blocks").core


@pytest.mark.parametrize("stray", [lambda i: [500 + 2 * i, 501 + 2 * i], lambda i: [500 + i, i]])
def test_a_few_stray_nodes_neither_make_a_core_nor_hide_one(stray):
    strays = [stray(i) for i in range(60)]
    assert cp.detect_core(models.block_graph(rng(), 200, 1, (0.15,) * 3) + strays).core == set()
    found = cp.detect_core(models.block_graph(rng(), 200, 20, (0.5, 0.3, 0.15)) + strays)
    assert f1(found.core, set(range(20))) >= 0.9


@pytest.mark.slow
@pytest.mark.parametrize(
    "draw",
    [
        lambda r: data.uniform(r, 30, 60, 3),
        lambda r: models.block_graph(r, 25, 1, (0.3,) * 3),
        lambda r: models.block_graph(r, 60, 1, (0.995,) * 3),
        lambda r: models.attendance(r, np.full(50, 0.3), 40),
    ],
)
def test_noise_with_enough_edges_gets_no_guess(draw):
    results = [cp.detect_core(draw(rng(seed))) for seed in range(20)]
    assert sum(bool(found.core) for found in results) <= 2
    assert all(bool(found.core) == found.beats_chance for found in results)


def test_small_examples_get_a_guess_that_says_so():
    found = cp.detect_core(cp.hypercycle())
    assert (found.core, found.beats_chance, found.distinct) == ({1, 3, 6, 10, 15}, False, False)
    G = nx.davis_southern_women_graph()
    women = cp.detect_core([list(G[event]) for event in G.graph["bottom"]]).core
    # Davis, Gardner and Gardner's core members of their two groups.
    published = {"Evelyn", "Laura", "Theresa", "Brenda", "Sylvia", "Nora", "Helen"}
    assert f1({name.split()[0] for name in women}, published) >= 0.9


@pytest.mark.slow
def test_distinct_is_false_for_hubs_and_for_no_core_and_none_for_a_size():
    hubs = data.zipf(rng(), 300, 600)
    for rule in RULES:
        assert cp.detect_core(hubs, rule=rule).distinct is False
        assert cp.detect_core(nx.cycle_graph(40), rule=rule).distinct is False
    assert "convention" in cp.detect_core(hubs).summary
    assert cp.detect_core(hubs, size=3).distinct is None


@pytest.mark.slow
@pytest.mark.parametrize("rule", ["auto", "blocks", "cover", "likelihood", "layers"])
def test_distinct_does_not_depend_on_the_rule_that_found_the_core(rule):
    found = cp.detect_core(models.block_hypergraph(rng(), 200, 15, 900, (3,), (0, 1)), rule=rule)
    assert found.core == set(range(15)) and found.distinct is True


def test_heavy_edges_are_distinct_but_a_gravity_law_is_not():
    assert cp.detect_core(data.incidence(data.heavy(rng())[0])).distinct
    results = [cp.detect_core(data.incidence(data.gravity(rng(seed)))) for seed in range(10)]
    assert {found.rule for found in results} == {"weights"}
    assert sum(found.distinct for found in results) <= 1


def test_the_node_that_incidence_weights_put_first_stays():
    for seed in range(20):
        draws = rng(seed)
        visits = draws.poisson(np.outer(draws.lognormal(0, 1, 40), draws.lognormal(-1, 1, 35)))
        node, edge = np.nonzero(visits)
        weight = visits[node, edge] * draws.lognormal(0, 1, len(node))
        table = pd.DataFrame({"edge": edge, "node": node, "visits": weight})
        found = cp.detect_core(cp.to_incidence(table, cell_weight="visits"), rule="blocks")
        assert top(found.scores, 1) <= found.core


def test_roles_groups_windows_and_resamples_use_the_same_cut():
    edges, regulars = models.attendance(rng(), np.repeat([0.8, 0.1], [10, 40]), 80), set(range(10))
    rows = [(at, node, "guest") for at, edge in enumerate(edges) for node in edge]
    table = pd.DataFrame(rows, columns=["edge", "node", "role"])
    assert cp.core_by_role(table, role="role").cores["guest"] == regulars
    assert cp.core_periphery_pairs(edges, partition=[set(range(50))]).pairs[0].core == regulars
    history = cp.track_core(edges, time={at: at // 40 for at in range(80)}, window=1, seed=0)
    assert list(history.cores.values()) == [regulars] * 2
    shares = cp.core_stability(edges, n_samples=10, seed=0)["core_share"]
    assert set(shares.index[shares > 0.5]) == regulars


def test_the_command_offers_the_rules_of_the_table():
    assert (
        set(RULES) - {"auto"}
        == set(RULE_TABLE) - {"size", "touch", "given", "dense"}
        <= set(vars(Cuts))
    )

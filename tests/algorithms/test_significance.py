import _thread
import threading
from collections import Counter
from itertools import combinations, product

import networkx as nx
import numpy as np
import pytest
from scipy import stats

import hnx_coreperiphery as cp
from hnx_coreperiphery.algorithms.chance import significance
from hnx_coreperiphery.generators.nulls import shuffled

from ..reference import dataset, members, plain_profile, random_edges


@pytest.mark.slow
@pytest.mark.parametrize("name", ["email-Enron", "email-W3C"])
def test_planted_cores_are_significant(paper_data, name):
    result = cp.significance_test(dataset(name), seed=0)
    assert result.p_value == 0.01 and result.z_score < -10


@pytest.mark.slow
def test_cora_is_what_its_degrees_give(paper_data):
    assert cp.significance_test(dataset("cora"), seed=0).p_value > 0.05
    assert cp.significance_test(dataset("cora"), null="size", seed=0).p_value == 0.01


def all_hypergraphs(sizes, n):
    return product(*([frozenset(e) for e in combinations(range(n), size)] for size in sizes))


def degrees_of(edges):
    return Counter(node for edge in edges for node in edge)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("null", "edges"),
    [("degree", [{0, 1, 2}, {0, 1}, {0, 3}, {2, 4}]), ("size", [{0, 1, 2}, {0, 1}, {0, 3}])],
)
def test_each_null_is_uniform_on_a_case_small_enough_to_list(null, edges):
    fixed = degrees_of if null == "degree" else lambda edges: set(degrees_of(edges))
    everything = all_hypergraphs(map(len, edges), len(degrees_of(edges)))
    space = {
        other
        for other in everything
        if fixed(other) == fixed(edges) and len(set(other)) == len(other)
    }
    start, rng = cp.to_incidence(edges), np.random.default_rng(0)
    seen = Counter(tuple(members(shuffled(start, null, rng))) for _ in range(25 * len(space)))
    assert set(seen) == space and len(space) > 40
    assert stats.chisquare(list(seen.values())).pvalue > 0.001


def null_hypergraph(null, rng):
    """Exact draws by rejection, with one-node edges, weights and many ties."""
    sizes = [2] * 9 + [3] * 4
    while True:
        if null == "size":
            edges = [rng.choice(16, size, replace=False).tolist() for size in sizes]
        else:
            slots = rng.permutation(np.repeat(range(14), [5, 4, 4, 3, 2, 2, 2, 2] + [1] * 6))
            edges = [edge.tolist() for edge in np.split(slots, np.cumsum(sizes)[:-1])]
        distinct = len(set(map(frozenset, edges))) == len(edges)
        if distinct and all(len(set(edge)) == len(edge) for edge in edges):
            # Labels in order of appearance, as in a file, so that they depend on the structure.
            new = {node: i for i, node in enumerate(dict.fromkeys(sum(edges, [])))}
            edges = [[new[node] for node in edge] for edge in edges] + [[0], [99]]
            return cp.to_incidence(edges, weight={e: 1 + (e < 3) for e in range(len(edges))})


@pytest.mark.slow
@pytest.mark.parametrize("null", ["degree", "size"])
def test_about_one_null_hypergraph_in_twenty_is_rejected(null):
    rng, runs = np.random.default_rng(0), 400
    options = {"null": null, "n_samples": 19, "seed": rng, "n_threads": 1}
    p = np.array(
        [cp.significance_test(null_hypergraph(null, rng), **options).p_value for _ in range(runs)]
    )
    assert stats.binomtest(int((p <= 0.05).sum()), runs, 0.05).pvalue > 0.005
    assert p.mean() == pytest.approx(0.525, abs=0.07)


def test_the_statistic_the_p_value_and_the_thread_count():
    edges = [list(e) for e in {frozenset(e) for e in random_edges(5, 20, 60) if len(e) > 1}]
    one, *others = (
        cp.significance_test(edges, n_samples=30, seed=4, n_threads=t) for t in (1, 2, 5)
    )
    assert all((other.null_statistics == one.null_statistics).all() for other in others)
    assert one.statistic == pytest.approx(np.mean(plain_profile(edges, cp.core_score(edges))))
    assert one.p_value == (1 + (one.null_statistics <= one.statistic).sum()) / 31
    assert one.z_score == pytest.approx(stats.zmap([one.statistic], one.null_statistics, ddof=1)[0])


def test_a_hypergraph_that_cannot_be_shuffled(capsys):
    result = cp.significance_test([[1, 2], [1, 3]], n_samples=5, progress=True)
    assert (result.p_value, result.z_score) == (1, 0)
    assert "null samples" in capsys.readouterr().err


@pytest.mark.slow
def test_ctrl_c_stops_the_run_and_its_threads(ctrl_c):
    before = set(threading.enumerate())
    timer = threading.Timer(1, _thread.interrupt_main)
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        cp.significance_test(dataset("disease-genes"), n_samples=5000, n_threads=3, progress=False)
    timer.join()
    assert set(threading.enumerate()) <= before


@pytest.mark.parametrize(
    ("H", "options", "message"),
    [([[1]], {}, "nothing to test"), ([], {"null": "x"}, "null"), ([], {"n_samples": 0}, "n_samp")],
)
def test_bad_requests(H, options, message):
    with pytest.raises(cp.InputError, match=message):
        cp.significance_test(H, **options)


@pytest.mark.parametrize(
    ("p", "count", "null", "words"),
    [(0.01, 99, "degree", "is real"), (0.94, 99, "degree", "beyond hubs"),
     (0.01, 99, "size", "may be hubs"), (0.1, 9, "degree", "no verdict")],
)  # fmt: skip
def test_the_verdict_is_in_plain_words(p, count, null, words):
    result = cp.Significance(p, -1.0, 0.1, np.full(count, 0.2), null, None)
    assert words in result.verdict and words in str(result) and words in result._repr_html_()


@pytest.mark.parametrize(("n", "sizes"), [(80, [2, 3, 40, 70]), (1_500, [2, 1_024, 1_025, 1_400])])
def test_large_edges_keep_distinct_members_and_every_degree(n, sizes):
    """The members of an edge of over 1,024 are kept in the hash set."""
    rng = np.random.default_rng(0)
    edges = {frozenset(rng.choice(n, size, replace=False).tolist()) for size in sizes * 30}
    mixed = members(shuffled(cp.to_incidence(edges), "degree", rng))
    assert degrees_of(mixed) == degrees_of(edges) and len(set(mixed)) == len(edges)
    assert len(set(mixed) & edges) < 10


def test_weights_repeats_and_order_play_no_part():
    edges = [list(e) for e in {frozenset(e) for e in random_edges(5, 20, 60)}]
    plain = cp.significance_test(edges, n_samples=19, seed=0)
    other = cp.significance_test(edges[::-1] + edges[:9], n_samples=19, seed=0)
    assert (plain.null_statistics == other.null_statistics).all() and "Weights" in other.verdict


@pytest.mark.parametrize(
    ("G", "words"),
    [
        (nx.random_regular_graph(4, 100, 0), "no evidence either way"),
        (nx.gnm_random_graph(100, 400, 0), "no node is far busier"),
        (
            nx.disjoint_union_all([nx.complete_graph(k) for k in range(3, 12)]),
            "groups keep to themselves",
        ),
    ],
)
def test_the_verdict_fits_the_data(G, words):
    verdict = cp.significance_test(G, n_samples=19, seed=0).verdict
    assert words in verdict and "hubs" not in verdict


@pytest.mark.slow
def test_stopping_early_keeps_the_p_value_valid_and_a_given_number_is_honoured(tmp_path):
    rng = np.random.default_rng(0)
    results = [
        significance.shuffle_test(null_hypergraph("size", rng), "size", None, rng, 1, False)
        for _ in range(150)
    ]
    p = np.array([own.p_value for own in results])
    for level in (0.05, 0.2, 0.5):
        assert stats.binomtest(int((p <= level).sum()), len(p), level, "greater").pvalue > 0.005
    assert np.median([len(own.null_statistics) for own in results]) < 30
    H = cp.to_incidence(nx.gnm_random_graph(60, 200, 0))
    one, other = (
        significance.shuffle_test(H, "degree", None, 0, threads, False) for threads in (1, 4)
    )
    assert (
        str(one) == str(other)
        and "could not have changed" in str(one)
        and "no evidence" in one.verdict
    )
    cp.write_report(H, tmp_path / "r.html", n_samples=99, compare=False, seed=0)
    assert "in 99 shuffles" in (tmp_path / "r.html").read_text("utf-8")

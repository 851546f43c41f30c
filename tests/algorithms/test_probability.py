import numpy as np
import pytest
from sklearn.metrics import average_precision_score
from structureless import zipf

import hnx_coreperiphery as cp
from hnx_coreperiphery.algorithms.planted import probability

from ..reference import dataset, members, noisy_case, random_edges, real_cores


def precision(chance, core, leave_out=()):
    nodes = [node for node in chance if node not in leave_out]
    return average_precision_score([v in core for v in nodes], [chance[v] for v in nodes])


@pytest.mark.parametrize(
    ("family", "least"),
    [("email-Enron", 0.69), ("email-W3C", 0.66), ("dblp", 0.745), ("walmart", 0.465)],
)
def test_real_cores_are_ranked_and_sure_nodes_are_core(
    paper_data, known_cores, recwarn, family, least
):
    cases = [(cp.core_probability(H), core) for H, core in real_cores(known_cores, family)]
    # The smallest conference has 31 papers, too few to tell its core from hubs.
    assert len(recwarn.list) == (family == "dblp")
    assert np.mean([precision(*case) for case in cases]) >= least
    sure = [v in core for chance, core in cases for v in chance if chance[v] >= 0.9]
    assert len(sure) > 50 and np.mean(sure) >= 0.85


@pytest.mark.parametrize("noise", [0, 0.3])
def test_a_core_in_noise_is_found_with_about_the_right_total(noise):
    edges, core = noisy_case(7, noise)
    chance = cp.core_probability(edges)
    assert precision(chance, core) > 0.98 and sum(chance.values()) == pytest.approx(100, rel=0.25)


def test_known_nodes_are_fixed_and_help_the_rest(paper_data):
    H, core = dataset("email-W3C"), cp.datasets.planted_core("email-W3C")
    told = np.random.default_rng(0).choice(H.nodes, len(H.nodes) // 5, replace=False).tolist()
    known = {node: node in core for node in told}
    chance = cp.core_probability(H, known=known)
    assert all(chance[node] == flag for node, flag in known.items())
    assert precision(chance, core, known) > precision(cp.core_probability(H), core, known) + 0.02


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:the data have hubs")
def test_labels_order_scale_and_threads_make_no_difference():
    H = dataset("disease-genes")
    chance = cp.core_probability(H, n_threads=1)
    assert cp.core_probability(H, n_threads=3) == chance
    turned = [[-v for v in edge] for edge in members(H)[::-1]]
    mirrored = cp.core_probability(turned, weight=dict(enumerate(7 * H.weights[::-1])))
    assert {-v: p for v, p in mirrored.items()} == pytest.approx(chance, abs=1e-4)


@pytest.mark.parametrize("H", [[], [[1]], [[1, 2]], [range(200_000), [0, -1]], random_edges(0)])
@pytest.mark.filterwarnings("ignore:the data have hubs")
def test_always_a_probability(H):
    known = dict.fromkeys(cp.to_incidence(H).nodes[:1], True)
    assert all(0 <= p <= 1 for p in cp.core_probability(H, known=known).values())


def test_bad_known_nodes():
    for known, message in [
        ({9: True}, "9 in known"),
        ({1: "yes"}, "True or False"),
        ({1}, "must map"),
    ]:
        with pytest.raises(cp.InputError, match=message):
            cp.core_probability([[1, 2]], known=known)
    with pytest.warns(cp.InputWarning, match="'a'.*noise"):
        chance = cp.core_probability({"a": [1, 2], "b": [2, 3]}, known={1: False, 2: False})
    assert chance[3] > 0.5


def test_noise_is_refused_unless_a_node_is_known():
    edges = noisy_case(0, noise=1, m=1000)[0]
    with pytest.raises(cp.InputError, match="no sign of a planted core"):
        cp.core_probability(edges)
    assert cp.core_probability(edges, known={edges[0][0]: True})[edges[0][0]] == 1
    assert cp.compare_methods(edges, seed=0).query("status != 'ok'").index.tolist() == [
        "probability"
    ]


@pytest.mark.parametrize("size", [1, 10])
def test_the_quicker_check_of_large_data_tells_hubs_from_a_noisy_core(monkeypatch, size):
    monkeypatch.setattr(probability, "is_large", lambda edges: True)
    # With no cut to settle it, the shuffles must.
    monkeypatch.setattr(probability, "auto_cut", lambda cuts: cuts.hubs._replace(valley=-np.inf))
    cp.core_probability(noisy_case(0, 0.3, 2000 * size, 100 * size, 4000 * size)[0])
    with pytest.warns(cp.InputWarning, match="have hubs"):
        cp.core_probability(zipf(np.random.default_rng(0), 2000 * size, 4000 * size))

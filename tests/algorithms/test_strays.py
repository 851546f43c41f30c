"""A few edges that miss a planted core must not swell it."""

import numpy as np
import pytest
import strays
import structureless as data

import hnx_coreperiphery as cp

from ..reference import dataset, f1, members


@pytest.mark.parametrize("kind", strays.STRAYS)
@pytest.mark.parametrize(("share", "least"), [(0.002, 0.97), (0.02, 0.95), (0.1, 0.85)])
def test_mailboxes_with_strays(kind, share, least):
    rng = np.random.default_rng(1)
    planting = strays.mailboxes(rng)
    H, owners = strays.with_strays(rng, planting, kind, share), planting[1]
    found, edges = cp.detect_core(H), {edge for edge in members(H) if len(edge) > 1}
    assert f1(found.core, owners) >= least and (found.distinct or share == 0.1)
    n_missed = sum(found.core.isdisjoint(edge) for edge in edges)
    assert f"{n_missed} edges are stray" in found.summary
    likely = {node for node, chance in cp.core_probability(H).items() if chance > 0.5}
    assert f1(likely, owners) >= least

    strict = cp.detect_core(H, rule="cover")
    assert all(edge & (strict.core | strict.undecided) for edge in edges)
    assert "stray" not in strict.summary


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "k", "n_busiest"), [("tags-ask-ubuntu", 20, 200), ("email-Eu", 30, 300)]
)
def test_plantings_in_real_data(paper_data, name, k, n_busiest):
    rng = np.random.default_rng(2)
    planting = strays.among_the_busiest(rng, strays.edges_of(dataset(name)), k, n_busiest)
    for share, least in ((0, 0.99), (0.02, 0.9), (0.1, 0.7)):
        H = strays.with_strays(rng, planting, "real", share)
        assert f1(cp.detect_core(H).core, planting[1]) >= least


def test_edges_among_new_nodes_leave_the_core_of_enron_as_it_is(paper_data):
    edges = strays.edges_of(dataset("email-Enron"))
    H = strays.with_strays(np.random.default_rng(0), (edges, set(), []), "among new nodes", 0.02)
    assert cp.detect_core(H).core == cp.detect_core(edges).core


@pytest.mark.parametrize("exponent", [0.7, 1.0, 1.5, 2.0])
def test_mere_hubs_have_no_strays(exponent):
    edges = data.chung_lu(np.random.default_rng(0), 500, 8000, exponent, largest=6)
    assert "stray" not in cp.detect_core(edges).summary


def test_a_node_of_a_stray_edge_is_explained_and_may_be_known():
    edges = [*strays.mailboxes(np.random.default_rng(0))[0], [9000, 9001], [9002, 9003, 9004]]
    assert "as stray" in cp.explain_node(edges, 9000).summary
    chance = cp.core_probability(edges, known={9000: True})
    assert chance[9000] == 1 and max(chance[node] for node in range(9001, 9005)) < 0.5

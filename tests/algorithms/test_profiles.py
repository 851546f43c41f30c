import hypernetx as hnx
import numpy as np
import pytest

import hnx_coreperiphery as cp

from ..reference import plain_profile, random_edges


@pytest.mark.parametrize("seed", range(10))
def test_profiles_follow_the_definition(seed):
    rng = np.random.default_rng(seed)
    edges = random_edges(seed)
    scores = {node: rng.normal() for node in set().union(*edges)}
    weights = dict(enumerate(rng.integers(0, 4, len(edges)).tolist()))
    assert cp.core_periphery_profile(edges, scores) == pytest.approx(plain_profile(edges, scores))
    amounts = [weights[e] / len(edge) for e, edge in enumerate(edges)]
    found = cp.core_periphery_profile(edges, scores, weighted=True, weight=weights)
    assert found == pytest.approx(plain_profile(edges, scores, amounts))


def test_the_default_is_the_core_score_and_any_centrality_will_do():
    H = cp.hypercycle()
    expected = cp.core_periphery_profile(H, cp.core_score(H)).tolist()
    assert cp.core_periphery_profile(H).tolist() == expected
    assert cp.core_periphery_profile(H, cp.hypernsm(H)).tolist() == expected
    centrality = hnx.s_betweenness_centrality(H, edges=False)
    assert cp.core_periphery_profile(H, centrality)[-1] == 1
    assert cp.core_periphery_profile([]).shape == (0,)


def test_ties_go_by_label_however_the_edges_are_written():
    tied = dict.fromkeys("abc", 1)
    for edges in (["ab", "c"], ["c", "ba"]):
        assert cp.core_periphery_profile(map(set, edges), tied).tolist() == [0, 1, 1]


@pytest.mark.parametrize(
    ("scores", "message"),
    [
        ({1: 1}, "no value for node 2"),
        ({1: 1, 2: np.nan}, "node 2 in scores is NaN"),
        ({1: 1, 2: "high"}, "node 2 in scores is not a number"),
        ([1, 2], "must map each node"),
    ],
)
def test_bad_scores(scores, message):
    with pytest.raises(cp.InputError, match=message):
        cp.core_periphery_profile([[1, 2]], scores)

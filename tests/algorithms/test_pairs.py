import random

import networkx as nx
import numpy as np
import pytest
from hypernetx.algorithms import hypergraph_modularity
from sklearn.metrics import normalized_mutual_info_score

import hnx_coreperiphery as cp

from ..reference import f1, members, random_edges


def planted(n_pairs, seed):
    """Groups of 300 with a core of 15. A quarter of the other members come from anywhere."""
    rng, edges = np.random.default_rng(seed), []
    for first in np.repeat(range(0, 300 * n_pairs, 300), 900).tolist():
        edge = [
            int(rng.integers(300 * n_pairs) if rng.random() < 0.25 else first + rng.integers(300))
            for _ in range(rng.integers(2, 6))
        ]
        edges.append([first + int(rng.integers(15)), *edge[1:]] if rng.random() < 0.9 else edge)
    return edges


# With two pairs, even knowing each edge's own group gives only 0.89 on average.
@pytest.mark.parametrize(("n_pairs", "least"), [(2, 0.83), (4, 0.9), (8, 0.9)])
def test_planted_pairs_come_back(n_pairs, least):
    results = [cp.core_periphery_pairs(planted(n_pairs, 0), seed=seed) for seed in range(4)]
    # About one search in twenty leaves a few nodes over, as a further group.
    assert sum(len(found.pairs) == n_pairs for found in results) >= 3
    for table in (found.node_table() for found in results):
        assert normalized_mutual_info_score(table.index // 300, table.group) >= least
        assert f1(table.index[table.core], {v for v in table.index if v % 300 < 15}) >= 0.95


@pytest.mark.slow
def test_one_pair_stays_one():
    results = [cp.core_periphery_pairs(planted(1, seed), seed=seed) for seed in range(20)]
    assert sum(len(found.pairs) == 1 for found in results) >= 19
    assert results[0].pairs[0].scores == cp.detect_core(planted(1, 0)).scores


@pytest.mark.slow
def test_the_seed_decides_and_neither_edge_order_nor_global_randomness():
    edges, state = planted(3, 1), random.getstate()
    first, second = (cp.core_periphery_pairs(own, seed=5).partition for own in (edges, edges[::-1]))
    assert first == second and random.getstate() == state


@pytest.mark.slow
def test_separate_parts_and_a_huge_edge():
    stars = [[f"{hub}", f"{hub}{leaf}"] for hub in "ab" for leaf in range(6)]
    found = cp.core_periphery_pairs([*stars, ["alone"]], seed=0)
    assert [set(pair.core) for pair in found.pairs] == [{"a"}, {"b"}, set()]
    assert len(cp.core_periphery_pairs([range(50_000), [0, -1]], seed=0).pairs) == 1
    for H in ([], [[1]]):
        assert cp.core_periphery_pairs(H).partition == [set(cp.core_score(H))]


@pytest.mark.parametrize("seed", range(5))
def test_each_pair_is_the_core_of_its_part_of_the_edges(seed):
    edges = random_edges(seed, n=14, m=40)
    groups = [{v for edge in edges for v in edge if v % 2 == side} for side in (0, 1)]
    found = cp.core_periphery_pairs(edges, partition=groups)
    joining = {frozenset(edge) for edge in edges if len(edge) > 1}
    for group, pair, inside in zip(groups, found.pairs, found.to_dataframe().inside, strict=True):
        part = [group & set(e) for e in edges if len(group & set(e)) >= min(len(e), 2)]
        assert pair.core == cp.detect_core(part).core and pair.core | pair.periphery == group
        assert inside == np.mean([edge <= group for edge in joining if edge & group])


def test_the_partitions_of_other_libraries():
    G = nx.karate_club_graph()
    for groups in (
        nx.community.louvain_communities(G, seed=0),
        nx.community.label_propagation_communities(G),
    ):
        assert cp.core_periphery_pairs(G, partition=iter(groups)).partition == list(groups)
    H = cp.to_hypernetx(members(cp.to_incidence(G)))
    groups = hypergraph_modularity.kumar(H)
    assert cp.core_periphery_pairs(H, partition=groups).partition == groups
    assert (
        cp.core_periphery_pairs(H, partition=hypergraph_modularity.part2dict(groups)).partition
        == groups
    )


def test_bad_partitions():
    for partition, message in [
        ([{1, 2}, {2, 3}], "2 is in two"),
        ([{9}], "9 in partition"),
        ([1, 2], "collection"),
    ]:
        with pytest.raises(cp.InputError, match=message):
            cp.core_periphery_pairs([[1, 2, 3]], partition=partition)
    with pytest.warns(cp.InputWarning, match="leaves out 1 node"):
        assert cp.core_periphery_pairs([[1, 2, 3]], partition={1: "x", 2: "x"}).partition[1] == {3}


def test_many_small_groups_stay_apart_and_a_small_club_is_split():
    table = cp.core_periphery_pairs(
        nx.planted_partition_graph(12, 10, 0.8, 0.04, seed=0), seed=0
    ).node_table()
    assert normalized_mutual_info_score(table.index // 10, table.group) > 0.97
    club = cp.core_periphery_pairs(nx.karate_club_graph(), seed=0)
    assert not any({0, 33} <= group for group in club.partition)


def test_a_lucky_cut_is_no_core_and_small_parts_are_named():
    G = nx.disjoint_union(nx.star_graph(20), nx.gnm_random_graph(15, 25, 0))
    found = cp.core_periphery_pairs(G, partition=nx.connected_components(G))
    assert found.to_dataframe().beats_chance.tolist() == [True, False] and found.pairs[1].core
    assert "1 of them has a core. In 1 more, the cut is no better than chance" in found.summary
    paths = nx.disjoint_union_all([nx.path_graph(3)] * 60)
    assert "60 parts are each too small" in cp.core_periphery_pairs(paths, seed=0).summary


def test_a_given_partition_keeps_its_labels():
    edges = [["a", x] for x in "bcd"] + [["w", x] for x in "xyz"] + [["a", "w"]]
    clusters = dict.fromkeys("abcd", 1) | dict.fromkeys("wxyz", 0)
    found = cp.core_periphery_pairs(edges, partition=clusters)
    assert found.node_table()["group_label"].to_dict() == clusters
    assert found.annotate(edges).nodes["a"].group_label == 1
    with pytest.warns(cp.InputWarning, match="leaves out"):
        found = cp.core_periphery_pairs(edges, partition={("s", 1): list("abcd"), "t": list("wxy")})
    assert found.to_dataframe()["group_label"].tolist() == [("s", 1), "t", None]
    assert any(
        text.get_text().startswith("Group t:") for text in cp.draw_core_map(edges, found).texts
    )
    assert (
        "group_label"
        not in cp.core_periphery_pairs(edges, partition=[[*"abcd"], [*"wxyz"]]).node_table()
    )


@pytest.mark.slow
def test_the_summary_says_when_the_split_changes_with_the_seed():
    novel = cp.to_incidence(cp.datasets.load("lesmis", as_incidence=True), min_size=2)
    caves = nx.connected_caveman_graph(4, 15)
    for seed in range(3):
        assert "unsteady" in cp.core_periphery_pairs(novel, seed=seed).summary
        assert "unsteady" not in cp.core_periphery_pairs(caves, seed=seed).summary

"""The search for groups, against NetworkX's modularity and igraph's exact optimum."""

import igraph
import networkx as nx
import numpy as np
import pytest

import hnx_coreperiphery as cp
from hnx_coreperiphery.algorithms.groups.modularity import communities, settled


def modularity(G, group):
    return nx.community.modularity(G, [np.flatnonzero(group == g) for g in np.unique(group)])


def weighted(G, seed):
    rng = np.random.default_rng(seed)
    nx.set_edge_attributes(G, {link: rng.lognormal() for link in G.edges}, "weight")
    return G, nx.to_scipy_sparse_array(G, range(len(G)), format="csr")


@pytest.mark.parametrize("seed", range(8))
def test_small_graphs_reach_about_the_optimum(seed):
    G, graph = weighted(nx.gnm_random_graph(16, 30, seed), seed)
    exact = igraph.Graph.from_networkx(G).community_optimal_modularity(weights="weight")
    found = communities(graph, np.random.default_rng(seed))
    assert modularity(G, found) >= modularity(G, np.array(exact.membership)) - 0.01


@pytest.mark.parametrize("seed", range(3))
def test_larger_graphs_do_as_well_as_louvain(seed):
    G, graph = weighted(nx.powerlaw_cluster_graph(600, 3, 0.3, seed), seed)
    found = communities(graph, np.random.default_rng(seed))
    theirs = nx.community.louvain_communities(G, seed=seed)
    assert modularity(G, found) >= nx.community.modularity(G, theirs)


def test_settling_mends_misplaced_nodes_and_opens_no_group():
    graph = nx.to_scipy_sparse_array(nx.ring_of_cliques(4, 6), range(24), float, format="csr")
    group = np.repeat([0, 1, 2, 2], 6)
    misplaced = np.where(np.arange(24) == 3, 1, group)
    assert settled(graph, misplaced).tolist() == group.tolist()


def test_the_groups_do_not_depend_on_the_threads():
    G = nx.planted_partition_graph(5, 60, 0.15, 0.02, seed=0)
    one, several = (cp.core_periphery_pairs(G, seed=0, n_threads=n).partition for n in (1, 3))
    assert one == several and len(one) == 5

"""Other libraries' methods on email-Enron. They are in benchmarks/requirements.txt."""

from collections.abc import Callable
from functools import partial

import networkx as nx
import numpy as np
from common import best_time, peak_memory

import hnx_coreperiphery as cp

Run = Callable[[], dict]


def ours(H: cp.Incidence) -> Run:
    return partial(cp.core_score, H)


def hypergraphx(H: cp.Incidence) -> Run:
    from hypergraphx import Hypergraph
    from hypergraphx.communities.core_periphery.model import core_periphery

    B = H.matrix
    edges = [tuple(H.nodes[members].tolist()) for members in np.split(B.indices, B.indptr[1:-1])]
    theirs = Hypergraph(edges, weighted=True, weights=H.weights.tolist())
    return partial(core_periphery, theirs, N_ITER=10, seed=0)


def cpnet(method: str, H: cp.Incidence, **options: int) -> Run:
    import cpnet as library

    G = cp.clique_expansion(H)

    def run(graph: nx.Graph = G) -> dict:
        algorithm = getattr(library, method)(**options)
        algorithm.detect(graph)
        return algorithm.get_coreness()

    run(nx.karate_club_graph())  # compiles
    return run


PEERS = {
    "core_score": ours,
    "hypergraphx core_periphery, 10 of its 1,000 rounds": hypergraphx,
    "cpnet BE": partial(cpnet, "BE"),
    "cpnet Lip": partial(cpnet, "Lip"),
    "cpnet LowRankCore": partial(cpnet, "LowRankCore"),
    "cpnet Rombach, 1 of its 10 runs": partial(cpnet, "Rombach", num_runs=1),
}


def measure(name: str) -> tuple[float, str, str]:
    """Its seconds, which are NaN if it is not installed, its memory and its precision."""
    H = cp.datasets.load("email-Enron", as_incidence=True)
    cp.core_score([[1, 2]])
    try:
        run = PEERS[name](H)
    except ImportError as error:
        return float("nan"), f"{error.name} is not installed", "-"
    found: dict = {}
    times: list[float] = []
    memory = peak_memory(lambda: times.append(best_time(lambda: found.update(run()), 1)))
    core = cp.datasets.planted_core("email-Enron")
    table = cp.compare_methods(H, core=core, scores={"peer": found}, max_pairs=1)
    return times[0], f"{memory / 1e6:.0f}", f"{table.precision['peer']:.3f}"

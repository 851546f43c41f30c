import json
import pickle

import dask.dataframe as dd
import hypernetx as hnx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse, special
from sklearn.metrics import average_precision_score

import hnx_coreperiphery as cp

from ..reference import f1, random_edges

GAMMA = np.array([[1, 1, 0, 0], [1, 0, 3, 0], [4, 0, 0, 1], [0, 1, 1, 2]])
REFERENCE = pytest.approx([0.30292099, 0.90835656, 0.89778076, 0.90831160], abs=1e-8)
ROWS = pd.DataFrame(
    [(e, v, GAMMA[v, e]) for v, e in np.argwhere(GAMMA)], columns=["edge", "node", "qty"]
)


def weighted(matrix):
    return cp.to_incidence(sparse.csr_array(matrix), cell_weight=True)


def plain_log_scores(gamma, p, q):
    """The paper's step on a dense matrix, in logs."""
    with np.errstate(divide="ignore"):
        B, log_xi = q * np.log(gamma), -np.log((gamma > 0).sum(axis=0))
    z = np.zeros(len(gamma))
    for _ in range(20_000):
        norms = special.logsumexp(B + q * z[:, None], axis=0)
        r = special.logsumexp(B + log_xi + (1 / q - 1) * norms, axis=1) - (p - q) * z
        if np.ptp(r) < 1e-10:
            return z - special.logsumexp(p * z) / p
        z += (r - r.max()) / (p - 1)
    raise AssertionError("the plain iteration did not converge")


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("orders", "p", "q"), [(1, 11, 10), (12, 11, 10), (12, 4, 2), (12, 50, 40)]
)
def test_scores_match_the_plain_iteration(seed, orders, p, q):
    B = cp.to_incidence(random_edges(seed, 30, 60, 7)).matrix.toarray()
    gamma = B * 10 ** np.random.default_rng(seed).uniform(-orders / 2, orders / 2, B.shape)
    found = cp.hypernsm(weighted(gamma), p=p, q=q)
    assert found.log_scores == pytest.approx(plain_log_scores(gamma, p, q), abs=1e-8)
    norms = (
        special.logsumexp(q * found.log_scores[:, None], b=(gamma / gamma.max(0)) ** q, axis=0) / q
    )
    assert found.objective == pytest.approx((np.exp(norms) * gamma.max(0) / B.sum(axis=0)).sum())
    assert found.optimality_gap < 1e-8


@pytest.mark.slow
def test_equal_weights_within_an_edge_are_an_edge_weight():
    rng = np.random.default_rng(0)
    B = sparse.csc_array(
        (np.ones(400_000), (rng.integers(90_000, size=400_000), rng.integers(10**5, size=400_000)))
    )
    B.sum_duplicates()
    B.data[:], w = 1, rng.lognormal(0, 2, B.shape[1])
    expected = cp.hypernsm(cp.Incidence(B, weights=w)).scores
    assert cp.hypernsm(weighted(B * w)).scores == pytest.approx(expected, rel=2e-8)


def test_every_source_gives_the_reference_values(tmp_path):
    halves = pd.concat(
        [ROWS.assign(qty=ROWS.qty / 2)] * 2 + [pd.DataFrame([(3, 0, 0)], columns=list(ROWS))]
    )
    halves.to_csv(tmp_path / "t.csv", index=False)
    sparse.save_npz(tmp_path / "m.npz", sparse.csr_array(GAMMA))
    np.savetxt(tmp_path / "m.txt", GAMMA, "%d")
    records = ROWS.rename(columns={"qty": "weight"}).to_dict("records")
    (tmp_path / "h.json").write_text(json.dumps({"incidences": records}))
    (tmp_path / "out.k").write_text(
        "% bip weighted\n"
        + ROWS[["node", "edge", "qty"]].to_csv(sep=" ", header=False, index=False)
    )
    H = hnx.Hypergraph(ROWS, edge_col="edge", node_col="node", cell_weight_col="qty")
    first = cp.to_incidence(H, cell_weight=True)
    for own in [
        first,
        cp.to_incidence(
            hnx.Hypergraph(ROWS, edge_col="edge", node_col="node", cell_properties=["qty"]),
            cell_weight="qty",
        ),
        cp.to_incidence(halves, cell_weight="qty"),
        cp.to_incidence(H.dataframe, cell_weight=True),
        cp.to_incidence(cp.to_hypernetx(first), cell_weight=True),
        cp.to_incidence(first, min_size=2),
        pickle.loads(pickle.dumps(first)),
        weighted(GAMMA.T).dual(),
        cp.read_incidence(tmp_path / "t.csv", cell_weight="qty"),
        *(
            cp.read_incidence(tmp_path / name, cell_weight=True)
            for name in ("m.npz", "m.txt", "h.json", "out.k")
        ),
    ]:
        assert cp.hypernsm(own).scores == REFERENCE and (own.cell_weights.toarray() == GAMMA).all()
    assert (cp.to_incidence(first, max_size=2).cell_weights.toarray() == GAMMA[:, 1:]).all()
    with pytest.warns(cp.InputWarning, match=r"to_incidence\(H, cell_weight=True\)"):
        assert cp.core_score(H) == cp.core_score(ROWS)


@pytest.mark.parametrize(("bad", "cause"), [(-2, "negative"), (np.nan, "missing")])
def test_a_bad_weight_names_its_cell(tmp_path, bad, cause):
    rows = ROWS.assign(qty=ROWS.qty.mask(ROWS.qty == 3, bad))
    rows.to_csv(tmp_path / "t.csv", index=False)
    for read, source in ((cp.to_incidence, rows), (cp.read_incidence, tmp_path / "t.csv")):
        with pytest.raises(cp.InputError, match=f"(node 1 in edge 2|line \\d+) is {cause}"):
            read(source, cell_weight="qty")


@pytest.mark.parametrize("H", [[[1, 2]], dd.from_pandas(ROWS, npartitions=2)], ids=["list", "Dask"])
def test_what_has_no_such_weights_is_refused(H):
    with pytest.raises(cp.InputError, match="cell_weight"):
        cp.to_incidence(H, cell_weight="qty")


def planted(seed, factor, sigma):
    rng = np.random.default_rng(seed)
    edges = [rng.choice(500, rng.integers(2, 7), replace=False) for _ in range(2000)]
    rows = pd.DataFrame(
        [(e, v) for e, own in enumerate(edges) for v in own], columns=["edge", "node"]
    )
    rows["w"] = np.where(rows.node < 25, factor, 1) * rng.lognormal(0, sigma, len(rows))
    return cp.to_incidence(rows, cell_weight="w")


@pytest.mark.parametrize("sigma", [0, 0.3])
@pytest.mark.parametrize("seed", range(3))
def test_a_core_that_only_incidence_weights_show(seed, sigma):
    found = cp.detect_core(planted(seed, 3, sigma))
    assert f1(found.core, set(range(25))) >= 0.95
    assert (
        average_precision_score([v < 25 for v in found.scores], list(found.scores.values())) >= 0.95
    )


@pytest.mark.slow
def test_random_incidence_weights_make_no_core():
    assert not any(cp.detect_core(planted(seed, 1, 2)).core for seed in range(10))


@pytest.mark.slow
def test_every_analysis_uses_them_or_says_that_it_does_not(tmp_path):
    H = cp.to_incidence(
        sparse.hstack([sparse.csr_array(GAMMA), sparse.csr_array(GAMMA**2)]), cell_weight=True
    )
    scores, times = cp.core_score(H), dict.fromkeys(range(8), 0)
    assert cp.track_core(H, time=times, window=1).scores[0] == pytest.approx(scores)
    assert cp.core_periphery_pairs(H, partition=[range(4)]).pairs[0].scores == scores
    assert cp.core_layers(H).node_table().score.to_dict() == scores
    many = cp.core_stability(H, weight=dict.fromkeys(range(8), 10**9), counts=True, n_samples=5)
    assert many.index.tolist() == sorted(scores, key=scores.get)[::-1] and many.rank_low.equals(
        many.rank_high.astype(int)
    )
    for method in (
        cp.significance_test,
        cp.core_probability,
        cp.refined_core_score,
        cp.compare_methods,
        cp.umhs_score,
        cp.graph_nsm_score,
        cp.borgatti_everett_score,
        cp.clique_expansion,
        cp.core_number,
        cp.hypercoreness,
        cp.plot_adjacency,
    ):
        with pytest.raises(cp.InputWarning, match="does not use incidence weights"):
            method(H)
    cp.write_report(H, tmp_path / "r.html")
    assert "This test does not use the weights of the memberships" in (
        tmp_path / "r.html"
    ).read_text("utf-8")

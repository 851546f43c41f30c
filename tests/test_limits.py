"""A huge request ends in an answer or a LimitError, under a cap on memory and time."""

import subprocess
import sys

import pytest

REQUESTS = """
cp.random_cp_hypergraph(2000, 100, n_edges=100) -> LimitError
cp.random_cp_hypergraph(10**8, 3, n_edges=10) -> LimitError
cp.random_cp_hypergraph(10**9, 3) -> LimitError
cp.random_cp_hypergraph(10**9, 10**9) -> LimitError
cp.random_cp_hypergraph(2000, 3, n_edges=10, sharpness=1e300, as_incidence=True) -> Incidence
cp.random_cp_hypergraph(20000, 4, n_edges=999, sharpness=1e300, q=1e300) -> LimitError
cp.edge_probability([1, 2], 10**9, n_edges={2: 5}) -> LimitError
cp.significance_test(H, n_samples=10**6) -> LimitError
cp.significance_test(H, n_samples=10**9) -> LimitError
cp.core_stability(H, n_samples=10**9) -> LimitError
cp.core_stability([range(10**5)], n_samples=10**5) -> LimitError
cp.hypercycle((10**10, 3, 3)) -> LimitError
cp.umhs_score(H, n_runs=10**12) -> LimitError
cp.detect_core(H, p=1e9 + 1, q=1e9) -> LimitError
cp.detect_core(H, p=1e308, q=1e307) -> LimitError
cp.significance_test([range(999)], groups=dict(enumerate(range(999))), n_samples=9**6) -> LimitError
cp.core_layers(H, n_layers=10**9) -> LimitError
cp.core_number(H, min_size=10**30) -> dict
cp.track_core(H, time={0: 0, 1: 5}, window=1, step=1e-9) -> LimitError
cp.track_core([range(10**5)] * 3, time={0: 0, 1: 1, 2: 2}, window=1, step=0.001) -> LimitError
cp.write_report(H, "r.html", n_samples=10**9) -> LimitError
cp.draw_core_map(H, n_labels=10**9, max_points=10**30) -> Axes
"""
CODE = """
import resource, sys
import hnx_coreperiphery as cp
resource.setrlimit(resource.RLIMIT_DATA, (3 << 30, 3 << 30))
H = [[1, 2], [1, 3]]
for request in sys.argv[1:]:
    try:
        print(type(eval(request)).__name__)
    except cp.LimitError:
        print("LimitError")
"""


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory needs Linux")
def test_huge_requests_end(tmp_path):
    expected = dict(line.split(" -> ") for line in REQUESTS.strip().splitlines())
    words = [sys.executable, "-c", CODE, *expected]
    ended = subprocess.check_output(words, cwd=tmp_path, text=True, timeout=300).split()
    assert dict(zip(expected, ended, strict=True)) == expected

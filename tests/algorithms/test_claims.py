"""Quick, seeded versions of benchmarks/claims.py: no conclusion is drawn where it is false."""

from functools import partial

import claims
import net_of_degree
import pytest
from structureless import CLUSTERED, HUBS, ONLY_HUBS, STEADY, UNIFORM, clique, heavy
from two_sides import PAIRED, SPLITS

DRAWS = 8


@pytest.mark.slow
@pytest.mark.parametrize(
    ("claim", "kinds"),
    [
        ("test, degree", UNIFORM | HUBS),
        ("test, size", UNIFORM),
        ("core", UNIFORM),
        ("layers", UNIFORM),
        ("core", {kind: CLUSTERED[kind] for kind in ("similarities", "a separate large edge")}),
        ("roles", UNIFORM | {"a separate large edge": CLUSTERED["a separate large edge"]}),
        ("answer", CLUSTERED | HUBS),
        ("groups", UNIFORM | HUBS),
        ("change", HUBS | STEADY),
        ("diff", STEADY),
        ("moved", STEADY),
        ("distinct", claims.SLOPES | CLUSTERED),
        ("distinct", claims.UNBOUNDED),
        ("close-knit", claims.BUSIER),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_false_alarms_are_rare(claim, kinds):
    rates = [
        claims.rate(partial(claims.CLAIMS[claim], draw), DRAWS, seed)
        for seed, draw in enumerate(kinds.values())
    ]
    # Bounds that a test at exactly the 5% level keeps 99 times in 100.
    assert max(rates) <= 3 / DRAWS and sum(rates) / len(rates) <= 0.125


@pytest.mark.slow
@pytest.mark.parametrize("kind", PAIRED)
def test_sides_that_share_edges_seldom_differ(kind):
    assert max(claims.paired_alarms(DRAWS, kind).values()) <= 1 / DRAWS


@pytest.mark.slow
@pytest.mark.parametrize("kind", [kind for kind in SPLITS if "Eu" not in kind])
def test_random_splits_of_real_data_seldom_differ(paper_data, kind):
    assert max(claims.paired_alarms(4, kind).values()) <= 1 / 4


@pytest.mark.slow
def test_nothing_is_found_net_of_degree_where_there_is_nothing():
    rates = [claims.rate_net_of_degree(DRAWS, name) for name in net_of_degree.FALSE]
    assert max(rates) <= 3 / DRAWS and sum(rates) / len(rates) <= 0.125


@pytest.mark.slow
@pytest.mark.parametrize("name", net_of_degree.TRUE)
def test_what_is_there_net_of_degree_is_found(name):
    assert claims.rate_net_of_degree(10, name) >= 1 / 2


@pytest.mark.slow
def test_the_core_of_hubs_holds_still():
    rates = [claims.jump_rate(5, kind) for kind in ONLY_HUBS]
    assert sum(rates) / len(rates) <= 0.05


@pytest.mark.parametrize("name", claims.POWER)
def test_what_is_there_is_found(name):
    assert claims.rate(claims.POWER[name], 3) >= (0.8 if "core_share" in name else 0.95)


@pytest.mark.parametrize(
    ("planted", "least"),
    [
        (partial(clique, n=500, k=10), 0.95),
        (partial(clique, n=1000, k=30, degree=6), 0.95),
        (partial(heavy, n=500, m=2000, k=25, largest=2), 0.9),
    ],
)
def test_other_cliques_and_heavy_cores(planted, least):
    assert claims.rate(partial(claims.f1, planted), 5) >= least

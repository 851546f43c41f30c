import json
from datetime import date, timedelta

import hypernetx as hnx
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import stats

import hnx_coreperiphery as cp
from hnx_coreperiphery.algorithms.change.windows import windows_of

from ..reference import dataset, f1, noisy_case, random_edges


def starts(times, **options):
    """The windows of a star with an edge at each time, and how many edges each holds."""
    edges = [[0, leaf + 1] for leaf in range(len(times))]
    table = cp.track_core(edges, time=dict(enumerate(times)), **options).to_dataframe()
    return {str(start).removesuffix(" 00:00:00"): count for start, count in table["edges"].items()}


@pytest.mark.slow
def test_a_core_that_is_replaced_midway():
    (early, old), (late, new) = (noisy_case(seed, 0.1, n=500, n_core=25, m=4000) for seed in (0, 1))
    history = cp.track_core(early + late, time={e: e for e in range(8000)}, window=1000)
    assert all(f1(core, old if t < 4000 else new) >= 0.95 for t, core in history.cores.items())
    assert history.turnover.idxmax() == 4000 and history.turnover[0] == 0
    assert (
        f1(history.entered[4000], new - old) >= 0.95 and f1(history.left[4000], old - new) >= 0.95
    )


@pytest.mark.parametrize(("window", "step"), [(10, None), (12, 5), (3, 7)])
def test_each_window_is_detect_core_on_its_own_edges(window, step):
    edges, rng = random_edges(0, n=25, m=300) * 2, np.random.default_rng(0)
    time, weight = (
        dict(enumerate(rng.integers(50, size=600))),
        dict(enumerate(rng.uniform(1, 3, 600))),
    )
    history = cp.track_core(edges, time=time, window=window, step=step, weight=weight)
    assert list(history.cores)[:2] == [0, step or window]
    for start, core in history.cores.items():
        own = cp.detect_core(
            {e: edges[e] for e in time if start <= time[e] < start + window}, weight=weight
        )
        assert core == own.core and history.scores[start] == pytest.approx(own.scores)
        assert history.ranks[start] == own.to_dataframe()["rank"].to_dict()


def test_times_come_from_any_container_and_repeats_stay_apart(tmp_path):
    rows = [("x", "a", 1), ("x", "b", 1), ("y", "a", 1), ("y", "c", 1)]
    rows += [("x", "a", 3), ("x", "b", 3), ("z", "b", 3), ("z", "d", 3)]
    frame = pd.DataFrame(rows, columns=["edge", "node", "time"])
    links = [("a", "b", 1), ("a", "c", 1), ("a", "b", 3), ("b", "d", 3)]
    frame.to_csv(tmp_path / "t.csv"), frame.to_parquet(tmp_path / "t.parquet")
    pd.DataFrame(links, columns=["source", "target", "time"]).to_csv(tmp_path / "g.csv")
    records = [{"type": "edge", "interaction": link[:2], "time": link[2]} for link in links]
    (tmp_path / "h.json").write_text(json.dumps(records))
    files = [
        read(path, time_col="time")
        for path in tmp_path.iterdir()
        for read in (cp.read_incidence, cp.read_hypergraph)
    ]
    H = hnx.Hypergraph({"x": ["a", "b"], "y": ["a", "c"], "z": ["b", "d"]})
    H.edges["x"].time, H.edges["y"].time, H.edges["z"].time = (1, 3), 1, 3
    for source in [frame, nx.MultiGraph([(u, v, {"time": t}) for u, v, t in links]), H, *files]:
        history = cp.track_core(source, window=1)
        assert history.cores == {1: {"a"}, 2: set(), 3: {"b"}} and history.scores[2] == {}


DAYS = ["2020-02-29", "2020-12-31 23:59", "2021-01-01"]


@pytest.mark.parametrize(
    ("times", "options", "expected"),
    [
        *[
            (DAYS, {"window": year}, {"2020-01-01": 2, "2021-01-01": 1})
            for year in ("YS", "YE", "Y")
        ],
        (DAYS, {"window": "YS", "step": "2QS"}, {"2020-01-01": 2, "2020-07-01": 2}),
        (DAYS, {"window": "YS", "start": "2020-03-01"}, {"2020-03-01": 2}),
        (DAYS[1:], {"window": "W"}, {"2020-12-28": 2}),
        (DAYS[1:], {"window": timedelta(hours=6)}, {"2020-12-31 18:00:00": 1, "2021-01-01": 1}),
        (
            [date(2020, 1, 31), date(2020, 3, 1)],
            {"window": "MS"},
            {"2020-01-01": 1, "2020-02-01": 0, "2020-03-01": 1},
        ),
        (["01/02/2020", "13/02/2020"], {"window": "MS"}, {"2020-02-01": 2}),
        (["01/02/2020"], {"window": "MS", "dayfirst": False}, {"2020-01-01": 1}),
        ([0.1, 0.3], {"window": 0.1}, {"0.1": 1, "0.2": 0, "0.3": 1}),
        (
            pd.to_datetime(["2021-03-28 00:30", "2021-03-29 00:30"]).tz_localize("Europe/Rome"),
            {"window": "D"},
            {"2021-03-28 00:00:00+01:00": 1, "2021-03-29 00:00:00+02:00": 1},
        ),
    ],
)
def test_windows_follow_the_calendar(times, options, expected):
    assert starts(times, **options) == expected


@pytest.mark.parametrize(
    ("times", "window", "message"),
    [
        ([1, None], 1, "time of edge 1 is missing"),
        ([1, np.inf], 1, "infinite"),
        (["2020-01-01T00:00+01:00", "2020-01-02"], "D", "time zones are mixed"),
        (["01/02/2020", "03/04/2020"], "D", "day-first or month-first"),
        (["13/02/2020", "02/13/2020"], "D", "'02/13/2020'"),
        (["soon"], "D", "no number or date"),
        ([0, 10**12], 1, "max_windows"),
        (DAYS, "ns", "max_windows"),
        (DAYS, 5, "give its unit"),
        (DAYS, "fortnight", "pandas frequency"),
        (DAYS, "9999999999YS", "window"),
        ([1, 2], "YS", "the times are numbers"),
        ([1, 2], 0, "greater than 0"),
    ],
)
def test_bad_times_and_windows(times, window, message):
    with pytest.raises(cp.InputError, match=message):
        starts(times, window=window)


@pytest.mark.slow
def test_the_data_sets_have_their_times(paper_data):
    books = cp.track_core(cp.datasets.load("lesmis"), time="book", window=1).to_dataframe()
    assert books["edges"].sum() == 297 and books["core_nodes"][1].endswith("Myriel")
    for name in ("NDC-classes", "NDC-substances", "email-Eu", "tags-ask-ubuntu"):
        H = dataset(name)
        (whole,) = cp.track_core(H, window=10**15).cores.values()
        assert whole == cp.detect_core(H).core
    years = cp.track_core(dataset("email-Eu"), time="date", window="YS").cores
    assert [year.year for year in years] == [2003, 2004, 2005]
    decades = cp.track_core(dataset("NDC-classes"), time="date", window="10YS").to_dataframe()
    assert (decades["core_size"] <= decades["nodes"] / 4).all()


def test_the_summary_takes_no_gap_for_a_change():
    hubs = {0: "ab", 1: "ac", 3: "ac"}
    edges = {
        (t, hub, i): [hub, f"{hub}{i}"] for t, own in hubs.items() for hub in own for i in range(9)
    }
    history = cp.track_core(edges, time={edge: edge[0] for edge in edges}, window=1)
    assert history.turnover.tolist() == pytest.approx([0, 2 / 3, np.nan, 0], nan_ok=True)
    assert (history.entered[3], history.left[2]) == (set(), set())
    assert "has 2 nodes. There are no edges in 1 more" in str(history)
    assert "most in the window from 1, where the core nodes' shares" in str(history)


def test_the_p_value_against_the_hypergeometric_distribution():
    hubs = "aaaaaaaab" + "abbbbbbbb"
    edges = [[hub, leaf] for leaf, hub in enumerate(hubs)]
    options = {"time": {e: e // 9 for e in range(18)}, "window": 1, "rule": "likelihood"}
    tables = [cp.track_core(edges, seed=seed, **options).to_dataframe() for seed in range(10)]
    assert list(tables[0])[-3:] == ["chance_turnover", "p_value", "shift"]
    assert tables[0].iloc[0, -3:].isna().all() and tables[0].turnover[1] > 0
    exact = 2 * stats.hypergeom.sf(7, 18, 9, 9)
    assert np.mean([table.p_value[1] for table in tables]) == pytest.approx(exact, rel=0.4)


def test_the_test_can_be_off_and_ignores_the_order_of_edges():
    edges = random_edges(0, n=25, m=200)
    rows = pd.DataFrame(
        [(e, v, e % 4) for e, own in enumerate(edges) for v in own],
        columns=["edge", "node", "time"],
    )
    first, second = (
        cp.track_core(own, window=2, step=1, rule="cover", seed=3) for own in (rows, rows[::-1])
    )
    pd.testing.assert_frame_equal(first.to_dataframe(), second.to_dataframe())
    untested = cp.track_core(rows, window=2, step=1, rule="cover", test=False)
    assert "p_value" not in untested.to_dataframe() and "not tested" in untested.summary


ZONES = [
    None,
    "UTC",
    "Europe/Berlin",
    "Africa/Cairo",
    "America/Santiago",
    "Australia/Lord_Howe",
    "Pacific/Apia",
]
LENGTHS = ["year", "month", "week", "day", "3D", "6h", "h", "100min", pd.DateOffset(months=1), "B"]


@pytest.mark.parametrize("zone", ZONES)
@pytest.mark.parametrize("length", LENGTHS, ids=str)
def test_every_time_falls_in_exactly_one_window(zone, length):
    rng = np.random.default_rng([ZONES.index(zone), LENGTHS.index(length)])
    hours = pd.date_range("2011-01-31", "2012-01-02", freq="h", tz="UTC").tz_convert(zone)
    if zone == "Africa/Cairo":
        hours = hours + pd.Timedelta(days=12 * 365)  # when its clocks changed at midnight
    shifts = np.flatnonzero(np.diff(hours.tz_localize(None)) != np.timedelta64(1, "h"))
    near = hours[max(rng.choice([*shifts, 40][: max(len(shifts), 1)]) - 40, 0) :][:80]
    times = near if length in ("6h", "h", "100min", "day") else near.append(hours[::200])
    times = times.as_unit(str(rng.choice(["s", "us", "ns"])))
    first, last = windows_of(times, length, length, None, None, None)
    counts = ((first.asi8[:, None] <= times.asi8) & (times.asi8 < last.asi8[:, None])).sum(axis=0)
    assert (counts == 1).all() and first.unit == times.unit
    if length in ("day", "6h") and zone != "Pacific/Apia":  # by the wall clock
        wall = times.tz_localize(None).floor(length.replace("day", "D"))
        window = first.searchsorted(times, side="right")
        assert (pd.factorize(wall)[0] == pd.factorize(window)[0]).mean() > 0.98


@pytest.mark.parametrize(
    "spelling",
    [
        "{d}. {m}. 2024",
        "Thu {d:02}/{m:02}/2024",
        "10:00 {d}/{m}/2024",
        "{d}-{m}-24 9:30 PM",
        "{d} {m} 2024",
    ],
)
def test_one_order_of_day_and_month_for_every_spelling(spelling):
    times = [spelling.format(d=day, m=2) for day in (1, 13, 3)]
    assert starts(times, window="month") == {"2024-02-01": 3}
    assert starts(times[:1], window="month", dayfirst=False) == {"2024-01-01": 1}
    assert starts(times, window="month", start=times[2], dayfirst=True).popitem()[1] == 2


def test_offsets_early_dates_and_float32():
    berlin = pd.DatetimeIndex(["2023-03-01", "2023-04-01"], tz="Europe/Berlin")
    assert starts(list(map(str, berlin)), window="month") == starts(berlin, window="month")
    assert list(
        starts(["2020-01-01T23:30-05:00", "2020-01-02T04:30+00:00"], window="h").values()
    ) == [2]
    for early in (["1580-01-02", "1591-03-04"], np.array(["1580-01-02", "1591-03-04"], "M8[s]")):
        assert starts(early, window="10 years") == {"1580-01-01": 1, "1590-01-01": 1}
    assert starts(np.float32([0.7, 0.8, 0.9]), window=0.1) == {"0.7": 1, "0.8": 1, "0.9": 1}


def test_the_advice_for_epoch_seconds_works():
    times = [1_700_000_000, 1_703_000_000]
    with pytest.raises(cp.InputError, match="window=2592000 .*unit='s'"):
        starts(times, window="month")
    assert (
        len(starts(times, window=2592000))
        == len(starts(pd.to_datetime(times, unit="s"), window="month"))
        == 2
    )


@pytest.mark.parametrize("with_a_core", [{2}, {0}, {1, 2, 3}])
def test_windows_without_a_core_are_not_compared(with_a_core):
    draws, edges = np.random.default_rng(1), []
    for window in range(5):
        for at in range(150):
            edge = draws.choice(80, 3, replace=False).tolist()
            edges.append([100 + at % 2, *edge[1:]] if window in with_a_core else edge)
    time = {at: at // 150 for at in range(750)}
    history = cp.track_core(edges, time=time, window=1, seed=0)
    assert set(np.flatnonzero(history.to_dataframe()["core_size"])) == with_a_core
    n_steps = len({step for window in with_a_core for step in (window, window + 1)} - {0})
    assert f" of {n_steps} step" in history.summary and "last core" not in history.summary
    assert ("first window to the last" in history.summary) == (0 in with_a_core)

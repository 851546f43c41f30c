"""Programs that follow the last release's manual keep working, and what it stored opens whole."""

import json
import pickle
from pathlib import Path

import matplotlib.pyplot as plt
import pandas as pd
import pytest

import hnx_coreperiphery as cp
from hnx_coreperiphery.algorithms.scores import Scoring

from . import record

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/results.pickle"))


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def release(request):
    return request.param


def recorded(release, part):
    return json.loads((release / f"{part}.json").read_text())


# Each of these steps is in the changelog.
UPGRADES = {}


@pytest.mark.slow
@pytest.mark.parametrize("page", sorted(record.MANUAL.iterdir()), ids=lambda page: page.stem)
def test_the_examples_of_the_last_release_run(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    code = page.read_text("utf-8")
    for old, new in UPGRADES.items():
        code = code.replace(old, new)
    exec(code, {})
    assert capsys.readouterr().out or plt.get_fignums()


def test_pickles_open_whole_and_work(release):
    stored = pickle.loads((release / "results.pickle").read_bytes())
    for name, then in recorded(release, "pickles").items():
        for result in (stored[name], pickle.loads(pickle.dumps(stored[name]))):
            kind = name.split()[0]
            assert type(result) is getattr(cp, kind) and repr(result)
            now = record.attributes(result, record.members(result))  # later ones too
            for key in then:
                if key in ("to_dataframe", "node_table"):  # new columns go last
                    assert list(now[key].items())[: len(then[key])] == list(then[key].items())
                else:
                    assert now[key] == then[key], (name, key)
    found = stored["CorePeriphery"]
    assert cp.core_score(stored["Incidence"]) == pytest.approx(found.scores)
    assert found.summary in found._repr_html_()


def test_what_0_2_0_stored_can_still_be_used(tmp_path):
    stored = pickle.loads((RELEASES[1] / "results.pickle").read_bytes())
    book = stored["Incidence with names and times"]
    assert "Jean Valjean" in str(cp.detect_core(book, size=30))
    assert cp.track_core(book, time="volume", window=1).to_dataframe()["edges"].sum() == len(
        book.edges
    )
    assert len(stored["CoreLayers"].sample(seed=0, as_incidence=True).edges) == 78
    assert cp.plot_core_history(stored["CoreHistory"]).get_yticklabels()
    assert cp.draw_core_map(stored["Incidence"], stored["CorePairs"]).texts
    for result in stored.values():
        assert getattr(result, "_repr_html_", result.__repr__)()


@pytest.mark.parametrize("name", record.HELD)
def test_what_0_3_0_stored_keeps_its_roles_and_times(name, monkeypatch):
    # The recorded scores count edges of one node, and so test every stored membership.
    monkeypatch.setattr(Scoring.__new__, "__defaults__", tuple(Scoring(least_size=1)))
    stored = pickle.loads((RELEASES[2] / "results.pickle").read_bytes())[name]
    through = cp.to_incidence(cp.to_hypernetx(stored), cell_weight=stored.cell_weights is not None)
    for incidence in (stored, pickle.loads(pickle.dumps(stored)), through):
        now = record.analyses(incidence, *record.HELD[name])
        then = recorded(RELEASES[2], "analyses")[name]
        if "time year, 2021, cy" in then:  # m1 has only cy in that window, which leaves it out
            rest = cp.core_score([["ann", "di"], ["ann", "bob"], ["ann", "cy", "ed"]])
            then |= {f"time year, 2021, {node}": score for node, score in rest.items()}
        assert now == pytest.approx(then, rel=1e-7)


def test_roles_that_0_3_0_stored_can_still_be_drawn_and_annotated():
    stored = pickle.loads((RELEASES[2] / "results.pickle").read_bytes())
    roles, mails = stored["CoreRoles"], stored["Incidence with roles, times and incidence weights"]
    assert cp.plot_core_roles(roles).get_yticklabels()[0].get_text() == "ann"
    assert roles.annotate(mails).nodes["ann"].from_rank == 1


@pytest.mark.slow
def test_written_files_keep_their_leading_columns_and_rows(release, tmp_path):
    record.write_outputs(tmp_path)
    for path in (tmp_path / own.name for own in release.iterdir() if own.stem in record.COMMANDS):
        read = pd.read_csv if path.suffix == ".csv" else pd.read_json
        then, now = read(release / path.name), read(path)
        leading = now.iloc[: len(then), : then.shape[1]]
        assert list(leading) == list(then)
        steady = [column for column in then if column not in record.RESAMPLED]
        ran = leading.get("status", pd.Series("ok", then.index)) == "ok"  # a method may refuse
        assert ran.sum() >= len(then) - 1
        steady_rows = (table.loc[ran, steady] for table in (leading, then))
        pd.testing.assert_frame_equal(*steady_rows)

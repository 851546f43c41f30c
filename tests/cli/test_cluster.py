import subprocess
import sys

import pandas as pd
import pytest
from distributed import LocalCluster

import hnx_coreperiphery as cp
from hnx_coreperiphery import incidence
from hnx_coreperiphery.cli import main
from hnx_coreperiphery.readwrite import workers

from ..readwrite.test_large import FRAME


@pytest.fixture(scope="module")
def scheduler():
    options = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(host="127.0.0.1", **options) as cluster:
        yield cluster.scheduler_address


def scores(path):
    return pd.read_json(path, dtype=False).set_index("node").score.to_dict()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "flags"),
    [
        (FRAME.to_csv(), ""),
        (FRAME.to_csv() + "9,0,x,\n", "--min-size 2"),
        (FRAME.to_csv() + "# a comment\n", "--transpose"),
        (FRAME.set_axis(["from", "to", "n"], axis=1).to_csv(), ""),
    ],
    ids=["plain", "late text", "irregular", "graph"],
)
def test_the_workers_read_and_the_scores_are_those_of_memory(
    scheduler, tmp_path, monkeypatch, text, flags
):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "t.csv").write_text(text)
    assert main(f"score t.csv -o here.json {flags}".split()) == 0
    monkeypatch.setattr(workers, "_PIECE_BYTES", 700)
    monkeypatch.setattr(workers, "HEAD", 300)
    fill, held = incidence._fill, []
    monkeypatch.setattr(
        incidence, "_fill", lambda *parts: (held.append(len(parts[-1])), fill(*parts))
    )
    assert main(f"score t.csv -o there.json --scheduler {scheduler} {flags}".split()) == 0
    assert scores("there.json") == pytest.approx(scores("here.json"), rel=1e-7)
    assert max(held, default=0) < len(FRAME) / 2  # the rows stay on the workers


@pytest.mark.slow
def test_local_workers_on_a_folder_and_an_error_in_one_line(tmp_path):
    (tmp_path / "parts").mkdir()
    for number in range(3):
        FRAME[number::3].to_parquet(tmp_path / "parts" / f"{number}.parquet")
    words = [sys.executable, "-m", "hnx_coreperiphery", "score", "parts", "--workers", "2"]
    options = {"cwd": tmp_path, "capture_output": True, "text": True}
    done = subprocess.run([*words, "-o", "out.json"], **options)
    assert (done.returncode, done.stderr) == (0, "") and "60 edges" in done.stdout
    assert scores(tmp_path / "out.json") == pytest.approx(cp.core_score(FRAME), rel=1e-7)
    FRAME.assign(weight=9.0).to_parquet(tmp_path / "parts" / "3.parquet")
    failed = subprocess.run(words, **options)
    assert (
        failed.returncode == 1 and "two weights" in failed.stderr and failed.stderr.count("\n") == 1
    )

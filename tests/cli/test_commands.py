import csv
import io
import json
import os
import subprocess
import sys

import pandas as pd
import pytest

import hnx_coreperiphery as cp
from hnx_coreperiphery._support import runtime
from hnx_coreperiphery._support.choices import METHODS
from hnx_coreperiphery.cli import main
from hnx_coreperiphery.readwrite import output


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Run the command in a folder that holds the hyperplane; give status, stdout and stderr."""
    monkeypatch.chdir(tmp_path)
    lines = [" ".join(map(str, edge)) for edge in cp.hyperplane().incidence_dict.values()]
    (tmp_path / "plane.txt").write_text("\n".join(lines))

    def run(line):
        try:
            status = main(line.split())
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


def test_score_prints_the_top_and_writes_all(run):
    status, out, err = run("score plane.txt --top 2 -o all.csv")
    assert (status, err) == (0, "")
    assert "1 13 0.959794 2 1 0.911575 ... and 13 more" in " ".join(out.split())
    table = pd.read_csv("all.csv", float_precision="round_trip")
    assert list(table) == ["node", "score", "rank"] and table["rank"].tolist() == [*range(1, 16)]
    assert dict(zip(table.node, table.score, strict=True)) == cp.core_score(cp.hyperplane())


def test_data_sets_and_their_files(run, paper_data):
    assert "Jean Valjean" in run("score --dataset lesmis")[1]
    out = run(f"score {paper_data}/data_emails/phs-email-Enron/phs-email-Enron.txt")[1]
    assert "4,423 nodes, 5,734 edges" in out and "1 57 0.908702" in " ".join(out.split())


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("score absent.txt", "absent.txt"),
        ("score", "FILE"),
        ("score --dataset enron", "email-Enron"),
        ("score plane.txt -p 3", "p must be greater"),
        ("score plane.txt --max-iter 2", "did not converge"),
        ("score plane.txt --top -1", "--top"),
        ("score plane.txt -o out.doc", ".csv or .json"),
        ("score plane.txt -o nowhere/out.csv", "no folder"),
    ],
)
def test_an_error_is_one_line(run, line, cause):
    status, out, err = run(line)
    assert status != 0 and out == ""
    assert err.startswith("error: ") and cause in err and err.count("\n") == 1


def test_compare_with_a_core_a_refusal_and_a_plot(run, tmp_path):
    (tmp_path / "core.txt").write_text("1\n13\n")
    status, out, _ = run("compare plane.txt --core core.txt --max-pairs 9 -o t.csv --plot p.svg")
    assert status == 0 and "refused: the clique expansion" in out
    assert pd.read_csv("t.csv", index_col="method").precision["HyperNSM"] == 1
    assert "<svg" in (tmp_path / "p.svg").read_text()


def test_score_draws(run, tmp_path):
    assert run("score plane.txt --plot p.png")[0] == 0
    assert (tmp_path / "p.png").read_bytes().startswith(b"\x89PNG")


def test_detect_names_the_core_and_tests_it(run):
    status, out, _ = run("detect plane.txt --test --samples 19 -o core.json")
    assert status == 0 and "A core of 2 among 15 nodes" in out and "p = " in out
    table = pd.read_json("core.json")
    assert set(table.node[table.core]) == {1, 13} and len(table) == 15


def test_reading_flags_are_named_in_messages_and_work(run, tmp_path):
    (tmp_path / "t.csv").write_text("paper,who\ne,a\ne,b\n")
    err = run("score t.csv")[2]
    assert "--edge-col 'paper' --node-col 'who'" in err and "--format 'edges'" in err
    assert "2 nodes, 1 edge" in run("detect t.csv --edge-col paper --node-col 1")[1]


def test_the_input_is_never_overwritten(run, tmp_path):
    (tmp_path / "in.csv").write_text("1,2\n")
    (tmp_path / "link.csv").symlink_to("in.csv")
    for target in ("in.csv", "link.csv"):
        assert "is the input" in run(f"score in.csv -o {target}")[2]
    assert (tmp_path / "in.csv").read_text() == "1,2\n"


def test_a_failed_write_leaves_the_old_file(run, tmp_path, monkeypatch):
    def full_disk(cell):
        raise OSError("no space left")

    (tmp_path / "out.csv").write_text("old")
    monkeypatch.setattr(output, "_inert", full_disk)
    assert run("score plane.txt -o out.csv")[0] == 1
    assert (tmp_path / "out.csv").read_text() == "old" and len(list(tmp_path.iterdir())) == 2


def test_labels_cannot_run_as_formulas_or_steer_the_terminal(run, tmp_path):
    labels = ["=1+1", "@x", "-y", "\x1b[2J", "\u202ez"]
    (tmp_path / "odd.txt").write_text(" ".join(labels), encoding="utf-8")
    out = run("score odd.txt --format edges -o out.csv")[1]
    assert out.replace("\n", "").isprintable() and r"\x1b[2J" in out
    assert set(pd.read_csv("out.csv").node) == {"'=1+1", "'@x", "'-y", *labels[3:]}
    run("score odd.txt --format edges -o out.json")
    assert set(pd.read_json("out.json").node) == set(labels)
    (tmp_path / "negative.txt").write_text("-1 2")
    run("score negative.txt --format edges -o out.csv")
    assert pd.read_csv("out.csv").node.tolist() == [-1, 2]


@pytest.mark.slow
def test_a_closed_pipe_ends_the_command_quietly(run):
    command = [sys.executable, "-m", "hnx_coreperiphery", "score", "plane.txt"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        complaints = process.stderr.read()
    # Old dependencies warn on import, whatever the command.
    assert complaints == subprocess.run([*command[:3], "--version"], capture_output=True).stderr
    assert process.returncode == 0


def test_five_edges_cannot_show_a_planted_core(run):
    status, _, error = run("score plane.txt --method probability")
    assert status == 1 and "planted" in error


@pytest.mark.parametrize("method", [name for name in METHODS if name != "probability"])
def test_score_by_any_method(run, method):
    assert run(f"score plane.txt --method {method} -o out.csv")[0] == 0
    table = pd.read_csv("out.csv")
    assert list(table) == ["node", "score", "rank"] and table.score.is_monotonic_decreasing
    assert (table.node[0] in (1, 13)) and len(table) == 15


def test_norms_reach_detect_and_are_refused_where_unused(run):
    run("detect plane.txt -p 4 -q 2 -o out.json")
    assert pd.read_json("out.json").score[0] == pytest.approx(
        cp.hypernsm(cp.hyperplane(), p=4, q=2).scores.max()
    )
    assert "takes no --p" in run("score plane.txt --method degree -p 4")[2]


def test_layers(run):
    out = run("layers --dataset lesmis --min-size 2 -o out.csv")[1]
    assert "2 layers" in out and "Jean Valjean" in out
    assert pd.read_csv("out.csv").layer.value_counts()[0] == 5
    assert "--n-layers is 9" in run("layers plane.txt --n-layers 9")[2]


def test_detect_draws_the_map_and_names_go_last(run, tmp_path):
    assert run("detect --dataset lesmis --plot map.svg -o out.csv")[0] == 0
    assert "periphery, by its core node" in (tmp_path / "map.svg").read_text()
    table = pd.read_csv("out.csv")
    assert (table.columns[-1], table["name"][0]) == ("name", "Jean Valjean")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("line", "words", "columns"),
    [
        ("pairs", "groups among 80 nodes", "node group score rank core name"),
        ("track --time volume --window 1", "In 5 windows", "node window score rank core name"),
        ("stability --samples 20", "come and go", "node rank rank_low rank_high core_share name"),
    ],
)
def test_the_three_further_questions(run, line, words, columns):
    status, out, _ = run(f"{line} --dataset lesmis -o out.csv --plot p.png")
    assert status == 0 and words in out and list(pd.read_csv("out.csv")) == columns.split()


def test_track_a_file_with_dates(run, tmp_path):
    (tmp_path / "m.csv").write_text("from,to,day\na,b,1/2/2020\na,c,3/2/2020\nb,c,5/4/2021")
    assert "--time-col" in run("track m.csv --window YS")[2]
    assert "--dayfirst or --no-dayfirst" in run("track m.csv --window YS --time-col day")[2]
    assert run("track m.csv --window YS --time day --dayfirst -o out.json")[0] == 0
    assert pd.read_json("out.json").query("core").node.tolist() == ["a"]


def test_a_read_only_file_is_left_alone_and_errors_name_the_users_file(run, tmp_path, monkeypatch):
    (tmp_path / "out.csv").write_text("old")
    (tmp_path / "out.csv").chmod(0o444)
    assert run("score plane.txt -o out.csv")[2] == "error: cannot write out.csv: it is read-only\n"
    assert (tmp_path / "out.csv").read_text() == "old"

    def refuse(source, target):
        raise PermissionError(13, "Permission denied", str(source))

    monkeypatch.setattr(os, "replace", refuse)
    assert run("score plane.txt -o new.csv")[2].endswith("Permission denied: 'new.csv'\n")


@pytest.mark.parametrize("suffix", [".csv", ".json"])
def test_tables_are_written_as_the_standard_modules_would(tmp_path, monkeypatch, suffix):
    monkeypatch.setattr(output, "_ROWS_AT_ONCE", 2)
    rows = [['a,"b"', 1e-7, 1, True], ["x\ny", None, 2, False], [(1, 2), 0.1, 3, True]]
    names = ["node", "100%", "rank", "core"]
    output.write_table(pd.DataFrame(rows, columns=names).set_index("node"), tmp_path / f"t{suffix}")
    csv.writer(expected := io.StringIO()).writerows([names, *rows])
    records = ",\n".join(json.dumps(dict(zip(names, row, strict=True))) for row in rows)
    wanted = expected.getvalue() if suffix == ".csv" else f"[\n{records}\n]\n"
    assert (tmp_path / f"t{suffix}").read_bytes().decode() == wanted


@pytest.mark.parametrize("terminal", [True, False])
def test_long_steps_show_progress_only_on_a_terminal(run, monkeypatch, terminal):
    shown, bar = [], runtime._Bar
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    monkeypatch.setattr(
        runtime, "_Bar", lambda **o: (o["disable"] or shown.append(o["desc"]), bar(**o))[1]
    )
    run("detect plane.txt --test --samples 2 -o out.csv")
    assert set(shown) == ({"HyperNSM", "writing", "null samples"} if terminal else set())


def test_explain_takes_a_number_or_a_name(run):
    status, out, err = run("explain plane.txt --node 1 -o why.csv")
    assert (status, err) == (0, "") and "Node 1 ranks 2 of 15 and is in the core of 2" in out
    table = pd.read_csv("why.csv")
    assert list(table) == ["edge", "contribution", "share", "leader"]
    assert table.contribution.sum() == pytest.approx(1)
    assert "Cosette ranks" in run("explain --dataset lesmis --node Cosette")[1]
    status, _, err = run("explain --dataset lesmis --node Cosete")
    assert status == 1 and "(Cosette)" in err


@pytest.mark.parametrize("suffix", ["csv", "json"])
def test_diff_compares_two_files(run, tmp_path, suffix):
    (tmp_path / "other.txt").write_text("\n".join(f"2 {leaf}" for leaf in range(3, 30)))
    status, out, err = run(
        f"diff plane.txt other.txt --format edges -o both.{suffix} --plot both.png"
    )
    assert (status, err) == (0, "") and "B is other.txt" in out and "1 (2) entered" in out
    table = getattr(pd, f"read_{suffix}")(f"both.{suffix}").set_index("node")
    assert table.rank_b[2] == 1 and pd.isna(table.rank_b[1]) and (tmp_path / "both.png").exists()
    (tmp_path / "links.csv").write_text("source,target\n1,2\n")
    assert "is the input" in run("diff links.csv other.txt -o links.csv")[2]


def test_advice_names_flags_and_leaves_the_users_names_alone(run, tmp_path):
    (tmp_path / "lone.txt").write_text("a\n" * 9 + "a b\na c\na d\nb c e\na e f\n")
    (tmp_path / "teams.csv").write_text("edge,node,team max_size\n1,a,3\n1,b,3\n")
    status, _, error = run("score teams.csv --weight-col size")
    assert status == 1 and "--weight-col is 'size'" in error and "'team max_size'" in error
    assert "of one node" in run("detect lone.txt")[1]
    assert "of one node" in cp.detect_core(cp.read_incidence("lone.txt")).summary
    for line in ("stability lone.txt --samples 0", "detect lone.txt --threads 0"):
        assert line.split()[-2] in run(line)[2]

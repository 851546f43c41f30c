"""From a file to the answer, each step against its baseline in the same run.

reading.py [--quick] leaves out the file of 100 million rows. Memory figures need Linux.
"""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import igraph
import numpy as np
import pandas as pd
import pyarrow as pa
from common import best_time, heavy_tailed, in_new_process, in_turns, peak_memory, plain_iteration
from pyarrow import compute, csv
from python_calamine import CalamineWorkbook
from scipy import sparse

import hnx_coreperiphery as cp

KINDS = ("integers", "integers, shuffled", "names and weights", "names")


def write_file(path: Path, rows: int, kind: str) -> None:
    B = heavy_tailed(rows).matrix
    edge, node = np.repeat(np.arange(B.shape[1], dtype=np.int32), np.diff(B.indptr)), B.indices
    table = pa.table({"edge": edge, "node": node})
    if kind == "integers, shuffled":
        table = table.take(np.random.default_rng(0).permutation(len(table)))
    if kind.startswith("names"):
        named = {
            name: compute.binary_join_element_wise(start, table[name].cast(pa.string()), "")
            for name, start in (("edge", "e"), ("node", "user_"))
        }
        table = pa.table(named | ({"weight": 0.5 + edge % 7 / 2} if "weights" in kind else {}))
    with open(path, "wb") as file:
        file.write(",".join(table.column_names).encode() + b"\n")
        csv.write_csv(table, file, csv.WriteOptions(include_header=False, quoting_style="none"))


def with_arrow(path: Path) -> object:
    table = csv.read_csv(path)
    return [table[name].dictionary_encode() for name in ("edge", "node")]


def with_pandas_and_the_plain_iteration(path: Path) -> object:
    table = pd.read_csv(path)
    node, edge = (pd.factorize(table[name])[0] for name in ("node", "edge"))
    B = sparse.csc_array((np.ones(len(table)), (node, edge)))
    return plain_iteration(B, B.T, 1 / np.diff(B.indptr))


def reading(path: Path) -> str:
    read = partial(cp.read_incidence, path)
    memory, (seconds, arrow) = peak_memory(read), in_turns(read, partial(with_arrow, path))
    return f"{seconds:.2f} | {arrow:.2f} | {seconds / arrow:.2f} | {memory / 1e7:.0f}"


def write_other(path: Path) -> None:
    rows = 200_000 if path.suffix == ".xlsx" else 1_000_000
    B = heavy_tailed(rows).matrix.tocoo()
    table = pd.DataFrame({"edge": B.col, "node": B.row}).astype(str).radd(["e", "user_"])
    if path.suffix == ".xlsx":
        table.to_excel(path, index=False)
    elif path.suffix == ".json":
        path.write_text(json.dumps({"incidences": table.to_dict("records")}))
    else:
        graph = igraph.Graph.Barabasi(rows // 10, 5)
        graph.es["weight"] = 0.5 + np.arange(graph.ecount()) % 7
        graph.write_graphml(str(path))


LIBRARIES: dict[str, Callable[[Path], object]] = {
    "book.xlsx": lambda path: CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python(),
    "graph.graphml": lambda path: igraph.Graph.Read_GraphML(str(path)),
    "hif.json": lambda path: pd.DataFrame(json.loads(path.read_bytes())["incidences"]),
}


def other_format(path: Path) -> str:
    ours, theirs = in_turns(partial(cp.read_incidence, path), partial(LIBRARIES[path.name], path))
    return f"| {path.name} | {ours:.2f} | {theirs:.2f} | {ours / theirs:.2f} |"


def to_scores(path: Path) -> str:
    ours, plain = in_turns(
        lambda: cp.hypernsm(cp.read_incidence(path)),
        partial(with_pandas_and_the_plain_iteration, path),
    )
    return (
        f"CSV to scores: {ours:.2f} s; pandas and the plain iteration {plain:.1f} s; "
        f"{plain / ours:.1f} times as fast"
    )


def detect(path: Path, rows: int) -> str:
    words = [
        sys.executable,
        "-m",
        "hnx_coreperiphery",
        "detect",
        path,
        "-o",
        path.with_name("out.csv"),
    ]
    usage = []
    seconds = best_time(
        lambda: usage.extend(os.wait4(subprocess.Popen(words, stdout=subprocess.DEVNULL).pid, 0)), 1
    )
    assert usage[1] == 0, "the command failed"
    return (
        f"detect -o on {rows:,} rows: {seconds:.0f} s, {1024 * usage[2].ru_maxrss / rows:.0f} "
        "bytes a row"
    )


def main(quick: bool) -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table.csv")
        print("| ten million rows | seconds | Arrow | ratio | bytes a row |\n|---|---|---|---|---|")
        whole = []
        for kind in KINDS:
            in_new_process(write_file, path, 10**7, kind)
            print(f"| {kind} | {in_new_process(reading, path)} |", flush=True)
            if kind in ("integers", "names"):
                whole.append(f"{kind}: {in_new_process(to_scores, path)}")
        print("", *whole, sep="\n")
        print("\n| file | seconds | the library alone | ratio |\n|---|---|---|---|")
        for name in LIBRARIES:
            in_new_process(write_other, Path(folder, name))
            print(in_new_process(other_format, Path(folder, name)), flush=True)
        for kind in () if quick else KINDS[::2]:
            in_new_process(write_file, path, 10**8, kind)
            print(f"\n{kind}: {detect(path, 10**8)}", flush=True)


if __name__ == "__main__":
    main("--quick" in sys.argv)

"""This checkout against the last release, in turns and each run in a new process.

against_release.py [WORD ...] runs only the cases whose names hold one of the words. It takes the
release from git, so it needs a clone. The variable TURNS sets how often each side runs.
Memory figures need Linux.
"""

import io
import json
import os
import pickle
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from common import best_time, heavy_tailed, in_new_process, peak_memory
from reading import write_file

import hnx_coreperiphery as cp

RELEASE = "6bda1e7"  # 0.6.0
CHECKOUT = Path(__file__).resolve().parent.parent
TURNS = int(os.environ.get("TURNS", 4))


def write_links(path: Path, rows: int, header: bool = True) -> None:
    ends = (rows // 10 * np.random.default_rng(0).random((rows, 2)) ** 2).astype(np.int64)
    pd.DataFrame(ends, columns=["source", "target"]).to_csv(path, index=False, header=header)


def write_edges_as_lines(path: Path, rows: int) -> None:
    matrix = heavy_tailed(7 * rows // 2).matrix  # an edge has about 3.5 members
    with open(path, "w") as file:
        for members in np.split(matrix.indices, matrix.indptr[1:-1]):
            print(*members.tolist(), file=file)


def write_counts(path: Path, cells: int) -> None:
    rng = np.random.default_rng(0)
    counts = rng.integers(1, 500, (cells // 100, 100)) * (rng.random((cells // 100, 100)) < 0.1)
    pd.DataFrame(counts).add_prefix("sample").add_prefix("taxon", axis=0).to_csv(path)


def write_memberships_as_json(path: Path, rows: int) -> None:
    write_file(path, rows, "names and weights")
    pd.read_csv(path).to_json(path, orient="records", lines=True)


def write_edges_as_json(path: Path, rows: int) -> None:
    matrix = heavy_tailed(7 * rows // 2).matrix  # an edge has about 3.5 members
    with open(path, "w") as file:
        for edge, members in enumerate(np.split(matrix.indices, matrix.indptr[1:-1])):
            record = {"edge": f"paper{edge}", "nodes": [f"user_{node}" for node in members]}
            print(json.dumps(record), file=file)


def write_hypergraph(path: Path, size: int, weighted: bool = False) -> None:
    """As a matrix, which both versions can load."""
    matrix = heavy_tailed(size).matrix
    if weighted:
        matrix.data = np.random.default_rng(0).lognormal(0, 0.5, matrix.nnz)
    path.write_bytes(pickle.dumps((matrix, weighted)))


def loaded(path: Path) -> cp.Incidence:
    matrix, weighted = pickle.loads(path.read_bytes())
    return cp.to_incidence(matrix, cell_weight=True) if weighted else cp.Incidence(matrix)


def solving(path: Path) -> Callable[[], object]:
    return partial(cp.hypernsm, loaded(path))


def reporting(path: Path) -> Callable[[], object]:
    return partial(cp.write_report, loaded(path), path.with_suffix(".html"), seed=0, progress=False)


def reading(path: Path, **options: object) -> Callable[[], object]:
    return partial(cp.read_incidence, path, **options)


def converting(path: Path, **options: object) -> Callable[[], object]:
    return partial(cp.to_incidence, pd.read_csv(path), **options)


# For each case: what writes its input, that input's size, and what makes the call to be measured.
CASES = (
    {
        f"{verb} ten million {kind}": (write, 10**7, prepare)
        for kind, write in (
            ("rows of integers", partial(write_file, kind="integers")),
            ("rows of names and weights", partial(write_file, kind="names and weights")),
            ("links", write_links),
        )
        for verb, prepare in (("read", reading), ("convert", converting))
    }
    | {
        "read ten million edges, one a line": (write_edges_as_lines, 10**7, reading),
        "read ten million counts": (write_counts, 10**7, partial(reading, cell_weight=True)),
        "convert ten million counts": (write_counts, 10**7, partial(converting, cell_weight=True)),
        "read ten million pairs, with no header": (
            partial(write_links, header=False),
            10**7,
            partial(reading, format="graph"),
        ),
        "read a million JSON Lines, a membership on each": (
            write_memberships_as_json,
            10**6,
            reading,
        ),
        "read a million JSON Lines, an edge on each": (write_edges_as_json, 10**6, reading),
    }
    | {
        f"solve {size:,} incidences{kind}": (
            partial(write_hypergraph, weighted=bool(kind)),
            size,
            solving,
        )
        for size in (10**5, 10**6, 3 * 10**6, 5 * 10**6, 10**7, 10**8)
        for kind in ("", ", weighted")
    }
    | {
        "report on a million incidences": (write_hypergraph, 10**6, reporting),
        "report on ten million": (write_hypergraph, 10**7, reporting),
    }
)


def measure(case: str, path: Path, small: Path) -> dict[str, float]:
    """In the process of one side. A small input first loads the compiled code."""
    prepare = CASES[case][2]
    prepare(small)()
    call, seconds = prepare(path), []
    memory = peak_memory(lambda: seconds.append(best_time(call, 1)))
    return {"seconds": seconds[0], "memory": memory}


def run_with(package_folder: Path, *arguments: object) -> dict[str, float]:
    command = [sys.executable, __file__, "--measure", *map(str, arguments)]
    environment = os.environ | {"PYTHONPATH": str(package_folder)}
    return json.loads(subprocess.check_output(command, env=environment))


def main(words: list[str]) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        archive = subprocess.check_output(["git", "-C", CHECKOUT, "archive", RELEASE])
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(folder / "release", filter="data")
        print("| case | seconds | time, against it | memory, against it |\n|---|---|---|---|")
        for case, (write, size, _) in CASES.items():
            if words and not any(word in case for word in words):
                continue
            inputs = folder / "input", folder / "small"
            in_new_process(write, inputs[0], size)
            in_new_process(write, inputs[1], size // 15)
            sides = (CHECKOUT, folder / "release")
            runs = [[run_with(side, case, *inputs) for side in sides] for _ in range(TURNS)]
            now, then = (pd.DataFrame(list(side)).min() for side in zip(*runs, strict=True))
            time, memory = now / then
            print(f"| {case} | {now['seconds']:.2f} | {time:.2f} | {memory:.2f} |", flush=True)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--measure"]:
        print(json.dumps(measure(sys.argv[2], *map(Path, sys.argv[3:]))))
    else:
        main(sys.argv[1:])

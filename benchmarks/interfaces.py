"""Every public function and verb, from each kind of object, with the worst ratios first.

The baseline is always a user's own lines of pandas and SciPy, which compute only the scores, from
the same object or file. The whole run takes about half an hour. Memory figures need Linux.
"""

import argparse
import tempfile
import warnings
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import hypernetx as hnx
import matplotlib
import numpy as np
import pandas as pd
from calls import OF_FILES, OF_HYPERGRAPHS, OTHERS, Call, Case
from common import best_time, in_turns, peak_memory
from objects import DATA, KINDS, from_frame

import hnx_coreperiphery as cp

SMALL, LARGE, HEADLINE = 10**4, 10**6, 400_000  # incidences
FIRST = "communities"  # is timed from every kind of object, and the others from an Incidence
REPEAT_UNDER = 1.5  # seconds; the first run may have had to compile


def headline() -> None:
    rows, found = DATA["power laws"](HEADLINE), []
    for name, kind in KINDS.items():
        H = kind.make(rows)
        ours, theirs = (
            lambda H=H, kind=kind: cp.core_score(kind.first_step(H)),
            partial(kind.baseline, H),
        )
        one, other = pd.Series(ours()), pd.Series(theirs())
        assert np.allclose(one, other[one.index], atol=1e-4), name
        seconds, plain = in_turns(ours, theirs, 7)
        found.append((plain / seconds, name, seconds))
    print(f"| `core_score` on {HEADLINE:,} incidences, from | seconds | times as fast |")
    print("|---|---|---|")
    for ratio, name, seconds in sorted(found):
        print(f"| {name} | {seconds:.3f} | {ratio:.1f} |")
    H = KINDS["hnx.Hypergraph"].make(rows)
    annotate, build = in_turns(
        partial(cp.detect_core(H).annotate, H), partial(hnx.Hypergraph, rows[["edge", "node"]]), 2
    )
    print(f"\n`annotate` takes {annotate / build:.2f} times as long as HyperNetX's constructor.\n")


def measure(call: Call, with_memory: bool) -> dict[str, Any]:
    """A call that is refused counts too, since that should be quick."""
    found: dict[str, Any] = {"refused": False}

    def run() -> None:
        try:
            call()
        except hnx.HyperNetXError:
            found["refused"] = True

    def first() -> None:
        found["seconds"] = best_time(run, 1)

    if with_memory:
        found["bytes"] = peak_memory(first)
    else:
        first()
    if found["seconds"] < REPEAT_UNDER:
        found["seconds"] = min(found["seconds"], best_time(run, 1))
    return found


def timings(data: str, size: int, kind: str, only: list[str]) -> Iterator[dict[str, Any]]:
    with tempfile.TemporaryDirectory() as folder:
        case = Case(DATA[data](size), KINDS["Incidence" if kind == "file" else kind], Path(folder))
        if kind == "file":
            calls, baseline = OF_FILES, lambda: from_frame(pd.read_csv(case.files["plain"]))
        else:
            calls = OF_HYPERGRAPHS | (OTHERS if kind == "Incidence" else {})
            baseline = partial(case.kind.baseline, case.H)
        plain = best_time(baseline, 3)
        for name, prepare in calls.items():
            if not only or name in only:
                found = measure(prepare(case), with_memory=kind == "Incidence" and size == LARGE)
                found["bytes each"] = found.pop("bytes", np.nan) / len(case.rows)
                about = {"call": name, "from": kind, "data": data, "size": size}
                yield about | {"baselines": found["seconds"] / plain} | found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("calls", nargs="*", help="only these functions or verbs")
    parser.add_argument("--kinds", nargs="*", default=[*KINDS, "file"])
    parser.add_argument("--data", nargs="*", default=[FIRST, "large edges", "real"])
    parser.add_argument("--sizes", nargs="*", default=[SMALL, LARGE], type=int)
    parser.add_argument("--output", help="a CSV file for the table")
    args = parser.parse_args()
    matplotlib.use("Agg")
    warnings.simplefilter("ignore")
    if not args.calls:
        headline()
    rows = [
        row
        for data in args.data
        for size in args.sizes
        for kind in args.kinds
        if data == FIRST or kind == "Incidence"
        for row in timings(data, size, kind, args.calls)
    ]
    if rows:
        table = pd.DataFrame(rows).sort_values("baselines", ascending=False)
        print(table.to_string(index=False, float_format="{:.3g}".format, na_rep=""))
        if args.output:
            table.to_csv(args.output, index=False)


if __name__ == "__main__":
    main()

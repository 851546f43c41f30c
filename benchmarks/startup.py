"""The command's start-up, against importing the four libraries that it cannot do without."""

import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from common import best_time

from hnx_coreperiphery.readwrite.download import fetch


def first_report() -> str:
    """With an empty cache of compiled code, and then with a full one."""
    words, pairs = [sys.executable, "-m", "hnx_coreperiphery", "report", "--dataset", "lesmis"], []
    for _ in range(2):
        with tempfile.TemporaryDirectory() as folder:
            options = {"cwd": folder, "env": os.environ | {"NUMBA_CACHE_DIR": folder}}
            run = partial(subprocess.run, words, check=True, capture_output=True, **options)
            pairs.append((best_time(run, 1), best_time(run, 1)))
    first, later = map(min, zip(*pairs, strict=True))
    return f"The first report: {first:.1f} s, {first / later:.2f} times a later one"


def main() -> None:
    command = Path(sys.executable).with_name("hnx-coreperiphery")
    enron = fetch("data_emails/phs-email-Enron/phs-email-Enron.txt")
    lines = {
        "import numpy, pandas, scipy.sparse, numba": None,
        "--help": [command, "--help"],
        "score, email-Enron": [command, "score", enron],
        "detect, email-Enron": [command, "detect", enron],
    }
    times: dict[str, list[float]] = {name: [] for name in lines}
    for _ in range(7):  # in turns, so that a slow spell of the machine falls on all
        for name, line in lines.items():
            words = line or [sys.executable, "-c", name]
            run = partial(subprocess.run, words, check=True, capture_output=True)
            times[name].append(best_time(run, 1))
    baseline = min(next(iter(times.values())))
    print("| process | seconds | ratio |\n|---|---|---|")
    for name, seconds in times.items():
        print(f"| {name} | {min(seconds):.2f} | {min(seconds) / baseline:.2f} |")


if __name__ == "__main__":
    main()
    print(first_report())

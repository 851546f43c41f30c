"""The command's start-up, against importing the four libraries that it cannot do without."""

import subprocess
import sys
from functools import partial
from pathlib import Path

from common import best_time

from hnx_coreperiphery.readwrite.download import fetch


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

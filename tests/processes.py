"""Run code in a new interpreter."""

import subprocess
import sys


def run_python(code, *args, **options):
    return subprocess.run(
        [sys.executable, "-c", code, *args], check=True, capture_output=True, text=True, **options
    )

"""Recipes, ratios, curves and matches on one core, against the last release. Each runs in a process of its own."""

import json
import os
import subprocess
import sys
from pathlib import Path

from benchmarks.released import released_tree

HERE = Path(__file__).resolve().parent
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1")


def run(tree):
    """For each case, its seconds of processor time."""
    command = [sys.executable, "-P", HERE / "one_core_cases.py"]
    return json.loads(subprocess.check_output(command, env=os.environ | ONE_THREAD | {"PYTHONPATH": str(tree)}))


if __name__ == "__main__":
    with released_tree() as release:
        before = run(release)
    for name, seconds in run(HERE.parent).items():
        print(f"{name}: {seconds:.2f} s, {seconds / before[name]:.2f} times the release's")

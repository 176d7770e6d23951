"""Recipes, ratios, curves and matches on one core, against the last release. Name some of the four to run only those.

Each version runs in a process of its own. Both use the release's fats and parameters, so only the solvers differ.
"""

import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np

from benchmarks.released import released_tree

HERE = Path(__file__).resolve().parent
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1")


def run(tree, release, kind):
    """For each case, its seconds of processor time and its result."""
    command = [sys.executable, "-P", HERE / "one_core_cases.py", release, kind]
    return json.loads(subprocess.check_output(command, env=os.environ | ONE_THREAD | {"PYTHONPATH": str(tree)}))


def dearer(before, now):
    changes = ", ".join(f"{100 * (new / old - 1):+.2f} %" for old, new in zip(before, now, strict=False))
    return f"{len(now)} recipes against {len(before)}, whose prices change by {changes} (target: at most +1 %)"


def moved(unit):
    def report(before, now):
        before, now = np.array(before), np.array(now)
        lost = np.count_nonzero(np.isnan(now) & ~np.isnan(before))
        return (
            f"{lost} of {len(now)} points lost, and the rest move by at most {np.nanmax(abs(now - before)):.3f} {unit}"
        )

    return report


KINDS = {
    "recipes": dearer,
    "ratios": moved("K"),
    "curves": moved("SFC points (target: 0.3)"),
    "matches": moved("SFC points, half in oil (target: 0.3)"),
}

if __name__ == "__main__":
    with released_tree() as release:
        for kind in sys.argv[1:] or KINDS:
            released, today = run(release, release, kind), run(HERE.parent, release, kind)
            for name, (seconds, result) in today.items():
                seconds_before, result_before = released[name]
                times = f"{seconds_before / seconds:.1f} times as fast ({seconds:.2f} s against {seconds_before:.2f} s)"
                print(f"{kind}, {name}: {times}; {KINDS[kind](result_before, result)}", flush=True)

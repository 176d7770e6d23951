"""Timing that the benchmarks share."""

import os
import subprocess
import sys
from statistics import median
from time import perf_counter

TPC = [sys.executable, "-m", "tpc_core.cli"]


def medians(*tasks, rounds=9):
    """Seconds for each task. They take turns, so that a busy moment hits them alike."""
    times = [[] for _ in tasks]
    for _ in range(rounds):
        for task, taken in zip(tasks, times, strict=True):
            started = perf_counter()
            task()
            taken.append(perf_counter() - started)
    return [median(taken) for taken in times]


def whole_process(*command, exit_code=0):
    """Seconds and peak MB (Linux). A small parent starts it, as a child's peak begins at its parent's size."""
    watcher = (
        "import resource, subprocess, sys, time; start = time.perf_counter();"
        "code = subprocess.call(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL);"
        "print(code, time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1000)"
    )
    code, seconds, megabytes = subprocess.check_output(
        [sys.executable, "-c", watcher, *map(os.fspath, command)]
    ).split()
    assert int(code) == exit_code, command
    return float(seconds), float(megabytes)

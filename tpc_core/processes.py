"""How the server and its workers are started, and how many workers there are."""

import os
from contextlib import suppress
from math import ceil
from pathlib import Path

from tpc_core.errors import InputError, quoted

LAB_VARIABLE, FATS_VARIABLE, HOSTS_VARIABLE = "TPC_MEASUREMENTS", "TPC_FATS", "TPC_ALLOWED_HOSTS"
WORKERS_VARIABLE, WARM_UP_VARIABLE = "TPC_WORKERS", "TPC_WARM_UP"
MOST_BY_DEFAULT, MOST_WORKERS = 8, 64
CONTROL_GROUP = Path("/sys/fs/cgroup")


def worker_count() -> int:
    if not (asked := os.environ.get(WORKERS_VARIABLE, "").strip()):
        return min(usable_cores(), MOST_BY_DEFAULT)
    if asked not in map(str, range(1, MOST_WORKERS + 1)):
        raise InputError(f"The number of workers is a whole number from 1 to {MOST_WORKERS}, not {quoted(asked)}.")
    return int(asked)


def usable_cores() -> int:
    """Return the cores that this process may use. The standard library does not know a container's quota."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    for files in (["cpu.max"], ["cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"]):  # versions 2 and 1 of cgroups
        with suppress(OSError, ValueError):  # without a quota, the first number is "max" or -1
            quota, period = map(int, " ".join((CONTROL_GROUP / file).read_text() for file in files).split())
            cores = min(cores, ceil(quota / period)) if quota > 0 else cores
    return cores


def python_variables() -> dict[str, str]:
    """Return what to add to the environment of the server or a worker."""
    # One BLAS thread for each process shares the cores fairly, and few arenas keep memory flat.
    threads = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1")
    variables = {name: os.environ.get(name, value) for name, value in (threads | {"MALLOC_ARENA_MAX": "2"}).items()}
    variables["PYTHONSAFEPATH"] = "1"  # the current folder may hold a user's own streamlit.py or numpy.py
    home = Path(__file__).resolve().parent.parent
    if (home / "pyproject.toml").exists():  # a clone, which may not be installed
        variables["PYTHONPATH"] = os.pathsep.join(filter(None, [str(home), os.environ.get("PYTHONPATH")]))
    return variables

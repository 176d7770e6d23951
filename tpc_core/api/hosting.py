"""The settings of a server: its environment variables, and how many workers it has."""

import os

from tpc_core.errors import InputError, quoted
from tpc_core.paths import ROOT

LAB_VARIABLE, FATS_VARIABLE, HOSTS_VARIABLE = "TPC_MEASUREMENTS", "TPC_FATS", "TPC_ALLOWED_HOSTS"
WORKERS_VARIABLE, WARM_UP_VARIABLE = "TPC_WORKERS", "TPC_WARM_UP"
MOST_BY_DEFAULT, MOST_WORKERS = 8, 64


def worker_count() -> int:
    if not (asked := os.environ.get(WORKERS_VARIABLE, "").strip()):
        from loky import cpu_count  # which knows a container's quota, and is slow to import

        return min(int(cpu_count()), MOST_BY_DEFAULT)
    if asked not in map(str, range(1, MOST_WORKERS + 1)):
        raise InputError(f"The number of workers is a whole number from 1 to {MOST_WORKERS}, not {quoted(asked)}.")
    return int(asked)


def python_variables() -> dict[str, str]:
    """Return what to add to the environment of the server or a worker."""
    # One BLAS thread for each process shares the cores fairly, and few arenas keep memory flat.
    threads = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1")
    variables = {name: os.environ.get(name, value) for name, value in (threads | {"MALLOC_ARENA_MAX": "2"}).items()}
    variables["PYTHONSAFEPATH"] = "1"  # the current folder may hold a user's own streamlit.py or numpy.py
    if (ROOT / "pyproject.toml").exists():  # a clone, which may not be installed
        variables["PYTHONPATH"] = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))
    return variables

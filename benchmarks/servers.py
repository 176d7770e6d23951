"""Servers on loopback, of today's code and of the last release, and what they use."""

import asyncio
import time
from contextlib import contextmanager, suppress

import psutil

from benchmarks.released import released_tree
from benchmarks.timing import TPC
from tests.harness import serving
from tpc_core.paths import ROOT
from tpc_core.processes import WORKERS_VARIABLE


@contextmanager
def trees():
    with released_tree() as released:
        yield {"release": released, "today": ROOT}


@contextmanager
def server_of(tree=ROOT):
    """Its address and its process. It has two workers, if its code knows of workers."""
    with serving(TPC, cwd=tree, variables={WORKERS_VARIABLE: "2", "PYTHONPATH": str(tree)}) as (url, server):
        yield url, psutil.Process(server.pid)


def _total(server, amount):
    total = 0
    for process in (server, *server.children(recursive=True)):
        with suppress(psutil.NoSuchProcess):
            total += amount(process)
    return total


def megabytes(server):
    """Resident, with its workers. The libraries that they share count once for each."""
    return _total(server, lambda process: process.memory_info().rss) / 1e6


async def peak_megabytes(server, end):
    peak = 0
    while time.monotonic() < end:
        peak = max(peak, megabytes(server))
        await asyncio.sleep(0.5)
    return peak


def wait_until_warm(server):
    """Until it has done nothing for longer than the pause before it starts to warm."""
    used = -1
    while (now := _total(server, lambda process: process.cpu_times().user)) - used > 0.2:
        used = now
        time.sleep(4)

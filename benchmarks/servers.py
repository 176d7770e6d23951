"""Servers on loopback, of the app and of a bare Streamlit page, and what they use."""

import asyncio
import sys
import time
from contextlib import contextmanager, suppress

import psutil

from benchmarks.timing import TPC
from tests.harness import free_port, running, serving
from tpc_core.api.hosting import WORKERS_VARIABLE
from tpc_core.paths import ROOT


@contextmanager
def app_server():
    """Gives its address and its process. It has two workers."""
    with serving(TPC, cwd=ROOT, variables={WORKERS_VARIABLE: "2"}) as (url, server):
        yield url, psutil.Process(server.pid)


@contextmanager
def bare_server():
    url = f"http://127.0.0.1:{(port := free_port())}"
    command = [sys.executable, "-m", "streamlit", "run", "benchmarks/bare_page.py", f"--server.port={port}"]
    with running([*command, "--server.address=127.0.0.1"], f"{url}/_stcore/health", cwd=ROOT) as server:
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


async def with_peak(server, *tasks):
    """Gives the server's peak MB while the tasks run side by side, and their results."""
    peak, results = 0, asyncio.gather(*tasks)
    while not results.done():
        peak = max(peak, megabytes(server))
        await asyncio.wait([results], timeout=0.2)
    return peak, results.result()


def wait_until_warm(server):
    """Until it has done nothing for longer than the pause before it starts to warm."""
    used = -1
    while (now := _total(server, lambda process: process.cpu_times().user)) - used > 0.2:
        used = now
        time.sleep(4)

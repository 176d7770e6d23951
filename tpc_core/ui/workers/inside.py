"""What runs inside a worker. It does one job at a time, keeps nothing of it, and ends with the server.

The server sends a job as bytes, or `STOP`. The worker sends the share that it has done, and then the outcome as bytes.
"""

import ctypes
import gc
import os
import pickle
import signal
import sys
import traceback
from queue import SimpleQueue
from threading import Event, Thread
from time import monotonic
from typing import IO

import cloudpickle

import tpc_core
from tpc_core.errors import InputError
from tpc_core.progress import watched

STOP = b""
NICENESS = 5  # the server, and so the calculator, gets a busy core first
REPORT_SECONDS = 0.1
NO_MEMORY = "The server does not have enough memory for this. Try a smaller task."
_PR_SET_PDEATHSIG = 1


class Stopped(BaseException):
    """Ends a job that was asked to stop. No `except Exception` in the work can swallow it."""


def send(message: bytes | float, pipe: IO[bytes]) -> None:
    pickle.dump(message, pipe)
    pipe.flush()


def main() -> None:
    if sys.platform != "win32":
        os.nice(NICENESS)
    if sys.platform == "linux":  # ends even work that never lets `_listen` have the interpreter
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    # The pipes move to numbers of their own, so that nothing that a library prints can get into them.
    orders, reports = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    jobs, must_stop = SimpleQueue[bytes](), Event()
    Thread(target=_listen, args=(orders, jobs, must_stop), daemon=True).start()
    for name in tpc_core.__all__:  # loads the science before the first job needs it
        getattr(tpc_core, name)
    gc.freeze()  # which keeps the collection after each job short
    try:
        while True:
            send(_outcome(jobs.get(), reports, must_stop), reports)
            gc.collect()
    except BrokenPipeError:  # the server is gone
        os._exit(0)


def _listen(orders: IO[bytes], jobs: SimpleQueue[bytes], must_stop: Event) -> None:
    def take(order: bytes) -> None:
        if order == STOP:
            must_stop.set()
        else:
            must_stop.clear()
            jobs.put(order)

    try:
        while True:
            take(pickle.load(orders))
    finally:  # the pipe has closed, so the server is gone
        os._exit(0)


def _outcome(work: bytes, reports: IO[bytes], must_stop: Event) -> bytes:
    """Return a pickle of the result and the error, of which one is None."""
    reported = -float("inf")

    def show(share: float) -> None:
        nonlocal reported
        if must_stop.is_set():
            raise Stopped
        if monotonic() - reported > REPORT_SECONDS:
            reported = monotonic()
            send(float(share), reports)

    try:
        show(0)
        with watched(show):
            return bytes(cloudpickle.dumps((pickle.loads(work)(), None)))
    except (InputError, Stopped) as error:
        return bytes(cloudpickle.dumps((None, error)))
    except MemoryError:
        return pickle.dumps((None, InputError(NO_MEMORY)))
    except Exception:
        return pickle.dumps((None, RuntimeError(f"A job failed in its worker.\n{traceback.format_exc()}")))

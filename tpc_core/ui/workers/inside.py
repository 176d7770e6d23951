"""What runs inside a worker. It does one job at a time, keeps nothing of it, and ends with the server.

The executor carries the jobs and their outcomes. Beside it runs a line to the server: the worker sends the share that
it has done, and the server sends the number of a job that should stop.
"""

import ctypes
import gc
import os
import pickle
import signal
import sys
import traceback
from multiprocessing.connection import Connection
from threading import Thread
from time import monotonic

import cloudpickle

import tpc_core
from tpc_core.errors import InputError

NICENESS = 5  # the server, and so the calculator, gets a busy core first
REPORT_SECONDS = 0.1
NO_MEMORY = "The server does not have enough memory for this. Try a smaller task."
_PR_SET_PDEATHSIG = 1

_line: Connection
_number_to_stop = 0


class Stopped(BaseException):
    """Ends a job that was asked to stop. No `except Exception` in the work can swallow it."""


def start(line: Connection) -> None:
    global _line
    _line = line
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the server
    if sys.platform != "win32":
        os.nice(NICENESS)
    if sys.platform == "linux":  # ends even work that never lets `_listen` have the interpreter
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    Thread(target=_listen, daemon=True).start()
    for name in tpc_core.__all__:  # loads the science before the first job needs it
        getattr(tpc_core, name)
    gc.freeze()  # which keeps the collection after each job short


def _listen() -> None:
    global _number_to_stop
    try:
        while True:
            _number_to_stop = _line.recv()
    finally:  # the line has closed, so the server is gone
        os._exit(0)


def run(number: int, work: bytes) -> bytes:
    """Return a pickle of the result and the error, of which one is None."""
    try:
        return _outcome(number, work)
    finally:
        gc.collect()


def _outcome(number: int, work: bytes) -> bytes:
    reported = -float("inf")

    def progress(share: float) -> None:
        nonlocal reported
        if number == _number_to_stop:
            raise Stopped
        if monotonic() - reported > REPORT_SECONDS:
            reported = monotonic()
            _line.send(float(share))

    try:
        progress(0)
        return bytes(cloudpickle.dumps((pickle.loads(work)(progress), None)))
    except (InputError, Stopped) as error:
        return bytes(cloudpickle.dumps((None, error)))
    except MemoryError:
        return pickle.dumps((None, InputError(NO_MEMORY)))
    except Exception:
        return pickle.dumps((None, RuntimeError(f"A job failed in its worker.\n{traceback.format_exc()}")))

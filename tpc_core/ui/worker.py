"""One worker process, which loky runs. Nothing here imports Streamlit.

Each worker has an executor of its own, because an executor loses all its jobs when one of its processes is killed.
The standard library's executor would run `__main__` again in each process, and under Streamlit that is a page.
"""

import ctypes
import gc
import logging
import os
import pickle
import signal
import sys
import traceback
from concurrent.futures import BrokenExecutor, Future, wait
from contextlib import suppress
from dataclasses import dataclass, field
from multiprocessing import Pipe
from threading import Thread, local
from time import monotonic
from typing import Any

import cloudpickle
import loky
import psutil

import tpc_core
from tpc_core.api.hosting import python_variables
from tpc_core.errors import InputError, TryAgainError
from tpc_core.progress import watched

MOST_SECONDS = 180.0
GRACE_SECONDS = 2.0  # for a job to stop when asked, which is cheaper than killing its worker and starting another
TOO_LONG = (
    "Stopped after {:g} seconds, which is the limit for work on a page. Try a smaller task, or use the tpc command, "
    "which has no such limit."
)
LOST = (
    "The server lost this piece of work before it was finished, perhaps because it ran out of memory. Your input is "
    "still here. Please try again, or try a smaller task."
)
_REPORT_SECONDS = 0.05
_NICENESS = 5  # the server, and so the calculator, gets a busy core first
_PR_SET_PDEATHSIG = 1


@dataclass(eq=False)
class Job:
    work: bytes  # a pickled function
    future: Future[Any] = field(default_factory=Future)
    share: float = 0.0  # that is done
    is_cancelled: bool = False


class _Stopped(BaseException):
    """Ends a job that was asked to stop. No `except Exception` in the work can swallow it."""


class Worker(local):
    """Each thread has a process of its own, because Linux ends a process with the thread that started it."""

    def __init__(self) -> None:
        self._executor: Any = None
        self._pipe: Any = None  # it brings the share that is done, and takes a request to stop

    def run(self, job: Job) -> Any:
        work, job.work = job.work, b""
        with suppress(BrokenExecutor):  # the process had died before this job began, so a new one takes it
            if self._executor:
                return self._result(job, work)
        try:
            self._pipe, other_end = Pipe()
            arguments = (other_end, os.getpid())
            self._executor = loky.ProcessPoolExecutor(
                1, initializer=_prepare, initargs=arguments, env=python_variables()
            )
            return self._result(job, work)
        except (OSError, BrokenExecutor):  # such as no memory for a process
            logging.getLogger(__name__).exception("A worker could not be started.")
            self._executor = None
            raise TryAgainError(LOST) from None

    def _result(self, job: Job, work: bytes) -> Any:
        """Return the job's result. A job that is cancelled or late is asked to stop, and then its process is killed."""
        future, started = self._executor.submit(_outcome, work), monotonic()
        stop_asked, has_begun, is_done = 0.0, False, False
        while not is_done:
            is_done = bool(wait([future], _REPORT_SECONDS).done)
            for share in _received(self._pipe):
                job.share, has_begun = share, True
            if not stop_asked and has_begun and (job.is_cancelled or monotonic() - started > MOST_SECONDS):
                self._pipe.send(stop_asked := monotonic())
            elif stop_asked and not is_done and monotonic() - stop_asked > GRACE_SECONDS:
                self._executor.shutdown(wait=False, kill_workers=True)
                self._executor, is_done = None, True
        if stop_asked:
            raise InputError(TOO_LONG.format(MOST_SECONDS))
        if has_begun and isinstance(future.exception(), BrokenExecutor):
            raise TryAgainError(LOST)
        result, error = pickle.loads(future.result())
        if error:
            raise error
        return result


def _received(pipe: Any) -> list[float]:
    return [pipe.recv() for _ in iter(pipe.poll, False)]


_pipe: Any  # in a worker, its own end


def _prepare(pipe: Any, server: int) -> None:
    """Set up a new worker process, so that it yields to the server and ends with it."""
    global _pipe
    _pipe = pipe
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the server
    if sys.platform != "win32":
        os.nice(_NICENESS)
    if sys.platform == "linux":  # ends even work that never lets another thread have the interpreter
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    Thread(target=_end_with, args=(psutil.Process(server),), daemon=True).start()
    for name in tpc_core.__all__:  # loads the science
        getattr(tpc_core, name)
    gc.freeze()  # which keeps the collection after each job short


def _end_with(server: psutil.Process) -> None:
    server.wait()
    os._exit(0)


def _outcome(work: bytes) -> bytes:
    """Return a pickle of the result and the error, of which one is None. loky would keep an error that is raised."""
    due = 0.0

    def show(share: float) -> None:
        nonlocal due
        if monotonic() > due:
            if _pipe.poll():
                raise _Stopped
            _pipe.send(float(share))
            due = monotonic() + _REPORT_SECONDS

    try:
        _received(_pipe)  # a request that came too late for the last job
        show(0)
        with watched(show):
            return bytes(cloudpickle.dumps((pickle.loads(work)(), None)))
    except (InputError, _Stopped) as error:
        return bytes(cloudpickle.dumps((None, error)))
    except MemoryError:
        return pickle.dumps((None, InputError("The server does not have enough memory for this. Try a smaller task.")))
    except Exception:
        return pickle.dumps((None, RuntimeError(f"A job failed in its worker.\n{traceback.format_exc()}")))
    finally:
        gc.collect()  # so that nothing of a user's stays

"""A job, and the server's end of the worker that does it."""

import os
import pickle
import sys
from collections.abc import Callable, Hashable
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass, field
from queue import SimpleQueue
from subprocess import PIPE, Popen
from threading import Thread
from time import monotonic
from typing import IO, Any

from tpc_core.errors import TryAgainError
from tpc_core.processes import python_variables
from tpc_core.ui.workers import inside

LOST = (
    "The server lost this piece of work before it was finished, perhaps because it ran out of memory. Your input is "
    "still here. Please try again, or try a smaller task."
)
# Ctrl+C is for the server, so a worker ignores it before it imports anything.
_START = f"import signal; signal.signal(signal.SIGINT, signal.SIG_IGN); from {inside.__name__} import main; main()"


@dataclass(eq=False)
class Job:
    key: Hashable  # None for a user's own
    work: bytes
    most_seconds: float
    future: Future[Any] = field(default_factory=Future)
    share: float = 0.0
    started: float | None = None  # None while it waits, also for its worker to start
    is_long: bool = False  # too long for the spare worker
    size: int = 0  # of its result, in bytes of pickle

    @property
    def seconds(self) -> float:
        return 0.0 if self.started is None else monotonic() - self.started

    def fail(self, error: BaseException) -> None:
        if not self.future.done():
            self.future.set_exception(error)


class Worker:
    """Only the pool's own thread may make one, because Linux ends a worker with the thread that started it.

    A thread serves each of its two pipes, so the pool never waits for one. Both threads end when the process does.
    """

    def __init__(self, wake: Callable[[], None]) -> None:
        self.job: Job | None = None
        self.stop_asked: float | None = None
        self.idle_since: float | None = None  # None until it has done a job
        self.has_ended = False
        self._orders = SimpleQueue[bytes | None]()  # in both queues, None is the end
        self._reports = SimpleQueue[bytes | float | None]()
        variables = os.environ | python_variables() | {"PYTHONPATH": os.pathsep.join(sys.path)}
        self.process = Popen([sys.executable, "-c", _START], stdin=PIPE, stdout=PIPE, env=variables)
        Thread(target=self._send_orders, args=(self.process.stdin,), daemon=True).start()
        Thread(target=self._receive_reports, args=(self.process.stdout, wake), daemon=True).start()

    def take(self, job: Job) -> None:
        if self.process.poll() is not None:  # it was killed while idle, and another worker will get the job
            return self.end()
        self.job = job
        self._orders.put(job.work)

    def look(self) -> None:
        """Bring the job up to date with what the process has sent."""
        while (job := self.job) and not self._reports.empty():
            match self._reports.get():
                case float(share):
                    job.share, job.started = share, job.started or monotonic()
                case bytes(outcome):
                    _settle(job, outcome)
                    self._release()
                case None:
                    if job.started or not self.idle_since:  # or else it was killed just before it got the job
                        job.fail(TryAgainError(LOST))
                    self.end()

    def ask_to_stop(self) -> None:
        if not self.stop_asked:
            self.stop_asked = monotonic()
            self._orders.put(inside.STOP)

    def end(self) -> None:
        """End the worker. Its job, if that is unfinished, waits again."""
        self.has_ended = True
        self.process.kill()
        self._release()

    def _release(self) -> None:
        if self.job:
            self.job.started, self.job.share = None, 0.0
        self.job, self.stop_asked, self.idle_since = None, None, monotonic()

    def _send_orders(self, pipe: IO[bytes]) -> None:
        with suppress(OSError), pipe:
            for order in iter(self._orders.get, None):
                inside.send(order, pipe)
                del order  # it is a user's data

    def _receive_reports(self, pipe: IO[bytes], wake: Callable[[], None]) -> None:
        with suppress(EOFError, OSError, MemoryError, pickle.UnpicklingError), pipe:
            while True:
                self._reports.put(pickle.load(pipe))
                wake()
        self.process.kill()
        self.process.wait()
        self._orders.put(None)
        self._reports.put(None)
        wake()


def _settle(job: Job, outcome: bytes) -> None:
    try:
        result, error = pickle.loads(outcome)
    except Exception as unreadable:
        result, error = None, unreadable
    if error is None and not job.future.done():
        job.work, job.size = b"", len(outcome)
        job.future.set_result(result)
    elif not isinstance(error, inside.Stopped):
        job.fail(error)

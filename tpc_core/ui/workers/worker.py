"""A job, and the server's end of the worker that does it."""

import pickle
from collections.abc import Callable, Hashable
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass, field
from multiprocessing import Pipe
from multiprocessing.connection import wait
from time import monotonic
from typing import Any

from loky import BrokenProcessPool, ProcessPoolExecutor

from tpc_core.errors import TryAgainError
from tpc_core.processes import python_variables
from tpc_core.ui.workers import inside

LOST = (
    "The server lost this piece of work before it was finished, perhaps because it ran out of memory. Your input is "
    "still here. Please try again, or try a smaller task."
)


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
    """Only the pool's own thread may make one, because Linux ends a worker with the thread that started it."""

    def __init__(self, wake: Callable[[], None]) -> None:
        self.job: Job | None = None
        self.stop_asked: float | None = None
        self.idle_since: float | None = None  # None until it has done a job
        self.has_ended = False
        self._wake, self._number = wake, 0
        self._line, far_end = Pipe()
        self._executor = ProcessPoolExecutor(1, initializer=inside.start, initargs=(far_end,), env=python_variables())
        self._outcome: Future[bytes] = self._executor.submit(bytes)  # an executor starts with its first task

    def take(self, job: Job) -> None:
        self._number += 1
        try:
            self._outcome = self._executor.submit(inside.run, self._number, job.work)
        except BrokenProcessPool:  # it was killed while idle, and another worker will get the job
            return self.end()
        self.job = job
        self._outcome.add_done_callback(lambda _: self._wake())

    def look(self) -> None:
        """Bring the job up to date with what the process has sent."""
        if not (job := self.job):
            return
        is_done = self._outcome.done()  # asked first, so that no report is left on the line for the next job
        while self._line.poll():
            job.share, job.started = self._line.recv(), job.started or monotonic()
        if is_done and not self._outcome.exception():
            _settle(job, self._outcome.result())
            self._release()
        elif is_done or self._has_died():
            if job.started or not self.idle_since:  # or else it was killed while idle
                job.fail(TryAgainError(LOST))
            self.end()

    def ask_to_stop(self) -> None:
        if not self.stop_asked:
            self.stop_asked = monotonic()
            self._line.send(self._number)

    def end(self) -> None:
        """End the worker. Its job, if that is unfinished, waits again."""
        self.has_ended = True
        if self.job:  # or else one of loky's threads would wait for ever, with half of a job or of its result
            with suppress(AttributeError):  # loky may have closed them, or have other insides
                self._executor._call_queue._reader.close()
            with suppress(AttributeError):
                if not self._outcome.done():
                    self._executor._result_queue._writer.close()
        self._executor.shutdown(wait=False, kill_workers=True)
        self._release()

    def _has_died(self) -> bool:
        """Return whether its process has ended. loky does not notice a death in the middle of sending a result."""
        processes = list(getattr(self._executor, "_processes", {}).values())
        return bool(wait([process.sentinel for process in processes], 0))

    def _release(self) -> None:
        if self.job:
            self.job.started, self.job.share = None, 0.0
        self.job, self.stop_asked, self.idle_since, self._outcome = None, None, monotonic(), Future()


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

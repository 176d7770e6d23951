"""Which job runs when. Users take turns, quick jobs pass long ones, and warming comes last."""

import logging
import threading
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import contextmanager
from itertools import chain
from time import monotonic
from typing import Any, TypeAlias

import cloudpickle

from tpc_core.errors import InputError, TryAgainError
from tpc_core.processes import worker_count
from tpc_core.ui.workers.worker import LOST, Job, Worker

QUICK_SECONDS = 1.0  # when every worker's job has run for longer, one spare worker takes other users' jobs
SPARE_SECONDS = 5.0  # a job that needs longer leaves the spare, and starts again when a worker is free
GRACE_SECONDS = 2.0  # for a job to stop when asked, which is cheaper than killing its worker and starting another
IDLE_SECONDS = 120.0  # after which a worker that has done a job is ended, so that all its memory goes back
KEPT_READY = 2  # the other workers start when they are needed
MOST_KEPT_BYTES = 64_000_000  # of shared results, as pickles

TOO_LONG = (
    "Stopped after {:g} seconds, which is the limit for work on a page. Try a smaller task, or use the tpc command, "
    "which has no such limit."
)

Jobs: TypeAlias = Iterable[tuple[Hashable, Callable[[], Any]]]


class Pool:
    """Pages only say what they wait for. One thread, which starts with the first job, does all the rest."""

    def __init__(self, size: int | None = None) -> None:
        self._size = size or 0
        self._lock, self._changed = threading.Lock(), threading.Event()
        self._requests: dict[object, list[Job]] = {}  # what each user waits for, in the order of their turns
        self._warming: list[Job] = []
        self._kept: dict[Hashable, Job] = {}  # finished shared jobs; the one that was last asked for is last
        self._workers: list[Worker] = []
        self._thread: threading.Thread | None = None
        self._is_closed = False

    @contextmanager
    def request(self, jobs: Jobs, most_seconds: float) -> Iterator[list[Job]]:
        """Yield the jobs, once they are queued.

        On leaving, the jobs that are unfinished stop, unless someone else wants them.
        """
        ticket, queue = object(), list[Job]()
        with self._lock:
            self._requests[ticket] = queue
        try:
            self._add(jobs, most_seconds, queue)
            yield queue
        finally:
            with self._lock:
                del self._requests[ticket]
            self._changed.set()

    def warm_up(self, jobs: Jobs, most_seconds: float) -> None:
        """Queue shared jobs, for workers that have nothing else to do."""
        self._add(jobs, most_seconds, self._warming)

    def close(self) -> None:
        self._is_closed = True
        self._changed.set()
        if self._thread:
            self._thread.join()

    def _add(self, jobs: Jobs, most_seconds: float, queue: list[Job]) -> None:
        made = [self._kept.get(key) or Job(key, cloudpickle.dumps(work), most_seconds) for key, work in jobs]
        with self._lock:
            if not self._thread:
                self._size = self._size or worker_count()
                self._thread = threading.Thread(target=self._supervise, name="pool", daemon=True)
                self._thread.start()
            for job in made:
                queue.append(job if job.key is None else self._twin_of(job))
        self._changed.set()

    def _twin_of(self, job: Job) -> Job:
        """Return the job with this key that is kept, or under way. A failure is not kept."""
        if job.key in self._kept:
            return self._kept.setdefault(job.key, self._kept.pop(job.key))
        others = chain(self._running(), self._warming, *self._requests.values())
        return next((other for other in others if other.key == job.key and not other.future.done()), job)

    def _running(self) -> list[Job]:
        return [worker.job for worker in self._workers if worker.job]

    def _supervise(self) -> None:
        while not self._is_closed:
            self._changed.clear()
            with self._lock:
                self._stop_what_must_stop()
                self._collect()
                self._start_what_may_start()
                self._stop_warming_for_a_user()
            self._changed.wait(0.1 if self._running() else IDLE_SECONDS / 10)
        for worker in self._workers:
            worker.end()

    def _collect(self) -> None:
        for worker in self._workers:
            job = worker.job
            worker.look()
            if job and job.size and job.key is not None:
                self._kept[job.key] = job
                while sum(kept.size for kept in self._kept.values()) > MOST_KEPT_BYTES:
                    del self._kept[next(iter(self._kept))]
        self._warming[:] = [job for job in self._warming if not job.future.done()]

    def _stop_what_must_stop(self) -> None:
        wanted = set(chain(self._warming, *self._requests.values()))
        for worker in self._workers:
            if not (job := worker.job):
                if worker.idle_since and monotonic() - worker.idle_since > IDLE_SECONDS:
                    worker.end()
            elif job.seconds > job.most_seconds and not job.future.done():
                job.fail(InputError(TOO_LONG.format(job.most_seconds)))
                worker.ask_to_stop()
            elif job not in wanted:
                worker.ask_to_stop()
            if job and worker.stop_asked and min(job.seconds, monotonic() - worker.stop_asked) > GRACE_SECONDS:
                worker.end()
        staying = [worker for worker in self._workers if worker.job and not worker.stop_asked]
        if len(staying) > self._size:
            spare = min(staying, key=_seconds)
            if spare.job and spare.job.seconds > SPARE_SECONDS:
                spare.job.is_long = True
                spare.ask_to_stop()

    def _start_what_may_start(self) -> None:
        while True:
            self._workers = [worker for worker in self._workers if not worker.has_ended]
            job, idle = self._next_job(), [worker for worker in self._workers if not worker.job]
            if job and idle:
                idle[0].take(job)
                for ticket in [ticket for ticket, jobs in self._requests.items() if job in jobs]:
                    self._requests[ticket] = self._requests.pop(ticket)  # to the back of the line
            elif job or len(self._workers) < min(self._size, KEPT_READY):
                try:
                    self._workers.append(Worker(self._changed.set))
                except (OSError, RuntimeError):  # such as no memory for a process or a thread
                    logging.getLogger(__name__).exception("A worker could not be started.")
                    if job:
                        job.fail(TryAgainError(LOST))
                    return
            else:
                return

    def _next_job(self) -> Job | None:
        """Return the job that may start now: that of the user whose turn it is, or else one that warms."""
        running = self._running()
        if len(running) < self._size:
            return next(self._waiting(chain(*self._requests.values(), self._warming)), None)
        if len(running) > self._size or self._unawaited() or any(job.seconds <= QUICK_SECONDS for job in running):
            return None  # the spare is taken, or a worker may soon be free
        of_users_without_a_worker = (jobs for jobs in self._requests.values() if set(jobs).isdisjoint(running))
        return next((job for job in self._waiting(chain(*of_users_without_a_worker)) if not job.is_long), None)

    def _stop_warming_for_a_user(self) -> None:
        """Free one worker of a job that nobody waits for, if a user's job has found no worker."""
        if any(self._waiting(chain(*self._requests.values()))) and (unawaited := self._unawaited()):
            min(unawaited, key=lambda worker: (not worker.stop_asked, _seconds(worker))).ask_to_stop()

    def _waiting(self, jobs: Iterable[Job]) -> Iterator[Job]:
        running = self._running()
        return (job for job in jobs if job not in running and not job.future.done())

    def _unawaited(self) -> list[Worker]:
        """Return the workers whose job no user waits for."""
        awaited = set(chain(*self._requests.values()))
        return [worker for worker in self._workers if worker.job and worker.job not in awaited]


def _seconds(worker: Worker) -> float:
    return worker.job.seconds if worker.job else 0.0

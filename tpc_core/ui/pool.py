"""The queue of jobs for the workers, and the results that all users share."""

from collections.abc import Callable, Hashable, Sequence
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from threading import Lock
from typing import Any

import cloudpickle

from tpc_core.ui.worker import Job, Worker

MOST_SHARED = 1000  # results; the oldest goes first


class Pool:
    def __init__(self, size: int) -> None:
        self._size, self._threads, self._worker = size, ThreadPoolExecutor(size), Worker()
        self._shared, self._lock = dict[Hashable, Job](), Lock()

    def known(self, works: Sequence[tuple[Hashable, object]]) -> list[Any] | None:
        """Return the results if all are shared and finished."""
        futures = [job.future for key, _ in works if (job := self._shared.get(key)) and job.future.done()]
        is_whole = len(futures) == len(works) and not any(future.exception() for future in futures)
        return [future.result() for future in futures] if is_whole else None

    def results(
        self, works: Sequence[tuple[Hashable, Callable[[], Any]]], while_waiting: Callable[[list[Job]], None]
    ) -> list[Any]:
        """Return the results of jobs that run side by side. Any error, also one of `while_waiting`, stops them.

        Each has a key, which is None for a user's own job. Any other says that the result is the same for everyone:
        it is worked out once and kept, so it must come from the server's own data alone, and nobody may change it.
        """
        jobs, unfinished = list[Job](), set[Any]()
        try:
            while unfinished or len(jobs) < len(works):
                while len(unfinished) < self._size and len(jobs) < len(works):  # no more, so that users take turns
                    jobs.append(self._job(*works[len(jobs)]))
                    unfinished.add(jobs[-1].future)
                done, unfinished = wait(unfinished, 0.2, FIRST_COMPLETED)
                for future in done:
                    future.result()
                while_waiting(jobs)
            return [job.future.result() for job in jobs]
        finally:
            for job in (job for job, (key, _) in zip(jobs, works, strict=False) if key is None):
                job.is_cancelled = True
                if job.future.cancel():  # it stays in the queue until its turn
                    job.work = b""

    def _job(self, key: Hashable, work: Callable[[], Any]) -> Job:
        if key is None:
            return self._queued(work)
        with self._lock:
            job = self._shared.get(key)
            if not job or (job.future.done() and job.future.exception()):
                job = self._shared[key] = self._queued(work)
            if len(self._shared) > MOST_SHARED:
                del self._shared[next(iter(self._shared))]
            return job

    def _queued(self, work: Callable[[], Any]) -> Job:
        job = Job(cloudpickle.dumps(work))
        job.future = self._threads.submit(self._worker.run, job)
        return job

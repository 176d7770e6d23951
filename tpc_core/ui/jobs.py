"""Long work on a shared server: a few jobs at a time, each for a bounded time, with progress shown."""

from collections.abc import Callable
from threading import BoundedSemaphore, Event, Lock
from time import monotonic, sleep, thread_time
from typing import TypeVar, cast

import streamlit as st

from tpc_core.errors import InputError
from tpc_core.progress import Progress

MOST_AT_ONCE = 2
QUICK_SECONDS = 0.4  # of the processor; work that ends sooner needs no turn and no progress bar
MOST_SECONDS, MOST_WAITING_SECONDS = 180, 180

_TURNS = BoundedSemaphore(MOST_AT_ONCE)
Result = TypeVar("Result")


class _Place:
    """Jobs start one after another. Side by side they fight over the interpreter, and together take twice as long."""

    PATIENCE = 1.0  # seconds; a job that reports no progress must not hold up the line
    _last: "_Place | None" = None
    _joining = Lock()

    def __init__(self) -> None:
        self.reached, self.left = Event(), Event()
        with _Place._joining:
            ahead, _Place._last = _Place._last, self
        if ahead:
            ahead.reached.wait()
            ahead.left.wait(self.PATIENCE)
        self.reached.set()


class _Job:
    """It starts as a quick job. If it outlasts that, it leaves the line and waits for a turn."""

    def __init__(self, task: str) -> None:
        self.task, self.display, self.shown, self.has_turn = task, st.empty(), 0.0, False
        self.place = _Place()
        self.started, self.quick_until = monotonic(), thread_time() + QUICK_SECONDS

    def report(self, share: float) -> None:
        if not self.has_turn:
            if thread_time() < self.quick_until:
                return
            self.place.left.set()
            self._wait_for_turn()
        if monotonic() - self.started > MOST_SECONDS:
            raise InputError(
                f"Stopped after {MOST_SECONDS} seconds, which is the limit for work on a page. Try a smaller task, or "
                "use the tpc command, which has no such limit."
            )
        if monotonic() - self.shown > 0.2:
            self.shown = monotonic()
            self.display.progress(min(share, 1.0), f"{self.task}…")
        sleep(0.001)  # lets other users' picks take the interpreter

    def end(self) -> None:
        self.place.left.set()
        if self.has_turn:
            _TURNS.release()
        self.display.empty()

    def _wait_for_turn(self) -> None:
        while not _TURNS.acquire(timeout=0.25):
            if monotonic() - self.started > MOST_WAITING_SECONDS:
                raise InputError(
                    "The server is still busy with other people's jobs. Please try again in a few minutes."
                )
            self.display.info("The server is busy with other people's jobs. Please wait: yours will start by itself.")
        self.has_turn, self.started = True, monotonic()


def run_job(task: str, work: Callable[[Progress], Result]) -> Result:
    """Each report of progress is also the point where Streamlit stops the work if the user has moved on."""
    job = _Job(task)
    try:
        return work(job.report)
    finally:
        job.end()


def remembered(task: str, inputs: object, work: Callable[[Progress], Result], slot: str = "") -> Result:
    """Runs the job unless this user's last run of it had the same inputs. Only that last result is held.

    Two jobs with one `task` on a page need a `slot` each.
    """
    slot = f"job: {slot or task}"
    if slot not in st.session_state or st.session_state[slot][0] != inputs:
        st.session_state.pop(slot, None)
        st.session_state[slot] = (inputs, run_job(task, work))
    return cast(Result, st.session_state[slot][1])

"""Long work on a shared server: a few jobs at a time, each for a bounded time, with progress shown."""

from collections.abc import Callable
from threading import BoundedSemaphore
from time import monotonic, sleep
from typing import TypeVar, cast

import streamlit as st

from tpc_core.errors import InputError
from tpc_core.progress import Progress

MOST_AT_ONCE = 2
QUICK_SECONDS = 0.4  # work that ends sooner needs no turn and no progress bar
MOST_SECONDS, MOST_WAITING_SECONDS = 180, 180

_TURNS = BoundedSemaphore(MOST_AT_ONCE)
Result = TypeVar("Result")


def run_job(task: str, work: Callable[[Progress], Result]) -> Result:
    """Each report of progress is also the point where Streamlit stops the work if the user has moved on."""
    display, started, shown, has_turn = st.empty(), monotonic(), 0.0, False

    def report(share: float) -> None:
        nonlocal started, shown, has_turn
        if not has_turn and monotonic() - started < QUICK_SECONDS:
            return
        while not has_turn:
            if has_turn := _TURNS.acquire(timeout=0.25):
                started = monotonic()
            elif monotonic() - started > MOST_WAITING_SECONDS:
                raise InputError(
                    "The server is still busy with other people's jobs. Please try again in a few minutes."
                )
            else:
                display.info("The server is busy with other people's jobs. Please wait: yours will start by itself.")
        if monotonic() - started > MOST_SECONDS:
            raise InputError(
                f"Stopped after {MOST_SECONDS} seconds, which is the limit for work on a page. Try a smaller task, or "
                "use the tpc command, which has no such limit."
            )
        if monotonic() - shown > 0.2:
            shown = monotonic()
            display.progress(min(share, 1.0), f"{task}…")
        sleep(0.001)  # lets other users' picks take the interpreter

    try:
        return work(report)
    finally:
        if has_turn:
            _TURNS.release()
        display.empty()


def remembered(task: str, inputs: object, work: Callable[[Progress], Result], slot: str = "") -> Result:
    """Runs the job unless this user's last run of it had the same inputs. Only that last result is held.

    Two jobs with one `task` on a page need a `slot` each.
    """
    slot = f"job: {slot or task}"
    if slot not in st.session_state or st.session_state[slot][0] != inputs:
        st.session_state.pop(slot, None)
        st.session_state[slot] = (inputs, run_job(task, work))
    return cast(Result, st.session_state[slot][1])

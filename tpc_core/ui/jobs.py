"""Long work, as a page sees it: done by a worker process, for a bounded time, with its progress shown.

The work and its result are pickled. So the work cannot draw, or change what it was given, and the result is a copy.
A worker imports every module that the work names, so work from a module without Streamlit starts sooner.
"""

from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import partial
from time import monotonic
from typing import Any, TypeAlias, TypeVar, cast

import streamlit as st

from tpc_core.api.hosting import worker_count
from tpc_core.errors import TryAgainError
from tpc_core.ui.pool import Pool
from tpc_core.ui.state import session
from tpc_core.ui.worker import Job

MOST_WAITING_SECONDS = 180
UNSEEN_SECONDS = 0.4  # work that ends sooner needs no progress bar
BUSY_SECONDS = 4
EARLIER_RESULTS = 10  # of each task, so that going back a step is quick

Item = TypeVar("Item")
Result = TypeVar("Result")
Work: TypeAlias = Callable[[], Result]
Jobs: TypeAlias = Mapping[Any, Work[Result]]  # by their keys

POOL = Pool(worker_count())


def together(task: str, jobs: Sequence[tuple[Hashable, Work[Result]]]) -> list[Result]:
    """Return what `Pool.results` does, and show the progress meanwhile.

    Each change of the display is also the point where Streamlit ends the wait if the user has moved on.
    """
    if (known := POOL.known(jobs)) is not None:
        return known
    display, began = st.empty(), monotonic()
    last_running = began

    def show(taken: list[Job]) -> None:
        nonlocal last_running
        if all(job.future.done() for job in taken) or any(job.future.running() for job in taken):
            last_running = monotonic()
        if (waited := monotonic() - last_running) > MOST_WAITING_SECONDS:
            raise TryAgainError("The server is still busy with other people's jobs. Please try again in a few minutes.")
        if waited > BUSY_SECONDS:
            display.info("The server is busy with other people's jobs. Please wait: yours will start by itself.")
        elif monotonic() - began > UNSEEN_SECONDS:
            done = sum(1.0 if job.future.done() else min(max(job.share, 0.0), 1.0) for job in taken)
            display.progress(done / len(jobs), f"{task}…")

    try:
        return POOL.results(jobs, show)
    finally:
        display.empty()


def run_job(task: str, work: Work[Result]) -> Result:
    return together(task, [(None, work)])[0]


def results_of(
    task: str, jobs: Jobs[Result], shared: Sequence[Hashable] = (), needed: Sequence[Hashable] = ()
) -> list[Result]:
    """Return the results of jobs, which run only if they are not known.

    The pool keeps a `shared` one for everyone, so its key must tell it from any other kind of job. The others stay in
    this user's session, with those that are still `needed` and a few earlier ones.
    """
    held = _held(task)
    for key in [key for key in held if key not in jobs and key not in needed][:-EARLIER_RESULTS]:
        del held[key]
    missing = [key for key in jobs if key not in held]
    results = together(task, [(key if key in shared else None, jobs[key]) for key in missing])
    found = dict(zip(missing, results, strict=True))
    held |= {key: result for key, result in found.items() if key not in shared}
    return [found[key] if key in found else held[key] for key in jobs]


def result_for_each(
    task: str, items: Sequence[Item], work: Callable[[Sequence[Item]], Sequence[Result]]
) -> dict[Item, Result]:
    """Return a small result for each item. One job does all the new items, and the session holds every result."""
    held = _held(task)
    if missing := [item for item in items if item not in held]:
        held |= zip(missing, run_job(task, partial(work, missing)), strict=True)
    return {item: held[item] for item in items}


def _held(task: str) -> dict[Any, Any]:
    return cast(dict[Any, Any], session.current().results.setdefault(("several", task), {}))


def remembered(task: str, inputs: object, work: Work[Result], slot: str = "") -> Result:
    """Run the job unless this user's last run of it had the same inputs. Only that last result is held.

    Two jobs with one `task` on a page need a `slot` each.
    """
    results, slot = session.current().results, slot or task
    if (last := results.get(slot)) is None or last[0] != inputs:
        results.pop(slot, None)
        last = results[slot] = (inputs, run_job(task, work))
    return cast(Result, last[1])

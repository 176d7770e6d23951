"""Results that are the same for every user, worked out once."""

from collections.abc import Callable, Hashable
from threading import Lock
from typing import Any, TypeVar, cast

import streamlit as st

from tpc_core.progress import Progress
from tpc_core.ui.jobs import run_job

Result = TypeVar("Result")
_RESULTS: dict[Hashable, Any] = {}
_LOCKS: dict[Hashable, Lock] = {}


def shared(task: str, key: Hashable, work: Callable[[Progress], Result]) -> Result:
    """Only for work on shipped data, with keys from a short list: nothing is ever dropped.

    When a class opens a page together, one of them does the work and the others wait for it.
    """
    key = (task, key)
    if key not in _RESULTS:
        with st.spinner(f"{task}…"), _LOCKS.setdefault(key, Lock()):
            if key not in _RESULTS:
                _RESULTS[key] = run_job(task, work)
    return cast(Result, _RESULTS[key])

"""Streamlit's own command, changed so that it keeps the promises of docs/hosting.md."""

import signal

if __name__ == "__main__":  # until Streamlit takes over Ctrl+C, it ends the start without a traceback
    signal.signal(signal.SIGINT, signal.SIG_DFL)

import asyncio
import gc
import os
import sys
import weakref
from collections import deque
from collections.abc import Callable, Iterator
from pkgutil import resolve_name
from threading import Thread
from time import process_time, sleep
from typing import Any, NamedTuple

import streamlit as st
from streamlit.web import cli

from tpc_core.processes import WARM_UP_VARIABLE

# Streamlit has no public way to do what follows, so `NEEDS` names the insides that each change uses.
_NETWORK, _PARSER = "streamlit.net_util", "starlette.formparsers.MultiPartParser"
_STORAGE = "streamlit.runtime.memory_session_storage.MemorySessionStorage"
_SESSION, _STATE = "streamlit.runtime.app_session.AppSession", "streamlit.runtime.state.SessionState"
_RUNTIME, _RUNNER = "streamlit.runtime.Runtime", "streamlit.runtime.scriptrunner"
_UPLOADS = "streamlit.runtime.memory_uploaded_file_manager.MemoryUploadedFileManager"


def stay_offline() -> None:
    """Stop the look-up of our address.

    To judge a request from an unknown origin, Streamlit would ask an outside service for our public address.
    """
    network = resolve_name(_NETWORK)
    network.get_external_ip = network.get_internal_ip = lambda: None


def keep_uploads_off_the_disk() -> None:
    """Keep uploads in memory.

    An upload over 1 MB would pass through a temporary file. Streamlit limits its size, and reads it whole anyway.
    """
    resolve_name(_PARSER).spool_max_size = 0  # no limit


def drop_sessions_on_time() -> None:
    """Drop a session when it expires.

    Streamlit would hold an expired session, with its uploads, until some other user disconnects.
    """
    save = resolve_name(_STORAGE).save

    def save_until_it_expires(storage: Any, saved: Any) -> None:
        save(storage, saved)
        lifetime = st.get_option("server.disconnectedSessionTTL")
        asyncio.get_running_loop().call_later(lifetime + 1, _drop_if_expired, storage, weakref.ref(saved.session))

    resolve_name(_STORAGE).save = save_until_it_expires


def _drop_if_expired(storage: Any, reference: weakref.ref[Any]) -> None:
    session = reference()
    if session and not storage.get(session.id) and not resolve_name(_RUNTIME).instance().is_active_session(session.id):
        session.shutdown()
        session.session_state.clear()
        # Streamlit's loop holds the last session that it served until another comes, so this one is emptied.
        session._session_state = resolve_name(_STATE)()
        session._client_state.Clear()
        session._fragment_storage.clear()
        session.flush_browser_queue()
        gc.collect()  # the variables of a page that has run refer to each other


def keep_no_sent_messages() -> None:
    """Let go of each message once it is sent.

    Streamlit's loop would hold the last messages that it sent until the next user comes.
    """
    flush = resolve_name(_SESSION).flush_browser_queue

    def one_by_one(session: Any) -> Iterator[Any]:
        messages = deque(flush(session))
        return (messages.popleft() for _ in range(len(messages)))

    resolve_name(_SESSION).flush_browser_queue = one_by_one


class Need(NamedTuple):
    promise: str
    names: list[str]
    change: Callable[[], None] = lambda: None  # there is none for what `state/session.py` only reads


_OF_A_SESSION = ("shutdown", "flush_browser_queue", "_session_state", "_client_state", "_fragment_storage")
_THIS_RUN, _CONTEXT = f"{_RUNNER}.get_script_run_ctx", f"{_RUNNER}.ScriptRunContext"
NEEDS = [
    Need("stay offline", [f"{_NETWORK}.get_external_ip", f"{_NETWORK}.get_internal_ip"], stay_offline),
    Need("keep uploads off the disk", [f"{_PARSER}.spool_max_size"], keep_uploads_off_the_disk),
    Need(
        "drop sessions on time",
        [f"{_STORAGE}.save", f"{_RUNTIME}.is_active_session", _STATE, *(f"{_SESSION}.{n}" for n in _OF_A_SESSION)],
        drop_sessions_on_time,
    ),
    Need("let go of what it has sent", [f"{_SESSION}.flush_browser_queue"], keep_no_sent_messages),
    Need("let go of an upload at once", [_THIS_RUN, f"{_CONTEXT}.uploaded_file_mgr", f"{_UPLOADS}.remove_file"]),
    Need("follow the browser's Back button", [_THIS_RUN, f"{_CONTEXT}.is_history_navigation"]),
]


def exists(name: str) -> bool:
    """Return whether an installed package has this name. An attribute that a class sets on its objects counts too."""
    path, _, attribute = name.rpartition(".")
    try:
        owner = resolve_name(path)
        return hasattr(owner, attribute) or attribute in owner.__init__.__code__.co_names
    except (ImportError, AttributeError):
        return False


def change_streamlit() -> None:
    for promise, names, change in NEEDS:
        if absent := [name for name in names if not exists(name)]:
            print(f"Warning: {absent[0]} was not found. The app runs, but it may not {promise}.", file=sys.stderr)
        else:
            change()


def warm_up() -> None:
    """Work out the common results.

    It waits for a quiet second, so that a user who opens the calculator at once has the machine alone.
    """
    sleep(2)
    for _ in range(10):
        used = process_time()
        sleep(1)
        if process_time() - used < 0.05:
            break
    from tpc_core.ui import jobs
    from tpc_core.ui.fats.warm_up import common_jobs

    jobs.POOL.warm_up(common_jobs(), jobs.MOST_SECONDS)


if __name__ == "__main__":
    change_streamlit()
    if os.environ.get(WARM_UP_VARIABLE) != "0":
        Thread(target=warm_up, daemon=True).start()
    cli.main(prog_name="streamlit")

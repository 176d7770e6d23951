"""Streamlit's own command, changed so that it keeps the promises of docs/hosting.md."""

import asyncio
import gc
import os
import weakref
from collections import deque
from collections.abc import Iterator
from threading import Thread
from time import process_time, sleep

from starlette.formparsers import MultiPartParser
from streamlit import config, net_util
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.runtime import Runtime
from streamlit.runtime.app_session import AppSession
from streamlit.runtime.memory_session_storage import MemorySessionStorage
from streamlit.runtime.session_manager import SessionInfo
from streamlit.runtime.state import SessionState
from streamlit.web import cli

from tpc_core.processes import WARM_UP_VARIABLE


def stay_offline() -> None:
    """To judge a request from an unknown origin, Streamlit would ask an outside service for our public address."""
    net_util.get_external_ip = net_util.get_internal_ip = lambda: None  # type: ignore[assignment]


def keep_uploads_off_the_disk() -> None:
    """An upload over 1 MB would pass through a temporary file. Streamlit limits its size, and reads it whole anyway."""
    MultiPartParser.spool_max_size = 0  # no limit


def drop_sessions_on_time() -> None:
    """Streamlit would hold an expired session, with its uploads, until some other user disconnects."""
    save = MemorySessionStorage.save

    def save_until_it_expires(storage: MemorySessionStorage, saved: SessionInfo) -> None:
        save(storage, saved)
        lifetime = config.get_option("server.disconnectedSessionTTL")
        asyncio.get_running_loop().call_later(lifetime + 1, _drop_if_expired, storage, weakref.ref(saved.session))

    MemorySessionStorage.save = save_until_it_expires  # type: ignore[method-assign, assignment]


def _drop_if_expired(storage: MemorySessionStorage, reference: weakref.ref[AppSession]) -> None:
    session = reference()
    if session and not storage.get(session.id) and not Runtime.instance().is_active_session(session.id):
        session.shutdown()
        session.session_state.clear()
        # Streamlit's loop holds the last session that it served until another comes, so this one is emptied.
        session._session_state = SessionState()
        session._client_state.Clear()
        session._fragment_storage.clear()
        session.flush_browser_queue()
        gc.collect()  # the variables of a page that has run refer to each other


def keep_no_sent_messages() -> None:
    """Streamlit's loop would hold the last messages that it sent until the next user comes."""
    flush = AppSession.flush_browser_queue

    def one_by_one(session: AppSession) -> Iterator[ForwardMsg]:
        messages = deque(flush(session))
        return (messages.popleft() for _ in range(len(messages)))

    AppSession.flush_browser_queue = one_by_one  # type: ignore[method-assign, assignment]


def warm_up() -> None:
    """It waits for a quiet second, so that a user who opens the calculator at once has the machine alone."""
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
    stay_offline()
    keep_uploads_off_the_disk()
    drop_sessions_on_time()
    keep_no_sent_messages()
    if os.environ.get(WARM_UP_VARIABLE) != "0":
        Thread(target=warm_up, daemon=True).start()
    cli.main(prog_name="streamlit")

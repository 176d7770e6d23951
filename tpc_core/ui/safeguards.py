"""What we change inside Streamlit, so that it keeps the promises of docs/hosting.md. It has no public way to."""

import asyncio
import gc
import weakref
from collections import deque
from collections.abc import Iterator
from functools import cache
from typing import Any

import streamlit as st
from starlette.formparsers import MultiPartParser
from streamlit import net_util
from streamlit.runtime import Runtime
from streamlit.runtime.app_session import AppSession
from streamlit.runtime.memory_session_storage import MemorySessionStorage
from streamlit.runtime.state import SessionState

_save, _flush = MemorySessionStorage.save, AppSession.flush_browser_queue


@cache
def change_streamlit() -> None:
    changes: list[tuple[object, str, object]] = [
        # To judge a request from an unknown origin, it would ask an outside service for our public address.
        (net_util, "get_external_ip", lambda: None),
        (net_util, "get_internal_ip", lambda: None),
        (MultiPartParser, "spool_max_size", 0),  # or an upload over 1 MB would pass through a temporary file
        (MemorySessionStorage, "save", _save_until_it_expires),
        (AppSession, "flush_browser_queue", _one_by_one),
    ]
    for owner, name, new in changes:
        setattr(owner, name, new)


def _save_until_it_expires(storage: Any, saved: Any) -> None:
    """Save a closed session. Streamlit would hold it, with its uploads, until some other user disconnects."""
    _save(storage, saved)
    lifetime = st.get_option("server.disconnectedSessionTTL")
    asyncio.get_running_loop().call_later(lifetime + 1, _drop_if_expired, storage, weakref.ref(saved.session))


def _drop_if_expired(storage: Any, reference: weakref.ref[Any]) -> None:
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


def _one_by_one(session: Any) -> Iterator[Any]:
    """Return the messages to send. Streamlit's loop would hold its last list of them until the next user comes."""
    messages = deque(_flush(session))
    return (messages.popleft() for _ in range(len(messages)))

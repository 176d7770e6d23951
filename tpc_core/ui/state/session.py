"""One tab's session. This is the only module that knows `st.session_state`.

A widget holds nothing of its own. It is drawn with a value, and what it then reports becomes an edit of that value.
Streamlit may stop a run at any of its calls, and its callbacks too. So the reports are collected at the start of each
run, by comparing each widget with its last report: what one run misses, the next one finds.
"""

import gc
import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from secrets import token_hex
from typing import Any

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

KEY = "session"
_of_this_run = threading.local()


@dataclass
class Widget:
    key: str
    first: Any  # the value that this key began with
    value: Any  # that it was drawn with, or has last reported
    options: object
    report: Callable[[Any], None]


@dataclass
class Session:
    page: str = ""
    values: dict[str, Any] = field(default_factory=dict)  # what the user has entered: see `values.py`
    stores: dict[str, Any] = field(default_factory=dict)  # their fats and models: see `stores.py`
    results: dict[Any, Any] = field(default_factory=dict)  # what can be worked out again
    others: dict[type, Any] = field(default_factory=dict)  # one of each kind, such as the address
    widgets: dict[str, Widget] = field(default_factory=dict)
    clicks: set[str] = field(default_factory=set)  # they wait until the run reaches their button
    new_clicks: list[str] = field(default_factory=list)
    lock: threading.Lock = field(default_factory=threading.Lock)  # a run that was told to stop may still be going

    def key_for(self, name: str, value: Any, report: Callable[[Any], None], options: object = None) -> str:
        """Return the key to draw a widget with. It is new if the widget would show anything but this value."""
        old = self.widgets.get(name)
        if not old or (old.value, old.options) != (value, options):
            old = Widget(token_hex(6), value, value, options, report)
        self.widgets[name] = Widget(old.key, old.first, value, options, report)
        return old.key

    def take_click(self, name: str) -> bool:
        with self.lock:
            is_clicked = name in self.clicks
            self.clicks.discard(name)
        return is_clicked


def current() -> Session:
    session: Session = _of_this_run.session
    return session


def begin_run(page: str) -> Session:
    """Return the session, with every edit made that its widgets have reported."""
    session: Session = st.session_state.setdefault(KEY, Session())
    _of_this_run.session = session
    with session.lock:
        is_edited = False
        for name, widget in list(session.widgets.items()):
            if (value := st.session_state.get(widget.key, session)) is session:  # it is no longer drawn
                del session.widgets[name]
            elif value != widget.value:
                widget.value, is_edited = value, True
                widget.report(value)
        if is_edited or session.new_clicks or went_back():  # an earlier click was meant for what was then on show
            session.clicks = set(session.new_clicks)
            session.new_clicks.clear()
        if page != session.page:
            session.page, session.widgets, session.clicks = page, {}, set()
    return session


def sent_by(key: str) -> Any:
    """Return what the component with this key has sent for this run."""
    return st.session_state.get(key) or {}


def went_back() -> bool:
    """Return whether Back or Forward began this run. The address cannot tell: a quick click sends an old one."""
    return bool((context := get_script_run_ctx()) and context.is_history_navigation)


def drop_upload(file_id: str) -> None:
    """Let go of an upload.

    Streamlit would keep the file for as long as the session, even when its uploader has left the screen.
    """
    context: Any = get_script_run_ctx()
    if context:
        context.uploaded_file_mgr.remove_file(context.session_id, file_id)


def drop_results() -> None:
    """Let go of all that was worked out from the user's data."""
    current().results.clear()
    gc.collect()  # the variables of a page that has run refer to each other

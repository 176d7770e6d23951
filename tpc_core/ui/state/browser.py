"""The server's half of the exchange with the browser: its storage, and the files that it should save.

Each run tells `browser.js` all that is not settled yet, and it answers only when there is news. So a message that is
lost on the way costs nothing.
"""

from base64 import b64encode
from dataclasses import dataclass, field
from pathlib import Path
from secrets import token_hex
from time import sleep
from typing import Any

import streamlit as st

from tpc_core.errors import InputError
from tpc_core.ui.state import session
from tpc_core.ui.state.stores import FATS, MODELS, PRODUCTS, TRIALS, Item, Kind, Store
from tpc_core.ui.state.values import Entry, forget_values

KEY, MOST_WAITING_SECONDS = "browser", 15
_SCRIPT = "".join(Path(__file__).parent.joinpath(name).read_text("utf-8") for name in ("browser.js", "../figures.js"))
_KINDS: tuple[Kind[Any], ...] = (FATS, TRIALS, PRODUCTS, MODELS)


@dataclass
class _Browser:
    is_heard: bool = False
    is_waited_for: bool = False
    is_narrow: bool = False
    runs: int = 0
    destination: str = ""  # the page that it should open next
    departures: int = 0
    forgettings: int = 0  # of this tab, which the others are told of
    is_full: bool = False  # its storage has no room for a value
    files: dict[str, dict[str, str]] = field(default_factory=dict)  # by a receipt's number


def store(kind: Kind[Item]) -> Store[Item]:
    found: Store[Item] = session.current().stores.setdefault(kind.noun, Store(kind))
    return found


def is_there() -> bool:
    """Return whether a browser runs the page. A test or a benchmark may speak to the server without one."""
    return st.context.url is not None


def is_narrow() -> bool:
    return _browser().is_narrow


def is_awaited() -> bool:
    return is_there() and not _browser().is_heard and not _browser().is_waited_for


def save(file_name: str, content: bytes) -> None:
    megabytes = st.get_option("server.maxMessageSize") / 2  # as text it grows, and the page must fit beside it
    if len(content) > megabytes * 1e6:
        raise InputError(f"This file is too large for a page, whose limit is {megabytes:g} MB. Use the tpc command.")
    _browser().files[token_hex(4)] = {"name": file_name, "content": b64encode(content).decode()}


def open_page(name: str) -> None:
    _browser().destination = name
    _browser().departures += 1


def departures() -> int:
    """Return how often it was sent to another page. A widget that sends it there needs a new key each time."""
    return _browser().departures


def forget(is_first_tab: bool = True) -> None:
    """Forget the user's fats and their records, and all that was entered in this tab. The other tabs then follow."""
    for kind in (FATS, TRIALS, PRODUCTS):
        store(kind).forget()
    forget_values(but="settings")
    _browser().forgettings += is_first_tab


def receive() -> None:
    visit, browser = session.current(), _browser()
    if not (report := session.sent_by(KEY).get("report")):
        return
    browser.is_narrow, browser.is_full = report["isNarrow"], report["isFull"]
    if report.get("isForgotten"):
        forget(is_first_tab=False)
    if "values" in report:
        browser.is_heard = True
        for name, text in report["values"].items():
            visit.values.setdefault(name, Entry(text=text, is_in_browser=True))
    for kind in _KINDS:
        if news := report["stores"].get(kind.noun):
            store(kind).stamp, store(kind).problem = news["stamp"], news["problem"]
            store(kind).hear(news["text"])
    for receipt in report["receipts"]:
        browser.files.pop(receipt, None)
    for entry in visit.values.values():
        entry.is_in_browser |= _receipt(entry) in report["receipts"]


def send() -> None:
    """Call it once on a page, before any long work. A change in a later part of the page needs a rerun."""
    browser = _browser()
    browser.runs += 1
    unsettled = {name: entry for name, entry in session.current().values.items() if not entry.is_in_browser}
    data = {
        "run": browser.runs,
        "basePath": str(st.get_option("server.baseUrlPath")).strip("/"),
        "isHeard": browser.is_heard,
        "isNarrow": browser.is_narrow,
        "isFull": browser.is_full,
        "forgettings": browser.forgettings,
        "values": {
            name: {"text": entry.stored(), "isLasting": entry.is_lasting, "receipt": _receipt(entry)}
            for name, entry in unsettled.items()
            if browser.is_heard
        },
        "stores": {kind.noun: _sync_request(store(kind)) for kind in _KINDS},
        "files": browser.files,
        "destination": browser.destination,
    }
    browser.destination = ""
    st.components.v2.component("browser", js=_SCRIPT)(key=KEY, data=data, on_report_change=lambda: None)
    if browser.is_full:
        st.warning("This browser's storage is full, so your latest entries will be gone when you reload this tab.")


def wait() -> None:
    """Wait for the browser's first report, which ends this run. If none comes, the page goes on without it."""
    for _ in range(20 * MOST_WAITING_SECONDS):
        sleep(0.05)
        session.sent_by(KEY)  # here Streamlit can end the run
    _browser().is_waited_for = True
    st.rerun()


def _sync_request(kept: Store[Any]) -> dict[str, object]:
    wanted = None if kept.unreadable or kept.is_stored else kept.text
    return {"stamp": kept.stamp, "problem": kept.problem, "wanted": wanted}


def _receipt(entry: Entry) -> str:
    return f"{hash(entry.stored()):x}"


def _browser() -> _Browser:
    found: _Browser = session.current().others.setdefault(_Browser, _Browser())
    return found

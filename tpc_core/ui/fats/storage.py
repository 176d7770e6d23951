"""The user's fats, kept in step with their browser's own storage. The server holds them for the visit only."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import streamlit as st

from tpc_core.errors import InputError
from tpc_core.fats.definition import Definition
from tpc_core.fats.shelf import added, shelf_bytes, shelf_of
from tpc_core.ui.frame import plain

MOST_KEPT = 500
STORAGE_KEY = "tpc.fats"
_SCRIPT = Path(__file__).with_name("storage.js").read_text(encoding="utf-8")
_PROBLEMS = {
    "blocked": "This browser does not let the page store anything, so your fats will be gone when you close this tab.",
    "full": "This browser's storage is full or blocked, so your latest changes will be gone when you close this tab.",
}


@dataclass
class Store:
    fats: list[Definition] = field(default_factory=list)
    text: str = ""  # `fats`, as it is stored
    known: str = ""  # what the browser holds
    known_fats: list[Definition] = field(default_factory=list)
    problem: str = ""  # a key of _PROBLEMS
    unreadable: str = ""  # why `known` cannot be read; it is then left as it is
    sent: deque[int] = field(default_factory=lambda: deque(maxlen=20))  # hashes of what this tab has asked to store
    report_id: object = None

    def keep(self, fats: Sequence[Definition]) -> None:
        if len(fats) > max(MOST_KEPT, len(self.fats)):
            raise InputError(
                f"That would make {len(fats):,} fats, and a browser keeps up to {MOST_KEPT}. Nothing was changed. "
                "Download your fats, and remove those that you do not need now."
            )
        self._set(fats)

    def forget(self, but: Sequence[Definition]) -> None:
        """Also what could not be read."""
        self.unreadable = ""
        self._set(but)

    def _set(self, fats: Sequence[Definition]) -> None:
        self.text, self.fats = shelf_bytes(fats).decode() if fats else "", list(fats)
        if self.text != self.known:
            self.sent.append(hash(self.text))

    def hear(self, text: str) -> None:
        """The browser holds `text`. Changes that were made here and in another tab are both kept."""
        if text == self.known:
            return
        before, self.known, self.unreadable = set(self.known_fats), text, ""
        try:
            self.known_fats = shelf_of(text.encode(errors="replace")) if text else []
        except InputError as error:
            self.known_fats, self.unreadable = [], str(error)
            return
        if hash(text) in self.sent:  # our own write has arrived, and a later one may be on its way
            while self.sent.popleft() != hash(text):
                pass
        elif set(self.fats) == before:
            self.fats, self.text = self.known_fats, text
            self.sent.clear()
        else:
            removed_here, added_here = before - set(self.fats), [fat for fat in self.fats if fat not in before]
            self._set(added([fat for fat in self.known_fats if fat not in removed_here], added_here))


def store() -> Store:
    found: Store = st.session_state.setdefault("my_fats", Store())
    return found


def sync_with_browser() -> Store:
    """Call it once on a page, before any long work. A change in a later part of the page needs a rerun."""
    own, report = store(), (st.session_state.get("browser_storage") or {}).get("report")
    if report and report["id"] != own.report_id:
        own.report_id, own.problem = report["id"], report["problem"]
        own.hear(report["text"])
    wanted = own.known if own.unreadable else own.text
    st.components.v2.component("browser_storage", js=_SCRIPT)(
        key="browser_storage",
        data={"key": STORAGE_KEY, "known": own.known, "wanted": wanted, "problem": own.problem},
        on_report_change=lambda: None,
    )
    if own.unreadable:
        st.error(
            plain(
                f"The fats that are stored in this browser cannot be opened. {own.unreadable}\nThey are left as they "
                "are, and new fats are not stored. On the page My fats you can download them, and then forget them."
            )
        )
    elif own.problem in _PROBLEMS and own.text != own.known:
        st.warning(f"{_PROBLEMS[own.problem]} To keep them, download them on the page My fats.")
    return own

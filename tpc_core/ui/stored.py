"""What a page says of a list in the browser's storage, and its buttons to undo a change to them."""

from typing import Any

import streamlit as st

from tpc_core.ui import widgets
from tpc_core.ui.state import browser
from tpc_core.ui.state.stores import Store
from tpc_core.ui.text import plain

HOW_LONG = (
    "A private window forgets them when it closes, and Safari may forget them after a week without a visit. "
    "A download is a safe copy."
)
_PROBLEMS = {
    "blocked": "This browser does not let the page store anything, so your {} will be gone",
    "full": "This browser's storage is full or blocked, so your latest changes to your {} will be gone",
}


def show_state(store: Store[Any]) -> None:
    """Tell of a change only once the browser has stored it, or else that it could not."""
    noun, page = store.kind.noun, store.kind.page
    with st.container(key=f"state_of_{noun}"):  # always there, so that what follows keeps its place
        if store.unreadable:
            st.error(
                plain(
                    f"The {noun} that are stored in this browser cannot be opened. {store.unreadable}\nThey are left "
                    f"as they are, and new {noun} are not stored. On the page {page} you can download them, and then "
                    "forget them."
                )
            )
        elif store.problem in _PROBLEMS and not store.is_stored:
            st.warning(
                f"{_PROBLEMS[store.problem].format(noun)} when you close or reload this tab. To keep them, download "
                f"them on the page {page}."
            )
        elif store.news and (store.is_stored or not browser.is_there()):
            st.toast(plain(store.news), duration="long")
            store.news = ""


def show_undo(store: Store[Any]) -> None:
    noun = store.kind.noun
    if store.unreadable:
        widgets.download("Download what is stored", f"stored_{noun}.json", lambda: store.known.encode(errors="replace"))
        widgets.button("Forget what is stored", f"forget stored {noun}", lambda: store.forget(store.items))
    for verb, changes, action in (("Undo", store.done, store.undo), ("Redo", store.undone, store.redo)):
        if changes:
            widgets.button(plain(f"{verb} {changes[-1].what}"), f"{verb} {noun} {id(changes[-1])}", action)

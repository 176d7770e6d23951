"""Keeps a page's view and the browser's address bar in step."""

from enum import Enum, auto
from typing import TypeAlias

import streamlit as st

Link: TypeAlias = dict[str, str]


class Request(Enum):
    """What the address bar asks of the page in this run."""

    ARRIVAL = auto()  # the user has just come to the page, and the address has no link
    LINK = auto()  # the user has come by a link, or has pressed Back or Forward
    NOTHING = auto()


class Address:
    """One user's stay on one page. In each run the page calls `read`, shows its view, and calls `write`."""

    def __init__(self, page: str) -> None:
        self.page = page
        self._in_the_bar: Link | None = None
        self._last_view: Link | None = None

    def read(self, view: Link) -> Request:
        """`view` is the link to what the widgets hold now. If the user has just changed one, that comes first."""
        before, self._in_the_bar = self._in_the_bar, st.query_params.to_dict()
        if before is None:
            return Request.LINK if self._in_the_bar else Request.ARRIVAL
        if self._in_the_bar != before and view == self._last_view:
            return Request.LINK
        return Request.NOTHING

    def accept(self, view: Link) -> None:
        """Lets the address stand for this view, however it is spelt, so that `write` leaves it alone."""
        self._last_view = view

    def write(self, view: Link) -> None:
        """Only when the view has changed: each write is a step in the browser's history, and Back must get past it."""
        if view != self._last_view:
            st.query_params.from_dict(view)
            self._in_the_bar = self._last_view = view


def current_address() -> Address:
    """`frame.start_page` makes a new one whenever the user comes to a page."""
    address: Address = st.session_state["address"]
    return address

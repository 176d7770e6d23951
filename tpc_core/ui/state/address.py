"""Keeps a page's view and the browser's address bar in step."""

from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from tpc_core.ui.settings import SETTINGS, Settings
from tpc_core.ui.state import session
from tpc_core.ui.state.links import Link
from tpc_core.ui.state.values import Place


@dataclass
class _PageVisit:
    """One user's visit to one page."""

    page: str
    bar: Link = field(default_factory=dict)  # what the address bar should hold, as the user spelt it
    link: Link = field(default_factory=dict)  # the same view, as we write it
    problems: list[str] = field(default_factory=list)
    seen: set[int] = field(default_factory=set)

    def show(self, bar: Link, link: Link, problems: list[str]) -> None:
        self.bar, self.link, self.problems = bar, link, problems
        self.seen |= {_key(bar), _key(link), _key({})}


def follow_link(view: Place[Any] | None) -> None:
    """Take the view from the address bar, if the user has come by a link or has gone back to one."""
    visit, bar = session.current(), _bar()
    before = visit.others.get(_PageVisit)
    has_arrived = not before or before.page != visit.page
    page = visit.others[_PageVisit] = before if before and not has_arrived else _PageVisit(visit.page)
    if not view or not (has_arrived or session.went_back() or _key(bar) not in page.seen):
        return
    if has_arrived and not bar:
        if not before or session.went_back():
            view.set(view.value.opened({})[0])
        page.show({}, type(view.value)().link(), [])
        return
    asked, own = ({name: bar[name] for name in bar if (name in Settings.PARTS) == is_it} for is_it in (True, False))
    # Units that were chosen on another page stay, unless the link names others.
    settings, problems = Settings().opened(SETTINGS.value.link() | asked if before and has_arrived else asked)
    SETTINGS.set(settings)
    if own != view.value.link() or problems:  # or else it is this view, which holds more than its link does
        opened, more = view.value.opened(bar)
        view.set(opened)
        problems += more
    is_whole = asked.keys() >= settings.link().keys()
    page.show(bar, link_of(view) if is_whole else {}, problems)


def link_of(view: Place[Any]) -> Link:
    return dict(view.value.link() | SETTINGS.value.link())


def write_link(view: Place[Any]) -> None:
    """Write only when the view has changed: each write is a step in the browser's history, which Back must get past."""
    page: _PageVisit = session.current().others[_PageVisit]
    if (link := link_of(view)) != page.link:
        page.show(link, link, [])
    if _bar() != page.bar:
        st.query_params.from_dict(page.bar)


def link_problems(view: Place[Any]) -> list[str]:
    """Return what was wrong with the link, for as long as the view is the one that it opened."""
    page: _PageVisit = session.current().others[_PageVisit]
    return page.problems if link_of(view) == page.link else []


def _bar() -> Link:
    """Return the address's link. A part that stands twice has both values, which is then refused."""
    return {name: " and ".join(st.query_params.get_all(name)) for name in st.query_params}


def _key(link: Link) -> int:
    return hash(frozenset(link.items()))

"""What every page has: its start, its links, its title and its purpose."""

from collections.abc import Sequence
from pathlib import Path
from textwrap import wrap
from typing import Any, NoReturn

import pandas as pd
import streamlit as st

from tpc_core.api.lab import measurements_on_file
from tpc_core.fats.forms import FORM_LABELS
from tpc_core.paths import VERSION
from tpc_core.plots.style import literal
from tpc_core.ui.safeguards import change_streamlit
from tpc_core.ui.settings import SETTINGS
from tpc_core.ui.state import address, browser, session
from tpc_core.ui.state.links import last_link
from tpc_core.ui.state.values import Place
from tpc_core.ui.text import html, plain, refusals, remarks

PRODUCT = "Triglyceride Calculator"
SUBJECTS = {
    "Triglycerides": ("Calculator", "Batch", "Explore", "Pairs"),
    "Fats": ("Fats", "Formulate", "My fats", "Products"),
    "Models": ("Accuracy", "Refit", "Method"),
}
PAGES = {name: f"pages/{name.replace(' ', '_')}.py" for names in SUBJECTS.values() for name in names}
PAGES["Calculator"] = "app.py"
_WITHOUT_LINK = ("Formulate", "My fats", "Products", "Refit")
_CAPTION_WIDTH = 110  # characters
_STYLE = Path(__file__).with_name("style.css").read_text(encoding="utf-8")
# The calculator has none, and this rule would slow each of its picks.
_NO_EMPTY_BLOCKS = '[data-testid="stLayoutWrapper"]:has(> [data-testid="stVerticalBlock"]:empty) { display: none; }'


def start_page(name: str, purpose: str, view: Place[Any] | None = None, needs_storage: bool = True) -> None:
    """Bring the user's values up to date, and draw the top of the page. A `view` is kept in the address."""
    change_streamlit()  # `tpc serve` has done it already, but `streamlit run` has not
    session.begin_run(name)
    browser.receive()
    must_wait = needs_storage and browser.is_awaited()
    if not must_wait:
        address.follow_link(view)
    st.set_page_config(f"{name} · {PRODUCT}", "🧈", layout="wide")
    st.html(f"<style>{_STYLE}{'' if name == 'Calculator' else _NO_EMPTY_BLOCKS}</style>")
    _top_bar(name)
    html(f"<p>{purpose}</p>" if name == "Calculator" else f"<h1>{name}</h1><p>{purpose}</p>")
    browser.send()
    if must_wait:
        browser.wait()
    with refusals():  # `tpc serve` does not start with a bad table, but `streamlit run` does
        measurements_on_file()
    if view and name != "Calculator":  # that page writes its link last, so that its numbers come first
        address.write_link(view)
        show_link_problems(view)


def _top_bar(name: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center", key="navigation"):
        element = "h1" if name == "Calculator" else "div"  # each page has one h1
        st.html(f'<div class="tpc"><{element} class="brand">{PRODUCT}</{element}></div>', width="content")
        for subject, names in SUBJECTS.items():
            with st.container(horizontal=True, vertical_alignment="center", width="content", key=f"subject_{subject}"):
                st.html(f'<div class="tpc"><span class="subject">{subject}</span></div>', width="content")
                for label in names:
                    link = {} if label in _WITHOUT_LINK else last_link(label).value | SETTINGS.value.link()
                    st.page_link(PAGES[label], label=label, query_params=link)


def go_to(name: str) -> NoReturn:
    """Open a page with its view, by its link in the top bar. Streamlit's own way leaves a false step for Back."""
    if not browser.is_there():
        st.switch_page(PAGES[name])
    browser.open_page(name)
    st.rerun()


def show_link_problems(view: Place[Any]) -> None:
    with st.container(key="link_problems"):  # always there, so that what follows keeps its place
        if problems := address.link_problems(view):
            st.warning(plain("\n".join(problems)))


def chart(
    figure: Any, key: str, alt: str, about: str, marks: str = "", cautions: Sequence[str] = (), **options: Any
) -> Any:
    """Draw a plot, and under it what its `marks` mean.

    When it is saved, its caption has all of these texts. `about` names its TAGs or fats, form and model.
    """
    paragraphs = [f"{alt}: {about}. {PRODUCT} {VERSION}.", marks, *cautions]
    lines = (literal(line) for text in paragraphs for line in wrap(text, _CAPTION_WIDTH))
    figure.layout.meta = {"name": alt.lower().replace(" ", "_"), "caption": "<br>".join(lines)}
    config = {"displaylogo": False, "showSendToCloud": False, "modeBarButtons": [["resetScale2d"]]}
    event = st.plotly_chart(figure, key=key, alt=alt, config=config, **options)
    remarks(filter(None, [marks]))
    return event


def about_fats(curves: pd.DataFrame) -> str:
    """Return the caption of a plot whose legend names the fats of this table."""
    forms = ", ".join(FORM_LABELS[form] for form in curves["polymorph"].unique())
    return f"in {forms}, at equilibrium. Model: Best estimate"

"""What every page has: its links, title and purpose, and safe ways to show text."""

import re
from base64 import b64encode
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from html import escape
from pathlib import Path
from typing import Any

import streamlit as st

from tpc_core.errors import InputError
from tpc_core.library.measurements import measurements_on_file
from tpc_core.tables.notes import OpenQuestion
from tpc_core.ui.address import Address, current_address

PRODUCT = "Triglyceride Calculator"
SUBJECTS = {
    "Triglycerides": ("Calculator", "Batch", "Explore"),
    "Fats": ("Fats", "Formulate", "My fats"),
    "Models": ("Accuracy", "Refit", "Method"),
}
PAGES = {name: f"pages/{name.replace(' ', '_')}.py" for names in SUBJECTS.values() for name in names}
PAGES["Calculator"] = "app.py"
_CARRIED = ("temperature", "enthalpy", "letters", "pairs", "measurements_text")
_STYLE = Path(__file__).with_name("style.css").read_text(encoding="utf-8")


def start_page(name: str, purpose: str) -> bool:
    """Returns whether the user has just arrived, from another page or from outside."""
    st.set_page_config(f"{name} · {PRODUCT}", "🧈", layout="wide")
    state = st.session_state
    arrived = "address" not in state or current_address().page != name
    if arrived:
        # Each page has its own widgets, which take a value only when it is set.
        state.update({key: state[key] for key in _CARRIED if key in state})
        state["address"] = Address(name)
    st.html(f"<style>{_STYLE}</style>")
    with st.container(horizontal=True, vertical_alignment="center", key="navigation"):
        element = "h1" if name == "Calculator" else "div"  # each page has one h1
        st.html(f'<div class="tpc"><{element} class="brand">{PRODUCT}</{element}></div>', width="content")
        for subject, names in SUBJECTS.items():
            with st.container(horizontal=True, vertical_alignment="center", width="content", key=f"subject_{subject}"):
                st.html(f'<div class="tpc"><span class="subject">{subject}</span></div>', width="content")
                for label in names:
                    st.page_link(PAGES[label], label=label)
    html(f"<p>{purpose}</p>" if name == "Calculator" else f"<h1>{name}</h1><p>{purpose}</p>")
    with refusals():  # `tpc serve` does not start with a bad table, but `streamlit run` does
        measurements_on_file()
    return arrived


def html(markup: str) -> None:
    """The caller escapes any text of the user's."""
    st.html(f'<div class="tpc">{markup}</div>')


def heading(text: str) -> None:
    html(f"<h2>{escape(text)}</h2>")


def remarks(texts: Iterable[str], look: str = "quiet") -> None:
    if markup := "".join(f'<p class="{look}">{escape(text)}</p>' for text in texts):
        html(markup)


def image(svg: str, alt: str, look: str) -> str:
    """Markup for `html`, which would strip a drawing that is written out in the page."""
    return (
        f'<img class="{look}" src="data:image/svg+xml;base64,{b64encode(svg.encode()).decode()}" alt="{escape(alt)}">'
    )


def small_table(title: str, columns: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Markup for `html`. Each row starts with its name."""
    lines = ["".join(f'<th scope="col">{escape(text)}</th>' for text in (title, *columns))]
    for name, *cells in rows:
        lines.append(f'<th scope="row">{escape(name)}</th>' + "".join(f"<td>{escape(cell)}</td>" for cell in cells))
    return f'<table class="small"><tr>{"</tr><tr>".join(lines)}</tr></table>'


def plain(text: str) -> str:
    """For the widgets that render Markdown, which would fetch a user's images and follow their links."""
    return re.sub(r"[\\`*_\[\]<>$~#|!&]|:(?=[A-Za-z/])", r"\\\g<0>", text).replace("\n", "  \n")


@contextmanager
def refusals(stop: bool = True) -> Iterator[None]:
    """Shows why the input was refused, and as a rule ends the page there."""
    try:
        yield
    except InputError as error:
        st.error(plain(error.question.text if isinstance(error, OpenQuestion) else str(error)))  # without flags
        if stop:
            st.stop()


def chart(figure: Any, key: str, alt: str, **options: Any) -> Any:
    config = {"displaylogo": False, "showSendToCloud": False, "modeBarButtons": [["toImage", "resetScale2d"]]}
    return st.plotly_chart(figure, key=key, alt=alt, config=config, **options)

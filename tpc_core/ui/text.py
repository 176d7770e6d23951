"""Safe ways to show text, a user's included."""

import re
from base64 import b64encode
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from html import escape
from secrets import token_hex

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from tpc_core.errors import InputError, TryAgainError
from tpc_core.tables.notes import OpenQuestion
from tpc_core.text import counted

MOST_CAUTIONS = 2


def html(markup: str) -> None:
    """Draw markup. The caller escapes any text of the user's."""
    st.html(f'<div class="tpc">{markup}</div>')


def heading(text: str) -> None:
    html(f"<h2>{escape(text)}</h2>")


def remarks(texts: Iterable[str], look: str = "quiet") -> None:
    if markup := "".join(f'<p class="{look}">{escape(text)}</p>' for text in texts):
        html(markup)


def show_cautions(cautions: Iterable[str], background: Iterable[str] = ()) -> DeltaGenerator:
    """Return the expander that holds the background, and all cautions after the first two, which are on show."""
    distinct = list(dict.fromkeys(filter(None, cautions)))
    remarks(distinct[:MOST_CAUTIONS], "note")
    with (expander := st.expander(trust_title(distinct))):
        remarks(distinct[MOST_CAUTIONS:], "note")
        remarks(dict.fromkeys(text for text in background if text and text not in distinct), "")
    return expander


def trust_title(cautions: Sequence[str]) -> str:
    more = len(cautions[MOST_CAUTIONS:])
    return "How far to trust this" + f" ({counted(more, 'more caution')})" * bool(more)


def image(svg: str, alt: str, look: str) -> str:
    """Return markup for `html`, which would strip a drawing that is written out in the page."""
    return (
        f'<img class="{look}" src="data:image/svg+xml;base64,{b64encode(svg.encode()).decode()}" alt="{escape(alt)}">'
    )


def small_table(title: str, columns: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Return markup for `html`. Each row starts with its name."""
    lines = ["".join(f'<th scope="col">{escape(text)}</th>' for text in (title, *columns))]
    for name, *cells in rows:
        lines.append(f'<th scope="row">{escape(name)}</th>' + "".join(f"<td>{escape(cell)}</td>" for cell in cells))
    return f'<table class="small"><tr>{"</tr><tr>".join(lines)}</tr></table>'


def plain(text: str) -> str:
    """Return the text escaped for the widgets that render Markdown, which would fetch a user's images and follow their
    links.
    """
    return re.sub(r"[\\`*_\[\]<>$~#|!&]|:(?=[A-Za-z/])", r"\\\g<0>", text).replace("\n", "  \n")


@contextmanager
def refusals(stop: bool = True) -> Iterator[None]:
    """Show why the input was refused, and as a rule ends the page there."""
    try:
        yield
    except InputError as error:
        show_refusal(error)
        if stop:
            st.stop()


def show_refusal(error: InputError) -> None:
    st.error(plain(error.question.text if isinstance(error, OpenQuestion) else str(error)))  # without flags
    if isinstance(error, TryAgainError):
        st.button("Try again", key=token_hex(4))  # a failure is not kept, so any new run tries again

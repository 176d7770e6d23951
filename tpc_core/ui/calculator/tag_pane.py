"""The calculator's first pane: which triglyceride."""

import re

import streamlit as st

from tpc_core.chemistry.notation import HOW_TO_WRITE, Interpretation, read_tag
from tpc_core.chemistry.triglyceride import Triglyceride
from tpc_core.plots.molecule import molecule_svg
from tpc_core.ui import choices
from tpc_core.ui.calculator import view
from tpc_core.ui.frame import heading, html, image, plain

EXAMPLES = ("POP", "POS", "SOS", "Tristearin", "Triolein", "Trielaidin")


def _picked() -> None:
    labels = [st.session_state[position] for position in view.POSITIONS]
    reading = read_tag("/".join(labels)) if all(labels) else None
    st.session_state.update(reading=reading, refusal="", isomer=0, link_problems=[], typed="")


def _typed() -> None:
    if st.session_state["typed"].strip():
        view.read_text(st.session_state["typed"])


def _example() -> None:
    if example := st.session_state["example"]:
        view.set_reading(read_tag(example))
    st.session_state.update(example=None, typed="")


def follow_alphabet() -> None:
    """A new alphabet rereads a typed code that it can spell. Otherwise the molecule stays, under new letters."""
    state, letters = st.session_state, choices.letters()
    if state.setdefault("alphabet_shown", letters) != letters:
        state["alphabet_shown"] = letters
        if state["reading"] and letters and letters not in state["reading"].spelling.meanings:
            state["typed"] = ""
        elif state.get("typed"):
            _typed()
        view.set_pickers()


def tag_pane(phone_answer: str) -> None:
    heading("1 · Triglyceride (TAG)")
    reading: Interpretation | None = st.session_state["reading"]
    acids = choices.ACIDS | {acid.label: acid for acid in (reading.tags[0] if reading else ())}
    captions = {label: choices.acid_caption(acid) for label, acid in acids.items()}
    for position, place in zip(view.POSITIONS, ("sn-1", "sn-2 (middle)", "sn-3"), strict=True):
        first = 0 if st.session_state[position] else None  # with None, the box may be empty and gets a clear button
        st.selectbox(
            place, list(acids), first, captions.__getitem__, position, on_change=_picked, persist_state="session"
        )
    html(phone_answer)
    st.text_input(
        "Or type a triglyceride",
        key="typed",
        on_change=_typed,
        placeholder="SOS, 16:0/18:1/18:0, triolein",
        help=f"{plain(HOW_TO_WRITE)} The Method page lists the letters.",
        persist_state="session",
    )
    if reading and len(reading.tags) > 1:
        codes = [tag.code(choices.letters()) for tag in reading.tags]
        label = "The positions are unknown. Choose one of the possible isomers:"
        st.radio(
            label,
            range(len(codes)),
            format_func=lambda n: plain(codes[n]),
            key="isomer",
            on_change=view.set_pickers,
            persist_state="session",
        )
    st.pills("Examples (the first three are in cocoa butter)", EXAMPLES, key="example", on_change=_example, wrap=True)
    if tag := view.current_tag():
        html(_portrait(tag))


def _portrait(tag: Triglyceride) -> str:
    formula = re.sub(r"\d+", r"<sub>\g<0></sub>", tag.formula)
    sketch = image(molecule_svg(tag), f"Sketch of {tag.name}", "molecule")
    return f'{sketch}<p class="quiet">{tag.name}<br>{formula} · {tag.molar_mass:.1f} g/mol</p>'

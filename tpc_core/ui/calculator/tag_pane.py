"""The calculator's first pane: which triglyceride."""

import re
from functools import partial

import streamlit as st

from tpc_core.chemistry.notation import HOW_TO_WRITE
from tpc_core.chemistry.triglyceride import Triglyceride
from tpc_core.plots.molecule import molecule_svg
from tpc_core.ui import choices, widgets
from tpc_core.ui.calculator.view import VIEW, View
from tpc_core.ui.settings import letters
from tpc_core.ui.state.values import Place
from tpc_core.ui.text import heading, html, image, plain

EXAMPLES = ("POP", "POS", "SOS", "Tristearin", "Triolein", "Trielaidin")


def tag_pane(phone_answer: str) -> None:
    heading("1 · Triglyceride (TAG)")
    view = VIEW.value
    tag = view.tag
    acids = choices.ACIDS | {acid.label: acid for acid in tag or ()}
    captions = {label: choices.acid_caption(acid) for label, acid in acids.items()}
    for position, label in enumerate(("sn-1", "sn-2 (middle)", "sn-3")):
        picked = Place(label, partial(view.acids.__getitem__, position), partial(VIEW.edit, View.with_acid, position))
        widgets.menu(label, captions, picked)
    html(phone_answer)
    widgets.text(
        "Or type a triglyceride",
        VIEW.at("typed", View.with_text),
        placeholder="SOS, 16:0/18:1/18:0, triolein",
        help=f"{plain(HOW_TO_WRITE)} The Method page lists the letters.",
    )
    if tag and (reading := view.reading()) and len(reading.tags) > 1:
        codes = {number: isomer.code(letters()) for number, isomer in enumerate(reading.tags)}
        label = "The positions are unknown. Choose one of the possible isomers:"
        widgets.radio(label, codes, VIEW.at("isomer", View.with_isomer))
    example = widgets.key_for(Place("example", lambda: None, partial(VIEW.edit, View.with_example)))
    st.pills("Examples (the first three are in cocoa butter)", EXAMPLES, key=example, wrap=True)
    if tag:
        html(_portrait(tag))


def _portrait(tag: Triglyceride) -> str:
    formula = re.sub(r"\d+", r"<sub>\g<0></sub>", tag.formula)
    sketch = image(molecule_svg(tag), f"Sketch of {tag.name}", "molecule")
    return f'{sketch}<p class="quiet">{tag.name}<br>{formula} · {tag.molar_mass:.1f} g/mol</p>'

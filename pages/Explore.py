from collections.abc import Callable
from typing import Any

import pandas as pd
import streamlit as st

from tpc_core.chemistry.acids import FattyAcid
from tpc_core.models import surveys
from tpc_core.models.parameters import FORM_SYMBOLS
from tpc_core.models.wide import summary
from tpc_core.plots import many
from tpc_core.progress import Progress
from tpc_core.ui import choices
from tpc_core.ui.calculator import view
from tpc_core.ui.frame import chart, refusals, remarks, start_page
from tpc_core.ui.jobs import remembered
from tpc_core.ui.tables import files
from tpc_core.ui.tables.flag_words import OPEN_MARKERS, explain_flags, in_words
from tpc_core.wording import counted

QUESTIONS = {"map": "Heat map", "compare": "Side by side", "range": "Melting range", "order": "Wrong order"}
POSITIONS = ("sn-1", "sn-2", "sn-3")
COMMON_ACIDS = ["12:0", "14:0", "16:0", "18:0", "18:1", "18:2"]

start_page("Explore", "See many triglycerides at once. Click any of them to open it in the calculator.")
with st.container(horizontal=True, vertical_alignment="bottom"):
    question = choices.buttons("Question", QUESTIONS, "question")
    model = choices.pick_model("order_model", "tpc-a") if question == "order" else choices.pick_model("explore_model")
    choices.settings_popover()
units, letters = choices.units(), choices.letters()
identity = ["code", "tag"] if letters else ["tag"]


def caption(label: str) -> str:
    return choices.acid_caption(choices.ACIDS[label])


def pick_acids() -> list[FattyAcid]:
    key = f"explore_acids_{letters}"
    labels = st.multiselect(
        "Acids", list(choices.ACIDS), COMMON_ACIDS, caption, key, max_selections=19, wrap=True, persist_state="session"
    )
    if not labels:
        st.info("Choose at least one acid.")
        st.stop()
    return [acid for label, acid in choices.ACIDS.items() if label in labels]


def pick_form() -> str:
    return str(choices.buttons("Polymorph", FORM_SYMBOLS, "explore_form", "beta", help=choices.FORM_HELP))


def pick_property() -> str:
    return str(choices.buttons("Property", many.PROPERTIES, "explore_property"))


def clickable(figure: Any, form: str) -> None:
    event = chart(figure, f"explore_{question}", QUESTIONS[question], on_select="rerun", selection_mode="points")
    for point in event.selection.points:
        if "customdata" in point:
            view.open_calculator(point["customdata"][0], model.name, form)


def estimated(inputs: object, work: Callable[[], pd.DataFrame]) -> pd.DataFrame:
    def job(progress: Progress) -> pd.DataFrame:
        progress(0)
        table = work()  # one step, and a short one: the choices allow a few thousand TAGs at most
        progress(1)
        return table

    return remembered("Estimating", (question, model, letters, inputs), job, "explore")


def listing(rows: pd.DataFrame, form: str) -> None:
    shown = rows[identity].assign(polymorph=rows["polymorph"].map(FORM_SYMBOLS))
    for quantity in many.PROPERTIES:
        values, title = many.in_units(rows, quantity, units)
        shown[title] = values
        if quantity == "tm_c" and rows["tm_low_c"].notna().any():
            shown[["90 % interval, from", "90 % interval, to"]] = units.from_celsius(rows[["tm_low_c", "tm_high_c"]])
    explain_flags(rows["flags"])
    shown = shown.assign(cautions=in_words(rows["flags"]), name=rows["name"])
    files.show_linked(shown, **view.link_to(model.name, form))
    files.downloads(rows, "explore", [summary(model)], version=(model, letters, form, rows["tag"].tolist()))


def show_heat_map() -> None:
    acids = pick_acids()
    with st.container(horizontal=True):
        place = choices.buttons("Fixed position", dict(enumerate(POSITIONS)), "explore_place", 1)
        labels = list(choices.ACIDS)
        fixed = st.selectbox("Acid at that position", labels, labels.index("18:1"), caption, width=220)
        form, quantity = pick_form(), pick_property()
    tags = surveys.grid(acids, place, choices.ACIDS[fixed])
    every_form = estimated(tags, lambda: surveys.survey(tags, model, letters))
    rows = every_form[every_form["polymorph"] == form]
    axes = [position for position in POSITIONS if position != POSITIONS[place]]
    clickable(many.heat_map(rows, [acid.label for acid in acids], axes, quantity, units), form)
    remarks(["A star marks a value with a caution. A dash marks an impossible value."])
    listing(rows, form)


def show_side_by_side() -> None:
    text = st.text_area(
        "Triglycerides, one on each line",
        "POP\nPOS\nSOS\ntripalmitin\ntriolein",
        max_chars=20_000,
        height=140,
        key="compared",
        persist_state="session",
    )
    batch = files.read_list("compared", text.encode(errors="replace"), folded=True)
    quantity = pick_property()
    if batch is None:
        return
    files.show_problems(batch.problems, "Such rows are left out.")
    if batch.distinct_tags:
        rows = estimated(batch, lambda: surveys.survey(batch.distinct_tags, model, letters))
        clickable(many.side_by_side(rows, quantity, units), "all")
        remarks([OPEN_MARKERS])
        remarks(note.text for note in batch.notes if note.kind == "letters")
        listing(rows, "all")


def pick_temperature(label: str, celsius: float) -> float:
    shown = st.number_input(
        f"{label} ({units.degrees})", value=units.from_celsius(celsius), step=1.0, format="%.1f", width=160
    )
    return float(units.to_celsius(shown))


def show_melting_range() -> None:
    acids = pick_acids()
    with st.container(horizontal=True):
        form = pick_form()
        low, high = sorted([pick_temperature("From", 30.0), pick_temperature("To", 37.0)])
    rows = estimated((acids, form, low, high), lambda: surveys.melting_between(acids, model, letters, form, low, high))
    st.markdown(
        f"The model finds **{counted(len(rows), 'TAG')}** of these acids in that range. "
        "A TAG near one of the ends may in fact melt outside it."
    )
    if len(rows):
        clickable(many.side_by_side(rows, units=units), form)
        remarks([OPEN_MARKERS])
        listing(rows, form)


def show_broken_order() -> None:
    acids = pick_acids()
    checked = estimated(acids, lambda: surveys.order_check(acids, model, letters))
    broken = checked[checked["broken"]]
    st.markdown(
        "Real melting points and enthalpies rise from α to β′ to β. This model gives a wrong order for "
        f"**{len(broken)} of {len(checked)}** TAGs. A point has its melting points in the wrong order if it lies to "
        "the left of the upright line, or below the level one."
    )
    clickable(many.order_gaps(checked), "all")
    shown = broken[identity].copy()
    for form, symbol in FORM_SYMBOLS.items():
        shown[f"Tm {symbol} ({units.degrees})"] = units.from_celsius(broken[form])
    files.show_linked(shown.assign(name=broken["name"]), **view.link_to(model.name, "all"))


ANSWERS = {"map": show_heat_map, "compare": show_side_by_side, "range": show_melting_range, "order": show_broken_order}
with refusals():
    ANSWERS[question]()
remarks([f"{model.label}: {summary(model)}"])

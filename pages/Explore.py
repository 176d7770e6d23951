from collections.abc import Callable, Iterable
from typing import Any

import pandas as pd
import streamlit as st

from tpc_core.chemistry.acids import FattyAcid
from tpc_core.models import surveys
from tpc_core.models.parameters import FORM_SYMBOLS
from tpc_core.plots import many
from tpc_core.text import counted
from tpc_core.ui import choices, settings, widgets
from tpc_core.ui.calculator import view
from tpc_core.ui.frame import chart, go_to, start_page
from tpc_core.ui.jobs import remembered
from tpc_core.ui.state import browser
from tpc_core.ui.state.values import kept
from tpc_core.ui.tables import files
from tpc_core.ui.tables.flag_words import ABOUT_MARKERS, explained, in_words
from tpc_core.ui.tables.in_units import in_units
from tpc_core.ui.tables.pasted import Pasted
from tpc_core.ui.text import refusals, remarks, show_cautions
from tpc_core.ui.views import EXPLORE, EXPLORED_FORMS, MOST_ACIDS, POSITIONS, QUESTIONS, one_on_each_line

COMPARED, FIRST_COMPARED = kept("compared", Pasted), "POP\nPOS\nSOS\ntripalmitin\ntriolein"

start_page("Explore", "See many triglycerides at once. Click any of them to open it in the calculator.", EXPLORE)
with st.container(horizontal=True, vertical_alignment="bottom"):
    question = widgets.buttons("Question", QUESTIONS, EXPLORE.at("question"))
    model = choices.pick_model(EXPLORE.at("order_model" if question == "order" else "model"))
    choices.settings_popover()
units, letters = settings.units(), settings.letters()
identity = ["code", "tag"] if letters else ["tag"]
captions = {label: choices.acid_caption(acid) for label, acid in choices.ACIDS.items()}


def pick_acids() -> list[FattyAcid]:
    labels = widgets.several("Acids", captions, EXPLORE.at("acids"), max_selections=MOST_ACIDS)
    if not labels:
        st.info("Choose at least one acid.")
        st.stop()
    return [acid for label, acid in choices.ACIDS.items() if label in labels]


def pick_form() -> str:
    return str(widgets.buttons("Polymorph", EXPLORED_FORMS, EXPLORE.at("form"), help=choices.FORM_HELP))


def pick_property() -> str:
    return str(widgets.buttons("Property", many.PROPERTIES, EXPLORE.at("quantity")))


def clickable(figure: Any, form: str, marks: str, flags: Iterable[str], tags: str = "TAGs") -> None:
    key = f"explore_{question}_{browser.departures()}"
    about = f"{tags}, in {EXPLORED_FORMS.get(form, 'all forms').replace('Stable', 'the stable')}. Model: {model.label}"
    event = chart(
        figure, key, QUESTIONS[question], about, marks, explained(flags), on_select="rerun", selection_mode="points"
    )
    for point in event.selection.points:
        if "customdata" in point:
            view.VIEW.set(view.View().opened({"tag": point["customdata"][0], **view.link_to(model.name, form)})[0])
            go_to("Calculator")


def estimated(inputs: object, work: Callable[[], pd.DataFrame]) -> pd.DataFrame:
    return remembered("Estimating", (question, model, letters, inputs), work, "explore")


def listing(rows: pd.DataFrame, form: str) -> None:
    shown = rows[identity].assign(polymorph=rows["polymorph"].map(FORM_SYMBOLS))
    for quantity in many.PROPERTIES:
        values, title = many.in_units(rows, quantity, units)
        shown[title] = values
        if quantity == "tm_c" and rows["tm_low_c"].notna().any():
            shown[["90 % interval, from", "90 % interval, to"]] = units.from_celsius(rows[["tm_low_c", "tm_high_c"]])
    show_cautions(explained(rows["flags"]), [f"{model.label}: {model.entry.summary}"])
    shown = shown.assign(cautions=in_words(rows["flags"]), name=rows["name"])
    files.show_linked(shown, **view.link_to(model.name, form))
    files.downloads(in_units(rows, units), "explore", [model.entry.summary])


def show_heat_map() -> None:
    acids = pick_acids()
    with st.container(horizontal=True):
        chosen = widgets.buttons("Fixed position", {name: name for name in POSITIONS}, EXPLORE.at("position"))
        fixed = widgets.menu("Acid at that position", captions, EXPLORE.at("fixed"), width=220)
        form, quantity = pick_form(), pick_property()
    tags = surveys.grid(acids, POSITIONS.index(chosen), choices.ACIDS[fixed])
    rows = surveys.in_form(estimated(tags, lambda: surveys.survey(tags, model, letters)), form)
    axes = [position for position in POSITIONS if position != chosen]
    clickable(
        many.heat_map(rows, [acid.label for acid in acids], axes, quantity, units),
        form,
        "A star marks a value with a caution. A dash means that the model gives no value.",
        rows["flags"],
        f"TAGs with {fixed} at {chosen}",
    )
    listing(rows, form)


def show_side_by_side() -> None:
    typed = COMPARED.at("text", Pasted.with_text).showing(COMPARED.value.shown(FIRST_COMPARED))
    text = widgets.text_area("Triglycerides, parted by lines or commas", typed, max_chars=20_000, height=140)
    remarks([files.NOT_IN_LINK] * (text != FIRST_COMPARED))
    if not text.strip():
        st.info("Type the triglycerides that you want to compare.")
        return
    content = one_on_each_line(text).encode(errors="replace")
    batch = files.read_list(COMPARED, content, folded=True, separator="none", header_row=0)
    quantity = pick_property()
    if batch is None:
        return
    files.show_problems(batch.problems, "Such rows are left out.")
    if batch.distinct_tags:
        rows = estimated(batch, lambda: surveys.survey(batch.distinct_tags, model, letters))
        clickable(many.side_by_side(rows, quantity, units), "all", ABOUT_MARKERS, rows["flags"])
        remarks(note.text for note in batch.notes if note.kind == "letters")
        listing(rows, "all")


def show_melting_range() -> None:
    acids = pick_acids()
    with st.container(horizontal=True):
        form = pick_form()
        widgets.temperature("From", EXPLORE.at("low"), width=160)
        widgets.temperature("To", EXPLORE.at("high"), width=160)
    low, high = sorted([EXPLORE.value.low.celsius("From"), EXPLORE.value.high.celsius("To")])
    rows = estimated((acids, form, low, high), lambda: surveys.melting_between(acids, model, letters, form, low, high))
    st.markdown(
        f"The model finds **{counted(len(rows), 'TAG')}** of these acids in that range. "
        "A TAG near one of the ends may in fact melt outside it."
    )
    if len(rows):
        clickable(many.side_by_side(rows, units=units), form, ABOUT_MARKERS, rows["flags"])
        listing(rows, form)


def show_broken_order() -> None:
    acids = pick_acids()
    checked = estimated(acids, lambda: surveys.order_check(acids, model, letters))
    broken = checked[checked["broken"]]
    st.markdown(
        "Real melting points and enthalpies rise from α to β′ to β. This model gives a wrong order for "
        f"**{len(broken)} of {len(checked)}** TAGs."
    )
    marks = "A TAG's melting points are in the wrong order if it lies left of the upright line, or below the level one."
    clickable(many.order_gaps(checked), "all", marks, [])
    shown = broken[identity].copy()
    for form, symbol in FORM_SYMBOLS.items():
        shown[f"Tm {symbol} ({units.degrees})"] = units.from_celsius(broken[form])
    files.show_linked(shown.assign(name=broken["name"]), **view.link_to(model.name, "all"))


ANSWERS = {"map": show_heat_map, "compare": show_side_by_side, "range": show_melting_range, "order": show_broken_order}
with refusals():
    ANSWERS[question]()

import pandas as pd
import streamlit as st

from tpc_core.api.pairs import pair_of
from tpc_core.fats.pair import HOW_FAR_OFF, as_published
from tpc_core.models.flags import meanings
from tpc_core.models.parameters import FORM_SYMBOLS, POLYMORPHS
from tpc_core.plots.pair import phase_diagrams
from tpc_core.ui import choices, settings, widgets
from tpc_core.ui.citing import show_citing
from tpc_core.ui.frame import PAGES, chart, start_page
from tpc_core.ui.pairs.own_points import ask_points
from tpc_core.ui.pairs.view import BASES, VIEW
from tpc_core.ui.tables import files
from tpc_core.ui.tables.in_units import in_units
from tpc_core.ui.text import refusals, remarks, show_cautions

ABOUT_LINES = "Above the liquidus, all is liquid. Below the solidus, all is solid. "
ABOUT_DOTS = "A dotted line, the solvus, shows how much of the other TAG a crystal can hold. "
ABOUT_BARS = "A grey bar is the 90 % interval of a pure TAG's estimated melting point. "

start_page(
    "Pairs", "See the phase diagram of two pure triglycerides: do they mix in one crystal, or melt each other?", VIEW
)
left, right = (column.container(gap="xsmall") for column in st.columns([1, 2.2], gap="medium"))
with left:
    with st.container(horizontal=True, wrap=False):
        texts = [
            widgets.text(f"{each.capitalize()} TAG", VIEW.at(each), help="Such as POP, 16:0/18:1/16:0 or tripalmitin.")
            for each in ("first", "second")
        ]
    form = widgets.buttons("Polymorph", choices.FORMS, VIEW.at("form"), help=choices.FORM_HELP)
    basis = widgets.buttons("Axis", BASES, VIEW.at("basis"))
    model = choices.pick_model(VIEW.at("model"))
    choices.settings_popover()
with right, refusals():
    forms = POLYMORPHS if form == "all" else [form]
    pairs = [pair_of(texts[0], texts[1], each, model, settings.letters()) for each in forms]
    table, tags = pd.concat([pair.table() for pair in pairs], ignore_index=True), pairs[0].chains.tags
    names = [tag.code(settings.letters()) for tag in tags]
    has_lines, by_mass, units = not pairs[0].forms_compound, basis == "mass", settings.units()
    answers = [f"{FORM_SYMBOLS[pair.polymorph]}: " * has_lines + pair.in_words(by_mass) for pair in pairs]
    remarks(dict.fromkeys(answers), "answer" if len(set(answers)) == 1 else "")
    remarks(melting_points := [pair.melting_points(units) for pair in pairs], "")
    flagged = (meaning for flag, meaning in meanings(table["flags"]).items() if flag != "forms_compound")
    cautions = [*(each.caution for each in pairs[0].readings), *flagged, model.entry.caveat, HOW_FAR_OFF * has_lines]
    plot = st.container()
    remarks(published := [as_published(row) for row in pairs[0].published], "")
    with show_cautions(cautions, [f"{names[0]} is {tags[0].name}, and {names[1]} is {tags[1].name}."]):
        st.page_link(
            PAGES["Accuracy"], label="How many published pairs it gets right →", query_params={"view": "pairs"}
        )
    with st.expander("Your own liquidus points"):
        own = ask_points(pairs, names)
    notes = filter(None, [*dict.fromkeys(answers), *melting_points, own.answer, *cautions, *published])
    files.downloads(in_units(own.beside(table, pairs[0]), units), "phase_diagram", list(notes))
    show_citing([model], with_mixing=True)

with plot:
    symbols = ", ".join(FORM_SYMBOLS[each] for each in forms)
    about = f"{tags[0].label} with {tags[1].label}, in {symbols}. Model: {model.label}"
    marks = (ABOUT_LINES + ABOUT_DOTS * (len(pairs) == 1 and bool(pairs[0].binary.three_phases))) * has_lines
    marks += ABOUT_BARS * (len(pairs) == 1 and bool(pairs[0].pure["tm_high_c"].notna().all()))
    figure = phase_diagrams(pairs, names, by_mass, units, own.points, own.fitted)
    chart(
        figure, "pair", "Phase diagram", about, marks + own.answer, cautions if has_lines else [answers[0], *cautions]
    )

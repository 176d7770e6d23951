import streamlit as st

from tpc_core.fats.recipes.formulation import brief_of
from tpc_core.models.parameters import FORM_SYMBOLS
from tpc_core.ui import choices
from tpc_core.ui.fats.recipe_inputs import EXAMPLE_FATS, ask_limits_and_prices, ask_target
from tpc_core.ui.fats.recipe_results import show_recipes
from tpc_core.ui.fats.shelf import OWN, match_box, open_shelf
from tpc_core.ui.fats.work import fats_of
from tpc_core.ui.frame import PAGES, refusals, start_page

arrived = start_page("Formulate", "Give the solid fat content (SFC) that you want, and get blends that should have it.")
shelf = open_shelf()
wide, columns = st.container(), st.columns([1.25, 0.85, 1.7], gap="medium")
fats, wanted, beside = (column.container(gap="xsmall") for column in columns)

with fats:
    keys = shelf.pick("recipe_fats", EXAMPLE_FATS)
    limits, prices = ask_limits_and_prices({key: shelf.fats[key] for key in keys}, arrived) if keys else ({}, {})
    if not shelf.own:
        st.page_link(PAGES["My fats"], label="Add your own fats →")
    elif not any(key.startswith(OWN) for key in keys):
        st.button("Use my fats", on_click=st.session_state.update, args=({"choose next: recipe_fats": shelf.newest},))
with wanted:
    target = ask_target(arrived, wide)
    interesterify = st.checkbox("Interesterify the blend", key="recipe_interesterify", persist_state="session")
    form = shelf.ask_form(keys, FORM_SYMBOLS, "recipe_form", target.polymorph if target else "")
    with st.popover("More options"):
        cap = st.number_input(
            "Saturated acids, at most (%)", 0.0, 100.0, None, 5.0, "%g", "recipe_cap", persist_state="session"
        )
        match = match_box("recipe_match")
        choices.unit_widgets()

if not keys:
    beside.info("Choose the fats that you can use.")
elif target:
    with beside, refusals():
        brief = brief_of(
            fats_of(shelf.take(keys, form, match)), target.window, limits, cap, prices, interesterify, form
        )
    show_recipes(brief, keys, beside)

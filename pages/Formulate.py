import streamlit as st

from tpc_core.fats.recipes.formulation import brief_of
from tpc_core.models.parameters import FORM_SYMBOLS
from tpc_core.ui import choices
from tpc_core.ui.fats.recipe_inputs import EXAMPLE_FATS, ask_limits_and_prices, ask_target
from tpc_core.ui.fats.recipe_results import show_recipes
from tpc_core.ui.fats.shelf import match_box, open_shelf
from tpc_core.ui.frame import refusals, start_page

arrived = start_page("Formulate", "Give the solid fat content (SFC) that you want, and get blends that should have it.")
shelf = open_shelf(arrived)
inputs, results = st.columns([1, 2.2], gap="medium")

with inputs:
    keys, questions = shelf.pick("recipe_fats", EXAMPLE_FATS), st.container()
    window = ask_target(arrived, results)
    with st.expander("Limits, prices and more"):
        limits, prices = ask_limits_and_prices({key: shelf.labels[key] for key in keys})
        cap = st.number_input(
            "Saturated acids, at most (%)", 0.0, 100.0, None, 5.0, "%g", "recipe_cap", persist_state="session"
        )
        interesterify = st.checkbox("Interesterify the blend", key="recipe_interesterify", persist_state="session")
        match = match_box("recipe_match")
        form = choices.buttons("Polymorph", FORM_SYMBOLS, "recipe_form", "beta_prime", help=choices.FORM_HELP)
        choices.settings_popover()
    with questions, refusals():
        chosen = shelf.take(keys, match)

with results, refusals():
    if not chosen:
        st.info("Choose the fats that you can use.")
    elif window is not None:
        show_recipes(brief_of([each.fat for each in chosen], window, limits, cap, prices, interesterify, form), chosen)

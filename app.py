"""The calculator: three panes."""

import streamlit as st

from tpc_core.models.registry import DEFAULT_MODELS
from tpc_core.ui import choices
from tpc_core.ui.calculator import result_pane, tag_pane, view
from tpc_core.ui.frame import html, start_page

start_page("Calculator", "Pick three fatty acids, and see at what temperature each crystal form of that fat melts.")
view.follow_link()
tag_pane.follow_alphabet()
first, second, third = st.columns([1.1, 0.95, 2.25], gap="medium")


@st.fragment  # a pick reruns this alone
def triglyceride_and_results() -> None:
    results = result_pane.show_numbers()
    with first:
        tag_pane.tag_pane(result_pane.phone_answer(results))
    if results:
        result_pane.show_details(results)
    view.write_link()


with third:
    triglyceride_and_results()

with second:
    html(
        "<h2>2 · Polymorph and model</h2><p class='quiet'>A fat can crystallise in three forms, called polymorphs: α, "
        "β′ and β. Models [a] and [b] come from the published calculator. If you need one number, use the best "
        "estimate.</p>"
    )
    choices.buttons("Polymorph", choices.FORMS, "form", help=choices.FORM_HELP)
    choices.pick_models("Models beside [a] and [b]", "models", view.FIRST_MODELS, without=DEFAULT_MODELS)
    choices.unit_widgets()
    choices.letters_widget()
    with st.expander("Pair rule"):
        choices.pairs_widget()

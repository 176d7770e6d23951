"""The calculator: three panes."""

import streamlit as st

from tpc_core.api.defaults import DEFAULT_MODELS
from tpc_core.models.registry import MODELS, get_model
from tpc_core.ui import choices, widgets
from tpc_core.ui.calculator import result_pane, tag_pane
from tpc_core.ui.calculator.view import VIEW, View
from tpc_core.ui.citing import show_citing
from tpc_core.ui.frame import start_page
from tpc_core.ui.settings import letters
from tpc_core.ui.state.address import write_link
from tpc_core.ui.state.links import names_in
from tpc_core.ui.state.session import begin_run
from tpc_core.ui.text import html

start_page(
    "Calculator",
    "Pick three fatty acids, and see at what temperature each crystal form of that fat melts.",
    VIEW,
    needs_storage=any(name not in MODELS for name in names_in(st.query_params.get("models", ""))),
)
if VIEW.value.letters != letters():
    VIEW.edit(View.with_letters, letters())
first, second, third = st.columns([1.1, 0.95, 2.25], gap="medium")


@st.fragment  # a pick reruns this alone
def triglyceride_and_results() -> None:
    begin_run("Calculator")
    results = result_pane.show_numbers()
    with first:
        tag_pane.tag_pane(result_pane.phone_answer(results))
    if results:
        result_pane.show_details(results)
    write_link(VIEW)


with third:
    triglyceride_and_results()

with second:
    html(
        "<h2>2 · Polymorph and model</h2><p class='quiet'>A fat can crystallise in three forms, called polymorphs: α, "
        "β′ and β. If you need one number, use the best estimate. Models [a] and [b] come from the published "
        "calculator.</p>"
    )
    widgets.buttons("Polymorph", {"stable": "Stable"} | choices.FORMS, VIEW.at("form"), help=choices.FORM_HELP)
    others = choices.pick_models("More models", VIEW.at("models"), without=DEFAULT_MODELS)
    choices.unit_widgets()
    choices.letters_widget()
    with st.expander("Pair rule"):
        choices.pairs_widget()
    show_citing([*map(get_model, DEFAULT_MODELS), *others])

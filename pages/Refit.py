from typing import Any

import streamlit as st

from tpc_core.fitting.refit import TRAINING_CAVEAT, Fit, fit, most_sensitive, untouched_note
from tpc_core.fitting.scores import compare
from tpc_core.models.measurements import QUANTITIES
from tpc_core.models.parameters import FORM_SYMBOLS
from tpc_core.models.registry import DEFAULT_STARTS, model_from_file
from tpc_core.models.wide import summary
from tpc_core.plots.errors import ERROR_UNITS, parity
from tpc_core.plots.many import PROPERTIES
from tpc_core.ui import choices, files
from tpc_core.ui.frame import chart, heading, plain, refusals, remarks, start_page
from tpc_core.ui.jobs import run_job

start_page("Refit", "Fit a model to your own measurements. The result joins the models on every page, for you alone.")
measurements = files.measurements_input()
with st.expander("Use a saved parameter file"), refusals(stop=False):
    if saved := st.file_uploader("A file from this page or from tpc fit"):
        model = model_from_file(saved.getvalue(), saved.name)
        if st.session_state.get("saved_file") != saved.file_id:
            st.session_state["saved_file"] = saved.file_id
            choices.keep_model(model)
        st.success(plain(f"“{model.label}” is now among the models."))

inputs, results = st.columns([1, 2.6], gap="medium")
with inputs:
    starts = [name for name, model in choices.available_models().items() if model.parameters.family in DEFAULT_STARTS]
    start = choices.pick_model("start", "tpc-a", "Start from", starts)
    remarks([summary(start)])
    constrained = st.checkbox("Keep α < β′ < β", True, help="The paper's Problem II. Without it, Problem I.")
    bounds = st.checkbox("Bound h, s and T∞", True, help="Keeps them near the literature's values, as the paper does.")
    enthalpies = st.checkbox("Fit enthalpies too", True, help="Without them, the fitted enthalpies can be far off.")
    curated = st.checkbox("Only self-consistent TAGs", help="Those measured in two or more forms that rise in order.")
    prior = st.number_input(
        "Pull toward the start",
        0.0,
        1e6,
        1.0,
        1.0,
        "%g",
        help="In measurements' worth for each parameter. 0 is the paper's plain fit.",
    )
    with st.container(horizontal=True):
        held_out = st.number_input(
            "TAGs held out (%)", 0, 90, 20, 5, help="They test the fit on TAGs it has not seen.", width=130
        )
        seed = st.number_input("Seed", 0, 1_000_000, 0, help="Another seed holds out other TAGs.", width=130)
    name = st.text_input("Name", "my-fit", 40)
    with st.container(horizontal=True):
        pressed = st.button("Fit", type="primary")
        choices.settings_popover()


def show(result: Fit) -> None:
    st.success(
        plain(f"“{result.model.label}” is now among the models, until you close this tab. Download it to keep it.")
    )
    st.download_button(
        "Download the parameter file", result.model.parameters.to_json(), "parameters.json", on_click="ignore"
    )
    if not result.converged:
        st.warning("The fit did not converge. Do not rely on it.")
    remarks(result.warnings, "note")
    heading("Before and after")
    quantities = {quantity: f"{PROPERTIES[quantity]} ({unit})" for quantity, unit in ERROR_UNITS.items()}
    headings = {
        "n_impossible": "impossible",
        "rmse": "RMSE",
        "median_error": "median error",
        "consistency": "consistency (%)",
    }
    files.show_table(result.scores.replace({"quantity": quantities}).rename(columns=headings))
    remarks([TRAINING_CAVEAT])
    with st.container(horizontal=True):
        part = st.radio("TAGs", result.points["data"].unique(), horizontal=True)
        rows = result.points[result.points["data"] == part]
        quantity = st.radio(
            "Quantity",
            [q for q in QUANTITIES if q in set(rows["quantity"])],
            format_func=PROPERTIES.__getitem__,
            horizontal=True,
        )
    for column, stage in zip(st.columns(2), ("before", "after"), strict=True):
        with column:
            heading(stage.capitalize())
            chart(
                parity(rows[rows["stage"] == stage], quantity, choices.units()), stage, f"Parity plot {stage} the fit"
            )
    heading("The parameters that moved")
    moved = most_sensitive(result.parameters).replace({"polymorph": FORM_SYMBOLS})
    files.show_table(moved.rename(columns={"phi_start": "Φ at the start", "phi_result": "Φ at the result"}), "%.4g")
    remarks(
        [
            "Ranked by the sensitivity Φ: the relative change in squared error for a relative change in the parameter. "
            "At a free optimum it is near zero; a bound, the order or the pull keeps it from that.",
            untouched_note(result.parameters),
        ]
    )


with results, refusals():
    settings: dict[str, Any] = {"constrained": constrained, "bounds": bounds, "enthalpies": enthalpies, "start": start}
    settings |= {"curated": curated, "prior": prior, "test_fraction": held_out / 100, "seed": seed, "name": name}
    asked = (measurements, settings)
    if pressed:
        family = start.parameters.family
        fitted = run_job("Fitting", lambda progress: fit(family, measurements, progress=progress, **settings))
        choices.keep_model(fitted.model)
        st.session_state["fit"] = (asked, fitted)
    if "fit" in st.session_state:
        if st.session_state["fit"][0] != asked:
            st.info("This is your last fit. The data or the choices have changed since: press Fit to use them.")
        show(st.session_state["fit"][1])
    else:
        heading(f"Before fitting: {start.label}")
        compared = compare(measurements, [start])
        chart(
            parity(compared, compared["quantity"].max(), choices.units()),
            "start_plot",
            "Parity plot of the starting set",
        )
        remarks(["Points on the solid line agree with the measurements. Press Fit to bring them closer."])

from typing import Any

import streamlit as st

from tpc_core.api.measurements import fit
from tpc_core.fitting.refit import TRAINING_CAVEAT, Fit, most_sensitive, untouched_note
from tpc_core.models.measurements import QUANTITIES, Measurements
from tpc_core.models.parameters import FORM_SYMBOLS
from tpc_core.models.registry import DEFAULT_STARTS, Model, model_from_file
from tpc_core.plots.errors import ERROR_UNITS, parity
from tpc_core.plots.many import PROPERTIES
from tpc_core.ui import choices
from tpc_core.ui.comparison import ABOUT_PARITY, points_to_plot
from tpc_core.ui.frame import chart, heading, plain, refusals, remarks, start_page
from tpc_core.ui.jobs import run_job
from tpc_core.ui.tables import files

PARTS = {"test": "Test (not fitted)", "training": "Training (fitted)"}
SCORE_HEADINGS = {
    "data": "TAGs",
    "quantity": "Quantity",
    "stage": "When",
    "rmse": "RMSE",
    "median_error": "Median error",
    "n": "Values",
    "n_impossible": "Impossible",
    "consistency": "TAGs in order (%)",
}
PARAMETER_HEADINGS = {
    "parameter": "Parameter",
    "polymorph": "Form",
    "start": "Before",
    "result": "After",
    "status": "Why it moved",
    "phi_start": "Φ before",
    "phi_result": "Φ after",
}


def take_saved_file() -> None:
    with st.expander("Use a saved parameter file"), refusals(stop=False):
        if saved := st.file_uploader("A file that you downloaded from this page, or made with the command tpc fit"):
            model = model_from_file(saved.getvalue(), saved.name)
            if st.session_state.get("saved_file") != saved.file_id:
                st.session_state["saved_file"] = saved.file_id
                choices.keep_model(model)
            st.success(plain(f"“{model.label}” is now among the models."))


def pick_settings() -> dict[str, Any]:
    """The keyword arguments of `fit`."""
    starts = [name for name, model in choices.available_models().items() if model.parameters.family in DEFAULT_STARTS]
    settings: dict[str, Any] = {"start": choices.pick_model("start", "tpc-a", "Start from", starts)}
    remarks([settings["start"].entry.summary])
    settings["constrained"] = st.checkbox(
        "Keep α < β′ < β", True, help="Every TAG in the table must keep this order. The paper calls this Problem II."
    )
    settings["bounds"] = st.checkbox(
        "Limit h, s and T∞",
        True,
        help="These are the enthalpy and entropy of one carbon, and the melting point of an endless chain. As in the "
        "paper, they must stay near the published values.",
    )
    settings["enthalpies"] = st.checkbox(
        "Fit enthalpies too", True, help="If you fit only melting points, the model's enthalpies can end up far off."
    )
    settings["curated"] = st.checkbox(
        "Only self-consistent TAGs", help="Uses a TAG only if two or more forms were measured, and are in order."
    )
    settings["prior"] = st.number_input(
        "Pull toward the start",
        0.0,
        1e6,
        1.0,
        1.0,
        "%g",
        help="This holds each parameter near its starting value. At 1 the pull is as strong as one measurement. At 0 "
        "there is no pull, as in the paper, and you need many measurements.",
    )
    with st.container(horizontal=True):
        percent = st.number_input(
            "Test TAGs (%)", 0, 90, 20, 5, help="This share is kept out of the fit, to test it afterwards.", width=130
        )
        seed = st.number_input("Seed", 0, 1_000_000, 0, help="Another number picks other test TAGs.", width=130)
    return settings | {"test_fraction": percent / 100, "seed": seed, "name": st.text_input("Name", "my-fit", 40)}


def show_start(measurements: Measurements, start: Model) -> None:
    heading(f"Before fitting: {start.label}")
    quantity = "tm_c" if any(row.tm_c is not None and not row.doubt for row in measurements.rows) else "dh_kj_mol"
    compared = points_to_plot(measurements, start, quantity)
    chart(parity(compared, quantity, choices.units()), "start_plot", "The starting model against the measurements")
    remarks([f"{ABOUT_PARITY} Press Fit to bring the points closer to the line."])


def show_outcome(result: Fit) -> None:
    kept = f"“{result.model.label}” is now among the models, until you close this tab. Download it to keep it."
    if result.converged:
        st.success(plain(kept))
    else:
        st.warning(plain(f"The fit did not converge, so do not rely on it. {kept}"))
    st.download_button(
        "Download the parameter file", result.model.parameters.to_json(), "parameters.json", on_click="ignore"
    )
    remarks(result.warnings, "note")


def show_errors(result: Fit) -> None:
    heading("The errors before and after the fit")
    quantities = {quantity: f"{PROPERTIES[quantity]} ({unit})" for quantity, unit in ERROR_UNITS.items()}
    scores = result.scores.replace({"quantity": quantities, "data": PARTS})[list(SCORE_HEADINGS)]
    scores = scores.sort_values(["data", "quantity"], ascending=[True, False], kind="stable")
    files.show_table(scores.rename(columns=SCORE_HEADINGS))
    remarks([TRAINING_CAVEAT])


def show_plots(result: Fit) -> None:
    with st.container(horizontal=True):
        parts = {part: label for part, label in PARTS.items() if part in set(result.points["data"])}
        rows = result.points[result.points["data"] == choices.buttons("TAGs in the plots", parts, "refit_part")]
        quantities = {name: PROPERTIES[name] for name in QUANTITIES if name in set(rows["quantity"])}
        quantity = choices.buttons("Quantity", quantities, "refit_quantity")
    for column, stage in zip(st.columns(2), ("before", "after"), strict=True):
        with column:
            heading(stage.capitalize())
            figure = parity(rows[rows["stage"] == stage], quantity, choices.units())
            chart(figure, stage, f"Estimated against measured values, {stage} the fit")
    remarks([ABOUT_PARITY])


def show_parameters(result: Fit) -> None:
    heading("The parameters that moved")
    moved = most_sensitive(result.parameters).replace({"polymorph": FORM_SYMBOLS})
    files.show_table(moved.rename(columns=PARAMETER_HEADINGS), "%.4g")
    about_phi = (
        "Φ is the sensitivity: if the parameter grows by 1 %, the sum of squared errors grows by Φ %. After a fit it "
        "is near zero, unless a limit, the order or the pull holds the parameter back."
    )
    remarks([about_phi, untouched_note(result.parameters)])


def run_fit(measurements: Measurements, settings: dict[str, Any]) -> None:
    family = settings["start"].parameters.family
    result = run_job("Fitting", lambda progress: fit(family, measurements, progress=progress, **settings))
    choices.keep_model(result.model)
    st.session_state["fit"] = ((measurements, settings), result)


start_page(
    "Refit",
    "Fit a model to your own measurements. Only you can see it. You can then choose it on the Calculator, Batch, "
    "Explore and Accuracy pages. Fats and recipes always use the best estimate.",
)
table = files.measurements_input()
take_saved_file()
inputs, results = st.columns([1, 2.6], gap="medium")
with inputs:
    chosen = pick_settings()
    with st.container(horizontal=True):
        pressed = st.button("Fit", type="primary")
        choices.settings_popover()
with results, refusals():
    if pressed:
        run_fit(table, chosen)
    if "fit" in st.session_state:
        asked, last_fit = st.session_state["fit"]
        if asked != (table, chosen):
            st.info("This is your last fit. You have changed the data or the choices since. Press Fit to use them.")
        for show in (show_outcome, show_errors, show_plots, show_parameters):
            show(last_fit)
    else:
        show_start(table, chosen["start"])

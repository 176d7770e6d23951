from dataclasses import replace
from functools import partial
from hashlib import sha256

import streamlit as st

from tpc_core.api.defaults import DEFAULT_STARTS
from tpc_core.api.measurements import fit
from tpc_core.fitting.refit import TRAINING_CAVEAT, Fit, most_sensitive, untouched_note
from tpc_core.models.measurements import QUANTITIES, Measurements
from tpc_core.models.parameters import FORM_SYMBOLS
from tpc_core.models.registry import MODELS, Model, get_model
from tpc_core.plots.errors import ERROR_UNITS, parity
from tpc_core.plots.many import PROPERTIES
from tpc_core.ui import choices, settings, stored, widgets
from tpc_core.ui.comparison import ABOUT_PARITY, points_to_plot
from tpc_core.ui.frame import chart, start_page
from tpc_core.ui.jobs import run_job
from tpc_core.ui.refit import own_models
from tpc_core.ui.refit.plan import PLAN, PULL, REPORT, SEED, TEST_TAGS, Report, report_of
from tpc_core.ui.settings import SETTINGS
from tpc_core.ui.state import browser, stores
from tpc_core.ui.tables import files
from tpc_core.ui.text import heading, refusals, remarks, show_cautions

PARTS = {"test": "Test (not fitted)", "training": "Training (fitted)"}
SWITCHES = {
    "constrained": ("Keep α < β′ < β", "Every TAG in the table must keep this order. The paper calls this Problem II."),
    "bounds": (
        "Limit h, s and T∞",
        "These are the enthalpy and entropy of one carbon, and the melting point of an endless chain. As in the "
        "paper, they must stay near the published values.",
    ),
    "enthalpies": ("Fit enthalpies too", "If you fit only melting points, the model's enthalpies can end up far off."),
    "curated": ("Only self-consistent TAGs", "Uses a TAG only if two or more forms were measured, and are in order."),
}
SCORE_HEADINGS = {
    "data": "TAGs",
    "quantity": "Quantity",
    "stage": "When",
    "rmse": "RMSE",
    "median_error": "Median error",
    "n": "Values",
    "n_impossible": "No value",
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


def pick_settings() -> Model:
    """Return the model to start from."""
    start = choices.pick_model(PLAN.at("start"), "Start from", DEFAULT_STARTS)
    remarks([start.entry.summary])
    choices.pairs_widget(PLAN.at("pairs").showing(pairs := PLAN.value.pairs or SETTINGS.value.pairs))
    start = get_model(start.name if start.name in MODELS else replace(start, is_mirror=False), pairs)
    for name, (label, meaning) in SWITCHES.items():
        widgets.checkbox(label, PLAN.at(name), help=meaning)
    widgets.text(
        PULL,
        PLAN.at("prior"),
        help="This holds each parameter near its starting value. At 1 the pull is as strong as one measurement. At 0 "
        "there is no pull, as in the paper, and you need many measurements.",
    )
    with st.container(horizontal=True):
        meaning = "This share is kept out of the fit, to test it afterwards."
        widgets.text(TEST_TAGS, PLAN.at("test_percent"), help=meaning, width=130)
        widgets.text(SEED, PLAN.at("seed"), help="Another number picks other test TAGs.", width=130)
    widgets.text("Name", PLAN.at("name"), max_chars=40)
    return start


def show_start(measurements: Measurements, start: Model) -> None:
    heading(f"Before fitting: {start.label}")
    quantity = "tm_c" if any(row.tm_c is not None and not row.doubt for row in measurements.rows) else "dh_kj_mol"
    compared = points_to_plot(measurements, start, quantity)
    chart(
        parity(compared, quantity, settings.units()),
        "start_plot",
        "The starting model against the measurements",
        start.label,
        ABOUT_PARITY,
    )


def show_outcome(result: Fit) -> None:
    heading(f"Your last fit: {result.model.label}")
    remarks([result.verdict], "answer")
    with st.container(horizontal=True, vertical_alignment="center"):
        own_models.download_button("Download the parameter file", result.model, "last fit")
        if result.is_worse and REPORT.value.model not in (*choices.own_models(), PLAN.value.waiting):
            widgets.button("Keep it among my models anyway", "keep the fit", partial(own_models.offer, result.model))
    show_cautions(result.warnings, [TRAINING_CAVEAT])


def show_errors(result: Fit) -> None:
    heading("The errors before and after the fit")
    quantities = {quantity: f"{PROPERTIES[quantity]} ({unit})" for quantity, unit in ERROR_UNITS.items()}
    scores = result.scores.replace({"quantity": quantities, "data": PARTS})[list(SCORE_HEADINGS)]
    scores = scores.sort_values(["data", "quantity"], ascending=[True, False], kind="stable")
    files.show_table(scores.rename(columns=SCORE_HEADINGS))


def show_plots(result: Fit) -> None:
    if result.points.empty:  # there were too many for the browser to keep
        return
    with st.container(horizontal=True):
        parts = {part: label for part, label in PARTS.items() if part in set(result.points["data"])}
        rows = result.points[result.points["data"] == widgets.buttons("TAGs in the plots", parts, PLAN.at("part"))]
        quantities = {name: PROPERTIES[name] for name in QUANTITIES if name in set(rows["quantity"])}
        quantity = widgets.buttons("Quantity", quantities, PLAN.at("quantity"))
    for column, stage in zip(st.columns(2), ("before", "after"), strict=True):
        with column:
            heading(stage.capitalize())
            figure = parity(rows[rows["stage"] == stage], quantity, settings.units())
            chart(
                figure,
                stage,
                f"Estimated against measured values, {stage} the fit",
                f"the fit {result.model.label}",
                ABOUT_PARITY,
                result.warnings,
            )


def show_parameters(result: Fit) -> None:
    moved = most_sensitive(result.parameters).replace({"polymorph": FORM_SYMBOLS})
    files.show_table(moved.rename(columns=PARAMETER_HEADINGS), "%.4g")
    about_phi = (
        "Φ is the sensitivity: if the parameter grows by 1 %, the sum of squared errors grows by Φ %. After a fit it "
        "is near zero, unless a limit, the order or the pull holds the parameter back."
    )
    remarks([about_phi, untouched_note(result.parameters)])


def question(measurements: Measurements, start: Model) -> str:
    asked = (measurements.table().to_csv(), start.parameters.to_json(), start.is_mirror, PLAN.value.options())
    return sha256(repr(asked).encode()).hexdigest()


def run_fit(measurements: Measurements, start: Model) -> Report:
    work = partial(fit, start.parameters.family, measurements, start=start, **PLAN.value.options())
    return report_of(run_job("Fitting", work), question(measurements, start))


def keep_fit(report: Report) -> None:
    REPORT.set(report)
    PLAN.change(pairs=PLAN.value.pairs or SETTINGS.value.pairs)
    if not report.fit.is_worse:
        own_models.offer(report.fit.model)


start_page(
    "Refit",
    "Fit a model to your own measurements. Only you can see it. You can then choose it on the Calculator, Batch, "
    "Explore and Accuracy pages. Fats and recipes always use the best estimate.",
)
stored.show_state(browser.store(stores.MODELS))
table = files.measurements_input()
own_models.show_upload()
inputs, results = st.columns([1, 2.6], gap="medium")
with inputs:
    start_model = pick_settings()
    with st.container(horizontal=True):
        widgets.button("Fit", "fit", keep_fit, partial(run_fit, table, start_model), type="primary")
        choices.settings_popover("Units and letters", with_pairs=False)
    own_models.show_list()
    remarks(["This page has no link. Your settings are kept in this browser."])
with results, refusals():
    own_models.show_question()
    if REPORT.value.model:
        last_fit = REPORT.value.fit
        if REPORT.value.asked != question(table, start_model):
            st.info("This is your last fit. You have changed the data or the choices since. Press Fit to use them.")
        for show in (show_outcome, show_errors, show_plots):
            show(last_fit)
        with st.expander("The parameters that moved"):
            show_parameters(last_fit)
    else:
        PLAN.value.options()  # a slip is told at once
        show_start(table, start_model)

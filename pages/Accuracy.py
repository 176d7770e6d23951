import pandas as pd
import streamlit as st

from tpc_core.api.lab import measurements_on_file
from tpc_core.errors import quoted
from tpc_core.fitting.advice import ABOUT_RMSE, UNSEEN_TEST, answer, labelled_errors, rmse_by_form, small_print
from tpc_core.fitting.recorded import published_errors
from tpc_core.fitting.scores import WAS_FITTED, compare, score
from tpc_core.library.measurements import ABOUT_DOUBTS
from tpc_core.models.measurements import QUANTITIES, Measurements
from tpc_core.models.parameters import FORM_SYMBOLS
from tpc_core.models.registry import MODELS, RECONSTRUCTION
from tpc_core.plots import errors
from tpc_core.plots.many import PROPERTIES
from tpc_core.text import counted
from tpc_core.ui import choices, settings, widgets
from tpc_core.ui.comparison import ABOUT_LEFT_OUT, ABOUT_PARITY, FITTED_QUESTION, points_to_plot
from tpc_core.ui.frame import chart, start_page
from tpc_core.ui.jobs import remembered
from tpc_core.ui.tables import files
from tpc_core.ui.text import heading, refusals, remarks, show_cautions
from tpc_core.ui.views import ACCURACY, ACCURACY_VIEWS, GROUPS, MEASURED_FORMS

PAPERS = {"seilert_refit": "Seilert et al. 2021 (282 TAGs)", "seilert2021": "Seilert and Flöter 2021 (262 TAGs)"}
MEASUREMENT_HEADINGS = {
    "tag": "TAG",
    "polymorph": "Form",
    "subform": "Sub-form",
    "tm_c": "Melting point (°C)",
    "dh_kj_mol": "ΔH (kJ/mol)",
    "source": "Source",
    "note": "Note",
    "doubt": "Doubt",
}
BY_MODEL = "The error in the melting point, for each model and form"
NOTHING_MEASURED = "The table has no such measurement."


def show_answer() -> None:
    """Draw the scores on the user's own measurements, or else the recorded ones."""
    top, measurements = st.container(), files.measurements_input(is_quiet=True)
    with top:
        if measurements is not measurements_on_file():
            return show_own_answer(measurements)
        remarks([answer()], "answer")
        about = "recorded on our measurements and those of the original calculator"
        chart(errors.by_model(rmse_by_form()), "recorded", BY_MODEL, about, ABOUT_RMSE, [UNSEEN_TEST])
        show_cautions([UNSEEN_TEST], small_print())


def show_own_answer(measurements: Measurements) -> None:
    scores, models = scores_on(measurements).query("group == 'all' and n > 0"), choices.available_models()
    quantity = "tm_c" if "tm_c" in set(scores["quantity"]) else "dh_kj_mol"
    rows = scores[(scores["quantity"] == quantity) & (scores["polymorph"] == "all")].sort_values("rmse")
    if (fair := rows[~rows["basis"].str.startswith("fitted")]).empty:  # an error on fitted values is no accuracy
        st.info(NOTHING_MEASURED)
        return
    unit, best = errors.ERROR_UNITS[quantity], fair[fair["n"] == fair["n"].max()].iloc[0]
    what = f"On your {counted(best['n'], 'value')} of the {PROPERTIES[quantity].lower()}"
    error = f"It is off by {best['rmse']:.1f} {unit} (RMSE)."
    error += " Models that were fitted on these TAGs do not count." * bool(rows["rmse"].min() < fair["rmse"].min())
    remarks([f"{what}, the closest model is {quoted(models[best['model']].label)}. {error}"], "answer")
    show_score_table(rows, unit)


def scores_on(measurements: Measurements) -> pd.DataFrame:
    models = list(choices.available_models().values())
    with refusals():
        return remembered("Scoring", (measurements, models), lambda: score(compare(measurements, models), models))


def pick_quantity() -> str:
    return str(widgets.buttons("Quantity", {name: PROPERTIES[name] for name in QUANTITIES}, ACCURACY.at("quantity")))


def show_scores() -> None:
    scores = scores_on(files.measurements_input())
    with st.container(horizontal=True):
        quantity = pick_quantity()
        form = widgets.buttons(
            "Polymorph", MEASURED_FORMS, ACCURACY.at("form"), help="“Highest-melting” is β and “Not stated” together."
        )
        group = widgets.buttons(
            "TAGs",
            GROUPS,
            ACCURACY.at("group"),
            help="Rare acids are unsaturated acids that the papers have no term for.",
        )
    rows = scores[(scores["quantity"] == quantity) & (scores["polymorph"] == form) & (scores["group"] == group)]
    if rows.empty:
        st.info(NOTHING_MEASURED)
    else:
        show_score_table(rows.sort_values("rmse"), errors.ERROR_UNITS[quantity])
    files.downloads(scores, "accuracy", ["Errors are in K and kJ/mol.", RECONSTRUCTION])


def show_score_table(rows: pd.DataFrame, unit: str) -> None:
    models = choices.available_models()
    columns = {
        "Model": rows["model"].map(lambda name: models[name].label),
        f"RMSE ({unit})": rows["rmse"],
        FITTED_QUESTION: rows["basis"].map(WAS_FITTED),
        f"Median error ({unit})": rows["median_error"],
        "Values": rows["n"],
        "Too low": rows["under"],
        "Too high": rows["over"],
        "TAGs in order (%)": rows["consistency"],
    }
    notes = [ABOUT_RMSE, ABOUT_LEFT_OUT, "A TAG is in order if the model gives it α < β′ < β."]
    if rows["rmse_corrected"].notna().all():
        columns[f"Corrected RMSE ({unit})"] = rows["rmse_corrected"]
        notes.append("The corrected RMSE is larger for a model with more parameters, as in the papers.")
    if rows["n_impossible"].any():
        columns["No value"] = rows["n_impossible"]
        notes.append("Where a model lacks a term or gives an impossible value, that is counted apart, with no error.")
    files.show_table(pd.DataFrame(columns))
    fitted = "If a model was fitted on these TAGs, its errors on new TAGs will probably be larger."
    show_cautions([fitted], [*notes, RECONSTRUCTION])


def show_plots() -> None:
    measurements, units = files.measurements_input(), settings.units()
    with st.container(horizontal=True):
        quantity = pick_quantity()
        model = choices.pick_model(ACCURACY.at("model"))
    remarks([model.entry.summary])
    compared = points_to_plot(measurements, model, quantity)
    measured = compared[compared["quantity"] == quantity]
    about = f"{measured['tag'].nunique()} TAGs. Model: {model.label}"
    if measured.empty:
        st.info(NOTHING_MEASURED)
        return
    left, right = st.columns(2)
    with left:
        heading("Estimated against measured")
        chart(
            errors.parity(compared, quantity, units), "parity", "Estimated against measured values", about, ABOUT_PARITY
        )
    with right:
        heading("The errors in each form")
        marks = "A box holds the middle half of the errors. With only a few points, it says little."
        chart(errors.residuals(compared, quantity), "residuals", "Box plots of the errors", about, marks)
    left, right = st.columns(2)
    if measured["single_acid"].any():
        with left:
            heading("TAGs of one acid")
            chart(
                errors.single_acid(compared, quantity, units),
                "single_acid",
                "TAGs of one acid, by their carbons",
                about,
            )
            own = measured.query("single_acid and polymorph != 'highest'")["error"].dropna()
            remarks([f"Their RMSE is {own.pow(2).mean() ** 0.5:.1f} {errors.ERROR_UNITS[quantity]} (n = {len(own)})."])
    if (entropy := errors.entropy_against_enthalpy(compared)) is not None:
        with right:
            heading("Entropy against enthalpy")
            chart(entropy, "entropy", "Entropy against enthalpy", about)
            remarks(["The entropy is the enthalpy divided by the melting point in K, so both must be measured."])


def show_measurements() -> None:
    measurements = files.measurements_input()
    table = measurements.table()
    files.show_table(table.replace({"polymorph": errors.FORM_NAMES}).rename(columns=MEASUREMENT_HEADINGS), "%.2f")
    files.downloads(table, "measurements")
    if measurements is measurements_on_file():
        remarks([f"{ABOUT_DOUBTS} The Method page lists our sources."])


def show_recorded() -> None:
    with st.container(horizontal=True):
        quantity = pick_quantity()
        group = widgets.buttons("TAGs", {name: GROUPS[name] for name in list(GROUPS)[:4]}, ACCURACY.at("group"))
    unit = errors.ERROR_UNITS[quantity]
    heading(f"The errors that we recorded: RMSE in {unit}")
    ours = rmse_by_form(quantity, group).filter(list(MEASURED_FORMS)).rename(columns=MEASURED_FORMS)
    overall = labelled_errors().query("polymorph == 'all' and group == @group and quantity == @quantity")
    ours[FITTED_QUESTION] = overall.set_index("label")["basis"].map(WAS_FITTED)
    files.show_table(ours.rename_axis(index="Model", columns=None).reset_index(), height="content")
    heading(f"The errors that the papers report: RMSE in {unit}")
    remarks(["These are the authors' figures, not ours. They are mostly errors on the data that the authors fitted."])
    theirs = published_errors().query("quantity == @quantity")
    if group != "all":
        theirs = theirs[theirs["group"] == group]
    theirs = theirs.replace({"paper": PAPERS, "model": {name: entry.label for name, entry in MODELS.items()}})
    headings = {"paper": "Paper", "table": "Its table", "model": "Model", "group": "TAGs"} | FORM_SYMBOLS
    files.show_table(theirs[list(headings)].rename(columns=headings), "%.2f", name_column="Model", height="content")


def show_fats() -> None:
    from tpc_core.ui.fats.accuracy import show_fat_accuracy  # SciPy, which only this view needs

    show_fat_accuracy()


def show_pairs() -> None:
    from tpc_core.api.pairs import scored_pairs

    table = scored_pairs()
    right, compounds = sum(table["Result"] == "right"), sum(table["Published"] == "compound")
    remarks([f"The phase diagram has the published behaviour for {right} of {len(table)} pairs."], "answer")
    remarks(
        [
            f"Of those pairs, {compounds} form a compound, which the model cannot give. We count a eutectic only "
            "if it has at least 1 % of each TAG. Nothing was fitted on these pairs, but tripalmitin with tristearin "
            "told us which of two mixing rules is for β. The behaviours are model-labelled, from abstracts."
        ]
    )
    files.show_table(table, height="content")


SHOW = {
    "answer": show_answer,
    "scores": show_scores,
    "plots": show_plots,
    "data": show_measurements,
    "recorded": show_recorded,
    "fats": show_fats,
    "pairs": show_pairs,
}

start_page("Accuracy", "Which model should I use, and how far off will it be?", ACCURACY)
with st.container(horizontal=True, vertical_alignment="bottom"):
    shown = widgets.buttons("Show", ACCURACY_VIEWS, ACCURACY.at("view"), label_visibility="collapsed")
    choices.settings_popover()
SHOW[shown]()

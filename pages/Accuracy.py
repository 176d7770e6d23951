import pandas as pd
import streamlit as st
from tpc_core.fitting.published import published_errors

from tpc_core.fitting.advice import advice
from tpc_core.fitting.scores import basis, compare, score
from tpc_core.models.measurements import QUANTITIES
from tpc_core.models.parameters import FORM_SYMBOLS
from tpc_core.models.registry import RECONSTRUCTION
from tpc_core.models.wide import summary
from tpc_core.plots import errors
from tpc_core.plots.many import PROPERTIES
from tpc_core.plots.melting import melting_curves
from tpc_core.tables.on_file import measurements_on_file
from tpc_core.ui import choices, files
from tpc_core.ui.frame import chart, heading, html, refusals, remarks, start_page
from tpc_core.ui.jobs import remembered
from tpc_core.units import reading

VIEWS = {"scores": "Scores", "plots": "Plots", "fats": "Solid fat curves", "data": "Measurements"}
FORMS = {"highest": "Highest-melting form", **FORM_SYMBOLS, "unstated": "Unstated", "all": "All values"}
GROUPS = {
    "all": "All",
    "saturated": "Saturated",
    "unsaturated": "Unsaturated",
    "single_acid": "Single-acid",
    "known_acids": "Without rare acids",
}

start_page("Accuracy", "Which model should I use, and how far off will it be?")
html(f"<p><b>{advice()[0]}</b></p>")
remarks(advice()[1:], "")
measurements = files.measurements_input()
with st.container(horizontal=True, vertical_alignment="bottom"):
    shown = choices.buttons("Show", VIEWS, "accuracy_view")
    if shown in ("scores", "plots"):
        quantity = choices.buttons("Quantity", {name: PROPERTIES[name] for name in QUANTITIES}, "accuracy_quantity")
    choices.settings_popover()
models, units = choices.available_models(), choices.units()


def show_scores() -> None:
    unit, every = errors.ERROR_UNITS[quantity], list(models.values())
    with refusals():
        scores = remembered(
            "Scoring", (measurements, every), lambda progress: score(compare(measurements, every, progress), every)
        )
    with st.container(horizontal=True):
        form = choices.buttons(
            "Polymorph", FORMS, "accuracy_form", help="The highest-melting form pools β with values of unstated form."
        )
        group = choices.buttons(
            "TAGs",
            GROUPS,
            "accuracy_group",
            help="Rare acids are the unsaturated ones that the papers have no term for.",
        )
    rows = scores[(scores["quantity"] == quantity) & (scores["polymorph"] == form) & (scores["group"] == group)]
    if rows.empty:
        st.info("The table has no such measurement.")
    else:
        ours = {
            "Model": rows["model"].map(lambda name: models[name].label),
            "n": rows["n"],
            f"RMSE ({unit})": rows["rmse"],
            "Corrected RMSE": rows["rmse_corrected"].map(reading).replace("–", "not defined"),
            f"Median error ({unit})": rows["median_error"],
            "Under : over": rows["under"].astype(str) + " : " + rows["over"].astype(str),
            "Consistency (%)": rows["consistency"],
            "Impossible": rows["n_impossible"],
            "These TAGs were": rows["basis"],
        }
        files.show_table(pd.DataFrame(ours))
    remarks(
        [
            "The corrected RMSE divides by n less the number of parameters, so it needs more points than parameters. "
            "Consistency is the share of these TAGs with α < β′ < β. Impossible estimates are not in n.",
            RECONSTRUCTION,
        ]
    )
    files.downloads(scores, "accuracy", advice())
    heading(f"The papers' own figures: RMSE in {unit}, on their data")
    theirs = published_errors().query("quantity == @quantity").drop(columns="quantity")
    papers = {"seilert_refit": "Seilert et al. 2021 (282 TAGs)", "seilert2021": "Seilert and Flöter 2021 (262 TAGs)"}
    files.show_table(
        theirs.replace({"paper": papers, "model": {name: m.label for name, m in models.items()}}).rename(
            columns=FORM_SYMBOLS
        ),
        "%.2f",
        height="content",
    )
    remarks(["These are the authors' figures, not ours, and largely errors on the data that they fitted."])


def show_plots() -> None:
    model = choices.pick_model("accuracy_model")
    remarks([f"{summary(model)} These TAGs were {basis(model)}."])
    compared = compare(measurements, [model])
    if not (compared["quantity"] == quantity).any():
        st.info("The table has no such measurement.")
        return
    left, right = st.columns(2)
    with left:
        heading("Estimated against measured")
        chart(errors.parity(compared, quantity, units), "parity", "Parity plot")
        remarks(
            ["Open markers are unsaturated TAGs. An unstated form is compared with the model's highest-melting one."]
        )
        heading("Single-acid TAGs")
        chart(errors.single_acid(compared, quantity, units), "single_acid", "Single-acid TAGs against carbon number")
        own = score(compared, [model]).query("quantity == @quantity and polymorph == 'all' and group == 'single_acid'")
        remarks(f"RMSE {row['rmse']:.1f} {errors.ERROR_UNITS[quantity]}, n = {row['n']}." for _, row in own.iterrows())
    with right:
        heading("Residuals")
        chart(errors.residuals(compared, quantity), "residuals", "Residual box plots")
        remarks(["A box of only a few points says little."])
        if (entropy := errors.entropy_against_enthalpy(compared)) is not None:
            heading("Entropy against enthalpy")
            chart(entropy, "entropy", "Entropy against enthalpy")
            remarks(["Where both ΔH and Tm were measured; ΔS is their ratio."])


def show_fats() -> None:
    from tpc_core.fats.curves import CAVEAT  # SciPy, which only this view needs
    from tpc_core.fats.measured import left_out_curves, mean_errors

    compared = left_out_curves().assign(fat=lambda rows: rows["fat"].str.replace("_", " "), polymorph="beta_prime")
    by_fat = mean_errors(compared)
    st.markdown(f"Leaving one fat out at a time, the estimate is off by **{by_fat.mean():.1f} SFC points** on average.")
    chart(melting_curves(compared, compared, units), "fat_curves", "Estimated and measured solid fat curves")
    remarks([CAVEAT], "note")
    files.show_table(by_fat.rename("Error (points)").reset_index(), width="content")
    remarks(
        [
            "The stars are medians of a palm refinery's quality-control records: not peer reviewed, tempering not "
            "stated, fat names model-labelled. The compositions are typical ones, not those of the same samples."
        ]
    )


if shown == "data":
    table = measurements.table()
    files.show_table(table, "%.2f")
    files.downloads(table, "measurements")
    if measurements is measurements_on_file():
        remarks(
            [
                "A row with a doubt is left out of fits and scores; the doubts are model-labelled.",
                "The Method page lists the sources.",
            ]
        )
else:
    {"scores": show_scores, "plots": show_plots, "fats": show_fats}[shown]()

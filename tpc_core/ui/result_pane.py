"""The calculator's third pane: the numbers first, and what takes longer to draw after them."""

import time
from collections.abc import Sequence

import streamlit as st

from tpc_core.chemistry.chains import Chains
from tpc_core.models.estimate import Estimate, estimate
from tpc_core.models.flags import FORM_CAVEAT
from tpc_core.models.parameters import POLYMORPHS
from tpc_core.models.prediction import result_table
from tpc_core.models.registry import DEFAULT_MODELS
from tpc_core.plots import single
from tpc_core.tables.writer import csv_bytes
from tpc_core.ui import choices, view
from tpc_core.ui.frame import chart, heading, html, plain, remarks
from tpc_core.ui.result_cards import result_cards
from tpc_core.ui.working import show_working

PAINT_SECONDS = 0.035  # for the browser to paint the numbers; sent at once, the plot would hold them up
_ABOUT_PLOTS = {
    "forms": f"Bars are 90 % intervals. {FORM_CAVEAT}",
    "enthalpy": "The heat that melting takes. No model has an interval for it; see the Accuracy page.",
    "gibbs": "The lowest line is the stable state. A form melts where its line crosses the melt's.",
    "series": "The saturated chains (all three, if none is) grow in steps of two carbons. Open markers are flagged.",
}


def _forms() -> list[int]:
    form = st.session_state["form"]
    return [0, 1, 2] if form == "all" else [POLYMORPHS.index(form)]


def show_numbers() -> list[Estimate]:
    state, tag = st.session_state, view.current_tag()
    if state["link_problems"]:
        st.warning(plain("\n".join(state["link_problems"])))
    if tag is None:
        heading("3 · Results")
        if state["refusal"]:
            st.error(plain(state["refusal"]))
        else:
            st.info("Pick an acid for each of the three positions.")
        return []
    chains, models = Chains([tag]), choices.available_models()
    results = [estimate(chains, models[name]) for name in (*DEFAULT_MODELS, *state["models"]) if name in models]
    clash = "ambiguous_letters" in state["reading"].flags
    warning = state["reading"].caution + " Choose the alphabet under Letters." * clash
    html(result_cards(results, _forms(), choices.units(), choices.code_letters(), warning))
    time.sleep(PAINT_SECONDS)
    return results


def show_details(results: Sequence[Estimate]) -> None:
    plot, units = choices.buttons("Plot", view.PLOTS, "plot", label_visibility="collapsed"), choices.units()
    if plot == "gibbs":
        figure = single.gibbs_energy(_one_of(results, "gibbs_model", min(len(DEFAULT_MODELS), len(results) - 1)), units)
    elif plot == "series":
        figure = single.chain_series(results, _forms(), units)
    else:
        figure = single.polymorphs(results, units, "tm_c" if plot == "forms" else "dh_kj_mol")
    chart(figure, "calculator_plot", f"{view.PLOTS[plot]} plot")
    remarks([_ABOUT_PLOTS[plot]])
    with (working := st.expander("Show the working", key="working", on_change="rerun")):
        if working.open:
            show_working(_one_of(results, "working_model", 0))
    reading, models = st.session_state["reading"], [result.model for result in results]
    st.download_button(
        "Download CSV",
        lambda: csv_bytes(result_table([reading], models)),
        "triglyceride.csv",
        key="csv",
        on_click="ignore",
    )


def _one_of(results: Sequence[Estimate], key: str, first: int) -> Estimate:
    by_name = {result.model.name: result for result in results}
    name = st.radio(
        "Model",
        list(by_name),
        first,
        lambda name: plain(by_name[name].model.label),
        key,
        horizontal=True,
        label_visibility="collapsed",
    )
    return by_name[name]

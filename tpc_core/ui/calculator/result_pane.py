"""The calculator's third pane: the numbers first, and what takes longer to draw after them."""

import time
from collections.abc import Sequence
from functools import partial
from math import isnan

import streamlit as st

from tpc_core.api.defaults import BEST, DEFAULT_MODELS
from tpc_core.api.lab import measurements_on_file
from tpc_core.chemistry.chains import Chains
from tpc_core.chemistry.notation import Interpretation
from tpc_core.models.best_terms import stable_forms
from tpc_core.models.estimate import Estimate, estimate
from tpc_core.models.flags import FORM_CAVEAT, sentences
from tpc_core.models.parameters import FORM_SYMBOLS, POLYMORPHS
from tpc_core.models.prediction import result_table
from tpc_core.models.surveys import homologues
from tpc_core.plots import single
from tpc_core.plots.series import FEWEST_FOR_A_SLOPE, chain_series, slopes
from tpc_core.tables.writer import csv_bytes
from tpc_core.ui import choices, settings, widgets
from tpc_core.ui.calculator.crystal_view import crystal_view
from tpc_core.ui.calculator.result_cards import cautions_of, result_cards, short_answer
from tpc_core.ui.calculator.solubility import show_solubility
from tpc_core.ui.calculator.view import PLOTS, SERIES, VIEW
from tpc_core.ui.calculator.working import show_working
from tpc_core.ui.frame import chart
from tpc_core.ui.state.address import link_problems
from tpc_core.ui.state.values import Place
from tpc_core.ui.tables.in_units import in_units
from tpc_core.ui.text import html, plain, refusals, remarks, small_table

PAINT_SECONDS = 0.035  # for the browser to paint the numbers; sent at once, the plot would hold them up
_ABOUT_BARS = "A bar shows the 90 % interval: it should hold the true value 9 times out of 10."
_ABOUT_PLOTS = {
    "forms": f"{_ABOUT_BARS} {FORM_CAVEAT}",
    "enthalpy": f"The enthalpy of fusion is the heat needed to melt the crystal. {_ABOUT_BARS}",
    "gibbs": "The Gibbs energy of the liquid is set to zero. At each temperature, the lowest line is the stable "
    "state. A form melts where its line crosses the line of the liquid.",
    "series": "From one point to the next, each saturated chain grows by two carbons. If no chain is saturated, all "
    "three grow. A hollow point has a warning, and the upright line marks your TAG.",
}
_SERIES_QUANTITIES = {"melting": "tm_c", "enthalpy": "dh_kj_mol", "entropy": "ds_j_mol_k"}
_SLOPE_TITLES = {"dh_kj_mol": "ΔH for each carbon, kJ/mol", "ds_j_mol_k": "ΔS for each carbon, J/(mol K)"}


def _forms() -> list[int]:
    form, tag = VIEW.value.form, VIEW.value.tag
    if form == "stable" and tag:
        return [int(stable_forms(Chains([tag]))[0])]
    return [0, 1, 2] if form == "all" else [POLYMORPHS.index(form)]


def show_numbers() -> list[Estimate]:
    view = VIEW.value
    if problems := [*link_problems(VIEW), *choices.unknown_models(view.models)]:
        st.warning(plain("\n".join(problems)))
    if (tag := view.tag) is None:
        html("<h2 id='results'>3 · Results</h2>")
        with refusals(stop=False):
            view.reading()
            st.info("Pick an acid for each of the three positions.")
        return []
    chains, models, reading = Chains([tag]), choices.available_models(), _reading()
    names = dict.fromkeys([*DEFAULT_MODELS, *view.models])
    results = [estimate(chains, models[name]) for name in names if name in models]
    warning = reading.caution
    if "ambiguous_letters" in reading.flags:
        warning += " To change this, choose an alphabet under “Letters”."
    html(result_cards(results, _forms(), settings.units(), settings.letters(), warning))
    time.sleep(PAINT_SECONDS)
    return results


def _reading() -> Interpretation:
    reading = VIEW.value.reading()
    assert reading  # there are results
    return reading


def phone_answer(results: Sequence[Estimate]) -> str:
    """Return a short answer. It stands under the pickers on a phone, where this pane is two screens further down."""
    if not results:
        answer, link = "", "There is no result. See why"
    else:
        forms, units = _forms(), settings.units()
        answer = f"{short_answer(results[0], forms, units)}<br>"
        warned = sentences(results[:1], forms, units) or _reading().caution
        link = "<b>There is a warning.</b> Read it with the results" if warned else "All results"
    return f'<p class="phone">{answer}<a href="#results">{link} ↓</a></p>'


def show_details(results: Sequence[Estimate]) -> None:
    plot = widgets.buttons("Plot", PLOTS, VIEW.at("plot"), label_visibility="collapsed")
    if plot == "crystal":
        html(crystal_view(results[0].chains.tags[0]))
    elif plot == "solubility":
        show_solubility(_one_of(results, "gibbs"), "all" if len(forms := _forms()) > 1 else POLYMORPHS[forms[0]])
    elif plot == "series":
        _show_series(results)
    else:
        _show_plot(results, plot)
    is_open = bool(VIEW.value.working)
    opening = Place("working", lambda: is_open, lambda wanted: VIEW.change(working=BEST * wanted))
    with widgets.expander("Show the working", opening):
        if is_open:
            show_working(_one_of(results, "working"))
    shown = _reading()._replace(tags=tuple(results[0].chains.tags))
    table = partial(result_table, [shown], [result.model for result in results])
    widgets.download("Download CSV", "triglyceride.csv", lambda: csv_bytes(in_units(table(), settings.units())))


def _show_plot(results: Sequence[Estimate], plot: str) -> None:
    if plot == "gibbs":
        results = [_one_of(results, "gibbs")]
        figure = single.gibbs_energy(results[0], measurements_on_file(), settings.units())
    else:
        figure = single.polymorphs(
            results, measurements_on_file(), settings.units(), "tm_c" if plot == "forms" else "dh_kj_mol"
        )
    chart(
        figure,
        "calculator_plot",
        f"{PLOTS[plot]} plot",
        _about(results),
        _ABOUT_PLOTS[plot],
        cautions_of(results, [0, 1, 2], settings.units()),
    )


def _show_series(results: Sequence[Estimate]) -> None:
    shown = widgets.buttons("Property against chain length", SERIES, VIEW.at("series"), label_visibility="collapsed")
    tag, quantity, forms = results[0].chains.tags[0], _SERIES_QUANTITIES[shown], _forms()
    symbols = ", ".join(FORM_SYMBOLS[POLYMORPHS[form]] for form in forms)
    relatives = Chains(homologues(tag))
    series = [estimate(relatives, result.model) for result in results]
    figure = chain_series(tag, series, forms, measurements_on_file(), settings.units(), quantity)
    about = f"in {symbols}, for the relatives of {_about(results)}"
    chart(figure, "calculator_plot", f"{SERIES[shown]} against chain length", about, _ABOUT_PLOTS["series"])
    if quantity in _SLOPE_TITLES:
        rows = [
            [label, *("–" if isnan(slope) else f"{slope:.2f}" for slope in found)]
            for label, found in slopes(series, forms, measurements_on_file(), quantity)
        ]
        html(small_table(_SLOPE_TITLES[quantity], [FORM_SYMBOLS[POLYMORPHS[form]] for form in forms], rows))
        remarks(
            [
                "The table gives the slope of a straight line through the points, always for one mole. It leaves out "
                f"the TAGs that a model was not made for, and needs at least {FEWEST_FOR_A_SLOPE} points."
            ]
        )


def _about(results: Sequence[Estimate]) -> str:
    tag = results[0].chains.tags[0]
    return f"{tag.name} ({tag.label}). Model: {', '.join(result.model.label for result in results)}"


def _one_of(results: Sequence[Estimate], field: str) -> Estimate:
    by_name, place = {result.model.name: result for result in results}, VIEW.at(field)
    labels = {name: result.model.label for name, result in by_name.items()}
    shown = place.showing(place.value if place.value in by_name else results[0].model.name)
    return by_name[widgets.radio("Model", labels, shown, horizontal=True, label_visibility="collapsed")]

"""Fractionating a fat: both fractions with their yields and curves, and how the yield changes with temperature."""

from functools import partial
from typing import Any

import streamlit as st

from tpc_core.api.fats import fractionate
from tpc_core.api.melting import study
from tpc_core.fats.cautions import how_far_off, warnings_of
from tpc_core.fats.definition import Definition, Fraction, as_kept
from tpc_core.fats.fractionation import AN_ESTIMATE, stearin_yield
from tpc_core.plots.melting import yields
from tpc_core.ui import settings, widgets
from tpc_core.ui.fats.draft import CAKE, FILTER_AT, Draft
from tpc_core.ui.fats.keeping import keep_button
from tpc_core.ui.fats.melting_view import plot_curves
from tpc_core.ui.fats.my_fats_view import MY_FATS, Split
from tpc_core.ui.fats.picker import ask_form, show_fat_cautions
from tpc_core.ui.fats.stock import Stock
from tpc_core.ui.fats.work import calculated, make_on_workers
from tpc_core.ui.frame import about_fats, chart
from tpc_core.ui.jobs import remembered
from tpc_core.ui.state.values import Place
from tpc_core.ui.text import html, refusals, remarks, small_table
from tpc_core.ui.typed import CELSIUS, PERCENT

_CAKE_HELP = "The filter cake holds some liquid between its crystals. Pressing harder gives less, and a harder stearin."


def ask_conditions(place: Place[Any], shown: Split | Draft) -> None:
    widgets.text(FILTER_AT, place.at("celsius").showing(shown.celsius), width=170)
    widgets.text(CAKE, place.at("cake").showing(shown.cake), help=_CAKE_HELP, width=170)


def show_fractionation(stock: Stock) -> None:
    place = MY_FATS.at("split")
    with st.container(horizontal=True):
        key = widgets.menu("Fat to fractionate", stock.labels, place.at("fat"), width=300)
        ask_conditions(place, place.value)
        form = ask_form(place.at("form"))
    if key is None:
        remarks(["Choose a fat."])
        return
    celsius, cake = CELSIUS.need(place.value.celsius, FILTER_AT), PERCENT.need(place.value.cake, CAKE)
    parent, summary, (left, right) = stock.fats[key], st.container(), st.columns(2, gap="medium")
    with right:  # first, because it shows a refused user which temperatures work
        (whole,) = calculated("Melting", study, [(make_on_workers([parent])[0], form)])
        table = whole.curve.assign(stearin_percent=stearin_yield(whole.curve["sfc_percent"], min(cake, 99.9)))
        table = table[(table["stearin_percent"] < 100) & (table["temperature_c"] <= whole.melted_c + 5)]
        about = f"{parent.name}, with {cake:g} % liquid in the cake, {about_fats(whole.curve)}"
        figure = yields(table, celsius, settings.units())
        chart(figure, "yields", "Yields of olein and stearin against temperature", about, "", [AN_ESTIMATE])
    with summary, refusals():
        parts = [
            as_kept(Definition(part, Fraction(part, celsius, cake, form), (parent,))) for part in ("olein", "stearin")
        ]
        fats = make_on_workers([parent, *parts])
        values = [fat.indices()["iodine_value"] for fat in fats]
        percent = remembered("Finding the yield", parts, partial(fractionate, fats[0], celsius, cake, form))[2]
        rows = zip((fat.name for fat in fats), (100, 100 - percent, percent), values, strict=True)
        with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
            with st.container(width="content"):
                lines = [(name, f"{share:.1f}", f"{value:.1f}") for name, share, value in rows]
                html(small_table("Fat", ["Yield (%)", "Iodine value"], lines))
            keep_button("Keep both fractions", parts, "keep the fractions", type="primary")
    cautions = [*warnings_of(fats, [form]), AN_ESTIMATE, how_far_off(fats, form)]
    with left:
        plot_curves(calculated("Melting", study, [(fat, form) for fat in fats]), [parent], cautions)
    show_fat_cautions(cautions)

"""Fractionating a fat: both fractions with their yields and curves, and how the yield changes with temperature."""

import streamlit as st

from tpc_core.fats.definition import Definition, Fraction
from tpc_core.fats.fractionation import AN_ESTIMATE, USUAL_CAKE, stearin_yield
from tpc_core.fats.melting.melting_fat import MeltingFat
from tpc_core.fats.melting.whole_curve import study
from tpc_core.library.cautions import warnings_of
from tpc_core.models.parameters import FORM_SYMBOLS
from tpc_core.plots.melting import yields
from tpc_core.ui import choices
from tpc_core.ui.fats.melting_view import plot_curves
from tpc_core.ui.fats.shelf import Shelf, keep_button, say_how_far_off
from tpc_core.ui.fats.work import calculated, fats_of, kept
from tpc_core.ui.frame import chart, html, refusals, remarks, small_table
from tpc_core.units import COLDEST, HOTTEST

FIRST_FAT, FIRST_C = "palm_oil", 24.0
_CAKE_HELP = "The filter cake holds some liquid between its crystals. Pressing harder gives less, and a harder stearin."


def ask_conditions(key: str, celsius: float, cake: float) -> tuple[float, float]:
    look = {"step": 1.0, "format": "%.4g", "width": 170}
    return (
        st.number_input("Filter at (°C)", float(COLDEST), float(HOTTEST), celsius, key=f"{key} at", **look),  # type: ignore[call-overload]
        st.number_input("Liquid in the cake (%)", 0.0, 100.0, cake, key=f"{key} cake", help=_CAKE_HELP, **look),  # type: ignore[call-overload]
    )


def show_fractionation(shelf: Shelf) -> None:
    with st.container(horizontal=True):
        keys = list(shelf.labels)
        key = st.selectbox(
            "Fat to fractionate", keys, keys.index(FIRST_FAT), shelf.labels.__getitem__, "fraction_fat", width=300
        )
        celsius, cake = ask_conditions("fraction", FIRST_C, USUAL_CAKE)
        form = shelf.ask_form([key], FORM_SYMBOLS, "fraction_form")
    (parent,), summary, (left, right) = shelf.take([key], form), st.container(), st.columns(2, gap="medium")
    with right:  # first, because it shows a refused user which temperatures work
        (whole,) = calculated("Melting", study, [(parent, form)])
        table = whole.curve.assign(stearin_percent=stearin_yield(whole.curve["sfc_percent"], min(cake, 99.9)))
        table = table[(table["stearin_percent"] < 100) & (table["temperature_c"] <= whole.melted_c + 5)]
        chart(yields(table, celsius, choices.units()), "yields", "Yields of olein and stearin against temperature")
    with summary, refusals():
        parts = [
            Definition(f"{parent.name}, {part} at {celsius:g} °C", Fraction(part, celsius, cake, form), (parent,))
            for part in ("olein", "stearin")
        ]
        fats = fats_of([parent, *parts])
        values = [fat.indices()["iodine_value"] for fat in fats]
        percent = stearin_yield(_solid(parent, form, celsius), cake)
        rows = zip((fat.name for fat in fats), (100, 100 - percent, percent), values, strict=True)
        with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
            with st.container(width="content"):
                lines = [(name, f"{share:.1f}", f"{value:.1f}") for name, share, value in rows]
                html(small_table("Fat", ["Yield (%)", "Iodine value"], lines))
            keep_button("Keep both fractions", parts, "fraction_keep", type="primary")
    with left:
        plot_curves(calculated("Melting", study, ((fat, form) for fat in (parent, *parts))), [parent], "fractions")
    remarks([AN_ESTIMATE, *warnings_of(fats, [form])], "note")
    say_how_far_off()


def _solid(parent: Definition, form: str, celsius: float) -> float:
    (fat,) = fats_of([parent])
    return kept("Finding the yield", {(parent, form, celsius): lambda _: MeltingFat(fat, form).sfc(celsius)})[0]

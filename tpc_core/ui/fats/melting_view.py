"""The Fats page's views of chosen fats and of what is made from them: their solid fat, and their heat of melting."""

from collections.abc import Sequence
from functools import partial

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from tpc_core.errors import quoted
from tpc_core.fats.definition import DONE, BuiltIn, Definition, Step, as_kept, mixed
from tpc_core.fats.fat import MATCH_DROPPED, Fat
from tpc_core.fats.making import mean_miss, points_of
from tpc_core.fats.melting.whole_curve import Study, study
from tpc_core.library.cautions import about_flags, warnings_of
from tpc_core.library.fats import CURVES_POLYMORPH, shipped_curve
from tpc_core.models.parameters import FORM_SYMBOLS, POLYMORPHS
from tpc_core.plots.melting import melting_curves
from tpc_core.ui import choices, settings, widgets
from tpc_core.ui.fats.details import show_details
from tpc_core.ui.fats.heat_view import show_heat
from tpc_core.ui.fats.keeping import keep_button
from tpc_core.ui.fats.picker import (
    ask_form,
    ask_parts,
    ask_steps,
    match_box,
    pick_fats,
    say_how_far_off,
    say_if_private,
)
from tpc_core.ui.fats.stock import Stock
from tpc_core.ui.fats.view import VIEW, read_parts
from tpc_core.ui.fats.work import calculated, fats_of, results_of
from tpc_core.ui.frame import PAGES, chart
from tpc_core.ui.text import refusals, remarks
from tpc_core.units import reading
from tpc_core.wording import listed

MOST_BANDS = 4  # more would hide each other


def show_fats(stock: Stock, inputs: DeltaGenerator, toolbar: DeltaGenerator, results: DeltaGenerator) -> None:
    view = VIEW.value
    with inputs:
        keys = pick_fats(stock.labels, VIEW.at("fats"))
        labels = {key: stock.labels[key] for key in keys}
        widgets.checkbox("Blend them", VIEW.at("blend"), disabled=len(keys) < 2)
        if view.is_blend:
            ask_parts(labels, VIEW.at("parts"))
        then, match = ask_steps(VIEW, view), match_box(VIEW.at("match"))
    with toolbar:
        form = ask_form(stock, keys, choices.FORMS, VIEW.at("form"), label_visibility="collapsed")
        choices.settings_popover("Units")
    with results, refusals():
        if not keys:
            st.info("Choose a fat. To use your own, add them on the page My fats.")
            return
        parts = read_parts(view.parts, labels) if view.is_blend else []
        with_curves, chosen = stock.shown(keys, True), stock.shown(keys, match)
        with inputs:
            if to_keep := [as_kept(fat) for fat in _products(with_curves, parts, then)]:
                label = "Keep as a fat" if len(to_keep) == 1 else "Keep as fats"
                keep_button(label, to_keep, "keep", help="It is added to My fats.")
            elif not stock.own:
                st.page_link(PAGES["My fats"], label="Add your own fats →")
            say_if_private(keys)
        shown, forms = [*chosen, *_products(chosen, parts, then)], POLYMORPHS if form == "all" else (form,)
        fats = fats_of(shown)
        legend = {fat.name: f"blend of {fat.description}" for fat in shown[len(chosen) :] if parts}
        if view.view == "heat":
            show_heat(shown, forms, warnings_of(fats, forms), legend)
            return
        studies = calculated("Melting", study, ((fat, each) for fat in shown for each in forms))
        plot_curves([each.renamed(legend) for each in studies], with_curves)
        remarks([*warnings_of(fats, forms), *_comparisons(with_curves, fats, forms)], "note")
        remarks([*_about_matches(fats, forms, then), *about_flags(pd.concat(each.curve for each in studies))])
        say_how_far_off()
    show_details(fats, studies)


def _products(chosen: Sequence[Definition], parts: Sequence[float], then: Sequence[Step]) -> list[Definition]:
    """Return what is made from the chosen fats: nothing, if they are neither blended nor processed."""
    recipes = [("blend", chosen, parts)] if parts else [(fat.name, [fat], [1.0]) for fat in chosen if then]
    products, taken = [], {fat.name for fat in chosen}
    for start, parents, shares in recipes:
        name = ", ".join([start, *(DONE[step] for step in then)])
        products.append(mixed(f"{name} (made here)" if name in taken else name, parents, shares, then))
    return products


def plot_curves(studies: Sequence[Study], with_curves: Sequence[Definition], key: str = "melting") -> None:
    warmest = max([40, *(each.melted_c for each in studies if each.melted_c > 40)]) + 7.5
    curves = pd.concat([each.curve for each in studies], ignore_index=True)
    own = {fat.name: points_of(fat.curve) for fat in with_curves if fat.curve}
    shipped = {fat.name: shipped_curve(fat.origin.fat) for fat in with_curves if isinstance(fat.origin, BuiltIn)}
    shipped = {name: points for name, points in shipped.items() if len(points) and name not in own}
    measured = [points.assign(fat=name) for name, points in (own | shipped).items()]
    banded = None if len(studies) <= MOST_BANDS else [studies[-1].fat]
    figure = melting_curves(
        curves[curves["temperature_c"] <= warmest],
        pd.concat(measured) if measured else None,
        settings.units(),
        banded=banded,
    )
    chart(figure, key, "Solid fat content against temperature")
    texts = ["The shaded band is the likely range."]
    if banded:
        texts.append("It is drawn for the last fat only, and the table has the others.")
    if shipped:
        form = FORM_SYMBOLS[CURVES_POLYMORPH]
        texts.append(
            f"The stars of a built-in fat are a refinery's measurements for that kind of fat, taken as {form}."
        )
    remarks([" ".join(texts)])


def _about_matches(fats: Sequence[Fat], forms: Sequence[str], then: Sequence[Step]) -> list[str]:
    names: dict[str, list[str]] = {}
    for fat in fats:
        for match in filter(None, map(fat.match_in, forms)):
            names.setdefault(match.description, []).append(quoted(fat.name))
    dropped = [MATCH_DROPPED.format("Hydrogenating" if "hydrogenate" in then else "Interesterifying")]
    return [f"{listed(whose)}: {text}" for text, whose in names.items()] + (dropped if names and then else [])


def _comparisons(with_curves: Sequence[Definition], fats: Sequence[Fat], forms: Sequence[str]) -> list[str]:
    """How far each unmatched fat is from the user's curve of it."""
    jobs = {
        (fat.defined, own.curve): partial(mean_miss, fat, own.curve)
        for own, fat in zip(with_curves, fats, strict=False)
        if own.curve and not fat.match and own.curve.polymorph in forms
    }
    return [
        f"{quoted(fat.name)}: The estimate is off your curve by {reading(miss)} SFC points on average."
        for (fat, _), miss in zip(jobs, results_of("Comparing", jobs), strict=True)
    ]

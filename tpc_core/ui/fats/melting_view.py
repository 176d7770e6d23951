"""The Fats page's views of chosen fats and of what is made from them: their solid fat, and their heat of melting."""

from collections.abc import Sequence
from functools import partial

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from tpc_core.api.melting import Study, study
from tpc_core.errors import quoted
from tpc_core.fats.cautions import about_flags, assumed, how_far_off, slip_point_error, warnings_of
from tpc_core.fats.definition import BuiltIn, Definition, Step, as_kept, done, mixed, steps
from tpc_core.fats.forms import FORM_LABELS, USUAL
from tpc_core.fats.measured_curve import mean_miss, points_of
from tpc_core.fats.mixture import Mixture
from tpc_core.library.fats import shipped_curve
from tpc_core.models.parameters import POLYMORPHS
from tpc_core.plots.melting import melting_curves
from tpc_core.text import listed
from tpc_core.ui import choices, settings, widgets
from tpc_core.ui.choices import FAT_FORMS
from tpc_core.ui.fats.details import ABOUT_MELTED, show_details
from tpc_core.ui.fats.heat_view import show_heat
from tpc_core.ui.fats.keeping import keep_button
from tpc_core.ui.fats.picker import ask_parts, ask_steps, match_box, pick_fats, say_if_private, show_fat_cautions
from tpc_core.ui.fats.reaction import entered_reaction
from tpc_core.ui.fats.stock import Stock
from tpc_core.ui.fats.view import VIEW, read_parts
from tpc_core.ui.fats.work import calculated, make_on_workers
from tpc_core.ui.frame import PAGES, about_fats, chart
from tpc_core.ui.jobs import results_of
from tpc_core.ui.text import refusals, remarks
from tpc_core.units import reading

MOST_BANDS = 4  # more would hide each other
_ROOM_C = 20.0
_ABOUT_STARS = "The stars of a built-in fat were measured on that kind of fat, and are taken as β′."


def show_fats(stock: Stock, inputs: DeltaGenerator, toolbar: DeltaGenerator, results: DeltaGenerator) -> None:
    view = VIEW.value
    with inputs:
        keys = pick_fats(stock.labels, VIEW.at("fats"))
        labels = {key: stock.labels[key] for key in keys}
        widgets.checkbox("Blend them", VIEW.at("blend"), disabled=len(keys) < 2)
        if view.is_blend:
            ask_parts(labels, VIEW.at("parts"))
        ask_steps(VIEW, view)
        match = match_box(VIEW.at("match"))
    with toolbar:
        form = widgets.buttons("Polymorph", FAT_FORMS | {"all": "All"}, VIEW.at("form"), label_visibility="collapsed")
        choices.settings_popover("Units")
    with results, refusals():
        if not keys:
            st.info("Choose a fat. To use your own, add them on the page My fats.")
            return
        parts = read_parts(view.parts, labels) if view.is_blend else []
        then = steps(view.hydrogenate, entered_reaction(view))
        with_curves, chosen = stock.shown(keys, True), stock.shown(keys, match)
        with inputs:
            if to_keep := [as_kept(fat) for fat in _products(with_curves, parts, then)]:
                label = "Keep as a fat" if len(to_keep) == 1 else "Keep as fats"
                keep_button(label, to_keep, "keep", help="It is added to My fats.")
            elif not stock.own:
                st.page_link(PAGES["My fats"], label="Add your own fats →")
            say_if_private(keys)
        shown = [*chosen, *_products(chosen, parts, then)]
        fats, forms = make_on_workers(shown), POLYMORPHS if form == "all" else [form]
        asked, warnings = [(fat, each) for fat in fats for each in forms], warnings_of(fats, forms)
        legend = {fat.name: f"blend of {fat.description}" for fat in shown[len(chosen) :] if parts}
        if view.view == "heat":
            show_heat(asked, warnings, legend, match)
            return
        studies, form = calculated("Melting", study, asked, match), USUAL if form == "all" else form
        warnings += dict.fromkeys(doubt.text(settings.units()) for each in studies for doubt in each.doubts)
        basis = assumed(fats, form, (each.polymorph for each in studies)) if len(forms) == 1 else []
        basis += [f"{quoted(each.fat)}: {each.basis}" for each in studies if each.basis]
        cautions = [*warnings, *_comparisons(with_curves, fats, form)]
        cautions += [*about_flags(pd.concat(each.curve for each in studies)), how_far_off(fats, form)]
        remarks([_answer(studies[len(forms) * len(chosen) :] or studies)], "answer")
        plot_curves([each.renamed(legend) for each in studies], with_curves, cautions)
        show_fat_cautions(cautions, [*basis, _ABOUT_STARS, slip_point_error(fats), ABOUT_MELTED])
    show_details(fats, studies, [*cautions, *basis], form)


def _answer(studies: Sequence[Study]) -> str:
    units = settings.units()
    at = f"{units.from_celsius(_ROOM_C):g} {units.degrees}"
    solid = [each.curve.set_index("temperature_c")["sfc_percent"][_ROOM_C] for each in studies]
    parts = [
        f"{'the blend' if each.fat == 'blend' else each.fat} is {reading(sfc)} % solid in {FORM_LABELS[each.polymorph]}"
        for each, sfc in zip(studies, solid, strict=True)
    ]
    slip_point = f" Its slip point is {reading(units.from_celsius(studies[0].slip_point_c))} {units.degrees}."
    return f"At {at}, {listed(parts, most=4)}." + slip_point * (len(studies) == 1)


def _products(chosen: Sequence[Definition], parts: Sequence[float], then: Sequence[Step]) -> list[Definition]:
    """Return what is made from the chosen fats: nothing, if they are neither blended nor processed."""
    recipes = [("blend", chosen, parts)] if parts else [(fat.name, [fat], [1.0]) for fat in chosen if then]
    products, taken = [], {fat.name for fat in chosen}
    for start, parents, shares in recipes:
        name = ", ".join([start, *map(done, then)])
        products.append(mixed(f"{name} (made here)" if name in taken else name, parents, shares, then))
    return products


def plot_curves(studies: Sequence[Study], with_curves: Sequence[Definition], cautions: Sequence[str]) -> None:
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
    marks = f"The shaded band is the likely range{' of the last fat' * bool(banded)}."
    marks += " Stars are measured values." * bool(measured)
    chart(figure, "melting", "Solid fat content against temperature", about_fats(curves), marks, cautions)


def _comparisons(with_curves: Sequence[Definition], fats: Sequence[Mixture], form: str) -> list[str]:
    """Return how far each unmatched fat is from the user's curve of it."""
    curves = {fat.name: fat.curve for fat in with_curves}
    jobs = {
        (fat.defined, curve): partial(mean_miss, fat, curve)
        for fat in fats
        if (curve := curves.get(fat.name)) and not fat.match and curve.polymorph in fat.same_as(form)
    }
    return [
        f"{quoted(fat.name)}: The estimate is off your curve by {reading(miss)} SFC points on average."
        for (fat, _), miss in zip(jobs, results_of("Comparing", jobs), strict=True)
    ]

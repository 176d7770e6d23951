"""One recipe in numbers, with what a formulator can do with it: measure it, or keep it as a product or a fat."""

from collections.abc import Mapping
from datetime import date
from functools import partial
from hashlib import sha256

import numpy as np
import pandas as pd
import streamlit as st

from tpc_core.api.trials import as_trial
from tpc_core.errors import InputError, quoted
from tpc_core.fats.definition import Definition, as_kept, mixed, steps
from tpc_core.fats.forms import FORM_LABELS, USUAL
from tpc_core.fats.recipes.composition import CONTENTS
from tpc_core.fats.recipes.recipe import Recipe
from tpc_core.fats.recipes.standing import product_of
from tpc_core.fats.shelf import free_name
from tpc_core.models.window import sfc_points, slip_range
from tpc_core.text import listed, price_text
from tpc_core.ui import settings, widgets
from tpc_core.ui.fats.details import with_range
from tpc_core.ui.fats.keeping import keep_button
from tpc_core.ui.fats.reaction import reaction_fields
from tpc_core.ui.fats.records import add_trials, keep_product, own_products, own_trials
from tpc_core.ui.fats.trials import MEASURED_COLUMNS, measured_points
from tpc_core.ui.fats.view import View
from tpc_core.ui.frame import PAGES
from tpc_core.ui.settings import SETTINGS
from tpc_core.ui.state.values import Place, Value, kept
from tpc_core.ui.text import html, remarks, small_table
from tpc_core.ui.typed import Rows, as_text
from tpc_core.units import reading


class Entry(Value, frozen=True):
    """What the user is typing under one recipe."""

    form: str = ""  # that is open: trial or product
    points: Rows | None = None
    product: str = ""


class Entries(Value, frozen=True):
    by_recipe: dict[str, Entry] = {}  # so that values never move to another recipe


ENTRIES = kept("under recipes", Entries)


def as_fat(recipe: Recipe, saved: Mapping[str, Definition]) -> Definition:
    """Return the recipe as a fat. Its price follows its parents, unless this job had other prices than theirs."""
    used = {fat: percent for fat, percent in zip(saved.values(), recipe.percents, strict=True) if percent}
    fat = as_kept(mixed("recipe", list(used), used.values(), steps(False, recipe.brief.reaction)))
    fat = fat.changed(polymorph=recipe.brief.polymorph.removesuffix(USUAL))
    if np.isnan(recipe.price) or (fat.price is not None and np.isclose(fat.price, recipe.price)):
        return fat
    return fat.changed(price=round(recipe.price, 6), priced_by_parents=False)


def show_numbers(title: str, recipe: Recipe, curve: pd.DataFrame) -> None:
    brief, units, indices = recipe.brief, settings.units(), recipe.indices
    price = "" if np.isnan(recipe.price) else f"<span>Price {price_text(recipe.price)}</span>"
    html(f'<h2 class="priced">{title} {price}</h2>')
    shares = zip(brief.fats, recipe.percents, strict=True)
    html(small_table("Fat", ["% by mass"], [(fat.name, f"{each:.{recipe.decimals}f}") for fat, each in shares if each]))
    columns = (curve[name].tolist() for name in ("temperature_c", "sfc_percent", "sfc_low", "sfc_high"))
    estimates = {at: values for at, *values in zip(*columns, strict=True)}
    rows = [
        (f"{units.from_celsius(at):g} {units.degrees}", f"{least:g} to {most:g}", with_range(*estimates[at]))
        for at, least, most in sfc_points(brief.window)
    ]
    lowest, highest = ("" if end is None else f"{units.from_celsius(end):g}" for end in slip_range(brief.window))
    one_end = f"from {lowest}" if lowest else f"up to {highest}" if highest else "–"
    wanted = f"{lowest} to {highest}" if lowest and highest else one_end
    rows.append((f"Slip point ({units.degrees})", wanted, reading(units.from_celsius(recipe.slip_point))))
    html(small_table("SFC (%)", ["Target", "Estimate (likely range)"], rows))
    facts = [
        f"It is in {FORM_LABELS[recipe.polymorph]}. Its acids are {recipe.saturated:.1f} % saturated, "
        f"and its iodine value is {indices['iodine_value']:.0f}."
    ]
    told = {*brief.composition, *["trans"] * (indices["trans_percent"] >= 0.05)} - {"saturated"}
    if contents := [f"{indices[key]:.1f} % {label}" for name, (label, key) in CONTENTS.items() if name in told]:
        facts.append(f"It has {listed(contents)}.")
    verdict = f"{recipe.verdict(units)} {recipe.learnt.basis if recipe.learnt else ''}".strip()
    remarks([verdict], "" if recipe.meets_target else "note")
    remarks([" ".join(facts)])


def show_actions(number: int, recipe: Recipe, saved: Mapping[str, Definition], match: bool) -> None:
    """Draw the buttons under a recipe on Formulate. `saved` has the brief's fats, by their keys."""
    fat, place = as_fat(recipe, saved), entry_of(recipe, saved)
    parts = {key: as_text(percent) for key, percent in zip(saved, recipe.percents, strict=True) if percent}
    fields = reaction_fields(recipe.brief.reaction)
    view = View(fats=tuple(parts), blend=True, parts=parts, form=recipe.brief.polymorph, match=match, **fields)
    with st.container(horizontal=True, vertical_alignment="center"):
        if match:  # trials and products always follow the measured curves
            opening_button("I made this", "trial", place)
            opening_button("Keep as a product", "product", place)
        keep_button(f"Keep recipe {number} as a fat", [fat], f"keep {number} {hash(fat)}")
        st.page_link(PAGES["Fats"], label="Open on the Fats page →", query_params=view.link() | SETTINGS.value.link())
    if match and place.value.form == "trial":
        ask_measurement(recipe, saved, place)
    elif match and place.value.form == "product":
        _ask_product(recipe, saved, place)


def entry_of(recipe: Recipe, saved: Mapping[str, Definition]) -> Place[Entry]:
    what = str([list(saved), recipe.percents.tolist(), recipe.brief.reaction, recipe.brief.polymorph])
    return ENTRIES.at("by_recipe").item(sha256(what.encode()).hexdigest()[:16], Entry())


def opening_button(label: str, form: str, place: Place[Entry]) -> None:
    widgets.button(label, f"{form} {place.name}", partial(place.change, form="" if place.value.form == form else form))


def ask_measurement(recipe: Recipe, saved: Mapping[str, Definition], place: Place[Entry]) -> None:
    start = tuple((as_text(celsius), "") for celsius, _, _ in sfc_points(recipe.brief.window))
    points = place.at("points").showing(start if place.value.points is None else place.value.points)
    remarks(["Type or paste the SFC that you measured on this blend. You can add other temperatures."], "")
    widgets.grid("Measured SFC", MEASURED_COLUMNS, points)

    def keep() -> None:
        curve = measured_points(points.value)
        name = free_name(f"Trial of {date.today()}", {each.name for each in own_trials().items})
        parts = dict(zip(saved.values(), recipe.percents.tolist(), strict=True))
        add_trials([as_trial(name, parts, steps(False, recipe.brief.reaction), curve, recipe.brief.polymorph)])
        place.set(Entry())

    widgets.button("Keep the trial and search again", f"keep trial {place.name}", keep, type="primary")


def _ask_product(recipe: Recipe, saved: Mapping[str, Definition], place: Place[Entry]) -> None:
    name = widgets.text("Name of the product", place.at("product")).strip()
    if any(each.name == name for each in own_products().items):
        remarks([f"This replaces your product {quoted(name)}. You can undo that on Products."], "note")

    def keep() -> None:
        if not name:
            raise InputError("Give the product a name.")
        keep_product(product_of(name, recipe, saved))
        place.change(form="", product="")

    widgets.button("Keep the product", f"keep product {place.name}", keep, type="primary")

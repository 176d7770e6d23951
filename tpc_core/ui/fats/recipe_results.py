"""The Formulate page's answer: the recipes, each in numbers and drawn against the target."""

from collections.abc import Hashable, Mapping
from functools import partial

import numpy as np
import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from tpc_core.fats.definition import Definition, as_kept, mixed, steps
from tpc_core.fats.forms import TURNS_TO_BETA
from tpc_core.fats.melting.whole_curve import study
from tpc_core.fats.recipes.formulation import about_recipes, brief_of, job_table, recipes_with_curves
from tpc_core.fats.recipes.obstacles import obstacle
from tpc_core.fats.recipes.recipe import NOTHING_FITS, TRY_IT, Brief, Recipe
from tpc_core.library.cautions import about_flags, likely_error, slip_point_error, warnings_of
from tpc_core.library.fats import made
from tpc_core.library.names import built_in
from tpc_core.plots.melting import melting_curves
from tpc_core.ui import settings, widgets
from tpc_core.ui.fats.details import download_job, with_range
from tpc_core.ui.fats.job import EXAMPLE, EXAMPLE_FATS, JOB, TARGETS, window_of
from tpc_core.ui.fats.keeping import keep_button
from tpc_core.ui.fats.picker import say_how_far_off
from tpc_core.ui.fats.reaction import reaction_fields
from tpc_core.ui.fats.view import View
from tpc_core.ui.fats.work import calculated, results_of
from tpc_core.ui.frame import PAGES, chart
from tpc_core.ui.jobs import Work
from tpc_core.ui.settings import SETTINGS
from tpc_core.ui.text import heading, html, plain, refusals, remarks, small_table
from tpc_core.ui.typed import as_text
from tpc_core.units import reading
from tpc_core.window import sfc_points, slip_range
from tpc_core.wording import listed, price_text

SEARCHING = "Searching"
KEY = "The grey bars are the target. The shaded band is the likely range of the first recipe."
MATCHED_SHARE = "“Matched” gives the share of fats that follow a measured curve. No blend itself was measured."


def example_job() -> tuple[Hashable, Work[tuple[list[Recipe], pd.DataFrame]]]:
    brief = brief_of(
        made([built_in(name) for name in EXAMPLE_FATS]),
        window_of(TARGETS[EXAMPLE].rows),
        None,
        None,
        {},
        None,
        "beta_prime",
    )
    return (SEARCHING, _question(brief)), partial(recipes_with_curves, brief)


def _question(brief: Brief) -> Hashable:
    arrays = (brief.window, brief.lowest, brief.highest, brief.prices)
    options = (brief.max_saturated, brief.reaction, brief.polymorph)
    return tuple(fat.defined for fat in brief.fats), str([np.asarray(array).tolist() for array in arrays]), options


def show_recipes(brief: Brief, saved: Mapping[str, Definition], beside: DeltaGenerator) -> None:
    """Draw the answer. A search takes seconds, so it waits for the button, but the example is there at once.

    `saved` has the brief's fats as they are on their shelves, by their keys. The plot goes `beside`.
    """
    question, asked = _question(brief), JOB.value.question(brief.window)
    is_example = (SEARCHING, question) == example_job()[0]
    with beside, refusals():
        if not is_example and JOB.value.asked != asked:
            widgets.button("Find recipes", "find", partial(JOB.change, asked=asked), type="primary")
            _show_ingredients(brief)
            return
        ((recipes, curves),) = results_of(
            SEARCHING, {question: partial(recipes_with_curves, brief)}, [question] * is_example
        )
        causes = []
        if not recipes[0].meets_target:
            causes = [NOTHING_FITS, *results_of("Looking for the cause", {question: partial(obstacle, brief)})]
            st.warning(plain(" ".join(causes)))
        remarks([f"Recipe 1: {_defined(recipes[0], saved).description}."], "answer")
        figure = melting_curves(curves, None, settings.units(), brief.window, banded=[curves["fat"].iloc[0]])
        chart(figure, "recipes", "The recipes' solid fat content against the target")
        remarks([f"{KEY} {MATCHED_SHARE}" if curves["matched_percent"].any() else KEY])
    for number, (recipe, column) in enumerate(zip(recipes, st.columns(3), strict=False), start=1):
        with column.container(border=True, height="stretch"):
            _show_recipe(number, recipe, curves[curves["fat"] == f"Recipe {number}"], saved)
    used = [fat for place, fat in enumerate(brief.fats) if any(recipe.percents[place] for recipe in recipes)]
    products = [recipe.fat for recipe in recipes] if brief.reaction else used
    warnings = [text for text in warnings_of(products, [brief.polymorph]) if TURNS_TO_BETA not in text]
    notes = [TRY_IT, *warnings, *about_recipes(recipes)]
    remarks(notes, "note")
    remarks([*about_flags(curves), slip_point_error()])
    say_how_far_off()
    if brief.prices is not None:  # those of this job, which may not be the saved ones
        prices = (f"{fat.name} {price:.10g}" for fat, price in zip(brief.fats, brief.prices, strict=True))
        notes.append(f"The prices are: {listed(prices)}.")
    fats, notes = [fat.defined for fat in brief.fats], [*causes, *notes, likely_error()]
    download_job(job_table(recipes, curves), "recipes", fats, notes, with_prices=False)


def _show_ingredients(brief: Brief) -> None:
    studies = calculated("Melting", study, ((fat.defined, brief.polymorph) for fat in brief.fats))
    curves = pd.concat(each.curve for each in studies)
    shown = curves[curves["temperature_c"].between(brief.temperatures[0] - 10, brief.temperatures[-1] + 10)]
    if len(shown):
        figure = melting_curves(shown, None, settings.units(), brief.window, banded=[])
        chart(figure, "ingredients", "The chosen fats' solid fat content against the target")
        remarks(["These are your fats, each alone. The grey bars are the target."])
    remarks(warnings_of(brief.fats, [brief.polymorph]), "note")


def _defined(recipe: Recipe, saved: Mapping[str, Definition]) -> Definition:
    """Return the recipe as a fat. Its price follows its parents, unless this job had other prices than theirs."""
    used = {fat: percent for fat, percent in zip(saved.values(), recipe.percents, strict=True) if percent}
    fat = as_kept(mixed("recipe", list(used), used.values(), steps(False, recipe.brief.reaction)))
    if np.isnan(recipe.price) or (fat.price is not None and np.isclose(fat.price, recipe.price)):
        return fat
    return fat.changed(price=round(recipe.price, 6), priced_by_parents=False)


def _show_recipe(number: int, recipe: Recipe, curve: pd.DataFrame, saved: Mapping[str, Definition]) -> None:
    brief, units, indices = recipe.brief, settings.units(), recipe.fat.indices()
    used = [each for each in zip(saved, brief.fats, recipe.percents, strict=True) if each[-1]]
    heading(f"Recipe {number}")
    html(
        small_table(
            "Fat",
            ["% by mass"],
            [(fat.name, f"{percent:.{recipe.decimals}f}") for _, fat, percent in used],
        )
    )
    estimates = curve.set_index("temperature_c")[["sfc_percent", "sfc_low", "sfc_high"]]
    rows = [
        (
            f"{units.from_celsius(celsius):g} {units.degrees}",
            f"{least:g} to {most:g}",
            with_range(*estimates.loc[celsius]),
        )
        for celsius, least, most in sfc_points(brief.window)
    ]
    lowest, highest = ("" if end is None else f"{units.from_celsius(end):g}" for end in slip_range(brief.window))
    wanted = (
        f"{lowest} to {highest}"
        if lowest and highest
        else f"from {lowest}"
        if lowest
        else highest and f"up to {highest}"
    )
    rows.append((f"Slip point ({units.degrees})", wanted or "–", reading(units.from_celsius(recipe.slip_point))))
    html(small_table("SFC (%)", ["Target", "Estimate (likely range)"], rows))
    facts = [] if np.isnan(recipe.price) else [f"Its price is {price_text(recipe.price)}."]
    facts.append(
        f"Its acids are {recipe.saturated:.1f} % saturated, and its iodine value is {indices['iodine_value']:.0f}."
    )
    if indices["trans_percent"] >= 0.05:  # none is no proof: many compositions do not list them
        facts.append(f"It has {indices['trans_percent']:.1f} % trans acids.")
    remarks([recipe.verdict(units)], "" if recipe.meets_target else "note")
    remarks([" ".join(facts)])
    with st.container(horizontal=True, vertical_alignment="center"):
        fat = _defined(recipe, saved)
        keep_button(f"Keep recipe {number} as a fat", [fat], f"keep {number} {hash(fat)}")
        view = View(
            fats=tuple(key for key, _, _ in used),
            blend=True,
            parts={key: as_text(percent) for key, _, percent in used},
            form=brief.polymorph,
            match=JOB.value.match,
            **reaction_fields(brief.reaction),
        )
        st.page_link(PAGES["Fats"], label="Open on the Fats page →", query_params=view.link() | SETTINGS.value.link())

"""The Formulate page's answer: the recipes, each in numbers and drawn against the target."""

from collections.abc import Hashable, Sequence
from functools import partial

import numpy as np
import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from tpc_core.fats.definition import Definition, mixed, steps
from tpc_core.fats.fat import MATCH_DROPPED
from tpc_core.fats.melting.whole_curve import study
from tpc_core.fats.recipes.formulation import brief_of, job_table, recipes_with_curves
from tpc_core.fats.recipes.recipe import NOTHING_FITS, TRY_IT, Brief, Recipe
from tpc_core.library.cautions import about_flags, likely_error, warnings_of
from tpc_core.library.fats import made
from tpc_core.library.names import built_in
from tpc_core.plots.melting import melting_curves
from tpc_core.ui import choices
from tpc_core.ui.fats.details import download_job, with_range
from tpc_core.ui.fats.recipe_inputs import EXAMPLE_FATS, EXAMPLE_TARGET
from tpc_core.ui.fats.shelf import OWN, keep_button, say_how_far_off
from tpc_core.ui.fats.work import calculated, kept
from tpc_core.ui.frame import PAGES, chart, heading, html, refusals, remarks, small_table
from tpc_core.ui.jobs import Work

SEARCHING = "Searching"
KEY = "The grey bars are the target. The shaded band is the likely range of the first recipe."
MATCHED_SHARE = "“Matched” gives the share of fats that follow a measured curve. No blend itself was measured."


def example_job() -> tuple[Hashable, Work[tuple[list[Recipe], pd.DataFrame]]]:
    brief = brief_of(
        made([built_in(name) for name in EXAMPLE_FATS]), EXAMPLE_TARGET, None, None, {}, False, "beta_prime"
    )
    return (SEARCHING, _question(brief)), partial(recipes_with_curves, brief)


def _question(brief: Brief) -> Hashable:
    arrays = (brief.window, brief.lowest, brief.highest, brief.prices)
    options = (brief.max_saturated, brief.interesterify, brief.polymorph)
    return tuple(fat.defined for fat in brief.fats), str([np.asarray(array).tolist() for array in arrays]), options


def show_recipes(brief: Brief, keys: Sequence[str], beside: DeltaGenerator) -> None:
    """A search takes seconds, so it waits for the button. The example is there at once. The plot goes `beside`."""
    state, question = st.session_state, _question(brief)
    is_example = (SEARCHING, question) == example_job()[0]
    with beside, refusals():
        if not is_example and state.get("recipe_asked") != question:
            st.button("Find recipes", type="primary", on_click=lambda: state.update(recipe_asked=question))
            _show_ingredients(brief)
            return
        ((recipes, curves),) = kept(SEARCHING, {question: partial(recipes_with_curves, brief)}, [question] * is_example)
        if not recipes[0].meets_target:
            st.warning(NOTHING_FITS)
        remarks([f"Recipe 1: {_defined(recipes[0]).description}."], "answer")
        figure = melting_curves(curves, None, choices.units(), brief.window, banded=[curves["fat"].iloc[0]])
        chart(figure, "recipes", "The recipes' solid fat content against the target")
        remarks([f"{KEY} {MATCHED_SHARE}" if curves["matched_percent"].any() else KEY])
    for number, (recipe, column) in enumerate(zip(recipes, st.columns(3), strict=False), start=1):
        with column.container(border=True, height="stretch"):
            _show_recipe(number, recipe, curves[curves["fat"] == f"Recipe {number}"], keys)
    used = [fat for place, fat in enumerate(brief.fats) if any(recipe.percents[place] for recipe in recipes)]
    notes = [
        TRY_IT,
        *warnings_of([recipe.fat for recipe in recipes] if brief.interesterify else used, [brief.polymorph]),
    ]
    notes += [MATCH_DROPPED.format("Interesterifying")] * (brief.interesterify and any(fat.match for fat in used))
    remarks(notes, "note")
    remarks(about_flags(curves))
    say_how_far_off()
    download_job(job_table(recipes, curves), "recipes", [fat.defined for fat in brief.fats], [*notes, likely_error()])


def _show_ingredients(brief: Brief) -> None:
    studies = calculated("Melting", study, ((fat.defined, brief.polymorph) for fat in brief.fats))
    curves = pd.concat(each.curve for each in studies)
    shown = curves[curves["temperature_c"].between(brief.temperatures[0] - 10, brief.temperatures[-1] + 10)]
    if len(shown):
        figure = melting_curves(shown, None, choices.units(), brief.window, banded=[])
        chart(figure, "ingredients", "The chosen fats' solid fat content against the target")
        remarks(["These are your fats, each alone. The grey bars are the target."])
    remarks(warnings_of(brief.fats, [brief.polymorph]), "note")


def _defined(recipe: Recipe) -> Definition:
    used = [(fat.defined, percent) for fat, percent in zip(recipe.brief.fats, recipe.percents, strict=True) if percent]
    fat = mixed(
        "recipe", [fat for fat, _ in used], [share for _, share in used], steps(False, recipe.brief.interesterify)
    )
    return fat.changed(name=fat.description, price=None if np.isnan(recipe.price) else round(recipe.price, 6))


def _show_recipe(number: int, recipe: Recipe, curve: pd.DataFrame, keys: Sequence[str]) -> None:
    brief, units, indices = recipe.brief, choices.units(), recipe.fat.indices()
    used = [each for each in zip(keys, brief.fats, recipe.percents, strict=True) if each[-1]]
    heading(f"Recipe {number}")
    html(
        small_table(
            "Fat",
            ["% by mass"],
            [(fat.name, f"{percent:.{recipe.decimals}f}") for _, fat, percent in used],
        )
    )
    points = brief.window.merge(curve, on="temperature_c")
    rows = [
        (f"{units.from_celsius(celsius):g} {units.degrees}", f"{least:g} to {most:g}", with_range(*estimate))
        for celsius, least, most, *estimate in points[[*brief.window, "sfc_percent", "sfc_low", "sfc_high"]].to_numpy()
    ]
    html(small_table("SFC (%)", ["Target", "Estimate (likely range)"], rows))
    facts = [] if np.isnan(recipe.price) else [f"Its price is {round(recipe.price, 3):,.10g}."]
    facts.append(
        f"Its acids are {recipe.saturated:.1f} % saturated, and its iodine value is {indices['iodine_value']:.0f}."
    )
    if indices["trans_percent"] >= 0.05:  # none is no proof: many compositions do not list them
        facts.append(f"It has {indices['trans_percent']:.1f} % trans acids.")
    remarks([recipe.verdict(units)], "" if recipe.meets_target else "note")
    remarks([" ".join(facts)])
    with st.container(horizontal=True, vertical_alignment="center"):
        keep_button(f"Keep recipe {number} as a fat", [_defined(recipe)], f"recipe_keep_{number}")
        if not any(key.startswith(OWN) or "," in key for key, _, _ in used):
            link = {
                "fats": ",".join(key for key, _, _ in used),
                "parts": ",".join(f"{percent:.10g}" for _, _, percent in used),
                "form": brief.polymorph,
                "match": str(int(any(fat.match for _, fat, _ in used))),
                "interesterify": str(int(brief.interesterify)),
            }
            st.page_link(PAGES["Fats"], label="Open on the Fats page →", query_params=link)

"""The Formulate page's answer: the recipes, each drawn against the target."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import streamlit as st

from tpc_core.fats.fat import MATCH_DROPPED
from tpc_core.fats.melting.melting_fat import MeltingFat
from tpc_core.fats.melting.solid_fat import SLIP, curve
from tpc_core.fats.recipes.formulation import recipe_table
from tpc_core.fats.recipes.recipe import NOTHING_FITS, TRY_IT, Brief, Recipe
from tpc_core.fats.recipes.search import find_recipes
from tpc_core.library.cautions import about_flags, likely_error
from tpc_core.plots.melting import melting_curves
from tpc_core.progress import Progress, stage
from tpc_core.ui import choices
from tpc_core.ui.fats.recipe_inputs import EXAMPLE_FATS, EXAMPLE_TARGET
from tpc_core.ui.fats.shelf import Chosen, cautions_of
from tpc_core.ui.frame import chart, heading, html, remarks, small_table
from tpc_core.ui.jobs import remembered, shared
from tpc_core.ui.tables import files
from tpc_core.units import COLDEST, HOTTEST

EXAMPLE = "This example is a soft spread without trans fat. Its target is made up: change it to your own."
KEY = "The grey bars are the target. The shaded band is the likely range of the first recipe."
MATCHED_SHARE = "“Matched” gives the share of fats that follow a measured curve. No blend itself was measured."


def show_recipes(brief: Brief, chosen: Sequence[Chosen]) -> None:
    """A search takes seconds, so it waits for the button. The example is there at once."""
    state, question = st.session_state, _question(brief)
    if brief.window.equals(EXAMPLE_TARGET):
        remarks(
            [EXAMPLE if _is_example(brief, chosen) else "The target is still the made-up one of the example."], "note"
        )
    if _is_example(brief, chosen):
        recipes, curves = shared("Searching", "the example", partial(_search, brief))
    elif state.get("recipe_asked") == question:
        recipes, curves = remembered("Searching", question, partial(_search, brief))
    else:
        st.button("Find recipes", type="primary", on_click=lambda: state.update(recipe_asked=question))
        return
    if not recipes[0].meets_target:
        st.warning(NOTHING_FITS)
    for number, (recipe, column) in enumerate(zip(recipes, st.columns(len(recipes)), strict=True), start=1):
        with column.container(border=True, height="stretch"):
            _show_recipe(number, recipe, chosen)
    figure = melting_curves(curves, None, choices.units(), brief.window, banded=[curves["fat"].iloc[0]])
    chart(figure, "recipes", "The recipes' solid fat content against the target")
    remarks([f"{KEY} {MATCHED_SHARE}" if curves["matched_percent"].any() else KEY])
    remarks([TRY_IT, *_cautions(recipes, chosen)], "note")
    remarks([*about_flags(curves), likely_error()])
    files.downloads(recipe_table(recipes), "recipes", [TRY_IT, likely_error()])


def _question(brief: Brief) -> object:
    """The brief in a form that can be compared."""
    arrays = (brief.window, brief.lowest, brief.highest, brief.prices)
    options = (brief.max_saturated, brief.interesterify, brief.polymorph)
    return list(brief.fats), [np.asarray(array).tolist() for array in arrays], options


def _is_example(brief: Brief, chosen: Sequence[Chosen]) -> bool:
    count = len(EXAMPLE_FATS)
    example = Brief(brief.fats, EXAMPLE_TARGET, np.zeros(count), np.ones(count), None, None, False, "beta_prime")
    same_fats = tuple(each.key for each in chosen if each.is_shared) == EXAMPLE_FATS and chosen[0].fat.match is not None
    return same_fats and _question(brief) == _question(example)


def _search(brief: Brief, progress: Progress) -> tuple[list[Recipe], pd.DataFrame]:
    recipes = find_recipes(brief, stage(progress, 0, 0.9))
    around = np.arange(brief.temperatures[0] - SLIP, brief.temperatures[-1] + SLIP + 1, 2.5).clip(COLDEST, HOTTEST)
    temperatures = np.union1d(around, brief.temperatures)
    curves = [
        curve(
            MeltingFat(replace(recipe.fat, name=f"Recipe {number}"), brief.polymorph),
            temperatures,
            stage(progress, 0.9, 1),
        )
        for number, recipe in enumerate(recipes, start=1)
    ]
    return recipes, pd.concat(curves, ignore_index=True)


def _show_recipe(number: int, recipe: Recipe, chosen: Sequence[Chosen]) -> None:
    used = [(each, percent) for each, percent in zip(chosen, recipe.percents, strict=True) if percent]
    heading(f"Recipe {number}")
    html(small_table("Fat", ["% by mass"], [(each.fat.name, f"{percent:.1f}") for each, percent in used]))
    indices = recipe.fat.indices()
    facts = [] if np.isnan(recipe.price) else [f"Its price is {round(recipe.price, 3):,.10g}."]
    facts.append(
        f"Its acids are {recipe.saturated:.1f} % saturated, and its iodine value is {indices['iodine_value']:.0f}."
    )
    if indices["trans_percent"] >= 0.05:  # none is no proof: many compositions do not list them
        facts.append(f"It has {indices['trans_percent']:.1f} % trans acids.")
    remarks([recipe.verdict(choices.units())], "" if recipe.meets_target else "note")
    remarks([" ".join(facts)])
    if all(each.is_shared for each, _ in used):
        link = {
            "fats": ",".join(each.key for each, _ in used),
            "parts": ",".join(f"{percent:g}" for _, percent in used),
            "form": recipe.brief.polymorph,
            "match": str(int(any(each.fat.match for each, _ in used))),
            "interesterify": str(int(recipe.brief.interesterify)),
        }
        st.page_link("pages/Fats.py", label="Open on the Fats page →", query_params=link)


def _cautions(recipes: Sequence[Recipe], chosen: Sequence[Chosen]) -> list[str]:
    """About the fats that the recipes use."""
    brief, used = recipes[0].brief, sum(recipe.percents for recipe in recipes) > 0
    chosen = [each for each, is_used in zip(chosen, np.atleast_1d(used), strict=True) if is_used]
    if brief.interesterify:
        return [MATCH_DROPPED.format("Interesterifying")] if any(each.fat.match for each in chosen) else []
    return cautions_of(chosen, [brief.polymorph], faults_only=True)

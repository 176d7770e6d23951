"""The Formulate page's answer: the recipes, each in numbers and drawn against the target."""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from functools import cache, partial

import numpy as np
import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from tpc_core.api.brief import brief_of
from tpc_core.api.melting import study
from tpc_core.fats.built_in import built_in
from tpc_core.fats.cautions import about_flags, how_far_off, likely_error, slip_point_error, warnings_of
from tpc_core.fats.definition import Definition
from tpc_core.fats.making import make_fats
from tpc_core.fats.recipes.formulation import Findings, findings, job_table, recipes_as_fats
from tpc_core.fats.recipes.obstacles import obstacle
from tpc_core.fats.recipes.recipe import GAVE_WAY, NOTHING_FITS, TRY_IT, Brief
from tpc_core.plots.melting import melting_curves, trials_against_estimates
from tpc_core.text import listed, price_text
from tpc_core.ui import settings, widgets
from tpc_core.ui.fats.details import download_job
from tpc_core.ui.fats.job import EXAMPLE, EXAMPLE_FATS, JOB, TARGETS, window_of
from tpc_core.ui.fats.picker import show_fat_cautions
from tpc_core.ui.fats.recipe_card import as_fat, show_actions, show_numbers
from tpc_core.ui.fats.trials import show_doubts
from tpc_core.ui.fats.work import calculated
from tpc_core.ui.frame import about_fats, chart
from tpc_core.ui.jobs import Jobs, results_of
from tpc_core.ui.text import heading, plain, refusals, remarks
from tpc_core.units import Units

_EXAMPLE_FIGURES: dict[Units, object] = {}  # a whole class may open the page at once
KEY = "The grey bars are the target. The shaded band is the likely range of the first recipe."


@cache
def example_jobs() -> Jobs[Findings]:
    return search_jobs(brief_of(make_fats([built_in(name) for name in EXAMPLE_FATS]), window_of(TARGETS[EXAMPLE].rows)))


def search_jobs(brief: Brief) -> Jobs[Findings]:
    return {(findings, question_of(brief)): partial(findings, brief)}


def question_of(brief: Brief) -> Hashable:
    """Return a key for all that is asked. The session holds the trials, so their ids serve."""
    arrays = (brief.window, brief.lowest, brief.highest, brief.prices, brief.running)
    options = (*brief.composition.items(), brief.reaction, brief.polymorph, brief.margin, tuple(map(id, brief.trials)))
    return tuple(fat.defined for fat in brief.fats), str([np.asarray(array).tolist() for array in arrays]), options


def show_recipes(brief: Brief, saved: Mapping[str, Definition], beside: DeltaGenerator) -> None:
    """Draw the answer. A search takes seconds, so it waits for the button, but the example is there at once.

    `saved` has the brief's fats as they are on their shelves, by their keys. The plot goes `beside`.
    """
    asked = JOB.value.question(brief.window)
    is_example = search_jobs(replace(brief, trials=())).keys() == example_jobs().keys()
    with beside, refusals():
        if not is_example and JOB.value.asked != asked:
            widgets.button("Find recipes", "find", partial(JOB.change, asked=asked), type="primary")
            _show_ingredients(brief)
            return
        shared = list(example_jobs()) if is_example and not brief.trials else []
        (found,) = results_of("Searching", search_jobs(brief), shared)
        recipes, curves, causes = found.recipes, found.curves, []
        if not recipes[0].meets_target:
            jobs = {question_of(brief): partial(obstacle, brief)}
            causes = [NOTHING_FITS, *results_of("Looking for the cause", jobs)]
            st.warning(plain(" ".join(causes)))
        elif recipes[0].gave_way:
            st.warning((causes := [GAVE_WAY])[0])
        doubts = show_doubts(found.doubts)
        price = "" if brief.prices is None else f" Its price is {price_text(recipes[0].price)}."
        remarks([f"Recipe 1: {as_fat(recipes[0], saved).description}.{price}"], "answer")
        made = recipes_as_fats(recipes)
        cautions = [*warnings_of(made, [brief.polymorph]), TRY_IT, *about_flags(curves)]
        figures = _EXAMPLE_FIGURES if shared else {}
        if (figure := figures.get(units := settings.units())) is None:
            figure = figures[units] = melting_curves(curves, None, units, brief.window, banded=["Recipe 1"])
        named = (f"Recipe {at} is {as_fat(each, saved).description}" for at, each in enumerate(recipes, start=1))
        about = ". ".join([about_fats(curves), *named])
        chart(figure, "recipes", "The recipes' solid fat content against the target", about, KEY, [*causes, *cautions])
    for number, (recipe, column) in enumerate(zip(recipes, st.columns(3), strict=False), start=1):
        with column.container(border=True, height="stretch"):
            show_numbers(f"Recipe {number}", recipe, curves[curves["fat"] == f"Recipe {number}"])
            show_actions(number, recipe, saved, JOB.value.match)
    show_fat_cautions(cautions, [how_far_off(made, brief.polymorph), slip_point_error(made)])
    show_lessons(found)
    notes = [*causes, *doubts, *cautions, how_far_off(made, brief.polymorph), likely_error()]
    if brief.prices is not None:  # those of this job, which may not be the saved ones
        prices = (f"{fat.name} {price:.10g}" for fat, price in zip(brief.fats, brief.prices, strict=True))
        notes.append(f"The prices are: {listed(prices)}.")
    fats = [fat.defined for fat in brief.fats]
    download_job(partial(job_table, recipes, curves, doubts), "recipes", fats, notes, with_prices=False)


def _show_ingredients(brief: Brief) -> None:
    studies = calculated("Melting", study, [(fat, brief.polymorph) for fat in brief.fats], JOB.value.match)
    curves, cautions = pd.concat(each.curve for each in studies), warnings_of(brief.fats, [brief.polymorph])
    shown = curves[curves["temperature_c"].between(brief.temperatures[0] - 10, brief.temperatures[-1] + 10)]
    if len(shown):
        figure = melting_curves(shown, None, settings.units(), brief.window, banded=[])
        alt, marks = (
            "The chosen fats' solid fat content against the target",
            "Each line is one fat alone. The grey bars are the target.",
        )
        chart(figure, "ingredients", alt, about_fats(shown), marks, cautions)
    if cautions:
        show_fat_cautions(cautions)


def show_lessons(found: Findings) -> None:
    if found.comparison is None:
        return
    heading("What your trials have taught")
    left, right = st.columns(2, gap="medium")
    with left:
        remarks(found.lessons, "")
        remarks(["You can see, correct and remove your trials under My trials, on the page Products."])
    with right:
        about = f"trials with {listed(fat.name for fat in found.recipes[0].brief.fats)}, {about_fats(found.curves)}"
        figure = trials_against_estimates(found.comparison, settings.units())
        chart(figure, "trials", "Estimated against measured SFC", about, "A point on the dotted line has no miss.")

"""The user's products: how each stands with today's fats, and what to change in the one that is chosen."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import pandas as pd
import streamlit as st

from tpc_core.api.brief import all_or_none, brief_of
from tpc_core.errors import InputError, quoted
from tpc_core.fats.cautions import warnings_of
from tpc_core.fats.definition import Definition, lineage_of, steps
from tpc_core.fats.mixture import Mixture
from tpc_core.fats.patching import differences
from tpc_core.fats.product import Product, Share
from tpc_core.fats.recipes.formulation import Findings
from tpc_core.fats.recipes.plant_sheet import plant_sheet, trial_table
from tpc_core.fats.recipes.recipe import TRY_IT, Brief, Recipe, running_recipe
from tpc_core.fats.recipes.search import distance
from tpc_core.fats.recipes.standing import choices_for, product_of, standing
from tpc_core.models.window import window_table
from tpc_core.plots.melting import melting_curves
from tpc_core.tables.writer import workbook_bytes
from tpc_core.text import listed, price_text
from tpc_core.ui import settings, widgets
from tpc_core.ui.fats.job import JOB, Job
from tpc_core.ui.fats.picker import show_fat_cautions
from tpc_core.ui.fats.recipe_card import ask_measurement, entry_of, opening_button, show_numbers
from tpc_core.ui.fats.recipe_results import KEY, question_of, show_lessons
from tpc_core.ui.fats.records import PRODUCTS_VIEW, keep_product, own_products, trials_for
from tpc_core.ui.fats.stock import Stock
from tpc_core.ui.fats.trials import show_doubts
from tpc_core.ui.fats.work import make_on_workers
from tpc_core.ui.frame import chart, go_to
from tpc_core.ui.jobs import results_of
from tpc_core.ui.state.values import Place
from tpc_core.ui.tables import files
from tpc_core.ui.text import heading, html, plain, refusals, remarks, small_table
from tpc_core.ui.typed import Range

_BATCH = "Batch (kg)"
_ABOUT_PRICES = "A fat's price is the one on My fats. Where it has none, it is the one that you gave on Formulate."


class Case(NamedTuple):
    """A product with today's fats."""

    product: Product
    saved: dict[str, Definition]  # its fats, by their keys
    brief: Brief
    gone: tuple[Share, ...]  # it allows these fats too, should they come back


def show_products(stock: Stock, chosen: Place[str]) -> None:
    cases, problems = _cases(stock)
    questions = {name: question_of(case.brief) for name, case in cases.items()}
    jobs = {questions[name]: partial(standing, case.brief) for name, case in cases.items()}
    found = dict(zip(jobs, results_of("Checking your products", jobs), strict=True))
    standings = {name: found[question] for name, question in questions.items()}
    remarks(problems, "note")
    if not cases:
        return
    names = sorted(cases, key=lambda name: (standings[name].fits, standings[name].margin))
    if outside := [quoted(name) for name in names if not standings[name].fits]:
        remarks([f"Must change: {listed(outside)}."], "answer")
    elif not problems:
        remarks(["Every product's estimate is inside its window."], "answer")
    rows = [
        (name, "yes" if fits else "NO", margin, "–" if pd.isna(price) else price_text(price), trials)
        for name in names
        for price, margin, fits, trials in [standings[name]]
    ]
    table = pd.DataFrame(rows, columns=["Product", "Fits", "Margin", "Cost", "Trials"])
    cost = {"Cost": st.column_config.TextColumn(alignment="right")}
    files.show_short_table(table, 10, column_config=cost, width=560)
    remarks(["The margin is the SFC points from the estimate to the nearest limit. It is negative outside the window."])
    name = chosen.value if chosen.value in cases else names[0]
    widgets.menu("Product", {name: name for name in cases}, chosen.showing(name), width=360)
    with refusals(stop=False):
        _show_product(cases[name], chosen)


def _cases(stock: Stock) -> tuple[dict[str, Case], list[str]]:
    """Return the products by name, and why each of the others cannot be worked out."""
    keys = {product: stock.keys_of(product.fats) for product in own_products().items}
    needed = list(dict.fromkeys(stock.fats[key] for each in keys.values() for key in each if key))
    fats, cases, problems = dict(zip(needed, make_on_workers(needed), strict=True)), {}, []
    for product, each in keys.items():
        try:
            cases[product.name] = _case(product, each, stock, fats)
        except InputError as error:
            problems.append(f"{quoted(product.name)} cannot be checked. {error}")
            widgets.button(plain(f"Remove {quoted(product.name)}"), f"drop {hash(product)}", partial(_remove, product))
    return cases, problems


def _case(product: Product, keys: list[str], stock: Stock, fats: dict[Definition, Mixture]) -> Case:
    pairs = list(zip(keys, product.fats, strict=True))
    if gone := [quoted(share.name) for key, share in pairs if share.percent and not key]:
        raise InputError(f"Its recipe has {listed(gone)}, which is not in My fats. Add a fat of that name.")
    shares = {stock.fats[key]: share for key, share in pairs if key}
    limits = {fat.name: (share.lowest, share.highest) for fat, share in shares.items()}
    prices = {fat.name: share.price if fat.price is None else fat.price for fat, share in shares.items()}
    brief = brief_of(
        [fats[fat] for fat in shares],
        window_table(product.window, product.slip_point),
        limits,
        None,  # a limit that today's fats cannot keep must not hide the product
        all_or_none(prices),
        product.reaction,
        product.polymorph,
        list(trials_for(steps(False, product.reaction), product.polymorph).values()),
        {fat.name: share.percent for fat, share in shares.items()},
        product.margin,
    )
    saved, absent = {key: stock.fats[key] for key in keys if key}, tuple(share for key, share in pairs if not key)
    return Case(product, saved, replace(brief, composition=product.limits), absent)


def _show_product(case: Case, chosen: Place[str]) -> None:
    product, saved, brief, _ = case
    ((titles, found),) = results_of("Searching for changes", {question_of(brief): partial(choices_for, brief)})
    running, doubts = found.recipes[0], show_doubts(found.doubts)
    notes = [*warnings_of([replace(running.fat, name=product.name)], [brief.polymorph]), TRY_IT]
    if not any(recipe.meets_target for recipe in found.recipes):
        notes.insert(0, "We found no blend of its fats that fits. Open it on Formulate, to add a fat or widen a limit.")
    with (columns := st.columns([1.4, 1], gap="medium"))[0]:
        curves = found.curves.replace({"fat": {f"Recipe {at}": title for at, title in enumerate(titles, start=1)}})
        figure = melting_curves(curves, None, settings.units(), brief.window, banded=titles[:1])
        chart(figure, "product", "The product's solid fat content against its window", product.name, KEY, notes)
    with columns[1]:
        _show_changes(case)
    for number, (title, recipe, column) in enumerate(zip(titles, found.recipes, st.columns(3), strict=False), start=1):
        with column.container(border=True, height="stretch"):
            show_numbers(title, recipe, found.curves[found.curves["fat"] == f"Recipe {number}"])
            place = entry_of(recipe, saved)
            if recipe is not running:
                remarks([f"It replaces {distance(recipe.percents, running.percents):.1f} % of the running recipe."])
            with st.container(horizontal=True):
                opening_button("I made this", "trial", place)
                if recipe is not running:
                    widgets.button(
                        "Run this recipe", f"run {product.name} {place.name}", partial(_run, case, recipe, chosen)
                    )
            if place.value.form == "trial":
                ask_measurement(recipe, saved, place)
    show_fat_cautions(notes, [_ABOUT_PRICES])
    with st.container(horizontal=True, vertical_alignment="bottom"):
        widgets.text(_BATCH, PRODUCTS_VIEW.at("batch"), width=130)
        file_name, write = f"{product.name}.xlsx", partial(_sheet, case, found, [*doubts, *notes])
        widgets.download("Download the sheet for the plant", file_name, write)
        widgets.button("Remove this product", f"remove {hash(product)}", partial(_remove, product))
        about = "It takes the place of the job that is there. Keep a recipe under the same name to change the product."
        widgets.button(
            "Open on Formulate →", f"open {hash(product)}", partial(_open, case), type="tertiary", help=about
        )
    show_lessons(found)


def _show_changes(case: Case) -> None:
    today = {fat.id: fat for fat in lineage_of(case.saved.values()) if fat.id}
    kept = [fat for fat in lineage_of(case.product.parents) if fat.id in today]
    rows = [change[:4] for fat in kept for change in differences(fat, today[fat.id])]
    heading("Since you kept this recipe")
    if rows:
        html(f'<div class="words" tabindex="0">{small_table("Fat", ["What", "Was", "Is now"], rows)}</div>')
    else:
        is_known = case.product.parents or not today  # a built-in fat does not change
        remarks(["None of its fats has changed." if is_known else "No earlier values of its fats are kept."], "")


def _sheet(case: Case, found: Findings, notes: list[str]) -> bytes:
    running, curve, units = found.recipes[0], found.curves[found.curves["fat"] == "Recipe 1"], settings.units()
    used = set() if found.comparison is None else set(found.comparison["trial"])
    trials = [each for each in trials_for(steps(False, case.brief.reaction), case.brief.polymorph) if each.name in used]
    basis = running.learnt.basis if running.learnt else "It rests on no trial of yours."
    kg = Range(0.001, 1e9).need(PRODUCTS_VIEW.value.batch, _BATCH)
    sheet = plant_sheet(case.product.name, running, curve, kg, [basis, *notes], units)
    return workbook_bytes({"Recipe": sheet} | ({"Trials": trial_table(trials, units)} if trials else {}))


def _run(case: Case, recipe: Recipe, chosen: Place[str]) -> None:
    new = product_of(case.product.name, recipe, case.saved)
    keep_product(new.changed(fats=(*new.fats, *case.gone)))
    chosen.set(case.product.name)


def _remove(product: Product) -> None:
    own_products().remove(product, quoted(product.name, 40))


def _open(case: Case) -> None:
    JOB.edit(Job.with_product, product_of(case.product.name, running_recipe(case.brief), case.saved), case.saved)
    go_to("Formulate")

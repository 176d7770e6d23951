"""How a product's running recipe stands with today's fats, and the sheet that tells a plant about it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

import numpy as np
import pandas as pd

from tpc_core.fats.definition import Definition, done
from tpc_core.fats.forms import FORM_LABELS
from tpc_core.fats.product import Product, Share
from tpc_core.fats.recipes.formulation import Findings, findings_of
from tpc_core.fats.recipes.recipe import Brief, Recipe, running_recipe
from tpc_core.fats.recipes.search import find_recipes
from tpc_core.paths import VERSION
from tpc_core.units import Units
from tpc_core.window import sfc_points, slip_range

_COLUMNS = ["Part", "Item", "Value", "Lowest allowed", "Highest allowed", "Likely from", "Likely to"]


class Standing(NamedTuple):
    price: float
    margin: float
    fits: bool
    trials: int


def standing(brief: Brief) -> Standing:
    recipe = running_recipe(brief)
    return Standing(recipe.price, recipe.margin, recipe.meets_target, recipe.learnt.trials if recipe.learnt else 0)


def choices_for(brief: Brief) -> tuple[list[str], Findings]:
    """Return the running recipe, its smallest change if it needs one, and the cheapest recipe, with their titles."""
    choices = {"Running now": (running := running_recipe(brief))}
    if brief.max_saturated is None or brief.least_saturated <= brief.max_saturated:
        if not running.meets_target:
            (nearest,) = find_recipes(brief)
            choices["Smallest change" if nearest.meets_target else "Nearest to the window"] = nearest
        if brief.prices is not None:
            (cheapest,) = find_recipes(replace(brief, running=None), most=1)
            if cheapest.meets_target and all(
                cheapest.price < each.price for each in choices.values() if each.meets_target
            ):
                choices["Cheapest"] = cheapest
    return list(choices), findings_of(list(choices.values()), [f"“{title}”" for title in choices])


def product_of(name: str, recipe: Recipe, saved: Mapping[str, Definition]) -> Product:
    """Return the product that runs with this recipe. `saved` has its brief's fats, by their keys."""
    brief = recipe.brief
    prices = [None] * len(saved) if brief.prices is None else brief.prices.tolist()
    percents = np.c_[recipe.percents, 100 * brief.lowest, 100 * brief.highest].round(8).tolist()
    shares = zip(saved, brief.fats, percents, prices, strict=True)
    fats = tuple(Share(key, fat.name, now, low, high, price) for key, fat, (now, low, high), price in shares)
    window, slip = tuple(sfc_points(brief.window)), slip_range(brief.window)
    return Product(name, fats, window, brief.polymorph, slip, brief.reaction, brief.max_saturated).with_copies(
        fat.changed(name=fat.name.removesuffix(" (removed)"), notes=()) for fat in saved.values()
    )


def plant_sheet(
    name: str, recipe: Recipe, curve: pd.DataFrame, trials: Sequence[Definition], notes: Sequence[str], units: Units
) -> pd.DataFrame:
    rows = [*_about(name, recipe, units), *_estimates(recipe, curve, units)]
    for trial in trials:
        rows.append(["Trials", trial.name, trial.description])
        points = trial.curve.points if trial.curve else ()
        rows += [["Trials", f"{trial.name}: measured {_sfc_at(celsius, units)}", sfc] for celsius, sfc in points]
    rows += [["Notes", "", note] for note in notes]
    return pd.DataFrame([row + [np.nan] * (len(_COLUMNS) - len(row)) for row in rows], columns=_COLUMNS)


def _sfc_at(celsius: float, units: Units) -> str:
    return f"SFC at {units.from_celsius(celsius):g} {units.degrees} (%)"


def _about(name: str, recipe: Recipe, units: Units) -> Iterator[list[object]]:
    brief = recipe.brief
    yield ["Product", "Name", name]
    yield ["Product", "Date", date.today().isoformat()]
    yield ["Product", "Program version", VERSION]
    yield ["Product", "Process", done(brief.reaction.step) if brief.reaction else "plain blend"]
    yield ["Product", "Polymorph", FORM_LABELS[recipe.polymorph]]
    yield ["Product", "Verdict", recipe.verdict(units)]
    yield ["Product", "Price", round(recipe.price, 6)]
    for fat, percent, lowest, highest in zip(brief.fats, recipe.percents, brief.lowest, brief.highest, strict=True):
        yield ["Recipe", f"{fat.name} (% by mass)", percent, round(100 * lowest, 6), round(100 * highest, 6)]


def _estimates(recipe: Recipe, curve: pd.DataFrame, units: Units) -> Iterator[list[object]]:
    brief, estimates = recipe.brief, curve.set_index("temperature_c")[["sfc_percent", "sfc_low", "sfc_high"]].round(1)
    for celsius, least, most in sfc_points(brief.window):
        sfc, low, high = estimates.loc[celsius]
        yield ["Estimate", _sfc_at(celsius, units), sfc, least, most, low, high]
    ends = (np.nan if end is None else round(units.from_celsius(end), 2) for end in slip_range(brief.window))
    yield ["Estimate", f"Slip point ({units.degrees})", round(units.from_celsius(recipe.slip_point), 1), *ends]
    cap = np.nan if brief.max_saturated is None else brief.max_saturated
    yield ["Estimate", "Saturated acids (%)", round(recipe.saturated, 1), np.nan, cap]

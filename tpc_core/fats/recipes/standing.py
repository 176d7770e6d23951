"""How a product's running recipe stands with today's fats."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tpc_core.fats.definition import Definition
from tpc_core.fats.product import Product, Share
from tpc_core.fats.recipes.formulation import Findings, findings_of
from tpc_core.fats.recipes.recipe import UNSEEN, Brief, Recipe, running_recipe
from tpc_core.fats.recipes.search import find_recipes
from tpc_core.models.window import sfc_points, slip_range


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
    if not brief.impossibility:
        if not running.meets_target:
            (nearest,) = find_recipes(brief)
            if nearest.meets_target or nearest.worst_miss < running.worst_miss - UNSEEN:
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
    composition = tuple((name, *ends) for name, ends in brief.composition.items())
    window, slip = tuple(sfc_points(brief.window)), slip_range(brief.window)
    return Product(
        name, fats, window, brief.polymorph, slip, brief.reaction, None, brief.margin, composition
    ).with_copies(fat.changed(name=fat.name.removesuffix(" (removed)"), notes=()) for fat in saved.values())

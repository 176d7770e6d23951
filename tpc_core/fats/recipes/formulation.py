"""The answer of a search for recipes, laid out as tables."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from msgspec.structs import asdict

from tpc_core.fats.forms import TURNS_TO_BETA
from tpc_core.fats.learning import Doubt
from tpc_core.fats.melting.corrected import MARGIN_K
from tpc_core.fats.mixture import Mixture
from tpc_core.fats.recipes.composition import CONTENTS, sides_of
from tpc_core.fats.recipes.recipe import Brief, Recipe
from tpc_core.fats.recipes.search import find_recipes
from tpc_core.models.window import sfc_points, slip_range
from tpc_core.units import COLDEST, HOTTEST


def recipe_table(recipes: Sequence[Recipe], doubts: Sequence[str] = ()) -> pd.DataFrame:
    rows = [
        {"recipe": number, "fat": fat.name, "percent": percent}
        | {"meets_target": recipe.meets_target, "worst_miss": recipe.worst_miss}
        | {
            "saturated_percent": recipe.saturated,
            "price": round(recipe.price, 8),
            "warnings": " ".join(map(str, [*fat.warnings, *[TURNS_TO_BETA] * recipe.turns_to_beta, *doubts])),
            "slip_point_c": recipe.slip_point,
            "polymorph": recipe.polymorph,
            "keeps_margin": recipe.keeps_margin,
        }
        | {f"{name}_percent": recipe.indices[CONTENTS[name].key] for name in recipe.brief.composition}
        | ({"trials": recipe.learnt.trials, "far_from_trials": recipe.learnt.is_far} if recipe.learnt else {})
        for number, recipe in enumerate(recipes, start=1)
        for fat, percent in zip(recipe.brief.fats, recipe.percents, strict=True)
        if percent
    ]
    return pd.DataFrame(rows)


def recipes_as_fats(recipes: Sequence[Recipe]) -> list[Mixture]:
    return [replace(recipe.fat, name=f"Recipe {number}") for number, recipe in enumerate(recipes, start=1)]


class Findings(NamedTuple):
    recipes: list[Recipe]
    curves: pd.DataFrame  # they are called Recipe 1, Recipe 2 and so on, and reach a little beyond the target
    comparison: pd.DataFrame | None  # of the trials that bear on them: see `Learning`
    lessons: list[str]
    doubts: Sequence[Doubt] = ()


def findings(brief: Brief) -> Findings:
    """Return all that Formulate shows."""
    recipes = find_recipes(brief)
    return findings_of(recipes, [f"recipe {number}" for number in range(1, len(recipes) + 1)])


def findings_of(recipes: list[Recipe], titles: Sequence[str]) -> Findings:
    brief = recipes[0].brief
    around = np.arange(brief.temperatures[0] - MARGIN_K, brief.temperatures[-1] + MARGIN_K + 1, 2.5)
    celsius, curves = np.union1d(around.clip(COLDEST, HOTTEST), brief.temperatures), []
    for number, recipe in enumerate(recipes, start=1):
        curves.append(recipe.curve(celsius).assign(fat=f"Recipe {number}"))
        _ = recipe.slip_point, recipe.sfc, recipe.indices, recipe.polymorph, recipe.learnt  # for the page
    if not (learning := brief.learning).families:
        return Findings(recipes, pd.concat(curves, ignore_index=True), None, [])
    lessons = [*learning.summary(), next_to_make(curves, titles)]
    return Findings(recipes, pd.concat(curves, ignore_index=True), learning.comparison(), lessons, learning.doubts)


def next_to_make(curves: Sequence[pd.DataFrame], titles: Sequence[str]) -> str:
    """Return which of these recipes, when it is made and measured, would teach the most."""
    doubts = [(each["sfc_high"] - each["sfc_low"]).mean() for each in curves]
    if len(curves) == 1:
        return "Make this recipe next, and measure it: that checks it, and narrows its range."
    return f"To learn the most, make {titles[int(np.argmax(doubts))]} next: your trials say the least about it."


def job_table(recipes: Sequence[Recipe], curves: pd.DataFrame, doubts: Sequence[str]) -> pd.DataFrame:
    """Return `recipe_table`, with all that was asked, and with each recipe's estimate at the target's temperatures."""
    brief, table = recipes[0].brief, recipe_table(recipes, doubts)
    names = [fat.name for fat in brief.fats]
    of_each_fat = {
        "lowest_percent": 100 * brief.lowest,
        "highest_percent": 100 * brief.highest,
        "fat_price": brief.prices,
    }
    table = table.join(pd.DataFrame(of_each_fat, names, dtype=float), on="fat")
    more: dict[str, Any] = {"max_saturated": np.nan, "interesterified": bool(brief.reaction)}
    more |= {f"{'max' if side > 0 else 'min'}_{name}": percent for name, side, percent in sides_of(brief.composition)}
    more |= asdict(brief.reaction) if brief.reaction else {}
    ends = zip(("target_slip_point_min_c", "target_slip_point_max_c"), slip_range(brief.window), strict=True)
    more |= {name: celsius for name, celsius in ends if celsius is not None}
    for celsius, least, most in sfc_points(brief.window):
        points = curves[curves["temperature_c"] == celsius].iloc[table["recipe"] - 1]
        more |= {f"target_min_{celsius:g}c": least, f"target_max_{celsius:g}c": most}
        more |= {f"{name}_{celsius:g}c": points[name].to_numpy() for name in ("sfc_percent", "sfc_low", "sfc_high")}
    return table.assign(**more)

"""The search for blends whose solid fat curve lies inside a window.

Quick blends guide it: the best of many samples are improved, and the best of those is rounded. Only the ordinary curve
of that rounded recipe decides whether it fits.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.optimize import linprog

from tpc_core.fats.recipes.composition import Limit
from tpc_core.fats.recipes.local_search import improved
from tpc_core.fats.recipes.objective import MARGIN, Cost, Objective
from tpc_core.fats.recipes.quick_blend import Blender, QuickBlend
from tpc_core.fats.recipes.recipe import Brief, Recipe, running_recipe
from tpc_core.fats.recipes.rounding import TRACE, roundings
from tpc_core.units import Array

MOST_RECIPES = 3
DIFFERENT = 0.2  # two recipes differ when this share of one must be replaced to give the other
SAMPLES_FOR_EACH_FAT, STARTS, MOST_CORRECTIONS, HALVINGS = 10, 3, 3, 6
_HOPELESS = 1  # SFC points beyond the margin, from which a search without it would fail too
_ROOM, _CLEARLY_OVER = 0.1, 1  # % of a content that has a limit


def find_recipes(brief: Brief, most: int = MOST_RECIPES) -> list[Recipe]:
    """Return up to three recipes that meet the target, the cheapest first. If none does, the nearest alone.

    With a running recipe, it returns that while it fits, and else only the one that differs least from it.
    Where none keeps the margin, the one that comes nearest to it leads, if that fits at all.
    """
    if brief.running is not None:
        kept = np.all((brief.lowest - 1e-9 <= brief.running) & (brief.running <= brief.highest + 1e-9))
        if kept and (running := running_recipe(brief)).meets_target:
            return [running]
    recipes = _with_margin(brief, most)
    widest = np.abs(brief.aims - brief.limits).max()
    if not recipes or recipes[0].meets_target or not widest or recipes[0].shortfall > widest + _HOPELESS:
        return recipes
    return [Recipe(brief, each.percents) for each in _with_margin(replace(brief, margin=0), most)]


def _with_margin(brief: Brief, most: int) -> list[Recipe]:
    """Return the recipes. Limits on composition change the search's way, so it goes without while it can."""
    blender, limits = Blender(brief), list(brief.linear_limits)
    if brief.running is not None:
        return _Search(brief, blender, limits).extended([], 1)
    recipes = _Search(brief, blender, []).extended([], most)
    if limits and not (len(recipes) == most and recipes[0].keeps_margin):
        recipes = _Search(brief, blender, limits).extended([each for each in recipes if each.keeps_margin], most)
    return sorted(recipes, key=lambda recipe: np.nan_to_num(recipe.price))


def distance(first: Array, second: Array) -> float:
    return float(np.abs(first - second).sum() / 2)


class _OverALimitError(Exception):
    """A search without the limits on composition has no use any more."""


class _Search:
    def __init__(self, brief: Brief, blender: Blender, limits: Sequence[Limit]) -> None:
        self.brief, self.blender = brief, blender
        self.rows = np.array([np.zeros(len(brief.fats)), *(brief.linear_limits[each] for each in limits)])
        self.bounds = np.array([1, *(each.bound for each in limits)])
        spare = [each.bound - brief.least(brief.linear_limits[each], limits) for each in limits]
        self.most = self.bounds - np.minimum(_ROOM, np.array([0, *spare]) / max(len(limits), 1)) + 1e-9  # to round in
        self.samples = [blender.blend(shares) for shares in self._sample_shares()]

    def extended(self, recipes: list[Recipe], most: int) -> list[Recipe]:
        """Return these recipes and more that fit. If none fits, it returns the nearest."""
        while len(recipes) < most:
            try:
                found = self.best_apart_from(recipes)
            except _OverALimitError:
                return recipes
            if not found or not found[0].keeps_margin:
                return recipes or found
            recipes = recipes + found
        return recipes

    def _sample_shares(self) -> Array:
        """Return blends that keep the limits on shares and composition: mixtures of a few of the extreme ones."""
        chance, brief, count = np.random.default_rng(0), self.brief, len(self.brief.fats)
        limits = self.rows, self.most, [np.ones(count)], [1], np.c_[brief.lowest, brief.highest]
        corners = np.array([linprog(slope, *limits).x for slope in chance.normal(size=(8 * count, count))])
        corners = np.unique(corners.round(9), axis=0)
        weights = chance.dirichlet(np.full(len(corners), 2 / len(corners)), SAMPLES_FOR_EACH_FAT * count)
        return np.asarray(weights @ corners)

    def best_apart_from(self, recipes: Sequence[Recipe]) -> list[Recipe]:
        """Return one recipe, or none if the limits leave no blend that is different enough.

        The window comes before the price: if no cheap recipe fits, the search runs just as it would without prices.
        """
        plain, prices = Objective(self.brief, [recipe.percents / 100 for recipe in recipes]), self.brief.prices
        if self.brief.running is None and (prices is None or not np.ptp(prices)):
            return _best(self._recipes(plain))
        priced = replace(plain, cost=Cost(prices) if self.brief.running is None else Cost(running=self.brief.running))
        found = _best(self._recipes(priced))
        if found and found[0].keeps_margin and not found[0].trace:
            return found
        found = _best(found + self._recipes(plain))
        return [self._cheapened(found[0], priced)] if found and found[0].keeps_margin else found

    def _recipes(self, objective: Objective) -> list[Recipe]:
        """Return all the recipes that were tried.

        While the ordinary curve differs from the quick one, it goes on with a correction.
        """
        if not (starts := self._starts(objective)):
            return []
        blend, tried = objective.best_of([self._improved(start, objective) for start in starts]), []
        if any(row @ blend.shares > each.bound + _CLEARLY_OVER for each, row in self.brief.linear_limits.items()):
            raise _OverALimitError
        for _ in range(MOST_CORRECTIONS):
            tried.append(recipe := self._rounded(blend, objective))
            correction = np.nan_to_num(recipe.sfc - blend.moved_to(recipe.percents / 100).sfc)
            is_settled = (recipe.keeps_margin and not recipe.trace) or recipe.shortfall > 1
            if np.abs(correction - objective.correction).max() < MARGIN and is_settled:
                break
            objective = replace(objective, correction=correction)
            blend = self._improved(blend, objective)
        return [recipe for recipe in tried if _is_new(recipe, objective)]

    def _starts(self, objective: Objective) -> list[QuickBlend]:
        """Return the best samples that differ from each other, and from the recipes so far."""
        starts = [] if self.brief.running is None else [self.blender.blend(self._nearest_allowed(self.brief.running))]
        while len(starts) < STARTS:
            taken = [*objective.others, *(start.shares for start in starts)]
            apart = [s for s in self.samples if all(distance(s.shares, each) > DIFFERENT + 2 * TRACE for each in taken)]
            if not apart:
                break
            starts.append(objective.best_of(apart))
        return starts

    def _nearest_allowed(self, shares: Array) -> Array:
        """Return these shares, moved towards the samples until they keep all the limits."""
        brief, inside = self.brief, np.mean([sample.shares for sample in self.samples], axis=0)
        way = (shares + part * (inside - shares) for part in np.linspace(0, 1, 21))
        allowed = (each for each in way if np.all((brief.lowest <= each) & (each <= brief.highest)))
        return np.asarray(next((each for each in allowed if np.all(self.rows @ each <= self.most)), inside))

    def _improved(self, start: QuickBlend, objective: Objective) -> QuickBlend:
        """Return a better blend.

        It keeps the limits on composition, and stays on that side of each earlier recipe where the start is.
        """
        rows, least = list(-self.rows / 100), list(-self.most / 100)
        for other in objective.others:
            rows.append(side := np.where(start.shares > other, 0.5, -0.5))
            least.append(side @ other + DIFFERENT + TRACE)
        return improved(start, objective, np.array(rows), np.array(least))

    def _rounded(self, blend: QuickBlend, objective: Objective) -> Recipe:
        """Return the recipe with as few decimals as keep it inside the window and the limits, if it is there."""
        low, high = self.brief.aims

        def fits(each: QuickBlend) -> bool:
            sfc = (each.sfc + objective.correction).clip(0, 100)
            is_inside = np.all((low <= sfc) & (sfc <= high))
            return bool(is_inside and np.all(self.rows @ each.shares <= self.bounds + 2e-9))

        for percents in roundings(blend.shares, self.brief.lowest, self.brief.highest):
            if not fits(blend) or fits(blend.moved_to(percents / 100)):
                break
        return Recipe(self.brief, percents)

    def _cheapened(self, fitting: Recipe, objective: Objective) -> Recipe:
        """Go from a recipe that fits towards a cheaper blend, as far as the ordinary curve allows."""
        too_far = shares = self._improved(self.blender.blend(fitting.percents / 100), objective).shares
        for _ in range(HALVINGS + 1):
            self.blender.count_one()
            recipe = Recipe(self.brief, next(roundings(shares, self.brief.lowest, self.brief.highest)))
            if _cost(recipe) >= _cost(fitting):
                break
            if _is_new(recipe, objective) and recipe.keeps_margin and (fitting.trace or not recipe.trace):
                fitting = recipe
            else:
                too_far = shares
            shares = (fitting.percents / 100 + too_far) / 2
        return fitting


def _cost(recipe: Recipe) -> float:
    running = recipe.brief.running
    return float(np.nan_to_num(recipe.price)) if running is None else distance(recipe.percents / 100, running)


def _is_new(recipe: Recipe, objective: Objective) -> bool:
    return all(distance(recipe.percents / 100, other) >= DIFFERENT for other in objective.others)


def _best(recipes: Sequence[Recipe]) -> list[Recipe]:
    return sorted(recipes, key=lambda each: (not each.keeps_margin, each.shortfall, each.trace, _cost(each)))[:1]

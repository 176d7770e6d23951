"""The search for blends whose solid fat curve lies inside a window.

A quick model of the blend guides SciPy's SLSQP. Only the ordinary curve of the rounded recipe decides whether it fits.
"""

from collections.abc import Sequence

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, linprog, minimize

from tpc_core.fats.blending import Parts
from tpc_core.fats.melting.melting_fat import MeltingFat
from tpc_core.fats.recipes.recipe import Brief, Recipe
from tpc_core.progress import Progress, quietly
from tpc_core.units import Array

MOST_RECIPES = 3
DIFFERENT = 0.2  # two recipes differ when this share of one must be replaced to give the other
SAMPLES_FOR_EACH_FAT, STARTS, MOST_STEPS, MOST_CORRECTIONS = 10, 3, 12, 3
TRACE = 0.005  # a smaller share is left out of a recipe
_MARGIN = 0.2  # SFC points, and % of saturates: room for rounding the recipe
_NUDGE, _FLOOR = 0.004, 1e-7  # shares
_PRICE_OF_A_MISS = 1.0  # one SFC point outside the window costs as much as the gap from the cheapest fat to the dearest
_ROOM_ENOUGH = 3  # SFC points inside the window; without prices, more is no better
_POINTS = 10  # SFC points in one unit of the search, so that a miss is of the size of a share


def find_recipes(brief: Brief, progress: Progress = quietly) -> list[Recipe]:
    """Up to three that meet the target, the cheapest first. If none does, the nearest alone."""
    search = _Search(brief, progress)
    recipes = search.best_apart_from([])
    while recipes[0].meets_target and len(recipes) < MOST_RECIPES:
        another = [recipe for recipe in search.best_apart_from(recipes) if recipe.meets_target]
        if not another:
            break
        recipes += another
    return sorted(recipes, key=lambda recipe: np.nan_to_num(recipe.price))


def distance(first: Array, second: Array) -> float:
    return float(np.abs(first - second).sum() / 2)


class _QuickBlend:
    """The SFC of any blend. Its TAGs are pooled once, and each equilibrium starts from the last."""

    def __init__(self, brief: Brief) -> None:
        self.brief, self.parts, self.known = brief, Parts(brief.fats), dict[bytes, Array]()
        even = self.parts.blended(np.ones(len(brief.fats))).processed(False, brief.interesterify)
        self.melting = MeltingFat(even, brief.polymorph)
        acids = np.array([[fat.acid_moles.get(acid, 0) for acid in even.chains.acids] for fat in brief.fats])
        self.acids_in_a_gram = acids / [[fat.moles @ fat.chains.molar_mass] for fat in brief.fats]

    def sfc(self, shares: Array) -> Array:
        if (key := shares.tobytes()) not in self.known:
            self.melting = self._varied(np.maximum(shares, _FLOOR))
            self.known[key] = np.nan_to_num(self.melting.sfcs(self.brief.temperatures))
        return self.known[key]

    def _varied(self, shares: Array) -> MeltingFat:
        if not self.brief.interesterify:
            return self.melting.varied(self.parts.moles(shares), self.melting.match and self.parts.match(shares))
        places = self.melting.fat.chains.acid_index
        moles = (shares @ self.acids_in_a_gram)[places].prod(axis=0) * np.where(places[0] == places[2], 1, 2)
        return self.melting.varied(moles / moles.sum(), None)


class _Search:
    def __init__(self, brief: Brief, progress: Progress) -> None:
        self.brief, self.progress, self.quick, self.count = brief, progress, _QuickBlend(brief), len(brief.fats)
        prices = np.zeros(self.count) if brief.prices is None else brief.prices
        self.prices = prices / (np.ptp(prices) or 1)
        self.least_miss = 0 if np.ptp(prices) else -_ROOM_ENOUGH
        cap = 100 if brief.max_saturated is None else brief.max_saturated - _MARGIN
        self.cap = max(cap, brief.least_saturated) + 1e-9
        self.samples = self._samples()

    def _samples(self) -> Array:
        """Blends that keep the limits on shares and saturates: mixtures of a few of the extreme ones."""
        chance, brief = np.random.default_rng(0), self.brief
        limits = [brief.saturated], [self.cap], [np.ones(self.count)], [1], np.c_[brief.lowest, brief.highest]
        corners = np.array([linprog(aim, *limits).x for aim in chance.normal(size=(8 * self.count, self.count))])
        corners = np.unique(corners.round(9), axis=0)
        weights = chance.dirichlet(np.full(len(corners), 2 / len(corners)), SAMPLES_FOR_EACH_FAT * self.count)
        return np.asarray(weights @ corners)

    def _room(self, shares: Array, correction: Array | float) -> Array:
        """SFC points to each limit, below zero outside the window. 0 % and 100 % are no limits."""
        self.progress(1 - 0.5 ** (len(self.quick.known) / (40 * self.count)))
        (low, high), sfc = self.brief.limits, self.quick.sfc(shares) + correction
        margin = np.minimum(_MARGIN, (high - low) / 2)
        return np.concatenate([(sfc - low - margin)[low > 0], (high - margin - sfc)[high < 100]])

    def _miss(self, shares: Array, correction: Array | float = 0) -> float:
        return float(max(self.least_miss, -self._room(shares, correction).min()))

    def _cost(self, shares: Array, correction: Array | float = 0) -> float:
        return float(self.prices @ shares + _PRICE_OF_A_MISS * self._miss(shares, correction))

    def best_apart_from(self, recipes: Sequence[Recipe]) -> list[Recipe]:
        """One recipe, or none if the limits leave no blend that is different enough."""
        others, starts = [recipe.percents / 100 for recipe in recipes], list[Array]()
        for sample in sorted(self.samples, key=self._cost):
            apart = all(distance(sample, other) > DIFFERENT + 2 * TRACE for other in (*others, *starts))
            if apart and len(starts) < STARTS:
                starts.append(sample)
        if not starts:
            return []
        shares, tried = min((self._improved(start, others) for start in starts), key=self._cost), []
        correction = np.zeros(len(self.brief.temperatures))
        for _ in range(MOST_CORRECTIONS):
            tried.append(recipe := Recipe(self.brief, self._rounded(shares)))
            before, correction = correction, np.nan_to_num(recipe.sfc - self.quick.sfc(recipe.percents / 100))
            if np.abs(correction - before).max() < _MARGIN and (recipe.meets_target or recipe.worst_miss > 1):
                break
            shares = self._improved(shares, others, correction)
        tried = [each for each in tried if all(distance(each.percents / 100, other) >= DIFFERENT for other in others)]
        return sorted(tried, key=lambda each: (not each.meets_target, each.worst_miss, np.nan_to_num(each.price)))[:1]

    def _improved(self, start: Array, others: Sequence[Array], correction: Array | float = 0) -> Array:
        """The unknowns are the shares, and after them the largest miss. The best blend on the way is kept."""
        rows, lower, upper = self._linear_limits(start, others)
        seen = [start]

        def room(unknowns: Array) -> Array:
            shares = unknowns[:-1].copy()
            if np.all((lower - 1e-6 <= rows @ shares) & (rows @ shares <= upper + 1e-6)):
                seen.append(shares)
            return np.asarray(self._room(shares, correction) / _POINTS + unknowns[-1])

        def slopes(unknowns: Array) -> Array:
            here = self._room(unknowns[:-1], correction)
            nudged = np.array([self._room(unknowns[:-1] + step, correction) for step in _NUDGE * np.eye(self.count)])
            return np.asarray(np.c_[(nudged - here).T / _NUDGE / _POINTS, np.ones(len(here))])

        weights = np.r_[self.prices, _PRICE_OF_A_MISS * _POINTS] / (1 if np.ptp(self.prices) else _POINTS)
        minimize(
            lambda unknowns: weights @ unknowns,
            np.r_[start, self._miss(start, correction) / _POINTS],
            jac=lambda _: weights,
            method="SLSQP",
            bounds=Bounds(np.r_[self.brief.lowest, self.least_miss / _POINTS], np.r_[self.brief.highest, np.inf]),
            constraints=[
                {"type": "ineq", "fun": room, "jac": slopes},
                LinearConstraint(np.c_[rows[:1], 0], 1, 1),
                LinearConstraint(np.c_[rows[1:], np.zeros(len(rows) - 1)], lower[1:], upper[1:]),
            ],
            options={"maxiter": MOST_STEPS, "ftol": 1e-3},
        )
        return min(seen, key=lambda shares: self._cost(shares, correction))

    def _linear_limits(self, start: Array, others: Sequence[Array]) -> tuple[Array, Array, Array]:
        """The sum, the saturates, and for each earlier recipe: stay on the side of it where the start is."""
        limits = [(np.ones(self.count), 1.0, 1.0), (self.brief.saturated / 100, -np.inf, self.cap / 100)]
        for other in others:
            side = np.where(start > other, 0.5, -0.5)
            limits.append((side, side @ other + DIFFERENT + TRACE, np.inf))
        rows, lower, upper = map(np.array, zip(*limits, strict=True))
        return rows, lower, upper

    def _rounded(self, shares: Array) -> Array:
        """Percentages with one decimal that sum to 100."""
        kept = np.where((shares < TRACE) & (self.brief.lowest == 0), 0, shares)
        free = np.where(kept > 0, self.brief.highest - kept, 0).clip(0)
        if free.sum() > (lost := 1 - kept.sum()) > 0:
            shares = kept + lost * free / free.sum()
        tenths = 1000 * shares / shares.sum()
        whole = np.floor(tenths + 1e-3)
        whole[np.argsort(whole - tenths)[: 1000 - int(whole.sum())]] += 1
        return np.asarray(whole / 10)

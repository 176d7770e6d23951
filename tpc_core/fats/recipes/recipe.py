"""What a formulator asks for, and a recipe as the ordinary curve of its blend judges it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.optimize import linprog

from tpc_core.errors import quoted
from tpc_core.fats.blending import blended
from tpc_core.fats.definition import Reaction, steps
from tpc_core.fats.learning import Learning, Learnt
from tpc_core.fats.making import processed
from tpc_core.fats.melting.corrected import CorrectedCurve
from tpc_core.fats.melting.melting_fat import MeltingFat
from tpc_core.fats.melting.solid_fat import curve
from tpc_core.fats.mixture import Mixture
from tpc_core.fats.recipes.composition import CONTENTS, Limit, Limits, sides_of
from tpc_core.fats.recipes.rounding import MOST_DECIMALS
from tpc_core.fats.trial import MakeUp, Trial
from tpc_core.text import listed
from tpc_core.units import DEFAULT_UNITS, Array, Units

UNSEEN = 0.05  # one decimal does not show a smaller miss, so it is none
MARGIN_SHARE, MOST_MARGIN = 0.2, 2  # of a window's width, and SFC points
NOTHING_FITS = "We found no blend that fits the target. This one comes nearest."
GAVE_WAY = "We found no recipe that keeps the margin, so it gave way. A new lot may push this one out of the window."
TRY_IT = "A real blend may differ from its estimate by more than the window is wide. Make a sample, and measure it."


@dataclass(frozen=True, eq=False)
class Brief:
    """What is asked. Each array has a value for each fat."""

    fats: Sequence[Mixture]
    window: pd.DataFrame  # see `tpc_core.models.window`
    lowest: Array  # shares, from 0 to 1
    highest: Array
    prices: Array | None
    composition: Limits
    reaction: Reaction | None
    polymorph: str
    trials: Sequence[Trial] = ()
    running: Array | None = None  # the shares of a recipe that should change as little as it can
    margin: float | None = None  # SFC points to keep from each limit; by default they follow the window's width

    @cached_property
    def learning(self) -> Learning:
        ingredients = tuple(fat.as_ingredient for fat in self.fats) if self.trials else ()
        make_up = MakeUp(ingredients, (1 / len(self.fats),) * len(ingredients), steps(False, self.reaction))
        return Learning(self.trials, make_up, self.polymorph)

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "learning"}  # which may be large

    @cached_property
    def linear_limits(self) -> dict[Limit, Array]:
        """Return each limit that is linear in the shares, with each fat's signed content. A reaction remakes TAGs."""
        sides = [each for each in sides_of(self.composition) if not (self.reaction and each.name == "symmetrical")]
        indices = [fat.indices() for fat in self.fats] if sides else []
        return {each: each.side * np.array([own[CONTENTS[each.name].key] for own in indices]) for each in sides}

    def least(self, row: Array, limits: Sequence[Limit] = ()) -> float:
        """Return the least of `row` @ shares within the limits on the shares and these others, or infinity."""
        rows, bounds = [0 * row, *map(self.linear_limits.get, limits)], [0, *(each.bound + 1e-9 for each in limits)]
        found = linprog(row, rows, bounds, [np.ones(len(self.fats))], [1], np.c_[self.lowest, self.highest])
        return float(found.fun) if found.success else np.inf

    @cached_property
    def impossibility(self) -> str:
        """Return why no blend can keep the limits on its composition, or nothing."""
        for limit, row in self.linear_limits.items():
            label = CONTENTS[limit.name].label
            if unknown := [quoted(self.fats[at].name) for at in np.flatnonzero(np.isnan(row)).tolist()]:
                return f"The {label} of {listed(unknown)} are not known. Give them, or drop that limit."
            if (nearest := self.least(row)) > limit.bound + 1e-9:
                best = f"{'less' if limit.side > 0 else 'more'} than {abs(nearest):.1f} % {label}"
                return f"No blend of these fats has {best}, and you ask for {limit}. Change that limit, or add a fat."
        if self.linear_limits and self.least(np.zeros(len(self.fats)), list(self.linear_limits)) == np.inf:
            return f"No blend of these fats has {listed(self.linear_limits)} at once. Widen one of these limits."
        return ""

    @cached_property
    def temperatures(self) -> list[float]:
        return self.window["temperature_c"].tolist()

    @cached_property
    def limits(self) -> Array:
        return self.window[["sfc_min", "sfc_max"]].to_numpy(float).T

    @cached_property
    def aims(self) -> Array:
        """Return the limits, moved inwards by the margin. An open side, a limit of 0 and the slip point have none."""
        low, high = self.limits
        most, share = (MOST_MARGIN, MARGIN_SHARE) if self.margin is None else (self.margin, 0.5)
        margins = np.minimum(most, share * (high - low)) * ~self.window["is_slip"].to_numpy()
        return np.array([low + margins * (low > 0), high - margins * (high < 100)])


@dataclass(frozen=True, eq=False)
class Recipe:
    brief: Brief
    percents: Array

    @property
    def decimals(self) -> int:
        """Return the decimals that the percentages must be shown with: one, unless a limit or a narrow window needs
        more.
        """
        exact = (places for places in range(1, MOST_DECIMALS) if (self.percents.round(places) == self.percents).all())
        return next(exact, MOST_DECIMALS)

    @cached_property
    def fat(self) -> Mixture:
        return processed(blended(self.brief.fats, self.percents.tolist()), steps(False, self.brief.reaction))

    @cached_property
    def _melting(self) -> CorrectedCurve:
        learning = self.brief.learning if self.brief.trials else None
        return CorrectedCurve(MeltingFat(self.fat, self.brief.polymorph), learning, self.percents / 100)

    @cached_property
    def sfc(self) -> Array:
        """Return its SFC at the window's temperatures, as the trials correct it."""
        return self._melting.sfcs(self.brief.temperatures)

    @cached_property
    def learnt(self) -> Learnt | None:
        return self._melting.learnt

    def curve(self, celsius: Array) -> pd.DataFrame:
        return curve(self._melting, celsius)

    @cached_property
    def slip_point(self) -> float:
        return round(self._melting.slip_point(), 2)

    @property
    def margin(self) -> float:
        """Return the SFC points to the nearest limit of the window. They are negative outside it."""
        low, high = self.brief.limits
        return -self.worst_miss or float(
            np.maximum(0, np.r_[(self.sfc - low)[low > 0], (high - self.sfc)[high < 100]]).min(initial=100)
        )

    @property
    def misses(self) -> Array:
        """Return the SFC points above the window, or below it if negative, at each of its temperatures."""
        misses = self.sfc - np.clip(self.sfc, *self.brief.limits)
        return np.where(np.abs(misses) < UNSEEN, 0, misses)

    @property
    def shortfall(self) -> float:
        """Return the most SFC points by which it misses the window with its margin. A trace meets a limit of 0."""
        sfc = np.where((self.sfc < UNSEEN) & (self.brief.limits[1] == 0), 0, self.sfc)
        return float(np.nan_to_num(np.abs(sfc - np.clip(sfc, *self.brief.aims)), nan=100).max())

    @property
    def keeps_margin(self) -> bool:
        return self.shortfall == 0 and self.meets_target

    @property
    def gave_way(self) -> bool:
        is_running = self.brief.running is not None and np.allclose(self.percents, 100 * self.brief.running)
        return self.meets_target and self.shortfall >= UNSEEN and not is_running

    @property
    def trace(self) -> float:
        """Return the most that is solid where the window allows nothing. A search prefers none at all."""
        return float(np.nan_to_num(self.sfc[self.brief.limits[1] == 0]).max(initial=0))

    @property
    def worst_miss(self) -> float:
        return float(np.nan_to_num(np.abs(self.misses), nan=100).max())

    @cached_property
    def indices(self) -> dict[str, float]:
        return self.fat.indices()

    @property
    def saturated(self) -> float:
        return self.indices["saturated_percent"]

    @property
    def broken_limits(self) -> list[str]:
        broken = (each for each in sides_of(self.brief.composition) if each.is_broken_by(self.indices))
        return [f"{self.indices[CONTENTS[each.name].key]:.2f} %, where you ask for {each}" for each in broken]

    @property
    def meets_target(self) -> bool:
        return self.worst_miss == 0 and not self.broken_limits

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "_melting"}  # which is large

    @cached_property
    def polymorph(self) -> str:
        return self._melting.estimate.polymorph

    @property
    def turns_to_beta(self) -> bool:
        return self.fat.turns_to_beta(self.brief.polymorph)

    @property
    def price(self) -> float:
        return np.nan if self.brief.prices is None else float(self.brief.prices @ self.percents / 100)

    def verdict(self, units: Units = DEFAULT_UNITS) -> str:
        if self.meets_target:
            but = "" if self.shortfall < UNSEEN else ", but without the margin"
            return f"Its estimated curve is inside the window{but}."
        faults = [
            f"its slip point is too {'high' if miss > 0 else 'low'}"
            if is_slip
            else f"at {units.from_celsius(celsius):g} {units.degrees} {_in_words(miss)}"
            for celsius, is_slip, miss in zip(
                self.brief.temperatures, self.brief.window["is_slip"], self.misses, strict=True
            )
            if miss
        ]
        return f"It misses the target: {listed([*faults, *(f'it has {each}' for each in self.broken_limits)])}."


def _in_words(miss: float) -> str:
    if np.isnan(miss):
        return "its solid fat could not be calculated"
    return f"it is {abs(miss):.1f} SFC points too {'hard' if miss > 0 else 'soft'}"


def running_recipe(brief: Brief) -> Recipe:
    assert brief.running is not None
    return Recipe(brief, (100 * brief.running).round(MOST_DECIMALS))
